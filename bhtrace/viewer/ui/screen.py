"""Lays out and draws everything over the picture. Each part takes the space that the earlier parts have left."""

import time
from dataclasses import dataclass

from imgui_bundle import imgui

from bhtrace.gpu.device import Size
from bhtrace.gpu.renderer import Renderer
from bhtrace.overlays.caption import draw_caption
from bhtrace.overlays.drawing import Overlays
from bhtrace.overlays.gui import Gui
from bhtrace.overlays.panes import Pane, Point, framed
from bhtrace.overlays.pen import Box
from bhtrace.overlays.text_size import text_size
from bhtrace.scene import Scene
from bhtrace.viewer.state.state import State
from bhtrace.viewer.ui.guidance import BearingsFinder, draw_bearings, draw_hints
from bhtrace.viewer.ui.hud import Hud, draw_help, draw_status, draw_top
from bhtrace.viewer.ui.panel import Panel, panel_left

SETTLING_FRAMES = 5  # ImGui lays out each frame by the sizes of the one before, and takes two more to move the focus
FALL_HINT = "Space pauses, G slows, Backspace rewinds, a drag looks around, F goes back"


@dataclass(frozen=True)
class UiSnapshot:
    """Decides what is drawn over the picture. One equal to the last need not be drawn."""

    state: State
    scene: Scene | None  # that of the picture, which lags the state's while something loads
    hud: Hud
    size: Size  # the window's
    view: Pane  # the picture's
    screen_scale: float
    moving: bool


def view_pane(state: State, size: Size, screen_scale: float) -> Pane:
    """The picture makes way for the panel, so that the hole stays in the middle of what can be seen."""
    width = panel_left(size, text_size(size, screen_scale, state.text_scale)) if state.panel else size[0]
    return framed(state.scene, (width, size[1]))


class Screen:
    def __init__(self, renderer: Renderer, gui: Gui) -> None:
        self._gui, self._overlays, self._panel = gui, Overlays(renderer), Panel()
        self._controls: Box = (0, 0, 0, 0)  # the panel, or the button that opens it
        self._bearings = BearingsFinder()
        self._frames_owed = 0
        self._clock = time.perf_counter()
        self.typing = False  # in one of the panel's boxes
        self.sliding = False  # the mouse is dragging one of its controls

    @property
    def in_use(self) -> bool:
        return self.typing or self.sliding

    @property
    def stale(self) -> bool:
        """Whether the panel has input to show the effect of."""
        return self._frames_owed > 0

    def touch(self) -> None:
        self._frames_owed = SETTLING_FRAMES

    def covers(self, point: Point) -> bool:
        left, top, right, bottom = self._controls
        return left <= point[0] < right and top <= point[1] < bottom

    def draw(self, snapshot: UiSnapshot) -> State:
        """Returns the state as the panel leaves it. Raises InputError for an overlay that cannot be drawn."""
        state, size, before = snapshot.state, snapshot.size, self._controls
        em = text_size(size, snapshot.screen_scale, state.text_scale)
        then, self._clock = self._clock, time.perf_counter()
        imgui.get_io().delta_time = max(self._clock - then, 1e-4)
        self._controls = (0, 0, 0, 0)
        with self._gui.frame(size):
            if state.help:
                draw_help(snapshot.hud, (0, 0, *size), em)
            elif not state.blank:
                state, self._controls = self._panel.draw(state, size, em)
                self._draw_beside_panel(snapshot, em)
            active, left = imgui.is_any_item_active(), imgui.MouseButton_.left
            self.typing = active and not imgui.is_mouse_down(left)
            self.sliding = active and imgui.is_mouse_dragging(left)
        self._frames_owed = SETTLING_FRAMES if self._controls != before else max(self._frames_owed - 1, 0)
        return state

    def _draw_beside_panel(self, snapshot: UiSnapshot, em: int) -> None:
        """The overlays' lines cross the whole picture, so they go in a layer under the text that fixes their room."""
        state, (width, height) = snapshot.state, snapshot.size
        right: float = self._controls[0] if state.panel else width
        shapes = imgui.get_background_draw_list()
        shapes.channels_split(2)
        try:
            shapes.channels_set_current(1)
            top = draw_top(snapshot.hud, (0, 0, self._controls[0], height), em)
            bottom = height - self._draw_words(state, snapshot.hud, (0, top, right, height), em)
            shapes.channels_set_current(0)
            if snapshot.scene is not None:
                area = 0, top, right, max(bottom, top)
                self._overlays.draw(snapshot.scene, snapshot.view.size, area, em, snapshot.moving, snapshot.view.origin)
                draw_bearings(self._bearings.find(snapshot.scene, snapshot.view, snapshot.moving), area, em)
        finally:
            shapes.channels_merge()

    def _draw_words(self, state: State, hud: Hud, area: Box, em: int) -> float:
        if state.falling:
            return draw_status(state.falling.status(state.scene), FALL_HINT, area, em)
        if state.teaching:
            return draw_caption(state.teaching.caption, area, em)
        return draw_hints(state.hints, dict(hud.key_labels), area, em)
