"""A catalog, made ready to draw."""

from dataclasses import dataclass
from functools import partial

import moderngl
import numpy as np

from bhtrace.assets import cache
from bhtrace.assets.catalog import Catalog, read_catalog
from bhtrace.assets.star_glow import glow_table
from bhtrace.assets.star_index import StarIndex
from bhtrace.gpu.jobs import Job, Shelf, in_background
from bhtrace.scene import Scene


@dataclass(frozen=True)
class Points:
    """Places on the sky whose images can be found, most important first."""

    index: StarIndex
    ranked: np.ndarray  # (N, 4): each direction times (its rank + 1), and room for a cell's number

    @classmethod
    def at(cls, directions: np.ndarray) -> "Points":
        ranked = np.zeros((len(directions), 4), "f4")
        ranked[:, :3] = directions * np.arange(1, len(directions) + 1, dtype="f4")[:, None]
        return cls(StarIndex(directions), ranked)


@dataclass(frozen=True)
class Field:
    catalog: Catalog
    points: Points
    flux: np.ndarray  # 1 at magnitude 0
    glow: moderngl.Texture3D


class Fields:
    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self._shelf: Shelf[Field] = Shelf(room=2)

    def of(self, scene: Scene) -> Job[Field]:
        source, unit = scene.sky.stars, scene.stars.ra_unit
        key = source if source == "hipparcos" else (source, unit, cache.stamp(source))
        return self._shelf.get(key, partial(self._load, source, unit))

    def _load(self, source: str, unit: str) -> Job[Field]:
        catalog = yield from in_background(partial(read_catalog, source, unit))
        flux = 10 ** (-0.4 * catalog.magnitude)
        points = yield from in_background(partial(Points.at, catalog.directions))
        table = yield from in_background(partial(glow_table, catalog.directions, flux, catalog.kelvin))
        glow = self._ctx.texture3d(table.shape[2::-1], 3, np.ascontiguousarray(table), dtype="f4")
        glow.repeat_y = glow.repeat_z = False
        return Field(catalog, points, flux, glow)
