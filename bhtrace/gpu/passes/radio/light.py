"""The pass of radio light. It draws the sources' Stokes parameters, blurs them to the beam, and colors the result."""

import math
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from bhtrace.assets.images.colors import linear
from bhtrace.gpu.device import Target, Texture
from bhtrace.gpu.passes.contract import NEAREST_DEPTH, Frame, Layer, Sample
from bhtrace.gpu.passes.jet import Jet
from bhtrace.gpu.passes.radio.color_maps import map_colors
from bhtrace.gpu.passes.radio.rasters import rasters_for
from bhtrace.gpu.passes.radio.sources import RadioFlow, RadioRing, shown_images
from bhtrace.gpu.post.beam import Beam, Raster, tile_box
from bhtrace.gpu.post.tiles import GRID
from bhtrace.gpu.quality import Quality
from bhtrace.gpu.targets import TargetCache
from bhtrace.gpu.trace.adaptive_grid import AdaptiveGrid, GridRequest
from bhtrace.gpu.trace.tracer import Tracer
from bhtrace.gpu.trace.view import RADIO_STEP, View
from bhtrace.physics.disk import disk_radii
from bhtrace.physics.radio import beam_sigma, gas_extent, peak_intensity
from bhtrace.scene import Scene

_WIDE_GAS, _SMALL = 25.0, 200_000  # in M, and in pixels of a picture
_COLORS = 256  # entries in the color map's texture


class _Strokes(NamedTuple):
    """Lengths are shares of the picture's shorter side."""

    spacing: float
    scatter: float  # of the spacing
    pieces: int  # in each half
    reach: float  # half the length
    width: float  # half of it


_STROKES = {"ticks": _Strokes(1 / 26, 0.0, 1, 0.0145, 0.0017), "lines": _Strokes(1 / 30, 1.0, 3, 0.055, 0.0011)}


class StokesMap(NamedTuple):
    texture: Texture
    raster: Raster
    unit: float  # the I that a texel of 1 stands for, at a `radio.brightness` of 1

    def uniforms(self, view: View, gain: float) -> dict[str, Any]:
        """Those of radio/stokes_map.glsl, with which it gives that I times `gain`."""
        placing = self.raster.placing(view.tile.origin)
        return {"stokes_map": self.texture, "map_placing": placing, "gain": gain * self.unit}


