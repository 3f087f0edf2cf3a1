"""Photo Sphere (GPano) tags, in which a camera says what part of the sphere a picture covers and how it was held."""

import re
from dataclasses import dataclass

_NAMESPACE = r"""xmlns:([\w.-]+)\s*=\s*["']http://ns\.google\.com/photos/1\.0/panorama/?["']"""


@dataclass(frozen=True)
class PhotoSphere:
    """Lengths are in the pixels of the picture as it was tagged, and angles in degrees. None means no such tag."""

    size: tuple[float | None, float | None] = None, None
    full_size: tuple[float | None, float | None] = None, None
    corner: tuple[float | None, float | None] = None, None  # left and top
    pitch: float = 0.0
    roll: float = 0.0


def read_photo_sphere(text: str) -> PhotoSphere | None:
    """The tags of an equirectangular picture, which XMP may hold as attributes or as elements."""
    prefixes = "|".join(map(re.escape, ["GPano", *re.findall(_NAMESPACE, text)]))
    tags = dict(re.findall(rf"""(?<![/\w])(?:{prefixes}):(\w+)\s*(?:=\s*["']|(?:xmlns[^<>]*)?>)\s*([^"'<\s]+)""", text))
    if (
        tags.get("ProjectionType", "equirectangular" if "FullPanoWidthPixels" in tags else "").lower()
        != "equirectangular"
    ):
        return None

    def number(name: str) -> float | None:
        try:
            value = float(tags.get(name, ""))
        except ValueError:
            return None
        return value if abs(value) < 1e9 else None

    return PhotoSphere(
        (number("CroppedAreaImageWidthPixels"), number("CroppedAreaImageHeightPixels")),
        (number("FullPanoWidthPixels"), number("FullPanoHeightPixels")),
        (number("CroppedAreaLeftPixels"), number("CroppedAreaTopPixels")),
        number("PosePitchDegrees") or 0.0,
        number("PoseRollDegrees") or 0.0,
    )
