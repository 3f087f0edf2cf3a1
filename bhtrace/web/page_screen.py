"""The viewer's screen in a page, where the text over the picture is HTML and the canvas leaves it room."""

import re
from dataclasses import replace
from typing import Any

from bhtrace.gpu.renderer import Renderer
from bhtrace.overlays.pen import Box
from bhtrace.viewer.state.state import State
from bhtrace.viewer.state.unsaved import unsaved_work
from bhtrace.viewer.ui.hud import MAX_MESSAGE_LENGTH, Hud
from bhtrace.viewer.ui.screen import FALL_HINT, Screen, UiSnapshot
from bhtrace.viewer.ui.toolbar import Tool

_CHOSEN_FOLDER = re.compile(r"/chosen/\d+/")  # where static/user-files.js puts a file, which means nothing to its owner


class PageScreen(Screen):
    corner_buttons = False  # The page has buttons of its own.

    def __init__(self, renderer: Renderer) -> None:
        super().__init__(renderer, None)
        self.margins = 0.0, 0.0  # the pixels that the page's text takes at the top and at the bottom
        self._drawn: UiSnapshot | None = None

    def draw(self, snapshot: UiSnapshot) -> State:
        self._drawn = snapshot
        return super().draw(snapshot)

    def take_view(self) -> dict[str, Any]:
        """What static/view.js is to show with the last frame. It is empty if no new frame has been drawn."""
        snapshot, self._drawn = self._drawn, None
        if snapshot is None:
            return {}
        state, hud, teaching = snapshot.state, snapshot.hud, snapshot.state.teaching
        open_panel = state.panel and self.has_gui
        return {
            "readout": hud.readout,
            "message": _CHOSEN_FOLDER.sub("", hud.message[:MAX_MESSAGE_LENGTH]),
            "keys": hud.keys,
            "caption": vars(teaching.caption) if teaching else None,
            "fall": (state.falling.status(state.scene), FALL_HINT) if state.falling else None,
            "deflection": state.scene.hole.lensing,
            "picture": "basic" if snapshot.basic else "full",
            "basicChosen": state.quality == "basic",
            "paused": state.paused,
            "blank": state.blank,
            "laboratory": state.scene.overlay.laboratory,
            "rays": state.scene.overlay.rays and not (teaching or state.scene.overlay.laboratory),
            "prompt": state.prompt is not None,
            "panel": 1 - self._controls[0] / snapshot.size[0] if open_panel else 0,  # its share of the width
            "textScale": state.text_scale,
            "typing": self.typing,
            "unsaved": bool(unsaved_work(state)),
        }

    def _draw_help(self, hud: Hud, area: Box, em: int) -> None:
        pass

    def _draw_top(self, hud: Hud, area: Box, em: int) -> tuple[float, float]:
        return self.margins[0], self.margins[0]

    def _draw_toolbar(self, state: State, hud: Hud, right: float, em: int) -> tuple[list[tuple[Box, Tool]], float]:
        """The line under the buttons is left blank while the page shows a message there."""
        return super()._draw_toolbar(state, replace(hud, message=hud.message and " "), right, em)

    def _draw_words(self, state: State, hud: Hud, area: Box, em: int) -> float:
        return self.margins[1]
