"""The card that draws a familiar thing beside the horizon, at the same scale."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from bhtrace.languages import message, number, tr
from bhtrace.overlays.cards.card import Card, Diagram, Reading, Row, Small, Words
from bhtrace.overlays.cards.quantities import DAYS, Quantity, Unit, counted
from bhtrace.overlays.gui.pen import BLACK, GREEN, PAPER, QUIET, SKY_BLUE, WHITE, Box, Color, Pen, mixed
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.physics.units import AU, LIGHT_YEAR, SUN_RADIUS, meters, seconds
from bhtrace.scene import Scene

_SHAPE, _ORBITS_SHAPE = 0.6, 0.85  # height over width
_CIRCLE = np.exp(1j * np.linspace(0, math.tau, 65))
_PLANETS = {
    message("Mercury"): 0.387,
    message("Venus"): 0.723,
    message("Earth"): 1.0,
    message("Mars"): 1.524,
    message("Jupiter"): 5.20,
    message("Saturn"): 9.58,
}
_PLANETS |= {message("Uranus"): 19.2, message("Neptune"): 30.1}  # mean distances from the Sun, in AU
_EARTHS_ORBIT, _NEPTUNES_ORBIT = message("Earth's orbit"), message("Neptune's orbit")
_GOLD, _LAND, _SEA = (0.85, 0.68, 0.3, 1.0), (0.3, 0.55, 0.3, 1.0), (0.12, 0.33, 0.65, 1.0)


@dataclass(frozen=True)
class Sketch:
    """Draws with complex numbers as places, in units of a thing's radius and with the imaginary axis up."""

    pen: Pen
    center: complex
    radius: float

    def pixels(self, places: np.ndarray | list[complex]) -> np.ndarray:
        points = self.center + self.radius * np.conj(places)
        return np.column_stack([points.real, points.imag])

    def disk(self, color: Color, radius: float = 1.0, at: complex = 0) -> None:
        self.pen.fill(self.pixels(at + radius * _CIRCLE[1:]), color)

    def line(self, places: np.ndarray | list[complex], color: Color, width: float = 0.0) -> None:
        self.pen.lines([self.pixels(places)], color, width * self.radius / self.pen.em, edged=False)


def _grain(sketch: Sketch) -> None:
    corners = np.array([1, 0.6 + 0.6j, -0.1 + 0.8j, -0.8 + 0.45j, -1 - 0.1j, -0.5 - 0.7j, 0.5 - 0.65j])
    sketch.pen.fill(sketch.pixels(corners), (0.76, 0.66, 0.47, 1.0))
    sketch.pen.fill(sketch.pixels([*corners[1:4], -0.1 + 0.1j]), (0.9, 0.82, 0.64, 1.0))


def _coin(sketch: Sketch) -> None:
    sketch.disk(_GOLD)
    sketch.disk((0.8, 0.82, 0.85, 1.0), 0.72)
    sketch.line(0.92 * _CIRCLE, mixed(_GOLD, BLACK, 0.3), 0.03)
    sketch.line([-0.2 + 0.25j, 0.05 + 0.42j, 0.05 - 0.42j], (0.35, 0.37, 0.42, 1.0), 0.13)


def _basketball(sketch: Sketch) -> None:
    sketch.disk((0.87, 0.45, 0.15, 1.0))
    curve = 1.4 + np.exp(1j * np.linspace(0.75, 1.25, 13) * math.pi)
    for seam in [-1, 1], [-1j, 1j], curve, -curve:
        sketch.line(np.asarray(seam), BLACK, 0.04)


def _person(sketch: Sketch) -> None:
    sketch.disk(WHITE, 0.13, 0.87j)
    sketch.line([0.68j, -0.05j], WHITE, 0.28)
    for side in -1, 1:
        sketch.line([0.64j + 0.1 * side, 0.55j + 0.22 * side, 0.27 * side], WHITE, 0.09)
        sketch.line([0.075 * side, -1j + 0.12 * side], WHITE, 0.13)


def _pitch(sketch: Sketch) -> None:
    box = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j, 1 + 1j])
    field, area = box.real + 0.65j * box.imag, 0.843 + 0.157 * box.real + 0.38j * box.imag
    sketch.pen.fill(sketch.pixels(field[1:]), _LAND)
    for marking in field, area, -area, 0.17 * _CIRCLE, np.array([-0.65j, 0.65j]):
        sketch.line(marking, WHITE, 0.02)


def _city(sketch: Sketch) -> None:
    sketch.disk((0.3, 0.3, 0.35, 1.0))
    for offset in np.linspace(-0.9, 0.9, 13).tolist():
        street = offset + 1j * math.sqrt(1 - offset**2) * np.array([-1, 1])
        sketch.line(street * (0.96 + 0.28j), QUIET, 0.008)
        sketch.line(street * (-0.28 + 0.96j), QUIET, 0.008)
    for park in -0.45 + 0.4j, 0.5 - 0.45j:
        sketch.disk(_LAND, 0.15, park)
    along = np.linspace(-1, 1, 25)
    sketch.line(along + 0.2j * np.sin(math.pi * along), SKY_BLUE, 0.06)
    for road in _CIRCLE, 0.45 * _CIRCLE:
        sketch.line(road, _GOLD, 0.025)


def _ball(color: Color, patches: Color, sketch: Sketch) -> None:
    sketch.disk(color)
    for radius, at in (0.33, -0.35 + 0.4j), (0.2, -0.2 + 0.05j), (0.26, -0.05 - 0.35j), (0.24, 0.58 + 0.3j):
        sketch.disk(patches, radius, at)


def _sun(sketch: Sketch) -> None:
    for depth in np.linspace(0, 0.99, 48).tolist():
        sketch.disk(mixed((1.0, 0.6, 0.15, 1.0), (1.0, 0.96, 0.75, 1.0), depth), math.sqrt(1 - depth**2))


