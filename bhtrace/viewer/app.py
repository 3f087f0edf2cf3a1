"""The viewer's loop: take input, move, draw, use what time is left, and rest when nothing changes."""

import time
from contextlib import ExitStack, closing
from dataclasses import replace

from bhtrace.errors import InputError
from bhtrace.gpu.renderer import Renderer
from bhtrace.gpu.shaders import Shaders
from bhtrace.physics.observer import observer_of
from bhtrace.scene import Scene
from bhtrace.viewer.bindings import help_rows
from bhtrace.viewer.controls import advanced, handled
from bhtrace.viewer.governor import Governor
from bhtrace.viewer.gui import Gui
from bhtrace.viewer.hud import FADE_SECONDS, Hud, draw_hud
from bhtrace.viewer.picture import Picture, Size
from bhtrace.viewer.readiness import WarmUp, run_for, stand_in
from bhtrace.viewer.readout import FrameRate, readout_rows
from bhtrace.viewer.screenshots import save_screenshot
from bhtrace.viewer.state import aged, opening, reverted, saying
from bhtrace.viewer.window import Window, open_window

LONGEST_STEP = 0.25  # seconds. After a longer stall the camera does not leap to catch up.
LONGEST_WAIT = 0.5  # seconds. Python notices Ctrl-C only between waits.
SLOW_LOAD = 0.3  # seconds, after which the screen says that something is loading
MOVING_SHARE = 0.25  # of a moving frame's time, given to loading
WARM_UP_SHARE = 0.1  # and to warming up
RESTING_SLICE = 0.03  # seconds of either between looks at the keys, when nothing moves


def run(scene: Scene, size: tuple[int, int] | None, fullscreen: bool, backend: str = "auto") -> None:
    """Show `scene` until the user quits. Raises InputError if it cannot be drawn even once."""
    observer_of(scene)
    with ExitStack() as stack:
        window = open_window(size, fullscreen)
        stack.callback(window.destroy)
        shaders = Shaders(window.ctx)
        renderer = stack.enter_context(Renderer(backend=backend, context=window.ctx))
        gui = stack.enter_context(closing(Gui(window.ctx, shaders)))
        Viewer(window, renderer, Picture(renderer, shaders), gui, scene).loop()


