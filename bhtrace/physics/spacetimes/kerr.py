"""The spacetime of a spinning black hole, with G = c = M = 1. At spin 0 it is Schwarzschild's.

Equation numbers that start with A are those of James, von Tunzelmann, Franklin and Thorne (2015). In Boyer-Lindquist
coordinates, the metric (A.1) and its functions (A.2) are

    ds^2 = -alpha^2 dt^2 + (rho^2 / Delta) dr^2 + rho^2 dtheta^2 + varpi^2 (dphi - omega dt)^2

    rho^2 = r^2 + a^2 cos^2(theta)                         alpha = rho sqrt(Delta) / Sigma
    Delta = r^2 - 2r + a^2                                 omega = 2 a r / Sigma^2
    Sigma^2 = (r^2 + a^2)^2 - a^2 Delta sin^2(theta)       varpi = Sigma sin(theta) / rho

The spin `a` is signed, and orbits turn toward +phi. The formulas that several methods share come first.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from bhtrace.physics.lorentz import ARRIVING, MIN_GAP, boosted, lorentz_boost
from bhtrace.physics.roots import bisect
from bhtrace.physics.spacetimes.interface import (
    BlackHole,
    DirectRay,
    Events,
    Frequencies,
    Geodesic,
    Guess,
    Launch,
    Limit,
    Observer,
    Place,
)
from bhtrace.physics.spacetimes.kerr_deflection import critical_impact, deflection
from bhtrace.physics.spacetimes.kerr_direct_ray import direct_ray
from bhtrace.physics.spacetimes.kerr_geodesic import KerrGeodesic

_BEYOND_PHOTON_ORBITS = 4.1  # The widest orbit of light, against the greatest spin, is at r = 4.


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


def photon_orbit(a: float) -> float:
    """The radius of light's circular orbit in the equator (James et al., eq. A.6)."""
    return 2 * (1 + math.cos(2 / 3 * math.acos(-a)))


def isco(a: float) -> float:
    """The innermost stable circular orbit (Bardeen, Press and Teukolsky 1972, eq. 2.21)."""
    z1 = 1 + math.cbrt(1 - a * a) * (math.cbrt(1 + a) + math.cbrt(1 - a))
    z2 = math.sqrt(3 * a * a + z1 * z1)
    return 3 + z2 - math.copysign(math.sqrt(max(3 - z1, 0) * (3 + z1 + 2 * z2)), a)


def orbit_constants(a: float, r: Any) -> tuple[Any, Any]:
    """Energy and angular momentum per unit mass on a circular equatorial orbit (Bardeen et al., eqs. 2.12 and 2.13)."""
    root = r**0.5
    scale = (r**3 - 3 * r * r + 2 * a * r * root) ** 0.5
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


def fall_tetrad(a: float, r: float, theta: float, energy: float) -> np.ndarray:
    """That body's four-velocity, e_r, e_theta and e_phi, as columns. They are finite on the horizons and the axis.

    The rows are the components along v, r, theta and the ingoing azimuth, the last of them times sin(theta).
    """
    m, sin = metric(a, r, theta), math.sin(theta)
    rho2, inward = m.rho**2, float(infall(a, r, theta, energy))
    outward, eastward, later = fall_rates(a, r, theta, energy)
    dragging = (rho2 + (energy * a * sin) ** 2) / (energy * (r * r + a * a) + inward)
    return np.array(
        [
            [later, m.sigma * dragging / rho2, 0, 0],
            [outward, m.sigma * energy / rho2, 0, 0],
            [0, 0, 1 / m.rho, 0],
            [eastward * sin, a * sin * (energy + 2 * r * dragging / rho2) / m.sigma, 0, m.rho / m.sigma],
        ]
    )


@lru_cache(maxsize=64)
def _innermost_orbit(a: float, theta: float) -> float:
    """The radius at which an orbit through `theta` needs the speed of light, to within 1e-13."""
    return bisect(lambda r: orbit_speed(a, r, theta) < 1, horizons(a)[0], _BEYOND_PHOTON_ORBITS, 45).high


