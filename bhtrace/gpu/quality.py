"""How much work a frame may take."""

from dataclasses import dataclass

from bhtrace.errors import InputError


@dataclass(frozen=True)
class Quality:
    cells: tuple[int, ...]  # the cells' sizes in pixels, each half the last
    tolerance: float  # the estimated interpolation error allowed, in pixel footprints; 0: trace every lit pixel
    taps: int  # the most texture reads along a pixel's footprint
    roughness: float = 0.012  # the error allowed in enlarging a volume, in display values; 0: march every pixel
    fineness: float = 1.0  # multiplies the samples along a ray through a volume


QUALITIES = {
    "draft": Quality((32, 16, 8, 4), 0.6, 2, 0.04, 0.7),
    "normal": Quality((32, 16, 8), 0.15, 3),
    "exact": Quality((32,), 0.0, 16, 0.0, 2.0),
}


def quality_named(name: str | Quality) -> Quality:
    if isinstance(name, Quality):
        return name
    if not isinstance(name, str) or name not in QUALITIES:
        raise InputError(f"quality must be one of {', '.join(QUALITIES)}, not {name!r}")
    return QUALITIES[name]
