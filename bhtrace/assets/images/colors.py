"""From a picture's stored samples to sRGB or to linear light, through its color profile."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from bhtrace import glsl
from bhtrace.assets.images.formats.cicp import Cicp
from bhtrace.assets.images.formats.samples import COLORS, Model, Samples

SRGB = 0.64, 0.33, 0.30, 0.60, 0.15, 0.06, 0.3127, 0.3290  # x and y of red, green, blue and white
_RELATIVE, _BLACK_POINT = 1, 0x2000  # Little CMS's intent and flag that keep white white and black black
_HUGE = 1e20  # sums and products of such light still fit in a float32
_BRIGHTEST = glsl.constant("post/tonemap.glsl", "BRIGHTEST")


def linear(srgb: np.ndarray) -> np.ndarray:
    """Light, from display values between 0 and 1."""
    return np.where(srgb < 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)


def light_of(pixels: np.ndarray) -> np.ndarray:
    """What `converted` returns, always as light."""
    return _linear_levels(255)[pixels] if pixels.dtype == np.uint8 else pixels


def half_safe(light: np.ndarray) -> np.ndarray:
    """As half floats. Colors too bright for them are dimmed, and keep their hue."""
    if light.max() > _BRIGHTEST:
        light = light.copy()
        light[..., :3] *= _BRIGHTEST / np.maximum(light[..., :3].max(axis=-1, keepdims=True), _BRIGHTEST)
    return light.astype("f2")


def converted(stored: np.ndarray, samples: Samples) -> np.ndarray:
    """Four channels: opaque uint8 sRGB where that loses nothing, and otherwise float32 light times alpha, and alpha."""
    if stored.dtype.kind == "f":
        stored = np.clip(stored, -_HUGE, _HUGE, dtype="f8" if stored.itemsize == 8 else "f4").astype("f4", copy=False)
    full = 1 if stored.dtype.kind == "f" else np.iinfo(stored.dtype).max
    color, alpha = np.split(stored, [COLORS[samples.model]], axis=2)
    opaque = bool((alpha >= full).all())
    cover = np.float32(1) if opaque else np.clip(alpha / np.float32(full), 0, 1)
    if samples.premultiplied and full > 1 and not opaque:  # whole numbers were multiplied after they were encoded
        color = np.minimum(np.rint(color / np.maximum(cover, 1 / full)), full).astype(color.dtype)
    color = _rgb(color, full, samples)
    plain = opaque and color.dtype == np.uint8
    pixels = np.empty((*stored.shape[:2], 4), np.uint8 if plain else "f4")
    if not plain:
        color = light_of(color) * (1 if samples.premultiplied and full == 1 else cover)
    for channel in range(3):  # several times as fast as all at once
        pixels[..., channel] = color[..., channel % color.shape[2]]
    pixels[..., 3:] = 255 if plain else cover
    return pixels


def make_profile(model: Model, gamma: float, chromaticities: Sequence[float] = SRGB) -> bytes:
    import imagecodecs

    primaries, white = list(chromaticities[:6]), list(chromaticities[6:])
    return bytes(imagecodecs.cms_profile(model, whitepoint=white, primaries=primaries, gamma=gamma))


def with_code_points(samples: Samples, cicp: Cicp | None = None) -> Samples:
    """With the colors of `cicp` in place of its profile's. A profile of HDR has such code points in it."""
    tag = re.search(rb"cicp\0{4}(.)(.)\0(.)", samples.profile or b"", re.DOTALL)
    if not cicp and tag and (own := Cicp(ord(tag[1]), ord(tag[2]), bool(ord(tag[3])))).hdr:
        cicp = own
    if not cicp or samples.model == "cmyk" or samples.cut((0, 0, 1, 1)).dtype.kind == "f":
        return samples
    primaries = cicp.chromaticities if samples.model == "rgb" else None
    return replace(
        samples, cicp=None if cicp.srgb else cicp, profile=make_profile("rgb", 1.0, primaries) if primaries else None
    )


def _rgb(color: np.ndarray, full: int, samples: Samples) -> np.ndarray:
    """Gray or RGB: uint8 sRGB from 8 bits, and float32 light from more, or by code points."""
    if samples.cicp:  # Any profile then has only the primaries.
        color, full = _linear_levels(full, samples.cicp)[color], 1
    if samples.profile:
        return _through_profile(color, samples.profile, samples.model)
    if samples.model == "cmyk":
        color = ((full - color[..., :3]) * (1 - color[..., 3:] / np.float32(full)) + (full > 1) / 2).astype(color.dtype)
    if full == 1:
        return np.clip(color, 0, _HUGE)
    return color if full == 255 else _linear_levels(full)[color]


def _through_profile(color: np.ndarray, profile: bytes, model: Model) -> np.ndarray:
    import imagecodecs

    shallow = color.dtype == np.uint8
    rgb = imagecodecs.cms_transform(
        np.ascontiguousarray(color[..., 0] if model == "gray" else color),
        profile,
        imagecodecs.cms_profile("srgb") if shallow else make_profile("rgb", 1.0),
        colorspace=model,
        planar=False,
        outcolorspace="rgb",
        outdtype="u1" if shallow else "f4",
        intent=_RELATIVE,
        flags=_BLACK_POINT,
    )
    return rgb if shallow else np.fmin(np.fmax(rgb, 0), _HUGE)  # which also drops any NaN


@cache
def _linear_levels(full: int, cicp: Cicp | None = None) -> np.ndarray:
    signal = np.arange(full + 1) / full
    if cicp and not cicp.full_range:  # Black is then 16 of 256, and white 235.
        signal = np.maximum(signal * full * 256 / (full + 1) - 16, 0) / 219
    light = cicp.light(signal) if cicp else None
    return (linear(signal) if light is None else light).astype("f4")
