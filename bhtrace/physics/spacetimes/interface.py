"""An observer, what the program may ask of any spacetime, and what more it may ask of a black hole or a wormhole."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple, Protocol

import numpy as np

from bhtrace.physics.lorentz import lorentz_boost

Guess = tuple[float, float, float]


class Limit(Enum):
    """What keeps a camera from going any closer."""

    SINGULARITY = auto()
    INNER_HORIZON = auto()
    STATIC_AT_HORIZON = auto()
    HOVER_AT_HORIZON = auto()
    ERGOSPHERE = auto()
    PHOTON_ORBIT = auto()


class Launch(NamedTuple):
    """An event and a four-velocity, in a form that holds on the axis and inside the horizon. Angles are in radians."""

    time: float  # Kerr-Schild
    r: float
    theta: float
    azimuth: float  # ingoing
    energy: float  # per unit mass, like the three momenta below
    outward: float  # rho^2 dr / d(tau)
    southward: float  # rho^2 d(theta) / d(tau)
    around: float  # the axial angular momentum over sin(theta)


@dataclass(frozen=True)
class Events:
    """N events on a worldline, in the coordinates that physics/bodies/worldlines.py describes."""

    time: np.ndarray
    proper_time: np.ndarray
    r: np.ndarray
    theta: np.ndarray
    azimuth: np.ndarray  # ingoing, and unwrapped
    position: np.ndarray  # (N, 3)
    four_velocity: np.ndarray  # (N, 4), as (t, x, y, z)
    exists: np.ndarray  # False beyond the worldline's ends, where the other fields keep the end's values.
    momenta: np.ndarray  # (N, 3): a `Launch`'s outward, southward and around


class Place(NamedTuple):
    r: float
    theta: float  # radians
    azimuth: float  # ingoing, in radians


class DirectRay(NamedTuple):
    delay: float  # in Kerr-Schild time
    slopes: tuple[float, float, float]  # of the delay, against the source's r, theta and azimuth
    arriving: tuple[float, float, float, float]  # at the target, in the form that `Spacetime.ray_matrix` gives
    guess: Guess  # from which the search for a nearby ray can start


class Frequencies(NamedTuple):
    """Of a bound orbit: the mean rates, against distant time, of its three motions and of its own clock."""

    radial: Any  # radians of its swing in and out. NaN for a circular orbit that is unstable.
    polar: Any  # radians of its swing from north to south and back
    azimuthal: Any  # radians toward +phi
    clock: Any


class Geodesic(Protocol):
    """A free body's path, against a parameter that grows with time and is 0 at the launch."""

    span: tuple[float, float]  # the parameter at the two ends, which is infinite for a bound orbit
    angular_momentum: float
    carter: float  # Carter's constant Q

    def parameters(self, clock: int, readings: np.ndarray) -> np.ndarray:
        """Where the coordinate time (clock 0) or the proper time (clock 1) has these readings, within the span."""

    def events(self, parameters: np.ndarray, held: np.ndarray | float = 0.0) -> Events:
        """The events there, or after the body has been `held` at that r and theta for some coordinate time."""

    def crossing(self, r: float, future: bool) -> float | None:
        """Where it next falls through a radius, or else where it last rose through it, if it does."""

    def apsides(self) -> tuple[float, float]:
        """The least and greatest radii of a bound orbit."""

    def frequencies(self) -> Frequencies:
        """Those of a bound orbit."""


