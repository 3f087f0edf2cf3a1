"""A page of the panel that chooses a file to open, or a name to save under."""

import itertools
import os
from collections.abc import Callable
from pathlib import Path

from imgui_bundle import imgui

from bhtrace.host import IN_BROWSER
from bhtrace.overlays.gui import drawable
from bhtrace.overlays.pen import ACCENT
from bhtrace.viewer.state.state import State, with_message
from bhtrace.viewer.ui.panel import widgets
from bhtrace.viewer.ui.panel.drives import other_drives

MAX_LISTED = 400  # entries of one folder
_THIS_FOLDER = "Use this folder as six cube faces"
_NO_DISK = "A web page cannot see your folders. Drop a file on the page to open it. Saved files are downloaded."
_ENTER = imgui.Key.enter, imgui.Key.keypad_enter


class Chooser:
    """Hands the path to `use`. To save, `saving` is the suffix that the file must have.

    With `folders`, the folder on show can be chosen too. The name that is offered starts with `stem`.
    """

    def __init__(
        self,
        title: str,
        folder: Path,
        use: Callable[[State, Path], State],
        saving: str = "",
        folders: bool = False,
        stem: str = "scene",
    ) -> None:
        self._title, self._use, self._saving, self._folders = title, use, saving, folders
        self.done = False
        self._focus = bool(saving)  # on the name, so that typing or Enter works at once
        self._doomed: Path | None = None  # a file that saving would replace
        self._enter(folder)
        names = (f"{stem}-{number}{saving}" for number in itertools.count(1))
        self._name = next(name for name in names if not os.path.lexists(folder / name)) if saving else ""

    def draw(self, state: State) -> State:
        widgets.words(self._title, ACCENT)
        if self._doomed:
            return self._confirm(state, self._doomed)
        widgets.explain(_NO_DISK if IN_BROWSER else str(self.folder))
        if self._focus:
            imgui.set_keyboard_focus_here()
            self._focus = False
        if (typed := widgets.text_box("file name", self._name, "A name or a path", select_all=True)) is not None:
            self._name = typed
        entered = imgui.is_item_deactivated() and any(map(imgui.is_key_pressed, _ENTER))
        verb = "Save" if self._saving else "Open"
        folder_buttons = [] if IN_BROWSER else ["Up", "Home folder", *[_THIS_FOLDER] * self._folders]
        pressed = widgets.buttons([verb, "Cancel", *folder_buttons])
        listed = self._list()
        if pressed == "Cancel":
            self.done = True
        elif pressed == _THIS_FOLDER:
            self.done = True
            return self._use(state, self.folder)
        elif pressed in ("Up", "Home folder"):
            self._enter(self.folder.parent if pressed == "Up" else Path(os.path.expanduser("~")))
        elif listed and self._saving and not os.path.isdir(listed):
            self._name = drawable(listed.name)
        elif listed:
            return self._choose(state, listed)
        elif pressed or entered:
            if not (name := self._name.strip()):
                return with_message(state, "Choose a file, or type its name")
            return self._choose(state, self.folder / os.path.expanduser(name))
        return state

    def _list(self) -> Path | None:
        clicked = None
        if imgui.begin_child("files", child_flags=imgui.ChildFlags_.borders):
            for index, (is_file, name) in enumerate(self._entries[:MAX_LISTED]):
                label = name if is_file else name.rstrip("/") + "/"
                if widgets.row(f"file {index}", label) if is_file else widgets.row(f"file {index}", label, ACCENT):
                    clicked = self.folder / name
            if self._remark:
                widgets.explain(self._remark)
        imgui.end_child()
        return clicked

    def _enter(self, folder: Path) -> None:
        self.folder, self._entries = folder, []
        try:
            self.folder = Path(os.path.abspath(folder))
            self._entries = [(False, drive) for drive in other_drives(self.folder)]
            names = sorted((name for name in os.listdir(folder) if not name.startswith(".")), key=str.casefold)
        except OSError as error:
            self._remark = f"This folder cannot be read: {error.strerror}"
            return
        entries = sorted(((not os.path.isdir(folder / name), name) for name in names), key=lambda entry: entry[0])
        self._entries += [(is_file, name) for is_file, name in entries if not is_file or self._fits(name)]
        more = len(self._entries) - MAX_LISTED
        self._remark = f"And {more:,} more: type the name." if more > 0 else "" if self._entries else "Nothing here."

    def _fits(self, name: str) -> bool:
        return name.lower().endswith(self._saving)

    def _choose(self, state: State, path: Path) -> State:
        if os.path.isdir(path):
            self._enter(path)
            return state
        if self._saving:
            path = path if self._fits(path.name) else Path(f"{path}{self._saving}")
            if os.path.lexists(path):
                self._doomed = path
                return state
        self.done = True
        return self._use(state, path)

    def _confirm(self, state: State, path: Path) -> State:
        widgets.words(f"{path.name} already exists. Replace it?")
        pressed = widgets.buttons(["Keep it", "Replace"])
        if pressed:
            self._doomed, self.done = None, pressed == "Replace"
        return self._use(state, path) if self.done else state


def lesson_chooser(state: State, folder: Path, use: Callable[[State, Path], State]) -> Chooser:
    """Asks where to save the open lesson, starting beside its file if it has one of the user's own."""
    path = state.document.own_path if state.document else None
    return Chooser("Save the lesson", path.parent if path else folder, use, saving=".toml", stem="lesson")
