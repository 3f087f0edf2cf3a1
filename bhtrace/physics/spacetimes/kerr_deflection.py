"""The angle by which a Kerr hole bends light that passes it in the equator, from infinity to infinity.

With u = 1/r, the impact parameter b and the spin a, the ray turns at the least positive root of a cubic:

    u'^2 = 1 - (b^2 - a^2) u^2 + 2 (b - a)^2 u^3            phi' = (b - 2 (b - a) u) / (1 - 2u + a^2 u^2)

Primes are rates in Mino time. Here b is positive, so light that goes against the spin has a negative a.
"""

import math
from functools import cache

import numpy as np

_WEAK = 1e5  # Beyond this b three terms of a series are exact in float64, whereas the integral must have pi taken off.
_NODES = 48
_gauss_rule = cache(np.polynomial.legendre.leggauss)


def critical_impact(a: float) -> float:
    """The b of light that winds onto the photon orbit. With less, it is captured."""
    return 6 * math.cos(math.acos(-a) / 3) - a


def deflection(a: float, b: np.ndarray) -> np.ndarray:
    """In radians, and NaN where the light is captured."""
    angles, weak = np.full(b.shape, np.nan), b > _WEAK
    strong, x = (b > critical_impact(a)) & ~weak, 1 / b[weak]
    angles[weak] = x * (4 + x * (15 * math.pi / 4 - 4 * a + x * (128 / 3 - 10 * math.pi * a + 4 * a * a)))
    angles[strong] = _swept(a, b[strong]) - math.pi
    return angles


def _swept(a: float, b: np.ndarray) -> np.ndarray:
    """The angle around the hole, on the way in and out again.

    The cubic's roots are `negative`, `turning` and `beyond`. The last two meet at the critical b. Putting
    u = turning - (beyond - turning) sinh^2(s) cancels both, and leaves an integrand that is smooth in s.
    """
    K, size = (b - a) ** 2, np.sqrt((b * b - a * a) / 3)
    third = np.arccos(np.maximum(-K / size**3, -1)) / 3
    turning, negative = 1 / (2 * size * np.cos(third + np.array([[0], [math.tau / 3]])))
    gap = np.maximum(-1 / (2 * K * turning * negative) - turning, 1e-9 * turning)
    end, total = np.arcsinh(np.sqrt(turning / gap)), np.zeros(b.shape)
    for node, weight in zip(*_gauss_rule(_NODES), strict=True):
        u = turning - gap * np.sinh(end * (node + 1) / 2) ** 2
        total += weight * (b - 2 * (b - a) * u) / (1 - 2 * u + (a * u) ** 2) / np.sqrt(2 * K * (u - negative))
    return 2 * end * total
