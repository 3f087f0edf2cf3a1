"""From a scene to its light: runs the passes, and then draws their layers from the farthest to the nearest."""

import math
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from bhtrace.assets.images.point_spread import read_point_spread
from bhtrace.assets.radio.files import image_of, visibilities_of
from bhtrace.gpu.device import Target, Texture
from bhtrace.gpu.jobs import Job, finish, in_background
from bhtrace.gpu.passes.basic import TAPS, BasicPass, Sources, simplified
from bhtrace.gpu.passes.body import BodyPass
from bhtrace.gpu.passes.cells import CellShader, draw_layer
from bhtrace.gpu.passes.contract import Frame, Pass, Sample
from bhtrace.gpu.passes.disk import ThinDisk
from bhtrace.gpu.passes.false_color import FalseColor
from bhtrace.gpu.passes.gas import Gas
from bhtrace.gpu.passes.haze import Haze
from bhtrace.gpu.passes.jet import Jet
from bhtrace.gpu.passes.radio.light import RadioLight
from bhtrace.gpu.passes.sky import SkyPass
from bhtrace.gpu.passes.sky_maps import Skies, SkyMap
from bhtrace.gpu.passes.spectrum import Spectrum
from bhtrace.gpu.passes.stars.field import catalog_name
from bhtrace.gpu.passes.volume import Volume
from bhtrace.gpu.post.postprocess import mask_dome
from bhtrace.gpu.post.tiles import Tile
from bhtrace.gpu.quality import QUALITIES, Quality
from bhtrace.gpu.trace.adaptive_grid import AdaptiveGrid, GridRequest
from bhtrace.gpu.trace.tracer import Tracer
from bhtrace.gpu.trace.view import View
from bhtrace.physics.camera.view import azimuth_turn
from bhtrace.scene import Scene
from bhtrace.scene.far_side import far_sky, with_far_sky
from bhtrace.scene.schema import Sky

AssetName = tuple[str, str]  # the setting's value that names it, and whatever else tells it from others of that name

_PART_KEYS = {"sky": "sky.image", "far_sky": "wormhole.sky", "star_cells": "sky.stars", "pattern": "disk.model"}
_SLOPE_TOLERANCE = 1 / 20  # Magnification shows the slopes of the transfer, which interpolation gets less exactly.


def has_one_pass(scene: Scene, quality: Quality) -> bool:
    """Whether the sky's pass or that of radio light makes the whole picture, and so can write display values."""
    if scene.body.model != "none" or scene.disk.haze:
        return False
    if scene.is_radio:
        return scene.sky.image == scene.sky.stars == scene.radio.polarization == "none" and not scene.hole.grid
    empty = scene.disk.model == scene.overlay.false_color == "none"
    spreads = scene.film.bloom or scene.film.auto_exposure or scene.telescope.beam
    return empty and not (spreads or scene.radio.jet or quality.basic)


