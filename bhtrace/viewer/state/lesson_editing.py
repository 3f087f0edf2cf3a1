"""What the controls of the lesson editor do: functions from state to state.

An edit shows at once. The draft becomes the lesson that is being taught, at the step that was edited.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

from bhtrace.errors import InputError
from bhtrace.lessons import teaching
from bhtrace.lessons.drafts import Draft, DraftStep
from bhtrace.lessons.rounding import rounded_view
from bhtrace.lessons.steps import ACTIONS
from bhtrace.scene import Scene
from bhtrace.viewer.state.clock import reset_clock
from bhtrace.viewer.state.lesson_document import LessonDocument
from bhtrace.viewer.state.state import State, with_lesson_advice, with_message
from bhtrace.viewer.state.webcam import without_webcam


def selected_step(state: State) -> int:
    """The step that the editor works on, counted from 0."""
    return state.teaching.step.number - 1 if state.teaching else _document(state).selected


def open_editor(state: State) -> State:
    return replace(state, document=replace(_document(state), editing=True))


def add_step(state: State) -> State:
    """With the present view as a new step, after the selected one."""
    draft = _document(state).draft
    index = selected_step(state) + 1 if draft.steps else 0
    view = _captured(state, draft.steps[index - 1].scene if index else None)
    return _edited(state, lambda: draft.inserted(index, DraftStep(view).checked()), index, f"Added step {index + 1}")


def update_view(state: State) -> State:
    """With the present view as the selected step's picture."""
    view = _captured(state, _step(state).scene)
    return _step_edited(state, "now shows this view", scene=view)


def update_question_view(state: State) -> State:
    view = _captured(state, _step(state).scene)
    return _step_edited(state, "now asks its question with this view", question=True, before=view)


def set_action(state: State, action: str) -> State:
    if action == _step(state).action:
        return state
    words = f"will {action} when it is taught" if action else "holds still"
    return _step_edited(state, words, action=action, duration=ACTIONS.get(action, 0.0), to=0.0, until=0.0)


def move_step(state: State, direction: int) -> State:
    draft, index = _document(state).draft, selected_step(state)
    if not 0 <= (place := index + direction) < len(draft.steps):
        return with_message(state, f"That step is already the {'first' if direction < 0 else 'last'}")
    return _edited(state, lambda: draft.moved(index, place), place, f"Step {index + 1} is now step {place + 1}")


def delete_step(state: State) -> State:
    draft, index = _document(state).draft, selected_step(state)
    nearest = max(min(index, len(draft.steps) - 2), 0)
    return _edited(state, lambda: draft.without(index), nearest, f"Deleted step {index + 1}. Undo brings it back")


def undo(state: State) -> State:
    document = _document(state)
    if document.undo is None:
        return state
    draft, index = document.undo
    return with_message(go_to_step(replace(state, document=replace(document, draft=draft, undo=None)), index), "Undone")


def set_title(state: State, title: str) -> State:
    return _reworded(state, replace(_document(state).draft, title=title))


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
    return rounded_view(without_webcam(state).scene.with_keyframes(()), previous)


def _step_edited(state: State, words: str, question: bool = False, **changes: Any) -> State:
    draft, index, step = _document(state).draft, selected_step(state), _step(state)
    # The time that the lesson gave stays, and not the running clock's, unless that would move a body.
    if step.sets_clock and "scene" in changes and changes["scene"].body.model == "none":
        changes["scene"] = changes["scene"].updated({"time": step.scene.time})
    step = replace(step, **changes)
    return _edited(state, lambda: draft.with_step(index, step.checked()), index, f"Step {index + 1} {words}", question)


def _edited(state: State, change: Callable[[], Draft], index: int, words: str, question: bool = False) -> State:
    """With the draft that `change` gives, shown at step `index`. A change that is impossible is refused."""
    document = _document(state)
    try:
        draft = change()
    except InputError as error:
        return with_message(state, f"The lesson is unchanged: {error}")
    document = replace(document, draft=draft, editing=True, undo=(document.draft, selected_step(state)))
    return with_message(go_to_step(replace(state, document=document), index, question), words)


def _reworded(state: State, draft: Draft) -> State:
    """Typing leaves the view where it is."""
    state = replace(state, document=replace(_document(state), draft=draft, undo=None))
    return replace(state, teaching=teaching.with_lesson(state.teaching, draft.lesson())) if state.teaching else state
