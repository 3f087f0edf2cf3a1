"""A catalog on the GPU."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from bhtrace.assets import cache
from bhtrace.assets.stars.catalog import read_catalog
from bhtrace.assets.stars.cell_table import cell_table
from bhtrace.assets.stars.glow import glow_table
from bhtrace.assets.stars.index import LAST_TIER, concentration, index_stars
from bhtrace.gpu.arrays import upload_array, upload_in_parts
from bhtrace.gpu.device import Device, Texture
from bhtrace.gpu.jobs import Job, LruCache, in_background
from bhtrace.scene import Scene
from bhtrace.scene.schema import STAR_FIELDS

_GLOW_PEAK = 3e4  # The glow's table is scaled to this, to fill the range of half floats.


@dataclass(frozen=True, eq=False)
class Points:
    """Places on the sky whose images can be found, brightest first."""

    flux: np.ndarray  # 1 at magnitude 0
    concentration: float  # see assets/stars/index.py
    index: dict[str, Any]  # the uniforms of shade/stars/index.glsl
    lights: Texture  # an array of each one's flux and log2 of its temperature


@dataclass(frozen=True, eq=False)
class Field:
    points: Points
    glow: Texture
    glow_scale: float  # takes the texture's values to flux per steradian
    cells: Texture  # for the basic picture: see assets/stars/cell_table.py


def upload_points(device: Device, directions: np.ndarray, flux: np.ndarray, kelvin: np.ndarray) -> Job[Points]:
    index = yield from in_background(partial(index_stars, directions))

    def entries(part: slice) -> np.ndarray:
        return np.column_stack([directions[index.ranks[part]], index.ranks[part].astype("f4")])

    textures = {"index_bands": upload_array(device, index.bands)}
    textures["index_entries"] = yield from upload_in_parts(device, len(index.ranks), entries)
    lights = upload_array(device, np.stack([flux[:LAST_TIER], np.log2(kelvin[:LAST_TIER])], axis=1), "rg32f")
    return Points(flux, concentration(directions), textures, lights)


def catalog_name(scene: Scene) -> tuple[str, str]:
    """The value of `sky.stars`, and whatever else decides which stars that gives."""
    return scene.sky.stars, str(scene.stars.seed) if scene.sky.stars == "procedural" else scene.stars.ra_unit


class Fields:
    def __init__(self, device: Device) -> None:
        self._device = device
        self._cache: LruCache[Field] = LruCache(capacity=2)

    def of(self, scene: Scene) -> Job[Field]:
        source = scene.sky.stars
        key = catalog_name(scene), source in STAR_FIELDS or cache.stamp(source)
        return self._cache.get(key, partial(self._load, source, scene.stars.ra_unit, scene.stars.seed))

    def _load(self, source: str, unit: str, seed: int) -> Job[Field]:
        catalog = yield from in_background(partial(read_catalog, source, unit, seed))
        flux = 10 ** (-0.4 * catalog.magnitude)
        table = yield from in_background(partial(glow_table, catalog.directions, flux, catalog.kelvin))
        scale = max(float(table.max()), 1e-30) / _GLOW_PEAK
        texels = np.pad(table / scale, [(0, 0)] * 3 + [(0, 1)]).astype("f2")
        glow = self._device.texture(table.shape[2::-1], "rgba16f", texels, wrap="x")
        points = yield from upload_points(self._device, catalog.directions, flux, catalog.kelvin)
        cells = yield from in_background(partial(cell_table, catalog.directions, flux, catalog.kelvin))
        return Field(points, glow, scale, self._device.texture(cells.shape[1::-1], "rgba16f", cells))
