"""A wormhole's embedding surface, and the paths of light on it, in float64 and in throat radii.

A ray keeps to a plane through the throat. That plane is curved like a surface of revolution in ordinary space, whose
height z obeys dz^2 + dr^2 = dl^2. Light follows that surface's geodesics: with impact parameter b, it sweeps the angle

    dphi = b dl / (r sqrt(r^2 - b^2))

and it crosses the throat if b < 1. Otherwise it turns back where r = b.
"""

import math
from dataclasses import dataclass

import numpy as np

from bhtrace.physics.lorentz import ARRIVING, lorentz_boost
from bhtrace.physics.spacetimes import Observer, Throat

_SKY = 1e9  # how far a ray is followed
_NODES = 600  # on each part of a path
_FINEST = 1e-9  # the distance from a path's lowest point within which its nodes stop crowding
_NEAREST_CRITICAL = 1e-12  # A ray with b = 1 would circle forever, so b is kept this far from 1.


@dataclass(frozen=True, eq=False)
class SurfacePath:
    """A ray, followed back from the camera to the sky."""

    distances: np.ndarray  # l
    angles: np.ndarray  # radians around the throat, rising from 0
    aim: float  # radians between the ray and +e_l at the camera, for an observer at rest

    @property
    def side(self) -> int:
        """The sky that the light came from: 1 for the near side's, and -1 for the far side's."""
        return 1 if self.distances[-1] > 0 else -1

    @property
    def winding(self) -> float:
        """The whole angle around the throat, in degrees."""
        return math.degrees(self.angles[-1])

    @property
    def bending(self) -> float:
        """The degrees by which it winds farther than a straight line would. It is for a ray that keeps to its side."""
        return self.winding - math.degrees(self.aim if self.side > 0 else math.pi - self.aim)


def heading_at_rest(observer: Observer, look: np.ndarray) -> np.ndarray:
    """The direction in which an observer at rest sees the light that the camera sees along the unit `look`."""
    momentum = lorentz_boost(observer.velocity) @ ARRIVING @ np.append(1, look)
    return -momentum[1:] / momentum[0]


def look_of_heading(observer: Observer, heading: np.ndarray) -> np.ndarray:
    """The inverse of `heading_at_rest`."""
    momentum = lorentz_boost(-observer.velocity) @ ARRIVING @ np.append(1, heading)
    return -momentum[1:] / momentum[0]


def heights(throat: Throat, distances: np.ndarray) -> np.ndarray:
    """The surface's height at closely spaced, rising `distances`, above its height at the first."""
    slopes = throat.radius_slope((distances[1:] + distances[:-1]) / 2)
    return np.append(0, np.cumsum(np.sqrt(1 - slopes**2) * np.diff(distances)))


def surface_path(throat: Throat, start: float, aim: float) -> SurfacePath:
    """The ray that leaves l = `start` at `aim` radians (0 to pi) from +e_l."""
    mouth, way = throat.length / 2, 1 if aim < math.pi / 2 else -1
    b = float(throat.radius(start)) * math.sin(aim)
    if abs(b - 1) < _NEAREST_CRITICAL:
        b = 1 - _NEAREST_CRITICAL
    lowest = _turning_point(throat, abs(start), b) if b > 1 else mouth
    side, height = math.copysign(1, start), max(abs(start) - lowest, 0)

    def flare(side: float, low: float, high: float) -> np.ndarray:
        rises, angles = _sweep(throat, lowest, b, low, high)
        return np.array([side * (lowest + rises), angles])

    if height and side == way:
        parts = [flare(side, height, _SKY)]
    else:
        parts = [flare(side, 0, height)[:, ::-1]] if height else []
        if b < 1:  # In the tunnel the ray is a helix.
            ends = np.array([min(max(start, -mouth), mouth), way * mouth])
            parts.append(np.array([ends, ends * b / math.sqrt(1 - b * b)]))
        parts.append(flare(way if b < 1 else side, 0, _SKY))
    steps = np.concatenate([abs(np.diff(angles, prepend=angles[0])) for _, angles in parts])
    return SurfacePath(np.concatenate([distances for distances, _ in parts]), np.cumsum(steps), aim)


def _turning_point(throat: Throat, distance: float, b: float) -> float:
    """Where r = b. As r(l) is convex, Newton's method comes down to it from `distance` without overshooting."""
    for _ in range(100):
        excess = float(throat.radius(distance)) - b
        if excess < 1e-15 * b:
            break
        lower = distance - excess / float(throat.radius_slope(distance))
        if lower == distance:
            break
        distance = lower
    return distance


def _sweep(throat: Throat, lowest: float, b: float, low: float, high: float) -> tuple[np.ndarray, np.ndarray]:
    """Distances above `lowest`, from `low` to `high`, and the angle that a ray has swept at each.

    The distance is written as sinh(t)^2, which removes the integrand's singularity at a turning point and gives every
    scale its share of nodes. Each interval is summed by the two-point Gauss rule.
    """
    ends = np.arcsinh(np.sqrt(np.array([low, high]) / _FINEST))
    nodes, step = np.linspace(ends[0], ends[1], _NODES, retstep=True)
    t = nodes[:-1, None] + step * (0.5 + np.array([-0.5, 0.5]) / math.sqrt(3))
    rise = _FINEST * np.sinh(t) ** 2
    radius = throat.radius(lowest + rise)
    # Just above the lowest point, r - b would be lost to rounding, so it is found from the slope.
    nearby = max(1 - b, 0) + rise * throat.radius_slope(lowest + rise / 2)
    gap = np.maximum(np.where(radius - max(b, 1) < 1e-9 * max(b, 1), nearby, radius - b), 1e-300)
    rates = b * _FINEST * np.sinh(2 * t) / (radius * np.sqrt(gap * (radius + b)))
    return _FINEST * np.sinh(nodes) ** 2, np.append(0, np.cumsum(rates.mean(axis=1) * step))
