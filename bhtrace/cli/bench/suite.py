"""A run of the benchmark: chosen cases at chosen sizes."""

import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace

from bhtrace.cli.bench.cases import CASES, Case
from bhtrace.cli.bench.machine import Machine
from bhtrace.cli.bench.timing import Row, Stopwatch, pixels
from bhtrace.errors import InputError
from bhtrace.gpu.device import Size
from bhtrace.gpu.gl.device import GlDevice
from bhtrace.gpu.renderer import Renderer
from bhtrace.limits import checked_size


@dataclass(frozen=True)
class Report:
    machine: Machine
    ratio_clock: str  # "processor" or "wall"
    rows: list[Row]
    notes: list[str]


def measure(
    cases: Iterable[str | Case] = CASES,
    sizes: Iterable[Size] | None = None,
    *,
    frames: int | None = None,
    backend: str = "auto",
    progress: Callable[[str, Size], None] = lambda case, size: None,
) -> Report:
    """Measure `cases`, each a Case or the name of one, as in `measure(["kerr", "spin-0"], [(1280, 720)])`.

    `sizes` and `frames` replace each case's own. `progress` is told of each row before it is measured.
    """
    chosen = [_case(case) for case in cases]
    if frames is not None:
        chosen = [replace(case, frames=frames) for case in chosen]
    if sizes is not None:
        checked = tuple(checked_size(size) for size in sizes)
        chosen = [replace(case, sizes=checked) for case in chosen]
    if any(case.frames < 2 for case in chosen):
        raise InputError("a benchmark needs at least 2 frames, so that the camera moves between them")

    with ExitStack() as stack:
        device = stack.enter_context(closing(GlDevice.standalone()))
        main = stack.enter_context(Renderer(backend, device=device))
        renderers = {None: main, main.backend: main}
        for other in {case.backend for case in chosen if case.backend} - {main.backend}:
            renderers[other] = stack.enter_context(Renderer(other, device=device))
        machine, with_textbook = Machine.of(device), device.has_compute
        # A software renderer's processor time is steadier than wall time; a GPU's work does not show in it at all.
        clock_name, clock = ("processor", time.process_time) if machine.software else ("wall", time.perf_counter)
        rows: list[Row] = []
        # Smallest first, because peak memory never comes down.
        for size in sorted({size for case in chosen for size in case.sizes}, key=pixels):
            stopwatch = Stopwatch(device, size, clock, with_textbook)
            done: dict[str | None, Row] = {}
            for case in (case for case in chosen if size in case.sizes):
                progress(case.name, size)
                row = stopwatch.row(case, renderers[case.backend])
                done[case.name] = _compared(row, done.get(case.baseline))
            rows += done.values()
            del stopwatch  # frees its textures before the next size makes its own
            device.free_unused()
    notes = [] if with_textbook else ["The textbook yardstick is left out: this driver has no compute shaders."]
    return Report(machine, clock_name, rows, notes)


def _case(case: str | Case) -> Case:
    if isinstance(case, Case):
        return case
    known = {each.name: each for each in CASES}
    if case not in known:
        raise InputError(f"there is no benchmark case {case!r}; the cases are {', '.join(known)}")
    return known[case]


def _compared(row: Row, baseline: Row | None) -> Row:
    """Compared in skyboxes, since the machine's speed may have changed between the two rows."""
    if baseline is None or row.skybox_ratio is None or not baseline.skybox_ratio:
        return row
    return replace(
        row,
        baseline=baseline.case,
        baseline_ratio=row.skybox_ratio / baseline.skybox_ratio,
        extra_skyboxes=row.skybox_ratio - baseline.skybox_ratio,
    )
