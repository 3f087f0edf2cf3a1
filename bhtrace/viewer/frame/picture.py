"""The scene's picture: quick while it moves, refined while it is still, and stretched over the window."""

import time

import numpy as np

from bhtrace.gpu.device import Device, Size, Target, Texture
from bhtrace.gpu.jobs import Job
from bhtrace.gpu.programs import Program
from bhtrace.gpu.renderer import Renderer
from bhtrace.gpu.targets import copy
from bhtrace.overlays.panes import Pane
from bhtrace.scene import Scene
from bhtrace.viewer.frame.governor import LEVELS, Level

FADE_SECONDS = 0.4


def stretching_program(device: Device, cubic: bool) -> Program:
    return device.program("common/screen.vert", "ui/picture.frag", CUBIC=cubic)


class Picture:
    def __init__(self, renderer: Renderer) -> None:
        self._renderer = renderer
        # Without a GPU the cubic filter would cost much of what a smaller picture saves.
        self._cubic = not renderer.device.software
        self._subject: tuple[Scene, Size, Level, Scene | None] | None = None
        self._refining: Job[Texture] | None = None
        self._texture: Texture | None = None
        self._old: Texture | None = None  # a picture that is fading away
        self._fade_end: float | None = None
        self.refined = False

    @property
    def fading(self) -> bool:
        return self._old is not None

    def render(self, scene: Scene, size: Size, level: Level, later: Scene | None = None) -> bool:
        """Render a frame for a window of `size`, unless it is the one in hand. Returns whether it did."""
        subject = scene, size, level, later
        if subject == self._subject:
            return False
        self.clear()  # a render that fails still ends the life of the texture before it
        self._texture = self._renderer.frame(scene, level.size(size), level.quality, later)
        self._subject = subject
        return True

    def improve(self, scene: Scene, size: Size, level: Level = LEVELS[0]) -> bool:
        """One step towards a still: a full frame, then a sample at a time. Returns whether the picture changed."""
        if self.render(scene, size, level):
            return True
        if self.refined:
            return False
        job, self._refining = self._refining or self._renderer.refine(scene, size, level.quality), None
        try:
            next(job)
        except StopIteration as end:
            self._texture, self.refined = end.value, True
        else:
            self._refining = job
        # The view is at rest. Without this wait, samples would queue up on the GPU ahead of the next key's frame.
        self._renderer.device.finish()
        return self.refined

    def outdate(self) -> None:
        """The next frame is to be rendered even if its scene is the same."""
        self._subject = None

    def clear(self, fade: bool = False) -> None:
        """With `fade`, the picture in hand gives way gradually to those that follow."""
        if fade and self._texture is not None:
            with self._renderer.device.active():
                self._old, self._fade_end = self._copy().texture, None
        self._subject, self._refining, self._texture, self.refined = None, None, None, False

    def show(self, size: Size, pane: Pane | None) -> None:
        """Fill the window's `size` pixels with black, and the `pane`, if any, with the picture."""
        device, texture = self._renderer.device, self._texture
        with device.active():
            screen = device.screen(size)
            if texture is None or pane != Pane(size):
                device.clear(screen, (0, 0, 0, 1))
            if texture is not None and pane is not None:
                program = stretching_program(device, self._cubic)
                viewport = pane.origin[0], size[1] - pane.box[3], *pane.size
                device.draw(program, screen, {"picture": texture, "opacity": 1.0}, viewport=viewport)
                if opacity := self._old_opacity():
                    old = {"picture": self._old, "opacity": opacity}
                    device.draw(program, screen, old, blend="paint", viewport=viewport)
            else:
                self._old = None

    def pixels(self) -> np.ndarray:
        """The picture without any text, as uint8 (H, W, 3)."""
        with self._renderer.device.active():
            return self._renderer.device.read(self._copy(), components=3)

    def _copy(self) -> Target:
        assert self._texture is not None
        target = self._renderer.device.target(self._texture.size, "rgba8")
        copy(self._renderer.device, target, self._texture)
        return target

    def _old_opacity(self) -> float:
        now = time.perf_counter()
        self._fade_end = self._fade_end or now + FADE_SECONDS
        if now >= self._fade_end:
            self._old = None
        return (self._fade_end - now) / FADE_SECONDS if self._old else 0.0
