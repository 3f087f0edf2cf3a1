"""Newton's paths around a point mass, with G = c = M = 1, to compare with Einstein's."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

Outcome = Literal["captured", "escapes", "orbits"]

FAR = 1e6  # M. A path that escapes is followed to this radius.
_POINTS = 240
_RADIAL = 1e-4  # A path with less angular momentum than this is a straight line.


@dataclass(frozen=True)
class Conic:
    places: np.ndarray  # (N, 3), from the start onward
    outcome: Outcome
    bending: float  # the degrees through which the velocity turns on the way to infinity, or 0


def conic(position: np.ndarray, velocity: np.ndarray, surface: float) -> Conic:
    """The path of a particle, which is captured if it reaches the radius `surface`. Light is one with speed 1."""
    r = math.hypot(*position)
    outward = position / r
    rising = float(velocity @ outward)
    across = velocity - rising * outward
    momentum = r * math.hypot(*across)
    if momentum < _RADIAL:
        return _radial(outward, r, rising, surface)
    # The orbit is p / r = 1 + e cos(anomaly), where the anomaly is the angle from the closest point.
    p = momentum**2
    e, start = math.hypot(p / r - 1, momentum * rising), math.atan2(momentum * rising, p / r - 1)
    bound, far = velocity @ velocity < 2 / r, max(FAR, 2 * r)
    outcome: Outcome
    if p / (1 + e) < surface and (bound or start < 0):
        outcome, end = "captured", -math.acos(min(max((p / surface - 1) / e, -1), 1)) + math.tau * (start > 0)
    elif bound:
        outcome, end = "orbits", start + math.tau
    else:
        outcome, end = "escapes", math.acos(max((p / far - 1) / e, -1))
    anomalies = _anomalies(start, end, e)
    radii = p / np.maximum(1 + e * np.cos(anomalies), p / far)
    turned = (anomalies - start)[:, None]
    places = radii[:, None] * (np.cos(turned) * outward + np.sin(turned) * across * r / momentum)
    if outcome != "escapes":
        return Conic(places, outcome, 0.0)
    asymptote = math.acos(max(-1 / e, -1)) - start
    return Conic(places, outcome, math.degrees(asymptote - math.atan2(momentum / r, rising)))


def _anomalies(start: float, end: float, e: float) -> np.ndarray:
    """Even steps in the true anomaly draw the near end well. A long ellipse's far end needs the eccentric one's too."""
    even = np.linspace(start, end, _POINTS)
    if e >= 1:
        return even
    half = np.linspace(-math.pi, math.pi, _POINTS) / 2
    more = 2 * np.arctan2(math.sqrt(1 + e) * np.sin(half), math.sqrt(1 - e) * np.cos(half))
    more = start + (more - start) % math.tau
    return np.sort(np.concatenate([even, more[more < end]]))


def _radial(outward: np.ndarray, r: float, rising: float, surface: float) -> Conic:
    energy = rising**2 / 2 - 1 / r
    if rising > 0 and energy >= 0:
        return Conic(np.outer([r, FAR], outward), "escapes", 0.0)
    return Conic(np.outer([r, -1 / energy if rising > 0 else r, surface], outward), "captured", 0.0)
