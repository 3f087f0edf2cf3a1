"""A large made-up star catalog, the same every time."""

from pathlib import Path

import numpy as np

from bhtrace.storage import whole_file

STARS = 2_500_000
_CHUNK = 50_000


def write_catalog(path: Path, count: int = STARS) -> None:
    """Write a plain CSV of stars spread evenly over the sky. One in a hundred has no color.

    As in the real sky, each magnitude holds about three times the stars of the one before: 2.5 million reach 12.
    """
    chance = np.random.default_rng(0)
    with whole_file(path) as partial, partial.open("w", encoding="ascii") as file:
        file.write("ra,dec,mag,bv\n")
        for start in range(0, count, _CHUNK):
            size = min(_CHUNK, count - start)
            ra = chance.uniform(0, 360, size)
            dec = np.degrees(np.arcsin(chance.uniform(-1, 1, size)))
            magnitude = 12 + np.log(chance.uniform(1, count, size) / STARS) / np.log(3)
            bv = np.where(chance.random(size) < 0.01, np.nan, chance.normal(0.7, 0.4, size))
            values = np.column_stack([ra, dec, magnitude, bv]).ravel().tolist()
            file.write((("%.6f,%.6f,%.3f,%.3f\n" * size) % tuple(values)).replace("nan", ""))
