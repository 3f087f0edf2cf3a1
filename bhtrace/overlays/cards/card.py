"""A card is a title and some rows. It holds no pixels, so the desktop can draw it and a page can show it as HTML."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from bhtrace.gpu.passes.false_color import Legend
from bhtrace.languages import and_joined, tr_plural, translated
from bhtrace.overlays.cards.quantities import Quantity
from bhtrace.overlays.gui.pen import WHITE, Box, Color, Pen, Stroke


@dataclass(frozen=True)
class Words:
    text: str
    color: Color = WHITE


@dataclass(frozen=True)
class Reading:
    """A label and what was measured. With no quantities, the `wording` says why there is nothing to measure."""

    label: str
    quantities: Sequence[Quantity] = ()
    wording: str = ""  # By default the quantities are joined by "and".

    @property
    def text(self) -> str:
        return translated(self.wording or and_joined(map(str, self.quantities)))


@dataclass(frozen=True)
class Key:
    """A sample of a mark, and what it means."""

    label: str
    color: Color
    mark: Literal["dashes", "ring", "dot", "square", "patch", "arrow"] | Stroke

    @classmethod
    def of(cls, label: str, stroke: Stroke) -> "Key":
        return cls(label, stroke.color, stroke)


@dataclass(frozen=True)
class Dial:
    """A clock's face and its reading."""

    label: str
    turns: float  # of its hand
    digits: str
    unit: str
    color: Color
    lap: float  # the reading at which the hand has gone round once

    @property
    def laps(self) -> str:
        """The words for how often the hand has gone round, if it has."""
        count = int(self.turns)
        return tr_plural("+ {count} lap", "+ {count} laps", count) if count > 0 else ""


@dataclass(frozen=True)
class Grid:
    """A table of figures."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Diagram:
    shape: float  # height over width
    draw: Callable[[Pen, Box], None]


@dataclass(frozen=True)
class SideBySide:
    """Rows in equal shares of the width."""

    rows: Sequence["Row"]
    shares: int


@dataclass(frozen=True)
class Small:
    """A row in smaller text."""

    row: "Row"


Row = Words | Reading | Key | Dial | Grid | Legend | Diagram | SideBySide | Small


@dataclass(frozen=True)
class Card:
    title: str
    rows: Sequence[Row]
    shows_title: bool = True  # Over a picture, a card that explains itself saves that line.

    @property
    def drawn_rows(self) -> list[Row]:
        return [*[Words(self.title)] * self.shows_title, *self.rows]


def side_by_side(rows: Sequence[Row], across: int) -> list[SideBySide]:
    return [SideBySide(rows[first : first + across], across) for first in range(0, len(rows), across)]
