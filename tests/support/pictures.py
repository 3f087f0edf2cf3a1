"""Comparing rendered pictures."""

import numpy as np


def averaged_down(light, factor):
    height, width, channels = light.shape
    return light.reshape(height // factor, factor, width // factor, factor, channels).mean(axis=(1, 3))


def srgb(light):
    light = np.clip(light, 0, 1)
    return np.where(light < 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)


def psnr(renderer, scene, size):
    """Of `normal` against `exact` at four times the width, averaged down in linear light; on sRGB values."""
    fine = averaged_down(renderer.radiance(scene, (4 * size[0], 4 * size[1]), "exact"), 4)
    return -10 * np.log10(np.mean((srgb(renderer.radiance(scene, size)) - srgb(fine)) ** 2))


def levels_apart(one: np.ndarray, other: np.ndarray) -> float:
    """The mean difference of two pictures, in blocks of 8 pixels. Any partial blocks at the edges are left out."""
    gaps = one.astype(float) - other
    return float(abs(averaged_down(gaps[: len(gaps) // 8 * 8, : gaps.shape[1] // 8 * 8], 8)).mean())
