"""One published figure, redrawn by bhtrace, with the paper's numbers beside ours."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

JAMES, VERBRAECK, CURZON, STARLESS = "james", "verbraeck", "curzon", "starless"
GRALLA, GOLD = "gralla", "gold"
SIZE = (640, 360)  # suits most pictures
SAMPLES = 16  # in each pixel


class Row(NamedTuple):
    quantity: str  # with its unit
    theirs: str  # as the paper prints it
    ours: str  # always computed, never typed in


@dataclass(frozen=True, eq=False)
class Figure:
    paper: str  # one of the names above
    number: str  # such as "8" or "8 to 10", or empty if the source does not number it
    title: str
    words: str  # Markdown: the case, what the picture shows, and why any numbers differ
    picture: np.ndarray | None  # uint8 (H, W, 3)
    rows: tuple[Row, ...] = ()
