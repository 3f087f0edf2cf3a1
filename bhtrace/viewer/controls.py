"""The user's input and the passing of time, as functions from state to state."""

from dataclasses import dataclass, replace

from bhtrace.viewer import movement
from bhtrace.viewer.bindings import KEYS, Act, Steer
from bhtrace.viewer.state import Axis, State

# All in seconds of a held key.
TAP = 0.03  # added by each press, so that one too short to span a frame still moves the camera
WHEEL_NOTCH = 0.15
DRAG_ACROSS = 4.0  # a drag across the whole window goes half way around the hole


@dataclass(frozen=True)
class KeyDown:
    key: str
    repeat: bool = False


@dataclass(frozen=True)
class KeyUp:
    key: str


@dataclass(frozen=True)
class Drag:
    """Rightward and downward, in widths of the window."""

    x: float
    y: float
    looking: bool = False  # turns the camera, where a plain drag carries it around the hole


@dataclass(frozen=True)
class Wheel:
    notches: float  # positive away from the user


@dataclass(frozen=True)
class FocusLost:
    pass


Event = KeyDown | KeyUp | Drag | Wheel | FocusLost


def handled(state: State, event: Event) -> State:
    match event:
        case KeyDown(key, repeat):
            return _pressed(state, key, repeat)
        case KeyUp(key):
            return replace(state, held=state.held - {key})
        case Drag(x, y, looking=True):  # the sky follows the pointer
            return movement.pushed(state, {"yaw": -x / movement.LOOK_SPEED, "pitch": y / movement.LOOK_SPEED})
        case Drag(x, y):  # as if turning a globe
            return movement.pushed(state, {"phi": -x * DRAG_ACROSS, "theta": -y * DRAG_ACROSS})
        case Wheel(notches):
            return movement.pushed(state, {"radius": -notches * WHEEL_NOTCH})
        case FocusLost():  # the keys will come up in some other window
            return replace(state, held=frozenset())


def advanced(state: State, seconds: float) -> State:
    """After `seconds` of gliding, steering and circling."""
    steering: dict[Axis, float] = {}
    for key in state.held:
        if isinstance(steer := KEYS[key], Steer):
            steering[steer.axis] = steering.get(steer.axis, 0) + steer.direction
    return movement.circled(movement.glided(state, steering, seconds), seconds)


def _pressed(state: State, key: str, repeat: bool) -> State:
    match KEYS.get(key):
        case Steer(axis, direction) if key not in state.held:
            return movement.pushed(replace(state, held=state.held | {key}), {axis: direction * TAP})
        case Act(action, repeats) if repeats or not repeat:
            return action(state)
    return state
