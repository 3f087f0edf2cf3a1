"""How much of a flight, a body's path or a passage through a wormhole is worth showing, and how to spend the time.

Times along a worldline are proper times.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from bhtrace.errors import InputError
from bhtrace.languages import message
from bhtrace.physics.applicability import check_wormhole
from bhtrace.physics.bodies.body import followed_worldline
from bhtrace.physics.bodies.worldlines import Worldline
from bhtrace.physics.camera.passage import distance_at, on_far_side, progress_at
from bhtrace.physics.camera.view import spherical_axes
from bhtrace.physics.spacetimes import Events, black_hole_of
from bhtrace.scene import Scene

_SAMPLES, _REFINEMENTS = 513, 4  # Each refinement moves the samples toward where the path changes fastest.
_LAPS = 3  # of an orbit that does not repeat itself, which is enough to see it precess
_FAR = 60.0  # M. An escape is shown until it is this far out, and at least three times as far as it began.
_FADED = 0.1  # M above the horizon, from where a falling body's light has about a thirtieth of its frequency
_DETOUR = 3.0  # M of extra delay for each radian that light must bend round the hole, roughly
_LOOKING_BACK_FROM = 3.0  # the least distance beyond the other mouth at which a passage ends
_TURNED_BY = 0.92  # the share of a passage at which the camera has finished turning round


class Progress:
    """How much the view has changed since the time `first`, in arbitrary units, against the time since then.

    The table grows as far as it is asked about, by `span` at first and then by ever more.
    """

    def __init__(self, worldline: Worldline, first: float, span: float, duration: float) -> None:
        self._worldline, self._first, self._span, self._duration = worldline, first, span, duration
        self._taus, self._sums = np.zeros(1), np.zeros(1)

    def at(self, tau: float) -> float:
        while self._taus[-1] < min(tau, self._duration):
            self._grow()
        return float(np.interp(tau, self._taus, self._sums))

    def time_at(self, progress: float) -> float:
        while self._sums[-1] < progress and self._taus[-1] < self._duration:
            self._grow()
        return float(np.interp(progress, self._sums, self._taus))

    def _grow(self) -> None:
        start = self._taus[-1]
        more = max(self._span, start / 4 if self._worldline.is_bound else 4 * start)
        taus, events = _sampled(self._worldline, self._first, start, min(start + more, self._duration))
        rates = _progress_rate(events.r)
        sums = self._sums[-1] + np.cumsum(np.diff(taus) * (rates[1:] + rates[:-1]) / 2)
        self._taus, self._sums = np.append(self._taus, taus[1:]), np.append(self._sums, sums)


@lru_cache(maxsize=16)
def showing_time(worldline: Worldline, first: float = 0.0, laps: float | None = None) -> float:
    """How long to follow it from the time `first`: a plunge to its end, an escape until it is far, an orbit for laps.

    Unless their number is given, a circle gets one lap and any other orbit three.
    """
    if worldline.plunges:
        return max(worldline.end - first, 0.0)
    if not worldline.is_bound:
        far = max(3 * float(worldline.at_proper_times([first]).r[0]), _FAR)
        return time_until(worldline, first, lambda events: events.r - far)
    if laps is None:
        lap = _sampled(worldline, first, 0.0, showing_time(worldline, first, 1))[1]
        laps = 1 if np.ptp(lap.r) < 1e-4 * lap.r[0] and np.ptp(lap.theta) * worldline.hole.spin**2 < 1e-6 else _LAPS
    angle = math.tau * laps
    return time_until(worldline, first, lambda events: np.append(0, np.cumsum(_turns(events))) - angle)


def time_until(
    worldline: Worldline, first: float, excess: Callable[[Events], np.ndarray], longest: float = 1e10
) -> float:
    """How long after the time `first` the `excess` of its events first rises through 0, or inf if not by `longest`."""
    reach = 8 * float(worldline.at_proper_times([first]).r[0]) ** 1.5  # a little more than one circular orbit
    while True:
        taus, events = _sampled(worldline, first, 0.0, min(reach, longest))
        values = excess(events)
        if (values > 0).any():
            around = slice(max((index := int(np.argmax(values > 0))) - 1, 0), index + 1)
            return float(np.interp(0, values[around], taus[around]))
        if reach >= longest:
            return math.inf
        reach *= 3


def watching_times(scene: Scene, laps: float | None = None) -> tuple[float, float]:
    """The scene's `time` at the two ends of a show of its body.

    A plunge is shown from when its start is seen until it has faded, and an escape until it is far. An orbit is shown
    from the scene's own time, for `laps` times as long as its first lap, or else for as long as `showing_time` says.
    """
    worldline, zero = followed_worldline(scene), scene.body.start - scene.camera.time_offset
    if worldline.is_bound:
        first, last = _distant_times(worldline, [0.0, showing_time(worldline, 0.0, None if laps is None else 1)])
        return scene.time, scene.time + (last - first) * (1 if laps is None else laps)
    horizon = worldline.hole.horizon
    faded = horizon + min(_FADED, (scene.body.r - horizon) / 20)
    end = worldline.time_to(faded) if worldline.plunges else showing_time(worldline)
    return zero + _arrival(scene, worldline, 0.0), zero + _arrival(scene, worldline, end, _DETOUR)


def _distant_times(worldline: Worldline, taus: list[float]) -> list[float]:
    """The Boyer-Lindquist times at these proper times."""
    events = worldline.at_proper_times(taus)
    return list((events.time - worldline.hole.time_offset(events.r)).tolist())


def _arrival(scene: Scene, worldline: Worldline, tau: float, detour: float = 0.0) -> float:
    """About when the camera sees the body's clock read `tau`. It is exact for light that goes straight up or down."""
    hole, event, camera = black_hole_of(scene), worldline.at_proper_times([tau]), scene.camera
    r = max(camera.r, hole.horizon + _FADED / 10)
    toward, position = spherical_axes(camera.theta, camera.phi)[:, 0], event.position[0]
    time = _distant_times(worldline, [tau])[0] + float(np.linalg.norm(r * toward - position))
    if not scene.hole.lensing:
        return time
    angle = math.acos(min(max(toward @ position / np.linalg.norm(position), -1), 1))
    climb = hole.time_offset(r) - hole.time_offset(float(event.r[0]))
    return time + abs(float(climb)) + detour * angle


