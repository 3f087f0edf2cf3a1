"""Where a frame's time goes: to each shader on the GPU, and to Python on the host."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from bhtrace.gpu.device import Device
from bhtrace.gpu.gl.device import GlDevice

# The stage of each shader, by the start of its path under shaders/. The first that fits is taken.
_STAGES = {
    "trace/trace": "trace",
    "trace/": "grid",
    "basic/trace": "trace",
    "basic/body": "body",
    "basic/": "sky",
    "common/prefix_sums": "sums",
    "shade/stars/spot": "spots",
    "shade/stars/": "stars",
    "shade/volume/": "volume",
    "shade/body/": "body",
    "shade/disk/": "disk",
    "shade/": "sky",
    "post/bloom/": "bloom",
    "post/": "post",
}


def stage_of(shader: str) -> str:
    return next((stage for start, stage in _STAGES.items() if shader.startswith(start)), "other")


@contextmanager
def timing_draws(
    device: Device, clock: Callable[[], float], group: Callable[[str], str] = stage_of
) -> Iterator[dict[str, float]]:
    """Gives the seconds of the block's draws, summed by the `group` of their last shader.

    It waits for the GPU around every draw, so the block takes longer than it otherwise would.
    """
    seconds: dict[str, float] = defaultdict(float)

    def timed(method: Callable[..., None]) -> Callable[..., None]:
        def run(program: Any, *arguments: Any, **options: Any) -> None:
            device.finish()
            start = clock()
            method(program, *arguments, **options)
            device.finish()
            seconds[group(program.name.split()[-1])] += clock() - start

        return run

    overrides = vars(device)
    overrides |= {"draw": timed(device.draw), "dispatch": timed(device.dispatch)}
    try:
        yield seconds
    finally:
        del overrides["draw"], overrides["dispatch"]


@contextmanager
def without_drawing(device: GlDevice) -> Iterator[None]:
    """In the block, the host does all its work and sets all its state, but the draws themselves are left out.

    A frame reads nothing back, so it then takes as long as it would on a GPU that needs no time at all.
    """
    device.drawing = False
    try:
        yield
    finally:
        device.drawing = True
