"""Finds every image of every star, on the GPU.

Each cell of the adaptive grid that the stars need is looked up in the catalog's index, which gives runs of stars. Each
star in a run is a candidate, and is solved for in that cell. The candidates that have an image there become spots.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from bhtrace.gpu.arrays import ItemRange, PrefixSums, Sums, array_size, draw_items
from bhtrace.gpu.device import Device, Target, Uniforms
from bhtrace.gpu.passes.stars.field import Points
from bhtrace.gpu.targets import TargetCache
from bhtrace.gpu.trace.adaptive_grid import Grid

_CANDIDATES_FOR_A_SPOT = 4  # A box is larger than its cell's patch, and a tier is longer than the rank limit.
_MAX_CANDIDATES = 1 << 22
_CLUSTER = 8.0  # A catalog with a greater concentration may have all of its stars in a few cells.


@dataclass(frozen=True)
class Capacities:
    runs: int
    candidates: int
    spots: int
    prominent: int  # spots that are polished


@dataclass(frozen=True)
class Spikes:
    """What the search must know about the brightest spots."""

    gain: float = 1.0  # from flux to the sum of pixel values
    beaming: float = 0.0  # A shifted star's brightness goes as about this power of the shift.
    prominent: float = math.inf  # A spot with longer spikes than this, in pixels, is polished and drawn as triangles.
    rank: int = 0  # The stars before this one have spikes even where they are not magnified.
    spot_reach: float = 1e9  # how far the light of a spot without spikes can fall, in pixels


@dataclass(frozen=True)
class Solutions:
    """The candidates of one search, from which lists of spots can be made."""

    sums: Sums
    capacities: Capacities
    uniforms: dict[str, Any]  # those that shade/stars/list_spots.frag takes from the search
    crowding: dict[str, Any]  # those of shade/stars/crowding.glsl


def capacities(grid: Grid, points: Points) -> Capacities:
    quality, count, (columns, rows) = grid.quality, len(points.flux), grid.layout.first_shape
    cells = 4 * grid.layout.blocks
    evenly = quality.stars.density * 64**2 * columns * rows
    if points.concentration > _CLUSTER:
        expected = 3.0 * count + 2048
    else:  # A wide view with a large hole can show most stars twice, and a few many times.
        expected = min(evenly * points.concentration + 2048, 1.5 * count + evenly / 4 + 2048)
    candidates = min(math.ceil(quality.capacity * _CANDIDATES_FOR_A_SPOT * expected), _MAX_CANDIDATES)
    spots = min(math.ceil(expected), candidates)
    return Capacities(
        cells + spots, candidates, spots, min(1024 + math.ceil(2 * quality.stars.polished * spots), spots)
    )


class StarSearch:
    def __init__(self, device: Device) -> None:
        self._device = device
        self._arrays = [TargetCache(device) for _ in range(3)]
        self._sums = [PrefixSums(device) for _ in range(3)]

    def solve(self, grid: Grid, points: Points, turn: np.ndarray, spikes: Spikes) -> Solutions:
        """`turn` takes traced directions to the catalog's."""
        quality, room, zero = grid.quality.stars, capacities(grid, points), self._device.zero
        sharing = quality.finest / 4
        crowding: dict[str, Any] = {"crowding": quality.crowding, "star_capacity": (len(points.flux), room.candidates)}
        cell = {
            "cells": grid.cells.array,
            "sky": grid.cells.blocks.transfer.texture,
            "column_bits": grid.cells.blocks.column_bits,
            "turn": turn,
            "overlap": sharing / 2 + 3 * quality.tolerance,
        }
        uniforms = points.index | crowding | cell | grid.splits(grid.layout.blocks)
        (width, height), reach = grid.view.size, spikes.spot_reach
        uniforms |= {"View": grid.view_block, "spiky_rank": spikes.rank}
        uniforms["lit_area"] = -reach, -reach, width + reach, height + reach
        survey, sums = self._run(0, "survey", 3, grid.star_cells, uniforms)

        crowding["survey_totals"] = sums.totals.texture
        counts, boxes, searches = survey.textures
        shared = points.index | crowding | {"survey_searches": searches}
        uniforms = shared | sums.uniforms | {"survey_counts": counts, "survey_boxes": boxes}
        runs, sums = self._run(1, "runs", 1, ItemRange(zero, sums.totals.texture, room.runs), uniforms)

        shared |= cell | {"View": grid.view_block, "star_lights": points.lights}
        shared |= {"star_gain": spikes.gain, "shift_power": spikes.beaming}
        uniforms = shared | sums.uniforms | {"runs": runs.texture, "prominence": (quality.polished, spikes.prominent)}
        solved, sums = self._run(2, "solve", 2, ItemRange(zero, sums.totals.texture, room.candidates), uniforms)

        shared |= sums.uniforms | {"solved_counts": solved.textures[0], "solved_images": solved.textures[1]}
        shared |= {"prominent_capacity": room.prominent, "sharing": sharing}
        return Solutions(sums, room, shared, crowding)

    def _run(self, step: int, shader: str, layers: int, items: ItemRange, uniforms: Uniforms) -> tuple[Target, Sums]:
        """Fill one step's array, and sum the counts in its first layer."""
        array = self._arrays[step].get(array_size(items.capacity), "rgba32f", layers)
        program = self._device.program("common/items.vert", f"shade/stars/{shader}.frag")
        draw_items(self._device, program, array, items, uniforms)
        return array, self._sums[step].scan(array.texture, items)


class SpotList:
    """The spots of a search: either the prominent ones, which it polishes, or all the others."""

    def __init__(self, device: Device, prominent: bool) -> None:
        self._device, self._prominent, self._array = device, prominent, TargetCache(device)

    def fill(
        self, grid: Grid, solutions: Solutions, defines: dict[str, Any], uniforms: Uniforms
    ) -> tuple[Target, ItemRange]:
        device, prominent = self._device, self._prominent
        capacity = solutions.capacities.prominent if prominent else solutions.capacities.spots
        items = ItemRange(device.zero, solutions.sums.totals.texture, capacity, int(prominent))
        array = self._array.get(array_size(capacity), "rgba32f", 2)
        if prominent or defines.get("TRAILS"):  # These trace rays, which have only to reach the sky.
            defines = defines | {
                "POLISH": prominent,
                "FLAT": grid.view.defines["FLAT"],
                "KERR": grid.view.defines["KERR"],
                "WORMHOLE": grid.view.two_skies,
            }
        program = device.program("common/items.vert", "shade/stars/list_spots.frag", **defines)
        draw_items(device, program, array, items, {**solutions.uniforms, **uniforms})
        return array, items
