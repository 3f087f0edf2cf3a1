"""Plain disks, and independent answers for their light."""

import math

import numpy as np
from scipy import constants

import bhtrace
from bhtrace.storage import TEXTURES

EVEN = {
    "sky.image": "none",
    "disk.model": "blackbody",
    "disk.temperature": 6500,
    "disk.opacity": 1,
    "disk.structure": 0,
    "disk.softness": 0,
    "camera.r": 40,
    "camera.theta": 60,
    "camera.fov": 60,
}
_PRIMARIES = np.array([[0.64, 0.30, 0.15], [0.33, 0.60, 0.06], [0.03, 0.10, 0.79]])  # sRGB's x, y and z
RGB_TO_XYZ = _PRIMARIES * np.linalg.solve(_PRIMARIES, [0.95047, 1, 1.08883])
_CIE = np.loadtxt(TEXTURES / "cie1931.csv", delimiter=",")


def even_disk(changes=None):
    """An opaque, featureless white disk from r = 6 to 20, on a black sky."""
    return bhtrace.load_scene(None, EVEN | (changes or {}))


def from_above(reach, changes=None):
    """That disk as a map: with deflection off, and `reach` from the picture's middle to its side."""
    fov = 2 * math.degrees(math.atan(reach / 1e4))
    view = {"hole.lensing": False, "camera.r": 1e4, "camera.theta": 0, "camera.fov": fov}
    return even_disk(view | (changes or {}))


def pixel_looks(scene, size):
    """(H, W, 3), for a camera that is not turned."""
    (width, height), t = size, math.tan(math.radians(scene.camera.fov) / 2)
    y, x = np.mgrid[:height, :width]
    looks = np.stack([np.full(x.shape, -width / t), 2 * y + 1 - height, 2 * x + 1 - width], axis=-1)
    return looks / np.linalg.norm(looks, axis=-1, keepdims=True)


def planck(kelvin):
    """Linear sRGB, over that at 6500 K."""

    def rgb(kelvin):
        meters = _CIE[:, 0] * 1e-9
        spectrum = meters**-5 / np.expm1(constants.h * constants.c / (constants.k * meters * kelvin[..., None]))
        return spectrum @ _CIE[:, 1:] @ np.linalg.inv(RGB_TO_XYZ).T

    return rgb(np.asarray(kelvin, float)) / rgb(np.array(6500.0))


def luminance(light):
    return light @ RGB_TO_XYZ[1]
