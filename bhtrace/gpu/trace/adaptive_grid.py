"""The adaptive grid: quadtrees of cells, traced finely only where interpolation would show.

The sky and each image of a thin disk are layers, with a quadtree each. A level of one traces blocks of 5x5 rays, which
hold 2x2 cells of 3x3 rays, and a shader classifies the new cells. A tally of the cells then lists the blocks of the
next level, after the earlier ones. What is still not smooth at the last level gets a ray for every pixel. The host
issues the same passes for every frame, and never learns how many cells there were.
"""

from dataclasses import dataclass, replace
from typing import Any

from bhtrace import glsl
from bhtrace.gpu.arrays import ItemRange, draw_items, read_array
from bhtrace.gpu.device import UniformBlock
from bhtrace.gpu.lists import Tally
from bhtrace.gpu.quality import Quality
from bhtrace.gpu.trace.grid_layout import LARGEST_CELL, GridLayout, grid_layout
from bhtrace.gpu.trace.grid_textures import BLOCK_SIDE, INNER_RING, PIXELS, RING, SPLITS, GridLayer, GridTextures
from bhtrace.gpu.trace.tracer import TraceJob, Tracer
from bhtrace.gpu.trace.view import View, ViewBlock

_SPLIT, _STAR_SEARCH = (int(glsl.constant("trace/cells.glsl", name)) for name in ("SPLIT", "STAR_SEARCH"))
_SECOND_RING_SIDE = int(glsl.constant("trace/photon_ring.glsl", "SECOND_RING_SIDE"))


@dataclass(frozen=True)
class GridRequest:
    view: View
    quality: Quality
    layers: tuple[int, ...]  # those that will be drawn: 0 is the sky or the body, and 1 to 3 the disk's images
    star_reach: float | None = None  # If stars are sought, this is how far outside the picture, in pixels.
    starry: bool = False  # The scene has stars, so their classifier is compiled anyway, and can serve here too.
    photon_ring: bool = True  # Lines of rays will draw the disk beside the shadow's edge, so the cells need not.

    def serves(self, other: "GridRequest") -> bool:
        same = replace(self, star_reach=other.star_reach, starry=other.starry) == other
        return same and other.star_reach in (None, self.star_reach)


@dataclass(frozen=True)
class Grid:
    """Covers all that there is to see in a view, each pixel once in each layer."""

    request: GridRequest
    layout: GridLayout
    view_block: UniformBlock
    layers: dict[int, GridLayer]

    @property
    def view(self) -> View:
        return self.request.view

    @property
    def quality(self) -> Quality:
        return self.request.quality

    def fine_lists(self, layer: GridLayer) -> list[int]:
        """Those of a layer's lists that are traced after its last level.

        PIXELS has blocks with a ray for every pixel, or for a body the cells that show it. The others have lines of
        rays across the shadow's edge: see trace/photon_ring.glsl and trace/body/ring.glsl.
        """
        body, bent = self.view.body, self.view.observer.spacetime.bends_light
        if layer.number not in self.request.layers:
            return []
        return [
            PIXELS,
            *[RING] * (bent and bool(body or (layer.number == 2 and self.request.photon_ring))),
            *[INNER_RING] * bool(bent and body and body.deep),
        ]


