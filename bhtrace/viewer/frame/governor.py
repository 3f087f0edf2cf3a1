"""Chooses how much work a moving frame gets, from what the latest frames cost. It has no clock and no OpenGL."""

import math
from dataclasses import dataclass, replace
from statistics import fmean, median

MAX_RATE, SLOW_RATE = 60.0, 30.0  # frames a second. No detail is given up for a rate above the first.
MIN_HEIGHT = 200  # pixels. A lower picture is not worth its speed.

# A step down aims to fill no more than the first share of a frame's time, and a step up no more than the second.
MAX_LOAD, STEP_UP_LOAD = 0.87, 0.76
LATE = 1.08  # Frames are late when the interval between them is this many times the one aimed at.
# A decision rests on at least this much, so that a stall or two does not sway it.
MIN_FRAMES, MIN_SECONDS = 5, 0.3
SETTLING_FRAMES = 2  # are ignored after a change of level, because the GPU is still drawing earlier ones
# Seconds with time to spare before a step up. Each step that has to be taken back doubles them.
MIN_PATIENCE, MAX_PATIENCE = 1.0, 32.0
PROBATION = 10.0  # seconds that a step up must last to count as a success
# Once steps down have cut the work to the first share, the time must have fallen to the second, or they are undone.
TRIAL_WORK, TRIAL_TIME = 0.6, 0.9
SAME_INTERVAL = 1.15  # Two intervals within this ratio count as the same.
BASIC_TIME = 0.75  # The basic picture is kept only if it cuts the interval to this share.


@dataclass(frozen=True)
class Level:
    quality: str
    scale: float  # of the window's height

    @property
    def work(self) -> float:
        """A guess at its cost beside the best level's."""
        return self.scale**2 * (1.0 if self.quality == "normal" else 0.8)

    def size(self, window: tuple[int, int]) -> tuple[int, int]:
        """The window's shape at this scale."""
        height = max(round(window[1] * self.scale), MIN_HEIGHT)
        if height >= window[1]:
            return window
        return max(round(window[0] * height / window[1]), 1), height


LEVELS = (Level("normal", 1.0), *(Level("draft", 2 ** (-step / 4)) for step in range(9)))
SOFT = 0.75  # MAX_RATE is not worth a scale below this, so those levels aim at SLOW_RATE


@dataclass(frozen=True)
class FrameTime:
    """The seconds that a frame took, or that several at one level typically took."""

    level: Level
    interval: float  # since the frame before. Of the three, only this is meant to include the wait for the display.
    host: float  # Python's own time
    gpu: float | None  # None if the driver gave no believable time

    @property
    def cost(self) -> float:
        """Python and the GPU work side by side, so the slower of them sets the pace."""
        return max(self.host, self.gpu or 0.0)


class BasicTrial:
    """The basic picture has few passes but many rays, so only trying it tells whether it is faster on a device."""

    def __init__(self, allowed: bool = True) -> None:
        self.chosen = False
        self._before: FrameTime | None = None  # the full picture's frames, until the basic one's have been measured
        self._saving = 1.0  # how many times as long the full picture takes
        self._no_help = 0.0 if allowed else math.inf  # an interval that the basic picture was found not to shorten

    def begins(self, frame: FrameTime) -> bool:
        """Start to try it, unless that has been done. `frame` is too slow, and no lower level would help."""
        if self.chosen or frame.interval < SAME_INTERVAL * self._no_help:
            return False
        self.chosen, self._before = True, frame
        return True

    def gives_up(self, frame: FrameTime, budget: float) -> bool:
        """Go back to the full picture, if the basic one is no faster or the full one would now be fast enough."""
        if before := self._before:
            self._before, self._saving = None, before.interval / max(frame.cost, 1e-6)
            if frame.interval < BASIC_TIME * before.interval:
                return False
            self._no_help = before.interval
        elif not self.chosen or frame.gpu is None or frame.cost * self._saving > STEP_UP_LOAD * budget:
            return False
        self.chosen = False
        return True


