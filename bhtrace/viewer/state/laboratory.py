"""What the keys, buttons and mouse do in the laboratory: functions from state to state."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from bhtrace.languages import tr
from bhtrace.overlays.diagrams.projection import NORTH, DrawnLaboratory, Projection, plane_axes
from bhtrace.overlays.diagrams.subject import follows_camera, only_ray, subject_of
from bhtrace.overlays.panes import Point
from bhtrace.physics.applicability import check_gravity, check_used
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.camera.view import local_axes
from bhtrace.physics.constraints import CLEARANCE, clamped
from bhtrace.physics.paths.embedding import look_of_heading
from bhtrace.physics.paths.trajectories import body_trajectory
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.scene import Scene
from bhtrace.viewer.state import experimenting, playback
from bhtrace.viewer.state.clock import with_drop
from bhtrace.viewer.state.state import Aim, State, with_message

ZOOM_STEP = 1.25  # for a notch of the wheel
FASTEST_THROW = 0.99  # of light's speed
_CIRCLING_DRAG = 4.0  # ems. A drag of this length gives about the speed of a circular orbit, at any distance.
_SHORTEST_DRAG = 0.3  # ems. A shorter one has no direction: the light goes at the hole, and the body is let go.
_REACHES = 3.0, 20000.0  # M


def toggle_laboratory(state: State) -> State:
    """From an experiment, it goes back to the view before that."""
    if experimenting.is_open(state):
        return experimenting.choose(state, "none")
    shown = not state.scene.overlay.laboratory
    return _with(replace(state, aim=None, message="", message_seconds=0.0), {"overlay.laboratory": shown})


def toggle_newton(state: State) -> State:
    """It opens the inset if no diagram is on the screen."""
    overlay = state.scene.overlay
    check_used(state.scene, "overlay.newton")
    if overlay.in_laboratory:
        return _with(state, {"overlay.newton": not overlay.newton})
    shown = not (overlay.newton and overlay.rays)
    state = _with(state, {"overlay.newton": shown, "overlay.rays": True})
    return with_message(state, tr("Newton's path on") if shown else tr("Newton's path off"))


def choose(state: State, subject: str) -> State:
    """Choosing light a second time takes the launched ray away, or near a wormhole the picked one."""
    if subject == "body":
        check_gravity(state.scene, tr("Throwing a body needs a black hole"))
    if state.scene.is_wormhole:
        return _with(state, only_ray(state.scene, np.zeros(3)))
    again = subject == subject_of(state.scene) == "light"
    return _with(state, {"overlay.subject": subject} | ({"overlay.launch": (0.0, 0.0, 0.0)} if again else {}))


def zoom(state: State, drawn: DrawnLaboratory, notches: float) -> State:
    if state.aim or experimenting.is_open(state):
        return state
    reach = (state.scene.overlay.reach or drawn.reach) / ZOOM_STEP ** min(max(notches, -20), 20)
    return _with(state, {"overlay.reach": min(max(reach, _REACHES[0]), _REACHES[1])})


def fit(state: State) -> State:
    return _with(state, {"overlay.reach": 0.0})


def aimed(state: State, drawn: DrawnLaboratory, start: Point, end: Point) -> State:
    """During a drag between two pixels of the diagram as it was `drawn` at the press. See also `released`."""
    scene, view = state.scene, drawn.view
    if not scene.overlay.in_laboratory:
        return state
    if experimenting.is_open(state):
        return experimenting.dragged(state, drawn, end)
    if scene.is_wormhole:  # The camera's own ray follows the pointer.
        if drawn.aim_at is None:  # The diagram on the screen is still a black hole's.
            return state
        angle = drawn.aim_at(view, end)
        look = look_of_heading(observer_of(scene), np.array([math.cos(angle), 0, math.sin(angle)]))
        return _with(state, only_ray(scene, look))
    if follows_camera(scene):  # The diagram turns from the camera's slice to the equator.
        view = Projection.fitted(plane_axes(NORTH), drawn.box, drawn.reach)
    place, length = view.place(start), math.dist(start, end) / drawn.em
    r = float(np.linalg.norm(place))
    height = r - black_hole_of(scene).horizon
    if height < 2 * CLEARANCE:
        return with_message(state, tr("Start outside the horizon: nothing gets out from inside it"))
    if subject_of(scene) == "body" and r > clamped("body.r", r):
        return with_message(state, tr("That is too far out for a body to start: zoom in"))
    theta, phi = math.acos(min(max(place[2] / r, -1), 1)), math.atan2(place[1], place[0])
    heading = np.zeros(3)
    if length > _SHORTEST_DRAG:
        heading = local_axes(theta, phi) @ (view.place(end) - place)
        if scene.hole.lensing or subject_of(scene) == "body":  # A ruler there finds more length in a step of r.
            heading[0] /= black_hole_of(scene).lapse(r, theta)
        heading /= np.linalg.norm(heading)
    values: dict[str, Any] = {
        "overlay.subject": subject_of(scene),
        "overlay.reach": clamped("overlay.reach", drawn.reach),
    }
    longitude = math.degrees(phi) % 360
    if subject_of(scene) == "light":
        values["overlay.launch"] = r, longitude, math.degrees(math.atan2(heading[2], 0.0 - heading[0]))
        return replace(state, aim=Aim(values, start, end, None))
    speed = FASTEST_THROW * math.tanh(length / _CIRCLING_DRAG / math.sqrt(max(r - 2, 1))) * heading.any()
    values |= {"body.r": r, "body.theta": math.degrees(theta), "body.phi": longitude, "body.motion": "custom"}
    values |= {"body.velocity": (speed * heading).tolist()}
    if scene.body.model == "none":
        values["body.model"] = "star"
    if scene.body.radius > height - CLEARANCE / 2:  # A body that would touch the horizon is made smaller.
        values["body.radius"] = height / 2
    return replace(state, aim=Aim(values, start, end, float(speed)))


def previewed(scene: Scene, aim: Aim | None) -> Scene:
    """The scene as it would be if the mouse were released now."""
    if aim is None:
        return scene
    start = clamped("body.start", scene.time + scene.camera.time_offset)
    return scene.updated({**aim.values} | ({} if aim.speed is None else {"body.start": start}))


def released(state: State) -> State:
    """The ray stays, or the body flies. The view widens for an orbit that does not fit it."""
    aim, state = state.aim, replace(state, aim=None)
    if aim is None:
        return fit(state) if experimenting.is_open(state) else state
    if aim.speed is None:
        return replace(state, scene=previewed(state.scene, aim))
    if state.falling and state.falling.aboard:
        state = playback.toggle_fall(state)
    scene = previewed(state.scene, aim)
    state, path = with_drop(state, scene, {}), body_trajectory(scene)
    return fit(state) if path.outcome == "orbits" and path.extent > scene.overlay.reach > 0 else state


def _with(state: State, values: Mapping[str, Any]) -> State:
    return replace(state, scene=state.scene.updated(values))
