"""How much of a worldline is worth showing, and how to spend a show's time along it. Times here are proper times."""

import math
from collections.abc import Callable

import numpy as np

from bhtrace.physics.spacetimes import Events
from bhtrace.physics.worldlines import Worldline

_SAMPLES, _REFINEMENTS = 513, 4  # Each refinement moves the samples toward where the path changes fastest.
_LAPS = 3  # of an orbit that does not repeat itself, which is enough to see it precess
_FAR = 60.0  # M. An escape is shown until it is this far out, and at least three times as far as it began.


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
