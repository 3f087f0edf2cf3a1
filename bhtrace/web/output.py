"""Puts a site into a folder whole or not at all, and leaves the user's other files there alone."""

import json
import os
import shutil
import uuid
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from bhtrace.errors import InputError

MANIFEST = "site.json"


def listed_files(folder: Path) -> set[str]:
    """The files of the site that is in the folder, as its manifest gives them. Empty if there is no site."""
    try:
        site = json.loads((folder / MANIFEST).read_bytes())
        assets = [*site["bundles"].values(), *site["files"].values()]
        languages = site.get("languages", {}).values()  # An earlier release's site has none.
        assets += [each[part] for each in languages for part in ("catalog", "font") if part in each]
        worksheets = [each["worksheet"] for each in languages]
        names = {MANIFEST, *site["page"], *worksheets, *(asset["url"] for asset in assets)}
        return {name for name in names if is_inside(folder, name)} if "bhtrace" in site else set()
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return set()


def is_inside(folder: Path, name: str) -> bool:
    """Whether the name leads to a place in the folder by the direct way, with no link and no step upward."""
    root = Path(os.path.realpath(folder))
    return root in (root / name).parents and Path(os.path.realpath(root / name)) == root / name


def check_folder(folder: Path, names: Iterable[str]) -> None:
    """Raises InputError if writing these files would replace any that are not part of an earlier site."""
    if os.path.lexists(folder) and not os.path.isdir(folder):
        raise InputError(f"cannot write the site to {folder}: it is a file, not a folder")
    ours = listed_files(folder)
    for name in names:
        if os.path.isfile(parent := (folder / name).parent):
            raise InputError(f"{parent} is not part of a bhtrace site; move it, or choose another folder")
        taken = os.path.lexists(folder / name) and (name not in ours or os.path.isdir(folder / name))
        if taken or not is_inside(folder, name):
            raise InputError(f"{folder / name} is not part of a bhtrace site; move it, or choose another folder")


def replace_site(folder: Path, files: Mapping[str, bytes]) -> None:
    """Everything is written aside first, so a full disk or Ctrl-C leaves the earlier site as it was."""
    check_folder(folder, files)
    is_new = not os.path.isdir(folder)
    try:
        scratch = folder / f".bhtrace-{uuid.uuid4().hex[:8]}.partial"
        scratch.mkdir(parents=True)
        try:
            for name, content in files.items():
                (scratch / "new" / name).parent.mkdir(parents=True, exist_ok=True)
                (scratch / "new" / name).write_bytes(content)
            old = [name for name in listed_files(folder) if (folder / name).is_file()]
            leaving = [(folder / name, scratch / f"old-{index}") for index, name in enumerate(old)]
            _move_all([*leaving, *((scratch / "new" / name, folder / name) for name in files)])
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
    except OSError as error:
        raise InputError(f"cannot write the site to {folder}: {error.strerror or error}") from None
    finally:
        if is_new:
            with suppress(OSError):
                folder.rmdir()  # which succeeds only if nothing was written


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """Make every move, or undo those that were made."""
    begun, new_folders = [], {target.parent for _, target in moves if not target.parent.is_dir()}
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            begun.append((source, target))
            source.replace(target)
    except BaseException:
        for source, target in reversed(begun):
            with suppress(OSError):
                target.replace(source)
        for folder in new_folders:
            with suppress(OSError):
                folder.rmdir()
        raise
