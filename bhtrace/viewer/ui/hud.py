"""The text over the picture: the readout, the latest message, the keys and a fall's status.

All of it goes straight to a draw list, which gives no meaning to "%" or "##" in a file's name.
"""

import math
from dataclasses import dataclass

from bhtrace.overlays.gui.pen import ACCENT, PLATE, QUIET, TINIEST_TEXT, WHITE, Box, Color, Pen
from bhtrace.overlays.panes import Point

Rows = tuple[tuple[str, str], ...]

FADE_SECONDS = 0.4
MAX_MESSAGE_LENGTH = 1000  # characters
TALLEST_MESSAGE = 0.35  # of its area. A longer one is set smaller.

# In units of the text's size.
MARGIN, PADDING, LINE, GUTTER = 0.5, 0.55, 1.2, 0.8
READOUT_SIZE, STATUS_SIZE, HINT_SIZE, HELP_SIZE = 0.9, 1.15, 0.8, 1.2
MIN_MESSAGE_WIDTH = 14  # in ems


@dataclass(frozen=True)
class Hud:
    """What the text shows. Two that are equal look the same, so the second need not be drawn."""

    readout: Rows
    keys: Rows  # empty while hidden
    message: str
    message_opacity: float


def draw_top(hud: Hud, area: Box, em: int) -> float:
    """The readout, with the message beside it or, short of room, in its place. Returns where they end."""
    left, top, right, bottom = _inset(area, em)
    small = _fitted(hud.readout, round(READOUT_SIZE * em), right - left, (bottom - top) / 3)
    width, height = _table_size(hud.readout, small)
    beside = left + width + MARGIN * em
    crowded = bool(hud.message) and right - beside < MIN_MESSAGE_WIDTH * em
    if not crowded:
        _draw_table(hud.readout, (left, top), small, QUIET)
    if hud.message:
        room = left if crowded else beside, top, right, top + (bottom - top) * TALLEST_MESSAGE
        height = max(height, _draw_message(hud, room, em, (left + right) / 2))
    return top + max(height, (1 + 2 * PADDING) * em)  # so that a message of one line moves nothing


def draw_help(hud: Hud, area: Box, em: int) -> None:
    """The keys, in as many columns as let them be largest, under any message."""
    left, top, right, bottom = _inset(area, em)
    if hud.message:
        top += _draw_message(hud, (left, top, right, (top + bottom) / 3), em, (left + right) / 2) + MARGIN * em

    def arranged(count: int) -> tuple[int, list[Rows]]:
        length = math.ceil(len(hud.keys) / count)
        columns = [hud.keys[start : start + length] for start in range(0, len(hud.keys), length)]
        widths, heights = zip(*(_table_size(rows, em) for rows in columns), strict=True)
        fit = min(HELP_SIZE, (right - left) / (sum(widths) + (count - 1) * MARGIN * em), (bottom - top) / max(heights))
        return max(int(em * fit), TINIEST_TEXT), columns

    em, columns = max(map(arranged, (1, 2, 3)), key=lambda option: option[0])
    widths = [_table_size(rows, em)[0] + MARGIN * em for rows in columns]
    x, y = (left + right - sum(widths) + MARGIN * em) / 2, (top + bottom - _table_size(columns[0], em)[1]) / 2
    for rows, width in zip(columns, widths, strict=True):
        _draw_table(rows, (x, y), em, ACCENT)
        x += width


def draw_status(text: str, hint: str, area: Box, em: int) -> float:
    """Along the bottom of `area`, over a smaller `hint`. Returns the height that it takes."""
    left, top, right, bottom = _inset(area, em)
    padding, small = PADDING * em, max(round(HINT_SIZE * em), TINIEST_TEXT)
    wrap = max(right - left - 2 * padding, em)
    size = _size_to_fit(text, round(STATUS_SIZE * em), wrap, (bottom - top) * TALLEST_MESSAGE)
    small = _size_to_fit(hint, small, wrap, 1.5 * small)  # on one line
    above = Pen(size).measure(text, wrap)[1] + padding / 2
    height = above + Pen(small).measure(hint, wrap)[1] + 2 * padding
    _draw_plate((left, bottom - height), (right - left, height), em)
    Pen(size).text(text, (left + padding, bottom - height + padding), wrap=wrap)
    Pen(small).text(hint, (left + padding, bottom - height + padding + above), QUIET, wrap=wrap)
    return area[3] - bottom + height


def _draw_message(hud: Hud, room: Box, em: int, middle: float) -> float:
    """At the top of `room`, as near `middle` as it fits. Returns its height."""
    left, top, right, bottom = room
    text, padding = hud.message[:MAX_MESSAGE_LENGTH], PADDING * em
    wrap = max(right - left - 2 * padding, em)
    size = _size_to_fit(text, em, wrap, bottom - top - 2 * padding)
    width, height = (side + 2 * padding for side in Pen(size).measure(text, wrap))
    x = max(min(middle - width / 2, right - width), left)
    _draw_plate((x, top), (width, height), em, hud.message_opacity)
    Pen(size).text(text, (x + padding, top + padding), _faded(WHITE, hud.message_opacity), wrap=wrap)
    return height


def _inset(area: Box, em: int) -> Box:
    margin = round(MARGIN * em)
    return area[0] + margin, area[1] + margin, area[2] - margin, area[3] - margin


def _size_to_fit(text: str, em: int, wrap: float, height: float) -> int:
    while em > TINIEST_TEXT and Pen(em).measure(text, wrap)[1] > height:
        em -= 1
    return em


def _fitted(rows: Rows, em: int, width: float, height: float) -> int:
    natural = _table_size(rows, em)
    return max(int(em * min(1, width / natural[0], height / natural[1])), TINIEST_TEXT)


def _draw_table(rows: Rows, corner: Point, em: int, name_color: Color) -> None:
    _draw_plate(corner, _table_size(rows, em), em)
    pen, left = Pen(em), corner[0] + PADDING * em
    second = left + _column_widths(rows, em)[0] + GUTTER * em
    for index, (name, value) in enumerate(rows):
        top = corner[1] + PADDING * em + index * round(LINE * em)
        pen.text(name, (left, top), name_color)
        pen.text(value, (second, top))


def _table_size(rows: Rows, em: int) -> Point:
    width = sum(_column_widths(rows, em)) + (GUTTER + 2 * PADDING) * em
    return width, (len(rows) - 1) * round(LINE * em) + (1 + 2 * PADDING) * em


def _column_widths(rows: Rows, em: int) -> list[float]:
    return [max(Pen(em).measure(text)[0] for text in column) for column in zip(*rows, strict=True)]


def _draw_plate(corner: Point, size: Point, em: int, opacity: float = 1.0) -> None:
    Pen(em).box((*corner, corner[0] + size[0], corner[1] + size[1]), _faded(PLATE, opacity), 0.4)


def _faded(color: Color, opacity: float) -> Color:
    return (*color[:3], color[3] * opacity)
