"""What the laboratory shows in an experiment: its diagram, its readings, the table, and the plot of the table."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from bhtrace.experiments.definitions import Law
from bhtrace.experiments.table import Measurement, Table, plain
from bhtrace.languages import labeled, tr
from bhtrace.overlays.cards.card import Grid, Key, Reading, Row, Small, Words
from bhtrace.overlays.cards.quantities import Quantity, Unit
from bhtrace.overlays.diagrams.experiment_diagram import ExperimentDiagram
from bhtrace.overlays.diagrams.hole_marks import HoleMarks
from bhtrace.overlays.diagrams.path_figure import PathFigure
from bhtrace.overlays.diagrams.path_lines import NEWTON
from bhtrace.overlays.diagrams.plot import Axis, Plot
from bhtrace.overlays.gui.pen import ORANGE, QUIET, SKY_BLUE, Box, Pen, Stroke
from bhtrace.physics.spacetimes import BlackHole, black_hole_of
from bhtrace.scene import Scene

_EINSTEIN = Stroke(SKY_BLUE, width=0.11)
_SMALL_ANGLE = 0.1  # degrees. A smaller one is also given in arcseconds.
_LEAST_SPAN = 30.0  # GM/c². A plot with hardly any points yet reaches this far.
_POINTS = 200  # on a curve, and as many again near its start


def experiment_figure(scene: Scene, measurements: Iterable[Measurement]) -> PathFigure:
    table, now, hole = Table.of(scene, measurements), Measurement.of(scene), black_hole_of(scene)
    result, experiment, plot = table.point(now)[1], table.experiment, ExperimentPlot(scene, table, now)
    rows: list[Row] = [Reading(experiment.result, wording=_worded(table, result))]
    if scene.overlay.newton:
        newtons = float(experiment.newton(hole, np.array([now.value]))[0]) * table.scales()[1]
        rows.append(Reading(tr("Newton"), wording=_worded(table, newtons)))
    if table.rows:
        rows.append(Small(Grid(table.headings, [_cells(table, row, now) for row in table.rows])))
    mass = Quantity(now.mass, Unit.SUNS)
    notes = [
        tr("The hole has {mass} of mass, and spin {spin}.", mass=mass, spin=now.spin)
        if now.spin
        else tr("The hole has {mass} of mass, and no spin.", mass=mass)
    ]
    notes += ["* " + tr("With another mass or spin.")] * any(row[2:] != now[2:] for row in table.rows)
    notes += [tr("Deflection is off in the picture only.")] * (not scene.hole.lensing)
    notes += filter(None, [experiment.departure(scene)])
    if experiment.kind == "time" and scene.overlay.newton and scene.overlay.einstein and not now.spin:
        notes.append(tr("By a distant clock, the two curves are the same."))
    reading = labeled(experiment.result, _worded(table, result, explained=False))
    diagram = ExperimentDiagram(scene.updated({"hole.lensing": True}), HoleMarks(hole, True, None), reading)
    return PathFigure(experiment.title, diagram, [*rows, Small(Words(" ".join(notes), QUIET))], plot, has_scale=False)


@dataclass(frozen=True)
class ExperimentPlot:
    scene: Scene
    table: Table
    now: Measurement

    def keys(self) -> list[Key]:
        overlay = self.scene.overlay
        keys = [Key(tr("Recorded"), ORANGE, "dot")]
        keys += [Key(tr("Another hole"), QUIET, "square")] * any(row[2:] != self.now[2:] for row in self.table.rows)
        return (
            keys
            + [Key.of(tr("Newton"), NEWTON)] * overlay.newton
            + [Key.of(tr("Einstein"), _EINSTEIN)] * overlay.einstein
        )

    def draw(self, pen: Pen, box: Box) -> None:
        table, overlay, hole = self.table, self.scene.overlay, black_hole_of(self.scene)
        experiment, (across, up) = table.experiment, table.scales()
        points = np.array([table.point(row) for row in (*table.rows, self.now)])
        newtons = up * experiment.newton(hole, points[:, 0] / across) if overlay.newton else np.empty(0)
        widest = [_LEAST_SPAN * across] * (len(table.rows) < 3 and not overlay.log_axes)
        x = Axis.covering(table.headings[0], [*points[:, 0], *widest], overlay.log_axes)
        y = Axis.covering(table.headings[1], [*points[:, 1], *newtons], overlay.log_axes)
        plot = Plot.drawn(x, y, box, pen)
        for shown, law, stroke in (
            (overlay.einstein, experiment.einstein, _EINSTEIN),
            (overlay.newton, experiment.newton, NEWTON),
        ):
            if shown:
                values, results = _curve(law, hole, x.low / across, x.high / across)
                plot.curve(across * values, up * results, stroke, pen)
        # A ray that was captured has no result, and is marked on the axis.
        *recorded, now = plot.pixels(points[:, 0], np.nan_to_num(points[:, 1], nan=y.low)).tolist()
        for row, (column, level) in zip(table.rows, recorded, strict=True):
            if math.isnan(row.result):
                pen.text("×", (column, level), ORANGE, (0.5, 0.55))
            elif row[2:] == self.now[2:]:
                pen.dot((column, level), 0.2, ORANGE)
            else:
                pen.square((column, level), QUIET)
        if self.now.value > 0:
            pen.ring(tuple(now), 0.34, ORANGE)


@lru_cache(maxsize=4)
def _curve(law: Law, hole: BlackHole, low: float, high: float) -> tuple[np.ndarray, np.ndarray]:
    """With more points where the curve begins, since it is steep there."""
    values = np.geomspace(low or 1e-4 * high, high, _POINTS)
    first = max(int(np.argmax(np.isfinite(law(hole, values)))), 1)
    values = np.sort([*values, *np.linspace(values[first - 1], values[min(first + 1, _POINTS - 1)], _POINTS)])
    return values, law(hole, values)


def _cells(table: Table, row: Measurement, now: Measurement) -> tuple[str, str]:
    value, result = table.cells(row)
    return "* " * (row[2:] != now[2:]) + value, result


def _worded(table: Table, result: float, explained: bool = True) -> str:
    """A result in the table's unit, with that unit."""
    digits = table.digits(result)
    if math.isnan(result):
        return digits
    match table.experiment.kind:
        case "angle" if explained and result < _SMALL_ANGLE:
            return tr("{degrees}° ({arcseconds} arcseconds)", degrees=digits, arcseconds=plain(3600 * result, 3))
        case "angle":
            return f"{digits}°"
        case "time":
            return f"{digits} {table.result_unit[0]}"
    # Translators: This is a clock's rate, as a share of a distant clock's.
    return tr("{rate} of a distant one's", rate=digits) if explained else digits
