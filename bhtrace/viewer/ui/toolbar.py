"""The laboratory's buttons, the line that says what a drag does, and the arrow of a drag."""

import math

import numpy as np

from bhtrace.languages import tr
from bhtrace.overlays.cards.quantities import three_digits
from bhtrace.overlays.gui.pen import (
    ACCENT,
    BLACK,
    PAPER,
    PLATE,
    QUIET,
    RULE,
    TINIEST_TEXT,
    WHITE,
    Box,
    Pen,
    distance_to_border,
    mixed,
)
from bhtrace.viewer.state.state import Aim, State
from bhtrace.viewer.ui.hud import MAX_MESSAGE_LENGTH, Hud
from bhtrace.viewer.ui.laboratory_controls import Tool, instruction, laboratory_tools

_BUTTON = mixed(PAPER, RULE, 0.6)
_MARGIN, _TEXT, _HEIGHT, _PADDING, _GAP = 0.5, 0.85, 1.6, 0.55, 0.15  # in ems


def draw_toolbar(state: State, hud: Hud, right: float, em: int) -> tuple[list[tuple[Box, Tool]], float]:
    """Along the top, as far as `right`. Returns the buttons' places, and where the line under them ends."""
    groups, margin = laboratory_tools(state, dict(state.key_labels)), _MARGIN * em

    def width(pen: Pen, tool: Tool) -> float:
        return max(pen.measure(tool.label)[0] + 2 * _PADDING * pen.em, _HEIGHT * pen.em)

    pen = Pen(round(_TEXT * em))
    natural = sum(sum(width(pen, tool) + _GAP * pen.em for tool in group) + 0.6 * pen.em for group in groups)
    pen = Pen(max(int(pen.em * min((right - margin) / natural, 1)), TINIEST_TEXT))
    buttons, left, bottom = [], margin, margin + _HEIGHT * pen.em
    for group in groups:
        for tool in group:
            box = left, margin, left + width(pen, tool), bottom
            pen.box(box, ACCENT if tool.chosen else _BUTTON, 0.3)
            pen.text(
                tool.label, ((left + box[2]) / 2, (margin + bottom) / 2), BLACK if tool.chosen else WHITE, (0.5, 0.5)
            )
            buttons.append((box, tool))
            left = box[2] + _GAP * pen.em
        left += 0.6 * pen.em
    top, wrap = bottom + 0.4 * pen.em, max(right - 2 * margin, em)
    pen, words = Pen(max(pen.em, round(0.65 * em))), hud.message[:MAX_MESSAGE_LENGTH] or instruction(state)
    across, down = pen.measure(words, wrap)
    pen.box((margin / 2, top - 0.15 * em, 1.5 * margin + across, top + down + 0.15 * em), (*PAPER[:3], PLATE[3]), 0.3)
    pen.text(words, (margin, top), WHITE if hud.message else QUIET, wrap=wrap)
    return buttons, top + pen.em


def draw_aim(aim: Aim, box: Box, pen: Pen) -> None:
    """For the body, an arrow with its speed. For light, a ring at the pointer."""
    if aim.speed is None:
        pen.ring(aim.end, 0.3, ACCENT)
        return
    start, end = np.array(aim.start), np.array(aim.end)
    length = math.dist(aim.start, aim.end)
    heading = (end - start) / length if length else np.array([0.0, -1.0])
    if length > 0.8 * pen.em:
        pen.lines([np.array([start, end - 0.6 * pen.em * heading])], ACCENT, 0.16)
        pen.arrowhead(end, heading, 0.8, ACCENT)
    words, pen = tr("{percent}% of light's speed", percent=three_digits(100 * aim.speed)), Pen(round(_TEXT * pen.em))
    size = np.array(pen.tag_size(words))
    center = start - heading * (0.8 * pen.em + distance_to_border(size / 2, heading))  # behind, clear of the path
    left, top = np.clip(center - size / 2, box[:2], box[2:] - size)
    pen.tag(words, (left, top))
