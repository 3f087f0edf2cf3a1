"""The notebook functions, against quadrature, Hamilton's equations and the textbook's formulas."""

import json
import math
import subprocess
import sys
from decimal import Decimal, getcontext
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

import bhtrace
from bhtrace import InputError, load_scene

ROOT = Path(__file__).resolve().parents[2]
SPINS = [0.0, 0.5, -0.5, 0.9, -0.998, 0.9999, -0.9999]
getcontext().prec = 60


def quadrature(b, spin):
    """The textbook's integral in r, less that of a straight line, with its integrand worked out to 60 digits."""
    a, b = Decimal(spin * math.copysign(1, b)), Decimal(abs(b))

    def radial(r):
        return (r * r + a * a - a * b) ** 2 - (r * r - 2 * r + a * a) * (b - a) ** 2

    low, high = Decimal(2 * (1 + math.cos(2 / 3 * math.acos(-a)))), b + 2
    for _ in range(190):
        middle = (low + high) / 2
        low, high = (low, middle) if radial(middle) > 0 else (middle, high)

    def excess(log_t):  # r = closest / (1 - t^2)
        t = Decimal(log_t).exp()
        r = high / (1 - t * t)
        rate = (b - a + a * (r * r + a * a - a * b) / (r * r - 2 * r + a * a)) / radial(r).sqrt()
        return float(t * (rate * 2 * t * r * r / high - 2 / (2 - t * t).sqrt()))

    return math.degrees(2 * quad(excess, -40, 0, epsabs=0, epsrel=1e-9, limit=200, points=[-10, -5, -2])[0])


@pytest.mark.parametrize("spin", SPINS)
@pytest.mark.parametrize("sense", [1, -1])
def test_deflection_agrees_with_quadrature_from_capture_outward(spin, sense):
    rng = np.random.default_rng([24, SPINS.index(spin)])
    limit = bhtrace.critical_impact(sense * spin)
    impacts = sense * np.array(
        [*limit * (1 + 10.0 ** -rng.uniform([7, 4, 1], [9, 7, 4])), *10 ** rng.uniform(1, 6, 3), 1e6]
    )
    assert bhtrace.deflection(impacts, spin) == pytest.approx([quadrature(b, spin) for b in impacts], rel=1e-6)
    assert np.isnan(bhtrace.deflection(sense * limit * np.array([0, 0.1, 0.5, 1 - 1e-12]), spin)).all()


def test_deflection_takes_numbers_and_arrays_and_counts_every_turn():
    assert isinstance(bhtrace.deflection(6), float) and bhtrace.deflection(5.2) == pytest.approx(390.2, abs=0.1)
    assert bhtrace.deflection([[6], [8], [10]], [0, 0.9]).shape == (3, 2) and bhtrace.deflection([]).shape == (0,)
    assert bhtrace.deflection(8, 0.9) < bhtrace.deflection(8) < bhtrace.deflection(-8, 0.9)
    assert 3600 * bhtrace.deflection(695_700 / 1.476625) == pytest.approx(1.7512, abs=1e-4)
    assert bhtrace.deflection([1e200, math.inf]) == pytest.approx([math.degrees(4e-200), 0], rel=1e-12, abs=0)


def test_the_radii_have_their_textbook_values():
    spins = np.array([0, 0.9999, -0.9999])
    assert bhtrace.horizon(0.6) == pytest.approx(1.8) and bhtrace.isco(0.998) == pytest.approx(1.237, abs=1e-3)
    assert bhtrace.photon_orbit(spins) == pytest.approx([3, 1, 4], abs=0.02)
    assert bhtrace.isco(spins) == pytest.approx([6, 1, 9], abs=0.08)
    assert bhtrace.critical_impact(spins) == pytest.approx([27**0.5, 2, 7], abs=0.03)


@pytest.mark.parametrize("spin", [0.0, 0.9, -0.9999])
@pytest.mark.parametrize("r", [2.2, 3.5, 20.0])
def test_the_shaders_lose_the_sky_at_the_shadows_edges(renderer, spin, r):
    scene, angles = load_scene(None, {"hole.spin": spin, "camera.r": r}), np.radians(np.arange(-180, 180, 0.05))
    rays = renderer.trace(scene, np.column_stack([-np.cos(angles), 0 * angles, np.sin(angles)]))
    assert bhtrace.shadow_width(r, spin) == pytest.approx(0.05 * np.isnan(rays.shift).sum(), abs=0.11)
    _, left, _, right = bhtrace.shadow_outline(scene, 4)
    assert np.degrees(np.arccos([-left[0], -right[0]]).sum()) == pytest.approx(bhtrace.shadow_width(r, spin))


