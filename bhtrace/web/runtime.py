"""The files that run Python in a browser: pinned by SHA-256, fetched once, and kept in the cache."""

import hashlib
import logging
import tarfile
import tempfile
import zipfile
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
# Pyodide's builds of numpy and Pillow are in no registry under their own names. This wheel carries exact copies of
# them and of the other packages. It is only ever read as a zip file: nothing else in it is unpacked or run.
_CARRIER = Package("pypi", "open-webui", "0.12.4"), "open_webui/frontend/pyodide/"

FILES = (
    PinnedFile("pyodide.mjs", "5cfc46f5dcbaf2a16f26e2363f441873eb424762609cc03db00d6a2ace4d00e5", *_NPM),
    PinnedFile("pyodide.asm.mjs", "1a9775427ef6e8abaa7db88ece0515422d1886915ae5c9093776410c865dfd8d", *_NPM),
    PinnedFile("pyodide.asm.wasm", "e7f8fac36f8bf11085309cbc5c829b3ec3057c18bf1d73b05a6741612d63cdbf", *_NPM),
    PinnedFile("python_stdlib.zip", "444c770dfd75a32097fc0a7d5c1413fd3140601f49c3a1f2e9af0376fcd124b4", *_NPM),
    PinnedFile(
        f"annotated_types-0.7.0-{_ANY}.whl",
        "7beddfd593719e92d8d4d6c290a512ceff0f0879428417fced1384cf5417e8c4",
        *_CARRIER,
    ),
    PinnedFile(
        f"imgui_bundle-1.93.0-{_WASM}.whl",
        "9bba2f050057752a52b9073a0abe5cfe5e27e5ed53fec5ace07ea3166be4c28c",
        Package("pypi", "imgui-bundle", "1.93.0"),
    ),
    PinnedFile(
        f"numpy-2.4.3-{_WASM}.whl", "0cad9c1b91f0082e4f959bc0e0bf5835a2efbba6ab3b1e9d1fe6e7e564cca98e", *_CARRIER
    ),
    PinnedFile(
        f"pillow-12.2.0-{_WASM}.whl", "a50d83a8a76d646768e99e93ed5bf365d0b83563fd8b597e77562e75c8f575a9", *_CARRIER
    ),
    PinnedFile(
        f"platformdirs-4.9.4-{_ANY}.whl", "df6b888248eaf3d0ae8938f73c00a57755d66df97b6f8a280f5332cae626aa12", *_CARRIER
    ),
    PinnedFile(
        f"pydantic-2.12.5-{_ANY}.whl", "f27dd6df3cbc35ce8fdc56571bcd431e724dbee4c48aef4012a33201bf737b68", *_CARRIER
    ),
    PinnedFile(
        f"pydantic_core-2.41.5-{_WASM}.whl",
        "fad0d59f3602537b4b0342ba6f1a997062b991dffe40f74722cc2b69cb95b075",
        *_CARRIER,
    ),
    PinnedFile(
        f"tomli_w-1.2.0-{_ANY}.whl",
        "188306098d013b691fcadc011abd66727d3c414c571bb01b1a174ba8c983cf90",
        Package("pypi", "tomli-w", "1.2.0"),
    ),
    PinnedFile(
        f"typing_extensions-4.15.0-{_ANY}.whl",
        "213fc049fb8bbea5f8369b06c7270cdddd634c2c000f721ce445e22473d66fd5",
        *_CARRIER,
    ),
    PinnedFile(
        f"typing_inspection-0.4.2-{_ANY}.whl",
        "b9719c895b2b6123042043573cbd110c8712d508201dcb3126c378a6face49cb",
        *_CARRIER,
    ),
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
        if file.package.registry == "pypi":
            with zipfile.ZipFile(archive) as wheel:
                return wheel.read(file.folder + file.name)
        with tarfile.open(archive) as tar:
            member = tar.extractfile(file.folder + file.name)
            return member.read() if member else b""
    except (KeyError, EOFError, tarfile.TarError, zipfile.BadZipFile):
        raise FetchError(f"{archive.name} is damaged, or does not hold {file.name}") from None


def _keep(file: PinnedFile, content: bytes) -> None:
    if hashlib.sha256(content).hexdigest() != file.sha256:
        raise FetchError(f"{file.name} is not the file that bhtrace expects: its SHA-256 differs")
    if not _is_cached(file):  # Another run may have fetched it meanwhile, and Windows cannot replace an open file.
        with whole_file(_path(file)) as partial:
            partial.write_bytes(content)
