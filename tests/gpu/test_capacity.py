"""When the room for cells or stars runs out, the picture is coarser, but has no holes and keeps its light."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

from bhtrace import load_scene
from bhtrace.gpu.quality import QUALITIES
from bhtrace.gpu.trace.grid_layout import LARGEST_CELL

SIZE = 480, 270
RAY_SPACING = LARGEST_CELL / 2  # in the coarsest cells, in pixels
STARS = {"sky.image": "none", "sky.stars": "hipparcos", "camera.r": 20}


def cramped(capacity):
    return replace(QUALITIES["normal"], capacity=capacity)


def depth_in(region):
    """How far each pixel is inside the region."""
    return ndimage.distance_transform_edt(region)


@pytest.mark.parametrize("capacity", [0.08, 0.05, 0.001])
def test_the_sky_is_coarser_but_whole(each_renderer, capacity):
    scene = load_scene(None, {"hole.spin": 0.999, "camera.r": 12, "camera.theta": 77})
    want, rays = each_renderer.lens_map(scene, SIZE), each_renderer.count_rays()
    got = each_renderer.lens_map(scene, SIZE, cramped(capacity))
    assert each_renderer.count_rays() < rays
    shadow, missing = np.isnan(want[..., 0]), np.isnan(got[..., 0])
    assert not missing[depth_in(~shadow) > RAY_SPACING].any()
    assert missing[depth_in(shadow) > RAY_SPACING].all()
    assert np.linalg.norm(got - want, axis=2)[depth_in(~shadow) > 2 * LARGEST_CELL].max() < 2 / SIZE[0]
    light = each_renderer.radiance(scene, SIZE, cramped(capacity))
    assert light.any(axis=2)[depth_in(~shadow) > RAY_SPACING].all()


@pytest.mark.parametrize("capacity", [0.06, 0.04, 0.001])
@pytest.mark.parametrize("camera", [{"camera.r": 40}, {"camera.r": 60, "camera.theta": 60}])
def test_the_disk_is_coarser_but_whole_and_gains_no_bright_squares(each_renderer, camera, capacity):
    scene = load_scene("gargantua", camera | {"film.bloom": 0, "disk.structure": 0})
    want, rays = each_renderer.radiance(scene, SIZE)[..., 1], each_renderer.count_rays()
    got = each_renderer.radiance(scene, SIZE, cramped(capacity))[..., 1]
    assert each_renderer.count_rays() < rays
    assert (got[depth_in(want > 0) > RAY_SPACING / 2] > 0).all()
    assert depth_in((got > 0) & (want == 0)).max() < RAY_SPACING / 2
    clear = depth_in(np.isfinite(each_renderer.lens_map(scene, SIZE)[..., 0])) > RAY_SPACING  # of the photon ring
    assert got[clear].sum() == pytest.approx(want[clear].sum(), rel=0.05)


@pytest.mark.parametrize("capacity", [0.2, 0.1])
def test_stars_that_do_not_fit_become_glow(each_renderer, capacity):
    scene = load_scene(None, STARS)
    want, got = (each_renderer.radiance(scene, SIZE, quality)[..., 1] for quality in ("normal", cramped(capacity)))
    assert np.median(got) > np.median(want)
    assert got.sum() == pytest.approx(want.sum(), rel=0.03)
    assert (got[depth_in(want > 0) > RAY_SPACING] > 0).all()
    assert got.max() == pytest.approx(want.max(), rel=0.1)  # The brightest star is still a spot.


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    path, rng, count = tmp_path_factory.mktemp("stars") / "cluster.csv", np.random.default_rng(0), 20000
    stars = [rng.normal(160, 0.7, count), rng.normal(6, 0.7, count), rng.uniform(7, 11, count), np.full(count, 0.6)]
    np.savetxt(path, np.transpose(stars), delimiter=",", header="ra,dec,mag,bv", comments="")
    return load_scene(None, STARS | {"sky.stars": path, "stars.ra_unit": "degrees"})


@pytest.mark.parametrize("capacity", [1, 0.2])
def test_one_dense_cluster_keeps_its_light(each_renderer, cluster, capacity):
    want, got = (each_renderer.radiance(cluster, SIZE, quality)[..., 1] for quality in ("exact", cramped(capacity)))
    assert got.sum() == pytest.approx(want.sum(), rel=0.03)
    assert ndimage.center_of_mass(got) == pytest.approx(ndimage.center_of_mass(want), abs=RAY_SPACING)
