"""Mending the few infinite or NaN pixels that renderers and merged exposures leave in a picture."""

import logging
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from bhtrace.errors import InputError
from bhtrace.languages import labeled, message, message_in, message_plural, sentences

_FEW, _FEW_SHARE = 16, 0.01  # as many pixels as either of these allows are mended
_LARGEST_HALF = 65504.0  # light above this overflows a half float


def mend_non_finite(planes: Sequence[np.ndarray], path: Path) -> None:
    """Changes the channels, each (rows, columns), in place. Raises InputError if more than a few pixels are bad."""
    if planes[0].dtype.kind != "f":
        return
    height, width = planes[0].shape
    most = min(max(_FEW, _FEW_SHARE * width * height), width * height / 2)
    places: list[tuple[int, int]] = []
    for y in range(height):
        finite = np.logical_and.reduce([np.isfinite(plane[y]) for plane in planes])
        places += [(int(x), y) for x in np.flatnonzero(~finite)]
        if len(places) > most:
            raise InputError(
                message_in(
                    "about a picture",
                    "too many of its pixels are infinite or NaN to mend; the first is {pixel}",
                    pixel=places[0],
                )
            )
    if not places:
        return
    columns, rows = np.array(places).T
    steps = np.mgrid[-1:2, -1:2].reshape(2, 9, 1)
    for plane in planes:
        around = plane[np.clip(rows + steps[0], 0, height - 1), np.clip(columns + steps[1], 0, width - 1)].astype("f8")
        known = np.isfinite(around)
        around[~known] = 0
        values = plane[rows, columns]
        mean, brightest = around.sum(axis=0) / np.maximum(known.sum(axis=0), 1), around.max(axis=0)
        plane[rows, columns] = np.select(
            [np.isnan(values), np.isposinf(values), np.isneginf(values)],
            [mean, np.maximum(brightest, _LARGEST_HALF), 0],
            values,
        )
    if len(places) == 1:
        fault = message("pixel {pixel} is infinite or NaN", pixel=places[0])
    else:
        fault = message_plural(
            "{count} pixel, from {pixel} on, is infinite or NaN",
            "{count} pixels, from {pixel} on, are infinite or NaN",
            len(places),
            pixel=places[0],
        )
    remedy = message("Infinite light is clamped, and NaN takes its neighbors' color.")
    logging.getLogger("bhtrace").warning(labeled(path.name, sentences(fault, remedy)))
