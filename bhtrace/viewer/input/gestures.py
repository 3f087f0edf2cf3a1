"""Tells a click from a drag, and a drag of the picture from a drag of the split view's divider."""

import math
from dataclasses import dataclass

from bhtrace.overlays.diagrams.projection import DrawnLaboratory
from bhtrace.overlays.panes import Pane, Point
from bhtrace.viewer.input.controls import Divide, Drag

LEFT = 0  # GLFW's number for the left mouse button
SLIP, GRIP = 0.005, 0.015  # of the view's width: how far a click may wander, and may miss the divider
FINGER_GRIP = 0.07  # the same for a finger


@dataclass(frozen=True)
class Pointer:
    at: Point


@dataclass(frozen=True)
class Button:
    """A mouse button goes down or up."""

    number: int
    down: bool


@dataclass(frozen=True)
class Click:
    at: Point


@dataclass(frozen=True)
class Aiming:
    """The left button is down in the laboratory's diagram, which was `drawn` like this at the press."""

    drawn: DrawnLaboratory
    start: Point


class Gesture:
    """What one button does on an eye's `pane`, from when it goes down. `split` is the scene's overlay.split."""

    def __init__(self, button: int, at: Point, pane: Pane, split: float, grip: float = GRIP) -> None:
        self.button, self._at, self._left, self._width = button, at, pane.origin[0], pane.size[0]
        self._on_divider = button == LEFT and split > 0 and abs(self._share(at) - split) < grip
        self.dragging = False

    def moved(self, to: Point) -> Drag | Divide | None:
        x, y = (to[0] - self._at[0]) / self._width, (to[1] - self._at[1]) / self._width
        if not self.dragging and math.hypot(x, y) < SLIP:
            return None
        self._at, self.dragging = to, True
        return Divide(self._share(to)) if self._on_divider else Drag(x, y, looking=self.button != LEFT)

    def released(self) -> Click | None:
        return Click(self._at) if self.button == LEFT and not (self.dragging or self._on_divider) else None

    def _share(self, point: Point) -> float:
        return (point[0] - self._left) / self._width
