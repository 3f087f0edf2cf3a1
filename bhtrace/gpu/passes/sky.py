"""The sky's pass: the cube map, averaged over each pixel's footprint, with any starlight added."""

from typing import Any

import numpy as np

from bhtrace.gpu.device import Device, Target
from bhtrace.gpu.passes.cells import NO_TURN, draw_layer
from bhtrace.gpu.passes.sky_maps import SkyMap
from bhtrace.gpu.passes.spectrum import shift_defines
from bhtrace.gpu.post.tonemap import Tonemap
from bhtrace.gpu.trace.adaptive_grid import Grid
from bhtrace.physics.view import azimuth_turn, sky_turn
from bhtrace.scene import Scene

_FINEST_DETAIL = 1.6  # over a face's size: the angle that a texel spans, on average


def draw_sky(
    device: Device,
    target: Target,
    scene: Scene,
    grid: Grid,
    sky: SkyMap,
    pixel: float,
    spectrum: dict[str, Any],
    starlight: dict[str, Any] | None,
    tonemap: Tonemap | None,
) -> None:
    """Draw linear light, or with a `tonemap` display values."""
    view, turn, face = grid.view, sky.turn(scene), sky.cube.size[0]
    defines = {"FLAT": view.defines["FLAT"], "HORIZON": view.horizon, "STARS": bool(starlight), **shift_defines(scene)}
    defines |= {"SHIFTED": scene.light.shift != "none", **(tonemap.defines if tonemap else {})}
    uniforms = {
        "View": grid.view_block,
        "turn": turn @ azimuth_turn(scene),
        "sky": sky.cube,
        "face": face,
        "filtering": (_FINEST_DETAIL / face, grid.quality.taps),
        "gain": scene.sky.brightness * 2**scene.film.exposure,
        "pixel": pixel,
        **spectrum,
        **(starlight or {}),
        **(tonemap.uniforms if tonemap else {}),
    }
    if view.horizon or sky.photo:
        back = np.linalg.inv(turn)
        uniforms |= {"sky_turn": back.T, "to_stars": sky_turn(scene) @ back}
    else:
        uniforms["to_stars"] = NO_TURN
    draw_layer(device, target, grid, 0, "shade/sky.frag", defines, uniforms)
