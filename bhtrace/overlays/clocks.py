"""The card that shows the body's clock, as the camera sees it, beside the camera's own."""

import math
from dataclasses import dataclass

import numpy as np

from bhtrace.overlays.cards import Card, Row, Words
from bhtrace.overlays.pen import ACCENT, PAPER, QUIET, SKY_BLUE, WHITE, Box, Color, Pen, mixed
from bhtrace.overlays.readouts import figure, time_unit
from bhtrace.physics.observer import observer_of
from bhtrace.physics.seen_body import sighting, time_on_board
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.physics.units import seconds
from bhtrace.scene import Scene

NO_BODY = "Clocks: the scene has no body whose clock could be shown."
INSIDE = "Clocks: inside the horizon there is no steady clock to compare with."
UNSEEN = "Clocks: no light from the {} has reached us yet."

_FROZEN = 1e-6  # A clock that seems slower than this is said to stand still.
_TURN = 60.0  # M: about the time that a hand takes to go round, for a body near the hole
_FINEST = 3.0  # M: the most that the last digit of a falling clock stands for
# In units of the text's size.
_RADIUS, _DIGITS, _LINE = 2.9, 1.7, 1.2
_MARKS = np.array([(math.sin(angle), -math.cos(angle)) for angle in np.arange(12) * math.tau / 12])


@dataclass(frozen=True)
class Dial:
    """A clock's name, its face and its reading. The face is filled as far as the hand has gone on this turn."""

    name: str
    turns: float
    digits: str
    unit: str
    color: Color

    def height(self, pen: Pen, width: float) -> float:
        return round((2 * _LINE + 2 * _RADIUS + _DIGITS + 0.4) * pen.em)

    def draw(self, pen: Pen, box: Box) -> None:
        middle, radius = (box[0] + box[2]) / 2, _RADIUS * pen.em
        center = np.array([middle, box[1] + (_LINE + 0.15) * pen.em + radius])
        pen.text(self.name, (middle, box[1]), self.color, (0.5, 0))
        pen.dot(tuple(center), _RADIUS, PAPER)
        angle = math.tau * (self.turns % 1)
        if self.turns > 0:
            arc = np.linspace(0, angle, 2 + int(6 * angle))
            rim = center + 0.9 * radius * np.column_stack([np.sin(arc), -np.cos(arc)])
            pen.lines([rim], mixed(self.color, PAPER, 0.45), 0.2 * _RADIUS, edged=False)
        pen.lines([center + np.outer((0.8, 1), radius * mark) for mark in _MARKS], QUIET, 0.08, edged=False)
        pen.ring(tuple(center), _RADIUS, self.color)
        hand = np.outer((-0.15, 0.92), (math.sin(angle), -math.cos(angle)))
        pen.lines([center + radius * hand], WHITE, 0.2)
        pen.dot(tuple(center), 0.22, WHITE)
        large = round(_DIGITS * pen.em)
        large = min(large, int(large * (box[2] - box[0] - pen.em / 2) / Pen(large).measure(self.digits)[0]))
        Pen(large).text(self.digits, (middle, box[3] - 1.1 * pen.em), WHITE, (0.5, 1))
        pen.text(self.unit, (middle, box[3]), QUIET, (0.5, 1))


def clocks_card(scene: Scene) -> Card:
    """Both clocks start from 0 at the moment when the camera sees the body's do so."""
    if (name := scene.body.model) == "none":
        return [Words(NO_BODY, QUIET)]
    if (own := time_on_board(scene)) is not None:
        dials = _dials(scene, {f"On board the {name}": own})
        return [dials, Words("Its clock is our own, and runs as it always does.")]
    if (seen := sighting(scene)) is None:
        return [Words(INSIDE if scene.camera.r < 1.001 * black_hole_of(scene).horizon else UNSEEN.format(name), QUIET)]
    # A camera that changes its height has no steady rate, and the scene does not say where it has been.
    observer = observer_of(scene)
    steady = scene.hole.lensing and not observer.velocity[0]
    our_rate = observer.hole.clock_rate(observer) if steady else None
    ours = "Our clock" if steady or not (scene.hole.lensing or observer.velocity.any()) else "Far away"
    times = {ours: seen.elapsed * (our_rate or 1), f"{name.capitalize()}, as seen": seen.proper_time}
    return [_dials(scene, times), Words(rate_text(seen.rate))]


def rate_text(rate: float) -> str:
    """How fast the body's clock seems to tick."""
    if rate < _FROZEN:
        return "Its clock seems to stand still."
    if rate < 0.1:
        return f"It ticks {figure(1 / rate)} times slower."
    if rate >= 2:
        return f"It ticks {figure(rate)} times faster."
    return f"It ticks at {100 * rate:.{1 if 0 < abs(rate - 1) < 0.05 else 0}f}% of our rate."


def _dials(scene: Scene, times: dict[str, float]) -> Row:
    """The dials share a unit and a scale, which depend on where the body starts and so never change as it moves."""
    mass = scene.hole.mass
    turn = seconds(max(_TURN, 1.5 * scene.body.r**1.5), mass)
    unit, size = time_unit(turn / 2)
    turn = 10 ** (round(3 * math.log10(turn / size)) / 3)  # about 1, 2 or 5 times a power of ten
    turn = float(f"{turn:.0e}")
    # A body that is dropped from afar needs more digits, or its last moments would not show in them.
    finest = min(turn / 200, seconds(_FINEST, mass) / size if scene.body.motion == "drop" else math.inf)
    decimals = max(-math.floor(math.log10(finest)), 0)
    dials = []
    for (name, time), color in zip(times.items(), (SKY_BLUE, ACCENT)[-len(times) :], strict=True):
        value = seconds(time, mass) / size
        dials.append(Dial(name, value / turn, f"{value:z,.{decimals}f}", unit, color))
    return Row(dials, len(dials))
