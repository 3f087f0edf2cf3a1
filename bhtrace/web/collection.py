"""Collects a site's scenes and lessons, and the files that they use, under paths in the browser's file system."""

import hashlib
import os
import re
import unicodedata
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import tomli_w

from bhtrace.assets.images.formats import decode
from bhtrace.assets.skies.folder import face_files
from bhtrace.errors import InputError
from bhtrace.lessons.files import check_scene, is_lesson, lesson_files, lessons, read_lesson
from bhtrace.scene import Scene
from bhtrace.scene.files import OPENING_PRESET, preset_files, presets, read_scene
from bhtrace.scene.paths import anchored, bare_name, is_path, locate
from bhtrace.scene.png import encode_png
from bhtrace.scene.settings import plain_key
from bhtrace.scene.tables import read_document
from bhtrace.web.content_checks import check_for_browsers

_LONGEST_NAME = 90  # bytes, which leaves room for a suffix in a tar file's header
# These need libraries that have no build for browsers. A radio image in FITS does not.
_DESKTOP_ONLY = {
    "JPEG or PNG": (".exr", ".hdr", ".pic", ".tif", ".tiff", ".heic", ".heif", ".hif", ".avif"),
    "CSV": (".fits", ".fit", ".fts", ".vot", ".votable", ".tbl", ".ipac"),
}


class Collection:
    """All presets and shipped lessons, and those in `names`. The first of `names` is the one that the site opens."""

    def __init__(self, names: Sequence[str | os.PathLike[str]] = ()) -> None:
        # What read_scene or read_lesson opens in the browser, by the name that an address gives it.
        self.scenes = {name: name for name in presets()}
        self.lessons = {name: name for name in lessons()}
        self.documents: dict[str, bytes] = {}  # the user's scenes and lessons, by their paths in the browser
        self.files: dict[str, bytes] = {}  # the pictures, catalogs and voxels that they use, likewise
        self.values: dict[str, str] = {}  # a setting's value in the browser, by the path on this machine
        self._origins: dict[tuple[str, str], Path] = {}
        added = [self._add(name) for name in names or [OPENING_PRESET]]
        self.opening_kind, self.opening_name, self.opening_scene = added[0]

    def _add(self, source: str | os.PathLike[str]) -> tuple[str, str, Scene]:
        """Returns its kind, its name and its first scene."""
        shipped = lesson_files() | preset_files()
        path = locate(source, shipped, "built-in scene or lesson")
        for name, known in shipped.items():
            if known == Path(os.path.abspath(path)):
                return ("scene", name, read_scene(name)) if name in self.scenes else _shipped_lesson(name)
        if is_lesson(path):
            lesson = read_lesson(path)
            name = self._register("lesson", self.lessons, path, lesson.title)
            check_for_browsers((f"{path}: step {step.number}", step.scene) for step in lesson.steps)
            return "lesson", name, lesson.steps[0].scene
        scene = read_scene(path)
        try:
            check_scene(scene)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        name = self._register("scene", self.scenes, path)
        check_for_browsers([(str(path), scene)])
        return "scene", name, scene

    def _register(self, kind: str, known: dict[str, str], path: Path, title: str = "") -> str:
        name = _address_name(path)
        other = self._origins.get((kind, name))
        if name in known and not (other and other.samefile(path)):
            rival = other or f"a built-in {kind}"
            raise InputError(f"{path} and {rival} would both be called '{name}' in the site; rename the file")
        self._origins[kind, name] = path
        known[name] = self._document(path, title, bare_name(path))
        return name

    def _document(self, path: Path, title: str = "", name: str = "scene") -> str:
        """Add a copy that has no comments and none of this machine's paths. An edited lesson is saved by its `name`."""
        try:
            table = self._moved(*read_document(path)) | ({"title": title} if title else {})
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        text = tomli_w.dumps(table).encode(errors="replace")
        name = _file_name(Path(name)).encode()[:_LONGEST_NAME].decode(errors="ignore")
        place = f"site/documents/{hashlib.sha256(text).hexdigest()[:12]}/{name}.toml"
        self.documents[place] = text
        return f"/{place}"

    def _moved(self, table: Mapping[str, Any], folder: Path, prefix: str = "") -> dict[str, Any]:
        """A table from a file in `folder`, with dotted keys, and with every path changed to the browser's."""
        moved: dict[str, Any] = {}
        for name, value in table.items():
            key = prefix + plain_key(name)
            if key in ("step", "keyframe"):
                value = [self._moved(each, folder) for each in value]
            elif key == "before":
                value = self._moved(value, folder)
            elif isinstance(value, Mapping):
                moved |= self._moved(value, folder, f"{key}.")
                continue
            elif key == "scene" and value.strip():
                shipped = preset_files()
                path = locate(value.strip(), shipped, "preset", folder)
                value = path.stem if path in shipped.values() else self._document(path)
            elif is_path(key, value):
                value = anchored({key: value}, folder)[key]
                value = self._file(key, value) if is_path(key, value) else value
            moved[key] = value
        return moved

    def _file(self, key: str, value: str) -> str:
        """Add a file, or the cube faces in a folder. Names are kept, since they say what a file holds."""
        if value not in self.values:
            path = Path(value)
            contents = {_file_name(file): _read(key, file) for file in (face_files(path) if path.is_dir() else [path])}
            digests = b"".join(hashlib.sha256(content).digest() for content in contents.values())
            folder = f"/site/files/{hashlib.sha256(digests).hexdigest()[:8]}"
            self.values[value] = f"{folder}/{_file_name(path)}"
            parent = self.values[value] if path.is_dir() else folder
            self.files |= {f"{parent}/{name}": content for name, content in contents.items()}
        return self.values[value]


def _shipped_lesson(name: str) -> tuple[str, str, Scene]:
    return "lesson", name, read_lesson(name).steps[0].scene


def _address_name(path: Path) -> str:
    """The file's name in small letters, with hyphens between its words."""
    name = "-".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", bare_name(path)).lower()))
    if not name:
        raise InputError(f"{path} has no letter or digit in its name, so no address could name it; rename the file")
    return name


def _file_name(path: Path) -> str:
    return re.sub(r"[\\\x00-\x1f\ud800-\udfff]", "_", path.name)


def _read(key: str, path: Path) -> bytes:
    for better, suffixes in _DESKTOP_ONLY.items():
        if path.name.lower().removesuffix(".gz").endswith(suffixes) and key != "telescope.image":
            raise InputError(f"{key}: a browser cannot read {path.name}; save it as {better}")
    if path.suffix.lower() == ".tga":  # No browser decodes it. The contents, not the name, choose the decoder.
        samples = decode(path)
        return encode_png(samples.cut((0, 0, *samples.size)), {})
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{key}: cannot read {path}: {error.strerror}") from None
