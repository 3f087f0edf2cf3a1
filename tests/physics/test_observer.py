"""Which cameras can exist, how fast they move, and where they see the shadow."""

import math

import numpy as np
import pytest
from rays import INWARD, scene_of, unit

from bhtrace.errors import InputError
from bhtrace.physics import reference
from bhtrace.physics.camera import shadow, view
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.spacetimes import kerr


def observer(spin=0.0, **camera):
    return observer_of(scene_of(spin, **camera))


@pytest.mark.parametrize(
    ("spin", "theta", "motion", "r", "reason", "limit"),
    [
        (0, 90, "hover", 2, "horizon", 2),
        (0.6, 30, "hover", 1, "horizon", 1.8),
        (0.6, 90, "custom", 1.8, "horizon", 1.8),
        (0, 90, "static", 1.5, "horizon", 2),
        (0.9, 90, "static", 1.9, "ergosphere", 2),
        (0.9, 60, "static", 1.5, "ergosphere", 1.893029),
        (0, 90, "orbit", 3, "photon orbit", 3),
        (0, 0, "orbit", 1, "photon orbit", 3),
        (0.9, 90, "orbit", 1.5, "photon orbit", 1.557855),
        (-0.9, 90, "orbit", 3.5, "photon orbit", 3.910268),
        (0.9999, 90, "orbit", 1.015, "photon orbit", 1.016375),
        (0.8, 90, "fall", 0.4, "inner horizon", 0.4),
        (-0.9999, 20, "fall", 0.5, "inner horizon", 0.985858),
    ],
)
def test_a_refusal_gives_its_reason_and_a_radius_that_works(spin, theta, motion, r, reason, limit):
    with pytest.raises(InputError, match=reason) as refusal:
        scene_of(spin, r=r, theta=theta, motion=motion)
    offered = float(str(refusal.value).split()[-1])
    assert limit < offered < limit + 0.0011
    assert np.isfinite(observer(spin, r=offered, theta=theta, motion=motion).ray_matrix()).all()


@pytest.mark.parametrize("velocity", [(1, 0, 0), (0.6, 0.6, 0.6), (0, 0, -1e300)])
def test_a_camera_must_be_slower_than_light(velocity):
    with pytest.raises(InputError, match=r"camera\.velocity .* slower than light"):
        scene_of(motion="custom", velocity=velocity)


def test_velocity_counts_for_custom_motion_only():
    assert observer(motion="hover", velocity=(2, 0, 0)).velocity.tolist() == [0, 0, 0]
    assert observer(motion="custom", velocity=(0.1, 0.2, 0.3)).velocity.tolist() == [0.1, 0.2, 0.3]


@pytest.mark.parametrize("spin", [-0.9999, -0.5, 0, 0.5, 0.9999])
@pytest.mark.parametrize("r", [4.01, 10, 10000])
def test_equatorial_orbits_obey_keplers_law(spin, r):
    """James et al., eq. A.7."""
    m = kerr.metric(spin, r, math.pi / 2)
    speed = m.sigma / r / m.lapse * (1 / (spin + r**1.5) - m.omega)
    assert observer(spin, r=r, motion="orbit").velocity == pytest.approx((0, 0, speed))


@pytest.mark.parametrize("theta", [0, 35, 180])
def test_without_spin_every_orbit_has_the_same_speed(theta):
    assert observer(r=6, theta=theta, motion="orbit").velocity == pytest.approx((0, 0, 0.5))


@pytest.mark.parametrize(("spin", "r", "theta"), [(0.9, 4, 50), (-0.9, 6, 120), (0.999, 3, 10)])
def test_a_tilted_orbit_keeps_its_radius(spin, r, theta):
    """Its radial potential has a double root there."""
    camera = observer(spin, r=r, theta=theta, motion="orbit")
    m, speed, (sin, cos) = (
        kerr.metric(camera.hole.spin, camera.r, math.radians(camera.theta)),
        camera.velocity[2],
        camera.sin_cos,
    )
    gamma = (1 - speed**2) ** -0.5
    momentum = gamma * speed * m.sigma * sin / m.rho
    energy = gamma * m.lapse + m.omega * momentum
    k = (momentum / sin - spin * energy * sin) ** 2 + (spin * cos) ** 2
    x = np.polynomial.Polynomial([0, 1])
    potential = (energy * (x**2 + spin**2) - spin * momentum) ** 2 - (x**2 - 2 * x + spin**2) * (x**2 + k)
    assert (potential(r), potential.deriv()(r)) == pytest.approx((0, 0), abs=1e-9)


