"""How close `normal` frames come to `exact` ones, and `basic` to `normal`: python benchmarks/accuracy.py

The views and measures are those of the tests, which assert the limits.
"""

import sys
from pathlib import Path

import numpy as np

import bhtrace

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "support"))

from interpolation import CAMERAS, SIZE, agreement, standard
from pictures import levels_apart, psnr


def within_a_quarter_pixel(renderer: bhtrace.Renderer) -> float:
    """The share of lit pixels whose error, taken back from the sky to the picture, is under a quarter of a pixel."""
    got, want = (renderer.lens_map(standard(), SIZE, quality).astype(float) for quality in ("normal", "exact"))
    slopes = np.stack([np.gradient(want, axis=axis) for axis in (0, 1)], axis=-1)
    lit = np.isfinite(slopes).all(axis=(2, 3)) & np.isfinite(got[..., 0])
    slopes, transposed = slopes[lit], slopes[lit].swapaxes(1, 2)
    pixels = np.linalg.solve(transposed @ slopes + 1e-30 * np.eye(2), transposed @ (got - want)[lit][..., None])
    return float((np.linalg.norm(pixels[..., 0], axis=1) < 0.25).mean())


def main() -> None:
    with bhtrace.Renderer() as renderer:
        print(f"{'camera':<12} {'within 1/4 footprint':>20} {'shadow differs':>15}")
        for name, changes in CAMERAS.items():
            within, wrongly_dark = agreement(renderer, standard(**changes))
            print(f"{name:<12} {within:>20.3%} {wrongly_dark:>15.4%}", flush=True)
        print(f"Within a quarter of a pixel: {within_a_quarter_pixel(renderer):.1%}", flush=True)
        for sky in ("starmap", "grid"):
            print(f"PSNR on {sky}: {psnr(renderer, standard(**{'sky.image': sky}), SIZE):.1f} dB", flush=True)
        for preset in ("gargantua", "gargantua-true", "luminet", "starless"):
            print(f"PSNR of {preset}: {psnr(renderer, bhtrace.load_scene(preset), SIZE):.1f} dB", flush=True)
        for preset in bhtrace.presets():
            scene = bhtrace.load_scene(preset, {"sky.stars": "none", "film.bloom": 0})
            levels = levels_apart(*(renderer.render(scene, SIZE, quality) for quality in ("basic", "normal")))
            print(f"The basic picture of {preset} differs by {levels:.2f} levels", flush=True)


if __name__ == "__main__":
    main()
