"""Runs the desktop's viewer in a page. static/page.js calls `step` for each animation frame.

Each call from JavaScript to Python has a cost, so a frame's input comes in as one JSON text, and what the page has to
do goes back as another.
"""

import json
import logging
import math
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from bhtrace.errors import DownloadError, GraphicsError, InputError
from bhtrace.gpu.renderer import Renderer
from bhtrace.languages import ENGLISH, Language, message, tr, use
from bhtrace.overlays.gui.backend import Gui
from bhtrace.viewer.app import Viewer
from bhtrace.viewer.frame.driver_record import DriverRecord, driver_name
from bhtrace.viewer.frame.picture import Picture
from bhtrace.viewer.frame.scheduler import RETRY_SECONDS, FrameScheduler
from bhtrace.viewer.input.bindings import KEYS
from bhtrace.viewer.input.controls import FocusLost, KeyDown, KeyUp
from bhtrace.viewer.input.gestures import Pointer
from bhtrace.viewer.input.routing import Command, Dropped, Input
from bhtrace.viewer.state.documents import to_open
from bhtrace.viewer.state.state import WEBCAM, State, with_message
from bhtrace.viewer.state.webcam import shows_webcam, with_webcam, without_webcam
from bhtrace.viewer.ui.notices import listening
from bhtrace.viewer.ui.page_layout import PageLayout
from bhtrace.viewer.ui.screen import Screen, UiSnapshot
from bhtrace.web.address import LessonAddress, SceneAddress
from bhtrace.web.address_bar import AddressBar
from bhtrace.web.controls import used
from bhtrace.web.device import WebGlDevice
from bhtrace.web.downloads import SiteFiles, contents, has_imgui
from bhtrace.web.events import viewer_event
from bhtrace.web.handover import at_pose_of, placeholders_of
from bhtrace.web.navigation import Navigator, scene_title
from bhtrace.web.page_view import page_view
from bhtrace.web.window import CanvasWindow

TOUCH_WELCOME = message("Drag to move, and pinch to come closer")
KEYBOARD_WELCOME = message("Drag to move around the hole, or press H for the keys")


def _language_of(text: str) -> Language:
    """From the JSON text that static/language.js has downloaded, which is null for English."""
    return Language(**fields) if (fields := json.loads(text)) else ENGLISH


def _is_deliberate(event: Input) -> bool:
    """The Enter that ends the typing of an address comes up in the page, for one, and changes nothing there."""
    return event.key in KEYS if isinstance(event, KeyDown) else not isinstance(event, Pointer | FocusLost | KeyUp)


