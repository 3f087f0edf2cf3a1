"""The text over the picture: the readout, the latest message and the keys.

All of it goes straight to a draw list, which gives no meaning to "%" or "##" in a file's name.
"""

from dataclasses import dataclass

from slimgui import imgui

Rows = tuple[tuple[str, str], ...]
Point = tuple[float, float]
Color = tuple[float, float, float, float]

LINES_PER_SCREEN = 32  # sets the size of text, so that it can be read from the back of a room
SMALLEST_TEXT = 13  # pixels, before the screen's own scale
FADE_SECONDS = 0.4

# In units of the text's size.
MARGIN, PADDING, LINE, GUTTER = 0.7, 0.6, 1.2, 0.8
MESSAGE_ROOM = 3.6

PLATE = (0.02, 0.025, 0.04, 0.78)
TEXT = (0.96, 0.96, 0.98, 1.0)
QUIET = (0.68, 0.72, 0.8, 1.0)
ACCENT = (1.0, 0.8, 0.45, 1.0)


@dataclass(frozen=True)
class Hud:
    """What the text shows. Two that are equal look the same, so the second need not be drawn."""

    readout: Rows
    keys: Rows  # empty while hidden
    message: str
    message_opacity: float


def draw_hud(hud: Hud, size: tuple[int, int], screen_scale: float) -> None:
    """Submit the text to the current ImGui frame."""
    width, height = size
    em = round(max(SMALLEST_TEXT * screen_scale, min(height, width * 3 / 4) / LINES_PER_SCREEN))
    margin = round(MARGIN * em)
    keys_left: float = width
    if hud.keys:
        natural = _table_size(hud.keys, em)
        fit = min(1, (width - 2 * margin) / natural[0], (height - margin - MESSAGE_ROOM * em) / natural[1])
        keys_em = max(int(em * fit), 6)
        keys_left = width - margin - _table_size(hud.keys, keys_em)[0]
        _draw_table(hud.keys, (keys_left, margin), keys_em, ACCENT)
    if not hud.keys or margin + _table_size(hud.readout, em)[0] < keys_left:
        _draw_table(hud.readout, (margin, margin), em, QUIET)
    if hud.message:
        _draw_message(hud.message, hud.message_opacity, size, em)


def _draw_message(message: str, opacity: float, size: tuple[int, int], em: int) -> None:
    # A file name that is not valid Unicode cannot cross into ImGui as it is.
    text = message.encode(errors="replace").decode()
    wrap = max(size[0] - 2 * (MARGIN + PADDING) * em, em)
    width, height = _measure(text, em, wrap)
    left, top = (size[0] - width) / 2, size[1] - (MARGIN + PADDING) * em - height
    _draw_plate(
        (left - PADDING * em, top - PADDING * em), (width + 2 * PADDING * em, height + 2 * PADDING * em), em, opacity
    )
    _draw_text(text, (left, top), em, TEXT, opacity, wrap)


def _draw_table(rows: Rows, corner: Point, em: int, name_color: Color) -> None:
    _draw_plate(corner, _table_size(rows, em), em)
    left = corner[0] + PADDING * em
    second = left + _column_widths(rows, em)[0] + GUTTER * em
    for index, (name, value) in enumerate(rows):
        top = corner[1] + PADDING * em + index * round(LINE * em)
        _draw_text(name, (left, top), em, name_color)
        _draw_text(value, (second, top), em, TEXT)


def _table_size(rows: Rows, em: int) -> Point:
    width = sum(_column_widths(rows, em)) + (GUTTER + 2 * PADDING) * em
    return width, (len(rows) - 1) * round(LINE * em) + (1 + 2 * PADDING) * em


def _column_widths(rows: Rows, em: int) -> list[float]:
    return [max(_measure(text, em)[0] for text in column) for column in zip(*rows, strict=True)]


def _measure(text: str, em: int, wrap: float = -1.0) -> Point:
    imgui.push_font(None, em)
    size = imgui.calc_text_size(text, wrap_width=wrap)
    imgui.pop_font()
    return size


def _draw_plate(corner: Point, size: Point, em: int, opacity: float = 1.0) -> None:
    left, top = round(corner[0]), round(corner[1])
    far = left + round(size[0]), top + round(size[1])
    imgui.get_background_draw_list().add_rect_filled((left, top), far, _packed(PLATE, opacity), 0.4 * em)


def _draw_text(text: str, corner: Point, em: int, color: Color, opacity: float = 1.0, wrap: float = 0.0) -> None:
    position = round(corner[0]), round(corner[1])
    imgui.get_background_draw_list().add_text(imgui.get_font(), em, position, _packed(color, opacity), text, wrap)


def _packed(color: Color, opacity: float) -> int:
    return imgui.color_convert_float4_to_u32((*color[:3], color[3] * opacity))
