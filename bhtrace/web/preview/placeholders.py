"""Small copies of a scene's sky, stars and gas, for the preview and then for the viewer's first pictures.

milky-way.jpg is what `paint_faces` gives for the sky `starmap`. Write it again if that sky changes.
"""

import io
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from bhtrace.assets.images.resampling import HAMMING, resized
from bhtrace.assets.stars.catalog import read_catalog
from bhtrace.assets.stars.cell_table import cell_table
from bhtrace.gpu.jobs import finish
from bhtrace.gpu.passes.shading import AssetName, Shading
from bhtrace.gpu.passes.sky_maps import Skies
from bhtrace.gpu.renderer import Renderer
from bhtrace.scene import Scene
from bhtrace.scene.far_side import far_sky
from bhtrace.scene.schema import Sky
from bhtrace.web.preview.recorder import Texture

MILKY_WAY = Path(__file__).with_name("milky-way.jpg")
_FACE, _SIDE = 384, 256  # texels: of a sky's face, and at most of any other texture that has mipmaps
_STARS = 9000  # about those that the eye can see
_KEPT_BITS = 0xFFC0  # of a half float. Four of its fraction are enough for a pattern, which then packs better.


def placeholders(shading: Shading, scene: Scene, backend: str) -> dict[AssetName, Any]:
    """As `Shading.placeholders` takes them. Any sky but the Milky Way raises GraphicsError if there is no OpenGL."""
    made: dict[AssetName, Any] = {}
    for part, (name, job) in shading.assets(scene).items():
        if part == "pattern":
            made[name] = reduced(finish(job))
        elif part == "star_cells":
            stars = read_catalog(scene.sky.stars, scene.stars.ra_unit, scene.stars.seed)
            flux = 10 ** (-0.4 * stars.magnitude)
            cells = cell_table(stars.directions[:_STARS], flux, stars.kelvin)
            made[name] = Texture(cells.shape[1::-1], "rgba16f", texels=cells)
        elif (sky := scene.sky if part == "sky" else far_sky(scene)).image != "none":
            faces = MILKY_WAY.read_bytes() if sky.image == "starmap" else paint_faces(sky, backend)
            cube = Texture((_FACE, _FACE), "srgb8", cube=True, mipmaps=True, jpeg=faces)
            made[name] = replace(finish(job), cube=cube)
    return made


def reduced(texture: Texture) -> Texture:
    """A texture with mipmaps is a picture, which can be made smaller. Any other is a table, and stays as it is."""
    if texture.texels is None or not texture.mipmaps or max(texture.size) <= _SIDE:
        return texture
    width, height = (max(round(side * _SIDE / max(texture.size)), 1) for side in texture.size)
    texels = np.ascontiguousarray(resized(texture.texels, (width, height), HAMMING), "f2")
    return replace(texture, size=(width, height), texels=(texels.view("u2") & _KEPT_BITS).view("f2"))


def paint_faces(sky: Sky, backend: str = "auto") -> bytes:
    """A JPEG of the cube's six faces, one under another."""
    faces, result = [], io.BytesIO()
    with Renderer(backend) as renderer, (device := renderer.device).active():
        painted = finish(Skies(device).map(sky))
        for index in range(6):
            texels = device.read(device.cube_face(painted.cube, index, painted.format), components=3)
            face = resized(texels, (_FACE, _FACE), HAMMING)
            faces.append(face if texels.dtype == np.uint8 else 255 * _srgb(face.clip(0, 1)))
    picture = Image.fromarray(np.rint(np.vstack(faces)).clip(0, 255).astype(np.uint8))
    picture.save(result, "JPEG", quality=85, optimize=True)
    return result.getvalue()


def _srgb(light: np.ndarray) -> np.ndarray:
    return np.where(light < 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
