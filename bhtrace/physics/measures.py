"""What a camera would measure and feel, with G = c = M = 1. None stands for a quantity that does not exist there."""

import math
from dataclasses import replace

import numpy as np

from bhtrace.physics import kerr
from bhtrace.physics.observer import SMALLEST_GAP, Observer, innermost_radius


def clock_rate(observer: Observer) -> float | None:
    """The camera's proper time per unit of distant (Boyer-Lindquist) time."""
    if not _outside(observer):
        return None
    lapse, velocity = observer.metric.lapse, observer.velocity
    return lapse**2 / observer.energy if observer.motion == "fall" else lapse * math.sqrt(1 - velocity @ velocity)


def hover_thrust(observer: Observer) -> float | None:
    """The proper acceleration of a hover at the camera's place: the size of the gradient of log(lapse)."""
    if not _outside(observer):
        return None
    a, r, m, (sin, cos) = observer.spin, observer.r, observer.metric, observer.sin_cos
    rho_slope, delta_slope, sigma_slope = kerr.log_slopes(a, r, math.radians(observer.theta))
    outward = math.sqrt(m.delta) * (rho_slope + delta_slope / 2 - sigma_slope)
    southward = a * a * sin * cos * (m.delta / m.sigma**2 - 1 / m.rho**2)
    return math.hypot(outward, southward) / m.rho


def orbital_period(observer: Observer) -> float | None:
    """The distant time for one turn about the axis, on the orbit of constant radius that `orbit` would fly here.

    Off the equator that orbit is tilted and precesses, so the rates of t and phi are averaged over a swing in theta.
    """
    a, r, (sin, cos) = observer.spin, observer.r, observer.sin_cos
    if r <= innermost_radius(a, observer.theta, "orbit")[0] + SMALLEST_GAP:
        return None
    energy, around, _ = _momenta(replace(observer, motion="orbit"))
    binding = a * a * (1 - energy * energy)
    sin2 = 1 - (cos * np.sin(np.linspace(0, math.pi, 32, endpoint=False))) ** 2  # of theta, along the swing
    swing = np.sqrt(around * around + binding * sin2)  # the rate of the swing's phase in Mino time
    dragging = (energy * (r * r + a * a) - a * around * sin) / observer.metric.delta
    time = ((r * r + a * a) * dragging + a * (around * sin - a * energy * sin2)) / swing
    turn = 1 + (a * (dragging - energy) - sin * binding / (swing + around)) / swing
    return 2 * math.pi * float(time.mean() / turn.mean())


def tidal_stretch(observer: Observer) -> float:
    """The relative acceleration per unit of length, along the direction in the camera's frame that is stretched most.

    Kerr's curvature is the same for all radial motion in Carter's frame, so only the momentum across it counts.
    """
    a, r, (sin, cos) = observer.spin, observer.r, observer.sin_cos
    energy, around, southward = _momenta(observer)
    across = math.hypot(around - a * energy * sin, southward) / observer.metric.rho
    axis = np.array([math.hypot(1, across), 1j * across, 0])
    tides = (3 * np.outer(axis, axis) - np.eye(3)) / complex(r, -a * cos) ** 3
    return float(np.linalg.eigvalsh(tides.real)[-1])


def _momenta(observer: Observer) -> tuple[float, float, float]:
    """The camera's own energy, angular momentum over sin(theta), and p_theta, per unit mass."""
    energy, around, southward, _ = replace(observer, lensing=True).ray_matrix()[:, 0]
    return energy, around, southward


def _outside(observer: Observer) -> bool:
    return observer.r > kerr.horizons(observer.spin)[0]
