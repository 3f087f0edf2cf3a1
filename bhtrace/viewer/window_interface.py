"""What the viewer needs of a window. A desktop's window and a web page's canvas both provide it."""

from pathlib import Path
from typing import Protocol

import numpy as np

from bhtrace.scene import Scene
from bhtrace.viewer.input.routing import Input


class ViewerWindow(Protocol):
    damaged: bool  # The window has lost what it showed. The viewer sets this to False once it has drawn again.
    fullscreen: bool

    @property
    def pixels(self) -> tuple[int, int] | None:
        """The framebuffer's size, or None when there is nothing to see."""

    @property
    def screen_scale(self) -> float:
        """Pixels to one point."""

    @property
    def display_rate(self) -> float:
        """The screen's frames a second."""

    @property
    def is_closing(self) -> bool:
        """Whether `close` has been called."""

    def key_labels(self) -> dict[str, str]:
        """What the user's layout prints on each key position. Keys that are left out go by their own names."""

    def events(self, wait: float = 0.0) -> list[Input]:
        """The input since the last call. If there is none, a window that can block may wait up to `wait` seconds."""

    def swap_buffers(self) -> None:
        """Show what has been drawn."""

    def restore(self) -> None:
        """Bring the window back if it is minimized."""

    def close(self) -> None: ...

    def deliver_file(self, path: Path) -> None:
        """See that the user gets a file that has just been saved. A web page must download it."""

    def copy_text(self, text: str) -> None:
        """Put it on the clipboard."""

    def save_screenshot(self, pixels: np.ndarray, scene: Scene) -> str:
        """Give the user a picture of `scene`, uint8 (H, W, 3), and return the words that say so. Raises InputError."""