@pytest.mark.parametrize(("motion", "speed"), [("hover", -0.54635), ("static", -0.81332)])
def test_speeds_seen_from_the_orbit(motion, speed):
    own, orbit = (observer(0.999, r=2.6, motion=name).velocity[2] for name in (motion, "orbit"))
    assert (own - orbit) / (1 - own * orbit) == pytest.approx(speed, abs=1e-5)


@pytest.mark.parametrize(("spin", "r"), [(0, 2), (0.6, 1.8)])
def test_a_fall_passes_smoothly_through_the_horizon(spin, r):
    above, on, below = (observer(spin, r=r + gap, theta=70, motion="fall") for gap in (1e-7, 0, -1e-7))
    assert on.velocity == pytest.approx((-1, 0, 0))
    np.testing.assert_allclose([above.ray_matrix(), below.ray_matrix()], [on.ray_matrix()] * 2, atol=1e-5)


@pytest.mark.parametrize(("spin", "radius"), [(0, 6), (0.6, 3.829069), (0.999, 1.181765), (-0.7, 8.142965)])
def test_the_isco_is_the_orbit_of_least_energy(spin, radius):
    assert kerr.isco(spin) == pytest.approx(radius, abs=1e-6)
    inside, at, outside = (kerr.orbit_constants(spin, radius + gap)[0] for gap in (-1e-3, 0, 1e-3))
    assert inside > at < outside


@pytest.mark.parametrize("motion", ["hover", "fall"])
@pytest.mark.parametrize("r", [2.1, 3, 20, 10000])
def test_without_spin_or_sideways_motion_the_shadow_is_straight_inward(r, motion):
    assert shadow.center(observer(r=r, theta=50, motion=motion)) == pytest.approx(INWARD, abs=1e-9)


def test_aberration_moves_the_shadow_ahead_of_an_orbit():
    r, speed = 10, 8**-0.5
    half = math.asin(math.sqrt(27 * (1 - 2 / r)) / r)
    edges = [math.asin((ahead + speed) / (1 + speed * ahead)) for ahead in (math.sin(half), -math.sin(half))]
    angle = sum(edges) / 2
    assert shadow.center(observer(r=r, motion="orbit")) == pytest.approx((-math.cos(angle), 0, math.sin(angle)))


MOVING_CAMERAS = [
    (0.999, {"r": 2.6, "motion": "orbit"}),
    (0.999, {"r": 2.6, "motion": "static"}),
    (-0.7, {"r": 12, "theta": 0}),
    (0.9, {"r": 1.7, "theta": 75, "motion": "fall"}),
    (0.5, {"r": 8, "theta": 130, "motion": "custom", "velocity": (-0.5, 0.3, 0.6)}),
]


@pytest.mark.parametrize(("spin", "camera"), MOVING_CAMERAS)
def test_the_outline_parts_shadow_from_sky(spin, camera):
    scene = scene_of(spin, **camera)
    edge, middle = shadow.outline(observer_of(scene), 12), shadow.center(observer_of(scene))
    inward = 1e-3 * unit(middle - (edge @ middle)[:, None] * edge)
    dark = np.isnan(reference.trace(scene, [middle, *(edge + inward), *(edge - inward)]).shift)
    assert dark.tolist() == [True] * 13 + [False] * 12


@pytest.mark.parametrize(("spin", "camera"), MOVING_CAMERAS)
def test_aiming_at_the_shadow_puts_it_in_the_middle_of_the_picture(spin, camera):
    scene = scene_of(spin, aim="shadow", **camera)
    assert view.pixel_looks(scene, (40, 30), np.array([20, 15])) == pytest.approx(shadow.center(observer_of(scene)))
