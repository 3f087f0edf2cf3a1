"""The spacetimes, one to a module. Other code gets them here, and imports none of those modules."""

from functools import lru_cache

from bhtrace.physics.applicability import check_gravity
from bhtrace.physics.spacetimes.flat import Flat
from bhtrace.physics.spacetimes.interface import (
    BlackHole,
    Events,
    Frequencies,
    Geodesic,
    Launch,
    Limit,
    Observer,
    Place,
    RayEquations,
    Spacetime,
    Throat,
)
from bhtrace.physics.spacetimes.kerr import Kerr
from bhtrace.physics.spacetimes.wormhole import Wormhole
from bhtrace.scene import Scene

__all__ = [
    "BlackHole",
    "Events",
    "Frequencies",
    "Geodesic",
    "Launch",
    "Limit",
    "Observer",
    "Place",
    "RayEquations",
    "Spacetime",
    "Throat",
]

SCHWARZSCHILD_RADIUS = 2.0  # that of the horizon without spin
HOLE_KEYS = ("hole.spin",)  # the settings that decide a black hole's geometry, in the order of its class's arguments

_black_hole = lru_cache(maxsize=16)(Kerr)


def spacetime_of(scene: Scene) -> Spacetime:
    """The spacetime through which the scene's light travels."""
    if scene.is_wormhole:
        return Wormhole(scene.wormhole.length, scene.wormhole.width, scene.hole.lensing)
    hole = _black_hole(*map(scene.get, HOLE_KEYS))
    return hole if scene.hole.lensing else Flat(hole)


def black_hole_of(scene: Scene) -> BlackHole:
    """The scene's black hole, which is the same with deflection on or off. Raises InputError for a wormhole."""
    check_gravity(scene)
    return _black_hole(*map(scene.get, HOLE_KEYS))


def throat_of(scene: Scene) -> Throat:
    """The shape of the scene's wormhole, which is the same with deflection on or off."""
    return Wormhole(scene.wormhole.length, scene.wormhole.width)


def time_reversed(scene: Scene) -> Spacetime:
    """The spacetime in which a ray that is followed backward goes where the scene's own goes forward."""
    return spacetime_of(scene.updated({"hole.spin": 0.0 - scene.hole.spin}))
