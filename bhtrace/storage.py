"""Where bhtrace's own files are, and how it writes a file whole or not at all."""

import itertools
import os
import uuid
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from bhtrace.errors import InputError
from bhtrace.languages import message

_PACKAGE = Path(__file__).resolve().parent
_DATA = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent  # a wheel, or a checkout

SHADERS = _DATA / "shaders"
TEXTURES = _DATA / "textures"
SCENES = _DATA / "scenes"
LOCALES = _DATA / "locales"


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


def save_numbered(name: str, write: Callable[[Path], object], folders: Sequence[Path]) -> Path:
    """Write a file in the first folder that takes it, with a number in its name so that it replaces nothing."""
    cause: str = message("there is no folder for it")
    for folder in folders:
        try:
            return _save_numbered(folder / name, write)
        except OSError as error:
            cause = message("cannot write in {folder}: {cause}", folder=folder, cause=error.strerror)
        except InputError as error:
            cause = error.args[0]
    raise InputError(cause)


def _save_numbered(plain: Path, write: Callable[[Path], object]) -> Path:
    for number in itertools.count(1):
        path = plain.with_stem(f"{plain.stem}-{number:03}")
        with suppress(FileExistsError):
            path.touch(exist_ok=False)  # claims the name, even against a second viewer
            break
    try:
        write(path)
    except BaseException:
        path.unlink(missing_ok=True)
        raise
    return path


def write_whole(path: Path, content: bytes) -> None:
    with whole_file(path) as partial:
        partial.write_bytes(content)


def check_writable(path: Path) -> None:
    with _beside(path):
        pass


@contextmanager
def _beside(path: Path) -> Iterator[Path]:
    partial = path.parent / f"{_mark(path)}-{uuid.uuid4().hex[:8]}.partial"
    try:
        if path.is_dir():
            raise InputError(message("cannot write {path}: {cause}", path=path, cause=message("it is a folder")))
        partial.touch()
        yield partial
    except OSError as error:
        cause = error.strerror or error if os.path.isdir(path.parent) else message("its folder does not exist")
        raise InputError(message("cannot write {path}: {cause}", path=path, cause=cause)) from error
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
