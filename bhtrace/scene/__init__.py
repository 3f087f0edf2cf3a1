"""The schema, scene files and presets. No OpenGL."""

from bhtrace.scene.schema import SETTINGS, Scene

__all__ = ["SETTINGS", "Scene"]
