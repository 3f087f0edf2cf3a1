"""Hashes the user's files that a movie needs, so that a change to one of them is noticed."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from bhtrace.assets.skies.folder import face_files
from bhtrace.errors import InputError
from bhtrace.scene import SETTINGS, Scene
from bhtrace.scene.paths import is_path


@dataclass(frozen=True)
class AssetDigest:
    path: Path
    files: tuple[Path, ...]  # the path itself, or the cube faces in that folder
    digest: str


class AssetDigests:
    def __init__(self) -> None:
        self.known: dict[str, AssetDigest] = {}  # by path: all that `of` has met

    def of(self, scene: Scene) -> dict[str, AssetDigest]:
        """By the key that names each."""
        found = {}
        for key, path in named_files(scene).items():
            if path not in self.known:
                self.known[path] = _read(key, Path(path))
            found[key] = self.known[path]
        return found


def named_files(scene: Scene) -> dict[str, str]:
    return {key: scene.get(key) for key, setting in SETTINGS.items() if setting.path and is_path(key, scene.get(key))}


def _read(key: str, path: Path) -> AssetDigest:
    digest = hashlib.sha256()
    try:
        files = tuple(filter(Path.is_file, face_files(path) if path.is_dir() else [path]))
        if not files:
            raise InputError(f"{key} must be {SETTINGS[key].accepts}, and there is no file at {path}")
        for name in files:
            with name.open("rb") as file:
                digest.update(name.name.encode(errors="replace") + hashlib.file_digest(file, "sha256").digest())
    except OSError as error:
        raise InputError(f"{key}: cannot read {path}: {error.strerror}") from None
    return AssetDigest(path, files, digest.hexdigest()[:32])
