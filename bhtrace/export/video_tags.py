"""Marks an MP4 or QuickTime file as 360-degree or stereo, by both versions of Google's Spherical Video standard.

PyAV cannot write these tags. Such a file is a tree of boxes, each of which is a length, a four-letter kind and a body.
The tags belong in the `moov` box, which comes before the frames and holds their offsets in the file. So that no frame
has to move, the encoder is given a long comment to store there, and the tags then take the comment's place.
"""

import struct
from collections.abc import Iterator
from pathlib import Path

from bhtrace.export.layout import Layout

PLACEHOLDER = " " * 1024  # the comment, which is longer than all the tags together

_STEREO_MODES = {"mono": 0, "top-bottom": 1, "left-right": 2}
_VERSION_1_UUID = bytes.fromhex("ffcc8263f8554a938814587a02521fdd")
_NO_FLAGS = bytes(4)  # the version and flags that some boxes begin with
_HEADER = struct.Struct(">I4s")


def write_tags(path: Path, layout: Layout) -> None:
    """The file must have one track, its `moov` box before its frames, and PLACEHOLDER as its comment."""
    with path.open("r+b") as file:
        length, kind = _HEADER.unpack(file.read(_HEADER.size))
        while kind != b"moov":
            file.seek(length - _HEADER.size, 1)
            length, kind = _HEADER.unpack(file.read(_HEADER.size))
        start, old = file.tell(), file.read(length - _HEADER.size)
        new = b"".join(_tagged(kind, body, layout) for kind, body in _boxes(old))
        padding = _box(b"free", bytes(len(old) - len(new) - _HEADER.size))
        file.seek(start)
        file.write(new + padding)


def _tagged(kind: bytes, body: bytes, layout: Layout) -> bytes:
    """The box, with the tags added wherever they belong inside it, and without the comment."""
    if kind == b"\xa9cmt":
        return b""
    if kind in (b"trak", b"mdia", b"minf", b"stbl", b"udta", b"meta", b"ilst"):
        flags = len(_NO_FLAGS) * (kind == b"meta")
        body = body[:flags] + b"".join(_tagged(*child, layout) for child in _boxes(body[flags:]))
    if kind == b"trak" and layout.spherical:
        body += _version_1(layout)
    if kind == b"stsd":  # its flags and a count, and then the description of the video's frames
        body = body[:8] + b"".join(_box(codec, entry + _version_2(layout)) for codec, entry in _boxes(body[8:]))
    return _box(kind, body)


def _version_1(layout: Layout) -> bytes:
    tags = {
        "Spherical": "true",
        "Stitched": "true",
        "StitchingSoftware": "bhtrace",
        "ProjectionType": "equirectangular",
    } | ({} if layout.stereo == "mono" else {"StereoMode": layout.stereo})
    elements = "".join(f"<GSpherical:{name}>{value}</GSpherical:{name}>" for name, value in tags.items())
    xml = (
        '<?xml version="1.0"?><rdf:SphericalVideo xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" '
        f'xmlns:GSpherical="http://ns.google.com/videos/1.0/spherical/">{elements}</rdf:SphericalVideo>'
    )
    return _box(b"uuid", _VERSION_1_UUID + xml.encode())


def _version_2(layout: Layout) -> bytes:
    stereo = _box(b"st3d", _NO_FLAGS + bytes([_STEREO_MODES[layout.stereo]]))
    if not layout.spherical:
        return stereo
    pose = _box(b"prhd", _NO_FLAGS + bytes(12))  # no yaw, pitch or roll
    equirectangular = _box(b"equi", _NO_FLAGS + bytes(16))  # nothing is cropped from any of the four edges
    return stereo + _box(b"sv3d", _box(b"svhd", _NO_FLAGS + b"bhtrace\0") + _box(b"proj", pose + equirectangular))


def _box(kind: bytes, body: bytes) -> bytes:
    return _HEADER.pack(_HEADER.size + len(body), kind) + body


def _boxes(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    """The kind and body of each box in a row of them."""
    while data:
        length, kind = _HEADER.unpack_from(data)
        yield kind, data[_HEADER.size : length]
        data = data[length:]
