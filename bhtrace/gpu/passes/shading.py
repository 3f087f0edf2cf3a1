"""From a scene to its light: traces the adaptive grid, and then draws from the farthest thing to the nearest."""

import math
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from bhtrace.assets.images.point_spread import read_point_spread
from bhtrace.gpu.device import Format, Target, Texture
from bhtrace.gpu.jobs import Job, finish, in_background
from bhtrace.gpu.passes.basic import TAPS, BasicPass, Sources, simplified
from bhtrace.gpu.passes.body import BodyPass
from bhtrace.gpu.passes.cells import draw_layer
from bhtrace.gpu.passes.disk import ThinDisk
from bhtrace.gpu.passes.false_color import FalseColor
from bhtrace.gpu.passes.gas import Gas
from bhtrace.gpu.passes.haze import draw_haze
from bhtrace.gpu.passes.marching import Marcher
from bhtrace.gpu.passes.sky import SkyPass
from bhtrace.gpu.passes.sky_maps import Skies, far_sky
from bhtrace.gpu.passes.spectrum import Spectrum
from bhtrace.gpu.passes.stars.starlight import Starlight
from bhtrace.gpu.passes.volume import Volume
from bhtrace.gpu.post.postprocess import mask_dome
from bhtrace.gpu.post.tiles import Tile
from bhtrace.gpu.post.tonemap import Tonemap
from bhtrace.gpu.quality import QUALITIES, Quality
from bhtrace.gpu.trace.adaptive_grid import AdaptiveGrid, GridRequest
from bhtrace.gpu.trace.tracer import Tracer
from bhtrace.gpu.trace.view import View
from bhtrace.physics.view import azimuth_turn
from bhtrace.scene import Scene
from bhtrace.scene.schema import Sky

AssetName = tuple[str, str]  # the setting's value that names it, and whatever else tells it from others of that name

_PART_KEYS = {"sky": "sky.image", "far_sky": "wormhole.sky", "star_cells": "sky.stars", "pattern": "disk.model"}
_SLOPE_TOLERANCE = 1 / 20  # Magnification shows the slopes of the transfer, which interpolation gets less exactly.


@dataclass(frozen=True)
class Sample:
    """One of the samples that are averaged in each pixel."""

    later: Scene | None = None  # the scene when the shutter closes on the stars
    jitter: tuple[float, float] = (0.0, 0.0)  # its place in the pixel, from the center
    width: float = 1.0  # in pixels


def sky_alone(scene: Scene) -> bool:
    """Whether the sky's pass makes the whole picture, so that it can write display values at once."""
    empty = scene.disk.model == scene.body.model == scene.overlay.false_color == "none"
    return empty and not (scene.disk.haze or scene.film.bloom)


