"""Cameras as observers: which can exist, how fast they move, and the matrix that launches their rays."""

import math
from dataclasses import dataclass

import numpy as np

from bhtrace.errors import InputError
from bhtrace.physics.lorentz import MIN_GAP, lorentz_boost
from bhtrace.physics.spacetimes import BlackHole, Limit, Spacetime, spacetime_of
from bhtrace.scene import Scene

# These complete the message of the InputError for a camera that is too close.
LIMIT_ERRORS = {
    Limit.SINGULARITY: "a fall ends at the singularity",
    Limit.INNER_HORIZON: "a fall cannot be followed past the inner horizon",
    Limit.STATIC_AT_HORIZON: "nothing can stand still at or inside the horizon",
    Limit.HOVER_AT_HORIZON: "nothing can hover at or inside the horizon",
    Limit.ERGOSPHERE: "nothing can stand still in the ergosphere",
    Limit.PHOTON_ORBIT: "nothing can orbit inside the photon orbit",
}


@dataclass(frozen=True)
class Observer:
    """All that decides the rays through a camera, apart from a turn about the spin axis."""

    spacetime: Spacetime
    r: float
    theta: float  # degrees
    motion: str
    custom_velocity: tuple[float, float, float] = (0.0, 0.0, 0.0)
    energy: float = 1.0  # a fall's, per unit mass
    drift: tuple[float, float, float] = (0.0, 0.0, 0.0)  # a fall's velocity relative to one that goes straight in

    @property
    def sin_cos(self) -> tuple[float, float]:
        """The sine and cosine of theta, which are exact on the axis and the equator."""
        return math.sin(math.radians(min(self.theta, 180 - self.theta))), math.sin(math.radians(90 - self.theta))

    @property
    def hole(self) -> BlackHole:
        """The black hole that the observer is near. Raises InputError if the spacetime has none."""
        if (hole := self.spacetime.hole) is None:
            raise InputError("this needs a black hole, and the scene has none")
        return hole

    @property
    def velocity(self) -> np.ndarray:
        """The velocity relative to an observer who hovers, on the axes (e_r, e_theta, e_phi)."""
        return self.spacetime.velocity(self)

    @property
    def drift_boost(self) -> np.ndarray:
        """Takes four-vectors from the camera's frame to that of the same fall without its drift."""
        return lorentz_boost(np.array(self.drift))

    @property
    def azimuth_offset(self) -> float:
        """The azimuth in which rays are traced minus the camera's `phi`, in radians."""
        return self.spacetime.azimuth_offset(self)

    def ray_matrix(self) -> np.ndarray:
        """Takes (1, look) to a ray's (energy, b / sin(theta), p_theta, du/d(Mino time) back along it), u = 1/r.

        The ray has energy 1 at the camera, so its shift is 1 / energy.
        """
        return self.spacetime.ray_matrix(self)


def observer_of(scene: Scene) -> Observer:
    """The scene's camera. Raises InputError if it cannot exist."""
    camera, spacetime = scene.camera, spacetime_of(scene)
    custom = camera.velocity if camera.motion == "custom" else (0.0, 0.0, 0.0)
    drift = camera.drift if camera.motion == "fall" else (0.0, 0.0, 0.0)
    for key, speed in (("camera.velocity", math.hypot(*custom)), ("camera.drift", math.hypot(*drift))):
        if speed > 1 - MIN_GAP:
            raise InputError(f"{key} has speed {speed:g}, but a camera must be slower than light (1)")
    limit, reason = spacetime.innermost_radius(camera.theta, camera.motion)
    if camera.r < limit + MIN_GAP:
        works = math.ceil((limit + 2 * MIN_GAP) * 1000) / 1000
        why = LIMIT_ERRORS[reason]
        raise InputError(f"camera.r = {camera.r:g} is too close: {why}. The nearest radius that works is {works:g}")
    # A fall has at least the energy of a hover, so above its turning point it starts from rest where it is.
    energy = max(camera.energy, hover_lapse(scene)) if camera.motion == "fall" else 1.0
    return Observer(spacetime, camera.r, camera.theta, camera.motion, custom, energy, drift)


def hover_lapse(scene: Scene) -> float:
    """The clock rate, and the energy per unit mass, of a hover at the camera's place. 0 at and inside the horizon."""
    return spacetime_of(scene).lapse(scene.camera.r, scene.camera.theta)
