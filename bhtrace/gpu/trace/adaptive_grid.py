"""The adaptive transfer: a quadtree of cells, traced finely only where interpolation would show.

Each level traces blocks of 5x5 rays, which hold 2x2 cells of 3x3. The GPU judges every cell, and the host reads
those few bytes back to list the next level's blocks. What is still rough at the last level gets a ray a pixel.
"""

from dataclasses import dataclass

import numpy as np

from bhtrace import glsl
from bhtrace.gpu.device import Device
from bhtrace.gpu.quality import Quality
from bhtrace.gpu.shaders import Program
from bhtrace.gpu.trace.tracer import Batch, Tracer
from bhtrace.gpu.trace.view import View

LARGEST_CELL = 32
_RIM_CELL = 8
_SMOOTH, _ROUGH, _RIM = (glsl.constant("trace/classify.frag", name) for name in ("SMOOTH", "ROUGH", "RIM"))
_QUARTERS = np.array([[0, 0], [1, 0], [0, 1], [1, 1]])


@dataclass(frozen=True)
class Cells:
    """Squares of one size that are ready to draw."""

    batch: Batch
    size: int
    traced: bool  # a ray for every pixel, rather than 3x3 to interpolate
    layers: list[np.ndarray]  # for each layer of the transfer, rows of (left, top, first texel's x and y)


@dataclass(frozen=True)
class Lattice:
    """Cells that cover all that there is to see in a view, each pixel once in each layer."""

    view: View
    quality: Quality
    mirrored: bool  # the cells cover the lower half, and are drawn again for the upper
    levels: list[Cells]
    rim: Cells | None  # over the whole picture, with a line of rays each: see trace/photon_ring.glsl


def build(tracer: Tracer, view: View, quality: Quality) -> Lattice:
    mirrored = quality.tolerance > 0 and view.mirrored
    size = 2 * quality.cells[0]
    top = view.middle_row if mirrored else -(-view.middle_row % size)
    corners = np.mgrid[top : view.size[1] : size, 0 : view.size[0] : size].reshape(2, -1)[::-1].T
    wanted = np.ones((len(corners), view.layers), bool)
    levels = []
    for size in quality.cells:
        batch = tracer.cells("cells", view, corners, size)
        verdicts = _classify(tracer.device, view, batch, size, quality)
        corners, texels = quartered(corners, size), quartered(batch.texels(), 2)
        left, top = corners.T
        wanted = wanted.repeat(4, axis=0) & ((left < view.size[0]) & (top > -size) & (top < view.size[1]))[:, None]
        levels.append(Cells(batch, size, False, _rows(corners, texels, wanted & (verdicts == _SMOOTH))))
        on_edge = corners[wanted[:, 0] & (verdicts[:, 0] == _RIM)]
        wanted &= verdicts >= _ROUGH
        rough = wanted.any(axis=1)
        corners, wanted = corners[rough], wanted[rough]
        if not len(corners):
            break
    else:
        batch = tracer.pixels(view, corners, size)
        levels.append(Cells(batch, size, True, _rows(corners, batch.texels(), wanted)))
    return Lattice(view, quality, mirrored, levels, _rim(tracer, view, on_edge, size, mirrored))


def _rim(tracer: Tracer, view: View, corners: np.ndarray, size: int, mirrored: bool) -> Cells | None:
    if not len(corners):
        return None
    if mirrored:
        corners = np.concatenate([corners, corners * (1, -1) + (0, 2 * view.middle_row - size)])
    while size > _RIM_CELL:
        size //= 2
        corners = quartered(corners, size)
    batch = tracer.rim(view, corners + size / 2)
    return Cells(batch, size, True, _rows(corners, batch.texels(), np.ones((len(corners), 1), bool)))


def quartered(corners: np.ndarray, step: float) -> np.ndarray:
    return (corners[:, None] + step * _QUARTERS).reshape(-1, 2)


def _rows(corners: np.ndarray, texels: np.ndarray, chosen: np.ndarray) -> list[np.ndarray]:
    rows = np.concatenate([corners, texels], axis=1, dtype="f4")
    return [rows[layer] for layer in chosen.T]


def _classify(device: Device, view: View, batch: Batch, size: int, quality: Quality) -> np.ndarray:
    """The verdict on each layer of each cell, (4 * blocks, layers)."""
    program = device.shaders.program("common/screen.vert", "trace/classify.frag", **view.defines | {"KERR": False})
    layers = dict(zip(("sky", "first", "second", "third"), batch.transfer.textures, strict=False))
    program.set(tolerance=quality.tolerance, finest=size == quality.cells[-1], **layers, **view.uniforms)
    return judged(device, program, batch, size)[:, : view.layers]


def judged(device: Device, program: Program, batch: Batch, size: float) -> np.ndarray:
    """The four bytes that a shader built on trace/block.glsl gives each cell, in the order of `quartered`."""
    shape = 2 * batch.columns, 2 * batch.rows
    target = device.target(f"verdicts {size} {batch.columns}", shape, "f1", roomy=True)
    with device.timed("classify"):
        program.fill(target.framebuffer, blocks=batch.blocks, spacing=size / 2)
        verdicts = target.read(shape, 4, "f1").reshape(batch.rows, 2, batch.columns, 2, 4)
    return verdicts.swapaxes(1, 2).reshape(-1, 4)[: 4 * batch.count]
