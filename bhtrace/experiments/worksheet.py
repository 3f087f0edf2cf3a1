"""The worksheet's tasks, with answers that come from the same code as the laboratory's readings."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bhtrace.experiments.definitions import EXPERIMENTS
from bhtrace.experiments.table import Measurement, Table
from bhtrace.languages import message, number, tr
from bhtrace.physics.roots import bisect
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.physics.units import AU, SUN_RADIUS, meters
from bhtrace.scene import Scene

TITLE = message("Measure a black hole")
INTRODUCTION = message(
    "This hole has the Sun's mass and no spin. In bhtrace, press the key 0, or choose Explore and then Experiments. "
    "Type each value into the box, press Record, and copy down the result."
)

_GRAVITATIONAL_CONSTANT = 6.674e-11  # m^3 / (kg s^2)
_KM = meters(1, 1.0) / 1000  # in GM/c², for the Sun


@dataclass(frozen=True)
class Task:
    table: Table  # with the rows that the pupil is to record
    introduction: str
    questions: Sequence[tuple[str, str]]  # each with its answer


def tasks() -> list[Task]:
    return [_deflection(), _shadow(), _period(), _clock()]


def _deflection() -> Task:
    hole, edge = black_hole_of(Scene()), SUN_RADIUS / 1000
    einstein = 3600 * _result("deflection", edge)
    newton = 3600 * EXPERIMENTS["deflection"].newton(hole, np.array([edge / _KM]))[0]
    return Task(
        _table("deflection", 10, 20, 40, 80, 160, 320),
        tr("The impact parameter is the distance by which the light would miss the hole's center if it went straight."),
        [
            (
                tr("Look at the last two results. What happens to the bending when the impact parameter doubles?"),
                tr(
                    "It halves, nearly: it is divided by {ratio}.",
                    ratio=number(_result("deflection", 160) / _result("deflection", 320), ".2f"),
                ),
            ),
            (
                tr("Find the smallest impact parameter at which the light still escapes, to the nearest 0.1 km."),
                tr(
                    "{rounded} km. The exact limit is {exact} km.",
                    rounded=number(math.ceil(10 * hole.critical_impact * _KM) / 10, ".1f"),
                    exact=number(hole.critical_impact * _KM, ".3f"),
                ),
            ),
            (
                tr(
                    "In 1919, astronomers measured starlight that passed the Sun's edge, {distance} km from its "
                    "center. By how many arcseconds is it bent? Press Newton: what did his theory predict?",
                    distance=number(edge, ".0f"),
                ),
                tr(
                    "{einstein} arcseconds. Newton's theory gives {newton}, which is half.",
                    einstein=number(einstein, ".2f"),
                    newton=number(newton, ".3f"),
                ),
            ),
        ],
    )


def _shadow() -> Task:
    hole = black_hole_of(Scene())
    radius, horizon = 160 * math.sin(math.radians(_result("shadow", 160) / 2)), hole.horizon * _KM
    return Task(
        _table("shadow", 5, 10, 20, 40, 80, 160),
        tr("The shadow is the black patch in the picture. Its width is an angle, like that of the Moon in the sky."),
        [
            (
                tr(
                    "From what distance does the shadow fill half the sky, with a width of 180°? "
                    "Find it to the nearest 0.1 km."
                ),
                tr(
                    "{distance} km. This is the photon orbit, where light can circle the hole.",
                    distance=number(hole.photon_orbit * _KM, ".1f"),
                ),
            ),
            (
                tr(
                    "An ordinary ball has the radius distance × sin(width ÷ 2). What ball would look as large as "
                    "the shadow does from 160 km? Compare it with the horizon, whose radius is {radius} km.",
                    radius=number(horizon, ".2f"),
                ),
                tr(
                    "A ball of radius {radius} km, which is {ratio} times the horizon's.",
                    radius=number(radius, ".1f"),
                    ratio=number(radius / horizon, ".1f"),
                ),
            ),
        ],
    )


def _period() -> Task:
    table = _table("period", 10, 20, 40, 80, 160)
    radius, period = table.point(table.rows[-1])
    constant = period**2 / radius**3  # in ms^2 / km^3
    year = math.sqrt(constant * (AU / 1000) ** 3) / 1000 / 86_400
    mass = 4 * math.pi**2 / (_GRAVITATIONAL_CONSTANT * constant * 1e-15)
    return Task(
        table,
        tr("The period T is the time for one circular orbit of radius r, by a distant clock. A second has 1000 ms."),
        [
            (
                tr("Work out T² ÷ r³ for the first orbit and for the last. What do you notice?"),
                tr("Both give {constant} ms²/km³. This is Kepler's third law.", constant=number(constant, ".6f")),
            ),
            (
                tr(
                    "Earth is {distance} million km from the Sun. If the Sun became this hole, "
                    "how many days would a year have?",
                    distance=number(AU / 1e9, ".1f"),
                ),
                tr("{days} days, as it has now.", days=round(year)),
            ),
            (
                tr("Weigh the hole: its mass is 4π²r³ ÷ (GT²), with r in meters, T in seconds and G = 6.674 × 10⁻¹¹."),
                tr("{mass} × 10³⁰ kg, which is the Sun's mass.", mass=number(mass / 1e30, ".2f")),
            ),
        ],
    )


def _clock() -> Task:
    half = bisect(lambda height: _result("clock", height) > 0.5, 0.1, 10.0, 30).middle
    return Task(
        _table("clock", 0.1, 1, 3, 10, 30, 100),
        tr("A rocket holds a clock still above the horizon. At a rate of 1, it would keep pace with a clock far away."),
        [
            (
                tr("You hover 3 km up while a day of 24 hours passes far away. How many hours pass for you?"),
                tr("{hours} hours.", hours=number(24 * _result("clock", 3), ".1f")),
            ),
            (
                tr("At what height does the clock run at half the rate? Find it to the nearest 0.01 km."),
                tr("{height} km.", height=number(half, ".2f")),
            ),
            (
                tr(
                    "Press Newton, and then Einstein. "
                    "Whose curve do your points follow, and where do the two agree best?"
                ),
                tr("Einstein's. In Newton's theory every clock has the rate 1, and far out the two nearly agree."),
            ),
        ],
    )


def _table(name: str, *kilometers: float) -> Table:
    return Table(EXPERIMENTS[name], 1.0, [Measurement(name, value / _KM, 0.0, 1.0) for value in kilometers])


def _result(name: str, kilometers: float) -> float:
    return _table(name, kilometers).rows[0].result
