"""How much error a ray may be allowed, from the reference tracer."""

import numpy as np

from bhtrace.physics import reference

NUDGE = 1e-8  # radians


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def trace_with_stretch(scene, looks, disk=None):
    """`reference.trace`, and how fast each result moves with its look, which is how much it magnifies any error.

    That stretch is the largest rate, per radian, of the sky direction and of each hit's position over its radius.
    """
    looks = unit(np.reshape(looks, (-1, 3)))
    across = unit(np.cross(looks, np.eye(3)[np.argmin(abs(looks), axis=1)]))
    bundle = reference.trace(scene, [looks, looks + NUDGE * across, looks + NUDGE * np.cross(looks, across)], disk)
    sky = bundle.sky.reshape(3, -1, 3)
    spots = (bundle.disk_r * np.exp(1j * np.radians(bundle.disk_phi))).reshape(3, -1, reference.HITS)
    sky_moves = np.linalg.norm(sky[1:] - sky[0], axis=(0, 2))
    spot_moves = np.linalg.norm(spots[1:] - spots[0], axis=0) / abs(spots[0])
    stretch = np.nan_to_num(np.column_stack([sky_moves, spot_moves])).max(axis=1) / NUDGE
    return reference.Rays(*(column[: len(looks)] for column in bundle)), stretch
