"""Skies as mipmapped cube maps in linear light."""

from typing import Any

import moderngl
import numpy as np

from bhtrace.assets.pictures import read_picture
from bhtrace.gpu.device import Device
from bhtrace.scene.schema import Sky
from bhtrace.storage import TEXTURES

_SRGB8_ALPHA8 = 0x8C43
_FACE = 1024
_STRIP = 128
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
        self.device = device
        self._cubes: dict[tuple[str, int], moderngl.TextureCube] = {}

    def cube(self, sky: Sky) -> moderngl.TextureCube:
        key = sky.image, sky.seed if sky.image == "nebula" else 0
        if key not in self._cubes:
            self._cubes[key] = self._paint(sky)
        return self._cubes[key]

    def _paint(self, sky: Sky) -> moderngl.TextureCube:
        device, ctx = self.device, self.device.ctx
        if sky.image == "none":
            return ctx.texture_cube((1, 1), 4, bytes(24))
        uniforms: dict[str, Any] = {"seed": sky.seed}
        defines = {}
        if sky.image in ("nebula", "grid", "swatches"):
            defines = {sky.image.upper(): True}
        else:
            pixels = read_picture(TEXTURES / "starmap.jpg" if sky.image == "starmap" else sky.image)
            picture = ctx.texture(pixels.shape[1::-1], 4, pixels, internal_format=_SRGB8_ALPHA8)
            picture.repeat_y = False
            picture.build_mipmaps()
            uniforms["picture"] = picture
        program = device.shaders.program("screen.vert", "paint_sky.frag", **defines)
        cube = ctx.texture_cube((_FACE, _FACE), 4, dtype="f2")
        strip = device.target("sky strip", (_FACE, _STRIP), "f2")
        for index, axes in enumerate(_FACE_AXES):
            for row in range(0, _FACE, _STRIP):
                program.fill(strip.framebuffer, face_axes=axes, face=_FACE, first_row=row, **uniforms)
                cube.write(index, strip.read((_FACE, _STRIP), 4, "f2"), (0, row, _FACE, _STRIP))
        cube.build_mipmaps()
        return cube
