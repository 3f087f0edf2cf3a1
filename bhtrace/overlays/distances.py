"""Distances in words that a class can read. A bare "M", the unit of the scene's settings, would be read as millions."""

from bhtrace.physics.passage import beyond_mouth, on_far_side
from bhtrace.physics.spacetimes import BlackHole
from bhtrace.scene import Scene
from bhtrace.scene.schema import THROAT_UNIT


def distance_text(r: float, hole: BlackHole) -> str:
    """The radial coordinate `r` as a multiple of the horizon's radius."""
    return f"{three_digits(r / hole.horizon)} horizon radii"


def throat_distance_text(scene: Scene) -> str:
    """The camera's distance from the middle of a wormhole."""
    return f"{three_digits(abs(scene.camera.r))} {THROAT_UNIT}"


def side_text(scene: Scene) -> str:
    """The side of a wormhole that the camera is on."""
    side = "far" if on_far_side(scene) else "near"
    return f"{side} side" if beyond_mouth(scene) > 0 else f"{side} half of the tunnel"


def three_digits(value: float) -> str:
    """The value to at least three digits, without an exponent."""
    return f"{value:,.{0 if value >= 99.95 else 1 if value >= 9.995 else 2}f}"
