"""Processor time per ray in bhtrace, Gyoto and AART: python benchmarks/rivals.py [--aart PYTHON] [--gyoto PYTHON]

Gyoto is Debian's python3-gyoto. For AART, which declares no dependencies:
pip install aart numpy scipy matplotlib h5py imageio scikit-image mpmath
"""

import argparse
import math
import subprocess
import sys
import time
from collections.abc import Callable

SPIN, DISTANCE, THETA, HALF_WIDTH = 0.999, 1000.0, 80.0, 10.0  # a distant camera, since AART has no other

Trace = Callable[[], tuple[int, float]]  # returns the rays traced, and the share of them with no result


def with_bhtrace(quality: str) -> Trace:
    import numpy as np

    import bhtrace

    fov = 2 * math.degrees(math.atan(HALF_WIDTH / DISTANCE))
    view = {"hole.spin": SPIN, "camera.theta": THETA, "camera.fov": fov}
    renderer = bhtrace.Renderer()
    scenes = (bhtrace.load_scene(None, {**view, "camera.r": DISTANCE + step / 100}) for step in range(100))

    def trace() -> tuple[int, float]:
        dark = np.isnan(renderer.lens_map(next(scenes), (960, 960), quality)[..., 0])
        return dark.size, dark.mean()

    return trace


def with_gyoto() -> Trace:
    import numpy as np
    from gyoto import core, std

    metric, screen, star = std.KerrBL(), core.Screen(), std.FixedStar()
    metric.spin(SPIN)
    screen.metric(metric)
    screen.distance(DISTANCE, "geometrical")
    screen.inclination(math.radians(THETA))
    star.metric(metric)
    star.position([DISTANCE / 2, 0.1, 0.0])  # a ray needs a target; this one is out of the way
    star.radius(1e-3)
    star.set("RMax", DISTANCE)
    angles = [place / DISTANCE for place in _places(24)]

    def captured(x: float, y: float) -> bool:
        photon = core.Photon()
        photon.setInitialCondition(metric, star, screen, x, y)
        photon.hit()
        end = core.vector_double()
        photon.getCoord(photon.getImin(), end)
        return end[1] < DISTANCE / 2

    return lambda: (len(angles) ** 2, float(np.mean([captured(x, y) for x in angles for y in angles])))


def with_aart() -> Trace:
    import numpy as np
    from aart.raytracing_f import calculate_observables

    grid = np.stack(np.meshgrid(_places(160), _places(160)), axis=2).reshape(-1, 2)

    def trace() -> tuple[int, float]:
        radii = calculate_observables(grid, np.ones(len(grid), bool), math.radians(THETA), SPIN, 0, DISTANCE)[0]
        return len(grid), np.isnan(radii).mean()

    return trace


def _places(count: int) -> list[float]:
    """Pixel centers across the view, in M at the hole."""
    return [HALF_WIDTH * (2 * index + 1 - count) / count for index in range(count)]


TRACERS: dict[str, tuple[Callable[[], Trace], str]] = {
    "bhtrace exact": (lambda: with_bhtrace("exact"), "sky direction, float32; most of the shadow is not traced"),
    "bhtrace normal": (lambda: with_bhtrace("normal"), "the same, mostly interpolated: the time is per pixel"),
    "gyoto": (with_gyoto, "the whole path, float64, default adaptive steps, called per ray from Python"),
    "aart": (with_aart, "r, phi and t of the first equatorial crossing, float64 closed forms; no sky direction"),
}


def report(name: str) -> None:
    """Print one tracer's row: the best of three runs, after one to warm up."""
    start, computes = TRACERS[name]
    try:
        trace = start()
    except ImportError as error:
        print(f"{name:<15} skipped: {error} in {sys.executable}")
        return
    seconds = []
    for _ in range(4):
        before = time.process_time()
        rays, dark = trace()
        seconds.append(time.process_time() - before)
    print(f"{name:<15} {1e6 * min(seconds[1:]) / rays:>9.3f} {rays:>7} {dark:>6.1%}  {computes}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--gyoto", default="/usr/bin/python3", metavar="PYTHON", help="an interpreter that has Gyoto")
    parser.add_argument("--aart", default=sys.executable, metavar="PYTHON", help="an interpreter that has AART")
    parser.add_argument("--only", choices=TRACERS, help="measure one tracer, in this interpreter")
    options = parser.parse_args()
    if options.only:
        report(options.only)
        return
    print(f"Spin {SPIN}, from r = {DISTANCE:g} and theta = {THETA:g}, {2 * HALF_WIDTH:g} M square.")
    print("Processor time of all threads. It leaves out a graphics card's work, so compare on a software renderer.")
    print(f"{'':<15} {'us/ray':>9} {'rays':>7} {'dark':>6}  computes", flush=True)
    for name in TRACERS:
        python = getattr(options, name, sys.executable)
        try:
            subprocess.run([python, __file__, "--only", name], check=True)
        except (OSError, subprocess.CalledProcessError) as error:
            print(f"{name:<15} skipped: {error}", flush=True)


if __name__ == "__main__":
    main()
