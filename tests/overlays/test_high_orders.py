"""The third critical curve, and the images of high order, against James et al. (2015) and the float64 tracer."""

import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from bhtrace import load_scene
from bhtrace.errors import InputError
from bhtrace.overlays.annotator import Annotator
from bhtrace.overlays.marks.star import chosen_stars
from bhtrace.physics import reference
from bhtrace.physics.camera.view import pixel_looks
from bhtrace.physics.lensing.critical import critical_curves, extent
from bhtrace.physics.lensing.tracks import image_orders, star_tracks
from bhtrace.physics.spacetimes import throat_of

CLOSE = {"hole.spin": 0.999, "camera.r": 2.6, "camera.motion": "orbit"}


def scene_with(settings):
    return load_scene(None, {"sky.image": "none", **settings})


def direction(ra, dec):
    ra, dec = np.radians([ra, dec])
    return np.array([np.cos(ra) * np.cos(dec), np.sin(ra) * np.cos(dec), np.sin(dec)])


def crossings(scene, looks):
    """Of the equator, up to three, by the float64 tracer."""
    return np.isfinite(reference.trace(scene, looks, (1.05, 1e6)).disk_r).sum(axis=1)


@pytest.mark.parametrize("count", [64, 256])
def test_the_second_caustic_winds_once_and_the_third_over_six_times(renderer, count):
    _, second, third = critical_curves(scene_with(CLOSE), renderer.trace, count)
    assert extent(second.caustic)[0] / 360 == pytest.approx(1, abs=0.05)
    assert 6 < extent(third.caustic)[0] / 360 < 6.5


def test_the_six_equatorial_images_between_the_second_and_third_curves(renderer):
    """The curves cross the picture's middle row at x = 612 and 928, and the shadow begins at 958."""
    scene, size, star = scene_with(CLOSE | {"camera.yaw": 0.182, "camera.fov": 20}), (1280, 720), direction(140.6, 0)

    def sky(x):
        return reference.trace(scene, pixel_looks(scene, size, np.column_stack([x, np.full(len(x), 360)]))).sky

    x = 958 - np.geomspace(346, 30, 80)
    skies = sky(x)
    turns = np.unwrap(np.arctan2(np.cross(star, skies)[:, 2], skies @ star)) / math.tau
    turns *= np.sign(turns[-1] - turns[0])
    expected = np.interp(np.arange(math.ceil(turns[0]), turns[-1]), turns, x)
    assert len(expected) == 6
    around = expected[:, None] + [(0, 0.01, 0)]
    points = np.stack([around, np.broadcast_to([360, 360, 360.01], around.shape)], axis=-1)
    looks = pixel_looks(scene, size, points)
    skies = reference.trace(scene, looks).sky.reshape(looks.shape)
    look_area, sky_area = (np.cross(v[:, 1] - v[:, 0], v[:, 2] - v[:, 0]) for v in (looks, skies))
    magnification = np.linalg.norm(look_area, axis=1) / np.linalg.norm(sky_area, axis=1)
    for quality in "normal", "exact":
        found = renderer.images(scene, size, [star], quality)
        assert (reference.trace(scene, pixel_looks(scene, size, found.pixel.astype(float))).sky @ star > 0.999).all()
        rows = np.flatnonzero((abs(found.pixel - (770, 360)) < (158, 1)).all(axis=1))
        rows = rows[np.argsort(found.pixel[rows, 0])]
        assert found.pixel[rows, 0] == pytest.approx(expected, abs=0.1)
        assert found.magnification[rows] == pytest.approx(magnification, rel=0.05)
    with pytest.raises(InputError, match="quality"):
        renderer.images(scene, size, [star], "best")


def test_in_the_equator_an_order_is_the_rays_crossings(renderer):
    scene = scene_with(CLOSE | {"camera.r": 6.03})
    tracks = star_tracks(scene, renderer.trace, [math.cos(0.6 * math.pi), math.cos(0.35 * math.pi)], 128)
    assert {(track.star, track.crossings) for track in tracks} >= {(star, n) for star in (0, 1) for n in (0, 1, 2)}
    looks = np.concatenate([track.looks[np.linspace(0, len(track.looks) - 1, 4).astype(int)] for track in tracks])
    expected = crossings(scene, looks)
    assert np.minimum(np.repeat([track.crossings for track in tracks], 4), 3).tolist() == expected.tolist()
    assert np.minimum(image_orders(scene, renderer.trace, looks), 3).tolist() == expected.tolist()


@pytest.mark.parametrize("theta", [0, 40, 90, 92, 150])
def test_without_spin_an_order_is_the_half_turns_from_any_latitude(renderer, theta):
    random, r = np.random.default_rng(theta), 10
    b = math.sqrt(27) * (1 + np.geomspace(3e-4, 1, 40))

    def swept(b):
        turn = brentq(lambda u: 1 - (b * u) ** 2 * (1 - 2 * u), 0, 1 / 3)
        return sum(quad(lambda u: b / abs(1 - (b * u) ** 2 * (1 - 2 * u)) ** 0.5, end, turn)[0] for end in (0, 1 / r))

    half_turns = np.array([swept(each) for each in b]) / math.pi
    sin, around = b * math.sqrt(1 - 2 / r) / r, random.uniform(0, math.tau, len(b))
    looks = np.column_stack([-np.sqrt(1 - sin**2), sin * np.cos(around), sin * np.sin(around)])
    orders = image_orders(scene_with({"camera.r": r, "camera.theta": theta}), renderer.trace, looks)
    clear = abs(half_turns - half_turns.round()) > 0.03
    assert orders[clear].tolist() == half_turns[clear].astype(int).tolist()


def test_several_stars_are_parted_by_semicolons(renderer):
    scene = scene_with({"overlay.star": "170,5; Nobody ;200,-40;"})
    assert chosen_stars(scene) == pytest.approx(np.array([direction(170, 5), direction(200, -40)]))
    many = scene.updated({"overlay.star": ";".join(f"{170 + 5 * k},{9 * k}" for k in range(10))})
    assert len(chosen_stars(many)) == 8
    blank = np.zeros((180, 320, 3), np.uint8)
    few, more = (Annotator(renderer).annotate(blank, each).any(axis=2).sum() for each in (scene, many))
    assert 0 < few < more


@pytest.mark.parametrize("distance", [5, -5])
def test_a_wormholes_first_critical_curve_is_its_einstein_ring(renderer, distance):
    scene = scene_with({"hole.kind": "wormhole", "wormhole.length": 1, "wormhole.width": 1, "camera.r": distance})
    radius = throat_of(scene).radius

    def excess(b):
        turn = brentq(lambda at: radius(at) - b, 0.5, 5)

        def rate(root):  # of the azimuth, over the root of the distance from the turning point
            r = radius(turn + root**2)
            return 2 * root * b / (r * math.sqrt(r * r - b * b))

        return quad(rate, 0, math.sqrt(5 - turn))[0] + quad(rate, 0, math.inf)[0] - math.pi

    ring = critical_curves(scene, renderer.trace, 32)[0].looks
    assert radius(5) * np.hypot(*ring[:, 1:].T) == pytest.approx(brentq(excess, 1.05, 3.5), rel=2e-3)
    assert (ring[:, 0] * distance < 0).all()
