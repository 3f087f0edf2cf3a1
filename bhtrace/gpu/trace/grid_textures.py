"""Where each layer of an adaptive grid keeps its lists, its cells and its rays.

The layers share four textures, so that each step of building them is one render pass for them all.
"""

from dataclasses import dataclass, replace
from itertools import accumulate

from bhtrace import glsl
from bhtrace.gpu.arrays import ItemRange, array_size, whole_strips
from bhtrace.gpu.device import Device, Target
from bhtrace.gpu.lists import LIST_HEADER, List
from bhtrace.gpu.targets import TargetCache
from bhtrace.gpu.trace.grid_layout import GridLayout
from bhtrace.gpu.trace.tracer import Band, Squares, transfer_layout
from bhtrace.gpu.trace.view import View

BLOCK_SIDE = int(glsl.constant("trace/cells.glsl", "BLOCK_SIDE"))
_RING_SIDE = int(glsl.constant("trace/photon_ring.glsl", "RING_SIDE"))
_BODY_RING_SIDE = int(glsl.constant("trace/body/ring.glsl", "BODY_RING_SIDE"))
SPLITS, PIXELS, RING, INNER_RING = range(4)  # a layer's lists, as the channels of trace/cell_counts.glsl
_SMALL = 1 << 17  # texels, which is enough for all the layers of the viewer's test pictures


@dataclass(frozen=True)
class GridLayer:
    """The sky, one image of the disk, or the body."""

    number: int  # 0, or that of the disk's image
    lists: dict[int, List]
    blocks: dict[int, Squares]  # those in each list. The blocks that cover the picture come before those of SPLITS.
    cells: Squares  # all of them
    cell_array: Target
    picture_blocks: int  # Any further blocks are for the stars alone.

    @property
    def picture_cells(self) -> Squares:
        return replace(self.cells, items=replace(self.cells.items, capacity=self.picture_blocks))


class GridTextures:
    def __init__(self, device: Device) -> None:
        self._lists, self._cells, self._coarse, self._fine = (TargetCache(device, _SMALL) for _ in range(4))

    def layers(self, layout: GridLayout, view: View) -> list[GridLayer]:
        """Every layer that such a view can have, whether or not it is traced."""
        numbers = range(4 if view.disk else 1)
        rooms = [layout.picture_blocks if number else layout.blocks for number in numbers]
        # For each layer and list, its capacity, the side of its blocks, and the texels for each ray.
        if view.body:
            lines = layout.body_blocks // 3 + 1, _BODY_RING_SIDE, 2
            fine = {(0, PIXELS): (layout.body_blocks, 3, 2), (0, RING): lines, (0, INNER_RING): lines}
        else:
            fine = {(number, PIXELS): (layout.pixel_blocks, layout.finest_cell, 1) for number in numbers}
            fine |= {(2, RING): (layout.ring_blocks, _RING_SIDE, 2)} if view.disk else {}
        coarse = {(number, SPLITS): (room, BLOCK_SIDE, 1) for number, room in zip(numbers, rooms, strict=True)}
        places: dict[tuple[int, int], tuple[int, Target, Band]] = {}
        for cache, arrays in (self._coarse, coarse), (self._fine, fine):
            size, bands = transfer_layout(*arrays.values())
            transfer = cache.get(size, "rgba32f")
            places |= {key: (arrays[key][0], transfer, band) for key, band in zip(arrays, bands, strict=True)}

        *starts, length = accumulate((whole_strips(LIST_HEADER + room) for room, _, _ in places.values()), initial=0)
        array = self._lists.get(array_size(length), "rgba32f")
        lists: list[dict[int, List]] = [{} for _ in numbers]
        blocks: list[dict[int, Squares]] = [{} for _ in numbers]
        for ((number, kind), (room, transfer, band)), first in zip(places.items(), starts, strict=True):
            before = layout.first_blocks if kind == SPLITS else 0
            lists[number][kind] = List(array, first, room - before, kind)
            items = ItemRange(array.texture, room, first, end=before)
            blocks[number][kind] = Squares(array.texture, first + LIST_HEADER, items, transfer, band)

        *starts, length = accumulate((whole_strips(4 * room) for room in rooms), initial=0)
        array, layers = self._cells.get(array_size(length), "rgba32f"), []
        for number, first in zip(numbers, starts, strict=True):
            own = blocks[number][SPLITS]
            cells = Squares(array.texture, first, replace(own.items, scale=4), own.transfer, own.band)
            layers.append(GridLayer(number, lists[number], blocks[number], cells, array, layout.picture_blocks))
        return layers
