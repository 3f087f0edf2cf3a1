"""The Renderer: scene -> camera matrix -> trace -> transfer texture -> shade -> film."""

import math
from typing import Any, Self, TypeVar

import moderngl
import numpy as np

from bhtrace.errors import GraphicsError, InputError
from bhtrace.gpu import context as contexts
from bhtrace.gpu import lattice
from bhtrace.gpu.device import Device, Size, Target
from bhtrace.gpu.film import expose
from bhtrace.gpu.jobs import Job
from bhtrace.gpu.quality import Quality, quality_named
from bhtrace.gpu.rays import Rays, trace_looks
from bhtrace.gpu.shade import Shader, sky_alone
from bhtrace.gpu.tracer import Tracer
from bhtrace.gpu.upscale import draw_cells
from bhtrace.gpu.view import View
from bhtrace.limits import checked_size
from bhtrace.physics.view import azimuth_turn
from bhtrace.scene import Scene

BACKENDS = ("auto", "compute", "fragment")
T = TypeVar("T")


class Renderer:
    """Draws scenes. It needs no window, but can share a window's `context`.

    A Renderer with a context of its own makes that one current at every call.
    """

    def __init__(self, backend: str = "auto", *, context: moderngl.Context | None = None) -> None:
        if backend not in BACKENDS:
            raise InputError(f"backend must be one of {', '.join(BACKENDS)}, not {backend!r}")
        self._own_context, self._closed = context is None, False
        self.ctx = context or contexts.standalone()
        compute = contexts.has_compute(self.ctx)
        if backend == "compute" and not compute:
            raise GraphicsError("this driver has no compute shaders (OpenGL 4.3); use the backend auto or fragment")
        self.backend = "compute" if compute and backend != "fragment" else "fragment"
        self.device = Device(self.ctx)
        self.tracer = Tracer(self.device, self.backend == "compute")
        self._shader = Shader(self.tracer)
        self._latest: lattice.Lattice | None = None

    def render(self, scene: Scene, size: Size, quality: str | Quality = "normal") -> np.ndarray:
        """The picture as displayed: uint8 (H, W, 3)."""
        return self._picture(scene, size, quality).read(size, 3, "f1")

    def radiance(self, scene: Scene, size: Size, quality: str | Quality = "normal") -> np.ndarray:
        """Linear light after exposure and flare, before the tone curve: float32 (H, W, 3)."""
        return self._picture(scene, size, quality, "f4").read(size, 3, "f4")

    def lens_map(self, scene: Scene, size: Size, quality: str | Quality = "normal") -> np.ndarray:
        """The sky direction that shading uses at each pixel center, NaN in the shadow: float32 (H, W, 3)."""
        cells = self._lattice(self._view(scene, size), quality)
        target = self.device.target("picture f4", cells.view.size, "f4")
        self.device.clear(target, (math.nan, math.nan, math.nan, 1))
        draw_cells(self.device, target, cells, 0, "lens_map.frag", {}, azimuth_turn(scene))
        return target.read(size, 3, "f4")

    def trace(self, scene: Scene, looks: Any) -> Rays:
        """Follow `looks`, (N, 3) on the camera's (e_r, e_theta, e_phi), with the shaders that draw a frame."""
        self._begin()
        return trace_looks(self.tracer, scene, looks)

    def frame(self, scene: Scene, size: Size, quality: str | Quality = "normal") -> moderngl.Texture:
        """As `render`, but left on the GPU, with the top row first. The next call may overwrite it."""
        return self._picture(scene, size, quality).texture

    def prepare(self, scene: Scene) -> Job[None]:
        """Load the scene's files and textures a short step at a time. It takes no step if they are loaded."""
        yield from self._stepwise(self._shader.load(scene))

    def refine(
        self, scene: Scene, size: Size, quality: str | Quality = "normal", samples: int = 16
    ) -> Job[moderngl.Texture]:
        """A supersampled `frame`, one sample a step. The job returns its texture, which `frame` leaves alone."""
        light = yield from self._stepwise(self._supersample(scene, self._view(scene, size), quality, samples))
        picture = self.device.target("refined", light.size, "f1")
        expose(self.device, picture, light, scene.film)
        return picture.texture

    def close(self) -> None:
        if self._closed:
            return
        self._begin()
        self._closed = True
        del self._shader, self._latest, self.tracer, self.device
        self.ctx.gc()
        if self._own_context:
            self.ctx.release()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _begin(self) -> None:
        if self._closed:
            raise GraphicsError("this Renderer is closed")
        if self._own_context:
            self.ctx.__enter__()
        self.ctx.gc()
        self.ctx.enable_only(moderngl.NOTHING)

    def _stepwise(self, job: Job[T]) -> Job[T]:
        """The job, with the context set up afresh for each step, since others may have drawn in between."""
        while True:
            self._begin()
            try:
                next(job)
            except StopIteration as end:
                return end.value
            yield

    def _view(self, scene: Scene, size: Size) -> View:
        self._begin()
        return View.of(scene, checked_size(size))

    def _lattice(self, view: View, quality: str | Quality) -> lattice.Lattice:
        quality, latest = quality_named(quality), self._latest
        if latest is None or (latest.view, latest.quality) != (view, quality):
            self._latest = None  # its textures are about to be overwritten
            self._latest = latest = lattice.build(self.tracer, view, quality)
        return latest

    def _picture(self, scene: Scene, size: Size, quality: str | Quality, dtype: str = "f1") -> Target:
        cells = self._lattice(self._view(scene, size), quality)
        target = self.device.target(f"picture {dtype}", cells.view.size, dtype)
        if sky_alone(scene):
            self._shader.draw(target, scene, cells)
        else:
            light = self.device.target("light", cells.view.size, "f4" if dtype == "f4" else "f2")
            self._shader.draw(light, scene, cells)
            expose(self.device, target, light.texture, scene.film)
        return target

    def _supersample(self, scene: Scene, view: View, quality: str | Quality, samples: int) -> Job[moderngl.Texture]:
        total = self.device.target("samples", view.size, "f4")
        self.device.clear(total, (0, 0, 0, 0))
        for x, y in _sample_offsets(samples):
            light = self.device.target("light", view.size, "f2")
            self._shader.draw(light, scene, self._lattice(view.jittered(x, y), quality), pixel=samples**-0.5)
            with self.device.blending(moderngl.ONE):
                add = self.device.shaders.program("screen.vert", "accumulate.frag")
                add.fill(total.framebuffer, light=light.texture, share=1 / samples)
            yield
        return total.texture


def _sample_offsets(count: int) -> np.ndarray:
    """Places spread evenly over a pixel, from its center, no two in one row or column: a golden-ratio lattice."""
    index = np.arange(count)
    rows = np.argsort(np.argsort(index * (math.sqrt(5) - 1) / 2 % 1))
    return (np.stack([index, rows], axis=1) + 0.5) / count - 0.5
