"""The basic picture: a ray for each texel of a small transfer texture, and one pass that upscales and shades it.

Its programs are short and have one output each, so that any driver can run them. They are in shaders/basic/.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from bhtrace.assets.stars.cell_table import level_for
from bhtrace.gpu.device import Device, Target, Texture
from bhtrace.gpu.passes.body import BodyPass, surface_defines, surface_uniforms
from bhtrace.gpu.passes.contract import SKY_DEPTH, Frame, Layer
from bhtrace.gpu.passes.disk import model_defines
from bhtrace.gpu.passes.false_color import mode_defines, sky_dimming
from bhtrace.gpu.passes.sky import filter_settings
from bhtrace.gpu.passes.sky_maps import SkyMap
from bhtrace.gpu.passes.stars.optics import Optics
from bhtrace.gpu.post.tiles import Tile
from bhtrace.gpu.programs import Program
from bhtrace.gpu.targets import TargetCache
from bhtrace.gpu.trace.view import View, ViewBlock
from bhtrace.physics.camera.view import azimuth_turn, sky_turn
from bhtrace.scene import Scene

_SMALL, _LARGE = 400_000, 1 << 20  # pixels in a picture
_BODY_SPACING = 8  # pixels between the rays that search for the body
TAPS = 3  # the most texture reads along a pixel's footprint


@dataclass(frozen=True)
class Sources:
    """What gives a basic picture its colors."""

    disk: dict[str, Any]  # the uniforms of the disk's model
    sky: SkyMap
    far_sky: SkyMap | None = None
    star_cells: Texture | None = None


def simplified(scene: Scene) -> Scene:
    """The scene as the basic picture shows it: a volume is a thin disk, there is no haze, and flare has one shape."""
    changes: dict[str, Any] = {}
    if scene.disk.model == "volume":  # Seen through a depth of gas, the filaments blur into each other.
        changes |= {"disk.model": "blackbody", "disk.structure": scene.disk.structure / 2}
    changes |= {"disk.haze": 0.0} if scene.disk.haze else {}
    changes |= {"film.psf": "none"} if scene.film.psf != "none" else {}
    return scene.updated(changes) if changes else scene


class BasicPass:
    def __init__(self, device: Device, body: BodyPass, sources: Callable[[Scene], Sources]) -> None:
        self._device, self._body, self._sources, self._view_block = device, body, sources, ViewBlock(device)
        self._layers = {name: TargetCache(device) for name in ("sky_rays", "first_hits", "second_hits")}
        self._offsets, self._body_light = TargetCache(device), TargetCache(device)
        self.latest: tuple[View, dict[str, Any]] | None = None

    def programs(self, scene: Scene) -> list[Program]:
        """Those that trace and shade the scene if it has no body. This compiles nothing, and needs no textures."""
        scene, find = simplified(scene), self._device.programs.find
        view = View.of(scene, Tile.whole((1, 1)))
        tracers = [find(("common/screen.vert", "basic/trace.frag"), defines) for defines in _trace_defines(view)[:2]]
        return [*tracers, find(("common/screen.vert", "basic/shade.frag"), _shade_defines(scene, view))]

    def transfer(self, view: View) -> dict[str, Any]:
        """Trace the view, unless it is the latest one. Returns the uniforms with which a shader reads the result."""
        if self.latest is None or self.latest[0] != view:
            self.latest = None  # Its textures are about to be overwritten.
            spacings = _spacings(view)
            shared = {"View": self._view_block.holding(view)}
            layers = dict.fromkeys(self._layers, self._device.zero)
            for image, (name, defines) in enumerate(zip(self._layers, _trace_defines(view), strict=False)):
                target = self._layers[name].get(_rays_across(view, spacings[image]), "rgba32f")
                program = self._device.program("common/screen.vert", "basic/trace.frag", **defines)
                self._device.draw(
                    program, target, shared | {"spacing": spacings[image]} | ({"image": image} if image else {})
                )
                layers[name] = target.texture
            self.latest = view, shared | layers | {"spacing": spacings[0], "second_spacing": spacings[2]}
        return self.latest[1]

    def count_rays(self) -> int:
        """Those in all the layers of the latest transfer texture."""
        if self.latest is None:
            return 0
        view = self.latest[0]
        return sum(math.prod(_rays_across(view, spacing)) for spacing in _spacings(view)[: len(_trace_defines(view))])

    def layers(self, frame: Frame) -> list[Layer]:
        """One layer has the whole picture."""
        scene, view = frame.scene, frame.view
        mode, sources = scene.overlay.false_color, self._sources(scene)
        uniforms = self.transfer(view) | frame.colors
        defines = _shade_defines(scene, view)
        if mode == "none":
            uniforms |= sources.disk | _sky_uniforms(scene, view, sources)
        else:
            uniforms["dimming"] = sky_dimming(mode, view)
        if light := self._traced_body(frame):
            defines["BODY"], uniforms["body"] = True, light
        program = self._device.program("common/screen.vert", "basic/shade.frag", **defines)
        return [Layer(SKY_DEPTH, partial(self._device.draw, program, frame.target, uniforms))]

    def draw_lens_map(self, target: Target, view: View, uniforms: dict[str, Any]) -> None:
        """Draw the sky's direction at each pixel outside the shadow."""
        rays = self.transfer(view)
        program = self._device.program("common/screen.vert", "basic/lens_map.frag", **view.defines)
        self._device.draw(program, target, uniforms | {name: rays[name] for name in ("View", "spacing", "sky_rays")})

    def _traced_body(self, frame: Frame) -> Texture | None:
        """The body's light, as basic/body.frag gives it. None if there is no body to see."""
        scene, view = frame.scene, frame.view
        if (body := self._body.in_sight(scene)) is None:
            return None
        device, defines = self._device, view.observer.spacetime.defines | view.lens_defines | surface_defines(scene)
        program = device.program("common/screen.vert", "basic/body.frag", BODY=True, **defines)
        uniforms = frame.colors | body.uniforms | surface_uniforms(scene, body)
        uniforms |= {"View": self._view_block.holding(view), "spacing": _BODY_SPACING}
        offsets = self._offsets.get(_rays_across(view, _BODY_SPACING), "rgba32f")
        device.draw(program, offsets, uniforms | {"searching": True, "offsets": device.zero})
        light = replace(self._body_light.get(view.size, "rgba16f"), scissor=frame.target.scissor)
        device.clear(light)
        device.draw(program, light, uniforms | {"searching": False, "offsets": offsets.texture})
        return light.texture


