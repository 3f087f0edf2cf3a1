"""The scene's picture: quick while it moves, refined while it is still, and stretched over the window."""

import numpy as np

from bhtrace.gpu.device import Size, Texture
from bhtrace.gpu.jobs import Job
from bhtrace.gpu.renderer import Renderer
from bhtrace.gpu.targets import copy
from bhtrace.overlays.panes import Pane
from bhtrace.scene import Scene
from bhtrace.viewer.frame.governor import LEVELS, Level


class Picture:
    def __init__(self, renderer: Renderer) -> None:
        self._renderer = renderer
        # Without a GPU the cubic filter would cost much of what a smaller picture saves.
        self._cubic = not renderer.device.software
        self._subject: tuple[Scene, Size, Level, Scene | None] | None = None
        self._refining: Job[Texture] | None = None
        self._texture: Texture | None = None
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
        # The view is at rest. Without this wait, samples would queue up on the GPU ahead of the next key's frame.
        self._renderer.device.finish()
        return self.refined

    def clear(self) -> None:
        self._subject, self._refining, self._texture, self.refined = None, None, None, False

    def show(self, size: Size, pane: Pane | None) -> None:
        """Fill the window's `size` pixels with black, and the `pane`, if any, with the picture."""
        device, texture = self._renderer.device, self._texture
        with device.active():
            screen = device.screen(size)
            if texture is None or pane != Pane(size):
                device.clear(screen, (0, 0, 0, 1))
            if texture is not None and pane is not None:
                program = device.program("common/screen.vert", "ui/picture.frag", CUBIC=self._cubic)
                viewport = pane.origin[0], size[1] - pane.box[3], *pane.size
                device.draw(program, screen, {"picture": texture}, viewport=viewport)

    def pixels(self) -> np.ndarray:
        """The picture without any text, as uint8 (H, W, 3)."""
        assert self._texture is not None
        device = self._renderer.device
        with device.active():
            target = device.target(self._texture.size, "rgba8")
            copy(device, target, self._texture)
            return device.read(target, components=3)
