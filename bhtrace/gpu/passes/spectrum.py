"""The blackbody table, and which frequency shifts a scene shows: see shaders/shade/blackbody.glsl."""

import math
from typing import Any

import numpy as np

from bhtrace.gpu.device import Device
from bhtrace.physics import blackbody
from bhtrace.physics.camera.observer import hover_lapse
from bhtrace.scene import Scene

_COLDEST, _HOTTEST, _ENTRIES = 8.0, 36.0, 2048  # log2 of kelvin
MIN_LAPSE = 0.05  # The lapse is 0 on the horizon, so this floor keeps its logarithm finite.


class Spectrum:
    def __init__(self, device: Device) -> None:
        light = blackbody.radiance(np.logspace(_COLDEST, _HOTTEST, _ENTRIES, base=2))
        luminance = (light @ blackbody.LUMINANCE)[:, None]
        self._table = device.texture(
            (_ENTRIES, 1), "rgba32f", np.hstack([light / luminance, np.log2(luminance)], dtype="f4")
        )

    def uniforms(self, scene: Scene) -> dict[str, Any]:
        """Doppler's shift is the whole shift less its gravitational part, which is that between hovering observers."""
        light = scene.light
        doppler, gravity = (float(on and light.shift != "none") for on in (light.doppler, light.gravity))
        return {
            "planck": self._table,
            "planck_axis": table_axis(_COLDEST, _HOTTEST, _ENTRIES),
            "shift_weights": (doppler, gravity - doppler),
            "log_gravity": -log_camera_lapse(scene),
        }


def shift_defines(scene: Scene) -> dict[str, bool]:
    return {"COLOR_ONLY": scene.light.shift == "color"}


def log_camera_lapse(scene: Scene) -> float:
    """Nothing hovers at or inside the horizon, so from just outside it, all further change counts as Doppler's."""
    return math.log2(max(hover_lapse(scene), MIN_LAPSE)) if scene.hole.lensing else 0.0


def table_axis(first: float, last: float, entries: int) -> tuple[float, float]:
    """The scale and offset that take `first` and `last` to the numbers of a table's first and last entry."""
    scale = (entries - 1) / (last - first)
    return scale, -first * scale
