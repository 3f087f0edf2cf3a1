"""The disk: where it lies, how fast it turns and how hot it is."""

import numpy as np

from bhtrace.errors import InputError
from bhtrace.languages import Digits, message
from bhtrace.physics.spacetimes import BlackHole, black_hole_of
from bhtrace.scene import Scene

CLEARANCE = 1.001  # in horizon radii: light from gas closer than this is too red and too late to matter


def disk_radii(scene: Scene) -> tuple[float, float]:
    """The inner and outer radius. Raises InputError if they leave no disk."""
    disk, hole = scene.disk, black_hole_of(scene)
    inner = hole.isco if disk.inner == "isco" else max(disk.inner, CLEARANCE * hole.horizon)
    if disk.outer <= inner * CLEARANCE:
        raise InputError(
            message(
                "disk.outer = {outer} must be larger than the disk's inner radius, {inner}",
                outer=disk.outer,
                inner=Digits(f"{inner:.4g}"),
            )
        )
    return inner, disk.outer


def radii_if_any(scene: Scene) -> tuple[float, float] | None:
    return None if scene.disk.model == "none" else disk_radii(scene)


def angular_speed(hole: BlackHole, r: np.ndarray) -> np.ndarray:
    """The angular speed of circular orbits, in radians per M. Inside the ISCO the pattern keeps the ISCO's."""
    return hole.orbit_rate(np.maximum(r, hole.isco))


def temperature(scene: Scene, r: np.ndarray) -> np.ndarray:
    """The temperature of a glowing disk, in kelvin."""
    disk, hole = scene.disk, black_hole_of(scene)
    if disk.model == "page-thorne":
        peak = hole.disk_flux(hole.isco * np.linspace(1, 2, 400)).max()  # It is within twice the ISCO at any spin.
        return disk.temperature * (hole.disk_flux(r) / peak) ** 0.25
    return disk.temperature * (r / disk_radii(scene)[0]) ** disk.power