def orbit_speed(a: float, r: float, theta: float) -> float:
    """The speed along e_phi, relative to hover, at which a free body keeps its radius.

    On the equator this is the circular orbit (James et al., eq. A.7); elsewhere it is a tilted orbit at its
    highest point. It solves: outward pull of motion + pull of frame dragging = gravity.
    """
    m, sin = metric(a, r, theta), math.sin(theta)
    rho_slope, delta_slope, sigma_slope = log_slopes(a, r, theta)
    gravity = rho_slope + delta_slope / 2 - sigma_slope
    outward = sigma_slope - rho_slope
    dragging = -m.sigma * sin / m.rho / m.lapse * m.omega * (1 / r - 2 * sigma_slope)
    denominator = dragging + math.sqrt(max(dragging**2 + 4 * outward * gravity, 0))
    return 2 * gravity / denominator if denominator > 0 else math.inf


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

    def is_outside(r: np.ndarray) -> np.ndarray:
        root_delta, root_k = _orbit_roots(a, r)
        return root_k * (root_delta + lean) > r * r + (a * cos) ** 2

    r = bisect(is_outside, np.full(count, horizons(a)[0]), np.full(count, _BEYOND_PHOTON_ORBITS), 39).middle
    return r, _orbit_roots(a, r)[1]


