"""The files that run Python in a browser: pinned by SHA-256, fetched once, and kept in the cache."""

import hashlib
import logging
import tarfile
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from bhtrace.errors import InputError
from bhtrace.storage import cache_folder, whole_file
from bhtrace.web.sources import FetchError, Package, download, download_package

SOURCES = ("release", "registries")
PYODIDE_VERSION = "314.0.3"
RELEASE = f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE_VERSION}/full/"


@dataclass(frozen=True)
class PinnedFile:
    name: str
    sha256: str
    package: Package  # the package in a registry that is this file, or holds it
    folder: str | None = None  # where it is inside that package; None if it is the package itself

    @property
    def in_release(self) -> bool:
        return self.folder is not None


_WASM = "cp314-cp314-pyemscripten_2026_0_wasm32"
_ANY = "py3-none-any"
_NPM = Package("npm", "pyodide", PYODIDE_VERSION), "package/"


def _wheel(name: str, version: str, tags: str, sha256: str) -> PinnedFile:
    return PinnedFile(f"{name}-{version}-{tags}.whl", sha256, Package("pypi", name.replace("_", "-"), version))


FILES = (
    PinnedFile("pyodide.mjs", "5cfc46f5dcbaf2a16f26e2363f441873eb424762609cc03db00d6a2ace4d00e5", *_NPM),
    PinnedFile("pyodide.asm.mjs", "1a9775427ef6e8abaa7db88ece0515422d1886915ae5c9093776410c865dfd8d", *_NPM),
    PinnedFile("pyodide.asm.wasm", "e7f8fac36f8bf11085309cbc5c829b3ec3057c18bf1d73b05a6741612d63cdbf", *_NPM),
    PinnedFile("python_stdlib.zip", "444c770dfd75a32097fc0a7d5c1413fd3140601f49c3a1f2e9af0376fcd124b4", *_NPM),
    _wheel("annotated_types", "0.8.0", _ANY, "f072f4d804ea359e4eaf198b1af7a8b0943881a87f31bb764f8bf219bb9419e0"),
    _wheel("imgui_bundle", "1.93.0", _WASM, "9bba2f050057752a52b9073a0abe5cfe5e27e5ed53fec5ace07ea3166be4c28c"),
    _wheel("numpy", "2.6.0rc1", _WASM, "e716de8a724cf127b8a0accf200d13cc1f985021dfa99894085ea60c16755da8"),
    _wheel("pydantic", "2.14.4", _ANY, "653a2ad9f6d8858529c77c72717d0ea991d6c6837fe683246b2f4b2bbfc3fadc"),
    _wheel("pydantic_core", "2.50.5", _WASM, "b2910ec0fa5aeb9bef70156f2b79f4783978fdcfaa7b2f1b5d1814458d2e79a1"),
    _wheel("tomli_w", "1.2.0", _ANY, "188306098d013b691fcadc011abd66727d3c414c571bb01b1a174ba8c983cf90"),
    _wheel("typing_extensions", "4.16.0", _ANY, "481caa481374e813c1b176ada14e97f1f67a4539ce9cfeb3f350d78d6370c2e8"),
    _wheel("typing_inspection", "0.4.5", _ANY, "bc210535442b39e1bf2805e0c7a17dfd6a4ace760c84c7f7d16245d23a6b1c39"),
)


def fetch_runtime(
    source: str = "release", files: Sequence[PinnedFile] = FILES, release: str = RELEASE
) -> dict[str, Path]:
    """Where each file is in the cache, by name, once those that are missing or damaged have been fetched."""
    if source not in SOURCES:
        raise InputError(f"the source must be {' or '.join(SOURCES)}, not {source!r}")
    if _missing(files):
        try:
            runtime_folder().mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=runtime_folder(), prefix="partial-") as scratch:
                if source == "release":
                    _from_release(files, release, Path(scratch))
                _from_registries(files, Path(scratch))
        except FetchError as error:
            raise InputError(f"cannot fetch the files that run Python in a browser: {error}") from None
        except OSError as error:
            raise InputError(
                f"cannot write to the cache {runtime_folder()}: {error.strerror}; set BHTRACE_CACHE to another folder"
            ) from None
    return {file.name: _path(file) for file in files}


def runtime_folder() -> Path:
    return cache_folder() / "web"


def _path(file: PinnedFile) -> Path:
    return runtime_folder() / f"{file.sha256[:12]}-{file.name}"


def _missing(files: Sequence[PinnedFile]) -> list[PinnedFile]:
    return [file for file in files if not _is_cached(file)]


def _is_cached(file: PinnedFile) -> bool:
    try:
        return hashlib.sha256(_path(file).read_bytes()).hexdigest() == file.sha256
    except OSError:
        return False


def _from_release(files: Sequence[PinnedFile], release: str, scratch: Path) -> None:
    try:
        for file in _missing(files):
            if file.in_release:
                _keep(file, download(release + file.name, scratch / file.name).read_bytes())
    except FetchError as error:
        logging.getLogger("bhtrace").warning("Pyodide's release failed (%s). Trying the package registries.", error)


def _from_registries(files: Sequence[PinnedFile], scratch: Path) -> None:
    missing = _missing(files)
    for package in dict.fromkeys(file.package for file in missing):
        archive = download_package(package, Path(tempfile.mkdtemp(dir=scratch)))
        for file in missing:
            if file.package == package:
                _keep(file, _read(file, archive))


def _read(file: PinnedFile, archive: Path) -> bytes:
    if file.folder is None:
        return archive.read_bytes()
    try:
        with tarfile.open(archive) as tar:
            member = tar.extractfile(file.folder + file.name)
            return member.read() if member else b""
    except (KeyError, EOFError, tarfile.TarError):
        raise FetchError(f"{archive.name} is damaged, or does not hold {file.name}") from None


def _keep(file: PinnedFile, content: bytes) -> None:
    if hashlib.sha256(content).hexdigest() != file.sha256:
        raise FetchError(f"{file.name} is not the file that bhtrace expects: its SHA-256 differs")
    if not _is_cached(file):  # Another run may have fetched it meanwhile, and Windows cannot replace an open file.
        with whole_file(_path(file)) as partial:
            partial.write_bytes(content)
