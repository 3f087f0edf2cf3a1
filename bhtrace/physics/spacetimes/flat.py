"""Flat space, for deflection off. Light goes straight, past a black ball that is as large as the hole's horizon.

    ds^2 = -dt^2 + dr^2 + r^2 (dtheta^2 + sin^2(theta) dphi^2)

The camera and the gas keep the places and speeds that they have around the real hole, so that only the light differs.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from bhtrace.physics.lorentz import ARRIVING, lorentz_boost
from bhtrace.physics.spacetimes.interface import BlackHole, Limit, Spacetime

if TYPE_CHECKING:
    from bhtrace.physics.observer import Observer


@dataclass(frozen=True)
class Flat:
    """A `Spacetime` in which matter moves as it does in `curved`, the spacetime of `hole`."""

    curved: Spacetime
    hole: BlackHole
    bends_light = False

    @property
    def defines(self) -> dict[str, bool]:
        return {"FLAT": True, "KERR": False, "WORMHOLE": False}

    def innermost_radius(self, theta: float, motion: str) -> tuple[float, Limit]:
        return self.curved.innermost_radius(theta, motion)

    def lapse(self, r: float, theta: float) -> float:
        """This is the real hole's lapse, because it sets the energy of a fall."""
        return self.curved.lapse(r, theta)

    def velocity(self, observer: Observer) -> np.ndarray:
        return self.curved.velocity(observer)

    def coordinate_velocity(self, observer: Observer) -> tuple[float, float, float]:
        return self.curved.coordinate_velocity(observer)

    def ray_matrix(self, observer: Observer) -> np.ndarray:
        """A camera inside the ball is taken to be at rest, since a fall there would be faster than light."""
        r = observer.r
        at_rest = np.array([[1, 0, 0, 0], [0, 0, 0, r], [0, 0, r, 0], [0, 1, 0, 0]])
        if r <= self.hole.horizon:
            return at_rest @ ARRIVING
        straight = self.velocity(replace(observer, drift=(0.0, 0.0, 0.0)))
        return at_rest @ lorentz_boost(straight) @ observer.drift_boost @ ARRIVING

    def azimuth_offset(self, observer: Observer) -> float:
        return 0.0

    def is_singular_at(self, observer: Observer, tolerance: float) -> bool:
        """A fall reaches the speed of light at the ball's surface."""
        return self.curved.is_singular_at(observer, tolerance)

    def outline_rays(self, observer: Observer, count: int) -> np.ndarray:
        """The rays that graze the ball have its radius as their impact parameter."""
        angle = np.arange(count) * (2 * math.pi / count)
        impact = np.full(count, min(self.hole.horizon, observer.r))
        radial = np.sqrt(1 - (impact / observer.r) ** 2)
        return np.array([np.ones(count), impact * np.sin(angle), impact * np.cos(angle), radial])

    def ray_equations(self, observer: Observer, look: np.ndarray) -> StraightRay:
        return StraightRay(self, observer, look)

    def travel_time(self, camera_r: float, r: np.ndarray, delay: np.ndarray) -> np.ndarray:
        return delay + camera_r + r

    def camera_uniforms(self, observer: Observer) -> dict[str, Any]:
        launch = self.ray_matrix(observer)
        place = {"u": 1 / observer.r, "u_plus": 1 / self.hole.horizon, "polar": observer.sin_cos}
        return place | {"launch": launch, "a": 0.0, "origin": (0.0, 1.0), "origin_p": launch[0]}

    def disk_uniforms(self) -> dict[str, Any]:
        """Gas inside the ISCO does not plunge here, but keeps the ISCO's angular speed."""
        return self.curved.disk_uniforms() | {"plunge": (self.hole.orbit_rate(self.hole.isco), 0)}


class StraightRay:
    """The `RayEquations` of a straight line: u'' = -L^2 u and n'' = -L^2 n, where L is the angular momentum."""

    def __init__(self, space: Flat, observer: Observer, look: np.ndarray) -> None:
        sin, cos = observer.sin_cos
        self.e, around, p_theta, du = (space.ray_matrix(observer) @ (1, *look)).tolist()
        self.L2 = around**2 + p_theta**2
        self.start = [1 / observer.r, sin, 0.0, cos, 0.0, du, -p_theta * cos, -around, p_theta * sin]
        self.u_captured = 1 / space.hole.horizon
        self.u_escaped = math.inf if observer.r <= space.hole.horizon else 0.0  # No light gets into the ball.

    def rates(self, state: list[float]) -> list[float]:
        u, x, y, z, _, du, dx, dy, dz = state
        return [du, dx, dy, dz, 0.0, -self.L2 * u, -self.L2 * x, -self.L2 * y, -self.L2 * z]

    def constrained_du(self, u: float, du: float) -> float:
        potential = self.e**2 - self.L2 * u * u
        return math.copysign(math.sqrt(potential), du) if potential > self.e**2 / 2 else du

    def inverse_step_size(self, u: float, du: float, ddu: float) -> float:
        """This is the angular rate plus the relative rate of u, which is kept finite at the sky."""
        return math.sqrt(self.L2) + 2 * abs(du) / (0.5 + u)
