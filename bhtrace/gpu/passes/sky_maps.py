"""Skies as mipmapped cube maps that are read as linear light."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np

from bhtrace.assets import cache
from bhtrace.assets.images.pictures import read_picture
from bhtrace.assets.skies import photo_turn, read_sky, sky_stamp
from bhtrace.errors import InputError
from bhtrace.gpu import shaders
from bhtrace.gpu.device import Device, Format, Texture
from bhtrace.gpu.jobs import Job, LruCache, in_background
from bhtrace.gpu.passes.sky_paint import FACE_AXES, paint, paint_source
from bhtrace.gpu.srgb_mipmaps import LIMIT, srgb_mipmap_error
from bhtrace.host import IN_BROWSER
from bhtrace.languages import message
from bhtrace.physics.camera.view import sky_turn
from bhtrace.scene.far_side import with_far_sky
from bhtrace.scene.schema import SKIES, Scene, Sky
from bhtrace.storage import TEXTURES

FAR_MIRROR = np.diag([1, -1, 1])  # see SkyMap.far_turn
_FACE = 1024  # of a built-in sky, which then takes 67 MB
_SMALLEST_FACE, _LARGEST_FACE = 16, 4096  # of a user's. The largest takes 537 MB, or twice that as half floats.
_STRIP, _SOFTWARE_STRIP = 128, 16  # rows painted in one step
_UPLOADED = 64  # rows of the star map sent in one step
_STARMAP = TEXTURES / "starmap.jpg"


@dataclass(frozen=True)
class SkyMap:
    cube: Texture
    photo: bool = False
    pose: np.ndarray | None = None  # as in SkySource
    format: Format = "rgba16f"

    def turn(self, scene: Scene) -> np.ndarray:
        """Takes a sky direction to the direction in the cube."""
        if self.photo:
            return photo_turn(scene)
        return sky_turn(scene) if self.pose is None else self.pose @ sky_turn(scene)

    def far_turn(self, scene: Scene) -> np.ndarray:
        """The same, for the sky on a wormhole's far side. There outward is -e_r, so the camera's axes are left-handed.

        The sky is mirrored in y, so that writing on it reads correctly. A photograph is always seen through the throat.
        """
        turned = with_far_sky(scene)
        if self.photo:
            return np.diag([-1, 1, 1]) @ photo_turn(turned)
        return self.turn(turned) @ FAR_MIRROR


class Skies:
    def __init__(self, device: Device, live: Mapping[str, SkyMap] = MappingProxyType({}), far: bool = False) -> None:
        """`live` has the skies that something else paints and keeps up to date, by the paths that stand for them."""
        self._device, self._live = device, live
        self._setting = "wormhole.layout" if far else "sky.layout"
        self._cache: LruCache[SkyMap] = LruCache(capacity=2)

    def map(self, sky: Sky) -> Job[SkyMap]:
        if sky.image in self._live:
            return self._live[sky.image]
        if sky.image in SKIES:
            seed = sky.seed if sky.image == "nebula" else 0
            return (yield from self._cache.get((sky.image, seed), partial(self._built_in, sky.image, seed)))
        key = sky.image, sky.layout, sky_stamp(sky.image)
        return (yield from self._cache.get(key, partial(self._users, Path(sky.image), sky.layout)))

    @cached_property
    def _averages_srgb(self) -> bool:
        return srgb_mipmap_error(self._device) < LIMIT

    def _users(self, path: Path, layout: str) -> Job[SkyMap]:
        """The map is as fine as the pictures are, and is halved for as long as the GPU has no room."""
        device = self._device
        face = min(_LARGEST_FACE, device.max_cube_size)
        while face >= _SMALLEST_FACE:
            device.free_unused()  # the cube that the cache has just dropped, or that did not fit
            source = yield from in_background(partial(read_sky, path, layout, self._setting))
            wanted, photo, pose = source.face, source.kind == "photo", source.pose
            face = min(face, wanted)
            format: Format = "srgb8" if not source.deep and self._averages_srgb else "rgba16f"
            cube = device.cube(face, format)
            if fits := not device.out_of_memory():
                yield from paint_source(device, cube, format, source)
            del source  # before the cube is copied to make room for mipmaps
            if fits:
                device.build_mipmaps(cube)
            if fits and not device.out_of_memory():
                if face < wanted:
                    logging.getLogger("bhtrace").warning(
                        message(
                            "{name} is reduced to fit the GPU, to {width} pixels around the sky",
                            name=path.name,
                            width=str(4 * face),
                        )
                    )
                return SkyMap(cube, photo, pose, format)
            del cube
            face //= 2
        raise InputError(message("cannot show the sky {path}: the GPU is out of memory", path=path))

    def _built_in(self, image: str, seed: int) -> Job[SkyMap]:
        """Painted straight into the cube map. A software renderer takes seconds over two, so it keeps those on disk."""
        device = self._device
        device.free_unused()  # the cube that the cache has just dropped
        if image == "none":
            black = device.cube(1, "rgba8")
            for index in range(6):
                device.write(black, np.zeros((1, 1, 4), np.uint8), (0, 0, index))
            return SkyMap(black, format="rgba8")
        defines = {"FINER": True} if image == "starmap" else {image.upper(): True}
        on_disk = device.software and not IN_BROWSER and image in ("nebula", "starmap")
        source = shaders.load("shade/skies/paint_sky.frag", defines).text
        uniforms: dict[str, Any] = {"seed": seed} if image == "nebula" else {}
        texels, cube = np.empty((_FACE, _FACE, 4), "f2"), None
        for index, axes in enumerate(FACE_AXES):
            recipe = f"{index} {image} {seed} {cache.stamp(str(_STARMAP))} {source}"
            recalled = on_disk and (yield from in_background(partial(cache.recall, recipe, texels)))
            if image == "starmap" and not recalled and not uniforms:
                uniforms = {"picture": (yield from self._starmap()), "window": (0, 0, 1, 1)}
            cube = cube or device.cube(_FACE, "rgba16f")  # once the decoded picture has gone
            if recalled:
                device.write(cube, texels, (0, 0, index))
                yield
                continue
            face, rows = device.cube_face(cube, index, "rgba16f"), _SOFTWARE_STRIP if device.software else _STRIP
            for top in range(0, _FACE, rows):
                paint(device, face, (0, top, _FACE, rows), defines, uniforms | {"face_axes": axes})
                yield
            if on_disk:
                yield from in_background(partial(cache.keep, recipe, device.read(face)))
        assert cube
        if "picture" in uniforms:
            # Free it before the cube is copied to make room for mipmaps. Mesa holds it until another is drawn with.
            uniforms["picture"] = device.zero
            paint(device, device.target((1, 1), "rgba16f"), (0, 0, 1, 1), defines, uniforms)
            device.free_unused()
        device.build_mipmaps(cube)
        return SkyMap(cube)

    def _starmap(self) -> Job[Texture]:
        picture = yield from in_background(partial(read_picture, _STARMAP))
        width, height = picture.size
        texture = self._device.texture(picture.size, "srgb8", wrap="x")
        for top in range(0, height, _UPLOADED):
            self._device.write(texture, picture.texels((0, top, width, min(top + _UPLOADED, height))), (0, top))
            yield
        return texture
