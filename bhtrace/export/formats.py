"""The kinds of picture file: how each is encoded, and how a movie's frame is stamped with what it shows."""

import io
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image, JpegImagePlugin, PngImagePlugin

from bhtrace.extras import require
from bhtrace.scene.png import encode_png

STAMP = "bhtrace frame"
_EXR = "OpenEXR", "Writing EXR"


@dataclass(frozen=True)
class Format:
    encode: Callable[[np.ndarray, Mapping[str, str]], bytes]  # pixels, and texts by keyword
    stamp: Callable[[Path], object]  # may raise anything for a damaged file
    linear: bool = False  # holds radiance, not display values
    extra: tuple[str, str] | None = None

    def check(self) -> None:
        if self.extra:
            require(*self.extra)

    def stamp_of(self, path: Path) -> object:
        """None if the file is missing, cut short or not a frame of ours."""
        with suppress(Exception):
            return self.stamp(path)
        return None


def _png_stamp(path: Path) -> object:
    with PngImagePlugin.PngImageFile(path) as image:
        image.verify()
        return image.info[STAMP]


def _encode_jpeg(pixels: np.ndarray, texts: Mapping[str, str]) -> bytes:
    file = io.BytesIO()  # without chroma subsampling, which would drain the stars of color
    Image.fromarray(pixels).save(file, "JPEG", quality=95, subsampling=0, comment=texts.get(STAMP, ""))
    return file.getvalue()


def _jpeg_stamp(path: Path) -> object:
    data = path.read_bytes()
    return (
        JpegImagePlugin.JpegImageFile(io.BytesIO(data)).info["comment"].decode() if data[-2:] == b"\xff\xd9" else None
    )


def _encode_exr(pixels: np.ndarray, texts: Mapping[str, str]) -> bytes:
    exr, file = require(*_EXR), io.BytesIO()  # with no chromaticities, EXR means sRGB's primaries
    header = {"type": exr.scanlineimage, "compression": exr.ZIP_COMPRESSION, **texts}
    exr.File(header, {"RGB": np.ascontiguousarray(pixels)}).write(file)
    return file.getvalue()


def _exr_stamp(path: Path) -> object:
    return require(*_EXR).File(io.BytesIO(path.read_bytes())).header()[STAMP]


_JPEG = Format(_encode_jpeg, _jpeg_stamp)
FORMATS = {
    ".png": Format(encode_png, _png_stamp),
    ".jpg": _JPEG,
    ".jpeg": _JPEG,
    ".exr": Format(_encode_exr, _exr_stamp, linear=True, extra=_EXR),
}
