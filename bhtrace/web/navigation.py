"""Turns an address into the viewer's state, and the state into its address. Nothing here needs a browser."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import cast

from bhtrace.errors import InputError
from bhtrace.lessons.files import Lesson
from bhtrace.lessons.teaching import press_index, start
from bhtrace.scene import Scene
from bhtrace.viewer.state import documents
from bhtrace.viewer.state.state import PictureChoice, State, opening, with_message
from bhtrace.viewer.state.unsaved import guarded
from bhtrace.web.address import (
    Address,
    LessonAddress,
    SceneAddress,
    addressed_scene,
    changed_settings,
    has_own_files,
    parse_address,
)


def scene_title(name: str) -> str:
    return name.replace("-", " ").capitalize()


class Navigator:
    """`scenes` and `lessons` are the names that the site has, and `first` is what an empty address opens."""

    def __init__(
        self,
        scenes: Sequence[str],
        lessons: Sequence[str],
        read_scene: Callable[[str], Scene],
        read_lesson: Callable[[str], Lesson],
        first: Address,
    ) -> None:
        self.scenes, self.lessons, self._first = scenes, lessons, first
        self._read_scene, self._read_lesson = cache(read_scene), cache(read_lesson)
        self._default = first.name if isinstance(first, SceneAddress) else scenes[0]
        self._names: dict[Scene, str] = {}  # for each scene that Home has returned to, the one that it derives from
        self._base = self._default
        self._lesson: tuple[Lesson | None, str | None] = None, None  # the last that was looked up, and its name

    def opened(self, text: str) -> State:
        """The state at an address. A bad one gives the opening scene, with a message that says why."""
        try:
            address = (
                self._first if text in ("", "#") else parse_address(text, self.scenes, self.lessons, self._default)
            )
            return replace(self._state(address), quality=cast(PictureChoice, address.quality))
        except InputError as error:
            return self.refused(str(error))

    def refused(self, reason: str) -> State:
        return with_message(self._state(self._first), f"That address cannot be opened: {reason}")

    def followed(self, state: State, text: str) -> State:
        """As `opened`, in a viewer that is already running. It asks first if that would lose unsaved work."""
        fresh = self.opened(text)
        state = state if fresh.quality == "auto" else replace(state, quality=fresh.quality)
        go = partial(documents.switched, fresh=fresh)
        return guarded(state, ("lesson", "keyframes"), "following the link", go)

    def menu(self) -> dict[str, list[tuple[str, str]]]:
        """The words and the address of each lesson and each scene."""
        return {
            "lessons": [(self._read_lesson(name).title, str(LessonAddress(name))) for name in self.lessons],
            "scenes": [(scene_title(name), str(SceneAddress(name))) for name in self.scenes],
        }

    def address(self, state: State) -> Address:
        """A lesson that the site does not have is given as the scene on the screen."""
        if (now := state.teaching) and (name := self._lesson_name(now.lesson)):
            asked = now.index > 0 and now.lesson.steps[now.index - 1].question
            return LessonAddress(name, now.step.number, asked, state.quality)
        name = self.scene_name(state)
        return SceneAddress(name, changed_settings(self._read_scene(name), state.scene), state.paused, state.quality)

    def omits_files(self, state: State) -> bool:
        """Whether the view has a file of the user's own, which its address cannot carry."""
        base = state.teaching.step.scene if state.teaching else self._read_scene(self.scene_name(state))
        return has_own_files(base, state.scene)

    def scene_name(self, state: State) -> str:
        """The site's scene that the view started from, or else the last one that was opened."""
        if state.home not in self._names:
            same = (name for name in self.scenes if self._read_scene(name).with_keyframes(()) == state.home)
            self._names[state.home] = next(same, self._base)
        self._base = self._names[state.home]
        return self._base

    def _lesson_name(self, lesson: Lesson) -> str | None:
        if lesson is not self._lesson[0]:
            # Reading a lesson is slow, so the likeliest name is tried first.
            names = sorted(self.lessons, key=lambda name: not (lesson.path and lesson.path.stem.endswith(name)))
            self._lesson = lesson, next((name for name in names if self._read_lesson(name) == lesson), None)
        return self._lesson[1]

    def _state(self, address: Address) -> State:
        if isinstance(address, SceneAddress):
            state = opening(addressed_scene(self._read_scene(address.name), address.settings))
            self._names[state.home] = address.name
            return replace(state, paused=address.paused, message="", message_seconds=0.0)
        lesson = self._read_lesson(address.name)
        if address.step > (last := lesson.steps[-1].number):
            raise InputError(f"the lesson {address.name} ends at step {last}")
        now = start(lesson, press_index(lesson, address.step, question=not address.answer))
        self._lesson, scene = (lesson, address.name), now.step.scene
        return replace(opening(lesson), teaching=now, scene=scene, home=scene, message="", message_seconds=0.0)
