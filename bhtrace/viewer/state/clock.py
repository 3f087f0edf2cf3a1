"""The scene's clock in the viewer: what sets its pace, whether it is running, and how it moves the scene on."""

from collections.abc import Callable
from dataclasses import replace
from enum import Enum, auto
from functools import partial
from typing import Any

from bhtrace.errors import InputError
from bhtrace.languages import tr
from bhtrace.lessons import teaching
from bhtrace.moves.flight import DISK_SPEED, carried_round, clock_advanced, orbited
from bhtrace.physics.applicability import check_gravity
from bhtrace.scene import Scene
from bhtrace.scene.schema import RADIO_DISKS
from bhtrace.viewer.state.auto_framing import AutoFraming
from bhtrace.viewer.state.body_clock import BodyClock
from bhtrace.viewer.state.falling import SPEEDS, Falling, slowing_text
from bhtrace.viewer.state.playhead import Playhead
from bhtrace.viewer.state.state import Drop, Replaced, State, with_message

CIRCLING_SPEED = 3.0  # degrees a second


class Timekeeper(Enum):
    """What sets the pace of the scene's time."""

    SHOT = auto()  # the keyframes, as a movie plays them
    FLIGHT = auto()  # the user's own fall, coast or ride
    BODY = auto()  # a star or a probe, at the pace of body_clock.py
    LESSON = auto()
    DISK = auto()  # With none of the others, time runs steadily if there is a disk to show it.


def timekeeper(state: State) -> Timekeeper:
    """A lesson gives way to a body only if the user has dropped that, and the lesson's step has come to rest."""
    if state.playhead:
        return Timekeeper.SHOT
    if state.falling:
        return Timekeeper.FLIGHT
    if state.scene.body.model != "none" and (not state.teaching or (state.drop and not state.teaching.moving)):
        return Timekeeper.BODY
    return Timekeeper.LESSON if state.teaching else Timekeeper.DISK


def animated(scene: Scene) -> bool:
    """Whether the scene's `time` shows in its picture, which takes a jet, a body, or a disk that is not steady."""
    return scene.disk.model not in ("none", *RADIO_DISKS) or scene.radio.jet > 0 or scene.body.model != "none"


def in_free_fall(state: State) -> bool:
    """Whether a flight has the camera, the user's own or a lesson's."""
    return bool(state.falling or (state.teaching and state.teaching.step.flies and state.teaching.moving))


def is_resting(state: State) -> bool:
    """Whether the picture stays as it is until the user acts."""
    match timekeeper(state):
        case Timekeeper.SHOT:
            running = True
        case Timekeeper.FLIGHT if state.falling:
            running = not state.falling.resting
        case Timekeeper.BODY:
            running = bool(state.circling) or not state.body_clock.stopped(state.scene)
        case Timekeeper.LESSON if state.teaching:
            running = bool(state.circling) or state.teaching.moving or teaching.gas_turns(state.scene)
        case _:
            running = bool(state.circling) or animated(state.scene)
    changing = state.held or state.glide or state.auto_framing.adjusting or state.webcam
    return state.blank or ((state.paused or not running) and not changing)


def run_clock(state: State, seconds: float) -> State:
    """After `seconds` in which the clock has moved the scene on, and any circling has carried the camera round."""
    if state.paused:
        return state
    keeper, scene = timekeeper(state), state.scene
    orbits = scene.camera.motion == "orbit" and state.circling and not state.teaching
    pace = DISK_SPEED * state.circling if orbits else None  # An orbit keeps step with the disk, so it sets the pace.
    match keeper:
        case Timekeeper.SHOT if state.playhead:
            playhead = state.playhead.following(scene, state.playhead.seconds + seconds)
            return with_playhead(replace(state, paused=playhead.ended), playhead)
        case Timekeeper.FLIGHT:
            return with_fall(state, lambda falling: falling.advanced(seconds))
        case Timekeeper.BODY:
            time = state.body_clock.step(scene, seconds, pace)
        case Timekeeper.LESSON if state.teaching:
            lesson, scene = teaching.advanced(state.teaching, scene, seconds)
            state, time = replace(state, teaching=lesson), 0.0
        case _:
            time = (pace or DISK_SPEED * animated(scene)) * seconds
    if orbits:
        return replace(state, scene=orbited(scene, time))
    if state.circling and not in_free_fall(state):
        scene = carried_round(scene, CIRCLING_SPEED * state.circling * seconds)
    return replace(state, scene=clock_advanced(scene, time) if time else scene)


