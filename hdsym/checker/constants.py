"""Enclosures and certain signs of constant formulas."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

from flint import acb, arb, ctx

from hdsym.checker.balls import OPERATIONS, approximately, ball, lower, operate, upper
from hdsym.checker.taylor_models import TaylorModels, is_wide
from hdsym.model import limits
from hdsym.model.errors import InputError, SignVaries, Undecided, Undefined, excerpt
from hdsym.model.formula import ARITHMETIC, Formula, Inverse, Parameter, X, apply, derivative, number, with_parameter
from hdsym.model.numbers import simplest_between

_SIGN_PRECISIONS = (96, 512, 4096, 32768)


def enclose(constant: Formula) -> arb:
    """A ball around the constant. If it is finite, the constant is defined; if not, more precision may help."""
    return _enclose(constant, ctx.prec)


@lru_cache(maxsize=4096)
def _enclose(constant: Formula, precision: int) -> arb:
    op, args = constant.op, constant.args
    if constant.value is not None:
        return ball(constant.value)
    if op == "pi":
        return arb.pi()
    if isinstance(op, Parameter):
        return _enclose(op.ends[0], precision).union(_enclose(op.ends[1], precision))
    values = [_enclose(arg, precision) for arg in args]
    if not all(value.is_finite() for value in values):
        return arb.nan()
    result = _operate(constant, values)
    if not result.is_finite():
        try:
            return _at_the_edge(constant)
        except SignVaries:  # It speaks of a part, and a caller would take it to say that the whole is defined.
            raise Undecided(f"cannot show that {excerpt(str(constant), 120)} is defined") from None
    if result.abs_lower() > arb((1, limits.VALUE_BITS.most)):
        raise InputError(f"{limits.VALUE_BITS.what} passes the limit of {limits.VALUE_BITS.most:,}")
    if constant.parameter and not constant.parameter.is_point and is_wide(result):
        sharper = _models(constant.parameter, precision).value(constant).real
        return result.intersection(sharper) if sharper.is_finite() else result
    return result


@lru_cache(maxsize=4)
def _models(parameter: Parameter, precision: int) -> TaylorModels:
    return TaylorModels(acb(enclose(Formula(parameter))), enclose)


def _operate(node: Formula, values: list[arb]) -> arb:
    if isinstance(node.op, Inverse):
        from hdsym.checker.inverses import real_inverse

        return real_inverse(node.op, list(map(enclose, node.op.domain)), values[0], at_point)
    return operate(node, values)


def at_point(formula: Formula, x: arb) -> arb:
    """A ball around the value at a point where the formula is known to be defined. It may not be finite."""
    return _as_function(formula, ctx.prec)(x)


@lru_cache(maxsize=1024)
def _as_function(formula: Formula, precision: int) -> Callable[[arb], arb]:
    """Newton's method asks for one formula very often, so the tree is walked only once."""
    if not formula.has_x or formula.op == "x":
        constant = None if formula.has_x else enclose(formula)
        return lambda x: x if constant is None else constant
    parts = [_as_function(arg, precision) for arg in formula.args]
    if formula.op in ARITHMETIC:
        (left, right), operation = parts, OPERATIONS[formula.op]
        return lambda x: operation(u, v) if (u := left(x)).is_finite() and (v := right(x)).is_finite() else arb.nan()

    def value(x: arb) -> arb:
        values = [part(x) for part in parts]
        return _operate(formula, values) if all(map(arb.is_finite, values)) else arb.nan()

    return value


def _at_the_edge(constant: Formula) -> arb:
    """A node whose ball was not finite is undefined, or 0^v, or in need of more precision."""
    op, first, last = constant.op, constant.args[0], constant.args[-1]
    if op == "^" and last.integer is None and sign(first) == 0 and sign(last) > 0:
        return arb(0)
    if op == "^" and last.integer is None and first.parameter and enclose(last) > 0 and sign(first) > 0:
        return arb(0).union(enclose(first).upper() ** enclose(last))  # The base may tend to 0 at an end of its cell.
    if (
        (op == "/" and sign(last) == 0)
        or (op == "^" and (sign(first) == 0 or (last.integer is None and sign(first) < 0)))
        or (op == "log" and sign(first) <= 0)
        or (op == "tan" and sign(apply("cos", first)) == 0)
    ):
        raise Undefined(f"{excerpt(str(constant))} is undefined")
    return arb.nan()


def rational_bounds(constant: Formula, precision: int = 256) -> tuple[Fraction, Fraction] | None:
    if constant.value is not None:
        return constant.value, constant.value
    with ctx.workprec(precision):
        value = enclose(constant)
        return (lower(value), upper(value)) if value.is_finite() else None


