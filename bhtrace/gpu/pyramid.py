"""Draws light that is marched along rays, with few rays where it is smooth.

The coarsest level has a ray every 4 pixels. Each finer one is the last enlarged, and is marched afresh in the cells
where that would show. Levels are anchored to multiples of 4 pixels and reach past the picture's borders.
"""

from typing import Any

import moderngl

from bhtrace.gpu.device import Device, Target
from bhtrace.gpu.view import View

_CELL = 4  # texels, as in shaders/volume/rough.vert
_MARGINS = {4: 16, 2: 8, 1: 0}  # in pixels, by the spacing of a level's rays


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
    """Blend the light of `shader`, which includes volume/march.glsl, over the target. Tolerance 0 marches every pixel."""
    defines = defines | {key: view.defines[key] for key in ("FLAT", "KERR")}
    uniforms |= view.uniforms
    coarse = None
    for spacing, margin in _MARGINS.items() if tolerance else [(1, 0)]:
        across, down = (-(-(side + 2 * margin) // (spacing * _CELL)) for side in view.size)
        size = across * _CELL, down * _CELL
        level = device.target(f"marched {spacing}", size, "f2", 2 if spacing > 1 else 1)
        uniforms |= {"grid": (spacing, -margin), "edge_rays": edge_rays if spacing == 1 else 1}
        if coarse is None:
            program = device.shaders.program("screen.vert", shader, **defines)
            program.fill(level.framebuffer, **uniforms)
        else:
            placing = 0.5, (_MARGINS[2 * spacing] - margin) / (2 * spacing)
            source = {"coarse": coarse.texture, "landmarks_found": coarse.textures[1], "placing": placing}
            device.shaders.program("screen.vert", "volume/double.frag").fill(level.framebuffer, **source)
            program = device.shaders.program("volume/rough.vert", shader, **defines)
            program.set(cells=(across, down), tolerance=tolerance, **source, **uniforms)
            device.ctx.enable(moderngl.PROGRAM_POINT_SIZE)
            device.ctx.vertex_array(program.gl, []).render(moderngl.POINTS, vertices=across * down)
        coarse = level
    with device.blending(moderngl.ONE_MINUS_SRC_ALPHA):
        device.shaders.program("screen.vert", "volume/cover.frag").fill(target.framebuffer, light=level.texture)
