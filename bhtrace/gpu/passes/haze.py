"""The haze's pass: see shaders/shade/volume/haze.frag."""

from dataclasses import replace
from typing import Any

from bhtrace.gpu.device import Device, Target
from bhtrace.gpu.passes.marching import draw_marched
from bhtrace.gpu.passes.spectrum import shift_defines
from bhtrace.gpu.trace.adaptive_grid import Lattice
from bhtrace.physics import kerr
from bhtrace.scene import Scene

_DEPTH, _GLOW = 1.5, 0.5  # at disk.haze = 1: the factor on its density, and the light of an opaque haze
_FLOOR = 1.02  # in horizon radii: a disk that starts here has rays followed through all the dust


def draw_haze(device: Device, target: Target, scene: Scene, lattice: Lattice, shifts: dict[str, Any]) -> None:
    """`shifts` has the uniforms of shade/blackbody.glsl, and log_gravity."""
    floor = _FLOOR * kerr.horizons(scene.hole.spin)[0]
    draw_marched(
        device,
        target,
        replace(lattice.view, disk=(floor, floor)),
        lattice.quality.roughness,
        "shade/volume/haze.frag",
        shift_defines(scene),
        pixel=1.0,
        haze=_DEPTH * scene.disk.haze,
        gain=_GLOW * 2**scene.film.exposure,
        **shifts,
    )