class RayEquations(Protocol):
    """The equations of one ray in float64, followed back from the camera in Mino time.

    Its state is u = 1/r, the unit vector n, the angle psi by which n is turned about the z axis, and then u' and n'.
    """

    start: list[float]  # the state at the camera
    u_captured: float  # An ingoing ray ends when its u rises to this.
    u_escaped: float  # A ray ends when its u falls to this, which is 0 for one that can reach the sky.

    def rates(self, state: list[float]) -> list[float]:
        """The derivative of the state."""

    def constrained_du(self, u: float, du: float) -> float:
        """The value of u', corrected so that the ray stays null."""

    def inverse_step_size(self, u: float, du: float, ddu: float) -> float:
        """How fast the motion changes. The length of a step is inversely proportional to this."""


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
        """The black hole that the observer is near, for code that only a scene with one reaches."""
        assert self.spacetime.hole
        return self.spacetime.hole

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
        """The azimuth in which rays are traced minus the camera's `phi`, in radians. A fall's phi is that azimuth."""
        hole = self.spacetime.hole
        return hole.azimuth_offset(self.r) if hole and self.spacetime.bends_light and self.motion != "fall" else 0.0

    def is_on_horizon(self, tolerance: float) -> bool:
        """Whether the metric's Delta is within `tolerance` of zero, where the ray matrix may have no inverse."""
        hole = self.spacetime.hole
        return hole is not None and abs((self.r - hole.horizon) * (self.r - hole.inner_horizon)) < tolerance

    def ray_matrix(self) -> np.ndarray:
        """Takes (1, look) to a ray's (energy, b / sin(theta), p_theta, du/d(Mino time) back along it), u = 1/r.

        The ray has energy 1 at the camera, so its shift is 1 / energy.
        """
        return self.spacetime.ray_matrix(self)


class Spacetime(Protocol):
    """What every spacetime has. An implementation is immutable and hashable, since caches are keyed by it."""

    def __hash__(self) -> int: ...

    @property
    def hole(self) -> BlackHole | None:
        """The black hole that sets the sizes of the horizon and the disk, if there is one."""

    @property
    def bends_light(self) -> bool:
        """Whether rays are deflected."""

    @property
    def defines(self) -> dict[str, bool]:
        """The switches that select this spacetime's GLSL."""

    def velocity(self, observer: Observer) -> np.ndarray:
        """The observer's velocity relative to one who hovers, on the axes (e_r, e_theta, e_phi)."""

    def coordinate_velocity(self, observer: Observer) -> tuple[float, float, float]:
        """The rates of the observer's r, theta and phi, with the angles in degrees."""

    def ray_matrix(self, observer: Observer) -> np.ndarray:
        """The matrix that `Observer.ray_matrix` describes."""

    def outline_rays(self, observer: Observer, count: int) -> np.ndarray:
        """The rays (4, count) around the edge of the shadow, in the form that `ray_matrix` gives, with energy 1."""

    def camera_uniforms(self, observer: Observer) -> dict[str, Any]:
        """Those members of the GLSL struct Camera that its shaders read, apart from the step size."""


class Throat(Protocol):
    """What only a wormhole has. A distance is the proper one from its middle, or an array of those, in throat radii."""

    def __hash__(self) -> int: ...

    @property
    def length(self) -> float:
        """The length of the tunnel between its mouths."""

    def radius(self, distance: Any) -> Any:
        """The circumference of the sphere there, over 2 pi."""

    def radius_slope(self, distance: Any) -> Any:
        """The derivative of that radius."""


