"""Keeps arrays that are slow to make on disk between runs. If the cache fails, they are made again."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

import numpy as np

from bhtrace.errors import InputError
from bhtrace.storage import cache_folder, whole_file

_MAX_FILES = 36  # six skies of six faces


def stamp(name: str) -> tuple[int, int] | None:
    """A value that changes when the file does."""
    try:
        status = os.stat(name)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


def recall(recipe: str, array: np.ndarray) -> bool:
    """Read what is kept for `recipe` into `array`, and say whether it was there and undamaged."""
    with suppress(OSError), _path(recipe).open("rb") as file:
        return file.readinto(array.data) == array.nbytes and file.read(64) == _digest(array)
    return False


def keep(recipe: str, array: np.ndarray) -> None:
    with suppress(OSError, InputError):
        cache_folder().mkdir(parents=True, exist_ok=True)
        with whole_file(_path(recipe)) as partial, partial.open("wb") as file:
            file.write(array.data)
            file.write(_digest(array))
        for old in sorted(cache_folder().glob("bhtrace-*.cache"), key=os.path.getmtime)[:-_MAX_FILES]:
            old.unlink()


def _digest(array: np.ndarray) -> bytes:
    return hashlib.sha256(array.data).digest()


def _path(recipe: str) -> Path:
    return cache_folder() / f"bhtrace-{hashlib.sha256(recipe.encode()).hexdigest()[:24]}.cache"
