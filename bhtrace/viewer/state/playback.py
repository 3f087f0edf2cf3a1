"""What the keys and the panel do to a fall and to a lesson, and how time moves each on."""

from collections.abc import Callable
from dataclasses import replace

from bhtrace.lessons import teaching
from bhtrace.viewer.state.auto_framing import AutoFraming, without_framing
from bhtrace.viewer.state.falling import SPEEDS, Falling
from bhtrace.viewer.state.state import State, with_message

_FALL_SETTINGS = ("time", "camera.r", "camera.phi", "camera.motion", "camera.energy", "camera.velocity")


def toggle_fall(state: State) -> State:
    """Let go, or go back to where the camera was let go."""
    if state.falling is None:
        if not state.scene.hole.lensing:
            return with_message(state, "With deflection off, space is flat and nothing falls: L turns it on")
        falling = Falling.start(state.scene, paced=True)
        state = replace(state, auto_framing=replace(state.auto_framing, enabled=True, camera=None))
        return replace(
            state,
            falling=falling,
            scene=falling.applied(state.scene),
            paused=False,
            glide={},
            message="",
            confirming_close=False,
        )
    before = state.falling.fall.scene
    scene = without_framing(state.auto_framing, state.scene).updated({key: before.get(key) for key in _FALL_SETTINGS})
    framing = AutoFraming(enabled=state.auto_framing.enabled)
    return with_message(
        replace(state, scene=scene, falling=None, glide={}, auto_framing=framing), "Back where you let go"
    )


def rewind(state: State) -> State:
    return _with_fall(replace(state, paused=False) if state.falling else state, Falling.reversed)


def next_slow_motion(state: State) -> State:
    return _with_fall(state, lambda now: replace(now, speed=SPEEDS[0]) if now.speed == SPEEDS[-1] else now.slower())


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
    state = replace(state, auto_framing=AutoFraming())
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
    if (falling := fall_checked(state).falling) is None:
        return with_message(state, "That works in a fall of your own: F lets go")
    falling = change(falling)
    return replace(state, falling=falling, scene=falling.applied(state.scene))
