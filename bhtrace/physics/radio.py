"""Radio light in real units: angles on Earth's sky, brightness, and what a telescope can resolve."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from bhtrace.physics.camera.observer import hover_lapse
from bhtrace.physics.camera.view import film_scale
from bhtrace.physics.disk import disk_radii
from bhtrace.physics.spacetimes import BlackHole, black_hole_of
from bhtrace.physics.units import AU, LIGHT_SPEED, meters
from bhtrace.scene import Scene

FREQUENCY = 230e9  # Hz, at which the Event Horizon Telescope observes
MICROARCSECOND = math.radians(1e-6 / 3600)
PARSEC = AU / math.radians(1 / 3600)  # m
JANSKY = 1e-23  # erg / (s cm^2 Hz)
KELVIN = 2 * 1.380649e-16 * (FREQUENCY / (100 * LIGHT_SPEED)) ** 2  # the cgs intensity of a brightness temperature of 1
RING_KELVIN = 1e11  # the brightness temperature that the ring's I = 1 stands for, which makes M87* about as it is seen
FLOW_EMISSION = 3e-18  # cgs, at the flow's greatest density
FLOW_SCALE, FLOW_EXTENT = 10.0, 45.0  # M: its density's standard deviation, and where that is too low to matter
FWHM = math.sqrt(8 * math.log(2))  # a Gaussian's full width at half maximum, over its standard deviation


@dataclass(frozen=True)
class Source:
    """A black hole that the Event Horizon Telescope has imaged, with the collaboration's published figures."""

    name: str
    preset: str
    distance: float  # parsecs
    position: tuple[float, float]  # right ascension and declination, in degrees
    flux: float  # janskys, of the ring and what is near it
    minima: tuple[float, ...]  # the baselines at which the visibility amplitude dips, in wavelengths


SOURCES = {  # by the names in the collaboration's files
    "M87": Source("M87*", "m87", 16.8e6, (187.70593, 12.39112), 0.6, (3.4e9, 8.3e9)),
    "SGRA": Source("Sgr A*", "sgr-a", 8277.0, (266.41682, -29.00781), 2.4, (3.0e9, 6.5e9)),
}


def source_at(distance: float) -> Source | None:
    """The one that is about so far away. The mass cannot tell, since that is what a pupil varies."""
    return next((source for source in SOURCES.values() if abs(distance / source.distance - 1) < 0.1), None)


def source_named(name: str) -> Source | None:
    """By a name in a file, such as "SGRA" or "Sgr A*"."""
    return SOURCES.get("".join(filter(str.isalnum, name)).upper())


def angular_scale(scene: Scene) -> float:
    """The microarcseconds that a length of 1 M at the hole spans from Earth."""
    return meters(1, scene.hole.mass) / (scene.hole.distance * PARSEC) / MICROARCSECOND


def pixel_length(scene: Scene, size: tuple[int, int]) -> float:
    """The impact parameter, in M, that a pixel at the picture's center spans. It is exact for a distant camera."""
    r = max(abs(scene.camera.r), 3.0)  # Inside the photon orbit there is no such measure.
    lapse = math.sqrt(1 - 2 / r) if scene.hole.lensing and not scene.is_wormhole else 1.0
    return film_scale(scene, size)[0] * r / lapse


def pixel_angle(scene: Scene, size: tuple[int, int]) -> float:
    """In microarcseconds, if the picture is taken as the view from Earth."""
    return pixel_length(scene, size) * angular_scale(scene)


def beam_sigma(scene: Scene, size: tuple[int, int]) -> float:
    """The beam's standard deviation, in pixels."""
    return scene.telescope.beam / FWHM / pixel_angle(scene, size)


def telescope_width(beam: float) -> float:
    """In meters: the wavelength over the `beam`, which is given in microarcseconds."""
    return LIGHT_SPEED / FREQUENCY / (beam * MICROARCSECOND)


def intensity_unit(scene: Scene) -> float:
    """The cgs intensity that I = 1 from `Renderer.stokes` stands for."""
    return RING_KELVIN * KELVIN if scene.disk.model == "radio-ring" else 1.0


