"""Turns an address into the viewer's state, and the state into its address. Nothing here needs a browser."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import NotRequired, TypedDict, cast

from bhtrace.errors import InputError
from bhtrace.experiments.logbook import Logbook
from bhtrace.experiments.table import Measurement
from bhtrace.languages import message, or_joined, tr, translated
from bhtrace.lessons.files import Lesson
from bhtrace.lessons.teaching import press_index, start
from bhtrace.lessons.translation import title_of
from bhtrace.physics.radio import SOURCES
from bhtrace.scene import Scene
from bhtrace.scene.paths import last_name
from bhtrace.scene.screen_names import preset_name
from bhtrace.viewer.state import documents
from bhtrace.viewer.state.state import PictureChoice, State, opening, skies_of, with_message, with_user_skies
from bhtrace.viewer.state.unsaved import guarded
from bhtrace.viewer.state.webcam import without_webcam
from bhtrace.web.address import (
    Address,
    LessonAddress,
    SceneAddress,
    addressed_scene,
    changed_settings,
    own_files,
    parse_address,
)

_PICTURES = "sky.image", "wormhole.sky", "disk.image"


class Memo(TypedDict):
    """What an address leaves out. The browser keeps it with the address in the tab's history, and never shares it."""

    start: str  # the address of what Home returns to
    files: dict[str, str]  # the user's own, by their keys
    start_files: dict[str, str]  # the same for the start
    lesson: str  # the title of a lesson of the user's own that was being taught
    measurements: NotRequired[list[Measurement]]  # An earlier release's memo has none.


def scene_title(name: str) -> str:
    if (words := translated(preset_name(name))) != name:
        return words[:1].upper() + words[1:]
    names = {source.preset: source.name for source in SOURCES.values()}
    return names.get(name) or name.replace("-", " ").capitalize()


def _with_files(scene: Scene, files: dict[str, str]) -> Scene:
    kept = {key: file for key, file in files.items() if os.path.exists(file)}
    return scene.updated(kept | ({"disk.model": "image"} if "disk.image" in kept else {}))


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
        self.has_refused = False  # the latest address
        self._lesson: tuple[Lesson | None, str | None] = None, None  # the last that was looked up, and its name

    def opened(self, text: str, memo: Memo | None = None) -> State:
        """The state at an address. A bad one gives the opening scene, with a message that says why."""
        try:
            address = self._parsed(text)
            state = replace(self._state(address), quality=cast(PictureChoice, address.quality))
        except InputError as error:
            return self.refused(error)
        self.has_refused = False
        return self._remembered(state, memo) if memo else state

    def refused(self, reason: InputError) -> State:
        self.has_refused = True
        return with_message(self._state(self._first), tr("That address cannot be opened: {cause}", cause=reason))

    def followed(self, state: State, text: str, memo: Memo | None = None) -> State:
        """As `opened`, in a viewer that is already running. It asks first if that would lose unsaved work."""
        fresh = self.opened(text, memo)
        state = state if fresh.quality == "auto" else replace(state, quality=fresh.quality)
        go = partial(documents.switched, fresh=fresh)
        return guarded(state, ("lesson", "keyframes"), tr("Save before following the link?"), go)

    def menu(self) -> dict[str, list[tuple[str, str]]]:
        """The words and the address of each lesson and each scene."""
        return {
            "lessons": [(title_of(self._read_lesson(name)), str(LessonAddress(name))) for name in self.lessons],
            "scenes": [(scene_title(name), str(SceneAddress(name))) for name in self.scenes],
        }

    def address(self, state: State) -> Address:
        """A lesson that the site does not have is given as the scene on the screen."""
        if (now := state.teaching) and (name := self._lesson_name(now.lesson)):
            asked = now.index > 0 and now.lesson.steps[now.index - 1].question
            return LessonAddress(name, now.step.number, asked, state.quality)
        name, scene = self.scene_name(state), without_webcam(state).scene
        settings = changed_settings(self._read_scene(name), scene)
        return SceneAddress(name, settings, state.paused, state.quality, state.circling)

    def memo(self, state: State) -> Memo:
        now, scene, rows = state.teaching, without_webcam(state).scene, list(state.logbook.rows)
        if now and self._lesson_name(now.lesson):
            return Memo(start="", start_files={}, files=own_files(now.step.scene, scene), lesson="", measurements=rows)
        base = self._read_scene(name := self.scene_name(state))
        return Memo(
            start=str(SceneAddress(name, changed_settings(base, state.home))),
            start_files=own_files(base, state.home),
            files=own_files(base, scene),
            lesson=(now.lesson.title or tr("Untitled")) if now else "",
            measurements=rows,
        )

    def omissions(self, state: State) -> str:
        """A sentence on what the view has and its address cannot carry, if there is anything."""
        memo = self.memo(state)
        files = [tr("your picture") if key in _PICTURES else tr("your file") for key in memo["files"]]
        lacking = [tr("your lesson")] * bool(memo["lesson"]) + list(dict.fromkeys(files))
        lacking += [tr("your measurements")] * bool(state.logbook.of(state.scene.overlay.experiment))
        if not (lacking := lacking + [tr("the webcam's picture")] * bool(state.webcam)):
            return ""
        advice = tr("To hand out a lesson, send its file, or add it to the site.") * bool(memo["lesson"])
        return f"{tr('The link does not have {things}.', things=or_joined(lacking))} {advice}".strip()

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

    def _parsed(self, text: str) -> Address:
        return self._first if text in ("", "#") else parse_address(text, self.scenes, self.lessons, self._default)

    def _remembered(self, state: State, memo: Memo) -> State:
        """With the start and the files that the view had before. The page loses its files when it is loaded again."""
        with suppress(InputError):  # The site may have been built again since.
            if memo["start"] and not state.teaching:
                home = self._state(self._parsed(memo["start"])).home
                state = replace(state, home=_with_files(home, memo["start_files"]))
        scene = _with_files(state.scene, memo["files"])
        logbook = Logbook(tuple(Measurement(*row) for row in memo.get("measurements", ())))
        state = with_user_skies(replace(state, scene=scene, logbook=logbook), skies_of(scene))
        if memo["lesson"]:
            return with_message(
                state, tr("Your lesson “{title}” is closed. To go on, open its file again.", title=memo["lesson"])
            )
        if gone := [last_name(file) for key, file in memo["files"].items() if scene.get(key) != file]:
            return with_message(
                state, tr("{file} is gone, since a reload forgets your files. Choose it again.", file=gone[0])
            )
        return state

    def _state(self, address: Address) -> State:
        if isinstance(address, SceneAddress):
            state = opening(addressed_scene(base := self._read_scene(address.name), address.settings))
            if state.scene.camera.motion == "fall" != base.camera.motion:  # A link from a fall's middle is no start.
                with suppress(InputError):
                    settings = {key: value for key, value in address.settings.items() if not key.startswith("camera.")}
                    state = replace(state, home=addressed_scene(base, settings).with_keyframes(()))
            self._names[state.home] = address.name
            return replace(state, paused=address.paused, circling=address.circling, message="", message_seconds=0.0)
        lesson = self._read_lesson(address.name)
        if address.step > (last := lesson.steps[-1].number):
            raise InputError(message("the lesson {name} ends at step {number}", name=address.name, number=last))
        now = start(lesson, press_index(lesson, address.step, question=not address.answer))
        self._lesson, scene = (lesson, address.name), now.step.scene
        return replace(opening(lesson), teaching=now, scene=scene, home=scene, message="", message_seconds=0.0)
