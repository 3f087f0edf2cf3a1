"""A lesson in progress. Immutable, and free of OpenGL and of the window.

The scene is the caller's: it goes in with each call, wherever the teacher has flown it, and `advanced` hands back
the next. A lesson runs the scene's clock itself.
"""

from bisect import bisect_right
from dataclasses import dataclass, replace
from itertools import accumulate

from bhtrace.scene import SETTINGS, Scene
from bhtrace.scene.animation import blend
from bhtrace.scene.lessons import Lesson, Step
from bhtrace.viewer.caption import Caption
from bhtrace.viewer.limits import changed_safely, clamped

DISK_SPEED = 8.0  # M a second
READING_SPEED = 14  # characters a second, for a class that is also looking at the picture
LOOKING_SECONDS, THINKING_SECONDS = 2.0, 4.0


@dataclass(frozen=True)
class Teaching:
    lesson: Lesson
    index: int  # into the lesson's steps
    origin: Scene  # where the transition began
    goal: Scene  # and where it ends
    shown: Scene  # the scene last handed back, from which any other differs by the teacher's doing
    elapsed: float = 0.0  # seconds since the step began

    @property
    def step(self) -> Step:
        return self.lesson.steps[self.index]

    @property
    def caption(self) -> Caption:
        return _caption(self.lesson, self.step)

    @property
    def moving(self) -> bool:
        """Whether a transition or an action is under way."""
        return self.elapsed < self.step.seconds or self.origin is not self.goal or bool(self.step.action)


def start(lesson: Lesson, scene: Scene | None = None) -> Teaching:
    """At the first step, which is reached smoothly from `scene` if there is one."""
    return _entered(lesson, 0, scene or lesson.steps[0].scene)


def next_step(teaching: Teaching, scene: Scene) -> Teaching:
    """On to a question's answer or to the next step. At the last, nothing changes."""
    index = teaching.index + 1
    return _entered(teaching.lesson, index, scene) if index < len(teaching.lesson.steps) else teaching


def previous_step(teaching: Teaching, scene: Scene) -> Teaching:
    """One press back. At the first step, that step again."""
    return _entered(teaching.lesson, max(teaching.index - 1, 0), scene)


def advanced(teaching: Teaching, scene: Scene, seconds: float) -> tuple[Teaching, Scene]:
    """The lesson and the scene after `seconds`."""
    step, elapsed = teaching.step, teaching.elapsed + seconds
    time = clamped("time", scene.time + DISK_SPEED * seconds) if scene.disk.model != "none" else scene.time
    scene = blend(teaching.origin, teaching.goal, elapsed / step.seconds if step.seconds else 1).updated({"time": time})
    return replace(teaching, shown=scene, elapsed=elapsed), scene


def _entered(lesson: Lesson, index: int, scene: Scene) -> Teaching:
    return Teaching(lesson, index, scene, lesson.steps[index].scene, scene)


def _caption(lesson: Lesson, step: Step) -> Caption:
    return Caption(step.text, lesson.title, step.number, lesson.steps[-1].number, step.question)


@dataclass(frozen=True)
class Timeline:
    """A lesson that steps by itself."""

    entries: tuple[Teaching, ...]  # each step as it begins
    ends: tuple[float, ...]  # in seconds

    @property
    def seconds(self) -> float:
        return self.ends[-1]

    def at(self, seconds: float) -> tuple[Scene, Caption]:
        seconds = min(max(seconds, 0), self.seconds)
        index = min(bisect_right(self.ends, seconds), len(self.ends) - 1)
        entry = self.entries[index]
        return advanced(entry, entry.shown, seconds - (self.ends[index - 1] if index else 0))[1], entry.caption


def play(lesson: Lesson) -> Timeline:
    """The whole lesson, with each step shown for long enough to read it and to see it through."""
    lengths = [_length(step) for step in lesson.steps]
    entries = [start(lesson)]
    for length in lengths[:-1]:
        entries.append(next_step(*advanced(entries[-1], entries[-1].shown, length)))
    return Timeline(tuple(entries), tuple(accumulate(lengths)))


def _length(step: Step) -> float:
    watching = step.seconds + (step.duration if step.action == "fall" else 0)
    return max(len(step.text) / READING_SPEED, watching) + (THINKING_SECONDS if step.question else LOOKING_SECONDS)
