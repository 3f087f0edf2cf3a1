"""PNG files that carry the scene that they show."""

import struct
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import BinaryIO

import numpy as np

from bhtrace.errors import InputError
from bhtrace.languages import message, message_in
from bhtrace.text import unreadable

SCENE = "bhtrace scene"  # the keyword of the text chunk, which holds a scene file

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_COLOR_TYPES = {1: 0, 2: 4, 3: 2, 4: 6}  # by the number of channels
_ROWS = 256  # that are compressed at a time
_MAX_TEXT = 64 << 20  # bytes, once unpacked


def encode_png(pixels: np.ndarray, texts: Mapping[str, str]) -> bytes:
    """`pixels` are uint8. Pillow is not used here or in `png_texts`, since a browser has none."""
    height, width, channels = (pixels := np.atleast_3d(pixels)).shape
    chunks = [(b"IHDR", struct.pack(">IIBB3x", width, height, 8, _COLOR_TYPES[channels])), (b"sRGB", b"\0")]
    chunks += [(b"iTXt", keyword.encode("latin-1") + bytes(5) + text.encode()) for keyword, text in texts.items()]
    compressor = zlib.compressobj(4, strategy=zlib.Z_FILTERED)
    for top in range(0, height, _ROWS):  # Filter 1 gives each pixel less the one on its left.
        differences = np.diff(pixels[top : top + _ROWS], axis=1, prepend=np.uint8(0)).reshape(-1, width * channels)
        if packed := compressor.compress(np.insert(differences, 0, 1, axis=1).tobytes()):
            chunks.append((b"IDAT", packed))
    chunks += [(b"IDAT", compressor.flush()), (b"IEND", b"")]
    return _SIGNATURE + b"".join(struct.pack(">I", len(data)) + kind + data + _crc(kind, data) for kind, data in chunks)


def png_texts(path: Path) -> dict[str, str]:
    """The text chunks that come before the pixels, which are not decoded."""
    try:
        with path.open("rb") as file:
            return dict(_text(kind, data) for kind, data in _chunks(file, (b"tEXt", b"zTXt", b"iTXt")))
    except (OSError, ValueError, IndexError, struct.error, zlib.error) as error:
        cause = getattr(error, "strerror", None) or message("it is not a PNG, or it is damaged")
        raise InputError(unreadable(cause)) from None


def png_chunk(path: Path, kind: bytes) -> bytes:
    """The body of a chunk that comes before the pixels of a sound PNG, or nothing."""
    with path.open("rb") as file:
        return dict(_chunks(file, (kind,))).get(kind, b"")


def carried_scene(path: Path) -> str:
    if (text := png_texts(path).get(SCENE)) is None:
        raise InputError(
            message_in(
                "follows a file's name",
                "is a picture that carries no scene. To use it as the sky: --set sky.image=FILE",
            )
        )
    return text


def carries_scene(path: Path) -> bool:
    try:
        return path.suffix.lower() == ".png" and SCENE in png_texts(path)
    except InputError:
        return False


def _crc(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", zlib.crc32(data, zlib.crc32(kind)))


def _chunks(file: BinaryIO, kinds: tuple[bytes, ...]) -> Iterator[tuple[bytes, bytes]]:
    if file.read(len(_SIGNATURE)) != _SIGNATURE:
        raise ValueError("no signature")
    while True:
        length, kind = struct.unpack(">I4s", file.read(8))
        if kind in (b"IDAT", b"IEND"):
            return
        if kind not in kinds:
            file.seek(length + 4, 1)
        elif _crc(kind, data := file.read(min(length, _MAX_TEXT))) == file.read(4):
            yield kind, data
        else:
            raise ValueError("wrong checksum")


def _text(kind: bytes, data: bytes) -> tuple[str, str]:
    """A chunk's keyword and text. A program that saves the picture again may choose any of the three kinds."""
    keyword, _, rest = data.partition(b"\0")
    if kind == b"iTXt":  # After two bytes about compression come a language and a translated keyword.
        packed, content = bool(rest[0]), rest[2:].split(b"\0", 2)[2]
    else:
        packed, content = (True, rest[1:]) if kind == b"zTXt" else (False, rest)
    content = zlib.decompressobj().decompress(content, _MAX_TEXT) if packed else content
    return keyword.decode("latin-1"), content.decode("utf-8" if kind == b"iTXt" else "latin-1", errors="replace")
