"""Check the shaders against the float64 tracer on random cameras: python tools/check_cameras.py [--seed N]

The limits are those of the tests. The exit status is 1 if any ray is outside them. The error is infinite if only one
tracer finds a hit on the disk, and then both tracers' radii are printed. That also happens to an accurate ray whose hit
is closer to the disk's edge than the allowed error, which is about one ray in 15,000.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
from random_cameras import random_looks, random_scene, random_spin

import bhtrace

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "support"))

from rays import errors
from stretch import trace_with_stretch


def worst_error(renderer: bhtrace.Renderer, rng: np.random.Generator, count: int) -> tuple[float, str]:
    """The worst error of `count` rays from one random camera, as a multiple of its limit, and a line about it."""
    scene = random_scene(rng, random_spin(rng))
    looks, camera = random_looks(rng, scene, count), scene.camera
    want, stretch = trace_with_stretch(scene, looks, (scene.disk.inner, scene.disk.outer))
    got = renderer.trace(scene, looks)
    found = errors(got, want, stretch, disk=True)
    found["sky with no disk"] = errors(renderer.trace(scene.updated({"disk.model": "none"}), looks), want, stretch)[
        "sky"
    ]
    name = max(found, key=lambda key: found[key].max())
    where = f"spin {scene.hole.spin:.4f}, r {camera.r:.4f}, theta {camera.theta:.2f}, {camera.motion}"
    ray, error = found[name].argmax(), float(found[name].max())
    line = f"{where}: {name} of ray {ray}"
    if np.isinf(error):
        line += (
            f"\n    hits at r = {got.disk_r[ray]} in the shader and {want.disk_r[ray]} in float64, on a disk from "
            f"{scene.disk.inner:.4f} to {scene.disk.outer:g}; the ray's stretch is {stretch[ray]:.0f}"
        )
    return error, line


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--cameras", type=int, default=300)
    parser.add_argument("--looks", type=int, default=48, help="for each camera")
    options = parser.parse_args()
    with bhtrace.Renderer() as renderer:
        generators = (np.random.default_rng([options.seed, index]) for index in range(options.cameras))
        results = sorted((worst_error(renderer, rng, options.looks) for rng in generators), reverse=True)
    failed = sum(error > 1 for error, _ in results)
    for error, line in results[: max(failed, 3)]:
        print(f"{error:.2f} of the allowed error at {line}")
    print(f"{failed} of {len(results)} cameras have a ray outside the allowed error")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
