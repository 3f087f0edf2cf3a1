"""Decoding picture files to their stored samples. A file's first bytes choose the decoder, and only these are tried."""

import logging
import re
from importlib import import_module
from pathlib import Path

from bhtrace.assets.images.formats.samples import Samples
from bhtrace.errors import InputError, NotReadyError
from bhtrace.host import IN_BROWSER
from bhtrace.languages import message, message_in, or_joined
from bhtrace.text import open_unpacked

SUFFIXES = (
    ".jpg",
    ".jpeg",
    ".jfif",
    ".png",
    ".tif",
    ".tiff",
    ".webp",
    ".hdr",
    ".exr",
    ".bmp",
    ".gif",
    ".tga",
    ".avif",
    ".heic",
    ".heif",
    ".hif",
)
_SIGNATURES = {  # each format's module and function, which are imported only when needed
    rb"\xff\xd8\xff": ("pillow", "read_jpeg"),
    rb"\x89PNG": ("pillow", "read_png"),
    rb"RIFF....WEBP": ("pillow", "read_webp"),
    rb"....ftyp(....)*?avi[fs]": ("heif", "read_avif"),
    rb"....ftyp(....)*?(he[iv][cxms]|mif1)": ("heif", "read_heic"),
    rb"BM": ("pillow", "read_bmp"),
    rb"GIF8": ("pillow", "read_gif"),
    rb"II[*+]\0|MM\0[*+]": ("tiff", "read_tiff"),
    rb"#\?": ("radiance", "read_radiance"),
    rb"\x76\x2f\x31\x01": ("exr", "read_exr"),
}
_DESKTOP_ONLY = {"read_heic", "read_tga", "read_tiff", "read_radiance", "read_exr"}  # Few browsers decode these.

for _library in "tifffile", "imagecodecs":  # or Python would print their remarks on files that they read well
    logging.getLogger(_library).addHandler(logging.NullHandler())


def decode(path: Path, one_of: int = 1) -> Samples:
    """The samples in a file. If it is `one_of` several that are held together, it gets that share of the limits."""
    try:
        module, function = _decoder(path)
        if IN_BROWSER and function in _DESKTOP_ONLY:
            raise InputError(
                message_in(
                    "about a picture",
                    "only the installed bhtrace reads its format; for a browser, save it as JPEG, PNG or WebP",
                )
            )
        if IN_BROWSER:
            module, function = "browser", "read_in_browser"
        samples: Samples = getattr(import_module(f"{__name__}.{module}"), function)(path, one_of)
        return samples
    except NotReadyError:
        raise
    except InputError as error:
        cause = error.args[0]
    except MemoryError:
        cause = message_in("about a picture", "there is not enough memory for it")
    except Exception as error:  # the decoders raise errors of a dozen kinds on damaged data
        cause = getattr(error, "strerror", None)
        cause = cause or message_in("about a picture", "it is damaged or cut short ({cause})", cause=str(error))
    raise InputError(message("cannot read the picture {path}: {cause}", path=path, cause=cause))


def has_picture_signature(path: Path) -> bool:
    try:
        return _decoder(path)[1] not in ("read_bmp", "read_radiance")  # A table can begin with their two letters.
    except (InputError, OSError):
        return False


def needs_desktop(path: Path) -> bool:
    """Whether a picture's format is one that few browsers decode."""
    return _decoder(path)[1] in _DESKTOP_ONLY


def _decoder(path: Path) -> tuple[str, str]:
    if not path.is_file():  # reading a pipe would never end
        raise InputError(
            message_in("about a picture", "it is not a file")
            if path.exists()
            else message_in("about a picture", "there is no such file")
        )
    with path.open("rb") as file:
        start = file.read(48)
    if not start:
        raise InputError(message_in("about a picture", "the file is empty"))
    for signature, decoder in _SIGNATURES.items():
        if re.match(signature, start, re.DOTALL):
            return decoder
    if path.suffix.lower() == ".tga":  # it has no signature
        return "pillow", "read_tga"
    _check_is_not_fits(path)
    formats = or_joined(["JPEG, PNG", "WebP"] if IN_BROWSER else ["JPEG, PNG, TIFF, WebP, AVIF, Radiance HDR", "EXR"])
    if start[4:8] == b"ftyp":
        raise InputError(
            message_in("about a picture", "it is a video or a camera's raw file; save it as {formats}", formats=formats)
        )
    raise InputError(
        message_in("about a picture", "its format is not one that bhtrace reads; save it as {formats}", formats=formats)
    )


def _check_is_not_fits(path: Path) -> None:
    with open_unpacked(path) as file:
        start = file.read(1 << 16)
    if not start.startswith(b"SIMPLE  ="):
        return
    advice = message_in(
        "about a picture",
        "Export it as a PNG, JPEG or EXR picture; a whole sky must be an equirectangular (plate carrée) panorama",
    )
    if re.search(rb"PIXTYPE *= *'HEALPIX|NSIDE +=", start):
        raise InputError(
            message_in(
                "about a picture",
                "it is a HEALPix map in FITS, which holds measurements and not colors. "
                "{advice} (healpy's cartview makes one)",
                advice=advice,
            )
        )
    raise InputError(
        message_in(
            "about a picture", "it is a FITS file, which holds measurements and not colors. {advice}", advice=advice
        )
    )