def _trace_defines(view: View) -> list[dict[str, Any]]:
    """For the sky's layer, and then for that of each image of the disk."""
    return [view.tracer_defines(layer) for layer in (0, *view.disk_images[:2])]


def _shade_defines(scene: Scene, view: View) -> dict[str, Any]:
    mode, defines = scene.overlay.false_color, view.defines | {"KERR": False}
    if mode == "none":
        return defines | model_defines(scene) | {"STARS": scene.sky.stars != "none"}
    return defines | mode_defines(mode, view) | {"FALSE_COLOR": True, "DISK": bool(view.disk) and mode != "steps"}


def _spacings(view: View) -> tuple[int, int, int]:
    """The pixels between the rays of each layer. In a small picture the disk's second image is only a pixel wide."""
    pixels = math.prod(view.tile.picture)
    spacing = 2 if pixels <= _LARGE else 4
    return spacing, spacing, 1 if pixels <= _SMALL else spacing


def _rays_across(view: View, spacing: int) -> tuple[int, int]:
    """The rays stand at the corners of cells that cover the picture."""
    return -(-view.size[0] // spacing) + 1, -(-view.size[1] // spacing) + 1


def _sky_uniforms(scene: Scene, view: View, sources: Sources) -> dict[str, Any]:
    sky, far, turn, exposure = sources.sky, sources.far_sky, azimuth_turn(scene), 2**scene.film.exposure
    uniforms = {"sky": sky.cube, "to_sky": sky.turn(scene) @ turn, "to_horizon": turn, "pixel": 1.0}
    uniforms["sky_filter"] = filter_settings(far if far and far.cube.size > sky.cube.size else sky, TAPS)
    uniforms["sky_gains"] = scene.sky.brightness * exposure, scene.wormhole.brightness * exposure
    if far:
        uniforms |= {"far_sky": far.cube, "to_far_sky": far.far_turn(scene) @ turn}
    if sources.star_cells:
        optics = Optics(scene, view)
        uniforms |= {"star_cells": sources.star_cells, "to_stars": sky_turn(scene) @ turn}
        uniforms["star_spot"] = optics.gain, optics.sigma
        uniforms["star_level"] = level_for(view.scale[0])
    return uniforms
