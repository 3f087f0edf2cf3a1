"""Skies as mipmapped cube maps that are read as linear light."""

import logging
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import moderngl
import numpy as np

from bhtrace.assets import cache
from bhtrace.assets.pictures import read_picture
from bhtrace.assets.skies import photo_turn, read_sky, sky_stamp
from bhtrace.errors import InputError
from bhtrace.gpu import shaders
from bhtrace.gpu.device import Device
from bhtrace.gpu.jobs import Job, Shelf, in_background
from bhtrace.gpu.passes.sky_paint import FACE_AXES, SRGB8_ALPHA8, empty_cube, paint_source, painted
from bhtrace.physics.view import sky_turn
from bhtrace.scene.schema import SKIES, Scene, Sky
from bhtrace.storage import TEXTURES

_FACE = 1024  # of a built-in sky, which then takes 67 MB
_SMALLEST_FACE, _LARGEST_FACE = 16, 4096  # of a user's. The largest takes 537 MB, or twice that as half floats.
_STRIP = 16  # rows painted in one step
_UPLOADED = 64  # rows of the star map sent in one step
_STARMAP = TEXTURES / "starmap.jpg"


@dataclass(frozen=True)
class SkyMap:
    cube: moderngl.TextureCube
    photo: bool = False

    def turn(self, scene: Scene) -> np.ndarray:
        """Takes a sky direction to the direction in the cube."""
        return photo_turn(scene) if self.photo else sky_turn(scene)


class Skies:
    def __init__(self, device: Device) -> None:
        self._device = device
        self._shelf: Shelf[SkyMap] = Shelf(room=2)

    def map(self, sky: Sky) -> Job[SkyMap]:
        if sky.image in SKIES:
            seed = sky.seed if sky.image == "nebula" else 0
            return self._shelf.get((sky.image, seed), partial(self._built_in, sky.image, seed))
        key = sky.image, sky.layout, sky_stamp(sky.image)
        return self._shelf.get(key, partial(self._users, Path(sky.image), sky.layout))

    def _users(self, path: Path, layout: str) -> Job[SkyMap]:
        """As fine as the pictures are, and halved for as long as the GPU has no room."""
        ctx = self._device.ctx
        face = min(_LARGEST_FACE, ctx.info["GL_MAX_CUBE_MAP_TEXTURE_SIZE"])
        while face >= _SMALLEST_FACE:
            ctx.gc()  # the cube that the shelf has just dropped, or that did not fit
            source = yield from in_background(partial(read_sky, path, layout))
            wanted, photo = source.face, source.kind == "photo"
            face = min(face, wanted)
            cube = empty_cube(self._device, face, source.deep)
            if fits := not _out_of_memory(ctx):
                yield from paint_source(self._device, cube, source)
            del source  # before the cube is copied to make room for mipmaps
            if fits:
                cube.build_mipmaps()
            if fits and not _out_of_memory(ctx):
                if face < wanted:
                    note = "%s is reduced to fit the GPU, to %d pixels around the sky"
                    logging.getLogger("bhtrace").warning(note, path.name, 4 * face)
                return SkyMap(cube, photo)
            del cube
            face //= 2
        raise InputError(f"cannot show the sky {path}: the GPU is out of memory")

    def _built_in(self, image: str, seed: int) -> Job[SkyMap]:
        """A face at a time, to hold little memory. The faces of the two slow skies are kept on disk."""
        ctx = self._device.ctx
        ctx.gc()  # the cube that the shelf has just dropped
        if image == "none":
            return SkyMap(ctx.texture_cube((1, 1), 4, bytes(24)))
        defines = {} if image == "starmap" else {image.upper(): True}
        slow = image in ("nebula", "starmap")
        recipe = (
            f"{image} {seed} {cache.stamp(str(_STARMAP))} {shaders.load('shade/skies/paint_sky.frag', defines).text}"
        )
        uniforms: dict[str, Any] = {"seed": seed, "face": _FACE, "window": (0, 0, 1, 1)}
        face, cube = np.empty((_FACE, _FACE, 4), "f2"), None
        for index, axes in enumerate(FACE_AXES):
            if not (slow and (yield from in_background(partial(cache.recall, f"{index} {recipe}", face)))):
                if image == "starmap" and "picture" not in uniforms:
                    uniforms["picture"] = yield from self._starmap()
                yield from self._paint(face, defines, face_axes=axes, **uniforms)
                if slow:
                    yield from in_background(partial(cache.keep, f"{index} {recipe}", face))
            cube = cube or empty_cube(self._device, _FACE, deep=True)  # once the decoded picture has gone
            cube.write(index, face)
            yield
        assert cube
        if "picture" in uniforms:
            # Free it before the cube is copied to make room for mipmaps. Mesa holds it until another is drawn with.
            uniforms["picture"] = ctx.texture((1, 1), 4, bytes(4))
            yield from self._paint(face[:_STRIP], defines, **uniforms)
            ctx.gc()
        cube.build_mipmaps()
        return SkyMap(cube)

    def _starmap(self) -> Job[moderngl.Texture]:
        picture = yield from in_background(partial(read_picture, _STARMAP))
        width, height = picture.size
        texture = self._device.ctx.texture(picture.size, 4, internal_format=SRGB8_ALPHA8)
        for top in range(0, height, _UPLOADED):
            texels = picture.texels((0, top, width, min(top + _UPLOADED, height)))
            texture.write(texels, (0, top, width, len(texels)))
            yield
        del picture
        texture.repeat_y = False
        texture.build_mipmaps()
        return texture

    def _paint(self, texels: np.ndarray, defines: dict[str, bool], **uniforms: Any) -> Job[None]:
        for row in range(0, len(texels), _STRIP):
            yield
            strip = painted(self._device, (_FACE, _STRIP), "f2", defines, first_texel=(0, row), **uniforms)
            texels[row : row + _STRIP] = strip


def _out_of_memory(ctx: moderngl.Context) -> bool:
    """OpenGL reports it in a queue of errors, and raises nothing."""
    return "GL_OUT_OF_MEMORY" in [ctx.error for _ in range(8)]
