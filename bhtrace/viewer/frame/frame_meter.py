"""Measures each frame of the viewer's loop, and matches it with the GPU's time when that arrives, frames later."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Protocol

from bhtrace.viewer.frame.governor import FrameTime, Level

MAX_PENDING = 16  # frames, after which a timer's result is no longer waited for
MIN_GPU_SECONDS = 1e-5  # No GPU draws a picture faster, so a shorter time is a driver's fault.

Clock = Callable[[], float]
THREAD_CLOCK: Clock = getattr(time, "thread_time", time.perf_counter)  # Browsers may have no such clock.


class GpuTimer(Protocol):
    def begin(self) -> None: ...

    def end(self) -> None: ...

    def poll(self) -> list[float]:
        """The seconds of each span that has finished since the last poll, oldest first."""


@dataclass
class _Span:
    began: float
    level: Level | None = None  # None for a span that is not to be reported
    interval: float = 0.0
    host: float = 0.0


class FrameMeter:
    """Calls that may wait for the display, which are the swap and the first to touch the screen, go in no section."""

    def __init__(
        self, timer: GpuTimer | None, clock: Clock = time.perf_counter, cpu_clock: Clock = THREAD_CLOCK
    ) -> None:
        self._timer, self._clock, self._cpu_clock = timer, clock, cpu_clock
        self._pending: deque[_Span] = deque()
        self._abandoned = 0  # spans whose results are to be dropped if they ever come
        self._span: _Span | None = None
        self._host = 0.0
        self._interval_start = clock()

    @contextmanager
    def host(self) -> Iterator[None]:
        """A section of Python's own work on the frame. Only processor time counts, since any GL call may block."""
        start, cpu_start = self._clock(), self._cpu_clock()
        try:
            yield
        finally:
            # Windows counts processor time in steps of 16 ms, which can be longer than the whole section.
            self._host += min(self._clock() - start, self._cpu_clock() - cpu_start)

    @contextmanager
    def picture(self) -> Iterator[None]:
        """The section that renders the picture, which the GPU times too."""
        self._span = _Span(self._clock())
        self._pending.append(self._span)
        if self._timer:
            self._timer.begin()
        try:
            with self.host():
                yield
        finally:
            if self._timer:
                self._timer.end()

    @contextmanager
    def background(self) -> Iterator[None]:
        """A section of loading or compiling, which does not make a frame count as late."""
        start = self._clock()
        try:
            yield
        finally:
            self._interval_start += self._clock() - start

    def end_frame(self, level: Level | None) -> list[FrameTime]:
        """End a turn that drew at `level`, or None if it is not to count. Returns the frames now fully measured."""
        now = self._clock()
        if span := self._span:
            span.level, span.interval, span.host = level, now - self._interval_start, self._host
        self._span, self._host, self._interval_start = None, 0.0, now
        results = self._timer.poll() if self._timer and self._pending else []
        dropped = min(self._abandoned, len(results))
        self._abandoned -= dropped
        finished: list[tuple[_Span, float | None]] = []
        for seconds in results[dropped:]:
            span = self._pending.popleft()
            # The GPU cannot have worked for longer than the time that has passed, give or take the two clocks' error.
            believable = MIN_GPU_SECONDS < seconds < 1.1 * (self._clock() - span.began)
            finished.append((span, seconds if believable else None))
        answering = self._timer is not None and self._abandoned < MAX_PENDING
        while len(self._pending) > (MAX_PENDING if answering else 0):
            finished.append((self._pending.popleft(), None))
            self._abandoned += 1
        return [FrameTime(span.level, span.interval, span.host, gpu) for span, gpu in finished if span.level]
