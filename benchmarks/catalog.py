"""Time and peak memory to load a large star catalog, and its cost in a frame: python benchmarks/catalog.py"""

import argparse
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path

from synthetic import STARS, write_catalog

import bhtrace
from bhtrace.assets.stars.catalog import read_catalog
from bhtrace.cli.bench.cases import CASES, HD
from bhtrace.cli.bench.machine import peak_memory
from bhtrace.cli.bench.suite import measure
from bhtrace.gpu.jobs import finish


def read(path: Path) -> tuple[float, float]:
    """Seconds and peak bytes to read the file."""
    start = time.perf_counter()
    read_catalog(str(path))
    return time.perf_counter() - start, peak_memory()


def prepare(path: Path) -> tuple[float, float]:
    """Seconds and peak bytes to read it, index it and hand it to OpenGL."""
    scene = bhtrace.load_scene(None, {"sky.image": "none", "sky.stars": str(path)})
    with bhtrace.Renderer() as renderer:
        start = time.perf_counter()
        finish(renderer.prepare(scene))
        renderer.device.finish()
        return time.perf_counter() - start, peak_memory()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stars", type=int, default=STARS, help="the number of stars")
    count = parser.parse_args().stars
    if count < 1:
        parser.error("--stars must be at least 1")
    # A process for each measurement, because a peak never comes down.
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh,
    ):
        path = Path(folder) / "stars.csv"
        write_catalog(path, count)
        print(f"{count:,} stars in a CSV of {path.stat().st_size / 1e6:.0f} MB", flush=True)
        for label, step in (("Reading alone", read), ("Ready to draw", prepare)):
            seconds, peak = fresh.submit(step, path).result()
            print(f"{label}: {seconds:.1f} s, peak {peak / 1e6:.0f} MB", flush=True)
        stars = next(case for case in CASES if case.name == "stars")
        large = replace(stars, name="this catalog", settings={**stars.settings, "sky.stars": str(path)})
        for row in measure(["kerr", stars, large], [HD]).rows[1:]:
            print(f"Added to a moving frame by {row.case}: {row.extra_skyboxes:.2f} skyboxes")


if __name__ == "__main__":
    main()
