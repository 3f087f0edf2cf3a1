"""Shares each frame's time between rendering the scene, loading its files and compiling shaders."""

import time
from collections.abc import Callable

from bhtrace.gpu.device import Size
from bhtrace.gpu.jobs import Job
from bhtrace.gpu.renderer import Renderer
from bhtrace.scene import Scene
from bhtrace.viewer.frame.frame_meter import FrameMeter, GpuTimer
from bhtrace.viewer.frame.governor import Governor
from bhtrace.viewer.frame.picture import Picture
from bhtrace.viewer.frame.warmup import WarmUp, run_for, stand_in
from bhtrace.viewer.state.movement import at_shutters_close
from bhtrace.viewer.state.state import State

SLOW_LOAD = 0.3  # seconds, after which the screen says that something is loading
MOVING_SHARE = 0.25  # of a moving frame's time, given to loading
WARM_UP_SHARE = 0.1  # and to warming up
RESTING_BUDGET = 0.03  # seconds of either between checks for input, when nothing moves


class FrameScheduler:
    """`pace` is the seconds from one frame to the next, and is None for a view at rest.

    `fetch` downloads the files that a scene needs. It is called afresh in every turn, and its job yields only while
    something is still on its way. Warming up does not use it, and passes over scenes whose files are missing.
    """

    def __init__(
        self,
        renderer: Renderer,
        picture: Picture,
        timer: GpuTimer | None,
        fetch: Callable[[Scene], Job[None]] | None = None,
    ) -> None:
        self.renderer, self.picture, self._fetch = renderer, picture, fetch
        self.governor, self.meter = Governor(), FrameMeter(timer)
        self._drew_moving_frame = False
        self._warm_up = WarmUp(renderer)
        self.shown: Scene | None = None  # the last scene that was drawn
        self._loading_since: float | None = None

    @property
    def loading(self) -> bool:
        return self._loading_since is not None

    @property
    def slow(self) -> bool:
        """Whether a load has taken long enough to mention."""
        return self._loading_since is not None and time.perf_counter() - self._loading_since > SLOW_LOAD

    def busy(self, state: State) -> bool:
        """Whether there is work to do even if nothing moves."""
        return self.loading or not self.picture.refined or self._warm_up.pending(state)

    def load(self, state: State, pace: float | None) -> Scene | None:
        """Load for a moment. Returns the state's scene if it is ready, and otherwise what can be shown meanwhile."""
        since, self._loading_since = self._loading_since, None
        with self.meter.background():
            # A download goes on only between turns, so it is given no time to wait in.
            fetched = self._fetch is None or run_for(self._fetch(state.scene), 0.0)
            if fetched and run_for(self.renderer.prepare(state.scene), _allowance(MOVING_SHARE, pace)):
                return state.scene
        self._loading_since = since or time.perf_counter()
        return self.shown and stand_in(self.shown, state.scene)

    def render(self, state: State, scene: Scene, size: Size, pace: float | None) -> bool:
        """Returns whether the picture changed."""
        if pace is None:
            changed = self.picture.improve(scene, size)
        else:
            with self.meter.picture():
                changed = self.picture.render(scene, size, self.governor.level, at_shutters_close(state, scene))
            self._drew_moving_frame = changed and pace > 0  # the first frame's interval includes the rest before it
        self.shown = scene
        return changed

    def warm_up(self, state: State, size: Size, pace: float | None) -> None:
        if not self.loading and (pace is not None or self.picture.refined):
            with self.meter.background():
                self._warm_up.work(state, _allowance(WARM_UP_SHARE, pace), size)

    def end_frame(self, display_rate: float) -> None:
        """End a turn of the loop, and tell the governor of every frame whose time is now known."""
        for frame in self.meter.end_frame(self.governor.level if self._drew_moving_frame else None):
            self.governor.count(frame, display_rate)
        self._drew_moving_frame = False


def _allowance(share: float, pace: float | None) -> float:
    """Seconds of this turn for work besides the frame."""
    return RESTING_BUDGET if pace is None else share * min(pace, RESTING_BUDGET)
