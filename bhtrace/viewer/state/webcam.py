"""The webcam as the sky: functions from state to state. Only a page has one, and web/live_sky.py paints it."""

import math
from dataclasses import replace
from typing import Any

from bhtrace.languages import message, sentences, tr
from bhtrace.lessons import teaching
from bhtrace.physics.camera.passage import own_sky_key
from bhtrace.physics.camera.view import film_scale
from bhtrace.physics.constraints import changed_safely, clamped
from bhtrace.scene import Scene
from bhtrace.viewer.state.state import WEBCAM, State, put_back, replaced_by, skies_of, with_message

ON_DESKTOP = message("The webcam needs a browser: run bhtrace web, and press Explore and then Webcam")
_RING = 0.5  # the Einstein ring's greatest radius, as a share of the way from the picture's middle to its nearest edge
# Faces keep their own colors, and nothing shines in front of them.
_PLAIN_LOOK: dict[str, Any] = {"sky.stars": "none", "sky.follow": True, "disk.model": "none", "light.shift": "none"}
_PLAIN_LOOK |= {"film.exposure": 0.0, "film.saturation": 1.0, "film.contrast": 0.0, "film.bloom": 0.0}


def shows_webcam(state: State) -> bool:
    return WEBCAM in skies_of(state.scene)


def with_webcam(state: State, size: tuple[int, int]) -> State:
    """The video lies behind a black hole, or beyond a wormhole, and fills a picture of this size."""
    scene, lesson = state.scene, state.teaching
    if lesson and lesson.transition:  # What is put back afterward has to be the step's own view.
        lesson, scene = teaching.advanced(lesson, scene, lesson.step.seconds - lesson.elapsed + 1e-9)
    key = "wormhole.sky" if scene.is_wormhole and own_sky_key(scene) == "sky.image" else "sky.image"
    across = 2 * math.degrees(math.atan(film_scale(scene, size)[0] * max(size) / 2))
    span = clamped("sky.span", 180 if scene.is_wormhole else across)  # A wormhole makes what is beyond it look small.
    values = {key: WEBCAM, f"{key.partition('.')[0]}.brightness": 1.0, "sky.span": span}
    values |= _PLAIN_LOOK
    if scene.camera.motion == "hover" and not (scene.is_wormhole or state.falling or state.teaching):
        values["camera.r"] = max(scene.camera.r, _distance_for_ring(scene, size))
    state = replace(state, teaching=lesson, scene=scene.updated(values), webcam=replaced_by(scene, values))
    advice = (
        tr("You are beyond the wormhole") if scene.is_wormhole else tr("Move your face to the middle to make a ring")
    )
    return with_message(state, sentences(advice, tr("No picture leaves this device")))


def without_webcam(state: State) -> State:
    """Also gives the view that is saved or shared, since neither can carry the webcam."""
    if not (state.webcam or shows_webcam(state)):
        return state
    scene = put_back(state.scene, state.webcam)
    values = {key: state.home.get(key) for key in ("sky.image", "wormhole.sky") if scene.get(key) == WEBCAM}
    if "camera.r" in state.webcam and not state.falling:  # The camera comes back in, even if it has been moved since.
        values["camera.r"] = min(scene.camera.r, state.webcam["camera.r"][0])
    return replace(state, scene=changed_safely(scene, values)[0], webcam={})


def _distance_for_ring(scene: Scene, size: tuple[int, int]) -> float:
    """From afar the ring's angular radius is 2 / sqrt(r), in radians."""
    radius = math.atan(_RING * film_scale(scene, size)[0] * min(size) / 2)
    return clamped("camera.r", round(4 / radius**2))
