"""Chooses the grid on which radio light is traced. A wide beam hides detail, so it needs far fewer rays than pixels."""

import math
from typing import NamedTuple

import numpy as np

from bhtrace.gpu.device import Size
from bhtrace.gpu.post.beam import NARROWEST, REACH, Raster, coarsest_texel, tile_box
from bhtrace.gpu.post.tiles import MAX_TILE, Tile
from bhtrace.gpu.quality import Quality
from bhtrace.physics.camera import shadow
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.camera.view import look_pixels
from bhtrace.physics.radio import gas_extent, pixel_length
from bhtrace.scene import Scene

_DETAIL = 0.14  # M: the widest texel that keeps the ring's flux and shape
_MEASURED_DETAIL, _MEASURED_PIXELS = 0.06, 1 << 21  # the same for `Renderer.stokes`, and the most pixels that it takes
_FEWEST, _MOST = 384, 768  # texels along the longer side, under a beam that is wide enough to leave the choice open
_WIDE = 1 / 30  # of the picture's longer side. A beam with a greater standard deviation needs only the fewest texels.
_NARROW = 2.0  # texels. A beam with no more than this standard deviation saves no rays.
_BASIC_RAYS = 150_000  # about the most for each image in the basic picture
_AROUND = np.linspace(0, math.tau, 12, endpoint=False)


class Rasters(NamedTuple):
    traced: Raster
    reduced: Raster  # what the blur starts from, which may be the same
    blurred: Raster | None


def rasters_for(scene: Scene, tile: Tile, quality: Quality, sigma: float, margin: int) -> Rasters:
    """For a tile and a `margin` around it. The whole picture decides them, so that all its tiles agree."""
    finest = math.ceil(math.sqrt(math.prod(tile.picture) / _BASIC_RAYS)) if quality.basic else 1
    if sigma <= _NARROW * finest:
        traced = Raster.around(tile, margin + REACH * _NARROW * finest * (sigma >= NARROWEST), finest)
        return Rasters(traced, traced, Raster.around(tile, margin + finest, finest) if sigma >= NARROWEST else None)
    whole, coarsest, (first, last) = Tile.whole(tile.picture), coarsest_texel(sigma), _lit_box(scene, tile)
    # Around a panorama or a dome, any wider margin would repeat the sky.
    widest = math.inf if scene.camera.projection == "pinhole" else max(tile.picture) / 2
    low, high = tile_box(whole, min(REACH * sigma, widest))
    low, high = np.maximum(low, first), np.minimum(high, last)
    if sigma > _WIDE * max(tile.picture) and quality.tolerance:  # Then the sizes do not depend on the camera.
        square = low, low + (high - low).max()
        traced, reduced = Raster.fitted(*square, math.inf, _FEWEST), Raster.fitted(*square, math.inf, 1)
        blurred = Raster.fitted(*tile_box(whole, max(tile.picture) / 100), math.inf, 1)
    else:
        detail = max(_DETAIL / pixel_length(scene, tile.picture) / quality.fineness, (high - low).max() / _MOST)
        traced = Raster.fitted(low, high, min(sigma / 1.5, detail), _FEWEST)
        reduced = Raster.fitted(low, high, coarsest, 1) if coarsest > 1.5 * traced.texel else traced
        blurred = Raster.fitted(*tile_box(whole, coarsest), coarsest, 1)
    if tile == whole:
        return Rasters(traced, reduced, blurred)
    reach = tile_box(tile, margin + REACH * sigma + 3 * max(coarsest, reduced.texel))
    return Rasters(
        traced.cropped(*reach), reduced.cropped(*reach), blurred.cropped(*tile_box(tile, margin + blurred.texel))
    )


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
