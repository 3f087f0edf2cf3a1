"""The two tracers of holes without spin: Curzon's report and Antonelli's starless. Both count in horizon radii."""

import numpy as np

import bhtrace
from bhtrace.assets.procedural.airy import WAVELENGTHS
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.disk import disk_radii
from bhtrace.physics.paths.light import follow
from papers.figure import CURZON, SAMPLES, SIZE, STARLESS, Figure, Row

_FAR = 10000.0


def figures(renderer: bhtrace.Renderer) -> list[Figure]:
    return [_ray(renderer), _distances(renderer), _horizon(renderer), _disk(renderer), _bloom(renderer)]


def look_with(impact: float, r: float) -> np.ndarray:
    """The look of a camera at rest at r, along the ray with that impact parameter. Lengths are in GM/c^2."""
    sine = impact * np.sqrt(1 - 2 / r) / r
    return np.array([-np.sqrt(1 - sine**2), 0, sine])


def half_sweep(renderer: bhtrace.Renderer, impact: float) -> float:
    """The radians that a ray goes around the hole from infinity to its closest approach, by the shaders."""
    x, y, _ = renderer.trace(bhtrace.load_scene(None, {"camera.r": _FAR}), [look_with(impact, _FAR)]).sky[0]
    beyond_camera = np.arcsin(impact / _FAR)  # That part of the ray is as good as straight.
    return float(np.arctan2(y, x) % (2 * np.pi) + beyond_camera) / 2


def _ray(renderer: bhtrace.Renderer) -> Figure:
    scene = bhtrace.load_scene(None, {"camera.r": _FAR})
    impacts = np.linspace(2.5, 2.7, 2001)
    captured = np.isnan(renderer.trace(scene, [look_with(2 * each, _FAR) for each in impacts]).sky[:, 0])
    path = follow(observer_of(scene), look_with(6, _FAR), step=0.01)
    rows = (
        Row("b = 3: radians from infinity to the closest approach", "2.43011", f"{half_sweep(renderer, 6):.5f}"),
        Row("b = 3: 1/r at the closest approach", "0.44892", f"{2 * path.u.max():.5f}"),
        Row("b = 2.595: the ray's fate", "falls in", "falls in" if captured[impacts >= 2.595][0] else "escapes"),
        Row("The greatest b that falls in", "", f"{impacts[captured].max():.4f}"),
    )
    words = (
        "Lengths here are in horizon radii, and b is the impact parameter. The report integrates Binet's equation in "
        "coarse steps, which accounts for the differences. Our closest approach is from the path that the ray diagram "
        "draws, and the rest is from the shaders."
    )
    return Figure(CURZON, "7", "Single rays", words, None, rows)


def _distances(renderer: bhtrace.Renderer) -> Figure:
    views = [{"camera.r": 2.0 * r, "camera.yaw": 60.0 * (r == 2)} for r in (50, 10, 5, 2)]
    pictures = [renderer.render(bhtrace.load_scene(None, view), (384, 216), samples=SAMPLES) for view in views]
    words = (
        "The grid sky from 50, 10, 5 and 2 horizon radii. The last view is turned toward the shadow's edge, as in the "
        "report. The report starts every ray at infinity, and says that its close views are inaccurate. bhtrace starts "
        "them at the camera, so its close views differ."
    )
    picture = np.vstack([np.hstack(pictures[:2]), np.hstack(pictures[2:])])
    return Figure(CURZON, "8 to 11", "Approaching the hole", words, picture)


def _horizon(renderer: bhtrace.Renderer) -> Figure:
    scene = bhtrace.load_scene(None, {"hole.grid": True, "sky.image": "nebula", "camera.fov": 64.0})
    words = "A grid on the horizon, from 10 horizon radii. The whole horizon is in sight at once, with both its poles."
    return Figure(STARLESS, "", "The horizon's image", words, renderer.render(scene, SIZE, samples=SAMPLES))


def _disk(renderer: bhtrace.Renderer) -> Figure:
    scene = bhtrace.load_scene("starless")
    words = (
        "The `starless` preset: a blackbody disk from the ISCO, whose temperature falls as r^(-3/4), with all shifts."
    )
    rows = (Row("The ISCO, in horizon radii", "3", f"{disk_radii(scene)[0] / 2:.3f}"),)
    return Figure(STARLESS, "", "A hot disk", words, renderer.render(scene, SIZE, samples=SAMPLES), rows)


def _bloom(renderer: bhtrace.Renderer) -> Figure:
    bright = {"film.psf": "airy", "film.bloom": 0.6, "disk.brightness": 12.0}
    picture = renderer.render(bhtrace.load_scene("starless", bright), SIZE, samples=SAMPLES)
    words = (
        'The same disk, brighter, with [`film.psf = "airy"`](stills.md#diffraction-rings). The program\'s `bloom.py` '
        "cuts the pattern off at 25 pixels by default, and calls its ratios of wavelengths a rough approximation. "
        "Ours keeps the wide halo, and uses the dominant wavelengths of sRGB."
    )
    ratios = ", ".join(f"{ratio:.2f}" for ratio in WAVELENGTHS / WAVELENGTHS[0])
    rows = (Row("The pattern's relative size in red, green and blue", "1, 0.86, 0.61", ratios),)
    return Figure(STARLESS, "", "Airy bloom", words, picture, rows)
