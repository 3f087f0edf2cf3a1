"""The part of the public API that computes paths, orbits and radii. It works in float64, and needs no OpenGL.

docs/notebook.md describes each function. Lengths are in GM/c², times in GM/c³, and angles in degrees.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bhtrace.errors import InputError
from bhtrace.limits import checked_count, unit_vectors
from bhtrace.physics.bodies.body import boyer_lindquist_path, followed_worldline
from bhtrace.physics.camera import shadow
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.camera.view import traced_azimuth
from bhtrace.physics.disk import radii_if_any
from bhtrace.physics.paths.light import follow
from bhtrace.physics.spacetimes import BlackHole, Frequencies, Observer, black_hole_of
from bhtrace.scene import Scene
from bhtrace.scene.settings import shown

_FARTHEST = 1e9  # M. A ray from the sky is given this radius at its end.
_RAY_STEP = 0.04  # a quarter of the diagrams' step
_MAX_OUTLINE = 1_000_000  # looks


@dataclass(frozen=True)
class RayPath:
    """A ray, followed back from the camera to where its light came from, in Boyer-Lindquist coordinates."""

    r: np.ndarray
    theta: np.ndarray
    phi: np.ndarray  # not wrapped
    fate: str  # "sky", "disk" or "hole"
    bending: float  # how far its direction turns in all, which goes past 360 if it winds


@dataclass(frozen=True)
class BodyPath:
    """The body's Boyer-Lindquist place and its own clock at some times, and its constants per unit of mass."""

    r: np.ndarray
    theta: np.ndarray
    phi: np.ndarray  # not wrapped
    clock: np.ndarray
    energy: float
    angular_momentum: float
    carter: float


@dataclass(frozen=True)
class Orbit:
    """A bound orbit, or an array of circular ones. Periods are means, by a distant clock."""

    periapsis: Any
    apoapsis: Any
    period: Any  # for 360 degrees around the spin axis
    radial_period: Any  # from one periapsis to the next
    polar_period: Any  # from one northernmost point to the next
    precession: Any  # of the periapsis, in each radial period
    node_precession: Any  # of the orbit's plane about the spin axis, in each polar period
    clock_rate: Any  # of its own clock, against a distant one
    energy: Any
    angular_momentum: Any


def deflection(b: ArrayLike, spin: ArrayLike = 0.0) -> Any:
    """The degrees by which light is bent in the equator, from infinity to infinity, or NaN where it is captured."""
    return _for_each_spin(lambda hole, b: np.degrees(hole.deflection(b)), spin, b=b)


def horizon(spin: ArrayLike = 0.0) -> Any:
    """The radius of the event horizon."""
    return _for_each_spin(lambda hole: hole.horizon, spin)


def photon_orbit(spin: ArrayLike = 0.0) -> Any:
    """The radius at which light circles in the equator. A negative spin gives the orbit that goes against the spin."""
    return _for_each_spin(lambda hole: hole.photon_orbit, spin)


def isco(spin: ArrayLike = 0.0) -> Any:
    """The radius of the innermost stable circular orbit. A negative spin gives the one that goes against the spin."""
    return _for_each_spin(lambda hole: hole.isco, spin)


def critical_impact(spin: ArrayLike = 0.0) -> Any:
    """The impact parameter below which light is captured. A negative spin gives it for light against the spin."""
    return _for_each_spin(lambda hole: hole.critical_impact, spin)


def shadow_width(r: ArrayLike, spin: ArrayLike = 0.0) -> Any:
    """The degrees across the shadow along the equator, for a camera that hovers there. NaN where none can."""
    return _for_each_spin(lambda hole, r: np.degrees(hole.shadow_edges(r).sum(axis=0)), spin, r=r)


def shadow_outline(scene: Scene, count: int = 360) -> np.ndarray:
    """The looks (count, 3) around the edge of the shadow, for the scene's own camera."""
    return shadow.outline(observer_of(_scene(scene)), checked_count(count, _MAX_OUTLINE, "count"))


def ray_path(scene: Scene, looks: ArrayLike) -> Any:
    """The `RayPath` of the light that the camera sees along one look, or a list of them for an (N, 3) array."""
    black_hole_of(_scene(scene))
    observer = observer_of(scene)
    paths = [_ray_path(scene, observer, look) for look in unit_vectors(looks, "looks")]
    return paths[0] if np.ndim(looks) == 1 else paths


