"""Marks an MP4 or QuickTime file as 360-degree or stereo, by both versions of Google's Spherical Video standard.

PyAV cannot write these tags.
They belong in the `moov` box, which comes before the frames and holds their offsets in the file. So that no frame
has to move, the encoder is given a long comment to store there, and the tags then take the comment's place.
"""

from pathlib import Path

from bhtrace.boxes import HEADER, box, boxes
from bhtrace.export.layout import Layout

PLACEHOLDER = " " * 1024  # the comment, which is longer than all the tags together

_STEREO_MODES = {"mono": 0, "top-bottom": 1, "left-right": 2}
_VERSION_1_UUID = bytes.fromhex("ffcc8263f8554a938814587a02521fdd")
_NO_FLAGS = bytes(4)  # the version and flags that some boxes begin with
_SAMPLE_ENTRY = 78  # bytes, before the boxes in the description of the frames
_OPTIONAL = (b"clap", b"pasp", b"colr", b"btrt", b"fiel", b"gama", b"chrm", b"clli", b"mdcv")


def write_tags(path: Path, layout: Layout) -> None:
    """The file must have one track, its `moov` box before its frames, and PLACEHOLDER as its comment."""
    with path.open("r+b") as file:
        length, kind = HEADER.unpack(file.read(HEADER.size))
        while kind != b"moov":
            file.seek(length - HEADER.size, 1)
            length, kind = HEADER.unpack(file.read(HEADER.size))
        start, old = file.tell(), file.read(length - HEADER.size)
        new = b"".join(_tagged(kind, body, layout) for kind, body in boxes(old))
        padding = box(b"free", bytes(len(old) - len(new) - HEADER.size))
        file.seek(start)
        file.write(new + padding)


def _tagged(kind: bytes, body: bytes, layout: Layout) -> bytes:
    """The box, with the tags added wherever they belong inside it, and without the comment."""
    if kind == b"\xa9cmt":
        return b""
    if kind in (b"trak", b"mdia", b"minf", b"stbl", b"udta", b"meta", b"ilst"):
        flags = len(_NO_FLAGS) * (kind == b"meta")
        body = body[:flags] + b"".join(_tagged(*child, layout) for child in boxes(body[flags:]))
    if kind == b"trak" and layout.spherical:
        body += _version_1(layout)
    if kind == b"stsd":  # its flags and a count, and then the description of the video's frames
        body = body[:8] + b"".join(box(codec, _described(entry, layout)) for codec, entry in boxes(body[8:]))
    return box(kind, body)


def _described(entry: bytes, layout: Layout) -> bytes:
    """The standard puts its boxes after the codec's own, and before any optional ones."""
    children = list(boxes(entry[_SAMPLE_ENTRY:]))
    first = next((n for n, (kind, _) in enumerate(children) if kind in _OPTIONAL), len(children))
    at = _SAMPLE_ENTRY + sum(HEADER.size + len(body) for _, body in children[:first])
    return entry[:at] + _version_2(layout) + entry[at:]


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
    return box(b"uuid", _VERSION_1_UUID + xml.encode())


def _version_2(layout: Layout) -> bytes:
    stereo = box(b"st3d", _NO_FLAGS + bytes([_STEREO_MODES[layout.stereo]]))
    if not layout.spherical:
        return stereo
    pose = box(b"prhd", _NO_FLAGS + bytes(12))  # no yaw, pitch or roll
    equirectangular = box(b"equi", _NO_FLAGS + bytes(16))  # nothing is cropped from any of the four edges
    return stereo + box(b"sv3d", box(b"svhd", _NO_FLAGS + b"bhtrace\0") + box(b"proj", pose + equirectangular))
