"""The haze's pass: see shaders/shade/volume/haze.frag."""

from dataclasses import replace
from typing import Any

from bhtrace.gpu.device import Target
from bhtrace.gpu.passes.marching import Marcher
from bhtrace.gpu.passes.spectrum import shift_defines
from bhtrace.gpu.quality import Quality
from bhtrace.gpu.trace.view import View
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.scene import Scene

_DEPTH, _GLOW = 1.5, 0.5  # at disk.haze = 1: the factor on its density, and the light of an opaque haze
_FLOOR = 1.02  # in horizon radii: a disk that starts here has rays followed through all the dust


def draw_haze(
    marcher: Marcher, target: Target, scene: Scene, view: View, quality: Quality, spectrum: dict[str, Any]
) -> None:
    """`spectrum` has the uniforms of blackbody.glsl."""
    floor = _FLOOR * black_hole_of(scene).horizon
    uniforms = spectrum | {"pixel": 1.0, "haze": _DEPTH * scene.disk.haze, "gain": _GLOW * 2**scene.film.exposure}
    view = replace(view, disk=(floor, floor))
    marcher.draw(target, view, quality.roughness, "shade/volume/haze.frag", shift_defines(scene), uniforms)