@pytest.mark.parametrize(("spin", "b"), [(0.0, 5.2), (0.9, 2.9), (0.9, -6.836)])
def test_a_rays_path_winds_as_far_as_its_deflection(spin, b):
    scene, sin = load_scene(None, {"hole.spin": spin, "camera.r": 1e4, "camera.phi": 400}), b / 1e4 * (1 - 2e-4) ** 0.5
    path = bhtrace.ray_path(scene, (-math.sqrt(1 - sin * sin), 0, -sin))
    assert path.fate == "sky" and (path.r[0], path.theta[0], path.phi[0]) == pytest.approx((1e4, 90, 400))
    assert abs(path.phi[-1] - 400) - 180 == pytest.approx(bhtrace.deflection(b, spin), abs=0.1)
    assert path.bending == pytest.approx(bhtrace.deflection(b, spin), abs=0.1) and path.bending > 300


def test_each_rays_fate_and_end_are_those_of_the_shaders(renderer):
    scene = load_scene(None, {"hole.spin": 0.8, "camera.theta": 70, "camera.phi": 30, "disk.model": "blackbody"})
    looks = np.random.default_rng(24).normal((-1, 0, 0), (0, 0.3, 0.3), (30, 3))
    paths, rays = bhtrace.ray_path(scene, looks), renderer.trace(scene, looks)
    fates = np.where(np.isfinite(rays.disk_r[:, 0]), "disk", np.where(np.isfinite(rays.shift), "sky", "hole"))
    assert [path.fate for path in paths] == list(fates) and set(fates) == {"sky", "disk", "hole"}
    for path, r, phi in zip(paths, rays.disk_r[:, 0], rays.disk_phi[:, 0], strict=True):
        if path.fate == "disk":
            assert (path.r[-1], path.theta[-1], path.phi[-1] % 360) == pytest.approx((r, 90, phi), rel=2e-3)


def hamilton(a, path, times):
    """Boyer-Lindquist r, theta, phi and proper time against distant time, for a path that starts at rest in r."""
    E, L, theta = path.energy, path.angular_momentum, math.radians(path.theta[0])

    def hamiltonian(r, theta, p_r, p_theta, E, L):
        delta, sin = r * r - 2 * r + a * a, np.sin(theta)
        terms = delta * p_r**2 + p_theta**2 + (L / sin - a * E * sin) ** 2 - ((r * r + a * a) * E - a * L) ** 2 / delta
        return terms / 2 / (r * r + (a * np.cos(theta)) ** 2)

    def rates(_, y):
        slopes = hamiltonian(*(np.array([*y[:4], E, L])[:, None] + 1e-30j * np.eye(6))).imag * 1e30
        return np.array([slopes[2], slopes[3], -slopes[0], -slopes[1], slopes[5], 1]) / -slopes[4]

    p_theta = math.sqrt(max(path.carter - math.cos(theta) ** 2 * (a * a * (1 - E * E) + (L / math.sin(theta)) ** 2), 0))
    start = [path.r[0], theta, 0, p_theta, math.radians(path.phi[0]), 0]
    r, theta, _, _, phi, clock = solve_ivp(rates, times[[0, -1]], start, "DOP853", times, rtol=1e-11, atol=1e-11).y
    return r, np.degrees(theta), np.degrees(phi), clock


THROWN = {"body.model": "star", "body.motion": "custom", "body.r": 14, "body.theta": 60, "body.phi": 400}


@pytest.mark.parametrize(("spin", "across", "last"), [(0.9, 0.22, 2000), (-0.6, 0.3, 2000), (0.7, 0.05, 90)])
@pytest.mark.parametrize("lensing", [True, False])
def test_a_bodys_path_follows_hamiltons_equations(spin, across, last, lensing):
    values = {"hole.spin": spin, "hole.lensing": lensing, "body.velocity": (0, 0.1, across), "body.start": 50}
    times = np.linspace(50, 50 + last, 40)
    path = bhtrace.body_path(load_scene(None, THROWN | values), times)
    assert (path.r[0], path.theta[0], path.phi[0], path.clock[0]) == pytest.approx((14, 60, 400, 0), abs=1e-8)
    for ours, theirs in zip((path.r, path.theta, path.phi, path.clock), hamilton(spin, path, times), strict=True):
        assert ours == pytest.approx(theirs, rel=1e-6, abs=1e-6)


