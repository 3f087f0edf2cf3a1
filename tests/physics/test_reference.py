"""The float64 tracer against the table of rays, which was integrated in other coordinates, and closed forms."""

import math

import numpy as np
import pytest
from rays import DISK_OUTER, INWARD, OUTWARD, errors, even_looks, ring, scene_of, table_cameras
from scipy.integrate import quad
from stretch import trace_with_stretch

from bhtrace.errors import InputError
from bhtrace.physics import reference
from bhtrace.physics.spacetimes import kerr

OUTSIDE_THE_HORIZON = [case for case in table_cameras("rays.csv") if case.values[0].camera.motion != "fall"]


@pytest.mark.parametrize(("scene", "inner", "looks", "want", "stretch"), OUTSIDE_THE_HORIZON)
def test_table_of_rays(scene, inner, looks, want, stretch):
    got, own_stretch = trace_with_stretch(scene, looks, (inner, DISK_OUTER))
    for name, excess in errors(got, want, stretch, disk=True).items():
        assert excess.max() < 1e-3, f"{name} needs to be a thousand times closer than the shaders'"
    np.testing.assert_allclose(own_stretch, stretch, rtol=0.3, atol=0.1)  # only ever used as a scale


def test_angle_from_infinity_to_closest_approach():
    x, y, _ = reference.trace(scene_of(r=max(np.roots([1, 0, -36, 72]))), [(0, 0, 1)]).sky[0]
    assert math.atan2(y, x) == pytest.approx(2.430490, abs=1e-6)


def test_radial_rays_from_just_above_the_horizon():
    r = 2 + 1e-5
    rays = reference.trace(scene_of(r=r), [INWARD, OUTWARD])
    assert np.isnan(rays.shift[0])
    assert rays.sky[1] == pytest.approx(OUTWARD)
    assert rays.shift[1] == pytest.approx((1 - 2 / r) ** -0.5)


@pytest.mark.parametrize(("theta", "nearby"), [(0, 1e-6), (180, 180 - 1e-6)])
def test_the_axis_is_the_limit_of_cameras_near_it(theta, nearby):
    on, near = (reference.trace(scene_of(0.9, r=9, theta=t, phi=70), ring(0.8), (2.5, 50)) for t in (theta, nearby))
    assert np.isfinite(on.disk_r[:, 0]).all()
    np.testing.assert_allclose(np.column_stack(on), np.column_stack(near), atol=1e-4)


def test_a_fall_is_smooth_up_to_the_horizon():
    """Its phi is the ingoing azimuth; Boyer-Lindquist's would wind up by about a radian between these two."""
    looks = -ring(1.0)
    higher, lower = (
        reference.trace(scene_of(0.8, r=1.6 + gap, theta=70, motion="fall"), looks) for gap in (1e-4, 2e-5)
    )
    assert np.isfinite(lower.sky).all()
    np.testing.assert_allclose(higher.sky, lower.sky, atol=1e-3)
    np.testing.assert_allclose(higher.shift, lower.shift, rtol=1e-3)


def test_delay_and_shift_of_a_disk_seen_from_the_axis():
    r, angle = 30, 0.5
    rays = reference.trace(scene_of(r=r, theta=0), ring(angle, 1), (6, 50))
    b, hit = r * math.sin(angle) / math.sqrt(1 - 2 / r), rays.disk_r[0, 0]

    def integral(rate):
        """Over u = 1/r from the camera, through closest approach, and out to the hit."""
        low, turn, high = np.sort(np.roots([2, -1, 0, b**-2]))

        def integrand(s):
            u = turn - s * s
            return 2 * rate(u) / math.sqrt(2 * (u - low) * (high - u))

        return sum(quad(integrand, 0, math.sqrt(turn - 1 / end))[0] for end in (r, hit))

    assert integral(lambda u: 1) == pytest.approx(math.pi / 2)
    assert rays.disk_delay[0, 0] == pytest.approx(integral(lambda u: 1 / (b * u * u * (1 - 2 * u))))
    assert rays.disk_shift[0, 0] == pytest.approx(math.sqrt((1 - 3 / hit) / (1 - 2 / r)))


def test_delay_with_spin_is_the_same_both_ways():
    """Reversing both time and spin maps a ray from one point of the equator to another onto its own return."""
    r, look = 5.0, (-0.6, -0.64, -0.48)
    there = reference.trace(scene_of(0.9, r=r), [look], (1.5, 50))
    hit = there.disk_r[0, 0]
    start, end = kerr.metric(0.9, r, math.pi / 2), kerr.metric(0.9, hit, math.pi / 2)
    b, p_theta = look[2] * start.sigma / r, look[1] * r
    energy = (start.lapse - start.omega * b + end.omega * b) / end.lapse
    across = np.array([p_theta / hit, -b * hit / end.sigma]) / energy
    radial = math.sqrt(1 - across @ across)
    back = reference.trace(scene_of(-0.9, r=hit), [(radial, *across), (-radial, *across)], (r - 1e-6, r + 1e-6))
    assert np.nanmin(back.disk_delay) == pytest.approx(there.disk_delay[0, 0])


def test_gas_inside_the_isco_plunges():
    r, angle = 1000, 0.0048
    rays = reference.trace(scene_of(r=r, theta=0), ring(angle, 1), (2, 6))
    b, hit = r * math.sin(angle) / math.sqrt(1 - 2 / r), rays.disk_r[0, 0]
    infall, climb = (6 / hit - 1) ** 1.5 / 3, math.sqrt(1 - b * b * (1 - 2 / hit) / hit**2)
    emitted = (math.sqrt(8 / 9) + infall * climb) / (1 - 2 / hit)
    assert rays.disk_shift[0, 0] == pytest.approx(1 / emitted / math.sqrt(1 - 2 / r))


def test_rays_of_negative_energy_come_from_the_disk_but_not_the_sky():
    a, r, theta = 0.999, 1.3, 80
    looks, m = even_looks(200), kerr.metric(a, r, math.radians(theta))
    negative = m.lapse < m.omega * m.sigma * math.sin(math.radians(theta)) / m.rho * looks[:, 2]
    rays = reference.trace(scene_of(a, r=r, theta=theta), looks[negative], (kerr.isco(a), 50))
    hit = np.isfinite(rays.disk_r)
    assert np.isnan(rays.sky).all()
    assert hit.any()
    assert (rays.disk_r[hit] < 2).all()
    assert (rays.disk_shift[hit] > 0).all()
    assert (rays.disk_delay[hit] > 0).all()


@pytest.mark.parametrize("scene", [scene_of(r=1, motion="fall"), scene_of(lensing=False)])
def test_refuses_what_its_coordinates_cannot_describe(scene):
    with pytest.raises(InputError, match="lensing on and a camera outside the horizon"):
        reference.trace(scene, [OUTWARD])
