"""Proofs that a formula is exactly zero, which no enclosure can give.

A formula becomes a quotient of polynomials in *unknowns*: x, pi, roots and function values. If the formula is defined,
the denominator is non-zero at the true values of the unknowns, so it is enough that the numerator vanishes there.
Every answer here is "certainly zero" or "not known".
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from hdsym.model.formula import ARITHMETIC, HALF, ONE, PI, ZERO, Formula, Inverse, apply, number
from hdsym.model.numbers import bit_size, simplest_between
from hdsym.model.polynomials import Polynomial, Ratio, Ring

Quotient = Ratio[Fraction]
Bounds = Callable[[Formula], tuple[Fraction, Fraction] | None]  # Rationals around a constant, if there are any.

_BUDGET = 300_000
_LARGEST_ROOT = 64
_ROOT_5 = apply("^", number(5), HALF)
# cos(rπ), from which the formula for half an angle gives the other values.
_COSINES = {Fraction(0): ONE, Fraction(1, 5): (_ROOT_5 + 1) / 4, Fraction(1, 3): HALF, Fraction(1, 2): ZERO}
_COSINES[Fraction(2, 5)] = (_ROOT_5 - 1) / 4


class _TooLarge(Exception):
    pass


class _Unknown(NamedTuple):
    formula: Formula
    radicand: Quotient | None = None  # For a root: unknown^order = radicand, in earlier unknowns.
    order: int = 0


def is_zero(formula: Formula, bounds: Bounds) -> bool:
    """Whether the formula certainly vanishes at every point where it is defined."""
    try:
        return _Algebra(bounds).vanishes(formula)
    except _TooLarge:
        return False


@lru_cache(maxsize=4096)
def algebraic_size(constant: Formula, bounds: Bounds) -> tuple[int, int, frozenset[tuple[Formula, int]]] | None:
    """Of a defined constant that is plainly algebraic: a bound on log₂ of its Weil height H, an N for which all its
    angles are multiples of π/N, and its radicands with their orders.

    H(p/q) = max(|p|, q); H(u ± v), H(uv) and H(u/v) are ≤ 2·H(u)·H(v); and H(u^r) = H(u)^|r|. As cos rπ is half an
    algebraic integer and has its conjugates in [−1, 1], H(cos rπ) ≤ 2. A sine is such a cosine, so H(tan rπ) ≤ 4.
    """
    op, args = constant.op, constant.args
    if constant.value is not None:
        return bit_size(constant.value), 1, frozenset()
    if op in ("sin", "cos", "tan") and (r := multiple_of_pi(args[0], bounds)) is not None:
        return 2, r.denominator, frozenset()
    if op in ARITHMETIC and (u := algebraic_size(args[0], bounds)) and (v := algebraic_size(args[1], bounds)):
        return u[0] + v[0] + 1, math.lcm(u[1], v[1]), u[2] | v[2]
    if op == "^" and (r := args[1].value) and r.denominator <= _LARGEST_ROOT and (u := algebraic_size(args[0], bounds)):
        return math.ceil(u[0] * abs(r)), u[1], u[2] | {(args[0], r.denominator)}
    return None


def multiple_of_pi(angle: Formula, bounds: Bounds) -> Fraction | None:
    """A rational r for which the angle is certainly rπ."""
    around = bounds(angle / PI)
    return r if around and is_zero(angle - PI * (r := simplest_between(*around)), bounds) else None


class _Algebra:
    """The unknown with the index k is the variable named k."""

    def __init__(self, bounds: Bounds) -> None:
        self.bounds, self.work = bounds, 0
        self.ring = Ring(Fraction(1), self._spend_on_product)
        self.unknowns: list[_Unknown] = []
        self.known: dict[Formula, Quotient] = {}

    def spend(self, amount: int) -> None:
        self.work += amount
        if self.work > _BUDGET:
            raise _TooLarge

    def _spend_on_product(self, p: Polynomial[Fraction], q: Polynomial[Fraction]) -> None:
        p_bits, q_bits = (sum(map(bit_size, each.terms.values())) for each in (p, q))
        self.spend(1 + len(p.terms) * len(q.terms) + (p_bits * len(q.terms) + q_bits * len(p.terms)) // 256)

    def quotient(self, formula: Formula) -> Quotient:
        if formula not in self.known:
            self.known[formula] = self._expand(formula)
        return self.known[formula]

    def _expand(self, formula: Formula) -> Quotient:
        op, args = formula.op, formula.args
        if formula.value is not None:
            return self.ring.constant(formula.value), self.ring.unit
        if op in ARITHMETIC:
            return self.ring.combined(op, *map(self.quotient, args))
        if op == "^" and args[1].integer is None:
            for base in (ZERO, ONE):  # As the power is defined, a base of 0 has a positive exponent.
                if self.vanishes(args[0] - base):
                    return self.quotient(base)
        if op == "^" and (exponent := args[1].value) is not None and exponent.denominator <= _LARGEST_ROOT:
            ratio = self.quotient(args[0])
            if exponent.denominator > 1:
                root = Formula("^", (args[0], number(Fraction(1, exponent.denominator))))
                ratio = self._unknown(_Unknown(root, ratio, exponent.denominator))
            return self.ring.raised(ratio, exponent.numerator)
        if (special := self._special_value(formula)) is not None:
            return self.quotient(special)
        if op == "sin":
            cosine = apply("cos", args[0])
            return self._unknown(_Unknown(formula, self.quotient(ONE - cosine * cosine), 2))
        return self._unknown(_Unknown(formula))

    def _unknown(self, new: _Unknown) -> Quotient:
        """One function of equal arguments is one unknown."""
        for argument in new.formula.args:
            self.quotient(argument)
        for index, old in enumerate(list(self.unknowns)):
            self.spend(1)
            pairs = zip(old.formula.args, new.formula.args, strict=False)
            if old.formula.op == new.formula.op and all(self.vanishes(u - v) for u, v in pairs):
                return self.ring.variable(str(index)), self.ring.unit
        self.unknowns.append(new)
        return self.ring.variable(str(len(self.unknowns) - 1)), self.ring.unit

    def _special_value(self, formula: Formula) -> Formula | None:
        if len(formula.args) != 1:
            return None
        op, u = formula.op, formula.args[0]
        if isinstance(op, Inverse):
            return next((end for image, end in op.at_ends.items() if self.vanishes(u - image)), None)
        if {op, u.op} == {"exp", "log"}:
            return u.args[0]
        if op in ("exp", "log"):
            argument, value = (ZERO, ONE) if op == "exp" else (ONE, ZERO)
            return value if self.vanishes(u - argument) else None
        if op == "atan":
            angles = () if u.has_x else range(-5, 6)
            return next((PI * k / 12 for k in angles if self.vanishes(u - _tangent(k))), None)
        turn = None if u.has_x else self.bounds(u / PI)
        if turn is None:
            return None
        r = Fraction(round(turn[0] * 120), 120)
        if all(d % r.denominator for d in (8, 10, 12)) or not self.vanishes(u - PI * number(r)):
            return (apply(op, -u) if op == "cos" else -apply(op, -u)) if turn[1] < 0 else None
        return _sine(r) / _cosine(r) if op == "tan" else _sine(r) if op == "sin" else _cosine(r)

    def vanishes(self, formula: Formula) -> bool:
        return self._is_zero(self.quotient(formula)[0])

    def _is_zero(self, p: Polynomial[Fraction]) -> bool:
        """Write p in powers of its newest unknown, and look at the coefficients."""
        self.spend(1 + len(p.terms))
        newest = max(p.variables(), key=int, default=None)
        if newest is None:
            return not p
        parts, times, power = p.in_powers_of(newest), self.ring.times, self.ring.power
        root, radicand, order = self.unknowns[int(newest)]
        if radicand is None:
            return all(map(self._is_zero, parts.values()))
        # Use root^order = top/bottom, and clear the denominators.
        (top, bottom), highest = radicand, max(parts) // order
        reduced: list[Polynomial[Fraction]] = [Polynomial()] * order
        for exponent, part in parts.items():
            turns, rest = divmod(exponent, order)
            reduced[rest] += times(part, times(power(top, turns), power(bottom, highest - turns)))
        if all(map(self._is_zero, reduced)):
            return True
        if order != 2:
            return False
        # If (A + B·root)(A − B·root) = 0 and the second factor is not 0, then the first is.
        a, b = reduced
        if not self._is_zero(times(times(a, a), bottom) - times(times(b, b), top)):
            return False
        conjugate = self._formula(a) - self._formula(b) * root
        around = None if conjugate.has_x else self.bounds(conjugate)
        return around is not None and (around[0] > 0 or around[1] < 0)

    def _formula(self, p: Polynomial[Fraction]) -> Formula:
        total = ZERO
        for monomial, coefficient in p.terms.items():
            term = number(coefficient)
            for unknown, exponent in monomial:
                term *= apply("^", self.unknowns[int(unknown)].formula, number(exponent))
            total += term
        return total


def _tangent(twelfths: int) -> Formula:
    """tan(kπ/12) = sin(kπ/6)/(1 + cos(kπ/6)), for |k| < 6."""
    return _sine(Fraction(twelfths, 6)) / (_cosine(Fraction(twelfths, 6)) + 1)


def _sine(r: Fraction) -> Formula:
    return _cosine(r - Fraction(1, 2))


def _cosine(r: Fraction) -> Formula:
    """cos(rπ) in square roots, if the denominator of r is a power of 2 times 1, 3 or 5."""
    r = min(r % 2, -r % 2)
    if 2 * r > 1:
        return -_cosine(1 - r)
    return _COSINES[r] if r in _COSINES else apply("^", (_cosine(2 * r) + 1) / 2, HALF)
