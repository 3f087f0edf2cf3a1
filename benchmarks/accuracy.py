"""How close `normal` frames come to `exact` ones: python benchmarks/accuracy.py

The views and measures are those of the tests, which assert the limits.
"""

import sys
from pathlib import Path

import numpy as np

import bhtrace

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from pictures import psnr
from test_adaptive import CAMERAS, SIZE, footprints, standard


def main() -> None:
    with bhtrace.Renderer() as renderer:
        print(f"{'camera':<12} {'within 1/4 footprint':>20} {'shadow differs':>15}")
        for name, changes in CAMERAS.items():
            got, want = (renderer.lens_map(standard(**changes), SIZE, quality) for quality in ("normal", "exact"))
            dark = np.isnan(want[..., 0])
            within = (np.linalg.norm(got - want, axis=2) <= footprints(want) / 4)[~dark].mean()
            wrongly_dark = (np.isnan(got[..., 0]) != dark).mean()
            print(f"{name:<12} {within:>20.3%} {wrongly_dark:>15.4%}", flush=True)
        for sky in ("starmap", "grid"):
            print(f"PSNR on {sky}: {psnr(renderer, standard(**{'sky.image': sky}), SIZE):.1f} dB", flush=True)


if __name__ == "__main__":
    main()
