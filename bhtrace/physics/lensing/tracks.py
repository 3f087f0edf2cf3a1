"""The tracks of a star's images as the camera circles the spin axis: all the looks that see the star's latitude.

An image's order is the number of half oscillations in latitude that its ray completes. For a camera in the equator that
is how often the ray crosses the equator (James et al. 2015, section 3.3.2). Along a meridian toward the shadow, rays
gain a crossing whenever the sky that they see changes hemisphere, so no ray has to be followed on the host.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.lensing.polar_grid import PolarTracer, Trace
from bhtrace.scene import Scene

_EVEN = 0.5  # radians from the shadow. Beyond this the samples are evenly spaced, and within it their logs are.
_STEP = 20.0  # along a meridian, in those logs, times the count of meridians
_TILT = 1e-5  # radians of latitude, so that a track exactly along a meridian falls to one side of it
_OFF_EQUATOR = 1e-4  # radians. A ray that lies in the equator has the order of one that is this far out of it.
_ORDER_SAMPLES = 96  # along the meridian of an image


@dataclass(frozen=True)
class Track:
    star: int  # its place among the heights that were given
    crossings: int  # of the equator, by each of its rays
    looks: np.ndarray  # (N, 3)


def star_tracks(scene: Scene, trace: Trace, heights: Sequence[float], count: int = 192) -> list[Track]:
    """The tracks of stars whose sky directions have z = `heights`. They share the rays of `count` meridians."""
    if scene.camera.r < 0 and not scene.hole.lensing:  # The stars are on a wormhole's other side, and out of sight.
        return []
    tracer, meridians = PolarTracer(scene, trace, count), np.arange(count)
    # With fewer meridians, the tracks that hug the shadow would cut its corners.
    nearest = 100 * tracer.nearest * min(64 / count, 1) ** 2
    steps = np.arange(math.pi / _EVEN, math.log(nearest / _EVEN), -_STEP / count)
    shares = np.logaddexp(steps, 0) / np.logaddexp(steps[0], 0)
    looks = tracer.looks(meridians, shares[:, None] * (math.pi - tracer.radii))
    latitude = np.arcsin(np.clip(tracer.sky(looks)[..., 2], -1, 1))
    # The first row is a single ray, which for a camera in the equator is in neither hemisphere.
    crossings = _crossings(np.concatenate([latitude[1:2], latitude[1:]])).ravel()
    places, tracks = looks.reshape(-1, 3), []
    for star, height in enumerate(heights):
        level = math.asin(min(max(height, -1), 1)) - _TILT
        for low, high, share in _contours(latitude - level):
            curve = places[low] + share[:, None] * (places[high] - places[low])
            ends = high if level > 0 else low  # These are in the star's hemisphere.
            seen = tracer.as_seen(curve / np.linalg.norm(curve, axis=1, keepdims=True))
            tracks.append(Track(star, int(np.bincount(crossings[ends]).argmax()), seen))
    return tracks


def image_orders(scene: Scene, trace: Trace, looks: np.ndarray) -> np.ndarray:
    """The orders (N,) of the images that are seen along `looks` (N, 3)."""
    tracer, looks = PolarTracer(scene, trace, 4), looks.copy()
    looks[:, 1] = np.copysign(np.maximum(abs(looks[:, 1]), _OFF_EQUATOR), looks[:, 1])
    leading = tracer.leading_to(looks, _ORDER_SAMPLES)
    heights, own = tracer.sky(leading)[..., 2], observer_of(scene).sin_cos[1]
    # A half oscillation is complete when the ray is again as far from the equator as the camera, and is again moving
    # toward it or away from it. Between a crossing and that moment, the order is one less than the crossings.
    started_toward, ends_away = leading[-1, :, 1] * own > 0, abs(heights[-1]) > abs(heights[-_ORDER_SAMPLES // 8])
    pending = np.where(abs(heights[-1]) < abs(own), ends_away, started_toward)
    return np.maximum(_crossings(heights)[-1] - pending, 0)


def _crossings(heights: np.ndarray) -> np.ndarray:
    """How often each column has changed sign, down to each row."""
    return np.cumsum(np.insert(heights[1:] * heights[:-1] < 0, 0, False, axis=0), axis=0)


def _contours(values: np.ndarray) -> list[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """The curves on which `values` (rows, columns) is zero, by marching squares. The columns wrap around.

    A curve is given by the edges that it cuts: the flat indices of their low and high ends, and the share of the way.
    """
    here = np.arange(values.size, dtype=np.int64).reshape(values.shape)  # A browser's usual 32 bits would overflow.
    beside = np.roll(here, -1, axis=1)
    corners = np.stack([here[:-1], beside[:-1], beside[1:], here[1:]], axis=-1).reshape(-1, 4)
    values = values.ravel()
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
            curves.append((low, high, values[low] / (values[low] - values[high])))
    return curves
