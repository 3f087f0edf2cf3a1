"""A lesson in progress. Immutable, and free of OpenGL and of the window.

The scene is the caller's: it goes in with each call, wherever the teacher has flown it, and `advanced` hands back
the next. A lesson runs the scene's clock itself.
"""

import math
from bisect import bisect_right
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

from bhtrace.errors import InputError
from bhtrace.languages.scripts import reading_length
from bhtrace.lessons.files import Caption, Lesson
from bhtrace.lessons.steps import Step, flight_of, flown_time, has_end, outcome, watched_time
from bhtrace.lessons.transitions import blend
from bhtrace.lessons.translation import caption_of
from bhtrace.moves.flight import (
    DISK_SPEED,
    PATH,
    Flight,
    carried_round,
    clock_advanced,
    fall_moment,
    fall_share,
    orbit_period,
    orbited,
)
from bhtrace.moves.framing import VIEW_KEYS, framed
from bhtrace.physics.constraints import changed_safely
from bhtrace.scene import SETTINGS, Scene
from bhtrace.scene.disk_defaults import DISK_DEFAULT_KEYS
from bhtrace.scene.schema import PAINTED_DISKS

READING_SPEED = 14  # characters a second, for a class that is also looking at the picture
LOOKING_SECONDS, THINKING_SECONDS, CIRCLING_SECONDS = 2.0, 4.0, 8.0


@dataclass(frozen=True)
class Teaching:
    lesson: Lesson
    index: int  # into the lesson's steps
    shown: Scene  # the scene last handed back, from which any other differs by the teacher's doing
    transition: tuple[Scene, Scene] | None  # its two ends, until it is over
    action: str  # the step's, until it is over
    fall: Flight | None = None
    elapsed: float = 0.0  # seconds into the transition, or after that into the action
    framing: bool = False  # whether the step's flight keeps the shadow's edge in view by itself

    @property
    def step(self) -> Step:
        return self.lesson.steps[self.index]

    @property
    def caption(self) -> Caption:
        return caption_of(self.lesson, self.step)

    @property
    def moving(self) -> bool:
        """Whether a transition or an action is under way."""
        return bool(self.transition or self.action)


def start(lesson: Lesson, index: int = 0) -> Teaching:
    """At the first step, or at another with no transition to it."""
    return _entered(lesson, index, lesson.steps[index].scene)


def press_index(lesson: Lesson, number: int, question: bool = False) -> int:
    """Where a numbered step's question or caption is among the lesson's steps, or the nearest that there is."""
    wanted = (index for index, step in enumerate(lesson.steps) if step.number == number)
    return next((index for index in wanted if question or not lesson.steps[index].question), len(lesson.steps) - 1)


def with_lesson(teaching: Teaching, lesson: Lesson) -> Teaching:
    """At the same place in an edited version of the lesson."""
    return replace(teaching, lesson=lesson, index=press_index(lesson, teaching.step.number, teaching.step.question))


def next_step(teaching: Teaching, scene: Scene) -> Teaching:
    """On to a question's answer or to the next step. At the last, nothing changes."""
    index = teaching.index + 1
    return _entered(teaching.lesson, index, scene) if index < len(teaching.lesson.steps) else teaching


def previous_step(teaching: Teaching, scene: Scene) -> Teaching:
    """One press back. At the first step, that step again."""
    return _entered(teaching.lesson, max(teaching.index - 1, 0), scene)


def advanced(teaching: Teaching, scene: Scene, seconds: float) -> tuple[Teaching, Scene]:
    """The lesson and the scene after `seconds`, which come out the same at any frame rate."""
    if teaching.moving and scene != teaching.shown:
        changes = {key: scene.get(key) for key in SETTINGS if scene.get(key) != teaching.shown.get(key)}
        if "disk.model" in changes:  # the new disk keeps its whole look, wherever the transition was heading
            changes |= {key: scene.get(key) for key in DISK_DEFAULT_KEYS}
        teaching = _yielded(teaching, changes)
    if teaching.transition:
        (origin, goal), length = teaching.transition, teaching.step.seconds
        elapsed = min(teaching.elapsed + seconds, length)
        scene = _later(blend(origin, goal, elapsed / length if length else 1), elapsed)
        if teaching.action == "watch" and not has_end(teaching.step):  # An orbit does not wait for the camera.
            scene = clock_advanced(scene, watched_time(teaching.step) * elapsed / teaching.step.duration)
        if elapsed < length:
            return replace(teaching, shown=scene, elapsed=elapsed), scene
        seconds = max(seconds - (length - teaching.elapsed), 0)
        teaching = replace(teaching, transition=None, elapsed=0.0)
    teaching, scene = _acted(teaching, scene, seconds)
    return replace(teaching, shown=scene), scene


def gas_turns(scene: Scene) -> bool:
    """Whether a lesson runs this scene's clock between its moves. A painted disk or a body waits for its captions."""
    return scene.disk.model not in ("none", *PAINTED_DISKS) and scene.body.model == "none"


