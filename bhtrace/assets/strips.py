"""Reading a large picture while holding only one copy of it."""

from collections.abc import Iterator
from pathlib import Path

from PIL import Image

from bhtrace.errors import InputError

_ROWS = 64


def decode(path: Path) -> Image.Image:
    """The picture, decoded in its own mode."""
    try:
        with Image.open(path) as image:
            image.load()
            return image
    except (OSError, ValueError, Image.DecompressionBombError) as error:
        raise InputError(f"cannot read the picture {path}: {getattr(error, 'strerror', None) or error}") from None


def strips(image: Image.Image) -> Iterator[tuple[tuple[int, int, int, int], bytes]]:
    """Each strip's (left, top, width, height) and sRGB RGBA bytes. Converting the whole would make three copies."""
    for top in range(0, image.height, _ROWS):
        strip = image.crop((0, top, image.width, min(top + _ROWS, image.height)))
        yield (0, top, *strip.size), strip.convert("RGBA").tobytes()
