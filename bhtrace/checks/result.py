"""What a check returns."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike


class Result(NamedTuple):
    passed: bool
    words: str  # what was measured, and what it should be


def relative_error(found: ArrayLike, known: ArrayLike) -> float:
    """The largest one. It is NaN if any value is, so that a comparison with a limit fails."""
    return float(np.max(abs(np.asarray(found, float) / np.asarray(known) - 1)))
