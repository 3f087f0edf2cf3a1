"""Numbers with units, and their words for a class."""

import math
import re
from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from bhtrace.languages import Message, localized, message_in, message_plural, number, tr, tr_plural, translated
from bhtrace.physics.spacetimes import SCHWARZSCHILD_RADIUS, BlackHole
from bhtrace.physics.units import AU, EARTH_MASS, LIGHT_YEAR
from bhtrace.scene.schema import LENGTH_UNIT

# Each unit is used from twice its size up, or from a second down, from its size.
_TIMES = (
    (message_plural("{number} year", "{number} years", 2), 31_557_600, 2),
    (message_plural("{number} day", "{number} days", 2), 86_400, 2),
    (message_plural("{number} hour", "{number} hours", 2), 3600, 2),
    (message_plural("{number} minute", "{number} minutes", 2), 60, 2),
    (SECONDS := message_plural("{number} second", "{number} seconds", 2), 1, 1),
    (message_plural("{number} millisecond", "{number} milliseconds", 2), 1e-3, 1),
    (message_plural("{number} microsecond", "{number} microseconds", 2), 1e-6, 1),
    (message_plural("{number} nanosecond", "{number} nanoseconds", 2), 1e-9, 1),
    (message_plural("{number} picosecond", "{number} picoseconds", 2), 1e-12, 1),
)
DAYS = _TIMES[1][0]
_METERS = message_plural("{number} meter", "{number} meters", 2)
_LIGHT_YEARS = message_plural("{number} light-year", "{number} light-years", 2)
# Translators: These are masses.
SUNS, EARTHS = (
    message_plural("{number} Sun", "{number} Suns", 2),
    message_plural("{number} Earth", "{number} Earths", 2),
)
_HORIZON_RADII = message_plural("{number} horizon radius", "{number} horizon radii", 2)
_SCHWARZSCHILD_RADII = message_plural("{number} Schwarzschild radius", "{number} Schwarzschild radii", 2)
THROAT_RADII = message_plural("{number} throat radius", "{number} throat radii", 2)
# Translators: A unit always follows, so end with any word that joins them, as in "{number} millones de".
# An English million is 10^6, a billion 10^9 and a trillion 10^12. Only the powers that have names are used.
_LARGE = {
    12: message_plural("{number} trillion", "{number} trillion", 2),
    9: message_plural("{number} billion", "{number} billion", 2),
    8: message_plural("{number} hundred million", "{number} hundred million", 2),
    6: message_plural("{number} million", "{number} million", 2),
    4: message_plural("{number} ten thousand", "{number} ten thousand", 2),
}
# Translators: Choose from 4, 6, 8, 9 and 12. Chinese has "4 8 12", and Spanish, which counts on in millions, "6 12".
_NAMED_POWERS = message_in("the powers of ten that have names", "6 9 12")
# Translators: These are 10^-6, 10^-9 and 10^-12.
_SMALL = (
    (message_plural("{number} millionth", "{number} millionths", 2), 1e-6),
    (message_plural("{number} billionth", "{number} billionths", 2), 1e-9),
    (message_plural("{number} trillionth", "{number} trillionths", 2), 1e-12),
)
_MIN_DECIMAL = 0.001  # a smaller number is written in words
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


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


def radius_unit(hole: BlackHole) -> Message:
    """The unit of `distance_from`."""
    return _SCHWARZSCHILD_RADII if hole.spin else _HORIZON_RADII


def counted(unit: Message, count: float, digits: str) -> str:
    """The digits with their unit, in the form that goes with the `count`."""
    one, many = unit.forms
    return tr_plural(one, many, count, number=digits)


def unit_name(unit: Message) -> str:
    """In the plural, and without a number."""
    return counted(unit, 10, "").strip()


def is_given_in_au(quantity: Quantity) -> bool:
    """Whether its words give it in astronomical units too."""
    return quantity.unit is Unit.METERS and 0.1 * AU <= quantity.value < LIGHT_YEAR


def three_digits(value: float) -> str:
    """The value to at least three digits, without an exponent."""
    return number(value, f",.{0 if value >= 99.95 else 1 if value >= 9.995 else 2}f")


def figure(value: float, padded: bool = True) -> str:
    """To three significant digits, in words where it is very large or very small, and never with an exponent.

    Unless it is `padded`, it has no zeros at the end of its decimals.
    """
    value = _rounded(value)
    if value == 0:
        return "0"
    if value > 1e24:
        # Translators: This is 10^24. A unit follows.
        return tr("over a trillion trillion")
    named = translated(_NAMED_POWERS).split()
    for power, word in _LARGE.items():
        if value >= 10.0**power and str(power) in named:
            return _amount(word, value / 10.0**power, padded)
    if value >= _MIN_DECIMAL:
        return number(value, f",.{max(2 - math.floor(math.log10(value)), 0)}f" if padded or value >= 100 else "g")
    for word, size in _SMALL:
        if value >= size:
            return _amount(word, value / size, padded)
    # Translators: This is 10^-12.
    return tr("under a trillionth")


def scientific(value: float) -> str:
    """With a power of ten, as in 3×10⁻⁸."""
    digits, _, power = f"{value:e}".partition("e")
    return re.sub("^(-?)1×", r"\1", f"{number(float(digits))}×10{str(int(power)).translate(_SUPERSCRIPTS)}")


