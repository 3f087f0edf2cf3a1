"""Cameras as observers: which can exist, how fast they move, and the matrix that launches their rays."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from bhtrace.errors import InputError
from bhtrace.physics import kerr
from bhtrace.scene import Scene

SMALLEST_GAP = 1e-6  # closer to a limit than this, in M or in c, float32 cannot tell the rays apart


@dataclass(frozen=True)
class Observer:
    """All that decides the rays through a camera, apart from a turn about the spin axis."""

    spin: float
    r: float
    theta: float  # degrees
    motion: str
    custom_velocity: tuple[float, float, float] = (0.0, 0.0, 0.0)
    lensing: bool = True
    energy: float = 1.0  # a fall's, per unit mass

    @property
    def sin_cos(self) -> tuple[float, float]:
        """Of theta, exact on the axis and the equator."""
        return math.sin(math.radians(min(self.theta, 180 - self.theta))), math.sin(math.radians(90 - self.theta))

    @property
    def metric(self) -> kerr.Metric:
        return kerr.metric(self.spin, self.r, math.radians(self.theta))

    @property
    def velocity(self) -> np.ndarray:
        """Relative to hover, on (e_r, e_theta, e_phi). A fall's reaches -1 at the horizon and goes past it."""
        a, r, m = self.spin, self.r, self.metric
        match self.motion:
            case "static":
                return np.array([0, 0, -m.omega * m.sigma * self.sin_cos[0] / m.rho / m.lapse])
            case "orbit":
                return np.array([0, 0, orbit_speed(a, r, math.radians(self.theta))])
            case "fall":
                return np.array(
                    [-kerr.infall(a, r, math.radians(self.theta), self.energy) / (self.energy * m.sigma), 0, 0]
                )
            case "custom":
                return np.array(self.custom_velocity)
        return np.zeros(3)

    @property
    def twist(self) -> float:
        """The camera's ingoing Kerr azimuth minus its `phi`, in radians."""
        return kerr.azimuth_twist(self.spin, self.r) if self.lensing and self.motion != "fall" else 0.0

    def ray_matrix(self) -> np.ndarray:
        """Takes (1, look) to a ray's (energy, b / sin(theta), p_theta, du/d(Mino time) back along it), u = 1/r.

        The ray has energy 1 at the camera, so its shift is 1 / energy.
        """
        r, velocity = self.r, self.velocity
        arriving = np.diag([1.0, -1.0, -1.0, -1.0])
        if not self.lensing:
            flat = np.array([[1, 0, 0, 0], [0, 0, 0, r], [0, 0, r, 0], [0, 1, 0, 0]])
            return flat @ _boost(velocity if r > kerr.horizons(self.spin)[0] else np.zeros(3)) @ arriving
        m = self.metric
        if self.motion == "fall":  # its gamma is energy / lapse: the product is finite on and inside the horizon
            lapsed = np.diag([self.energy, self.energy, 1, 1])
            lapsed[0, 1] = lapsed[1, 0] = self.energy * velocity[0]
        else:
            lapsed = np.diag([m.lapse, m.lapse, 1, 1]) @ _boost(velocity)
        arm = m.sigma / m.rho
        hover = [
            [1, 0, 0, m.omega * arm * self.sin_cos[0]],
            [0, 0, 0, arm],
            [0, 0, m.rho, 0],
            [0, m.sigma / r**2, 0, 0],
        ]
        return np.array(hover) @ lapsed @ arriving


def observer_of(scene: Scene) -> Observer:
    """The scene's camera. Raises InputError if it cannot exist."""
    camera, a = scene.camera, scene.hole.spin
    custom = camera.velocity if camera.motion == "custom" else (0.0, 0.0, 0.0)
    if math.hypot(*custom) > 1 - SMALLEST_GAP:
        raise InputError(
            f"camera.velocity has speed {math.hypot(*custom):g}, but a camera must be slower than light (1)"
        )
    limit, reason = innermost_radius(a, camera.theta, camera.motion)
    if camera.r < limit + SMALLEST_GAP:
        works = math.ceil((limit + 2 * SMALLEST_GAP) * 1000) / 1000
        raise InputError(f"camera.r = {camera.r:g} is too close: {reason}. The nearest radius that works is {works:g}")
    # A fall has at least the energy of a hover, so above its turning point it starts from rest where it is.
    energy = max(camera.energy, hover_lapse(scene)) if camera.motion == "fall" else 1.0
    return Observer(a, camera.r, camera.theta, camera.motion, custom, scene.hole.lensing, energy)


def hover_lapse(scene: Scene) -> float:
    """The clock rate, and the energy per unit mass, of a hover at the camera's place. 0 at and inside the horizon."""
    a, camera = scene.hole.spin, scene.camera
    return kerr.metric(a, camera.r, math.radians(camera.theta)).lapse if camera.r > kerr.horizons(a)[0] else 0.0


@lru_cache(maxsize=64)
def innermost_radius(a: float, theta: float, motion: str) -> tuple[float, str]:
    """The radius that a camera at `theta` degrees must stay outside, and why."""
    outer, inner = kerr.horizons(a)
    angle = math.radians(theta)
    if motion == "fall":
        return inner, "a fall cannot be followed past the inner horizon" if a else "a fall ends at the singularity"
    if motion == "static":
        if not a:
            return outer, "nothing can stand still at or inside the horizon"
        return kerr.ergosphere(a, angle), "nothing can stand still in the ergosphere"
    if motion == "orbit":
        low, high = outer, 4.1
        for _ in range(45):
            middle = (low + high) / 2
            low, high = (low, middle) if orbit_speed(a, middle, angle) < 1 else (middle, high)
        return high, "nothing can orbit inside the photon orbit"
    return outer, "nothing can hover at or inside the horizon"


def orbit_speed(a: float, r: float, theta: float) -> float:
    """The speed along e_phi, relative to hover, at which a free body keeps its radius.

    On the equator this is the circular orbit (James et al., eq. A.7); elsewhere it is a tilted orbit at its
    highest point. It solves: outward pull of motion + pull of frame dragging = gravity.
    """
    m, sin = kerr.metric(a, r, theta), math.sin(theta)
    rho_slope, delta_slope, sigma_slope = kerr.log_slopes(a, r, theta)
    gravity = rho_slope + delta_slope / 2 - sigma_slope
    outward = sigma_slope - rho_slope
    dragging = -m.sigma * sin / m.rho / m.lapse * m.omega * (1 / r - 2 * sigma_slope)
    denominator = dragging + math.sqrt(max(dragging**2 + 4 * outward * gravity, 0))
    return 2 * gravity / denominator if denominator > 0 else math.inf


def _boost(velocity: np.ndarray) -> np.ndarray:
    """Takes four-vectors from the frame that moves with `velocity` to the frame that it is measured in."""
    gamma = 1 / math.sqrt(1 - velocity @ velocity)
    boost = np.empty((4, 4))
    boost[0, 0] = gamma
    boost[0, 1:] = boost[1:, 0] = gamma * velocity
    boost[1:, 1:] = np.eye(3) + gamma * gamma / (gamma + 1) * np.outer(velocity, velocity)
    return boost
