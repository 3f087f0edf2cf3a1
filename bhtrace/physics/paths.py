"""The whole path of a ray, for drawing. These are the equations of shaders/spacetime/kerr.glsl, in float64.

Places are r times the unit position vector, in ingoing Kerr azimuth with the camera's at 0, so a path runs on
through the horizon. Primes are rates in Mino time, back along the ray from the camera.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from bhtrace.physics import kerr
from bhtrace.physics.observer import Observer

Source = Literal["sky", "disk", "hole", "camera"]

_MOST_STEPS = 1500  # a ray that circles for longer counts as caught
_RETURN_DISTANCE = 0.005  # M. A path that comes back this near to the camera has come back to it.
_PIECES = 6  # the points drawn for each step
# A state is u = 1/r, the unit vector n, the angle by which n is turned about the spin axis, and then u' and n'.
_U, _X, _Y, _Z, _PSI, _DU = range(6)


@dataclass(frozen=True)
class Path:
    """From the camera back to the source. The sky is at u = 0."""

    u: np.ndarray  # (N,) 1/r
    directions: np.ndarray  # (N, 3) from the hole
    headings: np.ndarray  # (N, 3) of the path, away from the camera
    source: Source

    @property
    def bending(self) -> float:
        """The degrees through which the path's heading turns, in all."""
        return math.degrees(_swept(self.headings))

    @property
    def turns(self) -> float:
        """How far the path goes around the hole. A straight line past it, from afar, makes half a turn."""
        return _swept(self.directions) / math.tau

    def places(self, farthest: float) -> np.ndarray:
        """(N, 3), with those beyond the radius `farthest` brought in to it."""
        return self.directions / np.maximum(self.u, 1 / farthest)[:, None]


def follow(observer: Observer, look: np.ndarray, disk: tuple[float, float] | None = None, step: float = 0.15) -> Path:
    """The path of the light seen along the unit `look`. It ends at its first hit on a `disk` between two radii."""
    ray = _Ray(observer, look)
    values, rates = _interpolated(*ray.integrated(step))
    u, z = values[:, _U], values[:, _Z]
    ends: list[tuple[float, Source]] = [(len(u) - 1, "hole")]
    ends += [(at, "sky") for at in _crossings(u)]
    ends += [(at, "hole") for at in _crossings(ray.floor - u) if u[int(at)] < ray.floor]
    if disk:
        ends += [(at, "disk") for at in _crossings(z) if 1 / disk[1] <= _at(u, at) <= 1 / disk[0]]
    end, source = min(ends)
    values, rates = (np.vstack([rows[: math.ceil(end)], _at(rows, end)]) for rows in (values, rates))

    turn, xy = np.exp(1j * values[:, _PSI]), values[:, _X] + 1j * values[:, _Y]
    directions = _units(xy * turn, values[:, _Z])
    u, du = values[:, _U], rates[:, _U]
    swing = rates[:, _X] + 1j * (rates[:, _Y] + xy * rates[:, _PSI])
    headings = _units((u * swing - du * xy) * turn, u * rates[:, _Z] - du * values[:, _Z])  # u^2 (n / u)'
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


