"""The viewer's loop: take input, move, draw, use what time is left, and rest when nothing changes."""

import time
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from bhtrace.errors import GraphicsError, InputError
from bhtrace.gpu.device import Size
from bhtrace.gpu.renderer import Renderer
from bhtrace.languages import ENGLISH, Language, tr, translated, use, using
from bhtrace.lessons.files import Lesson
from bhtrace.overlays.gui.backend import Gui
from bhtrace.overlays.panes import Pane, framed
from bhtrace.physics.camera.observer import observer_of
from bhtrace.scene import Scene
from bhtrace.viewer.frame.driver_record import DriverRecord
from bhtrace.viewer.frame.picture import Picture
from bhtrace.viewer.frame.scheduler import FrameScheduler
from bhtrace.viewer.frame.screenshots import annotated
from bhtrace.viewer.input.bindings import help_rows
from bhtrace.viewer.input.controls import advanced
from bhtrace.viewer.input.routing import Inputs
from bhtrace.viewer.state.clock import is_resting
from bhtrace.viewer.state.language import MODEL_TRANSLATED
from bhtrace.viewer.state.lesson_files import POLL_SECONDS, follow_file
from bhtrace.viewer.state.playback import as_labeled, fitted
from bhtrace.viewer.state.rollback import attempt, confirmed, halted, reverted, without_overlays
from bhtrace.viewer.state.state import (
    Change,
    Copy,
    MovieOrder,
    PictureChoice,
    State,
    expire_message,
    opening,
    with_message,
    with_notes,
)
from bhtrace.viewer.state.webcam import without_webcam
from bhtrace.viewer.ui.hud import FADE_SECONDS, Hud
from bhtrace.viewer.ui.notices import Notices, listening
from bhtrace.viewer.ui.readout import FrameRate, readout_rows
from bhtrace.viewer.ui.screen import Screen, UiSnapshot, view_pane
from bhtrace.viewer.window_interface import ViewerWindow

if TYPE_CHECKING:
    from bhtrace.viewer.movie_job import MovieJob

MAX_TIME_STEP = 0.25  # seconds. After a longer stall the camera does not leap to catch up.
MAX_WAIT = 0.5  # seconds. Python notices Ctrl-C only between waits.


def run(
    scene: Scene | Lesson,
    size: tuple[int, int] | None,
    fullscreen: bool,
    backend: str = "auto",
    quality: PictureChoice = "auto",
    language: Language = ENGLISH,
) -> None:
    """Show a scene or a lesson until the user quits. Raises InputError if it cannot be drawn even once."""
    # These need a desktop. A browser, which has a window and a device of its own, uses only `Viewer`.
    from bhtrace.gpu.gl.device import GlDevice
    from bhtrace.viewer.window import open_window

    with ExitStack() as stack:
        stack.enter_context(using(language))
        state = replace(opening(scene), quality=quality)
        observer_of(state.scene)
        window = open_window(size, fullscreen)
        stack.callback(window.destroy)
        device = stack.enter_context(closing(GlDevice(window.ctx, "window")))
        renderer = stack.enter_context(Renderer(backend, device=device))
        screen = Screen(renderer, stack.enter_context(closing(Gui(renderer.device))))
        scheduler = FrameScheduler(renderer, Picture(renderer), device.timer(), record=DriverRecord.on_disk(renderer))
        Viewer(window, scheduler, screen, stack.enter_context(listening()), state).loop()


