"""Single rays, as `Renderer.trace` reports them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bhtrace.errors import InputError
from bhtrace.gpu.post.tiles import Tile
from bhtrace.gpu.trace.tracer import Tracer
from bhtrace.gpu.trace.view import View
from bhtrace.physics import kerr
from bhtrace.physics.view import azimuth_turn, traced_azimuth
from bhtrace.scene import Scene

_AT_ONCE = 1 << 20


@dataclass(frozen=True)
class Rays:
    """Where the light of each look came from. NaN marks what does not exist."""

    sky: np.ndarray  # (N, 3) sky directions
    shift: np.ndarray  # (N,) observed over emitted frequency
    disk_r: np.ndarray  # (N, 3) the first three hits on the disk, nearest first
    disk_phi: np.ndarray  # (N, 3) Boyer-Lindquist, degrees
    disk_shift: np.ndarray  # (N, 3)
    disk_delay: np.ndarray  # (N, 3) Boyer-Lindquist time from the disk to the camera, in M


def trace_looks(tracer: Tracer, scene: Scene, looks: Any) -> Rays:
    units = unit_vectors(looks, "looks")
    thin = "none" if scene.disk.model == "none" else "blackbody"
    view = View.of(scene.updated({"disk.model": thin, "overlay.false_color": "none"}), Tile.whole((1, 1)))
    parts = [tracer.looks(view, units[start : start + _AT_ONCE]) for start in range(0, len(units), _AT_ONCE)]
    layers = np.concatenate(parts, axis=1, dtype=float) if parts else np.empty((1, 0, 4))
    sky = np.where(layers[0, :, 3:] > 0, layers[0], np.nan)
    hits = np.full((3, len(units), 4), np.nan)
    hits[: len(layers) - 1] = np.where(layers[1:, :, 2:3] != 0, layers[1:], np.nan)
    x, y, shift, lag = hits.T
    r, phi = np.hypot(x, y), (np.degrees(np.arctan2(y, x)) + traced_azimuth(scene)) % 360
    return Rays(sky[:, :3] @ azimuth_turn(scene).T, 1 / sky[:, 3], r, phi, abs(shift), _delay(scene, r, lag))


def _delay(scene: Scene, r: np.ndarray, lag: np.ndarray) -> np.ndarray:
    """Boyer-Lindquist time, from the lag of spacetime/delay.glsl. It is infinite for a camera on the horizon."""
    a, camera = scene.hole.spin, scene.camera.r
    if not scene.hole.lensing:
        return lag + camera + r
    return lag + 2 * camera + kerr.tortoise(a, r) - kerr.tortoise(a, camera)


def unit_vectors(given: Any, name: str) -> np.ndarray:
    try:
        vectors = np.atleast_2d(np.asarray(given, float))
    except (TypeError, ValueError):
        raise InputError(f"{name} must be an array of numbers with shape (N, 3)") from None
    if vectors.ndim != 2 or vectors.shape[1] != 3:
        raise InputError(f"{name} must have shape (N, 3), not {vectors.shape}")
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    if not (np.isfinite(lengths) & (lengths > 0)).all():
        raise InputError(f"all {name} must be finite and not zero")
    return vectors / lengths
