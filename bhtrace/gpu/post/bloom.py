"""Veiling flare: the light that a lens spreads far from where it belongs.

It is made from a small copy of the picture, which tiles add up one by one. The built-in flare is a sum of ever wider
blurs. Its copy's size depends only on the picture's shape, so it looks the same at any resolution, and halves
exactly, so the blurs keep all its light.
"""

from pathlib import Path

import moderngl

from bhtrace.assets.point_spread import convolved
from bhtrace.gpu.device import Device, Size
from bhtrace.gpu.post.tiles import Tile
from bhtrace.scene import Scene

_SHARES = (0.26, 0.22, 0.19, 0.17)  # of the flare's light, in blurs from 1/165 to 1/18 of the picture's longer side
_WIDEST_SHARE = 1 - sum(_SHARES)  # in one of about a sixth
_COARSEST = 16  # texels along the longer side
_FINEST_PSF = 2048


class Flare:
    """That of one picture: `gather` each tile, then `spread`."""

    def __init__(self, device: Device, scene: Scene, picture: Size) -> None:
        self._device, self._picture, self._psf = device, picture, scene.film.psf
        self._wraps = scene.camera.projection == "equirect"
        longest = max(picture)
        self._steps = min(max((longest // _COARSEST).bit_length() - 1, 1), len(_SHARES))  # fewer in a small picture
        if self._psf == "none":
            width, height = (max(round(_COARSEST * side / longest), 1) << self._steps for side in picture)
        else:
            width, height = (max(round(side * min(0.5, _FINEST_PSF / longest)), 1) for side in picture)
        self._copy = device.target("flare copy", (width, height), "f4")
        device.clear(self._copy, (0, 0, 0, 0))

    def gather(self, light: moderngl.Texture, tile: Tile) -> None:
        program = self._device.shaders.program("common/screen.vert", "post/bloom/gather.frag")
        with self._device.timed("bloom"), self._device.blending(moderngl.ONE):
            span = self._picture[0] / self._copy.texture.width, self._picture[1] / self._copy.texture.height
            program.fill(self._copy.framebuffer, light=light, span=span, origin=tile.origin)

    def spread(self) -> moderngl.Texture:
        copy = self._copy.texture
        copy.repeat_x = self._wraps
        with self._device.timed("bloom"):
            if self._psf == "none":
                return self._blurred(copy)
            copy.write(convolved(self._copy.read(copy.size, 4, "f4"), Path(self._psf), self._wraps))
            return copy

    def _blurred(self, copy: moderngl.Texture) -> moderngl.Texture:
        steps, (width, height), levels = self._steps, copy.size, [copy]
        shares = (0, sum(_SHARES[: len(_SHARES) - steps + 1]), *_SHARES[len(_SHARES) - steps + 1 :])
        for step in range(1, steps + 1):
            levels.append(self._run("halve", step, (width >> step, height >> step), finer=levels[-1]))
        last = levels[-1]
        flare = self._run("widest", 0, last.size, light=last, shares=(shares[-1], _WIDEST_SHARE), wraps=self._wraps)
        for step in reversed(range(steps)):
            flare = self._run("double", step, levels[step].size, coarser=flare, light=levels[step], share=shares[step])
        span = width / self._picture[0], height / self._picture[1]
        if max(span) > 1:  # too few pixels to sample it fairly
            flare = self._run("gather", 0, self._picture, light=flare, span=span, origin=(0, 0))
        return flare

    def _run(self, shader: str, step: int, size: Size, /, **uniforms: object) -> moderngl.Texture:
        target = self._device.target(f"flare {shader} {step}", size, "f4")
        target.texture.repeat_x = self._wraps
        self._device.shaders.program("common/screen.vert", f"post/bloom/{shader}.frag").fill(
            target.framebuffer, **uniforms
        )
        return target.texture
