"""Formulas in double precision, for guesses and pictures."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hdsym.checker.evaluation import map_and_derivative
from hdsym.model.formula import ARITHMETIC, FUNCTIONS, Formula, Inverse
from hdsym.model.ifs import AnyBranch, Branch
from hdsym.model.polynomials import Polynomial
from hdsym.search.numbers import accurate

Array = NDArray[np.float64]

_OPERATIONS: dict[str, Any] = ARITHMETIC | {name: getattr(np, name.replace("atan", "arctan")) for name in FUNCTIONS}


def constant(formula: Formula) -> float:
    return float(accurate(formula))


def evaluate(formula: Formula, x: Array) -> Array:
    if not formula.has_x:
        return np.full_like(x, constant(formula))
    if formula.op == "x":
        return x
    values = [evaluate(arg, x) for arg in formula.args]
    if isinstance(formula.op, Inverse):
        return _inverse(formula.op, values[0])
    if formula.op != "^":
        return np.asarray(_OPERATIONS[formula.op](*values))
    # Rounding can push a base that vanishes at the end of an interval below 0.
    return np.power(np.abs(values[0]) if formula.args[1].integer is None else values[0], values[1])


def image(branch: AnyBranch, x: Array, n: Sequence[int] = ()) -> Array:
    """T(x). For a family, the first axis runs over the members n."""
    if isinstance(branch, Branch):
        return evaluate(map_and_derivative(branch)[0], x)
    return _members(branch.quotient.numerator, x, n) / _members(branch.quotient.denominator, x, n)


def _members(polynomial: Polynomial[Formula], x: Array, n: Sequence[int]) -> Array:
    column = np.array(n, dtype=float).reshape(-1, *[1] * (x.ndim - 1))
    terms = polynomial.coefficients("n", "x")
    return np.asarray(sum(constant(value) * column**i * x**j for (i, j), value in terms.items()))


def _inverse(op: Inverse, u: Array) -> Array:
    """By bisection, to the last bit."""
    low, high = (np.full_like(u, constant(end)) for end in op.domain)
    for _ in range(54):
        middle = (low + high) / 2
        is_past = op.direction * (evaluate(op.forward, middle) - u) > 0
        low, high = np.where(is_past, low, middle), np.where(is_past, middle, high)
    return (low + high) / 2
