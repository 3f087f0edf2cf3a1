"""The Renderer: scene -> camera matrix -> trace -> transfer texture -> shade -> film."""

import math
from typing import Any, Self

import moderngl
import numpy as np

from bhtrace.errors import GraphicsError, InputError
from bhtrace.gpu import context as contexts
from bhtrace.gpu import lattice
from bhtrace.gpu.device import Device, Size, Target
from bhtrace.gpu.rays import Rays, trace_looks
from bhtrace.gpu.shade import draw_cells
from bhtrace.gpu.sky import Skies
from bhtrace.gpu.tracer import Tracer
from bhtrace.gpu.view import View
from bhtrace.physics.view import azimuth_turn, sky_turn
from bhtrace.scene import Scene

MT=[4]
BACKENDS = ("auto", "compute", "fragment")


class Renderer:
    def __init__(self, backend: str = "auto", *, context: moderngl.Context | None = None) -> None:
        if backend not in BACKENDS:
            raise InputError(f"backend must be one of {', '.join(BACKENDS)}, not {backend!r}")
        self._own = context is None
        self.ctx = context or contexts.standalone()
        compute = contexts.has_compute(self.ctx)
        if backend == "compute" and not compute:
            raise GraphicsError("this driver has no compute shaders (OpenGL 4.3); use the backend auto or fragment")
        self.backend = "compute" if compute and backend != "fragment" else "fragment"
        self.device = Device(self.ctx)
        self.tracer = Tracer(self.device, self.backend == "compute")
        self.skies = Skies(self.device)
        self._traced: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        if self._own:
            self.ctx.release()

    def _begin(self) -> None:
        if self._own:
            self.ctx.__enter__()
        self.ctx.gc()
        self.ctx.enable_only(moderngl.NOTHING)

    def _cells(self, view: View, quality: str) -> list[lattice.Cells]:
        if self._traced is None or self._traced[0] != (view, quality):
            self._traced = (view, quality), lattice.build(self.tracer, view, lattice.QUALITIES[quality])
        return self._traced[1]

    def _shade(self, scene: Scene, size: Size, quality: str, develop: bool) -> Target:
        self._begin()
        view = View.of(scene, size)
        cube = self.skies.cube(scene.sky)
        cells = self._cells(view, quality)
        target = self.device.target("picture" if develop else "light", size, "f1" if develop else "f4")
        with self.device.timed("sky"):
            target.framebuffer.clear(0, 0, 0, 1)
            draw_cells(self.device, target, cells, 0, "sky.frag", {"DEVELOP": develop, "FLAT": view.defines["FLAT"]},
                   sky=cube, filtering=(1.6/cube.size[0], MT[0]), face=cube.size[0], gain=scene.sky.brightness * 2**scene.film.exposure,
                   turn=sky_turn(scene) @ azimuth_turn(scene), origin=(0, 0), **view.uniforms)
        return target

    def frame(self, scene: Scene, size: Size, quality: str = "normal") -> moderngl.Texture:
        return self._shade(scene, size, quality, True).texture

    def render(self, scene: Scene, size: Size, quality: str = "normal") -> np.ndarray:
        return self._shade(scene, size, quality, True).read(size, 3, "f1")

    def radiance(self, scene: Scene, size: Size, quality: str = "normal") -> np.ndarray:
        return self._shade(scene, size, quality, False).read(size, 3, "f4")

    def lens_map(self, scene: Scene, size: Size, quality: str = "normal") -> np.ndarray:
        self._begin()
        cells = self._cells(View.of(scene, size), quality)
        target = self.device.target("lens map", size, "f4")
        if quality!="exact": self.device.clear(target,(math.nan,)*4)
        draw_cells(self.device, target, cells, 0, "lens_map.frag", {}, turn=azimuth_turn(scene))
        return target.read(size, 3, "f4")

    def trace(self, scene: Scene, looks: Any) -> Rays:
        self._begin()
        return trace_looks(self.tracer, scene, looks)
