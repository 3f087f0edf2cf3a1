"""Dropping a probe and taking the body away again: functions from state to state."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from bhtrace.errors import InputError
from bhtrace.languages import message, tr, tr_in, translated
from bhtrace.physics.bodies.body import body_worldline
from bhtrace.physics.camera import shadow
from bhtrace.physics.camera.observer import hover_lapse, is_inside_horizon, observer_of
from bhtrace.physics.camera.view import camera_axes, film_scale, spherical_axes
from bhtrace.physics.constraints import clamped
from bhtrace.physics.lorentz import lorentz_boost
from bhtrace.scene import Scene
from bhtrace.scene.labels import parse_labels, reworded
from bhtrace.viewer.state import playback
from bhtrace.viewer.state.body_clock import pace_at
from bhtrace.viewer.state.clock import check_free_fall, in_free_fall, with_drop, without_drop
from bhtrace.viewer.state.state import State, put_back, replaced_by, with_message

DROPPED = message("Probe dropped. N rides on it, G slows, Backspace rewinds, {key} removes it")
SHIFTS_ON = message("Frequency shifts now change color, on the disk too. C adds their dimming")
ZOOMED = message("The view has zoomed in on the hole")

_BRIGHTNESS = 2.0  # of the probe's paint, at an exposure of 0
_FASTEST_FLASHES = 3.0  # a second on the screen. Faster flashing is unpleasant, and unsafe for some.
_ZOOMED_REACH = 26.0  # M from the hole to the side of the picture, as in the opening scene
_WORTH_ZOOMING = 3.0  # the least magnification for which the user's own field of view is changed
_SMALLEST_SEEN = 0.004  # of the picture's width. A probe whose radius ends up smaller gets a label.
# These place a probe so that the camera sees its whole fall.
_WIDEST = 100.0  # degrees. A wider view is treated as this wide.
_SIZE = 0.1  # the body's radius at the start, as a share of half the view's width
_LARGEST = 0.7  # M: a body much larger would not fit into the hole
_ASIDE = (-0.27, 0.3)  # rightward and upward, in half widths, so that it does not hide the hole
_REACH = 0.3  # the most that it starts ahead, as a share of the camera's height above the horizon


def drop_probe(state: State) -> State:
    """From just ahead of the camera, in place of any other body. The camera stops circling, to watch it."""
    check_free_fall(state)
    if playback.on_board(state):
        state = playback.toggle_on_board(state)
    scene = state.scene
    if in_free_fall(state):
        return with_message(state, tr("A falling camera would leave the probe behind: drop it before the fall"))
    if is_inside_horizon(scene):
        return with_message(state, tr("Inside the horizon, nothing can be held still to be dropped"))
    try:
        shown = _zoom(scene)
        values = release_values(scene.updated(shown))
        shown |= _display_values(scene.updated(shown), values["body.radius"])
        values["body.brightness"] = clamped("body.brightness", _BRIGHTNESS * 2**-scene.film.exposure)
        dropped = scene.updated(values | shown | {"body.model": "probe"})
        dropped = dropped.updated({"body.period": _beacon_period(dropped)})
    except InputError:  # Even the smallest probe would reach into the horizon.
        return with_message(state, tr("This is too close to the horizon for a probe to fit: move out a little"))
    changes = replaced_by(scene, shown)
    notes = [state.worded(tr(DROPPED, key=state.key("M")), tr("Probe dropped")), *[ZOOMED] * ("camera.fov" in changes)]
    if any(key.startswith("light.") for key in changes):
        notes.append(state.worded(SHIFTS_ON, tr("Frequency shifts now change color")))
    return with_message(with_drop(state, dropped, changes), "\n".join(map(translated, notes)))


def remove_body(state: State) -> State:
    """What dropping a probe changed goes back too, unless the user has changed it since."""
    check_free_fall(state)
    if (name := state.scene.body.model) == "none":
        return with_message(
            state, state.worded(tr("There is no body to remove: J drops a probe"), tr("There is no body to remove"))
        )
    if playback.on_board(state):
        state = playback.toggle_on_board(state)
    scene = state.scene
    if state.drop:
        scene = put_back(scene.model_copy(update={"body": state.home.body}), state.drop.changes)
    scene = scene.updated({"body.model": "none", "overlay.clocks": False})
    return with_message(
        replace(without_drop(state), scene=scene), tr("The star is gone") if name == "star" else tr("The probe is gone")
    )


def restart_body(state: State) -> State:
    """With the body at its starting place now. The scene's time stays, so the disk does not jump."""
    scene = state.scene.updated(
        {"body.start": clamped("body.start", state.scene.time + state.scene.camera.time_offset)}
    )
    return replace(state, scene=scene, paused=False, body_clock=replace(state.body_clock, rewinding=False))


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


def _zoom(scene: Scene) -> dict[str, Any]:
    """A narrower field of view, for a camera that faces a hole which is too small in the picture to see a fall into."""
    half = _ZOOMED_REACH / scene.camera.r
    if scene.camera.projection != "pinhole" or film_scale(scene, (2, 2))[0] < _WORTH_ZOOMING * half:
        return {}
    facing = shadow.center(observer_of(scene)) @ camera_axes(scene)[:, 2] > math.cos(half / 3)
    return {"camera.fov": float(f"{2 * math.degrees(math.atan(half)):.2g}")} if facing else {}


def _beacon_period(scene: Scene) -> float:
    """One that has the probe cross the horizon between two flashes, so that its last image does not glare."""
    fall, shortest = body_worldline(scene).horizon_time, pace_at(scene.body.r) / _FASTEST_FLASHES
    return clamped("body.period", fall / (max(math.floor(fall / shortest - 0.5), 0) + 0.5))


def _display_values(scene: Scene, radius: float) -> dict[str, Any]:
    """The settings that let a class see what happens to the probe."""
    values: dict[str, Any] = {"overlay.clocks": True}
    if scene.light.shift == "none" or not (scene.light.gravity or scene.light.doppler):
        # The true change of brightness would make one side of a disk glare, and hide the probe before it had slowed.
        values |= {"light.shift": "color", "light.gravity": True, "light.doppler": True}
    labels = scene.overlay.labels
    tiny = radius / scene.camera.r < _SMALLEST_SEEN * film_scale(scene, (1, 1))[0]
    if tiny and all(label.feature != "body" for label in parse_labels(labels)):
        label = reworded("body = Probe", lambda _: tr_in("label", "Probe"))
        values["overlay.labels"] = f"{labels}; {label}" if labels.strip() else label
    return values
