"""bhtrace: a real-time black-hole viewer and renderer. See docs/api.md."""

from bhtrace.api import load_scene
from bhtrace.errors import GraphicsError, InputError
from bhtrace.gpu.rays import Rays
from bhtrace.gpu.renderer import Renderer
from bhtrace.scene import Scene
from bhtrace.scene.files import presets, save_scene

__all__ = ["GraphicsError", "InputError", "Rays", "Renderer", "Scene", "load_scene", "presets", "save_scene"]