class BlackHole(Protocol):
    """What only a black hole has: horizons, orbits, the laws of a disk, falls and tides.

    Angles are in radians. An argument of type Any is a number or an array, and the result is then the same.
    """

    def __hash__(self) -> int: ...

    @property
    def spin(self) -> float:
        """The signed spin a. Orbits always turn toward +phi."""

    @property
    def horizon(self) -> float:
        """The radius of the outer (event) horizon."""

    @property
    def inner_horizon(self) -> float:
        """The radius of the inner horizon, which is 0 without spin."""

    @property
    def isco(self) -> float:
        """The radius of the innermost stable circular orbit."""

    @property
    def photon_orbit(self) -> float:
        """The radius at which light circles toward +phi in the equator."""

    @property
    def critical_impact(self) -> float:
        """The impact parameter below which light that goes toward +phi in the equator is captured."""

    def deflection(self, impact: np.ndarray) -> np.ndarray:
        """The angle by which such light is bent, or NaN if it is captured. With a negative `impact` it goes to -phi."""

    def shadow_edges(self, r: np.ndarray) -> np.ndarray:
        """The angles (2, N) from the hole to its shadow's left and right edges, for a hover in the equator, or NaN."""

    def potential(self, r: Any, momentum: float, carter: float, mass: float) -> Any:
        """The effective potential: the energy at which this angular momentum and Carter's Q allow no radial motion.

        The `mass` is 1 for a body, and 0 for light.
        """

    def circular_orbit(self, r: np.ndarray) -> tuple[np.ndarray, np.ndarray, Frequencies]:
        """The energy, angular momentum and frequencies in the equator, outside the photon orbit."""

    def innermost_radius(self, theta: float, motion: str) -> tuple[float, Limit]:
        """The radius that something with this motion, at `theta` degrees, must stay outside, and the reason."""

    def ergosphere(self, theta: float) -> float:
        """The radius inside which nothing can stand still."""

    def photon_shell(self, cos: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The least and greatest radii at which light can orbit, at polar angles with these cosines."""

    def orbit_rate(self, r: Any) -> Any:
        """The angular speed of the circular equatorial orbit at a radius."""

    def disk_flux(self, r: np.ndarray) -> np.ndarray:
        """The flux from one face of a thin accretion disk, per unit of accretion rate."""

    def disk_uniforms(self) -> dict[str, Any]:
        """The members of the GLSL struct Disk that describe how its gas moves."""

    def ray_equations(self, observer: Observer, look: np.ndarray) -> RayEquations:
        """The equations of the ray that is seen along the unit vector `look`."""

    def fall_frame(self, r: float, theta: float, azimuth: float, energy: float) -> np.ndarray:
        """The four-velocity, e_r, e_theta and e_phi of a fall straight in, as columns of Kerr-Schild (t, x, y, z)."""

    def path_velocity(self, r: float, theta: float, rates: np.ndarray) -> np.ndarray:
        """The velocity relative to hover that these rates of r, theta and phi imply, per unit of distant time."""

    def orbit_speed(self, r: float, theta: float) -> float:
        """The speed along e_phi, relative to hover, at which a free body keeps its radius."""

    def lapse(self, r: Any, theta: Any) -> Any:
        """The rate of a hovering clock against a distant one, and 0 at and inside the horizon."""

    def time_offset(self, r: Any) -> Any:
        """Kerr-Schild time minus Boyer-Lindquist time."""

    def azimuth_offset(self, r: Any) -> Any:
        """The ingoing azimuth minus the Boyer-Lindquist azimuth."""

    def direct_ray(self, source: Place, target: Place, guess: Guess | None = None) -> DirectRay:
        """The most direct ray of light between two places outside the horizon."""

    def launch(self, r: float, theta: float, phi: float, velocity: Sequence[float]) -> Launch:
        """A body at a Boyer-Lindquist place outside the horizon, at time 0, with a velocity relative to hover."""

    def geodesic(self, launch: Launch, stop: float, flat: bool) -> Geodesic:
        """The path of a free body. Use it through physics/bodies/worldlines.py, which describes the arguments."""

    def rest_frames(self, events: Events) -> np.ndarray:
        """The covectors (N, 4, 4) that measure proper time and three lengths in the body's rest frame."""

    def clock_rate(self, observer: Observer) -> float | None:
        """The observer's proper time per unit of distant time, or None at and inside the horizon."""

    def hover_thrust(self, observer: Observer) -> float | None:
        """The proper acceleration of a hover at the observer's place, or None at and inside the horizon."""

    def orbital_period(self, observer: Observer) -> float | None:
        """The distant time for one orbit through the observer's place, or None if there is no orbit."""

    def tidal_stretch(self, observer: Observer) -> float:
        """The greatest relative acceleration per unit of length in the observer's frame."""
