"""A picture in pieces, each short enough for the watchdog that resets a GPU after about two seconds."""

from dataclasses import dataclass

from bhtrace.gpu.device import Size
from bhtrace.gpu.quality import Quality
from bhtrace.scene import Scene

GRID = 128  # tiles start at multiples of this, so that they hold the same cells as the whole picture
MAX_TILE = 8192


@dataclass(frozen=True)
class Tile:
    picture: Size
    origin: tuple[int, int]
    size: Size

    @classmethod
    def whole(cls, size: Size) -> "Tile":
        return cls(size, (0, 0), size)

    @property
    def window(self) -> tuple[slice, slice]:
        """The tile's rows and columns."""
        (x, y), (width, height) = self.origin, self.size
        return slice(y, y + height), slice(x, x + width)


def cut(size: Size, side: int) -> list[Tile]:
    """Into tiles no larger than `side`, rounded up to the grid."""
    (width, height), side = size, -(-side // GRID) * GRID
    corners = ((x, y) for y in range(0, height, side) for x in range(0, width, side))
    return [Tile(size, (x, y), (min(side, width - x), min(side, height - y))) for x, y in corners]


def safe_side(scene: Scene, size: Size, quality: Quality) -> int:
    """The side of the tiles for a picture, which is its own if it is cheap enough to draw whole."""
    marched = scene.disk.model in ("volume", "radio-flow") or scene.disk.haze > 0 or scene.radio.jet > 0
    side = 1024 >> (marched + (quality.tolerance == 0))
    return max(size) if size[0] * size[1] <= 8 * side * side and max(size) <= MAX_TILE else side


def equal_tiles(size: Size, side: int) -> list[Tile]:
    """Tiles of one size, no larger than `side`, so that they share textures. The last ones reach past the picture."""
    width, height = (-(-length // (GRID * -(-length // side))) * GRID if length > side else length for length in size)
    return [Tile(size, (x, y), (width, height)) for y in range(0, size[1], height) for x in range(0, size[0], width)]
