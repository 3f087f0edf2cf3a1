"""Distances in words that a class can read. A bare "M", the unit of the scene's settings, would be read as millions."""

from bhtrace.physics.spacetimes import black_hole


def distance_text(r: float, spin: float) -> str:
    """The radial coordinate `r` as a multiple of the horizon's radius."""
    return f"{three_digits(r / black_hole(spin).horizon)} horizon radii"


def three_digits(value: float) -> str:
    """The value to at least three digits, without an exponent."""
    return f"{value:,.{0 if value >= 99.95 else 1 if value >= 9.995 else 2}f}"
