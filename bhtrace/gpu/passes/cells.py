"""Runs a fragment shader at full resolution over the adaptive grid's cells: see shaders/shade/cell.vert."""

from typing import Any

from bhtrace.gpu.device import Blend, Device, Program, Rectangle, Target, Uniforms
from bhtrace.gpu.trace.adaptive_grid import Grid, Squares
from bhtrace.gpu.trace.grid_layout import LARGEST_CELL

NO_TURN = (1, 0, 0, 0, 1, 0, 0, 0, 1)  # the 3x3 identity matrix


def draw_layer(
    device: Device,
    target: Target,
    grid: Grid,
    layer: int,
    shader: str,
    defines: dict[str, Any],
    uniforms: Uniforms,
    blend: Blend | None = None,
    traced_blend: Blend | None = None,
) -> None:
    """Draw one layer of the transfer texture. The uniform `turn` multiplies its first three components.

    A `traced_blend` is used in the blocks that have a ray for every pixel.
    """
    assert grid.pixels
    for squares in grid.cells, grid.pixels:
        traced = squares is grid.pixels
        own = {"layer": layer, "transfer": squares.blocks.transfer.textures[layer], **uniforms}
        own |= {"side": squares.blocks.side} if traced else grid.picture_splits
        program = device.program("shade/cell.vert", shader, TRACED=traced, **defines)
        draw_squares(device, target, squares, program, own, (traced and traced_blend) or blend)


def draw_squares(
    device: Device, target: Target, squares: Squares, program: Program, uniforms: Uniforms, blend: Blend | None
) -> None:
    items, viewport = squares.items, overscan(target)
    own = {"squares": squares.array, "column_bits": squares.blocks.column_bits, "viewport": viewport}
    count = items.capacity * items.scale
    device.draw(
        program, target, {**uniforms, **own, **items.uniforms}, count, points=True, blend=blend, viewport=viewport
    )


def overscan(target: Target) -> Rectangle:
    """A viewport that reaches past every side of the target, since a point is dropped if its middle is outside."""
    return -LARGEST_CELL, -LARGEST_CELL, target.size[0] + 2 * LARGEST_CELL, target.size[1] + 2 * LARGEST_CELL
