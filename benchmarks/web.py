"""The site in Chromium: its download, its start-up, and Python's time for a frame.

It needs what the browser's tests need: Chromium, chromedriver and Xvfb.
"""

import argparse
import inspect
import json
import os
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
from bhtrace.overlays.gui.backend import Gui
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
from tab import Tab

SIZE = (1280, 720)
ROUNDS = 7
CASES = {"circling": (), "moving away and over": ("DOWN", "Q")}  # the keys that are held
START_ROUNDS = 5
BYTECODE_SECONDS = 6  # by when a page has kept what Python compiled: see SETTLED in boot.js
# Notes the seconds from the request for the page to its first picture, and to the viewer's answer to a key.
# The key is Space, which the preview does not answer. It is pressed as soon as the page says that it is ready.
STOPWATCH = """
window.laps = {};
new MutationObserver(() => {
  const {state, picture} = document.body.dataset, now = performance.now() / 1000;
  if (picture || state === "ready") laps.picture ??= now;
  if (state === "ready" && !laps.ready) {
    laps.ready = now;
    for (const type of ["keydown", "keyup"]) {
      canvas.dispatchEvent(new KeyboardEvent(type, {code: "Space", key: " ", bubbles: true}));
    }
  }
  if (document.querySelector("#pause")?.ariaPressed === "true") laps.keys ??= now;
}).observe(document, {subtree: true, attributeFilter: ["data-state", "data-picture", "aria-pressed"]});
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
    resting = replace(viewer.state, scene=viewer.state.home, paused=True, message="", glide={})
    viewer.apply(lambda _: resting)
    step()
    while viewer.scheduler.busy(viewer.state):  # until every shader that is one key away has been compiled
        step()
    viewer.apply(lambda _: replace(resting, paused=False, held=frozenset(held)))
    laps = []
    for _ in range(60):
        start = time.perf_counter()
        step()
        laps.append(time.perf_counter() - start)
    assert viewer.scheduler.shown.camera != resting.scene.camera, "the view did not move"
    viewer.apply(lambda _: resting)  # so that this viewer does nothing while the other is timed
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


def visit(browser: Browser, url: str) -> tuple[float, float]:
    """The seconds until the first picture, and until the viewer takes keys. Nothing asks the page while it works."""
    browser.visit(url, STOPWATCH)
    waiting = (
        "while (!laps.keys && document.body?.dataset.state !== 'error') await new Promise((go) => setTimeout(go, 500))"
    )
    laps = browser.script(f"{waiting}; return laps")
    if "keys" not in laps:
        sys.exit(browser.text("body"))
    return laps["picture"], laps["keys"]


def compare_starts(sites: dict[str, Path]) -> None:
    """The sites take turns, each time in a new browser that has nothing cached."""
    laps: dict[str, list[tuple[float, float]]] = {name: [] for name in sites}
    for _ in range(START_ROUNDS):
        for name, folder in sites.items():
            with hosting(folder) as host, chromium() as browser:
                laps[name].append(visit(browser, host.url))
    for name, times in laps.items():
        picture, keys = map(median, zip(*times, strict=True))
        print(f"{name}, first visit: a picture after {picture:.1f} s, and keys after {keys:.1f} s")
    if len(sites) == 2:
        ratios = sorted(ours[1] / other[1] for ours, other in zip(*laps.values(), strict=True))
        print(f"Until it takes keys: ratio {median(ratios):.2f}, from {ratios[0]:.2f} to {ratios[-1]:.2f}")


def print_downloads(site: Path) -> None:
    manifest = json.loads((site / "site.json").read_text())
    bundles = {name: bundle["size"] for name, bundle in manifest["bundles"].items()}
    page = sum(size for name, size in manifest["page"].items() if name != "credits.txt")
    preview, viewer = page + bundles["preview"], page + sum(bundles.values()) - bundles["imgui"]
    print(f"Fetched: {preview / 1e6:.2f} MB for the preview, and {viewer / 1e6:.1f} MB for the viewer")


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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, metavar="SITE", help="another version's site, to start turn about")
    parser.add_argument(
        "--shader-cache", action="store_true", help="let Mesa keep shaders from one browser to the next"
    )
    options = parser.parse_args()
    if not HAS_CHROMIUM:
        sys.exit(__doc__)
    if options.against and not (options.against / "site.json").is_file():
        parser.error(f"{options.against} was not written by `bhtrace web -o`")
    site = built_site()
    print_downloads(site)
    # A pupil's driver has never seen these shaders.
    os.environ["MESA_SHADER_CACHE_DISABLE"] = "false" if options.shader_cache else "true"
    compare_starts({"This site": site} | ({"The other": options.against} if options.against else {}))
    del os.environ["MESA_SHADER_CACHE_DISABLE"]
    with hosting(site) as host, chromium() as browser:
        visit(browser, host.url)
        Tab(browser, host).view()
        time.sleep(BYTECODE_SECONDS)
        first = host.bytes_sent()
        picture, keys = visit(browser, host.url)
        Tab(browser, host).view()
        print(f"Fetched in all: {first / 1e6:.1f} MB, and {(host.bytes_sent() - first) / 1e6:.2f} MB at a second visit")
        print(f"Second visit: a picture after {picture:.1f} s, and keys after {keys:.1f} s")
        compare_frames(browser)


if __name__ == "__main__":
    main()
