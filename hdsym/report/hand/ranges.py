"""The range of a formula by interval arithmetic as it is done by hand, which is tighter than that of balls."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import product

from hdsym.checker import balls
from hdsym.checker.constants import rational_bounds
from hdsym.checker.evaluation import Unbounded, evaluate, part_of
from hdsym.model.formula import FUNCTIONS, Formula, X, apply, derivative, number
from hdsym.model.ifs import Interval

Range = tuple[Fraction, Fraction]


def range_on(formula: Formula, interval: Interval, depth: int) -> Range:
    """On 2^depth equal parts. Raises Unbounded unless every part of the formula is certainly defined."""
    values = [end for k in range(2**depth) for end in _range(formula, _hull(part_of(interval, k, depth)))]
    return min(values), max(values)


def _hull(constants: Iterable[Formula]) -> Range:
    bounds = [rational_bounds(constant, 96) for constant in constants]
    if None in bounds:
        raise Unbounded
    ends = [end for pair in bounds for end in pair or ()]
    return min(ends), max(ends)


def _range(formula: Formula, x: Range) -> Range:
    """An operation has its extremes at the corners, unless it turns or is undefined in between."""
    if not formula.has_x or formula.op == "x":
        return x if formula.has_x else _hull([formula])
    op, ranges = formula.op, [_range(arg, x) for arg in formula.args]
    (low, high), corners = ranges[0], list(product(*ranges))
    if op in FUNCTIONS:
        around = balls.ball(low).union(balls.ball(high))
        value, slope = (evaluate(part, [around])[0] for part in (apply(op, X), derivative(apply(op, X))))
        if slope.contains(0) and op != "exp":
            return balls.lower(value), balls.upper(value)
    elif op == "/" and not ranges[1][0] * ranges[1][1] > 0:
        raise Unbounded
    elif op == "^" and low <= 0:
        is_whole = formula.args[1].integer is not None
        if (low < 0 and not is_whole) or (high >= 0 and not ranges[1][0] > 0):
            raise Unbounded
        corners += [(Fraction(0), ranges[1][0])] * (high > 0)
    return _hull(apply(op, *map(number, corner)) for corner in corners)
