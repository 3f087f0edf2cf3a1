"""The window: moderngl-window's glfw back end, with its input queued as the events of `inputs`."""

import os
from collections import deque
from pathlib import Path
from typing import Any

# imgui-bundle must be imported before glfw. In the other order it would be linked to the GLFW library that is already
# loaded, and the one for Wayland lacks functions that it needs.
import bhtrace.overlays.gui.library  # noqa: F401

# isort: split
import glfw
import numpy as np
from moderngl_window.context.glfw import Window as GlfwWindow

from bhtrace.gpu.gl.context import VERSIONS, adopt_current, no_context_error
from bhtrace.languages import tr
from bhtrace.scene import Scene
from bhtrace.viewer.frame.screenshots import save_screenshot
from bhtrace.viewer.input.controls import FocusLost, KeyDown, KeyUp, Wheel
from bhtrace.viewer.input.gestures import Button, Pointer
from bhtrace.viewer.input.routing import CloseRequested, Dropped, Input, Shortcut, Typed
from bhtrace.viewer.state.documents import to_open

DEFAULT_SIZE = 1280, 720

_KEY_NAMES = {code: name[4:] for name, code in vars(glfw).items() if name.startswith("KEY_") and name != "KEY_LAST"}
_SHORTCUT_MODIFIERS = glfw.MOD_CONTROL | glfw.MOD_ALT | glfw.MOD_SUPER


