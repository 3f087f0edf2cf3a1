"""The card that shows the body's clock, as the camera sees it, beside the camera's own."""

import math

from bhtrace.languages import message, number, tr
from bhtrace.overlays.cards.card import Card, Dial, Row, SideBySide, Small, Words
from bhtrace.overlays.cards.quantities import counted, figure, time_unit, unit_name
from bhtrace.overlays.gui.pen import ACCENT, QUIET, SKY_BLUE
from bhtrace.physics.bodies.seen_body import sighting, time_on_board
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.physics.units import seconds
from bhtrace.scene import Scene

NO_BODY = message("Clocks: the scene has no body whose clock could be shown.")
INSIDE = message("Clocks: inside the horizon there is no steady clock to compare with.")
# By the body's model.
UNSEEN = {
    "star": message("Clocks: no light from the star has reached us yet."),
    "probe": message("Clocks: no light from the probe has reached us yet."),
}
_ON_BOARD = {"star": message("On board the star"), "probe": message("On board the probe")}
_AS_SEEN = {"star": message("Star, as seen"), "probe": message("Probe, as seen")}

_FROZEN = 1e-6  # A clock that seems slower than this is said to stand still.
_TURN = 60.0  # M: about the time that a hand takes to go round, for a body near the hole
_FINEST = 3.0  # M: the most that the last digit of a falling clock stands for


def clocks_card(scene: Scene) -> Card:
    return Card(tr("Clocks"), _rows(scene), shows_title=False)


def _rows(scene: Scene) -> list[Row]:
    """Both clocks start from 0 at the moment when the camera sees the body's do so."""
    if (name := scene.body.model) == "none":
        return [Words(NO_BODY, QUIET)]
    if (own := time_on_board(scene)) is not None:
        dials = _dials(scene, (_ON_BOARD[name], own))
        return [*dials, Words(tr("Its clock is our own, and runs as it always does."))]
    if (seen := sighting(scene)) is None:
        return [Words(INSIDE if scene.camera.r < 1.001 * black_hole_of(scene).horizon else UNSEEN[name], QUIET)]
    # A camera that changes its height has no steady rate, and the scene does not say where it has been.
    observer = observer_of(scene)
    steady = scene.hole.lensing and not observer.velocity[0]
    our_rate = observer.hole.clock_rate(observer) if steady else None
    ours = tr("Our clock") if steady or not (scene.hole.lensing or observer.velocity.any()) else tr("Far away")
    times = (ours, seen.elapsed * (our_rate or 1)), (_AS_SEEN[name], seen.proper_time)
    return [*_dials(scene, *times), Words(rate_text(seen.rate))]


def rate_text(rate: float) -> str:
    """How fast the body's clock seems to tick."""
    if rate < _FROZEN:
        return tr("Its clock seems to stand still.")
    if rate < 0.1:
        return tr("It ticks {number} times slower.", number=figure(1 / rate))
    if rate >= 2:
        return tr("It ticks {number} times faster.", number=figure(rate))
    percent = number(100 * rate, ".1f" if 0 < abs(rate - 1) < 0.05 else ".0f")
    return tr("It ticks at {percent}% of our rate.", percent=percent)


def _dials(scene: Scene, *times: tuple[str, float]) -> list[Row]:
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
    for (name, time), color in zip(times, (SKY_BLUE, ACCENT)[-len(times) :], strict=True):
        value = seconds(time, mass) / size
        dials.append(Dial(name, value / turn, number(value, f"z,.{decimals}f"), unit_name(unit), color, turn))
    lap = tr("One lap of a hand is {time}.", time=counted(unit, 1 if turn == 1 else turn, number(turn, ",g")))
    return [SideBySide(dials, len(dials)), Small(Words(lap, QUIET))]
