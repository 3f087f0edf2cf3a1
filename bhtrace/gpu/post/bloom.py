"""Bloom, or veiling flare: the light that a lens spreads far from where it belongs.

It is made from a small copy of the picture, which tiles add up one by one. The built-in flare is a sum of ever wider
blurs. Its copy's size depends only on the picture's shape, so it looks the same at any resolution, and halves
exactly, so the blurs keep all its light. The Airy pattern is a sum of kernels, one for each halving of the copy.
The automatic exposure meters the same copy, and needs the flare too.
"""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bhtrace import glsl
from bhtrace.assets.images.point_spread import convolved
from bhtrace.assets.procedural.airy import airy_kernels
from bhtrace.gpu.device import Device, Format, Size, Texture
from bhtrace.gpu.post.beam import Beam
from bhtrace.gpu.post.tiles import Tile
from bhtrace.gpu.post.tonemap import film_of
from bhtrace.gpu.targets import TargetCache
from bhtrace.physics.radio import beam_sigma
from bhtrace.scene import Scene

_SHARES = 0.26, 0.22, 0.19, 0.17, 0.16  # of the flare's light, in blurs from 1/165 to 1/6 of the picture's longer side
_WIDEST_REACH = 14  # taps to each side, in post/bloom/widest.frag
_COARSEST = 16  # texels along the longer side
_THUMBNAIL = 64  # texels along the longer side, as in a quarter of the built-in flare's copy
_FINEST_PSF = 2048
_STEPS, _AIRY_STEPS = 4, 5  # halvings from the copy to the coarsest size. One more resolves the Airy pattern's rings.
_AIRY_REACH = int(glsl.constant("post/bloom/convolve.frag", "REACH"))


class Spread(NamedTuple):
    """What the whole picture's light adds to each of its pixels. Each is there only if the film needs it."""

    flare: Texture | None = None
    thumbnail: Texture | None = None  # for shaders/post/meter.vert


class Bloom:
    def __init__(self, device: Device) -> None:
        self._device, self._beam = device, Beam(device)
        self._targets: dict[object, TargetCache] = defaultdict(lambda: TargetCache(device))
        self._kernels: dict[int, list[Texture]] = {}  # of the Airy pattern, by the number of halvings

    def spread(self, scene: Scene, picture: Size, format: Format, tiles: Iterable[tuple[Texture, Tile]]) -> Spread:
        """That of a whole picture, from the light of each of its tiles."""
        film = film_of(scene)
        if not (film.bloom or film.auto_exposure):
            return Spread()
        if scene.telescope.beam:
            return Spread(self._beam.over_picture(picture, beam_sigma(scene, picture), tiles))
        device, psf, longest = self._device, film.psf if film.bloom else "none", max(picture)
        wrap = "x" if scene.camera.projection == "equirect" else ""
        resolved = max((longest // _COARSEST).bit_length() - 1, 1)  # the halvings from the picture to the coarsest size
        steps = min(resolved, _AIRY_STEPS) if psf == "airy" else _STEPS
        if built_in := psf in ("none", "airy"):
            width, height = (max(round(_COARSEST * side / longest), 1) << steps for side in picture)
        else:
            width, height = (max(round(side * min(0.5, _FINEST_PSF / longest)), 1) for side in picture)

        def run(shader: str, step: int, /, size: Size | None = None, **uniforms: object) -> Texture:
            """Draws into a target that is `step` halvings smaller than the copy."""
            target = self._targets[shader, step, steps].get(
                size or (width >> step, height >> step), format, 1, wrap, True
            )
            program = device.program("common/screen.vert", f"post/bloom/{shader}.frag")
            device.draw(program, target, uniforms if size else uniforms | {"wraps": bool(wrap)})
            return target.texture

        copy = self._targets["copy", steps].get((width, height), format, 1, wrap, True)
        device.clear(copy)
        gather = device.program("common/screen.vert", "post/bloom/gather.frag")
        span = picture[0] / width, picture[1] / height
        for light, tile in tiles:
            device.draw(gather, copy, {"light": light, "span": span, "origin": tile.origin}, blend="add")
        quarter, thumbnail = run("quarter", 2, light=copy.texture) if psf == "none" else None, None
        if film.auto_exposure:
            small = max(round(_THUMBNAIL * picture[0] / longest), 1), max(round(_THUMBNAIL * picture[1] / longest), 1)
            spans = {"span": (width / small[0], height / small[1]), "origin": (0, 0)}
            thumbnail = quarter or run("gather", 2, small, light=copy.texture, **spans)
        if not built_in:
            light = device.read(copy)
            device.write(copy.texture, convolved(light.astype("f4"), Path(psf), bool(wrap)).astype(light.dtype))
            return Spread(copy.texture, thumbnail)

        if psf == "airy":
            levels, flare, kernels = [copy.texture], device.zero, self._airy_kernels(steps)
            for step in range(1, steps + 1):
                levels.append(run("halve", step, light=levels[-1]))
            for step, level in reversed(list(enumerate(levels))):
                flare = run("convolve", step, light=level, kernel=kernels[step], coarser=flare)
        else:
            narrow = max(_STEPS - resolved, 0)  # Blurs that are narrower than a pixel give their light to the next.
            shares = (*[0] * narrow, sum(_SHARES[: narrow + 1]), *_SHARES[narrow + 1 :])
            widest = run("widest", 4, light=quarter, shares=shares[3:], reach=_WIDEST_REACH)
            flare = run("combine", 1, light=copy.texture, quarter=quarter, widest=widest, shares=shares[:3])
            flare = run("double", 0, light=flare)
        if min(span) < 1:  # The picture has too few pixels to sample the flare fairly.
            flare = run("gather", 0, picture, light=flare, span=(1 / span[0], 1 / span[1]), origin=(0, 0))
        return Spread(flare, thumbnail)

    def _airy_kernels(self, steps: int) -> list[Texture]:
        if steps not in self._kernels:
            weights = airy_kernels(_COARSEST << steps, steps + 1, _AIRY_REACH)
            texels = np.pad(weights, [(0, 0)] * 3 + [(0, 1)]).astype("f4")
            self._kernels[steps] = [self._device.texture(each.shape[:2], "rgba32f", each) for each in texels]
        return self._kernels[steps]
