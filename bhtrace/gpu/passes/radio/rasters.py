"""Chooses the grid on which radio light is traced. A wide beam hides detail, so it needs far fewer rays than pixels."""

import math

import numpy as np

from bhtrace.gpu.device import Size
from bhtrace.gpu.post.beam import NARROWEST, REACH, Raster, coarsest_texel
from bhtrace.gpu.post.tiles import MAX_TILE, Tile
from bhtrace.gpu.quality import Quality
from bhtrace.physics.camera import shadow
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.camera.view import look_pixels
from bhtrace.physics.radio import gas_extent, pixel_length
from bhtrace.scene import Scene

_DETAIL = 0.14  # M: the widest texel that keeps the ring's flux and shape
_MEASURED_DETAIL, _MEASURED_PIXELS = 0.06, 1 << 21  # the same for `Renderer.stokes`, and the most pixels that it takes
_FEWEST, _MOST = 192, 768  # texels along the longer side, under a beam that is wide enough to leave the choice open
_BLOCK, _MAX_SPAN = 32, 8  # texels
_BASIC_RAYS = 150_000  # about the most for each image in the basic picture
_AROUND = np.linspace(0, math.tau, 12, endpoint=False)


def traced_raster(scene: Scene, tile: Tile, quality: Quality, sigma: float, margin: int) -> tuple[Raster, int]:
    """That of a tile with a `margin`, and the side of the squares of texels that the blur may average first."""
    least = math.ceil(math.sqrt(math.prod(tile.picture) / _BASIC_RAYS)) if quality.basic else 1
    if sigma < NARROWEST:
        return Raster.around(tile, margin, least, 1), 1
    reach, (first, last) = margin + REACH * sigma, _lit_box(scene, tile)
    side = max(float((np.minimum(last, np.add(tile.picture, reach)) - np.maximum(first, -reach)).max()), 1e-3)
    texel = min(sigma / 2, _DETAIL / pixel_length(scene, tile.picture) / quality.fineness)
    texel = max(texel, min(least, side / _FEWEST), min(sigma / 2, side / _MOST))
    span = min(1 << max(math.floor(math.log2(coarsest_texel(sigma) / texel)), 0), _MAX_SPAN)
    low, high = np.subtract(tile.origin, reach), np.add(tile.origin, tile.size) + reach
    low, high = np.maximum(low, first), np.minimum(high, last)
    return Raster.covering(low.tolist(), high.tolist(), texel, _BLOCK), span


def blurred_raster(tile: Tile, sigma: float, margin: int) -> Raster:
    """That of the light after the beam."""
    texel = coarsest_texel(sigma)
    return Raster.around(tile, margin + texel, texel, _BLOCK // 2)


def supersampling(scene: Scene, size: Size) -> int:
    """How many times finer than its pixels to trace a picture whose values are to be measured."""
    affordable = math.isqrt(_MEASURED_PIXELS // math.prod(size))
    return max(min(math.ceil(pixel_length(scene, size) / _MEASURED_DETAIL), affordable, MAX_TILE // max(size)), 1)


def _lit_box(scene: Scene, tile: Tile) -> tuple[np.ndarray, np.ndarray]:
    """The corners of a box in the picture that holds all the gas. It is infinite unless the gas is far away."""
    observer, everywhere = observer_of(scene), (np.full(2, -math.inf), np.full(2, math.inf))
    speed = math.hypot(*observer.velocity)
    if (extent := gas_extent(scene) + 2) > scene.camera.r / 3 or speed > 0.5:
        return everywhere
    radius = 1.1 * extent / scene.camera.r * math.sqrt((1 + speed) / (1 - speed))  # Aberration can widen it so much.
    center = shadow.cone(observer)[0]
    first = np.cross(center, (0, 1, 0))
    across = np.outer(np.cos(_AROUND), first) + np.outer(np.sin(_AROUND), np.cross(center, first))
    pixels = look_pixels(scene, tile.picture, center + radius / np.linalg.norm(first) * across)
    flat = scene.camera.projection == "pinhole" and np.isfinite(pixels).all()
    return (pixels.min(axis=0), pixels.max(axis=0)) if flat else everywhere
