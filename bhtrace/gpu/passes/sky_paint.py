"""Painting the faces of a cube map, a little at a time, from a shader or from a user's pictures."""

from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from bhtrace.assets.images.formats.samples import Box
from bhtrace.assets.skies import SkySource
from bhtrace.gpu.device import Device, Format, Rectangle, Size, Target, Texture
from bhtrace.gpu.jobs import Job, in_background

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


def paint(device: Device, face: Target, area: Rectangle, defines: dict[str, bool], uniforms: dict[str, Any]) -> None:
    """Part of one face of a cube map. It goes to the GPU at once, so that no submission is long."""
    encode = face.format == "srgb8" and not device.encodes_srgb
    program = device.program("common/screen.vert", "shade/skies/paint_sky.frag", ENCODE=encode, **defines)
    device.draw(program, replace(face, scissor=area), uniforms | {"face": face.size[0]})
    if device.software:
        device.finish()  # There the time goes to whoever waits first, which must be this step and not a frame.
    else:
        device.flush()


def paint_source(device: Device, cube: Texture, format: Format, source: SkySource) -> Job[None]:
    """Each tile is sent only the pixels that it shows, so the GPU never has to hold the picture."""
    face = cube.size[0]
    tile = min(_TILE, face // 2)
    defines = {"CUBE": source.kind == "cube", "PHOTO": source.kind == "photo"}
    shared = {} if source.glow is None else {"glow": _texture(device, source.glow.astype("f2"))}
    for index, axes in enumerate(FACE_AXES):
        sheet, target = source.patch(axes[:, 2], face), device.cube_face(cube, index, format)
        uniforms = shared | {"face_axes": axes} | ({} if sheet.axes is None else {"axes": sheet.axes})
        for y, x in product(range(0, face, tile), repeat=2):
            corners = [
                (2 * (x + i) / face - 1, 2 * (y + j) / face - 1, 1) for i, j in product((0.5, tile - 0.5), repeat=2)
            ]
            box = sheet.box(np.array(corners) @ axes.T)
            texels = yield from in_background(partial(sheet.picture.texels, box))
            part = {"picture": _texture(device, texels), "window": _window(box, sheet.picture.size)}
            paint(device, target, (x, y, tile, tile), defines, part | uniforms)
            device.free_unused()
            yield


def _texture(device: Device, texels: np.ndarray) -> Texture:
    return device.texture(texels.shape[1::-1], "srgb8" if texels.dtype == np.uint8 else "rgba16f", texels)


def _window(box: Box, size: Size) -> tuple[float, ...]:
    left, top, right, bottom = box
    return left / size[0], top / size[1], (right - left) / size[0], (bottom - top) / size[1]