@lru_cache(maxsize=4096)
def sign(constant: Formula) -> int:
    """−1, 0 or 1, for certain. Any answer also shows that the constant is defined."""
    if constant.value is not None:
        return (constant.value > 0) - (constant.value < 0)
    if constant.parameter and not constant.parameter.is_point:
        return _sign_between(constant, constant.parameter)
    tried_algebra = False
    for precision in _SIGN_PRECISIONS:
        with ctx.workprec(precision):
            value = enclose(constant)
        if value.is_finite():
            if value > 0 or value < 0:
                return 1 if value > 0 else -1
            if precision == _SIGN_PRECISIONS[0]:
                continue  # Algebra is slow to give up on a number that is merely small.
            if not tried_algebra and _vanishes(constant):
                return 0
            tried_algebra = True
    raise Undecided(
        f"cannot tell whether {excerpt(str(constant), 120)} is zero or undefined; "
        "write the constants in it more simply, or move the ends of the intervals apart"
    )


def _vanishes(constant: Formula) -> bool:
    """Liouville's inequality: an algebraic number of degree ≤ D and Weil height ≤ H is 0 if its modulus is below H^−D.

    Sines and cosines of multiples of π/N lie in Q(cos(π/2N)), of degree ≤ N. A root of order q multiplies that by ≤ q.
    """
    from hdsym.checker.identities import algebraic_size

    if size := algebraic_size(constant, rational_bounds):
        height, n, roots = size
        bits = height * n * math.prod(order for _, order in roots)
        for precision in _SIGN_PRECISIONS:
            with ctx.workprec(precision):
                if bits < precision and abs(enclose(constant)) < arb((1, -bits)):
                    return True
    return _is_zero(constant) or bool(constant.parameter and _vanishes(at_its_point(constant)))


def at_its_point(formula: Formula) -> Formula:
    """With its value in place of a parameter whose cell is a point."""
    cell = formula.parameter
    return with_parameter(formula, cell.ends[0]) if cell and cell.is_point else formula


@lru_cache(maxsize=256)
def without_cancellation(constant: Formula) -> Formula:
    """A rational number in its place, if it is that wherever it is defined on its cell, as cosh(a)² − sinh(a)² is."""
    if (cell := constant.parameter) and not cell.is_point:
        around = rational_bounds(with_parameter(constant, Formula(Parameter(cell.name, cell.ends[0], cell.ends[0]))))
        if around and (guess := simplest_between(*around)).denominator < 10**9 and _is_zero(constant - guess):
            return number(guess)
    return constant


def _sign_between(constant: Formula, cell: Parameter, derivatives: int = 2) -> int:
    """The one sign that it has for all values strictly between the ends of the cell (parameter-certificate.md, 4)."""
    for precision in _SIGN_PRECISIONS[:2]:
        with ctx.workprec(precision + 2 * len(cell)):  # The ends of a short cell are long.
            value = enclose(constant)
            if value > 0 or value < 0:
                return 1 if value > 0 else -1
            is_analytic = _models(cell, ctx.prec).value(constant).is_finite()
    if not value.is_finite():
        raise Undecided(f"cannot show that {excerpt(str(constant), 120)} is defined")
    first, last = (sign(with_parameter(constant, Formula(Parameter(cell.name, end, end)))) for end in cell.ends)
    if first == last and (steady := without_cancellation(constant)).value is not None:
        return sign(steady)
    if (first == 0) != (last == 0) and is_analytic and derivatives:
        slope = derivative(with_parameter(constant, X)).at(Formula(cell))
        if _sign_between(slope, cell, derivatives - 1) if slope.parameter else sign(slope):
            return first or last  # It is strictly monotone, and 0 at one end.
    raise SignVaries(f"cannot show that {excerpt(str(constant), 120)} keeps its sign")


def compare(left: Formula, right: Formula) -> int:
    """The sign of left − right."""
    if left.value is not None and right.value is not None:
        return -1 if left.value < right.value else int(left.value != right.value)
    return 0 if left == right and rational_bounds(left) else sign(left - right)


def _is_zero(formula: Formula) -> bool:
    from hdsym.checker.identities import is_zero

    return is_zero(formula, rational_bounds)


def same_function(left: Formula, right: Formula) -> bool:
    """Whether two formulas certainly agree wherever both are defined."""
    return left == right or _is_zero(left - right)


def point_text(constant: Formula) -> str:
    """A point for a message: exact if that is short."""
    constant = at_its_point(constant)
    if constant.size < 30 and len(text := str(constant)) <= 40:
        return text
    with ctx.workprec(256):
        return f"about {approximately(enclose(constant), 20)}"
