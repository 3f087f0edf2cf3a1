"""In the browser: what the site contains, and fetching its large files when a scene first needs them."""

import json
import math
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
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
from bhtrace.viewer.frame.scheduler import RETRY_SECONDS

# Each setting that can need a file, with a value that needs none.
_SUBSTITUTES = {key: "nebula" if "nebula" in each.names else "none" for key, each in SETTINGS.items() if each.path}
_SUBSTITUTES["overlay.star"] = ""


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


class SiteFiles:
    """The `Downloads` of viewer/frame/scheduler.py."""

    def __init__(self) -> None:
        self.waiting = False  # The latest scene has a file on its way.
        self._retry_at: dict[str, float] = {}  # for each file that has failed to arrive

    def fetch(self, scene: Scene) -> Job[None]:
        paths = [path for key in _SUBSTITUTES for path in _needed_for(scene, key)]
        while paths := [path for path in paths if not self._has(path)]:
            self.waiting = True
            yield
        self.waiting = False

    def substitutes(self, scene: Scene) -> dict[str, Any]:
        """Asking also tries the failed downloads again, now and then."""
        values: dict[str, Any] = {}
        for key, substitute in _SUBSTITUTES.items() if self._retry_at else ():
            if any(map(self._is_missing, _needed_for(scene, key))):
                values |= {key: substitute}
        return values | ({"disk.model": "swatches"} if "disk.image" in values and scene.disk.model == "image" else {})

    def fetch_ahead(self, scenes: Iterable[Scene]) -> None:
        """Start on the files of scenes that may be saved before they are shown."""
        for scene in scenes:
            with suppress(DownloadError):
                if not self.substitutes(scene):
                    next(self.fetch(scene), None)

    def _has(self, path: str) -> bool:
        try:
            return _has_arrived(path, _page().fetchFile)
        except DownloadError:
            self._retry_at[path] = time.perf_counter() + RETRY_SECONDS
            raise

    def _is_missing(self, path: str) -> bool:
        with suppress(DownloadError):
            if time.perf_counter() >= self._retry_at.get(path, math.inf) and self._has(path):
                del self._retry_at[path]
        return path in self._retry_at


def has_imgui() -> bool:
    """The first call starts its download. Raises DownloadError if that fails."""
    return _has_arrived("imgui", _page().fetchBundle)


def _needed_for(scene: Scene, key: str) -> list[str]:
    """The site's files behind one setting. A star's name is looked up in the built-in catalog."""
    value = "hipparcos" if key == "overlay.star" and scene.overlay.star.strip() else scene.get(key)
    return contents().needs.get(value, [])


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
