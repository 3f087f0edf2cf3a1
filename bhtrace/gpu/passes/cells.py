"""Runs a fragment shader at full resolution over the adaptive grid's cells: see shaders/shade/cell.vert."""

from dataclasses import dataclass
from typing import Any

from bhtrace.gpu.device import Blend, Device, Rectangle, Target, Uniforms
from bhtrace.gpu.programs import Program
from bhtrace.gpu.trace.grid_layout import LARGEST_CELL
from bhtrace.gpu.trace.grid_textures import PIXELS, SPLITS, GridLayer
from bhtrace.gpu.trace.tracer import Squares

NO_TURN = (1, 0, 0, 0, 1, 0, 0, 0, 1)  # the 3x3 identity matrix


@dataclass(frozen=True)
class CellShader:
    """A fragment shader with its settings. The uniform `turn` multiplies the first three components of each ray."""

    file: str
    defines: dict[str, Any]
    uniforms: Uniforms
    blend: Blend | None = None
    traced_blend: Blend | None = None  # if it is another in the blocks that have a ray for every pixel


def draw_layer(device: Device, target: Target, layer: GridLayer, shader: CellShader) -> None:
    uniforms = {"layer": layer.number, **shader.uniforms}
    headers = {"list_headers": (layer.lists[SPLITS].first, layer.lists[PIXELS].first)}
    program = device.program("shade/cell.vert", shader.file, **shader.defines)
    draw_squares(device, target, layer.picture_cells, program, uniforms | headers, shader.blend)
    program = device.program("shade/cell.vert", shader.file, TRACED=True, **shader.defines)
    draw_squares(device, target, layer.blocks[PIXELS], program, uniforms, shader.traced_blend or shader.blend)


def draw_squares(
    device: Device, target: Target, squares: Squares, program: Program, uniforms: Uniforms, blend: Blend | None
) -> None:
    items, viewport = squares.items, overscan(target)
    own = {**squares.uniforms, **items.uniforms, "viewport": viewport, **uniforms}
    device.draw(program, target, own, items.capacity * items.scale, points=True, blend=blend, viewport=viewport)


def overscan(target: Target) -> Rectangle:
    """A viewport that reaches past every side of the target, since a point is dropped if its middle is outside."""
    return -LARGEST_CELL, -LARGEST_CELL, target.size[0] + 2 * LARGEST_CELL, target.size[1] + 2 * LARGEST_CELL