def _ruler(sketch: Sketch) -> None:
    for line in [-1, 1], [-1 - 0.08j, -1 + 0.08j], [1 - 0.08j, 1 + 0.08j]:
        sketch.line(np.array(line), WHITE, 0.02)


# Each thing's size across in meters. The planets' orbits, which are drawn around the hole, have no sketch.
_THINGS: dict[str, tuple[float, Callable[[Sketch], None] | None]] = {
    message("A grain of sand"): (0.0005, _grain),
    message("A coin"): (0.023, _coin),
    message("A basketball"): (0.24, _basketball),
    message("A person"): (1.75, _person),
    message("A soccer field"): (105.0, _pitch),
    message("A city"): (10e3, _city),
    message("The Moon"): (3_475e3, partial(_ball, (0.72, 0.72, 0.74, 1.0), (0.55, 0.55, 0.58, 1.0))),
    message("The Earth"): (12_742e3, partial(_ball, _SEA, _LAND)),
    message("The Sun"): (2 * SUN_RADIUS, _sun),
    _EARTHS_ORBIT: (2 * AU, None),
    _NEPTUNES_ORBIT: (2 * max(_PLANETS.values()) * AU, None),
    message("A light-year"): (LIGHT_YEAR, _ruler),
}


def size_card(scene: Scene) -> Card:
    hole, mass = black_hole_of(scene), scene.hole.mass
    width = 2 * meters(hole.horizon, mass)
    name = min(_THINGS, key=lambda name: abs(math.log(_THINGS[name][0] / width)))
    if scene.overlay.scale == "planets" and name != _NEPTUNES_ORBIT:
        name = _EARTHS_ORBIT
    size, sketch = _THINGS[name]
    rows: list[Row] = [
        Diagram(_SHAPE, partial(_draw_beside, width, size, sketch))
        if sketch
        else Diagram(_ORBITS_SHAPE, partial(_draw_orbits, width / 2 / AU, size / 2 / AU)),
        Reading(tr("The horizon"), wording=tr("{length} across", length=Quantity(width, Unit.METERS))),
    ]
    if scene.overlay.scale == "planets" and (r := AU / meters(1, mass)) > hole.photon_orbit:
        year = seconds(math.tau / hole.orbit_rate(r), mass)
        days = Reading(tr("Earth's year"), wording=counted(DAYS, year / 86_400, number(year / 86_400, ",.2f")))
        rows.append(days if year > 2 * 86_400 else Reading(tr("Earth's year"), [Quantity(year, Unit.SECONDS)]))
    elif sketch is not _ruler:
        wordings: dict[object, str] = {_person: message("{length} tall"), _pitch: message("{length} long")}
        wording = wordings.get(sketch, message("{length} across"))
        rows.append(Reading(name, wording=tr(wording, length=Quantity(size, Unit.METERS))))
    else:
        rows.append(Words(tr("The bar is one light-year long.")))
    rows += [Small(Words(tr("The hole is far smaller than its dot."), QUIET))] * (width < size / 200)
    return Card(tr("A hole of {mass}, to scale", mass=Quantity(mass, Unit.SUNS)), rows)


def _draw_beside(width: float, size: float, draw: Callable[[Sketch], None], pen: Pen, box: Box) -> None:
    left, top, right, bottom = box
    scale = min(0.84 * (right - left) / (width + size), 0.9 * (bottom - top) / max(width, size))
    gap, middle = (right - left - scale * (width + size)) / 3, (top + bottom) / 2
    _draw_horizon(Sketch(pen, complex(left + gap + scale * width / 2, middle), scale * width / 2))
    draw(Sketch(pen, complex(right - gap - scale * size / 2, middle), scale * size / 2))


def _draw_orbits(horizon: float, orbit: float, pen: Pen, box: Box) -> None:
    """The radii are in AU. Every orbit that is large enough to see is drawn, even inside the horizon."""
    left, top, right, bottom = box
    reach, half = max(horizon, orbit * (1.524 if orbit == 1 else 1)), 0.45 * min(right - left, bottom - top)
    center, small = complex(left + right, top + bottom) / 2, Pen(max(round(0.75 * pen.em), 1))
    _draw_horizon(Sketch(pen, center, half * horizon / reach))
    sketch, named = Sketch(pen, center, half / reach), math.inf
    for index, (name, radius) in reversed(list(enumerate(_PLANETS.items()))):
        if radius <= reach * 1.001 and radius * sketch.radius > 0.1 * pen.em:
            color, place = (
                GREEN if radius == 1 else QUIET,
                radius * np.exp([1j * (math.pi * index - 1.3 + 0.12 * index)]),
            )
            sketch.line(radius * _CIRCLE, color)
            pen.dot(tuple(sketch.pixels(place)[0]), 0.14, color)
            if radius == orbit or (1.2 * pen.em < radius * sketch.radius < named - 0.5 * pen.em):
                below = place[0].imag < 0
                x, y = sketch.pixels(place)[0] + (0, (0.2 if below else -0.2) * pen.em)
                reach_of_name = small.measure(name)[0] / 2
                small.text(name, (min(max(x, left + reach_of_name), right - reach_of_name), y), WHITE, (0.5, not below))
                named = radius * sketch.radius


def _draw_horizon(sketch: Sketch) -> None:
    """With a glow, so that its black shows on the dark paper."""
    radius = max(sketch.radius, 0.08 * sketch.pen.em) / sketch.radius
    for step in range(4, 0, -1):
        sketch.disk(mixed(PAPER, _GOLD, 0.7 / step**1.5), radius + 0.06 * step * sketch.pen.em / sketch.radius)
    sketch.disk(BLACK, radius)
