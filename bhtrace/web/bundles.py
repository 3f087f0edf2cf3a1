"""Packs the runtime and bhtrace into the few compressed files that a browser downloads, without the unused parts.

A plain host may compress nothing, so each bundle is already gzipped, and boot.js unpacks it.
"""

import ast
import gzip
import hashlib
import io
import re
import tarfile
import warnings
import zipfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from bhtrace import host
from bhtrace.errors import InputError
from bhtrace.overlays.gui.font_files import CHINESE_FONT
from bhtrace.storage import SCENES, SHADERS, TEXTURES, whole_file
from bhtrace.web.runtime import runtime_folder

_STDLIB = "lib/python3.14"  # in the browser's file system
SITE_PACKAGES = f"{_STDLIB}/site-packages"
DATA = f"{SITE_PACKAGES}/bhtrace/data"
LARGE_TEXTURES = {"starmap": "starmap.jpg", "hipparcos": "hipparcos.npz"}  # by the name that a scene gives them

_CHINESE_FONT = CHINESE_FONT.path.relative_to(TEXTURES).as_posix()  # It comes with its language.
_PACKAGE = Path(__file__).resolve().parent.parent
_UNUSED_IN_WHEELS = re.compile(
    r""".*\.(pyi|pxd|pyx|h|c|a|pc|ini|md|typed)$ | .*/(tests?|_examples|_pyinstaller)/ | .*_tests\.cpython
    | .*\.dist-info/(?!METADATA)
    | numpy/(f2py|testing|distutils|doc|_core/include|_core/lib|random/lib)/ | numpy/linalg/lapack_lite | .*/_simd\.
    | pydantic/(v1/|mypy\.py)
    | imgui_bundle/(assets|demos\w*|python_backends|imgui_terminal)/""",
    re.VERBOSE,
)
_UNUSED_IN_STDLIB = re.compile(
    r"""(_pyrepl|dbm|sqlite3|wsgiref|xmlrpc|xml/(dom|sax)|multiprocessing)/
    | (pdb|bdb|doctest|pickletools|mailbox|imaplib|smtplib|ftplib|poplib|optparse|_pydecimal|_pyio|trace|pstats
    |profile|cProfile|modulefinder|plistlib|wave|tabnanny|pyclbr|compileall|zipapp)\.py
    | encodings/(cp(?!437|125)|mac_(?!roman)|iso2022|euc_|koi8|big5)""",
    re.VERBOSE,
)
_AT_START = b"""# Python runs this file before any other.
import gc, sys, types

sys.dont_write_bytecode = False  # Pyodide would otherwise discard the bytecode, which boot.js keeps.
gc.disable()  # Importing leaves little garbage, so none is looked for until boot.js has done that.
# bhtrace awaits nothing, and Pyodide's event loop takes a twentieth of the start to import.
sys.modules["pyodide.webloop"] = types.SimpleNamespace(_initialize_event_loop=lambda: None)
"""
_UNUSED_IN_BHTRACE = re.compile(r"(cli|data|export|gpu/gl|web/preview)/")


def runtime_bundles(runtime: Mapping[str, Path]) -> dict[str, bytes]:
    """By name. The last three are tar files, and the others are Pyodide's own files."""
    wheels = [path for name, path in runtime.items() if name.endswith(".whl")]
    imgui = [path for path in wheels if "imgui" in path.name]
    makers: dict[str, Callable[[], bytes]] = {
        "loader": runtime["pyodide.mjs"].read_bytes,
        "module": runtime["pyodide.asm.mjs"].read_bytes,
        "wasm": runtime["pyodide.asm.wasm"].read_bytes,
        "stdlib": partial(_stdlib, runtime["python_stdlib.zip"]),
        "packages": partial(_packages, [path for path in wheels if path not in imgui]),
        "imgui": partial(_packages, imgui),
    }
    recipe = Path(__file__).read_bytes() + " ".join(path.name for path in runtime.values()).encode()
    return {name: _cached(name, recipe, make) for name, make in makers.items()}