class AdaptiveGrid:
    """Builds grids in textures of its own, and keeps the latest."""

    def __init__(self, tracer: Tracer) -> None:
        self._tracer, self._device = tracer, tracer.device
        self._view_block, self._textures = ViewBlock(tracer.device), GridTextures(tracer.device)
        self._tally = Tally(tracer.device, rows=4)
        self.latest: Grid | None = None

    def get(self, request: GridRequest) -> Grid:
        """Traced, unless the latest grid will do."""
        if self.latest is None or not self.latest.request.serves(request):
            self.latest = None  # Its textures are about to be overwritten.
            self.latest = self._build(request)
        return self.latest

    def count_rays(self) -> int:
        """Counts the latest grid's rays, with those that the shadow test ends at once. This waits for the GPU."""
        if (grid := self.latest) is None:
            return 0
        rays = 0
        for layer in grid.layers.values():
            rays += grid.layout.first_blocks * BLOCK_SIDE**2
            for kind in *[SPLITS] * (_levels(grid, layer) > 1), *grid.fine_lists(layer):
                made = layer.lists[kind]
                length = read_array(self._device, made.array, made.first + 1)[made.first, 0]
                rays += int(length) * (layer.blocks[kind].band.side ** 2 + _SECOND_RING_SIDE**2 * (kind == RING))
        return rays

    def _build(self, request: GridRequest) -> Grid:
        view, stars = request.view, request.star_reach is not None
        panorama, tiled = view.projection == "equirect", view.size != view.tile.picture
        layout = grid_layout(view.size, request.quality, bool(request.layers), request.star_reach, panorama, tiled)
        wanted = {*request.layers, *[0] * stars}
        layers = {layer.number: layer for layer in self._textures.layers(layout, view) if layer.number in wanted}
        grid = Grid(request, layout, self._view_block.holding(view), layers)
        shared = {number: _shared_uniforms(grid, layer) for number, layer in layers.items()}
        for depth in range(len(layout.cell_sizes) + 1):
            growing = [layer for layer in layers.values() if depth < _levels(grid, layer)]
            if depth:
                self._list_blocks(grid, depth)
            if growing:
                self._add_level(grid, depth, growing, shared)
        jobs = [job for layer in layers.values() for job in _fine_jobs(grid, layer, shared[layer.number])]
        if jobs:
            self._tracer.trace(next(iter(layers.values())).blocks[PIXELS].transfer, jobs)
        return grid

    def _list_blocks(self, grid: Grid, depth: int) -> None:
        """List what the cells above that `depth` ask for: the blocks of one more level, and after the last the rest."""
        layout, device, todo = grid.layout, self._device, []
        ring_cell = LARGEST_CELL if grid.view.body else grid.quality.ring_cell
        for layer in grid.layers.values():
            last = grid.fine_lists(layer) if depth == layout.picture_levels else []
            if kinds := [SPLITS] * (depth < _levels(grid, layer)) + last:
                cells = layer.cells.uniforms | {"ring_cell": ring_cell}
                items = layer.cells.items if depth > 1 else replace(layer.cells.items, counts=device.zero, header=0)
                tally = self._tally.count(items, cells, 4 * layout.blocks, layer.number)
                todo += [(layer, kind, tally, cells) for kind in kinds]
        for layer, kind, tally, cells in todo:
            own: dict[str, Any] = {"largest_block": ring_cell if kind == RING else 4 * LARGEST_CELL}
            if kind == SPLITS:
                own["list_rooms"] = layer.lists[kind].capacity, layer.picture_blocks - layout.first_blocks
                own["list_growth"] = 4, 4 * layout.first_blocks
            defines = {}
            if kind == RING and not grid.view.body:
                defines, own["View"] = {"PHOTON_RING": True, **grid.view.lens_defines}, grid.view_block
            program = device.program("common/list.vert", "trace/list_blocks.frag", **defines)
            self._tally.fill(program, layer.lists[kind], tally, cells | own, layer.number)

    def _add_level(self, grid: Grid, depth: int, layers: list[GridLayer], shared: dict[int, dict[str, Any]]) -> None:
        """Trace the newest blocks of each layer, and classify their cells."""
        view, quality, device, first_blocks = grid.view, grid.quality, self._device, grid.layout.first_blocks
        jobs = []
        for layer in layers:
            blocks = layer.blocks[SPLITS]
            counts, header = (blocks.items.counts, blocks.items.header) if depth else (device.zero, 0)
            new = ItemRange(counts, blocks.items.capacity, header, first_blocks * bool(depth), first_blocks, new=True)
            own = {"squares": blocks.array, "first_square": blocks.first, "spacing": (0, 1 / (BLOCK_SIDE - 1))}
            own |= _body_uniforms(view) if view.body else {"lines": False}
            jobs.append(TraceJob(blocks.band, new, view.tracer_defines(layer.number), shared[layer.number] | own))
        self._tracer.trace(layers[0].cells.transfer, jobs)
        tests = {
            "picture_size": view.size,
            "finest_cell": quality.cells[-1],
            "tolerance": quality.tolerance,
            "photon_ring": grid.request.photon_ring,
            "star_tolerance": quality.stars.tolerance,
            "finest_star_cell": quality.stars.finest,
            "star_reach": grid.request.star_reach or 0,
            "line_side": -1.0 if view.body and view.body.deep else 1.0,
        }
        for layer, job in zip(layers, jobs, strict=True):
            stars = (grid.request.starry or grid.request.star_reach is not None) and not layer.number
            defines = job.defines | {"KERR": False, "SWEEP": False, "STEPS": False, "STARS": stars}
            program = device.program("common/items.vert", "trace/classify.frag", **defines)
            uniforms = tests | shared[layer.number] | layer.blocks[SPLITS].uniforms
            uniforms |= {"image": layer.number, "picture_blocks": layer.picture_blocks}
            draw_items(device, program, layer.cell_array, replace(job.items, scale=4), uniforms, layer.cells.first)


def _levels(grid: Grid, layer: GridLayer) -> int:
    """The sky's may go on beyond the picture's, for the stars."""
    return grid.layout.picture_levels if layer.number else len(grid.layout.cell_sizes)


def _shared_uniforms(grid: Grid, layer: GridLayer) -> dict[str, Any]:
    """Those that both trace and classify a layer's blocks."""
    layout, request = grid.layout, grid.request
    stars = request.star_reach is not None and not layer.number
    classes = _SPLIT * (layer.number in request.layers) | _SPLIT * stars << 2 * _STAR_SEARCH
    return {
        "View": grid.view_block,
        "first_blocks": (layout.first_blocks, layout.first_shape[0], *layout.first_corner),
        "first_block": (2 * int(layout.cell_sizes[0]), classes),
        **({"image": layer.number} if layer.number else {}),
    }


def _body_uniforms(view: View, kind: int = SPLITS, details: bool = False) -> dict[str, Any]:
    assert view.body
    lines = {"lines": kind >= RING, "line_side": -1.0 if kind == INNER_RING else 1.0}
    return view.body.uniforms | lines | {"details": details}


def _fine_jobs(grid: Grid, layer: GridLayer, shared: dict[str, Any]) -> list[TraceJob]:
    view, jobs, defines = grid.view, [], grid.view.tracer_defines(layer.number)
    for kind in grid.fine_lists(layer):
        blocks = layer.blocks[kind]
        band, items = blocks.band, blocks.items
        own = shared | {"squares": blocks.array, "first_square": blocks.first, "first_blocks": (0, 1, 0, 0)}
        if view.body:
            own["spacing"] = 0, 0.5
            jobs.append(TraceJob(band, items, defines, own | _body_uniforms(view, kind)))
            jobs.append(TraceJob(band.next, items, defines, own | _body_uniforms(view, kind, details=True)))
        elif kind == RING:
            own["lines"], second = True, band.next._replace(side=_SECOND_RING_SIDE)
            jobs += [TraceJob(second, items, defines, own), TraceJob(band, items, defines, own | {"image": 3})]
        else:
            jobs.append(TraceJob(band, items, defines, own | {"spacing": (0.5, 1 / band.side), "lines": False}))
    return jobs
