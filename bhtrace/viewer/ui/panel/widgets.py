"""The panel's look and its small parts. Each translates any `Message` that it is given."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import TypeVar

from bhtrace.languages import translated
from bhtrace.overlays.gui.backend import drawable
from bhtrace.overlays.gui.library import imgui
from bhtrace.overlays.gui.pen import ACCENT, QUIET, WHITE, Color, Pen
from bhtrace.viewer.state.state import Change

Value = TypeVar("Value")
Label = TypeVar("Label", bound=str)

SMALL = 0.85  # the size of explanations, beside other text

_Col, _Var = imgui.Col_, imgui.StyleVar_
_CHOSEN = (0.5, 0.35, 0.1, 1.0)
_FRAME = (0.11, 0.125, 0.17, 1.0)
_CHECKED_BOX = [use for use in _Col if use.name == "checkbox_selected_bg"]  # Older versions lack this color.
_COLORS = {
    WHITE: (_Col.text,),
    (0.045, 0.052, 0.075, 1.0): (_Col.window_bg,),
    _FRAME: (_Col.frame_bg, _Col.header, *_CHECKED_BOX),
    (0.18, 0.21, 0.29, 1.0): (_Col.button, _Col.frame_bg_hovered, _Col.frame_bg_active, _Col.border),
    (0.28, 0.32, 0.43, 1.0): (_Col.button_hovered, _Col.header_hovered, _Col.scrollbar_grab),
    _CHOSEN: (_Col.button_active, _Col.header_active, _Col.text_selected_bg),
    ACCENT: (_Col.check_mark, _Col.slider_grab, _Col.slider_grab_active),
}
# In units of the text's size.
_PAIRS = {
    _Var.window_padding: (0.6, 0.6),
    _Var.frame_padding: (0.45, 0.22),
    _Var.item_spacing: (0.3, 0.3),
    _Var.item_inner_spacing: (0.3, 0.3),
}
_LENGTHS = {
    _Var.window_border_size: 0.0,
    _Var.frame_rounding: 0.25,
    _Var.grab_rounding: 0.2,
    _Var.grab_min_size: 0.7,
    _Var.scrollbar_size: 0.8,
}


@contextmanager
def styled(em: int) -> Iterator[None]:
    """Everything in the block is sized for text of `em` pixels."""
    imgui.push_font(None, em)
    for color, uses in _COLORS.items():
        for use in uses:
            imgui.push_style_color(use, color)
    for name, (x, y) in _PAIRS.items():
        imgui.push_style_var(name, (round(x * em), round(y * em)))
    for name, length in _LENGTHS.items():
        imgui.push_style_var(name, float(round(length * em)))
    yield
    imgui.pop_style_var(len(_PAIRS) + len(_LENGTHS))
    imgui.pop_style_color(sum(map(len, _COLORS.values())))
    imgui.pop_font()


def tabs(titles: Iterable[Label], chosen: Label) -> Label:
    """Returns the one that is now chosen. Unlike ImGui's own, they take a second row rather than cut their titles."""
    style, em = imgui.get_style(), imgui.get_font_size()
    imgui.push_style_var(_Var.frame_padding, (round(0.28 * em), style.frame_padding[1]))
    imgui.push_style_var(_Var.item_spacing, (round(0.12 * em),) * 2)
    imgui.push_style_color(_Col.button, _FRAME)
    imgui.push_id("tabs")
    pressed = buttons({title: title for title in titles}, chosen)
    imgui.pop_id()
    imgui.pop_style_color()
    imgui.pop_style_var(2)
    imgui.push_style_color(_Col.separator, _CHOSEN)
    imgui.separator()
    imgui.pop_style_color()
    return next(iter(pressed), chosen)


def _laid_out(text: str, wrap: float = -1.0) -> str:
    text = translated(text)
    return text if text.isascii() else Pen(round(imgui.get_font_size())).laid_out(text, wrap)


def _label(text: str) -> str:
    """For a control. ImGui would hide all after "##", and knows a control by what follows "###": the English."""
    shown = _laid_out(text).replace("#", "#\u200b")
    return shown if shown == text else f"{shown}###{text}"


def text_width(text: str) -> float:
    return imgui.calc_text_size(_laid_out(text))[0]


def _fitted(draw: Callable[[], Value], text: str, width: float) -> Value:
    """Calls `draw`, in smaller type if the control with this `text`, which is `width` wide, would not fit its line."""
    if (excess := width - imgui.get_content_region_avail()[0]) <= 0:
        return draw()
    imgui.push_font(None, Pen(round(imgui.get_font_size())).fitted(text, text_width(text) - excess).em)
    result = draw()
    imgui.pop_font()
    return result


def words(text: str, color: Color = WHITE) -> None:
    """Wrapped to the panel's width."""
    imgui.push_style_color(_Col.text, color)
    imgui.push_text_wrap_pos()
    imgui.text(_laid_out(text, imgui.get_content_region_avail()[0]))
    imgui.pop_text_wrap_pos()
    imgui.pop_style_color()


