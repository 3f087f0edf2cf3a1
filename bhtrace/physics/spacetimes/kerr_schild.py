"""Rest frames in Kerr-Schild coordinates, where the metric is eta + f l l, with l = (1, n) and n a unit vector."""

import numpy as np


def rest_frames(a: float, r: np.ndarray, position: np.ndarray, four_velocity: np.ndarray) -> np.ndarray:
    """The covectors (N, 4, 4) of bodies' rest frames, boosted from the observer who moves normal to constant time."""
    x, y, z = position.T
    ring, cos = r * r + a * a, z / r
    n = np.array([(r * x + a * y) / ring, (r * y - a * x) / ring, cos])
    f = 2 * r / (r * r + (a * cos) ** 2)
    stretch = np.sqrt(1 + f)
    normal = np.zeros((4, 4, len(r)))
    normal[0, 0] = 1 / stretch
    normal[1:, 0] = f / stretch * n
    normal[1:, 1:] = np.eye(3)[:, :, None] + (stretch - 1) * n[:, None] * n
    return boosted(normal, four_velocity)


def boosted(frame: np.ndarray, four_velocity: np.ndarray) -> np.ndarray:
    """Orthonormal covectors (4, 4, N), boosted without rotation to the four-velocities (N, 4), as (N, 4, 4)."""
    momentum = np.einsum("imn,mn->in", frame[1:], four_velocity.T)
    gamma = np.sqrt(1 + (momentum * momentum).sum(axis=0))
    along = np.einsum("in,imn->mn", momentum, frame[1:])
    result = np.empty((4, 4, len(gamma)))
    result[0] = gamma * frame[0] - along
    result[1:] = frame[1:] + momentum[:, None] * (along / (gamma + 1) - frame[0])
    return result.transpose(2, 0, 1)
