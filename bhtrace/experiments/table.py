"""Measurements, and their table in real units for the screen and for a spreadsheet."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from bhtrace.experiments.definitions import EXPERIMENTS, Experiment
from bhtrace.languages import current, localized, message_in, tr, tr_in, translated
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.physics.units import AU, meters, seconds
from bhtrace.scene import Scene

_LENGTHS = (
    (message_in("unit", "AU"), AU),
    (message_in("unit", "million km"), 1e9),
    ("km", 1e3),
    ("m", 1.0),
    ("mm", 1e-3),
)
_TIMES = (
    (message_in("unit", "years"), 31_557_600.0),
    (message_in("unit", "days"), 86_400.0),
    (message_in("unit", "hours"), 3600.0),
    ("s", 1.0),
    ("ms", 1e-3),
    ("ns", 1e-9),
)
_TYPICAL_LENGTH, _TYPICAL_TIME = 10.0, 1000.0  # in GM/c² and GM/c³. A unit is chosen that is no larger than these.
_VALUE_DIGITS, _RESULT_DIGITS, _FILE_DIGITS = 6, 4, 9


class Measurement(NamedTuple):
    """All that decides a result."""

    experiment: str
    value: float  # in GM/c²
    spin: float
    mass: float  # in Suns

    @classmethod
    def of(cls, scene: Scene) -> "Measurement":
        """The one that the scene's experiment is set to."""
        name = scene.overlay.experiment
        return cls(name, EXPERIMENTS[name].value_in(scene), scene.hole.spin, scene.hole.mass)

    @property
    def result(self) -> float:
        """NaN if there is none."""
        return _result(self)


@dataclass(frozen=True)
class Table:
    """One experiment's measurements, in the units that suit a hole of `mass` Suns."""

    experiment: Experiment
    mass: float
    rows: Sequence[Measurement] = ()

    @classmethod
    def of(cls, scene: Scene, measurements: Iterable[Measurement] = ()) -> "Table":
        name = scene.overlay.experiment
        return cls(EXPERIMENTS[name], scene.hole.mass, [row for row in measurements if row.experiment == name])

    @cached_property
    def value_unit(self) -> tuple[str, float]:
        """Its name, and its size in meters."""
        return _unit(_LENGTHS, meters(_TYPICAL_LENGTH, self.mass))

    @cached_property
    def result_unit(self) -> tuple[str, float]:
        """Its name, and for a time its size in seconds."""
        others = {"angle": (tr_in("unit", "degrees"), 1.0), "ratio": (tr("far away = 1"), 1.0)}
        return others.get(self.experiment.kind) or _unit(_TIMES, seconds(_TYPICAL_TIME, self.mass))

    @property
    def headings(self) -> tuple[str, str]:
        experiment = self.experiment
        return _heading(experiment.variable, self.value_unit[0]), _heading(experiment.result, self.result_unit[0])

    def scales(self, mass: float | None = None) -> tuple[float, float]:
        """The factors that take a value and a result to this table's units, for its own hole or another."""
        mass = mass or self.mass
        timed = self.experiment.kind == "time"
        return meters(1, mass) / self.value_unit[1], seconds(1, mass) / self.result_unit[1] if timed else 1.0

    def point(self, row: Measurement) -> tuple[float, float]:
        across, up = self.scales(row.mass)
        return row.value * across, row.result * up

    def cells(self, row: Measurement) -> tuple[str, str]:
        """For the screen."""
        value, result = self.point(row)
        return plain(value), self.digits(result)

    def value_text(self, row: Measurement) -> str:
        """With its unit."""
        return f"{self.cells(row)[0]} {self.value_unit[0]}"

    def digits(self, result: float) -> str:
        """A rate that is nearly 1 has enough to show by how much it is less."""
        count = _RESULT_DIGITS + 2 * (self.experiment.kind == "ratio" and 0.99 < result < 1)
        return translated(self.experiment.no_result) if math.isnan(result) else _padded(result, count)

    def text(self, delimiter: str = "") -> str:
        """With one line of headings. A missing result is an empty cell, which a spreadsheet leaves out of its chart.

        Where the decimal mark is a comma, spreadsheets expect semicolons between the cells.
        """
        delimiter = delimiter or (";" if current().decimal_mark == "," else ",")
        experiment, timed = self.experiment, self.experiment.kind == "time"
        radius = tr("Distance from the center") if experiment.is_height else experiment.variable
        more = [
            _heading(radius, "GM/c^2"),
            *[_heading(experiment.result, "GM/c^3")] * timed,
            tr("Spin"),
            tr("Mass (Suns)"),
            tr("Note"),
        ]
        text = io.StringIO()
        writer = csv.writer(text, delimiter=delimiter)
        writer.writerow(map(_text_cell, [*self.headings, *more]))
        for row in self.rows:
            r = row.value + experiment.is_height * black_hole_of(_scene_of(row)).horizon
            numbers = *self.point(row), r, *[row.result] * timed, row.spin, row.mass
            cells = ["" if math.isnan(each) else plain(each, _FILE_DIGITS) for each in numbers]
            writer.writerow([*cells, _text_cell(translated(experiment.no_result)) * math.isnan(row.result)])
        return text.getvalue()


def plain(number: float, digits: int = _VALUE_DIGITS) -> str:
    """With no exponent, separators or zeros at the end, so that it can be typed or read in anywhere."""
    return localized(np.format_float_positional(number + 0.0, digits, fractional=False, trim="-"))


def _heading(name: str, unit: str) -> str:
    return tr("{quantity} ({unit})", quantity=name, unit=unit)


def _text_cell(text: str) -> str:
    """A spreadsheet would take a cell that starts with one of these signs for a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _padded(number: float, digits: int) -> str:
    """With all its significant digits."""
    rounded = float(f"{number:.{digits}g}")
    return localized(f"{rounded:.{max(digits - 1 - math.floor(math.log10(abs(rounded) or 1)), 0)}f}")


def _unit(units: Sequence[tuple[str, float]], typical: float) -> tuple[str, float]:
    name, size = next((unit for unit in units if unit[1] <= typical), units[-1])
    return translated(name), size


def _scene_of(measurement: Measurement) -> Scene:
    return Scene().updated({"hole.spin": measurement.spin})


@lru_cache(maxsize=1024)
def _result(measurement: Measurement) -> float:
    law = EXPERIMENTS[measurement.experiment].einstein
    return float(law(black_hole_of(_scene_of(measurement)), np.array([measurement.value]))[0])