def janskys(scene: Scene, flux: float) -> float:
    """From the I of `Renderer.stokes` times square microarcseconds."""
    return flux * intensity_unit(scene) * MICROARCSECOND**2 / JANSKY


def ring_shape(scene: Scene) -> tuple[float, float, float]:
    """The gamma, mu and sigma of its profile."""
    radio = scene.radio
    return radio.gamma, black_hole_of(scene).inner_horizon if isinstance(radio.mu, str) else radio.mu, radio.sigma


def flow_column(scene: Scene) -> float:
    """The cgs intensity of 1 M of the flow's densest gas, which times `radio.absorption` is its optical depth."""
    return FLOW_EMISSION * 100 * meters(1, scene.hole.mass)


def gas_extent(scene: Scene) -> float:
    """The radius within which all the radio light is made."""
    gas = scene.disk.outer if scene.disk.model == "radio-ring" else FLOW_EXTENT
    return max(gas, scene.radio.jet_length * bool(scene.radio.jet))


def peak_intensity(scene: Scene, beam: float = 0.0) -> float:
    """Roughly the greatest I that the camera sees through a `beam`, at a `radio.brightness` of 1.

    It sets the top of the color map. An estimate needs nothing from the GPU, and is the same for every tile and zoom.
    """
    radio, tilt = scene.radio, math.sin(math.radians(scene.camera.theta))
    if scene.disk.model == "radio-ring":
        inner, outer = disk_radii(scene)  # A ring that is cut short, as between a lesson's steps, should look fainter.
        peak, line, flux = _face_on_ring(black_hole_of(scene), (inner, max(outer, inner + 15)), ring_shape(scene))
        doppler = (1 - 0.62 * tilt) ** -2  # It moves light from one side to the other, but adds little.
        peak, line, flux = 1.6 * doppler * peak, doppler**0.95 * line, 1.1 * doppler**0.15 * flux
    else:
        thin = (
            flow_column(scene)
            * math.sqrt(math.tau)
            * FLOW_SCALE
            / math.hypot(1, 0.5 * radio.flattening * (1.05 - tilt**4))
        )
        depth = radio.absorption * thin
        peak = (0.85 + tilt * (0.4 + 1.5 * depth / (1 + depth))) * thin / (1 + 1.1 * depth) * 1.2 ** abs(radio.index)
        line, flux = 2.5 * FLOW_SCALE * peak, 7 * FLOW_SCALE**2 * peak * (1 + math.log1p(depth))
    sigma = beam / FWHM / angular_scale(scene)
    blueshift = 1 / max(hover_lapse(scene), 0.05) if scene.hole.lensing and scene.camera.motion != "fall" else 1.0
    # A widening beam sees first a surface, then a line, and at last a point.
    return blueshift**3 / math.hypot(1 / peak, math.sqrt(math.tau) * sigma / line, math.tau * sigma * sigma / flux)


def full_scale(scene: Scene) -> float:
    """The I at the top of the color map. It follows `radio.brightness`, so only the exposure changes the colors."""
    return peak_intensity(scene, scene.telescope.beam) * scene.radio.brightness * 2**-scene.film.exposure


@lru_cache(maxsize=4)
def _face_on_ring(
    hole: BlackHole, radii: tuple[float, float], shape: tuple[float, float, float]
) -> tuple[float, float, float]:
    """The direct image's peak, its integral along a radius, and its flux. Gas at r appears at about r + 1."""
    (gamma, mu, sigma), r = shape, np.geomspace(*radii, 200)
    emission = np.exp(-0.5 * (gamma + np.arcsinh((r - mu) / sigma)) ** 2) / np.hypot(r - mu, sigma)
    intensity = emission * (1 - hole.horizon / r) ** 3 + 1e-12  # That factor is close to g^3.
    return intensity.max(), float(np.trapezoid(intensity, r)), float(np.trapezoid(math.tau * (r + 1) * intensity, r))
