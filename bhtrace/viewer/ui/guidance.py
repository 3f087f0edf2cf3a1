"""Help for someone who is new or lost: the first hints, an arrow to the hole, and the reason for a dark picture."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from bhtrace.languages import message, message_in, tr
from bhtrace.overlays.gui.pen import ACCENT, BLACK, PLATE, QUIET, TINIEST_TEXT, WHITE, Box, Pen, distance_to_border
from bhtrace.overlays.panes import Pane
from bhtrace.physics.lensing.visibility import Darkness, darkness, direction_to_hole
from bhtrace.scene import Scene

# Each hint's key, by its position, and its words.
HINT_TEXTS = {
    "deflection": ("L", message("Deflection")),
    "sky": ("Z", message("Next sky")),
    "move": (message_in("a key", "Arrows"), message("Move")),
    "passage": (message_in("a key", "Up"), message("Fly through")),
    "drop": ("J", message("Drop a probe")),
    "fall": ("F", message("Fall in")),
    "lessons": (message_in("a key", "Tab"), message("Lessons")),
}
_LOW_EXPOSURE = message("The exposure is too low for any light to show.")
_ALL_SHADOW = message("The hole's shadow fills the whole view. There is light if you turn around.")
DARKNESS_TEXTS: dict[Darkness, tuple[str, str]] = {  # for the keys, and for a page's buttons
    "underexposed": (_LOW_EXPOSURE, _LOW_EXPOSURE),
    "no light": (
        message("Nothing shines here: the scene has no sky and no disk. {key} adds a sky."),
        message("Nothing shines here: the scene has no sky and no disk. The Sky button adds a sky."),
    ),
    "inside the ball": (
        message("With deflection off, this place is inside the black ball. L turns it on."),
        message("With deflection off, this place is inside the black ball. The Deflection button turns it on."),
    ),
    "all shadow": (_ALL_SHADOW, _ALL_SHADOW),
    "empty space": (
        message("You are facing away from the disk, and this scene has no sky. {key} adds one."),
        message("You are facing away from the disk, and this scene has no sky. The Sky button adds one."),
    ),
    "empty side": (
        message("The side of the wormhole that you are facing has no light. {key} changes the sky of your own side."),
        message(
            "The side of the wormhole that you are facing has no light. "
            "The Sky button changes the sky of your own side."
        ),
    ),
}
WAY_BACK = message("Home returns to the start.")
TOUCH_WAY_BACK = message("Explore has a button that returns to the start.")

_CHECK_SECONDS = 0.25  # between looks at a moving view, since telling that one is dark can take a dozen rays


@dataclass(frozen=True)
class Bearings:
    dark: Darkness | None = None
    to_hole: tuple[float, float] | None = None  # rightward and downward, if the hole is off the picture
    name: str = message("Black hole")


class BearingsFinder:
    def __init__(self) -> None:
        self._checked_at = -np.inf
        self.latest = Bearings()

    def find(self, scene: Scene, view: Pane, moving: bool) -> Bearings:
        due = not moving or time.perf_counter() - self._checked_at > _CHECK_SECONDS
        if due or self.latest.to_hole:  # An arrow that is on the screen follows every frame.
            arrow = direction_to_hole(scene, view.size)
            dark = darkness(scene, view.size) if due else self.latest.dark
            name = message("Wormhole") if scene.is_wormhole else message("Black hole")
            self.latest = Bearings(dark, None if arrow is None else (arrow[0], arrow[1]), name)
        if due:
            self._checked_at = time.perf_counter()
        return self.latest


def darkness_text(dark: Darkness, touch: bool, sky_key: str = "Z") -> str:
    return tr(DARKNESS_TEXTS[dark][touch], key=sky_key)


def draw_bearings(
    bearings: Bearings, area: Box, em: int, cards: Sequence[Box], touch: bool = False, sky_key: str = "Z"
) -> None:
    middle, half = np.add(area[:2], area[2:]) / 2, np.subtract(area[2:], area[:2]) / 2
    pen = Pen(em)
    if min(half) < 2 * em:
        return
    if bearings.to_hole:
        _draw_arrow(pen, bearings.name, np.array(bearings.to_hole), middle, half, cards)
    if bearings.dark:
        text, wrap = darkness_text(bearings.dark, touch, sky_key), min(max(1.2 * half[0], 18 * em), 24 * em)
        width, height = pen.measure(text, wrap)
        left, top = middle[0] - width / 2, middle[1] - height
        pen.text(text, (left, top), WHITE, wrap=wrap)
        pen.text(TOUCH_WAY_BACK if touch else WAY_BACK, (left, top + height + 0.4 * em), ACCENT, wrap=wrap)


def _draw_arrow(
    pen: Pen, name: str, heading: np.ndarray, middle: np.ndarray, half: np.ndarray, cards: Sequence[Box]
) -> None:
    """An arrow at the border of the area, or before a card that is in its way, with its label on the inner side."""
    size, margin = np.array(pen.tag_size(name)), 0.6 * pen.em
    label = -heading * (2.9 * pen.em + distance_to_border(size / 2, heading)) - size / 2  # its corner, from the tip
    low, high = np.minimum(label, -margin), np.maximum(label + size, margin)  # around the arrow and its label
    to_cards = [_distance_into(card[:2] - high, card[2:] - low, middle, heading) for card in cards]
    tip = middle + heading * min([distance_to_border(half - margin, heading), *to_cards])
    pen.lines([tip - np.outer((2.6, 1), pen.em * heading)], ACCENT, 0.3)
    pen.arrowhead(tip + 0.14 * pen.em * heading, heading, 1.42, BLACK)
    pen.arrowhead(tip, heading, 1.2, ACCENT)
    left, top = np.clip(tip + label, middle - half, middle + half - size)
    pen.tag(name, (left, top))


def _distance_into(low: np.ndarray, high: np.ndarray, start: np.ndarray, heading: np.ndarray) -> float:
    """How far a line from `start` runs before it enters the box between two corners. It is inf if it never enters."""
    crossings = (np.array([low, high]) - start) / np.where(heading == 0, 1e-9, heading)
    enters, leaves = crossings.min(axis=0).max(), crossings.max(axis=0).min()
    return float(enters) if 0 < enters < leaves else np.inf


def hints_for(scene: Scene, hints: tuple[str, ...]) -> tuple[str, ...]:
    """Those that suit the scene's kind of hole."""
    if not scene.is_wormhole:
        return hints
    return tuple("passage" if hint == "move" else hint for hint in hints if hint not in ("drop", "fall"))


