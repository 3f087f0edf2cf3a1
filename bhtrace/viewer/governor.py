"""Chooses how much work a moving frame gets, from what the latest frames cost. It has no clock and no OpenGL."""

from dataclasses import dataclass
from statistics import median

SLOW_RATE = 30.0  # frames a second
SHORTEST = 200  # pixels. A lower picture is not worth its speed.

# Shares of a frame's time, which leave some for input and the swap. Between the two nothing changes.
TOO_FULL, ROOMY = 0.87, 0.76
# A verdict is on the median of at least this much, which a stall or two does not move.
VERDICT_FRAMES, VERDICT_SECONDS = 5, 0.3
# Seconds of room before a step up. Each step that has to be taken back doubles them.
LEAST_PATIENCE, MOST_PATIENCE = 1.0, 32.0
PROBATION = 10.0  # seconds that a step up must last to count as a success


@dataclass(frozen=True)
class Level:
    quality: str
    scale: float  # of the window's height

    @property
    def work(self) -> float:
        """A guess at its cost beside the best level's."""
        return self.scale**2 * (1.0 if self.quality == "normal" else 0.8)

    def size(self, window: tuple[int, int]) -> tuple[int, int]:
        """The window's shape at this scale. A height that is a multiple of 8 lets the renderer mirror the picture."""
        height = max(round(window[1] * self.scale / 8) * 8, SHORTEST)
        if self.scale == 1 or height >= window[1]:
            return window
        return max(round(window[0] * height / window[1]), 1), height


LEVELS = (Level("normal", 1.0), *(Level("draft", 2 ** (-step / 4)) for step in range(9)))
SOFT = 0.75  # the display's rate is not worth a scale below this, so those levels aim at SLOW_RATE


class Governor:
    def __init__(self) -> None:
        self._index = 0
        self._costs: list[float] = []
        self._seconds = 0.0  # that those frames were on the screen
        self._roomy_for = 0.0
        self._patience = LEAST_PATIENCE
        self._probation = 0.0

    @property
    def level(self) -> Level:
        return LEVELS[self._index]

    def count(self, cost: float, display_rate: float) -> None:
        """Note a frame at `level` that took `cost` seconds of work, not counting any wait for the display."""
        self._costs.append(cost)
        self._seconds += min(max(cost, 1 / display_rate), VERDICT_SECONDS / VERDICT_FRAMES)
        if len(self._costs) >= VERDICT_FRAMES and self._seconds >= VERDICT_SECONDS:
            self._judge(median(self._costs), self._seconds, display_rate)
            self._costs, self._seconds = [], 0.0

    def _judge(self, cost: float, seconds: float, display_rate: float) -> None:
        def load(index: int) -> float:
            level = LEVELS[index]
            rate = display_rate if level.scale > SOFT else min(display_rate, SLOW_RATE)
            return cost * level.work / self.level.work * rate

        last = len(LEVELS) - 1
        if load(self._index) > TOO_FULL:
            if self._probation > 0:
                self._patience = min(2 * self._patience, MOST_PATIENCE)
            self._index = next((index for index in range(self._index, last) if load(index) <= TOO_FULL), last)
            self._roomy_for = self._probation = 0.0
            return
        if 0 < self._probation <= seconds:
            self._patience = LEAST_PATIENCE
        self._probation = max(self._probation - seconds, 0.0)
        best = next((index for index in range(self._index) if load(index) < ROOMY), None)
        self._roomy_for = 0.0 if best is None else self._roomy_for + seconds
        if best is not None and self._roomy_for >= self._patience:
            self._index, self._roomy_for, self._probation = best, 0.0, PROBATION
