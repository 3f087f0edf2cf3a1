"""What the controls of the lesson editor do: functions from state to state.

An edit shows at once. The draft becomes the lesson that is being taught, at the step that was edited.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

from bhtrace.errors import InputError
from bhtrace.languages import message, tr
from bhtrace.lessons import teaching
from bhtrace.lessons.drafts import Draft, DraftStep
from bhtrace.lessons.rounding import rounded_view
from bhtrace.lessons.steps import ACTIONS
from bhtrace.lessons.translation import translated_lesson
from bhtrace.scene import Scene
from bhtrace.viewer.state.clock import reset_clock
from bhtrace.viewer.state.lesson_document import LessonDocument
from bhtrace.viewer.state.playback import as_labeled
from bhtrace.viewer.state.state import State, with_lesson_advice, with_message
from bhtrace.viewer.state.webcam import without_webcam

_ACTION_CHOSEN = {
    "": message("Step {number} holds still"),
    "circle": message("Step {number} will circle when it is taught"),
    "orbit": message("Step {number} will orbit when it is taught"),
    "fall": message("Step {number} will fall when it is taught"),
    "coast": message("Step {number} will coast when it is taught"),
    "watch": message("Step {number} will watch when it is taught"),
    "ride": message("Step {number} will ride when it is taught"),
}


def selected_step(state: State) -> int:
    """The step that the editor works on, counted from 0."""
    return state.teaching.step.number - 1 if state.teaching else _document(state).selected


def open_editor(state: State) -> State:
    """A shipped lesson is edited in the words that the screen shows."""
    document = _document(state)
    if state.teaching and state.teaching.lesson.is_shipped and not document.unsaved:
        draft = Draft.of(translated_lesson(state.teaching.lesson))
        document = replace(document, draft=draft, saved=draft)
    return replace(state, document=replace(document, editing=True))


def add_step(state: State) -> State:
    """With the present view as a new step, after the selected one."""
    draft = _document(state).draft
    index = selected_step(state) + 1 if draft.steps else 0
    view = _captured(state, draft.steps[index - 1].scene if index else None)
    return _edited(
        state,
        lambda: draft.inserted(index, DraftStep(view).checked()),
        index,
        tr("Added step {number}", number=index + 1),
    )


def update_view(state: State) -> State:
    """With the present view as the selected step's picture."""
    view = _captured(state, _step(state).scene)
    return _step_edited(state, message("Step {number} now shows this view"), scene=view)


def update_question_view(state: State) -> State:
    view = _captured(state, _step(state).scene)
    return _step_edited(
        state, message("Step {number} now asks its question with this view"), question=True, before=view
    )


def set_action(state: State, action: str) -> State:
    if action == _step(state).action:
        return state
    return _step_edited(
        state, _ACTION_CHOSEN[action], action=action, duration=ACTIONS.get(action, 0.0), to=0.0, until=0.0
    )


def move_step(state: State, direction: int) -> State:
    draft, index = _document(state).draft, selected_step(state)
    if not 0 <= (place := index + direction) < len(draft.steps):
        return with_message(
            state, tr("That step is already the first") if direction < 0 else tr("That step is already the last")
        )
    return _edited(
        state,
        lambda: draft.moved(index, place),
        place,
        tr("Step {old} is now step {new}", old=index + 1, new=place + 1),
    )


def delete_step(state: State) -> State:
    draft, index = _document(state).draft, selected_step(state)
    nearest = max(min(index, len(draft.steps) - 2), 0)
    return _edited(
        state, lambda: draft.without(index), nearest, tr("Deleted step {number}. Undo brings it back", number=index + 1)
    )


def undo(state: State) -> State:
    document = _document(state)
    if document.undo is None:
        return state
    draft, index = document.undo
    return with_message(
        go_to_step(replace(state, document=replace(document, draft=draft, undo=None)), index), tr("Undone")
    )


def set_title(state: State, title: str) -> State:
    return _reworded(state, replace(_document(state).draft, title=title))


def set_language(state: State, code: str) -> State:
    return _reworded(state, replace(_document(state).draft, language=code))


def set_words(state: State, part: Literal["caption", "question"], text: str) -> State:
    step = replace(_step(state), caption=text) if part == "caption" else replace(_step(state), question=text)
    return _reworded(state, _document(state).draft.with_step(selected_step(state), step))


def go_to_step(state: State, index: int, question: bool = False) -> State:
    """At once, and without the step's action, so that the view is the one that the step holds."""
    document = _document(state)
    state = replace(state, document=replace(document, selected=index))
    if not document.draft.steps:
        return replace(state, teaching=None)
    lesson = document.draft.lesson()
    now = teaching.start(lesson, teaching.press_index(lesson, index + 1, question))
    return showing(state, replace(now, action=""))


def teach(state: State) -> State:
    """From the first step, with the panel out of the way."""
    state = showing(state, teaching.start(_document(state).draft.lesson()))
    return with_lesson_advice(replace(state, panel=False, paused=False))


def showing(state: State, now: teaching.Teaching) -> State:
    """With a cut to a step of a lesson."""
    scene = now.step.scene
    return replace(reset_clock(state), circling=0, teaching=now, scene=scene, home=scene)


def _document(state: State) -> LessonDocument:
    return state.document or LessonDocument()


def _step(state: State) -> DraftStep:
    return _document(state).draft.steps[selected_step(state)]


def _captured(state: State, previous: Scene | None) -> Scene:
    return rounded_view(as_labeled(state, without_webcam(state).scene).with_keyframes(()), previous)


def _step_edited(state: State, words: str, question: bool = False, **changes: Any) -> State:
    draft, index, step = _document(state).draft, selected_step(state), _step(state)
    # The time that the lesson gave stays, and not the running clock's, unless that would move a body.
    if step.sets_clock and "scene" in changes and changes["scene"].body.model == "none":
        changes["scene"] = changes["scene"].updated({"time": step.scene.time})
    step = replace(step, **changes)
    return _edited(state, lambda: draft.with_step(index, step.checked()), index, tr(words, number=index + 1), question)


def _edited(state: State, change: Callable[[], Draft], index: int, words: str, question: bool = False) -> State:
    """With the draft that `change` gives, shown at step `index`. A change that is impossible is refused."""
    document = _document(state)
    try:
        draft = change()
    except InputError as error:
        return with_message(state, tr("The lesson is unchanged: {cause}", cause=error))
    document = replace(document, draft=draft, editing=True, undo=(document.draft, selected_step(state)))
    return with_message(go_to_step(replace(state, document=document), index, question), words)


def _reworded(state: State, draft: Draft) -> State:
    """Typing leaves the view where it is."""
    state = replace(state, document=replace(_document(state), draft=draft, undo=None))
    return replace(state, teaching=teaching.with_lesson(state.teaching, draft.lesson())) if state.teaching else state
