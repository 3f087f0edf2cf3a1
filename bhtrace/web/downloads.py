"""In the browser: what the site contains, and fetching its large files when a scene first needs them."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any

from bhtrace.errors import DownloadError, InputError
from bhtrace.gpu.jobs import Job
from bhtrace.lessons.files import Lesson, read_lesson
from bhtrace.scene import SETTINGS, Scene
from bhtrace.scene.files import read_scene
from bhtrace.scene.settings import named, shown

_PATH_KEYS = tuple(key for key, setting in SETTINGS.items() if setting.path)


@dataclass(frozen=True)
class Contents:
    """A site's scenes and lessons, each with the name or path that opens it."""

    scenes: Mapping[str, str]
    lessons: Mapping[str, str]
    opening: tuple[str, str]  # "scene" or "lesson", and the name of the one that an empty address opens
    needs: Mapping[str, list[str]]  # the files to download, for each value of a setting that needs any

    @classmethod
    def of(cls, site: Mapping[str, Any]) -> "Contents":
        """From the parsed site.json."""
        return cls(site["scenes"], site["lessons"], (site["opening"]["kind"], site["opening"]["name"]), site["needs"])

    def scene(self, name: str) -> Scene:
        return read_scene(_source(name, self.scenes, "scene"))

    def lesson(self, name: str) -> Lesson:
        return read_lesson(_source(name, self.lessons, "lesson"))


@cache
def contents() -> Contents:
    return Contents.of(json.loads(_page().manifest))


def fetch_for(scene: Scene) -> Job[None]:
    """Download the files that the scene needs and the page lacks. Raises DownloadError if that fails."""
    needs = contents().needs
    paths = [path for value in wanted_by(scene) for path in needs.get(value, ())]
    while paths := [path for path in paths if not _has_arrived(path, _page().fetchFile)]:
        yield


def has_imgui() -> bool:
    """The first call starts its download. Raises DownloadError if that fails."""
    return _has_arrived("imgui", _page().fetchBundle)


def wanted_by(scene: Scene) -> list[str]:
    """The scene's skies, catalogs and other files, each as a built-in name or a path."""
    wanted = [scene.get(key) for key in _PATH_KEYS]
    return [*wanted, "hipparcos"] if scene.overlay.star.strip() else wanted  # for the names of its stars


_arrived: set[str] = set()
_downloads: dict[str, Any] = {}  # those that are on their way


def _has_arrived(name: str, start: Callable[[str], Any]) -> bool:
    """After a failure has been raised, the next call starts the download again."""
    if name not in _arrived:
        if name not in _downloads:
            _downloads[name] = start(name)
        if _downloads[name].finished:
            if error := _downloads.pop(name).error:
                raise DownloadError(error)
            _arrived.add(name)
    return name in _arrived


def _page() -> Any:
    """The module that boot.js provides."""
    return import_module("bhtrace_site")


def _source(name: str, known: Mapping[str, str], kind: str) -> str:
    if (meant := name if name in known else named(name, known)) is None:
        raise InputError(f"This site has no {kind} named {shown(name)}. Its {kind}s are {', '.join(known)}.")
    return known[meant]
