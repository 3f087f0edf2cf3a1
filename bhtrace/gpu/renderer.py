"""The Renderer: scene -> camera matrix -> trace -> transfer texture -> shade -> film."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Self, TypeVar

import moderngl
import numpy as np

from bhtrace.errors import GraphicsError, InputError
from bhtrace.gpu.device import Device, Size, Target, light_dtype
from bhtrace.gpu.gl import context as contexts
from bhtrace.gpu.jobs import Job, finish
from bhtrace.gpu.passes.cells import draw_cells
from bhtrace.gpu.passes.shading import Shading, sky_alone
from bhtrace.gpu.passes.stars.field import Points
from bhtrace.gpu.passes.stars.images import Images
from bhtrace.gpu.post.accumulation import Exposure, Moment, take
from bhtrace.gpu.post.postprocess import expose
from bhtrace.gpu.post.tiles import LONGEST_TILE, Tile, cut, safe_side
from bhtrace.gpu.quality import Quality, StarQuality, quality_named
from bhtrace.gpu.trace.rays import Rays, trace_looks, unit_vectors
from bhtrace.gpu.trace.tracer import Tracer
from bhtrace.gpu.trace.view import View
from bhtrace.limits import MOST_SAMPLES, checked_count, checked_size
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
        self._shading = Shading(self.tracer)

    def render(self, scene: Scene, size: Size, quality: str | Quality = "normal", **options: Any) -> np.ndarray:
        """The picture as displayed: uint8 (H, W, 3). The `options` are those of `capture`."""
        return self.capture(scene, size, quality, **options)

    def radiance(self, scene: Scene, size: Size, quality: str | Quality = "normal", **options: Any) -> np.ndarray:
        """Linear light after exposure and flare, before the tone curve: float32 (H, W, 3)."""
        return self.capture(scene, size, quality, linear=True, **options)

    def capture(
        self,
        scene: Scene,
        size: Size,
        quality: str | Quality = "normal",
        *,
        linear: bool = False,
        samples: int = 1,
        moments: Sequence[Moment] = (),
        tile: int | None = None,
        progress: Callable[[int, int], None] | None = None,
    ) -> np.ndarray:
        """A picture of any size, with `samples` in each pixel, in tiles whose side is `tile` or a safe one.

        For motion blur, `moments` has the scenes at the middle and the end of equal slices of the shutter's time.
        `progress` is told the steps done and the steps in all, if there are several.
        """
        exposure, dtype = self._exposure(scene, size, quality, samples, moments, tile), "f4" if linear else "f1"
        if exposure.simple:
            return self._picture(exposure, dtype).read(exposure.size, 3, dtype)
        job = self._stepwise(take(self._shading, exposure, dtype))
        steps = exposure.steps
        for done in range(1, steps + 1):
            next(job)
            if progress:
                progress(done, steps)
        return finish(job)

    def lens_map(self, scene: Scene, size: Size, quality: str | Quality = "normal") -> np.ndarray:
        """The sky direction that shading uses at each pixel center, NaN in the shadow: float32 (H, W, 3)."""
        exposure, parts = self._exposure(scene, size, quality), []
        for tile in cut(exposure.size, exposure.tile):
            cells = self._shading.lattice(View.of(scene, tile), exposure.quality)
            target = self.device.target("picture f4", tile.size, "f4")
            self.device.clear(target, (math.nan, math.nan, math.nan, 1))
            draw_cells(self.device, target, cells, 0, "shade/lens_map.frag", {}, azimuth_turn(scene))
            parts.append((tile, target.read(tile.size, 3, "f4")))
        if len(parts) == 1:
            return parts[0][1]
        directions = np.empty((*exposure.size[::-1], 3), "f4")
        for tile, part in parts:
            directions[tile.window] = part
        return directions

    def images(self, scene: Scene, size: Size, directions: Any) -> Images:
        """Where in the picture a few stars would appear. `directions` is (N, 3), as in a catalog."""
        self._begin()
        view, points = View.of(scene, Tile.whole(checked_size(size))), Points.at(unit_vectors(directions, "directions"))
        return self._shading.starlight.images(scene, view, replace(StarQuality(), density=1e6), points, 0.0).merged()

    def trace(self, scene: Scene, looks: Any) -> Rays:
        """Follow `looks`, (N, 3) on the camera's (e_r, e_theta, e_phi), with the shaders that draw a frame."""
        self._begin()
        return trace_looks(self.tracer, scene, looks)

    def frame(
        self, scene: Scene, size: Size, quality: str | Quality = "normal", later: Scene | None = None
    ) -> moderngl.Texture:
        """As `render`, but left on the GPU, with the top row first. The next call may overwrite it.

        Stars trail to where they are in `later`, and as far back.
        """
        exposure = self._exposure(scene, size, quality, moments=[(scene, later)])
        if exposure.simple:
            return self._picture(exposure, "f1").texture
        return self.device.holding("picture f1", finish(take(self._shading, exposure, "f1"))).texture

    def prepare(self, scene: Scene) -> Job[None]:
        """Load the scene's files and textures a short step at a time. It takes no step if they are loaded."""
        yield from self._stepwise(self._shading.load(scene))

    def refine(
        self, scene: Scene, size: Size, quality: str | Quality = "normal", samples: int = 16
    ) -> Job[moderngl.Texture]:
        """A supersampled `frame`, one sample a step. The job returns its texture, which `frame` leaves alone."""
        job = take(self._shading, self._exposure(scene, size, quality, samples), "f1")
        pixels = yield from self._stepwise(job)
        return self.device.holding("refined", pixels).texture

    def close(self) -> None:
        if self._closed:
            return
        self._begin()
        self._closed = True
        del self._shading, self.tracer, self.device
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

    def _exposure(
        self,
        scene: Scene,
        size: Size,
        quality: str | Quality,
        samples: int = 1,
        moments: Sequence[Moment] = (),
        tile: int | None = None,
    ) -> Exposure:
        self._begin()
        size, quality, moments = checked_size(size), quality_named(quality), moments or [(scene, None)]
        samples = -(-checked_count(samples, MOST_SAMPLES, "samples") // len(moments)) * len(moments)
        tile = safe_side(scene, size, quality) if tile is None else checked_count(tile, LONGEST_TILE, "tile")
        return Exposure(scene, size, quality, samples, moments, tile)

    def _picture(self, exposure: Exposure, dtype: str) -> Target:
        (scene, later), tile = exposure.moments[0], Tile.whole(exposure.size)
        target = self.device.target(f"picture {dtype}", tile.size, dtype)
        if sky_alone(scene):
            self._shading.draw(target, scene, tile, exposure.quality, later)
        else:
            light = self.device.target("light", tile.size, light_dtype(dtype))
            self._shading.draw(light, scene, tile, exposure.quality, later)
            expose(self.device, target, light.texture, scene)
        return target
