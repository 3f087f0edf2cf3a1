"""A star or probe as the production shaders draw it, against the float64 tracer and against known answers."""

import math

import numpy as np
import pytest
from scipy import ndimage
from scipy.integrate import solve_ivp

import bhtrace
from bhtrace import glsl
from bhtrace.lessons.files import read_lesson
from bhtrace.physics import blackbody, reference
from bhtrace.physics.camera.view import pixel_looks

STAR = {"sky.image": "none", "body.model": "star", "body.radius": 0.05, "camera.r": 30.0, "camera.fov": 55.0}
SIZE = 480, 360
STAR_GAIN = glsl.constant("shade/body/surface.glsl", "STAR_GAIN")


def scene_of(**settings):
    return bhtrace.load_scene(None, STAR | {key.replace("_", ".", 1): value for key, value in settings.items()})


def images(light):
    """The summed luminance and the centroid (x, y) of each separate image, brightest first."""
    luminance = light.astype(float) @ blackbody.LUMINANCE
    labels, count = ndimage.label(luminance > 0, np.ones((3, 3)))
    names = range(1, count + 1)
    found = zip(ndimage.sum(luminance, labels, names), ndimage.center_of_mass(luminance, labels, names), strict=True)
    return sorted(((flux, np.array(center[::-1]) + 0.5) for flux, center in found), key=lambda image: -image[0])


def true_image(scene, size, pixel):
    """The pixel, near `pixel`, whose float64 ray meets an equatorial star where it was when the light left. Also that
    ray's shift, and the area of the picture that a unit of the star's orbital plane takes there."""
    body = scene.body
    rate = 1 / (scene.hole.spin + body.r**1.5)
    for _ in range(3):
        looks = pixel_looks(scene, size, pixel + np.array([[0, 0], [1e-3, 0], [0, 1e-3]]))
        rays = reference.trace(scene, looks, (0.5 * body.r, 3 * body.r))
        turn = np.radians(rays.disk_phi - body.phi) - rate * (scene.time - rays.disk_delay)
        misses = rays.disk_r * np.exp(1j * turn) - body.r
        hit = np.nanargmin(abs(misses[0]))
        miss = np.array([misses[:, hit].real, misses[:, hit].imag])
        pixel = pixel - np.linalg.solve((miss[:, 1:] - miss[:, :1]) / 1e-3, miss[:, 0])
    assert abs(misses[0, hit]) < 1e-3
    return pixel, rays.disk_shift[0, hit]


def shift_from_color(light, kelvin):
    """The shift at which a blackbody has the picture's ratio of green to red."""
    shifts = np.geomspace(1200 / kelvin, 3, 4000)
    colors, total = blackbody.radiance(kelvin * shifts), light.sum(axis=(0, 1), dtype=float)
    return np.interp(total[1] / total[0], colors[:, 1] / colors[:, 0], shifts)


@pytest.mark.parametrize(("spin", "time"), [(0.0, 105.0), (0.0, 170.0), (0.9, 90.0), (0.9, 150.0)])
def test_the_first_two_images_are_where_the_float64_tracer_puts_them(each_renderer, spin, time):
    scene = scene_of(hole_spin=spin, time=time, camera_theta=70.0, camera_phi=10.0)
    first, second = (center for _, center in images(each_renderer.radiance(scene, SIZE))[:2])
    assert np.linalg.norm(first - second) > 50
    for center in first, second:
        assert np.linalg.norm(center - true_image(scene, SIZE, center)[0]) < 0.5


def test_a_moving_stars_color_is_that_of_the_float64_shift(renderer):
    scene = scene_of(hole_spin=0.9, time=170.0, camera_theta=70.0, light_shift="color")
    light = renderer.radiance(scene, SIZE)
    center = images(light)[0][1]
    x, y = center.astype(int)
    seen = shift_from_color(light[y - 5 : y + 6, x - 5 : x + 6], scene.body.temperature)
    assert seen == pytest.approx(true_image(scene, SIZE, center)[1], rel=0.003)


