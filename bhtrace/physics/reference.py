"""A float64 tracer that checks the shaders by a different route. Equation numbers are James et al.'s (2015).

The shaders step separated equations in Mino time and ingoing coordinates. This steps the super-Hamiltonian
equations A.15 in affine time and Boyer-Lindquist coordinates, so its camera must be outside the horizon.

The paper gives every ray energy 1 at infinity. Here it has energy 1 at the camera and `e` at infinity, which
also covers the rays with e <= 0 that a disk in the ergosphere sends out.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bhtrace.errors import InputError
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.spacetimes import kerr, spacetime_of
from bhtrace.scene import Scene

HITS = 3  # the crossings of the disk that are recorded for each ray

_SKY_RADIUS = 1e7  # a ray has less than 1e-10 rad of bending left beyond it
_LOWEST_HEIGHT = 1e-7  # above the horizon, which a ray takes forever to reach in these coordinates
_TOLERANCE = 1e-10  # the relative error of one step
_MAX_STEPS = 20_000
_EQUATOR = math.pi / 2

# The rows of a state. Height is r minus the horizon's radius, and theta counts from the nearer pole: both keep
# their precision where the coordinates are singular.
_HEIGHT, _THETA, _PHI, _P_R, _P_THETA, _TIME = range(6)

# Dormand and Prince's 5(4) pair: the weights of each stage, the last being the step itself, and of its error.
_STAGES = (
    (1 / 5,),
    (3 / 40, 9 / 40),
    (44 / 45, -56 / 15, 32 / 9),
    (19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729),
    (9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656),
    (35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84),
)
_ERROR = (71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40)


class Rays(NamedTuple):
    """Where N rays came from. Disk hits are (N, 3), nearest first. NaN stands for no sky, or no hit."""

    sky: np.ndarray  # (N, 3) unit vectors
    shift: np.ndarray  # (N,) observed over emitted frequency
    disk_r: np.ndarray
    disk_phi: np.ndarray  # Boyer-Lindquist, degrees from 0 to 360
    disk_shift: np.ndarray
    disk_delay: np.ndarray  # Boyer-Lindquist time from emission to the camera


def trace(scene: Scene, looks: ArrayLike, disk: tuple[float, float] | None = None) -> Rays:
    """Follow `looks` (N, 3) back from the scene's camera, through a disk between the radii `disk`."""
    hole = spacetime_of(scene)
    if type(hole) is not kerr.Kerr or scene.camera.r <= hole.horizon:
        raise InputError("the reference tracer needs a Kerr hole, with lensing on and a camera outside the horizon")
    a, horizon = hole.spin, hole.horizon
    state, constants, north = _launch(scene, _unit(looks))
    # No ray turns back out inside the innermost photon orbit, so only a disk is worth following it further for.
    lowest = min(kerr.photon_orbit(abs(a)), disk[0] if disk else math.inf) - horizon
    crossings = _integrate(a, state, constants, north, max(lowest, _LOWEST_HEIGHT))

    escaped = state[_HEIGHT] > _SKY_RADIUS
    sky, shift = np.full((len(north), 3), np.nan), np.full(len(north), np.nan)
    sky[escaped] = _heading(state[:, escaped], constants[1, escaped], north[escaped])
    shift[escaped] = 1 / constants[0, escaped]  # A.16

    hits = np.full((4, len(north), HITS), np.nan)
    if disk and crossings:
        rays, before, steps = (np.concatenate(part, axis=-1) for part in zip(*crossings, strict=True))
        at = _land_on_equator(a, before, constants[:, rays], steps)
        r = at[_HEIGHT] + horizon
        phi = np.degrees(at[_PHI]) + 180 * (at[_THETA] < 0)  # theta is negative after passing through the axis
        found = np.array([r, phi % 360, _gas_shift(a, at, constants[:, rays]), -at[_TIME]])
        on_disk, count = (disk[0] <= r) & (r <= disk[1]), np.zeros(len(north), int)
        for ray, hit in zip(rays[on_disk], found.T[on_disk], strict=True):
            if count[ray] < HITS:
                hits[:, ray, count[ray]] = hit
                count[ray] += 1
    return Rays(sky, shift, *hits)


