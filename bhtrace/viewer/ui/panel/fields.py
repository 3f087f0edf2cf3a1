"""The controls for one setting, made from what the schema says of it."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from bhtrace.languages import Message, message, number, tr_in, translated
from bhtrace.overlays.cards.quantities import scientific
from bhtrace.overlays.gui.backend import drawable
from bhtrace.overlays.gui.library import imgui
from bhtrace.overlays.gui.pen import QUIET
from bhtrace.physics.applicability import unused_text, why_unused
from bhtrace.scene.screen_names import choice_name, label_of, meaning_of, unit_of
from bhtrace.scene.settings import Setting
from bhtrace.viewer.state import edits
from bhtrace.viewer.state.state import Change, State
from bhtrace.viewer.ui.panel import widgets
from bhtrace.viewer.ui.panel.scales import in_effect, scale_of, written

BOX_WIDTH = 6.6  # in units of the text's size
_OWN_FILE = object()  # stands among a setting's names for any file of the user's own


class Fields:
    """`browse` is called with the key of a setting for which the user wants to choose a file."""

    def __init__(self, browse: Callable[[str], None]) -> None:
        self._browse, self._boxes = browse, widgets.Boxes()

    def draw(self, state: State, keys: Iterable[str]) -> Iterator[Change]:
        """Settings that a wormhole has no use for give way to the reason, which is stated once."""
        stated = set()
        for key in keys:
            if reason := why_unused(state.scene, key):
                if reason not in stated:
                    widgets.words(unused_text(key, reason), QUIET)
                    imgui.spacing()
                stated.add(reason)
                continue
            imgui.push_id(key)
            yield from self._field(state, key)
            imgui.pop_id()

    def _field(self, state: State, key: str) -> Iterator[Change]:
        setting, value = in_effect(key, state.scene)
        title = label_of(key)
        chosen: Any = None
        typed = None
        if setting.kind == "switch":
            flipped, on = widgets.checkbox(title, value)
            chosen = on if flipped else None
        elif setting.low is not None and setting.low == setting.high:
            widgets.words(title, QUIET)
        else:
            _heading(title, setting)
            chosen = self._names(setting, value)
            if setting.kind != "name" and (slid := _sliders(setting, value)) is not None:
                chosen = slid
            if setting.kind != "name" or not setting.names:
                typed = self._boxes.edited(key, "" if value in setting.names else written(value))
        widgets.explain(setting.meaning if isinstance(setting.meaning, Message) else meaning_of(setting))
        imgui.spacing()
        if typed is not None:
            yield partial(edits.typed, key=key, text=typed)
        elif chosen is not None:
            yield partial(edits.edited, key=key, value=chosen)

    def _names(self, setting: Setting, value: Any) -> object:
        own_file = setting.path and value not in setting.names
        options: dict[str, object] = {choice_name(setting.key, name): name for name in setting.names}
        options |= {message("File..."): _OWN_FILE} if setting.path else {}
        pressed = widgets.buttons(options, _OWN_FILE if own_file else value)
        if own_file:
            widgets.words(Path(value).name)
        if _OWN_FILE not in pressed:
            return next(iter(pressed), None)
        self._browse(setting.key)
        return None


def _heading(title: str, setting: Setting) -> None:
    """With the range and unit at the right, or below if there is no room."""
    low, high = setting.low, setting.high
    span = (
        "" if low is None or high is None else tr_in("a range", "{low} to {high}", low=_limit(low), high=_limit(high))
    )
    widgets.words(title)
    if facts := drawable(f"{span} {translated(unit_of(setting))}".strip()):
        spare = imgui.get_content_region_avail()[0] - imgui.get_item_rect_size()[0] - imgui.calc_text_size(facts)[0]
        if spare > imgui.get_font_size():
            imgui.same_line(spacing=spare - 2)
        widgets.words(facts, QUIET)


def _limit(value: float) -> str:
    return number(value) if not value or 1e-4 <= abs(value) < 1e6 else scientific(value)


def _sliders(setting: Setting, value: Any) -> Any:
    """The new value, if a slider is being moved. A number's leaves room beside it for its box."""
    if (scale := scale_of(setting)) is None:
        return None
    room, gap = imgui.get_content_region_avail()[0], imgui.get_style().item_spacing[0]
    if setting.kind == "vector":
        parts = list(value)
        for index, part in enumerate(value):
            if index:
                imgui.same_line()
            place = widgets.slider(f"{setting.key} {index}", scale.place(part), (room - 2 * gap) / 3)
            parts[index] = part if place is None else scale.value(place)
        return None if tuple(parts) == value else tuple(parts)
    now = 0.0 if isinstance(value, str) else scale.place(value)
    place = widgets.slider(f"{setting.key} slider", now, room - BOX_WIDTH * imgui.get_font_size())
    imgui.same_line()
    if place is None:
        return None
    return round(scale.value(place)) if setting.kind == "integer" else scale.value(place)