class Viewer:
    def __init__(self, window: Window, renderer: Renderer, picture: Picture, gui: Gui, scene: Scene) -> None:
        self.window, self.renderer, self.picture, self.gui = window, renderer, picture, gui
        self.state = opening(scene)
        self._frame_rate = FrameRate()
        self._governor = Governor()
        self._warm_up = WarmUp(renderer)
        self._good: Scene | None = None  # the last scene that was drawn
        self._shown: tuple[Hud, Size] | None = None
        self._shots: list[tuple[Scene, Size]] = []  # screenshots asked for and not yet saved
        self._busy = True  # there is work to do even if nothing moves
        self._clock = time.perf_counter()
        self._loading_since: float | None = None
        self._frame_seconds = 0.0  # from one moving frame to the next
        self._display_rate = window.display_rate

    def loop(self) -> None:
        self._present(self.window.pixels)  # a word on the screen before anything slow
        while not self.window.is_closing or self._shots:
            self.step()

    def step(self) -> None:
        """One turn of the loop, which draws at most one frame."""
        wait, was_moving = self._wait(), self._moving
        events = self.window.events(wait)
        before, self._clock = self._clock, time.perf_counter()
        seconds = self._clock - before
        # Time spent at rest ages the message, but moves nothing: the key that ended the rest was not yet down.
        self._frame_seconds = min(seconds, LONGEST_STEP) if was_moving else 0.0
        if was_moving:
            self._frame_rate.count(seconds)
        if self._good is not None:
            self.state = aged(self.state, self._frame_seconds if was_moving else seconds)
        for event in events:
            self.state = handled(self.state, event)
            self._serve_requests()
        self.state = advanced(self.state, self._frame_seconds)
        if self._shots:
            self._draw(*self._shots[0])
        elif size := self.window.pixels:
            self._draw(self.state.scene, size)
        else:
            self.window.damaged, self._shown = False, None

    @property
    def _moving(self) -> bool:
        return not (self.state.resting or self._shots or self._good is None or self.window.pixels is None)

    def _wait(self) -> float:
        """How long the screen can stay as it is if no input comes."""
        if self.window.pixels is None and not self._shots:
            return LONGEST_WAIT
        if self._moving or self._busy:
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
                case "screenshot" if size := self.window.pixels:
                    self._shots.append((self.state.scene, size))

    def _draw(self, wanted: Scene, size: Size) -> None:
        moving = self._moving
        try:
            scene = self._loaded(wanted, self._allowance(MOVING_SHARE))
            start = time.perf_counter()
            changed = scene is not None and self._render(scene, size)
        except InputError as error:
            self._refuse(error)
            return
        # A moving view is swapped even if unchanged, because the swap is what paces the loop.
        window = self.window.pixels
        if moving or changed or self.window.damaged or self._shown != (self._hud(), window):
            self._present(window, start if moving and changed else None)
        loading = self._loading_since is not None
        if not loading and self._shots and self.picture.refined:
            self._save_screenshot()
        elif not loading and not self._shots and (moving or self.picture.refined):
            self._warm_up.work(self.state, self._allowance(WARM_UP_SHARE), size)
        self._busy = loading or bool(self._shots) or not self.picture.refined or self._warm_up.pending(self.state)

    def _allowance(self, share: float) -> float:
        """Seconds of this turn for work besides the frame."""
        return share * min(self._frame_seconds, RESTING_SLICE) if self._moving else RESTING_SLICE

    def _loaded(self, wanted: Scene, seconds: float) -> Scene | None:
        """Load for `seconds`. Returns `wanted` if it is ready, and otherwise what can be shown meanwhile."""
        if run_for(self.renderer.prepare(wanted), seconds):
            self._loading_since = None
            return wanted
        self._loading_since = self._loading_since or self._clock
        return self._good and stand_in(self._good, wanted)

    def _render(self, scene: Scene, size: Size) -> bool:
        if self._moving:
            changed = self.picture.render(scene, size, self._governor.level)
        else:
            changed = self.picture.improve(scene, size)
        self._good = scene
        return changed

    def _refuse(self, error: InputError) -> None:
        """Say why the scene cannot be drawn, and go back to the last that could."""
        if self._good is None:
            raise error
        # If going back changes nothing, a file has gone or the window is too large: trying again at once is no use.
        self._busy = self.state.scene != self._good
        self.state = reverted(self.state, self._good, str(error))
        self._shots, self._loading_since = [], None
        self._present(self.window.pixels)

    def _present(self, size: Size | None, started: float | None = None) -> None:
        """Show the picture under the text. A frame whose work `started` at a given time is told to the governor."""
        if size is None:
            return
        hud = self._hud()
        self.picture.show(self.window.ctx.screen, size)
        with self.gui.frame(size):
            draw_hud(hud, size, self.window.screen_scale)
        if started is not None:
            self.window.ctx.finish()  # the swap waits for the display too, so it would hide what the frame cost
            self._governor.count(time.perf_counter() - started, self._display_rate)
        self.window.swap_buffers()
        if self.window.damaged:  # as after a move to another screen
            self._display_rate = self.window.display_rate
        self.window.damaged, self._shown = False, (hud, size)

    def _save_screenshot(self) -> None:
        scene, _ = self._shots.pop(0)
        try:
            words = f"Saved {save_screenshot(self.picture.pixels(), scene)}"
        except InputError as error:
            words = str(error)
        self.state = saying(self.state, words)

    def _hud(self) -> Hud:
        state = self.state
        keys = help_rows(self.window.key_labels()) if state.help else ()
        readout = readout_rows(state, self._frame_rate.value)
        if self._good is None:
            return Hud(readout, keys, "Preparing the picture...", 1.0)
        if self._loading_since is not None and self._clock - self._loading_since > SLOW_LOAD:
            return Hud(readout, keys, f"{state.message} (loading...)" if state.message else "Loading...", 1.0)
        if self._shots:
            return Hud(readout, keys, "Saving a screenshot...", 1.0)
        return Hud(readout, keys, state.message, min(state.message_seconds / FADE_SECONDS, 1.0))
