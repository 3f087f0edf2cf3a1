"""The jet's pass: see shaders/radio/jet.glsl. It is radio light beside a radio disk, and visible light otherwise."""

import math
from dataclasses import replace
from functools import partial

from bhtrace import glsl
from bhtrace.gpu.device import Device, Texture
from bhtrace.gpu.jobs import finish
from bhtrace.gpu.passes.contract import NEAREST_DEPTH, Frame, Layer
from bhtrace.gpu.passes.gas import Gas
from bhtrace.gpu.passes.marching import Marcher, Medium
from bhtrace.gpu.passes.radio.sources import INTENSITY_ONLY
from bhtrace.gpu.post.beam import Raster
from bhtrace.gpu.targets import copy
from bhtrace.gpu.trace.view import View
from bhtrace.physics.camera.view import traced_azimuth
from bhtrace.physics.disk import disk_radii
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.scene.schema import PAINTED_DISKS

_PERIOD = glsl.constant("radio/jet.glsl", "PERIOD")
_TINTS = (0.5, 0.22, 0.9), (0.3, 0.62, 1.3)  # Synchrotron light is bluer than any blackbody.
_GRAY = (1.0, 1.0, 1.0), (1.0, 1.0, 1.0)
_VISIBLE_GAIN, _RADIO_GAIN = 2.0, 0.05
_SMALL = 300_000  # pixels. A larger picture's jet is marched at half its resolution, unless the quality is exact.


class Jet:
    def __init__(self, device: Device, gas: Gas) -> None:
        self._device, self._gas, self._marcher = device, gas, Marcher(device)

    def layers(self, frame: Frame) -> list[Layer]:
        """It is added over everything else, since its shader has already dimmed what lies behind the disk."""
        scene, tile, quality = frame.scene, frame.view.tile, frame.quality
        if not scene.radio.jet or scene.is_radio:
            return []
        texel = (1 + (math.prod(tile.picture) > _SMALL and quality.roughness > 0)) << quality.basic
        low, high = (
            [at - texel for at in tile.origin],
            [at + side + texel for at, side in zip(tile.origin, tile.size, strict=True)],
        )
        raster = Raster.covering(low, high, texel, 4)
        cover = 1.0 if scene.disk.model in PAINTED_DISKS else scene.disk.opacity * (scene.disk.model != "none")
        light = self._march(frame, frame.view.window(*raster), _TINTS, _VISIBLE_GAIN * 2**scene.film.exposure, cover)
        placing = Raster(raster.corner, texel, light.size).placing(tile.origin)
        program = self._device.program("common/screen.vert", "radio/stokes.frag")
        uniforms = {"stokes_map": light, "map_placing": placing, "gain": 1.0}
        return [Layer(NEAREST_DEPTH, partial(self._device.draw, program, frame.target, uniforms, blend="add"))]

    def radio_layers(self, frame: Frame) -> list[Layer]:
        """As those of radio/sources.py."""
        if not frame.scene.radio.jet:
            return []
        light = self._march(frame, replace(frame.view, radio=False), _GRAY, _RADIO_GAIN, 0.0)
        return [
            Layer(NEAREST_DEPTH, partial(copy, self._device, frame.target, light, share=INTENSITY_ONLY, blend="add"))
        ]

    def _march(
        self, frame: Frame, view: View, tints: tuple[tuple[float, ...], ...], gain: float, cover: float
    ) -> Texture:
        scene, radio = frame.scene, frame.scene.radio
        floor = 1.3 * black_hole_of(scene).horizon
        uniforms = {
            "pattern": finish(self._gas.pattern(scene.disk.seed)),
            "jet": (radio.jet_width, radio.jet_speed, radio.jet_speed * scene.time % _PERIOD),
            "azimuth": traced_azimuth(scene) / 360 % 1,
            "red_tint": tints[0],
            "blue_tint": tints[1],
            "gain": gain * radio.jet,
            "extent": radio.jet_length,
            "cover": cover,
            "fineness": frame.quality.fineness,
            "pixel": frame.sample.width,
        }
        view = replace(view, disk=disk_radii(scene) if cover else (floor, floor))
        return self._marcher.march(frame, Medium(view, "radio/march.frag", {"JET": True}, uniforms, 1))
