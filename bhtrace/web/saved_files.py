"""Finds what the panel has saved. In a browser those files are only in memory, so the page downloads them."""

from pathlib import Path

from bhtrace.lessons.files import FileStamp, file_stamp


class SavedFiles:
    def __init__(self, folder: Path) -> None:
        folder.mkdir(exist_ok=True)
        self.folder = folder
        self._stamps: dict[Path, FileStamp | None] = {}

    def new_files(self) -> list[Path]:
        """Those that have been written since the last call."""
        before, self._stamps = self._stamps, {path: file_stamp(path) for path in self.folder.glob("*")}
        return [path for path, stamp in self._stamps.items() if stamp != before.get(path) and path.is_file()]
