"""The plot of an effective potential, with the energy as a line across it."""

import math
from dataclasses import dataclass

import numpy as np

from bhtrace.languages import tr
from bhtrace.overlays.cards.card import Key, Reading, Row
from bhtrace.overlays.cards.quantities import Quantity, Unit, radius_unit, unit_name
from bhtrace.overlays.diagrams.plot import Axis, Plot
from bhtrace.overlays.gui.pen import BLACK, ORANGE, QUIET, SKY_BLUE, WHITE, Box, Mesh, Pen, Stroke
from bhtrace.physics.paths.potential import Potential
from bhtrace.physics.spacetimes import SCHWARZSCHILD_RADIUS

_CURVE, _UNREACHED = Stroke(SKY_BLUE, width=0.11), Stroke(QUIET, "dashes", 0.05)
_POINTS = 240
_WIDEST_LINEAR = 100.0  # M. A plot that reaches further has a logarithmic axis, or its barrier would be lost.


@dataclass(frozen=True)
class PotentialPlot:
    potential: Potential
    visited: tuple[float, float]  # the least and greatest radii of the path
    extent: float  # the radius within which all that matters happens
    now: float  # the radius of the body, or of the place where the light starts or is seen

    @property
    def energy_line(self) -> Stroke:
        return Stroke(ORANGE if self.potential.mass else WHITE, width=0.13)

    def rows(self) -> list[Row]:
        potential = self.potential
        rows: list[Row] = [Reading(tr("Energy"), [Quantity(potential.energy, Unit.REST_ENERGY)])] * bool(potential.mass)
        label, unit = (
            (tr("Angular momentum"), Unit.MOMENTUM)
            if potential.mass
            else (tr("Angular momentum / energy"), Unit.IMPACT)
        )
        tilted = potential.carter > 1e-6 * (1 + potential.momentum**2)
        momentum = Quantity(potential.momentum, unit)
        return [*rows, Reading(label, [momentum], tr("{momentum} about the axis", momentum=momentum) * tilted)]

    def keys(self) -> list[Key]:
        """Its two lines are named in the plot itself."""
        return []

    def draw(self, pen: Pen, box: Box) -> None:
        potential, horizon = self.potential, self.potential.hole.horizon
        end = max(1.25 * self.extent, 12.0)
        radii = horizon + (end - horizon) * np.linspace(0, 1, _POINTS) ** 2
        if log := end > _WIDEST_LINEAR:
            radii = np.geomspace(horizon, end, _POINTS)
        heights, xs = potential.at(radii), radii / SCHWARZSCHILD_RADIUS
        x = Axis(tr("Distance ({unit})", unit=unit_name(radius_unit(potential.hole))), 0.8 * xs[0] * log, xs[-1], log)
        y = Axis(
            tr("Energy (mc²)") if potential.mass else tr("Energy (the light's = 1)"), *self._energies(radii, heights)
        )
        plot = Plot.drawn(x, y, box, pen)
        left, top, _, bottom = plot.box
        pen.box((left + 1, top, plot.pixels(xs[0], y.low)[0], bottom - 1), BLACK)
        # Below the curve is where the energy would not be enough.
        edges = plot.pixels(xs, np.array([np.clip(heights, y.low, y.high), np.full(_POINTS, y.low)]))
        Mesh.of_grid(edges, np.full((2, _POINTS, 4), (*SKY_BLUE[:3], 0.16))).draw(np.zeros(2), 1.0)
        plot.curve(xs[[0, -1]], potential.energy, _UNREACHED, pen)
        plot.curve(xs, heights, _CURVE, pen)
        plot.curve(np.clip(self.visited, horizon, end) / SCHWARZSCHILD_RADIUS, potential.energy, self.energy_line, pen)
        # The higher line's name goes above its right end. The lower one's goes below, unless it is on the axis.
        names = (heights[-1], tr("Potential"), _CURVE.color), (potential.energy, tr("Energy"), self.energy_line.color)
        for index, (level, name, color) in enumerate(sorted(names)):
            column, row = plot.pixels(xs[-1], np.clip(level, y.low, y.high))
            below = not index and (bool(potential.mass) or row + 1.3 * plot.pen.em < bottom)
            plot.pen.text(name, (column, row + (0.3 if below else -0.3) * plot.pen.em), color, (1, not below))
        if self.now <= end:
            place = tuple(plot.pixels(max(self.now, horizon) / SCHWARZSCHILD_RADIUS, potential.energy))
            pen.dot(place, 0.36 if potential.mass else 0.24, WHITE)
            pen.dot(place, 0.22, self.energy_line.color)

    def _energies(self, radii: np.ndarray, heights: np.ndarray) -> tuple[float, float]:
        """A range that shows the energy, the well, and the barrier's top unless that would flatten the well."""
        energy, outside = self.potential.energy, float(heights[-1])
        if not self.potential.mass:
            return min(1.2 * energy, 0.0), min(max(1.15 * float(heights.max()), 1.3), 3.0)
        (peaks,) = np.nonzero(np.diff((np.diff(heights) > 0).astype(int)) < 0)
        if len(peaks):
            peak, floor = float(heights[peaks[0] + 1]), float(heights[peaks[0] + 1 :].min())
        else:
            peak, floor = outside, float(np.interp(min(self.extent / 3, 4.0), radii, heights))
        low, high = min(floor, energy), max(outside, energy)
        high = max(high, min(peak, low + 3 * max(high - low, abs(1 - energy) / 4)))
        margin = max(high - low, 1e-9 * math.hypot(1, energy))
        return low - 0.25 * margin, high + 0.15 * margin
