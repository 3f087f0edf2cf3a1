"""Interstellar's wormhole (James, von Tunzelmann, Franklin and Thorne, Am. J. Phys. 83, 486, 2015), in throat radii.

    ds^2 = -dt^2 + dl^2 + r(l)^2 (dtheta^2 + sin^2(theta) dphi^2)

    r = 1                                       for |l| <= a, which is a cylinder of length 2a
    r = 1 + M (x atan(x) - ln(1 + x^2) / 2)     beyond it, where x = 2 (|l| - a) / (pi M)

l is the proper distance from the throat's middle, and is what an observer's `r` holds here. The side l > 0 is called
the near side, and the other the far side. There is no gravity, so every clock at rest keeps the same time.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from bhtrace.physics.lorentz import ARRIVING, lorentz_boost, matrix_at_rest
from bhtrace.physics.spacetimes.interface import Observer

_WIDTH_OVER_MASS = 1.42953  # Over the lensing width, the embedding surface turns from upright to a slope of 45 degrees.
_LEAST_MASS = 1e-6  # A width of 0 is a sharp edge, which this matches to within the tracer's accuracy.


@dataclass(frozen=True)
class Wormhole:
    """A `Spacetime` and a `Throat`, whose methods are described in interface.py.

    If it does not bend light, the camera is in flat space and sees only the sky of its own side.
    """

    length: float
    width: float
    bends_light: bool = True
    hole = None

    @property
    def defines(self) -> dict[str, bool]:
        return {"FLAT": False, "KERR": False, "WORMHOLE": True}

    def velocity(self, observer: Observer) -> np.ndarray:
        return np.array(observer.custom_velocity)

    def coordinate_velocity(self, observer: Observer) -> tuple[float, float, float]:
        (outward, southward, eastward), radius = observer.custom_velocity, float(self.radius(observer.r))
        arm = radius * max(observer.sin_cos[0], 1e-3)  # The floor keeps the rate finite on the axis.
        return outward, math.degrees(southward / radius), math.degrees(eastward / arm)

    def ray_matrix(self, observer: Observer) -> np.ndarray:
        """Its last row is the momentum along l."""
        return matrix_at_rest(float(self.radius(observer.r))) @ lorentz_boost(self.velocity(observer)) @ ARRIVING

    def outline_rays(self, observer: Observer, count: int) -> np.ndarray:
        """The rim between the two skies is made by rays whose impact parameter is the throat's radius."""
        angle = np.arange(count) * (2 * math.pi / count)
        return np.array([np.ones(count), np.sin(angle), np.cos(angle), np.full(count, self._rim_cosine(observer.r))])

    def camera_uniforms(self, observer: Observer) -> dict[str, Any]:
        return {
            "launch": self.ray_matrix(observer),
            "u": 1 / float(self.radius(observer.r)),
            "u_plus": 1.0,
            "polar": observer.sin_cos,
            "proper_distance": observer.r,
            "half_length": self.length / 2,
            "mouth_mass": self._mass if self.bends_light else 0.0,
            "rim_cosine": self._rim_cosine(observer.r),
        }

    # The remaining public members are those of `Throat`.

    def radius(self, distance: Any) -> Any:
        x = self._x(distance)
        return 1 + self._mass * (x * np.arctan(x) - np.log1p(x * x) / 2)

    def radius_slope(self, distance: Any) -> Any:
        return np.sign(distance) * 2 / math.pi * np.arctan(self._x(distance))

    @property
    def _mass(self) -> float:
        return max(self.width / _WIDTH_OVER_MASS, _LEAST_MASS)

    def _x(self, distance: Any) -> Any:
        return 2 * np.maximum(np.abs(distance) - self.length / 2, 0) / (math.pi * self._mass)

    def _rim_cosine(self, distance: float) -> float:
        """The cosine of the angle between the rim and -e_r, for an observer at rest."""
        return math.copysign(math.sqrt(1 - float(self.radius(distance)) ** -2), distance)
