"""One picture to one file."""

from pathlib import Path

import numpy as np
from PIL import Image

from bhtrace.scene import Scene
from bhtrace.storage import whole_file


def save_picture(pixels: np.ndarray, path: Path, scene: Scene) -> None:
    with whole_file(path) as partial:
        Image.fromarray(pixels).save(partial, "PNG")
