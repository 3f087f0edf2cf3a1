"""Writes a draft as an ordinary lesson file, in which each step gives only the settings that it changes."""

import math
import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import tomli_w

from bhtrace.errors import InputError
from bhtrace.languages import message
from bhtrace.lessons.drafts import Draft, DraftStep
from bhtrace.lessons.files import LESSON_VERSION, LessonScene, lesson_from_table
from bhtrace.lessons.steps import TRANSITION_SECONDS, outcome
from bhtrace.scene import SETTINGS, Scene, zipped
from bhtrace.scene.files import presets, read_scene
from bhtrace.scene.saving import PathBase, portable_value, write_document
from bhtrace.scene.tables import read_table
from bhtrace.storage import whole_file

PRESET_SAVING = 4  # a step starts afresh from a preset only if that saves this many lines


def save_lesson(draft: Draft, path: Path) -> None:
    """Raises InputError, and leaves any old file as it was, unless the new one opens again with the same words."""
    if not draft.steps:
        raise InputError(message("The lesson has no steps to save"))
    # A bundle's text is tried with absolute paths, since reading the bundle itself would copy its files to the cache.
    tried_from = None if path.suffix.lower() == zipped.SUFFIX else path.parent
    with whole_file(path) as partial:
        try:
            partial.write_bytes(lesson_text(draft, tried_from).encode())
            written = lesson_from_table(read_table(partial), path.parent, "")
        except UnicodeEncodeError as error:
            line = error.object[: error.end].rpartition("\n")[2]
            raise InputError(
                message("The lesson is not saved, since this is not Unicode text: {line}", line=ascii(line))
            ) from None
        except InputError as error:
            raise InputError(message("The lesson is not saved: {cause}", cause=error)) from None
        for step, wanted in zip(written.steps, draft.lesson().steps, strict=True):
            if step.text != unicodedata.normalize("NFC", wanted.text):
                raise InputError(
                    message(
                        "The lesson is not saved: the words of step {number} would not read back", number=step.number
                    )
                )
        write_document(partial, path, draft.scenes, lambda base: lesson_text(draft, base))


def lesson_text(draft: Draft, base: PathBase) -> str:
    """The draft as TOML."""
    starts = {name: LessonScene.start(read_scene(name)) for name in presets()}
    first = draft.steps[0]
    opening = draft.question_scene(0) if first.asks else first.scene
    values, current = _from_nearest_preset(starts, opening, first.needs_time(opening))
    about = {"title": draft.title.strip(), "language": draft.language.strip()}
    tables = [{"version": LESSON_VERSION} | {key: text for key, text in about.items() if text} | values]
    for index, step in enumerate(draft.steps):
        table: dict[str, Any] = {}
        if step.asks:
            values, current = _shortest_change(current, starts, draft.question_scene(index), step)
            before = _seconds(step.before_seconds) | values
            table = {"question": step.question.strip()} | {f"before.{key}": value for key, value in before.items()}
        values, current = _shortest_change(current, starts, step.scene, step)
        tables.append(table | {"caption": step.caption.strip()} | _seconds(step.seconds) | values | step.action_keys)
        current = replace(current, scene=outcome(replace(step.answer(index + 1), scene=current.scene)))
    return "\n[[step]]\n".join("".join(_line(*item, base) for item in table.items()) for table in tables)


def _shortest_change(
    current: LessonScene, starts: Mapping[str, LessonScene], goal: Scene, step: DraftStep
) -> tuple[dict[str, Any], LessonScene]:
    """The keys that lead from `current` to `goal`, and where they leave a reader of the file."""
    values = _changes(current, goal, step.needs_time(goal))
    if len(values) > PRESET_SAVING:
        afresh = _from_nearest_preset(starts, goal, step.needs_time(goal))
        if len(afresh[0]) + PRESET_SAVING <= len(values):
            return afresh
    return values, current.updated(values)


def _from_nearest_preset(
    starts: Mapping[str, LessonScene], goal: Scene, with_time: bool
) -> tuple[dict[str, Any], LessonScene]:
    changes = {name: _changes(start, goal, with_time) for name, start in starts.items()}
    name = min(changes, key=lambda name: len(changes[name]))
    return {"scene": name} | changes[name], starts[name].updated(changes[name])


def _changes(current: LessonScene, goal: Scene, with_time: bool) -> dict[str, Any]:
    """A new disk model brings other settings with it, so the rest are compared with the scene that it gives."""
    scene = current.updated({"disk.model": goal.disk.model}).scene
    if with_time and not _same(goal.time, scene.time):  # and a new time clears the offset
        scene = scene.updated({"camera.time_offset": 0.0})
    keys = (key for key in SETTINGS if with_time or key != "time")
    return {
        key: goal.get(key)
        for key in keys
        if not _same(goal.get(key), (current.scene if key == "disk.model" else scene).get(key))
    }


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-12)
    return bool(first == second)


def _seconds(seconds: float) -> dict[str, Any]:
    return {} if seconds == TRANSITION_SECONDS else {"seconds": seconds}


def _line(key: str, value: Any, base: PathBase) -> str:
    """With a dotted key, which tomli_w would turn into a table of its own."""
    return f"{key} = {_value(portable_value(key.removeprefix('before.'), value, base))}\n"


def _value(value: Any) -> str:
    if isinstance(value, tuple):  # tomli_w would give each number a line
        return f"[{', '.join(map(_value, value))}]"
    return tomli_w.dumps({"_": value}).removeprefix("_ = ").removesuffix("\n")
