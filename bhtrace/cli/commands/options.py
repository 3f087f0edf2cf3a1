"""The options that several commands share."""

import difflib
import os
from argparse import ArgumentParser, Namespace
from collections.abc import Collection
from pathlib import Path

from bhtrace.api import load_scene
from bhtrace.assets.images.formats import SUFFIXES
from bhtrace.assets.radio.files import radio_key
from bhtrace.assets.stars.catalog import CATALOG_SUFFIXES
from bhtrace.errors import InputError
from bhtrace.lessons.files import lessons, names_lesson
from bhtrace.limits import checked_size, parse_size
from bhtrace.scene import Scene
from bhtrace.scene.assignments import parse_assignments
from bhtrace.scene.files import DEFAULT_PRESET, presets


def add_scene_options(
    parser: ArgumentParser,
    size_help: str,
    kinds: str = "a scene file, a PNG from bhtrace",
    default: str = DEFAULT_PRESET,
) -> None:
    names = ", ".join(presets()).replace("%", "%%")
    scene_help = f"{kinds}, or a preset: {names} (default: {default})"
    parser.add_argument("scene", nargs="?", default=default, metavar="SCENE", help=scene_help)
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a setting, as in camera.r=30; repeatable",
    )
    parser.add_argument("--size", metavar="WxH", help=size_help)


def scene_of(options: Namespace) -> Scene:
    source, overrides = options.scene, parse_assignments(options.set)
    try:
        return load_scene(source, overrides)
    except InputError:
        if names_lesson(source):
            raise InputError(f"'{source}' is a lesson; open it with: bhtrace lesson {source}") from None
        if near := meant_instead(source, lessons()):
            raise InputError(f"no preset, lesson or file named '{source}'; did you mean the lesson '{near}'?") from None
        if key := _setting_for(source):
            raise InputError(f"{source} is not a scene. To use it in one: --set {key}=PATH") from None
        raise


def _setting_for(source: str) -> str | None:
    """The setting that takes this kind of file. A PNG may be a scene, and its reader explains one that is not."""
    suffix = os.path.splitext(source)[1].lower()
    if source in presets() or suffix == ".png" or not os.path.exists(source):
        return None
    if suffix in SUFFIXES or os.path.isdir(source):
        return "sky.image"
    if key := radio_key(Path(source)):
        return key
    return "sky.stars" if suffix in CATALOG_SUFFIXES else "disk.voxels" if suffix == ".npy" else None


def meant_instead(word: str, names: Collection[str]) -> str | None:
    """The one of `names` that a mistyped word is nearer to than it is to any preset."""
    near = difflib.get_close_matches(word, [*names, *presets()], 1)
    plain = word.replace("-", "").isalpha() and not os.path.exists(word)
    return near[0] if plain and near and near[0] in names else None


def size_of(options: Namespace) -> tuple[int, int] | None:
    if options.size is None:
        return None
    sides = parse_size(options.size.strip())
    if not sides:
        raise InputError(f"--size takes WIDTHxHEIGHT, such as 1280x720, not {options.size!r}")
    return checked_size(sides)
