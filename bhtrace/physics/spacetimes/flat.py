"""Flat space, for deflection off. Light goes straight, past a black ball that is as large as the hole's horizon.

    ds^2 = -dt^2 + dr^2 + r^2 (dtheta^2 + sin^2(theta) dphi^2)

The camera and the gas keep the places and speeds that they have around the real hole, so that only the light differs.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from bhtrace.physics.lorentz import ARRIVING, lorentz_boost, matrix_at_rest
from bhtrace.physics.spacetimes.interface import BlackHole, Observer, Spacetime


@dataclass(frozen=True)
class Flat:
    """A `Spacetime` in which matter moves as it does in `curved`."""

    curved: Spacetime
    bends_light = False

    @property
    def hole(self) -> BlackHole | None:
        return self.curved.hole

    @property
    def defines(self) -> dict[str, bool]:
        return {"FLAT": True, "KERR": False, "WORMHOLE": False}

    def velocity(self, observer: Observer) -> np.ndarray:
        return self.curved.velocity(observer)

    def coordinate_velocity(self, observer: Observer) -> tuple[float, float, float]:
        return self.curved.coordinate_velocity(observer)

    def ray_matrix(self, observer: Observer) -> np.ndarray:
        """A camera inside the ball is taken to be at rest, since a fall there would be faster than light."""
        if observer.r <= observer.hole.horizon:
            return matrix_at_rest(observer.r) @ ARRIVING
        straight = self.velocity(replace(observer, drift=(0.0, 0.0, 0.0)))
        return matrix_at_rest(observer.r) @ lorentz_boost(straight) @ observer.drift_boost @ ARRIVING

    def outline_rays(self, observer: Observer, count: int) -> np.ndarray:
        """The rays that graze the ball have its radius as their impact parameter."""
        angle = np.arange(count) * (2 * math.pi / count)
        impact = np.full(count, min(observer.hole.horizon, observer.r))
        radial = np.sqrt(1 - (impact / observer.r) ** 2)
        return np.array([np.ones(count), impact * np.sin(angle), impact * np.cos(angle), radial])

    def camera_uniforms(self, observer: Observer) -> dict[str, Any]:
        launch = self.ray_matrix(observer)
        place = {"u": 1 / observer.r, "u_plus": 1 / observer.hole.horizon, "polar": observer.sin_cos}
        return place | {"launch": launch, "origin": (0.0, 1.0), "origin_p": launch[0]}
