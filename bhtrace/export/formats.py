"""The kinds of picture file: how each is encoded, and how a movie's frame is stamped with what it shows."""

import io
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import ExifTags, Image, JpegImagePlugin, PngImagePlugin

from bhtrace.export.jpeg_tags import photo_sphere_xmp, stereo_segment
from bhtrace.export.layout import FLAT, Layout
from bhtrace.extras import require
from bhtrace.scene.credits import COPYRIGHT
from bhtrace.scene.png import encode_png

STAMP = "bhtrace frame"
_EXR = "OpenEXR", "Writing EXR"


@dataclass(frozen=True)
class Format:
    encoder: Callable[[np.ndarray, Mapping[str, str], Layout], bytes]
    stamp: Callable[[Path], object]  # may raise anything for a damaged file
    linear: bool = False  # holds radiance, not display values
    extra: tuple[str, str] | None = None

    def check(self) -> None:
        if self.extra:
            require(*self.extra)

    def encode(self, pixels: np.ndarray, texts: Mapping[str, str], layout: Layout = FLAT) -> bytes:
        """The file's contents, with as much of the texts (by keyword) and the layout as this kind can hold."""
        return self.encoder(pixels, texts, layout)

    def stamp_of(self, path: Path) -> object:
        """None if the file is missing, cut short or not a frame of ours."""
        with suppress(Exception):
            return self.stamp(path)
        return None


def _encode_png(pixels: np.ndarray, texts: Mapping[str, str], layout: Layout) -> bytes:
    return encode_png(pixels, texts)


def _png_stamp(path: Path) -> object:
    with PngImagePlugin.PngImageFile(path) as image:
        image.verify()
        return image.info[STAMP]


def _encode_jpeg(pixels: np.ndarray, texts: Mapping[str, str], layout: Layout) -> bytes:
    image, file = Image.fromarray(pixels), io.BytesIO()
    exif = Image.Exif()
    exif[ExifTags.Base.Copyright] = texts.get(COPYRIGHT, "")
    tags = {
        "exif": exif,
        "comment": texts.get(STAMP, ""),
        "xmp": photo_sphere_xmp(layout, image.size),
        "extra": stereo_segment(layout),
    }
    image.save(file, "JPEG", quality=95, subsampling=0, **tags)  # chroma subsampling would drain the stars of color
    return file.getvalue()


def _jpeg_stamp(path: Path) -> object:
    data = path.read_bytes()
    return (
        JpegImagePlugin.JpegImageFile(io.BytesIO(data)).info["comment"].decode() if data[-2:] == b"\xff\xd9" else None
    )


def _encode_exr(pixels: np.ndarray, texts: Mapping[str, str], layout: Layout) -> bytes:
    exr, file = require(*_EXR), io.BytesIO()  # with no chromaticities, EXR means sRGB's primaries
    header = {"type": exr.scanlineimage, "compression": exr.ZIP_COMPRESSION, **texts}
    exr.File(header, {"RGB": np.ascontiguousarray(pixels)}).write(file)
    return file.getvalue()


def _exr_stamp(path: Path) -> object:
    return require(*_EXR).File(io.BytesIO(path.read_bytes())).header()[STAMP]


_JPEG = Format(_encode_jpeg, _jpeg_stamp)
FORMATS = {
    ".png": Format(_encode_png, _png_stamp),
    ".jpg": _JPEG,
    ".jpeg": _JPEG,
    ".exr": Format(_encode_exr, _exr_stamp, linear=True, extra=_EXR),
}