def explain(text: str) -> None:
    imgui.push_font(None, round(imgui.get_font_size() * SMALL))
    words(text, QUIET)
    imgui.pop_font()


def section(title: str, opened: bool = False) -> bool:
    """A heading that folds. Returns whether it is open."""
    flags = imgui.TreeNodeFlags_.default_open if opened else imgui.TreeNodeFlags_.none
    imgui.push_style_color(_Col.text, ACCENT)
    width = text_width(title) + 2.5 * imgui.get_font_size()
    shown = _fitted(partial(imgui.collapsing_header, _label(title), flags=flags), title, width)
    imgui.pop_style_color()
    return shown


def checkbox(label: str, value: bool) -> tuple[bool, bool]:
    """Returns whether it was clicked, and its new value."""
    return _fitted(partial(imgui.checkbox, _label(label), value), label, text_width(label) + 2 * imgui.get_font_size())


def box_label(label: str, spare: float) -> None:
    """Before a box on the same line, for which it leaves `spare` pixels."""
    imgui.align_text_to_frame_padding()
    _fitted(partial(imgui.text, _laid_out(label)), label, text_width(label) + spare)
    imgui.same_line()


def button_width(label: str) -> float:
    return text_width(label) + 2 * imgui.get_style().frame_padding[0]


def wrap(index: int, width: float) -> None:
    """Before an item of a row. It goes beside the one before it, if there is room."""
    right = imgui.get_cursor_screen_pos()[0] + imgui.get_content_region_avail()[0]
    if index and imgui.get_item_rect_max()[0] + imgui.get_style().item_spacing[0] + width <= right:
        imgui.same_line()


def buttons(options: Mapping[Label, Value], lit: object = None) -> list[Value]:
    """A row that wraps, of labels and what each stands for. Returns the values of those that were pressed."""
    pressed = []
    for index, (label, value) in enumerate(options.items()):
        wrap(index, width := button_width(label))
        colors = (_Col.button, _Col.button_hovered) if value == lit else ()
        for use in colors:
            imgui.push_style_color(use, _CHOSEN)
        pressed += [value] * _fitted(partial(imgui.button, _label(label)), label, width)
        imgui.pop_style_color(len(colors))
    return pressed


def button(label: str, change: Change, lit: bool = False) -> list[Change]:
    return buttons({label: change}, lit and change)


def row(name: str, text: str, color: Color = WHITE, chosen: bool = False) -> bool:
    """A line of a list, lit if it is `chosen`. Returns whether it was clicked."""
    corner = imgui.get_cursor_screen_pos()
    imgui.push_style_color(_Col.header, _CHOSEN)
    clicked = imgui.selectable(f"##{name}", chosen)[0]
    imgui.pop_style_color()
    imgui.get_window_draw_list().add_text(corner, imgui.color_convert_float4_to_u32(color), drawable(text))
    return clicked


def slider(name: str, place: float, width: float) -> float | None:
    """Returns the new place, from 0 to 1, while it is being moved."""
    imgui.set_next_item_width(width)
    moved, place = imgui.slider_float(
        f"##{name}", place, 0, 1, "", imgui.SliderFlags_.no_input | imgui.SliderFlags_.no_round_to_format
    )
    return place if moved else None


def text_box(name: str, text: str, hint: str = "", lines: int = 1, select_all: bool = False) -> str | None:
    """Returns the new text after each keystroke. Enter leaves the box, and Control with Enter starts a new line."""
    flags = imgui.InputTextFlags_.auto_select_all if select_all else imgui.InputTextFlags_.none
    if lines == 1:
        imgui.set_next_item_width(-1)
        changed, typed = imgui.input_text_with_hint(f"##{name}", _laid_out(hint), drawable(text), flags)
    else:
        flags |= imgui.InputTextFlags_.word_wrap | imgui.InputTextFlags_.ctrl_enter_for_new_line
        height = lines * imgui.get_text_line_height() + 2 * imgui.get_style().frame_padding[1]
        changed, typed = imgui.input_text_multiline(f"##{name}", drawable(text), (-1, height), flags)
    return typed if changed and not _escaping() else None


def _escaping() -> bool:
    """On Escape, ImGui leaves a box and puts back its old text. Ignoring that change keeps what was typed."""
    return imgui.is_key_down(imgui.Key.escape) or imgui.is_key_released(imgui.Key.escape)


class Boxes:
    """Text boxes whose contents count only once the user has left them, or pressed Enter."""

    def __init__(self) -> None:
        self._drafts: dict[str, tuple[str, str]] = {}  # what a box held at first, and holds now

    def edited(self, name: str, text: str, width: float = -1) -> str | None:
        text = drawable(text)
        imgui.set_next_item_width(width)
        changed, typed = imgui.input_text(f"##{name}", text, imgui.InputTextFlags_.auto_select_all)
        if imgui.is_item_activated():
            self._drafts[name] = text, text
        if changed and name in self._drafts and not _escaping():
            self._drafts[name] = self._drafts[name][0], typed
        if imgui.is_item_deactivated() and name in self._drafts:
            first, last = self._drafts.pop(name)
            return last if last != first else None
        return None