class Shading:
    def __init__(self, tracer: Tracer) -> None:
        self.device = device = tracer.device
        self.grid = AdaptiveGrid(tracer)
        self.live_skies: dict[str, SkyMap] = {}
        self._skies, self._far_skies = Skies(device, self.live_skies), Skies(device, self.live_skies, far=True)
        self._spectrum, self._gas, self._false_color = Spectrum(device), Gas(device), FalseColor(device)
        self._thin_disk, self._volume, body = ThinDisk(tracer, self._gas), Volume(device, self._gas), BodyPass(tracer)
        self._sky = sky = SkyPass(tracer, self._skies, self._far_skies)
        self._light_passes: list[Pass] = [sky, Haze(device), self._thin_disk, self._volume, body]
        self.jet = Jet(device, self._gas, lambda scene, quality: finish(self.load(scene, quality.basic))["pattern"])
        self._radio = RadioLight(tracer, self.jet)
        self._false_color_passes: list[Pass] = [self._false_color, body]
        self.basic = BasicPass(device, body, self._basic_sources)
        self.rays: AdaptiveGrid | BasicPass = self.grid  # whichever traced the latest picture
        # Small copies of textures, which the basic picture uses until the real ones have loaded.
        self.placeholders: dict[AssetName, Any] = {}
        self._psf = "none"  # the last that was read

    def assets(self, scene: Scene) -> dict[str, tuple[AssetName, Job[Any]]]:
        """The textures that can have a placeholder, by their part in the scene: a name, and a job to load it."""

        def star_cells() -> Job[Texture]:
            return (yield from self._sky.starlight.fields.of(scene)).cells

        found: dict[str, tuple[AssetName, Job[Any]]] = {"sky": (_sky_name(scene.sky), self._skies.map(scene.sky))}
        if scene.is_wormhole:
            found["far_sky"] = _sky_name(far := far_sky(scene)), self._far_skies.map(far)
        if scene.sky.stars != "none":
            found["star_cells"] = catalog_name(scene), star_cells()
        if scene.radio.jet or not (scene.disk.model == "none" or scene.is_radio):
            found["pattern"] = ("filaments", str(scene.disk.seed)), self._gas.pattern(scene.disk.seed)
        return found

    def load(self, scene: Scene, placeholders: bool = False) -> Job[dict[str, Any]]:
        """Load the textures that the scene needs, and return its `assets`. With `placeholders`, those will do."""
        loaded, assets = {}, self.assets(scene)
        for part, (name, job) in assets.items():
            if placeholders and name in self.placeholders:
                loaded[part] = self.placeholders[name]
            else:
                loaded[part] = yield from job
        if scene.is_wormhole and scene.wormhole.stars != "none" and not placeholders:
            yield from self._sky.far_starlight.fields.of(with_far_sky(scene))
        if scene.disk.model == "image":
            yield from self._thin_disk.picture(scene)
        if scene.disk.model == "volume":
            yield from self._volume.density(scene)
        if scene.film.psf not in ("none", "airy", self._psf):
            yield from in_background(partial(read_point_spread, Path(scene.film.psf)))
            self._psf = scene.film.psf
        visibilities_of(scene)  # A file that an overlay cannot read is refused with the scene, and not in mid-frame.
        image_of(scene)
        for name, _ in () if placeholders else assets.values():
            self.placeholders.pop(name, None)
        return loaded

    def without_placeholders(self, scene: Scene) -> Scene:
        """The scene less each part that has a placeholder, which leaves what its basic picture has to load."""
        assets = self.assets(scene).items() if self.placeholders else ()
        covered: dict[str, Any] = {_PART_KEYS[part]: "none" for part, (name, _) in assets if name in self.placeholders}
        if "disk.model" in covered:  # A jet has the same pattern.
            covered["radio.jet"] = 0.0
        if scene.disk.model == "image":
            covered.pop("disk.model", None)
        return scene.updated(covered) if covered else scene

    def draw(self, target: Target, scene: Scene, tile: Tile, quality: Quality, sample: Sample) -> None:
        """Draw the scene's linear light. If it `has_one_pass`, the sample may ask for display values."""
        scene = simplified(scene) if quality.basic else scene
        finish(self.load(scene, quality.basic))
        self.rays = self.basic if quality.basic else self._radio.grid if scene.is_radio else self.grid
        width, height = tile.size
        divider = min(max(round(scene.overlay.split * tile.picture[0]) - tile.origin[0], 0), width)
        if divider:
            straight = scene.updated({"hole.lensing": False})
            later = sample.later and sample.later.model_copy(update={"hole": straight.hole})
            left = replace(target, scissor=(0, 0, divider, height))
            self._draw_side(left, straight, tile, quality, replace(sample, later=later))
        if divider < width:
            right = replace(target, scissor=(divider, 0, width - divider, height)) if divider else target
            self._draw_side(right, scene, tile, quality, sample)
        mask_dome(self.device, target, scene, tile, partly=bool(sample.tonemap))

    def draw_lens_map(self, target: Target, scene: Scene, tile: Tile, quality: Quality) -> None:
        """Draw the sky direction that shading uses at each pixel, and NaN in the shadow."""
        view, uniforms = View.of(scene, tile), {"turn": azimuth_turn(scene)}
        self.rays = self.basic if quality.basic else self.grid
        self.device.clear(target, (math.nan, math.nan, math.nan, 1))
        if quality.basic:
            self.basic.draw_lens_map(target, view, uniforms)
        else:
            shader = CellShader("shade/lens_map.frag", {"WORMHOLE": scene.is_wormhole}, uniforms)
            draw_layer(self.device, target, self.grid.get(GridRequest(view, quality, (0,))).layers[0], shader)

    def _draw_side(self, target: Target, scene: Scene, tile: Tile, quality: Quality, sample: Sample) -> None:
        view, mode = View.of(scene, tile).jittered(*sample.jitter), scene.overlay.false_color
        colors = self._spectrum.uniforms(scene) if mode == "none" else self._false_color.palette(mode)
        frame = Frame(target, scene, sample, colors, self.grid, _grid_request(scene, view, quality))
        passes = self._passes(scene, quality, sample)
        layers = [layer for each in passes for layer in each.layers(frame)]
        self.device.clear(target, (0, 0, 0, bool(sample.tonemap)))  # In linear light, shade/sky.frag gives alpha a use.
        for layer in sorted(layers, key=lambda layer: -layer.depth):
            layer.draw()

    def _passes(self, scene: Scene, quality: Quality, sample: Sample) -> list[Pass]:
        if scene.overlay.false_color != "none":
            return [self.basic] if quality.basic else self._false_color_passes
        if scene.is_radio and sample.tonemap:
            return [self._radio]
        return [*([self.basic] if quality.basic else self._light_passes), self.jet, self._radio]

    def _basic_sources(self, scene: Scene) -> Sources:
        assets = finish(self.load(scene, placeholders=True))
        pattern, thin = assets.pop("pattern", None), scene.disk.model != "none" and not scene.is_radio
        disk = self._gas.uniforms(scene, pattern) | self._thin_disk.model_uniforms(scene, TAPS) if thin else {}
        return Sources(disk, **assets)


def _grid_request(scene: Scene, view: View, quality: Quality) -> GridRequest:
    mode = scene.overlay.false_color
    if mode == "steps":  # A count of steps jumps, so it cannot be interpolated, and a ray has only one.
        return GridRequest(view, QUALITIES["exact"], (0,))
    if mode == "magnification":
        quality = replace(quality, tolerance=_SLOPE_TOLERANCE * quality.tolerance)
    if mode != "none":
        return GridRequest(view, quality, (0, *view.disk_images), photon_ring=False)
    starry = scene.sky.stars != "none"
    has_sky = scene.sky.image != "none" or starry or view.horizon or scene.is_wormhole
    return GridRequest(view, quality, (*[0] * has_sky, *view.disk_images), starry=starry)


def _sky_name(sky: Sky) -> AssetName:
    return sky.image, f"{sky.seed} {sky.layout}"
