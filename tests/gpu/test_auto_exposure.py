"""The automatic exposure follows the light, smoothly, and from each picture alone."""

import numpy as np
import pytest

import bhtrace
from bhtrace.moves.shots import shot_of

SIZE = 192, 192
FALL = {"light.shift": "full", "camera.projection": "fisheye", "camera.tilt": 55}


def fall(**values):
    return shot_of(bhtrace.load_scene("classroom", FALL | values), "fall", 10)


@pytest.mark.parametrize("seconds", [5, 6.5, 8])
def test_a_fall_keeps_its_highlights_and_its_black_shadow(renderer, seconds):
    scene = fall().at(seconds)
    inside = np.hypot(*np.ogrid[-96:96, -96:96]) < 90
    shadow = np.isnan(renderer.lens_map(scene, SIZE)[..., 0]) & inside
    shadow &= renderer.radiance(scene.updated({"film.bloom": 0}), SIZE).max(axis=2) < 1e-3
    fixed, metered = (renderer.render(scene.updated({"film.auto_exposure": on}), SIZE) for on in (False, True))
    assert (fixed.min(axis=2) > 245).mean() > max(0.02, 5 * (metered.min(axis=2) > 245).mean())
    assert np.median(metered[shadow]) < 14 < np.median(fixed[shadow])
    burnt = fixed.min(axis=2) > 245
    assert metered[burnt].std(axis=0).mean() > 3 * fixed[burnt].std(axis=0).mean()


@pytest.mark.thorough
def test_it_changes_smoothly_through_a_fall(renderer):
    shot, stops = fall(**{"film.saturation": 1, "film.contrast": 0, "film.bloom": 0}), []
    for seconds in np.arange(4, 7.5, 1 / 30):
        scene = shot.at(seconds)
        light, shown = renderer.radiance(scene, SIZE)[..., 1], (renderer.render(scene, SIZE)[..., 1] + 14.0) / 269
        dim = (shown > 0.2) & (shown < 0.35)
        stops.append(np.median(np.log2(shown[dim] ** 2.4 / light[dim])))
    assert stops[0] - min(stops) > 1.5
    assert abs(np.diff(stops)).max() < 0.2 and abs(np.diff(stops, 2)).max() < 0.1


def test_a_frame_is_the_same_whatever_was_rendered_before_and_wherever(renderer):
    shot = fall()
    renderer.render(shot.at(1), SIZE)
    first = renderer.render(shot.at(6), SIZE)
    with bhtrace.Renderer() as other:
        assert np.array_equal(other.render(shot.at(6), SIZE), first)


@pytest.mark.parametrize("film", [{}, {"film.bloom": 0}, {"film.psf": "airy"}])
def test_it_brightens_a_dim_picture_darkens_a_bright_one_and_leaves_the_rest(renderer, film):
    def level(brightness, on, **more):
        values = {"sky.brightness": brightness, "film.auto_exposure": on, "film.bloom": 0.1} | film | more
        return renderer.render(bhtrace.load_scene("nebula", values), (96, 54)).mean()

    assert level(0.5, True) == pytest.approx(level(0.5, False), abs=0.05)
    assert level(0.01, True) > 2 * level(0.01, False)
    assert level(100, True) < level(100, False) - 25
    assert level(100, True, **{"film.exposure": -2}) < level(100, True) - 25


def test_radiance_leaves_it_out(renderer):
    scene = fall().at(6)
    assert np.array_equal(*(renderer.radiance(scene.updated({"film.auto_exposure": on}), SIZE) for on in (False, True)))
