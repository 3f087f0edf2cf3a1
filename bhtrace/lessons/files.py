"""Lessons from TOML files: steps that each change the scene and say something about it."""

import os
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from bhtrace.errors import InputError
from bhtrace.host import IN_BROWSER
from bhtrace.languages import labeled, message
from bhtrace.languages.codes import language_code
from bhtrace.lessons.steps import ACTION_KEYS, TRANSITION_SECONDS, Step, outcome, with_action
from bhtrace.limits import MAX_CAPTION_LENGTH, MAX_STEP_SECONDS, MAX_STEPS
from bhtrace.physics.constraints import checked_scene
from bhtrace.scene.disk_defaults import glowing_disk_defaults
from bhtrace.scene.files import preset_files, read_scene
from bhtrace.scene.paths import bare_name, disk_picture, files_of, found, last_name, locate
from bhtrace.scene.schema import SETTINGS, Scene
from bhtrace.scene.settings import named, shown
from bhtrace.scene.tables import (
    check_version,
    has_steps,
    number_in,
    read_document,
    settings_in,
    tables_in,
    with_plain_keys,
)
from bhtrace.storage import SCENES

LESSON_VERSION = 1
LESSONS = SCENES / "lessons"
_LESSON_KEYS = ("version", "title", "language", "scene", "step")
_STEP_KEYS = ("caption", "question", "before", "seconds", "scene", *ACTION_KEYS)

FileStamp = tuple[int, int, int]  # a file's date, size and inode, one of which any edit changes


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: tuple[Step, ...]
    path: Path | None = field(default=None, compare=False)  # the file that it was read from
    stamp: FileStamp | None = field(default=None, compare=False)  # of that file, just before it was read
    language: str = ""  # the code of the language that it is written in, if it says

    @property
    def is_shipped(self) -> bool:
        return self.path is not None and self.path.parent == LESSONS


@dataclass(frozen=True)
class LessonScene:
    """The scene at some line of a lesson's file, with what is needed to apply the lines that follow."""

    scene: Scene
    base: Scene  # the preset or scene file that was last named
    given: frozenset[str] = frozenset()  # the settings that the lesson has given since then

    @classmethod
    def start(cls, base: Scene) -> "LessonScene":
        return cls(base, base)

    def updated(self, values: Mapping[str, Any]) -> "LessonScene":
        """A glowing disk brings the settings that make it glow and takes them away again, except any that are given."""
        if "time" in values:  # A time that is given is the camera's own, whatever a flight has left in the offset.
            values = {"camera.time_offset": 0.0, **values}
        scene, given = self.scene.updated(values), self.given.union(values)
        if scene.disk.model != self.scene.disk.model:
            look = glowing_disk_defaults(self.base, scene.disk.model)
            scene = scene.updated({key: value for key, value in look.items() if key not in given})
        return LessonScene(scene, self.base, given)


@dataclass(frozen=True)
class Caption:
    text: str
    title: str = ""  # the lesson's
    step: int = 1  # counted from 1
    steps: int = 1
    question: bool = False
    language: str = ""  # the text's, if that is known
    right_to_left: bool = False


def lessons() -> list[str]:
    """The names of the shipped lessons, in teaching order."""
    return list(lesson_files())


def is_lesson(path: str | os.PathLike[str]) -> bool:
    """Whether a file, which may be a bundle, has steps, sound or not."""
    try:
        return has_steps(read_document(found(os.fspath(path)))[0])
    except InputError:
        return False


def names_lesson(source: str) -> bool:
    """Whether a word on the command line is a lesson's file or name."""
    return is_lesson(source) or bool(named(source, lesson_files()) and not os.path.isfile(source))


def read_lesson(source: str | os.PathLike[str]) -> Lesson:
    """The lesson with this name, or in this file. Every scene in it can exist."""
    path = locate(source, lesson_files(), "lesson")
    stamp = file_stamp(path)
    try:
        lesson = lesson_from_table(*read_document(path), bare_name(path))
        return replace(lesson, path=Path(os.path.abspath(path)), stamp=stamp)
    except InputError as error:
        raise InputError(labeled(path, error)) from None


