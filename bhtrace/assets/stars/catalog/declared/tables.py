"""A table in memory, and the limits on one, which are met before it is read."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from bhtrace import limits
from bhtrace.assets.stars.catalog.fields import Field
from bhtrace.assets.stars.catalog.split_angles import Cells
from bhtrace.errors import InputError
from bhtrace.languages import message_in

_BLOCK = 10_000  # rows


class Table(NamedTuple):
    fields: list[Field]
    data: list[Any]  # an array for each column, masked where it is null

    def blocks(self) -> Iterator[tuple[np.ndarray, Cells]]:
        length = len(self.data[0])
        for start in range(0, length, _BLOCK):
            yield np.arange(start, min(start + _BLOCK, length)) + 1, partial(self.cells, start)

    def cells(self, start: int, index: int) -> list[str]:
        """A block of a column as text, so that it passes the same checks as a text file's."""
        values = np.ma.asarray(self.data[index][start : start + _BLOCK])
        if values.size != len(values):
            return ["several values"] * len(values)
        return [
            "" if cell is None else " ".join((cell.decode("latin-1") if isinstance(cell, bytes) else str(cell)).split())
            for cell in np.ma.array(np.asarray(values.data), mask=np.ma.getmaskarray(values)).ravel().tolist()
        ]


def check_size(path: Path, size: float = 0, rows: float = 0) -> None:
    """Refuse a file that holds, or says that it holds, too many bytes or rows."""
    most = min(limits.MAX_TABLE_BYTES, max(limits.MAX_EXPANSION * path.stat().st_size, limits.MAX_SCENE_BYTES))
    if rows > limits.MAX_CATALOG_LINES:
        raise InputError(
            message_in(
                "follows a file's name", "is longer than the limit of {most} rows", most=limits.MAX_CATALOG_LINES
            )
        )
    if max(size, path.stat().st_size) > most:
        raise InputError(
            message_in(
                "follows a file's name",
                "holds more than {size} MB, the limit for this file; export it as CSV",
                size=round(most / 1e6),
            )
        )
