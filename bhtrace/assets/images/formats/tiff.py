"""TIFF, from 1 bit to 64-bit floats. Only the first page is read."""

from pathlib import Path
from typing import Any

import numpy as np
import tifffile
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC

from bhtrace.assets.images.colors import with_code_points
from bhtrace.assets.images.formats.non_finite import mend_non_finite
from bhtrace.assets.images.formats.samples import COLORS, Box, Model, Samples, check_size, cutter
from bhtrace.assets.images.formats.views import with_view
from bhtrace.errors import InputError
from bhtrace.languages import message_in

_MODELS: dict[int, Model] = {
    PHOTOMETRIC.MINISWHITE: "gray",
    PHOTOMETRIC.MINISBLACK: "gray",
    PHOTOMETRIC.RGB: "rgb",
    PHOTOMETRIC.PALETTE: "rgb",
    PHOTOMETRIC.SEPARATED: "cmyk",
}
_COMPRESSIONS = ("NONE", "LZW", "DEFLATE", "ADOBE_DEFLATE", "PACKBITS", "JPEG", "ZSTD", "LZMA")


def read_tiff(path: Path, one_of: int) -> Samples:
    with tifffile.TiffFile(path) as file:
        page: Any = file.pages.first
        model = _checked_model(page, file.filehandle.size, one_of)
        planes = page.asarray(squeeze=False)[:, 0]  # (planes, rows, columns, samples), one of the two being 1
        tags = {name: page.tags.valueof(name) for name in ("InterColorProfile", "Orientation", "Make", "XMP")}
        palette = (page.colormap.T >> 8).astype("u1") if page.photometric == PHOTOMETRIC.PALETTE else None
    stored = np.moveaxis(planes[..., 0], 0, -1) if len(planes) > 1 else planes[0]
    extra = page.extrasamples[0] if page.extrasamples else EXTRASAMPLE.UNSPECIFIED
    colors = COLORS[model] if palette is None else 1
    if stored.shape[2] < colors or (palette is not None and palette.shape != (2**page.bitspersample, 3)):
        raise InputError(message_in("about a picture", "it is damaged: some of its colors are missing"))
    stored = stored[..., : colors + (extra != EXTRASAMPLE.UNSPECIFIED and palette is None)]
    mend_non_finite(list(np.moveaxis(stored, 2, 0)), path)
    bits, inverted = page.bitspersample, page.photometric == PHOTOMETRIC.MINISWHITE

    def cut(box: Box) -> np.ndarray:
        part = cutter(stored)(box)
        if palette is not None:
            return palette[part[..., 0].astype(np.intp)]
        if part.dtype.kind != "f" and bits not in (8, 16):
            part = np.rint(part * (65535 / (2**bits - 1))).astype("u2")
        if inverted:
            part = part.copy()
            part[..., 0] = 1 - part[..., 0] if part.dtype.kind == "f" else ~part[..., 0]
        return part

    size = stored.shape[1], stored.shape[0]
    profile = tags["InterColorProfile"] if isinstance(tags["InterColorProfile"], bytes) else None
    premultiplied = extra == EXTRASAMPLE.ASSOCALPHA
    samples = Samples(size, cut, model, profile, premultiplied, tags["Orientation"], "camera" if tags["Make"] else "")
    return with_view(with_code_points(samples), tags["XMP"])


def _checked_model(page: Any, file_size: int, one_of: int) -> Model:
    """The page's color model, if its header tells of something that can be read."""
    if page.dtype is None or page.dtype.kind not in "buf" or not isinstance(page.bitspersample, int):
        raise InputError(
            message_in("about a picture", "its samples are neither unsigned whole numbers of one length nor floats")
        )
    pixel_bytes = page.samplesperpixel * page.dtype.itemsize * page.imagedepth
    check_size(page.imagewidth, page.imagelength, pixel_bytes, one_of)
    if page.is_tiled:
        check_size(page.tilewidth, page.tilelength, pixel_bytes * page.tiledepth, one_of)
    if page.is_reduced:
        raise InputError(
            message_in(
                "about a picture",
                "it starts with a thumbnail, as a camera's raw file does; export it as an ordinary picture",
            )
        )
    if (compression := getattr(page.compression, "name", page.compression)) not in _COMPRESSIONS:
        raise InputError(
            message_in(
                "about a picture",
                "its compression, {name}, is not supported; save it with LZW or ZIP",
                name=str(compression),
            )
        )
    parts = list(zip(page.dataoffsets, page.databytecounts, strict=True))
    if len(parts) < np.prod(page.chunked) or not all(
        start and length and start + length <= file_size for start, length in parts
    ):  # tifffile would fill the gaps with black
        raise InputError(message_in("about a picture", "it is damaged or cut short"))
    if page.photometric == PHOTOMETRIC.YCBCR and page.compression == COMPRESSION.JPEG:  # decoded to RGB
        return "rgb"
    if page.photometric not in _MODELS:
        if model := getattr(page.photometric, "name", ""):
            raise InputError(message_in("about a picture", "its colors are {model}; save it as RGB", model=model))
        raise InputError(message_in("about a picture", "its colors are unknown; save it as RGB"))
    return _MODELS[page.photometric]