@dataclass(frozen=True)
class Kerr:
    """A `Spacetime` and a `BlackHole`. Their methods are described in interface.py."""

    spin: float
    bends_light = True

    @property
    def hole(self) -> BlackHole:
        return self

    @property
    def defines(self) -> dict[str, bool]:
        """Without spin, the shaders use Schwarzschild's cheaper equations."""
        return {"FLAT": False, "KERR": self.spin != 0, "WORMHOLE": False}

    def velocity(self, observer: Observer) -> np.ndarray:
        """The velocity of a fall reaches -1 at the horizon and goes past it."""
        a, r, m = self.spin, observer.r, self._metric_at(observer)
        match observer.motion:
            case "static":
                return np.array([0, 0, -m.omega * m.sigma * observer.sin_cos[0] / m.rho / m.lapse])
            case "orbit":
                return np.array([0, 0, orbit_speed(a, r, math.radians(observer.theta))])
            case "fall":
                lapsed, lapse = self._lapsed_fall(observer)[:, 0], m.lapse if r > self.horizon else 0.0
                return lapsed[1:] * (1, lapse, lapse) / (lapsed[0] or MIN_GAP)
            case "custom":
                return np.array(observer.custom_velocity)
        return np.zeros(3)

    def coordinate_velocity(self, observer: Observer) -> tuple[float, float, float]:
        a, r, m, velocity = self.spin, observer.r, self._metric_at(observer), observer.velocity
        if observer.motion == "fall":
            theta = min(max(math.radians(observer.theta), 1e-3), math.pi - 1e-3)  # The rate is infinite on the axis.
            _, outward, southward, eastward = fall_tetrad(a, r, theta, observer.energy) @ observer.drift_boost[:, 0]
            return float(outward), math.degrees(southward), math.degrees(eastward / math.sin(theta))
        arm = max(m.sigma * observer.sin_cos[0] / m.rho, 1e-3 * r)  # The floor keeps the rate finite on the axis.
        outward, southward, eastward = m.lapse * velocity
        return (
            outward * math.sqrt(m.delta) / m.rho,
            math.degrees(southward / m.rho),
            math.degrees(m.omega + eastward / arm),
        )

    def ray_matrix(self, observer: Observer) -> np.ndarray:
        """This is eqs. A.9 to A.12: a boost to the hovering observer's frame, and then that frame's components."""
        r, m = observer.r, self._metric_at(observer)
        if observer.motion == "fall":
            lapsed = self._lapsed_fall(observer)
        else:
            lapsed = np.diag([m.lapse, m.lapse, 1, 1]) @ lorentz_boost(self.velocity(observer))
        arm = m.sigma / m.rho
        hover = [
            [1, 0, 0, m.omega * arm * observer.sin_cos[0]],
            [0, 0, 0, arm],
            [0, 0, m.rho, 0],
            [0, m.sigma / r**2, 0, 0],
        ]
        return np.array(hover) @ lapsed @ ARRIVING

    def outline_rays(self, observer: Observer, count: int) -> np.ndarray:
        """These rays have the constants of the spherical photon orbits (eq. A.5), onto which they wind."""
        a, r, (sin, cos) = self.spin, observer.r, observer.sin_cos
        angle = np.arange(count) * (2 * math.pi / count)
        orbit, root_k = _photon_orbits(a, sin, cos, count)
        around = root_k * np.sin(angle) + a * sin
        potential = (r * r + a * a - a * around * sin) ** 2 - self._metric_at(observer).delta * root_k**2
        radial = np.sign(r - orbit) * np.sqrt(np.maximum(potential, 0)) / r**2
        return np.array([np.ones(count), around, root_k * np.cos(angle), radial])

    def camera_uniforms(self, observer: Observer) -> dict[str, Any]:
        a, launch = self.spin, self.ray_matrix(observer)
        u, u_plus = 1 / observer.r, 1 / self.horizon
        origin = min(u, u_plus) if a else 0.0  # the u about which the shader expands its polynomials
        return {
            "launch": launch,
            "a": a,
            "u": u,
            "u_plus": u_plus,
            "origin": (origin, 1 - 2 * origin + (a * origin) ** 2),
            "origin_p": launch[0] + a * (a * launch[0] - observer.sin_cos[0] * launch[1]) * origin**2,
            "polar": observer.sin_cos,
        }

    # The remaining public members are those of `BlackHole`.

    @cached_property
    def horizon(self) -> float:
        return horizons(self.spin)[0]

    @property
    def inner_horizon(self) -> float:
        return horizons(self.spin)[1]

    @cached_property
    def isco(self) -> float:
        return isco(self.spin)

    @property
    def photon_orbit(self) -> float:
        return photon_orbit(self.spin)

    @property
    def critical_impact(self) -> float:
        return critical_impact(self.spin)

    def deflection(self, impact: np.ndarray) -> np.ndarray:
        angles = np.empty(impact.shape)
        for sense, chosen in ((1, impact >= 0), (-1, ~(impact >= 0))):
            angles[chosen] = deflection(sense * self.spin, sense * impact[chosen])
        return angles

    def shadow_edges(self, r: np.ndarray) -> np.ndarray:
        """The edges are seen along the two critical rays, each of which comes from below inside its photon orbit."""
        a, u = self.spin, 1 / np.where(r > self.horizon, r, np.nan)
        stretch2, edges = 1 + (a * u) ** 2 * (1 + 2 * u), []  # the square of varpi / r
        for along in (a, -a):
            b = critical_impact(along)
            sin = b * u * np.sqrt(1 - 2 * u + (a * u) ** 2) / (stretch2 - 2 * along * b * u**3)
            edge = np.arcsin(np.minimum(sin, 1))
            edges.append(np.where(r > photon_orbit(along), edge, math.pi - edge))
        return np.array(edges)

    def potential(self, r: Any, momentum: float, carter: float, mass: float) -> Any:
        """This is the greater root E of [E (r^2 + a^2) - a L]^2 = Delta [mass r^2 + (L - a E)^2 + Q]."""
        a, delta = self.spin, np.maximum(r - self.horizon, 0) * (r - self.inner_horizon)
        sigma2 = (r * r + a * a) ** 2 - a * a * delta
        across = sigma2 * (mass * r * r + carter) + (momentum * r * r) ** 2
        return (2 * a * r * momentum + np.sqrt(np.maximum(delta * across, 0))) / sigma2

    def circular_orbit(self, r: np.ndarray) -> tuple[np.ndarray, np.ndarray, Frequencies]:
        """The radial and polar frequencies are those of a slight disturbance, the epicyclic frequencies."""
        a, rate, (energy, momentum) = self.spin, self.orbit_rate(r), orbit_constants(self.spin, r)
        dragging, bulge = a / r**1.5, 3 * (a / r) ** 2
        radial2 = 1 - 6 / r + 8 * dragging - bulge
        radial = rate * np.sqrt(np.where(radial2 > 0, radial2, np.nan))
        polar = rate * np.sqrt(1 - 4 * dragging + bulge)
        return energy, momentum, Frequencies(radial, polar, rate, energy - rate * momentum)

    def innermost_radius(self, theta: float, motion: str) -> tuple[float, Limit]:
        match motion:
            case "fall":
                return self.inner_horizon, Limit.INNER_HORIZON if self.spin else Limit.SINGULARITY
            case "static":
                return self.ergosphere(math.radians(theta)), Limit.ERGOSPHERE if self.spin else Limit.STATIC_AT_HORIZON
            case "orbit":
                return _innermost_orbit(self.spin, math.radians(theta)), Limit.PHOTON_ORBIT
        return self.horizon, Limit.HOVER_AT_HORIZON

    def ergosphere(self, theta: float) -> float:
        """It lies where the horizon would for a spin of a cos(theta)."""
        return horizons(self.spin * math.cos(theta))[0]

    def photon_shell(self, cos: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Both radii are 3 at spin 0.

        At its highest latitude an orbit has sqrt(K) (sqrt(Delta) + x) = r^2 + a^2 - x^2, with x = a sin(theta) signed
        by its direction: James et al.'s eq. A.5, which this solves for x.
        """
        a = self.spin
        r = np.linspace(photon_orbit(-abs(a)), photon_orbit(abs(a)), 64)
        root_delta, root_k = _orbit_roots(a, r)
        x = (np.sqrt(np.maximum(root_k**2 - 4 * (root_k * root_delta - r * r - a * a), 0)) - root_k) / 2
        lean = abs(a) * np.sqrt(np.maximum(1 - cos * cos, 0))
        return np.interp(lean, x, r), np.interp(-lean, x, r)

    def orbit_rate(self, r: Any) -> Any:
        """This is Bardeen et al.'s eq. 2.16."""
        return 1 / (self.spin + r**1.5)

    def disk_flux(self, r: np.ndarray) -> np.ndarray:
        """This is Page and Thorne's (1974) closed form, in x = sqrt(r). It is zero inside the ISCO."""
        a, x0 = self.spin, math.sqrt(self.isco)
        x = np.maximum(np.sqrt(r), x0)
        torque = x - x0 - 1.5 * a * np.log(x / x0)
        for root in 2 * np.cos((math.acos(-a) + 2 * math.pi * np.arange(3)) / 3):  # of x^3 - 3x + 2a
            # The printed weight, 3 (root - a)^2 / (root (3 root^2 - 3)), with a put in from the cubic.
            torque = torque - root * (root * root - 1) / 4 * np.log((x - root) / (x0 - root))
        return np.maximum(3 / (8 * math.pi) * torque / (x**4 * (x**3 - 3 * x + 2 * a)), 0)

    def disk_uniforms(self) -> dict[str, Any]:
        """Gas inside the ISCO plunges with the ISCO's energy and angular momentum."""
        energy, momentum = orbit_constants(self.spin, self.isco)
        return {"u_isco": 1 / self.isco, "plunge": (energy, momentum - self.spin * energy), "spin": self.spin}

    def ray_equations(self, observer: Observer, look: np.ndarray) -> KerrRay:
        return KerrRay(self.spin, observer, look)

    def path_velocity(self, r: float, theta: float, rates: np.ndarray) -> np.ndarray:
        m, (outward, southward, eastward) = metric(self.spin, r, theta), rates
        arm = m.sigma * math.sin(theta) / m.rho
        return np.array([m.rho * outward / math.sqrt(m.delta), m.rho * southward, arm * (eastward - m.omega)]) / m.lapse

    def fall_frame(self, r: float, theta: float, azimuth: float, energy: float) -> np.ndarray:
        sin, cos, turn = math.sin(theta), math.cos(theta), complex(math.cos(azimuth), math.sin(azimuth))
        ring = complex(r, self.spin) * turn
        across = np.array([0, sin * turn, cos * ring, 1j * ring])  # the derivatives of x + iy
        jacobian = np.array([[1, -1, 0, 0], across.real, across.imag, [0, cos, -r * sin, 0]])
        return jacobian @ fall_tetrad(self.spin, r, theta, energy)

    def orbit_speed(self, r: float, theta: float) -> float:
        return orbit_speed(self.spin, r, theta)

    def lapse(self, r: Any, theta: Any) -> Any:
        a2, lean2 = self.spin**2, (self.spin * np.sin(theta)) ** 2
        delta = np.maximum(r - self.horizon, 0) * (r - self.inner_horizon)
        return np.sqrt((r * r + a2 - lean2) * delta / ((r * r + a2) ** 2 - lean2 * delta))

    def time_offset(self, r: Any) -> Any:
        """This is the tortoise coordinate r*, less r. It is infinite on the horizon."""
        outer, inner = horizons(self.spin)
        with np.errstate(divide="ignore"):
            return 2 * (outer * np.log(abs(r - outer) / 2) - inner * np.log(abs(r - inner) / 2)) / (outer - inner)

    def azimuth_offset(self, r: Any) -> Any:
        outer, inner = horizons(self.spin)
        return self.spin / (outer - inner) * np.log(abs((r - outer) / (r - inner)))

    def direct_ray(self, source: Place, target: Place, guess: Guess | None = None) -> DirectRay:
        return direct_ray(self, source, target, guess)

    def launch(self, r: float, theta: float, phi: float, velocity: Sequence[float]) -> Launch:
        m, gamma = metric(self.spin, r, theta), 1 / math.sqrt(1 - math.hypot(*velocity) ** 2)
        scales = (m.rho * math.sqrt(m.delta), m.rho, m.sigma / m.rho)
        outward, southward, around = (gamma * float(part) * scale for part, scale in zip(velocity, scales, strict=True))
        energy = gamma * m.lapse + m.omega * around * math.sin(theta)
        time, turn = float(self.time_offset(r)), float(self.azimuth_offset(r))
        return Launch(time, r, theta, phi + turn, energy, outward, southward, around)

    def geodesic(self, launch: Launch, stop: float, flat: bool) -> Geodesic:
        return KerrGeodesic(self, launch, stop, flat)

    def rest_frames(self, events: Events) -> np.ndarray:
        """They are boosted from the frame of the observer who moves normal to constant Kerr-Schild time.

        In those coordinates the metric is eta + f l l, with l = (1, n) and n a unit vector.
        """
        a, r, (x, y, z) = self.spin, events.r, events.position.T
        ring, cos = r * r + a * a, z / r
        n = np.array([(r * x + a * y) / ring, (r * y - a * x) / ring, cos])
        f = 2 * r / (r * r + (a * cos) ** 2)
        stretch = np.sqrt(1 + f)
        normal = np.zeros((4, 4, len(r)))
        normal[0, 0] = 1 / stretch
        normal[1:, 0] = f / stretch * n
        normal[1:, 1:] = np.eye(3)[:, :, None] + (stretch - 1) * n[:, None] * n
        return boosted(normal, events.four_velocity)

    def clock_rate(self, observer: Observer) -> float | None:
        if observer.r <= self.horizon:
            return None
        lapse, velocity = self._metric_at(observer).lapse, observer.velocity
        if observer.motion == "fall":
            return lapse**2 / float(self._lapsed_fall(observer)[0, 0])
        return lapse * math.sqrt(1 - velocity @ velocity)

    def hover_thrust(self, observer: Observer) -> float | None:
        """This is the size of the gradient of log(lapse)."""
        if observer.r <= self.horizon:
            return None
        a, r, m, (sin, cos) = self.spin, observer.r, self._metric_at(observer), observer.sin_cos
        rho_slope, delta_slope, sigma_slope = log_slopes(a, r, math.radians(observer.theta))
        outward = math.sqrt(m.delta) * (rho_slope + delta_slope / 2 - sigma_slope)
        southward = a * a * sin * cos * (m.delta / m.sigma**2 - 1 / m.rho**2)
        return math.hypot(outward, southward) / m.rho

    def orbital_period(self, observer: Observer) -> float | None:
        """The distant time for one turn about the axis, on the orbit of constant radius that `orbit` would fly here.

        Off the equator that orbit is tilted and precesses, so the rates of t and phi are averaged over theta.
        """
        a, r, (sin, cos) = self.spin, observer.r, observer.sin_cos
        if r <= self.innermost_radius(observer.theta, "orbit")[0] + MIN_GAP:
            return None
        energy, around, _ = self._momenta(replace(observer, motion="orbit"))
        binding = a * a * (1 - energy * energy)
        sin2 = 1 - (cos * np.sin(np.linspace(0, math.pi, 32, endpoint=False))) ** 2  # of theta, along the swing
        swing = np.sqrt(around * around + binding * sin2)  # the rate of the swing's phase in Mino time
        dragging = (energy * (r * r + a * a) - a * around * sin) / self._metric_at(observer).delta
        time = ((r * r + a * a) * dragging + a * (around * sin - a * energy * sin2)) / swing
        turn = 1 + (a * (dragging - energy) - sin * binding / (swing + around)) / swing
        return 2 * math.pi * float(time.mean() / turn.mean())

    def tidal_stretch(self, observer: Observer) -> float:
        """The relative acceleration per unit of length, along the direction that is stretched most.

        Kerr's curvature is the same for all radial motion in Carter's frame, so only the momentum across it counts.
        """
        a, r, (sin, cos) = self.spin, observer.r, observer.sin_cos
        energy, around, southward = self._momenta(observer)
        across = math.hypot(around - a * energy * sin, southward) / self._metric_at(observer).rho
        axis = np.array([math.hypot(1, across), 1j * across, 0])
        tides = (3 * np.outer(axis, axis) - np.eye(3)) / complex(r, -a * cos) ** 3
        return float(np.linalg.eigvalsh(tides.real)[-1])

    def _lapsed_fall(self, observer: Observer) -> np.ndarray:
        """The boost from a falling camera's frame to a hover's, with its first two rows multiplied by the lapse.

        A fall straight in has a gamma of energy / lapse, so the product is finite on and inside the horizon.
        """
        inward = infall(self.spin, observer.r, math.radians(observer.theta), observer.energy)
        lapsed = np.diag([observer.energy, observer.energy, 1, 1])
        lapsed[0, 1] = lapsed[1, 0] = -inward / self._metric_at(observer).sigma
        return lapsed @ observer.drift_boost if any(observer.drift) else lapsed

    def _momenta(self, observer: Observer) -> tuple[float, float, float]:
        """The camera's own energy, angular momentum over sin(theta), and p_theta, per unit mass."""
        energy, around, southward, _ = self.ray_matrix(observer)[:, 0]
        return energy, around, southward

    def _metric_at(self, observer: Observer) -> Metric:
        return metric(self.spin, observer.r, math.radians(observer.theta))


class KerrRay:
    """The `RayEquations` that shaders/spacetime/kerr.glsl also steps: eq. A.15, separated in Mino time."""

    def __init__(self, a: float, observer: Observer, look: np.ndarray) -> None:
        self.a = a
        sin, cos = observer.sin_cos
        e, around, p_theta, du = (observer.ray_matrix() @ (1, *look)).tolist()
        self.e, self.A = e, a * (a * e - around * sin)
        self.K = p_theta**2 + (around - a * e * sin) ** 2
        self.L2 = around**2 + p_theta**2 - (a * e * cos) ** 2
        self.start = [1 / observer.r, sin, 0.0, cos, 0.0, du, -p_theta * cos, -around, p_theta * sin]
        # Followed back, light winds around the horizon without end, and inside the photon orbit it never turns.
        horizon = horizons(a)[0]
        gap = min(0.02, 0.3 * (photon_orbit(abs(a)) - horizon))
        self.u_captured = 1 / (horizon + gap)
        # Some of the light inside the horizon never crossed it from our side.
        self.u_escaped = 0.0
        if observer.r <= horizon and e + self.A / horizon**2 <= 0:
            self.u_escaped = 1 / (horizon - gap)

    def rates(self, state: list[float]) -> list[float]:
        u, x, y, z, _, du, dx, dy, dz = state
        a, e, A, K = self.a, self.e, self.A, self.K
        ddu = u * (2 * A * e - K + u * (3 * K + 2 * u * (A * A - a * a * K)))
        ae2, p = (a * e) ** 2, e + A * u * u
        spring = -self.L2 - 2 * ae2 * z * z
        # Two forms of one ratio, each used where it does not divide zero by zero.
        above, below = (p + du, 1 - 2 * u + (a * u) ** 2) if p * du > 0 else (K * u * u, p - du)
        dragging = above / below if below else 0.0
        return [du, dx, dy, dz, a * (e - dragging), ddu, spring * x, spring * y, (spring + ae2) * z]

    def constrained_du(self, u: float, du: float) -> float:
        """u' from the radial potential, away from turning points. Errors made deep inside would otherwise swamp it."""
        p2 = (self.e + self.A * u * u) ** 2
        potential = p2 - self.K * u * u * (1 - 2 * u + (self.a * u) ** 2)
        return math.copysign(math.sqrt(potential), du) if potential > p2 / 2 else du

    def inverse_step_size(self, u: float, du: float, ddu: float) -> float:
        """How fast the motion changes. The last term follows the denominator of the dragging."""
        a, p = self.a, self.e + self.A * u * u
        swing = math.sqrt(abs(self.L2) + (a * self.e) ** 2 + self.K * u * (1 + 2 * a * a * u))
        if p * du > 0:
            change, size = du * (1 - a * a * u), 1 - 2 * u + (a * u) ** 2
        else:
            change, size = (ddu - 2 * self.A * u * du) / 2, p - du
        return swing + 2 * abs(du) / (0.5 + u) + (abs(change) / (abs(size) + 1e-12) if a else 0)
