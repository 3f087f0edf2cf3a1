"""The credits and licenses of everything that a site hands out."""

import re
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from bhtrace import host
from bhtrace.storage import TEXTURES
from bhtrace.web.runtime import PYODIDE_VERSION

_PYODIDE = f"""\
Pyodide runs Python in the browser. It is under the Mozilla Public License 2.0 (https://mozilla.org/MPL/2.0/), and
its source is at https://github.com/pyodide/pyodide/tree/{PYODIDE_VERSION}.

It contains Python, copyright (c) 2001 Python Software Foundation, all rights reserved, under the PSF License
(https://docs.python.org/3.14/license.html), and parts of Emscripten, copyright (c) the Emscripten authors, under the
MIT License (https://github.com/emscripten-core/emscripten/blob/main/LICENSE).

This site leaves out the parts of Python's library and of the packages below that bhtrace does not use, and their
docstrings. The rest is unchanged."""


def credits_text(runtime: Mapping[str, Path]) -> str:
    """It starts with a byte order mark, since a plain host does not say how a text file is encoded."""
    sections = [
        (f"bhtrace {host.version()}", _own_license()),
        ("The sky, the stars and the fonts", (TEXTURES / "CREDITS.md").read_text(encoding="utf-8")),
        *((path.name, path.read_text(encoding="utf-8")) for path in sorted(TEXTURES.glob("fonts/*-license.txt"))),
        (f"Pyodide {PYODIDE_VERSION}", _PYODIDE),
    ]
    for name, path in runtime.items():
        if name.endswith(".whl"):
            sections += _wheel_licenses(" ".join(name.split("-")[:2]), path)
    return "\ufeff" + "\n\n".join(f"{title}\n{'=' * len(title)}\n\n{text.strip()}\n" for title, text in sections)


def _own_license() -> str:
    with suppress(metadata.PackageNotFoundError):
        if text := metadata.distribution("bhtrace").read_text("licenses/LICENSE"):
            return text
    return (TEXTURES.parent / "LICENSE").read_text(encoding="utf-8")  # a checkout that was never installed


def _wheel_licenses(package: str, path: Path) -> Iterator[tuple[str, str]]:
    with zipfile.ZipFile(path) as wheel:
        for name in wheel.namelist():
            if re.search(r"(LICEN[CS]E|COPYING)[^/]*$", name) and "/assets/" not in name:
                yield f"{package}: {name.partition('/')[2]}", wheel.read(name).decode(errors="replace")
