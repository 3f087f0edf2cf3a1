"""The camera's surroundings in real units, for a hole of `hole.mass` Suns."""

from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.scene import Scene

LIGHT_SPEED = 299_792_458.0  # m/s
SUN_GM = 1.3271244e20  # m^3/s^2, the IAU's nominal value
AU = 149_597_870_700.0  # m
LIGHT_YEAR = LIGHT_SPEED * 31_557_600  # m, for a Julian year of 365.25 days
SUN_RADIUS = 695_700_000.0  # m, the IAU's nominal value
EARTH_MASS, MOON_MASS = 3.0035e-6, 3.694e-8  # Suns
EARTH_GRAVITY = 9.80665  # m/s^2
PERSON = 2.0  # m


def meters(length: float, mass: float) -> float:
    """Converts a length in M to meters, for a hole of `mass` Suns."""
    return length * mass * SUN_GM / LIGHT_SPEED**2


def seconds(time: float, mass: float) -> float:
    return meters(time, mass) / LIGHT_SPEED


def gees(acceleration: float, mass: float) -> float:
    """An acceleration in 1/M, as a multiple of gravity on Earth."""
    return acceleration * LIGHT_SPEED**2 / meters(1, mass) / EARTH_GRAVITY


def stretch_in_gees(tide: float, mass: float) -> float:
    """The difference in pull between a person's head and feet, for a relative acceleration per length in 1/M^2."""
    return gees(tide * PERSON / meters(1, mass), mass)


def person_stretch(scene: Scene) -> float:
    return stretch_in_gees(black_hole_of(scene).tidal_stretch(observer_of(scene)), scene.hole.mass)
