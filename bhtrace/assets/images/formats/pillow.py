"""The formats that Pillow reads. Its classes are used directly, since `Image.open` has a lower size limit than ours."""

import sys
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

from bhtrace.assets.images.colors import make_profile
from bhtrace.assets.images.formats.photo_sphere import read_photo_sphere
from bhtrace.assets.images.formats.samples import Box, Model, Samples, check_size, cutter
from bhtrace.errors import InputError

_MODELS: dict[str, Model] = {"1": "gray", "L": "gray", "LA": "gray", "I;16": "gray", "CMYK": "cmyk"}
_PNG_DEPTH = 24  # the place in the file of the bits per sample


def read_jpeg(path: Path, one_of: int) -> Samples:
    return _read(JpegImageFile, path, one_of)


def read_webp(path: Path, one_of: int) -> Samples:
    return _read(WebPImageFile, path, one_of)


def read_avif(path: Path, one_of: int) -> Samples:
    from PIL import AvifImagePlugin

    if not AvifImagePlugin.SUPPORTED:
        raise InputError("this copy of Pillow was built without AVIF; save it as JPEG or PNG")
    return _read(AvifImagePlugin.AvifImageFile, path, one_of)


def read_heic(path: Path, one_of: int) -> Samples:
    try:
        from pi_heif import HeifImageFile
    except ImportError:
        python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
        raise InputError(
            f"it is HEIC, which needs the extra bhtrace[heic]. Save it as JPEG, or run: {python} -m pip install pi-heif"
        ) from None
    return _read(HeifImageFile, path, one_of)


def read_bmp(path: Path, one_of: int) -> Samples:
    return _read(BmpImageFile, path, one_of)


def read_gif(path: Path, one_of: int) -> Samples:
    return _read(GifImageFile, path, one_of)


def read_tga(path: Path, one_of: int) -> Samples:
    return _read(TgaImageFile, path, one_of)


def read_png(path: Path, one_of: int) -> Samples:
    with path.open("rb") as file:
        deep = file.read(_PNG_DEPTH + 1)[_PNG_DEPTH:] == bytes([16])
        file.seek(0)
        header = PngImageFile(file)
        check_size(*header.size, 8 if deep else 4, one_of)
        header.verify()  # the checksums, which Pillow's decoding passes over
    if not deep:
        return _read(PngImageFile, path, one_of)
    import imagecodecs  # Pillow would keep only the upper 8 bits

    array = np.atleast_3d(imagecodecs.png_decode(path.read_bytes()))
    model: Model = "gray" if array.shape[2] < 3 else "rgb"
    return _with_metadata(Samples((array.shape[1], array.shape[0]), cutter(array), model), header)


def _read(kind: type[ImageFile.ImageFile], path: Path, one_of: int) -> Samples:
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
    return _with_metadata(Samples(image.size, cut, model), image)


def _with_metadata(samples: Samples, image: Image.Image) -> Samples:
    info, tags = image.info, dict[int, Any]()
    with suppress(Exception), warnings.catch_warnings(action="ignore"):  # damaged metadata spoils no pixels
        tags = dict(Image.Image.getexif(image))  # PNG's own method would decode the pixels
    profile = info.get("icc_profile")
    gamma = info.get("gamma", 0) if "srgb" not in info else 0
    if not profile and 0.1 < gamma < 10 and abs(gamma - 1 / 2.2) > 0.01:  # writers put 1 / 2.2 when they mean sRGB
        profile = make_profile(samples.model, 1 / gamma)
    samples = replace(samples, profile=profile, orientation=tags.get(ExifTags.Base.Orientation, 1))
    samples = replace(samples, sphere=read_photo_sphere(info.get("xmp")))
    return replace(samples, origin="camera") if ExifTags.Base.Make in tags or ExifTags.Base.Model in tags else samples
