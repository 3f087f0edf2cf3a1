"""Arrays in textures, and draws over a range of their items whose length only the GPU knows.

The length stays in a texel, and a vertex shader that reads it sizes the draw. Several arrays can share one texture, so
that one render pass fills them all. shaders/common/array.glsl has the other half of this module.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from bhtrace import glsl
from bhtrace.gpu.device import Device, Format, Size, Target, Texture, Uniforms
from bhtrace.gpu.jobs import Job
from bhtrace.gpu.programs import Program

_WIDTH = int(glsl.constant("common/array.glsl", "ARRAY_WIDTH"))
_STRIP = 4  # An array is laid out in strips this many texels tall.
_PART = 64 * _STRIP * _WIDTH  # items that are uploaded at once
ITEMS_VERTICES = 18  # common/items.vert draws three rectangles.


def whole_strips(capacity: int) -> int:
    """The items that an array takes up in a texture that it shares."""
    return -(-capacity // (_STRIP * _WIDTH)) * _STRIP * _WIDTH


def array_size(capacity: int) -> Size:
    """The size of the texture for an array."""
    columns = -(-capacity // _STRIP)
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


def read_array(device: Device, array: Target, count: int, layer: int = 0, side: int = 1) -> np.ndarray:
    """Reads an array's first items, as (count, 4), if each has `side` by `side` texels. This waits for the GPU."""
    width, height = array_size(max(count, 1))
    texels = device.read(array, (side * width, side * height), layer=layer)[::side, ::side]
    return texels.reshape(-1, _STRIP, texels.shape[1], 4).swapaxes(1, 2).reshape(-1, 4)[:count]


@dataclass(frozen=True)
class ItemRange:
    """Some consecutive items of an array.

    Its end is a number that the host knows plus one that only the GPU does, which is in the item `header` of `counts`.
    If `new`, its start is found in the same way. Both are held to the `capacity`, and then multiplied by `scale`.
    """

    counts: Texture
    capacity: int
    header: int = 0
    start: int = 0
    end: int = 0
    new: bool = False
    scale: int = 1

    @property
    def uniforms(self) -> dict[str, Any]:
        """Those of common/item_range.glsl."""
        return {
            "range_counts": self.counts,
            "range_source": (self.header, int(self.new)),
            "range_limits": (self.start, self.end, self.capacity, self.scale),
        }


def array_layout(array: Target, first: int = 0, side: int = 1) -> dict[str, Any]:
    """The uniforms of common/item_rectangles.glsl, for the array that starts at the item `first` of a texture."""
    return {"item_layout": (side, side * _STRIP, _WIDTH, first // _WIDTH), "target_size": array.size}


def draw_items(
    device: Device, program: Program, array: Target, items: ItemRange, uniforms: Uniforms, first: int = 0
) -> None:
    """Run a fragment shader once for each of the `items`. The vertex shader is common/items.vert."""
    own = {**items.uniforms, **array_layout(array, first), "item_rounding": (_STRIP, 1), **uniforms}
    device.draw(program, array, own, ITEMS_VERTICES)
