"""AVIF and HEIC. Pillow gives their metadata and 8 bits a sample, so other decoders read those that need more."""

import struct
import sys
import warnings
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import AvifImagePlugin

from bhtrace.assets.images.formats.cicp import Cicp
from bhtrace.assets.images.formats.pillow import read_with, with_metadata
from bhtrace.assets.images.formats.samples import Box, Samples, check_size, cutter
from bhtrace.boxes import boxes
from bhtrace.errors import InputError
from bhtrace.languages import message_in

_MAX_HEADER = 1 << 24  # bytes


def read_avif(path: Path, one_of: int) -> Samples:
    if not AvifImagePlugin.SUPPORTED:
        raise InputError(
            message_in("about a picture", "this copy of Pillow was built without AVIF; save it as JPEG or PNG")
        )
    properties = _properties(path)
    if cicp := _colors(properties):
        import imagecodecs

        with warnings.catch_warnings(action="ignore"), AvifImagePlugin.AvifImageFile(path) as header:
            check_size(*header.size, 8, one_of)
            array = np.atleast_3d(imagecodecs.avif_decode(path.read_bytes(), index=0))
            bits = next((body[5] for kind, body in properties if kind == b"pixi"), 10)
            samples = with_metadata(_whole_range(array, bits), header, cicp)
    else:
        samples = read_with(AvifImagePlugin.AvifImageFile, path, one_of)
    return next((_cropped(samples, body) for kind, body in properties if kind == b"clap"), samples)


def read_heic(path: Path, one_of: int) -> Samples:
    """Its decoder crops and turns it."""
    try:
        import pi_heif
    except ImportError:
        python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
        raise InputError(
            message_in(
                "about a picture",
                "it is HEIC, which needs the extra bhtrace[heic]. Save it as JPEG, or run: {command}",
                command=f"{python} -m pip install pi-heif",
            )
        ) from None
    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        header = pi_heif.HeifImageFile(file)
    stated = header.info.get("nclx_profile")  # from the video stream, for a file that has no box for its colors
    cicp = _colors(_properties(path), stated and Cicp(stated["color_primaries"], stated["transfer_characteristics"]))
    if not cicp:
        return read_with(pi_heif.HeifImageFile, path, one_of)
    check_size(header.width, header.height, 8, one_of)
    picture = pi_heif.open_heif(path, convert_hdr_to_8bit=False, hdr_to_16bit=False)
    array = np.atleast_3d(np.array(picture))  # a copy, since the decoder frees its own
    return with_metadata(_whole_range(array, picture.info["bit_depth"]), header, cicp)


def _whole_range(array: np.ndarray, bits: int) -> Samples:
    """With 10 or 12 bits spread over 16."""

    def cut(box: Box) -> np.ndarray:
        part = cutter(array)(box)
        return (
            part if part.dtype == np.uint8 else np.minimum(np.rint(part * (65535 / (2**bits - 1))), 65535).astype("u2")
        )

    return Samples((array.shape[1], array.shape[0]), cut, "gray" if array.shape[2] < 3 else "rgb")


def _properties(path: Path) -> list[tuple[bytes, bytes]]:
    """The boxes that describe the main picture. A thumbnail or a gain map has others."""
    with suppress(KeyError, IndexError, struct.error), path.open("rb") as file:
        meta = dict(boxes(next((body for kind, body in boxes(file.read(_MAX_HEADER)) if kind == b"meta"), b"")[4:]))
        parts = dict(boxes(meta[b"iprp"]))
        described, links, at = list(boxes(parts[b"ipco"])), parts[b"ipma"], 8
        item_bytes, link_bytes = 4 if links[0] else 2, 2 if links[3] & 1 else 1
        while True:  # Each item has a count of links, and each link is a flag and the number of a box.
            item, count = int.from_bytes(links[at : at + item_bytes]), links[at + item_bytes]
            first, at = at + item_bytes + 1, at + item_bytes + 1 + count * link_bytes
            if item == int.from_bytes(meta[b"pitm"][4:]):
                numbers = [int.from_bytes(links[n : n + link_bytes]) for n in range(first, at, link_bytes)]
                return [described[index - 1] for number in numbers if (index := number % (256**link_bytes // 2))]
    return []


def _colors(properties: list[tuple[bytes, bytes]], otherwise: Cicp | None = None) -> Cicp | None:
    """The code points, if they are not sRGB's. A profile overrules them, unless it cannot describe HDR."""
    declared = {body[:4]: body[4:] for kind, body in properties if kind == b"colr"}
    cicp = Cicp(*struct.unpack_from(">HH", declared[b"nclx"])) if b"nclx" in declared else otherwise
    return cicp if cicp and (cicp.hdr or not (cicp.srgb or declared.keys() & {b"prof", b"rICC"})) else None


def _cropped(samples: Samples, aperture: bytes) -> Samples:
    """To its clean aperture: a width, a height, and the offset of the center, each as a fraction."""
    numbers = struct.unpack_from(">8i", aperture)
    width, height, across, down = (top / bottom for top, bottom in zip(numbers[::2], numbers[1::2], strict=True))
    x, y = round((samples.size[0] - width) / 2 + across), round((samples.size[1] - height) / 2 + down)
    if min(x, y, width - 1, height - 1) < 0 or x + width > samples.size[0] or y + height > samples.size[1]:
        return samples
    return replace(
        samples,
        size=(int(width), int(height)),
        cut=lambda to: samples.cut((to[0] + x, to[1] + y, to[2] + x, to[3] + y)),
    )
