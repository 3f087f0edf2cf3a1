"""Facts about this installation and its desktop. No OpenGL."""

import os
import sys
import tomllib
from functools import cache
from pathlib import Path

WATCHED = "BHTRACE_WATCHED"  # The viewer sets this variable for a movie whose progress it shows.
IN_BROWSER = sys.platform == "emscripten"  # under Pyodide, which has no threads and keeps its files in memory


@cache
def version() -> str:
    from importlib import metadata  # This import takes a while, and most runs never need it.

    try:
        return metadata.version("bhtrace")
    except metadata.PackageNotFoundError:  # a checkout that was never installed
        project = Path(__file__).resolve().parent.parent / "pyproject.toml"
        return tomllib.loads(project.read_text(encoding="utf-8"))["project"]["version"]


def display() -> str | None:
    """The desktop that a window would open on, or None if there is none."""
    if sys.platform in ("win32", "darwin"):
        return "the system's desktop"
    named = {"Wayland": os.environ.get("WAYLAND_DISPLAY"), "X11": os.environ.get("DISPLAY")}
    return ", ".join(f"{system} {name}" for system, name in named.items() if name) or None
