"""What a file says of the view in it: whether it is a panorama, and where a stereo pair's eyes are."""

import re
import tomllib
from contextlib import suppress
from dataclasses import replace

from bhtrace.assets.images.formats.photo_sphere import read_photo_sphere
from bhtrace.assets.images.formats.samples import Samples

_EYES = {"top-bottom": "top-bottom", "left-right": "side-by-side", "side-by-side": "side-by-side"}
_STEREO_MODE = re.compile(r""":StereoMode\s*(?:=\s*["']|>)\s*([\w-]+)""")  # of Google's Spherical Video
_JPS = re.compile(rb"_JPSJPS_....([\x02\x03])\x01", re.DOTALL)  # the layout, in JPEG Stereo's segment
_JPS_EYES = {b"\x02": "side-by-side", b"\x03": "top-bottom"}


def with_view(samples: Samples, xmp: object = None, segments: bytes = b"", scene: object = None) -> Samples:
    """`segments` are a JPEG's, and `scene` is the text of the scene that one of our own pictures carries."""
    text = xmp.decode(errors="replace") if isinstance(xmp, bytes) else str(xmp)
    mode, pair = _STEREO_MODE.search(text), _JPS.search(segments)
    eyes = _EYES.get(mode[1].lower(), "") if mode else _JPS_EYES[pair[1]] if pair else ""
    samples = replace(samples, sphere=read_photo_sphere(text), eyes=eyes)
    with suppress(ValueError, TypeError, KeyError, RecursionError):  # Damaged metadata spoils no pixels.
        camera = tomllib.loads(str(scene or ""))["camera"]
        samples = replace(samples, eyes=_EYES.get(camera["stereo"], eyes))
        return replace(samples, origin="sphere") if camera["projection"] == "equirect" else samples
    return samples
