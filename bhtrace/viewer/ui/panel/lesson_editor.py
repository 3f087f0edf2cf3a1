"""The part of the Teach tab that makes and edits a lesson."""

from collections.abc import Iterator
from functools import partial

from bhtrace.languages import message, message_in, tr
from bhtrace.lessons.drafts import DraftStep
from bhtrace.limits import MAX_CAPTION_LENGTH
from bhtrace.overlays.gui.library import imgui
from bhtrace.overlays.gui.pen import ACCENT
from bhtrace.viewer.state import documents, lesson_files, unsaved
from bhtrace.viewer.state import lesson_editing as editing
from bhtrace.viewer.state.lesson_document import LessonDocument
from bhtrace.viewer.state.state import Change, State
from bhtrace.viewer.ui.panel import widgets

ADD = message("Add this view as a step")
VISIBLE_STEPS = 5  # a longer list scrolls

_ACTIONS = {
    message_in("what a step does", "Hold still"): "",
    message_in("what a step does", "Circle"): "circle",
    message_in("what a step does", "Orbit"): "orbit",
    message_in("what a step does", "Fall"): "fall",
    message_in("what a step does", "Coast"): "coast",
    message_in("what a step does", "Watch"): "watch",
    message_in("what a step does", "Ride"): "ride",
}


class LessonEditor:
    """`save_as` asks the user for the name of the lesson's file."""

    def __init__(self, save_as: Change) -> None:
        self._save_as = save_as
        self._scrolled_to: tuple[int, int] | None = None  # the selected step, and how many there were

    def draw(self, state: State) -> Iterator[Change]:
        document = state.document
        if document is None:
            yield from widgets.button(ADD, editing.add_step)
            widgets.explain(message("Fly to a view and add it. Then type its caption, and go on to the next."))
        elif not document.editing:
            yield from widgets.buttons(
                {message("Edit this lesson"): editing.open_editor, message("New lesson"): documents.close_lesson}
            )
        else:
            imgui.push_id(f"revision {document.revision}")
            changes = [*self._file(document), *self._steps(state, document)]
            changes += _step(state, document) if document.draft.steps else ()
            imgui.pop_id()
            yield from changes[:1]  # Each control has read the document as it was before any of them acted.

    def _file(self, document: LessonDocument) -> Iterator[Change]:
        controls: dict[str, Change] = {}
        if document.draft.steps:
            controls = {
                message("Save lesson"): self._save,
                message("Save as..."): self._save_as,
                message("Teach it"): editing.teach,
            }
        yield from widgets.buttons(controls | {message("New lesson"): documents.close_lesson})
        name = document.path.name if document.path else message("A new lesson")
        widgets.explain(tr("{name}, with unsaved changes", name=name) if document.unsaved else name)
        if document.conflict:
            widgets.words(document.conflict, ACCENT)
            yield from widgets.button(message("Read the file again"), _read_again)
        if (
            title := widgets.text_box("lesson title", document.draft.title, hint=message("The lesson's title"))
        ) is not None:
            yield partial(editing.set_title, title=title)
        hint = message("Its language, such as es or ar")
        if (code := widgets.text_box("lesson language", document.draft.language, hint=hint)) is not None:
            yield partial(editing.set_language, code=code)

    def _save(self, state: State) -> State:
        path = lesson_files.save_path(state)
        return lesson_files.save_document(state, path) if path else self._save_as(state)

    def _steps(self, state: State, document: LessonDocument) -> Iterator[Change]:
        steps, selected = document.draft.steps, editing.selected_step(state)
        rows = min(max(len(steps), 1), VISIBLE_STEPS)
        style = imgui.get_style()
        height = rows * imgui.get_text_line_height_with_spacing() + 2 * style.window_padding[1] - style.item_spacing[1]
        if imgui.begin_child("steps", (0, height), imgui.ChildFlags_.borders):
            for index, step in enumerate(steps):
                if widgets.row(f"step {index}", f"{index + 1}. {_summary(step)}", chosen=index == selected):
                    yield partial(editing.go_to_step, index=index)
                if index == selected and self._scrolled_to != (selected, len(steps)):
                    imgui.set_scroll_here_y()
            self._scrolled_to = selected, len(steps)
        imgui.end_child()
        controls: dict[str, Change] = {ADD: editing.add_step}
        if steps:
            controls |= {
                message("Update to this view"): editing.update_view,
                message("Move up"): partial(editing.move_step, direction=-1),
                message("Move down"): partial(editing.move_step, direction=1),
                message("Delete"): editing.delete_step,
            }
        yield from widgets.buttons(controls | ({message("Undo"): editing.undo} if document.undo else {}))


def _read_again(state: State) -> State:
    return unsaved.guarded(state, ["lesson"], message("Save before reading its file again?"), lesson_files.reload_file)


def _step(state: State, document: LessonDocument) -> Iterator[Change]:
    index = editing.selected_step(state)
    step = document.draft.steps[index]
    imgui.push_id(f"step {index}")  # or a box that is being typed in would carry its text to another step
    widgets.words(tr("Caption of step {number}", number=index + 1))
    if (caption := widgets.text_box("caption", step.caption, lines=3)) is not None:
        yield partial(editing.set_words, part="caption", text=caption)
    widgets.words(message("Question to ask first, if any"))
    if (question := widgets.text_box("question", step.question, lines=2)) is not None:
        yield partial(editing.set_words, part="question", text=question)
    if step.asks:
        show: Change = partial(editing.go_to_step, index=index, question=True)
        yield from widgets.buttons(
            {message("Show the question"): show, message("Ask with this view"): editing.update_question_view}
        )
    if step.asks and not step.caption.strip():
        widgets.words(message("A question needs a caption, which is its answer."), ACCENT)
    if max(len(step.caption), len(step.question)) > MAX_CAPTION_LENGTH:
        widgets.words(tr("At most {count} characters fit.", count=MAX_CAPTION_LENGTH), ACCENT)
    yield from (partial(editing.set_action, action=action) for action in widgets.buttons(_ACTIONS, step.action))
    imgui.pop_id()


def _summary(step: DraftStep) -> str:
    return " ".join((step.caption.strip() or step.question.strip())[:100].split()) or tr("(no caption)")
