"""Dear ImGui's module. A page fetches it only after the viewer has started, so there it is imported at first use."""

import os
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bhtrace.host import IN_BROWSER


def _prefer_wayland_library() -> None:
    """Name the library that the `glfw` package would choose by itself, if that is its Wayland one.

    imgui-bundle ships a GLFW library that knows only X11, and on being imported it tells the `glfw` package to use that
    one, unless PYGLFW_LIBRARY already names another.
    """
    variant = os.environ.get("PYGLFW_LIBRARY_VARIANT") or os.environ.get("XDG_SESSION_TYPE", "")
    package = find_spec("glfw") if variant.lower() == "wayland" else None
    if package and package.origin and (library := Path(package.origin).parent / "wayland" / "libglfw.so").exists():
        os.environ.setdefault("PYGLFW_LIBRARY", str(library))


class _Deferred:
    def __getattr__(self, name: str) -> Any:
        setattr(self, name, value := getattr(import_module("imgui_bundle").imgui, name))
        return value


if TYPE_CHECKING or not IN_BROWSER:
    _prefer_wayland_library()
    from imgui_bundle import imgui
else:
    imgui = _Deferred()

__all__ = ["imgui"]
