"""The shade pass: upscales the lattice's cells and turns directions into light."""

from typing import Any

import moderngl

from bhtrace.gpu.device import Device, Target
from bhtrace.gpu.lattice import Cells


def draw_cells(
    device: Device, target: Target, levels: list[Cells], layer: int, shader: str, defines: dict[str, Any], **uniforms: Any
) -> None:
    """Run a fragment shader over the cells of one layer of the transfer."""
    ctx = device.ctx
    # A point is dropped if its middle leaves the viewport, so that reaches past the cells at the far edges.
    viewport = target.texture.width + 32, target.texture.height + 32
    target.framebuffer.viewport = (0, 0, *viewport)
    target.framebuffer.use()
    ctx.enable(moderngl.PROGRAM_POINT_SIZE)
    for cells in levels:
        if len(rows := cells.layers[layer]):
            program = device.shaders.program("cell.vert", shader, TRACED=cells.traced, **defines)
            program.set(size=cells.size, viewport=viewport, transfer=cells.batch.transfer.textures[layer], **uniforms)
            ctx.vertex_array(program.gl, [(ctx.buffer(rows), "4f", "cell")]).render(moderngl.POINTS)
