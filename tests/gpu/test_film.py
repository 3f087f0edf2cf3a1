"""The flare and the tone curve, on light that is made for the purpose and on whole pictures."""

import colorsys

import numpy as np
import pytest
from glow import luminance
from pictures import srgb

import bhtrace
from bhtrace.gpu.post.bloom import Bloom
from bhtrace.gpu.post.postprocess import postprocess
from bhtrace.gpu.post.tiles import Tile
from bhtrace.gpu.post.tonemap import Tonemap
from bhtrace.scene.schema import Film, Scene


def filmed(renderer, light, displayed=False, **film):
    """`light` (H, W, 3) after the bloom and the last pass: linear, or as displayed."""
    size, device, scene = light.shape[1::-1], renderer.device, Scene(film=Film(**film))
    with device.active():
        texels, whole = np.dstack([light, np.ones(light.shape[:2])]).astype("f4"), Tile.whole(size)
        texture = device.texture(size, "rgba32f", texels, smooth=True)
        bloom = Bloom(device).spread(scene, size, "rgba32f", [(texture, whole)])
        target = device.target(size, "rgba8" if displayed else "rgba32f")
        postprocess(device, target, texture, scene, whole, bloom, Tonemap.of(scene) if displayed else None)
        return device.read(target, components=3)


def shown(renderer, colors, **film):
    """The display values of each color, from 0 to 1, averaged over the dither."""
    light = np.broadcast_to(np.asarray(colors, float), (256, len(colors), 3))
    return filmed(renderer, light, displayed=True, **film).mean(axis=0) / 255


def linear(values):
    levels = np.linspace(0, 1, 4096)
    return np.interp(values, srgb(levels), levels)


def point(size, place):
    light = np.zeros((size[1], size[0], 3))
    light[round(place[1] * (size[1] - 1)), round(place[0] * (size[0] - 1))] = 1000, 500, 100
    return light


@pytest.mark.parametrize("place", [(0.5, 0.5), (0.13, 0.8), (0, 0), (1, 0.4)])
@pytest.mark.parametrize("size", [(640, 360), (333, 187), (50, 300), (40, 24), (7, 3), (1, 1)])
def test_bloom_keeps_the_energy_of_a_point(renderer, size, place):
    light = filmed(renderer, point(size, place), bloom=1.0)
    assert light.sum(axis=(0, 1), dtype=float) == pytest.approx([1000, 500, 100], rel=0.01)


def test_bloom_keeps_a_pictures_energy_and_veils_the_shadow(renderer):
    plain, flared = (
        renderer.radiance(bhtrace.load_scene("gargantua-true", {"film.bloom": bloom}), (320, 180)) for bloom in (0, 0.8)
    )
    assert flared.sum(axis=(0, 1), dtype=float) == pytest.approx(plain.sum(axis=(0, 1), dtype=float), rel=0.01)
    assert plain[70, 168, 0] == 0 and flared[70, 168, 0] > 0.01


def test_the_flare_is_wide_and_round_and_falls_steadily(renderer):
    flare = filmed(renderer, point((513, 513), (0.5, 0.5)), bloom=1.0)[..., 0]
    assert (np.diff(flare[256, 258:500]) < 0).all()
    radius = np.hypot(*(np.mgrid[:513, :513] - 256))
    for r in 10, 30, 100:
        ring = flare[abs(radius - r) < 0.3]
        assert ring.std() < 0.1 * ring.mean()
    assert flare[radius > 51].sum() > 0.1 * flare.sum()


@pytest.mark.parametrize("bloom", [0.0, 0.5])
@pytest.mark.parametrize("bad", [np.nan, -np.inf, -5])
def test_a_nan_never_spreads(renderer, bad, bloom):
    light = np.full((90, 160, 3), 0.5)
    light[40, 70] = bad
    got = filmed(renderer, light, bloom=bloom)
    assert np.isfinite(got).all()
    assert (abs(got - 0.5) > 0.025).any(axis=2).sum() == 1
    assert (filmed(renderer, light, displayed=True, bloom=bloom) < 180).any(axis=2).sum() == 1


def test_endless_light_is_white(renderer):
    assert np.isfinite(filmed(renderer, np.full((8, 8, 3), np.inf), bloom=0.5)).all()
    assert shown(renderer, [[np.inf] * 3], bloom=0.5, saturation=2.0, contrast=1.0).min() > 0.999


def test_the_most_extreme_scene_stays_finite_and_white(renderer):
    changes = {"disk.temperature": 1e8, "disk.brightness": 1000, "film.exposure": 30}
    scene = bhtrace.load_scene("gargantua-true", changes)
    assert np.isfinite(renderer.radiance(scene, (96, 54))).all()
    assert renderer.render(scene, (96, 54)).min() > 250


@pytest.mark.parametrize("film", [{}, {"saturation": 2.6, "contrast": 0.5}])
@pytest.mark.parametrize("color", [(1, 0.45, 0.1), (0.2, 0.5, 1), (0.3, 1, 0.05)])
def test_the_tone_curve_keeps_hue(renderer, color, film):
    """Clipping each channel would turn the first of these from orange to yellow."""
    got = linear(shown(renderer, np.outer(2.0 ** np.arange(-3, 5), color), **film))
    hues = [colorsys.rgb_to_hsv(*each)[0] for each in got]
    assert hues == pytest.approx([colorsys.rgb_to_hsv(*color)[0]] * len(got), abs=1 / 360)
    assert (np.diff(luminance(got)) > 0).all()


def test_dither_shows_tones_between_the_levels_and_leaves_black_alone(renderer):
    tones = np.linspace(20, 22, 17) / 255
    assert shown(renderer, np.outer(linear(tones), [1, 1, 1]))[:, 0] == pytest.approx(tones, abs=0.15 / 255)
    assert not shown(renderer, [(0, 0, 0)], saturation=2.0, contrast=1.0).any()


def test_no_saturation_is_gray_of_the_same_luminance(renderer):
    color = np.array([0.5, 0.2, 0.05])
    assert linear(shown(renderer, [color], saturation=0.0))[0] == pytest.approx([luminance(color)] * 3, rel=0.005)


def test_a_stop_of_exposure_doubles_disk_and_sky(renderer):
    scene = bhtrace.load_scene("gargantua", {"sky.image": "grid"})
    first, second = (renderer.radiance(scene.updated({"film.exposure": stops}), (96, 54)) for stops in (0, 1))
    np.testing.assert_allclose(second, 2 * first, rtol=1e-4)
