"""A polynomial written as a formula, to its exact coefficients. Sums are flat here, so they may be of any length."""

import re
from fractions import Fraction

from hdsym.inputs.formulas import strict_text
from hdsym.inputs.values import located
from hdsym.model import limits
from hdsym.model.errors import InputError, excerpt
from hdsym.model.formula import HALF, apply, number
from hdsym.model.numbers import DECIMAL, bit_size, parse_rational

_Terms = dict[int, Fraction]  # Degree → coefficient, without zeros.
_WORD_BITS = 512  # A product of two coefficients counts as one operation for each pair of such words in them.
_NOT_RATIONAL = "it must be a polynomial in x with rational coefficients; round any other constant to a decimal"


def coefficients_of(value: object) -> tuple[Fraction, ...]:
    """From the constant term up."""
    text = strict_text(value)
    with located(f"in {excerpt(text)}"):
        terms = _Expander(text).sum()
    return tuple(terms.get(degree, Fraction(0)) for degree in range(max(terms, default=0) + 1))


def rational_of(value: object) -> Fraction:
    constant, *others = coefficients_of(value)
    if others:
        raise InputError(f"{excerpt(value)} must be a number, without x")
    return constant


def _constant(value: Fraction | None) -> _Terms:
    if value is None:
        raise InputError(_NOT_RATIONAL)
    return {0: value} if value else {}


def _value(terms: _Terms) -> Fraction:
    if any(terms):
        raise InputError(_NOT_RATIONAL)
    return terms.get(0, Fraction(0))


def _words(value: Fraction) -> int:
    return 1 + bit_size(value) // _WORD_BITS


class _Expander:
    """Evaluates text that is known to have the syntax of the grammar."""

    def __init__(self, text: str) -> None:
        self.tokens = ["", *reversed(re.findall(rf"{DECIMAL}|[a-z]+|[^ ]", text))]
        self.operations = 0

    def spend(self, operations: int) -> None:
        self.operations += operations
        limits.FORMULA_SIZE.enforce(self.operations)

    def add(self, total: _Terms, degree: int, value: Fraction) -> None:
        if old := total.pop(degree, None):
            self.spend(_words(old) * _words(value))
            value += old
        limits.VALUE_BITS.enforce(bit_size(value))
        if value:
            total[degree] = value

    def times(self, left: _Terms, right: _Terms) -> _Terms:
        limits.DEGREE.enforce(max(left, default=0) + max(right, default=0))
        self.spend(sum(map(_words, left.values())) * sum(map(_words, right.values())))
        total: _Terms = {}
        for i, a in left.items():
            for j, b in right.items():
                self.add(total, i + j, a * b)
        return total

    def power(self, base: _Terms, exponent: Fraction) -> _Terms:
        if not any(base):
            result = _constant(apply("^", number(_value(base)), number(exponent)).value)
            self.spend(sum(map(_words, result.values())))
            return result
        if exponent < 0 or exponent.denominator > 1:
            raise InputError(_NOT_RATIONAL)
        limits.DEGREE.enforce(max(base) * exponent.numerator)
        result = {0: Fraction(1)}
        for bit in bin(exponent.numerator)[2:]:
            result = self.times(result, result)
            result = self.times(result, base) if bit == "1" else result
        return result

    def sum(self) -> _Terms:
        total = self.product()
        while self.tokens[-1] in ("+", "-"):
            sign = 1 if self.tokens.pop() == "+" else -1
            for degree, value in self.product().items():
                self.add(total, degree, sign * value)
        return total

    def product(self) -> _Terms:
        total = self.unary()
        while self.tokens[-1] in ("*", "/"):
            divide, factor = self.tokens.pop() == "/", self.unary()
            total = self.times(total, self.power(factor, Fraction(-1)) if divide else factor)
        return total

    def unary(self) -> _Terms:
        if self.tokens[-1] in ("+", "-"):
            return self.times({0: Fraction(1 if self.tokens.pop() == "+" else -1)}, self.unary())
        base = self.atom()
        if self.tokens[-1] != "^":
            return base
        self.tokens.pop()
        return self.power(base, _value(self.unary()))

    def atom(self) -> _Terms:
        token = self.tokens.pop()
        if token == "x":
            return {1: Fraction(1)}
        if token == "sqrt":
            return _constant(apply("^", number(_value(self.atom())), HALF).value)
        if token != "(":
            return _constant(parse_rational(token) if token[0].isdigit() else None)
        inner = self.sum()
        self.tokens.pop()
        return inner
