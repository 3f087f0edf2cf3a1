"""The production shaders against a table of rays, the float64 tracer, and results known in closed form."""

import math
from dataclasses import replace

import numpy as np
import pytest
from rays import DISK_OUTER, INWARD, OUTWARD, errors, even_looks, ring, scene_of, table_cameras, unit, with_disk
from scipy.integrate import quad
from stretch import trace_with_stretch

from bhtrace.gpu.post.tiles import Tile
from bhtrace.gpu.trace.view import View
from bhtrace.physics.camera import shadow
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.spacetimes import kerr
from bhtrace.physics.spacetimes.kerr import Kerr

MOTIONS = ("hover", "static", "orbit", "fall", "custom")


def cartesian_axes(theta, phi):
    """Rows e_r, e_theta and e_phi."""
    (st, sp), (ct, cp) = np.sin(np.radians([theta, phi])), np.cos(np.radians([theta, phi]))
    return np.array([[st * cp, st * sp, ct], [ct * cp, ct * sp, -st], [-sp, cp, 0]])


def random_camera(seed, count=48):
    """A scene outside the horizon, and looks of which half lie just either side of the shadow's edge."""
    rng = np.random.default_rng(seed)
    motion = MOTIONS[seed % len(MOTIONS)]
    spin = rng.choice([-1, 1]) * rng.choice([0, rng.uniform(), rng.uniform(), 1 - 10 ** rng.uniform(-4, -1), 0.9999])
    theta = rng.choice([math.degrees(math.acos(rng.uniform(-1, 1))), 90, 0, 180], p=[0.75, 0.15, 0.05, 0.05])
    limit = max(Kerr(spin).innermost_radius(theta, motion)[0], kerr.horizons(spin)[0])
    r = min(limit + 10 ** rng.uniform(-2.5, 4.1), 10000)
    velocity = unit(rng.normal(size=3)) * rng.uniform(0, 0.95)
    scene = scene_of(spin, r=r, theta=theta, phi=rng.uniform(0, 360), motion=motion, velocity=velocity)

    edge = shadow.outline(observer_of(scene), 720)
    middle = shadow.center(observer_of(scene))
    edge = edge[rng.integers(720, size=count * 3 // 4)]
    offset = np.concatenate(
        [
            rng.choice([-1, 1, 1], count // 2) * 10 ** rng.uniform(-3, -0.5, count // 2),
            10 ** rng.uniform(-0.5, 1, count // 4),
        ]
    )
    away = (edge @ middle)[:, None] * edge - middle  # along the sphere, as long as the sine of the shadow's radius
    near = unit(edge + offset[:, None] * away)
    return scene, np.concatenate([near, unit(rng.normal(size=(count - len(near), 3)))])


def assert_agree(got, want, stretch, disk=False):
    for name, excess in errors(got, want, stretch, disk).items():
        assert excess.max() <= 1, (
            f"{name} of ray {excess.argmax()} is off by {excess.max():.3g} times the allowed error"
        )


def assert_matches_reference(renderer, scene, looks):
    inner = kerr.isco(scene.hole.spin)
    want, stretch = trace_with_stretch(scene, looks, (inner, DISK_OUTER))
    assert_agree(renderer.trace(scene, looks), want, stretch)
    got = renderer.trace(with_disk(scene, inner), looks)
    assert_agree(got, want, stretch, disk=True)
    late = abs(got.disk_delay - want.disk_delay) / (0.02 + 2e-4 * want.disk_delay + 1e-3 * stretch[:, None])
    assert np.nan_to_num(late).max() <= 1


@pytest.mark.parametrize(
    ("scene", "inner", "looks", "want", "stretch"), [*table_cameras("rays.csv"), *table_cameras("rays-extreme.csv")]
)
def test_table_of_rays(each_renderer, scene, inner, looks, want, stretch):
    assert_agree(each_renderer.trace(scene, looks), want, stretch)
    assert_agree(each_renderer.trace(with_disk(scene, inner), looks), want, stretch, disk=True)


@pytest.mark.parametrize("seed", range(20))
def test_random_cameras_match_the_reference_tracer(renderer, seed):
    assert_matches_reference(renderer, *random_camera(seed))


@pytest.mark.parametrize("seed", range(4))
def test_hits_near_the_isco_of_the_fastest_hole(renderer, seed):
    """Light from there has wound round the horizon, and its azimuth is the hardest thing to sum."""
    rng = np.random.default_rng(seed)
    scene = scene_of(0.9999, r=rng.uniform(2, 3), theta=rng.uniform(30, 80), motion=("hover", "static")[seed % 2])
    looks = unit(rng.normal(size=(4000, 3)))
    deep = looks[(renderer.trace(with_disk(scene, kerr.isco(0.9999)), looks).disk_r < 1.2).any(axis=1)]
    assert len(deep) >= 10
    assert_matches_reference(renderer, scene, deep[:24])


def look_with_impact(b, r):
    """The inward, equatorial look of a hovering camera at spin 0 whose ray has impact parameter `b`."""
    sin = b * math.sqrt(1 - 2 / r) / r
    return -math.sqrt(1 - sin * sin), 0, sin


def test_angle_from_infinity_to_closest_approach(each_renderer):
    closest = max(np.roots([1, 0, -36, 72]))  # r^3 = b^2 (r - 2), with b = 6
    x, y, _ = each_renderer.trace(scene_of(r=closest), [(0, 0, 1)]).sky[0]
    assert math.atan2(y, x) == pytest.approx(2.430490, abs=2e-4)


@pytest.mark.parametrize("r", [4, 20, 1000])
def test_critical_impact_parameter(each_renderer, r):
    looks = [look_with_impact(3 * math.sqrt(3) * factor, r) for factor in (1 - 1e-4, 1 + 1e-4)]
    assert np.isnan(each_renderer.trace(scene_of(r=r), looks).shift).tolist() == [True, False]


@pytest.mark.parametrize(("motion", "speed"), [("hover", -0.54635), ("static", -0.81332)])
def test_speeds_seen_from_the_orbit(each_renderer, motion, speed):
    """Two cameras see the same ray along their line of motion, so the ratio of their shifts is Doppler's alone."""
    seen, from_orbit = (
        each_renderer.trace(scene_of(0.999, r=2.6, motion=name), [(0, 0, -1)]).shift[0] for name in (motion, "orbit")
    )
    squared = (seen / from_orbit) ** 2
    assert (1 - squared) / (1 + squared) == pytest.approx(speed, abs=2e-5)


def bardeen_outline(a, r, theta):
    """Looks along the shadow's edge for a hovering camera outside the photon orbits (James et al., A.5 and A.11)."""
    orbit = np.linspace(*(2 + 2 * math.cos(2 / 3 * math.acos(spin)) for spin in (-a, a)), 200)[1:-1]
    b = -(orbit**3 - 3 * orbit**2 + a * a * orbit + a * a) / (a * (orbit - 1))
    q = -(orbit**3) * (orbit**3 - 6 * orbit**2 + 9 * orbit - 4 * a * a) / (a * (orbit - 1)) ** 2
    sin, cos = math.sin(math.radians(theta)), math.cos(math.radians(theta))
    polar = q - cos**2 * (b**2 / sin**2 - a * a)
    b, polar = b[polar > 0], polar[polar > 0]
    rho, delta = math.hypot(r, a * cos), r * r - 2 * r + a * a
    sigma = math.sqrt((r * r + a * a) ** 2 - a * a * delta * sin**2)
    energy = (1 - b * 2 * a * r / sigma**2) * sigma / (rho * math.sqrt(delta))
    n_theta, n_phi = np.sqrt(polar) / (rho * energy), b * rho / (sigma * sin * energy)
    n_r = np.sqrt(1 - n_theta**2 - n_phi**2)
    return -np.concatenate([np.column_stack([n_r, side * n_theta, n_phi]) for side in (1, -1)])


@pytest.mark.parametrize(("r", "theta"), [(6, 90), (30, 90), (30, 50), (1000, 110)])
def test_shadow_has_bardeens_outline(each_renderer, r, theta):
    edge = bardeen_outline(0.999, r, theta)
    outward = edge - unit(edge.mean(axis=0))
    inside, outside = (
        each_renderer.trace(scene_of(0.999, r=r, theta=theta), unit(edge + side * outward)) for side in (-1e-3, 1e-3)
    )
    assert len(edge) > 200
    assert np.isnan(inside.sky).all()
    assert np.isfinite(outside.sky).all()


@pytest.mark.parametrize("disk", ["none", "swatches"])
@pytest.mark.parametrize("spin", [0, 0.6])
def test_rays_on_the_very_edge_of_the_shadow_come_to_an_end(renderer, spin, disk):
    """The steps' errors carry some of them to the wrong end. A few turns of the photon orbit take under 150 steps."""
    scene = scene_of(spin, r=40, theta=80).updated({"disk.model": disk})
    outside, inside = ring(0.5, 64), ring(0.01, 64)
    for _ in range(20):
        middle = unit(outside + inside)
        escaped = np.isfinite(renderer.trace(scene, middle).shift)[:, None]
        outside, inside = np.where(escaped, middle, outside), np.where(escaped, inside, middle)
    looks = np.concatenate([unit(outside * (1, 1 + share, 1 + share)) for share in np.linspace(-1e-4, 1e-4, 41)])
    view = replace(View.of(scene, Tile.whole((1, 1))), measure="steps")
    with renderer.device.active():
        steps = abs(renderer.stages.rays._transfer(view, looks, (0,), {})[0, :, 3])
    assert 20 < steps.max() < 150


@pytest.mark.parametrize("motion", ["hover", "orbit", "fall"])
def test_no_spin_and_slight_spin_agree(each_renderer, motion):
    """The two run different kernels."""
    still, slight = (scene_of(spin, r=8, theta=65, phi=40, motion=motion) for spin in (0, 1e-4))
    looks = even_looks(200)
    _, stretch = trace_with_stretch(still, looks)
    assert_agree(each_renderer.trace(slight, looks), each_renderer.trace(still, looks), stretch)


@pytest.mark.parametrize("spin", [0, 0.9])
@pytest.mark.parametrize("r", [5, 20, 10000])
def test_no_second_hole_behind_the_camera(renderer, spin, r):
    behind = renderer.lens_map(scene_of(spin, r=r, yaw=180), (33, 33), quality="exact")
    assert (behind[..., 0] > 0).all()


@pytest.mark.parametrize("spin", [0, 0.9])
@pytest.mark.parametrize("theta", [0, 90, 180])
def test_cameras_on_the_axis_and_the_equator(each_renderer, spin, theta):
    """Among the looks are the radial ones, rays in the equator, and rays that cross the axis."""
    looks = np.concatenate([np.eye(3), -np.eye(3), ring(0.3), ring(0.7), ring(1.2)])
    assert_matches_reference(each_renderer, scene_of(spin, r=10, theta=theta, phi=25), looks)


@pytest.mark.parametrize("spin", [0, 0.9])
@pytest.mark.parametrize(("theta", "nearby"), [(0, 1e-4), (90, 90 + 1e-4), (180, 180 - 1e-4)])
def test_pictures_from_the_axis_and_the_equator_are_like_their_neighbors(renderer, spin, theta, nearby):
    exact, near = (renderer.lens_map(scene_of(spin, r=10, theta=t), (33, 33), quality="exact") for t in (theta, nearby))
    assert np.isnan(exact[16, 16]).all()
    assert np.isfinite(exact[0]).all()
    np.testing.assert_allclose(exact, near, atol=2e-3)


@pytest.mark.parametrize("motion", ["hover", "fall"])
@pytest.mark.parametrize(("spin", "theta"), [(0, 0), (0, 60), (0, 90), (0, 180), (0.9, 0), (0.9, 180)])
def test_radial_rays(each_renderer, spin, theta, motion):
    r = 7
    rays = each_renderer.trace(scene_of(spin, r=r, theta=theta, phi=30, motion=motion), [INWARD, OUTWARD])
    escape = math.sqrt(2 * r / (r * r + spin * spin))
    assert np.isnan(rays.sky[0]).all()
    assert np.isnan(rays.shift[0])
    assert rays.sky[1] == pytest.approx(cartesian_axes(theta, 30)[0], abs=1e-5)
    assert rays.shift[1] == pytest.approx(1 / (1 + escape) if motion == "fall" else (1 - escape**2) ** -0.5, rel=1e-5)


@pytest.mark.parametrize("spin", [0, 1e-4])
@pytest.mark.parametrize("angle", [1e-30, 1e-12, 1e-7, 1e-4, 1e-2])
def test_nearly_radial_rays(each_renderer, spin, angle):
    r = 7
    b = r * math.sin(angle) / math.sqrt(1 - 2 / r)
    swept = quad(lambda u: b / math.sqrt(1 - b * b * u * u * (1 - 2 * u)), 0, 1 / r)[0]
    rays = each_renderer.trace(scene_of(spin, r=r), [(side * math.cos(angle), 0, math.sin(angle)) for side in (-1, 1)])
    assert np.isnan(rays.sky[0]).all()
    assert rays.sky[1] == pytest.approx((math.cos(swept), math.sin(swept), 0), abs=1e-5)


@pytest.mark.parametrize("spin", [0, 0.9])
def test_without_lensing_rays_are_straight(each_renderer, spin):
    looks = even_looks(300)
    rays = each_renderer.trace(scene_of(spin, lensing=False, r=6, theta=70, phi=200), looks)
    clear = -looks[:, 0] < math.sqrt(1 - (kerr.horizons(spin)[0] / 6) ** 2)
    np.testing.assert_allclose(rays.sky, np.where(clear[:, None], looks @ cartesian_axes(70, 200), np.nan), atol=2e-4)
    np.testing.assert_allclose(rays.shift, np.where(clear, 1, np.nan), rtol=1e-5)


@pytest.mark.parametrize("spin", [0, 0.9])
@pytest.mark.parametrize("r", [2.5, 20, 10000])
def test_without_lensing_the_hole_is_a_ball_of_the_horizons_radius(each_renderer, spin, r):
    scene, edge = scene_of(spin, lensing=False, r=r, theta=70), math.asin(kerr.horizons(spin)[0] / r)
    assert np.isnan(each_renderer.trace(scene, ring(edge * (1 - 1e-4))).sky).all()
    assert np.isfinite(each_renderer.trace(scene, ring(edge * (1 + 1e-4))).sky).all()


def pinhole_looks(size, fov, right, up, forward):
    (width, height), t = size, math.tan(math.radians(fov) / 2)
    y, x = np.mgrid[:height, :width][..., None]
    return unit(forward + t * (2 * x + 1 - width) / width * right + t * (height - 2 * y - 1) / width * up)


@pytest.mark.parametrize(
    ("turn", "right", "up", "forward"),
    [
        ({}, (0, 0, 1), (0, -1, 0), (-1, 0, 0)),
        ({"yaw": 90}, (1, 0, 0), (0, -1, 0), (0, 0, 1)),
        ({"yaw": 180}, (0, 0, -1), (0, -1, 0), (1, 0, 0)),
        ({"pitch": 90}, (0, 0, 1), (1, 0, 0), (0, -1, 0)),
        ({"yaw": 90, "pitch": 90}, (1, 0, 0), (0, 0, -1), (0, -1, 0)),
        ({"roll": 90}, (0, 1, 0), (0, 0, 1), (-1, 0, 0)),
    ],
)
def test_lens_map_follows_the_pinhole_conventions(each_renderer, turn, right, up, forward):
    scene = scene_of(lensing=False, r=10000, theta=60, phi=110, fov=70, **turn)
    want = pinhole_looks((30, 18), 70, *np.array([right, up, forward])) @ cartesian_axes(60, 110)
    got = each_renderer.lens_map(scene, (30, 18), quality="exact")
    assert got.dtype == np.float32
    np.testing.assert_allclose(got, want, atol=2e-4)


@pytest.mark.parametrize("spin", [0, 0.9])
def test_lens_map_is_the_traced_sky_before_its_rotation(each_renderer, spin):
    scene = scene_of(spin, r=12, theta=75, phi=50, motion="orbit").updated({"sky.rotation": (10, 20, 30)})
    looks = pinhole_looks((24, 14), 90, *np.array([(0, 0, 1), (0, -1, 0), INWARD]))
    want, stretch = trace_with_stretch(scene, looks)
    got = each_renderer.lens_map(scene, (24, 14), quality="exact").reshape(-1, 3)
    assert np.isnan(want.shift).any()
    assert_agree(want._replace(sky=got), want, stretch)
