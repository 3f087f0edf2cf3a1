"""The jet's pass: see shaders/radio/jet.glsl. It is radio light beside a radio disk, and visible light otherwise."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from bhtrace import glsl
from bhtrace.gpu.device import Device, Texture
from bhtrace.gpu.passes.contract import NEAREST_DEPTH, Frame, Layer
from bhtrace.gpu.passes.gas import Gas
from bhtrace.gpu.passes.marching import Marcher, Medium
from bhtrace.gpu.post.beam import Raster
from bhtrace.gpu.quality import Quality
from bhtrace.gpu.trace.view import View
from bhtrace.physics.camera.view import traced_azimuth
from bhtrace.physics.disk import radii_if_any
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.scene import Scene
from bhtrace.scene.schema import PAINTED_DISKS

_PERIOD = glsl.constant("radio/jet.glsl", "PERIOD")
# With these gains, a jet of brightness 1 suits its disk. Synchrotron light is bluer than hot gas. As radio light
# it is the Stokes parameter I alone, and its wall is thick enough to stay smooth when it is seen along its length.
_VISIBLE: dict[str, Any] = {"gain": 5.0, "wall": 0.09, "red_tint": (0.3, 0.2, 1.0), "blue_tint": (0.42, 0.85, 1.35)}
_RADIO: dict[str, Any] = {"gain": 0.07, "wall": 0.3, "red_tint": (1, 0, 0), "blue_tint": (1, 0, 0)}
_OPAQUE = 20.0  # the optical depth of a painted disk
_FLOOR = 1.1  # in horizon radii: how far down rays are followed if there is no disk
_SMALL = 300_000  # pixels. A larger picture's jet is marched at half its resolution.


class Jet:
    def __init__(self, device: Device, gas: Gas, pattern: Callable[[Scene, Quality], Texture]) -> None:
        """`pattern` gives the filaments' texture, which for the basic picture may be a placeholder."""
        self._device, self._gas, self._pattern, self._marcher = device, gas, pattern, Marcher(device)

    def layers(self, frame: Frame) -> list[Layer]:
        """It is added over everything else, since its shader has already dimmed what lies behind the disk."""
        scene = frame.scene
        if not scene.radio.jet or scene.is_radio:
            return []
        appearance = _VISIBLE | {"gain": _VISIBLE["gain"] * 2**scene.film.exposure}
        return [self._layer(frame, appearance, radii_if_any(scene), _spacing(frame) << frame.quality.basic)]

    def radio_layers(self, frame: Frame) -> list[Layer]:
        """As those of radio/sources.py. It is faint beside the ring, and usually blurred, so it needs fewer rays."""
        spacing = 2 if frame.scene.telescope.beam else 2 * _spacing(frame)
        return [self._layer(frame, _RADIO, None, spacing)] if frame.scene.radio.jet else []

    def _layer(self, frame: Frame, appearance: dict[str, Any], disk: tuple[float, float] | None, spacing: int) -> Layer:
        """Its rays are at least `spacing` pixels apart, unless the quality is exact."""
        tile, texel = frame.view.tile, spacing if frame.quality.tolerance else 1
        raster = Raster.around(tile, texel, texel, 4)
        light = self._march(frame, replace(frame.view.window(*raster), radio=False, max_step=1.0), appearance, disk)
        program = self._device.program("common/screen.vert", "radio/enlarge.frag")
        uniforms = {
            "stokes_map": light,
            "map_placing": raster._replace(size=light.size).placing(tile.origin),
            "gain": 1.0,
        }
        return Layer(NEAREST_DEPTH, partial(self._device.draw, program, frame.target, uniforms, blend="add"))

    def _march(self, frame: Frame, view: View, own: dict[str, Any], disk: tuple[float, float] | None) -> Texture:
        """`disk` has the radii of one that hides the jet."""
        scene, radio, pattern = frame.scene, frame.scene.radio, self._pattern(frame.scene, frame.quality)
        uniforms = own | {
            "pattern": pattern,
            "jet": (radio.jet_width, radio.jet_speed, radio.jet_speed * scene.time % _PERIOD),
            "azimuth": traced_azimuth(scene) / 360 % 1,
            "gain": own["gain"] * radio.jet,
            "extent": radio.jet_length,
            "profile": self._device.zero,
            "disk_depth": (0.0, _OPAQUE * (scene.disk.model in PAINTED_DISKS)),
            "fineness": frame.quality.fineness,
            "pixel": frame.sample.width,
        }
        if disk and scene.disk.model not in PAINTED_DISKS:
            gas = self._gas.uniforms(scene, pattern)
            uniforms |= {
                "profile": gas["profile"],
                "profile_axis": gas["profile_axis"],
                "disk_depth": (gas["depth"], 0.0),
            }
        floor = _FLOOR * black_hole_of(scene).horizon
        medium = Medium(replace(view, disk=disk or (floor, floor)), "radio/march.frag", {"JET": True}, uniforms, 1)
        return self._marcher.march(medium, 0.7 * frame.quality.roughness)  # Its threads are fine and faint.


def _spacing(frame: Frame) -> int:
    return 2 if math.prod(frame.view.tile.picture) > _SMALL else 1
