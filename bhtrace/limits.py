"""The most that bhtrace takes on. What is past a limit is refused before any memory is spent on it."""

from numbers import Integral
from typing import Any

from bhtrace.errors import InputError

LARGEST_SIDE = 8192  # of a rendered picture, in pixels
MOST_VOXELS = 512**3  # in a grid of densities
LONGEST_VOXEL_SIDE = 2048  # the least that OpenGL 4.1 promises


def checked_size(size: Any) -> tuple[int, int]:
    """The width and height of a picture to render."""
    sides = tuple(size) if hasattr(size, "__iter__") else ()
    if len(sides) != 2 or not all(isinstance(side, Integral) and 1 <= int(side) <= LARGEST_SIDE for side in sides):
        raise InputError(f"the size must be a width and a height from 1 to {LARGEST_SIDE} pixels, not {size!r}")
    return int(sides[0]), int(sides[1])
