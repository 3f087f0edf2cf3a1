"""Lines that differ in pattern and width as well as in color, so that they can be told apart without seeing hue."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from bhtrace.overlays.pen import STROKE, Color, Pen

_DOT_SPACING = 4.0  # in widths of the line
_MAX_DOTS = 400  # on one line


@dataclass(frozen=True)
class Stroke:
    color: Color
    pattern: Literal["solid", "dashes", "dots"] = "solid"
    width: float = STROKE  # in units of the text's size

    def draw(self, pen: Pen, lines: list[np.ndarray], *, edged: bool = True) -> None:
        """Each line is (N, 2), in pixels."""
        if self.pattern != "dots":
            pen.lines(lines, self.color, self.width, dashed=self.pattern == "dashes", edged=edged)
            return
        for line in lines:
            travelled = np.cumsum([0, *np.hypot(*np.diff(line, axis=0).T)])
            count = min(max(round(travelled[-1] / (_DOT_SPACING * self.width * pen.em)), 1), _MAX_DOTS)
            marks = (np.arange(count) + 0.5) * travelled[-1] / count
            for x, y in zip(*(np.interp(marks, travelled, axis) for axis in line.T), strict=True):
                pen.dot((x, y), self.width, self.color)
