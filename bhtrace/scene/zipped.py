"""Bundles: zip files that hold a scene or a lesson together with the pictures and other files that it names."""

import hashlib
import os
import re
import shutil
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath

from bhtrace.errors import InputError
from bhtrace.host import IN_BROWSER
from bhtrace.languages import message, message_in
from bhtrace.limits import MAX_BUNDLE_BYTES, MAX_BUNDLE_FILES, MAX_EXPANSION, MAX_SCENE_BYTES
from bhtrace.scene.paths import is_toml, last_name
from bhtrace.storage import cache_folder, whole_file

SUFFIX = ".zip"
_DAMAGE = zipfile.BadZipFile, zlib.error, EOFError, ValueError


def is_bundle(path: Path) -> bool:
    """By its first bytes, since a download may have been given another name."""
    with suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(4) == b"PK\x03\x04"
    return False


def is_own_bundle(path: Path) -> bool:
    """Whether it holds just the files that bhtrace put there, so that saving over it loses nothing else."""
    with suppress(OSError, *_DAMAGE), zipfile.ZipFile(path) as bundle:
        return bundle.comment == _mark(bundle)
    return False


def is_unpacked(file: str) -> bool:
    """Whether the file is a copy from a bundle. The cache may be cleared, so nothing that is saved should name it."""
    return Path(file).is_relative_to(_unpacking_folder())


def unpacked_documents(path: Path) -> list[Path]:
    """Unpack a bundle into the cache. Returns the scenes and lessons that are nearest to its top."""
    try:
        with _opened(path) as bundle:
            members = _members(bundle, path.stat().st_size)
            documents = [name for name in members if is_toml(Path(name))]
            if not documents:
                raise InputError(
                    message_in("follows a file's name", "is a workbook or a zip archive with no scene or lesson in it")
                )
            with path.open("rb") as file:
                folder = _unpacking_folder() / hashlib.file_digest(file, "sha256").hexdigest()[:16]
            for name, member in members.items():
                _unpack(bundle, member, folder / name)
    except InputError:
        raise
    except (NotImplementedError, RuntimeError):
        raise InputError(
            message_in(
                "follows a file's name", "has a password or an unusual compression; unpack it, and open the file inside"
            )
        ) from None
    except _DAMAGE:
        raise InputError(message_in("follows a file's name", "is a zip file that is cut short or damaged")) from None
    except OSError as error:
        raise InputError(
            message_in(
                "follows a file's name",
                "cannot be unpacked into {folder}: {cause}",
                folder=_unpacking_folder(),
                cause=error.strerror or error,
            )
        ) from None
    top = min(len(name.parts) for name in documents)
    return [folder / name for name in documents if len(name.parts) == top]


def member_names(files: Iterable[str]) -> dict[str, str]:
    """The place of each of these files or folders in a bundle. Names are kept, since they say what a file holds."""
    names: dict[str, str] = {}
    for number, file in enumerate(dict.fromkeys(files), 1):
        name = _safe(last_name(file))
        taken = f"files/{name}".casefold() in map(str.casefold, names.values())
        names[file] = f"files/{number}/{name}" if taken else f"files/{name}"
    return names


def write_bundle(target: Path, name: str, text: str, files: Mapping[str, str]) -> None:
    """`text` is the scene or lesson, to be called `name`, and `files` is from `member_names`."""
    with zipfile.ZipFile(target, "w", strict_timestamps=False) as bundle:
        bundle.writestr(f"{_safe(name)}.toml", text, zipfile.ZIP_DEFLATED)
        for file, member in files.items():
            if not os.path.isdir(file):
                _pack(bundle, Path(file), member)
                continue
            for face in sorted(Path(file).iterdir()):  # A folder holds the faces of a cube.
                if face.is_file() and face.name[0] != ".":
                    _pack(bundle, face, f"{member}/{_safe(face.name)}")
        bundle.comment = _mark(bundle)
        _members(bundle, MAX_BUNDLE_BYTES)  # What could not be opened again is not saved.


def _mark(bundle: zipfile.ZipFile) -> bytes:
    return b"A bhtrace bundle %08x" % zlib.crc32("\n".join(bundle.namelist()).encode())


def _safe(name: str) -> str:
    """A name that every system accepts, and that is not a hidden file's."""
    return re.sub(r'^\.|[<>:"/\\|?*\x00-\x1f\ud800-\udfff]', "_", name)


def _pack(bundle: zipfile.ZipFile, file: Path, member: str) -> None:
    if not file.is_file():
        raise InputError(message("there is no file {path} to put into the bundle", path=file))
    if not file.stat().st_size:  # In a page, so is each of the site's files until it has been downloaded.
        if IN_BROWSER:
            raise InputError(message("{name} has not been downloaded yet; try again", name=file.name))
        raise InputError(message("{name} is empty", name=file.name))
    bundle.write(file, member)


def _unpacking_folder() -> Path:
    return Path("/bundles") if IN_BROWSER else Path(os.path.abspath(cache_folder())) / "bundles"


def _opened(path: Path) -> zipfile.ZipFile:
    """Macs write names in UTF-8 without saying so."""
    try:
        return zipfile.ZipFile(path, metadata_encoding="utf-8")
    except UnicodeDecodeError:
        return zipfile.ZipFile(path)


def _members(bundle: zipfile.ZipFile, packed_size: int) -> dict[PurePosixPath, zipfile.ZipInfo]:
    """All but folders and hidden files, by their paths. A bundle that is past a limit is refused before it is read."""
    members = {PurePosixPath(each.filename.replace("\\", "/")): each for each in bundle.infolist() if not each.is_dir()}
    for name in members:
        if name.is_absolute() or ".." in name.parts or ":" in str(name):
            raise InputError(
                message_in(
                    "follows a file's name", "holds a file that would land outside its folder: {name}", name=name
                )
            )
    members = {name: each for name, each in members.items() if not re.search(r"/(\.|__MACOSX/)", f"/{name}")}
    if len(members) > MAX_BUNDLE_FILES:
        raise InputError(
            message_in(
                "follows a file's name",
                "holds {number} files, and a bundle can have at most {most}",
                number=len(members),
                most=MAX_BUNDLE_FILES,
            )
        )
    most = min(MAX_BUNDLE_BYTES, max(MAX_EXPANSION * packed_size, MAX_SCENE_BYTES))
    if sum(each.file_size for each in members.values()) > most:
        raise InputError(
            message_in(
                "follows a file's name",
                "unpacks to more than {size} MB, the limit for a bundle of its size",
                size=round(most / 1e6),
            )
        )
    return members


def _unpack(bundle: zipfile.ZipFile, member: zipfile.ZipInfo, path: Path) -> None:
    if not (path.is_file() and path.stat().st_size == member.file_size):
        path.parent.mkdir(parents=True, exist_ok=True)
        with whole_file(path) as partial, bundle.open(member) as source, partial.open("wb") as copy:
            shutil.copyfileobj(source, copy)
