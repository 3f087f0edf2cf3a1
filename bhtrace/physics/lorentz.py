"""The special relativity that every spacetime uses at the camera and at a body."""

import math

import numpy as np

MIN_GAP = 1e-6  # Closer to a limit than this, in M or in c, float32 cannot tell the rays apart.
ARRIVING = np.diag([1.0, -1.0, -1.0, -1.0])  # takes (1, look) to the momentum of the light, which travels the other way


def lorentz_boost(velocity: np.ndarray) -> np.ndarray:
    """Takes four-vectors from the frame that moves with `velocity` to the frame that it is measured in."""
    gamma = 1 / math.sqrt(1 - velocity @ velocity)
    boost = np.empty((4, 4))
    boost[0, 0] = gamma
    boost[0, 1:] = boost[1:, 0] = gamma * velocity
    boost[1:, 1:] = np.eye(3) + gamma * gamma / (gamma + 1) * np.outer(velocity, velocity)
    return boost


def boosted(frame: np.ndarray, four_velocity: np.ndarray) -> np.ndarray:
    """Orthonormal covectors (4, 4, N), boosted without rotation to the four-velocities (N, 4), as (N, 4, 4)."""
    momentum = np.einsum("imn,mn->in", frame[1:], four_velocity.T)
    gamma = np.sqrt(1 + (momentum * momentum).sum(axis=0))
    along = np.einsum("in,imn->mn", momentum, frame[1:])
    result = np.empty((4, 4, len(gamma)))
    result[0] = gamma * frame[0] - along
    result[1:] = frame[1:] + momentum[:, None] * (along / (gamma + 1) - frame[0])
    return result.transpose(2, 0, 1)


def matrix_at_rest(radius: float) -> np.ndarray:
    """Takes light's momentum to the rows of a ray matrix, where there is no gravity and the sphere has this radius."""
    return np.array([[1, 0, 0, 0], [0, 0, 0, radius], [0, 0, radius, 0], [0, 1, 0, 0]])