class Shading:
    def __init__(self, tracer: Tracer) -> None:
        self.device = device = tracer.device
        self.grid = AdaptiveGrid(tracer)
        self._starlight, self._marcher = Starlight(tracer), Marcher(device)
        self._skies, self._spectrum, self._gas = Skies(device), Spectrum(device), Gas(device)
        self._thin_disk, self._volume = ThinDisk(device), Volume(device, self._marcher)
        self._sky, self._false_color = SkyPass(device), FalseColor(device)
        self._body, self._far_skies = BodyPass(tracer), Skies(device)
        self.basic = BasicPass(device, self._body)
        self.rays: AdaptiveGrid | BasicPass = self.grid  # whichever traced the latest picture
        # Small copies of textures, which the basic picture uses until the real ones have loaded.
        self.placeholders: dict[AssetName, Any] = {}
        self._psf = "none"  # the last that was read

    def assets(self, scene: Scene) -> dict[str, tuple[AssetName, Job[Any]]]:
        """The textures that can have a placeholder, by their part in the scene: a name, and a job to load it."""

        def star_cells() -> Job[Texture]:
            return (yield from self._starlight.fields.of(scene)).cells

        found: dict[str, tuple[AssetName, Job[Any]]] = {"sky": (_sky_name(scene.sky), self._skies.map(scene.sky))}
        if scene.hole.kind == "wormhole":
            found["far_sky"] = _sky_name(far := far_sky(scene)), self._far_skies.map(far)
        if scene.sky.stars != "none":
            found["star_cells"] = (scene.sky.stars, scene.stars.ra_unit), star_cells()
        if scene.disk.model != "none":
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
        if scene.disk.model == "image":
            yield from self._thin_disk.picture(scene)
        if scene.disk.model == "volume":
            yield from self._volume.density(scene)
        if scene.film.psf not in ("none", "airy", self._psf):
            yield from in_background(partial(read_point_spread, Path(scene.film.psf)))
            self._psf = scene.film.psf
        for name, _ in () if placeholders else assets.values():
            self.placeholders.pop(name, None)
        return loaded

    def without_placeholders(self, scene: Scene) -> Scene:
        """The scene less each part that has a placeholder, which leaves what its basic picture has to load."""
        assets = self.assets(scene).items() if self.placeholders else ()
        covered = {_PART_KEYS[part]: "none" for part, (name, _) in assets if name in self.placeholders}
        if scene.disk.model == "image":
            covered.pop("disk.model", None)
        return scene.updated(covered) if covered else scene

    def draw(
        self, target: Target, scene: Scene, tile: Tile, quality: Quality, sample: Sample, tonemap: Tonemap | None = None
    ) -> None:
        """Draw the scene's linear light. For a scene that is `sky_alone`, a `tonemap` gives display values instead."""
        scene = simplified(scene) if quality.basic else scene
        finish(self.load(scene, quality.basic))
        width, height = tile.size
        divider = min(max(round(scene.overlay.split * tile.picture[0]) - tile.origin[0], 0), width)
        self.device.clear(target, (0, 0, 0, 1))
        if divider:
            straight = scene.updated({"hole.lensing": False})
            later = sample.later and sample.later.model_copy(update={"hole": straight.hole})
            left = replace(target, scissor=(0, 0, divider, height))
            self._draw_side(left, straight, tile, quality, replace(sample, later=later), tonemap)
        if divider < width:
            right = replace(target, scissor=(divider, 0, width - divider, height)) if divider else target
            self._draw_side(right, scene, tile, quality, sample, tonemap)
        mask_dome(self.device, target, scene, tile)

    def draw_lens_map(self, target: Target, scene: Scene, tile: Tile, quality: Quality) -> None:
        """Draw the sky direction that shading uses at each pixel, and NaN in the shadow."""
        view, uniforms = View.of(scene, tile), {"turn": azimuth_turn(scene)}
        self.rays = self.basic if quality.basic else self.grid
        self.device.clear(target, (math.nan, math.nan, math.nan, 1))
        if quality.basic:
            self.basic.draw_lens_map(target, view, uniforms)
        else:
            grid = self.grid.get(GridRequest(view, quality, (0,)))
            draw_layer(self.device, target, grid, 0, "shade/lens_map.frag", {"WORMHOLE": view.two_skies}, uniforms)

    def _draw_side(
        self, target: Target, scene: Scene, tile: Tile, quality: Quality, sample: Sample, tonemap: Tonemap | None
    ) -> None:
        view = View.of(scene, tile).jittered(*sample.jitter)
        self.rays = self.basic if quality.basic else self.grid
        if quality.basic:
            self.basic.draw(target, scene, view, self._basic_sources(scene))
            return
        disk_layers = () if not view.disk else (1, 2, 3) if scene.hole.lensing else (1,)
        if scene.overlay.false_color != "none":
            if scene.overlay.false_color == "magnification":
                quality = replace(quality, tolerance=_SLOPE_TOLERANCE * quality.tolerance)
            if scene.overlay.false_color == "steps":  # A count of steps jumps, so it cannot be interpolated.
                quality = QUALITIES["exact"]
            palette = self._false_color.palette(scene.overlay.false_color)
            draw_body = self._body.traced(target, scene, view, quality, sample.width, palette)
            grid = self.grid.get(GridRequest(view, quality, (0, *disk_layers)))
            for image in self._false_color.draw(target, scene, grid):
                draw_body(*((image - 1, image - 1) if image else (len(disk_layers), math.inf)))
            return
        spectrum, stars = self._spectrum.uniforms(scene), scene.sky.stars != "none"
        has_sky = scene.sky.image != "none" or stars or view.horizon or view.two_skies
        request = GridRequest(view, quality, (0, *disk_layers) if has_sky else disk_layers)
        starlight = None
        if stars:
            format: Format = "rgba32f" if target.format == "rgba32f" else "rgba16f"
            starlight = self._starlight.draw(scene, sample.later, self.grid, request, format, spectrum)
        if has_sky:
            sky, grid = finish(self._skies.map(scene.sky)), self.grid.get(request)
            if view.two_skies:
                far = finish(self._far_skies.map(far_sky(scene)))
                self._sky.draw(target, scene, grid, far, sample.width, spectrum, None, tonemap, far=True)
            self._sky.draw(target, scene, grid, sky, sample.width, spectrum, starlight, tonemap)
        if scene.disk.haze:
            draw_haze(self._marcher, target, scene, view, quality, spectrum)
        draw_body = self._body.traced(target, scene, view, quality, sample.width, spectrum)
        if scene.disk.model == "none":
            draw_body(0, math.inf)
            return
        # The body's parts are drawn between the disk's images, by the number of those that lie in front of them.
        gas = self._gas.uniforms(scene, finish(self._gas.pattern(scene.disk.seed))) | spectrum
        draw_body(2 if 2 in disk_layers else 1, math.inf)  # The disk's third image is too thin for its order to show.
        if view.disk:
            for image in self._thin_disk.draw(target, scene, self.grid.get(request), sample.width, gas):
                if image < 3:
                    draw_body(image - 1, image - 1)
        else:
            self._volume.draw(target, scene, view, quality, sample.width, gas)
            draw_body(0, 0)

    def _basic_sources(self, scene: Scene) -> Sources:
        assets, mode = finish(self.load(scene, placeholders=True)), scene.overlay.false_color
        colors = self._spectrum.uniforms(scene) if mode == "none" else self._false_color.palette(mode)
        pattern = assets.pop("pattern", None)
        disk = self._gas.uniforms(scene, pattern) | self._thin_disk.model_uniforms(scene, TAPS) if pattern else {}
        return Sources(colors, disk, **assets)


def _sky_name(sky: Sky) -> AssetName:
    return sky.image, f"{sky.seed} {sky.layout}"
