"""The whole path of a ray, for drawing. It is integrated in float64 from the spacetime's own equations.

Places are r times the unit position vector, in ingoing Kerr azimuth with the camera's at 0, so a path runs on
through the horizon. Primes are rates in Mino time, back along the ray from the camera.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from bhtrace.physics.spacetimes import Observer, RayEquations

Source = Literal["sky", "disk", "hole", "camera"]

U, X, Y, Z, PSI, DU = range(6)  # places in the state of `RayEquations`

_MAX_STEPS = 1500  # a ray that circles for longer counts as caught
_RETURN_DISTANCE = 0.005  # M. A path that comes back this near to the camera has come back to it.
_PIECES = 6  # the points drawn for each step


@dataclass(frozen=True)
class Path:
    """A ray's path from the camera back to the source. The sky is at u = 0."""

    u: np.ndarray  # (N,) 1/r
    directions: np.ndarray  # (N, 3) from the hole
    headings: np.ndarray  # (N, 3) of the path, away from the camera
    source: Source

    @property
    def bending(self) -> float:
        """The degrees through which the path's heading turns toward the hole, less any that it turns away."""
        normals = np.cross(self.directions[1:], self.headings[1:])
        turns = np.sum(np.cross(self.headings[:-1], self.headings[1:]) * normals, axis=1)
        sines = turns / np.maximum(np.linalg.norm(normals, axis=1), 1e-9)
        return abs(math.degrees(np.arcsin(np.clip(sines, -1, 1)).sum()))

    @property
    def turns(self) -> float:
        """How far the path goes around the hole. A straight line past it, from afar, makes half a turn."""
        return _swept(self.directions) / math.tau

    def places(self, farthest: float) -> np.ndarray:
        """(N, 3), with those beyond the radius `farthest` brought in to it."""
        return self.directions / np.maximum(self.u, 1 / farthest)[:, None]


def follow(observer: Observer, look: np.ndarray, disk: tuple[float, float] | None = None, step: float = 0.15) -> Path:
    """The path of the light seen along the unit `look`. It ends at its first hit on a `disk` between two radii."""
    equations = observer.hole.ray_equations if observer.spacetime.bends_light else _StraightRay
    ray = equations(observer, look)
    values, rates = _interpolated(*_integrated(ray, step))
    u, z = values[:, U], values[:, Z]
    ends: list[tuple[float, Source]] = [(len(u) - 1, "hole")]
    ends += [(at, "sky") for at in _crossings(u)]
    ends += [(at, "hole") for at in _crossings(ray.u_captured - u) if u[int(at)] < ray.u_captured]
    if disk:
        ends += [(at, "disk") for at in _crossings(z) if 1 / disk[1] <= _at(u, at) <= 1 / disk[0]]
    end, source = min(ends)
    values, rates = (np.vstack([rows[: math.ceil(end)], _at(rows, end)]) for rows in (values, rates))

    turn, xy = np.exp(1j * values[:, PSI]), values[:, X] + 1j * values[:, Y]
    directions = _units(xy * turn, values[:, Z])
    u, du = values[:, U], rates[:, U]
    swing = rates[:, X] + 1j * (rates[:, Y] + xy * rates[:, PSI])
    headings = _units((u * swing - du * xy) * turn, u * rates[:, Z] - du * values[:, Z])  # u^2 (n / u)'
    return Path(np.maximum(u, 0), directions, headings, source)


def ended_at_camera(path: Path) -> Path:
    """The path as far as its first return to the camera, whose own light it then carries. Any other is unchanged."""
    places = path.places(1e6)
    starts, steps = places[:-1] - places[0], np.diff(places, axis=0)
    shares = np.clip(-np.sum(starts * steps, axis=1) / np.maximum(np.sum(steps * steps, axis=1), 1e-30), 0, 1)
    distances = np.linalg.norm(starts + shares[:, None] * steps, axis=1)
    has_left = np.maximum.accumulate(distances) > 1
    if not (returns := np.flatnonzero(has_left & (distances < _RETURN_DISTANCE))).size:
        return path
    end = returns[0] + shares[returns[0]]
    u, directions, headings = (
        np.concatenate([rows[: math.ceil(end)], [_at(rows, end)]]) for rows in (path.u, path.directions, path.headings)
    )
    return Path(u, directions, headings, "camera")


