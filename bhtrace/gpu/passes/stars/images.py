"""The images of a few chosen stars, read back to the host."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from bhtrace.gpu.arrays import read_array
from bhtrace.gpu.device import Size
from bhtrace.gpu.jobs import finish
from bhtrace.gpu.passes.stars.field import upload_points
from bhtrace.gpu.passes.stars.search import Query, StarSearch
from bhtrace.gpu.quality import Quality
from bhtrace.gpu.trace.adaptive_grid import AdaptiveGrid, GridRequest
from bhtrace.gpu.trace.rays import Rays
from bhtrace.gpu.trace.tracer import Tracer
from bhtrace.gpu.trace.view import View
from bhtrace.physics.camera.view import azimuth_turn, pixel_looks, sky_turn
from bhtrace.scene import Scene

_EVERY_STAR = 1e6  # spots in a pixel, so that none is left to the glow
# A picture gives up where a pixel's footprint is long, since thousands of stars would be sought there. With only a few
# stars, the search can afford cells that are this many times smaller.
_FINER = 4
_SMALLEST_CELL = 0.5  # pixels
_CAPACITY, _LONGEST = 4.0, 2400  # The grid's room stops growing at this width plus height, so that its textures fit.
_RAY_SPACING, _MAX_RAYS_ACROSS = 4, 160  # in the basic quality's search
_WIDEST_PATCH = 0.5  # the least cosine between the corners of a triangle that can be interpolated


@dataclass(frozen=True)
class Images:
    """A row for each image, brightest first."""

    star: np.ndarray  # (N,) its place among the directions that were given
    pixel: np.ndarray  # (N, 2) x and y from the picture's top left corner
    magnification: np.ndarray  # (N,)
    shift: np.ndarray  # (N,)


class ImageFinder:
    def __init__(self, tracer: Tracer) -> None:
        self._device = device = tracer.device
        self._grid, self._search = AdaptiveGrid(tracer), StarSearch(device)

    def find(self, scene: Scene, view: View, quality: Quality, directions: np.ndarray) -> Images:
        device, ones = self._device, np.ones(len(directions))
        finest = max(quality.stars.finest / _FINER, _SMALLEST_CELL)
        stars = replace(quality.stars, density=_EVERY_STAR, finest=finest, polished=1.0)
        capacity = _CAPACITY * min(_LONGEST / sum(view.size), 1)
        view = replace(view, disk=None, horizon=False, measure="shift")
        grid = self._grid.get(GridRequest(view, replace(quality, stars=stars, capacity=capacity), (), 0.0))
        points = finish(upload_points(device, directions, ones, ones))
        query = Query(points, sky_turn(scene) @ azimuth_turn(scene), {"MEASURED": True}, {"star_gain": 1, "share": 1})
        spots = self._search.find(grid, query).prominent  # which is all of them
        end = spots.first + int(read_array(device, spots.array, 1)[0, 0])
        rows = np.hstack([read_array(device, spots.array, end, layer, spots.side)[spots.first :] for layer in (0, 1)])
        x, y, _, _, star, magnification, shift, _ = rows.T
        shown = magnification > 0
        return _merged(Images(star[shown].astype(int), np.stack([x, y], 1)[shown], magnification[shown], shift[shown]))


def images_among_rays(trace: Callable[[Scene, Any], Rays], scene: Scene, size: Size, directions: np.ndarray) -> Images:
    """The basic quality's search, which needs only single rays. It finds no image that is thinner than their mesh.

    The mesh is cut into triangles, and a star has an image in each triangle whose patch of sky holds it.
    """
    columns, rows = (min(max(side // _RAY_SPACING, 1), _MAX_RAYS_ACROSS) + 1 for side in size)
    pixels = np.stack(np.meshgrid(np.linspace(0, size[0], columns), np.linspace(0, size[1], rows)), -1).reshape(-1, 2)
    looks = pixel_looks(scene, size, pixels)
    rays = trace(scene, looks)
    sky = np.where(np.asarray(rays.side)[:, None] > 0, rays.sky, np.nan) @ sky_turn(scene).T
    corners = np.arange(rows * columns).reshape(rows, columns)[:-1, :-1].reshape(-1, 1)
    triangles = np.concatenate([corners + np.array([0, 1, columns]), corners + np.array([columns + 1, columns, 1])])
    triangles = triangles[(sky[triangles] * sky[np.roll(triangles, 1, axis=1)]).sum(axis=2).min(axis=1) > _WIDEST_PATCH]
    patches = sky[triangles]
    normals, areas = np.cross(np.roll(patches, -1, axis=1), np.roll(patches, -2, axis=1)), np.linalg.det(patches)
    weights = normals @ directions.T * np.sign(areas)[:, None, None]  # of the three corners, for each star
    found, star = np.nonzero((weights >= 0).all(axis=1) & (weights > 0).any(axis=1))
    shares, ends = weights[found, :, star] / weights[found, :, star].sum(axis=1, keepdims=True), triangles[found]
    magnification = abs(np.linalg.det(looks[ends]) / areas[found])
    places, shifts = (shares[..., None] * pixels[ends]).sum(axis=1), (shares * rays.shift[ends]).sum(axis=1)
    on_border = (np.linalg.norm(places[:, None] - places, axis=2) < 1) & (star[:, None] == star)
    return _merged(Images(star, places, magnification / on_border.sum(axis=1), shifts))


def _merged(images: Images) -> Images:
    """An image on the border between two cells is found by both, which share its magnification. This lists it once."""
    apart = np.linalg.norm(images.pixel[:, None] - images.pixel, axis=2)
    same = (apart < 1) & (images.star[:, None] == images.star)
    firsts, total = np.flatnonzero(~np.tril(same, -1).any(axis=1)), same @ images.magnification
    kept = firsts[np.argsort(-total[firsts])]
    return Images(images.star[kept], images.pixel[kept], total[kept], images.shift[kept])
