"""What every pass is given, and what it gives back.

A pass first does all its work in textures of its own, and returns layers that draw its part of the picture. The layers
of all the passes are then drawn one after another, so that the picture's full-size target takes a single render pass.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from bhtrace.gpu.device import Target
from bhtrace.gpu.post.tonemap import Tonemap
from bhtrace.gpu.quality import Quality
from bhtrace.gpu.trace.adaptive_grid import AdaptiveGrid, Grid, GridRequest
from bhtrace.gpu.trace.view import View
from bhtrace.scene import Scene

# A depth is a number of crossings of the equator between the camera and a layer. These lie behind any such number.
SKY_DEPTH, HAZE_DEPTH, FAR_DEPTH = 3000.0, 2000.0, 1000.0
NEAREST_DEPTH = -1.0  # for light that is drawn over everything else


@dataclass(frozen=True)
class Sample:
    """One of the samples that are averaged in each pixel."""

    later: Scene | None = None  # the scene when the shutter closes on the stars
    jitter: tuple[float, float] = (0.0, 0.0)  # its place in the pixel, from the center
    width: float = 1.0  # in pixels
    tonemap: Tonemap | None = None  # With this, one pass makes the whole picture, and writes display values.


@dataclass(frozen=True)
class Frame:
    """One sample of one tile of a picture."""

    target: Target
    scene: Scene
    sample: Sample
    colors: dict[str, Any]  # the uniforms of shade/blackbody.glsl, or in false color those of shade/palette.glsl
    grids: AdaptiveGrid
    request: GridRequest

    @property
    def view(self) -> View:
        return self.request.view

    @property
    def quality(self) -> Quality:
        return self.request.quality

    @property
    def grid(self) -> Grid:
        """The picture's rays, which are traced when a pass first asks for them."""
        return self.grids.get(self.request)


class Layer(NamedTuple):
    depth: float  # The deepest is drawn first. Layers of one depth keep their order.
    draw: Callable[[], None]  # It draws into the frame's target, and into nothing else.


class Pass(Protocol):
    def layers(self, frame: Frame) -> list[Layer]:
        """There are none if the scene has nothing for this pass to draw."""


def image_depth(image: int) -> float:
    """That of an image of the disk, which lies between the things behind `image` crossings and those behind fewer."""
    return image - 0.5