def check_passage(scene: Scene) -> None:
    check_wormhole(
        scene,
        message("a passage needs a wormhole"),
        message('Nothing comes out of a black hole, so set hole.kind = "wormhole"'),
    )
    if not scene.hole.lensing:
        raise InputError(message("with hole.lensing = false, space is flat and there is no throat to fly through"))


def passage_at(scene: Scene, share: float, fastest: float = math.inf) -> tuple[float, float]:
    """The `camera.r`, and the degrees turned, `share` of the way through a flight to the other side.

    It starts and ends at rest. The camera turns round to look back once it has left the other mouth, or
    as far round as it can at the `fastest` rate, which is in degrees for the whole flight.
    """
    half, heading = scene.wormhole.length / 2, 1 if on_far_side(scene) else -1
    first, leaving = progress_at(scene, scene.camera.r), progress_at(scene, heading * half)
    last = progress_at(scene, heading * max(abs(scene.camera.r), half + _LOOKING_BACK_FROM))
    left_at = 0.5 - math.sin(math.asin(1 - 2 * (leaving - first) / (last - first)) / 3)  # the inverse of smoothstep
    turned = smoothstep(left_at, _TURNED_BY, share)
    whole = min(180, fastest * (_TURNED_BY - left_at) / 1.5)  # A smoothstep's greatest slope is 1.5 times its mean.
    return distance_at(scene, first + (last - first) * smoothstep(0, 1, share)), whole * turned


def smoothstep(start: float, end: float, value: float) -> float:
    """From 0 at `start` to 1 at `end`, with no slope at either."""
    share = min(max((value - start) / (end - start), 0), 1)
    return share * share * (3 - 2 * share)


def _sampled(worldline: Worldline, first: float, low: float, high: float) -> tuple[np.ndarray, Events]:
    """Times from `low` to `high` after the time `first`, crowded where the path bends or dives, and their events."""
    taus = np.linspace(low, high, _SAMPLES)
    events = worldline.at_proper_times(first + taus)
    for _ in range(_REFINEMENTS if high > low else 0):
        change = np.append(0, np.cumsum(_turns(events) + abs(np.diff(np.log(events.r))) + np.diff(taus) / (high - low)))
        taus = np.interp(np.linspace(0, change[-1], _SAMPLES), change, taus)
        events = worldline.at_proper_times(first + taus)
    return taus, events


def _turns(events: Events) -> np.ndarray:
    """The angles between one event and the next, about the hole's center."""
    before, after = events.position[:-1], events.position[1:]
    return np.arctan2(np.linalg.norm(np.cross(before, after), axis=1), (before * after).sum(axis=1))


def _progress_rate(r: np.ndarray) -> np.ndarray:
    """How fast the view changes, per unit of proper time: each halving of r counts alike, less so far out."""
    return 1 / ((r**1.5 + 0.5) * (1 + r / 30) ** 0.25)
