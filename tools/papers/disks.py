"""James et al.'s accretion disks: their figures 13 to 16, and the voxels of their appendix A.6."""

import math
import tempfile
from pathlib import Path

import numpy as np

import bhtrace
from bhtrace.physics.camera.view import pixel_looks
from bhtrace.physics.disk import disk_radii
from bhtrace.physics.spacetimes import black_hole_of
from papers.figure import JAMES, SAMPLES, SIZE, Figure, Row

FIGURE_15 = {"disk.inner": "isco"}  # what makes gargantua-true the case that the paper's text describes


def figures(renderer: bhtrace.Renderer) -> list[Figure]:
    return [_swatches(renderer), _shifts(renderer), _flare(renderer), _voxels(renderer)]


def traced(renderer: bhtrace.Renderer, scene: bhtrace.Scene, size: tuple[int, int] = SIZE) -> bhtrace.Rays:
    """A ray through the center of every pixel."""
    points = np.indices(size).reshape(2, -1).T + 0.5
    return renderer.trace(scene, pixel_looks(scene, size, points))


def shift_range(renderer: bhtrace.Renderer, scene: bhtrace.Scene, size: tuple[int, int] = SIZE) -> tuple[float, float]:
    """The greatest and the least shift of the disk's nearest surface."""
    shifts = traced(renderer, scene, size).disk_shift[:, 0]
    return float(np.nanmax(shifts)), float(np.nanmin(shifts))


def _swatches(renderer: bhtrace.Renderer) -> Figure:
    scene = bhtrace.load_scene("swatch-disk")
    words = (
        "The `swatch-disk` preset has the paper's geometry: spin 0.999, a disk from r = 9.26 to 18.7, and a camera at "
        "r = 74.1 and theta = 86.56 degrees. The top face arches over the shadow, the bottom face wraps under it, and "
        "a third image lies along the shadow's edge."
    )
    return Figure(JAMES, "13", "A disk of paint swatches", words, renderer.render(scene, SIZE, samples=SAMPLES))


def _shifts(renderer: bhtrace.Renderer) -> Figure:
    preset, scene = bhtrace.load_scene("gargantua-true"), bhtrace.load_scene("gargantua-true", FIGURE_15)
    hole, rows = black_hole_of(scene), []
    for name, each in ("Disk from the ISCO", scene), ("Disk of figure 13", preset):
        inner, (most, least) = disk_radii(each)[0], shift_range(renderer, each)
        redshift, name = 1 - float(hole.lapse(inner, math.pi / 2)), f"{name}, r = {inner:.2f}"
        rows += [
            Row(f"{name}: speed of the inner edge, in c", "roughly 0.55", f"{hole.orbit_speed(inner, np.pi / 2):.2f}"),
            Row(f"{name}: gravitational redshift there", "about 20%", f"{redshift:.0%}"),
            Row(f"{name}: greatest and least shift", "of order 1.5 and 0.4", f"{most:.2f} and {least:.2f}"),
        ]
    doppler = np.sqrt((1 + 0.55) / (1 - 0.55))
    words = (
        "The spin is 0.6 and the gas is at 4500 K. From the top, the pictures have no shift, the shift of color, and "
        "the shift of brightness too.\n\n"
        "The paper gives radii only for the swatches of figure 13, and none for the artists' disk of figures 14 to 16. "
        "Its section 4.1.2 says that this gas moves at roughly 0.55 c, which happens only near the innermost stable "
        "circular orbit (ISCO). So the case that the text describes is `bhtrace gargantua-true --set disk.inner=isco`, "
        "shown here. The preset itself keeps the radii of figure 13, where the gas is slower.\n\n"
        "The paper's shifts are round estimates. Its speed, straight toward or away from the camera, and its 20% "
        f"redshift give {0.8 * doppler:.2f} and {0.8 / doppler:.2f}. No single orbit has both that speed and that "
        "redshift. Ours are the extremes over the picture's rays."
    )
    shown = (
        scene.updated({"light.shift": shift, "film.bloom": 0.0, "film.exposure": -1.3})
        for shift in ("none", "color", "full")
    )
    picture = np.vstack([renderer.render(each, (SIZE[0], 300), samples=SAMPLES) for each in shown])
    return Figure(JAMES, "15", "Shifts of color and brightness", words, picture, tuple(rows))


def _flare(renderer: bhtrace.Renderer) -> Figure:
    words = (
        "The `gargantua` preset has no shifts, and a veiling flare. The paper convolves its picture with the measured "
        "point spread function of an IMAX lens. Ours is a sum of blurs, and "
        "[`film.psf`](stills.md#your-own-lens-flare) takes a measured one."
    )
    picture = renderer.render(bhtrace.load_scene("gargantua"), SIZE, samples=SAMPLES)
    return Figure(JAMES, "16", "Lens flare", words, picture)


def _voxels(renderer: bhtrace.Renderer) -> Figure:
    x, y, z = np.mgrid[-20:20:192j, -20:20:192j, -1.15:1.15:12j]
    r, phi = np.hypot(x, y), np.arctan2(y, x)
    arms = (0.5 + 0.5 * np.cos(3 * phi + 10 * np.log(r))) ** 4
    density = arms * np.exp(-(((r - 12.5) / 5) ** 6) - (z / (0.02 * r)) ** 2)
    colors = [np.interp(r, (8, 12, 17), ramp) for ramp in ((1, 0.9, 0.02), (0.7, 0.08, 0.12), (0.2, 0.05, 0.8))]
    with tempfile.TemporaryDirectory() as folder:
        np.save(path := Path(folder) / "spiral.npy", np.stack([*colors, density], axis=-1).astype("f4"))
        settings = {"disk.model": "volume", "disk.voxels": path, "disk.softness": 0.0, "disk.opacity": 0.2}
        view = {"hole.spin": 0.6, "camera.r": 74.1, "camera.theta": 74.0, "camera.fov": 35.0, "sky.image": "none"}
        picture = renderer.render(bhtrace.load_scene(None, settings | view), SIZE, samples=SAMPLES)
    words = (
        "In appendix A.6, each voxel of the disk has a color and an optical density. This spiral is such a "
        "[grid of colored voxels](volume.md#colored-voxels), yellow inside and blue outside. The paper also filters "
        "its grid with a mipmap, whereas bhtrace takes more samples in each pixel."
    )
    return Figure(JAMES, "", "Colored voxels", words, picture)
