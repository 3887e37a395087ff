"""Enclosures and certain signs of constant formulas."""

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeVar

from flint import acb, arb, ctx

from hdsym.checker.balls import approximately, ball, lower, upper
from hdsym.model import limits
from hdsym.model.errors import InputError, Undecided, Undefined, excerpt
from hdsym.model.formula import FUNCTIONS, Formula, Inverse, apply

OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    **{name: operator.methodcaller(name) for name in FUNCTIONS},
}
Ball = TypeVar("Ball", arb, acb)
_SIGN_PRECISIONS = (96, 512, 4096, 32768)


def integer_power(base: Ball, exponent: int) -> Ball:
    """By multiplication: `**` gives NaN on a ball centred at 0."""
    if exponent < 0:
        return 1 / integer_power(base, -exponent)
    result = base if exponent else type(base)(1)
    for bit in bin(exponent)[3:]:
        result = result * result * base if bit == "1" else result * result
    return result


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
    values = [_enclose(arg, precision) for arg in args]
    if not all(value.is_finite() for value in values):
        return arb.nan()
    result = _operate(constant, values)
    if not result.is_finite():
        return _at_the_edge(constant)
    if result.abs_lower() > arb((1, limits.VALUE_BITS.most)):
        raise InputError(f"{limits.VALUE_BITS.what} passes the limit of {limits.VALUE_BITS.most:,}")
    return result


def _operate(node: Formula, values: list[arb]) -> arb:
    if isinstance(node.op, Inverse):
        from hdsym.checker.inverses import real_inverse

        return real_inverse(node.op, list(map(enclose, node.op.domain)), values[0], at_point)
    if node.op != "^":
        result: arb = OPERATIONS[node.op](*values)
        return result
    if node.args[1].integer is not None:
        return integer_power(values[0], node.args[1].integer)
    return values[0] ** values[1] if values[0] > 0 else arb.nan()


def at_point(formula: Formula, x: arb) -> arb:
    """A ball around the value at a point where the formula is known to be defined. It may not be finite."""
    if not formula.has_x or formula.op == "x":
        return x if formula.has_x else enclose(formula)
    values = [at_point(arg, x) for arg in formula.args]
    return _operate(formula, values) if all(map(arb.is_finite, values)) else arb.nan()


def _at_the_edge(constant: Formula) -> arb:
    """A node whose ball was not finite is undefined, or 0^v, or in need of more precision."""
    op, first, last = constant.op, constant.args[0], constant.args[-1]
    if op == "^" and last.integer is None and sign(first) == 0 and sign(last) > 0:
        return arb(0)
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
    tried_algebra = False
    for precision in _SIGN_PRECISIONS:
        with ctx.workprec(precision):
            value = enclose(constant)
        if value.is_finite():
            if value > 0 or value < 0:
                return 1 if value > 0 else -1
            if not tried_algebra and _is_zero(constant):
                return 0
            tried_algebra = True
    raise Undecided(
        f"cannot tell whether {excerpt(str(constant), 120)} is zero or undefined; "
        "write the constants in it more simply, or move the ends of the intervals apart"
    )


def compare(left: Formula, right: Formula) -> int:
    """The sign of left − right."""
    if left.value is not None and right.value is not None:
        return -1 if left.value < right.value else int(left.value != right.value)
    return sign(left - right)


def _is_zero(formula: Formula) -> bool:
    from hdsym.checker.identities import is_zero

    return is_zero(formula, rational_bounds)


def same_function(left: Formula, right: Formula) -> bool:
    """Whether two formulas certainly agree wherever both are defined."""
    return left == right or _is_zero(left - right)


def point_text(constant: Formula) -> str:
    """A point for a message: exact if that is short."""
    if constant.size < 30 and len(text := str(constant)) <= 40:
        return text
    with ctx.workprec(256):
        return f"about {approximately(enclose(constant), 20)}"
