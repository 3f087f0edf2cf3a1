"""The scene's picture: quick while it moves, refined while it is still, and stretched over the window."""

import moderngl
import numpy as np

from bhtrace.gpu.device import Size
from bhtrace.gpu.gl.context import is_software
from bhtrace.gpu.jobs import Job
from bhtrace.gpu.renderer import Renderer
from bhtrace.scene import Scene
from bhtrace.viewer.framing import Pane
from bhtrace.viewer.governor import LEVELS, Level


class Picture:
    def __init__(self, renderer: Renderer) -> None:
        self._renderer = renderer
        # Without a GPU the cubic filter would cost much of what a smaller picture saves.
        self._cubic = not is_software(renderer.ctx)
        self._subject: tuple[Scene, Size, Level, Scene | None] | None = None
        self._refining: Job[moderngl.Texture] | None = None
        self._texture: moderngl.Texture | None = None
        self.refined = False

    def render(self, scene: Scene, size: Size, level: Level, later: Scene | None = None) -> bool:
        """Render a frame for a window of `size`, unless it is the one in hand. Returns whether it did."""
        subject = scene, size, level, later
        if subject == self._subject:
            return False
        self.clear()  # a render that fails still ends the life of the texture before it
        self._texture = self._renderer.frame(scene, level.size(size), level.quality, later)
        self._subject = subject
        return True

    def improve(self, scene: Scene, size: Size) -> bool:
        """One step towards a still: a full frame, then a sample at a time. Returns whether the picture changed."""
        if self.render(scene, size, LEVELS[0]):
            return True
        if self.refined:
            return False
        job, self._refining = self._refining or self._renderer.refine(scene, size), None
        try:
            next(job)
        except StopIteration as end:
            self._texture, self.refined = end.value, True
        else:
            self._refining = job
        self._renderer.ctx.finish()  # or samples would queue up on the GPU ahead of the next key's frame
        return self.refined

    def clear(self) -> None:
        self._subject, self._refining, self._texture, self.refined = None, None, None, False

    def show(self, target: moderngl.Framebuffer, size: Size, pane: Pane | None) -> None:
        """Fill `size` pixels of `target` with black, and the `pane`, if any, with the picture."""
        texture = self._texture
        if texture is None or pane != Pane(size):
            target.clear(alpha=1.0, viewport=(0, 0, *size))
        if texture is None or pane is None:
            return
        target.viewport = (pane.origin[0], size[1] - pane.box[3], *pane.size)
        texture.filter = moderngl.LINEAR, moderngl.LINEAR
        self._renderer.ctx.disable(moderngl.BLEND)
        program = self._renderer.device.shaders.program("common/screen.vert", "ui/picture.frag", CUBIC=self._cubic)
        program.fill(target, picture=texture)

    def pixels(self) -> np.ndarray:
        """The picture without any text, as uint8 (H, W, 3)."""
        assert self._texture is not None
        width, height = self._texture.size
        return np.frombuffer(self._texture.read(), np.uint8).reshape(height, width, 4)[..., :3].copy()
