"""Peak memory at 1080p over all the skies, then a soak with resizes and sky changes: python benchmarks/memory.py"""

import argparse
import mmap
import os
import random
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import bhtrace
from bhtrace.cli.bench.cases import FULL_HD, Case
from bhtrace.cli.bench.machine import peak_memory

SKIES = ("grid", "nebula", "starmap", "swatches")


def cycle() -> float:
    """Peak megabytes after twice round the skies at 1080p."""
    with bhtrace.Renderer() as renderer:
        for scene, sky in zip(Case("cycle").scenes(2 * len(SKIES)), 2 * SKIES, strict=True):
            renderer.render(scene.updated({"sky.image": sky}), FULL_HD)
    return peak_memory() / 1e6


def soak(frames: int) -> None:
    """A new size every 10 frames and a new sky every 125. Every 500th frame is 1080p, and is followed by a report."""
    chance, statm = random.Random(0), Path("/proc/self/statm")
    print(f"{'frame':>6} {'now MB':>7} {'peak MB':>8}")
    with bhtrace.Renderer() as renderer:
        for index, scene in enumerate(Case("soak", moves=("camera.r", 5.0, 30.0)).scenes(frames)):
            if index % 10 == 0:
                size = chance.randint(32, 256), chance.randint(32, 144)
            report = (index + 1) % 500 == 0 or index + 1 == frames
            renderer.render(scene.updated({"sky.image": SKIES[index // 125 % len(SKIES)]}), FULL_HD if report else size)
            if report:
                now = round(int(statm.read_text().split()[1]) * mmap.PAGESIZE / 1e6) if statm.exists() else "-"
                print(f"{index + 1:>6} {now:>7} {peak_memory() / 1e6:>8.0f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=5000, help="the soak's length; 0 leaves it out")
    frames = parser.parse_args().frames
    # A process for each measurement, because a peak never comes down.
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh,
    ):
        os.environ["BHTRACE_CACHE"] = folder
        for launch in ("first launch", "skies cached"):
            print(f"Peak at 1080p, {launch}: {fresh.submit(cycle).result():.0f} MB", flush=True)
        if frames > 0:
            fresh.submit(soak, frames).result()


if __name__ == "__main__":
    main()
