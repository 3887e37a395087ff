"""Operations on Arb's balls, and the only crossings between them and exact rationals.

A comparison of balls is true only when it is certain. So every test in this package is written
`if not (what we need): refuse`, and a NaN refuses too.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import reduce
from operator import methodcaller
from typing import Any, TypeVar

from flint import acb, arb

from hdsym.model import limits
from hdsym.model.errors import Undecided
from hdsym.model.formula import ARITHMETIC, FUNCTIONS, Formula
from hdsym.model.numbers import leading_place, rational_text, round_down

Ball = TypeVar("Ball", arb, acb)
UNKNOWN = acb(arb.nan(), arb.nan())
_LARGEST_EXPONENT = 2 * limits.VALUE_BITS.most


def ball(value: Fraction) -> arb:
    """An enclosure at the precision now in force."""
    return arb(value.numerator) / value.denominator


def upper(value: arb) -> Fraction:
    """A rational that is at least every point of the ball."""
    if not value.is_finite():
        raise Undecided("a value could not be bounded")
    mantissa, exponent = map(int, value.upper().man_exp())
    size = exponent + mantissa.bit_length()
    if size > _LARGEST_EXPONENT:
        raise Undecided("a value is too large to write down")
    if size < -_LARGEST_EXPONENT:
        mantissa, exponent = int(mantissa > 0), -_LARGEST_EXPONENT
    return Fraction(mantissa << max(exponent, 0), 1 << max(-exponent, 0))


def lower(value: arb) -> Fraction:
    """A rational that is at most every point of the ball."""
    return -upper(-value)


def greatest(values: Iterable[arb]) -> arb:
    """An exact upper bound for all the balls, or something not finite. The built-in `max` is unsound on balls."""
    return reduce(arb.max, [value.upper() for value in values]).upper()


def least(values: Iterable[arb]) -> arb:
    return reduce(arb.min, [value.lower() for value in values]).lower()


def total_size(values: Iterable[arb | acb]) -> arb:
    """At least the sum of their absolute values."""
    return sum([value.abs_upper() for value in values], arb(0))


def plus_or_minus(bound: arb) -> arb:
    """The ball about 0 that holds every number of size at most |bound|."""
    return arb(0, bound.abs_upper())


def weight_of(slope: arb, t: arb, log_scale: arb | int = 0) -> arb:
    """|T'|^t / exp(log_scale), from a ball around T'. It is not finite if that ball holds 0."""
    return (t * abs(slope).log() - log_scale).exp()


def binary_size(value: arb) -> int:
    """About log2 |value|, for choosing precisions and node counts; no verdict rests on it."""
    mantissa, exponent = map(int, value.abs_upper().man_exp())
    return max(-_LARGEST_EXPONENT, min(exponent + mantissa.bit_length(), _LARGEST_EXPONENT))


def approximately(value: arb, digits: int = 12) -> str:
    """The leading digits of the midpoint, for a message."""
    middle = upper(value.mid())
    places = leading_place(middle) + digits - 1
    return rational_text(round_down(middle + Fraction(10) ** -places / 2, places), scientific=True)


def integer_power(base: Ball, exponent: int) -> Ball:
    """By multiplication: `**` gives NaN on a ball centred at 0."""
    if exponent < 0:
        return 1 / integer_power(base, -exponent)
    result = base if exponent else type(base)(1)
    for bit in bin(exponent)[3:]:
        result = result * result * base if bit == "1" else result * result
    return result


def _logarithm(value: Ball) -> Ball:
    return value.log(analytic=True) if isinstance(value, acb) else value.log()


def _power(base: Ball, exponent: Ball) -> Ball:
    if isinstance(base, acb):
        return (base.log(analytic=True) * exponent).exp()
    return base**exponent if base > 0 else arb.nan()


def _arctangent(value: Ball) -> Ball:
    """Its cuts run along the imaginary axis, from ±i outward."""
    if isinstance(value, acb) and not (abs(value.imag) < 1 or value.real > 0 or value.real < 0):
        return UNKNOWN
    return value.atan()


# On finite balls. A result is finite only if the operation is analytic on them, with principal branches.
OPERATIONS: dict[str, Callable[..., Any]] = {**ARITHMETIC, **{name: methodcaller(name) for name in FUNCTIONS}}
OPERATIONS |= {"^": _power, "log": _logarithm, "atan": _arctangent}


def operate(node: Formula, values: list[Ball]) -> Ball:
    """The operation of that node, on finite balls around its arguments."""
    if node.op == "^" and (exponent := node.args[1].integer) is not None:
        return integer_power(values[0], exponent)
    result: Ball = OPERATIONS[node.op](*values)
    return result
