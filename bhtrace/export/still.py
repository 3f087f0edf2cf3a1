"""One picture to one file."""

from pathlib import Path

import numpy as np
from PIL import Image

from bhtrace.errors import InputError
from bhtrace.gpu.device import Size
from bhtrace.gpu.renderer import Renderer
from bhtrace.scene import Scene
from bhtrace.storage import whole_file


def render_still(scene: Scene, path: Path, size: Size, quality: str, backend: str) -> None:
    """Render to a PNG. An unwritable path is reported before any rendering."""
    if path.suffix.lower() != ".png":
        raise InputError(f"cannot write {path}: the name must end in .png")
    with whole_file(path) as partial, Renderer(backend) as renderer:
        Image.fromarray(renderer.render(scene, size, quality)).save(partial, "PNG")


def save_picture(pixels: np.ndarray, path: Path, scene: Scene) -> None:
    with whole_file(path) as partial:
        Image.fromarray(pixels).save(partial, "PNG")