def draw_hints(hints: tuple[str, ...], key_labels: Mapping[str, str], area: Box, em: int) -> float:
    """A quiet row along the bottom of `area`. Returns the height that it takes.

    `key_labels` has what the user's own keyboard prints on each key.
    """
    if not hints:
        return 0.0
    pairs = [(key_labels.get(HINT_TEXTS[hint][0], HINT_TEXTS[hint][0]), HINT_TEXTS[hint][1]) for hint in hints]

    def widths(pen: Pen) -> list[float]:
        return [pen.measure(key)[0] + pen.measure(words)[0] + 2 * pen.em for key, words in pairs]

    pen = Pen(max(round(0.85 * em), TINIEST_TEXT))
    pen = Pen(max(int(pen.em * min(1, (area[2] - area[0] - em) / sum(widths(pen)))), TINIEST_TEXT))
    left, bottom = (area[0] + area[2] - sum(widths(pen))) / 2, area[3] - 0.5 * em
    top = bottom - 1.7 * pen.em
    for (key, words), width in zip(pairs, widths(pen), strict=True):
        pen.box((left + 0.2 * pen.em, top, left + width - 0.2 * pen.em, bottom), (*PLATE[:3], 0.7), 0.4)
        pen.text(key, (left + 0.75 * pen.em, (top + bottom) / 2), ACCENT, (0, 0.5))
        pen.text(words, (left + width - 0.75 * pen.em, (top + bottom) / 2), QUIET, (1, 0.5))
        left += width
    return area[3] - top
