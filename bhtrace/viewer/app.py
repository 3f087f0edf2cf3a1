"""The viewer's loop: take input, move, draw, and rest when nothing changes."""

import time
from contextlib import ExitStack, closing
from dataclasses import replace

from bhtrace.errors import InputError
from bhtrace.gpu.shaders import Shaders
from bhtrace.physics.observer import observer_of
from bhtrace.scene import Scene
from bhtrace.viewer.bindings import help_rows
from bhtrace.viewer.controls import advanced, handled
from bhtrace.viewer.gui import Gui
from bhtrace.viewer.hud import FADE_SECONDS, Hud, draw_hud
from bhtrace.viewer.picture import Picture
from bhtrace.viewer.readout import FrameRate, readout_rows
from bhtrace.viewer.screenshots import save_screenshot
from bhtrace.viewer.state import aged, opening, reverted, saying
from bhtrace.viewer.window import Window, open_window

LONGEST_STEP = 0.25  # seconds. After a longer stall the camera does not leap to catch up.
LONGEST_WAIT = 0.5  # seconds. Python notices Ctrl-C only between waits.


def run(scene: Scene, size: tuple[int, int] | None, fullscreen: bool, backend: str = "auto") -> None:
    """Show `scene` until the user quits. Raises InputError if it cannot be drawn even once."""
    observer_of(scene)
    with ExitStack() as stack:
        window = open_window(size, fullscreen)
        stack.callback(window.destroy)
        shaders = Shaders(window.ctx)
        picture = stack.enter_context(closing(Picture(window.ctx, shaders, backend)))
        gui = stack.enter_context(closing(Gui(window.ctx, shaders)))
        Viewer(window, picture, gui, scene).loop()


class Viewer:
    def __init__(self, window: Window, picture: Picture, gui: Gui, scene: Scene) -> None:
        self.window, self.picture, self.gui = window, picture, gui
        self.state = opening(scene)
        self._frame_rate = FrameRate()
        self._good: Scene | None = None  # the last scene that was drawn
        self._shown: tuple[Scene, Hud, tuple[int, int]] | None = None
        self._clock = time.perf_counter()

    def loop(self) -> None:
        while not self.window.is_closing:
            self.step()

    def step(self) -> None:
        """One turn of the loop, which draws at most one frame."""
        wait = self._wait()
        events = self.window.events(wait)
        before, self._clock = self._clock, time.perf_counter()
        seconds = self._clock - before
        # Time spent waiting ages the message, but moves nothing: the key that ended the wait was not yet down.
        moving = 0.0 if wait else min(seconds, LONGEST_STEP)
        if not wait:
            self._frame_rate.count(seconds)
        self.state = aged(self.state, seconds if wait else moving)
        for event in events:
            self.state = handled(self.state, event)
            self._serve_requests()
        self.state = advanced(self.state, moving)
        if size := self.window.pixels:
            self._draw(size)
        else:
            self.window.damaged, self._shown = False, None

    def _wait(self) -> float:
        """How long the screen can stay as it is if no input comes."""
        if self.window.pixels is None:
            return LONGEST_WAIT
        if not self.state.resting:
            return 0.0
        until_fade = self.state.message_seconds - FADE_SECONDS if self.state.message else LONGEST_WAIT
        return min(max(until_fade, 1 / 60), LONGEST_WAIT)

    def _serve_requests(self) -> None:
        requests, self.state = self.state.requests, replace(self.state, requests=())
        for request in requests:
            match request:
                case "quit":
                    self.window.close()
                case "fullscreen":
                    self.window.fullscreen = not self.window.fullscreen
                case "screenshot":
                    self._screenshot()

    def _screenshot(self) -> None:
        if size := self.window.pixels:
            scene = self.state.scene
            try:
                words = f"Saved {save_screenshot(self.picture.pixels(scene, size), scene)}"
            except InputError as error:
                words = str(error)
            self.state = saying(self.state, words)

    def _draw(self, size: tuple[int, int]) -> None:
        # A view that is not resting is swapped even if unchanged, because the swap is what paces the loop.
        if self.state.resting and not self.window.damaged and self._shown == (self.state.scene, self._hud(), size):
            return
        self.window.damaged = False
        self._draw_picture(size)
        hud = self._hud()
        with self.gui.frame(size):
            draw_hud(hud, size, self.window.screen_scale)
        self.window.swap_buffers()
        self._shown = self.state.scene, hud, size

    def _draw_picture(self, size: tuple[int, int]) -> None:
        try:
            self.picture.draw(self.state.scene, size)
            self._good = self.state.scene
        except InputError as error:
            if self._good is None:
                raise
            self.state = reverted(self.state, self._good, str(error))
            try:
                self.picture.draw(self._good, size)
            except InputError:  # the fault is not in the change: a file has gone, or the window is too large
                self.window.ctx.screen.viewport = (0, 0, *size)
                self.window.ctx.screen.clear(alpha=1.0)

    def _hud(self) -> Hud:
        state = self.state
        keys = help_rows(self.window.key_labels()) if state.help else ()
        opacity = min(state.message_seconds / FADE_SECONDS, 1.0)
        return Hud(readout_rows(state, self._frame_rate.value), keys, state.message, opacity)