class Session:
    """`page` is the `host` of static/page.js. With `calm`, the user has asked the browser for less motion.

    A `memo` is the JSON text of what the browser's history has with an address: see navigation.py.
    """

    viewer: Viewer  # made by `attach`

    def __init__(
        self, page: Any, address: str, memo: str, display_rate: float, touch: bool, calm: bool, language: str = "null"
    ) -> None:
        use(_language_of(language))
        site = contents()
        kind, name = site.opening
        first = LessonAddress(name) if kind == "lesson" else SceneAddress(name)
        self.navigator = Navigator(list(site.scenes), list(site.lessons), site.scene, site.lesson, first)
        self.window = CanvasWindow(page)
        self.window.display_rate = display_rate
        self.has_drawn = False
        state = replace(self.navigator.opened(address, json.loads(memo)), touch=touch)
        if not (state.message or state.teaching):
            state = with_message(state, TOUCH_WELCOME if touch else KEYBOARD_WELCOME)
        self._calm, self._opening = calm, replace(state, circling=0) if calm else state
        self._page, self._open = page, ExitStack()
        self._notices = self._open.enter_context(listening())  # A note outlasts a lost context.
        self._screen: Screen | None = None
        self._preview: Any = None  # the page's, for as long as it plays
        self._follows_preview = not state.paused and state.scene == self.navigator.opened("").scene
        self._attached = ExitStack()
        self._view: dict[str, Any] = {}  # as the page has it
        self._address_bar, self._files = AddressBar(self.navigator, state), SiteFiles()
        self._has_webcam = False  # The page's camera is running.
        self._gui_due = 0.0  # when to look again whether ImGui has arrived

    @property
    def state(self) -> State:
        return self.viewer.state if self._screen else self._opening

    def attach(self, webgl: Any, preview: Any = None) -> None:
        """Make all that lives on the GPU, as is needed again after a lost context. The state is kept."""
        state = replace(without_webcam(self.state), held=frozenset(), aim=None)
        self.detach()
        stack = self._attached
        self.device = stack.enter_context(closing(WebGlDevice(webgl)))
        renderer = stack.enter_context(Renderer(device=self.device))
        if preview:
            renderer.stages.shading.placeholders = placeholders_of(preview, self.device)
        page, screen = self._page, Screen(renderer, None, PageLayout())
        record = DriverRecord(f"{driver_name(renderer)}, {page.browser}", page.recallDriver(), page.keepDriver)
        scheduler = FrameScheduler(renderer, Picture(renderer), self.device.timer(), self._files, record)
        self.viewer = Viewer(self.window, scheduler, screen, self._notices, state)
        self._screen, self._preview, self._gui_due, self._view = screen, preview, 0.0, {}

    def detach(self) -> None:
        self.stop_webcam()
        self._attached.close()

    def blame_for_lost_context(self) -> None:
        if self._screen:
            self.viewer.scheduler.fallbacks.blame_for_lost_context()

    def resize(self, width: int, height: int, scale: float, layout: str = "") -> None:
        """In the canvas's pixels. `layout` is the JSON text of a PageLayout."""
        self.window.resize(width, height, scale)
        if self._screen and layout:
            self._screen.page = PageLayout(**json.loads(layout))

    def step(self, events: str) -> str:
        """One turn of the viewer's loop. The answer has `rest`: the seconds until the next turn, if no input comes."""
        for event in json.loads(events) if events else ():
            self.window.queue += self._inputs(event)
        acted = self.viewer.screen.in_use or any(map(_is_deliberate, self.window.queue))
        if self._preview:
            self._follow_preview()
        last = self.viewer.screen.drawn
        try:
            self.viewer.step()
        except (InputError, GraphicsError) as error:  # The viewer raises these only if it has nothing to go back to.
            if failure := self._failure(error):
                return json.dumps({"failure": failure})
        if self._has_webcam != shows_webcam(self.state):  # as when a lesson's step has brought its own sky
            self.stop_webcam()
        if (document := self.state.document) and document.editing:
            self._files.fetch_ahead(document.draft.scenes)
        drawn = self.viewer.scheduler.shown is not None
        if drawn and self.has_drawn and not self.viewer.screen.has_gui:
            self._await_gui()
        self.has_drawn, self._preview = self.has_drawn or drawn, None if drawn else self._preview
        report = {"view": self._view_changes(last) if drawn else {}, "drawn": drawn, "rest": self.window.rest}
        if not drawn:
            words = tr("Downloading the sky…") if self._files.waiting else tr("Preparing the picture…")
            report["progress"] = None, words
        elif self._address_bar.is_due(self.state, acted, self.viewer.scheduler.loading):
            report["entry"] = self._address_bar.entry(self.state)
        return json.dumps(report)

    def address(self) -> str:
        return str(self.navigator.address(self.state))

    def entry(self, exact: bool) -> str:
        return json.dumps(self._address_bar.entry(self.state, exact))

    def omissions(self) -> str:
        return self.navigator.omissions(self.state)

    def follow(self, address: str, memo: str = "null") -> None:
        def followed(state: State) -> State:
            state = self.navigator.followed(state, address, json.loads(memo))
            if not (state.message or state.teaching or state.prompt):
                state = with_message(state, tr("Scene: {name}", name=scene_title(self.navigator.scene_name(state))))
            return replace(state, circling=0) if self._calm else state

        self.viewer.apply(followed)
        self._address_bar, self._follows_preview = AddressBar(self.navigator, self.state), False

    def is_teaching(self) -> bool:
        """Also while the lesson's first picture loads, before it has a caption on the screen."""
        return self.state.teaching is not None

    def neighbor(self, direction: int) -> str:
        """The address of the next scene for 1, and of the one before for -1."""
        names = self.navigator.scenes
        return str(SceneAddress(names[(names.index(self.navigator.scene_name(self.state)) + direction) % len(names)]))

    def menu(self) -> str:
        return json.dumps(self.navigator.menu())

    def say(self, words: str) -> None:
        self.viewer.apply(partial(with_message, message=words))

    def set_language(self, language: str) -> None:
        if self._screen:
            self.viewer.change_language(_language_of(language))
        else:
            use(_language_of(language))
        self._view = {}

    def set_touch(self, touch: bool) -> None:
        self.viewer.apply(partial(replace, touch=touch))

    def start_webcam(self, video: Any) -> None:
        from bhtrace.web.live_sky import LiveSky  # Few visits need it, and importing takes time.

        scheduler, self._has_webcam = self.viewer.scheduler, True
        try:
            sky = LiveSky(self.device, video)
        except GraphicsError as error:
            self.stop_webcam()
            self.say(tr("This device cannot draw the webcam's picture: {cause}", cause=error))
            return
        scheduler.renderer.stages.shading.live_skies[WEBCAM], scheduler.refresh_sky = sky.map, sky.refresh
        self.viewer.apply(partial(with_webcam, size=self.window.pixels or (1, 1)))

    def stop_webcam(self) -> None:
        """The sky keeps its last frame on the GPU, to be shown until the next sky has loaded."""
        if self._has_webcam:
            self._has_webcam, self.viewer.scheduler.refresh_sky = False, lambda: False
            self._page.stopWebcam()
        if self._screen:
            self.viewer.apply(without_webcam)

    def toggle_basic(self) -> None:
        basic = self.state.quality != "basic"
        self.viewer.apply(partial(replace, quality="basic" if basic else "auto"))
        self.say(
            tr("The basic picture, which any device can draw")
            if basic
            else tr("The best picture that this device can draw")
        )

    def check_device(self) -> Iterator[str]:
        from bhtrace.web.device_check import report_lines  # Few visits need it, and importing takes time.

        scheduler = self.viewer.scheduler
        return report_lines(self.device, scheduler.fallbacks.record, scheduler.basic)

    def set_layout(self, characters: str) -> None:
        self.window.set_layout(json.loads(characters))
        if self._screen:
            self.viewer.apply(partial(replace, key_labels=self.window.key_labels()))

    def _inputs(self, event: list[Any]) -> Iterator[Input]:
        match event:
            case ["control", name, *given]:
                yield Command(lambda state: used(state, self.viewer.screen.laboratory, name, *given))
            case ["files", *paths]:
                yield from map(Dropped, to_open(list(map(Path, paths))))
            case _:
                yield viewer_event(event)

    def _follow_preview(self) -> None:
        self.device.forget_uniforms()
        if self._follows_preview:
            self.viewer.apply(partial(at_pose_of, preview=self._preview, opening=self._opening))

    def _await_gui(self) -> None:
        """The panel and the overlays need ImGui, which is a large download. The picture does not wait for it."""
        try:
            if time.perf_counter() >= self._gui_due and has_imgui():
                self.viewer.screen.use_gui(self._attached.enter_context(closing(Gui(self.device))))
                self.window.damaged, self.window.rest = True, 0.0
        except (DownloadError, GraphicsError) as error:
            if not self._gui_due:
                logging.getLogger("bhtrace").warning(
                    message("There are no diagrams or panel for now: {cause}", cause=error)
                )
            self._gui_due = time.perf_counter() + (RETRY_SECONDS if isinstance(error, DownloadError) else math.inf)

    def _failure(self, error: Exception) -> str:
        """The words for a page that cannot go on, or none if the opening scene can take the place of this one."""
        if isinstance(error, InputError) and (first := self.navigator.refused(error)).home != self.state.home:
            self.viewer.apply(
                lambda state: replace(first, touch=state.touch, key_labels=state.key_labels, logbook=state.logbook)
            )
            self.window.rest = 0.0
            return ""
        return tr("The picture cannot be drawn: {cause}", cause=error)

    def _view_changes(self, last: UiSnapshot | None) -> dict[str, Any]:
        screen = self.viewer.screen
        view = page_view(screen.drawn, screen) if screen.drawn and screen.drawn is not last else {}
        changes = {name: value for name, value in view.items() if self._view.get(name, ...) != value}
        self._view |= changes
        return changes
