"""Rays and stars do not depend on the quality of a driver's sin and cos."""

import numpy as np
import pytest
from rays import even_looks, ring, scene_of, with_disk
from rough_trig import rough_trig

import bhtrace

STARS = bhtrace.load_scene("milky-way").sky.stars
MAPS = [
    scene_of(spin, r=r, theta=70, **lens)
    for spin, r in ((0, 8), (0.9, 8), (0, 5000), (0.9, 5000))
    for lens in ({"fov": min(60, 2000 / r)}, {"projection": "equirect"}, {"projection": "fisheye"})
]


def results(renderer):
    looks = np.concatenate([even_looks(100), ring(0.002), ring(0.7)])
    traces = [renderer.trace(with_disk(scene, 6), looks) for scene in MAPS[::3]]
    starry = [scene.updated({"sky.image": "none", "sky.stars": STARS}) for scene in (MAPS[3], MAPS[4], MAPS[9])]
    return {
        "sky": np.array([rays.sky for rays in traces]),
        "hits": np.array([np.exp(1j * np.radians(rays.disk_phi)) for rays in traces]),
        "maps": np.array([renderer.lens_map(scene, (64, 32)) for scene in MAPS]),
        "stars": np.array([renderer.render(scene, (128, 64)) for scene in starry], int),
    }


@pytest.fixture(scope="module")
def pairs(renderer):
    exact = results(renderer)
    with rough_trig() as patched, bhtrace.Renderer() as other:
        rough = results(other)
    assert patched
    return {name: (rough[name], exact[name]) for name in exact}


@pytest.mark.parametrize("name", ["sky", "hits", "maps"])
def test_rays_are_the_same(pairs, name):
    rough, exact = pairs[name]
    assert np.isfinite(exact).any()
    np.testing.assert_allclose(rough, exact, rtol=0, atol=1e-6)


def test_stars_are_the_same(pairs):
    rough, exact = pairs["stars"]
    assert exact.max() > 100
    assert abs(rough - exact).max() <= 2
