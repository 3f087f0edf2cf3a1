"""Saves the open lesson to its file, and reloads it when another program edits the file."""

import os
from dataclasses import replace
from pathlib import Path

from bhtrace.errors import InputError
from bhtrace.languages import tr, translated
from bhtrace.lessons import teaching
from bhtrace.lessons.files import file_stamp, read_lesson
from bhtrace.lessons.writer import save_lesson
from bhtrace.scene import zipped
from bhtrace.scene.saving import fitting_suffixes
from bhtrace.viewer.state.lesson_document import LessonDocument
from bhtrace.viewer.state.lesson_editing import selected_step, showing
from bhtrace.viewer.state.rollback import tentative
from bhtrace.viewer.state.state import State, skies_of, with_message, with_saved, with_user_skies

POLL_SECONDS = 0.4  # between looks at the file's size and date


def save_path(state: State) -> Path | None:
    """The file that saving may replace without asking: the user's own, if it fits and nothing else has changed it."""
    document = state.document
    if document is None or (path := document.own_path) is None:
        return None
    suffix = path.suffix.lower()
    if suffix not in fitting_suffixes(document.draft.scenes) or (
        suffix == zipped.SUFFIX and not zipped.is_own_bundle(path)
    ):
        return None
    return path if not document.conflict and file_stamp(path) == document.stamp else None


def save_document(state: State, path: Path) -> State:
    document, path = state.document or LessonDocument(), Path(os.path.abspath(path))
    save_lesson(document.draft, path)
    document = replace(document, saved=document.draft, path=path, stamp=file_stamp(path), conflict="")
    return with_saved(replace(state, document=document), path)


def follow_file(state: State) -> State:
    """With any edit that has been made to the open lesson's file, unless that would replace unsaved work."""
    document = state.document
    if document is None or document.path is None or (stamp := file_stamp(document.path)) == document.stamp:
        return state
    name = document.path.name
    document = replace(document, stamp=stamp)
    if document.unsaved:
        return _with_conflict(
            state, document, tr("{file} has changed on disk. Your unsaved edits here are kept.", file=name)
        )
    return reload_file(replace(state, document=document))


def reload_file(state: State) -> State:
    """With the lesson as its file now has it, at the same step. A file with a mistake leaves the lesson as it was."""
    old = state.document
    if old is None or old.path is None:
        return state
    try:
        lesson = read_lesson(old.path)
    except InputError as error:
        return _with_conflict(state, old, translated(error) + "\n" + tr("The lesson stays as it was."))
    selected = min(selected_step(state), lesson.steps[-1].number - 1)
    document = replace(LessonDocument.of(lesson), editing=old.editing, selected=selected, revision=old.revision + 1)
    new = with_user_skies(
        replace(state, document=document), (sky for step in lesson.steps for sky in skies_of(step.scene))
    )
    if state.teaching:
        now = teaching.with_lesson(state.teaching, lesson)
        if replace(now.step, text="") == replace(state.teaching.step, text=""):
            new = replace(new, teaching=now)
        else:  # the new picture may name a file that turns out not to be drawable
            fallback = replace(
                state, document=replace(old, conflict=tr("{file} has changed on disk.", file=old.path.name))
            )
            new = tentative(fallback, showing(new, teaching.start(lesson, now.index)))
    # Translators: This reports that it has been read.
    return with_message(new, tr("Read {file} again", file=old.path.name))


def _with_conflict(state: State, document: LessonDocument, reason: str) -> State:
    return with_message(replace(state, document=replace(document, conflict=reason)), reason)
