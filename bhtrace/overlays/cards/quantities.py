"""Numbers with units, and their words for a class."""

import math
import re
from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from bhtrace.physics.spacetimes import SCHWARZSCHILD_RADIUS, BlackHole
from bhtrace.physics.units import AU, EARTH_MASS, LIGHT_YEAR
from bhtrace.scene.schema import LENGTH_UNIT, THROAT_UNIT

# Each unit is used from twice its size up, or from a second down, from its size.
_TIMES = (("years", 31_557_600, 2), ("days", 86_400, 2), ("hours", 3600, 2), ("minutes", 60, 2))
_SHORT_TIMES = (
    ("seconds", 1, 1),
    ("milliseconds", 1e-3, 1),
    ("microseconds", 1e-6, 1),
    ("nanoseconds", 1e-9, 1),
    ("picoseconds", 1e-12, 1),
)
_LARGE = (("trillion", 1e12), ("billion", 1e9), ("million", 1e6))
_SMALL = (("millionths", 1e-6), ("billionths", 1e-9), ("trillionths", 1e-12))
_MIN_DECIMAL = 0.001  # a smaller number is written in words


class Unit(Enum):
    METERS = auto()
    SECONDS = auto()
    SUNS = auto()
    EARTH_GRAVITY = auto()
    LIGHT_SPEED = auto()
    DEGREES = auto()
    HORIZON_RADII = auto()  # The settings' own unit, a bare "M", would be read as millions.
    SCHWARZSCHILD_RADII = auto()
    THROAT_RADII = auto()
    REST_ENERGY = auto()
    MOMENTUM = auto()  # a body's angular momentum
    IMPACT = auto()
    CLOCK_RATE = auto()  # against a distant clock
    PERCENT = auto()
    RATIO = auto()


class Quantity(NamedTuple):
    value: float
    unit: Unit

    def __str__(self) -> str:
        return _WORDINGS[self.unit](self.value)


def distance_from(hole: BlackHole, r: float) -> Quantity:
    """Spin shrinks the horizon. So the unit is always the horizon without spin, and a still thing keeps its number."""
    return Quantity(r / SCHWARZSCHILD_RADIUS, Unit.SCHWARZSCHILD_RADII if hole.spin else Unit.HORIZON_RADII)


def radius_unit(hole: BlackHole) -> str:
    """The name of the unit of `distance_from`."""
    return "Schwarzschild radii" if hole.spin else "horizon radii"


def is_given_in_au(quantity: Quantity) -> bool:
    """Whether its words give it in astronomical units too."""
    return quantity.unit is Unit.METERS and 0.1 * AU <= quantity.value < LIGHT_YEAR


def three_digits(value: float) -> str:
    """The value to at least three digits, without an exponent."""
    return f"{value:,.{0 if value >= 99.95 else 1 if value >= 9.995 else 2}f}"


def figure(value: float) -> str:
    """To three significant digits, in words where it is very large or very small, and never with an exponent."""
    value = _rounded(value)
    if value == 0:
        return "0"
    if value > 1e24:
        return "over a trillion trillion"
    for word, size in _LARGE:
        if value >= size:
            return f"{figure(value / size)} {word}"
    if value >= _MIN_DECIMAL:
        return f"{value:,.{max(2 - math.floor(math.log10(value)), 0)}f}"
    for word, size in _SMALL:
        if value >= size:
            return f"{figure(value / size)} {word}"
    return "under a trillionth"


def _length_text(length: float) -> str:
    """The words for a length in meters."""
    if length < 1:
        return f"{figure(length * 1000)} mm"
    if length < 1000:
        return f"{figure(length)} meters"
    if length >= LIGHT_YEAR:
        return f"{figure(length / LIGHT_YEAR)} light-years"
    in_au = f" ({figure(length / AU)} AU)" * is_given_in_au(Quantity(length, Unit.METERS))
    return f"{figure(length / 1000)} km{in_au}"


