"""Measures and draws each kind of row that a card can have."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from bhtrace.gpu.passes.false_color import Legend
from bhtrace.languages import number, tr_plural
from bhtrace.overlays.cards.card import Diagram, Dial, Grid, Key, Reading, Row, SideBySide, Small, Words
from bhtrace.overlays.gui.pen import PAPER, QUIET, RULE, WHITE, Box, Pen, Stroke, clipped, mixed

_SMALL = 0.8  # of the card's text
# In units of the text's size: a key's sample, a legend's bar, and a dial's radius, digits and lines of text.
_SWATCH, _BAR, _RADIUS, _DIGITS, _LINE = 1.7, 0.8, 2.9, 1.7, 1.2
_DIAL_MARKS = np.array([(math.sin(angle), -math.cos(angle)) for angle in np.arange(10) * math.tau / 10])
_GRID_ROWS = 10  # of a longer table, only the latest are drawn


def row_height(row: Row, pen: Pen, width: float) -> float:
    match row:
        case Words():
            return pen.measure(row.text, width)[1]
        case Reading(label=label, text=text):  # The value is on the label's line if there is room.
            if pen.measure(label)[0] + pen.measure(text)[0] + 0.6 * pen.em <= width:
                return pen.em
            return pen.measure(label, width)[1] + pen.measure(text, width)[1]
        case Key():
            return pen.measure(row.label, width - _SWATCH * pen.em)[1]
        case Dial():
            return round((2 * _LINE + 2 * _RADIUS + _DIGITS + 0.4) * pen.em)
        case Grid():
            return _headings_height(row, pen, width) + round(_LINE * pen.em) * len(_grid_rows(row))
        case Legend():
            return round((_BAR + 1.1) * pen.em)
        case Diagram():
            return round(row.shape * width)
        case SideBySide():
            return max(row_height(each, pen, width / row.shares) for each in row.rows)
        case Small():
            return row_height(row.row, Pen(math.ceil(_SMALL * pen.em)), width)


def draw_row(row: Row, pen: Pen, box: Box) -> None:
    left, top, right, bottom = box
    match row:
        case Words():
            pen.text(row.text, (left, top), row.color, wrap=right - left)
        case Reading():
            pen.text(row.label, (left, top), QUIET, wrap=right - left)
            pen.text(row.text, (right, bottom), WHITE, (1, 1), right - left)
        case Key():
            _draw_sample(row, pen, left, top)
            pen.text(row.label, (left + _SWATCH * pen.em, top), wrap=right - left - _SWATCH * pen.em)
        case Dial():
            _draw_dial(row, pen, box)
        case Grid():
            _draw_grid(row, pen, box)
        case Legend():
            _draw_legend(row, pen, box)
        case Diagram():
            pen.box(box, PAPER)
            with clipped(box):
                row.draw(pen, box)
        case SideBySide():
            share = (right - left) / row.shares
            for index, each in enumerate(row.rows):
                draw_row(each, pen, (left + index * share, top, left + (index + 1) * share, bottom))
        case Small():
            draw_row(row.row, Pen(math.ceil(_SMALL * pen.em)), box)


def _draw_sample(key: Key, pen: Pen, left: float, top: float) -> None:
    end, middle = left + (_SWATCH - 0.4) * pen.em, top + pen.em / 2
    match key.mark:
        case "ring":
            pen.ring(((left + end) / 2, middle), 0.36, key.color)
        case "dot":
            pen.dot(((left + end) / 2, middle), 0.25, key.color)
        case "square":
            pen.square(((left + end) / 2, middle), key.color)
        case "arrow":
            pen.lines([np.array([(left, middle), (end - 0.4 * pen.em, middle)])], key.color, 0.08)
            pen.arrowhead(np.array([end, middle]), np.array([1, 0]), 0.5, key.color)
        case "patch":
            pen.box((left, top + 0.15 * pen.em, end, top + 0.85 * pen.em), key.color, 0.15)
        case mark:
            stroke = mark if isinstance(mark, Stroke) else Stroke(key.color, "dashes")
            stroke.draw(pen, [np.array([(left, middle), (end, middle)])])


def _draw_dial(dial: Dial, pen: Pen, box: Box) -> None:
    """The rim is filled as far as the hand has gone on this lap, and the face once it has gone round."""
    middle, radius = (box[0] + box[2]) / 2, _RADIUS * pen.em
    center = np.array([middle, box[1] + (_LINE + 0.15) * pen.em + radius])
    room = box[2] - box[0] - pen.em / 4
    pen.fitted(dial.label, room).text(dial.label, (middle, box[1]), dial.color, (0.5, 0))
    pen.dot(tuple(center), _RADIUS, mixed(PAPER, dial.color, 0.3) if dial.laps else PAPER)
    angle = math.tau * (dial.turns % 1)
    if dial.turns > 0:
        arc = np.linspace(0, angle, 2 + int(6 * angle))
        rim = center + 0.9 * radius * np.column_stack([np.sin(arc), -np.cos(arc)])
        pen.lines([rim], mixed(dial.color, PAPER, 0.45), 0.2 * _RADIUS, edged=False)
    pen.lines([center + np.outer((0.8, 1), radius * mark) for mark in _DIAL_MARKS], QUIET, 0.08, edged=False)
    pen.ring(tuple(center), _RADIUS, dial.color)
    for mark in range(0, len(_DIAL_MARKS), 2):
        digits = number(dial.lap * mark / len(_DIAL_MARKS), ",g")
        Pen(math.ceil(0.7 * pen.em)).text(digits, tuple(center + 0.6 * radius * _DIAL_MARKS[mark]), WHITE, (0.5, 0.5))
    hand = np.outer((-0.15, 0.92), (math.sin(angle), -math.cos(angle)))
    pen.lines([center + radius * hand], WHITE, 0.2)
    pen.dot(tuple(center), 0.22, WHITE)
    if dial.laps:
        small = Pen(math.ceil(_SMALL * pen.em)).fitted(dial.laps, room - pen.em)
        across, down = small.tag_size(dial.laps)
        small.tag(dial.laps, (middle - across / 2, center[1] + radius - 0.7 * down))
    large = round(_DIGITS * pen.em)
    large = min(large, int(large * (box[2] - box[0] - pen.em / 2) / Pen(large).measure(dial.digits)[0]))
    Pen(large).text(dial.digits, (middle, box[3] - 1.1 * pen.em), WHITE, (0.5, 1))
    pen.fitted(dial.unit, room).text(dial.unit, (middle, box[3]), QUIET, (0.5, 1))


def _grid_rows(grid: Grid) -> Sequence[Sequence[str]]:
    hidden = len(grid.rows) - _GRID_ROWS + 1
    # Translators: These are the rows of a table that are not shown.
    return (
        grid.rows if hidden < 2 else [(tr_plural("{count} earlier", "{count} earlier", hidden),), *grid.rows[hidden:]]
    )


def _headings_height(grid: Grid, pen: Pen, width: float) -> float:
    share = width / len(grid.headings) - pen.em / 2
    return max(pen.measure(heading, share)[1] for heading in grid.headings) + round(0.6 * pen.em)


def _draw_grid(grid: Grid, pen: Pen, box: Box) -> None:
    left, top, right, _ = box
    share, top = (right - left) / len(grid.headings), top + _headings_height(grid, pen, right - left)
    pen.box((left, top - 0.2 * pen.em, right, top - 0.2 * pen.em + 1), RULE)
    for column, heading in enumerate(grid.headings, 1):
        pen.text(heading, (left + column * share, top - 0.35 * pen.em), QUIET, (1, 1), share - pen.em / 2)
    for line, cells in enumerate(_grid_rows(grid)):
        for column, cell in enumerate(cells, 1):
            color = WHITE if len(cells) == len(grid.headings) else QUIET
            pen.fitted(cell, share).text(
                cell, (left + column * share, top + line * round(_LINE * pen.em)), color, (1, 0)
            )


def _draw_legend(legend: Legend, pen: Pen, box: Box) -> None:
    left, top, right, bottom = box
    colors = [(red / 255, green / 255, blue / 255, 1.0) for red, green, blue in legend.colors]
    bands = list(pairwise(colors)) if legend.smooth else [(color, color) for color in colors]
    width, last = (right - left) / len(bands), len(colors) - 1
    for index, (start, end) in enumerate(bands):
        pen.gradient((left + index * width, top, left + (index + 1) * width, top + _BAR * pen.em), start, end)
    for index, label in enumerate(legend.worded_labels):
        place = index if legend.smooth else index + 0.5
        side = {0: 0, last: 1}.get(index, 0.5) if legend.smooth else 0.5
        small = Pen(round(0.9 * pen.em))
        (small if legend.smooth else small.fitted(label, 0.95 * width)).text(
            label, (left + place * width, bottom), anchor=(side, 1)
        )