def body_path(scene: Scene, times: ArrayLike) -> BodyPath:
    """Where the scene's body is at these Boyer-Lindquist times. The arrays have the shape of `times`."""
    worldline, moments = followed_worldline(_scene(scene)), _numbers(times, "times")
    if not np.isfinite(moments).all():
        raise InputError("all times must be finite")
    since = moments.ravel() - scene.body.start
    path = boyer_lindquist_path(scene, since) if since.size else np.empty((4, 0))
    r, theta, phi, clock = path.reshape(4, *moments.shape)
    return BodyPath(r, theta, phi, clock, worldline.energy, worldline.angular_momentum, worldline.carter)


def body_orbit(scene: Scene) -> Orbit:
    """The periods and precession of the scene's body. Raises InputError if it plunges or escapes."""
    worldline = followed_worldline(_scene(scene))
    if not worldline.is_bound:
        raise InputError(
            f"the body has no periods, since it {'falls into the hole' if worldline.plunges else 'escapes'}"
        )
    geodesic = worldline.geodesic
    constants = worldline.energy, worldline.angular_momentum
    return Orbit(*geodesic.apsides(), *_periods(geodesic.frequencies()), *constants)


def circular_orbit(r: ArrayLike, spin: ArrayLike = 0.0) -> Orbit:
    """Toward +phi in the equator. All is NaN inside the photon orbit, and so is the radial motion inside the ISCO."""

    def fields(hole: BlackHole, radii: np.ndarray) -> np.ndarray:
        radii = np.where((radii > hole.photon_orbit) & np.isfinite(radii), radii, np.nan)
        energy, momentum, frequencies = hole.circular_orbit(radii)
        return np.array([radii, radii, *_periods(frequencies), energy, momentum])

    return Orbit(*_for_each_spin(fields, spin, (len(Orbit.__annotations__),), r=r))


def _periods(rates: Frequencies) -> tuple[Any, Any, Any, Any, Any, Any]:
    """An `Orbit`'s fields from `period` to `clock_rate`."""
    around, radial, polar = (math.tau / abs(rate) for rate in (rates.azimuthal, rates.radial, rates.polar))
    precession = 360 * (abs(rates.azimuthal) / rates.radial - 1)
    node_precession = 360 * (rates.azimuthal / rates.polar - np.sign(rates.azimuthal))
    return around, radial, polar, precession, node_precession, rates.clock


def _ray_path(scene: Scene, observer: Observer, look: np.ndarray) -> RayPath:
    path = follow(observer, look, radii_if_any(scene), _RAY_STEP)
    r, (x, y, z) = 1 / np.maximum(path.u, 1 / _FARTHEST), path.directions.T
    phi = np.unwrap(np.arctan2(y, x)) - (observer.hole.azimuth_offset(r) if scene.hole.lensing else 0.0)
    start = traced_azimuth(scene) + (scene.camera.phi - scene.camera.phi % 360)
    return RayPath(r, np.degrees(np.arctan2(np.hypot(x, y), z)), start + np.degrees(phi), path.source, path.bending)


def _for_each_spin(compute: Callable[..., Any], spin: ArrayLike, rows: tuple[int, ...] = (), **given: ArrayLike) -> Any:
    """Broadcasts the arguments, and calls `compute` with each distinct hole and the elements that belong to it."""
    named = {name: _numbers(value, name) for name, value in {"spin": spin, **given}.items()}
    try:
        spins, *others = np.broadcast_arrays(*named.values())
    except ValueError:
        shapes = " and ".join(f"{name} has shape {value.shape}" for name, value in named.items())
        raise InputError(f"the arrays do not fit together: {shapes}") from None
    results = np.empty(rows + spins.shape)
    for value in np.unique(named["spin"]).tolist():
        hole, chosen = black_hole_of(Scene().updated({"hole.spin": value})), spins == value
        results[..., chosen] = compute(hole, *(other[chosen] for other in others))
    return results[()]


def _numbers(given: Any, name: str) -> np.ndarray:
    try:
        numbers = np.asarray(given)
        if numbers.dtype.kind in "fiu" or (numbers.dtype.kind == "O" and None not in numbers.ravel().tolist()):
            return numbers.astype(float)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{name} must be a number or an array of numbers, not {shown(given)}")


def _scene(scene: Any) -> Scene:
    if not isinstance(scene, Scene):
        raise InputError(f"scene must be a Scene, as load_scene gives, not {shown(scene)}")
    return scene
