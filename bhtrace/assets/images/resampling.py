"""Resizing a picture with a filter. Pillow can do this too, but a browser has no Pillow."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np


class Filter(NamedTuple):
    reach: float  # in pixels of the coarser of the two pictures
    weight: Callable[[np.ndarray], np.ndarray]


BOX = Filter(0.5, np.ones_like)
BILINEAR = Filter(1, lambda x: 1 - abs(x))
HAMMING = Filter(1, lambda x: np.sinc(x) * (0.54 + 0.46 * np.cos(np.pi * x)))
LANCZOS = Filter(3, lambda x: np.sinc(x) * np.sinc(x / 3))


def resized(
    pixels: np.ndarray, size: tuple[int, int], filter: Filter, region: tuple[float, float, float, float] | None = None
) -> np.ndarray:
    """Float32 (height, width, channels), from the `region` (left, top, right, bottom) of `pixels`, or from all."""
    left, top, right, bottom = region or (0, 0, pixels.shape[1], pixels.shape[0])
    columns = np.ascontiguousarray(_rows(pixels, size[1], top, bottom, filter).swapaxes(0, 1))
    return _rows(columns, size[0], left, right, filter).swapaxes(0, 1)


def _rows(pixels: np.ndarray, count: int, start: float, end: float, filter: Filter) -> np.ndarray:
    step = (end - start) / count
    scale, centers = max(step, 1), start + step * (np.arange(count)[:, None] + 0.5)
    reach = filter.reach * scale
    sources = np.floor(centers - reach + 0.5).astype(int) + np.arange(math.ceil(2 * reach))
    counted = (sources >= 0) & (sources < len(pixels)) & (sources + 0.5 <= centers + reach)
    weights = filter.weight((sources + 0.5 - centers) / scale) * counted
    weights = (weights / weights.sum(axis=1, keepdims=True)).astype("f4")
    result = np.zeros((count, *pixels.shape[1:]), "f4")
    for rows, weight in zip(sources.T, weights.T, strict=True):
        result += weight[:, None, None] * pixels.take(rows, axis=0, mode="clip")
    return result
