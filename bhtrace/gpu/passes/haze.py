"""The haze's pass: see shaders/shade/volume/haze.frag."""

from dataclasses import replace
from functools import partial

from bhtrace.gpu.device import Device
from bhtrace.gpu.passes.contract import HAZE_DEPTH, Frame, Layer
from bhtrace.gpu.passes.marching import Marcher, Medium
from bhtrace.gpu.passes.spectrum import shift_defines
from bhtrace.gpu.targets import copy
from bhtrace.physics.spacetimes import black_hole_of

_DEPTH, _GLOW = 1.5, 0.5  # at disk.haze = 1: the factor on its density, and the light of an opaque haze
_FLOOR = 1.02  # in horizon radii: a disk that starts here has rays followed through all the dust


class Haze:
    def __init__(self, device: Device) -> None:
        self._device, self._marcher = device, Marcher(device)

    def layers(self, frame: Frame) -> list[Layer]:
        if not (scene := frame.scene).disk.haze:
            return []
        floor = _FLOOR * black_hole_of(scene).horizon
        uniforms = {"haze": _DEPTH * scene.disk.haze, "gain": _GLOW * 2**scene.film.exposure}
        view = replace(frame.view, disk=(floor, floor))
        medium = Medium(view, "shade/volume/haze.frag", shift_defines(scene), frame.colors | uniforms)
        light = self._marcher.march(medium, frame.quality.roughness)
        return [Layer(HAZE_DEPTH, partial(copy, self._device, frame.target, light, blend="over"))]