class _Ray:
    def __init__(self, observer: Observer, look: np.ndarray) -> None:
        self.mass = float(observer.lensing)
        self.a = a = observer.spin * self.mass
        sin, cos = observer.sin_cos
        e, around, p_theta, du = (observer.ray_matrix() @ (1, *look)).tolist()
        self.e, self.A = e, a * (a * e - around * sin)
        self.K = p_theta**2 + (around - a * e * sin) ** 2
        self.L2 = around**2 + p_theta**2 - (a * e * cos) ** 2
        self.start = [1 / observer.r, sin, 0.0, cos, 0.0, du, -p_theta * cos, -around, p_theta * sin]
        # Followed back, light winds around the horizon without end, and inside the photon orbit it never turns.
        horizon = kerr.horizons(observer.spin)[0]
        gap = self.mass * min(0.02, 0.3 * (kerr.photon_orbit(abs(a)) - horizon))
        self.floor = 1 / (horizon + gap)
        # Some of the light inside the horizon never crossed it from our side. Nor does any get into the black ball.
        self.ceiling = 0.0
        if observer.r <= horizon and not observer.lensing:
            self.ceiling = math.inf
        elif observer.r <= horizon and e + self.A / horizon**2 <= 0:
            self.ceiling = 1 / (horizon - gap)

    def integrated(self, step: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """States, their rates, and the lengths of the Runge-Kutta steps between them, to just past the ray's end."""
        state = self.start
        states, slopes, lengths = [state], [self._rates(state)], []
        for _ in range(_MOST_STEPS):
            u, du = state[_U], state[_DU]
            if u <= self.ceiling or (u >= self.floor and du > 0):
                break
            first = slopes[-1]
            h = step / max(self._pace(u, du, first[_DU]), 1e-9)
            second = self._rates([x + h / 2 * rate for x, rate in zip(state, first, strict=True)])
            third = self._rates([x + h / 2 * rate for x, rate in zip(state, second, strict=True)])
            fourth = self._rates([x + h * rate for x, rate in zip(state, third, strict=True)])
            stages = zip(state, first, second, third, fourth, strict=True)
            state = [x + h / 6 * (k1 + 2 * (k2 + k3) + k4) for x, k1, k2, k3, k4 in stages]
            state[_DU] = self._kept_null(state[_U], state[_DU])
            states.append(state)
            slopes.append(self._rates(state))
            lengths.append(h)
        return np.array(states), np.array(slopes), np.array(lengths)

    def _rates(self, state: list[float]) -> list[float]:
        u, x, y, z, _, du, dx, dy, dz = state
        a, e, A, K = self.a, self.e, self.A, self.K
        ddu = u * (2 * A * e - K + u * (3 * self.mass * K + 2 * u * (A * A - a * a * K)))
        ae2, p = (a * e) ** 2, e + A * u * u
        spring = -self.L2 - 2 * ae2 * z * z
        # Two forms of one ratio, each used where it does not divide zero by zero.
        above, below = (p + du, 1 - 2 * u + (a * u) ** 2) if p * du > 0 else (K * u * u, p - du)
        dragging = above / below if below else 0.0
        return [du, dx, dy, dz, a * (e - dragging), ddu, spring * x, spring * y, (spring + ae2) * z]

    def _kept_null(self, u: float, du: float) -> float:
        """u' from the radial potential, away from turning points. Errors made deep inside would otherwise swamp it."""
        p2 = (self.e + self.A * u * u) ** 2
        potential = p2 - self.K * u * u * (1 - 2 * self.mass * u + (self.a * u) ** 2)
        return math.copysign(math.sqrt(potential), du) if potential > p2 / 2 else du

    def _pace(self, u: float, du: float, ddu: float) -> float:
        """How fast the motion changes. The last term follows the denominator of the dragging."""
        a, p = self.a, self.e + self.A * u * u
        swing = math.sqrt(abs(self.L2) + (a * self.e) ** 2 + self.mass * self.K * u * (1 + 2 * a * a * u))
        if p * du > 0:
            change, size = du * (1 - a * a * u), 1 - 2 * u + (a * u) ** 2
        else:
            change, size = (ddu - 2 * self.A * u * du) / 2, p - du
        return swing + 2 * abs(du) / (0.5 + u) + (abs(change) / (abs(size) + 1e-12) if a else 0)


def _interpolated(states: np.ndarray, slopes: np.ndarray, lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The five coordinates and their rates at several points in each step, by Hermite's cubics."""
    t, h = np.arange(_PIECES)[:, None] / _PIECES, lengths[:, None, None]
    start, end, leaving, arriving = states[:-1, None], states[1:, None], slopes[:-1, None], slopes[1:, None]
    curves = start + t * t * (3 - 2 * t) * (end - start) + h * t * (1 - t) * ((1 - t) * leaving - t * arriving)
    dense = np.vstack([curves.reshape(-1, 9), states[-1]])
    spin = np.append((leaving + t * (arriving - leaving))[..., _PSI], slopes[-1, _PSI])
    return dense[:, :_DU], np.column_stack([dense[:, _DU:], spin])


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
