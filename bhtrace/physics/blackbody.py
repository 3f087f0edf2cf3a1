"""The color and brightness of a blackbody: Planck's law, seen through the CIE 1931 curves."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from bhtrace import glsl
from bhtrace.storage import TEXTURES

WHITE = glsl.constant("shade/blackbody.glsl", "WHITE")  # kelvin
LUMINANCE = np.array([0.2126, 0.7152, 0.0722])  # of linear sRGB
_HC_OVER_K = 1.438777e7  # nanometer kelvin
_XYZ_TO_RGB = np.array([[3.2406, -1.5372, -0.4986], [-0.9689, 1.8758, 0.0415], [0.0557, -0.2040, 1.0570]])


def radiance(kelvin: ArrayLike) -> np.ndarray:
    """Linear sRGB, (..., 3), scaled so that WHITE gives (1, 1, 1). Below 1900 K, blue is out of gamut and cut to 0."""
    return np.maximum(_band_radiance(kelvin) / _band_radiance(WHITE), 0)


def _band_radiance(kelvin: ArrayLike) -> np.ndarray:
    wavelengths, curves = _cie()
    exponent = _HC_OVER_K / (wavelengths * np.asarray(kelvin, float)[..., None])
    return wavelengths**-5 / np.expm1(np.minimum(exponent, 600)) @ curves @ _XYZ_TO_RGB.T


@cache
def _cie() -> tuple[np.ndarray, np.ndarray]:
    table = np.loadtxt(TEXTURES / "cie1931.csv", delimiter=",")
    return table[:, 0], table[:, 1:]
