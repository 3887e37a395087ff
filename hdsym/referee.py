"""An independent checker for hdsym certificates. It needs Python 3.11 and gmpy2, and nothing else.

    python referee.py [--timeout SECONDS] [--json] [--whole] FILE...

Exit codes: 0 proved, 1 failed, 2 error, 3 undecided. "Section" and "condition" refer to certificate.md.

The parts, in order: A intervals; B Taylor models; C formulas; D exact equalities; E signs on a segment; F power sums;
G branch families; H reading the system; I the automaton; J conditions 1 to 3; K the test functions;
L the open set condition; M conditions 5 to 8; N the sentence of the theorem; O the spectrum; P a test of gmpy2;
Q the command.
"""

from __future__ import annotations

import argparse
import copy
import hashlib
import json
import operator
import re
import subprocess
import sys
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, cached_property, cmp_to_key, lru_cache, partial, reduce
from heapq import heappop, heappush
from itertools import accumulate, combinations, count, islice, pairwise, repeat, zip_longest
from math import ceil, comb, factorial, floor, gcd, isqrt, lcm
from typing import Any, Generic, NamedTuple, TypeVar

try:
    import gmpy2
    from gmpy2 import mpfr, mpq, mpz
except ImportError:
    print(f'error: gmpy2 is missing. Install it with: {sys.executable} -m pip install "gmpy2>=2.3"', file=sys.stderr)
    sys.exit(2)

EXIT_CODES = {"proved": 0, "undecided": 3, "failed": 1, "error": 2}  # from the best verdict to the worst
LIMITS = {
    "bytes in a file": 2**28,
    "characters in a formula": 100_000,
    "depth of a formula": 100,
    "digits in one number": 50_000,
    "digits in all coefficients": 10**9,
    "bits in a value": 400_000,
    "size of an exponent": 10_000,
    "degree": 50_000,
    "pieces of one function": 10_000,
    "terms of the carried polynomials": 10**7,
    "branches": 100_000,
    "cutoff": 10**6,
    "size of a digit": 10**100,
    "k in n^k": 100,
    "progressions in a tail": 10_000,
    "degree of a family": 32,
    "tails": 200,
    "cycles": 200,
    "symbols in a word of a cycle": 200,
    "cutoff of a cycle": 10_000,
    "parts of an expanding map": 1000,
    "intervals of a partition": 300,
    "moves": 40,
    "states": 10**6,
    "states times branches": 20_000_000,
    "digits in a word": 500,
    "words in a list": 100_000,
}
STEPS = 20_000  # the budget of each search by halving
FEWEST_BITS = 40


class Stop(Exception):
    """The end of a check without a proof: a verdict and its reason."""


class TooWide(Exception):
    """An enclosure is useless. The caller tries a shorter segment or more bits."""


def require(holds: object, reason: str, verdict: str = "error") -> None:
    if not holds:
        raise Stop(verdict, reason)


def limit(name: str, size: int) -> None:
    if size > LIMITS[name]:
        raise Stop("error", f"past the limit of {LIMITS[name]:,.10g} on the {name}")


# A. Intervals. As in IEEE 1788, a result holds the values at all points where the operation is defined.
# That formulas are defined is proved separately, by `make` and `check_smooth`.

DOWN = gmpy2.context(precision=64, round=gmpy2.RoundDown)
UP = gmpy2.context(precision=64, round=gmpy2.RoundUp)
HUGE = UP.exp2(LIMITS["bits in a value"])
MINUS_HUGE = UP.minus(HUGE)


@contextmanager
def precision(bits: int) -> Iterator[None]:
    before = UP.precision
    DOWN.precision = UP.precision = bits
    try:
        yield
    finally:
        DOWN.precision = UP.precision = before


class Interval:
    """The reals from lo to hi. Only MPFR numbers reach DOWN and UP, which would round other operands first."""

    def __init__(self, lo: mpfr, hi: mpfr) -> None:
        if not MINUS_HUGE <= lo <= hi <= HUGE:
            require(not (lo > HUGE or hi < MINUS_HUGE), "a value is past the limit of 2^400,000")
            raise TooWide
        self.lo, self.hi = lo, hi

    @staticmethod
    def of(value: int | mpq | Interval) -> Interval:
        return value if isinstance(value, Interval) else Interval(mpfr(value, 0, DOWN), mpfr(value, 0, UP))

    def corners(self, other: Interval, down: Callable[..., mpfr], up: Callable[..., mpfr]) -> Interval:
        """The range of an operation that is monotone in each argument."""
        pairs = [(a, b) for a in self.ends() for b in other.ends()]
        return Interval(min([down(a, b) for a, b in pairs]), max([up(a, b) for a, b in pairs]))

    def ends(self) -> tuple[mpfr, ...]:
        return (self.lo,) if self.lo == self.hi else (self.lo, self.hi)

    def hull(self, other: Interval) -> Interval:
        return Interval(min(self.lo, other.lo), max(self.hi, other.hi))

    def range(self) -> Interval:
        return self

    def plus_or_minus(self) -> Interval:
        return self.hull(-self)

    def is_integer(self) -> bool:
        return bool(self.lo == self.hi and self.lo.is_integer())

    def scaled(self, bits: int) -> tuple[mpz, mpz]:
        """Integers below and above 2^bits times this interval."""
        return mpz(DOWN.floor(DOWN.mul_2exp(self.lo, bits))), mpz(UP.ceil(UP.mul_2exp(self.hi, bits)))

    def __add__(self, other: Interval) -> Interval:
        return Interval(DOWN.add(self.lo, other.lo), UP.add(self.hi, other.hi))

    def __neg__(self) -> Interval:
        return Interval(DOWN.minus(self.hi), UP.minus(self.lo))

    def __sub__(self, other: Interval) -> Interval:
        return self + -other

    def __mul__(self, other: Interval) -> Interval:
        if self.lo >= 0 and other.lo >= 0:
            return Interval(DOWN.mul(self.lo, other.lo), UP.mul(self.hi, other.hi))
        return self.corners(other, DOWN.mul, UP.mul)

    def __truediv__(self, other: Interval) -> Interval:
        if other.lo <= 0 <= other.hi:
            raise TooWide
        if self.lo >= 0 and other.lo > 0:
            return Interval(DOWN.div(self.lo, other.hi), UP.div(self.hi, other.lo))
        return self.corners(other, DOWN.div, UP.div)

    def __abs__(self) -> Interval:
        return Interval(max(self.lo, DOWN.minus(self.hi), mpfr(0)), self.plus_or_minus().hi)

    def __pow__(self, exponent: Interval) -> Interval:
        base = self if exponent.is_integer() else Interval(max(self.lo, mpfr(0)), self.hi)
        if not base.lo <= 0 <= base.hi or exponent.lo == exponent.hi == 0:
            return base.corners(exponent, DOWN.pow, UP.pow)
        if exponent.lo <= 0:
            raise TooWide
        return base.corners(exponent, DOWN.pow, UP.pow).hull(Interval.of(0))

    def exp(self) -> Interval:
        return Interval(DOWN.exp(self.lo), UP.exp(self.hi))

    def log(self) -> Interval:
        return Interval(DOWN.log(self.lo), UP.log(self.hi))

    def wave(self, down: Callable[..., mpfr], up: Callable[..., mpfr], phase: mpq) -> Interval:
        """sin and cos are monotone between the points (k + phase) pi, where they are (-1)^k."""
        result = Interval(min(map(down, self.ends())), max(map(up, self.ends())))
        turns = self / Interval(DOWN.const_pi(), UP.const_pi()) - Interval.of(phase)
        first = turns.scaled(0)[0]
        peaks = [Interval.of(-1 if k % 2 else 1) for k in range(first, first + 3) if turns.lo <= k <= turns.hi]
        return reduce(Interval.hull, peaks, result)

    def sin(self) -> Interval:
        return self.wave(DOWN.sin, UP.sin, mpq(1, 2))

    def cos(self) -> Interval:
        return self.wave(DOWN.cos, UP.cos, mpq(0))

    def atan(self) -> Interval:
        return Interval(DOWN.atan(self.lo), UP.atan(self.hi))

    def polynomial(self, coefficients: Sequence[Interval]) -> Interval:
        return reduce(lambda total, a: total * self + a, reversed(coefficients))


# B. Taylor models. They keep the cancellation in L f - f, which intervals lose.


def convolve(a: list[mpz], b: list[mpz]) -> list[mpz]:
    """The exact product of two polynomials, read off the product of their values at a large power of 2."""
    if len(a) == 1 or len(b) == 1:
        return [p * q for p in a for q in b]
    width = ((sum(map(abs, a)) + 1) * (sum(map(abs, b)) + 1)).bit_length() + 1
    half = mpz(1) << (width - 1)  # exceeds every coefficient, so adding it makes each a positive digit

    def value(terms: list[mpz]) -> mpz:
        return gmpy2.pack([c + half for c in terms], width) - gmpy2.pack([half] * len(terms), width)

    digits = gmpy2.unpack(value(a) * value(b) + gmpy2.pack([half] * (len(a) + len(b) - 1), width), width)
    return [digit - half for digit in digits]


def series_length(order: int, radius: mpfr, size: mpfr | int = 1) -> int:
    """An n >= 1 past which the series of size (1 - r)^-order sums to at most 2^-bits, for order >= 1 and 0 <= r < 1.

    Its coefficients c_k = C(order + k - 1, k) have c_(n+k) <= c_n c_k, so the rest is at most c_n r^n (1 - r)^-order.
    """
    rest, length = UP.mul(size, UP.pow(DOWN.sub(1, radius), mpfr(-order, 64))), 0
    while length == 0 or UP.mul_2exp(rest, UP.precision) > 1:
        rest = UP.div(UP.mul(UP.mul(rest, radius), order + length), length + 1)
        length += 1
    return length


@lru_cache(maxsize=1024)
def binomials(lo: mpfr, hi: mpfr, length: int, bits: int) -> list[Interval]:
    """The first coefficients of (1 + h)^v, lo <= v <= hi. Those of (1 - h)^-order dominate them if order >= |v|."""
    factors = ((Interval(lo, hi) - Interval.of(k)) / Interval.of(k + 1) for k in range(length - 1))
    return list(accumulate(factors, Interval.__mul__, initial=Interval.of(1)))


