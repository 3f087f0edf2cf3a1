"""A cube unfolded into a cross, told from a photograph by its six blank cells.

      top                       top
left  front  right  back  left  front  right
      bottom                    bottom
                                back, upside down
"""

import numpy as np

from bhtrace.assets.images.pictures import Picture

Cell = tuple[int, int]  # column and row

_UPRIGHT = (2, 1), (0, 1), (1, 0), (1, 2), (1, 1), (1, 3)  # in the order of cube.FACES
_LINES = 16  # of a cell, that are looked at
_NOISE = 0.02  # in the square root of light: what JPEG leaves in a blank
_BLANK, _LABELED = 0.001, 0.2  # the share of a blank cell that is marked, and of one with a caption or a logo


def has_cross_shape(picture: Picture) -> bool:
    shorter, longer = sorted(picture.size)
    return shorter >= 3 and abs(4 * shorter - 3 * longer) <= min(4, shorter // 32)  # allows for rounded sides


def cross_faces(picture: Picture) -> tuple[list[Picture], int]:
    """The six faces; and how many of them show something, or 0 if the other cells are not blank."""
    width, height = picture.size
    columns, rows = (4, 3) if width > height else (3, 4)
    side = min(width // columns, height // rows)
    cells = {}
    for column, row in np.ndindex(columns, rows):
        left, top = round(column * width / columns), round(row * height / rows)
        cells[column, row] = picture.cropped((left, top, left + side, top + side))
    seen = {cell: _glimpse(part) for cell, part in cells.items()}
    shapes = [_UPRIGHT] if rows > columns else [_sideways(front) for front in (1, 2, 0, 3)]
    shape = max(shapes, key=lambda each: _filled(each, seen))
    faces = [cells[cell] for cell in shape]
    if rows > columns:
        faces[5] = faces[5].oriented(3)
    return faces, _filled(shape, seen)


def _sideways(front: int) -> tuple[Cell, ...]:
    """With the top and the bottom in this column."""
    return ((front + 1) % 4, 1), ((front - 1) % 4, 1), (front, 0), (front, 2), (front, 1), ((front + 2) % 4, 1)


def _glimpse(cell: Picture) -> np.ndarray:
    """Some pixels from clear of its edges, (N, 4). They are not averaged, which would erase faint stars."""
    side = cell.size[0]
    margin = side // 8
    rows = np.linspace(margin, side - 1 - margin, _LINES).astype(int).tolist()
    return np.sqrt(np.concatenate([cell.light((margin, y, side - margin, y + 1))[0] for y in rows]))


def _filled(shape: tuple[Cell, ...], seen: dict[Cell, np.ndarray]) -> int:
    spare = [cell for cell in seen if cell not in shape]
    blank = np.median(np.concatenate([seen[cell] for cell in spare]), axis=0)
    marked = {cell: (np.abs(pixels - blank).max(axis=1) > _NOISE).mean() for cell, pixels in seen.items()}
    marks = sorted(marked[cell] for cell in spare)
    if marks[-3] > _BLANK or marks[-1] > _LABELED:  # two of them may bear a label
        return 0
    return sum(bool(marked[cell] > _BLANK) for cell in shape)
