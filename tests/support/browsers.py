"""Builds the site, and drives it in Chromium with real keys, mouse and touches.

    with hosting(built_site()) as host, chromium() as browser:
        browser.open(host.url + "#scene=grid")                 # waits until the page is ready, or has failed
        browser.press("g", Keys.ARROW_RIGHT)
        browser.emulate((390, 844), touch=True)
        browser.tap("#next")
        browser.until(lambda: browser.text("#caption"), "there is a caption")
        browser.python("1 + 1")                                # in the page's Pyodide, with `session` defined
        browser.screenshot().save("phone.png")
        assert browser.errors() == []

A script outside pytest needs tests/support on its PYTHONPATH. static_host.py has the server.
"""

import atexit
import functools
import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import platformdirs
import xvfb
from PIL import Image
from pseudo_language import write_catalog
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin
from static_host import BLANK, Host, hosting

__all__ = ["HAS_CHROMIUM", "Browser", "Keys", "built_site", "chromium", "hosting", "weak_device"]

Found = TypeVar("Found")
Point = tuple[float, float]

# Selenium is always given its driver. Were it not, these would still keep it from downloading one or reporting its use.
os.environ.update(SE_OFFLINE="true", SE_AVOID_STATS="true", SE_AVOID_BROWSER_DOWNLOAD="true")

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "google-chrome"])), None)
HAS_CHROMIUM = bool(CHROMIUM and shutil.which("chromedriver") and shutil.which("Xvfb"))
PATIENCE = 150  # seconds, which only a failing test waits out
# The usual site, with one more lesson, which is short and cheap to draw.
TEST_SITE = ("classroom", str(Path(__file__).parents[1] / "data" / "markup.toml"))

_ON_LLVMPIPE = ["--headless", "--use-angle=gl", "--ignore-gpu-blocklist", "--enable-gpu", "--ozone-platform=x11"]
# Headless Chromium otherwise tells a page that there is no mouse.
_WITH_MOUSE = "--blink-settings=primaryHoverType=2,availableHoverTypes=2,primaryPointerType=4,availablePointerTypes=4"
_LOOPBACK_ONLY = [
    "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
]
_RUN_PYTHON = """
const {pyodide, session, webgl} = window.bhtrace;
window.testGlobals ??= pyodide.toPy({});
testGlobals.set("session", session);
testGlobals.set("webgl", webgl);
testGlobals.set("result", pyodide.runPython(arguments[0], {globals: testGlobals}));
return pyodide.runPython("import json; json.dumps(result, default=repr)", {globals: testGlobals});
"""


