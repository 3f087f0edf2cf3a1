"""Root finding within a bracket, for one number or an array of them. SciPy is too large for a page to download."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass
class Bracket:
    """Two bounds with a root between them."""

    low: Any
    high: Any

    @property
    def middle(self) -> Any:
        return (self.low + self.high) / 2

    def narrow(self, trial: Any, is_above: Any) -> None:
        """Make `trial` one of the bounds, given whether it is above the root."""
        self.low, self.high = _where(is_above, self.low, trial), _where(is_above, trial, self.high)

    def safeguarded(self, guess: Any) -> Any:
        """A guess by Newton's or the secant method, or the middle if that guess has left the bracket."""
        return _where((self.low < guess) & (guess < self.high), guess, self.middle)


def bisect(is_above: Callable[[Any], Any], low: Any, high: Any, halvings: int) -> Bracket:
    """The bracket around the place where `is_above` turns true."""
    bracket = Bracket(low, high)
    for _ in range(halvings):
        bracket.narrow(middle := bracket.middle, is_above(middle))
    return bracket


def _where(condition: Any, yes: Any, no: Any) -> Any:
    """NumPy's own function is slow for single numbers."""
    return np.where(condition, yes, no) if isinstance(condition, np.ndarray) else yes if condition else no
