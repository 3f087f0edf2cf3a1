"""Draws the divider of the split view, which has deflection on only one side."""

import numpy as np

from bhtrace.overlays.pen import BLACK, WHITE, Box, Pen

_HANDLE, _BAND = 0.8, 2.1  # in units of the text's size: its radius, and the height that it and the labels take


def draw_divider(pen: Pen, x: float, view: Box, area: Box, lensing: bool) -> Box:
    """The handle and labels go along the top of what `view` has of `area`. Returns what they leave of `area`."""
    left, top, right = max(area[0], view[0]), max(area[1], view[1]), min(area[2], view[2])
    y, gap = top + (_BAND - _HANDLE) * pen.em, (_HANDLE + 0.3) * pen.em
    pen.lines([np.array([(x, view[1]), (x, view[3])])], WHITE)
    pen.dot((x, y), _HANDLE, WHITE)
    for side, label in ((-1, "Deflection off"), (1, "Deflection on" if lensing else "Deflection off")):
        pen.arrowhead(np.array([x + side * 0.6 * pen.em, y]), np.array([side, 0]), 0.48, BLACK)
        width, tall = pen.tag_size(label)
        start = x + gap if side > 0 else x - gap - width
        if left <= start <= right - width:
            pen.tag(label, (start, y - tall / 2))
    return area[0], top + _BAND * pen.em, area[2], area[3]
