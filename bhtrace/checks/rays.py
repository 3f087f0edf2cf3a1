"""Checks of traced rays against exact results."""

import math

import numpy as np

from bhtrace.api import load_scene
from bhtrace.checks.result import Result
from bhtrace.gpu.renderer import Renderer

FAR = 10_000.0  # a camera's radius at which a look's angle is its impact parameter over r


def bending(renderer: Renderer) -> Result:
    """With no spin, light at b = 6 sweeps 2.430490 rad between infinity and its closest approach."""
    x, y, _ = _distant_rays(renderer, 0.0, [6.0])[0]
    known = 2.430490
    swept = (math.atan2(-y, x) % math.tau + math.asin(6 / FAR)) / 2
    words = f"light at b = 6 GM/c² sweeps {swept:.4f} rad to its closest point; known {known:.4f}"
    return Result(abs(swept - known) < 1e-3, words)


def shadow(renderer: Renderer) -> Result:
    """The shadow's two equatorial edges are at the impact parameters of the circular photon orbits."""
    spin, margin = 0.9, 0.005
    edges = [-spin + side * 6 * math.cos(math.acos(-side * spin) / 3) for side in (1, -1)]
    sky = _distant_rays(renderer, spin, [edge * scale for scale in (1 - margin, 1 + margin) for edge in edges])
    words = f"at spin {spin} the edges must be within {margin:.1%} of b = {edges[0]:.3f} and {edges[1]:.3f} GM/c²"
    return Result(bool(np.isnan(sky[:2]).all() and np.isfinite(sky[2:]).all()), words)


def _distant_rays(renderer: Renderer, spin: float, impacts: list[float]) -> np.ndarray:
    """The sky directions of equatorial light with these impact parameters, positive if it turns towards +phi."""
    sines = np.array(impacts) * math.sqrt(1 - 2 / FAR) / FAR
    looks = np.stack([-np.sqrt(1 - sines**2), np.zeros_like(sines), -sines], axis=1)
    return renderer.trace(load_scene(None, {"hole.spin": spin, "camera.r": FAR}), looks).sky
