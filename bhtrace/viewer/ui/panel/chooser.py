"""A page of the panel that chooses a file to open, or a name to save under."""

import ctypes
import itertools
import os
import string
import sys
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path, PurePath

from bhtrace.host import IN_BROWSER
from bhtrace.languages import message, message_in, tr, tr_plural
from bhtrace.overlays.gui.backend import drawable
from bhtrace.overlays.gui.library import imgui
from bhtrace.overlays.gui.pen import ACCENT
from bhtrace.scene.saving import fitting_suffixes
from bhtrace.viewer.state.lesson_document import LessonDocument
from bhtrace.viewer.state.state import Change, State, with_message
from bhtrace.viewer.state.timeline import shot_scene
from bhtrace.viewer.ui.panel import widgets

MAX_LISTED = 400  # entries of one folder
_NO_DISK = message(
    "A web page cannot see your folders. Open files from Lessons and scenes. Saved files are downloaded."
)
_ENTER = imgui.Key.enter, imgui.Key.keypad_enter


class Chooser:
    """Hands the path to `use`. To save, `saving` has the suffixes that the file may have, with the best first.

    With `folders`, the folder on show can be chosen too. It offers `name`, or else `stem` and a number.
    """

    def __init__(
        self,
        title: str,
        folder: Path,
        use: Callable[[State, Path], State],
        saving: tuple[str, ...] = (),
        folders: bool = False,
        stem: str = "scene",
        name: str = "",
    ) -> None:
        self._title, self._use, self._saving, self._folders = title, use, saving, folders
        self.done = False
        self._focus = bool(saving)  # on the name, so that typing or Enter works at once
        self._doomed: Path | None = None  # a file that saving would replace
        self._enter(folder)
        self._name = _offered_name(folder, stem, name, saving[0]) if saving else ""

    def draw(self) -> Iterator[Change]:
        widgets.words(self._title, ACCENT)
        if self._doomed:
            widgets.words(tr("{file} already exists. Replace it?", file=self._doomed.name))
            answers: dict[str, Change] = {
                message("Keep it"): self._keep,
                message("Replace"): partial(self._finish, path=self._doomed),
            }
            yield from widgets.buttons(answers)
            return
        widgets.explain(_NO_DISK if IN_BROWSER else str(self.folder))
        if self._focus:
            imgui.set_keyboard_focus_here()
            self._focus = False
        if (
            typed := widgets.text_box("file name", self._name, message("A name or a path"), select_all=True)
        ) is not None:
            self._name = typed
        entered = imgui.is_item_deactivated() and any(map(imgui.is_key_pressed, _ENTER))
        controls: dict[str, Change] = {
            message("Save") if self._saving else message("Open"): self._choose_name,
            message("Cancel"): self._finish,
        }
        if not IN_BROWSER:
            controls[message_in("to the folder above", "Up")] = partial(self._go, folder=self.folder.parent)
            controls[message("Home folder")] = partial(self._go, folder=Path(os.path.expanduser("~")))
            if self._folders:
                controls[message("Use this folder as six cube faces")] = partial(self._finish, path=self.folder)
        yield from widgets.buttons(controls) or [self._choose_name] * entered
        if (listed := self._list()) and self._saving and not os.path.isdir(listed):
            self._name = drawable(listed.name)
        elif listed:
            yield partial(self._choose, path=listed)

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
            self._remark = tr("This folder cannot be read: {cause}", cause=error.strerror)
            return
        entries = sorted(((not os.path.isdir(folder / name), name) for name in names), key=lambda entry: entry[0])
        self._entries += [(is_file, name) for is_file, name in entries if not is_file or self._fits(name)]
        more = len(self._entries) - MAX_LISTED
        self._remark = (
            tr_plural("And {count} more: type the name.", "And {count} more: type the name.", more)
            if more > 0
            else ""
            if self._entries
            else message("Nothing here.")
        )

    def _fits(self, name: str) -> bool:
        return name.lower().endswith(self._saving or "")

    def _choose(self, state: State, path: Path) -> State:
        if os.path.isdir(path):
            return self._go(state, path)
        if self._saving:
            path = path if self._fits(path.name) else Path(str(path).removesuffix(".toml") + self._saving[0])
            if not IN_BROWSER and os.path.lexists(path):  # A browser's download replaces nothing.
                self._doomed = path
                return state
        return self._finish(state, path)

    def _choose_name(self, state: State) -> State:
        if not (name := self._name.strip()):
            return with_message(state, message("Choose a file, or type its name"))
        return self._choose(state, self.folder / os.path.expanduser(name))

    def _go(self, state: State, folder: Path) -> State:
        self._enter(folder)
        return state

    def _keep(self, state: State) -> State:
        self._doomed = None
        return state

    def _finish(self, state: State, path: Path | None = None) -> State:
        self.done = True
        return self._use(state, path) if path else state


def lesson_chooser(state: State, folder: Path, use: Callable[[State, Path], State]) -> Chooser:
    """Asks where to save the open lesson, starting beside its file if it has one of the user's own."""
    document = state.document or LessonDocument()
    folder = document.own_path.parent if document.own_path else folder
    suffixes = fitting_suffixes(document.draft.scenes)
    return Chooser(message("Save the lesson"), folder, use, suffixes, stem="lesson", name=document.name)


def scene_chooser(state: State, folder: Path, use: Callable[[State, Path], State]) -> Chooser:
    return Chooser(message("Save the scene"), folder, use, fitting_suffixes([shot_scene(state)]))


def movie_chooser(folder: Path, use: Callable[[State, Path], State]) -> Chooser:
    """Video needs an extra, so without that it offers numbered pictures."""
    kinds = (".mp4", ".mov", ".png", ".jpg", ".exr", ".gif")
    return Chooser(
        message("Render the movie"), folder, use, kinds if find_spec("av") else (*kinds[2:], *kinds[:2]), stem="movie"
    )


def _offered_name(folder: Path, stem: str, name: str, suffix: str) -> str:
    """One that is not taken. A browser itself numbers a download whose name is."""
    if name and (IN_BROWSER or not os.path.lexists(folder / f"{name}{suffix}")):
        return name + suffix
    numbered = (f"{name or stem}-{number}{suffix}" for number in itertools.count(1))
    return next(each for each in numbered if not os.path.lexists(folder / each))


def other_drives(folder: PurePath) -> list[str]:
    """No folder lies above all of Windows' drives, so the root of a drive or a network share lists the others."""
    if not folder.drive or folder.parent != folder:
        return []
    present = _drive_bits()
    drives = (f"{letter}:" for bit, letter in enumerate(string.ascii_uppercase) if present >> bit & 1)
    return [f"{drive}/" for drive in drives if drive != folder.drive.upper()]


def _drive_bits() -> int:
    """Bit 0 is set if there is a drive A, and so on. No drive is read, so an absent network causes no wait."""
    if sys.platform == "win32":
        return int(ctypes.windll.kernel32.GetLogicalDrives())
    return 0
