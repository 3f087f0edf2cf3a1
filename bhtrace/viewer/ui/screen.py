"""Lays out and draws everything over the picture. Each part takes the space that the earlier parts have left."""

import time
from dataclasses import dataclass, replace

from bhtrace.gpu.device import Size
from bhtrace.gpu.renderer import Renderer
from bhtrace.languages import message, tr
from bhtrace.overlays.caption import draw_caption
from bhtrace.overlays.cards.card import Card
from bhtrace.overlays.diagrams.laboratory import LaboratoryLayout
from bhtrace.overlays.diagrams.projection import DrawnLaboratory
from bhtrace.overlays.drawing import Overlays, has_cards
from bhtrace.overlays.gui.backend import Gui
from bhtrace.overlays.gui.library import imgui
from bhtrace.overlays.gui.pen import Box, Pen, holds, layers
from bhtrace.overlays.panes import Pane, Point, framed, text_size
from bhtrace.scene import Scene
from bhtrace.viewer.state.laboratory import previewed
from bhtrace.viewer.state.state import Change, State
from bhtrace.viewer.ui.guidance import BearingsFinder, draw_bearings, draw_hints, hints_for
from bhtrace.viewer.ui.hud import Hud, draw_help, draw_status, draw_top
from bhtrace.viewer.ui.laboratory_controls import Tool
from bhtrace.viewer.ui.page_layout import PageLayout, draw_for_page
from bhtrace.viewer.ui.panel_size import panel_left, panel_text_size
from bhtrace.viewer.ui.toolbar import draw_aim, draw_toolbar

SETTLING_FRAMES = 5  # ImGui lays out each frame by the sizes of the one before, and takes two more to move the focus
DIAGRAM_HINT = message("Click here for the laboratory")
_BUTTONS, _TOP = 1.7, 2.5  # ems from the window's top to below the corner's buttons, and to below a short message
_TOOLBAR = 3.7  # ems to below the laboratory's buttons and the line under them
_UPRIGHT = 1.1  # the least height over width at which cards and diagrams go below the picture, and not beside the hole
_ABOVE_CARDS, _ABOVE_CARDS_AND_CAPTION = 0.52, 0.42  # the picture's share of the height then
FALL_HINT = message("Space pauses, G slows, Backspace rewinds, a drag looks around, F goes back")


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
    basic: bool = False  # The picture is a basic one.
    basic_search: bool = False  # So must be the search for a star's images.


def view_pane(state: State, size: Size, screen_scale: float, page: PageLayout | None = None) -> Pane:
    """The picture makes way for the panel, so that the hole stays in the middle of what can be seen."""
    if page:
        return page.view_pane(state.scene, size)
    em = text_size(size, screen_scale, state.text_scale)
    if state.scene.overlay.in_laboratory:
        return _layout(state, size, em).inset
    if _cards_go_below(state, size):
        share = _ABOVE_CARDS_AND_CAPTION if state.teaching or state.falling else _ABOVE_CARDS
        return framed(state.scene, (size[0], max(round(share * size[1]), 1)))
    return framed(state.scene, _room(state, size, em))


def _is_upright(state: State, size: Size) -> bool:
    return size[1] > _UPRIGHT * size[0] and not state.panel


def _cards_go_below(state: State, size: Size) -> bool:
    return _is_upright(state, size) and has_cards(state.scene) and state.scene.camera.projection != "fisheye"


def _room(state: State, size: Size, em: int) -> Size:
    return panel_left(size, em) if state.panel else size[0], size[1]


def _layout(state: State, size: Size, em: int) -> LaboratoryLayout:
    if _is_upright(state, size):
        return LaboratoryLayout.upright(state.scene, size, em, _TOOLBAR * em)
    return LaboratoryLayout.of(state.scene, _room(state, size, em), em, 0 if state.panel else _BUTTONS * em)


