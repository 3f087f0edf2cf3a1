"""The stars' own quadtree of cells. It is judged by how well a patch places a point, and reaches past the picture."""

from dataclasses import dataclass

import numpy as np

from bhtrace import glsl
from bhtrace.gpu.quality import StarQuality
from bhtrace.gpu.trace.adaptive_grid import judged, quartered
from bhtrace.gpu.trace.tracer import Tracer
from bhtrace.gpu.trace.view import View

_LARGEST_CELL = 64.0
_MOST_WIDENING = glsl.constant("trace/projection.glsl", "MOST_WIDENING")
_PLAIN, _FOLDED, _ROUGH = (glsl.constant("shade/stars/judge.frag", name) for name in ("PLAIN", "FOLDED", "ROUGH"))


@dataclass(frozen=True)
class Mesh:
    view: View
    quality: StarQuality
    margin: float  # how far past the picture's borders it reaches, in pixels
    cells: np.ndarray  # (N, 10, 4): see shade/stars/cells.glsl


def build(tracer: Tracer, view: View, quality: StarQuality, margin: float) -> Mesh:
    size, (width, height) = _LARGEST_CELL, view.size
    widest = margin * (_MOST_WIDENING if view.projection == "equirect" else 1)
    overhang = -(-widest // (2 * size)) * 2 * size
    top = view.middle_row if view.mirrored else -(-view.middle_row % (2 * size)) - overhang
    corners = np.mgrid[top : height + margin : 2 * size, -overhang : width + widest : 2 * size].reshape(2, -1)[::-1].T
    corners = corners[_in_reach(view, corners, 2 * size, margin)]
    judge = tracer.device.shaders.program("common/screen.vert", "shade/stars/judge.frag", FLAT=view.defines["FLAT"])
    found = []
    while len(corners):
        batch = tracer.cells("star cells", view, corners, size)
        judge.set(sky=batch.transfer.texture, tolerance=quality.tolerance, finest=size <= quality.finest)
        judge.set(crowding=quality.crowding, **view.uniforms)
        verdicts = judged(tracer.device, judge, batch, size)[:, 0]
        corners = quartered(corners, size)
        verdicts = verdicts * _in_reach(view, corners, size, margin)
        rays = batch.transfer.read(batch.size, 4, "f4")
        plain, folded = np.flatnonzero(verdicts == _PLAIN), np.flatnonzero(verdicts == _FOLDED)
        chosen = np.concatenate([plain, folded, folded])
        cells = np.empty((len(chosen), 10, 4), "f4")
        cells[:, 0, :2], cells[:, 0, 2] = corners[chosen] + size / 2, size / 2
        cells[:, 0, 3] = np.repeat([0, 1, -1], [len(plain), len(folded), len(folded)])
        firsts = quartered(batch.texels(), 2)[chosen] @ (1, rays.shape[1])
        around = (rays.shape[1] * np.arange(3)[:, None] + np.arange(3)).ravel()
        cells[:, 1:] = rays.reshape(-1, 4).take(firsts[:, None] + around, axis=0)
        found.append(cells)
        corners, size = corners[verdicts == _ROUGH], size / 2
    if view.mirrored:
        found += [_mirror_image(cells, view.middle_row) for cells in found]
    return Mesh(view, quality, margin, np.concatenate(found))


def _in_reach(view: View, corners: np.ndarray, size: float, margin: float) -> np.ndarray:
    """Which cells can hold an image whose light reaches the tile. Towards a panorama's poles, spots widen."""
    (left, top), (width, height), sideways = corners.T, view.size, np.array(margin)
    if view.projection == "equirect":
        from_middle = abs(top + size / 2 + view.tile.origin[1] - view.tile.picture[1] / 2) + size / 2
        latitude = np.minimum(from_middle * -view.scale[1], np.pi / 2)
        sideways = margin / np.maximum(np.cos(latitude), 1 / _MOST_WIDENING)
    return (left > -sideways - size) & (left < width + sideways) & (top > -margin - size) & (top < height + margin)


def _mirror_image(cells: np.ndarray, middle_row: int) -> np.ndarray:
    cells = cells.take([0, 7, 8, 9, 4, 5, 6, 1, 2, 3], axis=1)
    cells[:, 0, 1] = 2 * middle_row - cells[:, 0, 1]
    cells[:, 1:, 2] *= -1
    return cells