class Governor:
    """Steps down only while frames really are late, so a wait for the display that is timed as work does no harm."""

    def __init__(self) -> None:
        self._index = 0
        self._display_rate = MAX_RATE
        self._frames: list[FrameTime] = []
        self._seconds = 0.0  # that those frames were on the screen
        self._settling = 0
        self._spare_seconds = 0.0
        self._patience = MIN_PATIENCE
        self._probation = 0.0
        self._before_step_up = 0  # the index to go back to during probation
        self._before_step_down: FrameTime | None = None  # kept until the step is known to have saved time or not
        self._timer_misleads = False  # the latest late frames took far longer than their measured times
        self._floor: float | None = None  # an interval that a lower level was found not to shorten
        self._basic_trial = BasicTrial()

    @property
    def level(self) -> Level:
        return LEVELS[self._index]

    @property
    def basic(self) -> bool:
        """Whether a moving frame should be the basic picture, at the level's size."""
        return self._basic_trial.chosen

    def reconsider_basic(self, allowed: bool = True) -> None:
        """What was found about the basic picture does not hold for another scene."""
        self._basic_trial = BasicTrial(allowed)

    def count(self, frame: FrameTime, display_rate: float, full: bool = True) -> None:
        """Note a frame. One that was drawn at another level says nothing about this level.

        `full` says that the full picture is being shown. Otherwise there is nothing to compare the basic one with.
        """
        if frame.level != self.level:
            return
        if self._settling:
            self._settling -= 1
            return
        self._display_rate = display_rate
        self._frames.append(frame)
        self._seconds += min(max(frame.interval, 1 / display_rate), MIN_SECONDS / MIN_FRAMES)
        if len(self._frames) >= MIN_FRAMES and self._seconds >= MIN_SECONDS:
            self._decide(_typical(self._frames), self._seconds, full)
            self._frames, self._seconds = [], 0.0

    def _decide(self, frame: FrameTime, seconds: float, full: bool) -> None:
        late = frame.interval > LATE * self._budget(self._index)
        if late:
            self._timer_misleads = not _explains_interval(frame)
        if self._timer_misleads:
            frame = replace(frame, gpu=None)
        if self._basic_trial.gives_up(frame, 1 / min(self._display_rate, SLOW_RATE)):
            self._settling = SETTLING_FRAMES
            return
        if self._undo_useless_step(frame, late):
            return
        if self._floor is not None and frame.interval < self._floor / SAME_INTERVAL:
            self._floor = None
        at_floor = self._floor is not None and frame.interval <= self._floor * SAME_INTERVAL
        no_use_in_stepping = at_floor or self._python_limits(frame)
        too_slow = frame.interval > LATE / min(self._display_rate, SLOW_RATE)
        if full and too_slow and (no_use_in_stepping or self.level == LEVELS[-1]) and self._basic_trial.begins(frame):
            self._settling = SETTLING_FRAMES
        elif late and not no_use_in_stepping:
            self._step_down(frame)
        else:
            self._consider_step_up(frame, seconds, at_floor)

    def _budget(self, index: int) -> float:
        """The interval that a level aims at."""
        return 1 / min(self._display_rate, MAX_RATE if LEVELS[index].scale > SOFT else SLOW_RATE)

    def _python_limits(self, frame: FrameTime) -> bool:
        return frame.gpu is not None and frame.gpu < frame.host / 2 and frame.host > self._budget(self._index)

    def _undo_useless_step(self, frame: FrameTime, late: bool) -> bool:
        """Go back up if the latest steps down saved nothing. Returns whether it did."""
        before = self._before_step_down
        if before is None:
            return False
        timed = frame.gpu is not None and before.gpu is not None
        if frame.interval < TRIAL_TIME * before.interval or (timed and frame.cost < TRIAL_TIME * before.cost):
            self._before_step_down = None
        elif frame.level.work <= TRIAL_WORK * before.level.work or frame.level == LEVELS[-1]:
            self._before_step_down, self._floor = None, before.interval
            self._move_to(LEVELS.index(before.level))
            return True
        elif not late:  # the step was small, and enough
            self._before_step_down = None
        return False

    def _step_down(self, frame: FrameTime) -> None:
        last = len(LEVELS) - 1
        if self._probation > 0:
            self._patience = min(2 * self._patience, MAX_PATIENCE)
            self._move_to(self._index + 1 if self._index + 1 < self._before_step_up else self._before_step_up)
        elif self._index < last:
            work = (frame.interval if frame.gpu is None else frame.cost) / frame.level.work
            lower = range(self._index + 1, last)
            self._before_step_down, self._floor = self._before_step_down or frame, None
            self._move_to(next((i for i in lower if work * LEVELS[i].work <= MAX_LOAD * self._budget(i)), last))

    def _consider_step_up(self, frame: FrameTime, seconds: float, at_floor: bool) -> None:
        if 0 < self._probation <= seconds:
            self._patience = MIN_PATIENCE
        self._probation = max(self._probation - seconds, 0.0)
        best = self._index
        if frame.gpu is not None:
            work = frame.gpu / frame.level.work
            fits = (
                i for i in range(best) if work * LEVELS[i].work < max(STEP_UP_LOAD * self._budget(i), frame.host / 2)
            )
            best = next(fits, best)
        # Where the GPU's time is unknown or is not what sets the pace, the next level simply has to be tried.
        if frame.gpu is None or (best == self._index and at_floor):
            best = max(self._index - 1, 0)
        elif best < self._index and self._patience > MIN_PATIENCE:
            best = self._index - 1  # the last step up failed, so this one is small
        self._spare_seconds = self._spare_seconds + seconds if best < self._index else 0.0
        if self._spare_seconds >= self._patience:
            self._before_step_up = self._index
            self._move_to(best)
            self._probation = PROBATION

    def _move_to(self, index: int) -> None:
        self._index, self._settling = index, SETTLING_FRAMES
        self._spare_seconds = self._probation = 0.0


def _explains_interval(frame: FrameTime) -> bool:
    """Whether the measured work accounts for a late frame. Waiting for the display can at most double its time."""
    return frame.gpu is not None and frame.cost > 0.4 * frame.interval


def _typical(frames: list[FrameTime]) -> FrameTime:
    """The intervals are averaged without the two longest, because a median would not notice every third being late."""
    gpu = [frame.gpu for frame in frames if frame.gpu is not None]
    return replace(
        frames[0],
        interval=fmean(sorted(frame.interval for frame in frames)[:-2]),
        host=median(frame.host for frame in frames),
        gpu=median(gpu) if 2 * len(gpu) > len(frames) else None,
    )
