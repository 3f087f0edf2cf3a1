"""Single rays, as `Renderer.trace` reports them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bhtrace.errors import InputError
from bhtrace.gpu.tracer import Tracer
from bhtrace.gpu.view import View
from bhtrace.physics.view import azimuth_turn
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


def trace_looks(tracer: Tracer, scene: Scene, looks: Any) -> Rays:
    units = _unit_looks(looks)
    view = View.of(scene, (1, 1))
    parts = [tracer.looks(view, units[start : start + _AT_ONCE]) for start in range(0, len(units), _AT_ONCE)]
    layers = np.concatenate(parts, axis=1, dtype=float) if parts else np.empty((1, 0, 4))
    sky = np.where(layers[0, :, 3:] > 0, layers[0], np.nan)
    none = np.full((len(units), 3), np.nan)
    return Rays(sky[:, :3] @ azimuth_turn(scene).T, 1 / sky[:, 3], none, none, none)


def _unit_looks(looks: Any) -> np.ndarray:
    try:
        vectors = np.atleast_2d(np.asarray(looks, float))
    except (TypeError, ValueError):
        raise InputError("looks must be an array of numbers with shape (N, 3)") from None
    if vectors.ndim != 2 or vectors.shape[1] != 3:
        raise InputError(f"looks must have shape (N, 3), not {vectors.shape}")
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    if not (np.isfinite(lengths) & (lengths > 0)).all():
        raise InputError("every look must be finite and not zero")
    return vectors / lengths
