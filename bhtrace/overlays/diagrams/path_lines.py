"""Draws a path in a diagram: cut to the diagram's box, with arrows, and with Newton's stroke where it is his."""

import math

import numpy as np

from bhtrace.overlays.gui.pen import YELLOW, Box, Color, Pen, Stroke, runs

NEWTON = Stroke(YELLOW, "dashes", 0.11)


def visible(pixels: np.ndarray, box: Box) -> list[np.ndarray]:
    """The parts of a line that are in the box. Their ends are brought in, since dashes are spread over a whole line."""
    lines = [line.copy() for line in runs(pixels, box, math.inf)]
    for line in lines:
        for end, inner in ((0, 1), (-1, -2)):
            step = line[end] - line[inner]
            excess = abs(line[end] - np.clip(line[end], box[:2], box[2:]))
            line[end] -= step * min((excess / np.maximum(abs(step), 1e-9)).max(), 1)
    return [_thinned(line) for line in lines]


def draw_arrows(pen: Pen, line: np.ndarray, color: Color, spacing: float = 5.0) -> None:
    """Along a visible line, every `spacing` ems."""
    travelled = _travelled(line)
    marks = np.arange(1.5 * pen.em, travelled[-1] - pen.em, spacing * pen.em)
    for mark, index in zip(marks, np.searchsorted(travelled, marks), strict=True):
        before, after = line[index - 1 : index + 1]
        share = (mark - travelled[index - 1]) / (travelled[index] - travelled[index - 1])
        pen.arrowhead(before + share * (after - before), after - before, 0.6, color)


def _thinned(line: np.ndarray) -> np.ndarray:
    """With about one point for every two pixels at most, since ImGui's joints fray when they crowd."""
    kept = np.diff(_travelled(line) // 2, prepend=-1) > 0
    kept[-1] = True
    return line[kept]


def _travelled(line: np.ndarray) -> np.ndarray:
    return np.concatenate([[0], np.cumsum(np.hypot(*np.diff(line, axis=0).T))])
