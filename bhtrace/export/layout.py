"""What a player must know to show a picture: whether it is a 360-degree panorama, and where its two eyes are."""

from dataclasses import dataclass

from bhtrace.gpu.device import Size
from bhtrace.scene import Scene

_STEREO_MODES = {"top-bottom": "top-bottom", "side-by-side": "left-right"}


@dataclass(frozen=True)
class Layout:
    spherical: bool = False
    stereo: str = "mono"  # or top-bottom or left-right, as Google's Spherical Video names them

    @classmethod
    def of(cls, scene: Scene) -> "Layout":
        """An anaglyph is a single picture to a player."""
        return cls(scene.camera.projection == "equirect", _STEREO_MODES.get(scene.camera.stereo, "mono"))

    def eye_size(self, size: Size) -> Size:
        return size[0] >> (self.stereo == "left-right"), size[1] >> (self.stereo == "top-bottom")


FLAT = Layout()
