"""The procedural stars, against the real ones, and on a wormhole's far side."""

import numpy as np
import pytest

from bhtrace import load_scene
from bhtrace.assets.stars.catalog import read_catalog

NORTH = np.array([-0.8677, -0.1981, 0.456])  # the galaxy's pole


@pytest.mark.parametrize("seed", [0, 1, 9999])
def test_its_counts_colors_and_band_are_like_those_of_hipparcos(seed):
    real, made = read_catalog("hipparcos"), read_catalog("procedural", seed=seed)
    for limit in 2, 4, 6, 7:
        assert (made.magnitude < limit).sum() == pytest.approx((real.magnitude < limit).sum(), rel=0.12)
    kelvins, bands = zip(
        *(
            (np.percentile(c.kelvin[:9000], (10, 50, 90)), (abs(c.directions[:9000] @ NORTH) < 0.17).mean())
            for c in (real, made)
        ),
        strict=True,
    )
    assert kelvins[1] == pytest.approx(kelvins[0], rel=0.12)
    assert bands[1] == pytest.approx(bands[0], abs=0.06)


def test_a_seed_always_gives_the_same_stars_and_another_gives_others(renderer):
    scenes = (load_scene(None, {"sky.image": "none", "sky.stars": "procedural", "stars.seed": s}) for s in (3, 4, 3))
    first, other, again = (renderer.radiance(scene, (160, 90)) for scene in scenes)
    assert np.array_equal(first, again) and np.corrcoef(first.ravel(), other.ravel())[0, 1] < 0.3


@pytest.mark.parametrize("camera", [{"camera.r": 2}, {"camera.r": -2, "camera.yaw": 100}, {"camera.r": 0}])
@pytest.mark.parametrize("motion", [{}, {"camera.motion": "custom", "camera.velocity": (-0.3, 0.1, 0.2)}])
def test_a_far_star_is_where_the_far_sky_is_seen_in_its_direction(renderer, tmp_path, camera, motion):
    plain = {"hole.kind": "wormhole", "sky.image": "none", "wormhole.sky": "none", "camera.phi": 25, "camera.theta": 70}
    scene, size, (x, y) = load_scene(None, plain | camera | motion), (320, 240), (181, 103)
    direction = renderer.lens_map(scene, size, "exact")[y, x] * (1, -1, 1)  # The far sky is mirrored.
    ra, dec = np.degrees([np.arctan2(direction[1], direction[0]) % (2 * np.pi), np.arcsin(direction[2])])
    (tmp_path / "one.csv").write_text(f"ra_deg,dec,mag\n{ra},{dec},0\n")
    light = renderer.radiance(scene.updated({"wormhole.stars": str(tmp_path / "one.csv")}), size)[..., 1]
    near = light[y - 4 : y + 5, x - 4 : x + 5]
    assert near.sum() > 0.1
    assert [(near * offsets).sum() / near.sum() for offsets in np.mgrid[-4:5, -4:5]] == pytest.approx([0, 0], abs=0.2)
