"""Shares each frame's time between rendering the scene, loading its files and compiling shaders."""

import logging
import math
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, Protocol

from bhtrace.errors import DownloadError, GraphicsError, InputError
from bhtrace.gpu.device import Size
from bhtrace.gpu.jobs import Job
from bhtrace.gpu.passes.basic import simplified
from bhtrace.gpu.renderer import Renderer
from bhtrace.languages import message
from bhtrace.lessons.steps import Step
from bhtrace.scene import Scene
from bhtrace.viewer.frame.driver_record import DriverRecord
from bhtrace.viewer.frame.fallbacks import FULL, Fallback, Fallbacks
from bhtrace.viewer.frame.features import features_of
from bhtrace.viewer.frame.frame_meter import FrameMeter, GpuTimer
from bhtrace.viewer.frame.governor import LEVELS, Governor
from bhtrace.viewer.frame.picture import Picture
from bhtrace.viewer.frame.warmup import WarmUp, run_for, stand_in
from bhtrace.viewer.state.clock import at_shutters_close
from bhtrace.viewer.state.playback import fitted
from bhtrace.viewer.state.state import State

SLOW_LOAD = 0.3  # seconds, after which the screen says that something is loading
MOVING_SHARE = 0.25  # of a moving frame's time, given to loading and to compiling
RESTING_BUDGET = 0.03  # seconds of either between checks for input, when nothing moves
RETRY_SECONDS = 10.0  # after a failed download of something that has a placeholder


class Downloads(Protocol):
    """Where a page gets the files that its scenes need."""

    def fetch(self, scene: Scene) -> Job[None]:
        """It is called afresh in every turn, and yields only while something is on its way. Raises DownloadError."""

    def substitutes(self, scene: Scene) -> Mapping[str, Any]:
        """The settings to draw the scene with for as long as some of its files have failed to arrive."""


