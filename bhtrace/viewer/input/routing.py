"""Shares the window's input between the panel and the camera, so that nothing reaches both."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from bhtrace.overlays.drawing import picked
from bhtrace.overlays.gui.backend import drawable
from bhtrace.overlays.gui.library import imgui
from bhtrace.overlays.gui.pen import holds
from bhtrace.overlays.panes import Pane, Point, pane_at
from bhtrace.viewer.input.controls import FocusLost, KeyDown, KeyUp, Wheel, handled
from bhtrace.viewer.input.gestures import FINGER_GRIP, GRIP, LEFT, Aiming, Button, Click, Gesture, Pointer
from bhtrace.viewer.state import documents, laboratory, playback, unsaved
from bhtrace.viewer.state.state import Change, State
from bhtrace.viewer.ui.screen import Screen


@dataclass(frozen=True)
class Typed:
    text: str


@dataclass(frozen=True)
class Shortcut:
    """A key goes down with Control or Command."""

    key: str


@dataclass(frozen=True)
class Dropped:
    path: Path


@dataclass(frozen=True)
class Command:
    """One of a page's own controls is used. Unlike a key, this never goes to a box that is being typed in."""

    change: Change


@dataclass(frozen=True)
class CloseRequested:
    """The window's close button is pressed."""


Input = KeyDown | KeyUp | Shortcut | Typed | Pointer | Button | Wheel | FocusLost | Dropped | Command | CloseRequested

# ImGui's names for the keys that edit text.
_EDITING = {name: name.lower() for name in ("HOME", "END", "DELETE", "BACKSPACE", "ENTER", "ESCAPE")}
_EDITING |= {name: f"{name.lower()}_arrow" for name in ("LEFT", "RIGHT", "UP", "DOWN")}
_EDITING |= {"KP_ENTER": "keypad_enter", "TAB": "enter"}
_SHORTCUTS = "A", "Z", "Y", "ENTER"
_NEVER_TYPED = ("PAGE_DOWN", "PAGE_UP", "F5", "F11")


