"""The formats that Pillow reads. Its classes are used directly, since `Image.open` has a lower size limit than ours."""

import warnings
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PIL import ExifTags, Image, ImageFile
from PIL.BmpImagePlugin import BmpImageFile
from PIL.GifImagePlugin import GifImageFile
from PIL.JpegImagePlugin import JpegImageFile
from PIL.PngImagePlugin import PngImageFile
from PIL.TgaImagePlugin import TgaImageFile
from PIL.WebPImagePlugin import WebPImageFile

from bhtrace.assets.images.colors import SRGB, make_profile, with_code_points
from bhtrace.assets.images.formats.cicp import Cicp
from bhtrace.assets.images.formats.samples import Box, Model, Samples, check_size, cutter
from bhtrace.assets.images.formats.views import with_view
from bhtrace.scene.png import SCENE, png_chunk

_MODELS: dict[str, Model] = {"1": "gray", "L": "gray", "LA": "gray", "I;16": "gray", "CMYK": "cmyk"}
_ADOBE_RGB = 563 / 256, (0.64, 0.33, 0.21, 0.71, 0.15, 0.06, 0.3127, 0.3290)  # its gamma and its primaries
_PNG_DEPTH = 24  # the place in the file of the bits per sample


def read_jpeg(path: Path, one_of: int) -> Samples:
    return read_with(JpegImageFile, path, one_of)


def read_webp(path: Path, one_of: int) -> Samples:
    return read_with(WebPImageFile, path, one_of)


def read_bmp(path: Path, one_of: int) -> Samples:
    return read_with(BmpImageFile, path, one_of)


def read_gif(path: Path, one_of: int) -> Samples:
    return read_with(GifImageFile, path, one_of)


def read_tga(path: Path, one_of: int) -> Samples:
    return read_with(TgaImageFile, path, one_of)


def read_png(path: Path, one_of: int) -> Samples:
    with path.open("rb") as file:
        deep = file.read(_PNG_DEPTH + 1)[_PNG_DEPTH:] == bytes([16])
        file.seek(0)
        header = PngImageFile(file)
        check_size(*header.size, 8 if deep else 4, one_of)
        header.verify()  # the checksums, which Pillow's decoding passes over
    points = png_chunk(path, b"cICP")
    cicp = Cicp(points[0], points[1], bool(points[3])) if len(points) == 4 else None
    if not deep:
        return read_with(PngImageFile, path, one_of, cicp)
    import imagecodecs  # Pillow would keep only the upper 8 bits

    array = np.atleast_3d(imagecodecs.png_decode(path.read_bytes()))
    model: Model = "gray" if array.shape[2] < 3 else "rgb"
    return with_metadata(Samples((array.shape[1], array.shape[0]), cutter(array), model), header, cicp)


def read_with(kind: type[ImageFile.ImageFile], path: Path, one_of: int, cicp: Cicp | None = None) -> Samples:
    with path.open("rb") as file:
        with warnings.catch_warnings(action="ignore"):  # about damaged metadata
            image = kind(file)
        check_size(*image.size, 4, one_of)
        image.load()
    model = _MODELS.get(image.mode, "rgb")
    mode = {"gray": "L", "rgb": "RGB", "cmyk": "CMYK"}[model] + ("A" if image.has_transparency_data else "")
    if image.mode == "I;16":  # Converting would clip its levels instead of scaling them.
        mode = image.mode

    def cut(box: Box) -> np.ndarray:
        part = image.crop(box)
        return np.atleast_3d(np.asarray(part if part.mode == mode else part.convert(mode)))

    cut((0, 0, 1, 1))  # a damaged palette fails here
    return with_metadata(Samples(image.size, cut, model), image, cicp)


def with_metadata(samples: Samples, image: Image.Image, cicp: Cicp | None) -> Samples:
    info, tags, adobe = image.info, dict[int, Any](), False
    with suppress(Exception), warnings.catch_warnings(action="ignore"):  # damaged metadata spoils no pixels
        tags = dict(exif := Image.Image.getexif(image))  # PNG's own method would decode the pixels
        adobe = exif.get_ifd(ExifTags.IFD.Interop).get(ExifTags.Interop.InteropIndex) == "R03"
    segments = b"".join(data for name, data in getattr(image, "applist", ()) if name == "APP3")
    samples = replace(
        samples,
        profile=info.get("icc_profile") or _implied_profile(info, samples.model, adobe),
        orientation=tags.get(ExifTags.Base.Orientation, 1),
        origin="camera" if ExifTags.Base.Make in tags or ExifTags.Base.Model in tags else "",
    )
    return with_view(with_code_points(samples, cicp), info.get("xmp"), segments, info.get(SCENE))


def _implied_profile(info: dict[Any, Any], model: Model, adobe: bool) -> bytes | None:
    """For a camera's JPEG in Adobe RGB, or a PNG with a gamma or primaries of its own."""
    if adobe and model == "rgb":
        return make_profile(model, *_ADOBE_RGB)
    gamma, points = (info.get("gamma", 0), tuple(info.get("chromaticity", ()))) if "srgb" not in info else (0, ())
    primaries = points[2:] + points[:2] if len(points) == 8 else SRGB  # PNG puts white first.
    if model == "rgb" and min(primaries) > 0 and not np.allclose(primaries, SRGB, atol=0.005):
        with suppress(RuntimeError):  # They may be no triangle.
            return make_profile(model, 1 / gamma if 0.1 < gamma < 10 else 2.2, primaries)
    # Writers put 1 / 2.2 when they mean sRGB.
    return make_profile(model, 1 / gamma) if 0.1 < gamma < 10 and abs(gamma - 1 / 2.2) > 0.01 else None
