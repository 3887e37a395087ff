"""What library/Exact.v can compute, so that we know beforehand which coincidences of ends Coq will confirm."""

from collections.abc import Iterator
from fractions import Fraction
from math import isqrt
from typing import NamedTuple

from hdsym.checker.constants import rational_bounds
from hdsym.exporters.coq.scope import NotCovered
from hdsym.model.errors import excerpt
from hdsym.model.formula import HALF, Formula, X
from hdsym.search.components import bits_below

Number = tuple[Fraction, Fraction] | None  # p + q·k, where k is the root of the radicand, or pi if that is 0.
_ZERO, _ONE = (Fraction(0), Fraction(0)), (Fraction(1), Fraction(0))
_PRECISION, _LONGEST_POWER = 1024, 500


class Point(NamedTuple):
    """A formula at a constant. It stays unsimplified, as it does in Coq."""

    at: Formula
    formula: Formula = X

    def near(self) -> Fraction:
        around = rational_bounds(self.formula.at(self.at), _PRECISION)
        if around is None:
            raise NotCovered(f"{excerpt(str(self.formula.at(self.at)))} cannot be evaluated")
        return around[0]


def _times(a: Number, b: Number, radicand: int) -> Number:
    if _ZERO in (a, b):
        return _ZERO
    if a is None or b is None or (not radicand and a[1] and b[1]):
        return None
    return a[0] * b[0] + a[1] * b[1] * radicand, a[0] * b[1] + a[1] * b[0]


def _inverse(a: Number, radicand: int) -> Number:
    if a is None or not (norm := a[0] ** 2 - a[1] ** 2 * radicand):
        return None
    guess = a[0] / norm, -a[1] / norm
    return guess if _times(a, guess, radicand) == _ONE else None


def _root(a: Number, radicand: int) -> Number:
    def rough(value: Fraction) -> Fraction:
        return Fraction(isqrt(max(value.numerator, 0)), isqrt(value.denominator))

    guesses = [(rough(a[0]), Fraction(0)), (Fraction(0), rough(a[0] / (radicand or 1)))] if a else []
    return next((guess for guess in guesses if _times(guess, guess, radicand) == a), None)


def _power(base: Number, node: Formula, exponent: Number, radicand: int) -> Number:
    if node == HALF:
        return _root(base, radicand)
    if node.integer is None:
        return _ONE if base == _ONE or exponent == _ZERO else None
    if abs(node.integer) > _LONGEST_POWER:
        return None
    result: Number = _ONE
    for _ in range(abs(node.integer)):
        result = _times(base, result, radicand)
    return result if node.integer >= 0 else _inverse(result, radicand)


def exact_value(formula: Formula, x: Number, radicand: int) -> Number:
    if formula.value is not None:
        return formula.value, Fraction(0)
    if not formula.args:
        return x if formula.op == "x" else None if radicand else (Fraction(0), Fraction(1))
    values = [exact_value(argument, x, radicand) for argument in formula.args]
    op, a, b = formula.op, values[0], values[-1]
    if op in ("+", "-"):
        sign = 1 if op == "+" else -1
        return (a[0] + sign * b[0], a[1] + sign * b[1]) if a and b else None
    if op in ("*", "/"):
        return _times(a, b if op == "*" else _inverse(b, radicand), radicand)
    if op == "^":
        return _power(a, formula.args[1], b, radicand)
    if op == "log":
        return _ZERO if a == _ONE else None
    return None if a != _ZERO else _ONE if op in ("exp", "cos") else _ZERO


def _radicands(formula: Formula) -> Iterator[int]:
    if formula.op == "^" and formula.args[1] == HALF and (value := formula.args[0].value):
        yield value.numerator * value.denominator
    for argument in formula.args:
        yield from _radicands(argument)


class Comparisons:
    """Gathers the inequalities between constants that Coq will test: the bits that they need, and the equalities."""

    def __init__(self) -> None:
        self.bits = 0
        self._equalities: list[tuple[Point, Point]] = []

    def at_most(self, one: Point, other: Point) -> bool:
        size, gap = abs(one.near()) + 1, other.near() - one.near()
        if bits_below(gap / size) > _PRECISION // 2:
            self._equalities.append((one, other))
            return True
        self.bits = max(self.bits, bits_below(gap / size))
        return gap > 0

    def radicand(self) -> int:
        """A radicand with which Coq confirms every equality."""

        def confirmed(pair: tuple[Point, Point], radicand: int) -> bool:
            one, other = (exact_value(p.formula, exact_value(p.at, None, radicand), radicand) for p in pair)
            return one is not None and one == other

        found = {r for pair in self._equalities for point in pair for part in point for r in _radicands(part)}
        faults = {r: [pair for pair in self._equalities if not confirmed(pair, r)] for r in (0, *sorted(found))}
        best = min(faults, key=lambda radicand: len(faults[radicand]))
        if faults[best]:
            one, other = (excerpt(str(point.formula.at(point.at))) for point in faults[best][0])
            raise NotCovered(
                f"the lower bound needs {one} to be exactly {other}, and the Coq library computes exactly only with "
                "rationals and one square root, or pi; state a larger interval, or prove an upper bound alone"
            )
        return best
