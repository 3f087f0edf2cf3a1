"""How much work a frame may take."""

from dataclasses import dataclass

from bhtrace.errors import InputError


@dataclass(frozen=True)
class StarQuality:
    density: float = 0.016  # the most spots in a pixel; fainter stars are left to the glow
    finest: float = 4.0  # the smallest cell in which stars are sought, in pixels
    tolerance: float = 0.08  # of an image's place before it is polished, in pixels
    polished: float = 0.015  # the share of the spots, brightest first, that are polished with real rays
    pieces: int = 3  # the most straight pieces in a trail

    @property
    def crowding(self) -> tuple[float, float]:
        """The value in the form that shade/stars/crowding.glsl takes."""
        return self.density, 1 / self.finest


@dataclass(frozen=True)
class Quality:
    cells: tuple[int, ...]  # the cells' sizes in pixels, each half the last
    tolerance: float  # the estimated interpolation error allowed, in pixel footprints; 0: trace every lit pixel
    taps: int  # the most texture reads along a pixel's footprint
    roughness: float = 0.027  # the error allowed in enlarging a volume, in display values; 0: march every pixel
    fineness: float = 1.0  # multiplies the samples along a ray through a volume
    stars: StarQuality = StarQuality()
    ring_cell: int = 8  # the length of the photon ring that one line of rays stands for, in pixels
    capacity: float = 1.0  # multiplies the room for cells and stars. When that runs out, the picture is coarser.
    body_cell: int = 2  # the smallest cell in which a body's images are sought, in pixels
    basic: bool = False  # The picture is that of passes/basic.py, which has no adaptive grid.


QUALITIES = {
    "basic": Quality((), 1.0, 0, 0.0, 0.7, basic=True),
    "draft": Quality((32, 16, 8), 0.6, 2, 0.055, 0.7, StarQuality(0.008, 8.0, 0.2, 0.005, 1), body_cell=4),
    "normal": Quality((32, 16, 8), 0.15, 3),
    "exact": Quality((32,), 0.0, 16, 0.0, 2.0, StarQuality(0.1, 0.5, 0.02, 1.0, 32), 4, body_cell=1),
}


def quality_named(name: str | Quality) -> Quality:
    if isinstance(name, Quality):
        return name
    if not isinstance(name, str) or name not in QUALITIES:
        raise InputError(f"quality must be one of {', '.join(QUALITIES)}, not {name!r}")
    return QUALITIES[name]
