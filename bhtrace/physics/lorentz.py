"""The special relativity that every spacetime uses at the camera."""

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
