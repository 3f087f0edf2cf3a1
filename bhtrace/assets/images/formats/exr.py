"""OpenEXR: the color or luminance of the first part."""

from pathlib import Path
from typing import Any

import numpy as np

from bhtrace.assets.images.colors import make_profile
from bhtrace.assets.images.formats.non_finite import mend_non_finite
from bhtrace.assets.images.formats.samples import Box, Model, Origin, Samples, check_size, cutter
from bhtrace.assets.images.formats.views import with_view
from bhtrace.errors import InputError
from bhtrace.extras import require
from bhtrace.languages import message_in
from bhtrace.scene.png import SCENE


def read_exr(path: Path, one_of: int) -> Samples:
    exr = require("OpenEXR", message_in("subject of 'needs'", "An EXR picture"))
    headers = [dict(part.header) for part in exr.File(str(path), header_only=True).parts]
    channels = sum(len(header["channels"]) for header in headers)  # the library decodes them all
    for header in headers:
        if header["type"] not in (exr.scanlineimage, exr.tiledimage):
            raise InputError(message_in("about a picture", "it is a deep EXR; flatten it"))
        check_size(*_size(header), 4 * channels, one_of)
    header = headers[0]
    names = _color_channels([channel.name for channel in header["channels"]])
    parts = exr.File(str(path), separate_channels=True).parts
    if len(parts) < len(headers):  # it drops those that it cannot decode
        raise InputError(message_in("about a picture", "it is damaged or cut short"))
    planes, size = [parts[0].channels[name].pixels for name in names], _size(header)
    for plane in planes:
        if plane.dtype.kind != "f" or plane.shape != size[::-1]:
            raise InputError(
                message_in(
                    "about a picture", "its colors are whole numbers or subsampled; save them as half or full floats"
                )
            )
    mend_non_finite(planes, path)

    def cut(box: Box) -> np.ndarray:
        return np.stack([cutter(plane)(box) for plane in planes], axis=-1)

    model: Model = "rgb" if len(planes) > 2 else "gray"
    profile = make_profile(model, 1.0, header["chromaticities"]) if "chromaticities" in header else None
    origin: Origin = ""
    if "envmap" in header:
        origin = "cube" if header["envmap"] == exr.ENVMAP_CUBE else "sphere"
    return with_view(Samples(size, cut, model, profile, premultiplied=True, origin=origin), scene=header.get(SCENE))


def _size(header: dict[str, Any]) -> tuple[int, int]:
    first, last = header["dataWindow"]
    return int(last[0]) - int(first[0]) + 1, int(last[1]) - int(first[1]) + 1


def _color_channels(names: list[str]) -> list[str]:
    """Those of the plain layer, or else of a renderer's combined or only one."""
    layers = [
        name[:-1] for name in names if name.split(".")[-1] == "R" and {f"{name[:-1]}{c}" for c in "GB"} <= {*names}
    ]
    main = [""] if "" in layers else [layer for layer in layers if "Combined" in layer] or layers
    if len(main) == 1:
        return [main[0] + letter for letter in "RGBA" if main[0] + letter in names]
    if "Y" in names and "RY" not in names:
        return [name for name in "YA" if name in names]
    raise InputError(
        message_in(
            "about a picture",
            "it has no one set of channels R, G and B, or Y, among {names}",
            names=", ".join(names[:12]),
        )
    )
