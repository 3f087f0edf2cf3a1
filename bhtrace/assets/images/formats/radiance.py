"""Radiance HDR (Ward, Graphics Gems II). The header is read here, and imagecodecs decodes the pixels."""

import re
import tempfile
from pathlib import Path

import imagecodecs
import numpy as np

from bhtrace.assets.images.formats.samples import Samples, check_size, cutter
from bhtrace.errors import InputError
from bhtrace.languages import message_in

_MAX_HEADER = 65536  # bytes
_PIXEL_BYTES = 4  # in the file: three mantissas and their shared exponent
_MAX_PIXELS_IN_MEMORY = 1 << 26  # Decoded pixels take 12 bytes each, so a larger picture goes to a temporary file.
# The EXIF orientation for each order of axes that a header can give.
_ORIENTATIONS = {"-Y+X": 1, "-Y-X": 2, "+Y-X": 3, "+Y+X": 4, "+X-Y": 5, "-X-Y": 6, "-X+Y": 7, "+X+Y": 8}


def read_radiance(path: Path, one_of: int) -> Samples:
    with path.open("rb") as file:
        start = file.read(_MAX_HEADER)
        found = re.search(rb"\n\r?\n([-+][XY]) +(\d{1,12}) +([-+][XY]) +(\d{1,12})\r?\n", start)
        if not found or (axes := (found[1] + found[3]).decode()) not in _ORIENTATIONS:
            raise InputError(message_in("about a picture", "its header is damaged or cut short"))
        if b"FORMAT=32-bit_rle_xyze" in start[: found.start()]:
            raise InputError(message_in("about a picture", "its colors are {model}; save it as RGB", model="XYZ"))
        height, width = int(found[2]), int(found[4])
        check_size(width, height, _PIXEL_BYTES, one_of)
        file.seek(found.end())
        data = file.read((8 * width + 4) * height)  # The worst run-length encoding doubles a line's size.
    # Each run-length encoded line starts with two 2s and its width. Only these widths can be encoded.
    encoded = 8 <= width < 32768 and data[:4] == bytes([2, 2, *divmod(width, 256)])
    if not encoded:
        data = data[: 4 * width * height]
        if len(data) < 4 * width * height:
            raise InputError(
                message_in(
                    "about a picture", "it is damaged or cut short, or has the run-length encoding of before 1991"
                )
            )
    light = imagecodecs.rgbe_decode(data, header=False, rle=encoded, out=_float_pixels(width, height))
    return Samples((width, height), cutter(light), "rgb", orientation=_ORIENTATIONS[axes])


def _float_pixels(width: int, height: int) -> np.ndarray:
    if width * height <= _MAX_PIXELS_IN_MEMORY:
        return np.empty((height, width, 3), "f4")
    with tempfile.TemporaryFile() as file:  # The mapping keeps the file's contents after it is closed.
        return np.memmap(file, "f4", "w+", shape=(height, width, 3))
