"""The spacetimes, one to a module. Other code gets them here and uses them through interface.py."""

from functools import lru_cache

from bhtrace.physics.spacetimes.flat import Flat
from bhtrace.physics.spacetimes.interface import BlackHole, Limit, Spacetime
from bhtrace.physics.spacetimes.kerr import Kerr
from bhtrace.scene import Scene

__all__ = ["BlackHole", "Limit", "Spacetime", "black_hole", "black_hole_of", "spacetime_of"]

_kerr = lru_cache(maxsize=16)(Kerr)
_flat = lru_cache(maxsize=16)(Flat)


def spacetime_of(scene: Scene) -> Spacetime:
    """The spacetime through which the scene's light travels."""
    hole = _kerr(scene.hole.spin)
    return hole if scene.hole.lensing else _flat(hole, hole)


def black_hole_of(scene: Scene) -> BlackHole:
    """The scene's black hole, which is the same with deflection on or off."""
    return _kerr(scene.hole.spin)


def black_hole(spin: float) -> BlackHole:
    """The black hole that has this spin."""
    return _kerr(spin)
