"""Before and after: the divider between deflection off and on."""

import numpy as np

from bhtrace.viewer.overlays.pen import BLACK, WHITE, Box, Pen

_HANDLE, _BAND = 0.8, 2.1  # in units of the text's size: its radius, and the height that it and the labels take


def draw_divider(pen: Pen, x: float, height: int, area: Box, lensing: bool) -> Box:
    """The handle and labels go along the top of `area`. Returns what is left of it."""
    left, top, right, bottom = area
    y, gap = top + (_BAND - _HANDLE) * pen.em, (_HANDLE + 0.3) * pen.em
    pen.lines([np.array([(x, 0), (x, height)])], WHITE)
    pen.dot((x, y), _HANDLE, WHITE)
    for side, label in ((-1, "Deflection off"), (1, "Deflection on" if lensing else "Deflection off")):
        pen.arrowhead(np.array([x + side * 0.6 * pen.em, y]), np.array([side, 0]), 0.48, BLACK)
        width, tall = pen.tag_size(label)
        start = x + gap if side > 0 else x - gap - width
        if left <= start <= right - width:
            pen.tag(label, (start, y - tall / 2))
    return left, top + _BAND * pen.em, right, bottom
