"""The stars of the basic picture, as a table with one star in each cell of the sky: see shaders/basic/stars.glsl.

The sky is a cube, and each face has a border of one cell. A star can be found only in cells that are several pixels
wide, so the table has the cube with fine cells and then with ever coarser ones. Their faces lie one under another.
"""

import numpy as np

LEVELS = 96, 40, 16  # cells along a side of a face
_STARS_PER_CELL = 3  # on average. Fainter ones are left out.
_EMPTY = 0.0, 0.0, -99.0, 12.0
_MIN_CELL_PIXELS = 5


def cell_table(directions: np.ndarray, flux: np.ndarray, kelvin: np.ndarray) -> np.ndarray:
    """Half floats (rows, columns, 4). The stars are given brightest first."""
    faces = []
    for cells in LEVELS:
        count = _STARS_PER_CELL * 6 * cells**2
        faces += [_face(face, cells, directions[:count], flux, kelvin) for face in range(6)]
    return np.concatenate(faces)


def level_for(pixel_angle: float) -> tuple[int, int]:
    """The cells along a side, and the first row, of the finest level that suits pixels of so many radians."""
    cells = next((cells for cells in LEVELS if 2 / cells >= _MIN_CELL_PIXELS * pixel_angle), LEVELS[-1])
    return cells, sum(6 * (finer + 2) for finer in LEVELS if finer > cells)


def _face(face: int, cells: int, directions: np.ndarray, flux: np.ndarray, kelvin: np.ndarray) -> np.ndarray:
    """A cell's brightest star takes the light of the others in it."""
    axis, sign, side, width = face // 2, -1 if face % 2 else 1, cells + 2, LEVELS[0] + 2
    stars = np.flatnonzero(sign * directions[:, axis] > 0.5)
    turned = np.roll(directions[stars], -1 - axis, axis=1)
    places = (turned[:, :2] / turned[:, 2:] + 1) * (cells / 2) + 1
    on_face = ((places >= 0) & (places < side)).all(axis=1)
    stars, places = stars[on_face], places[on_face]
    filled, first, members = np.unique(places.astype(int) @ (1, width), return_index=True, return_inverse=True)
    total = np.maximum(np.bincount(members, flux[stars]), 1e-30)
    texels = np.tile(np.array(_EMPTY, "f2"), (side * width, 1))
    texels[filled] = np.column_stack([places[first] % 1, np.log2(total), np.log2(kelvin[stars[first]])])
    return texels.reshape(side, width, 4)