class RadioLight:
    def __init__(self, tracer: Tracer, jet: Jet) -> None:
        self._device = device = tracer.device
        self.grid = AdaptiveGrid(tracer)
        self._ring, self._flow, self._jet, self._beam = RadioRing(device), RadioFlow(device), jet, Beam(device)
        self._traced, self._colors = TargetCache(device), device.texture((_COLORS, 1), "rgba16f")
        self._colored: object = None  # what the texture of colors was made from
        self._latest: tuple[object, StokesMap] | None = None

    def layers(self, frame: Frame) -> list[Layer]:
        scene, view, device = frame.scene, frame.view, self._device
        if not scene.is_radio:
            return []
        strokes = _STROKES.get(scene.radio.polarization) if scene.disk.model == "radio-ring" else None
        margin = 0
        if strokes and view.size != view.tile.picture:  # A stroke must be the same in each tile that it crosses.
            margin = GRID * math.ceil((2 * strokes.reach + strokes.spacing) * min(view.tile.picture) / GRID)
        stokes = self._stokes_map(scene, view, frame.quality, frame.sample.width, bool(strokes), margin)
        gain = bool(scene.radio.brightness) * 2**scene.film.exposure / peak_intensity(scene, scene.telescope.beam)
        uniforms, display = stokes.uniforms(view, gain), bool(frame.sample.tonemap)
        if (subject := (scene.telescope.colors, scene.telescope.stretch, display)) != self._colored:
            colors = map_colors(scene.telescope, np.linspace(0, 1, _COLORS) ** 2)
            device.write(
                self._colors, np.pad(colors if display else linear(colors), ((0, 0), (0, 1))).astype("f2")[None]
            )
            self._colored = subject
        program = device.program("common/screen.vert", "radio/color_map.frag", TONEMAP=display)
        colors_over = uniforms | {"colors": self._colors}
        draws = [partial(device.draw, program, frame.target, colors_over, blend=None if display else "over")]
        if strokes:
            draws.append(partial(self._draw_strokes, frame, strokes, uniforms))
        return [Layer(NEAREST_DEPTH, draw) for draw in draws]

    def draw_stokes(self, target: Target, scene: Scene, view: View, quality: Quality) -> None:
        """Draw I, Q and U in their own units, into a target of 32-bit floats."""
        uniforms = self._stokes_map(scene, view, quality, 1.0, True, 0).uniforms(view, scene.radio.brightness)
        self._device.draw(self._device.program("common/screen.vert", "radio/enlarge.frag"), target, uniforms)

    def _stokes_map(
        self, scene: Scene, view: View, quality: Quality, width: float, polarized: bool, margin: int
    ) -> StokesMap:
        """The ring and the flow are steady and round, so only a jet makes it change with the time or the azimuth."""
        sigma, moving = beam_sigma(scene, view.tile.picture), scene.radio.jet and (scene.time, scene.camera.phi)
        key = view, quality, width, polarized, margin, sigma, moving, scene.hole, scene.disk, scene.radio
        if self._latest and self._latest[0] == key:
            return self._latest[1]
        self._latest = None  # Its texture is about to be overwritten.
        traced, reduced, blurred = rasters_for(scene, view.tile, quality, sigma, margin)
        light, unit = self._trace(scene, view, quality, width, polarized, traced), peak_intensity(scene)
        if reduced != traced:
            x, y = ((own - other) / traced.texel for own, other in zip(traced.corner, reduced.corner, strict=True))
            light = self._beam.reduced(
                [(light, (x, y))], reduced.size, (reduced.texel / traced.texel,) * 2, signed=True
            )
        if blurred:  # The unit follows the peak, so that a very wide beam's faint light stays within half floats.
            sharp, unit = unit, peak_intensity(scene, scene.telescope.beam)
            light = self._beam.blurred(light, reduced, blurred, sigma, sharp / unit, dark_beyond=True)
        self._latest = key, StokesMap(light, blurred or traced, unit)
        return self._latest[1]

    def _trace(
        self, scene: Scene, view: View, quality: Quality, width: float, polarized: bool, raster: Raster
    ) -> Texture:
        target, ring = self._traced.get(raster.size, "rgba16f"), scene.disk.model == "radio-ring"
        picture, view = view.tile.picture, replace(view.window(*raster), horizon=False)
        view = replace(view, disk=disk_radii(scene), radio=True, max_step=RADIO_STEP) if ring else view
        if not scene.telescope.beam or gas_extent(scene) > _WIDE_GAS:
            # Seen from the side, a photon ring's brightness changes quickly along it, and one line of rays must stand
            # for a short arc. A beam hides the steps between longer ones, unless wide gas makes the texels coarse.
            quality = replace(quality, ring_cell=4 if scene.telescope.beam or math.prod(picture) > _SMALL else 2)
        images = shown_images(scene)
        request = GridRequest(view, quality, (2, 3) if images == (3,) else images)  # The second's cells list the lines.
        frame = Frame(target, scene, Sample(width=width if raster.texel == 1 else 1.0), {}, self.grid, request)
        if quality.basic or not ring:  # These have no grid, so an earlier picture's rays must not be counted.
            self.grid.latest = None
        layers = self._ring.layers(frame, polarized) if ring else self._flow.layers(frame)
        layers += self._jet.radio_layers(frame)
        self._device.clear(target)
        for layer in layers:
            layer.draw()
        return target.texture

    def _draw_strokes(self, frame: Frame, strokes: _Strokes, uniforms: dict[str, Any]) -> None:
        tile, side = frame.view.tile, min(frame.view.tile.picture)
        spacing, reach, center = strokes.spacing * side, strokes.reach * side, np.divide(tile.picture, 2)
        low, high = tile_box(tile, reach + spacing)
        low, high = np.maximum(low, 0), np.minimum(high, tile.picture)
        first, last = np.floor((low - center) / spacing), np.ceil((high - center) / spacing)
        columns, rows = map(int, last - first)
        own = {
            "seeds": (int(first[0]), int(first[1]), columns),
            "seed_grid": (*(center - tile.origin).tolist(), spacing),
            "scatter": strokes.scatter,
            "pieces": strokes.pieces,
            "stroke": (reach, max(strokes.width * side, 0.4)),
            "target_size": frame.target.size,
        }
        program = self._device.program("radio/strokes.vert", "radio/strokes.frag")
        self._device.draw(program, frame.target, uniforms | own, 12 * strokes.pieces * columns * rows, blend="over")
