"""The trace pass: square blocks of rays in, a transfer texture out, on either back end."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from bhtrace.gpu.arrays import ITEMS_VERTICES, ItemRange
from bhtrace.gpu.device import Device, Size, Target, Texture, Uniforms
from bhtrace.gpu.programs import Program


class Band(NamedTuple):
    """The rows of a transfer texture that hold one array of blocks. This is `block_layout` in trace/cells.glsl."""

    side: int  # the rays along a block's side
    column_bits: int  # log2 of the blocks in a row
    first_row: int
    rows: int

    @property
    def next(self) -> "Band":
        """The like band below it, for a second texel of each ray."""
        return self._replace(first_row=self.first_row + self.rows)


@lru_cache(maxsize=32)
def transfer_layout(*arrays: tuple[int, int, int]) -> tuple[Size, list[Band]]:
    """Lays out a nearly square texture for arrays of blocks, each given by its capacity, side and texels for a ray."""
    widest = max(side for _, side, _ in arrays)
    area = sum(capacity * side * side * texels for capacity, side, texels in arrays)
    width = widest << max(round(math.log2(math.sqrt(area) / widest)), 3)
    bands, height = [], 0
    for capacity, side, texels in arrays:
        column_bits = (width // side).bit_length() - 1
        bands.append(band := Band(side, column_bits, height, side * -(-capacity >> column_bits)))
        height += -(-texels * band.rows // 4) * 4  # Rays that are shaded together should lie in one block.
    return (width, height), bands


@dataclass(frozen=True)
class Squares:
    """Blocks of rays or cells, which of them are in use, and where their rays are."""

    array: Texture  # where in the picture each is: see trace/cells.glsl
    first: int  # their place in that array
    items: ItemRange
    transfer: Target
    band: Band

    @cached_property
    def uniforms(self) -> dict[str, Any]:
        """Those of trace/cells.glsl."""
        place = {"squares": self.array, "first_square": self.first}
        return place | {"transfer": self.transfer.texture, "block_layout": self.band}


def draw_each_ray(
    device: Device, program: Program, target: Target, band: Band, items: ItemRange, uniforms: Uniforms
) -> None:
    """Run a fragment shader for the rays of some blocks, in a `band` of the target."""
    layout = {"item_layout": (band.side, band.side, 1 << band.column_bits, band.first_row), "item_rounding": (1, 1)}
    device.draw(program, target, {**uniforms, **items.uniforms, **layout, "target_size": target.size}, ITEMS_VERTICES)


class TraceJob(NamedTuple):
    """Blocks to trace into one band. The switches and the uniforms are those of trace/trace.glsl."""

    band: Band
    items: ItemRange
    defines: dict[str, Any]
    uniforms: dict[str, Any]


class Tracer:
    def __init__(self, device: Device, compute: bool) -> None:
        self.device = device
        self.compute = compute
        self.passes = 0  # run so far

    def trace(self, transfer: Target, jobs: Sequence[TraceJob]) -> None:
        """All the jobs are one pass."""
        device, runs = self.device, []
        for band, items, defines, uniforms in jobs:
            uniforms = uniforms | {"block_layout": band}
            if self.compute:
                runs.append((device.program("trace/trace.comp", **defines), uniforms | items.uniforms))
            else:
                program = device.program("common/items.vert", "trace/trace.frag", **defines)
                draw_each_ray(device, program, transfer, band, items, uniforms)
        if runs:
            device.dispatch(runs, transfer, device.program("trace/size_dispatch.comp"))
        self.passes += 1
