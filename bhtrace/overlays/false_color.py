"""The key to a picture in false color."""

from dataclasses import dataclass
from itertools import pairwise

from bhtrace.gpu.passes.false_color import LEGENDS, Legend
from bhtrace.overlays.cards import Card, Words
from bhtrace.overlays.pen import Box, Pen

_BAR = 0.8  # its height, in units of the text's size


def false_color_key(mode: str) -> Card:
    return [Words(LEGENDS[mode].title), _Scale(LEGENDS[mode])]


@dataclass(frozen=True)
class _Scale:
    legend: Legend

    def height(self, pen: Pen, width: float) -> float:
        return round((_BAR + 1.1) * pen.em)

    def draw(self, pen: Pen, box: Box) -> None:
        left, top, right, bottom = box
        colors = [(red / 255, green / 255, blue / 255, 1.0) for red, green, blue in self.legend.colors]
        bands = list(pairwise(colors)) if self.legend.smooth else [(color, color) for color in colors]
        width, last = (right - left) / len(bands), len(colors) - 1
        for index, (start, end) in enumerate(bands):
            pen.gradient((left + index * width, top, left + (index + 1) * width, top + _BAR * pen.em), start, end)
        for index, label in enumerate(self.legend.labels):
            place = index if self.legend.smooth else index + 0.5
            side = {0: 0, last: 1}.get(index, 0.5) if self.legend.smooth else 0.5
            Pen(round(0.9 * pen.em)).text(label, (left + place * width, bottom), anchor=(side, 1))
