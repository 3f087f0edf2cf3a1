"""A report as text."""

from itertools import groupby

from bhtrace.cli.bench.suite import Report
from bhtrace.cli.bench.timing import Row


def table(report: Report) -> str:
    machine = report.machine
    passes = sorted(dict.fromkeys(name for row in report.rows for name in row.passes_ms), key="other".__eq__)
    heads = [
        "mean",
        "worst",
        "GPU",
        "host",
        *passes,
        "passes",
        "targets",
        "rays/px",
        "MB",
        "skybox",
        "textbook",
        "host/skybox",
        "compared",
    ]
    lines = [
        f"Renderer  {machine.renderer}",
        f"Driver    {machine.driver}",
        f"CPU       {machine.cpu}, {machine.cores or '?'} cores",
        f"System    {machine.system}",
    ]
    for (width, height), rows in groupby(report.rows, lambda row: row.size):
        lines += ["", *_aligned([[f"{width}x{height}", "backend", *heads], *(_cells(row, passes) for row in rows)])]
    lines += [
        "",
        "Frames and stages are in milliseconds of wall time, read back included. Stages are timed on separate frames.",
        "passes, targets: a frame's render passes, and the megabytes of their attachments, summed over them.",
        "GPU, host: a live frame by the GPU's own clock, and Python's time for it with the draws left out.",
        "host/skybox: that host time over the cost of a 1280x720 skybox.",
        f"skybox, textbook: a frame's cost over that yardstick's, as the median in {report.ratio_clock} time.",
        "compared: the cost over another row's, and the difference in skyboxes.",
        "MB: the process's peak memory so far, which includes the yardsticks and a renderer for each backend.",
        *report.notes,
    ]
    return "\n".join(lines)


def _cells(row: Row, passes: list[str]) -> list[str]:
    return [
        row.case,
        row.backend,
        *(
            _number(ms, 1)
            for ms in (row.mean_ms, row.worst_ms, row.gpu_ms, row.host_ms, *map(row.passes_ms.get, passes))
        ),
        _number(row.render_passes, 0),
        _number(row.attachments_mb, 0),
        _number(row.rays_per_pixel, 3),
        _number(row.peak_memory_mb, 0),
        _number(row.skybox_ratio, 2),
        _number(row.textbook_ratio, 3),
        _number(row.host_ratio, 2),
        f"{row.baseline_ratio:.2f} x {row.baseline} ({row.extra_skyboxes:+.2f})" if row.baseline else "",
    ]


def _number(value: float | None, decimals: int) -> str:
    return "-" if value is None else f"{value:.{decimals}f}"


def _aligned(lines: list[list[str]]) -> list[str]:
    """Words to the left and numbers to the right: the first two columns and the last are words."""
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    sides = "<<" + ">" * (len(widths) - 3) + "<"
    return [
        "  ".join(f"{cell:{side}{width}}" for cell, side, width in zip(line, sides, widths, strict=True)).rstrip()
        for line in lines
    ]
