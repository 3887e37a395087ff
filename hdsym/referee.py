"""An independent checker for hdsym certificates. It needs Python 3.11 and gmpy2, and nothing else.

    python referee.py [--timeout SECONDS] [--json] [--whole] FILE...

Exit codes: 0 proved, 1 failed, 2 error, 3 undecided. "Section" and "condition" refer to certificate.md.

The parts, in order: A intervals; B Taylor models; C formulas; D exact equalities; E signs on a segment; F power sums;
G reading the system; H the automaton; I conditions 1 to 3; J conditions 5 to 9; K the sentence of the theorem;
L the spectrum; M a test of gmpy2; N the command.
"""

from __future__ import annotations

import argparse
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
from functools import cache, cmp_to_key, lru_cache, partial, reduce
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
        return self.corners(other, DOWN.mul, UP.mul)

    def __truediv__(self, other: Interval) -> Interval:
        if other.lo <= 0 <= other.hi:
            raise TooWide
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
    op: str  # "number", "x", "pi", "+", "*", "^", "exp", "log", "sin", "cos" or "atan"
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


X, PI = Formula("x", constant=False), Formula("pi")
ZERO, ONE, TWO, HALF = number(0), number(1), number(2), number(mpq(1, 2))
Segment = tuple[Formula, Formula]


@cache
def make(op: str, *parts: Formula) -> Formula:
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
    return 0 if a is b else sign(a - b)


def contains(outer: Segment, inner: Segment) -> bool:
    return compare(outer[0], inner[0]) <= 0 and compare(inner[1], outer[1]) <= 0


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
    """The value of 0^v, 1^v, exp 0, log 1, exp log u, log exp u, or sin or cos at a multiple of pi/12."""
    if unknown.op == "^" and unknown.constant:
        return ZERO if unknown.parts[0] is ZERO else ONE if equal(unknown.parts[0], ONE) else None
    if unknown.op in ("exp", "log"):
        (u,), inverse = unknown.parts, "log" if unknown.op == "exp" else "exp"
        pairs = [(ZERO, ONE) if unknown.op == "exp" else (ONE, ZERO)]
        pairs += [(inner, inner.parts[0]) for inner in unknowns(u) if inner.op == inverse]
        return next((value for argument, value in pairs if vanishes(u - argument)), None)
    if unknown.op in ("sin", "cos") and unknown.constant:
        twelfths = unknown.parts[0] * number(12) / PI
        k = next(enclosures(twelfths + HALF)).scaled(0)[0]
        if vanishes(twelfths - number(k)):
            k, root = k + 6 * (unknown.op == "cos"), number(3) ** HALF
            square: Formula = [ZERO, TWO - root, ONE, TWO, number(3), TWO + root, number(4)][min(k % 12, -k % 12)]
            return square**HALF * (HALF if k % 24 < 12 else -HALF)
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
            terms[i + j] += ZERO if ZERO in (p, q) else p * q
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