def wait_for_picture(state: State, seconds: float) -> State:
    """After `seconds` in which something has been loading. The clock stands still, and only circling goes on."""
    if state.teaching and state.teaching.transition and not state.teaching.step.seconds:
        return run_clock(state, 0.0)  # A step that cuts to its scene takes no time, and that is the scene to load.
    if (
        state.paused
        or state.playhead
        or not state.circling
        or state.scene.camera.motion == "orbit"
        or in_free_fall(state)
    ):
        return state
    return replace(state, scene=carried_round(state.scene, CIRCLING_SPEED * state.circling * seconds))


def at_shutters_close(state: State, scene: Scene) -> Scene | None:
    """Where circling has taken `scene` at the end of the stars' exposure. None leaves it to the camera's motion."""
    circles = state.circling and not (state.paused or state.falling or state.playhead)
    if not (circles and scene.stars.shutter) or scene.camera.motion == "orbit":
        return None
    seconds = scene.stars.shutter / 2 / DISK_SPEED
    return scene.updated({"camera.phi": scene.camera.phi + CIRCLING_SPEED * state.circling * seconds})


def rewind(state: State) -> State:
    """Backward if the clock was running forward, and the other way round."""
    rewinding = not _playback(state).rewinding
    words = state.worded(tr("Rewinding: Backspace plays again"), tr("Rewinding")) if rewinding else tr("Playing")
    return _with_playback(replace(state, paused=False), words, rewinding=rewinding)


def next_slow_motion(state: State) -> State:
    now = _playback(state).speed
    return set_speed(state, max((speed for speed in SPEEDS if speed < now), default=SPEEDS[0]))


def set_speed(state: State, speed: float) -> State:
    return _with_playback(state, slowing_text(speed) or tr("Full speed"), speed=speed)


def with_fall(state: State, change: Callable[[Falling], Falling]) -> State:
    """With the user's flight changed, and the camera where that puts it."""
    check_free_fall(state)
    if (falling := fall_checked(state).falling) is None:
        advice = state.worded(
            tr("That works in a fall of your own: F lets go, and J drops a probe"),
            tr("That works in a fall of your own: fall in, or drop a probe"),
        )
        raise InputError(advice)
    falling = change(falling)
    return replace(state, falling=falling, scene=falling.applied(state.scene))


def with_playhead(state: State, playhead: Playhead) -> State:
    return replace(state, playhead=playhead, scene=playhead.shown, glide={}, auto_framing=AutoFraming())


def fall_checked(state: State) -> State:
    """Without its fall, if something else has moved the camera or changed the hole."""
    return replace(state, falling=None) if state.falling and not state.falling.holds(state.scene) else state


def check_free_fall(state: State) -> None:
    check_gravity(
        state.scene,
        tr("That needs a black hole"),
        state.worded(tr("Up flies through it"), tr("Spread two fingers to fly through it")),
    )


def with_drop(state: State, scene: Scene, changes: Replaced) -> State:
    """With the clock handed to the body that has just been let go in `scene`. Circling stops, to watch it."""
    drop = state.drop or Drop(state.circling)
    drop = replace(drop, changes={**drop.changes, **changes})
    return replace(state, scene=scene, drop=drop, playhead=None, circling=0, paused=False, body_clock=BodyClock())


def without_drop(state: State) -> State:
    """With the clock running forward at full speed, and any circling that a drop stopped."""
    circling = state.circling or (state.drop.circling if state.drop else 0)
    return replace(state, drop=None, body_clock=BodyClock(), circling=circling)


def reset_clock(state: State) -> State:
    """For a cut to another view: with no flight or drop, and none of the movement that was under way."""
    state = replace(without_drop(state), falling=None, playhead=None, aim=None, before_experiment=None)
    return replace(state, glide={}, auto_framing=AutoFraming(), webcam={})


def _playback(state: State) -> Falling | BodyClock:
    """What holds the clock's speed and direction. Without a flight, `_with_playback` accepts only a body's clock."""
    return state.falling or state.body_clock


def _with_playback(state: State, words: str, **changes: Any) -> State:
    """A flight has a line of its own on the screen, so only a body's clock needs the `words`."""
    if timekeeper(state) is Timekeeper.BODY:
        return with_message(replace(state, body_clock=replace(state.body_clock, **changes)), words)
    return with_fall(state, partial(replace, **changes))
