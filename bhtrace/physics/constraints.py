"""Scenes whose camera and disk can exist: the check, and changes that always pass it."""

import math
from collections.abc import Mapping
from typing import Any

from bhtrace.errors import InputError
from bhtrace.physics.disk import disk_radii
from bhtrace.physics.observer import SMALLEST_GAP, innermost_radius, observer_of
from bhtrace.physics.view import WIDEST_PINHOLE, film_scale
from bhtrace.scene import SETTINGS, Scene
from bhtrace.scene.schema import LENGTH_UNIT

CLEARANCE = 0.02  # M. The controls stop this far outside a limit, where the picture is not yet a single point.


def checked_scene(scene: Scene) -> Scene:
    """The same scene, if its camera and disk can exist."""
    observer_of(scene)
    film_scale(scene, (1, 1))
    if scene.disk.model != "none":
        disk_radii(scene)
    return scene


def inner_limit(scene: Scene) -> tuple[float, str]:
    """The radius that the scene's camera must stay outside, and why."""
    return innermost_radius(scene.hole.spin, scene.camera.theta, scene.camera.motion)


def changed_safely(scene: Scene, values: Mapping[str, Any]) -> tuple[Scene, str]:
    """`scene` with dotted keys changed, and the camera, lens or disk too if need be. The text says so, if so."""
    new, note = _with_room_for_disk(scene.updated(values))
    if new.camera.projection == "pinhole" and new.camera.fov > WIDEST_PINHOLE:
        new = new.updated({"camera.fov": SETTINGS["camera.fov"].default})
        note = f"A pinhole cannot see that wide, so the field of view is now {new.camera.fov:g} degrees"
    limit, reason = inner_limit(new)
    # A scene file may start closer than the controls would go. It keeps that smaller clearance.
    clearance = min(CLEARANCE, scene.camera.r - inner_limit(scene)[0])
    if new.camera.r - limit < clearance:
        new = new.updated({"camera.r": limit + max(clearance, 2 * SMALLEST_GAP)})
        note = f"Moved out to {new.camera.r:.2f} {LENGTH_UNIT}: {reason}"
    after = observer_of(new)
    if (after.motion == "fall") != (scene.camera.motion == "fall"):
        # A fall's phi is the ingoing azimuth, and any other's is Boyer-Lindquist. Name the same place in the other.
        turn = math.degrees(observer_of(scene).twist - after.twist)
        new = new.updated({"camera.phi": (new.camera.phi + turn) % 360})
    return new, note


def clamped(key: str, value: float) -> float:
    """The nearest value in a setting's range."""
    low, high = SETTINGS[key].low, SETTINGS[key].high
    return min(max(value, -math.inf if low is None else low), math.inf if high is None else high)


def _with_room_for_disk(scene: Scene) -> tuple[Scene, str]:
    """Less spin moves the ISCO and the horizon out, which can leave nothing of a small disk."""
    try:
        if scene.disk.model != "none":
            disk_radii(scene)
    except InputError:
        scene = scene.updated({key: SETTINGS[key].default for key in ("disk.inner", "disk.outer")})
        return scene, f"The disk had no room, and now reaches {scene.disk.outer:g} {LENGTH_UNIT}"
    return scene, ""
