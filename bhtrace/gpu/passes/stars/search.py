"""Finds every image of every star, on the GPU.

Each of the sky's cells is looked up in the catalog's index, which gives runs of stars. Those that may lie in the cell's
patch of sky are candidates, and each is solved for and becomes a spot. The few prominent spots are then listed, and are
solved for again with real rays.
"""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from bhtrace.gpu.arrays import ItemRange, array_size, draw_items
from bhtrace.gpu.device import Device, Target
from bhtrace.gpu.lists import LIST_HEADER, List, PrefixSums, Tally
from bhtrace.gpu.passes.stars.field import Points
from bhtrace.gpu.targets import TargetCache
from bhtrace.gpu.trace.adaptive_grid import Grid
from bhtrace.gpu.trace.grid_textures import SPLITS

_CANDIDATES_FOR_A_SPOT = 1.5  # Cells overlap, and a parallelogram is larger than the patch that it holds.
_MAX_CANDIDATES = 1 << 22
_CLUSTER = 8.0  # A catalog with a greater concentration may have all of its stars in a few cells.


@dataclass(frozen=True)
class Capacities:
    runs: int
    candidates: int
    prominent: int  # spots that are polished


@dataclass(frozen=True)
class Query:
    """What is sought, and what is wanted of each image."""

    points: Points
    turn: np.ndarray  # takes traced directions to the catalog's
    defines: dict[str, bool]  # those of shade/stars/spot_of.glsl
    uniforms: dict[str, Any] = field(default_factory=dict)  # those of its that say what a spot looks like
    prominent_spike: float = math.inf  # A spot with longer spikes than this, in pixels, is prominent.
    spiky_stars: int = 0  # This many have spikes even where they are not magnified.
    spot_reach: float = 1e9  # how far the light of a spot without spikes can fall, in pixels


@dataclass(frozen=True)
class Spots:
    array: Target  # see shade/stars/spot_of.glsl
    items: ItemRange
    first: int = 0  # the item of the first
    side: int = 1  # the texels along an item's side


@dataclass(frozen=True)
class Found:
    candidates: Spots
    prominent: Spots
    crowding: dict[str, Any]  # the uniforms of shade/stars/crowding.glsl


def capacities(grid: Grid, points: Points, spiky_stars: int) -> Capacities:
    quality, count, (columns, rows) = grid.quality, len(points.flux), grid.layout.first_shape
    evenly = quality.stars.density * 64**2 * columns * rows
    if points.concentration > _CLUSTER:  # Runs are long there, and only their first stars are sifted.
        spots, for_a_spot = 3.0 * count + 2048, 4.0
    else:  # A wide view with a large hole can show most stars twice, and a few many times.
        spots = min(evenly * points.concentration + 2048, 1.5 * count + evenly / 4 + 2048)
        for_a_spot = _CANDIDATES_FOR_A_SPOT
    candidates = min(math.ceil(quality.capacity * for_a_spot * spots), _MAX_CANDIDATES)
    prominent = 1024 + math.ceil(2 * quality.stars.polished * spots) + spiky_stars
    return Capacities(4 * grid.layout.blocks + math.ceil(spots), candidates, min(prominent, candidates))


class StarSearch:
    def __init__(self, device: Device) -> None:
        self._device, self._tally = device, Tally(device)
        self._surveys, self._runs, self._candidates, self._prominent = (TargetCache(device) for _ in range(4))
        self._survey_sums, self._run_sums = PrefixSums(device), PrefixSums(device)

    def find(self, grid: Grid, query: Query) -> Found:
        device, quality, points, sky = self._device, grid.quality.stars, query.points, grid.layers[0]
        room, sharing = (
            capacities(grid, points, query.spiky_stars * (query.prominent_spike < math.inf)),
            quality.finest / 4,
        )

        lens = grid.view.lens_defines

        def run(shader: str, array: Target, items: ItemRange, uniforms: dict[str, Any], **defines: Any) -> None:
            program = device.program("common/items.vert", f"shade/stars/{shader}.frag", **defines | lens)
            draw_items(device, program, array, items, shared | uniforms)

        crowding: dict[str, Any] = {"crowding": quality.crowding, "star_capacity": (len(points.flux), room.candidates)}
        shared = points.index | crowding | sky.cells.uniforms
        shared |= {"turn": query.turn, "overlap": sharing / 2 + 3 * quality.tolerance}
        (width, height), reach = grid.view.size, query.spot_reach
        own = {"View": grid.view_block, "spiky_rank": query.spiky_stars, "splits": sky.lists[SPLITS].array.texture}
        own["concentration"] = points.concentration if points.concentration <= _CLUSTER else 1e30
        surveys = self._surveys.get(array_size(4 * grid.layout.blocks), "rgba32f")
        run("survey", surveys, sky.cells.items, own | {"lit_area": (-reach, -reach, width + reach, height + reach)})
        sums = self._survey_sums.scan(surveys.texture, sky.cells.items)

        crowding["survey_totals"] = shared["survey_totals"] = sums.totals.texture
        shared["surveys"] = surveys.texture
        runs, items = self._runs.get(array_size(room.runs), "rgba32f"), ItemRange(sums.totals.texture, room.runs)
        run("runs", runs, items, sums.uniforms)
        sums = self._run_sums.scan(runs.texture, items)

        shared |= sums.uniforms | query.uniforms | {"runs": runs.texture, "star_lights": points.lights}
        shared |= {"View": grid.view_block, "sharing": sharing, "prominence": (quality.polished, query.prominent_spike)}
        trails, layers = query.defines.get("TRAILS"), 1 + any(map(query.defines.get, ("TRAILS", "MEASURED")))
        tracing = query.defines | grid.view.observer.spacetime.defines | lens
        array = self._candidates.get(array_size(room.candidates), "rgba32f", layers)
        candidates = Spots(array, ItemRange(sums.totals.texture, room.candidates))
        run("solve", array, candidates.items, {}, **(tracing if trails else query.defines))

        tally = self._tally.count(candidates.items, {"spots": array.texture}, room.candidates, STARS=True)
        width, height = array_size(LIST_HEADER + room.prominent)
        listed = List(self._prominent.get((2 * width, 2 * height), "rgba32f", layers), 0, room.prominent, side=2)
        program = device.program("common/list.vert", "shade/stars/polish.frag", **tracing)
        self._tally.fill(program, listed, tally, shared | {"spots": array.texture})
        return Found(candidates, Spots(listed.array, listed.entries, LIST_HEADER, listed.side), crowding)