def _amount(unit: Message, value: float, padded: bool = True) -> str:
    """The `figure` with its unit."""
    value = _rounded(value)
    return counted(
        unit, int(value) if value.is_integer() and value < 100 and not padded else value, figure(value, padded)
    )


def _length_text(length: float) -> str:
    """The words for a length in meters."""
    if length < 1:
        return f"{figure(length * 1000)} mm"
    if length < 1000:
        return _amount(_METERS, length)
    if length >= LIGHT_YEAR:
        return _amount(_LIGHT_YEARS, length / LIGHT_YEAR)
    if is_given_in_au(Quantity(length, Unit.METERS)):
        return tr(
            "{kilometers} km ({astronomical_units} AU)",
            kilometers=figure(length / 1000),
            astronomical_units=figure(length / AU),
        )
    return tr("{number} km", number=figure(length / 1000))


def time_text(time: float) -> str:
    """The words for a time in seconds."""
    for unit, size, least in _TIMES:
        if time >= least * size:
            return _amount(unit, time / size)
    # Translators: The number is in words, such as "3 trillionths".
    return tr("{fraction} of a second", fraction=figure(time)) if time > 0 else counted(SECONDS, 0, "0")


def time_unit(time: float) -> tuple[Message, float]:
    """The unit that suits a time in seconds, and its size."""
    return next(((unit, size) for unit, size, least in _TIMES if time >= least * size), _TIMES[-1][:2])


def speed_text(speed: float) -> str:
    """The words for a speed below light's, which is 1, with enough digits to stay below 100%."""
    percent = 100 * speed
    if percent < 0.01:
        return tr("under {percent}% of light's speed", percent=0.01)
    if percent > 99.9999:
        return tr("over {percent}% of light's speed", percent=99.9999)
    digits = figure(percent) if percent < 99.9 else number(percent, f".{math.ceil(-math.log10(100 - percent))}f")
    return tr("{percent}% of light's speed", percent=digits)


def _angle_text(degrees: float) -> str:
    """In degrees, and from about one full turn on in turns as well."""
    if 0.0005 < abs(degrees) < 1:
        return f"{_two_digits(degrees)}°"
    degrees = round(degrees, 3) + 0.0  # The sum takes the sign off a zero.
    text, turns = number(degrees, ",.1f" if abs(degrees) < 10 else ",.0f") + "°", degrees / 360
    if turns < 0.95:
        return text
    return tr_plural("{angle} ({turns} turn)", "{angle} ({turns} turns)", turns, angle=text, turns=number(turns, ".1f"))


def _two_digits(value: float) -> str:
    return localized(np.format_float_positional(value, 2, fractional=False, trim="-"))


def energy_decimals(energy: float) -> int:
    """Enough to show how far a body's energy is from 1, at which the body would just escape."""
    return min(max(3 - math.floor(math.log10(abs(1 - energy) or 1e-2)), 3), 9)


def energy_digits(energy: float, grouped: bool = True) -> str:
    return number(energy, f"z{',' * grouped}.{energy_decimals(energy)}f")


def _mass_text(suns: float) -> str:
    count, unit = (suns, SUNS) if _rounded(suns) >= _MIN_DECIMAL else (suns / EARTH_MASS, EARTHS)
    return _amount(unit, count, padded=False)


def _gravity_text(gees: float) -> str:
    # Translators: The number is in words, such as "3 millionths", and g is gravity on Earth.
    return tr("{fraction} of g", fraction=figure(gees)) if 0 < _rounded(gees) < _MIN_DECIMAL else f"{figure(gees)} g"


def _clock_text(rate: float) -> str:
    if rate > 0.5:
        return tr("{percent}% slower than far away", percent=figure(100 * (1 - rate)))
    return tr("{number} times slower than far away", number=figure(1 / rate))


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


_WORDINGS: dict[Unit, Callable[[float], str]] = {
    Unit.METERS: _length_text,
    Unit.SECONDS: time_text,
    Unit.SUNS: _mass_text,
    Unit.EARTH_GRAVITY: _gravity_text,
    Unit.LIGHT_SPEED: speed_text,
    Unit.DEGREES: _angle_text,
    Unit.HORIZON_RADII: lambda radii: counted(_HORIZON_RADII, float(radii), three_digits(radii)),
    Unit.SCHWARZSCHILD_RADII: lambda radii: counted(_SCHWARZSCHILD_RADII, float(radii), three_digits(radii)),
    Unit.REST_ENERGY: lambda energy: f"{energy_digits(energy)} mc²",
    Unit.MOMENTUM: lambda momentum: f"{number(momentum, 'z,.3f')} GMm/c",
    Unit.IMPACT: lambda impact: f"{number(impact, 'z,.3f')} {LENGTH_UNIT}",
    Unit.THROAT_RADII: lambda radii: counted(THROAT_RADII, float(radii), three_digits(radii)),
    Unit.CLOCK_RATE: _clock_text,
    Unit.PERCENT: lambda percent: tr("{percent}%", percent=three_digits(percent)),
    Unit.RATIO: lambda ratio: three_digits(ratio) if ratio >= 0.1 else _two_digits(ratio),
}
