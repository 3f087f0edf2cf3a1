"""How tides pull a body out of shape.

The body is whole until the tide exceeds `body.strength`, at the tearing radius. From there on its parts fall freely.
In a fall straight in from far away, without spin, the separation of two neighboring parts then follows exactly from the
equation of geodesic deviation. With x the radius over the tearing radius, it has grown by these factors:

    along the radius: (4 / sqrt(x) + x^2) / 5           across it: 2 sqrt(x) - x

They are used for every path and spin. So the shape depends on the radius alone, and a body that rises again recovers.
"""

import numpy as np

from bhtrace.physics.units import stretch_in_gees
from bhtrace.scene import Scene

_LEAST_SHARE = 0.02  # of the tearing radius. The body is 20 times as long as it is wide there, and is drawn no longer.


def body_stretch(r: float, mass: float) -> float:
    """The difference in pull across 2 meters, in g, at a radius from a hole of `mass` Suns."""
    return stretch_in_gees(2 / r**3, mass)


def tidal_shape(scene: Scene, r: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The body's length and width at these radii, as shares of those that it has when it is whole."""
    strength = scene.body.strength
    x = np.clip(r * np.cbrt(strength / body_stretch(1, scene.hole.mass)), _LEAST_SHARE, 1) if strength else r**0
    return (4 / np.sqrt(x) + x * x) / 5, 2 * np.sqrt(x) - x


def deformed(frames: np.ndarray, positions: np.ndarray, length: np.ndarray, width: np.ndarray) -> np.ndarray:
    """Rest frames (N, 4, 4) whose rulers are stretched with the body, so that it is still a ball by them."""
    outward = frames[:, 1:, 1:] @ positions[:, :, None]
    along = outward @ outward.swapaxes(1, 2) / np.sum(outward * outward, axis=1, keepdims=True)
    shrink = along / length[:, None, None] + (np.eye(3) - along) / width[:, None, None]
    return np.concatenate([frames[:, :1], shrink @ frames[:, 1:]], axis=1)
