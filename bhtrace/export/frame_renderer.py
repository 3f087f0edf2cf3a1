"""Renders one picture file from a request, which holds only data and so can be sent to another machine."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from bhtrace.export.formats import FORMATS
from bhtrace.export.layout import Layout
from bhtrace.gpu.device import Size
from bhtrace.gpu.post.accumulation import Moment
from bhtrace.gpu.renderer import Renderer
from bhtrace.languages import Language, current, using
from bhtrace.lessons.files import Caption
from bhtrace.overlays.annotator import Annotator, has_marks
from bhtrace.scene import Scene
from bhtrace.scene.credits import credited


@dataclass(frozen=True)
class FrameRequest:
    scene: Scene
    size: Size
    quality: str
    samples: int
    suffix: str  # one of FORMATS
    texts: tuple[tuple[str, str], ...] = ()  # for the file to carry, by keyword
    moments: tuple[Moment, ...] = ()  # for motion blur
    caption: Caption | None = None
    language: Language = field(default_factory=current)

    def mapped(self, change: Callable[[Scene], Scene]) -> "FrameRequest":
        moments = tuple((change(middle), end and change(end)) for middle, end in self.moments)
        return replace(self, scene=change(self.scene), moments=moments)


class FrameRenderer:
    """Turns requests into the contents of their files."""

    def __init__(self, renderer: Renderer) -> None:
        self._renderer = renderer
        self._annotators = {basic: Annotator(renderer, basic) for basic in (False, True)}

    def render(self, request: FrameRequest, progress: Callable[[int, int], None] | None = None) -> bytes:
        kind = FORMATS[request.suffix]
        draw = self._renderer.radiance if kind.linear else self._renderer.render
        pixels = draw(
            request.scene,
            request.size,
            request.quality,
            samples=request.samples,
            moments=request.moments,
            progress=progress,
        )
        if not kind.linear and (request.caption or has_marks(request.scene)):
            with using(request.language):
                pixels = self._annotators[request.quality == "basic"].annotate(pixels, request.scene, request.caption)
        return kind.encode(pixels, dict(request.texts) | credited(request.scene), Layout.of(request.scene))