@pytest.mark.parametrize(("spin", "radius"), [(0.0, 0.01), (0.9, 0.3)])
def test_a_stars_light_varies_smoothly_along_a_lap(renderer, spin, radius):
    scene = scene_of(hole_spin=spin, body_radius=radius, camera_theta=60.0)
    times = np.linspace(0, 200, 120)
    flux = np.array([renderer.radiance(scene.updated({"time": time}), (240, 180)).sum() for time in times])
    trend = (4 * (flux[1:-3] + flux[3:-1]) - flux[:-4] - flux[4:]) / 6
    assert abs(flux[2:-2] / trend - 1).max() < 0.03


@pytest.mark.parametrize("radius", [0.001, 0.05, 0.2, 2.0])
def test_without_deflection_a_star_of_any_size_has_the_light_of_its_outline(each_renderer, radius):
    scene = scene_of(hole_lensing=False, body_motion="drop", body_radius=radius, body_temperature=blackbody.WHITE)
    focal_length = 80 / math.tan(math.radians(scene.camera.fov / 2))
    area = math.pi * focal_length**2 * radius**2 / (20**2 - radius**2)
    light = each_renderer.radiance(scene, (160, 120))
    assert light[..., 1].sum() == pytest.approx(STAR_GAIN * area, rel=0.01)


@pytest.mark.parametrize("r", [6.0, 10.0])
def test_a_circular_orbit_seen_along_its_axis_has_the_known_shift(renderer, r):
    scene = scene_of(camera_theta=0.0, camera_r=10000.0, camera_fov=0.2, body_r=r, light_shift="full")
    light = renderer.radiance(scene, (160, 160))
    assert shift_from_color(light, scene.body.temperature) == pytest.approx(math.sqrt(1 - 3 / r), rel=0.01)


def test_the_shift_of_a_falling_body_ends_by_falling_as_exp_of_minus_a_quarter_of_the_time(renderer):
    scene = scene_of(body_motion="drop", body_r=6.0, camera_fov=2.0, light_shift="color", body_temperature=2.5e6)
    scene = scene.updated({"film.exposure": -4.0})
    lights = [renderer.radiance(scene.updated({"time": time}), (64, 64)) for time in (76.0, 80.0)]
    earlier, later = (shift_from_color(light, scene.body.temperature) for light in lights)
    assert later < earlier < 0.003
    assert 4 / math.log(earlier / later) == pytest.approx(4, rel=0.01)


def test_a_star_behind_the_hole_is_a_whole_and_even_ring(each_renderer):
    light = each_renderer.radiance(scene_of(body_motion="drop", body_phi=180.0, body_radius=0.3), (240, 240))[..., 1]
    y, x = np.mgrid[:240, :240] - 119.5
    sectors = ndimage.sum(light, (np.arctan2(y, x) % math.tau * 8 / math.tau).round() % 8 + 1, range(1, 9))
    assert sectors.min() > 0.96 * sectors.max() > 0
    assert not light[np.hypot(x, y) < 35].any()


def test_a_body_hides_the_sky_and_the_far_disk_and_the_near_disk_hides_it(each_renderer):
    scene = scene_of(sky_image="swatches", camera_theta=60.0, body_motion="drop", body_radius=1.0, body_brightness=0.0)
    scene = scene.updated({"disk.model": "swatches", "body.r": 12.0})
    empty = each_renderer.radiance(scene.updated({"body.model": "none"}), (160, 120))

    def hidden(theta):
        light = each_renderer.radiance(scene.updated({"body.theta": theta}), (160, 120))
        return (light < 0.5 * empty).any(axis=-1)[70:].sum()

    above, half_sunk, below = hidden(80.0), hidden(90.0), hidden(100.0)
    assert above > 100
    assert 0.5 * above < half_sunk < 0.9 * above
    assert below == 0


def test_the_black_ball_hides_what_is_behind_it(renderer):
    scene = scene_of(hole_lensing=False, body_motion="drop", body_radius=0.3)
    assert renderer.radiance(scene, (64, 64)).any()
    assert not renderer.radiance(scene.updated({"body.phi": 180.0}), (64, 64)).any()


