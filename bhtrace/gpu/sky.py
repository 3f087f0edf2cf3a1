"""Skies as mipmapped cube maps in linear light."""

from pathlib import Path
from threading import Thread
from typing import Any

import moderngl
import numpy as np

from bhtrace.assets import cache
from bhtrace.assets.pictures import read_picture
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
        ctx = self._device.ctx
        if image == "none":
            return ctx.texture_cube((1, 1), 4, bytes(24))
        faces = yield from self._faces(image, seed)
        cube = ctx.texture_cube(faces.shape[1:3], 4, dtype="f2")
        for index, face in enumerate(faces):
            cube.write(index, face)
            yield
        cube.build_mipmaps()
        return cube

    def _faces(self, image: str, seed: int) -> Job[np.ndarray]:
        """The six faces in half floats. Those of the two slow built-in skies are kept on disk."""
        defines = {image.upper(): True} if image in ("nebula", "grid", "swatches") else {}
        if image not in ("nebula", "starmap"):
            return (yield from self._paint(image, seed, defines))
        recipe = f"{image} {seed} {cache.stamp(str(_STARMAP))} {shaders.load('paint_sky.frag', defines).text}"
        faces = yield from in_background(lambda: cache.recall(recipe, (6, _FACE, _FACE, 4), "f2"))
        if faces is None:
            faces = yield from self._paint(image, seed, defines)
            Thread(target=cache.keep, args=(recipe, faces)).start()
        return faces

    def _paint(self, image: str, seed: int, defines: dict[str, bool]) -> Job[np.ndarray]:
        device = self._device
        uniforms: dict[str, Any] = {"seed": seed, "face": _FACE}
        if not defines:
            pixels = yield from in_background(lambda: read_picture(_STARMAP if image == "starmap" else Path(image)))
            picture = device.ctx.texture(pixels.shape[1::-1], 4, pixels, internal_format=_SRGB8_ALPHA8)
            del pixels
            picture.repeat_y = False
            picture.build_mipmaps()
            uniforms["picture"] = picture
        program = device.shaders.program("screen.vert", "paint_sky.frag", **defines)
        faces = np.empty((6, _FACE, _FACE, 4), "f2")
        for face, axes in zip(faces, _FACE_AXES, strict=True):
            for row in range(0, _FACE, _STRIP):
                yield
                strip = device.target("sky strip", (_FACE, _STRIP), "f2")
                program.fill(strip.framebuffer, face_axes=axes, first_row=row, **uniforms)
                face[row : row + _STRIP] = strip.read((_FACE, _STRIP), 4, "f2")
        return faces