def _entered(lesson: Lesson, index: int, scene: Scene) -> Teaching:
    step = lesson.steps[index]
    goal = step.scene if _sets_clock(lesson, index) else step.scene.updated({"time": scene.time})
    framing = (step.flies or goal.camera.motion == "fall") and not _steers(lesson)
    goal, origin = framed(goal) if framing else goal, scene
    if scene.camera.projection != goal.camera.projection:  # at once: a pinhole cannot pass through a dome's widths
        origin = changed_safely(scene, {"camera.projection": goal.camera.projection})[0]
    return Teaching(lesson, index, scene, None if goal == scene else (origin, goal), step.action, framing=framing)


def _sets_clock(lesson: Lesson, index: int) -> bool:
    """Whether the step shows its own time. Otherwise the clock carries on from wherever it has run to."""
    step = lesson.steps[index]
    if step.scene.time != (outcome(lesson.steps[index - 1]).time if index else 0):
        return True
    if step.scene.body.model == "none":
        return step.scene.disk.model in PAINTED_DISKS
    # Only a body that has been left to go round and round is not put back where the lesson has it.
    timed = [each for each in lesson.steps[: index + 1] if each.action not in ("", "circle")]
    return not timed or timed[-1].flies or has_end(timed[-1]) or timed[-1].scene.body.start != step.scene.body.start


def _steers(lesson: Lesson) -> bool:
    """Whether any step turns or zooms the camera, in which case the lesson's author has charge of the view."""
    return len({tuple(step.scene.get(key) for key in VIEW_KEYS) for step in lesson.steps}) > 1


def _yielded(teaching: Teaching, changes: dict[str, Any]) -> Teaching:
    """What the teacher has changed stays so, and the rest of the step goes on if it can."""
    if teaching.step.flies and not PATH.isdisjoint(changes):  # looking around does not end it
        teaching = replace(teaching, action="")
    if teaching.action == "ride" and any(key.startswith("body.") for key in changes):
        teaching = replace(teaching, action="")
    if not changes.keys().isdisjoint(VIEW_KEYS):
        teaching = replace(teaching, framing=False)
    if not teaching.transition:
        return teaching
    try:
        origin, goal = (changed_safely(end, changes)[0] for end in teaching.transition)
    except InputError:
        return replace(teaching, transition=None, action="")
    return replace(teaching, transition=(origin, goal))


def _acted(teaching: Teaching, scene: Scene, seconds: float) -> tuple[Teaching, Scene]:
    step = teaching.step
    match teaching.action:
        case "circle":
            scene = carried_round(scene, 360 * seconds / step.duration)
        case "orbit":  # the clock keeps the step's pace, so an orbit that is flown further out is slower
            return teaching, orbited(scene, orbit_period(step.scene) * seconds / step.duration)
        case "watch":
            elapsed = min(teaching.elapsed + seconds, step.duration if has_end(step) else math.inf)
            scene = clock_advanced(scene, watched_time(step) * (elapsed - teaching.elapsed) / step.duration)
            if has_end(step) and elapsed == step.duration:
                return replace(teaching, action=""), scene.updated({"time": outcome(step).time})
            return replace(teaching, elapsed=elapsed), scene
        case "fall" | "coast" | "ride":
            fall, elapsed = teaching.fall or flight_of(step.action, scene), teaching.elapsed + seconds
            last = flown_time(step, fall)
            if elapsed < step.duration or not has_end(step):
                moment = fall_moment(fall, fall_share(fall, last) * elapsed / step.duration)
                return replace(teaching, fall=fall, elapsed=elapsed), _in_fall(teaching, scene, fall.values(moment))
            teaching, scene = replace(teaching, action=""), _in_fall(teaching, scene, fall.values(last))
            seconds = elapsed - step.duration
    return teaching, _later(scene, seconds)


def _in_fall(teaching: Teaching, scene: Scene, place: dict[str, Any]) -> Scene:
    if not teaching.framing:
        return scene.updated(place)
    return framed(scene.updated(place | {key: teaching.step.scene.get(key) for key in VIEW_KEYS}))


def _later(scene: Scene, seconds: float) -> Scene:
    """With any glowing gas carried round."""
    return clock_advanced(scene, DISK_SPEED * seconds) if gas_turns(scene) else scene


@dataclass(frozen=True)
class LessonSchedule:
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


def play(lesson: Lesson) -> LessonSchedule:
    """The whole lesson, with each step shown for long enough to read it and to see it through."""
    lengths = [_length(step) for step in lesson.steps]
    entries = [start(lesson)]
    for length in lengths[:-1]:
        entries.append(next_step(*advanced(entries[-1], entries[-1].shown, length)))
    return LessonSchedule(tuple(entries), tuple(accumulate(lengths)))


def _length(step: Step) -> float:
    watching = step.seconds + (CIRCLING_SECONDS if step.action in ("circle", "orbit") else step.duration)
    return max(reading_length(step.text) / READING_SPEED, watching) + (
        THINKING_SECONDS if step.question else LOOKING_SECONDS
    )
