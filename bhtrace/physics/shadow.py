"""Light's spherical orbits, and the shadow's analytic outline: the looks whose rays wind onto them."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from bhtrace.physics import kerr
from bhtrace.physics.observer import Observer


def outline(observer: Observer, count: int = 360) -> np.ndarray:
    """`count` looks around the edge of the shadow, (count, 3). With lensing off, around the black ball."""
    if abs(observer.metric.delta) < 1e-6:  # the ray matrix is singular on a horizon, though the outline is smooth
        observer = replace(observer, r=observer.r + 1e-4)
    a, r, (sin, cos) = observer.spin, observer.r, observer.sin_cos
    angle = np.arange(count) * (2 * math.pi / count)
    if observer.lensing:
        orbit, root_k = _photon_orbits(a, sin, cos, count)
        around = root_k * np.sin(angle) + a * sin
        potential = (r * r + a * a - a * around * sin) ** 2 - observer.metric.delta * root_k**2
        radial = np.sign(r - orbit) * np.sqrt(np.maximum(potential, 0)) / r**2
    else:
        root_k = np.full(count, min(kerr.horizons(a)[0], r))
        around, radial = root_k * np.sin(angle), np.sqrt(1 - (root_k / r) ** 2)
    rays = np.linalg.solve(observer.ray_matrix(), [np.ones(count), around, root_k * np.cos(angle), radial])
    looks = (rays[1:] / rays[0]).T
    return looks / np.linalg.norm(looks, axis=1, keepdims=True)


def center(observer: Observer) -> np.ndarray:
    """The look at the middle of the shadow, also where that covers more than half the sky."""
    top, left, bottom, right = outline(observer, 4)
    normal = np.cross(top - bottom, right - left)
    return normal / np.linalg.norm(normal)


@lru_cache(maxsize=4)
def cone(observer: Observer) -> tuple[np.ndarray, float]:
    """The circle that the shadow roughly fills: the look at its middle, and its angular radius in degrees."""
    middle = center(observer)
    return middle, math.degrees(np.arccos(np.clip(outline(observer, 4) @ middle, -1, 1)).mean())


def photon_shell(a: float, cos: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The least and greatest radii at which light can orbit, at polar angles with these cosines. Both are 3 at spin 0.

    At its highest latitude an orbit has sqrt(K) (sqrt(Delta) + x) = r^2 + a^2 - x^2, with x = a sin(theta) signed
    by its direction: James et al.'s eq. A.5, which this solves for x.
    """
    r = np.linspace(kerr.photon_orbit(-abs(a)), kerr.photon_orbit(abs(a)), 64)
    root_delta, root_k = _orbit_roots(a, r)
    x = (np.sqrt(np.maximum(root_k**2 - 4 * (root_k * root_delta - r * r - a * a), 0)) - root_k) / 2
    lean = abs(a) * np.sqrt(np.maximum(1 - cos * cos, 0))
    return np.interp(lean, x, r), np.interp(-lean, x, r)


def _orbit_roots(a: float, r: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The square roots of Delta and of the constant K, for light that orbits at radius `r`."""
    root_delta = np.sqrt(r * r - 2 * r + a * a)
    return root_delta, 2 * r * root_delta / (r - 1)


@lru_cache(maxsize=16)
def _photon_orbits(a: float, sin: float, cos: float, count: int) -> tuple[np.ndarray, np.ndarray]:
    """For each direction around the outline, the radius of the orbit and the root of its constant K.

    This is James et al.'s eq. A.5, solved for the radius so that it holds at spin 0 and on the axis too.
    """
    lean = a * sin * np.sin(np.arange(count) * (2 * math.pi / count))
    low, high = np.full(count, kerr.horizons(a)[0]), np.full(count, 4.1)
    for _ in range(40):
        r = (low + high) / 2
        root_delta, root_k = _orbit_roots(a, r)
        outside = root_k * (root_delta + lean) > r * r + (a * cos) ** 2
        low, high = np.where(outside, low, r), np.where(outside, r, high)
    return r, root_k
