"""Dear ImGui's module. A page fetches it only after the viewer has started, so there it is imported at first use."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from bhtrace.host import IN_BROWSER


class _Deferred:
    def __getattr__(self, name: str) -> Any:
        setattr(self, name, value := getattr(import_module("imgui_bundle").imgui, name))
        return value


if TYPE_CHECKING or not IN_BROWSER:
    from imgui_bundle import imgui
else:
    imgui = _Deferred()

__all__ = ["imgui"]
