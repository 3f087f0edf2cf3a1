"""Eased movement that comes out the same at any frame rate.

Keys, drags and the wheel all add to a glide: the distance still to go along an axis. The camera covers it at a
speed in proportion to what is left, so it starts and stops softly.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

from bhtrace.languages import message, tr
from bhtrace.moves.flight import carried_round
from bhtrace.physics.camera.observer import inner_limit, limit_reason
from bhtrace.physics.camera.passage import distance_at, progress_at
from bhtrace.physics.camera.view import film_scale
from bhtrace.physics.constraints import CLEARANCE, clamped
from bhtrace.scene import SETTINGS, Scene
from bhtrace.viewer.state.notes import changed_with_note
from bhtrace.viewer.state.playback import scrubbed
from bhtrace.viewer.state.state import Axis, State, with_message

# Distances are in seconds of a held key. These turn them into the scene's units.
LOOK_SPEED = 0.7  # fields of view a second
WIDEST_LOOK = 120.0  # degrees. In any wider view the keys turn no faster.
TRAVEL_SPEED = 45.0  # degrees a second, around or over the hole
APPROACH_SPEED = 0.8  # e-folds a second, of the distance to a point just inside the camera's limit
APPROACH_OVERSHOOT = 0.25  # M: how far inside that point is, so that the limit is reached
SCRUB_SPEED = 0.15  # of a whole fall, in a second

EASE_SECONDS = 0.12
SETTLED = 1e-3  # a glide this short is finished in one step

_AT_FARTHEST = message("This is as far as the camera goes")
_ON_AXIS = (  # for a black hole, and for a wormhole
    (message("On the spin axis, above the hole"), message("On the spin axis, below the hole")),
    (message("On the polar axis, above the hole"), message("On the polar axis, below the hole")),
)
_LOOK_INSTEAD: dict[Axis, tuple[Axis, int]] = {"phi": ("yaw", 1), "theta": ("pitch", -1)}


def field_of_view(scene: Scene) -> float:
    """Degrees across one eye's view."""
    return scene.camera.fov if scene.camera.projection == "pinhole" else math.degrees(film_scale(scene, (1, 1))[0])


def look_speed(scene: Scene) -> float:
    """Degrees a second."""
    return LOOK_SPEED * min(field_of_view(scene), WIDEST_LOOK)


def pushed(state: State, distances: Mapping[Axis, float]) -> State:
    """With further to glide."""
    longer = {axis: state.glide.get(axis, 0.0) + distance for axis, distance in distances.items() if distance}
    return replace(state, glide={**state.glide, **longer})


def smooth_motion(state: State, steering: Mapping[Axis, float], seconds: float) -> State:
    """After `seconds` with keys steering each axis by -1, 0 or 1."""
    glide: dict[Axis, float] = {}
    for axis in sorted({*state.glide, *steering}):
        rate, before = steering.get(axis, 0.0), state.glide.get(axis, 0.0)
        # The exact solution of d(left)/dt = rate - left / EASE_SECONDS.
        left = rate * EASE_SECONDS + (before - rate * EASE_SECONDS) * math.exp(-seconds / EASE_SECONDS)
        if not rate and abs(left) < SETTLED:
            left = 0.0
        distance, along, sign = rate * seconds + before - left, axis, 1
        if state.falling and axis == "radius":  # closer is later
            state, distance = scrubbed(state, state.falling.share - distance * SCRUB_SPEED), 0.0
        elif state.falling:
            along, sign = _LOOK_INSTEAD.get(axis, (axis, 1))
        scene, note = _moved(state.scene, along, sign * distance)
        if left and not (note and scene == state.scene):  # a glide ends where it meets a limit
            glide[axis] = left
        state = replace(with_message(state, note) if note else state, scene=scene)
    return replace(state, glide=glide)


def _moved(scene: Scene, axis: Axis, distance: float) -> tuple[Scene, str]:
    """The scene with its camera moved, and a word on any limit that it met."""
    camera = scene.camera
    if not distance:
        return scene, ""
    match axis:
        case "yaw":
            yaw = math.remainder(camera.yaw + distance * look_speed(scene), 360)
            return scene.updated({"camera.yaw": yaw}), ""
        case "pitch":
            wanted, steepest = camera.pitch + distance * look_speed(scene), max(90, abs(camera.pitch))
            pitch = min(max(wanted, -steepest), steepest)
            note = "" if pitch == wanted else tr("Looking straight up") if pitch > 0 else tr("Looking straight down")
            return scene.updated({"camera.pitch": pitch}), note
        case "phi":
            return carried_round(scene, distance * TRAVEL_SPEED), ""
        case "theta":
            wanted = camera.theta + distance * TRAVEL_SPEED
            theta = clamped("camera.theta", wanted)
            scene, note = changed_with_note(scene, {"camera.theta": theta})
            return scene, note if theta == wanted else _ON_AXIS[scene.is_wormhole][bool(theta)]
        case "radius":
            return _moved_through(scene, distance) if scene.is_wormhole else _moved_radially(scene, distance)


def _moved_through(scene: Scene, distance: float) -> tuple[Scene, str]:
    r = distance_at(scene, progress_at(scene, scene.camera.r) + distance * APPROACH_SPEED)
    return scene.updated({"camera.r": r}), _AT_FARTHEST if abs(r) == SETTINGS["camera.r"].high else ""


def _moved_radially(scene: Scene, distance: float) -> tuple[Scene, str]:
    limit = inner_limit(scene)
    closest, pivot = min(limit + CLEARANCE, scene.camera.r), limit - APPROACH_OVERSHOOT
    folds = min(distance * APPROACH_SPEED, 20)  # more than crosses the whole range, and cannot overflow
    wanted = pivot + (scene.camera.r - pivot) * math.exp(folds)
    r = clamped("camera.r", max(wanted, closest))
    note = tr("No closer: {reason}", reason=limit_reason(scene)) if r > wanted else _AT_FARTHEST if r < wanted else ""
    return scene.updated({"camera.r": r}), note
