"""Cuts a timeline into frames. Each has a request to render, and a stamp that changes if its picture would."""

import hashlib
import json
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from bhtrace import host
from bhtrace.errors import InputError
from bhtrace.export.asset_digests import AssetDigests
from bhtrace.export.formats import STAMP
from bhtrace.export.frame_renderer import FrameRequest
from bhtrace.export.timeline import Timeline
from bhtrace.gpu.device import Size
from bhtrace.gpu.post.accumulation import Moment
from bhtrace.languages import Language, current
from bhtrace.limits import MAX_FRAMES
from bhtrace.physics.camera.motion import degrees_apart
from bhtrace.physics.camera.view import film_scale
from bhtrace.physics.constraints import checked_scene
from bhtrace.scene import SETTINGS, Scene
from bhtrace.scene.png import SCENE
from bhtrace.scene.saving import scene_text

_MIN_SUBFRAMES, _MAX_SUBFRAMES = 4, 32  # of the shutter's time, unless the samples are given
_SUBFRAME_PIXELS = 1.5  # how far the sky may move in one subframe


@dataclass(frozen=True)
class FramePlan:
    timeline: Timeline
    size: Size
    fps: float
    quality: str = "normal"
    samples: int | None = None  # None: one, or as many as the motion blur needs
    shutter: float = 0.0  # degrees: 360 is open for the whole of a frame's time
    assets: AssetDigests = field(default_factory=AssetDigests)
    language: Language = field(default_factory=current)

    def __post_init__(self) -> None:
        if self.count > MAX_FRAMES:
            raise InputError(f"the movie would have {self.count:,} frames, and the limit is {MAX_FRAMES:,}")

    @property
    def count(self) -> int:
        return max(round(self.timeline.seconds * self.fps), 1)

    def scenes(self, frames: slice | None = None) -> Iterator[Scene]:
        """That of each frame."""
        return (self.timeline.at(index / self.fps)[0] for index in range(self.count)[frames or slice(None)])

    def stamp(self, index: int) -> str:
        """Raises InputError if the frame's scene cannot exist, or lacks a file."""
        scene, caption = self.timeline.at(index / self.fps)
        scenes = [scene, self._scene(index, -0.5), self._scene(index, 0.5)] if self.shutter else [scene]
        try:
            facts = [self._facts(checked_scene(each)) for each in scenes]
        except InputError as error:
            raise InputError(f"frame {index}, at {index / self.fps:.4g} seconds: {error}") from None
        options = host.version(), self.size, self.quality, self.samples, caption and asdict(caption), self._words_digest
        return hashlib.sha256(json.dumps([facts, options]).encode()).hexdigest()[:32]

    def request(self, index: int, suffix: str, folder: Path = Path()) -> FrameRequest:
        """The frame carries its scene, with paths from `folder`, so that it opens as a still does."""
        scene, caption = self.timeline.at(index / self.fps)
        moments, texts = self._moments(index), {STAMP: self.stamp(index)}
        with suppress(InputError):  # a path that is not Unicode cannot be written down, but its file can be drawn
            texts[SCENE] = scene_text(scene, folder)
        samples = self.samples or len(moments) or 1
        carried = tuple(texts.items())
        return FrameRequest(scene, self.size, self.quality, samples, suffix, carried, moments, caption, self.language)

    @cached_property
    def _words_digest(self) -> str:
        return hashlib.sha256(json.dumps(asdict(replace(self.language, source=""))).encode()).hexdigest()

    def _moments(self, index: int) -> tuple[Moment, ...]:
        """Divides the shutter's time into subframes. The stars trail through each, and so join up into streaks."""
        if not self.shutter:
            return ()
        first, last = self._scene(index, -0.5), self._scene(index, 0.5)
        pixels = math.radians(degrees_apart(first, last)) / film_scale(first, self.size)[0]
        count = self.samples or min(max(math.ceil(pixels / _SUBFRAME_PIXELS), _MIN_SUBFRAMES), _MAX_SUBFRAMES)
        scenes = [self._scene(index, (step + 1) / (2 * count) - 0.5) for step in range(2 * count)]
        return tuple(zip(scenes[::2], scenes[1::2], strict=True))

    def _scene(self, index: int, share: float) -> Scene:
        """At a share of the exposure from its middle."""
        return self.timeline.at((index + share * self.shutter / 360) / self.fps)[0]

    def _facts(self, scene: Scene) -> list[Any]:
        """With a file's contents in place of its path, and without the last digits, in which machines differ."""
        files = self.assets.of(scene)
        return [files[key].digest if key in files else _rounded(scene.get(key)) for key in SETTINGS]


def _rounded(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_rounded(part) for part in value]
    return f"{value:.10g}" if isinstance(value, float) else value