def time_text(time: float) -> str:
    """The words for a time in seconds."""
    for unit, size, least in (*_TIMES, *_SHORT_TIMES):
        if time >= least * size:
            return f"{figure(time / size)} {unit}"
    return f"{figure(time)} of a second" if time > 0 else "0 seconds"


def time_unit(time: float) -> tuple[str, float]:
    """The name of the unit that suits a time in seconds, and its size."""
    units = (*_TIMES, *_SHORT_TIMES)
    return next(((unit, size) for unit, size, least in units if time >= least * size), units[-1][:2])


def speed_text(speed: float) -> str:
    """The words for a speed below light's, which is 1, with enough digits to stay below 100%."""
    percent = 100 * speed
    if percent < 0.01:
        return "under 0.01% of light's speed"
    if percent > 99.9999:
        return "over 99.9999% of light's speed"
    digits = figure(percent) if percent < 99.9 else f"{percent:.{math.ceil(-math.log10(100 - percent))}f}"
    return f"{digits}% of light's speed"


def _angle_text(degrees: float) -> str:
    """In degrees, and from about one full turn on in turns as well."""
    if 0.0005 < abs(degrees) < 1:
        return f"{np.format_float_positional(degrees, 2, fractional=False, trim='-')}°"
    degrees = round(degrees, 3) + 0.0  # The sum takes the sign off a zero.
    text, turns = f"{degrees:,.{1 if abs(degrees) < 10 else 0}f}°", degrees / 360
    return text if turns < 0.95 else f"{text} ({turns:.1f} turns)"


def _ratio_text(ratio: float) -> str:
    return three_digits(ratio) if ratio >= 0.1 else np.format_float_positional(ratio, 2, fractional=False, trim="-")


def energy_digits(energy: float) -> str:
    """A body's energy, with enough digits to show how far it is from 1, at which the body would just escape."""
    return f"{energy:z,.{min(max(3 - math.floor(math.log10(abs(1 - energy) or 1e-2)), 3), 9)}f}"


def _mass_text(suns: float) -> str:
    count, name = (suns, "Sun") if _rounded(suns) >= _MIN_DECIMAL else (suns / EARTH_MASS, "Earth")
    number = re.sub(r"\.0+\b|(\.\d*[1-9])0+\b", r"\1", figure(count))  # without zeros at the end of its decimals
    return f"1 {name}" if _rounded(count) == 1 else f"{number} {name}s"


def _clock_text(rate: float) -> str:
    if rate > 0.5:
        return f"{figure(100 * (1 - rate))}% slower than far away"
    return f"{figure(1 / rate)} times slower than far away"


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


_WORDINGS: dict[Unit, Callable[[float], str]] = {
    Unit.METERS: _length_text,
    Unit.SECONDS: time_text,
    Unit.SUNS: _mass_text,
    Unit.EARTH_GRAVITY: lambda gees: figure(gees) + (" of g" if 0 < _rounded(gees) < _MIN_DECIMAL else " g"),
    Unit.LIGHT_SPEED: speed_text,
    Unit.DEGREES: _angle_text,
    Unit.HORIZON_RADII: lambda radii: f"{three_digits(radii)} horizon radii",
    Unit.SCHWARZSCHILD_RADII: lambda radii: f"{three_digits(radii)} Schwarzschild radii",
    Unit.REST_ENERGY: lambda energy: f"{energy_digits(energy)} mc²",
    Unit.MOMENTUM: lambda momentum: f"{momentum:z,.3f} GMm/c",
    Unit.IMPACT: lambda impact: f"{impact:z,.3f} {LENGTH_UNIT}",
    Unit.THROAT_RADII: lambda radii: f"{three_digits(radii)} {THROAT_UNIT}",
    Unit.CLOCK_RATE: _clock_text,
    Unit.PERCENT: lambda percent: f"{three_digits(percent)}%",
    Unit.RATIO: _ratio_text,
}