def test_a_dropped_body_hovers_before_and_freezes_on_the_horizon_after():
    scene = load_scene(None, {"body.model": "probe", "body.motion": "drop", "body.r": 8})
    path, angle = bhtrace.body_path(scene, [[-10.0, 1e3], [1e6, 1e9]]), math.acos(2 * 2 / 8 - 1)
    assert path.r.ravel() == pytest.approx([8, 2, 2, 2], abs=1e-5)
    crossing = 8**1.5 / 8**0.5 * (angle + math.sin(angle))  # the cycloid of a fall from rest
    assert path.clock.ravel() == pytest.approx([-10 * 0.75**0.5, *[crossing] * 3], abs=1e-5)
    assert np.shape(bhtrace.body_path(scene, 3).r) == () and bhtrace.body_path(scene, []).r.shape == (0,)


@pytest.mark.parametrize(("spin", "across"), [(0.0, 0.27), (0.9, 0.22), (0.9, -0.31)])
def test_an_orbits_periods_are_those_counted_along_its_path(spin, across):
    scene = load_scene(None, THROWN | {"hole.spin": spin, "body.velocity": (0.02, 0.1, across)})
    orbit, times = bhtrace.body_orbit(scene), np.linspace(0, 3e5, 30001)
    path = bhtrace.body_path(scene, times)
    assert (orbit.periapsis, orbit.apoapsis) == pytest.approx((path.r.min(), path.r.max()), rel=1e-5)
    assert orbit.period == pytest.approx(times[-1] * 360 / abs(path.phi[-1] - path.phi[0]), rel=1e-3)
    assert orbit.clock_rate == pytest.approx(path.clock[-1] / times[-1], rel=1e-4)
    for series, period in ((path.r, orbit.radial_period), (path.theta, orbit.polar_period)):
        peaks = times[1:-1][(series[1:-1] > series[:-2]) & (series[1:-1] >= series[2:])]
        assert np.polyfit(np.arange(len(peaks)), peaks, 1)[0] == pytest.approx(period, rel=1e-4)
    assert orbit.precession > 0 and (orbit.node_precession > 1 if spin else abs(orbit.node_precession) < 1e-9)


@pytest.mark.parametrize("spin", [0.0, 0.9, -0.9])
def test_the_formulas_for_circular_orbits_agree_with_a_body_on_one(spin):
    radii = np.array([1.2, 4.5, 10, 1000])
    orbits = vars(bhtrace.circular_orbit(radii, spin))
    assert np.isnan([values[0] for values in orbits.values()]).all()
    for index in 1, 2, 3:
        body = bhtrace.body_orbit(load_scene(None, {"body.model": "star", "body.r": radii[index], "hole.spin": spin}))
        wanted = {name: values[index] for name, values in orbits.items()}
        assert vars(body) == pytest.approx(wanted, rel=1e-8, abs=1e-8, nan_ok=True)
    assert bhtrace.circular_orbit(10).precession == pytest.approx(360 * (1 / math.sqrt(1 - 6 / 10) - 1))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: bhtrace.deflection("six"), "b must be a number"),
        (lambda: bhtrace.deflection(None), "b must be a number"),
        (lambda: bhtrace.deflection(6, 1.0), "hole.spin must be"),
        (lambda: bhtrace.isco(math.nan), "hole.spin must be"),
        (lambda: bhtrace.deflection([6, 7], [0, 0.1, 0.2]), "do not fit"),
        (lambda: bhtrace.body_path(load_scene(), [0]), "needs a body"),
        (lambda: bhtrace.body_path("orbiting-star", [0]), "must be a Scene"),
        (lambda: bhtrace.body_path(load_scene("orbiting-star"), [math.nan]), "finite"),
        (lambda: bhtrace.body_orbit(load_scene("dropped-probe")), "falls into the hole"),
        (lambda: bhtrace.ray_path(load_scene("wormhole"), (1, 0, 0)), "needs a black hole"),
        (lambda: bhtrace.ray_path(load_scene(), (0, 0, 0)), "not zero"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_the_example_notebook_runs_without_opengl(tmp_path):
    cells = json.loads((ROOT / "examples" / "measuring.ipynb").read_text(encoding="utf-8"))["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    before = "import sys\nsys.modules.update(dict.fromkeys(['moderngl', 'glfw', 'imgui_bundle']))\n"
    before += f"sys.path.insert(0, {str(ROOT)!r})\nimport matplotlib\nmatplotlib.use('Agg')\n"
    after = "\nprint(len(plt.get_fignums()), 'figures')"
    done = subprocess.run([sys.executable, "-c", before + code + after], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    for words in "1.751 arcseconds", "radius to the power 1.500", "42.98 arcseconds a century", "5 figures":
        assert words in done.stdout
