"""What the keys and the panel do to a fall, a body's clock and a lesson, and how time moves each on."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from bhtrace.errors import InputError
from bhtrace.lessons import teaching
from bhtrace.physics.applicability import NO_GRAVITY
from bhtrace.physics.flight import FLOWN
from bhtrace.scene import Scene
from bhtrace.viewer.state.auto_framing import AutoFraming, without_framing
from bhtrace.viewer.state.falling import SPEEDS, Falling
from bhtrace.viewer.state.state import State, with_message, without_drop

NO_FREE_FALL = f"That means nothing here: {NO_GRAVITY}. Up flies through it"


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
    if state.scene.is_wormhole:
        return with_message(state, NO_FREE_FALL)
    if state.scene.body.model == "none":
        return with_message(state, "There is nothing to ride on: J drops a probe")
    if state.falling:
        return with_message(state, "The camera is in a flight of its own: F goes back, and then N rides on the body")
    return _let_go(state, Falling.on_board)


def on_board(state: State) -> bool:
    return state.falling is not None and state.falling.aboard


def _let_go(state: State, flight: Callable[[Scene], Falling]) -> State:
    if state.scene.is_wormhole:
        return with_message(state, NO_FREE_FALL)
    if not state.scene.hole.lensing:
        return with_message(state, "With deflection off, space is flat and nothing falls: L turns it on")
    try:
        falling = flight(state.scene)
        scene = falling.applied(state.scene)
    except InputError as error:
        return with_message(state, str(error))
    state = replace(state, auto_framing=replace(state.auto_framing, enabled=True, camera=None))
    return replace(state, falling=falling, scene=scene, paused=False, glide={}, message="", confirming_close=False)


def _gone_back(state: State) -> State:
    assert state.falling
    before = state.falling.fall.scene
    scene = without_framing(state.auto_framing, state.scene).updated({key: before.get(key) for key in FLOWN})
    framing = AutoFraming(enabled=state.auto_framing.enabled)
    return with_message(
        replace(state, scene=scene, falling=None, glide={}, auto_framing=framing), "Back where you let go"
    )


def rewind(state: State) -> State:
    if state.follows_body:
        clock = replace(state.body_clock, rewinding=not state.body_clock.rewinding)
        words = "Rewinding: Backspace plays again" if clock.rewinding else "Playing"
        return with_message(replace(state, body_clock=clock, paused=False), words)
    return _with_fall(replace(state, paused=False) if state.falling else state, Falling.reversed)


def next_slow_motion(state: State) -> State:
    if state.follows_body:
        speed = max((speed for speed in SPEEDS if speed < state.body_clock.speed), default=SPEEDS[0])
        return with_message(set_body_speed(state, speed), "Full speed" if speed == 1 else f"1/{1 / speed:.0f} speed")
    return _with_fall(state, lambda now: replace(now, speed=SPEEDS[0]) if now.speed == SPEEDS[-1] else now.slower())


def set_body_speed(state: State, speed: float) -> State:
    return replace(state, body_clock=replace(state.body_clock, speed=speed))


def set_fall_speed(state: State, speed: float) -> State:
    return _with_fall(state, lambda now: replace(now, speed=speed))


def toggle_pacing(state: State) -> State:
    return _with_fall(state, lambda now: replace(now, paced=not now.paced))


def scrubbed(state: State, share: float) -> State:
    """Paused, that far along the fall."""
    return _with_fall(replace(state, paused=True), lambda now: now.seek_share(min(max(share, 0.0), 1.0)))


def update_fall(state: State, seconds: float) -> State:
    return _with_fall(state, lambda now: now.advanced(seconds))


def fall_checked(state: State) -> State:
    """Without its fall, if something else has moved the camera or changed the hole."""
    if state.falling and not state.falling.holds(state.scene):
        return replace(state, falling=None)
    return state


def step_lesson(state: State, direction: int) -> State:
    if (now := state.teaching) is None:
        return with_message(state, "No lesson is open: Tab shows the panel, which has them under Teach")
    new = (teaching.next_step if direction > 0 else teaching.previous_step)(now, state.scene)
    if direction > 0 and new.index == now.index:
        return with_message(state, "That was the lesson's last step")
    state = replace(without_drop(state), auto_framing=AutoFraming())
    return replace(
        state,
        teaching=new,
        home=new.step.scene,
        falling=None,
        paused=False,
        glide={},
        message="",
        confirming_close=False,
    )


def leave_lesson(state: State) -> State:
    return with_message(replace(state, teaching=None), "The lesson is closed")


def update_lesson(state: State, seconds: float) -> State:
    assert state.teaching
    lesson, scene = teaching.advanced(state.teaching, state.scene, seconds)
    return replace(state, teaching=lesson, scene=scene)


def _with_fall(state: State, change: Callable[[Falling], Falling]) -> State:
    if state.scene.is_wormhole:
        return with_message(state, NO_FREE_FALL)
    if (falling := fall_checked(state).falling) is None:
        return with_message(state, "That works in a fall of your own: F lets go, and J drops a probe")
    falling = change(falling)
    return replace(state, falling=falling, scene=falling.applied(state.scene))
