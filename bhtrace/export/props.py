"""The user's files that a movie's scenes need, known by their contents."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from bhtrace.assets.formats import SUFFIXES
from bhtrace.errors import InputError
from bhtrace.scene import SETTINGS, Scene

_PATHS = [setting for setting in SETTINGS.values() if setting.path]


@dataclass(frozen=True)
class Prop:
    path: Path
    files: tuple[Path, ...]  # the path itself, or the pictures in that folder
    digest: str


class Props:
    def __init__(self) -> None:
        self.known: dict[str, Prop] = {}  # by path: all that `of` has met

    def of(self, scene: Scene) -> dict[str, Prop]:
        """By the key that names each."""
        found = {}
        for key, path in named_files(scene).items():
            if path not in self.known:
                self.known[path] = _read(key, Path(path))
            found[key] = self.known[path]
        return found


def named_files(scene: Scene) -> dict[str, str]:
    return {setting.key: scene.get(setting.key) for setting in _PATHS if scene.get(setting.key) not in setting.names}


def _pictures_in(folder: Path) -> list[Path]:
    """Not its other files, such as the Thumbs.db or .DS_Store that a look at the folder changes."""
    return sorted(path for path in folder.iterdir() if path.suffix.lower() in SUFFIXES and path.name[0] != ".")


def _read(key: str, path: Path) -> Prop:
    digest = hashlib.sha256()
    try:
        files = tuple(filter(Path.is_file, _pictures_in(path) if path.is_dir() else [path]))
        if not files:
            lacking = "picture in" if path.is_dir() else "file at"
            raise InputError(f"{key} must be {SETTINGS[key].accepts}, and there is no {lacking} {path}")
        for name in files:
            with name.open("rb") as file:
                digest.update(name.name.encode(errors="replace") + hashlib.file_digest(file, "sha256").digest())
    except OSError as error:
        raise InputError(f"{key}: cannot read {path}: {error.strerror}") from None
    return Prop(path, files, digest.hexdigest()[:32])
