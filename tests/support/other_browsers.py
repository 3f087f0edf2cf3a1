"""Firefox and WebKit, each on a private X server, with just enough to load a page, press keys and look."""

import base64
import io
import itertools
import json
import os
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import websocket
import xvfb
from browsers import PATIENCE, until
from PIL import Image
from selenium import webdriver

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
MINI_BROWSER = next(Path("/usr/lib").glob("*/webkit2gtk-4.*/MiniBrowser"), None)
HAS_FIREFOX = bool(FIREFOX and shutil.which("Xvfb"))
HAS_WEBKIT = bool(MINI_BROWSER and shutil.which("WebKitWebDriver") and shutil.which("Xvfb"))

_WEBKIT_TOOLBAR = 38  # pixels
_FIREFOX_SETTINGS = {
    "webgl.force-enabled": True,  # on a software renderer
    "network.dns.disabled": True,  # It then reaches no host by name, and the site is at 127.0.0.1.
    "network.proxy.type": 0,
    "network.trr.mode": 5,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "dom.ipc.processPrelaunch.enabled": False,  # Spare processes would only cost time.
    "browser.newtabpage.enabled": False,
}


class Firefox:
    """Debian has no geckodriver, so this speaks WebDriver BiDi, the standard protocol that Firefox has built in."""

    def __init__(self, socket: websocket.WebSocket, size: tuple[int, int]) -> None:
        self._socket, self._numbers = socket, itertools.count()
        self._ask("session.new", capabilities={})
        self._tab = self._ask("browsingContext.getTree")["contexts"][0]["context"]
        self._ask("browsingContext.setViewport", context=self._tab, viewport={"width": size[0], "height": size[1]})

    def visit(self, url: str) -> None:
        self._ask("browsingContext.navigate", context=self._tab, url=url, wait="interactive")

    def evaluate(self, expression: str) -> Any:
        """The value of a JavaScript expression, if it is a string, number or boolean."""
        answer = self._ask("script.evaluate", expression=expression, target={"context": self._tab}, awaitPromise=True)
        assert answer["type"] == "success", answer
        return answer["result"].get("value")

    def press(self, key: str) -> None:
        strokes = [{"type": "keyDown", "value": key}, {"type": "keyUp", "value": key}]
        self._ask("input.performActions", context=self._tab, actions=[{"type": "key", "id": "k", "actions": strokes}])

    def screenshot(self) -> Image.Image:
        data = self._ask("browsingContext.captureScreenshot", context=self._tab)["data"]
        return Image.open(io.BytesIO(base64.b64decode(data))).convert("RGB")

    def _ask(self, method: str, **parameters: object) -> dict:
        number = next(self._numbers)
        self._socket.send(json.dumps({"id": number, "method": method, "params": parameters}))
        while (answer := json.loads(self._socket.recv())).get("id") != number:
            pass
        assert answer["type"] == "success", answer
        return answer["result"]


class WebKit:
    def __init__(self, driver: webdriver.WebKitGTK) -> None:
        self._driver = driver

    def visit(self, url: str) -> None:
        self._driver.get(url)

    def evaluate(self, expression: str) -> Any:
        return self._driver.execute_script(f"return {expression}")

    def press(self, key: str) -> None:
        webdriver.ActionChains(self._driver).send_keys(key).perform()

    def screenshot(self) -> Image.Image:
        return Image.open(io.BytesIO(self._driver.get_screenshot_as_png())).convert("RGB")


@contextmanager
def firefox(size: tuple[int, int] = (480, 320)) -> Iterator[Firefox]:
    with xvfb.desktop() as screen, tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        profile = Path(folder)
        lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in _FIREFOX_SETTINGS.items())
        (profile / "user.js").write_text("".join(lines))
        command = [FIREFOX, "--no-remote", "--profile", folder, "--remote-debugging-port", "0", "about:blank"]
        options = {"env": _with_home(screen, folder), "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(command, start_new_session=True, **options) as process:
            try:
                url = f"ws://127.0.0.1:{until(lambda: _port(process, profile), 'Firefox has started')}/session"
                connection = {"suppress_origin": True, "http_no_proxy": ["127.0.0.1"]}
                with closing(websocket.create_connection(url, PATIENCE, **connection)) as socket:
                    yield Firefox(socket, size)
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)


@contextmanager
def webkit(size: tuple[int, int] = (480, 320)) -> Iterator[WebKit]:
    options = webdriver.WebKitGTKOptions()
    options.binary_location = str(MINI_BROWSER)
    options.add_argument("--automation")
    with xvfb.desktop() as screen, tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        service = webdriver.WebKitGTKService(shutil.which("WebKitWebDriver"), env=_with_home(screen, folder))
        with webdriver.WebKitGTK(options, service) as driver:
            driver.set_window_size(size[0], size[1] + _WEBKIT_TOOLBAR)
            yield WebKit(driver)


def _with_home(screen: xvfb.Desktop, folder: str) -> dict[str, str]:
    """The screen's environment, with a home folder of its own for whatever the browser leaves behind."""
    return screen.environment | {"HOME": folder, "NO_AT_BRIDGE": "1"}


def _port(process: subprocess.Popen, profile: Path) -> int | None:
    assert process.poll() is None, "Firefox ended as it started"
    with suppress(OSError, ValueError):
        return json.loads((profile / "WebDriverBiDiServer.json").read_text())["ws_port"]
    return None