class Viewer:
    """Call `loop`, or call `start` and then `step` for each frame. Only the window's `events` can make it wait."""

    def __init__(
        self, window: ViewerWindow, scheduler: FrameScheduler, screen: Screen, notices: Notices, state: State
    ) -> None:
        self.window, self.scheduler, self.screen = window, scheduler, screen
        self._state = state = replace(state, key_labels=window.key_labels())
        self._notices, self._inputs = notices, Inputs(screen)
        self._frame_rate = FrameRate()
        self._drawn_snapshot: UiSnapshot | None = None  # what is on the screen
        self._pictured = state  # the latest state whose own scene has been drawn
        self._screenshots: list[tuple[State, Size]] = []  # screenshots asked for and not yet saved
        self._busy = True  # there is work to do even if nothing moves
        self._clock = time.perf_counter()
        self._frame_seconds = 0.0  # from one moving frame to the next
        self._display_rate = window.display_rate
        self._movie: MovieJob | None = None
        self._polled = self._clock  # when the open lesson's file was last looked at

    @property
    def state(self) -> State:
        return self._state

    def apply(self, change: Change, otherwise: Change | None = None) -> None:
        """The one way to change the state. It goes through `attempt`, so a refusal becomes a message."""
        self._become(attempt(self._state, change, otherwise))

    def change_language(self, language: Language) -> None:
        """The view stays as it is. Any message goes, since it is in the language before."""
        use(language)
        self.apply(partial(with_message, message=MODEL_TRANSLATED if language.model_translated else ""))
        self.window.damaged = True
        self.screen.touch()

    def loop(self) -> None:
        self.start()
        try:
            while not self.window.is_closing or self._screenshots:
                self.step()
        finally:
            if self._movie:
                self._movie.close()

    def start(self) -> None:
        """Put a word on the screen before anything slow."""
        self._present()

    def step(self) -> None:
        """One turn of the loop, which draws at most one frame."""
        wait, was_moving = self._wait(), self._moving
        events = self.window.events(wait)
        before, self._clock = self._clock, time.perf_counter()
        seconds = self._clock - before
        # Time spent at rest ages the message, but moves nothing: the key that ended the rest was not yet down.
        self._frame_seconds = min(seconds, MAX_TIME_STEP) if was_moving else 0.0
        if was_moving:
            self._frame_rate.count(seconds)
        if self.scheduler.shown is not None and not self.scheduler.loading:
            self.apply(partial(expire_message, seconds=self._frame_seconds if was_moving else min(seconds, MAX_WAIT)))
        with self.scheduler.meter.host():
            for change in self._inputs.changes(events, self.state, self._view or Pane((1, 1))):
                self.apply(change)
            if self._clock - self._polled >= POLL_SECONDS:
                self._polled = self._clock
                self.apply(follow_file)
            self._follow_movie()
            loading = self.scheduler.loading or self._awaits_cut
            self.apply(partial(advanced, seconds=self._frame_seconds, loading=loading), otherwise=halted)
        if self._screenshots:
            self._draw(*self._screenshots[0])
        elif self.window.pixels:
            self._draw(self.state)
        else:
            self.window.damaged, self._drawn_snapshot = False, None
        if not self.scheduler.loading and (notes := self._notices.taken()):
            self._busy = True
            self.apply(partial(with_notes, notes=notes))
        self.scheduler.end_frame(self._display_rate)

    @property
    def _view(self) -> Pane | None:
        """Where the picture goes. A screenshot has the whole window."""
        if (size := self.window.pixels) is None:
            return None
        if self._screenshots:
            return framed(self._screenshots[0][0].scene, size)
        return view_pane(self._story, size, self.window.screen_scale, self.screen.page)

    @property
    def _awaits_cut(self) -> bool:
        """Whether the state has gone on to another scene or step, whose picture is not on the screen yet."""
        return self.state.home is not self._pictured.home

    @property
    def _story(self) -> State:
        """The state that the text and the cards speak of, which is always that of the picture under them."""
        if not self._awaits_cut:
            return self.state
        old = self._pictured
        return replace(self.state, scene=old.scene, teaching=old.teaching, falling=old.falling, drop=old.drop)

    @property
    def _moving(self) -> bool:
        held = self.screen.sliding or self._inputs.dragging  # the scene then changes with every move of the mouse
        if self._screenshots or self.scheduler.shown is None or self.window.pixels is None:
            return False
        return held or not (is_resting(self.state) or (self._awaits_cut and self.scheduler.loading))

    @property
    def _basic_search(self) -> bool:
        return not self.scheduler.fallbacks.finds_images

    def _wait(self) -> float:
        """How long the screen can stay as it is if no input comes."""
        if self._inputs.pending or self._screenshots:
            return 0.0
        if self.window.pixels is None:
            return MAX_WAIT
        if self._moving or self._busy or self.screen.stale:
            return 0.0
        until_fade = self.state.message_seconds - FADE_SECONDS if self.state.message else MAX_WAIT
        return min(max(until_fade, 1 / 60), MAX_WAIT)

    def _become(self, state: State) -> None:
        """Take on a state, and do the work that it asks of the window."""
        if state.prompt and not self.state.prompt:
            self.window.restore()  # a window that is closed from the taskbar may be minimized
            self.screen.touch()
        self._state = replace(state, requests=()) if state.requests else state
        for request in state.requests:
            match request:
                case Path():
                    self.window.deliver_file(request)
                case Copy(text):
                    self.window.copy_text(text)
                case Language():
                    self.change_language(request)
                case MovieOrder():
                    self.apply(partial(self._start_movie, order=request))
                case "cancel movie" if self._movie:
                    self._movie.cancel()
                case "quit":
                    self.window.close()
                case "fullscreen":
                    self.window.fullscreen = not self.window.fullscreen
                case "present" if not self.window.fullscreen:
                    self.window.fullscreen = True
                case "screenshot" if size := self.window.pixels:
                    self._screenshots.append((self.state, framed(self.state.scene, size).size))

    def _start_movie(self, state: State, order: MovieOrder) -> State:
        from bhtrace.viewer.movie_job import MovieJob  # A browser has no processes.

        self._movie = MovieJob(order, self.scheduler.renderer.backend)
        return replace(state, rendering=self._movie.progress)

    def _follow_movie(self) -> None:
        if self._movie and (outcome := self._movie.outcome()):
            self._movie = None
            self.apply(partial(with_message, message=outcome))
        if (progress := self._movie.progress if self._movie else None) != self.state.rendering:
            self.apply(partial(replace, rendering=progress))

    def _draw(self, state: State, size: Size | None = None) -> None:
        """With no `size`, the picture fills its pane."""
        scheduler, good = self.scheduler, self.scheduler.shown
        pace = self._frame_seconds if self._moving else None
        try:
            scene = scheduler.load(state, pace, cut=self._awaits_cut)
            self._pictured = self._pictured if scheduler.loading else state
            size = size or (self._view or Pane((1, 1))).size
            story = self._story if scheduler.loading else state
            changed = scene is not None and scheduler.render(story, scene, size, pace)
            # A moving view is swapped even if unchanged, because the swap is what paces the loop.
            if (
                pace is not None
                or changed
                or self.window.damaged
                or self.screen.stale
                or self._drawn_snapshot != self._ui_snapshot()
            ):
                self._present()
        except (InputError, GraphicsError) as error:
            self._refuse(error, good)
            return
        if not scheduler.loading:
            self.apply(partial(confirmed, drawn=state))
        if not self._screenshots:
            scheduler.warm_up(self.state, size, pace)
        elif self._screenshots[0][0] is state and scheduler.picture.refined and scheduler.settled:
            self._save_screenshot()
        self._busy = scheduler.busy(self.state) or self._drawn_snapshot != self._ui_snapshot()

    def _refuse(self, error: InputError | GraphicsError, good: Scene | None) -> None:
        """Say why the scene cannot be drawn, and go back to the last that could."""
        if self.scheduler.renderer.device.lost:
            raise error
        # If going back changes nothing, a file has gone or the window is too large: trying again at once is no use.
        self._busy, self._screenshots, self.scheduler.shown = self.state.scene != good, [], good
        self._become(reverted(self.state, good, error))
        if good is None:
            return
        try:
            self._present()
        except (InputError, GraphicsError):  # Then the overlays are at fault.
            self.scheduler.shown, self._busy = without_overlays(good), True
            self.apply(partial(replace, scene=self.scheduler.shown))

    def _present(self) -> None:
        """Show the picture under the text."""
        if (snapshot := self._ui_snapshot()) is None:
            return
        self.scheduler.picture.show(snapshot.size, None if self.state.blank else snapshot.view)
        with self.scheduler.meter.host():
            changes = self.screen.draw(snapshot, self.state)
        self.window.swap_buffers()
        if self.window.damaged:  # as after a move to another screen
            self._display_rate = self.window.display_rate
        self.window.damaged, self._drawn_snapshot = False, snapshot
        for change in changes:
            self.apply(change)

    def _save_screenshot(self) -> None:
        state, size = self._screenshots.pop(0)
        try:
            scene = state.storyboard.applied(as_labeled(state, fitted(state, without_webcam(state).scene, size)))
            scheduler = self.scheduler
            pixels = annotated(
                scheduler.renderer, scheduler.picture.pixels(), scene, self._basic_search, state.logbook.rows
            )
            words = self.window.save_screenshot(pixels, scene)
        except (InputError, GraphicsError) as error:
            words = translated(error)
        self.apply(partial(with_message, message=words))

    def _ui_snapshot(self) -> UiSnapshot | None:
        size, view = self.window.pixels, self._view
        if size is None or view is None:
            return None
        state, scene = replace(self._story, message_seconds=0.0), self.scheduler.shown  # The HUD has the message.
        if state.scene.overlay.in_laboratory:  # A screenshot's picture is still shown in the inset.
            view = view_pane(state, size, self.window.screen_scale, self.screen.page)
        how = self.window.screen_scale, self._moving, self.scheduler.basic, self._basic_search
        return UiSnapshot(
            state, scene and as_labeled(state, fitted(state, scene, view.size)), self._hud(), size, view, *how
        )

    def _hud(self) -> Hud:
        state = self._story
        keys = help_rows(self.window.key_labels()) if state.help else ()
        hud = partial(Hud, readout_rows(state, self._frame_rate.value), keys)
        if self.scheduler.shown is None:
            return hud(tr("Preparing the picture..."), 1.0)
        if self.scheduler.slow:
            return hud(tr("{message} (loading...)", message=state.message) if state.message else tr("Loading..."), 1.0)
        if self._screenshots:
            return hud(tr("Saving a screenshot..."), 1.0)
        return hud(state.message, min(state.message_seconds / FADE_SECONDS, 1.0))
