"""The credit and terms of the shipped data that a picture shows. textures/CREDITS.md has them in full."""

from collections.abc import Iterable

from bhtrace.scene.far_side import far_sky
from bhtrace.scene.schema import Scene

COPYRIGHT = "Copyright"  # the keyword under which a picture's file holds them

_MILKY_WAY = (
    "Milky Way: ESA/Gaia/DPAC, acknowledgement A. Moitinho, adapted. CC BY-SA 3.0 IGO (share-alike), "
    "https://creativecommons.org/licenses/by-sa/3.0/igo/"
)
_HIPPARCOS = (
    "Stars: ESA Hipparcos, through XHIP and d3-celestial by Olaf Frohn (BSD-3-Clause). "
    "Reported to be CC BY-NC 3.0 IGO (non-commercial), https://creativecommons.org/licenses/by-nc/3.0/igo/"
)
_RENDERER = "Rendered with bhtrace."


def credits_of(scenes: Iterable[Scene]) -> list[str]:
    """A line for each thing that has terms, in any of the scenes. The terms of a user's own files are not known."""
    lines = set()
    for scene in scenes:
        for sky in (scene.sky, far_sky(scene)) if scene.is_wormhole else (scene.sky,):
            lines |= {_MILKY_WAY} if sky.image == "starmap" and sky.brightness else set()
            lines |= {_HIPPARCOS} if sky.stars == "hipparcos" and scene.stars.brightness else set()
    return sorted(lines)


def credit_text(lines: Iterable[str]) -> str:
    """As a file carries them."""
    return "\n".join([_RENDERER, *lines])


def credited(scene: Scene) -> dict[str, str]:
    """The text for a picture of the scene, by its keyword."""
    return {COPYRIGHT: credit_text(credits_of([scene]))}
