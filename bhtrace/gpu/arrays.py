"""Lists whose length only the GPU knows: arrays in textures, ranges of their items, and prefix sums.

OpenGL 4.1 and WebGL2 have no append buffers. To make a list, a shader writes for each item of one array how many
entries that item gives to the list. Prefix sums of those counts then let each entry find the item that it came from.
The list's length stays in a texel, and a vertex shader that reads it sizes the draws that work on the list. The
order is the same on every driver. shaders/common/array.glsl has the other half of this module.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from bhtrace import glsl
from bhtrace.gpu.device import Device, Format, Program, Size, Target, Texture, Uniforms
from bhtrace.gpu.jobs import Job
from bhtrace.gpu.targets import TargetCache

_WIDTH = int(glsl.constant("common/array.glsl", "ARRAY_WIDTH"))
_STRIP = 4  # An array is laid out in strips this many texels tall.
_GROUP = int(glsl.constant("common/prefix_sums.glsl", "SUM_GROUP"))
_MAX_TOP = 1024  # The top level's cost goes as its length squared, so a longer one gets a level under it.
_LAYOUT = 1, _STRIP, _WIDTH
_PART = 64 * _STRIP * _WIDTH  # items that are uploaded at once
ITEMS_VERTICES = 18  # common/items.vert draws three rectangles.


def array_size(capacity: int) -> Size:
    """The size of the texture for an array, which has room for whole groups."""
    columns = -(-capacity // _GROUP) * _GROUP // _STRIP
    return min(columns, _WIDTH), -(-columns // _WIDTH) * _STRIP


def as_texels(items: np.ndarray) -> np.ndarray:
    """The texels, (height, width, channels), that hold `items`, (count, channels)."""
    (width, height), channels = array_size(max(len(items), 1)), items.shape[1]
    texels = np.zeros((height // _STRIP, _STRIP, width, channels), "f4")
    in_order, whole = texels.swapaxes(1, 2), len(items) // (width * _STRIP)
    in_order[:whole] = items[: whole * width * _STRIP].reshape(whole, width, _STRIP, channels)
    if len(rest := items[whole * width * _STRIP :]):
        in_order[whole][np.divmod(np.arange(len(rest)), _STRIP)] = rest
    return texels.reshape(height, width, channels)


def upload_array(device: Device, items: np.ndarray, format: Format = "rgba32f") -> Texture:
    texels = as_texels(items)
    return device.texture(texels.shape[1::-1], format, texels)


def upload_in_parts(device: Device, length: int, items: Callable[[slice], np.ndarray]) -> Job[Texture]:
    """An array of four channels that is too long to hold twice. `items` makes one part of it, for each step."""
    array = device.texture(array_size(max(length, 1)), "rgba32f")
    for first in range(0, length, _PART):
        device.write(array, as_texels(items(slice(first, first + _PART))), (0, first // _WIDTH))
        yield
    return array


def read_array(device: Device, array: Target, count: int, layer: int = 0) -> np.ndarray:
    """Reads an array's first items, as (count, 4). This waits for the GPU."""
    texels = device.read(array, array_size(max(count, 1)), layer=layer)
    return texels.reshape(-1, _STRIP, texels.shape[1], 4).swapaxes(1, 2).reshape(-1, 4)[:count]


@dataclass(frozen=True)
class ItemRange:
    """Some consecutive items of an array.

    Its start and end are each a number that the host knows, plus one channel of a first texel, such as the totals of
    a `PrefixSums`. Both are held to the array's `capacity`. All is then multiplied by `scale`.
    """

    start_totals: Texture
    end_totals: Texture
    capacity: int
    channel: int = 0
    start: int = 0
    end: int = 0
    scale: int = 1

    @cached_property
    def uniforms(self) -> dict[str, Any]:
        """Those of common/item_range.glsl."""
        return {
            "range_start_totals": self.start_totals,
            "range_end_totals": self.end_totals,
            "range_limits": (self.start, self.end, self.capacity, self.scale),
            "range_channel": self.channel,
        }


def draw_items(device: Device, program: Program, array: Target, items: ItemRange, uniforms: Uniforms) -> None:
    """Run a fragment shader once for each of the `items`. The vertex shader is common/items.vert."""
    layout = {"item_layout": _LAYOUT, "item_rounding": (_STRIP, 1), "target_size": array.size}
    device.draw(program, array, {**uniforms, **items.uniforms, **layout}, ITEMS_VERTICES)


@dataclass(frozen=True)
class Sums:
    """The prefix sums of an array's four channels, as a pyramid of two or three levels."""

    totals: Target  # the top level, whose first texel has the sums of all the items
    uniforms: dict[str, Any]  # those of common/prefix_sums.glsl


class PrefixSums:
    """Makes the `Sums` of one array, which may grow between scans."""

    def __init__(self, device: Device) -> None:
        self._device = device
        self._levels = TargetCache(device), TargetCache(device)
        self._tops: dict[int, TargetCache] = {}

    def scan(self, counts: Texture, new_items: ItemRange, generation: int = 0) -> Sums:
        """Take `new_items` into the sums, which already hold all the items before them.

        The totals last until the next scan of the same `generation`, and the rest only until the next scan.
        """
        device, length = self._device, new_items.capacity * new_items.scale
        program = device.program("common/items.vert", "common/prefix_sums.frag")
        fine = self._levels[0].get(array_size(length), "rgba32f")
        levels = [fine]
        if length > _GROUP * _MAX_TOP:
            levels.append(self._levels[1].get(array_size(-(-length // _GROUP)), "rgba32f"))
        span = 1  # how many of the array's items one item of the level stands for
        for level in levels:
            layout = {"item_rounding": (_GROUP * span, _GROUP // _STRIP), "target_size": level.size}
            uniforms = {"counts": counts, "span": span, "item_layout": _LAYOUT, **layout, **new_items.uniforms}
            device.draw(program, level, uniforms, ITEMS_VERTICES)
            counts, span = level.texture, span * _GROUP
        top_length = 1 << max(-(-length // span) - 1, 1).bit_length()
        if generation not in self._tops:
            self._tops[generation] = TargetCache(device)
        top = self._tops[generation].get(array_size(top_length), "rgba32f")
        program = device.program("common/screen.vert", "common/prefix_sums.frag", TOP=True)
        device.draw(program, top, {"counts": counts, "span": span, **new_items.uniforms})
        pyramid = {"fine_sums": fine.texture, "middle_sums": counts, "top_sums": top.texture}
        return Sums(top, pyramid | {"sum_lengths": (span // _GROUP, top_length)})
