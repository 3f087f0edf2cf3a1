"""The question in the middle of the window that asks whether to save unsaved work."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from bhtrace.errors import InputError
from bhtrace.languages import message, translated
from bhtrace.overlays.gui.library import imgui
from bhtrace.overlays.gui.pen import ACCENT
from bhtrace.viewer.state import documents, experimenting, lesson_files, unsaved
from bhtrace.viewer.state.state import Change, SavePrompt, State
from bhtrace.viewer.ui.panel import widgets
from bhtrace.viewer.ui.panel.chooser import Chooser, lesson_chooser, scene_chooser

WIDTH, CHOOSER_HEIGHT = 24, 22  # in units of the text's size

_AT_RISK = {
    "lesson": message("The lesson's changes are not in any file yet."),
    "keyframes": message("The keyframes are not in any file yet. They are saved with the scene."),
    "measurements": message("The measurements are not in any file yet. Each experiment's table gets a CSV file."),
    "typing": message("You were typing in one of the panel's boxes. The scene can be saved."),
}
_Flags, _ChildFlags = imgui.WindowFlags_, imgui.ChildFlags_


class SaveDialog:
    def __init__(self) -> None:
        self._chooser: Chooser | None = None
        self._problem = ""  # why the last try at saving failed

    def draw(self, state: State, size: tuple[int, int], folder: Path) -> Iterator[Change]:
        """It dims and covers the whole window, so that nothing else can be clicked until it is answered."""
        if state.prompt is None:
            self._chooser, self._problem = None, ""
            return
        if self._chooser and self._chooser.done:
            self._chooser = None
        if state.prompt.saving:  # Enter counts for one frame, and not at all while a name is being chosen.
            yield partial(replace, prompt=replace(state.prompt, saving=False))
        em, background = imgui.get_font_size(), imgui.get_style_color_vec4(imgui.Col_.window_bg)
        width = max(min(WIDTH * em, size[0] - em), 1)
        height = max(min(CHOOSER_HEIGHT * em, size[1] - em), 1)
        imgui.set_next_window_pos((0, 0))
        imgui.set_next_window_size(size)
        imgui.set_next_window_bg_alpha(0.6)
        if imgui.begin("save dialog", flags=_Flags.no_decoration | _Flags.no_move | _Flags.no_nav)[0]:
            top = (size[1] - height) / 2 if self._chooser else max(size[1] / 2 - 5 * em, 0)
            imgui.set_cursor_pos((round((size[0] - width) / 2), round(top)))
            imgui.push_style_color(imgui.Col_.child_bg, background)
            flags = _ChildFlags.borders if self._chooser else _ChildFlags.borders | _ChildFlags.auto_resize_y
            if imgui.begin_child("question", (width, height if self._chooser else 0), flags):
                yield from self._chooser.draw() if self._chooser else self._ask(state.prompt, folder)
            imgui.end_child()
            imgui.pop_style_color()
        imgui.end()

    def _ask(self, prompt: SavePrompt, folder: Path) -> list[Change]:
        widgets.words(prompt.question, ACCENT)
        widgets.words(self._problem or _AT_RISK[prompt.work[0]])
        imgui.spacing()
        save = partial(self._start_saving, folder=folder)
        answers: dict[str, Change] = {
            message("Save"): save,
            message("Discard"): self._discard,
            message("Cancel"): unsaved.cancelled,
        }
        return widgets.buttons(answers, save) or [save] * prompt.saving

    def _start_saving(self, state: State, folder: Path) -> State:
        assert state.prompt
        if state.prompt.work[0] == "measurements":
            return self._saved(state, experimenting.save_all)
        if state.prompt.work[0] != "lesson":
            self._chooser = scene_chooser(state, folder, self._save)
        elif not self._problem and (path := lesson_files.save_path(state)):
            return self._save(state, path)
        else:
            self._chooser = lesson_chooser(state, folder, self._save)
        return state

    def _discard(self, state: State) -> State:
        self._problem = ""
        return unsaved.resolved(state)

    def _save(self, state: State, path: Path) -> State:
        assert state.prompt
        write = lesson_files.save_document if state.prompt.work[0] == "lesson" else documents.saved
        return self._saved(state, lambda state: write(state, path))

    def _saved(self, state: State, save: Change) -> State:
        """The question stays, with the reason, if the file cannot be written."""
        try:
            state, self._problem = save(state), ""
        except InputError as error:
            self._problem = translated(error)
            return state
        return unsaved.resolved(state)
