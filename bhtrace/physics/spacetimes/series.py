"""Piecewise polynomials: Taylor series to step an equation, and tables to sample its solution."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from bhtrace.physics.roots import Bracket

ORDER = 16  # of the Taylor series
_TOLERANCE = 1e-16  # the size of a series' last terms, as a share of the function's size

# A table's polynomials pass through these Gauss-Legendre nodes, on a scale of -1 to 1 across an interval.
_NODES = np.polynomial.legendre.leggauss(9)[0]
_FIT = np.linalg.inv(np.vander(_NODES, increasing=True))
_INTEGRAL = np.polynomial.polynomial.polyint(_FIT, lbnd=-1)


class Piece(NamedTuple):
    """A Taylor series about `origin`, which holds from `low` to `high`."""

    origin: float
    terms: list[Any]
    low: float
    high: float

    def at(self, x: float) -> tuple[Any, Any]:
        """The value and the slope."""
        return horner(self.terms, x - self.origin)

    def mirrored(self, about: float) -> "Piece":
        terms = [-term if power % 2 else term for power, term in enumerate(self.terms)]
        return Piece(2 * about - self.origin, terms, 2 * about - self.high, 2 * about - self.low)

    def derivative(self) -> "Piece":
        return self._replace(terms=[power * term for power, term in enumerate(self.terms)][1:])

    def solve(self, value: float) -> float:
        """Where a piece that only rises or only falls has this value: Newton's method, kept inside by bisection."""
        bracket, rises = Bracket(self.low, self.high), self.at(self.high)[0] > self.at(self.low)[0]
        x = bracket.middle
        for _ in range(80):
            here, slope = self.at(x)
            better = x - (here - value) / slope if slope else math.inf
            if abs(better - x) <= 1e-15 * (self.high - self.low):
                return min(max(better, self.low), self.high)
            bracket.narrow(x, (here > value) == rises)
            x = bracket.safeguarded(better)
        return x


def horner(terms: Sequence[Any], x: Any) -> tuple[Any, Any]:
    """A polynomial's value and slope. Its terms start with the constant."""
    value = slope = 0.0
    for term in reversed(terms):
        slope = slope * x + value
        value = value * x + term
    return value, slope


def mirrored(pieces: list[Piece], about: float) -> list[Piece]:
    return [piece.mirrored(about) for piece in reversed(pieces)]


def reach(terms: list[Any], size: float) -> float:
    """How far a Taylor series can be followed before what it leaves out passes float64's rounding."""
    return min((_TOLERANCE * size / (abs(terms[power]) + 1e-300)) ** (1 / power) for power in (ORDER - 1, ORDER))


def at_nodes(pieces: list[Piece], edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Values and slopes (nodes, intervals) in the intervals between `edges`, each of which lies within one piece."""
    middle, half = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
    index = np.searchsorted([piece.low for piece in pieces[1:]], middle)
    origins, terms = np.array([piece.origin for piece in pieces]), np.array([piece.terms for piece in pieces])
    return horner(list(terms[index].T), middle - origins[index] + half * _NODES[:, None])


class Table:
    """Several functions of one variable, each a polynomial between `edges`.

    The rows are first the `values`, and then the integrals of the `rates` from 0, which must be one of the edges.
    Both are given as `at_nodes` gives them.
    """

    def __init__(self, edges: np.ndarray, values: list[np.ndarray], rates: list[np.ndarray]) -> None:
        self.edges, self._middle, self._half = edges, (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
        integrals = _INTEGRAL @ np.array(rates) * self._half
        # The sums run outward from 0, so that the huge values at the far ends do not round away the near ones.
        gains, zero = integrals.sum(axis=1), int(np.searchsorted(edges, 0))
        self.sums = np.zeros((len(rates), len(edges)))  # the integrals at the edges
        self.sums[:, zero + 1 :] = np.cumsum(gains[:, zero:], axis=1)
        self.sums[:, :zero] = -np.cumsum(gains[:, :zero][:, ::-1], axis=1)[:, ::-1]
        integrals[:, 0] += self.sums[:, :-1]
        self._terms = np.zeros((len(values) + len(rates), *integrals.shape[1:]))
        self._terms[: len(values), :-1] = _FIT @ np.array(values)
        self._terms[len(values) :] = integrals

    def interval(self, x: np.ndarray) -> np.ndarray:
        return self.edges[1:-1].searchsorted(x, "right")

    def at(self, x: np.ndarray, index: np.ndarray, rows: slice = slice(None)) -> np.ndarray:
        """The rows at each `x`, which lies in the interval `index`."""
        powers = np.ones((len(_NODES) + 1, len(x)))
        powers[1] = (x - self._middle[index]) / self._half[index]
        for known in 1, 2, 4, 8:
            new = powers[known + 1 : 2 * known + 1]
            np.multiply(powers[1 : len(new) + 1], powers[known], out=new)
        return np.einsum("rkn,kn->rn", self._terms[rows].take(index, axis=2), powers)
