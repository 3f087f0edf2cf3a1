"""Checks of the driver's features that the passes rely on, each by itself."""

import numpy as np

from bhtrace.checks.result import Result, relative_error
from bhtrace.gpu.passes.cells import overscan
from bhtrace.gpu.renderer import Renderer
from bhtrace.gpu.srgb_mipmaps import LIMIT, srgb_mipmap_error

# The driver's functions only paint skies and turn a disk's picture or voxels. Ours give the rays' directions.
_DRIVER_TRIG_LIMIT, _OWN_TRIG_LIMIT = 1e-3, 2e-6
_HALF_FLOAT_LIMIT = 0.01  # A GPU that rounds towards zero can lose 0.1% at each of several steps.
_POINT_SIDE = 64  # in pixels: that of the largest star's spot that is drawn as a point


def trigonometry(renderer: Renderer) -> Result:
    device, count, first, step = renderer.device, 1024, -8.0, 1 / 64
    with device.active():
        target = device.target((count, 1), "rgba32f")
        device.draw(device.program("common/screen.vert", "doctor/trig.frag"), target, {"angles": (first, step)})
        found = device.read(target).reshape(count, 2, 2)
    angles = first + step * np.arange(count)
    drivers, own = abs(found - np.stack([np.cos(angles), np.sin(angles)], axis=1)[:, None]).max(axis=(0, 2))
    return Result(
        drivers < _DRIVER_TRIG_LIMIT and own < _OWN_TRIG_LIMIT,
        f"the driver's sin and cos are off by {drivers:.0e} (limit {_DRIVER_TRIG_LIMIT:.0e}), "
        f"and bhtrace's by {own:.0e} (limit {_OWN_TRIG_LIMIT:.0e})",
    )


def blending(renderer: Renderer) -> Result:
    """Light far above 1 and far below 1/255 must add up in half floats, and then be dimmed by what covers it."""
    device, limit = renderer.device, _HALF_FLOAT_LIMIT
    light, cover = np.array([300, 0.75, 0.001, 0.125]), np.array([2, 0.5, 0.0005, 0.25])
    with device.active():
        target, program = device.target((4, 4), "rgba16f"), device.program("common/screen.vert", "common/clear.frag")
        device.clear(target)
        for _ in range(3):
            device.draw(program, target, {"value": tuple(light)}, blend="add")
        device.draw(program, target, {"value": tuple(cover)}, blend="over")
        error = relative_error(device.read(target), cover + (1 - cover[3]) * 3 * light)
    return Result(error < limit, f"light blended in half floats is off by {error:.2%} (limit {limit:.0%})")


def mipmaps(renderer: Renderer) -> Result:
    """A distant disk's brightness depends on the coarse levels of its pattern."""
    device, limit = renderer.device, _HALF_FLOAT_LIMIT
    texels = np.random.default_rng(0).exponential(size=(16, 16, 4)).astype("f2")
    with device.active():
        pattern, target = device.texture((16, 16), "rgba16f", texels), device.target((1, 1), "rgba32f")
        device.build_mipmaps(pattern)
        device.draw(device.program("common/screen.vert", "doctor/mipmap.frag"), target, {"pattern": pattern})
        error = relative_error(device.read(target), texels.mean(axis=(0, 1), dtype=float))
    return Result(error < limit, f"the mean of a half-float texture is off by {error:.2%} (limit {limit:.0%})")


def srgb_mipmaps(renderer: Renderer) -> Result:
    """A user's 8-bit sky depends on them. If they are wrong it is kept in half floats, so that is no failure."""
    error = srgb_mipmap_error(renderer.device)
    remedy = "" if error < LIMIT else ", so your own skies will take twice the memory"
    return Result(True, f"the mean of an sRGB texture is off by {error:.0%} (limit {LIMIT:.0%}){remedy}")


def points(renderer: Renderer) -> Result:
    """Cells and stars are point sprites. Those at the picture's edge have their centers outside it."""
    device, side, center, reach = renderer.device, 80, (-8, 40), _POINT_SIDE // 2
    with device.active():
        target = device.target((side, side), "rgba8")
        viewport = overscan(target)
        in_clip_space = tuple(2 * np.subtract(center, viewport[:2]) / viewport[2:] - 1)
        uniforms = {"center": in_clip_space, "side": _POINT_SIDE, "value": (1, 1, 1, 1)}
        device.clear(target)
        program = device.program("doctor/point.vert", "common/clear.frag")
        device.draw(program, target, uniforms, 1, points=True, viewport=viewport)
        found = device.read(target)[..., 0] > 0
    y, x = np.indices(found.shape) + 0.5
    known = (abs(x - center[0]) < reach) & (abs(y - center[1]) < reach)
    words = f"a point {_POINT_SIDE} pixels wide at the picture's edge covers {found.sum()} pixels; known {known.sum()}"
    return Result(np.array_equal(found, known), words)


def vertices(renderer: Renderer) -> Result:
    """Each vertex finds its cell or star by its own number, which must go on counting through a long draw."""
    device, side = renderer.device, 288  # more vertices than 16 bits can count
    with device.active():
        target, program = (
            device.target((side, side), "r16f"),
            device.program("doctor/numbered.vert", "common/clear.frag"),
        )
        device.clear(target)
        device.draw(program, target, {"side": side, "value": (1, 1, 1, 1)}, side**2, points=True, blend="add")
        once = int((device.read(target, components=1) == 1).sum())
    return Result(once == side**2, f"{once} of {side**2} points in one draw are drawn exactly once")
