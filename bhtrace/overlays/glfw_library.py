"""Keeps the window on Wayland where the desktop uses it.

imgui-bundle ships a GLFW library that knows only X11, and on being imported it tells the `glfw` package to use that
one, unless PYGLFW_LIBRARY already names another. So this must run before imgui-bundle is imported.
"""

import os
from importlib.util import find_spec
from pathlib import Path


def prefer_wayland_library() -> None:
    """Name the library that the `glfw` package would choose by itself, if that is its Wayland one."""
    variant = os.environ.get("PYGLFW_LIBRARY_VARIANT") or os.environ.get("XDG_SESSION_TYPE", "")
    package = find_spec("glfw") if variant.lower() == "wayland" else None
    if package and package.origin and (library := Path(package.origin).parent / "wayland" / "libglfw.so").exists():
        os.environ.setdefault("PYGLFW_LIBRARY", str(library))
