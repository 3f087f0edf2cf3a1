"""The shape and the fixed capacities of an adaptive grid. They depend on the picture's size, never on the camera."""

import math
from dataclasses import dataclass
from functools import lru_cache

from bhtrace import glsl
from bhtrace.gpu.device import Size
from bhtrace.gpu.quality import QUALITIES, Quality

LARGEST_CELL = 32  # that is drawn, in pixels
_MAX_WIDENING = glsl.constant("trace/projection.glsl", "MAX_WIDENING")
_NORMAL = QUALITIES["normal"]

# Cells are split along curves, so their number grows as the picture's width plus its height. These are the blocks for
# each pixel of that sum at the normal quality. They are about twice what the most demanding cameras need.
_EIGHT_PIXEL_BLOCKS, _PER_PIXEL_BLOCKS, _RING_BLOCKS, _BODY_BLOCKS = 0.75, 1.25, 0.6, 0.5


@dataclass(frozen=True)
class GridLayout:
    cell_sizes: tuple[float, ...]  # of each level, in pixels
    first_corner: tuple[int, int]
    first_shape: Size  # the columns and rows of the blocks that cover the picture
    finest_cell: int  # that the picture uses, in pixels
    picture_blocks: int  # the capacity for the blocks of one layer that the picture can use
    blocks: int  # and for all the sky's, with those that only the stars use
    pixel_blocks: int
    ring_blocks: int
    body_blocks: int

    @property
    def first_blocks(self) -> int:
        return self.first_shape[0] * self.first_shape[1]

    @property
    def picture_levels(self) -> int:
        return sum(size >= self.finest_cell for size in self.cell_sizes)


@lru_cache(maxsize=16)
def grid_layout(
    size: Size, quality: Quality, picture: bool, star_reach: float | None, panorama: bool, tiled: bool
) -> GridLayout:
    """Lays out a grid for a `picture`, for stars that may lie `star_reach` pixels outside it, or for both.

    A tile gets more room, since it can hold more than its share of a picture's curves.
    """
    largest = max(quality.cells[0], LARGEST_CELL)
    block, reach = 2 * largest, star_reach or 0
    sideways = reach * (_MAX_WIDENING if panorama else 1)
    left, top = -block * math.ceil(sideways / block), -block * math.ceil(reach / block)
    columns, rows = math.ceil((size[0] + sideways - left) / block), math.ceil((size[1] + reach - top) / block)
    length = quality.capacity * (1 + tiled) * (size[0] + size[1] + 2 * block)

    # A parabola's error goes as the cube of its cell's size, so a tolerance an eighth as large halves the cells.
    picture_detail = (_NORMAL.tolerance / quality.tolerance) ** (2 / 3) if quality.tolerance else math.inf
    star_detail = (_NORMAL.stars.tolerance / quality.stars.tolerance) ** (1 / 3)
    finest_picture = quality.cells[-1] if picture else math.inf
    finest_stars = math.inf if star_reach is None else quality.stars.finest
    sizes, blocks, picture_blocks = [float(largest)], columns * rows, columns * rows
    while sizes[-1] > min(finest_picture, finest_stars):
        sizes.append(cell := sizes[-1] / 2)
        detail = max(
            picture_detail * (cell >= finest_picture) if quality.tolerance else 0, star_detail * (cell >= finest_stars)
        )
        every_block = columns * rows * (largest / cell) ** 2
        blocks += math.ceil(min(every_block, _EIGHT_PIXEL_BLOCKS * length * detail * 8 / cell))
        picture_blocks = blocks if cell >= finest_picture else picture_blocks

    def at_most(wanted: float, cell: float) -> int:
        return math.ceil(min(wanted, math.ceil(size[0] / finest) * math.ceil(size[1] / finest) * (finest / cell) ** 2))

    finest, ring_cell = quality.cells[-1], min(quality.cells[-1], quality.ring_cell)
    pixel_blocks = at_most(_PER_PIXEL_BLOCKS * length * max(picture_detail, 0.6) * 8 / finest, finest)
    ring_blocks = at_most(_RING_BLOCKS * length * 8 * finest / ring_cell**2, ring_cell)
    body_blocks = at_most(_BODY_BLOCKS * length * max(picture_detail, 0.6) * 8 / finest, finest)
    capacities = picture_blocks, blocks, pixel_blocks, ring_blocks, body_blocks
    return GridLayout(tuple(sizes), (left, top), (columns, rows), finest, *capacities)
