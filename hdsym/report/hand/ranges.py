"""The derivatives of a curved map as short formulas, and their ranges by interval arithmetic as done by hand."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from hdsym.checker.constants import rational_bounds, same_function
from hdsym.checker.evaluation import Unbounded, part_of
from hdsym.model.errors import NotProved
from hdsym.model.formula import HALF, PI, Formula, apply, derivative, number
from hdsym.model.ifs import Interval

Range = tuple[Fraction, Fraction]


@lru_cache(maxsize=256)
def short_derivative(formula: Formula) -> Formula:
    """sympy proposes shorter forms, and one is taken only if it is proved to be the derivative."""
    import sympy

    from hdsym.symbolic.conversion import to_formula, to_sympy, x

    exact, found = derivative(formula), []
    try:
        proposed = sympy.diff(to_sympy(formula), x)
        found = [to_formula(form) for form in (proposed, sympy.factor_terms(sympy.together(proposed)))]
        found = [form for form in found if same_function(form, exact)]
    except NotProved:
        found = []
    return min([*found, exact], key=lambda form: (str(form).count("x"), len(str(form))))


def range_on(formula: Formula, interval: Interval, depth: int) -> Range:
    """On 2^depth equal parts. Raises Unbounded unless every part of the formula is certainly defined."""
    parts = (_hull(part_of(interval, k, depth)) for k in range(2**depth))
    values = [end for part in parts for end in _range(formula, part)]
    return min(values), max(values)


def _hull(constants: Iterable[Formula]) -> Range:
    ends: list[Fraction] = []
    for constant in constants:
        bounds = rational_bounds(constant, 96)
        if bounds is None:
            raise Unbounded
        ends += bounds
    return min(ends), max(ends)


def _product(left: Range, right: Range) -> Range:
    values = [u * v for u in left for v in right]
    return min(values), max(values)


def _reciprocal(value: Range) -> Range:
    if not value[0] * value[1] > 0:
        raise Unbounded
    return 1 / value[1], 1 / value[0]


def _range(formula: Formula, x: Range) -> Range:
    if not formula.has_x:
        return _hull([formula])
    if formula.op == "x":
        return x
    op, u, v = formula.op, _range(formula.args[0], x), formula.args[-1]
    if op == "^":
        return _power(u, v, x)
    if len(formula.args) == 1:
        return _function(op, u)
    right = _range(v, x)
    if op in "+-":
        return (u[0] + right[0], u[1] + right[1]) if op == "+" else (u[0] - right[1], u[1] - right[0])
    return _product(u, right if op == "*" else _reciprocal(right))


def _power(base: Range, exponent: Formula, x: Range) -> Range:
    if (n := exponent.integer) is not None:
        values = [end ** abs(n) for end in base] + [Fraction(0)] * (n != 0 and base[0] < 0 < base[1])
        return (min(values), max(values)) if n >= 0 else _reciprocal((min(values), max(values)))
    if exponent.has_x:
        return _function("exp", _product(_range(exponent, x), _function("log", base)))
    if not (base[0] > 0 or (base[0] == 0 and _hull([exponent])[0] > 0)):
        raise Unbounded
    return _hull(apply("^", number(end), exponent) for end in base)


def _function(name: str, u: Range) -> Range:
    """Each function is monotone between its turning points or poles, which are at (k + shift)·π."""
    if name == "log" and not u[0] > 0:
        raise Unbounded
    turns: list[Fraction] = []
    if name in ("sin", "cos", "tan"):
        low, high = _hull(number(end) / PI - (0 if name == "cos" else HALF) for end in u)
        turns = [Fraction((-1) ** (k % 2)) for k in range(math.ceil(low), math.floor(high) + 1)[:2]]
        if turns and name == "tan":
            raise Unbounded
    values = [*_hull(apply(name, number(end)) for end in u), *turns]
    return min(values), max(values)
