"""Getting an OpenGL context, with or without a window."""

import os
import sys
from typing import Any

import moderngl

from bhtrace.errors import GraphicsError
from bhtrace.gpu.device import is_software_renderer

_LINUX = sys.platform.startswith("linux")
VERSIONS = (430, 410)  # with compute shaders, and what every Mac has
# Named by version: the plain libGL.so comes only with development packages.
_EGL: dict[str, Any] = {"backend": "egl", "libgl": "libGL.so.1", "libegl": "libEGL.so.1"}
_GLX: dict[str, Any] = {"libgl": "libGL.so.1", "libx11": "libX11.so.6"}


def advice() -> str:
    """What to install or try on this system to get OpenGL."""
    if _LINUX:
        unannounced = os.environ.get("WAYLAND_DISPLAY") and os.environ.get("XDG_SESSION_TYPE") != "wayland"
        wayland = " For a window on this Wayland desktop, set XDG_SESSION_TYPE=wayland." if unannounced else ""
        return (
            "Install Mesa, which also works without a graphics card: on Debian or Ubuntu, "
            "`sudo apt install libegl1 libgl1 libgl1-mesa-dri`; on Fedora, `sudo dnf install mesa-libEGL mesa-libGL "
            f"mesa-dri-drivers`. The viewer needs a desktop too; `bhtrace render` does not.{wayland}"
        )
    if sys.platform == "darwin":
        return "Run bhtrace from a logged-in desktop, not over ssh."
    return "Install the graphics driver from the maker of your graphics chip, and run outside Remote Desktop."


def no_context_error(cause: object) -> GraphicsError:
    return GraphicsError(f"could not start OpenGL 4.1 ({cause}). {advice()}")


def standalone() -> moderngl.Context:
    """A new context that needs no window, and on Linux no display."""
    systems = (_EGL, _GLX) if _LINUX else ({},)
    return _first([{"standalone": True, "require": version, **system} for system in systems for version in VERSIONS])


def adopt_current() -> moderngl.Context:
    """The context of the window that is current. On Wayland that is an EGL one."""
    return _first([{"require": VERSIONS[-1], **system} for system in ((_GLX, {}, _EGL) if _LINUX else ({},))])


def has_compute(ctx: moderngl.Context) -> bool:
    return ctx.version_code >= VERSIONS[0]


def is_software(ctx: moderngl.Context) -> bool:
    """Whether the processor does the drawing."""
    return is_software_renderer(ctx.info["GL_RENDERER"])


def _first(attempts: list[dict[str, Any]]) -> moderngl.Context:
    causes: list[str] = []
    for settings in attempts:
        try:
            return moderngl.create_context(**settings)
        except Exception as error:  # glcontext raises the bare base class
            causes.append(str(error))
    raise no_context_error("; ".join(dict.fromkeys(causes)))