class FrameScheduler:
    """`pace` is the seconds from one frame to the next, and is None for a view at rest."""

    def __init__(
        self,
        renderer: Renderer,
        picture: Picture,
        timer: GpuTimer | None,
        downloads: Downloads | None = None,
        record: DriverRecord | None = None,
    ) -> None:
        self.renderer, self.picture, self._downloads = renderer, picture, downloads
        self.governor, self.meter = Governor(), FrameMeter(timer)
        self.fallbacks, self._warm_up = Fallbacks(renderer, record or DriverRecord()), WarmUp(renderer)
        self.shown: Scene | None = None  # the last scene that was drawn
        self.refresh_sky: Callable[[], bool] = lambda: False  # repaints a live sky, and says if it has changed
        self._step_loaded: Step | None = None  # the lesson's step whose files were last loaded ahead of its transition
        self._fallback: Fallback = FULL  # how the scene that `load` gave is to be drawn
        self._provisional = False  # and whether with placeholders
        self._drawn_as: tuple[Fallback, bool] = FULL, False
        self._drew_moving_frame = False
        self._governed: object = None  # what the governor's choice of the basic picture was about
        self._loading_since: float | None = None
        self._retry_at, self._substituting = 0.0, False

    @property
    def loading(self) -> bool:
        return self._loading_since is not None

    @property
    def slow(self) -> bool:
        """Whether a load has taken long enough to mention."""
        return self._loading_since is not None and time.perf_counter() - self._loading_since > SLOW_LOAD

    @property
    def basic(self) -> bool:
        """Whether the picture in hand is a basic one."""
        return self._drawn_as[0].basic

    @property
    def settled(self) -> bool:
        """Whether the scene is drawn as well as it is going to be."""
        completing = self._provisional and time.perf_counter() >= self._retry_at
        return self.fallbacks.settled and not (self.loading or completing)

    def busy(self, state: State) -> bool:
        """Whether there is work to do even if nothing moves."""
        return not (self.settled and self.picture.refined) or self.picture.fading or self._warm_up.pending(state)

    def load(self, state: State, pace: float | None, cut: bool = False) -> Scene | None:
        """Load for a moment. Returns the state's scene if it is ready, and otherwise what can be shown meanwhile.

        After a `cut` to another scene or step, that is the picture before, just as it was.
        """
        since, self._loading_since = self._loading_since, None
        if (governed := (state.home, state.scene.disk.model, state.quality)) != self._governed:
            self._governed = governed
            self.governor.reconsider_basic(allowed=state.quality == "auto")
        quality = "basic" if self.governor.basic and pace is not None else state.quality
        wanted, seconds = self._obtainable(state.scene), _allowance(pace)
        if wanted is not state.scene and not self._substituting:
            logging.getLogger("bhtrace").warning(
                message("This scene is shown without a file that has failed to download.")
            )
        self._substituting = wanted is not state.scene
        with self.meter.background():
            ready = self._has_next_step(state, seconds)
            if ready and (fallback := self._prepared(wanted, quality, state.quality == "basic", seconds)):
                self._fallback = fallback
                return wanted
        self._loading_since = since or time.perf_counter()
        for scene in _stand_ins(self.shown, wanted, cut):
            if fallback := self.fallbacks.ready(scene, quality):
                self._fallback = fallback
                return scene
        return None

    def render(self, state: State, scene: Scene, size: Size, pace: float | None) -> bool:
        """Returns whether the picture changed."""
        fallback, level = self._fallback, LEVELS[0] if pace is None else self.governor.level
        level = replace(level, quality="basic") if fallback.basic else level
        drawn = fitted(state, fallback.applied(scene), size)
        if (drawn_as := (fallback, self._provisional)) != self._drawn_as:
            alike = self.shown is not None and features_of(scene) == features_of(self.shown)
            self.picture.clear(fade=alike and self.basic)
        try:
            if pace is not None:
                with self.meter.picture():
                    if self.refresh_sky():
                        self.picture.outdate()
                    changed = self.picture.render(drawn, size, level, at_shutters_close(state, drawn))
                # The first frame's interval includes the rest before it.
                self._drew_moving_frame = changed and pace > 0 and fallback.basic >= self.governor.basic
            else:
                changed = (self.picture.improve if self.settled else self.picture.render)(drawn, size, level)
        except GraphicsError as error:
            self.fallbacks.give_up(scene, fallback, error)
            return False
        self.shown, self._drawn_as = scene, drawn_as
        return changed or self.picture.fading

    def warm_up(self, state: State, size: Size, pace: float | None) -> None:
        if self.settled and (pace is not None or self.picture.refined):
            with self.meter.background():
                self._warm_up.work(state, pace is None)

    def end_frame(self, display_rate: float) -> None:
        """End a turn of the loop, and tell the governor of every frame whose time is now known."""
        for frame in self.meter.end_frame(self.governor.level if self._drew_moving_frame else None):
            self.governor.count(frame, display_rate, full=not self.basic)
        self._drew_moving_frame = False

    def _obtainable(self, scene: Scene) -> Scene:
        """A file that has failed to download gives way to its placeholder, or else to a substitute."""
        if not (self._downloads and self._downloads.substitutes(scene)):
            return scene
        values = self._downloads.substitutes(self.renderer.stages.shading.without_placeholders(scene))
        return scene.updated(values) if values else scene

    def _has_next_step(self, state: State, seconds: float) -> bool:
        """A lesson's transition changes the sky halfway, so it does not begin until that has loaded."""
        lesson = state.teaching
        if lesson and lesson.transition and lesson.step is not self._step_loaded:
            goal = self._obtainable(simplified(lesson.step.scene) if state.quality == "basic" else lesson.step.scene)
            with suppress(InputError, GraphicsError):  # It is reported when the transition gets there.
                if not self._loaded(self.renderer.stages.shading.without_placeholders(goal), seconds):
                    return False
            self._step_loaded = lesson.step
        return True

    def _prepared(self, scene: Scene, quality: str, only_basic: bool, seconds: float) -> Fallback | None:
        """What has a placeholder is loaded only once there is a picture on the screen."""
        scene = simplified(scene) if only_basic else scene
        essential = self.renderer.stages.shading.without_placeholders(scene)
        if not self._loaded(essential, seconds):
            return None
        self._provisional = essential is not scene and not (self.shown and self._completed(scene, seconds))
        patient = self.shown is not None and not self.basic
        return self.fallbacks.choose(scene, quality, seconds, patient)

    def _loaded(self, scene: Scene, seconds: float) -> bool:
        try:  # A download goes on only between turns, so it is given no time to wait in.
            fetched = self._downloads is None or run_for(self._downloads.fetch(scene), 0.0)
        except DownloadError as error:  # From the next turn on, there is a substitute.
            logging.getLogger("bhtrace").warning(error)
            return False
        return fetched and run_for(self.renderer.prepare(scene), seconds)

    def _completed(self, scene: Scene, seconds: float) -> bool:
        """As `_loaded`, but after a failure the placeholders stay."""
        if self._downloads and self._downloads.substitutes(scene):  # There is nothing to do until the file has come.
            self._retry_at = max(self._retry_at, time.perf_counter() + 1)
        try:
            return time.perf_counter() >= self._retry_at and self._loaded(scene, seconds)
        except (InputError, GraphicsError) as error:
            if self.renderer.device.lost:
                raise
            if not self._retry_at:
                cause = error if isinstance(error, InputError) else str(error).splitlines()[0]
                logging.getLogger("bhtrace").warning(message("The picture stays basic for now: {cause}", cause=cause))
            self._retry_at = time.perf_counter() + (RETRY_SECONDS if isinstance(error, InputError) else math.inf)
            return False


def _stand_ins(shown: Scene | None, wanted: Scene, cut: bool) -> Iterator[Scene]:
    """The nearest to `wanted` first. Another hole may need other programs, and another camera too."""
    if shown is not None and not cut:
        yield stand_in(shown, wanted)
        if shown.hole.kind == wanted.hole.kind:
            yield stand_in(shown, wanted.model_copy(update={"hole": shown.hole}))
    if shown is not None:
        yield shown


def _allowance(pace: float | None) -> float:
    """Seconds of this turn for work besides the frame."""
    return RESTING_BUDGET if pace is None else MOVING_SHARE * min(pace, RESTING_BUDGET)