def file_stamp(path: Path) -> FileStamp | None:
    """None if the file is missing or out of reach."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def lesson_files() -> dict[str, Path]:
    """Their files are numbered, as in 1-light-bends.toml."""
    paths = sorted(LESSONS.glob("*.toml"), key=lambda path: int(path.stem.partition("-")[0]))
    return {path.stem.partition("-")[2]: path for path in paths}


def lesson_from_table(table: Mapping[str, Any], folder: Path, name: str) -> Lesson:
    """The lesson in a parsed file that lies in `folder`. If it has no title, it goes by the file's `name`."""
    check_version(table, LESSON_VERSION)
    tables = tables_in(table, "step", MAX_STEPS)
    if not tables:
        raise InputError(message("a lesson needs steps, each of which starts with the line [[step]]"))
    current = _changed(LessonScene.start(Scene()), table, _LESSON_KEYS, folder)
    steps: list[Step] = []
    for number, step in enumerate(tables, 1):
        try:
            presses, current = _steps(number, step, current, folder)
        except InputError as error:
            raise InputError(message("step {number}: {cause}", number=number, cause=error)) from None
        steps += presses
    return Lesson(_words(table, "title") or name, tuple(steps), language=_language(table))


def _language(table: Mapping[str, Any]) -> str:
    """The code in its usual form, or nothing if the lesson states none."""
    code = language_code(text := _words(table, "language"))
    if text and not code:
        raise InputError(
            message('language must be a code such as "es", "pt-BR" or "ar", not {value}', value=shown(text))
        )
    return code


def _steps(number: int, table: Mapping[str, Any], current: LessonScene, folder: Path) -> tuple[list[Step], LessonScene]:
    """The question if there is one and then the caption, with the scene that they leave."""
    caption, question, before = _words(table, "caption"), _words(table, "question"), table.get("before", {})
    if question and not caption:
        raise InputError(message("a question needs a caption, which is its answer"))
    if not isinstance(before, dict) or (before and not question):
        raise InputError(message("before sets the scene for a question, as in before.camera.r = 30, and needs one"))
    asked = []
    if question:
        before = with_plain_keys(before)
        current = _changed(current, before, ("scene", "seconds"), folder)
        asked.append(Step(number, question, current.scene, _seconds(before), question=True))
    current = _changed(current, table, _STEP_KEYS, folder)
    steps = [*asked, with_action(Step(number, caption, current.scene, _seconds(table)), table)]
    for step in steps:
        check_scene(step.scene)
    return steps, replace(current, scene=outcome(steps[-1]))


def check_scene(scene: Scene) -> None:
    """Now, and not in the middle of a class."""
    disk_picture(checked_scene(scene))
    for key, file in files_of(scene):
        if IN_BROWSER and not os.path.exists(file):
            raise InputError(message("it needs {file}; open both files together", file=last_name(file)))
        if not os.path.exists(file):
            raise InputError(
                message(
                    "{key} must be {allowed}, and there is no file {file}",
                    key=key,
                    allowed=SETTINGS[key].accepts,
                    file=file,
                )
            )


def _changed(current: LessonScene, table: Mapping[str, Any], own: tuple[str, ...], folder: Path) -> LessonScene:
    """With the table's `scene` and settings. Its `own` keys are not settings."""
    if source := _words(table, "scene"):
        current = LessonScene.start(read_scene(locate(source, preset_files(), "preset", folder)))
    return current.updated(settings_in(table, own, folder))


def _words(table: Mapping[str, Any], key: str) -> str:
    value = table.get(key, "")
    if not isinstance(value, str):
        raise InputError(message("{key} must be text in quotes, not {value}", key=key, value=shown(value)))
    if len(value) > MAX_CAPTION_LENGTH:
        raise InputError(
            message(
                "{key} has {count} characters, and at most {most} fit",
                key=key,
                count=len(value),
                most=MAX_CAPTION_LENGTH,
            )
        )
    return unicodedata.normalize("NFC", value.strip())  # the font has no separate accents


def _seconds(table: Mapping[str, Any]) -> float:
    return number_in(table, "seconds", TRANSITION_SECONDS, 0, MAX_STEP_SECONDS)
