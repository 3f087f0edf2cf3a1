"""Where bhtrace's own files are, and how it writes a file whole or not at all."""

import os
import uuid
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from bhtrace.errors import InputError

_PACKAGE = Path(__file__).resolve().parent
_DATA = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent  # a wheel, or a checkout

SHADERS = _DATA / "shaders"
TEXTURES = _DATA / "textures"
SCENES = _DATA / "scenes"


def cache_folder() -> Path:
    """The folder for results that can be made again. It may not exist, or be writable."""
    import platformdirs  # A browser keeps no such results, and does without this package.

    return Path(os.environ.get("BHTRACE_CACHE") or platformdirs.user_cache_dir("bhtrace", appauthor=False))


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yield a new empty file beside `path`, which takes its place only if the block succeeds."""
    with _beside(path) as partial:
        yield partial
        with partial.open("r+b") as file:
            os.fsync(file.fileno())  # or a power cut could leave the name with nothing behind it
        partial.replace(path)


def check_writable(path: Path) -> None:
    with _beside(path):
        pass


@contextmanager
def _beside(path: Path) -> Iterator[Path]:
    partial = path.parent / f"{_mark(path)}-{uuid.uuid4().hex[:8]}.partial"
    try:
        if path.is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        partial.touch()
        yield partial
    except OSError as error:
        cause = error.strerror or error if os.path.isdir(path.parent) else "its folder does not exist"
        raise InputError(f"cannot write {path}: {cause}") from error
    finally:
        with suppress(OSError):
            partial.unlink()


def sweep_partials(folder: Path, paths: Iterable[Path]) -> None:
    """Remove what a killed process had written of these files, which all lie in `folder`."""
    marks = {_mark(path) for path in paths}
    with suppress(OSError):
        for partial in folder.glob(".bhtrace*.partial"):
            if partial.name.partition("-")[0] in marks:
                partial.unlink()


def _mark(path: Path) -> str:
    return f".bhtrace{zlib.crc32(path.name.encode(errors='replace')):08x}"
