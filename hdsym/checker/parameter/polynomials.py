"""The least value of a polynomial with rational coefficients, exactly.

On a segment it lies between the least and the greatest of its Bernstein coefficients, of which the first and the last
are its values at the ends.
"""

import heapq
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from math import comb
from typing import NamedTuple

from hdsym.checker.coefficients import substitute


class Least(NamedTuple):
    """The polynomial is at least `bound` on the whole segment, and has the `value` at the `point`."""

    bound: Fraction
    value: Fraction
    point: Fraction


def bernstein(coefficients: Sequence[Fraction], low: Fraction, high: Fraction) -> list[Fraction]:
    """The variable is (low + high·y)/(1 + y), where y = s/(1 − s) and s runs from 0 to 1."""
    terms = substitute(coefficients, [low, high], [1, 1])
    return [term / comb(len(terms) - 1, k) for k, term in enumerate(terms)]


def halves(row: list[Fraction]) -> tuple[list[Fraction], list[Fraction]]:
    """De Casteljau's rule."""
    left, right = [], []
    while row:
        left.append(row[0])
        right.append(row[-1])
        row = [(a + b) / 2 for a, b in pairwise(row)]
    return left, right[::-1]


def least_values(coefficients: Sequence[Fraction], low: Fraction, high: Fraction) -> Iterator[Least]:
    """Ever closer answers, without end."""
    row = bernstein(coefficients, low, high)
    segments, best = [(min(row), low, high, row)], min((row[0], low), (row[-1], high))
    while True:
        bound, low, high, row = heapq.heappop(segments)
        yield Least(bound, *best)
        middle, (left, right) = (low + high) / 2, halves(row)
        best = min(best, (right[0], middle))
        heapq.heappush(segments, (min(left), low, middle, left))
        heapq.heappush(segments, (min(right), middle, high, right))
