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


def fly(a, state, taus):
    return solve_ivp(lambda _, y: rates(a, y), (0, taus[-1]), state, "DOP853", taus, rtol=1e-10, atol=1e-10).y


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
