"""The scene on the screen. This is the viewer's only use of the renderer."""

import moderngl
import numpy as np

from bhtrace.gpu.renderer import Renderer
from bhtrace.gpu.shaders import Shaders
from bhtrace.scene import Scene


class Picture:
    def __init__(self, ctx: moderngl.Context, shaders: Shaders, backend: str) -> None:
        self._ctx = ctx
        self._renderer = Renderer(backend=backend, context=ctx)
        self._program = shaders.program("screen.vert", "viewer/picture.frag")
        self._latest: tuple[Scene, tuple[int, int], moderngl.Texture] | None = None

    def draw(self, scene: Scene, size: tuple[int, int]) -> None:
        """Fill the window's `size` pixels with the scene, which is rendered only if it or the size has changed."""
        if self._latest is None or self._latest[:2] != (scene, size):
            self._latest = None  # a render that fails still ends the life of the texture before it
            self._latest = scene, size, self._renderer.frame(scene, size)
        texture = self._latest[2]
        texture.filter = moderngl.LINEAR, moderngl.LINEAR
        texture.repeat_x = texture.repeat_y = False
        self._ctx.disable(moderngl.BLEND)
        self._ctx.screen.viewport = (0, 0, *size)
        self._program.fill(self._ctx.screen, picture=texture)

    def pixels(self, scene: Scene, size: tuple[int, int]) -> np.ndarray:
        """The scene without any text, as uint8 (H, W, 3)."""
        self._latest = None
        return self._renderer.render(scene, size)

    def close(self) -> None:
        self._renderer.close()
