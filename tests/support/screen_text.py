"""Draws the desktop's screen with no window, and notes each text with the room that it had."""

from dataclasses import dataclass, replace
from itertools import combinations

from bhtrace.languages import translated
from bhtrace.overlays.cards import layout, rows
from bhtrace.overlays.gui.backend import draw_list
from bhtrace.overlays.gui.library import imgui
from bhtrace.overlays.gui.pen import Pen
from bhtrace.viewer.input.bindings import help_rows
from bhtrace.viewer.state.playback import as_labeled, fitted
from bhtrace.viewer.ui.hud import Hud
from bhtrace.viewer.ui.panel import widgets
from bhtrace.viewer.ui.readout import readout_rows
from bhtrace.viewer.ui.screen import Screen, UiSnapshot, view_pane

SLACK = 1.5  # pixels, for rounding


@dataclass(frozen=True)
class Drawn:
    text: str
    box: tuple
    room: tuple
    size: float

    @property
    def is_cut(self):
        """A line's box has a little air above and below its letters."""
        slack = SLACK, SLACK + 0.2 * self.size
        return any(
            self.box[axis] < self.room[axis] - slack[axis] or self.box[axis + 2] > self.room[axis + 2] + slack[axis]
            for axis in (0, 1)
        )


def overlapping(texts):
    def meets(one, other):
        slack = SLACK, 0.3 * min(one.size, other.size)
        return all(
            min(one.box[axis + 2], other.box[axis + 2]) - max(one.box[axis], other.box[axis]) > slack[axis]
            for axis in (0, 1)
        )

    return [(one.text, other.text) for one, other in combinations(texts, 2) if meets(one, other)]


class ScreenText:
    """`marks` are the texts that pens drew in the last frame, and `controls` those of the panel, all unfolded."""

    def __init__(self, renderer, gui, monkeypatch):
        self.screen, self.marks, self.controls, self._rows = Screen(renderer, gui), [], [], []
        gui.frame = gui.recording  # There is no window to draw in.
        self._wrap(monkeypatch, Pen, "text", self._pen_text)
        self._wrap(monkeypatch, widgets, "section", lambda section, title, opened=False: section(title, True))
        for module in rows, layout:
            self._wrap(monkeypatch, module, "draw_row", self._row)
        for name in "text", "button", "checkbox", "collapsing_header":
            self._wrap(monkeypatch, imgui, name, self._labeled_control)
        for name in "input_text", "input_text_with_hint":
            self._wrap(monkeypatch, imgui, name, self._text_box)

    def draw(self, state, size, frames=1):
        """ImGui's windows take a few frames to find their sizes."""
        view, keys = view_pane(state, size, 1), help_rows({}) if state.help else ()
        scene = as_labeled(state, fitted(state, state.scene, view.size))
        hud = Hud(readout_rows(state, 60.0), keys, state.message, 1)
        for _ in range(frames):
            self.marks, self.controls, self._size = [], [], size
            self.screen.draw(UiSnapshot(state, scene, hud, size, view, 1, True, basic_search=True))
        return self.marks + self.controls

    def _wrap(self, monkeypatch, owner, name, new):
        original = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *arguments, **options: new(original, *arguments, **options))

    def _row(self, original, row, pen, box):
        self._rows.append(box)
        original(row, pen, box)
        self._rows.pop()

    def _pen_text(self, original, pen, text, at, color=(1, 1, 1, 1), anchor=(0, 0), wrap=-1.0):
        original(pen, text, at, color, anchor, wrap)
        width, height = pen.measure(text, wrap)
        left, top = at[0] - anchor[0] * width, at[1] - anchor[1] * height
        rooms = [(0, 0, *self._size), (*draw_list().get_clip_rect_min(), *draw_list().get_clip_rect_max()), *self._rows]
        room = tuple((max if side < 2 else min)(each[side] for each in rooms) for side in range(4))
        if text:
            self.marks.append(Drawn(translated(text), (left, top, left + width, top + height), room, pen.em))

    def _labeled_control(self, original, label, *arguments, **options):
        result = original(label, *arguments, **options)
        self._note(label.partition("###")[0], 1.9 if original.__name__ == "collapsing_header" else None)
        return result

    def _text_box(self, original, name, shown, *arguments):
        result = original(name, shown, *arguments)
        self._note(shown, 0.45)
        return result

    def _note(self, text, indent):
        """With an `indent`, in ems, the text is inside a control whose width does not depend on it."""
        box, em = (*imgui.get_item_rect_min(), *imgui.get_item_rect_max()), imgui.get_font_size()
        right = imgui.get_window_draw_list().get_clip_rect_max()[0]
        drawn = Drawn(text, box, (0, box[1], min(right, self._size[0]), box[3]), em)
        if indent is not None:
            end = box[0] + indent * em + imgui.calc_text_size(text)[0]
            drawn = replace(drawn, box=(*box[:2], end, box[3]), room=(*box[:2], min(box[2], right), box[3]))
        self.controls.append(drawn)
