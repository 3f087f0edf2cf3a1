"""The effective potential of a ray or a body, and the start that gives one a chosen energy and angular momentum."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from bhtrace.physics.roots import bisect
from bhtrace.physics.spacetimes import BlackHole, Observer

_SURVEY = 2000  # radii at which the potential's well is looked for
_ROUNDING = 1e-12  # A rise in the potential of less than this is no barrier.


@dataclass(frozen=True)
class Potential:
    """Something can be only where `at` is no more than its energy, and turns back where the two are equal."""

    hole: BlackHole
    energy: float  # per unit of mass. Light's is scaled to 1, or to -1 for some in the ergosphere.
    momentum: float  # about the spin axis, on the same scale. For light this is the impact parameter.
    carter: float = 0.0
    mass: float = 1.0  # 0 for light
    straight: bool = False  # for light with deflection off

    @classmethod
    def of_light(cls, observer: Observer, look: np.ndarray) -> "Potential":
        """Of the light that the observer sees along a unit `look`."""
        energy, around, southward, _ = (observer.ray_matrix() @ (1, *look)).tolist()
        (sin, cos), scale, bent = observer.sin_cos, max(abs(energy), 1e-9), observer.spacetime.bends_light
        carter = southward**2 + cos * cos * (around**2 - bent * (observer.hole.spin * energy) ** 2)
        return cls(observer.hole, energy / scale, around * sin / scale, carter / scale**2, 0.0, not bent)

    def at(self, r: Any) -> Any:
        if self.straight:
            return math.sqrt(self.momentum**2 + self.carter) / r
        return self.hole.potential(r, self.momentum, self.carter, self.mass)

    def well(self) -> float | None:
        """The radius of its least value outside the barrier, where a circular orbit is stable, if it has one."""
        radii = np.geomspace(self.hole.horizon * 1.001, 10 * (self.momentum**2 + abs(self.carter)) + 20, _SURVEY)
        (dips,) = np.nonzero(np.diff((np.diff(self.at(radii)) > 0).astype(int)) > 0)
        if not len(dips):
            return None
        low, high = radii[dips[-1]], radii[dips[-1] + 2]
        return float(bisect(lambda r: self.at(1.00001 * r) > self.at(r / 1.00001), low, high, 30).middle)

    def nearest_allowed(self, r: float) -> float | None:
        """`r`, or else the first place downhill from it that the energy can reach, if there is one."""
        if self.at(r) <= self.energy:
            return r
        well = self.well()
        in_well = well is not None and self.at(np.geomspace(r, well, _SURVEY)).max() < self.at(r) + _ROUNDING
        bottom = well if well and in_well else self.hole.horizon
        if self.at(bottom) > self.energy:
            return None
        return float(bisect(lambda place: self.at(place) > self.energy, bottom, r, 50).low)

    def velocity(self, r: float) -> tuple[float, float]:
        """The speeds in r and toward +phi that a hover in the equator measures, where the energy allows that."""
        lapse, trial = float(self.hole.lapse(r, math.pi / 2)), self.hole.launch(r, math.pi / 2, 0.0, (0.0, 0.0, 0.6))
        arm, dragging = trial.around / 0.75, (trial.energy - 1.25 * lapse) / trial.around  # At 0.6, gamma is 1.25.
        local = (self.energy - dragging * self.momentum) / lapse  # the energy that the hover measures
        eastward = self.momentum / (arm * local)
        return math.sqrt(max(1 - (self.mass / local) ** 2 - eastward**2, 0)), eastward