class Window(GlfwWindow):
    def __init__(self, gl_version: tuple[int, int], size: tuple[int, int]) -> None:
        self._events: list[Input] = []
        self._windowed_area = (0, 0, *size)
        self.damaged = True  # the system has lost what the window showed
        super().__init__(title="bhtrace", gl_version=gl_version, size=size, visible=False)
        glfw.set_window_attrib(self._window, glfw.AUTO_ICONIFY, False)  # `_give_way` decides that each time
        glfw.set_window_refresh_callback(self._window, self._on_refresh)
        on_drop: Any = self._on_drop  # glfw's type stubs describe the C callback, not the one that it calls
        glfw.set_drop_callback(self._window, on_drop)
        self.glfw_mouse_event_callback(self._window, *glfw.get_cursor_pos(self._window))

    def init_mgl_context(self) -> None:
        self._ctx = adopt_current()

    @property
    def pixels(self) -> tuple[int, int] | None:
        """The framebuffer's size, which on a HiDPI screen is not the window's. None when there is nothing to see."""
        width, height = glfw.get_framebuffer_size(self._window)
        hidden = min(width, height) < 1 or glfw.get_window_attrib(self._window, glfw.ICONIFIED)
        return None if hidden else (width, height)

    @property
    def screen_scale(self) -> float:
        """Pixels to one of the desktop's points: 2 on most HiDPI screens."""
        return glfw.get_window_content_scale(self._window)[1] or 1.0

    @property
    def display_rate(self) -> float:
        """Frames a second of the screen that the window is on, or 60 where it does not say."""
        monitor = self._monitor()
        return float((monitor and glfw.get_video_mode(monitor).refresh_rate) or 60)

    def key_labels(self) -> dict[str, str]:
        """What the user's layout prints on each key position, where that is a character that the font has."""
        printable = {name: glfw.get_key_name(code, 0) for code, name in _KEY_NAMES.items() if code < glfw.KEY_ESCAPE}
        return {name: label.upper() for name, label in printable.items() if label and "!" <= label <= "~"}

    def events(self, wait: float = 0.0) -> list[Input]:
        """The input since the last call. If there is none, waits up to `wait` seconds for some."""
        try:
            if wait and not self._events and not self.damaged:
                glfw.wait_events_timeout(wait)
            else:
                glfw.poll_events()
        except UnicodeDecodeError as error:  # glfw takes a dropped file's name to be UTF-8
            self._events.append(Dropped(Path(os.fsdecode(error.object))))
        events, self._events = self._events, []
        if any(isinstance(event, FocusLost) for event in events):
            self._give_way()
        return events

    def swap_buffers(self) -> None:
        """Without also taking input, which is left to `events`."""
        glfw.swap_buffers(self._window)

    def restore(self) -> None:
        """Bring the window back if it is minimized."""
        if glfw.get_window_attrib(self._window, glfw.ICONIFIED):
            glfw.restore_window(self._window)

    def deliver_file(self, path: Path) -> None:
        """On a desktop the file is already where the user wanted it."""

    def copy_text(self, text: str) -> None:
        glfw.set_clipboard_string(self._window, text)

    def save_screenshot(self, pixels: np.ndarray, scene: Scene) -> str:
        return tr("Saved {file}", file=save_screenshot(pixels, scene))

    def fit_on_screen(self) -> None:
        """Shrink, keeping the shape, if the screen is too small for the window."""
        if monitor := glfw.get_primary_monitor():
            size, room = glfw.get_window_size(self._window), _work_area_size(monitor)
            fit = min(0.9 * room[0] / size[0], 0.9 * room[1] / size[1])
            if 0 < fit < 1:
                self.size = round(size[0] * fit), round(size[1] * fit)

    def _set_fullscreen(self, value: bool) -> None:
        """Fill the screen that the window is on, which need not be the primary one."""
        if not value:
            no_monitor: Any = None
            glfw.set_window_monitor(self._window, no_monitor, *self._windowed_area, glfw.DONT_CARE)
        elif monitor := self._monitor():
            self._windowed_area = (*self.position, *glfw.get_window_size(self._window))
            mode = glfw.get_video_mode(monitor)
            glfw.set_window_monitor(self._window, monitor, 0, 0, *mode.size, mode.refresh_rate)
        glfw.swap_interval(1)  # some drivers forget it

    def _give_way(self) -> None:
        """Minimize a fullscreen window that has lost the focus, as at Alt-Tab, since glfw keeps it above all others.

        On a projector that extends the desktop it stays up, while the teacher works on the other screen. Screens
        that mirror each other have the same position, and count as one. A window that is already minimized is left
        alone, since a second request could arrive after the user has brought it back.
        """
        stays = any(glfw.get_window_attrib(self._window, state) for state in (glfw.FOCUSED, glfw.ICONIFIED))
        if self.fullscreen and not stays:
            positions = {tuple(glfw.get_monitor_pos(monitor)) for monitor in glfw.get_monitors()}
            if len(positions) < 2:
                glfw.iconify_window(self._window)

    def _monitor(self) -> Any:
        (x, y), (width, height) = self.position, glfw.get_window_size(self._window)
        for monitor in glfw.get_monitors():
            left, top, across, down = glfw.get_monitor_workarea(monitor)
            if 0 <= x + width / 2 - left < across and 0 <= y + height / 2 - top < down:
                return monitor
        return glfw.get_primary_monitor()

    def glfw_key_event_callback(self, window: Any, key: int, scancode: int, action: int, mods: int) -> None:
        name = _KEY_NAMES.get(key, "UNKNOWN")
        if action == glfw.RELEASE:
            self._events.append(KeyUp(name))
        elif not mods & _SHORTCUT_MODIFIERS:  # those belong to the desktop
            self._events.append(KeyDown(name, repeat=action == glfw.REPEAT))
        elif not mods & glfw.MOD_ALT:  # Control with Alt is AltGr, which types
            letter = self.key_labels().get(name, name)  # unlike the viewer's own keys, these go by their letters
            self._events.append(Typed(self._clipboard()) if letter == "V" else Shortcut(letter))

    def glfw_char_callback(self, window: Any, codepoint: int) -> None:
        self._events.append(Typed(chr(codepoint)))

    def glfw_mouse_button_callback(self, window: Any, button: int, action: int, mods: int) -> None:
        if button <= glfw.MOUSE_BUTTON_MIDDLE:
            self._events.append(Button(button, action == glfw.PRESS))

    def glfw_mouse_event_callback(self, window: Any, xpos: float, ypos: float) -> None:
        scale = glfw.get_framebuffer_size(window)[0] / max(glfw.get_window_size(window)[0], 1)
        self._events.append(Pointer((xpos * scale, ypos * scale)))

    def glfw_mouse_scroll_callback(self, window: Any, x_offset: float, y_offset: float) -> None:
        self._events.append(Wheel(y_offset))

    def glfw_window_focus(self, window: Any, focused: int) -> None:
        if not focused:
            self._events.append(FocusLost())

    def glfw_window_close(self, window: Any) -> None:
        """The close button only asks: the viewer may have unsaved work."""
        glfw.set_window_should_close(window, False)
        self._events.append(CloseRequested())

    def _clipboard(self) -> str:
        any_window: Any = None
        text: Any = glfw.get_clipboard_string(any_window)  # bytes, or None if it holds no text
        return (text or b"").decode(errors="replace").strip()

    def _on_drop(self, window: Any, paths: list[str]) -> None:
        self._events += map(Dropped, to_open([Path(path) for path in paths]))

    def _on_refresh(self, window: Any) -> None:
        self.damaged = True


def _work_area_size(monitor: Any) -> tuple[float, float]:
    """In the units of a window's size. On Wayland those are points, though glfw measures the screen in pixels."""
    width, height = glfw.get_monitor_workarea(monitor)[2:]
    scale = glfw.get_monitor_content_scale(monitor)[0] if glfw.get_platform() == glfw.PLATFORM_WAYLAND else 1
    return width / (scale or 1), height / (scale or 1)


def open_window(size: tuple[int, int] | None, fullscreen: bool) -> Window:
    """A visible window with a current OpenGL context. Raises GraphicsError if this machine has none to give."""
    # glfw also reports harmless things, such as that Wayland hides a window's position. Only a failure is told.
    errors: deque[str] = deque(maxlen=1)
    glfw.set_error_callback(lambda code, description: errors.append(os.fsdecode(description)))
    for version in VERSIONS:
        try:
            window = Window(divmod(version // 10, 10), size or DEFAULT_SIZE)
            break
        except ValueError as error:
            cause = errors.pop() if errors else str(error)
    else:
        raise no_context_error(cause)
    if size is None:
        window.fit_on_screen()
    window.visible = True
    if fullscreen:
        window.fullscreen = True
    return window
