"""Exact polynomials in named variables, and formulas as quotients of them by the school rules."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

from hdsym.model.errors import InputError, SignVaries, excerpt
from hdsym.model.formula import ARITHMETIC, ONE, ZERO, Formula, N, Sign, apply
from hdsym.model.limits import Limit

Monomial = tuple[tuple[str, int], ...]  # Variables with their positive exponents, in the order of their names.
Scalar = TypeVar("Scalar", Fraction, Formula)


class Polynomial(Generic[Scalar]):
    """The coefficients are rationals, or constant formulas. A formula may be 0 without looking so: see `trimmed`."""

    def __init__(self, terms: Iterable[tuple[Monomial, Scalar]] = ()) -> None:
        """Like terms are added."""
        sums: dict[Monomial, Scalar] = {}
        for monomial, value in terms:
            sums[monomial] = sums[monomial] + value if monomial in sums else value
        self.terms: dict[Monomial, Scalar] = {key: value for key, value in sums.items() if value not in (0, ZERO)}

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: Polynomial[Scalar]) -> Polynomial[Scalar]:
        return Polynomial(term for each in (self, other) for term in each.terms.items())

    def __sub__(self, other: Polynomial[Scalar]) -> Polynomial[Scalar]:
        return self + other.scaled(-1)

    def __mul__(self, other: Polynomial[Scalar]) -> Polynomial[Scalar]:
        return Polynomial((_product(u, v), a * b) for u, a in self.terms.items() for v, b in other.terms.items())

    def scaled(self, factor: Scalar | int) -> Polynomial[Scalar]:
        return Polynomial((monomial, value * factor) for monomial, value in self.terms.items())

    def trimmed(self, sign: Callable[[Scalar], int]) -> Polynomial[Scalar]:
        """Without the coefficients that are exactly 0. One that holds a parameter may stay, and be 0 at some value."""

        def stays(value: Scalar) -> bool:
            try:
                return sign(value) != 0
            except SignVaries:
                return True

        return Polynomial(term for term in self.terms.items() if stays(term[1]))

    def variables(self) -> set[str]:
        return {name for monomial in self.terms for name, _ in monomial}

    def degree(self, name: str) -> int:
        """Of a trimmed polynomial. It is −1 for 0."""
        return max((dict(monomial).get(name, 0) for monomial in self.terms), default=-1)

    def derivative(self, name: str) -> Polynomial[Scalar]:
        exponents = ((monomial, dict(monomial).get(name, 0)) for monomial in self.terms)
        return Polynomial((_product(key, ((name, -1),)), self.terms[key] * k) for key, k in exponents if k)

    def in_powers_of(self, name: str) -> dict[int, Polynomial[Scalar]]:
        """For each power of one variable that occurs, its coefficient, which is a polynomial in the others."""
        parts: dict[int, list[tuple[Monomial, Scalar]]] = defaultdict(list)
        for monomial, value in self.terms.items():
            others = dict(monomial)
            parts[others.pop(name, 0)].append((tuple(others.items()), value))
        return {exponent: Polynomial(terms) for exponent, terms in parts.items()}

    def coefficients(self, *names: str) -> Mapping[tuple[int, ...], Scalar]:
        """By the exponents of these variables, which must be all that it has."""
        return {tuple(dict(key).get(name, 0) for name in names): value for key, value in self.terms.items()}


def _product(left: Monomial, right: Monomial) -> Monomial:
    exponents = dict(left)
    for name, exponent in right:
        exponents[name] = exponents.get(name, 0) + exponent
    return tuple(sorted(pair for pair in exponents.items() if pair[1]))


Ratio = tuple[Polynomial[Scalar], Polynomial[Scalar]]  # A numerator and a denominator.


class Ring(Generic[Scalar]):
    """Arithmetic within a budget: `spend` sees the factors of every product first, and raises if they are too large."""

    def __init__(self, one: Scalar, spend: Callable[[Polynomial[Scalar], Polynomial[Scalar]], None]) -> None:
        self._one: Scalar = one
        self._spend: Callable[[Polynomial[Scalar], Polynomial[Scalar]], None] = spend
        self.unit: Polynomial[Scalar] = self.constant(one)

    def constant(self, value: Scalar) -> Polynomial[Scalar]:
        return Polynomial([((), value)])

    def variable(self, name: str) -> Polynomial[Scalar]:
        return Polynomial([(((name, 1),), self._one)])

    def times(self, left: Polynomial[Scalar], right: Polynomial[Scalar]) -> Polynomial[Scalar]:
        self._spend(left, right)
        return left * right

    def power(self, base: Polynomial[Scalar], exponent: int) -> Polynomial[Scalar]:
        """For an exponent that is not negative."""
        result = self.unit
        for bit in bin(exponent)[2:]:
            result = self.times(self.times(result, result), base if bit == "1" else self.unit)
        return result

    def combined(self, op: str, left: Ratio[Scalar], right: Ratio[Scalar]) -> Ratio[Scalar]:
        """`op` is one of + - * /. Nothing is cancelled."""
        (p, q), (r, s) = left, right[::-1] if op == "/" else right
        if op in "*/":
            return self.times(p, r), self.times(q, s)
        return self.times(p, s) + self.times(r, q).scaled(1 if op == "+" else -1), self.times(q, s)

    def raised(self, base: Ratio[Scalar], exponent: int) -> Ratio[Scalar]:
        top, bottom = base if exponent >= 0 else base[::-1]
        return self.power(top, abs(exponent)), self.power(bottom, abs(exponent))


_ON_POWERS = (
    "; for powers of 2, write n and let it run over the alphabet 2^n, which is 2, 4, 8, ...; for 4, 8, ..., write 2n"
)


class Quotient(NamedTuple):
    """A formula is defined just where no divisor vanishes. The denominator is a product of divisors."""

    numerator: Polynomial[Formula]
    denominator: Polynomial[Formula]
    divisors: list[Polynomial[Formula]]


def has_n(formula: Formula) -> bool:
    return formula == N or any(map(has_n, formula.args))


def with_n(formula: Formula, value: Formula) -> Formula:
    """The formula with `value` in place of n."""
    if not has_n(formula):
        return formula
    return value if formula == N else apply(formula.op, *[with_n(arg, value) for arg in formula.args])


def is_rational(formula: Formula) -> bool:
    """Whether it is written as a rational function of x."""
    if not (formula.has_x and formula.args):
        return True
    is_arithmetic = formula.op in ARITHMETIC or (formula.op == "^" and formula.args[1].integer is not None)
    return is_arithmetic and all(map(is_rational, formula.args))


def quotient_rule(p: Polynomial[Formula], q: Polynomial[Formula], name: str, power: int = 1) -> Polynomial[Formula]:
    """The derivative of p/q^power in that variable, times q^(power + 1)."""
    return p.derivative(name) * q - (p * q.derivative(name)).scaled(power)


def as_quotient(formula: Formula, sign: Sign, limit: Limit) -> Quotient:
    """By the school rules, with no cancelling. The polynomials are trimmed, and `limit` bounds their degrees."""
    divisors: list[Polynomial[Formula]] = []
    ring = Ring(ONE, lambda p, q: limit.enforce(max(p.degree(v) + q.degree(v) for v in "nx") if p and q else 0))

    def visit(node: Formula) -> Ratio[Formula]:
        if node.op in ("n", "x"):
            return ring.variable(node.op), ring.unit
        if not (node.has_x or has_n(node)):
            return ring.constant(node).trimmed(sign), ring.unit  # `sign` raises if the constant is undefined.
        if node.op == "^" and (exponent := node.args[1].integer) is not None:
            base = visit(node.args[0])
            limit.enforce(abs(exponent))
            divisors.extend([base[0]] if exponent < 0 else [])
            return ring.raised(base, exponent)
        if node.op not in ARITHMETIC:
            hint = _ON_POWERS * (node.op == "^")
            raise InputError(f"a family must be a rational function of n and x, and {excerpt(str(node))} is not{hint}")
        left, right = map(visit, node.args)
        divisors.extend([right[0]] if node.op == "/" else [])
        return ring.combined(node.op, left, right)

    top, bottom = visit(formula)
    return Quotient(top.trimmed(sign), bottom.trimmed(sign), [divisor.trimmed(sign) for divisor in divisors])
