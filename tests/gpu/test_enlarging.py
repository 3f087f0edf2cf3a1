"""Pictures that bear enlarging: steady stars, unbroken thin lines, fine detail, and tiles that leave no trace."""

from pathlib import Path

import numpy as np
import pytest

from bhtrace import load_scene
from bhtrace.moves.shots import shot_of

DOME = {"camera.projection": "fisheye", "camera.tilt": 55}
BARE = {"sky.image": "none", "sky.stars": "none", "film.bloom": 0}
EDGE_ON = Path(__file__).parents[1] / "data/faults/edge-on-shot.toml"


def high_pass(picture):
    """What differs from the mean of the four neighbors."""
    around = picture[:-2, 1:-1] + picture[2:, 1:-1] + picture[1:-1, :-2] + picture[1:-1, 2:]
    return picture[1:-1, 1:-1] - around / 4


@pytest.mark.parametrize(("preset", "frames"), [("wormhole", range(10, 32)), ("wormhole-tunnel", range(35, 46))])
def test_faint_stars_do_not_blink(renderer, preset, frames):
    scene = load_scene(preset, DOME | {"sky.image": "none", "wormhole.sky": "none", "film.bloom": 0})
    shot = shot_of(scene, None, 10)
    pictures = (renderer.radiance(shot.at(frame / 12), (512, 512))[..., 1] for frame in frames)
    spots = np.log([np.minimum(abs(high_pass(picture)), 0.01).sum() for picture in pictures])
    assert abs(np.diff(spots, 2)).max() < 0.03


@pytest.mark.parametrize("lens", [DOME, {"camera.fov": 100}, {"camera.projection": "equirect", "camera.roll": 9}])
@pytest.mark.parametrize("theta", [pytest.param(89.6, marks=pytest.mark.thorough), 89.85, 90.07, 90.3])
def test_an_edge_on_disk_is_an_unbroken_line_with_the_right_light(renderer, lens, theta):
    values = BARE | lens | {"camera.theta": theta, "camera.r": 22, "body.model": "none", "disk.structure": 0}
    scene, size = load_scene(EDGE_ON, values).with_keyframes(()), (512, 512)
    looks = renderer.lens_map(scene, size)[..., 0]
    rows, columns = np.nonzero(np.isnan(looks) & (np.hypot(*np.ogrid[-256:256, -256:256]) < 250))
    x, y, reach = round(columns.mean()), round(rows.mean()), round(0.3 * min(np.ptp(rows), np.ptp(columns)))
    window = slice(y - reach, y + reach), slice(x - reach, x + reach)  # well inside the shadow
    light = renderer.radiance(scene, size)[..., 1][window].sum(axis=0)
    assert abs(np.diff(light)).max() < 0.12 * light.mean()
    if theta == 89.6:  # Eight times as many pixels resolve it with no strip.
        fine = renderer.radiance(scene, (4096, 4096), tile=1024)[..., 1].reshape(512, 8, 512, 8).mean(axis=(1, 3))
        assert light.sum() == pytest.approx(fine[window].sum(), rel=0.05)


def test_gargantuas_thin_ring_has_no_stair_steps(renderer):
    light = renderer.radiance(load_scene("gargantua", {"film.bloom": 0, "disk.structure": 0}), (1920, 1080))[..., 1]
    columns = light[288:380, 850:1130]  # the top of the ring, and nothing else
    assert columns.sum(axis=0).min() > 0.5
    total, middle = columns.sum(axis=0), (columns * np.arange(len(columns))[:, None]).sum(axis=0) / columns.sum(axis=0)
    assert (total[4:-4] / np.convolve(total, np.ones(9) / 9, "valid")).std() < 0.05
    assert np.diff(middle, 2).std() < 0.07  # With 16 samples it is 0.046.


def test_the_volume_has_detail_down_to_the_pixel_and_none_when_smooth(renderer):
    close = BARE | {"camera.r": 12, "camera.theta": 74, "camera.fov": 40, "camera.pitch": -30}
    lights = (renderer.radiance(load_scene("volume", close | {"disk.structure": s}), (480, 270)) for s in (1, 0))
    rough, smooth = (np.median(abs(high_pass(np.log(light[..., 1])))) for light in lights)
    assert rough > 0.008 and smooth < 0.002


def test_a_near_star_has_a_surface(renderer):
    values = BARE | {"hole.lensing": False, "body.model": "star", "body.radius": 2, "body.motion": "drop"}
    scene = load_scene(None, values | {"camera.r": 20, "camera.fov": 15})
    light = renderer.radiance(scene, (400, 400))[150:250, 150:250, 1]
    assert 0.15 < light.std() / light.mean() < 0.5


@pytest.mark.parametrize("samples", [1, pytest.param(2, marks=pytest.mark.thorough)])
@pytest.mark.parametrize(
    ("preset", "values"),
    [
        ("nebula", DOME),
        ("classroom", DOME | {"light.shift": "full", "camera.r": 9}),
        ("classroom", {"camera.theta": 89.7}),
        ("wormhole", {"film.bloom": 0}),
        ("wormhole", DOME | {"film.bloom": 0, "camera.r": -1.5, "camera.yaw": 180}),
        ("volume", DOME),
    ],
)
def test_tiles_leave_no_trace_on_any_rim(renderer, preset, values, samples):
    scene = load_scene(preset, values)
    whole, tiled = (renderer.render(scene, (256, 256), tile=tile, samples=samples) for tile in (None, 128))
    difference = abs(whole.astype(int) - tiled).max(axis=2)
    assert difference.max() <= 2 and (difference > 1).sum() <= 3