class Inputs:
    def __init__(self, screen: Screen) -> None:
        self._screen = screen
        self._queue: deque[Input] = deque()
        self._pointer: Point = (-1.0, -1.0)
        self._gesture: Gesture | None = None
        self._aiming: Aiming | None = None
        self._tapped: tuple[str, ...] = ()  # keys that ImGui has yet to see come up
        self._half_typed = False  # text has gone into the box that still has the keyboard

    @property
    def pending(self) -> bool:
        return bool(self._queue or self._tapped)

    @property
    def dragging(self) -> bool:
        return self._aiming is not None or (self._gesture is not None and self._gesture.dragging)

    def changes(self, events: Iterable[Input], state: State, view: Pane) -> Iterator[Change]:
        """What the input does to the state, for one turn of the loop.

        A mouse button has a turn to itself, and the rest waits: what it hits depends on a frame drawn after the input
        before it, and where the next key belongs depends on what it did. So has anything that may end the typing in a
        box, which must first take in what was typed, and a shortcut, since ImGui drops text that comes with Control.
        """
        self._queue.extend(events)
        self._half_typed &= self._screen.typing
        if self._tapped:
            self._keys(self._tapped, down=False)
            return
        first = True
        while self._queue and not self._tapped and (first or not self._takes_a_turn(self._queue[0])):
            event, first = self._queue.popleft(), False
            if change := self._routed(event, state, view):
                yield change
            if self._takes_a_turn(event):
                return

    def _takes_a_turn(self, event: Input) -> bool:
        if isinstance(event, KeyDown):
            return self._screen.typing and event.key in ("ESCAPE", *_NEVER_TYPED)
        return isinstance(event, Button | Shortcut | CloseRequested | Dropped | Command)

    def _routed(self, event: Input, state: State, view: Pane) -> Change | None:
        screen = self._screen
        match event:
            case Pointer(at):
                if screen.has_gui:
                    imgui.get_io().add_mouse_pos_event(*at)
                if screen.covers(at) or screen.covers(self._pointer) or screen.in_use or state.prompt:
                    screen.touch()
                self._pointer = at
                if self._aiming:
                    return self._aimed(self._aiming)
                if self._gesture and (move := self._gesture.moved(at)):
                    return partial(handled, event=move)
            case Button(number, down):
                if screen.has_gui:
                    imgui.get_io().add_mouse_button_event(number, down)
                screen.touch()
                return self._button(event, state, view)
            case Wheel(notches) if screen.has_gui and (screen.covers(self._pointer) or state.prompt):
                imgui.get_io().add_mouse_wheel_event(0, notches)
                screen.touch()
            case Wheel(notches) if screen.laboratory and not holds(view.box, self._pointer):
                return partial(laboratory.zoom, drawn=screen.laboratory, notches=notches)
            case Typed(text) if screen.typing:
                imgui.get_io().add_input_characters_utf8(drawable(text))
                self._half_typed = True
                screen.touch()
            case Shortcut(key) if screen.typing and key in _SHORTCUTS:
                self._keys(("mod_ctrl", key.lower()), down=True)
            case KeyDown(key) if screen.typing and key not in _NEVER_TYPED:
                if key in _EDITING:
                    self._keys((_EDITING[key],), down=True)
            case CloseRequested():
                return partial(unsaved.ask_to_quit, half_typed=self._half_typed)
            case Dropped(path) if not state.prompt:
                return partial(documents.dropped, path=path)
            case Command(change) if not state.prompt:
                screen.touch()
                return change
            case FocusLost():
                self._gesture = self._aiming = None
                return lambda state: handled(replace(state, aim=None), event)
            case KeyDown("ESCAPE") if self._aiming:
                self._aiming = None
                return partial(replace, aim=None)
            case KeyDown():
                if state.prompt:  # Enter may open the box for a file's name, which takes frames to get the keyboard
                    screen.touch()
                return partial(_key_pressed, event=event)
            case KeyUp() | Wheel():
                return partial(handled, event=event)
        return None

    def _button(self, button: Button, state: State, view: Pane) -> Change | None:
        if button.down:
            if state.blank or state.help:
                return partial(replace, blank=False, help=False)
            busy = state.prompt or self._gesture or self._aiming or self._screen.in_use
            if not (busy or self._screen.covers(self._pointer)):
                return self._pressed(button.number, state, view)
        elif self._aiming and button.number == LEFT:
            self._aiming = None
            return laboratory.released
        elif self._gesture and self._gesture.button == button.number:
            click, self._gesture = self._gesture.released(), None
            if click and (self._screen.laboratory or any(holds(box, click.at) for box in self._screen.diagrams)):
                return laboratory.toggle_laboratory  # A click on either kind of inset enlarges it.
            return partial(_clicked, click=click, view=view) if click else None
        return None

    def _pressed(self, button: int, state: State, view: Pane) -> Change | None:
        at, drawn = self._pointer, self._screen.laboratory
        if drawn is None or holds(view.box, at):
            split = 0.0 if any(holds(box, at) for box in self._screen.diagrams) else state.scene.overlay.split
            self._gesture = Gesture(
                button, at, pane_at(state.scene, view, at), split, FINGER_GRIP if state.touch else GRIP
            )
        elif button == LEFT:
            for box, tool in self._screen.tools:
                if holds(box, at):
                    return lambda state: tool.action(state, drawn)
            if holds(drawn.box, at):
                self._aiming = Aiming(drawn, at)
                return self._aimed(self._aiming)
        return None

    def _aimed(self, aiming: Aiming) -> Change:
        return partial(laboratory.aimed, drawn=aiming.drawn, start=aiming.start, end=self._pointer)

    def _keys(self, keys: tuple[str, ...], down: bool) -> None:
        for key in keys:
            imgui.get_io().add_key_event(imgui.Key[key], down)
        self._tapped = keys if down else ()
        self._screen.touch()


def _key_pressed(state: State, event: KeyDown) -> State:
    """While a question is on the screen, keys only answer it. Escape leaves the laboratory before the viewer."""
    if state.prompt:
        return state if event.repeat else unsaved.answered_by_key(state, event.key)
    topmost = state.scene.overlay.in_laboratory and not (state.help or state.panel or state.blank or state.teaching)
    if topmost and event == KeyDown("ESCAPE"):
        return laboratory.toggle_laboratory(state)
    return handled(state, event)


def _clicked(state: State, click: Click, view: Pane) -> State:
    overlay = picked(playback.fitted(state, state.scene, view.size), view.size, click.at, view.origin).overlay
    return replace(state, scene=state.scene.model_copy(update={"overlay": overlay}))
