"""Lists whose length only the GPU knows.

OpenGL 4.1 and WebGL2 have no append buffers. To make a list, a shader writes for each item of one array how many
entries that item gives to the list. Sums of those counts then let each entry find the item that it came from, and the
order is the same on every driver. A `Tally` takes one render pass, and suits a list of a few thousand entries.
`PrefixSums` take two, and make the search short enough for any number.
"""

import math
from dataclasses import dataclass
from typing import Any

from bhtrace import glsl
from bhtrace.gpu.arrays import ITEMS_VERTICES, ItemRange, array_layout, array_size, draw_items
from bhtrace.gpu.device import Device, Target, Texture, Uniforms
from bhtrace.gpu.programs import Program
from bhtrace.gpu.targets import TargetCache

LIST_HEADER = int(glsl.constant("common/array.glsl", "LIST_HEADER"))
_SHORTEST_GROUP, _MAX_GROUPS = 16, 4096  # The cost of the coarse sums goes as the square of the groups in use.
_CHANNELS = [tuple(float(index == channel) for index in range(4)) for channel in range(4)]


@dataclass(frozen=True)
class List:
    """Room for a header and then `capacity` entries, from the item `first` of an array on: see common/list.glsl."""

    array: Target
    first: int
    capacity: int
    channel: int = 0  # of the counts that it is made from
    side: int = 1  # An entry has this many texels along each side: 1 or 2.

    @property
    def entries(self) -> ItemRange:
        return ItemRange(self.array.texture, self.capacity, self.first)


class Tally:
    """Totals the counts of a few arrays, each in a row of one small texture, and makes lists from them."""

    def __init__(self, device: Device, rows: int = 1) -> None:
        self._device, self._rows, self._targets = device, rows, TargetCache(device)

    def count(self, items: ItemRange, uniforms: Uniforms, longest: int, row: int = 0, **defines: bool) -> Texture:
        """`uniforms` and `defines` are those of common/tally.frag. No row's array has more than `longest` items."""
        target = self._targets.get((math.isqrt(longest) + 4, self._rows), "rgba32f")
        program = self._device.program("common/screen.vert", "common/tally.frag", **defines)
        self._device.draw(program, target, {**uniforms, **items.uniforms}, viewport=(0, row, target.size[0], 1))
        return target.texture

    def fill(self, program: Program, made: List, tally: Texture, uniforms: Uniforms, row: int = 0) -> None:
        """Run a program whose vertex shader is common/list.vert. Its `uniforms` may replace the defaults here."""
        own = {"tally": tally, "tally_row": row, "list": _CHANNELS[made.channel], "list_growth": (0, 0)}
        own |= {
            "list_rooms": (made.capacity, made.capacity),
            **array_layout(made.array, made.first, made.side),
            **uniforms,
        }
        self._device.draw(program, made.array, own, ITEMS_VERTICES + 6)


@dataclass(frozen=True)
class Sums:
    """The prefix sums of an array's first two channels."""

    totals: Target  # the coarse sums, whose first texel has those of all the items
    uniforms: dict[str, Any]  # those of common/prefix_sums.glsl


class PrefixSums:
    def __init__(self, device: Device) -> None:
        self._device, self._fine, self._coarse = device, TargetCache(device), TargetCache(device)

    def scan(self, counts: Texture, items: ItemRange) -> Sums:
        """The `items` must start with the array's first. The sums last until the next scan."""
        device, length = self._device, _power_of_two(items.capacity * items.scale)
        group = max(length // _MAX_GROUPS, _SHORTEST_GROUP)
        groups = max(length // group, 2)
        program = device.program("common/items.vert", "common/prefix_sums.frag")
        fine = self._fine.get(array_size(-(-items.capacity * items.scale // group) * group), "rg32f")
        draw_items(
            device,
            program,
            fine,
            items,
            {"counts": counts, "summing": (group, 1), "item_rounding": (group, group // 4)},
        )
        coarse = self._coarse.get(array_size(groups), "rg32f")
        uniforms = {"counts": fine.texture, "summing": (groups, group), "item_rounding": (0, -(-groups // 4))}
        draw_items(device, program, coarse, items, uniforms)
        return Sums(coarse, {"fine_sums": fine.texture, "coarse_sums": coarse.texture, "sum_lengths": (group, groups)})


def _power_of_two(least: int) -> int:
    return 1 << (least - 1).bit_length()
