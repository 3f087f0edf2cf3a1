"""A lesson in the form that is edited. Each step holds its whole scene, so no edit changes another step's picture."""

from dataclasses import dataclass, replace
from typing import Any

from bhtrace.errors import InputError
from bhtrace.languages import message
from bhtrace.languages.codes import language_code
from bhtrace.lessons.files import Lesson, check_scene
from bhtrace.lessons.steps import ACTIONS, TRANSITION_SECONDS, Step, outcome, with_action
from bhtrace.limits import MAX_STEPS
from bhtrace.scene import Scene
from bhtrace.scene.schema import PAINTED_DISKS


@dataclass(frozen=True)
class DraftStep:
    """One [[step]] of a lesson's file."""

    scene: Scene
    caption: str = ""
    question: str = ""
    before: Scene | None = None  # the question's picture; None is whatever the previous step leaves on the screen
    seconds: float = TRANSITION_SECONDS
    before_seconds: float = TRANSITION_SECONDS
    action: str = ""
    duration: float = 0.0
    to: float = 0.0
    sets_clock: bool = False  # the lesson gave this step a time, where other steps let the clock run on
    until: float = 0.0

    @property
    def asks(self) -> bool:
        return bool(self.question.strip())

    @property
    def action_keys(self) -> dict[str, Any]:
        """The action as a file gives it, without its defaults."""
        keys: dict[str, Any] = {"action": self.action} if self.action else {}
        if self.action and self.duration != ACTIONS[self.action]:
            keys["duration"] = self.duration
        return keys | {key: value for key, value in (("to", self.to), ("until", self.until)) if value}

    def answer(self, number: int) -> Step:
        """The press of the clicker that shows the caption."""
        action = self.action, self.duration, self.to, self.until
        return Step(number, self.caption.strip(), self.scene, self.seconds, False, *action)

    def needs_time(self, scene: Scene) -> bool:
        """Whether the clock is part of one of this step's pictures. It turns a painted disk and moves a body."""
        return self.sets_clock or scene.disk.model in PAINTED_DISKS or scene.body.model != "none"

    def checked(self) -> "DraftStep":
        """Raises InputError if the action cannot start from the step's view."""
        step = with_action(self.answer(1), self.action_keys)
        check_scene(step.scene)
        return replace(self, scene=step.scene)


@dataclass(frozen=True)
class Draft:
    """Its methods count steps from 0."""

    title: str = ""
    steps: tuple[DraftStep, ...] = ()
    language: str = ""  # as it was typed, which may not be a code yet

    @classmethod
    def of(cls, lesson: Lesson) -> "Draft":
        steps = []
        asked: Step | None = None
        previous: Step | None = None
        for step in lesson.steps:
            if step.question:
                asked = step
                continue
            clock = previous.scene.time if previous else 0.0
            new = DraftStep(
                step.scene,
                step.text,
                seconds=step.seconds,
                action=step.action,
                duration=step.duration,
                to=step.to,
                until=step.until,
                sets_clock=any(part.scene.time != clock for part in (asked, step) if part),
            )
            if asked:
                before = None if previous and asked.scene == outcome(previous) else asked.scene
                new = replace(new, question=asked.text, before=before, before_seconds=asked.seconds)
            steps.append(new)
            asked, previous = None, step
        return cls(lesson.title, tuple(steps), lesson.language)

    def lesson(self) -> Lesson:
        """The lesson to teach. The draft must have a step."""
        presses: list[Step] = []
        for index, step in enumerate(self.steps):
            parts = [step.answer(index + 1)]
            if step.asks:
                asked = Step(index + 1, step.question.strip(), self.question_scene(index), step.before_seconds, True)
                parts.insert(0, asked)
            for part in parts:
                clock = presses[-1].scene.time if presses else 0.0
                runs_on = part.scene.time != clock and not step.needs_time(part.scene)
                presses.append(replace(part, scene=part.scene.updated({"time": clock})) if runs_on else part)
        return Lesson(self.title.strip(), tuple(presses), language=language_code(self.language))

    @property
    def scenes(self) -> list[Scene]:
        """Those that its steps and their questions show."""
        return [scene for step in self.steps for scene in (step.asks and step.before, step.scene) if scene]

    def question_scene(self, index: int) -> Scene:
        step = self.steps[index]
        return step.before or (outcome(self.steps[index - 1].answer(index)) if index else step.scene)

    def with_step(self, index: int, step: DraftStep) -> "Draft":
        return replace(self, steps=(*self.steps[:index], step, *self.steps[index + 1 :]))

    def inserted(self, index: int, step: DraftStep) -> "Draft":
        if len(self.steps) >= MAX_STEPS:
            raise InputError(message("A lesson can have at most {count} steps", count=MAX_STEPS))
        order: list[int | DraftStep] = [*range(index), step, *range(index, len(self.steps))]
        return self._rearranged(order)

    def without(self, index: int) -> "Draft":
        return self._rearranged([other for other in range(len(self.steps)) if other != index])

    def moved(self, index: int, place: int) -> "Draft":
        order: list[int | DraftStep] = list(range(len(self.steps)))
        order.insert(place, order.pop(index))
        return self._rearranged(order)

    def _rearranged(self, order: list[int | DraftStep]) -> "Draft":
        """With old steps, by index, and new ones. A question that now follows another step keeps its picture."""
        steps = []
        for previous, entry in zip([-1, *order], order, strict=False):
            if isinstance(entry, DraftStep):
                steps.append(entry)
            elif self.steps[entry].asks and previous != entry - 1:
                steps.append(replace(self.steps[entry], before=self.question_scene(entry)))
            else:
                steps.append(self.steps[entry])
        return replace(self, steps=tuple(steps))
