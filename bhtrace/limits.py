"""The most that bhtrace takes on. What is past a limit is refused before any memory is spent on it."""

from numbers import Integral
from typing import Any

from bhtrace.errors import InputError

LARGEST_SIDE = 32768  # of a rendered picture, in pixels
MOST_PIXELS = 16384**2  # in one
MOST_SAMPLES = 4096  # in a pixel
MOST_FRAMES = 1_000_000  # in a movie
LONGEST_MOVIE = 86_400  # seconds
MOST_KEYFRAMES = 10_000
MOST_STEPS = 1000  # in a lesson
LONGEST_STEP = 3600  # seconds, for its transition or its action
LONGEST_CAPTION = 1000  # characters
MOST_SCENE_BYTES = 16_000_000  # in a scene file or a lesson
MOST_SCENE_LINES = 1_000_000
MOST_CATALOG_BYTES = 16_000_000_000
MOST_CATALOG_LINES = 20_000_000
LONGEST_LINE = 1 << 20  # characters, in any text file
MOST_EXPANSION = 200  # of a gzip file, where real tables reach about 10; any may reach MOST_SCENE_BYTES
MOST_VOXELS = 512**3  # in a grid of densities
LONGEST_VOXEL_SIDE = 2048  # the least that OpenGL 4.1 promises
LONGEST_PICTURE_SIDE = 65536  # of a picture that is read, in pixels
MOST_PICTURE_PIXELS = 32768 * 16384  # in one, or in the six faces of a cube
MOST_PICTURE_BYTES = 4 * 2**30  # of the same, once decoded


def checked_size(size: Any) -> tuple[int, int]:
    """The width and height of a picture to render."""
    sides = tuple(size) if hasattr(size, "__iter__") else ()
    if len(sides) != 2 or not all(isinstance(side, Integral) and 1 <= int(side) <= LARGEST_SIDE for side in sides):
        raise InputError(f"the size must be a width and a height from 1 to {LARGEST_SIDE} pixels, not {size!r}")
    width, height = map(int, sides)
    if width * height > MOST_PIXELS:
        raise InputError(f"the size {width}x{height} is too large: a picture has at most {MOST_PIXELS:,} pixels")
    return width, height


def checked_count(count: Any, most: int, name: str) -> int:
    if not isinstance(count, Integral) or not 1 <= int(count) <= most:
        raise InputError(f"{name} must be a whole number from 1 to {most:,}, not {count!r}")
    return int(count)
