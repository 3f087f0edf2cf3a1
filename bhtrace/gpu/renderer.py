"""The Renderer: scene -> camera matrix -> trace -> transfer texture -> shade -> post."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Any, Self, TypeVar

import numpy as np

from bhtrace.errors import GraphicsError, InputError
from bhtrace.gpu.device import Device, Size, Texture
from bhtrace.gpu.jobs import Job, finish
from bhtrace.gpu.passes.basic import simplified
from bhtrace.gpu.passes.radio.light import RadioLight
from bhtrace.gpu.passes.radio.rasters import supersampling
from bhtrace.gpu.passes.shading import Shading
from bhtrace.gpu.passes.stars.images import ImageFinder, Images, images_among_rays
from bhtrace.gpu.post.accumulation import Accumulator, Moment, RenderRequest
from bhtrace.gpu.post.bloom import Bloom
from bhtrace.gpu.post.frames import FrameAssembler, FrameTargets
from bhtrace.gpu.post.posters import PosterAssembler, count_steps
from bhtrace.gpu.post.tiles import MAX_TILE, Tile, cut, safe_side
from bhtrace.gpu.quality import Quality, quality_named
from bhtrace.gpu.targets import TargetCache
from bhtrace.gpu.trace.rays import Rays, RayTracer
from bhtrace.gpu.trace.tracer import Tracer
from bhtrace.gpu.trace.view import View
from bhtrace.limits import MAX_SAMPLES, checked_count, checked_size, unit_vectors
from bhtrace.scene import Scene
from bhtrace.scene.schema import RADIO_DISKS

BACKENDS = ("auto", "compute", "fragment")
T = TypeVar("T")


class Stages:
    """All that a Renderer holds on the GPU."""

    def __init__(self, device: Device, compute: bool) -> None:
        self.tracer = tracer = Tracer(device, compute)
        self.shading, self.rays, self.images = Shading(tracer), RayTracer(tracer), ImageFinder(tracer)
        self.radio = RadioLight(tracer, self.shading.jet)  # for `stokes`, so that a live frame keeps its own textures
        accumulator, bloom = Accumulator(self.shading), Bloom(device)
        self.frames = FrameAssembler(self.shading, accumulator, bloom)
        self.posters = PosterAssembler(device, accumulator, bloom)
        self.live, self.captured, self.read_back = FrameTargets(device), FrameTargets(device), TargetCache(device)


class Renderer:
    """Draws scenes. It needs no window, but can share a window's moderngl `context`, or take any other `device`.

    A Renderer with a context of its own makes that one current at every call.
    """

    def __init__(self, backend: str = "auto", *, context: Any = None, device: Device | None = None) -> None:
        if backend not in BACKENDS:
            raise InputError(f"backend must be one of {', '.join(BACKENDS)}, not {backend!r}")
        self._own_device = device is None
        if device is None:
            from bhtrace.gpu.gl.device import GlDevice  # A browser has no moderngl to import.

            device = GlDevice.standalone() if context is None else GlDevice(context, "application")
        self.device = device
        if backend == "compute" and not device.has_compute:
            raise GraphicsError("this driver has no compute shaders (OpenGL 4.3); use the backend auto or fragment")
        self.backend = "compute" if device.has_compute and backend != "fragment" else "fragment"
        with device.active():
            self._open: Stages | None = Stages(device, self.backend == "compute")

    @property
    def ctx(self) -> Any:
        """The moderngl context that it draws with."""
        return self.device.context

    @property
    def stages(self) -> Stages:
        if self._open is None:
            raise GraphicsError("this Renderer is closed")
        return self._open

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
        request = _request(scene, size, quality, samples, moments, linear)
        safe = safe_side(scene, request.size, request.quality)
        tile = safe if tile is None else checked_count(tile, MAX_TILE, "tile")
        steps = count_steps(request, tile)
        if steps == 1:
            with self._active():
                stages = self.stages
                return self.device.read(finish(stages.frames.render(request, stages.captured)), components=3)
        job = self._stepwise(self.stages.posters.render(request, tile))
        for done in range(1, steps + 1):
            next(job)
            if progress:
                progress(done, steps)
        return finish(job)

    def lens_map(self, scene: Scene, size: Size, quality: str | Quality = "normal") -> np.ndarray:
        """The sky direction that shading uses at each pixel center, NaN in the shadow: float32 (H, W, 3)."""
        size, quality, device = checked_size(size), quality_named(quality), self.device
        tiles = cut(size, safe_side(scene, size, quality))
        directions = np.empty((*size[::-1], 3), "f4")
        for tile in tiles:
            with self._active():
                target = self.stages.read_back.get(tile.size, "rgba32f")
                self.stages.shading.draw_lens_map(target, scene, tile, quality)
                if len(tiles) == 1:
                    return device.read(target, components=3)
                directions[tile.window] = device.read(target, components=3)
        return directions

    def stokes(self, scene: Scene, size: Size, quality: str | Quality = "normal") -> np.ndarray:
        """Radio light's I, Q and U, averaged over each pixel, after the beam: float32 (H, W, 3)."""
        size, quality, stages = checked_size(size), quality_named(quality), self.stages
        if scene.disk.model not in RADIO_DISKS:
            raise InputError(f"only radio light has a flux: set disk.model to {' or '.join(RADIO_DISKS)}")
        scene = scene.updated({"overlay.false_color": "none"})
        factor = 1 if quality.basic else supersampling(scene, size)
        fine = factor * size[0], factor * size[1]
        stokes = np.empty((*fine[::-1], 3), "f4")
        for tile in cut(fine, safe_side(scene, fine, quality)):
            with self._active():
                target = stages.read_back.get(tile.size, "rgba32f")
                stages.radio.draw_stokes(target, scene, View.of(scene, tile), quality)
                stokes[tile.window] = self.device.read(target, components=3)
        return stokes.reshape(size[1], factor, size[0], factor, 3).mean(axis=(1, 3))

    def images(self, scene: Scene, size: Size, directions: Any, quality: str | Quality = "normal") -> Images:
        """Where in the picture a few stars would appear. `directions` is (N, 3), as in a catalog."""
        view, stars = View.of(scene, Tile.whole(checked_size(size))), unit_vectors(directions, "directions")
        if quality_named(quality).basic:
            return images_among_rays(self.trace, scene, view.size, stars)
        with self._active():
            return self.stages.images.find(scene, view, quality_named(quality), stars)

    def trace(self, scene: Scene, looks: Any) -> Rays:
        """Follow `looks`, (N, 3) on the camera's (e_r, e_theta, e_phi), with the shaders that draw a frame."""
        with self._active():
            return self.stages.rays.trace(scene, looks)

    def frame(self, scene: Scene, size: Size, quality: str | Quality = "normal", later: Scene | None = None) -> Texture:
        """As `render`, but left on the GPU, with the top row first. The next call may overwrite it.

        Stars trail to where they are in `later`, and as far back.
        """
        request = _request(scene, size, quality, moments=[(scene, later)])
        with self._active():
            return finish(self.stages.frames.render(request, self.stages.live)).texture

    def prepare(self, scene: Scene) -> Job[None]:
        """Load the scene's files and textures a short step at a time. It takes no step if they are loaded."""
        yield from self._stepwise(self.stages.shading.load(scene))

    def refine(self, scene: Scene, size: Size, quality: str | Quality = "normal", samples: int = 16) -> Job[Texture]:
        """A supersampled `frame`, one sample a step. The job returns a texture of its own."""
        job = self.stages.frames.render(_request(scene, size, quality, samples), FrameTargets(self.device))
        return (yield from self._stepwise(job)).texture

    def count_rays(self) -> int:
        """The rays in the grid of the latest picture. This waits for the GPU."""
        with self._active():
            return self.stages.shading.rays.count_rays()

    def close(self) -> None:
        if self._open is not None:
            self._open = None
            with self.device.active():
                self.device.free_unused()
            if self._own_device:
                self.device.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _active(self) -> AbstractContextManager[None]:
        return self.stages.tracer.device.active()

    def _stepwise(self, job: Job[T]) -> Job[T]:
        """The job, with the device set up afresh for each step, since others may have drawn in between."""
        while True:
            with self._active():
                try:
                    next(job)
                except StopIteration as end:
                    return end.value
            yield


def _request(
    scene: Scene,
    size: Size,
    quality: str | Quality,
    samples: int = 1,
    moments: Sequence[Moment] = (),
    linear: bool = False,
) -> RenderRequest:
    size, quality, moments = checked_size(size), quality_named(quality), moments or [(scene, None)]
    scene = simplified(scene) if quality.basic else scene
    samples = -(-checked_count(samples, MAX_SAMPLES, "samples") // len(moments)) * len(moments)
    return RenderRequest(scene, size, quality, samples, moments, linear)
