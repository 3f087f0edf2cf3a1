"""bhtrace: a real-time black-hole viewer and renderer. See docs/api.md."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bhtrace.api import load_scene
    from bhtrace.errors import GraphicsError, InputError
    from bhtrace.gpu.renderer import Renderer
    from bhtrace.gpu.trace.rays import Rays
    from bhtrace.scene import Scene
    from bhtrace.scene.files import presets
    from bhtrace.scene.saving import save_scene
    from bhtrace.theory import (
        BodyPath,
        Orbit,
        RayPath,
        body_orbit,
        body_path,
        circular_orbit,
        critical_impact,
        deflection,
        horizon,
        isco,
        photon_orbit,
        ray_path,
        shadow_outline,
        shadow_width,
    )

__all__ = [
    "BodyPath",
    "GraphicsError",
    "InputError",
    "Orbit",
    "RayPath",
    "Rays",
    "Renderer",
    "Scene",
    "body_orbit",
    "body_path",
    "circular_orbit",
    "critical_impact",
    "deflection",
    "horizon",
    "isco",
    "load_scene",
    "photon_orbit",
    "presets",
    "ray_path",
    "save_scene",
    "shadow_outline",
    "shadow_width",
]
# The names that are not listed here are defined in bhtrace.theory.
_DEFINED_IN = {
    "GraphicsError": "bhtrace.errors",
    "InputError": "bhtrace.errors",
    "Rays": "bhtrace.gpu.trace.rays",
    "Renderer": "bhtrace.gpu.renderer",
    "Scene": "bhtrace.scene",
    "load_scene": "bhtrace.api",
    "presets": "bhtrace.scene.files",
    "save_scene": "bhtrace.scene.saving",
}


def __getattr__(name: str) -> object:
    """Import on first use, so that the command can answer a Ctrl-C from its start."""
    if name not in __all__:
        raise AttributeError(f"module 'bhtrace' has no attribute {name!r}")
    return getattr(import_module(_DEFINED_IN.get(name, "bhtrace.theory")), name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]
