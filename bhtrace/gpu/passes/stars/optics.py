"""What stars look like: the size, light, spikes and trails of their spots."""

from dataclasses import dataclass
from functools import cached_property

from bhtrace import glsl
from bhtrace.gpu.trace.view import View
from bhtrace.scene import Scene

# Lengths are in pixels of a picture this wide, and grow with the picture.
_WIDTH = 1280
_MAGNITUDE_0 = 150.0  # the sum of such a star's pixel values
_SIGMA, _MAX_SPIKE, _MIN_SPIKE, _MAX_HALF_TRAIL = 0.53, 48.0, 5.0, 48.0
_SPIKE_PER_ROOT_FLUX = glsl.constant("shade/stars/spot_of.glsl", "SPIKE_PER_ROOT_FLUX")
_SPIKES_SHARE = 0.5  # of a bright star's light, at full strength
_MIN_SIGMA = 0.65  # in true pixels: a narrower spot's sum would depend on where it falls among them
_WIDEST_POINT = 5.0  # the largest sigma whose spots fit the 64 pixels that every driver allows a point


@dataclass(frozen=True)
class Optics:
    """What a scene's stars look like in one picture."""

    scene: Scene
    view: View

    @cached_property
    def scale(self) -> float:
        """A panorama or dome is as fine as a pinhole picture 90 degrees wide with the same pixels at its center."""
        view = self.view
        return (view.tile.picture[0] if view.projection == "pinhole" else 2 / view.scale[0]) / _WIDTH

    @cached_property
    def sigma(self) -> float:
        """Past full HD it grows more slowly than the picture, so that a poster's stars are still points."""
        growth = min(self.scale, (1.5 * self.scale) ** 0.5)
        return max(_SIGMA * self.scene.stars.size * growth, _MIN_SIGMA)

    @cached_property
    def gain(self) -> float:
        """The factor that converts flux to the sum of pixel values."""
        return _MAGNITUDE_0 * self.scene.stars.brightness * 2**self.scene.film.exposure * self.scale**2

    @property
    def spot_reach(self) -> float:
        """How far from an image the light of its Gaussian can fall, in pixels."""
        return 6 * self.sigma

    def reach(self, trails: bool) -> float:
        """How far from an image its light can fall, in pixels."""
        spike = _MAX_SPIKE * self.scale if self.scene.stars.spikes else 0
        return max(self.spot_reach, spike) + trails * _MAX_HALF_TRAIL * self.scale

    @property
    def spikes(self) -> tuple[float, float]:
        """Their share of a bright star's light, and the length in pixels at which they begin to show."""
        return _SPIKES_SHARE * self.scene.stars.spikes, _MIN_SPIKE * max(self.scale, 1)

    @property
    def spiky_flux(self) -> float:
        """That of the faintest star that has spikes without being magnified."""
        return (self.spikes[1] / _SPIKE_PER_ROOT_FLUX) ** 2 / max(self.gain, 1e-30)

    @property
    def limits(self) -> tuple[float, float, float]:
        """The longest spike and half trail, and the spot's standard deviation, in pixels."""
        return _MAX_SPIKE * self.scale * bool(self.scene.stars.spikes), _MAX_HALF_TRAIL * self.scale, self.sigma

    @property
    def fits_a_point(self) -> bool:
        """Whether a spot without spikes or a trail can be drawn as a point sprite."""
        return self.sigma <= _WIDEST_POINT and self.view.projection != "equirect"
