"""The site in Chromium: its download, its start-up, and Python's time for a frame: python benchmarks/web.py

It needs what the browser's tests need: Chromium, chromedriver and Xvfb.
"""

import inspect
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import bhtrace
from bhtrace.gpu.device import Size, Target
from bhtrace.gpu.gl.device import GlDevice
from bhtrace.overlays.gui import Gui
from bhtrace.scene.files import OPENING_PRESET
from bhtrace.viewer.app import Viewer
from bhtrace.viewer.frame.picture import Picture
from bhtrace.viewer.frame.scheduler import FrameScheduler
from bhtrace.viewer.state.state import opening
from bhtrace.viewer.ui.notices import listening
from bhtrace.viewer.ui.screen import Screen
from bhtrace.web.window import CanvasWindow

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))
from browsers import HAS_CHROMIUM, Browser, built_site, chromium, hosting

SIZE = (1280, 720)
ROUNDS = 7
CASES = {"circling": (), "moving away and over": ("DOWN", "Q")}  # the keys that are held
# Notes the seconds from the request for the page to its first picture.
STOPWATCH = """
new MutationObserver(() => {
  if (document.body.dataset.state === "ready") window.readyAfter ??= performance.now() / 1000;
}).observe(document, {subtree: true, attributeFilter: ["data-state"]});
"""


def render_seconds(viewer: Any, size: tuple[int, int]) -> float:
    """The median time of the renderer's part of a frame, in which the distance changes. The browser runs this too."""
    renderer, home, laps = viewer.scheduler.renderer, viewer.state.home, []
    for scene in [home.updated({"camera.r": home.camera.r + 0.01 * index}) for index in range(60)]:
        start = time.perf_counter()
        renderer.frame(scene, size)
        laps.append(time.perf_counter() - start)
    return median(laps)


def frame_seconds(viewer: Any, step: Callable[[], object], held: tuple[str, ...]) -> float:
    """The median time of a whole turn of the viewer's loop, with the draws left out. The browser runs this too."""
    viewer.scheduler.renderer.device.drawing = False
    viewer.state = resting = replace(viewer.state, scene=viewer.state.home, paused=True, message="", glide={})
    step()
    while viewer.scheduler.busy(viewer.state):  # until every shader that is one key away has been compiled
        step()
    viewer.state = replace(resting, paused=False, held=frozenset(held))
    laps = []
    for _ in range(60):
        start = time.perf_counter()
        step()
        laps.append(time.perf_counter() - start)
    assert viewer.scheduler.shown.camera != resting.scene.camera, "the view did not move"
    viewer.state = resting  # so that this viewer does nothing while the other is timed
    return median(laps)


class Offscreen(GlDevice):
    """The device that a window would have, with a texture in place of the screen."""

    def __init__(self, headless: GlDevice) -> None:
        super().__init__(headless.context, "window")
        self._screen = self.target(SIZE, "rgba8")

    def screen(self, size: Size) -> Target:
        return self._screen


def desktop_viewer(stack: ExitStack) -> Viewer:
    """The desktop's viewer with its own text and device, in a window that never waits."""
    headless = stack.enter_context(closing(GlDevice.standalone()))
    stack.enter_context(headless.active())
    renderer = stack.enter_context(bhtrace.Renderer(device=stack.enter_context(closing(Offscreen(headless)))))
    screen = Screen(renderer, stack.enter_context(closing(Gui(renderer.device))))
    scheduler = FrameScheduler(renderer, Picture(renderer), renderer.device.timer())
    window = CanvasWindow(None)
    window.resize(*SIZE, 1.0)
    state = opening(bhtrace.load_scene(OPENING_PRESET))
    return Viewer(window, scheduler, screen, stack.enter_context(listening()), state)


def visit(browser: Browser, url: str) -> float:
    """Open the page, and wait until the scene moves. Returns the seconds until its first picture."""
    if browser.open(url, STOPWATCH) != "ready":
        sys.exit(browser.text("body"))
    moved = "session.viewer.scheduler.shown.camera.phi != session.state.home.camera.phi"
    browser.until(lambda: browser.python(moved), "the scene moves")
    return browser.script("return readyAfter")


def compare_frames(browser: Browser) -> None:
    imports = "import time; from dataclasses import replace; from statistics import median; from typing import *\n"
    browser.python(imports + inspect.getsource(frame_seconds) + inspect.getsource(render_seconds))
    browser.python("session.device.drawing = False")
    browser.emulate(SIZE)
    browser.until(lambda: browser.python("session.window.pixels")[0] == SIZE[0], "the canvas has its size")
    with ExitStack() as stack:
        viewer = desktop_viewer(stack)
        for name, held in CASES.items():
            in_page = f"frame_seconds(session.viewer, lambda: session.step(''), {held})"
            compare(f"A frame, {name}", browser, in_page, partial(frame_seconds, viewer, viewer.step, held))
        in_page = f"render_seconds(session.viewer, {SIZE})"
        compare("The renderer alone", browser, in_page, partial(render_seconds, viewer, SIZE))


def compare(name: str, browser: Browser, in_page: str, on_desktop: Callable[[], float]) -> None:
    """The two take turns, so that any other load on the machine falls on both."""
    rounds = [(browser.python(in_page), on_desktop()) for _ in range(ROUNDS)]
    web, desktop = (1000 * median(times) for times in zip(*rounds, strict=True))
    ratio = median(first / second for first, second in rounds)
    print(f"{name}: {web:.1f} ms in Chromium, {desktop:.1f} ms on the desktop, ratio {ratio:.1f}")


def main() -> None:
    if not HAS_CHROMIUM:
        sys.exit(__doc__)
    with hosting(built_site()) as host, chromium() as browser:
        for name in "First visit", "Second visit":
            host.sent.clear()
            seconds, megabytes = visit(browser, host.url), host.bytes_sent() / 1e6
            print(f"{name}: {megabytes:.2f} MB before the scene moves, first picture after {seconds:.1f} s")
        compare_frames(browser)


if __name__ == "__main__":
    main()
