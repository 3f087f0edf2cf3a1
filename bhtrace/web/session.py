"""Runs the desktop's viewer in a page. static/page.js calls `step` for each animation frame.

Each call from JavaScript to Python has a cost, so a frame's input comes in as one JSON text, and what the page has to
do goes back as another.
"""

import json
import math
import time
from contextlib import ExitStack, closing
from dataclasses import replace
from typing import Any

from bhtrace.errors import GraphicsError, InputError
from bhtrace.gpu.jobs import Job
from bhtrace.gpu.renderer import Renderer
from bhtrace.overlays.gui import Gui
from bhtrace.scene import Scene
from bhtrace.viewer.app import Viewer
from bhtrace.viewer.frame.picture import Picture
from bhtrace.viewer.frame.scheduler import FrameScheduler
from bhtrace.viewer.input.controls import FocusLost
from bhtrace.viewer.input.gestures import Pointer
from bhtrace.viewer.state.state import State, with_message
from bhtrace.viewer.ui.notices import listening
from bhtrace.web.address import LessonAddress, SceneAddress
from bhtrace.web.device import WebGlDevice
from bhtrace.web.downloads import contents, fetch_for, wanted_by
from bhtrace.web.events import viewer_event
from bhtrace.web.navigation import Navigator, scene_title
from bhtrace.web.page_screen import PageScreen
from bhtrace.web.window import CanvasWindow

ADDRESS_SECONDS = 0.5  # without input, after which the address is brought up to date
TOUCH_WELCOME = "Drag to move, and pinch to come closer"
KEYBOARD_WELCOME = "Drag to move around the hole, or press H for the keys"


