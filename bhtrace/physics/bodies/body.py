"""The scene's body: whether it can exist, its worldline, and its place and rest frame at any time."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from bhtrace.errors import InputError
from bhtrace.languages import Digits, message, sentences
from bhtrace.physics.bodies.worldlines import Worldline
from bhtrace.physics.lorentz import MIN_GAP, boosted
from bhtrace.physics.spacetimes import BlackHole, black_hole_of
from bhtrace.scene import SETTINGS, Scene

MAX_SPEED = 0.999999  # of light's, relative to hover
_HORIZON_FLOOR = 1e-9  # M. A camera on the horizon is given the time of one that is this far from it.


@dataclass(frozen=True)
class BodyStates:
    """The body at N times, in the coordinates of worldlines.py, or in those of flat space if deflection is off."""

    position: np.ndarray  # (N, 3)
    velocity: np.ndarray  # (N, 3), the position's rate in coordinate time
    frame: np.ndarray  # (N, 4, 4). The rows take a step in (t, x, y, z) to the body's own time and its three axes.
    proper_time: np.ndarray
    lapse: np.ndarray  # of a hover at the body's place, and 0 inside the horizon
    r: np.ndarray
    exists: np.ndarray  # False beyond the ends of its life, where the other fields keep the end's values.


def body_worldline(scene: Scene) -> Worldline:
    """The body's worldline, whatever its model. It starts at Boyer-Lindquist time 0 and proper time 0."""
    return _worldline_of(scene, flat=False)


def followed_worldline(scene: Scene) -> Worldline:
    """The worldline of the scene's body. Raises InputError if it has none."""
    if scene.body.model == "none":
        raise InputError(message('this needs a body, and the scene has none: set body.model to "star" or "probe"'))
    return body_worldline(scene)


def boyer_lindquist_path(scene: Scene, times: np.ndarray) -> np.ndarray:
    """The body's r, theta, phi and proper time (4, N), at Boyer-Lindquist times that are counted from `body.start`.

    Angles are in degrees. All are NaN before a body that rises from the horizon has left it.
    """
    true = followed_worldline(scene)
    events = _worldline_of(scene, flat=True).at_times(times)  # This has the right places, but flat space's clock.
    clock = true.at_times(times + true.hole.time_offset(events.r)).proper_time
    phi = np.degrees(events.azimuth) + (scene.body.phi - math.fmod(scene.body.phi, 360))
    path = np.array([events.r, np.degrees(events.theta), phi, np.minimum(clock, true.horizon_time)])
    return np.where(events.exists, path, np.nan)


def body_states(scene: Scene, times: ArrayLike) -> BodyStates:
    """The body at coordinate times that are counted from `body.start`."""
    hole, flat = black_hole_of(scene), not scene.hole.lensing
    worldline, times = _worldline_of(scene, flat), np.atleast_1d(np.asarray(times, float))
    # Nothing comes out of a black hole. A body whose path leads back to it appears where it is clear of the horizon.
    first = _emergence(worldline, hole.horizon + scene.body.radius)
    events = worldline.at_times(np.maximum(times, first))
    u = events.four_velocity
    return BodyStates(
        position=events.position,
        velocity=u[:, 1:] / u[:, :1],
        frame=boosted(np.repeat(np.eye(4)[:, :, None], len(u), axis=2), u) if flat else hole.rest_frames(events),
        proper_time=events.proper_time,
        lapse=np.ones(len(u)) if flat else hole.lapse(events.r, events.theta),
        r=events.r,
        exists=events.exists & (times >= first),
    )


def camera_time(scene: Scene) -> float:
    """The camera's coordinate time, counted from `body.start`."""
    time = scene.time + scene.camera.time_offset - scene.body.start
    if not scene.hole.lensing:
        return time
    hole, r = black_hole_of(scene), scene.camera.r
    if abs(r - hole.horizon) < _HORIZON_FLOOR:
        r = hole.horizon + _HORIZON_FLOOR
    return time + float(hole.time_offset(r))


