"""The body as the camera sees it in its first image: where it is, what its clock reads and how fast that seems to run.

The light that arrives now left the body earlier, at the *retarded time*. It is found here on the host, so that a live
frame reads nothing back from the GPU. docs/bodies.md gives the errors.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bhtrace.physics.bodies.body import camera_time
from bhtrace.physics.bodies.body_track import LOWEST, BodyTrack, TrackPoint, body_track
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.camera.view import spherical_axes, traced_azimuth
from bhtrace.physics.roots import Bracket
from bhtrace.physics.spacetimes import Place, black_hole_of
from bhtrace.scene import Scene

_FREEZING_TIME = 4.0  # M, in which light from just above the horizon fades by a factor of e, without spin
_TOLERANCE = 3e-3  # M, of the light's arrival. The last step of Newton's method takes up what is left.
_MAX_STEPS = 40
_MAX_FADING = 600.0  # e-folds, beyond which a float would be 0


class Sighting(NamedTuple):
    proper_time: float  # on the body's clock, when the light left
    rate: float  # of that clock as it is seen, against the camera's own. This is also the light's frequency shift.
    r: float  # the body's, when the light left
    look: np.ndarray  # at its center
    elapsed: float  # in distant time, since the camera's present place saw that clock read 0


class _Signal(NamedTuple):
    """Light that leaves the body at one moment, and goes to the camera's place."""

    point: TrackPoint
    arrival: float  # in the time of `camera_time`
    stretch: float  # of the arrival, against the time at which it leaves
    arriving: tuple[float, float, float, float]  # in the form that `Spacetime.ray_matrix` gives


def sighting(scene: Scene) -> Sighting | None:
    """None without a body, for a camera that is on board or inside the horizon, and before any light can arrive."""
    if scene.body.model == "none" or scene.camera.r <= black_hole_of(scene).horizon + LOWEST:
        return None
    return _sighting(scene)


def time_on_board(scene: Scene) -> float | None:
    """What the body's clock reads if the camera is near the body's center, and otherwise None."""
    if scene.body.model == "none":
        return None
    point = body_track(scene).at(camera_time(scene))
    if not point.exists:  # After a plunge the track keeps its last place, which a camera that follows reaches too.
        return None
    r, *direction, proper_time = point.values
    across = scene.camera.r * math.dist(direction, spherical_axes(scene.camera.theta, traced_azimuth(scene))[:, 0])
    return proper_time if math.hypot(r - scene.camera.r, across) < scene.body.radius / 2 else None


@lru_cache(maxsize=4)
def _sighting(scene: Scene) -> Sighting | None:
    if time_on_board(scene) is not None:
        return None
    track, now = body_track(scene), camera_time(scene)
    signal_at = (_bent_signals if scene.hole.lensing else _straight_signals)(scene, track)
    elapsed = now - _first_arrival(scene.model_copy(update={"time": 0.0}))
    # Newton's method works on a variable that the arrival follows almost linearly, right down to the horizon.
    bracket, latest = Bracket(-math.inf, math.inf), _unfolded(track.last, track.crossing)
    trial = _unfolded(track.start, track.crossing) + elapsed
    for _ in range(_MAX_STEPS):
        trial = min(trial, latest)
        time = _folded(trial, track.crossing)
        signal, gap = signal_at(time), track.crossing - time
        early = now - signal.arrival
        step = early / signal.stretch
        if abs(early) < _TOLERANCE or (trial == latest and early > 0) or bracket.high - bracket.low < _TOLERANCE**2:
            break
        bracket.narrow(trial, early <= 0)
        trial = bracket.safeguarded(trial + step * (1 + _FREEZING_TIME / gap))
    else:
        return None
    if not signal.point.exists:
        return None

    (r, *_, proper_time), proper_rate = signal.point.values, signal.point.rates[-1]
    fading = math.exp(-min(step / gap, _MAX_FADING))
    proper_time += proper_rate * (gap * (1 - fading) if gap < math.inf else step)
    energy, *look = np.linalg.solve(observer_of(scene).ray_matrix(), signal.arriving).tolist()
    rate = energy * proper_rate / signal.stretch * fading
    return Sighting(proper_time, rate, r, np.array(look) / math.hypot(*look), elapsed)


def _unfolded(time: float, crossing: float) -> float:
    """A variable that keeps pace with `time` long before the `crossing` of the horizon, and is infinite at it."""
    return time if crossing == math.inf else time - crossing - _FREEZING_TIME * math.log(crossing - time)


def _folded(value: float, crossing: float) -> float:
    """The inverse of `_unfolded`, by Newton's method on the logarithm of the time that is left."""
    if crossing == math.inf:
        return value
    log = math.log(-value) if value < -1 else -value / _FREEZING_TIME
    for _ in range(8):
        log -= (math.exp(log) + _FREEZING_TIME * log + value) / (math.exp(log) + _FREEZING_TIME)
    return crossing - math.exp(log)


@lru_cache(maxsize=4)
def _first_arrival(scene: Scene) -> float:
    """When the light that shows the body's clock at 0 reaches the camera's place."""
    track = body_track(scene)
    return (_bent_signals if scene.hole.lensing else _straight_signals)(scene, track)(track.start).arrival


def _bent_signals(scene: Scene, track: BodyTrack) -> Callable[[float], _Signal]:
    lowest = black_hole_of(scene).horizon + LOWEST / 2
    camera = Place(scene.camera.r, math.radians(scene.camera.theta), math.radians(traced_azimuth(scene)))
    guess = None

    def signal_at(time: float) -> _Signal:
        nonlocal guess
        point = track.at(time)
        (r, x, y, z, _), (outward, dx, dy, dz, _) = point.values, point.rates
        sin = math.hypot(x, y) + 1e-12
        ray = black_hole_of(scene).direct_ray(
            Place(max(r, lowest), math.atan2(sin, z), math.atan2(y, x)), camera, guess
        )
        rates = outward, z * (x * dx + y * dy) / sin - sin * dz, (x * dy - y * dx) / sin**2
        stretch, guess = 1 + sum(slope * rate for slope, rate in zip(ray.slopes, rates, strict=True)), ray.guess
        return _Signal(point, time + ray.delay, max(stretch, 1e-9), ray.arriving)

    return signal_at


def _straight_signals(scene: Scene, track: BodyTrack) -> Callable[[float], _Signal]:
    camera_r, axes = scene.camera.r, spherical_axes(scene.camera.theta, scene.camera.phi)

    def signal_at(time: float) -> _Signal:
        point = track.at(time)
        r, direction = point.values[0], np.array(point.values[1:4])
        path, velocity = (
            camera_r * axes[:, 0] - r * direction,
            point.rates[0] * direction + r * np.array(point.rates[1:4]),
        )
        length = math.hypot(*path) + 1e-12
        outward, southward, eastward = path @ axes / length
        arriving = 1.0, camera_r * eastward, camera_r * southward, outward
        return _Signal(point, time + length, max(1 - float(path @ velocity) / length, 1e-9), arriving)

    return signal_at
