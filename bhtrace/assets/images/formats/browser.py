"""In a page, the browser decodes pictures: see web/static/pictures.js. It also turns them upright and into sRGB."""

import re
import struct
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import numpy as np

from bhtrace import limits
from bhtrace.assets.images.formats.samples import Box, Origin, Samples, check_size
from bhtrace.assets.images.formats.views import with_view
from bhtrace.errors import InputError, NotReadyError
from bhtrace.languages import message_in
from bhtrace.scene.png import SCENE, png_texts

_EXIF = re.compile(rb"(?:Exif\0\0|eXIf|EXIF....)(II\*\0|MM\0\*)", re.DOTALL)  # as JPEG, PNG and WebP introduce it
_XMP = re.compile(rb"<rdf:RDF.*?</rdf:RDF>", re.DOTALL)
_CAMERA_TAGS = {0x010F, 0x0110}  # its make and its model
_CAUSES = (  # These are in the words of pictures.js, so that its errors can be translated.
    message_in("about a picture", "it is damaged or cut short, or this browser does not read its format"),
    message_in("about a picture", "it is too large"),
    message_in("about a picture", "the browser takes too long to decode it"),
)


def read_in_browser(path: Path, one_of: int) -> Samples:
    """The browser works in the background, so this raises NotReadyError until it has finished."""
    most = min(limits.MAX_PICTURE_PIXELS, limits.MAX_PICTURE_BYTES // 4) // one_of
    picture = import_module("bhtrace_site").decodePicture(str(path), most)
    if not picture.finished():
        raise NotReadyError
    if picture.width:
        check_size(picture.width, picture.height, 4, one_of)
    if picture.error:
        raise InputError(next((cause for cause in _CAUSES if cause == picture.error), picture.error))

    def cut(box: Box) -> np.ndarray:
        left, top, right, bottom = map(int, box)
        data = picture.pixels(left, top, right - left, bottom - top).to_bytes()
        pixels = np.frombuffer(data, np.uint8).reshape(bottom - top, right - left, 4)
        return pixels[..., :3] if pixels[..., 3].min(initial=255) == 255 else pixels

    content = path.read_bytes()
    origin: Origin = "camera" if exif_tags(content) & _CAMERA_TAGS else ""
    samples, scene = Samples((picture.width, picture.height), cut, "rgb", origin=origin), None
    with suppress(InputError):  # It is no PNG.
        scene = png_texts(path).get(SCENE)
    return with_view(samples, b"".join(_XMP.findall(content)), content[: 1 << 18], scene)


def exif_tags(content: bytes) -> set[int]:
    """The numbers of the tags in the first directory of a file's EXIF data."""
    if found := _EXIF.search(content):
        start, order = found.start(1), "<" if found[1].startswith(b"II") else ">"
        with suppress(struct.error):  # Damaged metadata spoils no pixels.
            directory = start + struct.unpack_from(f"{order}I", content, start + 4)[0]
            (count,) = struct.unpack_from(f"{order}H", content, directory)
            return set(struct.unpack_from(order + "H10x" * count, content, directory + 2))
    return set()
