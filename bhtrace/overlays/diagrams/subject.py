"""Whose path the diagram shows."""

from typing import Literal

from bhtrace.scene import Scene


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
