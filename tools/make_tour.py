"""Render the pictures in docs/tour.md: python tools/make_tour.py"""

from pathlib import Path

import numpy as np
from PIL import Image

import bhtrace
from bhtrace.overlays.annotator import Annotator

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"
SIZE = 960, 540
CAMERA = {"hole.spin": 0.9, "camera.r": 15, "camera.theta": 80, "camera.fov": 90, "sky.image": "grid"}


def transfer_beside_picture(renderer: bhtrace.Renderer, scene: bhtrace.Scene) -> np.ndarray:
    """A small transfer texture, with (x, y, z) shown as (red, green, blue), and the picture of the same view."""
    directions = renderer.lens_map(scene, (80, 45), "exact")
    colors = np.nan_to_num(127.5 * (directions + 1)).astype("u1").repeat(8, 0).repeat(8, 1)
    return np.hstack([colors, renderer.render(scene, (640, 360), samples=4)])


def main() -> None:
    scene = bhtrace.load_scene(None, CAMERA)
    with bhtrace.Renderer() as renderer:
        Image.fromarray(transfer_beside_picture(renderer, scene)).save(IMAGES / "tour-transfer.jpg", quality=90)
        for view, quality in ("grid", "normal"), ("steps", "exact"):
            colored = scene.updated({"overlay.false_color": view})
            picture = Annotator(renderer).annotate(renderer.render(colored, SIZE, quality), colored)
            Image.fromarray(picture).save(IMAGES / f"tour-{view}.png", optimize=True)


if __name__ == "__main__":
    main()
