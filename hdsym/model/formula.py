"""Formulas in x as trees.

Arithmetic on rationals is done at once, and adding 0 or multiplying by 1 is dropped. Nothing else is
simplified, since `x/x` and `0*log(x)` must keep the points where they are undefined.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache

from hdsym.model import limits
from hdsym.model.errors import SignVaries, Undefined
from hdsym.model.numbers import bit_size, decimal_places, integer_text, rational_text

FUNCTIONS = ("exp", "log", "sin", "cos", "tan", "atan")
ARITHMETIC: dict[str, Callable[[Fraction, Fraction], Fraction]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}


class Formula:
    """An immutable node. `op` is "number", "x", "pi", + - * / ^, a name in FUNCTIONS, a Parameter or an Inverse."""

    has_x: bool
    parameter: Parameter | None
    depth: int
    size: int
    __slots__ = ("op", "args", "value", "abbreviation", "has_x", "parameter", "depth", "size", "_hash", "_same")

    def __init__(
        self,
        op: str,
        args: tuple[Formula, ...] = (),
        value: Fraction | None = None,
        abbreviation: tuple[str, Formula] | None = None,
    ) -> None:
        self.op, self.args = op, args
        self.abbreviation = abbreviation  # Such as ("sinh", u), where this node spells that out. Only for printing.
        self.value = value  # Set exactly when the node is a rational number.
        self.has_x, self.depth, self.size = op == "x", 0, 1
        self.parameter = op if isinstance(op, Parameter) else op.parameter if isinstance(op, Inverse) else None
        for arg in args:
            self.has_x |= arg.has_x
            self.parameter = self.parameter or arg.parameter
            self.depth = max(self.depth, arg.depth + 1)
            self.size += arg.size
        limits.FORMULA_SIZE.enforce(self.size)
        self._hash = hash((op, args) if value is None else (value.numerator, value.denominator))
        self._same = object()  # Trees that were found equal share this, so that they are compared only once.

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        """Equality as trees, which implies equal values. The converse is the business of checker.identities."""
        if self is other or not isinstance(other, Formula) or self._hash != other._hash:
            return self is other
        if self._same is not other._same and (self.op, self.value, self.args) == (other.op, other.value, other.args):
            other._same = self._same
        return self._same is other._same

    def __reduce__(self) -> tuple[type[Formula], tuple[object, ...]]:
        return Formula, (self.op, self.args, self.value, self.abbreviation)  # Hashes of strings vary by process.

    def __add__(self, other: Operand) -> Formula:
        return apply("+", self, number(other))

    def __sub__(self, other: Operand) -> Formula:
        return apply("-", self, number(other))

    def __mul__(self, other: Operand) -> Formula:
        return apply("*", self, number(other))

    def __truediv__(self, other: Operand) -> Formula:
        return apply("/", self, number(other))

    def __neg__(self) -> Formula:
        return apply("-", ZERO, self)

    @property
    def integer(self) -> int | None:
        return self.value.numerator if self.value is not None and self.value.denominator == 1 else None

    def at(self, point: Formula) -> Formula:
        """This formula with `point` in place of x."""
        if not self.has_x:
            return self
        return point if self.op == "x" else apply(self.op, *[arg.at(point) for arg in self.args])

    def __str__(self) -> str:
        """Text that the grammar reads back."""
        return _text(self)[0]


Operand = Formula | Fraction | int
Sign = Callable[[Formula], int]  # The certain sign of a constant; raises where there is none.


def require_defined(constant: Formula, sign: Sign) -> None:
    with suppress(SignVaries):
        sign(constant)


class Parameter(str):
    """The `op` of the parameter, as a constant of which only its cell is known: it lies strictly between the two
    `ends`, or is equal to both. What is shown of a formula that holds it is true for every such value.

    Its text names the cell, so nothing that is remembered of one cell is taken for another's.
    """

    name: str
    ends: tuple[Formula, Formula]

    def __new__(cls, name: str, low: Formula, high: Formula) -> Parameter:
        self = super().__new__(cls, f"{name}[{low}, {high}]")
        self.name, self.ends = name, (low, high)
        return self

    def __reduce__(self) -> tuple[type[Parameter], tuple[object, ...]]:
        return Parameter, (self.name, *self.ends)

    @property
    def is_point(self) -> bool:
        return self.ends[0] == self.ends[1]


class Inverse(str):
    """The `op` of the inverse of `forward` on `domain`, where that must have a non-zero derivative of sign `direction`.

    Its text names the function, so two such operations are equal only if they are one function. No grammar reads it.
    """

    forward: Formula
    slope: Formula
    domain: tuple[Formula, Formula]
    direction: int
    at_ends: dict[Formula, Formula]
    parameter: Parameter | None

    def __new__(cls, forward: Formula, domain: tuple[Formula, Formula], direction: int) -> Inverse:
        parameter = forward.parameter or domain[0].parameter or domain[1].parameter
        self = super().__new__(cls, f"inverse[{forward} on {domain[0]}, {domain[1]}]{parameter or ''}")
        self.parameter = parameter
        self.forward, self.slope, self.domain, self.direction = forward, derivative(forward), domain, direction
        self.at_ends = {forward.at(end): end for end in domain}
        return self

    def __reduce__(self) -> tuple[type[Inverse], tuple[object, ...]]:
        return Inverse, (self.forward, self.domain, self.direction)


def number(value: Operand) -> Formula:
    if isinstance(value, Formula):
        return value
    value = value if isinstance(value, Fraction) else Fraction(value)
    limits.VALUE_BITS.enforce(bit_size(value))
    return Formula("number", value=value)


X, PI = Formula("x"), Formula("pi")
N = Formula("n")  # Only in the formula of a branch family, which is never evaluated as it stands.
ZERO, ONE, HALF = number(0), number(1), number(Fraction(1, 2))


def apply(op: str, *args: Formula) -> Formula:
    """The node op(args)."""
    if isinstance(op, Inverse):
        return op.at_ends.get(args[0], Formula(op, args))
    if op in FUNCTIONS:
        return Formula(op, args)
    left, right = args
    if op == "/" and right.value == 0:
        raise Undefined("division by zero")
    if op == "^" and right.value is not None:
        limits.EXPONENT.enforce(math.ceil(abs(right.value)))
    if left.value is not None and right.value is not None:
        exact = _power(left.value, right.value) if op == "^" else ARITHMETIC[op](left.value, right.value)
        if exact is not None:
            return number(exact)
    if right.value == (0 if op in "+-" else 1):
        return left
    if (op == "+" and left.value == 0) or (op == "*" and left.value == 1):
        return right
    return Formula(op, args)


def times(left: Formula, right: Formula) -> Formula:
    """A product that keeps zeros visible. The caller answers for both factors being defined."""
    return ZERO if ZERO in (left, right) else left * right


@lru_cache(maxsize=4096)
def with_parameter(formula: Formula, value: Formula) -> Formula:
    """The formula with `value` in place of the parameter."""
    if formula.parameter is None or not formula.args:
        return value if formula.parameter else formula
    if isinstance(op := formula.op, Inverse):
        forward, low, high = (with_parameter(part, value) for part in (op.forward, *op.domain))
        op = Inverse(forward, (low, high), op.direction)
    return apply(op, *[with_parameter(arg, value) for arg in formula.args])


def derivative(formula: Formula) -> Formula:
    """The derivative in x, valid wherever the formula is C^1 part by part."""
    if not formula.has_x or formula.op == "x":
        return ONE if formula.has_x else ZERO
    op, u, v = formula.op, formula.args[0], formula.args[-1]
    du = derivative(u)
    if isinstance(op, Inverse):
        return du / op.slope.at(formula)
    if op in FUNCTIONS:
        outer = {"exp": formula, "log": ONE / u, "sin": apply("cos", u), "cos": -apply("sin", u)}
        return du / (ONE + apply("^", u, number(2))) if op == "atan" else outer.get(op, ONE + formula * formula) * du
    if not v.has_x:
        if op == "^":
            return ZERO if v == ZERO else v * apply("^", u, v - 1) * du
        return du if op in "+-" else apply(op, du, v)
    dv = derivative(v)
    if op in "+-":
        return apply(op, du, dv)
    if op == "*":
        return du * v + u * dv if u.has_x else u * dv
    if op == "/":
        return (du - formula * dv) / v
    return formula * (dv * apply("log", u) + v * du / u)


def _power(base: Fraction, exponent: Fraction) -> Fraction | None:
    """base^exponent if it is rational."""
    if base == 0 and exponent < 0:
        raise Undefined("division by zero")
    if exponent.denominator > 1:
        if base < 0:
            raise Undefined("a root of a negative number")
        if base in (0, 1):
            return base
        if exponent.denominator > bit_size(base):  # Then the numerator or the denominator has no whole root.
            return None
        root = Fraction(
            integer_root(base.numerator, exponent.denominator), integer_root(base.denominator, exponent.denominator)
        )
        if root**exponent.denominator != base:
            return None
        base = root
    limits.VALUE_BITS.enforce((bit_size(base) - 1) * abs(exponent.numerator))
    return base**exponent.numerator


def integer_root(value: int, order: int) -> int:
    """The integer part of the root of a positive integer, by Newton's method from above."""
    shift = value.bit_length() // (2 * order)
    guess = (integer_root(value >> (order * shift), order) + 1) << shift if shift else 4
    while (better := ((order - 1) * guess + value // guess ** (order - 1)) // order) < guess:
        guess = better
    return guess


_SUM, _PRODUCT, _POWER, _ATOM = range(4)


def _text(formula: Formula) -> tuple[str, int]:
    """The text of a formula, and how tightly it binds."""

    def part(index: int, binding: int) -> str:
        text, own = _text(formula.args[index])
        return text if own >= binding else f"({text})"

    op, value = formula.op, formula.value
    if formula.abbreviation:
        return "{}({})".format(*formula.abbreviation), _ATOM
    if value is not None:
        text = rational_text(value)
        if value.denominator in (2, 4, 8) or decimal_places(value) is None:
            text = f"{integer_text(value.numerator)}/{integer_text(value.denominator)}"
        return text, _SUM if value < 0 else _PRODUCT if "/" in text else _ATOM
    if not formula.args:
        return op.name if isinstance(op, Parameter) else op, _ATOM
    if isinstance(op, Inverse):
        return f"{op}({part(0, _SUM)})", _ATOM
    if op in FUNCTIONS or (op == "^" and formula.args[1] == HALF):
        return f"{op if op in FUNCTIONS else 'sqrt'}({part(0, _SUM)})", _ATOM
    if op == "^":
        return f"{part(0, _ATOM)}^{part(1, _ATOM)}", _POWER
    if op in "*/":
        return f"{part(0, _PRODUCT)}{op}{part(1, _POWER)}", _PRODUCT
    if op == "-" and formula.args[0] == ZERO:
        return f"-{part(1, _PRODUCT)}", _SUM
    return f"{part(0, _SUM)} {op} {part(1, _PRODUCT)}", _SUM
