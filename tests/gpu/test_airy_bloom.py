"""The built-in Airy pattern, against Bessel functions."""

import numpy as np
import pytest
from scipy.special import j0, j1, jn_zeros

import bhtrace
from bhtrace.gpu.post.bloom import Bloom
from bhtrace.gpu.post.tiles import Tile

AIRY = {"film.psf": "airy", "film.bloom": 1.0}


def flare_of_a_point(renderer, size, at, projection="pinhole"):
    device, light = renderer.device, np.zeros((*size[::-1], 4), "f4")
    light[at[::-1]] = 1000
    scene = bhtrace.load_scene(None, AIRY | {"camera.projection": projection})
    with device.active():
        tiles = [(device.texture(size, "rgba16f", light.astype("f2")), Tile.whole(size))]
        flare = Bloom(device).spread(scene, size, "rgba16f", tiles).flare
        target = device.target(flare.size, "rgba32f")
        device.draw(
            device.program("common/screen.vert", "post/bloom/gather.frag"),
            target,
            {"light": flare, "span": (1, 1), "origin": (0, 0)},
        )
        return device.read(target, components=3) / 1000 * (size[0] * size[1]) / (flare.size[0] * flare.size[1])


def test_each_color_has_the_rings_and_the_halo_of_its_wavelength(renderer):
    flare = flare_of_a_point(renderer, (512, 256), (256, 128))
    radius = np.hypot(*(np.indices((256, 512)) - np.array([128, 256])[:, None, None]))
    for channel, wavelength in enumerate([611, 549, 464]):
        scale = jn_zeros(1, 1)[0] / (4 * wavelength / 549)
        for within in 4.5, 9, 20, 60:  # Rayleigh's formula gives the light outside a circle.
            x = scale * np.sqrt((radius <= within).sum() / np.pi)  # for a circle with the area of those texels
            outside = j0(x) ** 2 + j1(x) ** 2
            assert flare[radius > within, channel].sum() == pytest.approx(outside, rel=0.03, abs=0.003)
    row = flare[128, 256:, 1]
    assert row[4] < 0.5 * row[5]  # the first dark ring, and the first bright one


@pytest.mark.parametrize(("size", "projection"), [((64, 36), "pinhole"), ((90, 45), "equirect"), ((5, 40), "pinhole")])
def test_a_point_in_a_corner_keeps_its_light(renderer, size, projection):
    flare = flare_of_a_point(renderer, size, (0, 1), projection)
    assert flare.sum(axis=(0, 1)) == pytest.approx([1, 1, 1], abs=0.003)
    if projection == "equirect":
        assert flare[:, -1].sum() > 0.5 * flare[:, 1].sum()
