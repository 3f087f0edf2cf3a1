"""Free bodies around a Kerr hole, from its metric alone. A state is (v, r, theta, ingoing phi) and its momenta."""

import numpy as np
from scipy.integrate import solve_ivp

_TINY = 1e-30j  # a complex step, which gives derivatives to full precision


def inverse_metric(a, r, theta):
    sin2, ring = np.sin(theta) ** 2, r * r + a * a
    rows = [[a * a * sin2, ring, 0, a], [ring, ring - 2 * r, 0, a], [0, 0, 1, 0], [a, a, 0, 1 / sin2]]
    return np.array(rows) / (ring - a * a * sin2)


def slopes(function, r, theta):
    """Along the four coordinates."""
    along_r, along_theta = (function(r + dr, theta + dt).imag / _TINY.imag for dr, dt in ((_TINY, 0), (0, _TINY)))
    return np.array([0 * along_r, along_r, along_theta, 0 * along_r])


def at_rest(a, r, theta, momentum=0.0):
    """With no motion in r or theta, and that angular momentum."""
    inverse = inverse_metric(a, r, theta)
    # p = fixed + energy * scaled, with p_r chosen to make dr vanish; the mass then gives the energy.
    fixed, scaled = (p - np.eye(4)[1] * (inverse[1] @ p) / inverse[1, 1] for p in np.diag([-1, 0, 0, momentum])[[3, 0]])
    energy = np.roots([scaled @ inverse @ scaled, 2 * scaled @ inverse @ fixed, fixed @ inverse @ fixed + 1]).max()
    return np.array([0, r, theta, 0, *(fixed + energy * scaled)])


def rates(a, state):
    """Hamilton's equations, in proper time."""
    (_, r, theta, _), p = state[:4], state[4:]
    force = -slopes(lambda r, theta: inverse_metric(a, r, theta), r, theta) @ p @ p / 2
    return np.concatenate([inverse_metric(a, r, theta) @ p, force])


def fly(a, state, taus, error=1e-10):
    return solve_ivp(lambda _, y: rates(a, y), (0, taus[-1]), state, "DOP853", taus, rtol=error, atol=error).y


def thrown(a, r, theta, phi, velocity):
    """With a velocity relative to the observer who has no motion in r or theta and no angular momentum."""
    inverse = inverse_metric(a, r, theta)
    metric, hover = np.linalg.inv(inverse), inverse @ at_rest(a, r, theta)[4:]
    axes = [axis / np.sqrt(axis @ metric @ axis) for axis in (inverse[1], inverse[2], np.eye(4)[3])]
    u = (hover + np.array(velocity) @ axes) / np.sqrt(1 - np.dot(velocity, velocity))
    return np.array([0, r, theta, phi, *metric @ u])


def kerr_schild(a, position):
    """r, f and l, where the metric in (t, x, y, z) is eta + f l l. These coordinates are regular on the axis."""
    x, y, z = position
    half = (x * x + y * y + z * z - a * a) / 2
    r = np.sqrt(half + np.sqrt(half * half + (a * z) ** 2))
    null = np.array([1 + 0 * r, (r * x + a * y) / (r * r + a * a), (r * y - a * x) / (r * r + a * a), z / r])
    return r, 2 * r**3 / (r**4 + (a * z) ** 2), null


def cartesian_metric(a, position):
    _, f, null = kerr_schild(a, position)
    return np.diag([-1.0, 1, 1, 1]) + f * np.outer(null, null)


def fly_cartesian(a, event, four_velocity, taus, error=1e-12):
    """Hamilton's equations in (t, x, y, z). It returns the events (4, N)."""
    signs = np.array([-1.0, 1, 1, 1])

    def rates(_, state):
        p = state[4:]
        _, f, null = kerr_schild(a, state[1:4, None] + _TINY * np.eye(3))
        along = (signs * p) @ null
        force = (f * along * along).imag / _TINY.imag / 2
        return np.concatenate([signs * (p - (f * along * null)[:, 0].real), [0], force])

    state = [*event, *cartesian_metric(a, event[1:]) @ four_velocity]
    return solve_ivp(rates, (0, taus[-1]), state, "DOP853", taus, rtol=error, atol=error).y[:4]


def christoffel(a, r, theta):
    """Indexed [up, down, down]."""
    dg = slopes(lambda r, theta: np.linalg.inv(inverse_metric(a, r, theta)), r, theta)
    return np.einsum("im,jmk->ijk", inverse_metric(a, r, theta), dg + dg.transpose(2, 1, 0) - dg.transpose(1, 0, 2)) / 2


def tides(a, state):
    """The relative accelerations of neighbors per unit of length, along the principal directions."""
    r, theta, step = state[1], state[2], 1e-5
    u, gamma, change = rates(a, state)[:4], christoffel(a, r, theta), np.zeros((4, 4, 4, 4))
    change[1] = (christoffel(a, r + step, theta) - christoffel(a, r - step, theta)) / (2 * step)
    change[2] = (christoffel(a, r, theta + step) - christoffel(a, r, theta - step)) / (2 * step)
    half = np.einsum("kilj->ijkl", change) + np.einsum("ikm,mlj->ijkl", gamma, gamma)
    return np.linalg.eigvals(-np.einsum("ijkl,j,l->ik", half - half.transpose(0, 1, 3, 2), u, u)).real


def hover_velocities(hole, events):
    """The inverse of the hole's `launch`: velocities (N, 3) relative to hover, which are NaN inside the horizon."""
    a, r, (outward, southward, around) = hole.spin, events.r, events.momenta.T
    delta = np.where(r > hole.horizon, (r - hole.horizon) * (r - hole.inner_horizon), np.nan)
    lean2 = (a * np.sin(events.theta)) ** 2
    rho, sigma = np.sqrt(r * r + a * a - lean2), np.sqrt((r * r + a * a) ** 2 - lean2 * delta)
    momentum = np.array([outward / (rho * np.sqrt(delta)), southward / rho, around * rho / sigma])
    return (momentum / np.sqrt(1 + (momentum * momentum).sum(axis=0))).T
