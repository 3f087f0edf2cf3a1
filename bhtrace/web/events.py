"""The input that static/input.js and static/touch.js gather, as the viewer's own events."""

import re
from functools import partial
from pathlib import Path
from typing import Any

from bhtrace.viewer.input.controls import WHEEL_NOTCH, FocusLost, KeyDown, KeyUp, Wheel, handled
from bhtrace.viewer.input.gestures import Button, Pointer
from bhtrace.viewer.input.routing import Command, Input, Shortcut, Typed
from bhtrace.viewer.state.documents import with_sky
from bhtrace.viewer.state.movement import APPROACH_SPEED

_IRREGULAR = {"BracketLeft": "LEFT_BRACKET", "BracketRight": "RIGHT_BRACKET", "NumpadEnter": "KP_ENTER"}


def key_name(code: str) -> str:
    """The bindings' name for the position that a browser calls `code`, such as PAGE_UP for PageUp."""
    return _IRREGULAR.get(code) or re.sub("(?<=[a-z])(?=[A-Z])", "_", re.sub("^(Key|Digit|Arrow)", "", code)).upper()


def viewer_event(event: list[Any]) -> Input:
    match event:
        case ["pointer", x, y]:
            return Pointer((x, y))
        case ["button", number, down]:
            return Button(number, down)
        case ["wheel", notches]:
            return Wheel(notches)
        case ["pinch", folds]:  # Fingers that end twice as far apart about halve the distance.
            return Wheel(folds / (WHEEL_NOTCH * APPROACH_SPEED))
        case ["down", code, repeat]:
            return KeyDown(key_name(code), repeat)
        case ["up", code]:
            return KeyUp(key_name(code))
        case ["typed", text]:
            return Typed(text)
        case ["shortcut", letter]:
            return Shortcut(letter)
        case ["press", code]:  # a button of the page that does what a key does
            return Command(partial(handled, event=KeyDown(key_name(code))))
        case ["sky", path]:
            return Command(partial(with_sky, path=Path(path)))
        case ["blur"]:
            return FocusLost()
    raise ValueError(f"the page has sent an unknown event: {event}")
