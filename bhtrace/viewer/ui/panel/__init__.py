"""The panel down the right of the window, and the button that opens it.

Its parts yield the changes that the user asks for, and the viewer makes them after the frame has been drawn.
"""

import math
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from bhtrace.host import IN_BROWSER
from bhtrace.languages import message, message_in
from bhtrace.overlays.gui.library import imgui
from bhtrace.overlays.gui.pen import Box
from bhtrace.scene.screen_names import label_of
from bhtrace.viewer.state import actions, documents, lesson_files, timeline
from bhtrace.viewer.state.state import Change, State
from bhtrace.viewer.ui.hud import MARGIN
from bhtrace.viewer.ui.panel import pages, widgets
from bhtrace.viewer.ui.panel.chooser import Chooser, lesson_chooser, movie_chooser, scene_chooser
from bhtrace.viewer.ui.panel.fields import Fields
from bhtrace.viewer.ui.panel.language_page import LanguagePage
from bhtrace.viewer.ui.panel.lesson_editor import LessonEditor
from bhtrace.viewer.ui.panel.movie_tab import MovieTab
from bhtrace.viewer.ui.panel.save_dialog import SaveDialog
from bhtrace.viewer.ui.panel_size import panel_left, panel_text_size

_Flags = imgui.WindowFlags_
_FIXED = _Flags.no_decoration | _Flags.no_move | _Flags.no_scroll_with_mouse | _Flags.no_nav
_FIXED |= _Flags.no_bring_to_front_on_focus  # the question about unsaved work stays on top


class Panel:
    def __init__(self, corner_buttons: bool = True) -> None:
        self._corner_buttons = corner_buttons
        self._fields = Fields(self._browse)
        self._tabs, self._dialog = (
            pages.tabs(LessonEditor(self._save_lesson), MovieTab(self._render_movie)),
            SaveDialog(),
        )
        self._tab = next(iter(self._tabs))
        self._chooser: Chooser | None = None
        self._languages: LanguagePage | None = None
        self._folder = Path()  # where the next file is looked for

    def draw(self, state: State, size: tuple[int, int], text_size: int) -> tuple[list[Change], Box]:
        """Submit it to the current ImGui frame. Returns what the user has asked for, and the room taken."""
        if self._chooser:
            self._folder = self._chooser.folder
            self._chooser = self._chooser if state.panel and not self._chooser.done else None
        if self._languages and (self._languages.done or not state.panel):
            self._languages = None
        with widgets.styled(panel_text_size(size, text_size)):
            changes, box = self._controls(state, size, text_size)
            return [*changes, *self._dialog.draw(state, size, self._folder)], box

    def _controls(self, state: State, size: tuple[int, int], text_size: int) -> tuple[list[Change], Box]:
        if not state.panel:
            if not self._corner_buttons:
                return [], (size[0], 0, size[0], 0)
            return _corner_buttons(state, size[0], round(MARGIN * text_size))
        left = panel_left(size, text_size)
        imgui.set_next_window_pos((left, 0))
        imgui.set_next_window_size((size[0] - left, size[1]))
        shown = imgui.begin("panel", flags=_FIXED)[0]
        cover = self._chooser or self._languages
        changes = list(cover.draw() if cover else self._pages(state)) if shown else []
        imgui.end()
        return changes, (left, 0, *size)

    def _pages(self, state: State) -> Iterator[Change]:
        tools: dict[str, Change] = {
            message("Hide"): actions.toggle_panel,
            message("Pause"): actions.toggle_pause,
            message("Reset"): actions.go_home,
            message("Keys"): actions.toggle_help,
            message("Fullscreen"): partial(actions.request, work="fullscreen"),
            message("Open..."): self._open,
            message("Save..."): self._save,
            message_in("a button that saves a screenshot", "Picture"): partial(actions.request, work="screenshot"),
            message("Text -"): partial(actions.step_text, direction=-1),
            message("Text +"): partial(actions.step_text, direction=1),
        }
        if not IN_BROWSER:  # A page has a menu of its own.
            tools[message("Language")] = self._choose_language
        yield from widgets.buttons(tools, state.paused and actions.toggle_pause)
        imgui.spacing()
        self._tab = widgets.tabs(self._tabs, self._tab)
        if imgui.begin_child(self._tab):
            yield from self._tabs[self._tab](state, self._fields)
        imgui.end_child()

    def _choose_language(self, state: State) -> State:
        self._languages = LanguagePage()
        return state

    def _open(self, state: State) -> State:
        self._chooser = Chooser(
            message("Open a scene, lesson, sky or catalog"), self._folder, documents.opened, folders=True
        )
        return state

    def _save(self, state: State) -> State:
        self._chooser = scene_chooser(state, self._folder, documents.saved)
        return state

    def _save_lesson(self, state: State) -> State:
        self._chooser = lesson_chooser(state, self._folder, lesson_files.save_document)
        return state

    def _render_movie(self, state: State) -> State:
        self._chooser = movie_chooser(self._folder, timeline.render)
        return state

    def _browse(self, key: str) -> None:
        use = partial(documents.with_telescope_file if key.startswith("telescope.") else documents.with_file, key=key)
        self._chooser = Chooser(
            message("{setting}: choose a file", setting=label_of(key)),
            self._folder,
            use,
            folders=key in ("sky.image", "wormhole.sky"),
        )


def _corner_buttons(state: State, width: int, margin: int) -> tuple[list[Change], Box]:
    """What stays of a hidden panel: enough to open it, and to step through a lesson."""
    tools: dict[str, Change] = {message("Panel"): actions.toggle_panel}
    if state.teaching:
        tools = pages.STEPS | tools
    gap = imgui.get_style().item_spacing[0]
    across = math.ceil(sum(widgets.button_width(label) + gap for label in tools) - gap) + 1
    box = width - margin - across, margin, width - margin, margin + imgui.get_frame_height()
    imgui.push_style_var(imgui.StyleVar_.window_padding, (0, 0))
    imgui.push_style_var(imgui.StyleVar_.window_min_size, (1, 1))
    imgui.set_next_window_pos(box[:2])
    imgui.set_next_window_size((across, box[3] - box[1]))
    changes = widgets.buttons(tools) if imgui.begin("corner", flags=_FIXED | _Flags.no_background)[0] else []
    imgui.end()
    imgui.pop_style_var(2)
    return changes, box
