"""The small picture that the page shows while it loads.

static/poster.jpg is what render_poster gives for the opening preset. Write it again if that preset changes.
"""

import io

from PIL import Image

from bhtrace.errors import GraphicsError
from bhtrace.gpu.renderer import Renderer
from bhtrace.scene import Scene
from bhtrace.scene.files import OPENING_PRESET, read_scene

SIZE = 960, 540


def poster(scene: Scene, backend: str = "auto") -> bytes | None:
    """None if static/poster.jpg will do: it shows the usual opening scene, and stands in where there is no OpenGL."""
    try:
        return None if scene == read_scene(OPENING_PRESET) else render_poster(scene, backend)
    except GraphicsError:
        return None


def render_poster(scene: Scene, backend: str = "auto") -> bytes:
    result = io.BytesIO()
    with Renderer(backend) as renderer:
        Image.fromarray(renderer.render(scene, SIZE)).convert("RGB").save(result, "JPEG", quality=78, optimize=True)
    return result.getvalue()