def code_bundle(documents: Mapping[str, bytes]) -> bytes:
    """bhtrace as its wheel would install it but for the large textures, and `documents` at their own paths."""
    files = {
        f"{SITE_PACKAGES}/bhtrace/{name}": path.read_bytes()
        for name, path in files_in(_PACKAGE).items()
        if name.endswith(".py") and not _UNUSED_IN_BHTRACE.match(name)
    }
    for folder in SCENES, SHADERS, TEXTURES:
        for name, path in files_in(folder).items():
            if name not in (*LARGE_TEXTURES.values(), _CHINESE_FONT) and not name.endswith(".md"):
                files[f"{DATA}/{folder.name}/{name}"] = path.read_bytes()
    metadata = f"Metadata-Version: 2.1\nName: bhtrace\nVersion: {host.version()}\n"
    files[f"{SITE_PACKAGES}/bhtrace-{host.version()}.dist-info/METADATA"] = metadata.encode()
    return gzip.compress(_tar(files | dict(documents)), 6, mtime=0)


def files_in(folder: Path) -> dict[str, Path]:
    """All but hidden ones, by their paths from the folder."""
    found = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file()}
    return {name: found[name] for name in sorted(found) if "/." not in f"/{name}"}


def _cached(name: str, recipe: bytes, make: Callable[[], bytes]) -> bytes:
    """Compressing takes several seconds, so the result is kept, after its own checksum."""
    path = runtime_folder() / f"{name}-{hashlib.sha256(recipe).hexdigest()[:12]}.bundle"
    with suppress(OSError):
        kept = path.read_bytes()
        if hashlib.sha256(kept[32:]).digest() == kept[:32]:
            return kept[32:]
    bundle = gzip.compress(make(), 9, mtime=0)
    with suppress(OSError, InputError):
        for old in runtime_folder().glob(f"{name}-*.bundle"):
            old.unlink()
        with whole_file(path) as partial_file:
            partial_file.write_bytes(hashlib.sha256(bundle).digest() + bundle)
    return bundle


def _stdlib(path: Path) -> bytes:
    with zipfile.ZipFile(path) as library:
        names = [name for name in library.namelist() if not (name.endswith("/") or _UNUSED_IN_STDLIB.match(name))]
        files = {f"{_STDLIB}/{name}": _trimmed(name, library.read(name)) for name in names}
    return _tar(files | {f"{SITE_PACKAGES}/sitecustomize.py": _AT_START})


def _packages(wheels: list[Path]) -> bytes:
    files = {}
    for path in wheels:
        with zipfile.ZipFile(path) as wheel:
            for name in wheel.namelist():
                if not (name.endswith("/") or _UNUSED_IN_WHEELS.match(name)):
                    files[f"{SITE_PACKAGES}/{name}"] = _trimmed(name, wheel.read(name))
    return _tar(files)


def _trimmed(name: str, content: bytes) -> bytes:
    """A module's long docstrings become blank lines. boot.js tells Python to drop docstrings in any case."""
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(content if name.endswith(".py") else b"")
    except SyntaxError:  # The browser's Python is newer than this one.
        return content
    lines = content.split(b"\n")
    for node in ast.walk(tree):
        match node:
            case ast.Expr(ast.Constant(str()), lineno=first, end_lineno=int(last)) if last > first:
                kept = lines[first - 1][: node.col_offset] + b'""' + lines[last - 1][node.end_col_offset :]
                lines[first - 1 : last] = [kept] + [b""] * (last - first)
    return b"\n".join(lines)


def _tar(files: Mapping[str, bytes]) -> bytes:
    """In the plain ustar format, which boot.js reads, and with no dates or owners."""
    result = io.BytesIO()
    with tarfile.open(fileobj=result, mode="w", format=tarfile.USTAR_FORMAT, encoding="utf-8") as tar:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))
    return result.getvalue()
