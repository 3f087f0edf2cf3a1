"""The user's input and the passing of time, as functions from state to state."""

from dataclasses import dataclass, replace

from bhtrace.viewer.input.bindings import HINTED_KEYS, KEYS, Act, Steer
from bhtrace.viewer.state import clock, movement
from bhtrace.viewer.state.auto_framing import update_framing
from bhtrace.viewer.state.state import Axis, State

# All in seconds of a held key.
TAP = 0.03  # added by each press, so that one too short to span a frame still moves the camera
WHEEL_NOTCH = 0.15
DRAG_ACROSS = 4.0  # a drag across the whole view goes half way around the hole

SPLIT_MARGIN = 0.02  # of the width. The divider stays where it can be taken hold of again.


@dataclass(frozen=True)
class KeyDown:
    key: str
    repeat: bool = False


@dataclass(frozen=True)
class KeyUp:
    key: str


@dataclass(frozen=True)
class Drag:
    """Rightward and downward, in widths of one eye's view."""

    x: float
    y: float
    looking: bool = False  # turns the camera, where a plain drag carries it around the hole


@dataclass(frozen=True)
class Divide:
    """The split view's divider is dragged to this share of the width."""

    share: float


@dataclass(frozen=True)
class Wheel:
    notches: float  # positive away from the user


@dataclass(frozen=True)
class FocusLost:
    pass


Event = KeyDown | KeyUp | Drag | Divide | Wheel | FocusLost


def handled(state: State, event: Event) -> State:
    match event:
        case KeyDown(key, repeat):
            return _pressed(state, key, repeat)
        case KeyUp(key):
            return replace(state, held=state.held - {key})
        case Drag(x, y, looking) if looking or clock.in_free_fall(state):  # the sky follows the pointer
            seconds = movement.field_of_view(state.scene) / movement.look_speed(state.scene)
            return movement.pushed(state, {"yaw": -x * seconds, "pitch": y * seconds})
        case Drag(x, y):  # as if turning a globe
            return movement.pushed(state, {"phi": -x * DRAG_ACROSS, "theta": -y * DRAG_ACROSS})
        case Divide(share):
            split = min(max(share, SPLIT_MARGIN), 1 - SPLIT_MARGIN)
            return replace(state, scene=state.scene.updated({"overlay.split": split}))
        case Wheel(notches):
            return movement.pushed(state, {"radius": -notches * WHEEL_NOTCH})
        case FocusLost():  # the keys will come up in some other window
            return replace(state, held=frozenset())


def advanced(state: State, seconds: float, loading: bool = False) -> State:
    """After `seconds` of gliding, steering, and whatever the clock moves. It waits while something is `loading`."""
    if state.blank:
        return state
    steering: dict[Axis, float] = {}
    for key in state.held:
        if isinstance(steer := KEYS[key], Steer):
            steering[steer.axis] = steering.get(steer.axis, 0) + steer.direction
    scripted = bool(state.falling or (state.teaching and "radius" not in {*steering, *state.glide}))
    run = clock.wait_for_picture if loading else clock.run_clock
    state = run(movement.smooth_motion(clock.fall_checked(state), steering, seconds), seconds)
    framing, scene = update_framing(state.auto_framing, state.scene, seconds, scripted)
    return replace(state, auto_framing=framing, scene=scene)


def _pressed(state: State, key: str, repeat: bool) -> State:
    if state.blank:  # any key brings the picture back, and does nothing else
        return replace(state, blank=repeat)
    if not repeat:
        state = replace(state, hints=tuple(hint for hint in state.hints if hint != HINTED_KEYS.get(key)))
    match KEYS.get(key):
        case Steer(axis, direction) if key not in state.held:
            return movement.pushed(replace(state, held=state.held | {key}), {axis: direction * TAP})
        case Act(action, repeats) if repeats or not repeat:
            return action(state)
    return state
