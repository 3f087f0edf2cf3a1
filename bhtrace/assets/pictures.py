"""Reading users' pictures."""

from pathlib import Path

import numpy as np
from PIL import Image

from bhtrace.errors import InputError


def read_picture(path: Path) -> np.ndarray:
    """The picture as sRGB uint8, (H, W, 4)."""
    try:
        with Image.open(path) as image:
            return np.asarray(image.convert("RGBA"))
    except (OSError, ValueError, Image.DecompressionBombError) as error:
        raise InputError(f"cannot read the picture {path}: {getattr(error, 'strerror', None) or error}") from None
