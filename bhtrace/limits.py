"""The limits on input. Anything past a limit is refused before memory is allocated for it."""

import re
from numbers import Integral
from typing import Any

import numpy as np

from bhtrace.errors import InputError

MAX_SIDE = 32768  # of a rendered picture, in pixels
MAX_PIXELS = 16384**2  # in a rendered picture
MAX_SAMPLES = 4096  # in a pixel
MAX_FRAMES = 1_000_000  # in a movie
MAX_MOVIE_SECONDS = 86_400  # seconds
MAX_KEYFRAMES = 10_000
MAX_STEPS = 1000  # in a lesson
MAX_STEP_SECONDS = 3600  # seconds, for its transition or its action
MAX_CAPTION_LENGTH = 1000  # characters
MAX_MEASUREMENTS = 200  # in an experiment's table
MAX_SCENE_BYTES = 16_000_000  # in a scene file or a lesson
MAX_SCENE_LINES = 1_000_000
MAX_CATALOG_BYTES = 16_000_000_000
MAX_CATALOG_LINES = 20_000_000
MAX_TABLE_BYTES = 2_000_000_000  # in a FITS or VOTable catalog, which is held in memory
MAX_IPAC_BYTES = 200_000_000  # astropy needs about ten times as much to read it.
MAX_LINE_LENGTH = 1 << 20  # characters, in any text file
MAX_EXPANSION = 200  # of a gzip or zip file, where real tables reach about 10; any may reach MAX_SCENE_BYTES
MAX_BUNDLE_BYTES = 4_000_000_000  # once unpacked, for a zip file that holds a scene or a lesson
MAX_BUNDLE_FILES = 2000
MAX_VOXELS = 512**3  # in a grid of densities
MAX_VOXEL_SIDE = 2048  # the least that OpenGL 4.1 promises
MAX_PICTURE_SIDE = 65536  # of a picture that is read, in pixels
MAX_PICTURE_PIXELS = 32768 * 16384  # in a picture that is read, or in the six faces of a cube
MAX_PICTURE_BYTES = 4 * 2**30  # of that picture or cube, once decoded
MAX_FITS_SIDE = 8192  # pixels in a radio image
MAX_VISIBILITY_BYTES, MAX_VISIBILITY_LINES = 200_000_000, 1_000_000  # One night's measurements take about 15,000 lines.


def parse_size(text: str) -> tuple[int, int] | None:
    """The width and height in a text such as 1280x720, or None if it has another form."""
    sides = re.fullmatch(r"(\d{1,20})[xX×](\d{1,20})", text)
    return (int(sides[1]), int(sides[2])) if sides else None


def checked_size(size: Any) -> tuple[int, int]:
    """The width and height of a picture to render."""
    sides = tuple(size) if hasattr(size, "__iter__") else ()
    if len(sides) != 2 or not all(isinstance(side, Integral) and 1 <= int(side) <= MAX_SIDE for side in sides):
        raise InputError(f"the size must be a width and a height from 1 to {MAX_SIDE} pixels, not {size!r}")
    width, height = map(int, sides)
    if width * height > MAX_PIXELS:
        raise InputError(f"the size {width}x{height} is too large: a picture has at most {MAX_PIXELS:,} pixels")
    return width, height


def checked_count(count: Any, most: int, name: str) -> int:
    if not isinstance(count, Integral) or not 1 <= int(count) <= most:
        raise InputError(f"{name} must be a whole number from 1 to {most:,}, not {count!r}")
    return int(count)


def unit_vectors(given: Any, name: str) -> np.ndarray:
    try:
        vectors = np.atleast_2d(np.asarray(given, float))
    except (TypeError, ValueError):
        raise InputError(f"{name} must be an array of numbers with shape (N, 3)") from None
    if vectors.ndim != 2 or vectors.shape[1] != 3:
        raise InputError(f"{name} must have shape (N, 3), not {vectors.shape}")
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    if not (np.isfinite(lengths) & (lengths > 0)).all():
        raise InputError(f"all {name} must be finite and not zero")
    return vectors / lengths
