"""bhtrace doctor: runs the checks. Each line is printed at once, so that a crash in the driver loses none."""

import os
import platform
import textwrap
from importlib import metadata

from bhtrace import host
from bhtrace.checks import CHECKS, Check, outcome
from bhtrace.errors import GraphicsError
from bhtrace.gpu.gl.context import advice
from bhtrace.gpu.renderer import Renderer
from bhtrace.viewer.frame.driver_record import DriverRecord

_LIBRARIES = "moderngl", "glcontext", "moderngl-window", "glfw", "imgui-bundle", "numpy"
_DRIVER_VARIABLES = "MESA_", "GALLIUM_", "LIBGL_", "DRI_PRIME", "__NV_PRIME", "__GLX_VENDOR", "XDG_SESSION_TYPE"
_LIMITS = {
    "texture": "GL_MAX_TEXTURE_SIZE",
    "cube map": "GL_MAX_CUBE_MAP_TEXTURE_SIZE",
    "3D texture": "GL_MAX_3D_TEXTURE_SIZE",
    "viewport": "GL_MAX_VIEWPORT_DIMS",
    "point": "GL_POINT_SIZE_RANGE",
    "texture units": "GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS",
    "draw buffers": "GL_MAX_DRAW_BUFFERS",
}
_NAME_WIDTH = 10  # characters
_SEND = "To report a problem, send us all of the lines above."


def run(backend: str) -> None:
    """Print the report. Raises GraphicsError, saying what to try, if there is no OpenGL or a check fails."""
    _describe_machine()
    with Renderer(backend) as renderer:
        _describe_driver(renderer)
        _clear_record(DriverRecord.on_disk(renderer))
        print()
        failed = [name for name, check in CHECKS.items() if not _run_check(name, check, renderer)]
    if failed:
        other = "Try --backend fragment. " if renderer.backend == "compute" else ""
        raise GraphicsError(
            f"the self-test failed ({'; '.join(failed)}), so pictures from this driver cannot be trusted. "
            f"{other}{advice()} {_SEND}"
        )
    if renderer.device.software:
        print("\nThe self-test passed. This driver draws on the processor, which is slow: use a small --size,")
        print("or if the machine has a graphics chip, install its driver.")
    else:
        print("\nThe self-test passed. There is nothing to install.")
    print(_SEND)


def _describe_machine() -> None:
    _row("bhtrace", host.version())
    _row("Python", f"{platform.python_version()} on {platform.platform()}")
    _row("Libraries", ", ".join(f"{name} {_installed_version(name)}" for name in _LIBRARIES))
    _row("Display", host.display() or "none: the viewer will render a PNG instead of opening a window")
    if variables := [f"{name}={value}" for name, value in os.environ.items() if name.startswith(_DRIVER_VARIABLES)]:
        _row("Variables", " ".join(sorted(variables)))


def _describe_driver(renderer: Renderer) -> None:
    device = renderer.device
    _row("Driver", f"{device.name}, by {device.vendor}")
    _row("OpenGL", device.version)
    reason = "" if device.has_compute else " (this driver has no compute shaders)"
    _row("Back end", f"{renderer.backend} shaders{reason}")
    limits = {name: device.context.info.get(key, 0) for name, key in _LIMITS.items()}
    largest = {name: max(limit) if isinstance(limit, tuple) else limit for name, limit in limits.items()}
    _row("Limits", ", ".join(f"{name} {limit:.0f}" for name, limit in largest.items()))


def _clear_record(record: DriverRecord) -> None:
    if record.failures:
        _row("Given up", "\n".join([*record.failures, "The viewer will try these again."]))
        record.forget()


def _run_check(name: str, check: Check, renderer: Renderer) -> bool:
    passed, words = outcome(check, renderer)
    if errors := _queued_errors(renderer):
        passed, words = False, f"{words}; the driver reported {', '.join(errors)}"
    _row(name, f"{'ok' if passed else 'FAILED'}: {words}")
    return passed


def _queued_errors(renderer: Renderer) -> list[str]:
    """OpenGL raises nothing for a call that it refuses. It keeps one flag for each kind of error until asked."""
    return sorted({renderer.ctx.error for _ in range(8)} - {"GL_NO_ERROR"})


def _installed_version(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return "missing"


def _row(name: str, words: str) -> None:
    print(f"{name:{_NAME_WIDTH}}{textwrap.indent(words, ' ' * _NAME_WIDTH).lstrip()}", flush=True)
