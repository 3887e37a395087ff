"""Formulas, and the signs of constants. Differences and quotients are written with + * and ^."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache, partialmethod
from typing import Any

from gmpy2 import mpq

from hdsym.referee.arithmetic.intervals import Interval, integer_root
from hdsym.referee.core.basics import LIMITS, PROVIDED, UP, Constant, Stop, TooWide, limit, need, precision, require


@dataclass(frozen=True, eq=False)
class Function:
    """A function g of one variable."""

    of_interval: Callable[..., Interval]
    of_model: Callable[..., Any]
    slope: Callable[[Formula], Formula]  # g'(u), given u
    known_value: Callable[[Formula], Formula | None]  # g(u) without g, given g(u), if a rule of section 8 applies
    order: Callable[[Formula, Formula], int | None] = lambda u, c: None  # of g(u) and c, if there is a short way
    is_logarithm: bool = False


@dataclass(frozen=True, eq=False)
class Formula:
    op: str | Function  # "number", "x", "n", "+", "*" or "^"
    parts: tuple[Formula, ...] = ()
    rational: Any = None  # the value of a "number"
    constant: bool = True
    height: int = 0

    def __add__(self, other: Constant) -> Formula:
        return make("+", self, lift(other))

    def __mul__(self, other: Constant) -> Formula:
        return make("*", self, lift(other))

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, other: Constant) -> Formula:
        return make("^", self, lift(other))

    def __neg__(self) -> Formula:
        return number(-1) * self

    def __sub__(self, other: Constant) -> Formula:
        return self + -lift(other)

    def __truediv__(self, other: Constant) -> Formula:
        return self * lift(other) ** -1

    def __rsub__(self, other: Constant) -> Formula:
        return lift(other) - self

    def __rtruediv__(self, other: Constant) -> Formula:
        return lift(other) / self

    def stands(self, relation: Callable[[int, int], bool], other: Constant) -> bool:
        return relation(compare(self, lift(other)), 0)

    __lt__, __le__ = partialmethod(stands, operator.lt), partialmethod(stands, operator.le)
    __gt__, __ge__ = partialmethod(stands, operator.gt), partialmethod(stands, operator.ge)

    def enclosure(self) -> Interval:
        return enclose_at(self, UP.precision)

    def is_integer(self) -> bool:
        return self.op == "number" and self.rational.denominator == 1


@cache
def number(value: int | mpq) -> Formula:
    limit("bits in a value", max(value.numerator.bit_length(), value.denominator.bit_length()))
    return Formula("number", rational=mpq(value)) if isinstance(value, mpq) else number(mpq(value))


def lift(value: Constant) -> Formula:
    return value if isinstance(value, Formula) else number(value)


OPERATIONS: dict[str, Callable[..., Interval]] = {"+": operator.add, "*": operator.mul, "^": operator.pow}
X, N = Formula("x", constant=False), Formula("n", constant=False)
ZERO, ONE, TWO, HALF = number(0), number(1), number(2), number(mpq(1, 2))


@cache
def make(op: str | Function, *parts: Formula) -> Formula:
    """Build a formula. A constant is proved to be defined, and rational arithmetic is done at once."""
    u, v = parts[0], parts[-1]
    constant = u.constant and v.constant
    if op in ("+", "*") and u.op == v.op == "number":
        return number(u.rational + v.rational if op == "+" else u.rational * v.rational)
    if op == "*" and constant and ZERO in parts:
        return ZERO
    if op in ("+", "*") and (neutral := ZERO if op == "+" else ONE) in parts:
        return v if u is neutral else u
    if op == "^" and constant and (value := exact_power(u, v)):
        return value
    if op == "^" and constant and not v.is_integer() and u is not ZERO and sign(u) == 0:
        return Formula(op, (ZERO, v), height=1 + v.height)  # an enclosure of u would reach below 0
    if isinstance(op, Function) and op.is_logarithm and constant:
        require(sign(u) > 0, "a constant takes the logarithm of a number that is not positive")
    return Formula(op, parts, None, constant, 1 + max(u.height, v.height))


def exact_power(u: Formula, v: Formula) -> Formula | None:
    """Refuse the constant u^v if it is undefined, and give its value if it is plainly rational."""
    if not (v.is_integer() and v.rational >= 0):
        require(sign(u) >= 0 or v.is_integer(), "a constant takes a root of a negative number")
        require(sign(u) != 0 or sign(v) > 0, "a constant divides by zero")
    if u in (ZERO, ONE) and v.op == "number":
        return ONE if v is ZERO else u
    if u.op == v.op == "number" and v.rational.denominator <= LIMITS["bits in a value"]:
        roots = [integer_root(abs(n), v.rational.denominator) for n in u.rational.as_integer_ratio()]
        if all(exact for _, exact in roots):
            limit("bits in a value", (max(root.bit_length() for root, _ in roots) - 1) * abs(v.rational.numerator))
            return number(mpq(roots[0][0] * sign(u), roots[1][0]) ** v.rational.numerator)
    return None


def dot(*factors: Formula) -> Formula:
    """ab + cd + ... for the factors a, b, c, d, ..., without the terms that have the factor 0."""
    return sum((a * b for a, b in zip(factors[::2], factors[1::2], strict=True) if ZERO not in (a, b)), ZERO)


@cache
def substitute(formula: Formula, old: Formula, new: Constant) -> Formula:
    if formula is old or not formula.parts:
        return lift(new) if formula is old else formula
    return make(formula.op, *[substitute(part, old, new) for part in formula.parts])


@lru_cache(maxsize=2**16)
def enclose_at(constant: Formula, bits: int) -> Interval:
    operation = constant.op.of_interval if isinstance(constant.op, Function) else OPERATIONS.get(constant.op)
    box = operation(*[part.enclosure() for part in constant.parts]) if operation else Interval.of(constant.rational)
    return PROVIDED["enclosures on a cell"](constant, box) if "enclosures on a cell" in PROVIDED else box


def enclosures(constant: Formula) -> Iterator[Interval]:
    """Ever tighter enclosures. The check is undecided if the caller needs more than these."""
    for bits in (64, 256, 1024, 4096, 16384):
        with suppress(TooWide):
            yield precision(bits)(enclose_at)(constant, bits)
    raise Stop("undecided", "two constants agree to thousands of digits, but no rule of section 8 makes them equal")


@cache
def sign(constant: Formula) -> int:
    if (uniform := PROVIDED.get("signs on a cell", lambda _: None)(constant)) is not None:
        return int(uniform)
    boxes = enumerate(enclosures(constant))
    while constant is not ZERO:
        attempt, box = next(boxes)
        if box.lo > 0 or box.hi < 0:
            return 1 if box.lo > 0 else -1
        if attempt == 1 and vanishes(constant):
            break
    return 0


def compare(a: Formula, b: Formula) -> int:
    if a.op == b.op == "number":
        return int(a.rational > b.rational) - int(a.rational < b.rational)
    for one, other, side in ((a, b, 1), (b, a, -1)):
        if isinstance(one.op, Function) and one.parts and (order := one.op.order(one.parts[0], other)) is not None:
            return side * order
    return 0 if a is b else sign(a - b)


def plainly_nonzero(formula: Formula, bits: int = 256) -> bool:
    with precision(bits), suppress(TooWide):
        return formula.constant and bool(abs(Interval.of(formula)).lo > 0)
    return False


def equal(a: Formula, b: Formula) -> bool:
    return a is b or vanishes(a - b)


@cache
def vanishes(formula: Formula) -> bool:
    """True only if the formula is 0 wherever it is defined."""
    if formula.op == "number" or plainly_nonzero(formula):
        return formula is ZERO
    return bool(need("identities")(formula))
