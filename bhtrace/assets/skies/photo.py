"""An ordinary photograph as a backdrop. It fills the cube map's face at -x, which `photo_turn` moves and scales."""

import math

import numpy as np

from bhtrace.assets.images.pictures import Picture
from bhtrace.assets.skies.cube import AXES, FACES
from bhtrace.assets.skies.patches import SkyPatch, SkySource, power_of_two
from bhtrace.physics.camera.view import sky_turn, spherical_axes
from bhtrace.scene import Scene

_MIN_FACE, _MAX_FACE = 256, 2048  # texels along a cube face's side
_GLOW, _BLUR = 64, 0.11  # the glow's size in texels, and its blur as a share of that


def photo_sky(picture: Picture) -> SkySource:
    picture = picture.fitted(_MAX_FACE).held()
    face = power_of_two(min(max(1.5 * max(picture.size), _MIN_FACE), _MAX_FACE))
    return SkySource("photo", (SkyPatch(picture, photo_axes(picture.size)),), face, _glow(picture))


def photo_axes(size: tuple[int, int]) -> np.ndarray:
    """As in SkyPatch, for a picture whose longer side spans the face."""
    return AXES[FACES.index("back")] * np.array([[max(size) / size[0]], [max(size) / size[1]], [1]])


def photo_turn(scene: Scene) -> np.ndarray:
    """Takes a sky direction to the direction in the photograph's cube map, no longer of unit length."""
    zoom = 1 / math.tan(math.radians(scene.sky.span) / 2)
    if not scene.sky.follow:
        return np.diag([1, zoom, zoom]) @ sky_turn(scene)
    outward, south, east = spherical_axes(scene.camera.theta, scene.camera.phi % 360).T
    roll = math.radians((scene.camera.roll + scene.camera.bank) % 360)
    right = math.cos(roll) * east + math.sin(roll) * south
    return np.array([outward, zoom * right, zoom * np.cross(outward, right)])


def _glow(picture: Picture) -> np.ndarray:
    light = np.minimum(picture.fitted(_GLOW).light(), 1)  # or a sun would flood it

    def weights(length: int) -> np.ndarray:
        offsets = np.linspace(0, 1, _GLOW)[:, None] - (np.arange(length) + 0.5) / length
        bell = np.exp(-0.5 * (offsets / _BLUR) ** 2)
        return bell / bell.sum(axis=1, keepdims=True)

    blurred = np.einsum("yr,rck,xc->yxk", weights(light.shape[0]), light, weights(light.shape[1]), optimize=True)
    return np.ascontiguousarray(blurred, "f4")
