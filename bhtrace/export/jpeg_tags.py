"""The tags that mark a JPEG as a 360-degree panorama or as a stereo pair."""

import struct

from bhtrace.export.layout import Layout
from bhtrace.gpu.device import Size

_APP3 = b"\xff\xe3"
_JPS_LAYOUTS = {"left-right": 2, "top-bottom": 3}
_JPS_LEFT_EYE_FIRST, _JPS_STEREO = 4, 1


def photo_sphere_xmp(layout: Layout, size: Size) -> bytes:
    """Google's Photo Sphere (GPano) tags, or nothing for a picture that is no panorama.

    They have no word for stereo, so they give the size of one eye, and the video standard's tag gives the layout.
    """
    if not layout.spherical:
        return b""
    width, height = layout.eye_size(size)
    tags = {
        "GPano:ProjectionType": "equirectangular",
        "GPano:UsePanoramaViewer": "True",
        "GPano:FullPanoWidthPixels": width,
        "GPano:FullPanoHeightPixels": height,
        "GPano:CroppedAreaImageWidthPixels": width,
        "GPano:CroppedAreaImageHeightPixels": height,
        "GPano:CroppedAreaLeftPixels": 0,
        "GPano:CroppedAreaTopPixels": 0,
        "GSpherical:StereoMode": layout.stereo,
    }
    attributes = " ".join(f'{name}="{value}"' for name, value in tags.items())
    return (
        '<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?><x:xmpmeta xmlns:x="adobe:ns:meta/">'
        '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
        '<rdf:Description rdf:about="" xmlns:GPano="http://ns.google.com/photos/1.0/panorama/" '
        f'xmlns:GSpherical="http://ns.google.com/videos/1.0/spherical/" {attributes}/>'
        '</rdf:RDF></x:xmpmeta><?xpacket end="w"?>'
    ).encode()


def stereo_segment(layout: Layout) -> bytes:
    """The segment of the JPEG Stereo (JPS) format that says where the eyes are, or nothing for a single view."""
    if layout.stereo not in _JPS_LAYOUTS:
        return b""
    descriptor = bytes([0, _JPS_LEFT_EYE_FIRST, _JPS_LAYOUTS[layout.stereo], _JPS_STEREO])
    body = b"_JPSJPS_" + struct.pack(">H", len(descriptor)) + descriptor
    return _APP3 + struct.pack(">H", len(body) + 2) + body