class Model:
    """A function g on [-1, 1] with |2^bits g(u) - sum of terms[k] u^k| <= error. It is valid at one precision only."""

    def __init__(self, terms: list[mpz], error: mpz, shift: int = 0) -> None:
        """Divide by 2^shift, and move the roundings and the negligible last terms into the error."""
        if shift:
            terms, error = [c >> shift for c in terms], (error >> shift) + 1 + len(terms)
        while len(terms) > 1 and -2 <= terms[-1] <= 2:
            error += abs(terms.pop())
        self.terms, self.error = terms, error

    @staticmethod
    def of(value: Interval) -> Model:
        lo, hi = value.scaled(UP.precision)
        return Model([lo], hi - lo)

    def norm(self) -> mpz:
        return sum(map(abs, self.terms)) + self.error

    def centre(self) -> Interval:
        return Interval.of(mpq(self.terms[0], 1 << UP.precision))

    def offset(self) -> Model:
        """g minus its centre."""
        return Model([mpz(0), *self.terms[1:]], self.error)

    def range(self) -> Interval:
        return self.centre() + Interval.of(mpq(self.offset().norm(), 1 << UP.precision)).plus_or_minus()

    def ratio(self) -> Model:
        """The h with g = centre (1 + h), provided that g keeps the sign of its centre."""
        offset, centre, bits = self.offset(), self.terms[0], UP.precision
        if offset.norm() >= abs(centre):
            raise TooWide
        error = (offset.error << bits) // abs(centre) + 1 + len(offset.terms)
        return Model([(c << bits) // centre for c in offset.terms], error)

    def __add__(self, other: Model) -> Model:
        return Model([a + b for a, b in zip_longest(self.terms, other.terms, fillvalue=0)], self.error + other.error)

    def __neg__(self) -> Model:
        return Model([-c for c in self.terms], self.error)

    def __mul__(self, other: Model) -> Model:
        error = self.norm() * other.error + other.norm() * self.error
        return Model(convolve(self.terms, other.terms), error, UP.precision)

    def __abs__(self) -> Model:
        self.ratio()
        return self if self.terms[0] > 0 else -self

    def polynomial(self, coefficients: Sequence[Interval]) -> Model:
        """Horner's rule in g^m, over blocks of m terms. That takes only 2 sqrt(degree) products of models."""
        m, result = isqrt(len(coefficients)), Model([mpz(0)], mpz(0))
        *powers, stride = Model.of(Interval.of(1)), *accumulate(repeat(self, m), Model.__mul__)
        columns = list(zip_longest(*[power.terms for power in powers], fillvalue=0))
        sizes = [(power.norm(), power.error) for power in powers]
        for start in reversed(range(0, len(coefficients), m)):
            block = [a.scaled(UP.precision) for a in coefficients[start : start + m]]
            error = sum((hi - lo) * norm + abs(lo) * off for (lo, hi), (norm, off) in zip(block, sizes, strict=False))
            lows = [lo for lo, _ in block]
            terms = [sum(map(operator.mul, lows, column)) for column in columns]
            result = result * stride + Model(terms, error, UP.precision)
        return result

    def series(self, coefficients: Callable[[int], list[Interval]], order: int = 1) -> Model:
        """Sum at g a power series whose coefficients are no larger than those of (1 - g)^-order."""
        radius = Interval.of(mpq(self.norm(), 1 << UP.precision)).hi
        if radius > min(mpq(1, 2), mpq(16, order)):
            raise TooWide
        return self.polynomial(coefficients(series_length(order, radius))) + Model([mpz(0)], mpz(1))

    def __pow__(self, v: Interval) -> Model:
        if v.is_integer() and v.lo >= 0:
            result = Model.of(Interval.of(1))
            for bit in mpz(v.lo).digits(2):
                result = result * result * self if bit == "1" else result * result
            return result
        order = max(1, abs(v).scaled(0)[1])
        rest = self.ratio().series(lambda n: binomials(v.lo, v.hi, n, UP.precision), order)
        return rest * Model.of(self.centre() ** v)

    def log(self) -> Model:
        rest = self.ratio().series(lambda n: [Interval.of(k and mpq(-((-1) ** k), k)) for k in range(n)])
        return Model.of(self.centre().log()) + rest

    def taylor(self, *cycle: Interval) -> Model:
        """Apply a function whose derivatives at the centre repeat this cycle of numbers in [-1, 1]."""
        return self.offset().series(lambda n: [cycle[k % len(cycle)] / Interval.of(factorial(k)) for k in range(n)])

    def exp(self) -> Model:
        return self.taylor(Interval.of(1)) * Model.of(self.centre().exp())

    def sin(self) -> Model:
        sin, cos = self.centre().sin(), self.centre().cos()
        return self.taylor(sin, cos, -sin, -cos)

    def cos(self) -> Model:
        sin, cos = self.centre().sin(), self.centre().cos()
        return self.taylor(cos, -sin, -cos, sin)

    def atan(self) -> Model:
        """atan g = atan c + atan((g - c)/(1 + cg)), since `ratio` shows that 1 + cg keeps the sign of 1 + c^2."""
        h = self.offset() * (Model.of(Interval.of(1)) + Model.of(self.centre()) * self) ** Interval.of(-1)
        rest = h.series(lambda n: [Interval.of(k % 2 and mpq((-1) ** (k // 2), k)) for k in range(n)])
        return Model.of(self.centre().atan()) + rest

    def half(self, side: int) -> Model:
        """g(side (u + 1)/2), for side = 1 or -1."""
        degree = len(self.terms) - 1
        rest, terms = [c * side**k << (degree - k) for k, c in enumerate(self.terms)][::-1], []
        while rest:  # each pass divides by u - 1, and keeps the remainder
            rest = list(accumulate(rest))
            terms.append(rest.pop())
        return Model(terms, self.error << degree, degree)

    def doubtful_point(self) -> mpq | None:
        """None if g > 0 on all of [-1, 1]; otherwise a point where g may be zero or negative."""
        queue = deque([(self, mpq(0), mpq(1))])
        while queue:
            model, middle, radius = queue.popleft()
            if model.terms[0] <= 2 * model.error:
                return middle
            if model.terms[0] <= model.offset().norm():
                queue.extend((model.half(side), middle + side * radius / 2, side * radius / 2) for side in (1, -1))
        return None


# C. Formulas. Differences, quotients, sqrt and tan are written with the other operations.


@dataclass(frozen=True, eq=False)
class Formula:
    op: str | Inverse  # "number", "x", "n", "pi", "+", "*", "^", "exp", "log", "sin", "cos" or "atan"
    parts: tuple[Formula, ...] = ()
    rational: Any = None  # the value of a "number"
    constant: bool = True
    height: int = 0

    def __add__(self, other: Formula) -> Formula:
        return make("+", self, other)

    def __mul__(self, other: Formula) -> Formula:
        return make("*", self, other)

    def __pow__(self, other: Formula) -> Formula:
        return make("^", self, other)

    def __neg__(self) -> Formula:
        return number(-1) * self

    def __sub__(self, other: Formula) -> Formula:
        return self + -other

    def __truediv__(self, other: Formula) -> Formula:
        return self * other ** number(-1)

    def is_integer(self) -> bool:
        return self.op == "number" and self.rational.denominator == 1


@cache
def number(value: int | mpq) -> Formula:
    limit("bits in a value", max(value.numerator.bit_length(), value.denominator.bit_length()))
    return Formula("number", rational=mpq(value)) if isinstance(value, mpq) else number(mpq(value))


X, N, PI = Formula("x", constant=False), Formula("n", constant=False), Formula("pi")
ZERO, ONE, TWO, HALF = number(0), number(1), number(2), number(mpq(1, 2))
Segment = tuple[Formula, Formula]


@cache
def make(op: str | Inverse, *parts: Formula) -> Formula:
    """Build a formula. A constant is proved to be defined, and rational arithmetic is done at once."""
    u, v = parts[0], parts[-1]
    constant = u.constant and v.constant
    if op in ("+", "*") and u.op == v.op == "number":
        return number(u.rational + v.rational if op == "+" else u.rational * v.rational)
    if op in ("+", "*") and (neutral := ZERO if op == "+" else ONE) in parts:
        return v if u is neutral else u
    if op == "^" and constant and (value := exact_power(u, v)):
        return value
    if op == "^" and constant and not v.is_integer() and u is not ZERO and sign(u) == 0:
        return Formula(op, (ZERO, v), height=1 + v.height)  # an enclosure of u would reach below 0
    if op == "log" and constant:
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
        roots = [gmpy2.iroot(abs(n), v.rational.denominator) for n in (u.rational.numerator, u.rational.denominator)]
        if all(exact for _, exact in roots):
            limit("bits in a value", (max(root.bit_length() for root, _ in roots) - 1) * abs(v.rational.numerator))
            return number(mpq(roots[0][0] * sign(u), roots[1][0]) ** v.rational.numerator)
    return None


def tan(u: Formula) -> Formula:
    return make("sin", u) / make("cos", u)


def dot(*factors: Formula) -> Formula:
    """ab + cd + ... for the factors a, b, c, d, ..., without the terms that have the factor 0."""
    return sum((a * b for a, b in zip(factors[::2], factors[1::2], strict=True) if ZERO not in (a, b)), ZERO)


@cache
def substitute(formula: Formula, old: Formula, new: Formula) -> Formula:
    if formula is old or not formula.parts:
        return new if formula is old else formula
    return make(formula.op, *[substitute(part, old, new) for part in formula.parts])


@cache
def derivative(formula: Formula) -> Formula:
    if formula.constant or formula is X:
        return ONE if formula is X else ZERO
    u, v = formula.parts[0], formula.parts[-1]
    if formula.op == "+":
        return derivative(u) + derivative(v)
    if formula.op == "*":
        return sum((derivative(a) * b for a, b in ((u, v), (v, u)) if not a.constant), ZERO)
    if formula.op == "^" and v.constant:
        return ZERO if v is ZERO else v * u ** (v - ONE) * derivative(u)
    if formula.op == "^":
        return formula * derivative(v * make("log", u))
    if isinstance(formula.op, Inverse):
        return derivative(u) / substitute(derivative(formula.op.forward), X, formula)
    if formula.op == "atan":
        return derivative(u) / (ONE + u**TWO)
    return {"exp": formula, "log": ONE / u, "sin": make("cos", u), "cos": -make("sin", u)}[formula.op] * derivative(u)


Value = TypeVar("Value", Interval, Model)


class Evaluator(Generic[Value]):
    """Evaluates formulas at one enclosure of x."""

    def __init__(self, x: Value) -> None:
        self.x: Value = x
        self.known: dict[object, Value] = {}

    def value(self, formula: Formula) -> Value:
        if formula not in self.known:
            self.known[formula] = self.x.of(enclose(formula)) if formula.constant else self.operate(formula)
        return self.known[formula]

    def operate(self, formula: Formula) -> Value:
        if formula is X:
            return self.x
        u, v = self.value(formula.parts[0]), formula.parts[-1]
        if formula.op in ("+", "*"):
            return u + self.value(v) if formula.op == "+" else u * self.value(v)
        if formula.op == "^":
            return u ** enclose(v) if v.constant else (u.log() * self.value(v)).exp()
        if isinstance(formula.op, Inverse):
            return formula.op.of_model(u) if isinstance(u, Model) else formula.op.of_interval(u)
        return {"exp": u.exp, "log": u.log, "sin": u.sin, "cos": u.cos, "atan": u.atan}[formula.op]()

    def weight(self, formula: Formula, t: Formula) -> Value:
        """|formula|^t, factor by factor, for a formula that does not vanish."""
        if formula.constant:
            return self.x.of(abs(enclose(formula)) ** enclose(t))
        if formula.op == "*":
            return self.weight(formula.parts[0], t) * self.weight(formula.parts[1], t)
        if formula.op == "^" and formula.parts[1].constant:
            return self.weight(formula.parts[0], t * formula.parts[1])
        if (formula, t) not in self.known:
            self.known[formula, t] = abs(self.value(formula)) ** enclose(t)
        return self.known[formula, t]


def enclose(constant: Formula) -> Interval:
    return enclose_at(constant, UP.precision)


@lru_cache(maxsize=2**16)
def enclose_at(constant: Formula, bits: int) -> Interval:
    if constant.parts:
        return Evaluator(Interval.of(0)).operate(constant)
    return Interval(DOWN.const_pi(), UP.const_pi()) if constant is PI else Interval.of(constant.rational)


@dataclass(frozen=True, eq=False)
class Inverse:
    """The inverse T of a formula F whose derivative has the sign `side` on the segment J. It is applied within F(J)."""

    forward: Formula
    segment: Segment
    side: int

    def of_interval(self, u: Interval) -> Interval:
        return preimage(self, u.lo, UP.precision).hull(preimage(self, u.hi, UP.precision))

    def of_model(self, u: Model) -> Model:
        """Newton's method guesses a polynomial y. If F has models with |F'| >= m within e of y, and |F(y) - u| <= me,
        then F = u within e of y. That point is T(u), as F is monotone on J and on the range of y +- e, which meet."""
        slope, centre = derivative(self.forward), self.of_interval(Model(u.terms[:1], u.error).range())
        y = Model(Model.of(centre).terms, mpz(0))
        for steps in count():
            at = Evaluator(y)
            residual = at.value(self.forward) + -u
            if steps == 20 or residual.norm() <= 4 * residual.error + 4 * len(residual.terms):
                break
            y += -residual * at.value(slope) ** Interval.of(-1)
            y.error = mpz(0)  # the guess is the polynomial itself
        least = abs(at.value(slope).range()) / Interval.of(2)
        e = (Interval.of(residual.norm()) / least).scaled(0)[1] + abs(y.centre() - centre).scaled(UP.precision)[1]
        at = Evaluator(Model(list(y.terms), e))
        at.value(self.forward)
        if not abs(at.value(slope).range()).lo >= least.lo:
            raise TooWide
        return at.x


@lru_cache(maxsize=2**12)
def preimage(inverse: Inverse, u: mpfr, bits: int) -> Interval:
    """Holds T(u), or else the end of J whose value is nearest to u. Each end is one of J, or has F on its side of u."""
    left, right = map(enclose, inverse.segment)

    def excess(y: mpfr) -> Interval:
        return (Evaluator(Interval(y, y)).value(inverse.forward) - Interval(u, u)) * Interval.of(inverse.side)

    low, high = Interval(left.hi, right.lo).lo, right.lo
    y = UP.div(UP.add(low, high), 2)
    for _ in range(bits):  # a guess, by Newton's method and bisection
        if (value := excess(y)).lo <= 0 <= value.hi:
            break
        low, high = (low, y) if value.lo > 0 else (y, high)
        new = (Interval(y, y) - value / abs(Evaluator(Interval(y, y)).value(derivative(inverse.forward)))).lo
        if new == y:
            break
        y = new if low < new < high else UP.div(UP.add(low, high), 2)
    for k in range(bits, 0, -2):
        step = UP.div((abs(left) + abs(right)).hi, 1 << k)
        a, b = DOWN.sub(y, step), UP.add(y, step)
        if (a < left.hi or excess(a).hi <= 0) and (b > right.lo or excess(b).lo >= 0):
            return Interval(left.lo if a < left.hi else a, right.hi if b > right.lo else b)
    raise TooWide


# D. Exact equalities (section 8).


def enclosures(constant: Formula) -> Iterator[Interval]:
    """Ever tighter enclosures. The check is undecided if the caller needs more than these."""
    for bits in (64, 256, 1024, 4096, 16384):
        box = None
        with precision(bits), suppress(TooWide):
            box = enclose(constant)
        if box:
            yield box
    raise Stop("undecided", "two constants agree to thousands of digits, but no rule of section 8 makes them equal")


@cache
def sign(constant: Formula) -> int:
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
    if isinstance(b.op, Inverse) and not isinstance(a.op, Inverse):
        return -compare(b, a)
    if isinstance(a.op, Inverse) and not isinstance(b.op, Inverse) and contains(a.op.segment, (b, b)):
        return a.op.side * compare(a.parts[0], substitute(a.op.forward, X, b))
    return 0 if a is b else sign(a - b)


def contains(outer: Segment, inner: Segment) -> bool:
    return compare(outer[0], inner[0]) <= 0 and compare(inner[1], outer[1]) <= 0


def overlap(a: Segment, b: Segment) -> bool:
    """Whether the interiors meet."""
    return compare(a[0], b[1]) < 0 and compare(b[0], a[1]) < 0


def span(points: Iterable[Formula]) -> Segment:
    points = list(points)
    return min(points, key=cmp_to_key(compare)), max(points, key=cmp_to_key(compare))


def plainly_nonzero(formula: Formula) -> bool:
    with precision(256), suppress(TooWide):
        return formula.constant and bool(abs(enclose(formula)).lo > 0)
    return False


@cache
def unknowns(formula: Formula) -> tuple[Formula, ...]:
    """The parts of which the formula is a rational function."""
    if formula.op in ("number", "+", "*") or (formula.op == "^" and formula.parts[1].is_integer()):
        return tuple(dict.fromkeys(unknown for part in formula.parts for unknown in unknowns(part)))
    return (formula,)


def known_value(unknown: Formula) -> Formula | None:
    """The value of 0^v, 1^v, exp 0, log 1, exp log u, log exp u, of sin, cos and atan at multiples of pi/12,
    and of an inverse at the ends of its segment."""
    if unknown.op == "^" and unknown.constant:
        return ZERO if unknown.parts[0] is ZERO else ONE if equal(unknown.parts[0], ONE) else None
    if unknown.op in ("exp", "log"):
        (u,), other = unknown.parts, "log" if unknown.op == "exp" else "exp"
        pairs = [(ZERO, ONE) if unknown.op == "exp" else (ONE, ZERO)]
        pairs += [(inner, inner.parts[0]) for inner in unknowns(u) if inner.op == other]
        return next((value for argument, value in pairs if vanishes(u - argument)), None)
    if unknown.op in ("sin", "cos") and unknown.constant:
        twelfths = unknown.parts[0] * number(12) / PI
        k = next(enclosures(twelfths + HALF)).scaled(0)[0]
        if vanishes(twelfths - number(k)):
            k, root = k + 6 * (unknown.op == "cos"), number(3) ** HALF
            square: Formula = [ZERO, TWO - root, ONE, TWO, number(3), TWO + root, number(4)][min(k % 12, -k % 12)]
            return square**HALF * (HALF if k % 24 < 12 else -HALF)
    if isinstance(inverse := unknown.op, Inverse):
        return next(
            (end for end in inverse.segment if equal(unknown.parts[0], substitute(inverse.forward, X, end))), None
        )
    if unknown.op == "atan" and unknown.constant:
        k = next(enclosures(unknown * number(12) / PI + HALF)).scaled(0)[0]
        if abs(k) < 6 and equal(unknown.parts[0], tan(angle := PI * number(mpq(k, 12)))):
            return angle
    return None


def root_form(unknown: Formula) -> tuple[Formula, int, int] | None:
    """(u, p, q) for u^(p/q)."""
    if unknown.op == "^" and (v := unknown.parts[1]).op == "number":
        return unknown.parts[0], v.rational.numerator, v.rational.denominator
    return None


def product(a: list[Formula], b: list[Formula]) -> list[Formula]:
    require(len(a) + len(b) < 200, "an exact equality needs a polynomial of too high a degree", "undecided")
    terms = [ZERO] * (len(a) + len(b) - 1)
    for i, p in enumerate(a):
        for j, q in enumerate(b):
            terms[i + j] += dot(p, q)
    return terms


@cache
def as_fraction(formula: Formula, unknown: Formula) -> tuple[list[Formula], list[Formula]]:
    """The formula as a quotient of two polynomials in the unknown (or its root). The second is not zero there."""
    mine, theirs = root_form(formula), root_form(unknown)
    if formula.op in ("+", "*"):
        (a, b), (c, d) = (as_fraction(part, unknown) for part in formula.parts)
        if formula.op == "*":
            return product(a, c), product(b, d)
        return [p + q for p, q in zip_longest(product(a, d), product(c, b), fillvalue=ZERO)], product(b, d)
    if mine and mine[2] == 1 and (unknown in unknowns(formula) or max(map(len, as_fraction(mine[0], unknown))) > 1):
        base, power = as_fraction(mine[0], unknown), mine[1]
    elif mine and theirs and mine[2] == theirs[2] and vanishes(mine[0] - theirs[0]):
        base, power = ([ZERO, ONE], [ONE]), mine[1]
    elif not theirs and formula.op == unknown.op and all(map(equal, formula.parts, unknown.parts)):
        return [ZERO, ONE], [ONE]
    else:
        return [formula], [ONE]
    top, bottom = (reduce(product, repeat(side, abs(power)), [ONE]) for side in base)
    return (top, bottom) if power >= 0 else (bottom, top)


def equal(a: Formula, b: Formula) -> bool:
    return a is b or vanishes(a - b)


@cache
def vanishes(formula: Formula) -> bool:
    """True only if the formula is 0 wherever it is defined. Eliminates the most deeply nested unknown first."""
    if formula.op == "number" or plainly_nonzero(formula):
        return formula is ZERO
    unknown = max(unknowns(formula), key=lambda part: part.height)
    if value := known_value(unknown):
        return vanishes(substitute(formula, unknown, value))
    terms = list(as_fraction(formula, unknown)[0])
    if root := root_form(unknown):
        u, _, q = root
        while len(terms) > q:
            top = terms.pop()
            terms[-q] += top * u
        if q == len(terms) == 2 and plainly_nonzero(terms[0] - terms[1] * u**HALF):
            return vanishes(terms[0] * terms[0] - terms[1] * terms[1] * u)
    return all(map(vanishes, terms))


# E. Signs on a segment. Its points are named by their place s, from 0 at its left end to 1 at its right.


def point(segment: Segment, place: mpq) -> Formula:
    return segment[1] if place == 1 else segment[0] + (segment[1] - segment[0]) * number(place)


def near(constant: Formula) -> str:
    return f"{next(enclosures(constant)).lo:.15g}"


def on_interval(segment: Segment, low: mpq, high: mpq) -> Evaluator[Interval]:
    return Evaluator(enclose(point(segment, low)).hull(enclose(point(segment, high))))


@lru_cache(maxsize=64)
def on_model(segment: Segment, low: mpq, high: mpq, bits: int) -> Evaluator[Model]:
    start, end = enclose(point(segment, low)), enclose(point(segment, high))
    middle, radius = (Model.of(side * enclose(HALF)) for side in (end + start, end - start))
    return Evaluator(Model(middle.terms + radius.terms, middle.error + radius.error))


@dataclass
class Inequality:
    """The claim that a function is positive on the whole of a segment."""

    claim: str
    function: Callable[[Evaluator[Any]], Any]
    segment: Segment
    bits: int = FEWEST_BITS
    most_bits: int = 1024

    def prove(self) -> int:
        """Return only if the claim is true. The result is the precision that was enough."""
        queue, steps = deque([(mpq(0), mpq(1))]), 0
        while queue:
            (low, high), steps = queue.popleft(), steps + 1
            if steps > STEPS:
                self.give_up("after too many halvings")
            try:
                with precision(self.bits):
                    doubt = self.function(on_model(self.segment, low, high, self.bits)).doubtful_point()
            except TooWide:
                with precision(self.bits), suppress(TooWide):
                    if self.function(on_interval(self.segment, low, high)).lo > 0:
                        continue
                self.sample(low + (high - low) * mpq(499, 997), self.bits)  # the very middle is often singular
                queue.extend([(low, (low + high) / 2), ((low + high) / 2, high)])
                continue
            if doubt is not None:
                self.sample(low + (high - low) * (doubt + 1) / 2, self.bits * 5 // 4)
                queue.append((low, high))
        return self.bits

    def sample(self, place: mpq, least: int) -> None:
        """Fail if the function is not positive at this place; otherwise take enough bits to see that it is."""
        bits = least
        while True:
            if bits > self.most_bits:
                self.give_up(self.where(place))
            with precision(bits):
                self.refute(place)
                try:
                    value = self.function(on_model(self.segment, place, place, bits))
                except TooWide:
                    least = 2 * bits
                else:
                    if (spare := value.terms[0] // (value.offset().norm() + 1)) > 1:
                        self.bits = max(least, bits - spare.bit_length() + 16)
                        return
            bits *= 2

    def refute(self, place: mpq) -> None:
        with suppress(TooWide):
            top = self.function(on_interval(self.segment, place, place)).hi
            require(top > 0, f"it is false that {self.claim} {self.where(place)} (margin {top:.3g})", "failed")

    def give_up(self, where: str) -> None:
        with precision(self.bits):
            for k in range(17):  # an exact zero stops the search, but the claim may be plainly false elsewhere
                self.refute(mpq(k, 16))
        raise Stop("undecided", f"cannot tell whether {self.claim} {where}")

    def where(self, place: mpq) -> str:
        return f"near x = {near(point(self.segment, place))}"


# F. Power sums over the digits of a tail.


class Progression(NamedTuple):
    first: int
    step: int
    last: int | None  # None if it is endless

    def holds(self, digit: int) -> bool:
        return self.first <= digit and (digit - self.first) % self.step == 0 and digit <= (self.last or digit)

    def within(self, low: int, high: int | None) -> list[Progression]:
        """The members from low to high, as a list of one progression or none."""
        first = max(self.first, low + (self.first - low) % self.step)
        last = min((end for end in (self.last, high) if end is not None), default=None)
        if last is None:
            return [Progression(first, self.step, None)]
        return [Progression(first, self.step, last - (last - first) % self.step)] if first <= last else []

    def meet(self, other: Progression) -> list[Progression]:
        """The common members, by the Chinese remainder theorem."""
        common = gcd(self.step, other.step)
        gap, remainder = divmod(other.first - self.first, common)
        steps = gap * pow(self.step // common, -1, other.step // common) % (other.step // common)
        both = Progression(self.first + steps * self.step, lcm(self.step, other.step), self.last)
        return [] if remainder else both.within(other.first, other.last)

    def members(self, budget: int = 10**6) -> range:
        last = self.last or self.first + budget * self.step
        require((last - self.first) // self.step < budget, "the parts of the alphabet overlap too widely", "undecided")
        return range(self.first, last + 1, self.step)

    def roots(self, k: int) -> list[Progression]:
        """The n whose k-th power is a member. That depends on n modulo the step."""
        low = int(gmpy2.iroot(self.first - 1, k)[0]) + 1
        high = self.last and int(gmpy2.iroot(self.last, k)[0])
        period = [n for part in Progression(low, 1, high).within(low, low + self.step - 1) for n in part.members()]
        return [Progression(n, self.step, high).within(n, high)[0] for n in period if self.holds(n**k)]


def is_prime(n: int) -> bool:
    """GMP's test is known to be exact below 2^64, and never rejects a prime."""
    likely = bool(gmpy2.is_prime(n))
    require(n < 2**64 or not likely, f"past the limit of 2^64 on a digit beside primes that may be prime: {n}")
    return likely


@cache
def bernoulli(n: int) -> mpq:
    return -sum(comb(n + 1, k) * bernoulli(k) for k in range(n) if k < 2 or k % 2 == 0) / (n + 1) if n else mpq(1)


def total(terms: Iterable[Interval]) -> Interval:
    return sum(terms, Interval.of(0))


@lru_cache(maxsize=2**16)
def inverse_power(a: int, s: Formula, bits: int) -> Interval:
    """a^-s. Exponents that differ by integers share the costly part."""
    if s.op == "number" and s.rational > 1 and a.bit_length() * s.rational < 10**5:
        return inverse_power(a, number(s.rational % 1), bits) / Interval.of(mpz(a) ** (s.rational // 1))
    return Interval.of(a) ** -enclose(s)


def progression_sum(part: Progression, exponent: Formula) -> Interval:
    """The sum of a^-s over a progression, where s > 1 if it is endless.

    Euler-Maclaurin: with g(y) = (A + y step)^-s and B = A + n step, g(0) + ... + g(n - 1) is the integral of g, plus
    (g(0) - g(n))/2, plus the terms B_2j/(2j)! [g^(2j-1)]. As g^(2j) keeps one sign, the rest is at most the last term.
    """
    of, bits, s = Interval.of, UP.precision, enclose(exponent)
    start = max(part.first, part.step * int(bits // 3 + abs(s).scaled(0)[1] // 2))
    if s.lo > 16:  # the terms may be negligible sooner
        start = min(start, (of(part.first) * of(part.step << (bits + 32)) ** (of(1) / s)).scaled(0)[1])
    result = total(inverse_power(a, exponent, bits) for head in part.within(1, start - 1) for a in head.members())
    for first, step, last in part.within(start, None):
        ends = [of(first)] if last is None else [of(first), of(last + step)]
        values = [end**-s * of(side) for end, side in zip(ends, (1, -1), strict=False)]
        if last is not None and s.lo <= 1 <= s.hi:  # a^-s is 1/a times a^(1 - s), which is nearly 1
            result += (ends[1] / ends[0]).log() * ends[0].hull(ends[1]) ** (of(1) - s) / of(step)
        else:
            result += total(map(Interval.__mul__, values, ends)) / ((s - of(1)) * of(step))
        result += total(values) / of(2)
        ratios = [of(step) / end for end in ends]
        values = [value * ratio * s for value, ratio in zip(values, ratios, strict=True)]
        for j in range(2, 2 * bits, 2):
            term = total(values) * of(bernoulli(j) / factorial(j))
            result += term
            if UP.mul_2exp(abs(term).hi, bits) <= abs(result).hi:
                break
            rise = (s + of(j - 1)) * (s + of(j))
            values = [value * ratio * ratio * rise for value, ratio in zip(values, ratios, strict=True)]
        result += term.plus_or_minus()
    return result


@cache
def moebius(n: int) -> int:
    return 1 if n == 1 else -sum(moebius(d) for d in range(1, n) if n % d == 0)


def prime_sum(cutoff: int, s: Formula) -> Interval:
    """The sum of p^-s over the primes p >= M, for s > 1 and M >= 2.

    It is the sum over k of mu(k)/k log Z(ks), where Z is zeta without the Euler factors of the primes below M.
    As 0 <= log Z(z) <= sum of n^-z over n >= M, the terms from k on add up to at most 2 M^-ks (1 + M/(ks - 1)).
    """
    of, result, small = Interval.of, Interval.of(0), [p for p in range(cutoff) if is_prime(p)]
    for k in count(1):
        z = enclose(s * number(k))
        rest = of(2) * of(cutoff) ** -z * (of(1) + of(cutoff) / (z - of(1)))
        if UP.mul_2exp(abs(rest).hi, UP.precision) <= 1:
            break
        if moebius(k):
            factors = (of(1) - inverse_power(p, s * number(k), UP.precision) for p in small)
            zeta = reduce(Interval.__mul__, factors, progression_sum(Progression(1, 1, None), s * number(k)))
            result += zeta.log() * of(mpq(moebius(k), k))
    return result + rest.plus_or_minus()


@dataclass(frozen=True, eq=False)
class Alphabet:
    progressions: tuple[Progression, ...]
    bases: tuple[int, ...] = ()  # the b of each part b^n
    power: int = 0  # the k of n^k, or 0
    primes: bool = False

    def abscissa(self) -> mpq | None:
        """The sum of a^-s converges just for s above this; None for a finite alphabet."""
        if self.primes or any(part.last is None for part in self.progressions):
            return mpq(1)
        return mpq(1, self.power) if self.power else mpq(0) if self.bases else None

    def following(self, n: int) -> int | None:
        """The least digit from n on, if there is one."""
        found = [rest.first for part in self.progressions for rest in part.within(n, None)]
        found += [next(b**k for k in count(1) if b**k >= n) for b in self.bases]
        found += [int(gmpy2.iroot(n - 1, self.power)[0] + 1) ** self.power] if self.power else []
        found += [next(filter(gmpy2.is_prime, count(n)))] if self.primes else []
        return min(found, default=None)

    def classes(self, cutoff: int) -> set[tuple[int, int]]:
        """Pairs (a, d) such that the sets a + dZ cover the digits from the cutoff on."""
        parts = [part for part in self.progressions if part.within(cutoff, None)]
        pairs = {(a, 0) if a == last else (a % d, d) for a, d, last in parts}
        return pairs | set([(1, 2)] * self.primes + [(0, 1)] * bool(self.bases or self.power))

    def below(self, cutoff: int) -> list[int]:
        digits: set[int] = set()
        for first, step, last in (head for part in self.progressions for head in part.within(1, cutoff - 1)):
            digits.update(range(first, cutoff if last is None else last + 1, step)[: LIMITS["branches"] + 1])
            limit("branches", len(digits))
        digits.update(b**n for b in self.bases for n in range(1, cutoff.bit_length()) if b**n < cutoff)
        if self.power or self.primes:
            digits.update(filter(self.is_power_or_prime, range(1, cutoff)))
        return sorted(digits)

    def is_power_or_prime(self, digit: int) -> bool:
        return bool(self.power and gmpy2.iroot(digit, self.power)[1]) or (self.primes and is_prime(digit))


@cache
def tail_parts(alphabet: Alphabet, cutoff: int) -> tuple[list[Progression], set[int], Counter[tuple[Progression, int]]]:
    """The tail's long progressions, its lone digits, and, by inclusion and exclusion, the multiplicity of each set
    {n^k: n in a progression} in the union of the long progressions, `n^k` and (once they are added whole) `primes`."""
    parts = [rest for part in alphabet.progressions for rest in part.within(cutoff, None)]
    long = [part for part in parts if part.first != part.last]
    union: Counter[Progression] = Counter()
    for part in long:
        for both, times in [(both, times) for other, times in union.items() if times for both in part.meet(other)]:
            union[both] -= times
        union[part] += 1
        limit("progressions in a tail", len(union))
    signed = Counter({(part, 1): times for part, times in union.items() if times})
    for part, times in [(Progression(cutoff, 1, None), -1), *union.items()] if alphabet.power else []:
        signed.subtract({(root, alphabet.power): times for root in part.roots(alphabet.power)})
    if alphabet.primes:  # an endless progression holds no prime after its first member
        limit("branches", sum((last - first) // step + 1 for first, step, last in long if last))
        shared = {a for part in long for a in (part.members() if part.last else [part.first]) if is_prime(a)}
        signed.subtract((Progression(p, 1, p), 1) for p in shared)
    return long, {part.first for part in parts if part.first == part.last}, signed


@cache
def power_sum(alphabet: Alphabet, cutoff: int, exponent: Formula, bits: int) -> Interval:
    """The sum of a^-s over the digits a >= cutoff. Condition 5 makes it converge."""
    of, s = Interval.of, enclose(exponent)
    long, lone, signed = tail_parts(alphabet, cutoff)
    result = total(
        progression_sum(part, exponent * number(k)) * of(times) for (part, k), times in signed.items() if times
    )
    if alphabet.primes:
        result += prime_sum(cutoff, exponent)
    for base in alphabet.bases:  # list its first powers; the later ones add between 0 and a geometric series
        doublings = min(((of(bits) / s).scaled(0)[1] + cutoff.bit_length()), 50_000)
        stop = doublings // (base.bit_length() - 1) + 2
        lone = lone | {base**n for n in range(1, stop) if base**n >= cutoff}
        result += (of(base**stop) ** -s / (of(1) - of(base) ** -s)).hull(of(0))
    missing = (a for a in sorted(lone) if not any(p.holds(a) for p in long) and not alphabet.is_power_or_prime(a))
    return result + total(inverse_power(a, exponent, bits) for a in missing)


# G. Branch families (families-certificate.md, part A).


class Polynomial:
    """The sum of terms[i, j] n^i x^j. Its hat is u^degree times its value at n = 1/u."""

    def __init__(self, terms: Iterable[tuple[tuple[int, int], Formula]]) -> None:
        sums: dict[tuple[int, int], Formula] = defaultdict(lambda: ZERO)
        for powers, c in terms:
            sums[powers] += c
        self.terms = {powers: c for powers, c in sums.items() if not vanishes(c)}
        self.degree, self.degree_in_x = (max((powers[k] for powers in self.terms), default=0) for k in (0, 1))

    @staticmethod
    def of(c: Formula, i: int = 0, j: int = 0) -> Polynomial:
        return Polynomial([((i, j), c)])

    def __add__(self, other: Polynomial) -> Polynomial:
        return Polynomial([*self.terms.items(), *other.terms.items()])

    def __sub__(self, other: Polynomial) -> Polynomial:
        return self + other * Polynomial.of(-ONE)

    def __mul__(self, other: Polynomial) -> Polynomial:
        theirs = other.terms.items()
        return Polynomial(((i + k, j + m), a * b) for (i, j), a in self.terms.items() for (k, m), b in theirs)

    def by_n(self) -> Polynomial:
        return Polynomial(((i - 1, j), number(i) * c) for (i, j), c in self.terms.items() if i)

    def by_x(self) -> Polynomial:
        return Polynomial(((i, j - 1), number(j) * c) for (i, j), c in self.terms.items() if j)

    def hat(self, u: Formula, x: Formula = X) -> Formula:
        """The hat at u, as a formula in x."""
        result = ZERO
        for j in range(self.degree_in_x, -1, -1):
            terms = (self.terms.get((i, j), ZERO) for i in range(self.degree + 1))
            result = dot(result, x) + reduce(lambda before, c: dot(before, u) + c, terms)
        return result

    def in_u(self, x: Interval) -> list[Interval]:
        """The coefficients of the hat, as a polynomial in u."""
        rows = [[self.terms.get((i, j), ZERO) for j in range(self.degree_in_x + 1)] for i in range(self.degree + 1)]
        return [x.polynomial([enclose(c) for c in row]) for row in reversed(rows)]

    def sign(self, least: mpq, segment: Segment = (ZERO, ZERO)) -> int:
        """The one sign of the hat for 0 <= u <= 1/least and x in the segment. It is an end of the check if none."""
        sides = {sign(self.hat(u, x)) for u in (ZERO, number(1 / mpq(least))) for x in segment}
        require(sides in ({1}, {-1}), "it has a zero", "failed")
        side, of = sides.pop(), Interval.of

        def value(u: tuple[mpq, mpq], places: tuple[mpq, mpq]) -> Interval:
            return of(u[0]).hull(of(u[1])).polynomial(self.in_u(on_interval(segment, *places).x)) * of(side)

        with precision(512):
            boxes = [((mpq(0), 1 / mpq(least)), (mpq(0), mpq(1)))]
            for steps, ((a, b), (c, d)) in enumerate(boxes):
                if value((a, b), (c, d)).lo <= 0:
                    u, s = (a + b) / 2, (c + d) / 2
                    require(value((u, u), (s, s)).hi > 0, "it has a zero", "failed")
                    require(steps < STEPS, "cannot tell whether it has a zero", "undecided")
                    if value((u, u), (c, d)).lo > value((a, b), (s, s)).lo:  # halve the side that matters more
                        boxes += [((a, u), (c, d)), ((u, b), (c, d))]
                    else:
                        boxes += [((a, b), (c, s)), ((a, b), (s, d))]
        return side


def quotient(formula: Formula, divisors: list[Polynomial], limited: bool = True) -> tuple[Polynomial, Polynomial]:
    """The numerator and the denominator of A2, without cancelling. The divisors met are added to the list."""

    def checked(*pair: Polynomial) -> tuple[Polynomial, Polynomial]:
        limit("degree of a family", limited * max(max(p.degree, p.degree_in_x) for p in pair))
        return pair[0], pair[1]

    one = Polynomial.of(ONE)
    if formula.constant or not formula.parts:
        return Polynomial.of(formula) if formula.constant else Polynomial.of(ONE, +(formula is N), +(formula is X)), one
    rational = formula.op in ("+", "*") or (formula.op == "^" and formula.parts[1].is_integer())
    require(rational, "a family must be a rational function of n and x")
    p, q = quotient(formula.parts[0], divisors, limited)
    if formula.op != "^":
        r, s = quotient(formula.parts[1], divisors, limited)
        return checked(p * s + r * q if formula.op == "+" else p * r, q * s)
    if (k := int(formula.parts[1].rational)) < 0:
        divisors.append(p)
        p, q = q, p
    return reduce(lambda pair, _: checked(pair[0] * p, pair[1] * q), range(abs(k)), (one, one))


@dataclass(frozen=True, eq=False)
class Tail:
    """The maps `formula` = limit + offset/bottom, of derivative slope/bottom^2, for the digits n >= cutoff."""

    formula: Formula
    alphabet: Alphabet
    cutoff: int
    limit: Formula
    offset: Polynomial
    bottom: Polynomial
    slope: Polynomial

    @property
    def kappa(self) -> int:
        return 2 * self.bottom.degree - self.slope.degree


def regular_tail(formula: Formula, alphabet: Alphabet, cutoff: int, segment: Segment) -> Tail:
    """Condition 1 for a tail, which is (R1) and (R2)."""
    divisors: list[Polynomial] = []
    top, bottom = quotient(formula, divisors)
    slope = top.by_x() * bottom - top * bottom.by_x()
    others = {
        "dT/dx": slope,
        "dT/dn": top.by_n() * bottom - top * bottom.by_n(),
        "d2T/dndx": slope.by_n() * bottom - Polynomial.of(TWO) * slope * bottom.by_n(),
    }
    for name, polynomial in [*zip(repeat("a divisor"), divisors), *others.items()]:
        with about(f"condition 1, {name} for real n >= {cutoff} or in the limit"):
            polynomial.sign(cutoff, segment)
    shrinks = top.degree <= bottom.degree and slope.degree < 2 * bottom.degree
    require(shrinks, "condition 1: the images do not shrink to a point as n grows", "failed")
    end = top.hat(ZERO, segment[0]) / bottom.hat(ZERO, segment[0]) if top.degree == bottom.degree else ZERO
    offset = top - Polynomial.of(end) * bottom  # its terms of the highest degree cancel, as kappa >= 1
    offset = Polynomial(term for term in offset.terms.items() if term[0][0] < bottom.degree)
    return Tail(formula, alphabet, cutoff, end, offset, bottom, slope)


@lru_cache(maxsize=256)
def quadrature(alphabet: Alphabet, cutoff: int, s: Formula, size: int, bits: int) -> list[tuple[Formula, Interval]]:
    """The Chebyshev points u of [0, 1/M], and weights w such that the sum of w g(u) is the sum of n^-s g(1/n) over
    the digits n >= M, for each polynomial g of degree below the size."""
    of, angles = Interval.of, [PI * number(mpq(k, 2 * size)) for k in range(4 * size)]
    bits += size * (3 + alphabet.primes * cutoff.bit_length())
    with precision(bits := bits - bits % 32 + 32):
        # After k steps, sums[j] is the sum of n^-s (M/n)^j T_k(2M/n - 1), by the recurrence of Chebyshev's T_k.
        sums = [power_sum(alphabet, cutoff, s + number(j), bits) * of(cutoff**j) for j in range(size)]
        moments, before = [sums[0] / of(2)], None
        while after := [b + b - a for a, b in pairwise(sums)]:
            before, sums = sums, [a + a - b for a, b in zip(after, before, strict=False)] if before else after
            moments.append(sums[0])
        cosines = [enclose(make("cos", angle)) for angle in angles]
        return [
            (
                (ONE + make("cos", angles[i])) / number(2 * cutoff),
                total(moment * cosines[i * k % (4 * size)] for k, moment in enumerate(moments)) * of(mpq(2, size)),
            )
            for i in range(1, 2 * size, 2)
        ]


def points_needed(tail: Tail, piece: Piece, t: Formula, x: Interval) -> int:
    """A size at which the quadrature is within 2^-bits of the tail's term. By A4 it is within 2 B S 2^(-jK), if
    g(u) = G^t Q(F) is analytic and at most B for complex |u| <= r = (1 + 2^(j - 2))/M."""
    of, sizes = Interval.of, list[int]()
    mass = power_sum(tail.alphabet, tail.cutoff, number(tail.kappa) * t, UP.precision)
    hats = [[abs(a) for a in polynomial.in_u(x)] for polynomial in (tail.offset, tail.bottom, tail.slope)]
    q, distance = [of(abs(a)) for a in piece.coefficients], abs(enclose(tail.limit) - of(piece.centre))
    for j in range(1, 100):
        r = of((1 + mpq(2**j, 4)) / tail.cutoff)
        offset, bottom, slope = (first + (r * r.polynomial([*rest, of(0)])).plus_or_minus() for first, *rest in hats)
        if not (bottom.lo > 0 and slope.lo > 0):
            break
        reach = distance + r ** of(tail.bottom.degree - tail.offset.degree) * abs(offset) / bottom
        most = (slope / (bottom * bottom)) ** enclose(t) * (reach / of(piece.radius)).polynomial(q)
        sizes.append(abs(of(2) * most * mass).scaled(UP.precision)[1].bit_length() // j + 1)
        if sizes[-1] > min(sizes) or sizes[-1] == 1:
            break
    if not sizes:
        raise TooWide
    require(min(sizes) < STEPS, "the sum over a tail needs too many terms", "undecided")
    return min(sizes) + min(sizes) % 2  # fewer different sizes mean more shared work


def tail_term(tail: Tail, piece: Piece, t: Formula, at: Evaluator[Value]) -> Value:
    """The sum of |T_n'|^t Q(T_n x) = n^(-kappa t) G^t Q(F) over a tail."""
    size, bits = points_needed(tail, piece, t, at.x.range()), UP.precision
    result = at.x.of(Interval.of(mpq(1, 2**bits)).plus_or_minus())
    for u, weight in quadrature(tail.alphabet, tail.cutoff, number(tail.kappa) * t, size, bits):
        bottom = tail.bottom.hat(u)
        f = tail.limit + u ** number(tail.bottom.degree - tail.offset.degree) * tail.offset.hat(u) / bottom
        result += at.x.of(weight) * at.weight(tail.slope.hat(u) * bottom**-TWO, t) * piece.on(at, f)
    return result


# H. Reading the system (section 2).

NATURAL = "[1-9][0-9]*"
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
DECIMAL = r"[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?"
TOKEN = f"{DECIMAL}|[a-z]+|[^ ]"
ABBREVIATIONS = {
    "sqrt": "x^(1/2)",
    "tan": "sin(x)/cos(x)",
    "sinh": "(exp(x) - 1/exp(x))/2",
    "cosh": "(exp(x) + 1/exp(x))/2",
    "tanh": "1 - 2/(exp(x)^2 + 1)",
    "asin": "2*atan(x/(1 + sqrt(1 - x^2)))",
    "acos": "pi/2 - asin(x)",
    "asinh": "log(x + sqrt(x^2 + 1))",
    "acosh": "log(x + sqrt(x^2 - 1))",
    "atanh": "log((1 + x)/(1 - x))/2",
}


def quote(value: object) -> str:
    shown = json.dumps(value)
    return shown if len(shown) <= 60 else shown[:57] + "..."


def read_object(value: Any, place: str, required: str, optional: str = "") -> dict[str, Any]:
    require(isinstance(value, dict), f"{place} must be an object")
    for key in value:
        require(key in f"{required} {optional}".split(), f"{place} cannot have the key {quote(key)} here")
    for key in required.split():
        require(key in value, f"{place} lacks the key {quote(key)}")
    return dict(value)


def read_list(value: Any, place: str, least: int = 1, most: int = sys.maxsize) -> list[Any]:
    size = f"{least} items" if least == most else f"{least} or more items"
    require(isinstance(value, list) and least <= len(value) <= most, f"{place} must be a list of {size}")
    return list(value)


def read_text(value: Any, kind: str, pattern: str = "(?s).*") -> str:
    if not (isinstance(value, str) and re.fullmatch(pattern, value)):
        raise Stop("error", f"{quote(value)} is not a string that holds {kind}")
    return value


def read_name(value: Any) -> str:
    require(read_text(value, "a name of 1 to 200 characters", ".{1,200}").isprintable(), "a name must be printable")
    return str(value)


def read_natural(value: Any) -> int:
    natural = mpz(read_text(value, "a positive integer", NATURAL))
    limit("size of a digit", natural)
    return int(natural)


def read_word(value: Any) -> tuple[int, ...]:
    return tuple(map(read_natural, read_text(value, "a word", "[0-9 ]+").split(" ")))


def count_digits(value: Any) -> int:
    mantissa, _, exponent = read_text(value, "a rational", f"-?(?:{DECIMAL}|[0-9]+/{NATURAL})").lower().partition("e")
    digits = max(map(len, mantissa.lstrip("-").replace(".", "").split("/"))) + mpz(exponent.lstrip("+-") or "0", 10)
    limit("digits in one number", max(digits, len(exponent)))
    return int(digits)


def read_rational(value: Any) -> mpq:
    count_digits(value)
    mantissa, _, exponent = value.lower().partition("e")
    top, _, bottom = mantissa.partition("/")
    whole, _, places = top.partition(".")
    shift = mpz(exponent.lstrip("+") or "0", 10) - len(places)
    return mpq(mpz(whole + places, 10), mpz(bottom or "1", 10)) * mpq(10) ** shift


class Parser:
    """The grammar of section 2, by recursive descent."""

    def __init__(self, text: Any, variables: str) -> None:
        limit("characters in a formula", len(read_text(text, "a formula")))
        self.tokens = deque([*re.findall(TOKEN, text), "end of formula"])
        self.names = {"pi": PI} | {name: X if name == "x" else N for name in variables}

    def take(self, *choices: str) -> str | None:
        return self.tokens.popleft() if self.tokens[0] in choices else None

    def chain(self, depth: int, signs: str = "+-") -> Formula:
        """A sum, or a product if the signs are "*/"."""
        operand = self.unary if signs == "*/" else lambda depth: self.chain(depth, "*/")
        result, length = operand(depth), 1
        while op := self.take(*signs):
            limit("depth of a formula", length := length + 1)
            result = ARITHMETIC[op](result, operand(depth))
        return result

    def unary(self, depth: int) -> Formula:
        limit("depth of a formula", depth)
        if op := self.take("+", "-"):
            return self.unary(depth + 1) if op == "+" else -self.unary(depth + 1)
        base = self.atom(depth)
        if not self.take("^"):
            return base
        exponent = self.unary(depth + 1)
        if exponent.op == "number":
            limit("size of an exponent", abs(exponent.rational))
        return base**exponent

    def atom(self, depth: int) -> Formula:
        if name := self.take(*self.names):
            return self.names[name]
        if re.fullmatch(DECIMAL, self.tokens[0]):
            return number(read_rational(self.tokens.popleft()))
        function = self.take("exp", "log", "sin", "cos", "atan", *ABBREVIATIONS)
        require(self.take("("), f"unexpected {quote(self.tokens[0])}")
        u = self.chain(depth + 1)
        require(self.take(")"), "a bracket is not closed")
        if function in ABBREVIATIONS:
            return substitute(read_formula(ABBREVIATIONS[function], "x"), X, u)
        return make(function, u) if function else u


def read_formula(text: Any, variables: str = "") -> Formula:
    with about(f"in {quote(text)}"):
        parser = Parser(text, variables)
        formula = parser.chain(1)
        require(len(parser.tokens) == 1, f"unexpected {quote(parser.tokens[0])}")
    return formula


@contextmanager
def about(place: str) -> Iterator[None]:
    """Add the place to the reason of any Stop."""
    try:
        yield
    except Stop as stop:
        raise Stop(stop.args[0], f"{place}: {stop.args[1]}") from None


def read_segment(value: Any) -> Segment:
    left, right = map(read_formula, read_list(value, "an interval", 2, 2))
    return left, right


def read_alphabet(value: Any) -> Alphabet:
    progressions, bases, powers, parts = [], list[int](), list[int](), read_text(value, "an alphabet").split(", ")
    limit("branches", len(parts))
    for part in parts:
        if match := re.fullmatch(r"([0-9]+)(\.\.([0-9]+)?(?: step ([0-9]+))?)?", part):
            first, step = read_natural(match[1]), read_natural(match[4] or "1")
            last = first if not match[2] else read_natural(match[3]) if match[3] else None
            require(last is None or first <= last, f"the range {part} runs backwards")
            progressions += Progression(first, step, last).within(first, None)
        elif match := re.fullmatch(r"n\^([0-9]+)|([0-9]+)\^n", part):
            size = read_natural(match[1] or match[2])
            require(size >= 2, f"{part} needs a number that is at least 2")
            (powers if match[1] else bases).append(size)
        else:
            require(part == "primes", f"{quote(part)} is not a part of an alphabet")
    require(len(powers) <= 1, "an alphabet has at most one part n^k")
    limit("k in n^k", power := max(powers, default=0))
    coprime = any(last is None and gcd(first, step) == 1 for first, step, last in progressions)
    require(not (coprime and "primes" in parts), "with primes, an endless progression needs gcd(a, d) > 1")
    return Alphabet(tuple(progressions), tuple(bases), power, "primes" in parts)


Matrix = tuple[Formula, Formula, Formula, Formula]
IDENTITY = ONE, ZERO, ZERO, ONE
Symbol = int | str  # only the powers of a parabolic word have strings


@dataclass(frozen=True, eq=False)
class Branch:
    source: str
    target: str
    map: Formula  # for a tail, the map T_M at its cutoff
    matrix: Matrix | None
    tail: Tail | None = None

    @cached_property
    def slope(self) -> Formula:
        if self.matrix is None:
            return derivative(self.map)
        a, b, c, d = self.matrix
        return dot(a, d, -b, c) * (dot(c, X) + d) ** -TWO


@dataclass
class System:
    intervals: dict[str, Segment]
    branches: dict[Symbol, Branch]
    granted: tuple[int, ...] = ()  # the conditions that hold by construction
    blocks: list[tuple[int, ...]] = field(default_factory=list)
    forbidden: list[tuple[int, ...]] = field(default_factory=list)
    groups: list[tuple[int, ...]] = field(default_factory=list)
    remembered: list[tuple[int, ...]] = field(default_factory=list)  # more words whose suffixes are states
    cycles: list[tuple[str, tuple[int, ...], int]] = field(default_factory=list)  # state, word, cutoff
    hulls_used: bool = False  # conditions 1 to 3 were proved only along admissible words


def read_matrix(value: Any) -> Matrix:
    (a, b), (c, d) = map(read_segment, read_list(value, "a matrix", 2, 2))
    require(sign(a * d - b * c), f"the matrix {quote(value)} has determinant 0")
    return a, b, c, d


def compose(*matrices: Matrix) -> Matrix:
    a, b, c, d = IDENTITY
    for p, q, r, s in matrices:
        a, b, c, d = dot(a, p, b, r), dot(a, q, b, s), dot(c, p, d, r), dot(c, q, d, s)
    return a, b, c, d


def inverse(matrix: Matrix) -> Matrix:
    return matrix[3], -matrix[1], -matrix[2], matrix[0]


@cache
def matrix_of(formula: Formula) -> Matrix | None:
    """The matrix of a formula that is a Moebius map by its shape. A constant b gets (0, b, 0, 1)."""
    if formula.constant or formula is X:
        return IDENTITY if formula is X else (ZERO, formula, ZERO, ONE)
    u, v = matrix_of(formula.parts[0]), matrix_of(formula.parts[-1])
    if u and v and formula.op == "^" and formula.parts[1] is -ONE:
        return u[2], u[3], u[0], u[1]
    if not (u and v and formula.op in ("+", "*")):
        return None
    for (a, b, c, d), (p, q, r, s) in ((u, v), (v, u)):
        if formula.op == "+" and vanishes(r) and (vanishes(p) or vanishes(c)):
            return dot(a, s, c, q, d, p), dot(b, s, d, q), dot(c, s), dot(d, s)
        if formula.op == "*" and vanishes(p) and (vanishes(r) or vanishes(c)):
            return dot(a, q), dot(b, q), dot(c, s, d, r), dot(d, s)
    return None


def moebius_branch(source: str, target: str, matrix: Matrix) -> Branch:
    a, b, c, d = matrix
    return Branch(source, target, (a * X + b) / (c * X + d), matrix)


def member(source: str, target: str, formula: Formula, n: int, tail: Tail | None = None) -> Branch:
    formula = substitute(formula, N, number(n))
    return Branch(source, target, formula, matrix_of(formula), tail)


def group_system(segments: list[Segment], matrix: Callable[[int, int], Matrix | None]) -> System:
    """The system with the map matrix(i, j), where there is one, from interval i to interval j (counted from 0)."""
    limit("branches", len(segments) * (len(segments) - 1))
    pairs = [(i, j) for i in range(len(segments)) for j in range(len(segments))]
    branches = [moebius_branch(str(i + 1), str(j + 1), m) for i, j in pairs if (m := matrix(i, j))]
    intervals = {str(i): segment for i, segment in enumerate(segments, 1)}
    return System(intervals, dict(enumerate(branches, 1)))


def reflection_system(circles: list[Segment]) -> System:
    reflections = [((p + q) * HALF, -p * q, ONE, -(p + q) * HALF) for p, q in circles]  # r^2 - c^2 = -pq
    charts, inner = [IDENTITY] * len(circles), circles
    for i, (p, q) in enumerate(circles):
        others = circles[:i] + circles[i + 1 :]
        if all(contains((p, q), other) and not contains(other, (p, q)) for other in others):
            charts[i], inner = reflections[i], others
    apart = not any(overlap(a, b) for a, b in combinations(inner, 2))
    require(apart, "the circles must have disjoint interiors, but for an outer one that holds the others")
    return group_system(circles, lambda i, j: None if i == j else compose(charts[j], reflections[j], charts[i]))


def generator_system(value: Any, layout: dict[str, Any]) -> System:
    generators = [read_matrix(matrix) for matrix in read_list(value, "generators")]
    moves = read_list(layout.get("moves", []), "moves", 0)
    limit("moves", len(moves))
    for move in map(read_word, moves):
        require(len(set(move)) == len(move) <= 2 and max(move) <= len(generators), f"{quote(move)} is not a move")
        g, h = generators[move[0] - 1], generators[move[-1] - 1]
        generators[move[0] - 1] = compose(g, h) if len(move) == 2 else inverse(g)
    maps: list[Matrix] = []
    partners: list[int] = []
    for g in generators:
        of_order_two = "charts" in layout and sign(g[0] + g[3]) == 0
        partners += [len(maps)] if of_order_two else [len(maps) + 1, len(maps)]
        maps += [g] if of_order_two else [g, inverse(g)]
    size = len(maps)
    segments = [read_segment(pair) for pair in read_list(layout["intervals"], "layout.intervals", size, size)]
    if "charts" in layout:
        require("chart" not in layout, "chart cannot go with charts")
        charts = [read_matrix(chart) for chart in read_list(layout["charts"], "charts", size, size)]
    else:
        require("parabolic" not in layout, "parabolic words of generators need charts")
        apart = all(compare(a[1], b[0]) < 0 or compare(b[1], a[0]) < 0 for a, b in combinations(segments, 2))
        require(apart, "the intervals of the generators must be disjoint")
        charts = [read_matrix(layout["chart"]) if "chart" in layout else IDENTITY] * size
    return group_system(
        segments, lambda i, j: None if partners[i] == j else compose(charts[j], maps[j], inverse(charts[i]))
    )


def read_cutoff(layout: dict[str, Any], alphabet: Alphabet) -> int:
    """The cutoff; without one, a number above all digits."""
    if "cutoff" not in layout:
        require(alphabet.abscissa() is None, "infinitely many branches need a cutoff")
        return LIMITS["size of a digit"] + 1
    limit("cutoff", cutoff := read_natural(layout["cutoff"]))
    require(cutoff >= 4, "the cutoff must be at least 4")
    require("by_letter" not in layout, "by_letter cannot go with a cutoff")
    return cutoff


def digit_system(keys: dict[str, Any], layout: dict[str, Any], widen: bool) -> System:
    """`alphabet`, `blocks` or `hecke`. To widen is to add the digits above `known_up_to`."""
    blocks = [read_word(block) for block in read_list(keys["blocks"], "blocks")] if "blocks" in keys else []
    if "hecke" in keys:
        alphabet, w, interval = read_alphabet("1.."), read_formula(keys["hecke"]), (-ONE, ONE)
        require(compare(w, TWO) > 0, "hecke must be greater than 2")
        families = {1: -ONE / (N * w + X), -1: ONE / (N * w - X)}
    else:
        alphabet = read_alphabet(keys.get("alphabet", ", ".join(str(a) for block in blocks for a in block)))
        interval, families = (ZERO, ONE), {1: ONE / (N + X)}
    if "known_up_to" in keys:
        known = read_natural(keys["known_up_to"])
        require(not alphabet.following(known + 1), "the alphabet has a digit above known_up_to")
        if widen:
            alphabet = replace(alphabet, progressions=(*alphabet.progressions, Progression(known + 1, 1, None)))
    cutoff, branches = read_cutoff(layout, alphabet), dict[Symbol, Branch]()
    limit("branches", len(digits := alphabet.below(cutoff)) * len(families))
    for side, formula in families.items():
        branches |= {side * n: member("I", "I", formula, n) for n in digits}
        if alphabet.following(cutoff):
            tail = regular_tail(formula, alphabet, cutoff, interval)
            branches[side * cutoff] = member("I", "I", formula, cutoff, tail)
    return System({"I": interval}, branches, granted=(1, 2, 3, 9), blocks=blocks)


def read_intervals(value: Any) -> dict[str, Segment]:
    require(isinstance(value, dict), "intervals must be an object")
    return {read_name(name): read_segment(pair) for name, pair in value.items()}


def map_system(keys: dict[str, Any], layout: dict[str, Any]) -> System:
    """`maps` or `edges`. The members of families that are in no tail get their symbols after those of the list."""
    if "maps" in keys:
        items = [
            m if isinstance(m, str) else read_object(m, "a family", "map n") for m in read_list(keys["maps"], "maps")
        ]
        edges = [{"from": "I", "to": "I", **({"map": item} if isinstance(item, str) else item)} for item in items]
        segments = read_intervals({"I": keys["interval"]})
    else:
        edges = [read_object(edge, "an edge", "from to map", "n") for edge in read_list(keys["edges"], "edges")]
        segments = read_intervals(keys["intervals"])
    limit("branches", len(edges))
    require("cutoff" not in layout or any("n" in edge for edge in edges), "a cutoff needs a family")
    branches, members, tails = dict[Symbol, Branch](), list[Branch](), 0
    for j, edge in enumerate(edges, 1):
        source, target = read_name(edge["from"]), read_name(edge["to"])
        require(source in segments and target in segments, f"edge {j} names an unknown interval")
        formula = read_formula(edge["map"], "xn" if "n" in edge else "x")
        if "n" not in edge:
            branches[j] = Branch(source, target, formula, matrix_of(formula))
            continue
        with about(f"family {j}"):
            require(not keys.get("forbid") and "matrix" not in keys, "a family goes with neither forbid nor matrix")
            require({"n", "x"} <= set(re.findall(TOKEN, edge["map"])), "both n and x must occur")
            quotient(formula, [])  # refuses what is not rational
            alphabet = read_alphabet(edge["n"])
            cutoff = read_cutoff(layout, alphabet)
            members += [member(source, target, formula, n) for n in alphabet.below(cutoff)]
            limit("branches", len(branches) + len(members))
            if alphabet.following(cutoff):
                limit("tails", tails := tails + 1)
                cutoff = max(cutoff, alphabet.following(1) or 0)
                tail = regular_tail(formula, alphabet, cutoff, segments[source])
                branches[j] = member(source, target, formula, cutoff, tail)
    return System(segments, branches | dict(enumerate(members, len(edges) + 1)))


def check_escapes(parts: list[tuple[Segment, Formula]], first: int, gap: Segment) -> None:
    """Each point of a gap of the first part comes to lie in no part within 32 steps."""
    ends = [(enclose(left), enclose(right)) for (left, right), _ in parts]

    @cache
    def is_smooth(k: int) -> bool:
        with suppress(Stop):
            check_smooth(parts[k][1], parts[k][0])
            return True
        return False

    def values_on(k: int, box: Interval) -> Interval:
        """Where a map is monotone, its ends give a far tighter enclosure."""
        formula, at = parts[k][1], Evaluator(box)
        with suppress(TooWide):
            if (
                ends[k][0].hi <= box.lo < box.hi <= ends[k][1].lo
                and is_smooth(k)
                and abs(at.value(derivative(formula))).lo > 0
            ):
                return reduce(Interval.hull, [Evaluator(Interval(x, x)).value(formula) for x in box.ends()])
        return at.value(formula)

    def follow(low: mpq, high: mpq) -> tuple[int, bool]:
        """A bound on the steps that end in a part, and whether each certainly does."""
        boxes, certain = {first: on_interval(gap, low, high).x}, True
        with suppress(TooWide):
            for steps in range(32):
                values, boxes = [values_on(k, box) for k, box in boxes.items()], {}
                certain = certain and any(a.hi <= v.lo and v.hi <= b.lo for v in values for a, b in ends)
                for value, (k, (a, b)) in ((value, part) for value in values for part in enumerate(ends)):
                    if value.lo <= b.hi and a.lo <= value.hi:
                        box = Interval(max(value.lo, a.lo), min(value.hi, b.hi))
                        boxes[k] = box.hull(boxes.get(k, box))
                if not boxes:
                    return steps, False
            return 32, certain
        return 32, False

    heap, budget = [(0, mpq(0), mpq(1))], STEPS
    while heap:
        _, low, high = heappop(heap)
        require(budget := budget - 1, "cannot tell whether the partition misses points that stay", "undecided")
        if follow(low, high)[0] == 32:
            steps, stays = follow(middle := (low + high) / 2, middle)  # search first where points stay longest
            require(not stays, f"the partition misses points that stay, near {near(point(gap, middle))}", "failed")
            heappush(heap, (-steps, low, middle))
            heappush(heap, (-steps, middle, high))


@cache
def check_real(formula: Formula, gap: Segment) -> None:
    """No fractional power has a negative base, which an enclosure would pass over. `check_escapes` rules out poles."""
    if not formula.constant:
        for part in formula.parts:
            check_real(part, gap)
        if formula.op == "^" and not formula.parts[1].is_integer():
            check_nonnegative(formula.parts[0], gap)


def check_in_order(segments: list[Segment], name: str) -> None:
    ordered = all(compare(a[1], b[0]) <= 0 for a, b in pairwise(segments)) and all(compare(*a) < 0 for a in segments)
    require(ordered, f"the {name} must have positive length, and be listed from left to right without overlap")


def expanding_system(keys: dict[str, Any], layout: dict[str, Any]) -> System:
    """The inverse branches of expanding-certificate.md, whose four conditions are checked here."""
    interval, value = read_segment(keys["interval"]), keys["expanding"]
    items = [{"on": keys["interval"], "map": value}] if isinstance(value, str) else read_list(value, "expanding")
    limit("parts of an expanding map", len(items))
    parts = [
        (read_segment(read_object(item, "a part", "on map")["on"]), read_formula(item["map"], "x")) for item in items
    ]
    limit("intervals of a partition", len(pairs := read_list(layout.get("partition", []), "partition", 0)))
    partition = {str(i): read_segment(pair) for i, pair in enumerate(pairs, 1)}
    check_in_order([on for on, _ in parts], "parts")
    check_in_order(list(partition.values()), "intervals of the partition")
    require(all(contains(interval, on) for on, _ in parts), "each part must lie in the interval")
    inverses, matrices = {}, {}
    for name, segment in partition.items():
        forward = next((formula for on, formula in parts if contains(on, segment)), None)
        if forward is None:
            raise Stop("error", f"interval {name} of the partition must lie in one part")
        with about(f"the map on interval {name}"):
            check_smooth(forward, segment)
            check_sign(derivative(forward), segment, "the derivative")
        inverses[name] = Inverse(forward, segment, sign(substitute(derivative(forward), X, segment[0])))
        matrices[name] = (matrix := matrix_of(forward)) and inverse(matrix)
    branches = []
    for source, segment in partition.items():
        for target, backward in inverses.items():
            if overlap(reach := span(substitute(backward.forward, X, end) for end in backward.segment), segment):
                reason = f"the partition is not Markov: interval {target} covers only a part of interval {source}"
                require(contains(reach, segment), reason, "failed")
                matrix = matrices[target]
                implicit = Branch(source, target, make(backward, X), None)
                branches.append(moebius_branch(source, target, matrix) if matrix else implicit)
    for k, (on, formula) in enumerate(parts):
        cuts = [on[0], *(end for segment in partition.values() if contains(on, segment) for end in segment), on[1]]
        for gap in zip(cuts[::2], cuts[1::2], strict=True):
            if compare(*gap) < 0:
                with precision(512):
                    check_real(formula, gap)
                    check_escapes(parts, k, gap)
    return System(partition, dict(enumerate(branches, 1)), granted=(1, 2, 9))


KINDS = {  # the required and optional keys of the system, and then of the layout
    "alphabet": ("alphabet", "known_up_to forbid", "", "cutoff by_letter"),
    "blocks": ("blocks", "forbid", "", "by_letter"),
    "hecke": ("hecke", "", "", "cutoff"),
    "maps": ("interval maps", "forbid matrix", "", "by_letter merge cutoff parabolic"),
    "edges": ("intervals edges", "forbid matrix", "", "by_letter merge cutoff parabolic"),
    "expanding": ("interval expanding", "", "", "partition parabolic"),
    "circles": ("circles", "", "", "parabolic"),
    "angle": ("angle", "", "", "parabolic"),
    "generators": ("generators", "", "intervals", "moves chart charts parabolic"),
}


def read_system(value: Any, layout: Any, widen: bool) -> System:
    kind = next((kind for kind in KINDS if isinstance(value, dict) and kind in value), "")
    require(
        kind, f"system must be an object with one of the keys {', '.join(KINDS)}; referee_plane.py checks the plane"
    )
    keys = read_object(value, "system", KINDS[kind][0], KINDS[kind][1] + " name")
    layout = read_object(layout, "layout", *KINDS[kind][2:])
    read_name(keys.get("name", "no name"))
    if kind in ("alphabet", "blocks", "hecke"):
        system = digit_system(keys, layout, widen)
    elif kind in ("maps", "edges"):
        system = map_system(keys, layout)
    elif kind == "expanding":
        system = expanding_system(keys, layout)
    elif kind == "circles":
        circles = [read_segment(pair) for pair in read_list(keys["circles"], "circles", 2)]
        system = reflection_system(circles)
    elif kind == "angle":
        quarter, third = read_formula(keys["angle"]) / number(4), PI / number(3)
        require(sign(quarter) > 0 and compare(quarter, third * HALF) <= 0, "the angle must lie in (0, 2*pi/3]")
        if compare(quarter, third * HALF) == 0:
            system = reflection_system([(-ONE, ONE), (-ONE, ZERO), (ZERO, ONE)])
        else:
            a, b, c = map(tan, (quarter, third - quarter, third + quarter))
            system = reflection_system([(-a, a), (b, c), (-c, -b)])
    else:
        system = generator_system(keys["generators"], layout)
    for name, (left, right) in system.intervals.items():
        require(compare(left, right) < 0, f"the interval {quote(name)} must have positive length")
    read_rules(system, keys, layout)
    return system


def read_rules(system: System, keys: dict[str, Any], layout: dict[str, Any]) -> None:
    """Add `forbid`, `matrix`, `merge`, `parabolic` and `by_letter` to the system."""
    system.forbidden = [read_word(word) for word in read_list(keys.get("forbid", []), "forbid", 0)]
    system.groups = [read_word(word) for word in read_list(layout.get("merge", []), "merge", 0)]
    for cycle in read_list(layout["parabolic"], "parabolic") if "parabolic" in layout else []:
        state, word = (
            read_text(read_object(cycle, "a cycle", "state word cutoff")["state"], "a state name"),
            cycle["word"],
        )
        system.remembered += [] if state.startswith("@") else [read_word(state)]
        system.cycles.append((state, read_word(word), cutoff := read_natural(cycle["cutoff"])))
        require(cutoff >= 4, "the cutoff must be at least 4")
        limit("cutoff of a cycle", cutoff)
        limit("cycles", len(system.cycles))
    words = system.remembered + [word for _, word, _ in system.cycles]
    limit("symbols in a word of a cycle", max(map(len, words), default=0))
    for j in {j for word in system.forbidden + system.groups + words for j in word}:
        require(
            j in system.branches and not system.branches[j].tail, f"{j} in a word is not a branch (below the cutoff)"
        )
    merged = [j for group in system.groups for j in group]
    require(len(set(merged)) == len(merged), "merge lists a branch twice")
    require(all(len(group) > 1 for group in system.groups), "a word of merge must list two or more branches")
    require(layout.get("by_letter", True) is True, "by_letter can only be true")
    if "by_letter" in layout or "matrix" in keys:
        system.remembered += [(int(j),) for j in system.branches]
    size = len(system.branches)
    for j, row in enumerate(read_list(keys["matrix"], "matrix", size, size) if "matrix" in keys else [], 1):
        cells = read_text(row, f"a row of {size} zeros and ones", f"[01](?: [01]){{{size - 1}}}").split(" ")
        system.forbidden += [(j, k) for k, cell in enumerate(cells, 1) if cell == "0"]


# I. The automaton (section 3).


def suffix_steps(system: System) -> list[dict[Symbol, int]]:
    """Where each branch leads from each suffix state, or node. The first are the empty words at the intervals."""
    branches, roots = system.branches, {name: i for i, name in enumerate(system.intervals)}
    children: dict[tuple[int, Symbol], int] = {}

    def insert(word: tuple[int, ...]) -> int:
        node = roots[branches[word[-1]].source]
        for j in reversed(word):
            node = children.setdefault((node, j), len(roots) + len(children))
        return node

    # A word that does not compose is discarded, so that its suffixes are not nodes.
    words = [w for w in system.forbidden if all(branches[j].source == branches[k].target for j, k in pairwise(w))]
    dead = {insert(word) for word in words}
    for word in system.remembered:
        insert(word)
    first_steps: list[dict[Symbol, int]] = [{} for _ in roots]
    for j, branch in branches.items():
        first_steps[roots[branch.source]][j] = roots[branch.target]
    steps: list[dict[Symbol, int]] = [{} for _ in range(len(roots) + len(children))]
    queue = list(enumerate(first_steps))  # a node, and the steps of its longest proper prefix that is a node
    for node, fallback in queue:
        limit("states times branches", len(queue) * len(branches))
        for j, shorter in fallback.items():
            if (child := children.get((node, j))) not in dead:
                steps[node][j] = shorter if child is None else child
                if child is not None:
                    queue.append((child, steps[shorter]))
    return steps


def remainder_steps(blocks: list[tuple[int, ...]]) -> list[dict[Symbol, set[int]]]:
    """For each proper prefix of a block, where each digit leads. The empty prefix is 0."""
    steps: list[dict[Symbol, set[int]]] = [{}]
    longer: dict[tuple[int, int], int] = {}
    for *start, last in blocks:
        prefix = 0
        for a in start:
            if longer.setdefault((prefix, a), len(steps)) == len(steps):
                steps.append({a: {prefix}})
            prefix = longer[prefix, a]
        steps[0].setdefault(last, set()).add(prefix)
    return steps


def parabolic_tail(matrices: list[Matrix | None], cutoff: int) -> Tail:
    """Condition 10. The powers of the product are p + (x - p)/(1 + n gamma (x - p))."""
    require(all(matrices), "a branch is not a Moebius map", "failed")
    a, b, c, d = compose(*filter(None, matrices))
    exactly = sign((a - d) * (a - d) + number(4) * b * c) == 0 and sign(c) and sign(a + d)
    require(exactly, "the word is not parabolic with a finite fixed point", "failed")
    p, gamma, one = (a - d) / (TWO * c), TWO * c / (a + d), Polynomial.of(ONE)
    offset = Polynomial.of(ONE, 0, 1) - Polynomial.of(p)
    formula, bottom = p + (X - p) / (ONE + N * gamma * (X - p)), one + Polynomial.of(gamma, 1) * offset
    return Tail(formula, read_alphabet("1.."), cutoff, p, offset, bottom, one)


class Cycle(NamedTuple):
    word: tuple[int, ...]
    tail: Tail  # of the powers of the word
    state: int
    copy: int


class Automaton:
    """States are numbered from 0, and steps[s][j] is where branch j leads from state s."""

    def __init__(self, system: System) -> None:
        self.system, self.branches = system, system.branches
        suffixes, remainders = suffix_steps(system), remainder_steps(system.blocks)
        representative: dict[Symbol, Symbol] = {j: group[0] for group in system.groups for j in group}
        states = [(frozenset([i]), frozenset(range(len(remainders)))) for i in range(len(system.intervals))]
        numbers = {state: i for i, state in enumerate(states)}
        self.starts = {name: i for i, name in enumerate(system.intervals)}
        self.places = list(system.intervals)
        self.parents: dict[int, tuple[Symbol, int]] = {}
        self.steps: list[dict[Symbol, int]] = []
        for nodes, prefixes in states:
            limit("states", len(states))
            limit("states times branches", len(states) * len(system.branches) * bool(system.blocks))
            reached, left, steps = defaultdict(set), defaultdict[Symbol, set[int]](set), {}
            for j, node in (step for member in nodes for step in suffixes[member].items()):
                reached[representative.get(j, j)].add(node)
            for j, shorter in (step for prefix in prefixes for step in remainders[prefix].items()):
                left[j] |= shorter
            for j in [j for j in reached if j in left] if system.blocks else reached:
                state = frozenset(reached[j]), frozenset(left[j]) if system.blocks else prefixes
                steps[j] = numbers.setdefault(state, len(states))
                if steps[j] == len(states):
                    self.parents[len(states)] = j, len(self.steps)
                    self.places.append(system.branches[j].target)
                    states.append(state)
            self.steps.append(steps)
        self.stated_steps = self.steps  # names are read in these, also in the induced automaton
        self.copies: dict[str, int] = {}
        self.powers: dict[Symbol, Cycle] = {}

    def name(self, state: int) -> str:
        word = [name for name, found in self.copies.items() if found == state]
        while state in self.parents:
            j, state = self.parents[state]
            word.append(str(j))
        return quote(" ".join(word) or f"@{self.places[state]}")

    def find(self, name: Any) -> int:
        word = () if read_text(name, "a state name").startswith(("@", "#")) else read_word(name)
        branches = self.system.branches
        state = self.starts.get(branches[word[-1]].source if word and word[-1] in branches else name[1:], -1)
        for j in reversed(word):
            state = self.stated_steps[state].get(j, -1) if state >= 0 and j in branches and not branches[j].tail else -1
        state = self.copies.get(name, -1) if name.startswith("#") else state
        require(state >= 0, f"the name {quote(name)} reaches no state")
        return state

    def induced(self) -> Automaton:
        """The automaton of families-certificate.md, B3, which makes all full turns of a parabolic cycle at once."""
        new, used = copy.copy(self), set[int]()
        new.steps, new.places, new.branches = list(self.steps), list(self.places), dict(self.branches)
        new.copies, new.powers = {}, {}
        for i, (name, word, cutoff) in enumerate(self.system.cycles, 1):
            start = state = self.find(name)
            first, place = len(new.steps), self.places[start]
            for m, j in enumerate(reversed(word)):
                require(j in self.steps[state], f"cycle {i}: the word cannot be read from its state")
                require(state not in used, f"cycle {i}: the state {self.name(state)} is passed twice")
                used.add(state)
                own = {j: first + m + 1} if m + 1 < len(word) else {}
                new.steps.append({k: after for k, after in self.steps[state].items() if k != j} | own)
                new.places.append(self.places[state])
                new.copies[f"#{i}.{m}"], state = first + m, self.steps[state][j]
            require(state == start, f"cycle {i}: the word does not lead back to its state")
            limit("branches", len(new.branches) + cutoff - i)
            with about(f"condition 10, cycle {i}"):
                tail = parabolic_tail([self.branches[j].matrix for j in word], cutoff)
            new.steps[start] = dict(new.steps[first])
            for n in range(1, cutoff + 1):
                symbol = f"(cycle {i})^{n}"
                new.branches[symbol] = member(place, place, tail.formula, n, tail if n == cutoff else None)
                new.steps[start][symbol], new.powers[symbol] = first, Cycle(word, tail, start, first)
        return new

    def components(self) -> list[set[int]]:
        """Kosaraju's algorithm: search forwards, and then backwards from the states that finished last."""
        finished, seen, before = [], set(), defaultdict(set)
        stack = [(-1, iter(range(len(self.steps))))]
        while stack:
            state = next((s for s in stack[-1][1] if s not in seen), None)
            if state is None:
                finished.append(stack.pop()[0])
            else:
                seen.add(state)
                stack.append((state, iter(list(self.steps[state].values()))))
                for after in self.steps[state].values():
                    before[after].add(state)
        components = []
        for start in reversed(finished):
            found = [start] if start in seen else []
            seen.discard(start)
            for state in found:
                found.extend(new := before[state] & seen)
                seen -= new
            if len(found) > 1 or (found and start in before[start]):
                components.append(set(found))
        return components


# J. Conditions 1 to 3, and merged branches.


def nonnegative(u: Formula, segment: Segment) -> bool:
    """Whether a rule of section 8 shows that u >= 0 on the segment, where u is known to be smooth."""
    at = on_interval(segment, mpq(0), mpq(1))
    with suppress(TooWide):
        if at.value(u).lo >= 0:
            return True
    if u.op in ("+", "*", "^") and all(nonnegative(part, segment) for part in u.parts[: 1 if u.op == "^" else 2]):
        return True
    with suppress(TooWide):
        slope = at.value(derivative(u))
        return (slope.lo >= 0 or slope.hi <= 0) and all(sign(substitute(u, X, end)) >= 0 for end in segment)
    return False


def check_nonnegative(u: Formula, segment: Segment) -> None:
    queue, steps = deque([(mpq(0), mpq(1))]), 0
    while queue:
        low, high = queue.popleft()
        steps += 1
        require(steps <= STEPS and high - low > mpq(1, 2**60), "cannot tell whether a base is negative", "undecided")
        ends = point(segment, low), point(segment, high)
        if not nonnegative(u, ends):
            for x in ends:
                require(sign(substitute(u, X, x)) >= 0, f"a power has a negative base near x = {near(x)}", "failed")
            queue.extend([(low, (low + high) / 2), ((low + high) / 2, high)])


def check_sign(u: Formula, segment: Segment, what: str, side: int = 0) -> None:
    """Prove that the continuous u has the given sign throughout; by default, its sign at the left end."""
    signs = [sign(substitute(u, X, end)) for end in segment]
    side = side or signs[0]
    require(side and signs == [side, side], f"{what} is zero or has the wrong sign on its interval", "failed")
    if not u.constant:
        Inequality(f"{what} keeps its sign", lambda at: at.value(number(side) * u), segment).prove()


@cache
def check_smooth(formula: Formula, segment: Segment) -> None:
    """Prove that the formula is defined and C^(1+alpha) on the segment, from its innermost parts outward."""
    if formula.constant or formula is X:
        return
    for part in formula.parts:
        check_smooth(part, segment)
    u, v = formula.parts[0], formula.parts[-1]
    if formula.op == "log":
        check_sign(u, segment, "the argument of a logarithm", 1)
    elif formula.op == "^" and v.is_integer():
        if v.rational < 0:
            check_sign(u, segment, "a denominator")
    elif formula.op == "^" and v.constant and compare(v, ONE) > 0:
        check_nonnegative(u, segment)
    elif formula.op == "^":
        try:
            check_sign(u, segment, "the base of a power", 1)
        except Stop as stop:  # a zero of the base refutes nothing: sqrt(x^4) is smooth
            check_nonnegative(u, segment)
            raise Stop("undecided", stop.args[1]) from None


@cache
def image(branch: Branch, domain: Segment) -> Segment:
    """The image of a segment under a monotone map; for a tail, its hull."""
    ends = [substitute(branch.map, X, end) for end in domain]
    return span([*ends, branch.tail.limit] if branch.tail else ends)


@cache
def check_branch(branch: Branch, segment: Segment) -> None:
    """Condition 1. A tail has met it in `regular_tail`."""
    if not branch.tail:
        check_smooth(branch.map, segment)
        check_sign(branch.slope, segment, "the derivative")


def check_merged(system: System, j: Symbol, segment: Segment) -> None:
    """Condition 1 for a branch and for those that are merged with it."""
    for k in next((group for group in system.groups if j in group), [j]):
        with about(f"condition 1, branch {k}"):
            check_branch(system.branches[k], segment)


def check_invariant(system: System, j: Symbol, segment: Segment) -> None:
    left, right = image(system.branches[j], segment)
    if not contains(system.intervals[system.branches[j].target], (left, right)):
        where = f"about [{near(left)}, {near(right)}]"
        raise Stop("failed", f"condition 2: branch {j} maps onto {where}, which leaves its target")


def check_attracting(word: tuple[Branch, ...], x: Formula) -> None:
    """Fail if x is certainly a fixed point of the word (innermost first) at which it does not contract."""
    y, slope = x, ONE
    for branch in word:
        y, slope = substitute(branch.map, X, y), slope * substitute(branch.slope, X, y)
    if equal(x, y) and (abs(enclose(slope)).lo > 1 or equal(slope * slope, ONE)):
        raise Stop("failed", f"condition 3: a word has a parabolic or repelling fixed point near {near(x)}")


def check_contracting(automaton: Automaton, segments: dict[int, Segment]) -> None:
    """Condition 3, from these states. Find finitely many pairs of a segment and a word with |T_w'| < 1 there, such that
    each long path, at each point, begins with one of them. It then splits into short blocks that all contract."""
    stack = [(first, mpq(0), mpq(1), tuple[Branch, ...](), first) for first in reversed(segments)]
    budget, free = (
        10 * (STEPS + len(automaton.branches) + len(segments)),
        not (automaton.system.forbidden or automaton.powers),
    )
    while stack:
        first, low, high, word, state = stack.pop()
        budget -= len(word)
        affordable = budget > 0 and len(word) <= 100 and high - low > mpq(1, 2**40)
        require(affordable, "condition 3: cannot show that long words contract", "undecided")
        with suppress(TooWide):
            starts = ends = [enclose(point(segments[first], low)), enclose(point(segments[first], high))]
            slope, tails = Interval.of(1), any(branch.tail for branch in word)
            for branch in word:  # innermost first; the maps are monotone, and T_M is the steepest of its tail
                slope *= abs(Evaluator(ends[0].hull(ends[1])).value(branch.slope))
                ends = [Evaluator(end).value(branch.map) for end in ends]
                ends = [ends[0].hull(ends[1]), enclose(branch.tail.limit)] if branch.tail else ends
            if slope.hi < 1:
                continue
            if word and not tails and (state == first or (free and word[0].source == word[-1].target)):
                # The word may be repeated, so it must contract at its fixed points.
                moves = [end - start for start, end in zip(starts, ends, strict=True)]
                fixed = [
                    point(segments[first], s) for s, move in zip((low, high), moves, strict=True) if abs(move).lo == 0
                ]
                require(
                    slope.lo <= 1 or (moves[0] * moves[1]).hi >= 0,
                    "condition 3: a word has a repelling fixed point",
                    "failed",
                )
                for x in fixed if len(word) <= 8 else ():
                    check_attracting(word, x)
            if slope.hi <= DOWN.mul(slope.lo, 2) or (tails and (high - low) * 2 ** len(word) <= 1):
                steps = automaton.steps[state].items()  # halving would gain little, so look at longer words
                stack += [(first, low, high, (*word, automaton.branches[j]), after) for j, after in steps]
                continue
        stack += [(first, low, (low + high) / 2, word, state), (first, (low + high) / 2, high, word, state)]


def shortened(end: Formula, side: int) -> Formula:
    """The lower (0) or upper (1) end of a hull, rounded outward once it has grown long."""
    if end.height < 40 and (end.op != "number" or end.rational.denominator < 2**2000):
        return end
    with precision(256):
        return number(mpq(enclose(end).scaled(200)[side], 2**200))


def check_along_words(automaton: Automaton) -> None:
    """Conditions 1 to 3 on the hulls of "Along admissible words". Once the first two hold, further steps cannot
    help with the third, since one transition leads into the next hulls."""
    system, states = automaton.system, [state for component in automaton.components() for state in component]
    hulls = {state: system.intervals[automaton.places[state]] for state in states}
    for state in states:
        states += (new := set(automaton.steps[state].values()) - hulls.keys())
        hulls |= {after: system.intervals[automaton.places[after]] for after in new}
    transitions = [(state, j, after) for state in states for j, after in automaton.steps[state].items()]
    for _ in range(65):
        sources, images = defaultdict[Symbol, set[Formula]](set), defaultdict[int, list[Formula]](list)
        rough, faults = set(), []
        for state, j, _ in transitions:
            sources[j].update(hulls[state])
        for j, ends in sources.items():
            try:
                check_merged(system, j, span(ends))
            except Stop as stop:
                rough.add(j)
                faults.append(stop)
        for state, j, after in transitions:
            reach = hulls[after] if j in rough else image(system.branches[j], hulls[state])
            if not contains(system.intervals[automaton.places[after]], reach):
                faults.append(Stop("failed", f"condition 2: branch {j} leaves its target, even along admissible words"))
            left, right = span([reach[0], hulls[after][0]])[1], span([reach[1], hulls[after][1]])[0]
            images[after] += [left, right] if compare(left, right) <= 0 else []
        if not faults:
            return check_contracting(automaton, hulls)
        before = dict(hulls)
        for state, (left, right) in before.items():
            low, high = span(images[state] or [left])
            require(compare(low, high) < 0, f"the hull of the state {automaton.name(state)} has no length", "failed")
            hulls[state] = span([left, shortened(low, 0)])[1], span([right, shortened(high, 1)])[0]
        if hulls == before:
            break
    raise faults[0]


def same_map(system: System, j: Symbol, k: Symbol) -> bool:
    """True if two branches are certainly equal, and False if they are certainly not."""
    a, b = system.branches[j], system.branches[k]
    if (a.source, a.target) != (b.source, b.target):
        return False
    for n in range(8):
        with suppress(Stop):  # a map need not be defined on the whole interval
            if plainly_nonzero(substitute(a.map - b.map, X, point(system.intervals[a.source], mpq(n, 7)))):
                return False
    require(equal(a.map, b.map), f"cannot tell whether branches {j} and {k} are the same map", "undecided")
    return True


def check_system(automaton: Automaton, induced: Automaton) -> None:
    system = automaton.system
    if 3 in system.granted:
        return
    for j, *others in system.groups:
        for k in others:
            require(same_map(system, j, k), f"merge: branches {j} and {k} are not the same map")
    try:
        for symbol, branch in system.branches.items() if 1 not in system.granted else ():
            with about(f"condition 1, branch {symbol}"):
                check_branch(branch, system.intervals[branch.source])
            check_invariant(system, symbol, system.intervals[branch.source])
        states = range(len(induced.steps)) if system.cycles else automaton.starts.values()
        check_contracting(induced, {state: system.intervals[induced.places[state]] for state in states})
    except Stop:
        if system.cycles or not system.forbidden:
            raise
        system.hulls_used = True
        check_along_words(automaton)


# K. The test functions, and the polynomials that they carry.


@dataclass(frozen=True, eq=False)
class Piece:
    domain: Segment
    centre: mpq
    radius: mpq
    coefficients: tuple[mpq, ...]

    def on(self, at: Evaluator[Value], formula: Formula = X) -> Value:
        key = formula, self.centre, self.radius, self.coefficients  # the two bounds often share their function
        if key not in at.known:
            argument = at.value((formula - number(self.centre)) / number(self.radius))
            at.known[key] = argument.polynomial([Interval.of(a) for a in self.coefficients])
        return at.known[key]


class Carried(NamedTuple):
    """A carried polynomial (derivative-certificate.md), with f, g, alpha, beta and gamma as there."""

    f: tuple[mpq, ...]
    g: tuple[mpq, ...]
    constants: tuple[Formula, Formula, Formula]
    error: mpq
    coefficients: tuple[tuple[mpq, ...], ...]


@dataclass
class Bound:
    side: str  # "lower" or "upper"
    t: Formula
    pressure: Formula
    automaton: Automaton
    functions: dict[int, tuple[Piece, ...]]  # by state
    carried: dict[str, Carried]  # by place in the file
    bits: int = 0  # a guess at the precision; two bounds with one guess share their work


class LocalOperator(NamedTuple):
    """L f on one piece."""

    piece: Piece
    terms: tuple[tuple[Symbol, Piece], ...]  # each branch j, with its Q_j


def read_piece(value: Any, interval: Segment) -> Piece:
    keys = read_object(value, "a piece", "coefficients", "domain centre radius derivatives")
    centre, radius = read_rational(keys.get("centre", "0")), read_rational(keys.get("radius", "1"))
    require(radius > 0, "a radius must be positive")
    domain = read_segment(keys["domain"]) if "domain" in keys else interval
    return Piece(domain, centre, radius, tuple(map(read_rational, keys["coefficients"])))


def read_carried(value: Any, piece: Piece, f: list[tuple[Piece, ...]], system: System, spent: Counter[str]) -> Carried:
    keys = read_object(value, "a carried polynomial", "branch function piece coefficients", "error")
    branch = system.branches.get(mpz(read_text(keys["branch"], "a symbol", f"-?{NATURAL}")))
    matrix = branch and not branch.tail and branch.matrix
    if not matrix:
        raise Stop("error", f"{quote(keys['branch'])} is not the symbol of a single Moebius branch")
    i, j = read_natural(keys["function"]), read_natural(keys["piece"])
    require(i <= len(f) and j <= len(f[i - 1]), "the target piece does not exist")
    target, error = f[i - 1][j - 1], read_rational(keys.get("error", "0"))
    require(error >= 0, "an error cannot be negative")
    size = len(piece.coefficients) + len(target.coefficients) - 1
    pairs = [
        read_list(pair, "a pair of coefficients", 2, 2) for pair in read_list(keys["coefficients"], "coefficients")
    ]
    require(len(pairs) <= size, f"there are more than {size} pairs of coefficients")
    spent.update(digits=sum(count_digits(a) for pair in pairs for a in pair), carried=size)
    limit("digits in all coefficients", spent["digits"])
    limit("terms of the carried polynomials", spent["carried"])
    (a, b, c, d), (x, r, y, s) = matrix, map(number, (piece.centre, piece.radius, target.centre, target.radius))
    require(sign(bottom := c * x + d), "the branch has its pole at the centre of the piece")
    constants = (a - c * y) * r / (bottom * s), (a * x + b - bottom * y) / (bottom * s), c * r / bottom
    coefficients = tuple(tuple(map(read_rational, pair)) for pair in pairs)
    return Carried(piece.coefficients, target.coefficients, constants, error, coefficients)


def read_functions(
    value: Any, automaton: Automaton, spent: Counter[str]
) -> tuple[dict[int, tuple[Piece, ...]], dict[str, Carried]]:
    functions, f, carried = {}, [], dict[str, Carried]()
    for function in read_list(value, "f"):
        keys = read_object(function, "a function", "states pieces")
        states = [automaton.find(name) for name in read_list(keys["states"], "states")]
        require(len({automaton.places[s] for s in states}) == 1, "a function has states at different intervals")
        limit("pieces of one function", len(read_list(keys["pieces"], "pieces")))
        for piece in keys["pieces"]:
            coefficients = read_list(piece.get("coefficients") if isinstance(piece, dict) else None, "coefficients")
            limit("degree", len(coefficients) - 1)
            spent["digits"] += sum(map(count_digits, coefficients))
            limit("digits in all coefficients", spent["digits"])
        interval = automaton.system.intervals[automaton.places[states[0]]]
        f.append(tuple(read_piece(piece, interval) for piece in keys["pieces"]))
        for state in states:
            require(state not in functions, f"two names reach the state {automaton.name(state)}")
            functions[state] = f[-1]
    for i, function in enumerate(value):
        for j, keys in enumerate(function["pieces"]):
            for item in read_list(keys["derivatives"], "derivatives") if "derivatives" in keys else []:
                with about(place := f"function {i + 1}, piece {j + 1}, derivatives"):
                    polynomial = read_carried(item, f[i][j], f, automaton.system, spent)
                place += f", branch {item['branch']} to function {item['function']}, piece {item['piece']}"
                require(carried.setdefault(place, polynomial) is polynomial, f"{place}: it is given twice")
    return functions, carried


def derivative_polynomial(carried: Carried) -> tuple[Model, Model]:
    """A and B of derivative-certificate.md. Sums and products of models keep more than a model promises: the error
    bounds the sum of the errors of the coefficients."""

    def constant(value: mpq | int) -> Model:
        return Model.of(Interval.of(value))

    def line(a: Model, b: Model) -> Model:
        return Model(a.terms + b.terms, a.error + b.error)

    def slope(p: Model, degree: int) -> Model:
        return Model([k * c for k, c in enumerate(p.terms)][1:] or [mpz(0)], degree * p.error)

    @cache
    def power(base: Model, k: int) -> Model:
        return base if k == 1 else power(base, k // 2) * power(base, k - k // 2)

    def substituted(g: tuple[mpq, ...]) -> Model:
        """The sum of g_k top^k bottom^(degree - k), by halves."""
        if (k := len(g) // 2) == 0:
            return constant(g[0])
        return substituted(g[:k]) * power(bottom, len(g) - k) + substituted(g[k:]) * power(top, k)

    alpha, beta, gamma = (Model.of(enclose(value)) for value in carried.constants)
    top, bottom = line(beta, alpha), line(constant(1), gamma)
    m, n, terms = len(carried.g) - 1, len(carried.f) - 1, [constant(a) for a in carried.f]
    p, f = substituted(carried.g), Model([a.terms[0] for a in terms], sum(a.error for a in terms))
    both = gamma * p * f
    return bottom * (f * slope(p, m) + -slope(f, n) * p) + constant(-m) * both, constant(-2) * both


@lru_cache(maxsize=2**16)
def check_carried(carried: Carried) -> None:
    """Exact numbers with a common denominator q are equal if they are within 1/2q, so enclosures decide those too."""
    error, exact = carried.error, [value.rational for value in carried.constants]
    wrong = "a coefficient is further from the exact one than the stated error"
    if error == 0 and None not in exact:
        q, f, g = (lcm(*[a.denominator for a in numbers]) for numbers in (exact, carried.f, carried.g))
        require(q.bit_length() * len(carried.g) ** 2 < 2**32, "the exact polynomial is too large", "undecided")
        error = mpq(1, 2 * f * g * mpz(q) ** len(carried.g))
        require(
            all(error.denominator // 2 % a.denominator == 0 for pair in carried.coefficients for a in pair),
            wrong,
            "failed",
        )
    bits = error.denominator.bit_length() - min(error.numerator.bit_length(), error.denominator.bit_length()) + 100
    for _ in range(4):
        require(bits * (len(carried.f) + len(carried.g)) < 2**31, "the exact polynomial is too large", "undecided")
        with precision(bits), suppress(TooWide):
            models, room = derivative_polynomial(carried), floor(error * 2**bits)
            distance = max(
                abs(a * 2**bits - c)
                for model, given in zip(models, zip(*carried.coefficients, strict=True), strict=True)
                for a, c in zip_longest(given, model.terms, fillvalue=0)
            )
            doubt = max(model.error for model in models)
            require(distance - doubt <= room + 1, wrong, "failed")
            if distance + doubt <= room:
                return
            bits += doubt.bit_length()
        bits += 64
    raise Stop("undecided", "cannot tell whether each coefficient is within the stated error")


# L. The open set condition, which is condition 9. For tails see families-certificate.md, A5.


class Images:
    """The intervals E(n) = T_n(H) of a tail, measured by their distance from its limit point. Both ends fall with n."""

    def __init__(self, tail: Tail, domain: Segment) -> None:
        self.tail, self.following = tail, tail.alphabet.following
        ends = [substitute(tail.formula, X, end) - tail.limit for end in domain]
        values = [substitute(end, N, number(tail.cutoff)) for end in ends]
        self.side = number(sign(values[0]))
        self.ends = [self.side * end for end in ends[:: compare(self.side * values[1], self.side * values[0])]]

    def distances(self, n: Formula | mpq | int) -> Segment:
        near, far = (substitute(end, N, n if isinstance(n, Formula) else number(n)) for end in self.ends)
        return near, far

    def on_line(self, distances: Segment) -> Segment:
        return span(self.tail.limit + self.side * distance for distance in distances)

    def first_within(self, distance: Formula, start: mpq | int, step: mpq | int = 1) -> Any:
        """The least n = start + k step for which E(n) comes nearer than this positive distance."""
        low, high = -1, 0
        while compare(self.distances(start + high * step)[0], distance) >= 0:
            require(high < 2**2000, "cannot tell which members of a tail are near an image", "undecided")
            low, high = high, 2 * high + 1
        while high - low > 1:
            k = (low + high) // 2
            low, high = (low, k) if compare(self.distances(start + k * step)[0], distance) < 0 else (k, high)
        return start + high * step

    def check_clear(self, other: Segment, start: int) -> None:
        """Test 2: no member from the start on overlaps the other interval."""
        near, far = span(self.side * (end - self.tail.limit) for end in other)
        if sign(far) > 0 and (n := self.following(self.first_within(far, start))):
            require(compare(self.distances(n)[1], near) <= 0, f"the member n = {n} overlaps another image", "failed")

    def check_ordered(self) -> None:
        """Test 1: the members do not overlap one another."""
        alphabet, cutoff = self.tail.alphabet, self.tail.cutoff
        classes = alphabet.classes(cutoff)
        gaps = [(a - b) % g or g if (g := gcd(d, e)) else abs(a - b) for a, d in classes for b, e in classes]
        this, then, least = N, N + number(min(filter(None, gaps), default=0)), cutoff
        if not replace(alphabet, bases=()).following(cutoff) and len(set(alphabet.bases)) == 1:
            then = N * number(alphabet.bases[0])
        elif alphabet.power and not replace(alphabet, power=0).following(cutoff):
            this, then = N ** number(alphabet.power), (N + ONE) ** number(alphabet.power)
            least = int(gmpy2.iroot(cutoff - 1, alphabet.power)[0]) + 1
        if any(gaps) and not before(self.distances(this), self.distances(then), least):
            for n in filter(None, (self.following(cutoff << k) for k in range(100))):
                self.check_clear(self.on_line(self.distances(n)), n + 1)
            raise Stop("undecided", "cannot tell whether its members overlap")


def before(a: Segment, b: Segment, least: mpq | int) -> bool:
    """True only if the first interval is the farther, with disjoint interiors, for all real n from the least on."""
    top, bottom = quotient(a[0] - b[1], [], limited=False)
    with suppress(Stop):
        return not top.terms or top.sign(least) == bottom.sign(least)
    return False


def interleaved(a: Images, b: Images, start: int) -> bool:
    """Test 3, for two tails that near one point from one side: true only if no member of the first from the start on
    overlaps one of the second. One large n gives the guesses of the ratio and of c."""
    large, least = start * 10**30, b.tail.cutoff
    far = a.distances(large)[1]
    ratio = mpq(Fraction(b.first_within(far, least), large).limit_denominator(10**9))
    for first, d in a.tail.alphabet.classes(start):
        for second, e in b.tail.alphabet.classes(least):
            g = mpq(gcd(e * ratio.denominator, d * ratio.numerator), ratio.denominator) or mpq(1)
            lowest = least + (ratio * (large - first) + second - least) % g
            c = b.first_within(far, lowest, g) - g - ratio * large
            farther, nearer = (b.distances(number(ratio) * N + number(c + k * g)) for k in (0, 1))
            own = a.distances(N)
            if not (ratio * start + c >= least and before(farther, own, start) and before(own, nearer, start)):
                return False
    return True


def check_tails_apart(a: Images, b: Images) -> None:
    """Take the first member off the longer hull, by test 2, until the hulls part or the rest passes test 3."""
    together = a.side is b.side and compare(a.tail.limit, b.tail.limit) == 0
    m, n = a.following(a.tail.cutoff), b.following(b.tail.cutoff)
    for steps in range(STEPS // 100 if together else STEPS):
        if not (m and n):
            return
        mine, theirs = a.distances(m), b.distances(n)
        if not overlap(a.on_line((ZERO, mine[1])), b.on_line((ZERO, theirs[1]))):
            return
        if together and steps.bit_count() <= 1 and interleaved(a, b, m):
            return
        if compare(mine[1], theirs[1]) >= 0:
            b.check_clear(a.on_line(mine), n)
            m = a.following(m + 1)
        else:
            a.check_clear(b.on_line(theirs), m)
            n = b.following(n + 1)
    raise Stop("undecided", "cannot tell whether their members overlap")


def check_open_set(automaton: Automaton, operators: Iterable[LocalOperator]) -> None:
    """A sweep from left to right over the sets E_j, or for a tail its hull."""
    system, occurs, sources = automaton.system, defaultdict(set), defaultdict[Symbol, set[Formula]](set)
    for local in operators:
        for j, _ in local.terms:
            if cycle := automaton.powers.get(j):
                reach = span([cycle.tail.limit, *local.piece.domain])
                for inner in reversed(cycle.word):
                    sources[inner].update(reach)
                    reach = image(system.branches[inner], reach)
            else:
                occurs[j].add(local)
                sources[j].update(local.piece.domain)
    domains = {j: span(ends) for j, ends in sources.items()}
    hulls = {j: image(system.branches[j], domain) for j, domain in domains.items()}
    tails = {j: Images(tail, domains[j]) for j in domains if (tail := system.branches[j].tail)}
    for j, images in tails.items():
        with about(f"condition 9, family {j}"):
            images.check_ordered()
    open_at: dict[str, list[Symbol]] = defaultdict(list)
    for k in sorted(hulls, key=lambda j: cmp_to_key(compare)(hulls[j][0])):
        target = system.branches[k].target
        open_at[target] = [j for j in open_at[target] if compare(hulls[j][1], hulls[k][0]) > 0]
        for j in open_at[target]:
            with about(f"condition 9, branches {j} and {k}"):
                if j in tails and k in tails:
                    check_tails_apart(tails[j], tails[k])
                elif j in tails or k in tails:
                    images, other = (tails[j], k) if j in tails else (tails[k], j)
                    images.check_clear(hulls[other], images.tail.cutoff)
                else:
                    reason = f"the images overlap near {near(hulls[k][0])}"
                    require(not automaton.powers, reason, "failed")
                    require(occurs[j].isdisjoint(occurs[k]), f"{reason}, and both act on one piece", "failed")
                    require(same_map(system, j, k), f"{reason}, and they are different maps", "failed")
                    for either in (j, k) if system.hulls_used else ():
                        check_merged(system, either, span([*domains[j], *domains[k]]))
        open_at[target].append(k)


# M. Conditions 5 to 8.


def check_convergent(bound: Bound, components: list[set[int]]) -> None:
    for j, branch in bound.automaton.branches.items():
        if branch.tail and (abscissa := branch.tail.alphabet.abscissa()) is not None:
            cycle, least = bound.automaton.powers.get(j), abscissa / branch.tail.kappa
            if not cycle or any({cycle.state, cycle.copy} <= component for component in components):
                reason = f"condition 5: the sum diverges unless t > {least}"
                require(compare(bound.t, number(least)) > 0, reason, "failed")


def local_operators(bound: Bound, component: set[int]) -> dict[LocalOperator, str]:
    """Condition 6. Gives the distinct local operators of section 4, each with a label."""
    automaton, system, operators = bound.automaton, bound.automaton.system, dict[LocalOperator, str]()
    states = sorted(component & bound.functions.keys())
    steps = {
        s: [(j, to) for j, to in automaton.steps[s].items() if to in component and to in bound.functions]
        for s in states
    }
    sources = defaultdict[Symbol, set[Formula]](set)
    for state in states if system.hulls_used else ():
        for j, _ in steps[state]:
            sources[j].update(end for piece in bound.functions[state] for end in piece.domain)
    for j, ends in sources.items():
        with about("condition 6, on the domains"):
            check_merged(system, j, span(ends))
    for state in states:
        for position, piece in enumerate(bound.functions[state], 1):
            label, terms = f"state {automaton.name(state)}, piece {position}", []
            require(compare(*piece.domain) < 0, f"condition 6, {label}: the domain has no length", "failed")
            inside = contains(system.intervals[automaton.places[state]], piece.domain)
            require(inside, f"condition 6, {label}: the domain leaves its interval", "failed")
            for j, after in sorted(steps[state], key=str):
                if j in automaton.powers:
                    holds = contains(piece.domain, (automaton.powers[j].tail.limit,) * 2)
                    require(not holds, f"condition 6, {label}: the domain holds a parabolic point", "failed")
                reach = image(automaton.branches[j], piece.domain)
                found = next((q for q in bound.functions[after] if contains(q.domain, reach)), None)
                if found is None:
                    raise Stop("failed", f"condition 6, {label}: no piece holds the image under branch {j}")
                terms.append((j, found))
            operators.setdefault(LocalOperator(piece, tuple(terms)), label)
    return operators


def margin(bound: Bound, local: LocalOperator, at: Evaluator[Value]) -> Value:
    """L f - lambda P for a lower bound, and its negative for an upper bound."""
    result = -local.piece.on(at) * at.value(make("exp", bound.pressure))
    for j, piece in local.terms:
        branch = bound.automaton.branches[j]
        key = branch, piece, bound.t  # many pieces may share a term
        if key not in at.known and branch.tail:
            at.known[key] = tail_term(branch.tail, piece, bound.t, at)
        elif key not in at.known:
            at.known[key] = at.weight(branch.slope, bound.t) * piece.on(at, branch.map)
        result += at.known[key]
    return result if bound.side == "lower" else -result


def check_component(bound: Bound, component: set[int]) -> None:
    system, operators = bound.automaton.system, local_operators(bound, component)
    if bound.side == "lower" and 9 not in system.granted:
        check_open_set(bound.automaton, operators)
    pieces = {local.piece: label for local, label in operators.items()}
    sizes = [n.bit_length() for piece in pieces for a in piece.coefficients for n in (a.numerator, a.denominator)]
    guess = min(bound.bits, max(sizes), 16 * len(sizes)) + 24  # few terms mean a wide margin, however long they are
    bits, most_bits = max(FEWEST_BITS, guess), 1024 + 4 * max(sizes)
    for piece, label in pieces.items():
        with about(f"condition 7, {label}"):
            Inequality("f > 0", piece.on, piece.domain, FEWEST_BITS, most_bits).prove()
    claim = f"L f {'>' if bound.side == 'lower' else '<'} {'f' if bound.pressure is ZERO else 'exp(pressure) f'}"
    for local, label in operators.items():
        with about(f"condition 8, {label}"):
            bits = Inequality(claim, partial(margin, bound, local), local.piece.domain, bits, most_bits).prove()


def check_bound(bound: Bound, claim: str) -> None:
    automaton, components = bound.automaton, bound.automaton.components()
    for place, carried in bound.carried.items():
        with about(place):
            check_carried(carried)
    check_convergent(bound, components)
    if bound.side == "upper":
        require(claim == "pressure" or sign(bound.t) > 0, "t must be positive", "failed")
        for component in components:
            for state in component - bound.functions.keys():
                raise Stop("failed", f"the state {automaton.name(state)} has no function")
            check_component(bound, component)
        return
    stops = []
    for component in components:
        if component & bound.functions.keys():
            try:
                check_component(bound, component)
                return
            except Stop as stop:
                stops.append(stop)
    nothing = Stop("failed", "no state of any component has a function")
    raise min(stops, key=lambda stop: stop.args[0] == "failed", default=nothing)


def check_countable(automaton: Automaton) -> None:
    require(not any(branch.tail for branch in automaton.system.branches.values()), "the system has a tail", "failed")
    for component in automaton.components():
        for state in component:
            ways = sum(after in component for after in automaton.steps[state].values())
            require(ways == 1, f"the state {automaton.name(state)} has {ways} transitions in its component", "failed")


def read_bounds(keys: dict[str, Any], automata: dict[str, Automaton]) -> list[Bound]:
    bounds, spent = list[Bound](), Counter[str]()
    for side in (side for side in ("lower", "upper") if side in keys):
        bound = read_object(keys[side], side, "t f pressure" if keys["claim"] == "pressure" else "t f")
        with about(side):
            t, pressure = read_formula(bound["t"]), number(read_rational(bound.get("pressure", "0")))
            require(contains((number(-1000), number(1000)), (t, t)), "past the limit of 1,000 on the size of t")
            if bound["f"] == "lower" and bounds:
                bound["f"], spent = keys["lower"]["f"], Counter()
            bounds.append(Bound(side, t, pressure, automata[side], *read_functions(bound["f"], automata[side], spent)))
    bits = max((bound.t.rational.denominator.bit_length() for bound in bounds if bound.t.op == "number"), default=0)
    return [replace(bound, bits=bits) for bound in bounds]


def check_limit_set(value: Any, whole: bool) -> dict[str, str]:
    """The claims of section 6. Everything is read before anything is checked."""
    keys = read_object(value, "the certificate", "format version claim system", "layout lower upper")
    claim, bounded = keys["claim"], "lower" in keys or "upper" in keys
    require(bounded != (claim == "countable"), f"the claim {claim} {'takes no' if bounded else 'needs a'} bound")
    system = read_system(keys["system"], keys.get("layout", {}), widen=False)
    require(claim != "pressure" or not keys.get("layout", {}).get("moves"), "moves would change the pressure")
    stated = Automaton(system)
    induced = stated.induced()
    # With cycles, an upper bound of 0 alone says that the pressure is 0. Other pressures use the stated automaton.
    zero = claim == "pressure" and bool(system.cycles) and "lower" not in keys
    zero = zero and read_rational(read_object(keys["upper"], "upper", "t f pressure")["pressure"]) == 0
    automata = dict.fromkeys(("lower", "upper"), induced if claim == "dimension" or zero else stated)
    if "known_up_to" in keys["system"]:
        require(claim == "dimension", "known_up_to needs the claim dimension")
        if "upper" in keys:
            automata["upper"] = Automaton(read_system(keys["system"], keys.get("layout", {}), widen=True))
    bounds = read_bounds(keys, automata)
    texts = {keys[bound.side]["t"] for bound in bounds}
    require(claim != "pressure" or len(texts) == 1, "the two bounds on a pressure must have the same t")

    check_system(stated, induced)
    if claim == "countable":
        check_countable(stated)
    for bound in bounds:
        with about(f"{bound.side} bound"):
            check_bound(bound, "dimension" if zero else claim)
    return statement(keys, whole, zero)


# N. The sentence of the theorem. It is made from keys that the readers have accepted, and holds no name.


PRESSURE_WORDS = {
    **dict.fromkeys(["alphabet", "blocks"], "admissible words in the maps 1/(a + x), for the digits a"),
    **dict.fromkeys(["circles", "angle", "generators"], "reduced words in these generators"),
    "expanding": "inverse branches of the iterates of F, but for those whose cylinder is a single point",
    "hecke": "words in the maps -1/(x + nw) on [-1, 1], for the integers n other than 0",
}


def numeral(value: mpq) -> str:
    """A rational, as a decimal if it has one."""
    places = value.denominator.bit_length()
    scaled = abs(value) * mpz(10) ** places
    digits = str(scaled).zfill(places + 1)
    decimal = "-" * (value < 0) + f"{digits[:-places]}.{digits[-places:]}".rstrip("0").rstrip(".")
    return decimal if scaled.denominator == 1 else str(value)


def spell(value: Any) -> str:
    """A formula, or nested lists of them, from its tokens: the spaces of the file are not kept."""
    if isinstance(value, list):
        return f"[{', '.join(map(spell, value))}]"
    pairs = pairwise(["(", *re.findall(TOKEN, value)])
    return "".join(f" {token} " if token in "+-" and before not in "(+-*/^" else token for before, token in pairs)


def spell_bound(text: str) -> str:
    """A rational bound is given by its value, so that 0.99000...0*0 + 5/6 cannot pass for 0.99."""
    value = read_formula(text).rational
    return spell(text) if value is None else str(value) if "/" in text else numeral(value)


def listing(items: Iterable[str], whole: bool, joint: str = ", ") -> str:
    """A long list is cut short, but its length and digest still tell it from any other."""
    text = joint.join(items := list(items))
    if whole or len(items) <= 50:
        return text
    digest = hashlib.sha256(text.encode()).hexdigest()
    return f"{joint.join(items[:10])} and so on ({len(items)} in all, SHA-256 {digest}; --whole prints them)"


def spell_alphabet(text: str, whole: bool, n: str = "n") -> str:
    alphabet, few, sets = read_alphabet(text), set[int](), []
    for first, step, last in alphabet.progressions:
        if last and last - first < 10 * step:
            few.update(range(first, last + 1, step))
        else:
            scope = f"0 <= {n} <= {(last - first) // step}" if last else f"{n} >= 0"
            sets.append(f"{{{first} + {step if step > 1 else ''}{n} : {scope}}}")
    sets += [f"{{{base}^{n} : {n} >= 1}}" for base in alphabet.bases]
    sets += [f"{{{n}^{alphabet.power} : {n} >= 1}}"] * bool(alphabet.power) + ["{p : p is prime}"] * alphabet.primes
    return listing([f"{{{listing(map(str, sorted(few)), whole)}}}"] * bool(few) + sets, whole, " union ")


def spell_map(j: int, item: Any, whole: bool) -> str:
    if isinstance(item, str) or "n" not in item:
        return f"T{j}(x) = {spell(item if isinstance(item, str) else item['map'])}"
    return f"T{j},n(x) = {spell(item['map'])} for n in {spell_alphabet(item['n'], whole, 'k')}"


def spell_set(keys: dict[str, Any], whole: bool) -> str:
    group = "the limit set of the group generated by"
    if "alphabet" in keys:
        text = "the set of continued fractions [0; a1, a2, ...] with all digits in "
        text += spell_alphabet(keys["alphabet"], whole)
        if "known_up_to" in keys:
            text += f" or in A, where A is any set of integers above {keys['known_up_to']}"
    elif "blocks" in keys:
        text = "the set of continued fractions [0; a1, a2, ...] whose digits are a concatenation of the blocks "
        text += listing((f"({block})" for block in keys["blocks"]), whole)
    elif "hecke" in keys:
        text = f"{group} z + w and -1/z, with w = {spell(keys['hecke'])}"
    elif "circles" in keys:
        text = f"{group} the reflections in the half-circles over {listing(map(spell, keys['circles']), whole)}"
    elif "angle" in keys:
        text = f"{group} the reflections in three symmetric geodesics that each cut off an arc {spell(keys['angle'])}"
    elif "generators" in keys:
        text = f"{group} the matrices {listing(map(spell, keys['generators']), whole)}"
    elif "expanding" in keys:
        value = keys["expanding"]
        parts = [{"on": keys["interval"], "map": value}] if isinstance(value, str) else value
        text = f"the set of points of {spell(keys['interval'])} whose orbits stay where F is given, for F(x) = "
        text += listing((f"{spell(part['map'])} on {spell(part['on'])}" for part in parts), whole)
    elif "maps" in keys:
        maps = (spell_map(j, item, whole) for j, item in enumerate(keys["maps"], 1))
        text = f"the limit set of the maps {listing(maps, whole)} on {spell(keys['interval'])}"
    else:
        names = {name: f"I{i}" for i, name in enumerate(keys["intervals"], 1)}
        edges = enumerate(keys["edges"], 1)
        maps = (f"{spell_map(j, e, whole)} from {names[e['from']]} to {names[e['to']]}" for j, e in edges)
        intervals = (f"{names[name]} = {spell(ends)}" for name, ends in keys["intervals"].items())
        text = f"the limit set of the maps {listing(maps, whole)} on {listing(intervals, whole)}"
    rows = enumerate(keys.get("matrix", []), 1)
    zeros = [f"{j} {k}" for j, row in rows for k, cell in enumerate(row.split(" "), 1) if cell == "0"]
    if words := [f"({word})" for word in keys.get("forbid", []) + zeros]:
        text += f", with the forbidden words {listing(words, whole)} (outermost symbol first)"
    return text


def outward(constant: Formula, side: str) -> str:
    """The constant if it is rational, and otherwise a rational of 50 places on the safe side of it."""
    if constant.op == "number":
        return str(constant.rational)
    box = next(box for box in enclosures(constant * number(10**50)) if UP.sub(box.hi, box.lo) < 1)
    return str(mpq(floor(mpq(box.lo)) if side == "lower" else ceil(mpq(box.hi)), 10**50))


def statement(keys: dict[str, Any], whole: bool, zero: bool = False) -> dict[str, str]:
    system, opening = keys["system"], f"Let X be {spell_set(keys['system'], whole)}."
    if keys["claim"] == "countable":
        return {"theorem": f"{opening} Then X is finite or countable, so dim X = 0.", "lower": "0", "upper": "0"}
    key, quantity = "t", "dim X"
    if keys["claim"] == "pressure":
        key, quantity = "pressure", f"P({spell_bound((keys.get('lower') or keys['upper'])['t'])})"
        words = next(
            (words for kind, words in PRESSURE_WORDS.items() if kind in system), "admissible words in these maps"
        )
        opening += f" Let P be the pressure, which sums over the {words}; equal maps count once."
    if zero:
        return {"theorem": f"{opening} Then {quantity} = 0.", "lower": "0", "upper": "0"}
    ends: dict[str, str] = {side: keys[side][key] for side in ("lower", "upper") if side in keys}
    chain = [spell_bound(ends[side]) if side else quantity for side in ("lower", "", "upper") if side in (*ends, "")]
    values = {side: outward(read_formula(text), side) for side, text in ends.items()}
    return {"theorem": f"{opening} Then {' < '.join(chain)}.", **values}


# O. The claim "spectrum". In this part, sections and conditions are those of spectrum-certificate.md.


def read_words(value: Any, marks: int) -> list[str]:
    """The words of a list, without their spaces."""
    limit("words in a list", len(read_list(value, "inner or outer", 0)))
    for word in value:
        read_text(word, "a word of digits 1 and 2", r"[12]\*?(?> [12]\*?)*")
        require(word.count("*") == marks, f"the word {quote(word)} must have {'one' if marks else 'no'} mark")
        limit("digits in a word", word.count(" ") + 1)
    return [word.replace(" ", "") for word in value]


def both_ways(words: list[str]) -> set[str]:
    return {word.replace("*", "")[::way] for word in words for way in (1, -1)}


@lru_cache(maxsize=2**16)
def cylinder(digits: str) -> tuple[mpq, mpq]:
    """J(digits) of section 3, which holds each continued fraction of 1s and 2s that begins with these digits."""
    low, high = mpq(4, 11), mpq(11, 15)
    for digit in map(int, reversed(digits)):
        low, high = 1 / (digit + high), 1 / (digit + low)
    return low, high


def measure(word: str) -> tuple[Formula, Formula, mpq]:
    """The range of a marked word, and how much longer its left interval is than its right."""
    before, after = word.split("*")
    digit, (a, b), (c, d) = int(before[-1]), cylinder(before[:-1][::-1]), cylinder(after)
    return number(digit + a + c), number(digit + b + d), (b - a) - (d - c)


def check_growth(inner: set[str], threshold: Formula) -> None:
    """L1: in a two-sided sequence of 1s and 2s that avoids `inner`, every value is at most the threshold."""
    queue, lengths = ["1*", "2*"], set(map(len, inner))
    for steps, word in enumerate(queue):
        digits = word.replace("*", "")
        if any(digits[:n] in inner or digits[-n:] in inner for n in lengths):  # its parent holds no inner word
            continue
        least, greatest, excess = measure(word)
        if compare(greatest, threshold) <= 0:
            continue
        require(compare(least, threshold) <= 0, f"L1: the word {word} is too high, yet avoids inner", "failed")
        affordable = steps < 10 * STEPS and len(digits) <= LIMITS["digits in a word"]
        require(affordable, "L1: the growth of marked words does not end within the budget", "undecided")
        lefts, rights = "12" if excess >= 0 else [""], "12" if excess <= 0 else [""]
        queue.extend(left + word + right for left in lefts for right in rights)


def check_spectrum(value: Any) -> dict[str, str]:
    """Section 4, and then the statement of section 5. Everything is read before anything is checked."""
    keys = read_object(value, "the certificate", "format version claim threshold", "inner lower outer upper")
    threshold, words, automata = read_formula(keys["threshold"]), {}, {}
    for side, name, marks in (("lower", "inner", 0), ("upper", "outer", 1)):
        require((side in keys) == (name in keys), f"{side} and {name} go together")
        words[name] = read_words(keys.get(name, []), marks)
        forbid = [" ".join(word) for word in sorted(both_ways(words[name]))]
        automata[side] = Automaton(read_system({"alphabet": "1, 2", "forbid": forbid}, {}, widen=False))
    bounds = read_bounds(keys, automata)
    twice = {bound.side: 2 * read_rational(keys[bound.side]["t"]) for bound in bounds}
    require(all(end > 0 for end in twice.values()), "t must be positive")

    require(bounds or compare(threshold, number(3)) <= 0, "Z: a threshold above 3 needs a bound", "failed")
    for word in words["outer"]:
        require(compare(measure(word)[0], threshold) > 0, f"U1: the outer word {word} is not too high", "failed")
    if "inner" in keys:
        check_growth(both_ways(words["inner"]), threshold)
    for bound in bounds:
        with about(f"{bound.side} bound"):
            check_bound(bound, "dimension")

    d, low, high = f"d({spell_bound(keys['threshold'])})", twice.get("lower", 0), twice.get("upper", 2)
    if not bounds or low >= 1:
        low = high = 1 if bounds else 0
        chain = f"{d} = {low}"
    else:
        chain = (f"{numeral(low)} < " if low else "0 <= ") + d + (f" < {numeral(high)}" if high <= 1 else " <= 1")
    spectra = "the Markov spectrum below t, or equally of the Lagrange spectrum (Moreira's theorem)"
    theorem = f"Let d(t) be the Hausdorff dimension of the part of {spectra}. Then {chain}."
    return {"theorem": theorem, "lower": str(low), "upper": str(min(high, 1))}


# P. A test of gmpy2, against Python's own exact arithmetic. Some releases ignore a direction of rounding.


def exact(value: Any) -> Fraction:
    return Fraction(*map(int, value.as_integer_ratio()))


def true_values(x: Fraction, y: Fraction) -> Iterator[tuple[str, tuple[Fraction | int, ...], Fraction]]:
    """Operations with their arguments and values, for 0 < x <= 1/4. The series are right to within 2^-200."""

    def series(z: Fraction, first: int, step: int, side: int, divisor: Callable[[int], int]) -> Fraction:
        p, q = z.as_integer_ratio()
        terms = (side**i * (p**k << 220) // (q**k * divisor(k)) for i, k in enumerate(range(first, 104, step)))
        return Fraction(sum(terms), 2**220)

    for name, operation in (("add", "+"), ("sub", "-"), ("mul", "*"), ("div", "/")):
        yield from ((name, (a, b), ARITHMETIC[operation](a, b)) for a, b in ((x, y), (y, -x), (y, 77), (1, y)))
    yield from (("minus", (y,), -y), ("mul_2exp", (y, 300), y * 2**300), ("pow", (y, Fraction(-3)), y**-3))
    z = Fraction(y.numerator, 2)
    yield from (("floor", (-z,), Fraction(floor(-z))), ("ceil", (z,), Fraction(ceil(z))))
    yield "pow", (x, Fraction(1, 2)), Fraction(isqrt(floor(x * 4**220)), 2**220)
    yield "exp", (x,), series(x, 0, 1, 1, factorial)
    yield "sin", (x,), series(x, 1, 2, -1, factorial)
    yield "cos", (x,), series(x, 0, 2, -1, factorial)
    yield "log", (1 + x,), series(x, 1, 1, -1, int)
    yield "atan", (x,), series(x, 1, 2, -1, int)
    yield "const_pi", (), 16 * series(Fraction(1, 5), 1, 2, -1, int) - 4 * series(Fraction(1, 239), 1, 2, -1, int)


def library_faults() -> Iterator[str]:
    """The operations that are off. A rounded result must be the neighbour of the true value on the proper side."""
    for k, bits in zip(range(3, 32, 2), count(40, 8)):
        x, y = Fraction(k, 128), Fraction(2**bits // k | 1, 2**bits)

        def encloses(lo: mpfr, hi: mpfr, value: Fraction, bits: int = bits) -> bool:
            return exact(lo) <= value <= exact(hi) <= exact(lo) + abs(value) / 2 ** (bits - 2)

        with precision(bits):
            for value in (mpq(k, 19), mpq(-k, 23), k**99, mpz(-k) ** 99):
                if not encloses(mpfr(value, 0, DOWN), mpfr(value, 0, UP), exact(value)):
                    yield "mpfr"
            for name, arguments, value in true_values(x, y):
                operands = [a if isinstance(a, int) else mpfr(mpq(a), bits) for a in arguments]
                if not encloses(getattr(DOWN, name)(*operands), getattr(UP, name)(*operands), value):
                    yield name
    big = 2**318 - 1
    if convolve([mpz(big)] * 8, [mpz(-big)] * 8) != [-big * big * min(k, 16 - k) for k in range(1, 16)]:
        yield "pack or unpack"
    if [tuple(gmpy2.iroot(big**5 + k, 5)) for k in (-1, 0, 1)] != [(big - 1, False), (big, True), (big, False)]:
        yield "iroot"
    if [n for n in (1, 2, 561, 2047, 2**61 - 1, 3825123056546413051) if gmpy2.is_prime(n)] != [2, 2**61 - 1]:
        yield "is_prime"


@cache
def check_library() -> None:
    try:
        fault = next(library_faults(), None)
    except Exception as error:
        fault = f"an operation that raises {error!r}"
    advice = f'Install another with: {sys.executable} -m pip install --upgrade "gmpy2>=2.3"'
    require(fault is None, f"gmpy2 {gmpy2.version()} cannot be trusted, for it gets {fault} wrong. {advice}")


# Q. The command.


def check_certificate(value: Any, whole: bool) -> dict[str, str]:
    """The only way to the verdict `proved`."""
    check_library()
    keys = read_object(value, "the file", "format version claim", "system layout threshold inner lower outer upper")
    read_text(keys["format"], '"hdsym-certificate"', "hdsym-certificate")
    read_text(keys["version"], 'the version "1" or "2"', "1|2")
    claims = "dimension|pressure|countable|spectrum"
    claim = read_text(keys["claim"], f"one of the claims {claims}", claims)
    return check_spectrum(keys) if claim == "spectrum" else check_limit_set(keys, whole)


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for key, times in Counter(key for key, _ in pairs).items():
        require(times == 1, f"the key {quote(key)} is repeated")
    return dict(pairs)


def load(path: str) -> Any:
    try:
        with open(path, "rb") as file:
            data = b"".join(islice(iter(partial(file.read, 2**20), b""), LIMITS["bytes in a file"] // 2**20 + 1))
        limit("bytes in a file", len(data))
        require(data[:2] != b"PK", "this is a zip archive: unpack it, and give the .json certificates in it")
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        advice = "`hdsym prove` writes one for a system, and `hdsym convert` for a proof written by hand"
        require(text.lstrip()[:1] == "{" or path.endswith(".json"), f"this is not a JSON certificate: {advice}")
        return json.loads(text, object_pairs_hook=without_repeats)
    except (OSError, ValueError, RecursionError) as error:
        raise Stop("error", f"cannot read a JSON certificate: {error}") from None


def examine(path: str, whole: bool = True) -> dict[str, str]:
    try:
        return {"verdict": "proved", **check_certificate(load(path), whole)}
    except Stop as stop:
        return {"verdict": stop.args[0], "reason": stop.args[1]}
    except Exception as error:  # out of memory or stack, or a fault of this program: never a proof
        return {"verdict": "undecided", "reason": f"the checker gave up: {error!r}"}


def examine_within(path: str, whole: bool, seconds: float) -> dict[str, str]:
    """Examine in another process, which can be ended even inside a library call."""
    try:
        command = [sys.executable, "-P", __file__, "--json", *["--abridge"] * (not whole), "--", path]
        child = subprocess.run(command, capture_output=True, timeout=seconds)
        result: dict[str, str] = json.loads(child.stdout)
        if EXIT_CODES[result["verdict"]] == child.returncode:
            return result
    except subprocess.TimeoutExpired:
        return {"verdict": "undecided", "reason": f"no answer in {seconds:g} seconds"}
    except (OSError, ValueError, KeyError):
        pass
    return {"verdict": "undecided", "reason": "the checking process died"}


def verdict_line(result: dict[str, str]) -> str:
    """One line of ASCII. A file's name is quoted unless it is one word, so that it cannot pose as a verdict."""
    name = result["file"] if re.fullmatch("[!#-~]+", result["file"]) else json.dumps(result["file"])
    line = f"{name}: {result['verdict']}: {result.get('theorem') or result['reason']}"
    return re.sub("[^ -~]", lambda match: ascii(match[0])[1:-1], line)


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="referee", description="Check hdsym certificates with gmpy2 alone.")
    parser.add_argument("files", nargs="+", metavar="FILE", help="a JSON certificate")
    parser.add_argument("--timeout", type=float, metavar="SECONDS", help="give up on a file after this long")
    parser.add_argument("--json", action="store_true", help="print one JSON object for each file")
    parser.add_argument("--whole", action="store_true", help="print long lists in full, as --json does")
    parser.add_argument("--abridge", action="store_true", help=argparse.SUPPRESS)  # for `examine_within`
    options = parser.parse_args(argv)
    whole, seconds = (options.whole or options.json) and not options.abridge, options.timeout
    if options.timeout is not None and not 0 < options.timeout <= 10**6:
        parser.error("--timeout must be above 0 and at most 1000000")
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 4000))
    verdicts = []
    try:
        for path in options.files:
            result = {"file": path, **(examine_within(path, whole, seconds) if seconds else examine(path, whole))}
            verdicts.append(result["verdict"])
            print(json.dumps(result) if options.json else verdict_line(result), flush=True)
    except (KeyboardInterrupt, OSError):  # interrupted, or the output is closed
        verdicts.append("undecided")
    return EXIT_CODES[max(verdicts, key=list(EXIT_CODES).index)]


if __name__ == "__main__":
    sys.exit(main())
