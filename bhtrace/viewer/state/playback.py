"""What the keys and the panel do to a flight and to a lesson: functions from state to state."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from bhtrace.languages import tr
from bhtrace.lessons import teaching
from bhtrace.lessons.translation import with_translated_labels
from bhtrace.moves.flight import FLOWN
from bhtrace.moves.framing import with_whole_frame
from bhtrace.scene import Scene
from bhtrace.viewer.state.auto_framing import AutoFraming, without_framing
from bhtrace.viewer.state.clock import check_free_fall, reset_clock, with_fall
from bhtrace.viewer.state.falling import Falling
from bhtrace.viewer.state.state import State, with_message
from bhtrace.viewer.state.webcam import without_webcam


def toggle_fall(state: State) -> State:
    """Let go, or go back to where the camera was let go."""
    return _gone_back(state) if state.falling else _let_go(state, partial(Falling.start, paced=True))


def toggle_coasting(state: State) -> State:
    """Fly freely with the velocity that the camera has, or go back."""
    return _gone_back(state) if state.falling else _let_go(state, Falling.coast)


def toggle_on_board(state: State) -> State:
    """Put the camera on the body, or back where it was."""
    if on_board(state):
        return _gone_back(state)
    check_free_fall(state)
    if state.scene.body.model == "none":
        return with_message(
            state,
            state.worded(
                tr("There is nothing to ride on: J drops a probe"), tr("There is nothing to ride on: drop a probe")
            ),
        )
    if state.falling:
        for_keys = tr("The camera is in a flight of its own: F goes back, and then N rides on the body")
        return with_message(state, state.worded(for_keys, tr("The camera is in a flight of its own: go back first")))
    return _let_go(state, Falling.on_board)


def on_board(state: State) -> bool:
    return state.falling is not None and state.falling.aboard


def _let_go(state: State, flight: Callable[[Scene], Falling]) -> State:
    check_free_fall(state)
    if not state.scene.hole.lensing:
        for_keys = tr("With deflection off, space is flat and nothing falls: L turns it on")
        for_touch = tr("With deflection off, space is flat and nothing falls: turn it on first")
        return with_message(state, state.worded(for_keys, for_touch))
    falling = flight(state.scene)
    scene = falling.applied(state.scene)
    state = replace(state, playhead=None, auto_framing=replace(state.auto_framing, enabled=True, camera=None))
    return replace(state, falling=falling, scene=scene, paused=False, glide={}, message="", confirming_close=False)


def _gone_back(state: State) -> State:
    assert state.falling
    before = state.falling.fall.scene
    scene = without_framing(state.auto_framing, state.scene).updated({key: before.get(key) for key in FLOWN})
    framing = AutoFraming(enabled=state.auto_framing.enabled)
    return with_message(
        replace(state, scene=scene, falling=None, glide={}, auto_framing=framing), tr("Back where you let go")
    )


def toggle_pacing(state: State) -> State:
    return with_fall(state, lambda now: replace(now, paced=not now.paced))


def scrubbed(state: State, share: float) -> State:
    """Paused, that far along the fall."""
    return with_fall(replace(state, paused=True), lambda now: now.seek_share(min(max(share, 0.0), 1.0)))


def step_lesson(state: State, direction: int) -> State:
    if (now := state.teaching) is None:
        for_keys = tr("No lesson is open: Tab shows the panel, which has them under Teach")
        return with_message(state, state.worded(for_keys, tr("No lesson is open")))
    state = without_webcam(state)
    new = (teaching.next_step if direction > 0 else teaching.previous_step)(now, state.scene)
    if direction > 0 and new.index == now.index:
        return with_message(state, tr("That was the lesson's last step"))
    state = replace(reset_clock(state), paused=False, message="", confirming_close=False)
    return replace(state, teaching=new, home=new.step.scene)


def fitted(state: State, scene: Scene, size: tuple[int, int]) -> Scene:
    """`scene` as it is drawn in a picture of this size. A lesson keeps all of its steps' views in sight."""
    return with_whole_frame(scene, size) if state.teaching else scene


def as_labeled(state: State, scene: Scene) -> Scene:
    """`scene` with the words that its labels have on the screen."""
    return with_translated_labels(state.teaching.lesson, scene) if state.teaching else scene


def leave_lesson(state: State) -> State:
    scene, home = as_labeled(state, state.scene), as_labeled(state, state.home)
    return with_message(replace(state, scene=scene, home=home, teaching=None), tr("The lesson is closed"))
