"""Remake the golden images: the small pictures of the presets that tests/gpu/test_golden.py compares against.

    python tools/make_golden.py [PRESET ...]

Run it only after a change that is meant to alter a picture, and look at the results before committing them.
"""

import sys
from pathlib import Path

import numpy as np
from PIL import Image

import bhtrace

FOLDER = Path(__file__).resolve().parents[1] / "tests" / "data" / "golden"
SIZE = (160, 90)


def is_llvmpipe(renderer: bhtrace.Renderer) -> bool:
    """Whether Mesa's software renderer is drawing. Other drivers round and filter textures differently."""
    return "llvmpipe" in renderer.ctx.info["GL_RENDERER"]


def render_preset(renderer: bhtrace.Renderer, preset: str) -> np.ndarray:
    return renderer.render(bhtrace.load_scene(preset), SIZE)


def main(presets: list[str]) -> None:
    with bhtrace.Renderer() as renderer:
        if not is_llvmpipe(renderer):
            sys.exit("Golden images are made on llvmpipe only. With Mesa, set LIBGL_ALWAYS_SOFTWARE=1.")
        for preset in presets or bhtrace.presets():
            Image.fromarray(render_preset(renderer, preset)).save(FOLDER / f"{preset}.png", optimize=True)


if __name__ == "__main__":
    main(sys.argv[1:])
