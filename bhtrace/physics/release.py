"""Where to let go of a body, and how large to make it, so that the camera sees its whole fall."""

import math
from typing import Any

import numpy as np

from bhtrace.physics.constraints import clamped
from bhtrace.physics.lorentz import lorentz_boost
from bhtrace.physics.observer import hover_lapse, observer_of
from bhtrace.physics.view import camera_axes, spherical_axes
from bhtrace.scene import Scene

_WIDEST = 100.0  # degrees. A wider view is treated as this wide.
_SIZE = 0.1  # the body's radius at the start, as a share of half the view's width
_LARGEST = 0.7  # M: a body much larger would not fit into the hole
_ASIDE = (-0.27, 0.3)  # rightward and upward, in half widths, so that it does not hide the hole
_REACH = 0.3  # the most that it starts ahead, as a share of the camera's height above the horizon


def release_values(scene: Scene) -> dict[str, Any]:
    """The settings of a body that is dropped now, from just ahead of a camera outside the horizon."""
    camera, observer = scene.camera, observer_of(scene)
    half = math.tan(math.radians(min(camera.fov if camera.projection == "pinhole" else _WIDEST, _WIDEST)) / 2)
    right, up, ahead = camera_axes(scene).T
    # On the far side of the equator, the disk would hide it.
    upward = -1 if up[1] * (90 - camera.theta) > 0 else 1
    look = ahead + half * (_ASIDE[0] * right + _ASIDE[1] * upward * up)
    # The direction that this is for an observer who hovers, as the body does until it is let go.
    direction = -(lorentz_boost(observer.velocity) @ (np.linalg.norm(look), *-look))[1:]
    direction /= np.linalg.norm(direction)

    lapse = hover_lapse(scene) if scene.hole.lensing else 1.0  # about the change of r for each unit of length
    distance = min(_LARGEST / (_SIZE * half), _REACH * (camera.r - observer.hole.horizon) / lapse)
    place = distance * direction + (camera.r, 0, 0)
    r = camera.r + lapse * (np.linalg.norm(place) - camera.r)
    x, y, z = spherical_axes(camera.theta, camera.phi + _to_boyer_lindquist(scene)) @ place
    return {
        "body.motion": "drop",
        "body.radius": clamped("body.radius", _SIZE * half * distance),
        "body.r": clamped("body.r", float(r)),
        "body.theta": math.degrees(math.atan2(math.hypot(x, y), z)),
        "body.phi": math.degrees(math.atan2(y, x)) % 360,
        "body.start": clamped("body.start", scene.time + camera.time_offset),
    }


def _to_boyer_lindquist(scene: Scene) -> float:
    """The degrees to add to the camera's phi, which for a fall is the ingoing azimuth."""
    if scene.camera.motion != "fall":
        return 0.0
    return -math.degrees(observer_of(scene.updated({"camera.motion": "hover"})).azimuth_offset)
