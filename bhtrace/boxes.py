"""MP4, AVIF and HEIC files are trees of boxes, each of which is a length, a four-letter kind and a body."""

import struct
from collections.abc import Iterator

HEADER = struct.Struct(">I4s")


def box(kind: bytes, body: bytes) -> bytes:
    return HEADER.pack(HEADER.size + len(body), kind) + body


def boxes(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    """The kind and body of each box in a row of them."""
    start = 0
    while start + HEADER.size <= len(data):
        (length, kind), body = HEADER.unpack_from(data, start), start + HEADER.size
        if length == 1:  # The true length follows, in 64 bits.
            length, body = int.from_bytes(data[body : body + 8]), body + 8
        start = start + length if length >= HEADER.size else len(data)  # 0 means the rest.
        yield kind, data[body:start]
