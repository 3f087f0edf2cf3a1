"""The stretch of the scene's time in which a camera that stays where it is has something of the body to watch."""

import math
from functools import lru_cache

import numpy as np

from bhtrace.errors import InputError
from bhtrace.physics.body import body_worldline
from bhtrace.physics.pacing import showing_time
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.physics.view import spherical_axes
from bhtrace.physics.worldlines import Worldline
from bhtrace.scene import Scene

_FADED = 0.1  # M above the horizon, from where a falling body's light has about a thirtieth of its frequency
_DETOUR = 3.0  # M of extra delay for each radian that light must bend round the hole, roughly

_showing_time = lru_cache(maxsize=8)(showing_time)


def followed_worldline(scene: Scene) -> Worldline:
    """The worldline of the scene's body. Raises InputError if it has none."""
    if scene.body.model == "none":
        raise InputError('this needs a body, and the scene has none: set body.model to "star" or "probe"')
    return body_worldline(scene)


def watching_times(scene: Scene, laps: float | None = None) -> tuple[float, float]:
    """The scene's `time` at the two ends of a show of its body.

    A plunge is shown from when its start is seen until it has faded, and an escape until it is far. An orbit is shown
    from the scene's own time, for `laps` times as long as its first lap, or else for as long as `showing_time` says.
    """
    worldline, zero = followed_worldline(scene), scene.body.start - scene.camera.time_offset
    if worldline.is_bound:
        first, last = _distant_times(worldline, [0.0, _showing_time(worldline, 0.0, None if laps is None else 1)])
        return scene.time, scene.time + (last - first) * (1 if laps is None else laps)
    horizon = worldline.hole.horizon
    faded = horizon + min(_FADED, (scene.body.r - horizon) / 20)
    end = worldline.time_to(faded) if worldline.plunges else _showing_time(worldline)
    return zero + _arrival(scene, worldline, 0.0), zero + _arrival(scene, worldline, end, _DETOUR)


def _distant_times(worldline: Worldline, taus: list[float]) -> list[float]:
    """The Boyer-Lindquist times at these proper times."""
    events = worldline.at_proper_times(taus)
    return list((events.time - worldline.hole.time_offset(events.r)).tolist())


def _arrival(scene: Scene, worldline: Worldline, tau: float, detour: float = 0.0) -> float:
    """About when the camera sees the body's clock read `tau`. It is exact for light that goes straight up or down."""
    hole, event, camera = black_hole_of(scene), worldline.at_proper_times([tau]), scene.camera
    r = max(camera.r, hole.horizon + _FADED / 10)
    toward, position = spherical_axes(camera.theta, camera.phi)[:, 0], event.position[0]
    time = _distant_times(worldline, [tau])[0] + float(np.linalg.norm(r * toward - position))
    if not scene.hole.lensing:
        return time
    angle = math.acos(min(max(toward @ position / np.linalg.norm(position), -1), 1))
    climb = hole.time_offset(r) - hole.time_offset(float(event.r[0]))
    return time + abs(float(climb)) + detour * angle
