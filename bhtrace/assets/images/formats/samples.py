"""What every decoder returns, and the checks that they share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from bhtrace import limits
from bhtrace.assets.images.formats.cicp import Cicp
from bhtrace.assets.images.formats.photo_sphere import PhotoSphere
from bhtrace.errors import InputError
from bhtrace.languages import message, message_in

Box = tuple[int, int, int, int]  # left, top, right, bottom
Model = Literal["gray", "rgb", "cmyk"]
Origin = Literal["", "camera", "sphere", "cube"]  # a photograph, a whole panorama, or OpenEXR's cube map
COLORS: dict[Model, int] = {"gray": 1, "rgb": 3, "cmyk": 4}


@dataclass(frozen=True)
class Samples:
    """A picture in its own depth and color model. Converting it a box at a time holds only one copy of it."""

    size: tuple[int, int]
    cut: Callable[[Box], np.ndarray]  # (rows, columns, colors and perhaps alpha): uint8, uint16 or float
    model: Model
    profile: bytes | None = None  # ICC. Without one, whole numbers are sRGB and floats are linear.
    premultiplied: bool = False
    orientation: int = 1  # as in EXIF
    origin: Origin = ""  # what the metadata says that it is
    sphere: PhotoSphere | None = None
    eyes: str = ""  # "top-bottom" or "side-by-side", for a stereo pair
    cicp: Cicp | None = None  # if that, and not a profile, says how its whole numbers stand for light


def cutter(array: np.ndarray) -> Callable[[Box], np.ndarray]:
    return lambda box: array[box[1] : box[3], box[0] : box[2]]


def check_size(width: int, height: int, pixel_bytes: int, one_of: int) -> None:
    """Refuse, from its header, a picture that is past the limits."""
    most = min(limits.MAX_PICTURE_PIXELS, limits.MAX_PICTURE_BYTES // max(pixel_bytes, 1)) // one_of
    if min(width, height) < 1:
        raise InputError(message_in("about a picture", "it has no pixels"))
    if max(width, height) > limits.MAX_PICTURE_SIDE or width * height > most:
        raise InputError(
            message(
                "{size} is too large: the limits are {side} pixels a side and, for a picture of this kind, "
                "{most} in all",
                size=f"{width}x{height}",
                side=limits.MAX_PICTURE_SIDE,
                most=most,
            )
        )
