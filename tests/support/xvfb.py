"""Drives a real window on a private X server, with real key presses and clicks."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TypeVar

import numpy as np
from PIL import ImageGrab

Found = TypeVar("Found")

AVAILABLE = bool(shutil.which("Xvfb") and shutil.which("xdotool"))
HAS_WINDOW_MANAGER = bool(shutil.which("openbox"))
PATIENCE = 60  # seconds, which only a failing test waits out

# Makes Mesa offer what a Mac does.
GL_41 = {
    "MESA_GL_VERSION_OVERRIDE": "4.1",
    "MESA_GLSL_VERSION_OVERRIDE": "410",
    "MESA_EXTENSION_OVERRIDE": "-GL_ARB_compute_shader -GL_ARB_shader_storage_buffer_object "
    "-GL_ARB_shader_image_load_store -GL_ARB_shading_language_420pack",
}


def difference(first: np.ndarray, second: np.ndarray) -> float:
    """The fraction of pixels that plainly differ."""
    if first.shape != second.shape:
        return 1.0
    return float((np.abs(first.astype(int) - second).max(axis=-1) > 8).mean())


class Desktop:
    """An X server. Make one with `desktop`."""

    def __init__(self, display: str, size: tuple[int, int]) -> None:
        self.display, self.size = display, size
        inherited = {name: value for name, value in os.environ.items() if name != "WAYLAND_DISPLAY"}
        self.environment = inherited | {"DISPLAY": display, "XDG_SESSION_TYPE": "x11"}

    def xdotool(self, *arguments: object, check: bool = True) -> str:
        command = ["xdotool", *map(str, arguments)]
        done = subprocess.run(command, env=self.environment, capture_output=True, text=True, timeout=PATIENCE)
        assert not (check and done.returncode), done.stderr
        return done.stdout.strip()

    @contextmanager
    def python(self, arguments: Sequence[str], folder: Path, environment: Mapping[str, str] = {}) -> Iterator["App"]:
        """Run Python in `folder`, and wait until it has a bhtrace window with the keyboard's focus."""
        log = folder / "output.txt"
        with log.open("w") as output:
            options = {"cwd": folder, "env": self.environment | dict(environment), "stdout": output, "stderr": output}
            with _running([sys.executable, *arguments], **options) as process:
                yield App(self, process, log)


class App:
    """A running program and its window."""

    def __init__(self, desktop: Desktop, process: subprocess.Popen, log: Path) -> None:
        self.desktop, self.process, self._log = desktop, process, log
        search = "search", "--onlyvisible", "--name", "^bhtrace"
        self.window = self.until(lambda: desktop.xdotool(*search, check=False), "the window opens")
        self.focus()

    @property
    def output(self) -> str:
        return self._log.read_text()

    @property
    def area(self) -> tuple[int, int, int, int]:
        """The window's left, top, width and height."""
        lines = self.desktop.xdotool("getwindowgeometry", "--shell", self.window).split()
        fields = {name: int(value) for name, value in (line.split("=") for line in lines)}
        return fields["X"], fields["Y"], fields["WIDTH"], fields["HEIGHT"]

    def focus(self) -> None:
        def focused() -> bool:
            self.desktop.xdotool("windowfocus", self.window, check=False)
            return self.desktop.xdotool("getwindowfocus", check=False) == self.window

        self.until(focused, "the window has the focus")

    def press(self, *keys: str) -> None:
        """Press and release keys, by their X names."""
        self.desktop.xdotool("key", *keys)

    @contextmanager
    def holding(self, key: str) -> Iterator[None]:
        self.desktop.xdotool("keydown", key)
        try:
            yield
        finally:
            self.desktop.xdotool("keyup", key)

    def click(self, point: tuple[int, int], button: int = 1) -> None:
        """Buttons 4 and 5 are the wheel."""
        self.desktop.xdotool("mousemove", "--window", self.window, *point, "click", button)

    def drag(self, start: tuple[int, int], end: tuple[int, int], button: int = 1) -> None:
        move = "mousemove", "--window", self.window
        self.desktop.xdotool(*move, *start, "mousedown", button, *move, *end, "mouseup", button)

    def grab(self) -> np.ndarray:
        """What the window shows, as uint8 (H, W, 3). A window manager's frame displaces it, except in fullscreen."""
        left, top, width, height = self.area
        return np.asarray(ImageGrab.grab((left, top, left + width, top + height), xdisplay=self.desktop.display))

    def until(self, condition: Callable[[], Found], what: str) -> Found:
        """Poll until `condition` gives something true, and return that. Fails at once if the program ends."""
        deadline = time.monotonic() + PATIENCE
        while not (found := condition()):
            assert self.process.poll() is None, f"the program ended before {what}:\n{self.output}"
            assert time.monotonic() < deadline, f"gave up waiting until {what}:\n{self.output}"
            time.sleep(0.02)
        return found

    def quit(self) -> tuple[int, str]:
        """Press Escape. Gives the exit status and all that the program printed."""
        self.press("Escape")
        return self.process.wait(PATIENCE), self.output


@contextmanager
def desktop(size: tuple[int, int] = (800, 600), window_manager: bool = False) -> Iterator[Desktop]:
    """Start Xvfb on a free display, with openbox if asked: fullscreen and minimizing need a window manager."""
    with ExitStack() as stack:
        command = ["Xvfb", "-displayfd", "1", "-screen", "0", "{}x{}x24".format(*size), "-nolisten", "tcp", "-noreset"]
        server = stack.enter_context(_running(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True))
        number = server.stdout.readline().strip()
        assert number, "Xvfb did not start"
        screen = Desktop(f":{number}", size)
        if window_manager:
            options = {"env": screen.environment, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
            manager = stack.enter_context(_running(["openbox", "--sm-disable", "--startup", "echo ready"], **options))
            assert "ready\n" in manager.stdout, "openbox did not start"
        yield screen


@contextmanager
def _running(command: Sequence[str], **options) -> Iterator[subprocess.Popen]:
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()
