"""Polarization angles by parallel transport in float64, from the metric alone. No Walker-Penrose constant is used."""

import numpy as np
from scipy.integrate import solve_ivp

from bhtrace.physics.spacetimes import kerr


def metric(a, r, theta):
    """In Boyer-Lindquist coordinates (t, r, theta, phi)."""
    sin2, rho2 = np.sin(theta) ** 2, r * r + (a * np.cos(theta)) ** 2
    mixed, around = -2 * a * r * sin2 / rho2, (r * r + a * a + 2 * a * a * r * sin2 / rho2) * sin2
    rows = [2 * r / rho2 - 1, 0, 0, mixed], [0, rho2 / (r * r - 2 * r + a * a), 0, 0], [0, 0, rho2, 0]
    return np.array([*rows, [mixed, 0, 0, around]])


def connection(a, r, theta):
    slopes = np.zeros((4, 4, 4))
    slopes[1], slopes[2] = metric(a, r + 1e-30j, theta).imag / 1e-30, metric(a, r, theta + 1e-30j).imag / 1e-30
    lowered = (slopes.transpose(1, 0, 2) + slopes.transpose(1, 2, 0) - slopes) / 2
    return np.einsum("ml,lab->mab", np.linalg.inv(metric(a, r, theta)), lowered)


def frame(a, r, theta, velocity=(0, 0, 0)):
    """Columns: the four-velocity and the axes (r, theta, phi) of an observer who is boosted from hover."""
    g, velocity = metric(a, r, theta), np.array(velocity, float)
    inverse = np.linalg.inv(g)
    hover = np.column_stack(
        [-inverse[0] / np.sqrt(-inverse[0, 0]), *(np.eye(4)[k] / np.sqrt(g[k, k]) for k in (1, 2, 3))]
    )
    gamma = (1 - velocity @ velocity) ** -0.5
    spatial = np.eye(3) + gamma**2 / (gamma + 1) * np.outer(velocity, velocity)
    return hover @ np.block([[gamma, gamma * velocity], [gamma * velocity[:, None], spatial]])


def gas_frame(a, r):
    energy, momentum = kerr.orbit_constants(a, max(r, kerr.isco(a)))
    g, lowered = metric(a, r, np.pi / 2), np.array([-energy, 0, 0, momentum])
    moving = np.linalg.inv(g) @ lowered
    moving[1] = -np.sqrt(max(-1 - moving @ lowered, 0) / g[1, 1])
    local = np.linalg.solve(frame(a, r, np.pi / 2), moving)
    return frame(a, r, np.pi / 2, local[1:] / local[0])


def crossings(a, r, theta, velocity, look, field):
    """For each crossing of the equator: r, the shift, the polarization angle, and sin^2 from the ray to the field."""
    up = np.array([0, -1, 0]) + look[1] * look
    up /= np.linalg.norm(up)
    carried = frame(a, r, theta, velocity) @ np.array([[1, *-look], [0, *up], [0, *np.cross(look, up)]]).T

    def rates(_, state):
        vectors = state[4:].reshape(4, 3)
        change = -np.einsum("mab,a,bv->mv", connection(a, *state[1:3]), vectors[:, 0], vectors)
        return np.concatenate([vectors[:, 0], change.ravel()])

    def ends(_, state):
        return (state[1] - 1.03 * kerr.horizons(a)[0]) * (1.5 * r + 40 - state[1])

    ends.terminal = True
    start, events = [0, r, theta, 0, *carried.ravel()], [lambda _, state: np.cos(state[2]), ends]
    found = []
    for state in solve_ivp(rates, (0, -1e5), start, "DOP853", events=events, rtol=1e-11, atol=1e-16).y_events[0]:
        vectors = np.linalg.solve(gas_frame(a, state[1]), state[4:].reshape(4, 3))
        magnetic = np.array([field[0], -field[2], field[1]]) / np.linalg.norm(field)
        electric = np.cross(vectors[1:, 0] / vectors[0, 0], magnetic)
        along_up, along_right = electric @ vectors[1:, 1:]
        found.append((state[1], 1 / vectors[0, 0], np.degrees(np.arctan2(-along_right, along_up)), electric @ electric))
    return found