def _in_laboratory(scene: Scene, state: State) -> Scene:
    """The picture's scene with the state's paths, since the diagram need not wait while shaders or files load."""
    if scene is not state.scene:
        if state.scene.overlay.experiment != "none":
            return state.scene
        keys = "laboratory", "subject", "launch", "newton", "reach", "potential", "experiment"
        overlay = scene.overlay.model_copy(update={key: getattr(state.scene.overlay, key) for key in keys})
        body = state.scene.body if scene.hole == state.scene.hole else scene.body  # It may not fit around another.
        scene = scene.model_copy(update={"body": body, "overlay": overlay})
    return previewed(scene, state.aim)


class Screen:
    def __init__(self, renderer: Renderer, gui: Gui | None, page: PageLayout | None = None) -> None:
        """With no `gui`, nothing is drawn until `use_gui` brings one.

        A web page shows the text, the cards and the buttons in its own way. It gives its layout as `page`, and may
        change that later.
        """
        self.page = page
        self.cards: list[Card] = []  # those that the page is to show
        self.drawn: UiSnapshot | None = None  # the latest
        self._gui: Gui | None = None
        self._overlays = Overlays(renderer)
        self.controls: Box = (0, 0, 0, 0)  # the panel, or the button that opens it
        self._bar_box: Box = (0, 0, 0, 0)  # the controls under the laboratory's diagram
        self.bearings = BearingsFinder()
        self._frames_owed = 0
        self._clock = time.perf_counter()
        # What the mouse can hit, as it was last drawn.
        self.diagrams: list[Box] = []
        self.laboratory: DrawnLaboratory | None = None
        self.tools: list[tuple[Box, Tool]] = []
        self.typing = False  # in one of the panel's boxes
        self.sliding = False  # the mouse is dragging one of its controls
        if gui:
            self.use_gui(gui)

    def use_gui(self, gui: Gui) -> None:
        from bhtrace.viewer.ui.panel import Panel  # It cannot be imported before ImGui can.
        from bhtrace.viewer.ui.panel.measuring_bar import MeasuringBar

        self._gui, self._panel, self._bar = gui, Panel(corner_buttons=not self.page), MeasuringBar()
        io = imgui.get_io()
        io.config_input_trickle_event_queue = io.config_input_text_cursor_blink = False
        io.config_mac_osx_behaviors = False  # Command arrives here as Control.

    @property
    def has_gui(self) -> bool:
        return self._gui is not None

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
        return holds(self.controls, point) or holds(self._bar_box, point)

    def draw(self, snapshot: UiSnapshot, latest: State | None = None) -> list[Change]:
        """Returns what the user has asked of the panel. Raises InputError for an overlay that cannot be drawn.

        The panel shows the `latest` state, which is ahead of the picture's while another scene or step loads.
        """
        self.drawn = snapshot
        if self._gui is None:
            self._frames_owed = 0
            return []
        state, size, before = snapshot.state, snapshot.size, (self.controls, self._bar_box)
        em = text_size(size, snapshot.screen_scale, state.text_scale)
        self._overlays.basic, self.cards = snapshot.basic_search, []
        self._overlays.measurements, self._bar_box = state.logbook.rows, (0, 0, 0, 0)
        then, self._clock = self._clock, time.perf_counter()
        imgui.get_io().delta_time = max(self._clock - then, 1e-4)
        self.controls, self.diagrams, self.laboratory, self.tools = (0, 0, 0, 0), [], None, []
        changes: list[Change] = []
        with self._gui.frame(size):
            if state.help and not self.page:
                draw_help(snapshot.hud, (0, 0, *size), em)
            elif not (state.help or state.blank):
                changes, self.controls = self._panel.draw(latest or state, size, em)
                if self.page:
                    self._draw_for_page(snapshot, self.page, em)
                elif snapshot.scene is not None and state.scene.overlay.in_laboratory:
                    changes += self._draw_laboratory(snapshot, snapshot.scene, em)
                else:
                    self._draw_beside_panel(snapshot, em)
            active, left = imgui.is_any_item_active(), imgui.MouseButton_.left
            self.typing = active and not imgui.is_mouse_down(left)
            self.sliding = active and imgui.is_mouse_dragging(left)
        self._frames_owed = (
            SETTLING_FRAMES if (self.controls, self._bar_box) != before else max(self._frames_owed - 1, 0)
        )
        return changes

    def _draw_beside_panel(self, snapshot: UiSnapshot, em: int) -> None:
        """The overlays' lines cross the whole picture, so they go in a layer under the text that fixes their room."""
        state, scene, (width, height) = snapshot.state, snapshot.scene, snapshot.size
        right: float = self.controls[0] if state.panel else width
        with layers() as go_under:
            top = draw_top(snapshot.hud, (0, 0, self.controls[0], height), em)
            on_dome = scene is not None and scene.camera.projection == "fisheye"
            caption = state.teaching.caption if on_dome and state.teaching and not state.falling else None
            bottom = height - (0 if caption else self._draw_words(state, (0, top, right, height), em))
            go_under()
            if scene is not None and on_dome:
                self._overlays.draw_dome(scene, snapshot.view, em, snapshot.moving, caption)
            elif scene is not None:
                area, view = (0, top, right, max(bottom, top)), snapshot.view
                below = None
                if _cards_go_below(state, snapshot.size):
                    edge = max(min(view.box[3], area[3]), top)
                    area, below = (0, top, right, edge), (0, edge, right, area[3])
                self.diagrams, cards = self._overlays.draw(
                    scene,
                    view.size,
                    area,
                    em,
                    snapshot.moving,
                    view.origin,
                    text_scale=state.text_scale,
                    top=_TOP * em,
                    hint=DIAGRAM_HINT,
                    below=below,
                )
                draw_bearings(self.bearings.find(scene, view, snapshot.moving), area, em, cards, sky_key=state.key("Z"))

    def _draw_laboratory(self, snapshot: UiSnapshot, scene: Scene, em: int) -> list[Change]:
        state = replace(snapshot.state, hints=())
        layout = _layout(state, snapshot.size, em)
        with layers() as go_under:
            self.tools, top = draw_toolbar(state, snapshot.hud, min(layout.column, self.controls[0]), em)
            bottom = layout.size[1] - self._draw_words(state, (0, top, *layout.size), em)
            changes, self._bar_box = self._bar.draw(state, layout.column, bottom, panel_text_size(snapshot.size, em))
            area, floor = (0, top, layout.size[0], max(bottom, top)), max(self._bar_box[1], top)
            if state.aim:
                draw_aim(state.aim, (0, top, layout.column, floor), Pen(em))
            go_under()
            scene = _in_laboratory(scene, state)
            self.laboratory = self._overlays.draw_laboratory(scene, layout, area, em, snapshot.moving, floor)
        return changes

    def _draw_for_page(self, snapshot: UiSnapshot, page: PageLayout, em: int) -> None:
        state, scene, view, moving = snapshot.state, snapshot.scene, snapshot.view, snapshot.moving
        if scene is None:
            return
        if state.scene.overlay.in_laboratory or scene.overlay.in_laboratory:
            scene = _in_laboratory(scene, state)
        hint = state.worded(tr("Click the diagram for the laboratory"), "") if not state.teaching else ""
        scale = snapshot.screen_scale
        self.cards, self.laboratory = draw_for_page(self._overlays, scene, view, page, em, scale, moving, hint)
        if not scene.overlay.in_laboratory:
            self.diagrams = [page.diagram] * scene.overlay.rays
            bearings = self.bearings.find(scene, view, moving)
            draw_bearings(bearings, page.free, em, [page.diagram, *page.cards], state.touch, state.key("Z"))
        elif state.aim and self.laboratory:
            draw_aim(state.aim, page.diagram, Pen(self.laboratory.em))

    def _draw_words(self, state: State, area: Box, em: int) -> float:
        """Returns the height that the text at the bottom takes."""
        if state.falling:
            return draw_status(state.falling.status(state.scene), FALL_HINT, area, em)
        if state.teaching:
            return draw_caption(state.teaching.caption, area, em)
        return draw_hints(hints_for(state.scene, state.hints), state.key_labels, area, em)
