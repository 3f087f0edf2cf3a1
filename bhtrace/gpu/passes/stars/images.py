"""The images of a few chosen stars, read back to the host."""

from dataclasses import dataclass, replace

import numpy as np

from bhtrace.gpu.arrays import read_array
from bhtrace.gpu.jobs import finish
from bhtrace.gpu.passes.stars.field import upload_points
from bhtrace.gpu.passes.stars.search import Spikes, SpotList, StarSearch
from bhtrace.gpu.quality import Quality
from bhtrace.gpu.trace.adaptive_grid import AdaptiveGrid, GridRequest
from bhtrace.gpu.trace.tracer import Tracer
from bhtrace.gpu.trace.view import View
from bhtrace.physics.view import azimuth_turn, sky_turn
from bhtrace.scene import Scene

_EVERY_STAR = 1e6  # spots in a pixel, so that none is left to the glow
# A picture gives up where a pixel's footprint is long, since thousands of stars would be sought there. With only a few
# stars, the search can afford cells that are this many times smaller.
_FINER = 4
_SMALLEST_CELL = 0.5  # pixels
_CAPACITY, _LONGEST = 4.0, 2400  # The grid's room stops growing at this width plus height, so that its textures fit.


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
        self._lists = SpotList(device, prominent=True), SpotList(device, prominent=False)

    def find(self, scene: Scene, view: View, quality: Quality, directions: np.ndarray) -> Images:
        device, ones = self._device, np.ones(len(directions))
        finest = max(quality.stars.finest / _FINER, _SMALLEST_CELL)
        stars = replace(quality.stars, density=_EVERY_STAR, finest=finest, polished=1.0)
        capacity = _CAPACITY * min(_LONGEST / sum(view.size), 1)
        view = replace(view, disk=None, horizon=False, measure="shift")
        grid = self._grid.get(GridRequest(view, replace(quality, stars=stars, capacity=capacity), (), 0.0))
        points = finish(upload_points(device, directions, ones, ones))
        solutions = self._search.solve(grid, points, sky_turn(scene) @ azimuth_turn(scene), Spikes())
        totals = device.read(solutions.sums.totals, (1, 1))[0, 0]
        rows = []
        for spots in self._lists:
            array, items = spots.fill(grid, solutions, {"MEASURED": True}, {})
            count = min(int(totals[items.channel]), items.capacity)
            rows.append(np.hstack([read_array(device, array, count, layer) for layer in (0, 1)]))
        x, y, _, _, star, magnification, shift, _ = np.concatenate(rows).T
        shown = magnification > 0
        return _merged(Images(star[shown].astype(int), np.stack([x, y], 1)[shown], magnification[shown], shift[shown]))


def _merged(images: Images) -> Images:
    """An image on the border between two cells is found by both, which share its magnification. This lists it once."""
    apart = np.linalg.norm(images.pixel[:, None] - images.pixel, axis=2)
    same = (apart < 1) & (images.star[:, None] == images.star)
    firsts, total = np.flatnonzero(~np.tril(same, -1).any(axis=1)), same @ images.magnification
    kept = firsts[np.argsort(-total[firsts])]
    return Images(images.star[kept], images.pixel[kept], total[kept], images.shift[kept])
