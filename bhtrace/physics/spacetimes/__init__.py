"""The spacetimes, one to a module. Other code gets them here and uses them through interface.py."""

from functools import lru_cache

from bhtrace.errors import InputError
from bhtrace.physics.spacetimes.flat import Flat
from bhtrace.physics.spacetimes.interface import BlackHole, Limit, Spacetime, Throat
from bhtrace.physics.spacetimes.kerr import Kerr
from bhtrace.physics.spacetimes.wormhole import Wormhole
from bhtrace.scene import Scene

__all__ = ["BlackHole", "Limit", "Spacetime", "Throat", "black_hole", "black_hole_of", "spacetime_of", "throat_of"]

_kerr = lru_cache(maxsize=16)(Kerr)
_flat = lru_cache(maxsize=16)(Flat)


def spacetime_of(scene: Scene) -> Spacetime:
    """The spacetime through which the scene's light travels."""
    if scene.hole.kind == "wormhole":
        return Wormhole(scene.wormhole.length, scene.wormhole.width, scene.hole.lensing)
    hole = _kerr(scene.hole.spin)
    return hole if scene.hole.lensing else _flat(hole, hole)


def black_hole_of(scene: Scene) -> BlackHole:
    """The scene's black hole, which is the same with deflection on or off. Raises InputError for a wormhole."""
    if scene.hole.kind == "wormhole":
        raise InputError("this needs a black hole, and the scene has a wormhole")
    return _kerr(scene.hole.spin)


def throat_of(scene: Scene) -> Throat | None:
    """The scene's wormhole, which is the same with deflection on or off, if it has one."""
    return Wormhole(scene.wormhole.length, scene.wormhole.width) if scene.hole.kind == "wormhole" else None


def black_hole(spin: float) -> BlackHole:
    """The black hole that has this spin."""
    return _kerr(spin)