def test_the_beacon_keeps_the_probes_own_time(renderer):
    """On a circular orbit at r = 6 that clock runs at the square root of a half."""
    scene = scene_of(body_model="probe", body_r=6.0, camera_theta=0.0, body_period=10.0)
    times = np.arange(0, 30, 0.5)
    flux = np.array([renderer.radiance(scene.updated({"time": time}), (64, 64)).sum() for time in times])
    rises = [
        np.interp(flux.mean(), flux[k : k + 2], times[k : k + 2])
        for k in np.flatnonzero(np.diff(flux > flux.mean()) & (np.diff(flux) > 0))
    ]
    assert rises[1] - rises[0] == pytest.approx(10 * math.sqrt(2), rel=0.01)


def test_a_picture_does_not_depend_on_the_table_that_an_earlier_one_left(renderer):
    scene = scene_of(hole_spin=0.9, time=500.0, camera_theta=70.0, body_radius=0.3)
    pictures = []
    for earlier in 470.0, 9000.0:
        renderer.radiance(scene.updated({"time": earlier}), (160, 120))
        pictures.append(renderer.radiance(scene, (160, 120)))
    assert abs(pictures[0] - pictures[1]).max() < 0.005 * pictures[0].max()


def test_a_camera_inside_the_body_does_not_see_it(renderer):
    scene = scene_of(body_motion="drop", body_r=30.0, body_radius=0.3)
    assert not renderer.radiance(scene, (64, 64)).any()


def test_an_image_beside_the_shadows_edge_is_one_unbroken_arc_with_its_true_light(each_renderer):
    scene = scene_of(hole_spin=0.6, camera_theta=86.0, body_theta=60.0, body_radius=1.0, time=65.0)
    small, large = (images(each_renderer.radiance(scene, (320 * zoom, 240 * zoom))) for zoom in (1, 4))
    assert len(small) <= 3
    assert small[1][0] == pytest.approx(large[1][0] / 16, rel=0.15)


@pytest.mark.parametrize("r", [130.0, 70.0, 25.0])
def test_a_torn_body_has_the_shape_that_geodesic_deviation_gives(renderer, r):
    """It is torn at 100 GM/c². With deflection off, and seen from the side, its picture is its shape."""

    def rates(radius, state):  # of the length, the width and their speeds, in a fall from far away
        length, width, *speeds = state
        return np.array([*speeds, 2 * length / radius**3, -width / radius**3]) / -math.sqrt(2 / radius)

    shape = solve_ivp(rates, (100, min(r, 100)), [1.0, 1.0, 0.0, 0.0], rtol=1e-9, atol=1e-12).y[:2, -1]
    strength = 2 * 1.3271244e20 * 2 / (100 * 1476.625) ** 3 / 9.80665
    scene = scene_of(hole_mass=1.0, hole_lensing=False, body_motion="drop", body_radius=2.0, body_r=r, body_phi=90.0)
    scene = scene.updated({"camera.r": 5000.0, "camera.yaw": math.degrees(math.atan(r / 5000)), "camera.fov": 0.2})
    pictures = (renderer.radiance(scene.updated({"body.strength": g}), (200, 200))[..., 1] for g in (strength, 0.0))
    torn, whole = ([np.cov(np.arange(200), aweights=light.sum(axis)) for axis in (0, 1)] for light in pictures)
    assert np.sqrt(np.divide(torn, whole)) == pytest.approx(shape, rel=0.02)


def test_no_part_of_a_probe_at_half_the_frequency_is_still_blue_or_green(renderer):
    (step,) = (step for step in read_lesson("clocks").steps if "half our rate" in step.text)
    scene = step.scene.updated({"sky.image": "none", "sky.stars": "none", "film.bloom": 0.0})
    light = renderer.radiance(scene, SIZE)
    red, green, blue = light[light.max(axis=2) > 0].T
    assert len(red) > 100 and (red > green).all() and (red > blue).all()


def test_a_tenfold_blueshift_is_as_much_brighter_as_the_lesson_says(renderer):
    (step,) = (step for step in read_lesson("clocks").steps if "100 times brighter" in step.text)
    scene = step.scene.updated({"body.model": "none"})
    shifted, plain = (
        (renderer.radiance(scene.updated({"light.shift": shift}), (160, 120)) @ blackbody.LUMINANCE).sum()
        for shift in ("full", "none")
    )
    assert 70 < shifted / plain < 140 and 2**-scene.film.exposure == 16
