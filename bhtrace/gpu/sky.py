"""Skies as mipmapped cube maps in linear light."""

from functools import partial
from pathlib import Path
from typing import Any

import moderngl
import numpy as np

from bhtrace.assets import cache
from bhtrace.assets.strips import decode, strips
from bhtrace.gpu import shaders
from bhtrace.gpu.device import Device
from bhtrace.gpu.jobs import Job, Shelf, in_background
from bhtrace.scene.schema import SKIES, Sky
from bhtrace.storage import TEXTURES

_SRGB8_ALPHA8 = 0x8C43
_FACE = 1024
_STRIP = 16  # rows painted in one step
_STARMAP = TEXTURES / "starmap.jpg"
# For OpenGL's faces +x, -x, +y, -y, +z, -z: the directions of growing column and row, and of the middle.
_FACE_AXES = np.array(
    [
        [[0, 0, -1], [0, -1, 0], [1, 0, 0]],
        [[0, 0, 1], [0, -1, 0], [-1, 0, 0]],
        [[1, 0, 0], [0, 0, 1], [0, 1, 0]],
        [[1, 0, 0], [0, 0, -1], [0, -1, 0]],
        [[1, 0, 0], [0, -1, 0], [0, 0, 1]],
        [[-1, 0, 0], [0, -1, 0], [0, 0, -1]],
    ]
).swapaxes(1, 2)


class Skies:
    def __init__(self, device: Device) -> None:
        self._device = device
        self._shelf: Shelf[moderngl.TextureCube] = Shelf(room=2)  # each takes 67 MB

    def cube(self, sky: Sky) -> Job[moderngl.TextureCube]:
        seed = sky.seed if sky.image == "nebula" else 0
        key = sky.image, seed, None if sky.image in SKIES else cache.stamp(sky.image)
        return self._shelf.get(key, lambda: self._load(sky.image, seed))

    def _load(self, image: str, seed: int) -> Job[moderngl.TextureCube]:
        """A face at a time, to hold little memory. The faces of the two slow built-in skies are kept on disk."""
        ctx = self._device.ctx
        ctx.gc()  # the cube that the shelf has just dropped
        if image == "none":
            return ctx.texture_cube((1, 1), 4, bytes(24))
        defines = {image.upper(): True} if image in ("nebula", "grid", "swatches") else {}
        slow = image in ("nebula", "starmap")
        recipe = f"{image} {seed} {cache.stamp(str(_STARMAP))} {shaders.load('paint_sky.frag', defines).text}"
        uniforms: dict[str, Any] = {"seed": seed, "face": _FACE}
        face, cube = np.empty((_FACE, _FACE, 4), "f2"), None
        for index, axes in enumerate(_FACE_AXES):
            if not (slow and (yield from in_background(partial(cache.recall, f"{index} {recipe}", face)))):
                if not defines and "picture" not in uniforms:
                    uniforms["picture"] = yield from self._panorama(_STARMAP if image == "starmap" else Path(image))
                yield from self._paint(face, defines, face_axes=axes, **uniforms)
                if slow:
                    yield from in_background(partial(cache.keep, f"{index} {recipe}", face))
            cube = cube or ctx.texture_cube((_FACE, _FACE), 4, dtype="f2")  # once the decoded picture has gone
            cube.write(index, face)
            yield
        assert cube
        if "picture" in uniforms:
            # Free it before the cube is copied to make room for mipmaps. Mesa holds it until another is drawn with.
            uniforms["picture"] = ctx.texture((1, 1), 4, bytes(4))
            yield from self._paint(face[:_STRIP], defines, **uniforms)
            ctx.gc()
        cube.build_mipmaps()
        return cube

    def _panorama(self, path: Path) -> Job[moderngl.Texture]:
        image = yield from in_background(partial(decode, path))
        picture = self._device.ctx.texture(image.size, 4, internal_format=_SRGB8_ALPHA8)
        for place, pixels in strips(image):
            picture.write(pixels, place)
            yield
        image.close()
        picture.repeat_y = False
        picture.build_mipmaps()
        return picture

    def _paint(self, texels: np.ndarray, defines: dict[str, bool], **uniforms: Any) -> Job[None]:
        program = self._device.shaders.program("screen.vert", "paint_sky.frag", **defines)
        for row in range(0, len(texels), _STRIP):
            yield
            strip = self._device.target("sky strip", (_FACE, _STRIP), "f2")
            program.fill(strip.framebuffer, first_row=row, **uniforms)
            texels[row : row + _STRIP] = strip.read((_FACE, _STRIP), 4, "f2")
