"""The desktop's boxes and buttons under the laboratory's diagram."""

from collections.abc import Iterator

from bhtrace.overlays.gui.library import imgui
from bhtrace.overlays.gui.pen import Box
from bhtrace.viewer.state.state import Change, State
from bhtrace.viewer.ui.laboratory_controls import Button, Entry, measuring_controls
from bhtrace.viewer.ui.panel import widgets

_BOX, _SLIDER = 5.5, (3.0, 16.0)  # in units of the text's size: a box's width, and a slider's least and greatest
_Flags = imgui.WindowFlags_
_FLAGS = _Flags.no_decoration | _Flags.no_move | _Flags.no_nav | _Flags.no_scroll_with_mouse
_FLAGS |= _Flags.no_bring_to_front_on_focus | _Flags.no_focus_on_appearing


class MeasuringBar:
    def __init__(self) -> None:
        self._boxes = widgets.Boxes()

    def draw(self, state: State, right: float, bottom: float, text_size: int) -> tuple[list[Change], Box]:
        """From the window's left edge. Returns what the user has asked for, and the room taken."""
        if not (groups := [group for group in measuring_controls(state) if group]):
            return [], (0, bottom, right, bottom)
        with widgets.styled(text_size):
            imgui.set_next_window_pos((0, bottom), pivot=(0, 1))
            imgui.set_next_window_size((max(right, 1), 0))
            changes: list[Change] = []
            if imgui.begin("measuring", flags=_FLAGS)[0]:
                for group in groups:
                    changes += self._group(group)
            height = imgui.get_window_height()
            imgui.end()
        return changes, (0, bottom - height, right, bottom)

    def _group(self, group: list[Button | Entry]) -> Iterator[Change]:
        for index, control in enumerate(group):
            if isinstance(control, Button):
                widgets.wrap(index, widgets.button_width(control.label))
                yield from widgets.button(control.label, control.change, bool(control.pressed))
            else:
                yield from self._entry(index, control, [each for each in group[index:] if isinstance(each, Button)])

    def _entry(self, index: int, entry: Entry, following: list[Button]) -> Iterator[Change]:
        em = imgui.get_font_size()
        widgets.wrap(index, widgets.text_width(entry.label) + (_BOX + 0.5) * em)
        widgets.box_label(entry.label, (_BOX + 0.5 + (_SLIDER[0] + 0.5) * bool(entry.slid)) * em)
        if (text := self._boxes.edited(entry.name, entry.text, _BOX * em)) is not None:
            yield lambda state: entry.typed(state, text)
        if (slid := entry.slid) and entry.place is not None:
            imgui.same_line()
            room = imgui.get_content_region_avail()[0] - sum(
                widgets.button_width(each.label) + em / 2 for each in following
            )
            width = min(max(room, _SLIDER[0] * em), _SLIDER[1] * em)
            if (place := widgets.slider(f"{entry.name} slider", entry.place, width)) is not None:
                yield lambda state: slid(state, place)
