"""Draws light that is marched along rays, with few rays where it is smooth.

The coarsest level has a ray every 4 pixels. Each finer one is the last enlarged, and is marched afresh in the cells
where that would show. Levels reach past the picture's borders, and their cells are laid out from its center, so
that a tile which starts at a multiple of 4 pixels gets the same rays as the whole.
"""

from typing import Any

import moderngl
import numpy as np

from bhtrace import glsl
from bhtrace.gpu.device import Device, Target
from bhtrace.gpu.trace.view import View

_CELL = int(glsl.constant("shade/volume/rough.vert", "CELL"))  # texels
_MARGINS = {4: 12, 2: 4, 1: 0}  # the least, in pixels, by the spacing of a level's rays


def draw_marched(
    device: Device,
    target: Target,
    view: View,
    tolerance: float,
    shader: str,
    defines: dict[str, Any],
    edge_rays: int = 1,
    **uniforms: Any,
) -> None:
    """Blend in the light of `shader`, which includes shade/volume/march.glsl. Tolerance 0 marches every pixel."""
    defines = defines | {key: view.defines[key] for key in ("FLAT", "KERR")}
    uniforms |= view.uniforms
    anchor = np.floor_divide(view.uniforms["lens"]["center"], _CELL) * _CELL
    coarse, coarse_corner = None, anchor
    for spacing, margin in _MARGINS.items() if tolerance else [(1, 0)]:
        cell = spacing * _CELL
        corner = -margin - (-margin - anchor) % cell
        across, down = (-(-(side + 2 * margin + cell - _CELL) // cell) for side in view.size)
        level = device.target(f"marched {spacing}", (across * _CELL, down * _CELL), "f2", 2 if spacing > 1 else 1)
        uniforms |= {"grid": (*corner, spacing), "edge_rays": edge_rays if spacing == 1 else 1}
        if coarse is None:
            device.shaders.program("common/screen.vert", shader, **defines).fill(level.framebuffer, **uniforms)
        else:
            placing = (corner - coarse_corner) / (2 * spacing)
            source = {"coarse": coarse.texture, "landmarks_found": coarse.textures[1], "placing": placing}
            device.shaders.program("common/screen.vert", "shade/volume/double.frag").fill(level.framebuffer, **source)
            program = device.shaders.program("shade/volume/rough.vert", shader, **defines)
            program.set(cells=(across, down), tolerance=tolerance, **source, **uniforms)
            device.ctx.enable(moderngl.PROGRAM_POINT_SIZE)
            device.ctx.vertex_array(program.gl, []).render(moderngl.POINTS, vertices=across * down)
        coarse, coarse_corner = level, corner
    with device.blending(moderngl.ONE_MINUS_SRC_ALPHA):
        device.copy(target, level.texture)