@functools.cache
def built_site(*names: str) -> Path:
    """The site with these scenes and lessons, written once for this process. Its downloads are kept for later runs."""
    folder = Path(tempfile.mkdtemp(prefix="bhtrace-site-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    cache = platformdirs.user_cache_dir("bhtrace-tests", appauthor=False)
    code = (
        "import pathlib, sys; from bhtrace.web.site import write_site; "
        "write_site(pathlib.Path(sys.argv[1]), sys.argv[2:], source='registries')"
    )
    command = [sys.executable, "-c", code, folder / "site", *names]
    write_catalog(folder / "zxx.po")  # The site has the pseudo-language too, as it would a teacher's own.
    environment = os.environ | {"BHTRACE_CACHE": cache, "BHTRACE_LANGUAGES": str(folder)}
    options = {"cwd": Path(__file__).parents[2], "env": environment}
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, f"the site could not be written:\n{done.stderr[-3000:]}"
    return folder / "site"


def weak_device(kind: str = "") -> str:
    """A script for `Browser.open`. weak_device.js lists the kinds, and with none it only records the programs."""
    return f"window.WEAK = {json.dumps(kind)};{Path(__file__).with_name('weak_device.js').read_text()}"


def until(condition: Callable[[], Found], what: str, explain: Callable[[], object] = str) -> Found:
    """Poll until `condition` gives something true, and return that."""
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting until {what}\n{explain()}"
        time.sleep(0.1)
    return found


class Browser:
    """One tab. Make one with `chromium`. Points are in CSS pixels, and `driver` is Selenium's."""

    def __init__(self, driver: webdriver.Chrome, downloads: Path) -> None:
        self.driver, self.downloads = driver, downloads

    def visit(self, url: str, before: str = "") -> None:
        """Start to load a page afresh, with the script `before` run ahead of its own."""
        self.driver.get("about:blank")
        script = self.devtools("Page.addScriptToEvaluateOnNewDocument", source=before)
        self.driver.get(url)
        self.devtools("Page.removeScriptToEvaluateOnNewDocument", **script)

    def open(self, url: str, before: str = "") -> str:
        """As `visit`, and then wait. Returns "ready" or "error"."""
        self.visit(url, before)
        self.until(lambda: self.state in ("ready", "error"), "the page has loaded")
        return self.state

    def open_python(self, host: Host) -> None:
        """Start the site's Python in an empty page, with no viewer."""
        self.open(host.url + BLANK)
        self.script('window.bhtrace = await (await import("./boot.js")).boot()')

    @property
    def state(self) -> str | None:
        return self.script("return document.body?.dataset.state")

    def script(self, body: str, *arguments: object) -> Any:
        """Run the body of a JavaScript function, which may use `await` and `arguments`."""
        return self.driver.execute_script(f"return (async function () {{ {body} }})(...arguments)", *arguments)

    def python(self, code: str) -> Any:
        """Run Python in the page, and return its last expression by way of JSON. Names last until the page closes."""
        return json.loads(self.script(_RUN_PYTHON, code))

    def devtools(self, command: str, **parameters: object) -> dict:
        return self.driver.execute_cdp_cmd(command, parameters)

    def emulate(self, size: tuple[int, int], touch: bool = False, pixel_ratio: float = 1) -> None:
        """Give the page this size, as a phone's or tablet's screen if `touch`."""
        metrics = {"width": size[0], "height": size[1], "deviceScaleFactor": pixel_ratio, "mobile": touch}
        self.devtools("Emulation.setDeviceMetricsOverride", **metrics)
        self.devtools("Emulation.setTouchEmulationEnabled", enabled=touch, maxTouchPoints=5)

    def text(self, selector: str) -> str:
        """The text that an element shows, which is none if it is hidden."""
        return self.driver.find_element("css selector", selector).text

    def box(self, selector: str) -> dict[str, float]:
        """An element's left, top, right, bottom, width and height."""
        return self.script("return document.querySelector(arguments[0]).getBoundingClientRect().toJSON()", selector)

    def press(self, *keys: str) -> None:
        ActionChains(self.driver).send_keys(*keys).perform()

    @contextmanager
    def holding(self, key: str) -> Iterator[None]:
        ActionChains(self.driver).key_down(key).perform()
        try:
            yield
        finally:
            ActionChains(self.driver).key_up(key).perform()

    def click(self, selector: str) -> None:
        self.driver.find_element("css selector", selector).click()

    def drag(self, start: Point, end: Point) -> None:
        actions = ActionChains(self.driver, duration=0)
        mouse = actions.w3c_actions.pointer_action
        mouse.move_to_location(*start).pointer_down().move_to_location(*end).pointer_up()
        actions.perform()

    def scroll(self, point: tuple[int, int], pixels: int) -> None:
        ActionChains(self.driver).scroll_from_origin(ScrollOrigin.from_viewport(*point), 0, pixels).perform()

    def touch(self, *fingers: Sequence[Point]) -> None:
        """Put fingers down, move each through its points, and lift them. One finger drags, and two can pinch."""
        for index, points in enumerate(zip(*fingers, strict=True)):
            touches = [{"x": x, "y": y, "id": finger} for finger, (x, y) in enumerate(points)]
            self.devtools("Input.dispatchTouchEvent", type="touchMove" if index else "touchStart", touchPoints=touches)
        self.devtools("Input.dispatchTouchEvent", type="touchEnd", touchPoints=[])

    def tap(self, selector: str) -> None:
        """Touch the middle of an element. Whatever lies on top there gets the touch."""
        box = self.box(selector)
        assert box["width"], f"{selector} is not shown"
        self.touch([(box["left"] + box["width"] / 2, box["top"] + box["height"] / 2)])

    def screenshot(self) -> Image.Image:
        return Image.open(io.BytesIO(self.driver.get_screenshot_as_png())).convert("RGB")

    def errors(self) -> list[str]:
        """The console's errors, Python's tracebacks and WebGL's complaints since the last call."""
        return [
            entry["message"]
            for entry in self.driver.get_log("browser")
            if entry["level"] == "SEVERE" or any(word in entry["message"] for word in ("INVALID_", "Traceback"))
        ]

    def requests(self) -> list[str]:
        """The addresses that pages have asked for since the last call, whether or not they got an answer."""
        events = (json.loads(entry["message"])["message"] for entry in self.driver.get_log("performance"))
        return [event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"]

    def until(self, condition: Callable[[], Found], what: str) -> Found:
        return until(condition, what, lambda: (self.text("body"), self.errors()))


@contextmanager
def chromium(size: tuple[int, int] = (480, 320), flags: Sequence[str] = ()) -> Iterator[Browser]:
    """Start Chromium with an empty profile. It is headless, but reaches Mesa only through an X server."""
    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []  # It will not start otherwise.
    for flag in *_ON_LLVMPIPE, *_LOOPBACK_ONLY, *as_root, _WITH_MOUSE, "--disable-dev-shm-usage", *flags:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    options.add_experimental_option("perfLoggingPrefs", {"enableNetwork": True, "enablePage": False})
    with xvfb.desktop() as screen, tempfile.TemporaryDirectory() as downloads:
        service = webdriver.ChromeService(shutil.which("chromedriver"), env=screen.environment)
        with webdriver.Chrome(options, service) as driver:
            driver.set_script_timeout(PATIENCE)
            driver.command_executor.client_config.timeout = PATIENCE + 10
            browser = Browser(driver, Path(downloads))
            browser.devtools("Browser.setDownloadBehavior", behavior="allow", downloadPath=downloads)
            browser.emulate(size)
            yield browser
