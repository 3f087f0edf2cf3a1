"""A plot's axes, with their ticks and labels, and the way from its numbers to pixels."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from bhtrace.languages import number
from bhtrace.overlays.cards.quantities import scientific
from bhtrace.overlays.diagrams.path_lines import visible
from bhtrace.overlays.gui.pen import PAPER, QUIET, RULE, WHITE, Box, Pen, Stroke, mixed

_GRID = mixed(PAPER, RULE, 0.5)
_TEXT = 0.75  # of the size of the diagram's text
_MAX_TICKS = 9.0


@dataclass(frozen=True)
class Axis:
    label: str
    low: float
    high: float
    log: bool = False

    @classmethod
    def covering(cls, label: str, values: Any, log: bool) -> "Axis":
        """From zero, or a round number if it is logarithmic, to a round number beyond all the positive values."""
        positive = [value for value in values if value > 0] or [1.0]
        least, most = min(positive), max(positive)
        if log:
            spare = max(1.1, math.sqrt(6 * least / most))
            return cls(label, 1 / round_up(spare / least), round_up(spare * most), log)
        step = round_up(most / 8)
        return cls(label, 0.0, step * math.ceil(1.03 * most / step))

    def share(self, values: Any) -> Any:
        """How far along the axis they are. Those far beyond an end are brought in, to keep the pixels finite."""
        if not self.log:
            return np.clip((values - self.low) / (self.high - self.low), -50, 50)
        return np.clip(np.log(np.maximum(values, 1e-300) / self.low) / math.log(self.high / self.low), -50, 50)

    def samples(self, count: int) -> np.ndarray:
        return (np.geomspace if self.log else np.linspace)(self.low, self.high, count)

    def ticks(self, most: float) -> list[tuple[float, str]]:
        """At round numbers, with their words."""
        most = min(max(most, 2.0), _MAX_TICKS)
        if not self.log:
            step = round_up((self.high - self.low) / most)
            counts = range(math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9) + 1)
            return [(count * step, _number_text(count * step, step)) for count in counts]
        decades = math.log10(self.high / self.low)
        digits = (1, 2, 5) if 3 * decades <= max(most, 3) else (1,)
        powers = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
        values = [digit * 10.0**power for power in powers if power % math.ceil(decades / most) == 0 for digit in digits]
        return [(value, _number_text(value, value)) for value in values if -1e-9 <= self.share(value) <= 1 + 1e-9]


@dataclass(frozen=True)
class Plot:
    """Axes that have been drawn. `box` is the area between them."""

    x: Axis
    y: Axis
    box: Box
    pen: Pen  # for small words inside it

    @classmethod
    def drawn(cls, x: Axis, y: Axis, room: Box, diagram_pen: Pen) -> "Plot":
        """The upright axis has its label above it, since text cannot be turned."""
        pen = Pen(max(round(_TEXT * diagram_pen.em), 1))
        em, top, bottom = pen.em, room[1] + 2.1 * pen.em, room[3] - 2.7 * pen.em
        up = y.ticks((bottom - top) / (2 * em))
        left = room[0] + 0.8 * em + max((pen.measure(words)[0] for _, words in up), default=0)
        widest = max((pen.measure(words)[0] for _, words in x.ticks(6)), default=0)
        right = room[2] - widest / 2 - 0.6 * em
        plot = cls(x, y, (left, top, max(right, left + 1), max(bottom, top + 1)), pen)
        for value, words in up:
            row = plot.pixels(x.low, value)[1]
            pen.lines([np.array([(left, row), (right, row)])], _GRID, 0.04, edged=False)
            pen.text(words, (left - 0.35 * em, row), QUIET, (1, 0.5))
        for value, words in x.ticks((right - left) / (widest + 1.2 * em)):
            column = plot.pixels(value, y.low)[0]
            pen.lines([np.array([(column, top), (column, bottom)])], _GRID, 0.04, edged=False)
            pen.text(words, (column, bottom + 0.2 * em), QUIET, (0.5, 0))
        pen.lines([np.array([(left, top), (left, bottom), (right, bottom)])], QUIET, 0.07, edged=False)
        upper, lower = (pen.fitted(axis.label, room[2] - room[0] - 0.6 * em) for axis in (y, x))
        upper.text(y.label, (room[0] + 0.4 * em, room[1] + 0.4 * em), WHITE)
        middle = min((left + right) / 2, room[2] - lower.measure(x.label)[0] / 2 - 0.2 * em)
        lower.text(x.label, (middle, room[3] - 0.3 * em), WHITE, (0.5, 1))
        return plot

    def pixels(self, xs: Any, ys: Any) -> np.ndarray:
        left, top, right, bottom = self.box
        across, up = np.broadcast_arrays(self.x.share(xs), self.y.share(ys))
        return np.stack([left + (right - left) * across, bottom - (bottom - top) * up], axis=-1)

    def curve(self, xs: Any, ys: Any, stroke: Stroke, pen: Pen) -> None:
        """It is broken at NaN, and cut at the axes."""
        stroke.draw(pen, visible(self.pixels(xs, ys), self.box), edged=False)


def round_up(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= value * (1 - 1e-12))


def _number_text(value: float, step: float) -> str:
    """With as many digits as a tick's `step` needs."""
    if value and not 1e-4 <= abs(value) < 1e7:
        return scientific(value)
    return number(value, f"z,.{max(-math.floor(math.log10(step) + 1e-9), 0) * bool(value)}f")
