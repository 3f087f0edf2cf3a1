"""Where a frame's time goes: to each shader on the GPU, and to Python on the host."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from bhtrace.gpu.device import Device, Target
from bhtrace.gpu.gl.device import GlDevice
from bhtrace.gpu.programs import Program

# The stage of each shader, by the start of its path under shaders/. The first that fits is taken.
_STAGES = {
    "trace/trace": "trace",
    "trace/": "grid",
    "basic/trace": "trace",
    "basic/body": "body",
    "basic/radio": "trace",
    "basic/": "sky",
    "radio/march": "volume",
    "radio/": "post",
    "common/prefix_sums": "sums",
    "common/tally": "sums",
    "shade/stars/spot": "spots",
    "shade/stars/": "stars",
    "shade/volume/": "volume",
    "shade/body/": "body",
    "shade/disk/": "disk",
    "shade/": "sky",
    "post/bloom/": "bloom",
    "post/": "post",
}
_TEXEL_BYTES = {"rgba8": 4, "srgb8": 4, "r16f": 2, "rg16f": 4, "rgba16f": 8, "rg32f": 8, "rgba32f": 16}


def stage_of(shader: str) -> str:
    return next((stage for start, stage in _STAGES.items() if shader.startswith(start)), "other")


@contextmanager
def _replaced(device: Device, **methods: Callable[..., None]) -> Iterator[None]:
    vars(device).update(methods)
    try:
        yield
    finally:
        for name in methods:
            del vars(device)[name]


@contextmanager
def timing_draws(
    device: Device, clock: Callable[[], float], group: Callable[[str], str] = stage_of
) -> Iterator[dict[str, float]]:
    """Gives the seconds of the block's draws, summed by the `group` of their last shader.

    It waits for the GPU around every draw, so the block takes longer than it otherwise would.
    """
    seconds: dict[str, float] = defaultdict(float)

    def timed(method: Callable[..., None], program_of: Callable[[Any], Program]) -> Callable[..., None]:
        def run(subject: Any, *arguments: Any, **options: Any) -> None:
            device.finish()
            start = clock()
            method(subject, *arguments, **options)
            device.finish()
            seconds[group(program_of(subject).files[-1])] += clock() - start

        return run

    draw, dispatch = timed(device.draw, lambda program: program), timed(device.dispatch, lambda runs: runs[0][0])
    with _replaced(device, draw=draw, dispatch=dispatch):
        yield seconds


@contextmanager
def render_passes(device: Device) -> Iterator[list[Target]]:
    """Gives a list that fills with the target of each of the block's render passes.

    A render pass is an unbroken run of draws and clears in one target. A compute dispatch counts as one too.
    """
    passes: list[Target] = []

    def counted(method: Callable[..., None], place: int, alone: bool = False) -> Callable[..., None]:
        def run(*arguments: Any, **options: Any) -> None:
            target = arguments[place]
            if alone or not passes or passes[-1].framebuffer is not target.framebuffer:
                passes.append(target)
            method(*arguments, **options)

        return run

    draw, clear, dispatch = counted(device.draw, 1), counted(device.clear, 0), counted(device.dispatch, 1, alone=True)
    with _replaced(device, draw=draw, clear=clear, dispatch=dispatch):
        yield passes


def attachment_bytes(target: Target) -> int:
    """What a phone's GPU may load and store in each pass, however little of the target the pass draws."""
    return target.size[0] * target.size[1] * _TEXEL_BYTES[target.format] * len(target.textures)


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