def _unit(vectors: ArrayLike) -> np.ndarray:
    rows = np.asarray(vectors, float).reshape(-1, 3)
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def _launch(scene: Scene, looks: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each ray's state at the camera, its constants (e, b, q), and the sign of its z."""
    observer = observer_of(scene)
    a, r, (sin, cos) = observer.hole.spin, observer.r, observer.sin_cos
    m = kerr.metric(a, r, math.radians(observer.theta))

    # A drifting camera's looks are first aberrated into those of a fall straight in.
    arriving = np.insert(-looks, 0, 1, axis=1) @ observer.drift_boost
    looks, observer = -arriving[:, 1:] / arriving[:, :1], replace(observer, drift=(0.0, 0.0, 0.0))

    # A.9 and A.10, as the parts along and across the camera's motion.
    beta = math.hypot(*observer.velocity)
    motion = observer.velocity / beta if beta else np.array([0.0, 0.0, 1.0])
    along, root = looks @ motion, math.sqrt(1 - beta * beta)
    across = looks - np.outer(along, motion)
    n_r, n_theta, n_phi = (np.outer(beta - along, motion) - root * across).T / (1 - beta * along)
    fido_energy = arriving[:, 0] * (1 - beta * along) / root

    phi = np.full(len(looks), math.radians(scene.camera.phi % 360))
    if observer.motion == "fall":
        phi -= observer.hole.azimuth_offset(r)
    if sin == 0:  # on the axis, each ray arrives along a meridian of its own
        phi += np.arctan2(n_phi, cos * n_theta)
        n_theta, n_phi = cos * np.hypot(n_theta, n_phi), np.zeros_like(n_phi)

    # A.11 and A.12.
    varpi = m.sigma * sin / m.rho
    e = fido_energy * (m.lapse + m.omega * varpi * n_phi)
    p_r, p_theta = fido_energy * m.rho / math.sqrt(m.delta) * n_r, fido_energy * m.rho * n_theta
    b_over_sin = fido_energy * m.sigma / m.rho * n_phi
    q = p_theta**2 + cos**2 * (b_over_sin**2 - (a * e) ** 2)

    # A camera in the equator counts as on the side that the ray comes from, so that it is not itself a hit.
    north = np.where(cos > 0 if cos else p_theta >= 0, np.ones_like(e), -1.0)
    height, theta = r - kerr.horizons(a)[0], math.atan2(sin, abs(cos))
    state = np.array(np.broadcast_arrays(height, theta, phi, p_r, north * p_theta, 0.0))
    return state, np.array([e, b_over_sin * sin, q]), north


def _radius_delta(a: float, height: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    outer, inner = kerr.horizons(a)
    return height + outer, height * (height + (outer - inner))


def _rates(a: float, state: np.ndarray, constants: np.ndarray) -> np.ndarray:
    """A.15, and dt/d(zeta). Its R + Delta Theta is P^2 - Delta W^2, with W = b / sin(theta) - a e sin(theta)."""
    height, theta, _, p_r, p_theta, _ = state
    e, b, _ = constants
    r, delta = _radius_delta(a, height)
    sin, cos = np.sin(theta), np.sin(_EQUATOR - theta)  # exactly 0 in the equator, which such rays never leave
    cosec = 1 / np.where(sin == 0, 1, sin)  # only rays with b = 0 touch the axis
    ring, rho2 = r * r + a * a, r * r + (a * cos) ** 2
    p_over_delta = (e * ring - a * b) / delta
    w = b * cosec - a * e * sin
    bracket = (delta * (p_over_delta**2 - p_r**2) - p_theta**2 - w * w) / (2 * rho2)
    rates = [
        delta * p_r,
        p_theta,
        a * p_over_delta + b * cosec**2 - a * e,
        2 * r * (e * p_over_delta - bracket) - (r - 1) * (p_r**2 + p_over_delta**2),
        cos * (w * (b * cosec**2 + a * e) + 2 * a * a * sin * bracket),
        ring * p_over_delta + a * sin * w,
    ]
    return np.array(rates) / rho2


def _step(a: float, state: np.ndarray, constants: np.ndarray, step: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The state after `step` in zeta, and an estimate of its error."""
    slopes = np.empty((len(_ERROR), state.size))
    slopes[0] = _rates(a, state, constants).ravel()
    for stage, weights in enumerate(_STAGES, 1):
        after = state + step * np.dot(weights, slopes[:stage]).reshape(state.shape)
        slopes[stage] = _rates(a, after, constants).ravel()
    return after, step * np.dot(_ERROR, slopes).reshape(state.shape)


def _integrate(
    a: float, state: np.ndarray, constants: np.ndarray, north: np.ndarray, lowest: float
) -> list[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Step `state` and `north` in place, back to the sky or down to the height `lowest`.

    Returns, in order, the steps that crossed the equator: which rays, their states before, and the steps' sizes.
    """
    crossings: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []
    live = np.arange(len(north))
    steps = -1e-3 * state[_HEIGHT] / np.maximum(abs(constants).max(axis=0), 1)
    for _ in range(_MAX_STEPS):
        height, p_r = state[_HEIGHT, live], state[_P_R, live]
        live = live[(height <= _SKY_RADIUS) & ((height >= lowest) | (p_r <= 0))]
        if not live.size:
            return crossings
        before, own, step = state[:, live], constants[:, live], steps[live]
        with np.errstate(all="ignore"):  # a step that overflows is rejected like any other that is too long
            after, error = _step(a, before, own, step)
            excess = np.nan_to_num(abs(error[:_TIME] / _scales(before, own)).max(axis=0) / _TOLERANCE, nan=np.inf)
            steps[live] = step * np.clip(0.85 * excess**-0.2, 0.1, 4)
        good = excess <= 1
        crossed = good & (abs(after[_THETA]) > _EQUATOR)
        if crossed.any():
            crossings.append((live[crossed], before[:, crossed], step[crossed]))
            after[_THETA, crossed] = np.copysign(math.pi, after[_THETA, crossed]) - after[_THETA, crossed]
            after[_P_THETA, crossed] *= -1
            north[live[crossed]] *= -1
        state[:, live[good]] = _kept_null(a, after[:, good], own[:, good])
    raise ArithmeticError(f"{live.size} rays reached neither the sky nor the horizon in {_MAX_STEPS} steps")


def _scales(state: np.ndarray, constants: np.ndarray) -> np.ndarray:
    """What the error of each row but time is measured against."""
    e, b, q = constants
    one, angular = np.ones_like(e), np.sqrt(abs(q) + b * b + e * e)
    radial = abs(state[_P_R]) + angular / (1 + state[_HEIGHT])
    return np.array([state[_HEIGHT], np.maximum(abs(state[_THETA]), 1e-12), one, radial, angular])


def _kept_null(a: float, state: np.ndarray, constants: np.ndarray) -> np.ndarray:
    """`state` with p_r reset from A.4's R, away from turning points.

    Near the horizon p_r grows as 1 / Delta, and its small relative error would otherwise give the ray a mass.
    """
    e, b, q = constants
    r, delta = _radius_delta(a, state[_HEIGHT])
    p2 = (e * (r * r + a * a) - a * b) ** 2
    potential = p2 - delta * ((b - a * e) ** 2 + q)
    exact = np.copysign(np.sqrt(abs(potential)) / delta, state[_P_R])
    state[_P_R] = np.where(potential > p2 / 2, exact, state[_P_R])
    return state


def _heading(state: np.ndarray, b: np.ndarray, north: np.ndarray) -> np.ndarray:
    """The directions (N, 3) in which rays run backward, far from the hole."""
    r, theta, phi, p_r, p_theta, _ = state
    sin, cos = np.sin(theta), np.cos(theta)
    v_r, v_theta, v_phi = -p_r, -p_theta / r, -b / (r * np.where(sin == 0, 1, sin))
    xy = (v_r * sin + v_theta * cos + 1j * v_phi) * np.exp(1j * phi)
    return _unit(np.column_stack([xy.real, xy.imag, north * (v_r * cos - v_theta * sin)]))


def _land_on_equator(a: float, before: np.ndarray, constants: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """The states at which `steps` cross the equator, by Newton's method on their length."""
    part = steps / 2
    for _ in range(8):
        at, _ = _step(a, before, constants, part)
        miss = at[_THETA] - np.copysign(_EQUATOR, at[_THETA])
        part = np.clip(part - miss / _rates(a, at, constants)[_THETA], steps, 0)
    return at


def _gas_shift(a: float, state: np.ndarray, constants: np.ndarray) -> np.ndarray:
    """The shift of light from gas on circular orbits, or plunging from the ISCO inside that: 1 / (-p . u)."""
    e, b, _ = constants
    r, delta = _radius_delta(a, state[_HEIGHT])
    isco = kerr.isco(a)
    energy, momentum = np.array([kerr.orbit_constants(a, max(radius, isco)) for radius in r]).T
    p_ray, p_gas = e * (r * r + a * a) - a * b, energy * (r * r + a * a) - a * momentum
    w_ray, w_gas = b - a * e, momentum - a * energy
    infall = np.where(r < isco, np.sqrt(abs(p_gas**2 - delta * (r * r + w_gas**2))), 0)  # -r^2 dr/d(tau)
    return r * r / (p_ray * p_gas / delta + state[_P_R] * infall - w_ray * w_gas)
