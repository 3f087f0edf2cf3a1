"""The tracks of a star's images as the camera circles the spin axis: all the looks that see the star's latitude."""

import math

import numpy as np

from bhtrace.physics.polar_grid import PolarTracer, Trace
from bhtrace.scene import Scene

_EVEN = 0.5  # radians from the shadow. Beyond this the samples are evenly spaced, and within it their logs are.
_STEP = 20.0  # along a meridian, in those logs, times the count of meridians


def star_tracks(scene: Scene, trace: Trace, height: float, count: int = 192) -> list[np.ndarray]:
    """Curves of looks (N, 3) for a star whose sky direction has z = `height`, from rays on `count` meridians."""
    tracer, meridians = PolarTracer(scene, trace, count), np.arange(count)
    steps = np.arange(math.pi / _EVEN, math.log(10 * tracer.nearest / _EVEN), -_STEP / count)
    shares = np.logaddexp(steps, 0) / np.logaddexp(steps[0], 0)
    looks = tracer.looks(meridians, shares[:, None] * (math.pi - tracer.radii))
    latitude = np.arcsin(np.clip(tracer.sky(looks)[..., 2], -1, 1))
    # Tipped a little, so that a track exactly along a meridian falls to one side of it.
    curves = _contours(latitude - math.asin(min(max(height, -1), 1)) + 1e-5, looks)
    return [tracer.as_seen(curve / np.linalg.norm(curve, axis=1, keepdims=True)) for curve in curves]


def _contours(values: np.ndarray, places: np.ndarray) -> list[np.ndarray]:
    """The `places` where `values` (rows, columns) is zero, as curves, by marching squares. The columns wrap around."""
    here = np.arange(values.size).reshape(values.shape)
    beside = np.roll(here, -1, axis=1)
    corners = np.stack([here[:-1], beside[:-1], beside[1:], here[1:]], axis=-1).reshape(-1, 4)
    values, places = values.ravel(), places.reshape(-1, 3)
    corners = corners[np.isfinite(values[corners]).all(axis=1)]
    following = np.roll(corners, -1, axis=1)
    above, next_above = values[corners] > 0, values[following] > 0
    # An edge is named by its ends, lower value first. A curve enters a square where the values rise around it.
    entries = (corners * values.size + following)[~above & next_above]
    exits = (following * values.size + corners)[above & ~next_above]
    links = dict(zip(entries.tolist(), exits.tolist(), strict=True))
    curves = []
    for start in [*np.setdiff1d(entries, exits).tolist(), *links]:  # open curves first, each from its beginning
        edges = [start]
        while edges[-1] in links:
            edges.append(links.pop(edges[-1]))
        if len(edges) > 1:
            low, high = np.divmod(edges, values.size)
            share = values[low] / (values[low] - values[high])
            curves.append(places[low] + share[:, None] * (places[high] - places[low]))
    return curves
