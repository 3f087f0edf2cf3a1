"""The Kerr metric's functions and special radii. Spin `a` is signed; orbits turn towards +phi."""

import math
from typing import NamedTuple, TypeVar

import numpy as np

Radius = TypeVar("Radius", float, np.ndarray)


class Metric(NamedTuple):
    """James et al. (2015), eq. A.2, at one Boyer-Lindquist point."""

    rho: float
    delta: float
    sigma: float
    omega: float  # the angular velocity at which space is dragged

    @property
    def lapse(self) -> float:
        """A hovering clock's rate against a distant one. Real outside the horizon only."""
        return self.rho * math.sqrt(self.delta) / self.sigma


def metric(a: float, r: float, theta: float) -> Metric:
    outer, inner = horizons(a)
    delta = (r - outer) * (r - inner)
    sigma2 = (r * r + a * a) ** 2 - a * a * delta * math.sin(theta) ** 2
    return Metric(math.hypot(r, a * math.cos(theta)), delta, math.sqrt(sigma2), 2 * a * r / sigma2)


def log_slopes(a: float, r: float, theta: float) -> tuple[float, float, float]:
    """d(log)/dr of rho, delta and sigma."""
    m, lean2 = metric(a, r, theta), (a * math.sin(theta)) ** 2
    return r / m.rho**2, 2 * (r - 1) / m.delta, (2 * r * (r * r + a * a) - lean2 * (r - 1)) / m.sigma**2


def horizons(a: float) -> tuple[float, float]:
    """The outer (event) and inner horizons' radii."""
    root = math.sqrt(1 - a * a)
    return 1 + root, 1 - root


def ergosphere(a: float, theta: float) -> float:
    """The radius inside which nothing can stand still."""
    return 1 + math.sqrt(1 - (a * math.cos(theta)) ** 2)


def photon_orbit(a: float) -> float:
    """The radius of light's circular orbit in the equator (James et al., eq. A.6)."""
    return 2 * (1 + math.cos(2 / 3 * math.acos(-a)))


def isco(a: float) -> float:
    """The innermost stable circular orbit (Bardeen, Press and Teukolsky 1972)."""
    z1 = 1 + math.cbrt(1 - a * a) * (math.cbrt(1 + a) + math.cbrt(1 - a))
    z2 = math.sqrt(3 * a * a + z1 * z1)
    return 3 + z2 - math.copysign(math.sqrt(max(3 - z1, 0) * (3 + z1 + 2 * z2)), a)


def orbit_rate(a: float, r: Radius) -> Radius:
    """The angular speed of a circular equatorial orbit, in radians per M of a distant clock."""
    return 1 / (a + r**1.5)


def orbit_constants(a: float, r: float) -> tuple[float, float]:
    """Energy and angular momentum per unit mass on a circular equatorial orbit."""
    root = math.sqrt(r)
    scale = math.sqrt(r**3 - 3 * r * r + 2 * a * r * root)
    return (r * root - 2 * root + a) / scale, (r * r - 2 * a * root + a * a) / scale


def infall(a: float, r: float | np.ndarray, theta: float, energy: float) -> np.ndarray:
    """-rho^2 dr/d(tau) of a free body with no angular momentum and no motion in theta. 0 above its turning point."""
    ring = r * r + a * a
    sigma2 = ring * ring - (a * math.sin(theta)) ** 2 * (ring - 2 * r)
    return np.sqrt(np.maximum(2 * r * ring - (1 - energy * energy) * sigma2, 0))


def fall_rates(a: float, r: float | np.ndarray, theta: float, energy: float) -> np.ndarray:
    """That body's dr, d(ingoing azimuth) and d(ingoing time v), per unit of proper time. Finite on the horizons."""
    ring, rho2, lean2 = r * r + a * a, r * r + (a * math.cos(theta)) ** 2, (a * math.sin(theta)) ** 2
    inward = infall(a, r, theta, energy)
    dragging = (rho2 + energy * energy * lean2) / (energy * ring + inward)  # (energy * ring - inward) / Delta
    return np.array([-inward, a * (dragging - energy), ring * dragging - energy * lean2]) / rho2


def azimuth_twist(a: float, r: float) -> float:
    """Ingoing Kerr azimuth minus Boyer-Lindquist azimuth, in radians."""
    outer, inner = horizons(a)
    return a / (outer - inner) * math.log(abs((r - outer) / (r - inner)))


def tortoise(a: float, r: float | np.ndarray) -> np.ndarray:
    """r*: ingoing Kerr time v minus Boyer-Lindquist time t."""
    outer, inner = horizons(a)
    with np.errstate(divide="ignore"):
        return r + 2 * (outer * np.log(abs(r - outer) / 2) - inner * np.log(abs(r - inner) / 2)) / (outer - inner)