def progression_sum(part: Progression, s: Interval) -> Interval:
    """The sum of a^-s over a progression, where s > 1 if it is endless.

    Euler-Maclaurin: with g(y) = (A + y step)^-s and B = A + n step, g(0) + ... + g(n - 1) is the integral of g, plus
    (g(0) - g(n))/2, plus the terms B_2j/(2j)! [g^(2j-1)]. As g^(2j) keeps one sign, the rest is at most the last term.
    """
    of, bits = Interval.of, UP.precision
    start = max(part.first, part.step * int(bits // 3 + abs(s).scaled(0)[1] // 2))
    result = total(of(a) ** -s for head in part.within(1, start - 1) for a in head.members())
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


def prime_sum(cutoff: int, s: Interval) -> Interval:
    """The sum of p^-s over the primes p >= M, for s > 1 and M >= 2.

    It is the sum over k of mu(k)/k log Z(ks), where Z is zeta without the Euler factors of the primes below M.
    As 0 <= log Z(z) <= sum of n^-z over n >= M, the terms from k on add up to at most 2 M^-ks (1 + M/(ks - 1)).
    """
    of, result, small = Interval.of, Interval.of(0), [p for p in range(cutoff) if is_prime(p)]
    for k in count(1):
        z = s * of(k)
        rest = of(2) * of(cutoff) ** -z * (of(1) + of(cutoff) / (z - of(1)))
        if UP.mul_2exp(abs(rest).hi, UP.precision) <= 1:
            break
        if moebius(k):
            factors = (of(1) - of(p) ** -z for p in small)
            zeta = reduce(Interval.__mul__, factors, progression_sum(Progression(1, 1, None), z))
            result += zeta.log() * of(mpq(moebius(k), k))
    return result + rest.plus_or_minus()


@dataclass(frozen=True, eq=False)
class Alphabet:
    progressions: tuple[Progression, ...]
    bases: tuple[int, ...] = ()  # the b of each part b^n
    power: int = 0  # the k of n^k, or 0
    primes: bool = False

    def is_infinite(self) -> bool:
        return bool(self.bases or self.power or self.primes or any(p.last is None for p in self.progressions))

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
    result = total(progression_sum(part, s * of(k)) * of(times) for (part, k), times in signed.items() if times)
    if alphabet.primes:
        result += prime_sum(cutoff, s)
    for base in alphabet.bases:  # list its first powers; the later ones add between 0 and a geometric series
        doublings = min(((of(bits) / s).scaled(0)[1] + cutoff.bit_length()), 50_000)
        stop = doublings // (base.bit_length() - 1) + 2
        lone = lone | {base**n for n in range(1, stop) if base**n >= cutoff}
        result += (of(base**stop) ** -s / (of(1) - of(base) ** -s)).hull(of(0))
    missing = (a for a in sorted(lone) if not any(p.holds(a) for p in long) and not alphabet.is_power_or_prime(a))
    return result + total(of(a) ** -s for a in missing)


class Tail(NamedTuple):
    """The maps outer/(a scale + inner x) for the digits a >= cutoff; outer and inner are 1 or -1."""

    alphabet: Alphabet
    cutoff: int
    scale: Formula
    outer: int
    inner: int


@lru_cache(maxsize=1024)
def tail_polynomial(tail: Tail, piece: Piece, t: Formula, bits: int) -> list[Interval]:
    """Coefficients of a polynomial that encloses the tail's term of L f at each x in [-1, 1].

    With Q(y) = sum of q_k y^k and A = a scale, the term is the sum over k and a of q_k outer^k (A + inner x)^-(2t + k).
    Expand each power in x/A, whose size is at most 1/4. For each k, what `series_length` leaves out is at most 2^-bits.
    """
    of, powers = Interval.of, [mpq(0)]
    for a in reversed(piece.coefficients):  # Horner's rule, in powers of outer y
        powers = [
            (tail.outer * p - piece.centre * q) / piece.radius for p, q in zip([0, *powers], [*powers, 0], strict=True)
        ]
        powers[0] += a

    @cache
    def sums(m: int) -> Interval:
        s = TWO * t + number(m)
        return power_sum(tail.alphabet, tail.cutoff, s, bits) * enclose(tail.scale) ** -enclose(s)

    radius = (of(1) / (of(tail.cutoff) * enclose(tail.scale))).hi
    terms: dict[int, Interval] = defaultdict(lambda: of(0))
    for k, q in enumerate(powers[:-1]):
        v = -enclose(TWO * t + number(k))
        length = series_length(max(1, abs(v).scaled(0)[1]), radius, abs(of(q) * sums(k)).hi)
        for j, binomial in enumerate(binomials(v.lo, v.hi, length, bits)):
            terms[j] += of(q * tail.inner**j) * binomial * sums(k + j)
        terms[0] += of(mpq(1, 2**bits)).plus_or_minus()
    return [terms[j] for j in range(len(terms))]


# G. Reading the system (section 2).

NATURAL = "[1-9][0-9]*"
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
DECIMAL = r"[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?"
TOKEN = f"{DECIMAL}|[a-z]+|[^ ]"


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

    def __init__(self, text: Any, constant: bool) -> None:
        limit("characters in a formula", len(read_text(text, "a formula")))
        self.tokens = deque([*re.findall(TOKEN, text), "end of formula"])
        self.names = {"pi": PI} if constant else {"pi": PI, "x": X}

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
        function = self.take("sqrt", "exp", "log", "sin", "cos", "tan")
        require(self.take("("), f"unexpected {quote(self.tokens[0])}")
        u = self.chain(depth + 1)
        require(self.take(")"), "a bracket is not closed")
        if function in ("sqrt", "tan"):
            return u**HALF if function == "sqrt" else make("sin", u) / make("cos", u)
        return make(function, u) if function else u


def read_formula(text: Any, constant: bool = True) -> Formula:
    with about(f"in {quote(text)}"):
        parser = Parser(text, constant)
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


@dataclass(frozen=True, eq=False)
class Branch:
    source: str
    target: str
    map: Formula  # for a tail, the map T_M of section 4
    tail: Tail | None = None
    short_slope: Formula | None = None  # the derivative in closed form, where that gives tighter enclosures

    @property
    def slope(self) -> Formula:
        return self.short_slope or derivative(self.map)


@dataclass
class System:
    intervals: dict[str, Segment]
    branches: dict[int, Branch]  # by number; a tail has the number of its cutoff
    alphabet: Alphabet | None = None  # of `alphabet` and `hecke`, which satisfy conditions 1, 2, 3 and 9 by inspection
    forbidden: list[tuple[int, ...]] = field(default_factory=list)
    groups: list[tuple[int, ...]] = field(default_factory=list)
    by_letter: bool = False


Matrix = tuple[Formula, Formula, Formula, Formula]
IDENTITY = ONE, ZERO, ZERO, ONE


def read_matrix(value: Any) -> Matrix:
    (a, b), (c, d) = map(read_segment, read_list(value, "a matrix", 2, 2))
    require(sign(a * d - b * c), f"the matrix {quote(value)} has determinant 0")
    return a, b, c, d


def compose(*matrices: Matrix) -> Matrix:
    a, b, c, d = IDENTITY
    for p, q, r, s in matrices:
        a, b, c, d = a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s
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
            return a * s + c * q + d * p, b * s + d * q, c * s, d * s
        if formula.op == "*" and vanishes(p) and (vanishes(r) or vanishes(c)):
            return a * q, b * q, c * s + d * r, d * s
    return None


def moebius_branch(source: str, target: str, matrix: Matrix) -> Branch:
    a, b, c, d = matrix
    return Branch(source, target, (a * X + b) / (c * X + d), short_slope=(a * d - b * c) * (c * X + d) ** -TWO)


def group_system(segments: list[Segment], matrix: Callable[[int, int], Matrix | None]) -> System:
    """The system with the map matrix(i, j), where there is one, from interval i to interval j (counted from 0)."""
    limit("branches", len(segments) * (len(segments) - 1))
    pairs = [(i, j) for i in range(len(segments)) for j in range(len(segments))]
    branches = [moebius_branch(str(i + 1), str(j + 1), m) for i, j in pairs if (m := matrix(i, j))]
    intervals = {str(i): segment for i, segment in enumerate(segments, 1)}
    return System(intervals, dict(enumerate(branches, 1)))


def disjoint(segments: Iterable[Segment]) -> bool:
    return all(compare(a[1], b[0]) < 0 or compare(b[1], a[0]) < 0 for a, b in combinations(segments, 2))


def reflection_system(circles: list[Segment]) -> System:
    reflections = [((p + q) * HALF, -p * q, ONE, -(p + q) * HALF) for p, q in circles]  # r^2 - c^2 = -pq
    charts, inner = [IDENTITY] * len(circles), circles
    for i, (p, q) in enumerate(circles):
        others = circles[:i] + circles[i + 1 :]
        if all(compare(p, left) < 0 and compare(right, q) < 0 for left, right in others):
            charts[i], inner = reflections[i], others
    require(disjoint(inner), "the circles must be disjoint, but for an outer one that holds the others")
    return group_system(circles, lambda i, j: None if i == j else compose(charts[j], reflections[j], charts[i]))


def generator_system(value: Any, layout: dict[str, Any]) -> System:
    generators = [read_matrix(matrix) for matrix in read_list(value, "generators")]
    size, moves = 2 * len(generators), read_list(layout.get("moves", []), "moves", 0)
    segments = [read_segment(pair) for pair in read_list(layout["intervals"], "layout.intervals", size, size)]
    require(disjoint(segments), "the intervals of the generators must be disjoint")
    limit("moves", len(moves))
    for move in map(read_word, moves):
        require(len(set(move)) == len(move) <= 2 and 2 * max(move) <= size, f"{quote(move)} is not a move")
        g, h = generators[move[0] - 1], generators[move[-1] - 1]
        generators[move[0] - 1] = compose(g, h) if len(move) == 2 else inverse(g)
    chart = read_matrix(layout["chart"]) if "chart" in layout else IDENTITY
    maps = [compose(chart, h, inverse(chart)) for g in generators for h in (g, inverse(g))]
    return group_system(segments, lambda i, j: None if i ^ 1 == j else maps[j])


def digit_system(keys: dict[str, Any], layout: dict[str, Any], widen: bool) -> System:
    """`alphabet` or `hecke`. To widen is to add the digits above `known_up_to`."""
    if "hecke" in keys:
        alphabet, scale, interval = read_alphabet("1.."), read_formula(keys["hecke"]), (-ONE, ONE)
        require(compare(scale, TWO) > 0, "hecke must be greater than 2")
        signs = [(-1, 1), (1, -1)]
    else:
        alphabet, scale, interval, signs = read_alphabet(keys["alphabet"]), ONE, (ZERO, ONE), [(1, 1)]
    if "known_up_to" in keys:
        known = read_natural(keys["known_up_to"])
        beyond = alphabet.is_infinite() or any(part.within(known + 1, None) for part in alphabet.progressions)
        require(not beyond, "the alphabet has a digit above known_up_to")
        if widen:
            alphabet = replace(alphabet, progressions=(*alphabet.progressions, Progression(known + 1, 1, None)))
    if "cutoff" in layout:
        limit("cutoff", cutoff := read_natural(layout["cutoff"]))
        require(cutoff >= 4, "the cutoff must be at least 4")
        require("by_letter" not in layout, "by_letter cannot go with a cutoff")
    else:
        require(not alphabet.is_infinite(), "infinitely many branches need a cutoff")
        cutoff = LIMITS["size of a digit"] + 1
    digits, branches = alphabet.below(cutoff), {}
    limit("branches", len(digits) * len(signs))
    if alphabet.is_infinite() or any(part.within(cutoff, None) for part in alphabet.progressions):
        digits.append(cutoff)
    for outer, inner in signs:
        for a in digits:
            formula = number(outer) / (number(a) * scale + number(inner) * X)
            tail = Tail(alphabet, cutoff, scale, outer, inner) if a == cutoff else None
            branches[inner * a] = Branch("I", "I", formula, tail)
    return System({"I": interval}, branches, alphabet)


def map_system(intervals: Any, edges: list[Any]) -> System:
    require(isinstance(intervals, dict), "intervals must be an object")
    segments = {read_name(name): read_segment(pair) for name, pair in intervals.items()}
    limit("branches", len(edges))
    branches = {}
    for j, edge in enumerate(edges, 1):
        edge = read_object(edge, f"edge {j}", "from to map")
        source, target, formula = read_name(edge["from"]), read_name(edge["to"]), read_formula(edge["map"], False)
        require(source in segments and target in segments, f"edge {j} names an unknown interval")
        branches[j] = Branch(source, target, formula)
    return System(segments, branches)


KINDS = {  # the required and optional keys of the system, and then of the layout
    "alphabet": ("alphabet", "known_up_to forbid", "", "cutoff by_letter"),
    "hecke": ("hecke", "", "", "cutoff"),
    "maps": ("interval maps", "forbid matrix", "", "by_letter merge"),
    "edges": ("intervals edges", "forbid matrix", "", "by_letter merge"),
    "circles": ("circles", "", "", ""),
    "angle": ("angle", "", "", ""),
    "generators": ("generators", "", "intervals", "moves chart"),
}


def read_system(value: Any, layout: Any, widen: bool) -> System:
    kind = next((kind for kind in KINDS if isinstance(value, dict) and kind in value), "")
    require(kind, f"system must be an object with one of the keys {', '.join(KINDS)}")
    keys = read_object(value, "system", KINDS[kind][0], KINDS[kind][1] + " name")
    layout = read_object(layout, "layout", *KINDS[kind][2:])
    read_name(keys.get("name", "no name"))
    if kind in ("alphabet", "hecke"):
        system = digit_system(keys, layout, widen)
    elif kind == "maps":
        edges = [{"from": "I", "to": "I", "map": formula} for formula in read_list(keys["maps"], "maps")]
        system = map_system({"I": keys["interval"]}, edges)
    elif kind == "edges":
        system = map_system(keys["intervals"], read_list(keys["edges"], "edges"))
    elif kind == "circles":
        circles = [read_segment(pair) for pair in read_list(keys["circles"], "circles", 2)]
        system = reflection_system(circles)
    elif kind == "angle":
        quarter, third = read_formula(keys["angle"]) / number(4), PI / number(3)
        require(sign(quarter) > 0 and compare(quarter, third * HALF) < 0, "the angle must lie between 0 and 2*pi/3")
        a, b, c = (make("sin", u) / make("cos", u) for u in (quarter, third - quarter, third + quarter))
        system = reflection_system([(-a, a), (b, c), (-c, -b)])
    else:
        system = generator_system(keys["generators"], layout)
    for name, (left, right) in system.intervals.items():
        require(compare(left, right) < 0, f"the interval {quote(name)} must have positive length")
    read_rules(system, keys, layout)
    return system


def read_rules(system: System, keys: dict[str, Any], layout: dict[str, Any]) -> None:
    """Add `forbid`, `matrix`, `merge` and `by_letter` to the system."""
    system.forbidden = [read_word(word) for word in read_list(keys.get("forbid", []), "forbid", 0)]
    system.groups = [read_word(word) for word in read_list(layout.get("merge", []), "merge", 0)]
    for j in {j for word in system.forbidden + system.groups for j in word}:
        require(
            j in system.branches and not system.branches[j].tail, f"{j} in a word is not a branch (below the cutoff)"
        )
    merged = [j for group in system.groups for j in group]
    require(len(set(merged)) == len(merged), "merge lists a branch twice")
    require(all(len(group) > 1 for group in system.groups), "a word of merge must list two or more branches")
    require(layout.get("by_letter", True) is True, "by_letter can only be true")
    system.by_letter, size = "by_letter" in layout or "matrix" in keys, len(system.branches)
    for j, row in enumerate(read_list(keys["matrix"], "matrix", size, size) if "matrix" in keys else [], 1):
        cells = read_text(row, f"a row of {size} zeros and ones", f"[01](?: [01]){{{size - 1}}}").split(" ")
        system.forbidden += [(j, k) for k, cell in enumerate(cells, 1) if cell == "0"]


# H. The automaton (section 3).


def node_steps(system: System) -> list[dict[int, int]]:
    """For each node, where each branch leads. The empty words come first, in the order of the intervals."""
    branches, roots = system.branches, {name: i for i, name in enumerate(system.intervals)}
    children: dict[tuple[int, int], int] = {}

    def insert(word: tuple[int, ...]) -> int:
        node = roots[branches[word[-1]].source]
        for j in reversed(word):
            node = children.setdefault((node, j), len(roots) + len(children))
        return node

    # A word that does not compose is discarded, so that its suffixes are not nodes.
    words = [w for w in system.forbidden if all(branches[j].source == branches[k].target for j, k in pairwise(w))]
    dead = {insert(word) for word in words}
    for j in branches if system.by_letter else ():
        insert((j,))
    first_steps: list[dict[int, int]] = [{} for _ in roots]
    for j, branch in branches.items():
        first_steps[roots[branch.source]][j] = roots[branch.target]
    steps: list[dict[int, int]] = [{} for _ in range(len(roots) + len(children))]
    queue = list(enumerate(first_steps))  # a node, and the steps of its longest proper prefix that is a node
    for node, fallback in queue:
        limit("states times branches", len(queue) * len(branches))
        for j, shorter in fallback.items():
            if (child := children.get((node, j))) not in dead:
                steps[node][j] = shorter if child is None else child
                if child is not None:
                    queue.append((child, steps[shorter]))
    return steps


class Automaton:
    """States are numbered from 0, and steps[s][j] is where branch j leads from state s."""

    def __init__(self, system: System) -> None:
        self.system, nodes = system, node_steps(system)
        representative = {j: group[0] for group in system.groups for j in group}
        states = [frozenset([i]) for i in range(len(system.intervals))]
        numbers = {state: i for i, state in enumerate(states)}
        self.starts = {name: i for i, name in enumerate(system.intervals)}
        self.places = list(system.intervals)
        self.parents: dict[int, tuple[int, int]] = {}
        self.steps: list[dict[int, int]] = []
        for state in states:
            limit("states", len(states))
            reached = defaultdict(set)
            for j, node in (step for member in state for step in nodes[member].items()):
                reached[representative.get(j, j)].add(node)
            for j, members in reached.items():
                if numbers.setdefault(frozenset(members), len(states)) == len(states):
                    self.parents[len(states)] = j, len(self.steps)
                    self.places.append(system.branches[j].target)
                    states.append(frozenset(members))
            self.steps.append({j: numbers[frozenset(members)] for j, members in reached.items()})

    def name(self, state: int) -> str:
        word = []
        while state in self.parents:
            j, state = self.parents[state]
            word.append(str(j))
        return quote(" ".join(word) or f"@{self.places[state]}")

    def find(self, name: Any) -> int:
        word = () if read_text(name, "a state name").startswith("@") else read_word(name)
        branches = self.system.branches
        state = self.starts.get(branches[word[-1]].source if word and word[-1] in branches else name[1:], -1)
        for j in reversed(word):
            state = self.steps[state].get(j, -1) if state >= 0 and j in branches and not branches[j].tail else -1
        require(state >= 0, f"the name {quote(name)} reaches no state")
        return state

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


# I. Conditions 1 to 3, and merged branches.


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
    """The image of a segment under a monotone map; for a tail, the interval of section 4."""
    ends = [substitute(branch.map, X, end) for end in domain]
    return span([*ends, ZERO] if branch.tail else ends)


def span(points: list[Formula]) -> Segment:
    return min(points, key=cmp_to_key(compare)), max(points, key=cmp_to_key(compare))


def check_contracting(system: System, automaton: Automaton) -> None:
    """Condition 3. Find finitely many pairs of a segment and a word with |T_w'| < 1 there, such that each long
    admissible word, at each point, ends in one of them. A long word then splits into short blocks that all contract."""
    stack: list[tuple[Segment, mpq, mpq, tuple[Branch, ...], int]] = [
        (system.intervals[name], mpq(0), mpq(1), (), state) for name, state in automaton.starts.items()
    ]
    budget = 10 * (STEPS + len(system.branches))
    while stack:
        segment, low, high, word, state = stack.pop()
        budget -= len(word)
        affordable = budget > 0 and len(word) <= 100 and high - low > mpq(1, 2**40)
        require(affordable, "condition 3: cannot show that long words contract", "undecided")
        with suppress(TooWide):
            starts = ends = [enclose(point(segment, low)), enclose(point(segment, high))]
            slope = Interval.of(1)
            for branch in word:  # innermost first; the maps are monotone
                slope *= abs(Evaluator(ends[0].hull(ends[1])).value(branch.slope))
                ends = [Evaluator(end).value(branch.map) for end in ends]
            if slope.hi < 1:
                continue
            if slope.lo > 1 and word[0].source == word[-1].target and not system.forbidden:  # its powers are admissible
                crosses = ((ends[0] - starts[0]) * (ends[1] - starts[1])).hi < 0
                require(not crosses, "condition 3: a word has a repelling fixed point", "failed")
            if slope.hi <= DOWN.mul(slope.lo, 2):  # halving would gain little, so look at longer words
                steps = automaton.steps[state].items()
                stack += [(segment, low, high, (*word, system.branches[j]), after) for j, after in steps]
                continue
        stack += [(segment, low, (low + high) / 2, word, state), (segment, (low + high) / 2, high, word, state)]


def same_map(system: System, j: int, k: int) -> bool:
    """True if two branches are certainly one map, and False if they are certainly not."""
    a, b = system.branches[j], system.branches[k]
    if (a.source, a.target) != (b.source, b.target):
        return False
    samples = [point(system.intervals[a.source], mpq(n, 7)) for n in range(8)]
    if any(plainly_nonzero(substitute(a.map - b.map, X, x)) for x in samples):
        return False
    require(equal(a.map, b.map), f"cannot tell whether branches {j} and {k} are the same map", "undecided")
    return True


def check_system(system: System, automaton: Automaton) -> None:
    if system.alphabet:
        return
    for j, branch in system.branches.items():
        source = system.intervals[branch.source]
        with about(f"condition 1, branch {j}"):
            check_smooth(branch.map, source)
            check_sign(branch.slope, source, "the derivative")
        left, right = image(branch, source)
        reason = f"condition 2: branch {j} maps onto about [{near(left)}, {near(right)}], which leaves its target"
        require(contains(system.intervals[branch.target], (left, right)), reason, "failed")
    for j, *others in system.groups:
        for k in others:
            require(same_map(system, j, k), f"merge: branches {j} and {k} are not the same map")
    check_contracting(system, automaton)


# J. Conditions 5 to 9.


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
    terms: tuple[tuple[int, Piece], ...]  # each branch j, with its Q_j


def read_piece(value: Any, interval: Segment) -> Piece:
    keys = read_object(value, "a piece", "coefficients", "domain centre radius derivatives")
    centre, radius = read_rational(keys.get("centre", "0")), read_rational(keys.get("radius", "1"))
    require(radius > 0, "a radius must be positive")
    domain = read_segment(keys["domain"]) if "domain" in keys else interval
    return Piece(domain, centre, radius, tuple(map(read_rational, keys["coefficients"])))


def read_carried(value: Any, piece: Piece, f: list[tuple[Piece, ...]], system: System, spent: Counter[str]) -> Carried:
    keys = read_object(value, "a carried polynomial", "branch function piece coefficients", "error")
    branch = system.branches.get(mpz(read_text(keys["branch"], "a symbol", f"-?{NATURAL}")))
    matrix = branch and not branch.tail and matrix_of(branch.map)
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


def check_convergent(alphabet: Alphabet, t: Formula) -> None:
    thresholds = [ZERO] if alphabet.bases else []
    if alphabet.power:
        thresholds.append(HALF / number(alphabet.power))
    if alphabet.primes or any(part.last is None for part in alphabet.progressions):
        thresholds.append(HALF)
    for least in thresholds:
        require(compare(t, least) > 0, f"condition 5: the sum diverges unless t > {least.rational}", "failed")


def local_operators(bound: Bound, component: set[int]) -> dict[LocalOperator, str]:
    """Condition 6. Gives the distinct local operators of section 4, each with a label."""
    automaton, system, operators = bound.automaton, bound.automaton.system, dict[LocalOperator, str]()
    states = component & bound.functions.keys()
    for state in sorted(states):
        for position, piece in enumerate(bound.functions[state], 1):
            label, terms = f"state {automaton.name(state)}, piece {position}", []
            require(compare(*piece.domain) < 0, f"condition 6, {label}: the domain has no length", "failed")
            inside = contains(system.intervals[automaton.places[state]], piece.domain)
            require(inside, f"condition 6, {label}: the domain leaves its interval", "failed")
            for j, after in sorted(automaton.steps[state].items()):
                if after in states:
                    reach = image(system.branches[j], piece.domain)
                    found = next((q for q in bound.functions[after] if contains(q.domain, reach)), None)
                    if found is None:
                        raise Stop("failed", f"condition 6, {label}: no piece holds the image under branch {j}")
                    terms.append((j, found))
            operators.setdefault(LocalOperator(piece, tuple(terms)), label)
    return operators


def check_separated(system: System, operators: Iterable[LocalOperator]) -> None:
    """Condition 9, by a sweep from left to right."""
    occurs = defaultdict(set)
    for local in operators:
        for j, _ in local.terms:
            occurs[j].add(local)
    hulls = {
        j: span([end for local in occurs[j] for end in image(system.branches[j], local.piece.domain)]) for j in occurs
    }
    open_at: dict[str, list[int]] = defaultdict(list)
    for k in sorted(hulls, key=lambda j: cmp_to_key(compare)(hulls[j][0])):
        target = system.branches[k].target
        open_at[target] = [j for j in open_at[target] if compare(hulls[j][1], hulls[k][0]) > 0]
        for j in open_at[target]:
            reason = f"condition 9: the images of branches {j} and {k} overlap near {near(hulls[k][0])}"
            require(occurs[j].isdisjoint(occurs[k]), f"{reason}, and both act on one piece", "failed")
            require(same_map(system, j, k), f"{reason}, and they are different maps", "failed")
        open_at[target].append(k)


def margin(bound: Bound, local: LocalOperator, at: Evaluator[Value]) -> Value:
    """L f - lambda P for a lower bound, and its negative for an upper bound."""
    result = -local.piece.on(at) * at.value(make("exp", bound.pressure))
    for j, piece in local.terms:
        branch = bound.automaton.system.branches[j]
        key = branch, piece, bound.t  # many pieces may share a term
        if key not in at.known and branch.tail:
            at.known[key] = at.x.polynomial(tail_polynomial(branch.tail, piece, bound.t, UP.precision))
        elif key not in at.known:
            at.known[key] = at.weight(branch.slope, bound.t) * piece.on(at, branch.map)
        result += at.known[key]
    return result if bound.side == "lower" else -result


def check_component(bound: Bound, component: set[int]) -> None:
    system, operators = bound.automaton.system, local_operators(bound, component)
    if bound.side == "lower" and not system.alphabet:
        check_separated(system, operators)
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
    if automaton.system.alphabet:
        check_convergent(automaton.system.alphabet, bound.t)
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
    automata = dict.fromkeys(("lower", "upper"), Automaton(system))
    if "known_up_to" in keys["system"]:
        require(claim == "dimension", "known_up_to needs the claim dimension")
        if "upper" in keys:
            automata["upper"] = Automaton(read_system(keys["system"], keys.get("layout", {}), widen=True))
    bounds = read_bounds(keys, automata)
    texts = {keys[bound.side]["t"] for bound in bounds}
    require(claim != "pressure" or len(texts) == 1, "the two bounds on a pressure must have the same t")

    check_system(system, automata["lower"])
    if claim == "countable":
        check_countable(automata["lower"])
    for bound in bounds:
        with about(f"{bound.side} bound"):
            check_bound(bound, claim)
    return statement(keys, whole)


# K. The sentence of the theorem. It is made from keys that the readers have accepted, and holds no name.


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


def spell_alphabet(text: str, whole: bool) -> str:
    alphabet, few, sets = read_alphabet(text), set[int](), []
    for first, step, last in alphabet.progressions:
        if last and last - first < 10 * step:
            few.update(range(first, last + 1, step))
        else:
            scope = f"0 <= n <= {(last - first) // step}" if last else "n >= 0"
            sets.append(f"{{{first} + {step if step > 1 else ''}n : {scope}}}")
    sets += [f"{{{base}^n : n >= 1}}" for base in alphabet.bases]
    sets += [f"{{n^{alphabet.power} : n >= 1}}"] * bool(alphabet.power) + ["{p : p is prime}"] * alphabet.primes
    return listing([f"{{{listing(map(str, sorted(few)), whole)}}}"] * bool(few) + sets, whole, " union ")


def spell_set(keys: dict[str, Any], whole: bool) -> str:
    group = "the limit set of the group generated by"
    if "alphabet" in keys:
        text = "the set of continued fractions [0; a1, a2, ...] with all digits in "
        text += spell_alphabet(keys["alphabet"], whole)
        if "known_up_to" in keys:
            text += f" or in A, where A is any set of integers above {keys['known_up_to']}"
    elif "hecke" in keys:
        text = f"{group} z + w and -1/z, with w = {spell(keys['hecke'])}"
    elif "circles" in keys:
        text = f"{group} the reflections in the half-circles over {listing(map(spell, keys['circles']), whole)}"
    elif "angle" in keys:
        text = f"{group} the reflections in three symmetric geodesics that each cut off an arc {spell(keys['angle'])}"
    elif "generators" in keys:
        text = f"{group} the matrices {listing(map(spell, keys['generators']), whole)}"
    elif "maps" in keys:
        maps = (f"T{j}(x) = {spell(formula)}" for j, formula in enumerate(keys["maps"], 1))
        text = f"the limit set of the maps {listing(maps, whole)} on {spell(keys['interval'])}"
    else:
        names = {name: f"I{i}" for i, name in enumerate(keys["intervals"], 1)}
        edges = enumerate(keys["edges"], 1)
        maps = (f"T{j}(x) = {spell(e['map'])} from {names[e['from']]} to {names[e['to']]}" for j, e in edges)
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


def statement(keys: dict[str, Any], whole: bool) -> dict[str, str]:
    system, opening = keys["system"], f"Let X be {spell_set(keys['system'], whole)}."
    if keys["claim"] == "countable":
        return {"theorem": f"{opening} Then X is countable, so dim X = 0.", "lower": "0", "upper": "0"}
    key, quantity = "t", "dim X"
    if keys["claim"] == "pressure":
        key, quantity = "pressure", f"P({spell_bound((keys.get('lower') or keys['upper'])['t'])})"
        once = ", in which equal maps count once" if "maps" in system or "edges" in system else ""
        opening += f" Let P be the pressure of the system that defines it{once}."
    ends: dict[str, str] = {side: keys[side][key] for side in ("lower", "upper") if side in keys}
    chain = [spell_bound(ends[side]) if side else quantity for side in ("lower", "", "upper") if side in (*ends, "")]
    values = {side: outward(read_formula(text), side) for side, text in ends.items()}
    return {"theorem": f"{opening} Then {' < '.join(chain)}.", **values}


# L. The claim "spectrum". In this part, sections and conditions are those of spectrum-certificate.md.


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


# M. A test of gmpy2, against Python's own exact arithmetic. Some releases ignore a direction of rounding.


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


# N. The command.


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
