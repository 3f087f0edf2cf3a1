"""Painting the faces of a cube map, a little at a time, from a shader or from a user's pictures."""

from functools import partial
from itertools import product
from typing import Any

import moderngl
import numpy as np

from bhtrace.assets.formats.samples import Box
from bhtrace.assets.skies import SkySource
from bhtrace.gpu.device import Device, Size
from bhtrace.gpu.jobs import Job, in_background

SRGB8_ALPHA8 = 0x8C43
# For OpenGL's faces +x, -x, +y, -y, +z, -z: the directions of growing column and row, and of the middle.
FACE_AXES = np.array(
    [
        [[0, 0, -1], [0, -1, 0], [1, 0, 0]],
        [[0, 0, 1], [0, -1, 0], [-1, 0, 0]],
        [[1, 0, 0], [0, 0, 1], [0, 1, 0]],
        [[1, 0, 0], [0, 0, -1], [0, -1, 0]],
        [[1, 0, 0], [0, -1, 0], [0, 0, 1]],
        [[-1, 0, 0], [0, -1, 0], [0, 0, -1]],
    ]
).swapaxes(1, 2)
_TILE = 512  # the side of the square painted in one step


def painted(device: Device, size: Size, dtype: str, defines: dict[str, bool], **uniforms: Any) -> np.ndarray:
    """Part of a face: light as half floats ("f2"), or sRGB bytes ("f1")."""
    target = device.target("sky paint", size, dtype)
    program = device.shaders.program(
        "common/screen.vert", "shade/skies/paint_sky.frag", ENCODE=dtype == "f1", **defines
    )
    program.fill(target.framebuffer, **uniforms)
    return target.read(size, 4, dtype)


def empty_cube(device: Device, face: int, deep: bool) -> moderngl.TextureCube:
    if deep:
        return device.ctx.texture_cube((face, face), 4, dtype="f2")
    return device.ctx.texture_cube((face, face), 4, internal_format=SRGB8_ALPHA8)


def paint_source(device: Device, cube: moderngl.TextureCube, source: SkySource) -> Job[None]:
    """Each tile is sent only the pixels that it shows, so the GPU never has to hold the picture."""
    face = cube.size[0]
    tile = min(_TILE, face // 2)
    defines = {"CUBE": source.kind == "cube", "PHOTO": source.kind == "photo"}
    shared = {} if source.glow is None else {"glow": device.texture(source.glow.shape[1::-1], "f4", source.glow)}
    for index, axes in enumerate(FACE_AXES):
        sheet = source.sheet(axes[:, 2], face)
        uniforms = shared | {"face": face, "face_axes": axes} | ({} if sheet.axes is None else {"axes": sheet.axes})
        for y, x in product(range(0, face, tile), repeat=2):
            corners = [
                (2 * (x + i) / face - 1, 2 * (y + j) / face - 1, 1) for i, j in product((0.5, tile - 0.5), repeat=2)
            ]
            box = sheet.box(np.array(corners) @ axes.T)
            texels = yield from in_background(partial(sheet.picture.texels, box))
            part = {"picture": _texture(device, texels), "window": _window(box, sheet.picture.size)}
            pixels = painted(device, (tile, tile), cube.dtype, defines, first_texel=(x, y), **part, **uniforms)
            cube.write(index, pixels, (x, y, tile, tile))
            device.ctx.gc()
            yield


def _texture(device: Device, texels: np.ndarray) -> moderngl.Texture:
    size = texels.shape[1], texels.shape[0]
    if texels.dtype != np.uint8:
        return device.texture(size, "f2", texels)
    texture = device.ctx.texture(size, 4, texels, internal_format=SRGB8_ALPHA8)
    texture.repeat_x = texture.repeat_y = False
    return texture


def _window(box: Box, size: Size) -> tuple[float, ...]:
    left, top, right, bottom = box
    return left / size[0], top / size[1], (right - left) / size[0], (bottom - top) / size[1]
