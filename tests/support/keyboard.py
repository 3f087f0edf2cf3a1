"""Presses the viewer's keys and lets time pass, with neither a window nor OpenGL."""

from dataclasses import replace

from bhtrace.scene import Scene
from bhtrace.viewer.input.controls import KeyDown, KeyUp, advanced, handled
from bhtrace.viewer.state.rollback import attempt
from bhtrace.viewer.state.state import State, opening


def paused(values: dict | None = None) -> State:
    return replace(opening(Scene().updated(values or {})), paused=True, message="")


def tried(change, state: State, *arguments) -> State:
    """A change as the viewer makes it, so that a refusal becomes a message."""
    return attempt(state, lambda state: change(state, *arguments))


def press(state: State, *keys: str) -> State:
    for key in keys:
        state = handled(tried(handled, state, KeyDown(key)), KeyUp(key))
    return state


def wait(state: State, seconds: float, rate: int = 20) -> State:
    for _ in range(round(seconds * rate)):
        state = advanced(state, 1 / rate)
    return state


def hold(state: State, key: str, seconds: float, rate: int = 20) -> State:
    """Hold a key, let it go, and let the camera come to rest."""
    return wait(handled(wait(handled(state, KeyDown(key)), seconds, rate), KeyUp(key)), 1, rate)


def presses(state: State, key: str, count: int) -> list[State]:
    return [state := press(state, key) for _ in range(count)]