def nearest_start(scene: Scene) -> float:
    """The radius outside which the scene's body must start, given its size and its motion."""
    hole, body = black_hole_of(scene), scene.body
    clear = hole.horizon + body.radius
    return max(clear, hole.innermost_radius(body.theta, "orbit")[0] + MIN_GAP) if body.motion == "orbit" else clear


def is_limited_by_photon_orbit(scene: Scene) -> bool:
    """Whether it is the photon orbit that sets `nearest_start`, and not the horizon."""
    return nearest_start(scene) > black_hole_of(scene).horizon + scene.body.radius


def check_body(scene: Scene) -> None:
    """Raises an InputError if the body cannot exist, with the reason and the nearest value that works."""
    body = scene.body
    if body.r <= nearest_start(scene):
        raise InputError(_too_close(scene))
    speed = math.hypot(*body.velocity)
    if body.motion == "custom" and speed > MAX_SPEED:
        slower = ", ".join(f"{part:g}" for part in slowed(body.velocity))
        raise InputError(
            message(
                "body.velocity is {speed} times the speed of light, "
                "and a body must be slower than light ({most} at most). In that direction, [{slower}] works.",
                speed=Digits(f"{speed:.7g}"),
                most=str(MAX_SPEED),
                slower=slower,
            )
        )


def _too_close(scene: Scene) -> str:
    """Why the body cannot start where it is, and what would work."""
    body, hole, nearest = scene.body, black_hole_of(scene), nearest_start(scene)
    r, horizon, least = body.r, Digits(f"{hole.horizon:.5g}"), math.floor(nearest * 1000 + 1.001) / 1000
    remedy = message("Set body.r to {least} or more.", least=least)
    if body.r <= hole.horizon:
        reason = message(
            "body.r = {r} is at or inside the horizon, which is at {horizon}, and a body must start outside it",
            r=r,
            horizon=horizon,
        )
    elif is_limited_by_photon_orbit(scene):
        reason = message(
            "body.r = {r} is too close for an orbit: at the photon orbit, {orbit}, "
            "a body would need the speed of light",
            r=r,
            orbit=Digits(f"{nearest:.5g}"),
        )
        if body.r > hole.horizon + body.radius:
            remedy = message('Set body.r to {least} or more, or body.motion to "drop".', least=least)
    else:
        reason = message(
            "body.r = {r} puts the surface of a body of radius {radius} inside the horizon, at {horizon}",
            r=r,
            radius=body.radius,
            horizon=horizon,
        )
        largest = math.ceil((body.r - hole.horizon) * 1000 - 1.001) / 1000
        fits = body.motion != "orbit" or body.r > hole.innermost_radius(body.theta, "orbit")[0] + MIN_GAP
        if fits and largest >= (SETTINGS["body.radius"].low or 0):
            remedy = message(
                "Set body.r to {least} or more, or body.radius to {most} or less.", least=least, most=largest
            )
    return sentences(reason, remedy)


def slowed(velocity: tuple[float, ...]) -> list[float]:
    """A velocity in the same direction that is just below light's, in round numbers."""
    largest = max(map(abs, velocity))  # Dividing by it first keeps the length of a huge vector finite.
    size = math.hypot(*(part / largest for part in velocity))
    return [round(0.999 * (part / largest) / size, 4) for part in velocity]


def _worldline_of(scene: Scene, flat: bool) -> Worldline:
    check_body(scene)
    body = scene.body
    velocity = tuple(body.velocity) if body.motion == "custom" else (0.0, 0.0, 0.0)
    return _worldline(black_hole_of(scene), body.r, body.theta, body.phi, body.motion, velocity, flat)


@lru_cache(maxsize=8)
def _worldline(
    hole: BlackHole, r: float, theta: float, phi: float, motion: str, velocity: tuple[float, ...], flat: bool
) -> Worldline:
    theta, phi = math.radians(theta), math.radians(math.fmod(phi, 360))
    launch = hole.launch(r, theta, phi, (0.0, 0.0, hole.orbit_speed(r, theta)) if motion == "orbit" else velocity)
    if flat:
        launch = launch._replace(time=0.0, azimuth=phi)
    return Worldline(hole, launch, hovers_before=motion == "drop", flat=flat)


_emergence = lru_cache(maxsize=8)(Worldline.emergence)
