"""The page's canvas as the viewer's window. The page tells it of input and of its size, and it never waits."""

import time
from pathlib import Path
from typing import Any

import numpy as np

from bhtrace.languages import tr
from bhtrace.scene import Scene, png
from bhtrace.scene.credits import credited
from bhtrace.scene.saving import scene_text
from bhtrace.viewer.input.routing import Input
from bhtrace.web.events import key_name


class CanvasWindow:
    """`page` is the `host` of static/page.js."""

    is_closing = False  # Only the browser can close a page.

    def __init__(self, page: Any) -> None:
        self._page = page
        self.pixels: tuple[int, int] | None = None
        self.screen_scale, self.display_rate = 1.0, 60.0
        self.damaged = True
        self.queue: list[Input] = []
        self.rest = 0.0  # the seconds for which the viewer was last willing to wait for input
        self._labels: dict[str, str] = {}

    @property
    def fullscreen(self) -> bool:
        return bool(self._page.isFullscreen())

    @fullscreen.setter
    def fullscreen(self, wanted: bool) -> None:
        self._page.setFullscreen(wanted)

    def resize(self, width: int, height: int, scale: float) -> None:
        self.pixels = (width, height) if min(width, height) > 0 else None
        self.screen_scale, self.damaged = scale, True

    def set_layout(self, characters: dict[str, str]) -> None:
        """Take what the keyboard prints on each key, by the browser's name for its position."""
        self._labels = {key_name(code): text.upper() for code, text in characters.items() if "!" <= text <= "~"}

    def key_labels(self) -> dict[str, str]:
        return self._labels

    def events(self, wait: float = 0.0) -> list[Input]:
        events, self.queue = self.queue, []
        self.rest = 0.0 if events or self.damaged else wait
        return events

    def swap_buffers(self) -> None:
        """The browser shows what was drawn when the animation frame ends."""

    def restore(self) -> None:
        """A page cannot bring its tab to the front."""

    def close(self) -> None:
        """Escape has nothing more to close."""

    def save_screenshot(self, pixels: np.ndarray, scene: Scene) -> str:
        name = time.strftime("bhtrace-%Y%m%d-%H%M%S.png")
        self._page.download(name, png.encode_png(pixels, {png.SCENE: scene_text(scene)} | credited(scene)))
        return tr("Downloaded {file}", file=name)

    def copy_text(self, text: str) -> None:
        self._page.copyText(text)

    def deliver_file(self, path: Path) -> None:
        self._page.download(path.name, path.read_bytes())
