"""Scenes whose camera, disk and body can exist: the check, and changes that always pass it."""

import math
from collections.abc import Mapping
from enum import Enum, auto
from typing import Any

from bhtrace.errors import InputError
from bhtrace.languages import message
from bhtrace.physics.applicability import check_applicable, inapplicable
from bhtrace.physics.bodies.body import MAX_SPEED, check_body, nearest_start, slowed
from bhtrace.physics.camera.observer import inner_limit, observer_of
from bhtrace.physics.camera.passage import distance_after_resizing
from bhtrace.physics.camera.view import WIDEST_PINHOLE, film_scale
from bhtrace.physics.disk import radii_if_any
from bhtrace.physics.lorentz import MIN_GAP
from bhtrace.physics.spacetimes import throat_of
from bhtrace.scene import SETTINGS, Scene
from bhtrace.scene.keyframes import values_at
from bhtrace.scene.schema import NEAREST_TO_BLACK_HOLE

CLEARANCE = 0.02  # M. The controls stop this far outside a limit, where the picture is not yet a single point.
_SHADOW_RADIUS = math.sqrt(27)  # M. From far away, a shadow looks as large as a throat of this radius.


class Adjustment(Enum):
    """What `changed_safely` had to change besides the settings that it was given."""

    DISK_RESET = auto()
    FOV_RESET = auto()
    CAMERA_MOVED_OUT = auto()
    BODY_MOVED_OUT = auto()
    BODY_SLOWED = auto()


def checked_scene(scene: Scene) -> Scene:
    """The same scene, if its camera, disk and body can exist."""
    check_applicable(scene)
    observer_of(scene)
    _check_keyed_distances(scene)
    film_scale(scene, (1, 1))
    radii_if_any(scene)
    if scene.body.model != "none":
        check_body(scene)
    return scene


def changed_safely(scene: Scene, values: Mapping[str, Any]) -> tuple[Scene, Adjustment | None]:
    """Changes dotted keys, and the camera, lens, disk or body too if need be. It returns the last adjustment.

    A change in the kind of hole turns off what the new kind cannot have. To ask for such a thing raises InputError.
    """
    new = _with_hole(scene, values)
    check_applicable(new)
    new, adjustment = _with_room_for_disk(new)
    new, body_adjustment = with_possible_body(new)
    adjustment = body_adjustment or adjustment
    if new.camera.projection == "pinhole" and new.camera.fov > WIDEST_PINHOLE:
        new = new.updated({"camera.fov": SETTINGS["camera.fov"].default})
        adjustment = Adjustment.FOV_RESET
    limit = inner_limit(new)
    # A scene file may start closer than the controls would go. It keeps that smaller clearance.
    clearance = min(CLEARANCE, scene.camera.r - inner_limit(scene))
    if new.camera.r - limit < clearance:
        new = new.updated({"camera.r": limit + max(clearance, 2 * MIN_GAP)})
        adjustment = Adjustment.CAMERA_MOVED_OUT
    after = observer_of(new)
    if (after.motion == "fall") != (scene.camera.motion == "fall"):
        # A fall's phi is the ingoing azimuth, and any other's is Boyer-Lindquist. Name the same place in the other.
        turn = math.degrees(observer_of(scene).azimuth_offset - after.azimuth_offset)
        new = new.updated({"camera.phi": (new.camera.phi + turn) % 360})
    return new, adjustment


def clamped(key: str, value: float) -> float:
    """The nearest value in a setting's range. That of `camera.r` is a black hole's: passage.py has a wormhole's."""
    low, high = NEAREST_TO_BLACK_HOLE if key == "camera.r" else SETTINGS[key].low, SETTINGS[key].high
    return min(max(value, -math.inf if low is None else low), math.inf if high is None else high)


def with_possible_body(scene: Scene) -> tuple[Scene, Adjustment | None]:
    """Less spin moves the horizon and the photon orbit out, and the sliders reach values that no body can have."""
    body, adjustment = scene.body, None
    if body.model == "none":
        return scene, None
    if body.motion == "custom" and math.hypot(*body.velocity) > MAX_SPEED:
        scene, adjustment = scene.updated({"body.velocity": slowed(body.velocity)}), Adjustment.BODY_SLOWED
    if body.r <= (nearest := nearest_start(scene)):
        scene, adjustment = scene.updated({"body.r": nearest + CLEARANCE}), Adjustment.BODY_MOVED_OUT
    return scene, adjustment


def _check_keyed_distances(scene: Scene) -> None:
    """A keyframe by itself may have any distance, since it does not know the kind of hole."""
    for keyframe in scene.keyframes:
        if dict(keyframe.values).get("camera.r", math.inf) < NEAREST_TO_BLACK_HOLE:
            try:
                scene.updated(values_at(scene, keyframe.seconds))
            except InputError as error:
                raise InputError(
                    message("the keyframe at {seconds} seconds: {problem}", seconds=keyframe.seconds, problem=error)
                ) from None


def _with_hole(scene: Scene, values: Mapping[str, Any]) -> Scene:
    """With the values set. Unless they place the camera, a hole of a new kind or length keeps its size in the view."""
    if values.get("hole.kind", scene.hole.kind) == scene.hole.kind:
        new = scene.updated(values)
        if scene.is_wormhole and new.wormhole.length != scene.wormhole.length and "camera.r" not in values:
            return new.updated({"camera.r": distance_after_resizing(scene, new.wormhole.length)})
        return new
    if scene.is_wormhole:
        r = _SHADOW_RADIUS * float(throat_of(scene).radius(scene.camera.r))
    else:
        r = scene.wormhole.length / 2 + max(scene.camera.r / _SHADOW_RADIUS - 1, 1)
    new = scene.updated({"camera.r": clamped("camera.r", r), **values})
    return new.updated({key: SETTINGS[key].default for key in inapplicable(new)})


def _with_room_for_disk(scene: Scene) -> tuple[Scene, Adjustment | None]:
    """Less spin moves the ISCO and the horizon out, which can leave nothing of a small disk."""
    try:
        radii_if_any(scene)
    except InputError:
        scene = scene.updated({key: SETTINGS[key].default for key in ("disk.inner", "disk.outer")})
        return scene, Adjustment.DISK_RESET
    return scene, None
