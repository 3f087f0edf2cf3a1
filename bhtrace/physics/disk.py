"""The disk: where it lies, how fast it turns and how hot it is."""

import math

import numpy as np

from bhtrace.errors import InputError
from bhtrace.physics import kerr
from bhtrace.scene import Scene

CLEARANCE = 1.001  # in horizon radii: light from gas closer than this is too red and too late to matter


def disk_radii(scene: Scene) -> tuple[float, float]:
    """The inner and outer radius. Raises InputError if they leave no disk."""
    disk, a = scene.disk, scene.hole.spin
    inner = kerr.isco(a) if disk.inner == "isco" else max(disk.inner, CLEARANCE * kerr.horizons(a)[0])
    if disk.outer <= inner * CLEARANCE:
        raise InputError(f"disk.outer = {disk.outer:g} must be larger than the disk's inner radius, {inner:.4g}")
    return inner, disk.outer


def angular_speed(a: float, r: np.ndarray) -> np.ndarray:
    """Of circular orbits, in radians per M. Inside the ISCO the pattern keeps the ISCO's."""
    return kerr.orbit_rate(a, np.maximum(r, kerr.isco(a)))


def page_thorne_flux(a: float, r: np.ndarray) -> np.ndarray:
    """The flux from one face of a thin disk, in the gas's frame, per unit of accretion rate.

    This is Page and Thorne's (1974) closed form, in x = sqrt(r). It is zero inside the ISCO.
    """
    x0 = math.sqrt(kerr.isco(a))
    x = np.maximum(np.sqrt(r), x0)
    torque = x - x0 - 1.5 * a * np.log(x / x0)
    for root in 2 * np.cos((math.acos(-a) + 2 * math.pi * np.arange(3)) / 3):  # of x^3 - 3x + 2a
        # The printed weight, 3 (root - a)^2 / (root (3 root^2 - 3)), with a put in from the cubic.
        torque = torque - root * (root * root - 1) / 4 * np.log((x - root) / (x0 - root))
    return np.maximum(3 / (8 * math.pi) * torque / (x**4 * (x**3 - 3 * x + 2 * a)), 0)


def temperature(scene: Scene, r: np.ndarray) -> np.ndarray:
    """Of a glowing disk, in kelvin."""
    disk, a = scene.disk, scene.hole.spin
    if disk.model == "page-thorne":
        peak = page_thorne_flux(a, kerr.isco(a) * np.linspace(1, 2, 400)).max()
        return disk.temperature * (page_thorne_flux(a, r) / peak) ** 0.25
    return disk.temperature * (r / disk_radii(scene)[0]) ** disk.power


def lapse(a: float, r: np.ndarray) -> np.ndarray:
    """The rate of a hovering clock on the equator, against a distant one."""
    delta = r * r - 2 * r + a * a
    return r * np.sqrt(delta / ((r * r + a * a) ** 2 - a * a * delta))