class Session:
    """`page` is the `host` of static/page.js. With `calm`, the user has asked the browser for less motion."""

    viewer: Viewer  # made by `attach`

    def __init__(self, page: Any, address: str, display_rate: float, touch: bool, calm: bool) -> None:
        site = contents()
        kind, name = site.opening
        first = LessonAddress(name) if kind == "lesson" else SceneAddress(name)
        self.navigator = Navigator(list(site.scenes), list(site.lessons), site.scene, site.lesson, first)
        self.window = CanvasWindow(page)
        self.window.display_rate = display_rate
        self.has_drawn = False
        state = self.navigator.opened(address)
        if not (state.message or state.teaching):
            state = with_message(state, TOUCH_WELCOME if touch else KEYBOARD_WELCOME)
        self._calm, self._opening = calm, replace(state, circling=0) if calm else state
        self._screen: PageScreen | None = None
        self._attached = ExitStack()
        self._view: dict[str, Any] = {}  # as the page has it
        self._place: object = None  # the scene or the lesson's step for which the address was last made
        self._address_due, self._has_acted = math.inf, False
        self._download: tuple[list[str], Job[None]] | None = None  # the files that are on their way, and their job
        self._download_failed = False

    @property
    def state(self) -> State:
        return self.viewer.state if self._screen else self._opening

    def attach(self, webgl: Any) -> None:
        """Make all that lives on the GPU, as is needed again after a lost context. The state is kept."""
        state = replace(self.state, held=frozenset(), aim=None)
        self.detach()
        stack = self._attached
        self.device = stack.enter_context(closing(WebGlDevice(webgl)))
        renderer = stack.enter_context(Renderer(device=self.device))
        screen = PageScreen(renderer, stack.enter_context(closing(Gui(self.device))))
        scheduler = FrameScheduler(renderer, Picture(renderer), self.device.timer(), self._fetch)
        self.viewer = Viewer(self.window, scheduler, screen, stack.enter_context(listening()), state)
        self._screen = screen

    def detach(self) -> None:
        self._attached.close()

    def resize(self, width: int, height: int, scale: float, top: float = 0.0, bottom: float = 0.0) -> None:
        """In the canvas's pixels. The page's text takes `top` and `bottom` of its height."""
        self.window.resize(width, height, scale)
        if self._screen:
            self._screen.margins = top, bottom

    def step(self, events: str) -> str:
        """One turn of the viewer's loop. The answer has `rest`: the seconds until the next turn, if no input comes."""
        self.window.queue += map(viewer_event, json.loads(events)) if events else ()
        acted = self.viewer.screen.in_use or any(
            not isinstance(event, Pointer | FocusLost) for event in self.window.queue
        )
        skies, self._has_acted = self.state.skies, self._has_acted or acted
        try:
            self.viewer.step()
        except (InputError, GraphicsError) as error:  # The viewer raises these only if it has nothing to go back to.
            if failure := self._failure(error):
                return json.dumps({"failure": failure})
        if self._download_failed:  # The viewer gives up on a sky that it cannot read, but this one may come next time.
            self.viewer.state, self._download_failed = replace(self.state, skies=skies), False
        drawn = self.viewer.scheduler.shown is not None
        self.has_drawn |= drawn
        report = {"view": self._view_changes(), "drawn": drawn, "rest": self.window.rest}
        if not drawn:
            words = "Downloading the sky…" if self._download else "Preparing the picture…"
            report["progress"] = None, words
        elif self._address_is_due(acted):
            # Until the user does something, the address need not tell how far the camera has circled by itself.
            state = self.state if self._has_acted else replace(self.state, scene=self.state.home)
            report["address"] = str(self.navigator.address(state))
        return json.dumps(report)

    def address(self) -> str:
        return str(self.navigator.address(self.state))

    def omits_files(self) -> bool:
        return self.navigator.omits_files(self.state)

    def follow(self, address: str) -> None:
        state = self.navigator.followed(self.state, address)
        if not (state.message or state.teaching or state.prompt):
            state = with_message(state, f"Scene: {scene_title(self.navigator.scene_name(state))}")
        self.viewer.state = replace(state, circling=0) if self._calm else state
        self._address_due, self._has_acted = time.perf_counter() + ADDRESS_SECONDS, False

    def neighbor(self, direction: int) -> str:
        """The address of the next scene for 1, and of the one before for -1."""
        names = self.navigator.scenes
        return str(SceneAddress(names[(names.index(self.navigator.scene_name(self.state)) + direction) % len(names)]))

    def menu(self) -> str:
        return json.dumps(self.navigator.menu())

    def say(self, words: str) -> None:
        self.viewer.state = with_message(self.state, words)

    def set_layout(self, characters: str) -> None:
        self.window.set_layout(json.loads(characters))

    def _fetch(self, scene: Scene) -> Job[None]:
        """The scheduler asks afresh in every turn. The job is kept, or a failed download would only begin again."""
        wanted, earlier = wanted_by(scene), self._download
        job = earlier[1] if earlier and earlier[0] == wanted else fetch_for(scene)
        self._download, self._download_failed = None, False
        try:
            for _ in job:
                self._download = wanted, job
                yield
            self._download = None
        except InputError:
            self._download_failed = True
            raise

    def _failure(self, error: Exception) -> str:
        """The words for a page that cannot go on, or none if the opening scene can take the place of this one."""
        if self._download_failed:
            return str(error)
        if isinstance(error, InputError) and (first := self.navigator.refused(str(error))).home != self.state.home:
            self.viewer.state, self.window.rest = first, 0.0
            return ""
        return f"The picture cannot be drawn: {error}"

    def _view_changes(self) -> dict[str, Any]:
        view = self._screen.take_view() if self._screen else {}
        changes = {name: value for name, value in view.items() if self._view.get(name, ...) != value}
        self._view |= changes
        return changes

    def _address_is_due(self, acted: bool) -> bool:
        """Once the user has acted and the camera has settled. A view that moves by itself leaves the address alone."""
        state, now = self.state, time.perf_counter()
        place = id(state.home), state.teaching and state.teaching.index
        if acted or state.glide or state.held or place != self._place or self.viewer.scheduler.loading:
            self._place, self._address_due = place, now + ADDRESS_SECONDS
        if now < self._address_due:
            return False
        self._address_due = math.inf
        return True
