"""The camera's surroundings in real units, for a hole of `hole.mass` Suns."""

import math

from bhtrace.physics import kerr, measures
from bhtrace.physics.flight import Fall
from bhtrace.physics.observer import observer_of
from bhtrace.scene import Scene

MASSES = {"10 Suns": 10.0, "Sgr A*": 4.3e6, "M87*": 6.5e9, "Gargantua": 1e8}

LIGHT_SPEED = 299_792_458.0  # m/s
SUN_GM = 1.3271244e20  # m^3/s^2, the IAU's nominal value
AU = 149_597_870_700.0  # m
EARTH_GRAVITY = 9.80665  # m/s^2
PERSON = 2.0  # m

# Each unit is used from twice its size up, or for those below a second, from its size.
_TIMES = (("years", 31_557_600, 2), ("days", 86_400, 2), ("hours", 3600, 2), ("min", 60, 2))
_SHORT_TIMES = (("s", 1, 1), ("ms", 1e-3, 1), ("µs", 1e-6, 1))
_LARGE = (("trillion", 1e12), ("billion", 1e9), ("million", 1e6))


def meters(length: float, mass: float) -> float:
    """Of a length in M, for a hole of `mass` Suns."""
    return length * mass * SUN_GM / LIGHT_SPEED**2


def seconds(time: float, mass: float) -> float:
    return meters(time, mass) / LIGHT_SPEED


def gees(acceleration: float, mass: float) -> float:
    """An acceleration in 1/M, as a multiple of gravity on Earth."""
    return acceleration * LIGHT_SPEED**2 / meters(1, mass) / EARTH_GRAVITY


def person_stretch(scene: Scene) -> float:
    """The difference in pull between a person's head and feet, in g."""
    mass = scene.hole.mass
    return gees(measures.tidal_stretch(observer_of(scene)) * PERSON / meters(1, mass), mass)


def readouts(scene: Scene) -> list[tuple[str, str]]:
    """(label, value) for each line, in Latin-1 characters."""
    observer, mass = observer_of(scene), scene.hole.mass
    horizon = kerr.horizons(scene.hole.spin)[0]
    period, thrust = measures.orbital_period(observer), measures.hover_thrust(observer)
    rows = [
        ("Mass", _mass_text(mass)),
        ("Horizon radius", length_text(meters(horizon, mass))),
        ("Distance", length_text(meters(observer.r, mass))),
        ("Orbital period", "no orbit this close" if period is None else time_text(seconds(period, mass))),
        ("Your clock", _clock_text(measures.clock_rate(observer))),
        ("Thrust to hover", "no thrust is enough" if thrust is None else _gees_text(gees(thrust, mass))),
        ("Stretch on a person", _gees_text(person_stretch(scene))),
    ]
    if observer.motion == "fall":
        rows.append(("Time left", time_text(seconds(Fall(scene).time_to(0), mass))))
    return rows


def figure(value: float) -> str:
    """To three significant digits, in words where it is large."""
    value = float(f"{value:.3g}")
    if value == 0 or not 1e-4 <= value < 1e15:
        return f"{value:.3g}".replace("e+", "e").replace("e-0", "e-")
    for word, size in _LARGE:
        if value >= size:
            return f"{figure(value / size)} {word}"
    return f"{value:,.{max(2 - math.floor(math.log10(value)), 0)}f}"


def length_text(length: float) -> str:
    """Of a length in meters."""
    if length < 1000:
        return f"{figure(length)} m"
    return f"{figure(length / 1000)} km" + (f" ({figure(length / AU)} AU)" if length >= 0.1 * AU else "")


def time_text(time: float) -> str:
    """Of a time in seconds."""
    for unit, size, least in (*_TIMES, *_SHORT_TIMES):
        if time >= least * size:
            return f"{figure(time / size)} {unit}"
    return f"{figure(time * 1e9)} ns" if time else "0 s"


def _mass_text(mass: float) -> str:
    text = f"{figure(mass)} Suns"
    names = [name for name, known in MASSES.items() if known == mass and "Suns" not in name]
    return f"{text} ({names[0]})" if names else text


def _clock_text(rate: float | None) -> str:
    if rate is None:
        return "cut off from distant ones"
    if rate > 0.5:
        return f"{figure(100 * (1 - rate))}% slower than far away"
    return f"{figure(1 / rate)} times slower than far away"


def _gees_text(value: float) -> str:
    return f"{figure(value)} g"
