"""Whose path the diagram shows."""

from typing import Any, Literal

import numpy as np

from bhtrace.scene import Scene
from bhtrace.scene.labels import without_ray_labels


def subject_of(scene: Scene) -> Literal["light", "body"]:
    overlay = scene.overlay
    if scene.is_wormhole:
        return "light"
    if overlay.subject != "auto":
        return overlay.subject
    picked = overlay.launch[0] or (overlay.rays and any(overlay.ray))
    return "light" if picked or scene.body.model == "none" else "body"


def follows_camera(scene: Scene) -> bool:
    """Whether the diagram shows light that reaches the camera. A wormhole's always does."""
    if scene.is_wormhole:
        return True
    return scene.overlay.rays and subject_of(scene) == "light" and not scene.overlay.launch[0]


def only_ray(scene: Scene, look: np.ndarray) -> dict[str, Any]:
    """The settings that make `look` the only picked ray."""
    labels = without_ray_labels(scene.overlay.labels)
    return {"overlay.ray": look.tolist(), "overlay.second_ray": (0.0, 0.0, 0.0), "overlay.labels": labels}
