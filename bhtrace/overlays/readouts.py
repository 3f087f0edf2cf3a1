"""The camera's surroundings in real units, worded for a class."""

import math
import re

from bhtrace.overlays.distances import side_text
from bhtrace.physics.flight import time_left
from bhtrace.physics.observer import observer_of
from bhtrace.physics.spacetimes import Observer
from bhtrace.physics.units import AU, LIGHT_YEAR, gees, meters, person_stretch, seconds
from bhtrace.scene import Scene

MASSES = {"10 Suns": 10.0, "Sgr A*": 4.3e6, "M87*": 6.5e9, "Gargantua": 1e8}

# Each unit is used from twice its size up, or from a second down, from its size.
_TIMES = (("years", 31_557_600, 2), ("days", 86_400, 2), ("hours", 3600, 2), ("minutes", 60, 2))
_SHORT_TIMES = (("seconds", 1, 1), ("milliseconds", 1e-3, 1), ("microseconds", 1e-6, 1))
_LARGE = (("trillion", 1e12), ("billion", 1e9), ("million", 1e6))
_SMALL = (("millionths", 1e-6), ("billionths", 1e-9), ("trillionths", 1e-12))
_MIN_DECIMAL = 0.001  # a smaller number is written in words
_THROAT_RADIUS = 1000.0  # meters. The picture is the same for any, so this is only an example.
_FULL_NAMES = {"Sgr A*": "Sagittarius A*"}


def readouts(scene: Scene) -> list[tuple[str, str]]:
    """(label, value) for each line, in Latin-1 characters."""
    if scene.is_wormhole:
        return _wormhole_readouts(scene)
    observer, mass = observer_of(scene), scene.hole.mass
    hole = observer.hole
    period, thrust = hole.orbital_period(observer), hole.hover_thrust(observer)
    rows = [
        ("Mass", _mass_text(mass)),
        ("Horizon radius", length_text(meters(hole.horizon, mass))),
        ("Distance", length_text(meters(observer.r, mass))),
        *_speed_rows(observer),
        ("Orbital period", "no orbit this close" if period is None else time_text(seconds(period, mass))),
        ("Your clock", _clock_text(hole.clock_rate(observer))),
        ("Thrust to hover", "no thrust is enough" if thrust is None else _gees_text(gees(thrust, mass))),
        ("Stretch on a person", _gees_text(person_stretch(scene))),
    ]
    if observer.motion == "fall" and (left := time_left(scene)) < math.inf:
        rows.append(("Time left", time_text(seconds(left, mass))))
    return rows


def figure(value: float) -> str:
    """To three significant digits, in words where it is very large or very small, and never with an exponent."""
    value = float(f"{value:.3g}")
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


def length_text(length: float) -> str:
    """The words for a length in meters."""
    if length < 1:
        return f"{figure(length * 1000)} mm"
    if length < 1000:
        return f"{figure(length)} meters"
    if length >= LIGHT_YEAR:
        return f"{figure(length / LIGHT_YEAR)} light-years"
    return f"{figure(length / 1000)} km" + (f" ({figure(length / AU)} AU)" if length >= 0.1 * AU else "")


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


def _wormhole_readouts(scene: Scene) -> list[tuple[str, str]]:
    speed, length = math.hypot(*observer_of(scene).velocity), scene.wormhole.length * _THROAT_RADIUS
    return [
        ("Throat radius", f"taken as {length_text(_THROAT_RADIUS)}"),
        ("Tunnel's length", length_text(length)),
        ("Distance", f"{length_text(abs(scene.camera.r) * _THROAT_RADIUS)}, {side_text(scene)}"),
        *([("Speed", speed_text(speed))] if speed else []),
        ("Your clock", _clock_text(math.sqrt(1 - speed**2)) if speed else "the same as far away"),
        ("Thrust to hover", "none"),
    ]


def _speed_rows(observer: Observer) -> list[tuple[str, str]]:
    """The speed past someone who hovers at the same place. A camera at rest has no such row."""
    if observer.r <= observer.hole.horizon:
        return [("Speed", "nothing stands still to compare with")]
    speed = math.hypot(*observer.velocity)
    return [("Speed", speed_text(speed))] if speed else []


def _mass_text(mass: float) -> str:
    number = re.sub(r"\.0+\b|(\.\d*[1-9])0+\b", r"\1", figure(mass))  # without zeros at the end of its decimals
    text = "1 Sun" if number == "1" else f"{number} Suns"
    names = [_FULL_NAMES.get(name, name) for name, known in MASSES.items() if known == mass and "Suns" not in name]
    return f"{text} ({names[0]})" if names else text


def _clock_text(rate: float | None) -> str:
    if rate is None:
        return "cut off from distant ones"
    if rate > 0.5:
        return f"{figure(100 * (1 - rate))}% slower than far away"
    return f"{figure(1 / rate)} times slower than far away"


def _gees_text(value: float) -> str:
    number = figure(value)
    return f"{number} of g" if number.endswith(("th", "ths")) else f"{number} g"
