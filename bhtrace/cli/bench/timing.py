"""Timing one case at one size, with yardstick frames in between so that the machine's noise falls on both."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from statistics import fmean, median
from typing import NamedTuple

from bhtrace.cli.bench import yardsticks
from bhtrace.cli.bench.cases import FULL_HD, HD, Case
from bhtrace.cli.bench.machine import peak_memory
from bhtrace.cli.bench.profile import attachment_bytes, render_passes, timing_draws, without_drawing
from bhtrace.gpu.device import Size
from bhtrace.gpu.gl.device import GlDevice
from bhtrace.gpu.renderer import Renderer
from bhtrace.scene import Scene

_STAGE_FRAMES = 5  # frames that are timed pass by pass


@dataclass(frozen=True)
class Row:
    """One case at one size. Milliseconds are wall time; a ratio is None where it could not be measured."""

    case: str
    size: Size
    call: str
    quality: str
    backend: str
    frames: int
    mean_ms: float
    worst_ms: float
    passes_ms: dict[str, float]  # by stage; "other" is the host's work, clearing and reading back
    gpu_ms: float | None  # of a live frame, by the GPU's own clock
    host_ms: float  # of a live frame in Python, however fast the GPU
    host_ratio: float | None  # the same over the cost of a 1280x720 skybox
    rays_per_pixel: float
    peak_memory_mb: float  # of the process so far, yardsticks included
    skybox_ratio: float | None
    textbook_ratio: float | None
    baseline: str | None = None
    baseline_ratio: float | None = None
    extra_skyboxes: float | None = None  # the cost minus the baseline's
    render_passes: int = 0  # in a frame
    attachments_mb: float = 0.0  # the sizes of their targets, summed over the passes


class _Lap(NamedTuple):
    wall: float
    cost: float  # on the clock that ratios use


class Stopwatch:
    """Times cases at one size against the yardsticks. `clock` gives the costs that ratios are made of."""

    def __init__(self, device: GlDevice, size: Size, clock: Callable[[], float], with_textbook: bool) -> None:
        self._device, self._size, self._clock, self._timer = device, size, clock, device.timer()
        self._skybox = yardsticks.skybox(device, size)
        self._hd_skybox = self._skybox if size == HD else yardsticks.skybox(device, HD)
        self._skybox()
        self._hd_skybox()
        self._textbook: yardsticks.Frame | None = None
        self._textbook_costs: list[float] = []
        # The textbook's cost goes as its pixels, and a 4K frame of it would take a quarter of the whole run.
        traced = min(size, FULL_HD, key=pixels)
        self._textbook_scale = pixels(size) / pixels(traced)
        if with_textbook:
            yardsticks.textbook(device, (8, 8))()  # drivers finish compiling at the first use
            self._textbook = yardsticks.textbook(device, traced)

    def row(self, case: Case, renderer: Renderer) -> Row:
        draw = partial(getattr(renderer, case.call), size=self._size, quality=case.quality)
        frames = case.frames
        scenes = case.scenes(frames)
        draw(scenes[-1])  # compiles and loads; not the first scene, whose lattice would then be kept
        laps, skyboxes, textbooks, rays = [], [], [], 0
        for scene in scenes:
            if case.races_textbook:
                textbooks.append(self._textbook_cost())
            skyboxes.append(self._lap(self._skybox).cost)
            kept = renderer.stages.shading.rays.latest
            laps.append(self._lap(partial(draw, scene)))
            rays += 0 if renderer.stages.shading.rays.latest is kept else renderer.count_rays()
        costs, walls = [lap.cost for lap in laps], [lap.wall for lap in laps]
        with render_passes(self._device) as targets:
            draw(scenes[0])
        gpu, host = self._gpu_and_host(case, renderer)
        return Row(
            case=case.name,
            size=self._size,
            call=case.call,
            quality=case.quality,
            backend=renderer.backend,
            frames=frames,
            mean_ms=1e3 * fmean(walls),
            worst_ms=1e3 * max(walls),
            passes_ms=self._stages(draw, case.scenes(min(frames, _STAGE_FRAMES))),
            gpu_ms=gpu and 1e3 * gpu,
            host_ms=1e3 * host,
            host_ratio=_median_ratio([host] * frames, [self._lap(self._hd_skybox).cost for _ in range(frames)]),
            rays_per_pixel=rays / (frames * pixels(self._size)),
            peak_memory_mb=peak_memory() / 1e6,
            skybox_ratio=_median_ratio(costs, skyboxes),
            textbook_ratio=_median_ratio(costs, textbooks or [self._usual_textbook_cost()] * frames),
            render_passes=len(targets),
            attachments_mb=sum(map(attachment_bytes, targets)) / 1e6,
        )

    def _stages(self, draw: Callable[[Scene], object], scenes: list[Scene]) -> dict[str, float]:
        """Mean milliseconds in each stage. These frames wait for the GPU around every draw, so they are kept apart."""
        with timing_draws(self._device, time.perf_counter) as seconds:
            whole = sum(self._lap(partial(draw, scene)).wall for scene in scenes)
        seconds["other"] += whole - sum(seconds.values())
        return {name: 1e3 * total / len(scenes) for name, total in seconds.items()}

    def _gpu_and_host(self, case: Case, renderer: Renderer) -> tuple[float | None, float]:
        """The median seconds of a live frame: by the GPU's clock, and in Python when the GPU takes no time."""
        live, scenes = partial(renderer.frame, size=self._size, quality=case.quality), case.scenes(case.frames)
        live(scenes[-1])
        gpu = []
        for scene in scenes[:_STAGE_FRAMES]:
            self._timer.begin()
            live(scene)
            self._timer.end()
            self._device.finish()
            gpu += self._timer.poll()
        with without_drawing(self._device):
            host = [self._lap(partial(live, scene)).wall for scene in scenes[::-1] + scenes[1:]]
        live(scenes[0])  # The renderer would otherwise keep a grid that was never drawn.
        return median(gpu) or None, median(host)

    def _textbook_cost(self) -> float | None:
        if self._textbook is None:
            return None
        self._textbook_costs.append(self._lap(self._textbook).cost * self._textbook_scale)
        return self._textbook_costs[-1]

    def _usual_textbook_cost(self) -> float | None:
        return median(self._textbook_costs) if self._textbook_costs else self._textbook_cost()

    def _lap(self, work: Callable[[], object]) -> _Lap:
        self._device.finish()
        wall, cost = time.perf_counter(), self._clock()
        work()
        self._device.finish()
        return _Lap(time.perf_counter() - wall, self._clock() - cost)


def _median_ratio(costs: Sequence[float], yardstick: Sequence[float | None]) -> float | None:
    """A yardstick frame can cost nothing on a coarse clock: Windows counts processor time in 16 ms ticks."""
    ratios = [cost / unit for cost, unit in zip(costs, yardstick, strict=True) if unit]
    return median(ratios) if ratios else None


def pixels(size: Size) -> int:
    return size[0] * size[1]
