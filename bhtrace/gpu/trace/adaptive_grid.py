"""The adaptive grid: a quadtree of cells, traced finely only where interpolation would show.

Each level traces blocks of 5x5 rays, which hold 2x2 cells of 3x3 rays. A shader classifies every new cell. Prefix sums
over the cells then list the blocks of the next level, after the earlier ones in the same array. What is still not
smooth at the last level gets a ray for every pixel. The host issues the same passes for every frame, and never learns
how many cells there were.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from bhtrace import glsl
from bhtrace.gpu.arrays import ItemRange, PrefixSums, Sums, array_size, draw_items
from bhtrace.gpu.device import Target, Texture, UniformBlock
from bhtrace.gpu.quality import Quality
from bhtrace.gpu.targets import TargetCache
from bhtrace.gpu.trace.grid_layout import LARGEST_CELL, GridLayout, grid_layout
from bhtrace.gpu.trace.tracer import Blocks, Tracer, transfer_layout
from bhtrace.gpu.trace.view import View, ViewBlock

_BLOCK_SIDE, _SPLIT, _STAR_LAYER = (
    int(glsl.constant("trace/cells.glsl", name)) for name in ("BLOCK_SIDE", "SPLIT", "STAR_LAYER")
)
_RING_SIDE = int(glsl.constant("trace/photon_ring.glsl", "RING_SIDE"))
_BODY_RING_SIDE = int(glsl.constant("trace/body/ring.glsl", "BODY_RING_SIDE"))
_SPLIT_LIST, _PIXEL_LIST, _RING_LIST, _STAR_LIST = range(4)  # the channels of a cell's counts
_INNER_RING_LIST = _STAR_LIST  # The body's grid has no stars, and uses their channel.
_LAYER_NAMES = "sky", "first", "second", "third"


@dataclass(frozen=True)
class GridRequest:
    view: View
    quality: Quality
    layers: tuple[int, ...]  # those of the transfer texture that will be drawn: 0 is the sky, and 1 to 3 the disk
    star_reach: float | None = None  # If stars are sought, this is how far outside the picture, in pixels.

    @property
    def skyless(self) -> bool:
        """Whether nothing will look at the sky's layer, so that rays can stop once they are past the disk."""
        return 0 not in self.layers and self.star_reach is None

    def serves(self, other: "GridRequest") -> bool:
        same = (self.view, self.quality, self.layers) == (other.view, other.quality, other.layers)
        return same and other.star_reach in (None, self.star_reach)


@dataclass(frozen=True)
class Squares:
    """Blocks of rays or cells that are ready to draw, and which of them are in use."""

    array: Texture
    blocks: Blocks
    items: ItemRange


@dataclass(frozen=True)
class Grid:
    """Covers all that there is to see in a view, each pixel once in each layer."""

    request: GridRequest
    layout: GridLayout
    view_block: UniformBlock
    sums: Sums  # over all the cells
    cells: Squares
    pixels: Squares | None  # blocks with a ray for every pixel, or for a body the cells that show it
    ring: Squares | None  # lines of rays across the shadow's edge: see trace/photon_ring.glsl and trace/body/ring.glsl
    star_cells: ItemRange  # the list of cells in which stars may be sought
    inner_ring: Squares | None = None  # a body's lines of rays inside the shadow's edge

    @property
    def view(self) -> View:
        return self.request.view

    @property
    def quality(self) -> Quality:
        return self.request.quality

    def splits(self, blocks: int) -> dict[str, Any]:
        """The uniforms of trace/splits.glsl, for a pass that can use that many of the blocks."""
        return self.sums.uniforms | {"grid_room": (blocks - self.layout.first_blocks, self.layout.pixel_blocks)}

    @cached_property
    def picture_splits(self) -> dict[str, Any]:
        return self.splits(self.layout.picture_blocks)