class _StraightRay:
    """The `RayEquations` of a straight line: u'' = -L^2 u and n'' = -L^2 n, where L is the angular momentum."""

    def __init__(self, observer: Observer, look: np.ndarray) -> None:
        sin, cos = observer.sin_cos
        self.e, around, p_theta, du = (observer.ray_matrix() @ (1, *look)).tolist()
        self.L2 = around**2 + p_theta**2
        self.start = [1 / observer.r, sin, 0.0, cos, 0.0, du, -p_theta * cos, -around, p_theta * sin]
        self.u_captured = 1 / observer.hole.horizon
        self.u_escaped = math.inf if observer.r <= observer.hole.horizon else 0.0  # No light gets into the ball.

    def rates(self, state: list[float]) -> list[float]:
        u, x, y, z, _, du, dx, dy, dz = state
        return [du, dx, dy, dz, 0.0, -self.L2 * u, -self.L2 * x, -self.L2 * y, -self.L2 * z]

    def constrained_du(self, u: float, du: float) -> float:
        potential = self.e**2 - self.L2 * u * u
        return math.copysign(math.sqrt(potential), du) if potential > self.e**2 / 2 else du

    def inverse_step_size(self, u: float, du: float, ddu: float) -> float:
        """This is the angular rate plus the relative rate of u, which is kept finite at the sky."""
        return math.sqrt(self.L2) + 2 * abs(du) / (0.5 + u)


def _integrated(ray: RayEquations, step: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """States, their rates, and the lengths of the Runge-Kutta steps between them, to just past the ray's end."""
    state = ray.start
    states, slopes, lengths = [state], [ray.rates(state)], []
    for _ in range(_MAX_STEPS):
        u, du = state[U], state[DU]
        if u <= ray.u_escaped or (u >= ray.u_captured and du > 0):
            break
        first = slopes[-1]
        h = step / max(ray.inverse_step_size(u, du, first[DU]), 1e-9)
        second = ray.rates([x + h / 2 * rate for x, rate in zip(state, first, strict=True)])
        third = ray.rates([x + h / 2 * rate for x, rate in zip(state, second, strict=True)])
        fourth = ray.rates([x + h * rate for x, rate in zip(state, third, strict=True)])
        stages = zip(state, first, second, third, fourth, strict=True)
        state = [x + h / 6 * (k1 + 2 * (k2 + k3) + k4) for x, k1, k2, k3, k4 in stages]
        state[DU] = ray.constrained_du(state[U], state[DU])
        states.append(state)
        slopes.append(ray.rates(state))
        lengths.append(h)
    return np.array(states), np.array(slopes), np.array(lengths)


def _interpolated(states: np.ndarray, slopes: np.ndarray, lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The five coordinates and their rates at several points in each step, by Hermite's cubics."""
    t, h = np.arange(_PIECES)[:, None] / _PIECES, lengths[:, None, None]
    start, end, leaving, arriving = states[:-1, None], states[1:, None], slopes[:-1, None], slopes[1:, None]
    curves = start + t * t * (3 - 2 * t) * (end - start) + h * t * (1 - t) * ((1 - t) * leaving - t * arriving)
    dense = np.vstack([curves.reshape(-1, 9), states[-1]])
    spin = np.append((leaving + t * (arriving - leaving))[..., PSI], slopes[-1, PSI])
    return dense[:, :DU], np.column_stack([dense[:, DU:], spin])


def _crossings(values: np.ndarray) -> np.ndarray:
    """The fractional indices at which the sign changes."""
    (index,) = np.nonzero((values[:-1] != 0) & (values[:-1] * values[1:] <= 0))
    return index + values[index] / (values[index] - values[index + 1])


def _at(rows: np.ndarray, index: float) -> np.ndarray:
    return rows[int(index)] + index % 1 * (rows[math.ceil(index)] - rows[int(index)])


def _units(xy: np.ndarray, z: np.ndarray) -> np.ndarray:
    vectors = np.column_stack([xy.real, xy.imag, z])
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    return vectors / np.where(lengths, lengths, 1)  # light that stands still on the horizon has no heading


def _swept(units: np.ndarray) -> float:
    return float(2 * np.arcsin(np.minimum(np.linalg.norm(np.diff(units, axis=0), axis=1) / 2, 1)).sum())
