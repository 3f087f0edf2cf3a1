"""Whether a driver draws what physics says that it should: for `bhtrace doctor`, and for the page's device check."""

from collections.abc import Callable

from bhtrace.checks import driver, pictures, rays
from bhtrace.checks.result import Result
from bhtrace.errors import GraphicsError
from bhtrace.gpu.renderer import Renderer

Check = Callable[[Renderer], Result]

CHECKS: dict[str, Check] = {
    "Sin, cos": driver.trigonometry,
    "Blending": driver.blending,
    "Mipmaps": driver.mipmaps,
    "sRGB": driver.srgb_mipmaps,
    "Points": driver.points,
    "Vertices": driver.vertices,
    "Bending": rays.bending,
    "Shadow": rays.shadow,
    "Basic": pictures.basic,
    "Sky": pictures.sky,
    "Disk": pictures.disk,
    "Stars": pictures.stars,
    "Volume": pictures.volume,
}


def outcome(check: Check, renderer: Renderer) -> Result:
    try:
        return check(renderer)
    except Exception as error:  # A faulty driver can cause any kind, and the other checks must still run.
        return Result(False, str(error) if isinstance(error, GraphicsError) else f"{type(error).__name__}: {error}")