class AdaptiveGrid:
    """Builds grids in textures of its own, and keeps the latest."""

    def __init__(self, tracer: Tracer) -> None:
        self._tracer, self._device = tracer, tracer.device
        self._view_block, self._sums = ViewBlock(tracer.device), PrefixSums(tracer.device)
        self._cells = TargetCache(tracer.device)
        self._lists = [(TargetCache(tracer.device), TargetCache(tracer.device)) for _ in range(4)]
        self._zero = tracer.device.zero
        self.latest: Grid | None = None

    def get(self, request: GridRequest) -> Grid:
        """Traced, unless the latest grid will do."""
        if self.latest is None or not self.latest.request.serves(request):
            self.latest = None  # Its textures are about to be overwritten.
            self.latest = self._build(request)
        return self.latest

    def count_rays(self) -> int:
        """Counts the latest grid's rays, with those that the shadow test ends at once. This waits for the GPU."""
        if (grid := self.latest) is None:
            return 0
        splits, pixels, ring, _ = self._device.read(grid.sums.totals, (1, 1))[0, 0]
        rays = min(grid.layout.first_blocks + splits, grid.layout.blocks) * _BLOCK_SIDE**2
        for count, squares in (pixels, grid.pixels), (ring, grid.ring):
            rays += min(count, squares.items.capacity) * squares.blocks.side**2 if squares else 0
        return int(rays)

    def _build(self, request: GridRequest) -> Grid:
        view, quality, zero = request.view, request.quality, self._zero
        panorama, tiled = view.projection == "equirect", view.size != view.tile.picture
        layout = grid_layout(view.size, quality, bool(request.layers), request.star_reach, panorama, tiled)
        view_block = self._view_block.holding(view)
        block_list, blocks = self._room_for(_SPLIT_LIST, layout.blocks, _BLOCK_SIDE, view)
        cells = self._cells.get(array_size(4 * layout.blocks), "rgba32f", 2)
        classify = self._classifier(request, layout, view_block, blocks, cells)

        level = ItemRange(zero, zero, layout.blocks, end=layout.first_blocks)
        self._list_first_blocks(request, layout, block_list, level)
        sums, searching = None, {"NO_SKY": request.skyless, "OFFSETS_ONLY": bool(view.body)}
        for depth in range(len(layout.cell_sizes)):
            if sums:
                level = replace(level, start_totals=level.end_totals, start=level.end, end_totals=sums.totals.texture)
                self._list_blocks(block_list, level, cells, sums, _SPLIT_LIST, layout.first_blocks)
            self._tracer.trace(view, view_block, blocks, level, (0, 1 / (_BLOCK_SIDE - 1)), **searching)
            new_cells = replace(level, scale=4)
            classify(new_cells)
            sums = self._sums.scan(cells.textures[1], new_cells, depth)
        assert sums

        def traced(channel: int, capacity: int, side: int, largest: float, **how: Any) -> Squares:
            squares, listed = self._room_for(channel, capacity, side, view)
            items = ItemRange(zero, sums.totals.texture, capacity, channel)
            self._list_blocks(squares, items, cells, sums, channel, largest=largest)
            self._tracer.trace(view, view_block, listed, items, **how)
            return Squares(squares.texture, listed, items)

        finest, pixels, ring, inner_ring = quality.cells[-1], None, None, None
        if view.body:
            pixels = traced(_PIXEL_LIST, layout.body_blocks, 3, LARGEST_CELL, spacing=(0, 0.5))
            lines = partial(
                traced,
                capacity=layout.body_blocks // 3 + 1,
                side=_BODY_RING_SIDE,
                largest=LARGEST_CELL,
                PHOTON_RING=True,
            )
            if view.observer.spacetime.bends_light:
                ring = lines(_RING_LIST)
                inner_ring = lines(_INNER_RING_LIST, line_side=-1.0) if view.body.deep else None
        elif request.layers:
            pixels = traced(
                _PIXEL_LIST, layout.pixel_blocks, finest, finest, spacing=(0.5, 1 / finest), NO_SKY=request.skyless
            )
        if 2 in request.layers:
            ring = traced(_RING_LIST, layout.ring_blocks, _RING_SIDE, quality.ring_cell, PHOTON_RING=True, NO_SKY=True)
        every_cell = ItemRange(zero, level.end_totals, layout.picture_blocks, end=level.end, scale=4)
        drawn = Squares(cells.texture, blocks, every_cell)
        star_cells = ItemRange(zero, sums.totals.texture, 4 * layout.blocks, _STAR_LIST)
        return Grid(request, layout, view_block, sums, drawn, pixels, ring, star_cells, inner_ring)

    def _room_for(self, channel: int, capacity: int, side: int, view: View) -> tuple[Target, Blocks]:
        """The array for a list of blocks, and the transfer texture for their rays."""
        squares, transfer = self._lists[channel]
        array, (size, column_bits) = squares.get(array_size(capacity), "rgba32f"), transfer_layout(capacity, side)
        return array, Blocks(array.texture, transfer.get(size, "rgba32f", view.layers), side, column_bits)

    def _list_first_blocks(self, request: GridRequest, layout: GridLayout, array: Target, items: ItemRange) -> None:
        layers = (*request.layers, *[_STAR_LAYER] * (request.star_reach is not None))
        uniforms = {
            "first_blocks": (layout.first_blocks, layout.first_shape[0], *layout.first_corner),
            "first_block": (2 * int(layout.cell_sizes[0]), sum(_SPLIT << 2 * layer for layer in layers)),
        }
        program = self._device.program("common/items.vert", "trace/list_blocks.frag", FIRST=True)
        draw_items(self._device, program, array, items, uniforms)

    def _list_blocks(
        self,
        array: Target,
        items: ItemRange,
        cells: Target,
        sums: Sums,
        channel: int,
        after: int = 0,
        largest: float = 4 * LARGEST_CELL,
    ) -> None:
        """Fill the `items` of `array` with the blocks of one list, which starts `after` that many others."""
        uniforms = {"cells": cells.texture, "list": _CHANNELS[channel], "largest_block": largest, **sums.uniforms}
        uniforms["first_blocks"] = after, 1, 0, 0
        program = self._device.program("common/items.vert", "trace/list_blocks.frag")
        draw_items(self._device, program, array, items, uniforms)

    def _classifier(
        self, request: GridRequest, layout: GridLayout, view_block: UniformBlock, blocks: Blocks, cells: Target
    ) -> Callable[[ItemRange], None]:
        view, quality = request.view, request.quality
        defines = view.defines | {"KERR": False, "NO_SKY": request.skyless, "STARS": request.star_reach is not None}
        program = self._device.program("common/items.vert", "trace/classify.frag", **defines)
        uniforms = {
            "View": view_block,
            "blocks": blocks.squares,
            "column_bits": blocks.column_bits,
            **dict(zip(_LAYER_NAMES, blocks.transfer.textures, strict=False)),
            "picture_size": view.size,
            "picture_blocks": layout.picture_blocks,
            "ring_cell": quality.ring_cell,
            "finest_cell": quality.cells[-1],
            "tolerance": quality.tolerance,
            "star_tolerance": quality.stars.tolerance,
            "finest_star_cell": quality.stars.finest,
            "star_reach": request.star_reach or 0,
            "line_side": -1.0 if view.body and view.body.deep else 1.0,
        }
        return lambda items: draw_items(self._device, program, cells, items, uniforms)


_CHANNELS = [tuple(float(index == channel) for index in range(4)) for channel in range(4)]
