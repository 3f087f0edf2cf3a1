"""Runs a fragment shader at full resolution over the lattice's cells: see shaders/shade/cell.vert."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import moderngl
import numpy as np

from bhtrace.gpu.device import Device, Target
from bhtrace.gpu.shaders import Program
from bhtrace.gpu.trace.adaptive_grid import LARGEST_CELL, Lattice


def draw_cells(
    device: Device,
    target: Target,
    lattice: Lattice,
    layer: int,
    shader: str,
    defines: dict[str, Any],
    turn: np.ndarray,
    **uniforms: Any,
) -> None:
    """Draw one layer of the transfer, whose first three components are multiplied by `turn`."""
    halves = [{"mirror": (1, 0), "turn": turn}]
    if lattice.mirrored:
        halves.append({"mirror": (-1, 2 * lattice.view.middle_row), "turn": turn * (1, 1, -1)})
    for cells in lattice.levels:
        if len(rows := cells.layers[layer]):
            program = device.shaders.program("shade/cell.vert", shader, TRACED=cells.traced, **defines)
            program.set(transfer=cells.batch.transfer.textures[layer], **uniforms)
            draw_squares(target, program, rows, cells.size, halves)


def draw_squares(target: Target, program: Program, rows: np.ndarray, size: int, copies: list[dict[str, Any]]) -> None:
    """Draw the cells in `rows` once with each set of uniforms in `copies`."""
    ctx = program.gl.ctx
    points = ctx.vertex_array(program.gl, [(ctx.buffer(rows), "4f", "cell")])
    with overscan(target) as viewport:
        for uniforms in copies:
            program.set(size=size, viewport=viewport, **uniforms)
            points.render(moderngl.POINTS)


@contextmanager
def overscan(target: Target) -> Iterator[tuple[int, int, int, int]]:
    """Draw points to the target. One is dropped if its middle leaves the viewport, so that reaches past every side."""
    width, height = target.texture.size
    viewport = -LARGEST_CELL, -LARGEST_CELL, width + 2 * LARGEST_CELL, height + 2 * LARGEST_CELL
    target.framebuffer.viewport = viewport
    target.framebuffer.use()
    target.texture.ctx.enable(moderngl.PROGRAM_POINT_SIZE)
    yield viewport
    target.framebuffer.viewport = (0, 0, width, height)
