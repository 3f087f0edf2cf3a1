"""What the pixels of an untagged picture show it to be: a stereo pair, or a shape on a blank ground."""

import numpy as np

from bhtrace.assets.images.pictures import Picture

_ROWS, _COLUMNS = 96, 192  # of the samples that are looked at
_X, _Y = np.meshgrid(*((np.arange(count) + 0.5) * 2 / count - 1 for count in (_COLUMNS, _ROWS)))
# For a 2:1 picture, each shape's x and y from its center, and the exponents of the superellipses that it may be.
_SHAPES = {
    "two fisheyes": (2 * np.abs(_X) - 1, _Y, (2,)),
    "fisheye": (2 * _X, _Y, (2,)),
    "oval": (_X, _Y, (1.4, 2, 3)),  # as the sinusoidal map, Mollweide's and Hammer's, and Robinson's
    "border": (_X, _Y, (40,)),
}


def sampled(picture: Picture) -> np.ndarray:
    """A small copy in levels near those of a display. Only some rows are read, since the picture may be huge."""
    width, height = picture.size
    starts = np.arange(_COLUMNS) * width // _COLUMNS
    counts = np.maximum(np.diff(starts, append=width), 1)[:, None]
    tops = (2 * np.arange(_ROWS) + 1) * height // (2 * _ROWS)
    rows = (np.sqrt(np.clip(picture.light((0, y, width, y + 1))[0, :, :3], 0, 1)) for y in tops.tolist())
    return np.array([np.add.reduceat(row, starts) / counts for row in rows])


def like_halves(levels: np.ndarray) -> str:
    """The stereo layout in which one half repeats the other, or nothing. A pattern repeats at other shifts too."""
    for axis, layout in enumerate(("top-bottom", "side-by-side")):
        length = levels.shape[axis]
        *others, half = (
            np.abs(levels - np.roll(levels, shift, axis)).mean()
            for shift in (*range(length // 8, 3 * length // 8), length // 2)
        )
        if half + 0.002 < 0.5 * min(others):
            return layout
    return ""


def outline(levels: np.ndarray) -> str:
    """The shape that is filled up to its edge on every side, with one color all round it, or nothing."""
    ground = np.median(levels[[0, 0, -1, -1], [0, -1, 0, -1]], axis=0)
    contrast = np.abs(levels - ground).max(axis=2)
    for name, (x, y, exponents) in _SHAPES.items():
        sector = (np.arctan2(y, x) // (np.pi / 4)).astype(int)
        for exponent in exponents:
            radius = (np.abs(x) ** exponent + np.abs(y) ** exponent) ** (1 / exponent)
            for edge in (1.05, 0.95, 0.85):  # A lens's circle may be cut off, and a map may have a margin.
                outside, rim = radius > edge + 0.02, (radius < edge - 0.06) & (radius > edge - 0.2)
                for filled in (contrast > 0.02, contrast > 0.15) if outside.any() else ():
                    least = min(filled[rim & (sector == each)].mean() for each in range(-4, 4))
                    if least > 0.3 and filled[outside].mean() < 0.12 * least:
                        return name
    return ""
