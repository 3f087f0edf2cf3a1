"""Random cameras, and looks that are hard to trace, for fitting the integrator's steps and for checking them."""

import math

import numpy as np

import bhtrace
from bhtrace.physics.camera import shadow
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.spacetimes import kerr
from bhtrace.physics.spacetimes.kerr import Kerr
from bhtrace.scene import Scene

MOTIONS = ("hover", "static", "orbit", "fall", "custom")


def unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def random_spin(rng: np.random.Generator) -> float:
    """Of either sign. Half are above 0.9 in size, where tracing is hardest."""
    sizes = [0, *rng.uniform(0, 0.9999, 2), *(1 - 10 ** rng.uniform(-4, -1, 2)), 0.9999]
    return float(rng.choice([-1, 1]) * rng.choice(sizes))


def random_scene(rng: np.random.Generator, spin: float, inside: bool = False) -> Scene:
    """A camera of any motion outside the horizon, or a fall `inside` it, and a disk from the ISCO out to r = 50."""
    motion = "fall" if inside else str(rng.choice(MOTIONS))
    theta = float(rng.choice([math.degrees(math.acos(rng.uniform(-1, 1))), 90, 0, 180], p=[0.86, 0.1, 0.02, 0.02]))
    outer, inner = kerr.horizons(spin)
    height = 10 ** (rng.uniform(-1, 1.5) if rng.uniform() < 0.6 else rng.uniform(-2.5, 4))
    outside = min(max(Kerr(spin).innermost_radius(theta, motion)[0], outer) + height, 10000)
    keys = {
        "hole.spin": spin,
        "camera.r": inner + rng.uniform(0.05, 1) * (outer - inner) if inside else outside,
        "camera.theta": theta,
        "camera.phi": rng.uniform(0, 360),
        "camera.motion": motion,
        "camera.velocity": unit(rng.normal(size=3)) * rng.uniform(0, 0.95),
        "disk.model": "swatches",
        "disk.inner": kerr.isco(spin),
        "disk.outer": 50.0,
    }
    return bhtrace.load_scene(None, keys)


def random_looks(rng: np.random.Generator, scene: Scene, count: int) -> np.ndarray:
    """Half lie near the shadow's edge, on either side, a quarter further in or out, and the rest anywhere."""
    observer = observer_of(scene)
    looks = unit(rng.normal(size=(count, 3)))
    if scene.camera.r > kerr.horizons(scene.hole.spin)[0]:
        near, far = count // 2, count // 4
        edge, middle = shadow.outline(observer, 90)[rng.integers(90, size=near + far)], shadow.center(observer)
        offsets = np.concatenate(
            [rng.choice([-1, 1], near) * 10 ** rng.uniform(-3, -0.3, near), 10 ** rng.uniform(-1, 1, far) - 1]
        )
        away = (edge @ middle)[:, None] * edge - middle  # along the sphere, as long as the sine of the shadow's radius
        looks[: near + far] = unit(edge + offsets[:, None] * away)
    return looks
