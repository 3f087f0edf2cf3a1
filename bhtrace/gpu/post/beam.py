"""A telescope's beam, which is a Gaussian blur. It is done on a small copy of the light, one axis at a time."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from bhtrace import glsl
from bhtrace.gpu.device import Device, Size, Texture
from bhtrace.gpu.post.tiles import Tile
from bhtrace.gpu.targets import TargetCache

NARROWEST = 0.35  # pixels. A beam with a smaller standard deviation would not show.
REACH = glsl.constant("post/blur.frag", "REACH")  # standard deviations
_SIDES = sorted(factor << shift for factor in (128, 192) for shift in range(10))
_BLOCK = 8
_LARGEST = 4096  # texels along the longer side of the copy of a whole picture


def coarsest_texel(sigma: float) -> float:
    """The widest, in pixels, that does not show when light with such a blur is enlarged linearly."""
    return max(sigma / 5, min(sigma / 1.6, 1.1 * math.sqrt(sigma)), 1.0)


def tile_box(tile: Tile, margin: float) -> tuple[np.ndarray, np.ndarray]:
    """Its least and greatest pixel coordinates, with a margin on each side."""
    return np.subtract(tile.origin, margin), np.add(tile.origin, tile.size) + margin


class Raster(NamedTuple):
    """A grid of square texels, laid over a picture's pixels."""

    corner: tuple[float, float]  # in pixels of the whole picture
    texel: float  # pixels
    size: Size

    @classmethod
    def around(cls, tile: Tile, margin: float, texel: float, block: int = 1) -> "Raster":
        """One that covers a tile and a `margin` in pixels on each side, in whole `block`s of texels."""
        (low, high), step = tile_box(tile, margin), texel * block
        x, y = (step * np.floor(low / step)).tolist()
        width, height = (block * (np.ceil((high - low) / step) + (step > 1))).astype(int).tolist()  # wherever it starts
        return cls((x, y), texel, (width, height))

    @classmethod
    def fitted(cls, low: np.ndarray, high: np.ndarray, widest_texel: float, fewest: int) -> "Raster":
        """One that covers a box. It has one of a few sizes, so that a moving view keeps its textures."""
        sides = np.maximum(high - low, 1e-3)
        count = next((count for count in _SIDES if count >= max(fewest, sides.max() / widest_texel)), _SIDES[-1])
        width, height = (count if side > 0.625 * sides.max() else count * 5 // 8 for side in sides)
        return cls((float(low[0]), float(low[1])), float(sides.max()) / count, (width, height))

    def cropped(self, low: np.ndarray, high: np.ndarray) -> "Raster":
        """The part that covers a box, in whole blocks of `_BLOCK` texels."""
        blocks = np.ceil(np.divide(self.size, _BLOCK))
        low, high = (np.array([low, high]) - self.corner) / self.texel / _BLOCK
        first = np.floor(low).clip(0, blocks - 1)
        x, y = (self.corner + first * _BLOCK * self.texel).tolist()
        width, height = (_BLOCK * (np.ceil(high).clip(first + 1, blocks) - first)).astype(int).tolist()
        return Raster((x, y), self.texel, (width, height))

    def placing(self, origin: tuple[int, int]) -> tuple[float, float, float, float]:
        """The offset and scale that take a pixel of the tile at `origin` to texture coordinates."""
        width, height = (self.texel * side for side in self.size)
        return (origin[0] - self.corner[0]) / width, (origin[1] - self.corner[1]) / height, 1 / width, 1 / height


class Beam:
    def __init__(self, device: Device) -> None:
        self._device = device
        self._copy, self._across, self._result = TargetCache(device), TargetCache(device), TargetCache(device)

    def over_picture(self, picture: Size, sigma: float, tiles: Iterable[tuple[Texture, Tile]]) -> Texture:
        """A whole picture of visible light, blurred. What lies beyond its edges is not known, and is left out."""
        longest = max(picture)
        texel = max(min(2 ** math.floor(math.log2(coarsest_texel(sigma))), longest / 32), longest / _LARGEST, 1)
        width, height = (max(round(side / texel), 1) for side in picture)
        span, raster = (picture[0] / width, picture[1] / height), Raster((0, 0), texel, (width, height))
        copy = self.reduced(((light, tile.origin) for light, tile in tiles), raster.size, span, signed=False)
        return self.blurred(copy, raster, raster, max(sigma, 0.1))

    def reduced(
        self, parts: Iterable[tuple[Texture, tuple[float, float]]], size: Size, span: tuple[float, float], signed: bool
    ) -> Texture:
        """The means of blocks that `span` so many texels. Each of the `parts` of the light comes with its origin."""
        device, copy = self._device, self._copy.get(size, "rgba16f")
        device.clear(copy)
        program = device.program("common/screen.vert", "post/bloom/gather.frag", SIGNED=signed)
        for light, origin in parts:
            device.draw(program, copy, {"light": light, "span": span, "origin": origin}, blend="add")
        return copy.texture

    def blurred(
        self, light: Texture, source: Raster, result: Raster, sigma: float, gain: float = 1.0, dark_beyond: bool = False
    ) -> Texture:
        """`sigma` is in pixels. The blur that coarse texels add by themselves is allowed for."""
        program = self._device.program("common/screen.vert", "post/blur.frag")
        own = (source.texel**2 - 1) / 12 + (result.texel > 1) * result.texel**2 / 6
        sigma = math.sqrt(max(sigma * sigma - own, sigma * sigma / 4)) / source.texel
        targets = (
            self._across.get((result.size[0], source.size[1]), "rgba16f"),
            self._result.get(result.size, "rgba16f"),
        )
        for axis, target in enumerate(targets):
            placing = (result.corner[axis] - source.corner[axis]) / source.texel, result.texel / source.texel
            uniforms = {"light": light, "axis": (1 - axis, axis), "placing": placing, "sigma": sigma}
            self._device.draw(program, target, uniforms | {"gain": math.sqrt(gain), "dark_beyond": dark_beyond})
            light = target.texture
        return light
