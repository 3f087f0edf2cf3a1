"""Every image of every star: each cell's patch of sky is looked up in the index, and its stars are solved for."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bhtrace import glsl
from bhtrace.gpu.device import Device
from bhtrace.gpu.passes.stars.field import Points
from bhtrace.gpu.passes.stars.mesh import Mesh
from bhtrace.gpu.trace.view import View

_CELLS_IN_A_ROW = 1 << int(glsl.constant("shade/stars/cells.glsl", "ROW_BITS"))
_PAIRS_IN_A_ROW, _PAIRS_AT_ONCE = 64, 1 << 18
_ALWAYS_POLISHED = 32  # ranks


@dataclass(frozen=True)
class Images:
    """An image on the border between two cells is listed by both, and they share its magnification."""

    star: np.ndarray  # (N,) its place in the catalog
    pixel: np.ndarray  # (N, 2) x and y from the picture's top left corner
    magnification: np.ndarray  # (N,) times the share of the star's light that is not left to the glow
    shift: np.ndarray  # (N,)
    drift: np.ndarray  # (N, 2) the move to its place in the later view, in pixels

    def merged(self) -> "Images":
        """With each image listed once, brightest first. It compares every pair, so it is for a few stars."""
        apart = np.linalg.norm(self.pixel[:, None] - self.pixel, axis=2)
        same = (apart < 1) & (self.star[:, None] == self.star)
        firsts, total = np.flatnonzero(~np.tril(same, -1).any(axis=1)), same @ self.magnification
        kept = firsts[np.argsort(-total[firsts])]
        return Images(self.star[kept], self.pixel[kept], total[kept], self.shift[kept], self.drift[kept])


def find(device: Device, mesh: Mesh, turn: np.ndarray, points: Points, later: tuple[View, np.ndarray] | None) -> Images:
    """`turn` takes traced directions to the catalog's, and `later` is a view and its turn a moment later."""
    quality, view = mesh.quality, mesh.view
    if not len(mesh.cells):
        return Images(np.empty(0, int), np.empty((0, 2)), np.empty(0), np.empty(0), np.empty((0, 2)))
    blend = quality.finest / 4  # the width of the strip in which neighboring cells share an image
    table = _in_rows(mesh.cells, _CELLS_IN_A_ROW)
    shape = _CELLS_IN_A_ROW, len(table)
    shared = {"cells": device.upload("star cells", table.reshape(len(table), -1, 4)), "turn": turn}
    shared |= {"crowding": quality.crowding, "overlap": blend / 2 + 3 * quality.tolerance}
    survey = device.target("star survey", shape, "f4", 2, roomy=True)
    with device.timed("star index"):
        device.shaders.program("common/screen.vert", "shade/stars/survey.frag").fill(survey.framebuffer, **shared)
        boxes, facts = (survey.read(shape, 4, "f4", layer).reshape(-1, 4)[: len(mesh.cells)] for layer in (0, 1))
        limits = np.fmax(facts[:, 0], 1)
        cell, star = points.index.find(np.nan_to_num(boxes), limits)
        pairs = points.ranked.take(star, axis=0)
        pairs[:, 3] = cell
    with device.timed("star images"):
        shared |= {"facts": survey.textures[1], **view.uniforms}
        images = _solve(device, pairs, {}, shared)
        found = np.flatnonzero(images[:, 2] > 0)
        images, cell, star = images.take(found, axis=0), cell[found], star[found]
        prominent = (quality.polished * limits[cell] + _ALWAYS_POLISHED) * np.maximum(images[:, 2], 1)
        bright = np.flatnonzero(star < prominent)
        images[bright] = _solve(device, pairs[found[bright]], {"POLISH": True, **view.defines}, shared)
        drift = np.zeros((len(found), 2), "f4")
        if later:
            shared |= {f"later_{name}": later[0].uniforms[name] for name in ("camera", "lens")}
            drift = _solve(device, pairs[found], {"DRIFT": True, **view.defines}, shared | {"later_turn": later[1]})
        heads = mesh.cells[:, 0].take(cell, axis=0)
        share = images[:, 2].copy()
        for axis in (0, 1):
            share *= np.clip((heads[:, 2] - abs(images[:, axis] - heads[:, axis])) / blend + 0.5, 0, 1)
        own = np.flatnonzero(share > 0)
        images, drift = images.take(own, axis=0), drift.take(own, axis=0)
    return Images(star[own], images[:, :2], share[own], 1 / images[:, 3], drift[:, :2])


def _solve(device: Device, pairs: np.ndarray, defines: dict[str, Any], uniforms: dict[str, Any]) -> np.ndarray:
    program = device.shaders.program("common/screen.vert", "shade/stars/solve.frag", **defines)
    name, results = " ".join(["star pairs", *defines]), np.empty_like(pairs)
    for start in range(0, len(pairs), _PAIRS_AT_ONCE):
        part = results[start : start + _PAIRS_AT_ONCE]
        rows = _in_rows(pairs[start : start + _PAIRS_AT_ONCE], _PAIRS_IN_A_ROW if defines else 4 * _PAIRS_IN_A_ROW)
        size = rows.shape[1], rows.shape[0]
        target = device.target(f"{name} solved", size, "f4", roomy=True)
        program.fill(target.framebuffer, pairs=device.upload(name, rows), **uniforms)
        part[:] = target.read(size, 4, "f4").reshape(-1, 4)[: len(part)]
    return results


def _in_rows(items: np.ndarray, length: int) -> np.ndarray:
    """Padded with copies of the last."""
    return np.concatenate([items, items[-1:].repeat(-len(items) % length, axis=0)]).reshape(
        -1, length, *items.shape[1:]
    )
