"""An independent checker for hdsym certificates in the plane. It needs Python 3.11 and gmpy2, and nothing else.

    python referee_plane.py [--timeout SECONDS] [--json] [--whole] FILE...

Exit codes: 0 proved, 1 failed, 2 error, 3 undecided. "Section" and "condition" refer to plane-certificate.md.

The parts, in order: A intervals; B real constants and their exact signs; C complex numbers, discs and Moebius maps;
D reading the system; E the shift; F conditions 1 to 3; G power series; H conditions 4 to 8; I the sentence of the
theorem; J a test of gmpy2; K the command. Parts A, B, J and K are as in referee.py, the checker for the line.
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
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache, partial, reduce
from itertools import combinations, count, islice, pairwise, repeat, zip_longest
from math import ceil, factorial, floor, isqrt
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
    "size of an exponent whose base is not real": 100,
    "size of t": 1000,
    "degree": 400,
    "pieces of one function": 10_000,
    "branches": 100_000,
    "size of a digit": 10**100,
    "moves": 40,
    "states": 10**6,
    "states times branches": 20_000_000,
}
WORDS, LONGEST_WORD, LONGEST_SERIES, PAIRS = 50_000, 1000, 2000, 10**7  # budgets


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


@contextmanager
def about(place: str) -> Iterator[None]:
    """Add the place to the reason of any Stop."""
    try:
        yield
    except Stop as stop:
        raise Stop(stop.args[0], f"{place}: {stop.args[1]}") from None


# A. Intervals. A result holds the values at all points where the operation is defined.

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


# B. Real constants. Differences, quotients, sqrt and tan are written with the other operations.


@dataclass(frozen=True, eq=False)
class Formula:
    op: str  # "number", "pi", "+", "*", "^", "exp", "log", "sin", "cos" or "atan"
    parts: tuple[Formula, ...] = ()
    rational: Any = None  # the value of a "number"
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


PI = Formula("pi")
ZERO, ONE, TWO, HALF = number(0), number(1), number(2), number(mpq(1, 2))


@cache
def make(op: str, *parts: Formula) -> Formula:
    """Build a constant, and prove that it is defined. Rational arithmetic is done at once."""
    u, v = parts[0], parts[-1]
    if op in ("+", "*") and u.op == v.op == "number":
        return number(u.rational + v.rational if op == "+" else u.rational * v.rational)
    if op == "*" and ZERO in parts:
        return ZERO
    if op in ("+", "*") and (neutral := ZERO if op == "+" else ONE) in parts:
        return v if u is neutral else u
    if op == "^" and (value := exact_power(u, v)):
        return value
    if op == "^" and not v.is_integer() and u is not ZERO and sign(u) == 0:
        return Formula(op, (ZERO, v), height=1 + v.height)  # an enclosure of u would reach below 0
    if op == "log":
        require(sign(u) > 0, "a constant takes the logarithm of a number that is not positive")
    return Formula(op, parts, None, 1 + max(u.height, v.height))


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


def enclose(constant: Formula) -> Interval:
    return enclose_at(constant, UP.precision)


@lru_cache(maxsize=2**16)
def enclose_at(constant: Formula, bits: int) -> Interval:
    if not constant.parts:
        return Interval(DOWN.const_pi(), UP.const_pi()) if constant is PI else Interval.of(constant.rational)
    u, v = enclose(constant.parts[0]), enclose(constant.parts[-1])
    if constant.op in ("+", "*", "^"):
        return u + v if constant.op == "+" else u * v if constant.op == "*" else u**v
    return {"exp": u.exp, "log": u.log, "sin": u.sin, "cos": u.cos, "atan": u.atan}[constant.op]()


def enclosures(constant: Formula) -> Iterator[Interval]:
    """Ever tighter enclosures. The check is undecided if the caller needs more than these."""
    for bits in (64, 256, 1024, 4096, 16384):
        box = None
        with precision(bits), suppress(TooWide):
            box = enclose(constant)
        if box:
            yield box
    raise Stop("undecided", "two constants agree to thousands of digits, but no known rule makes them equal")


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


def plainly_nonzero(formula: Formula) -> bool:
    with precision(256), suppress(TooWide):
        return bool(abs(enclose(formula)).lo > 0)
    return False


@cache
def unknowns(formula: Formula) -> tuple[Formula, ...]:
    """The parts of which the formula is a rational function."""
    if formula.op in ("number", "+", "*") or (formula.op == "^" and formula.parts[1].is_integer()):
        return tuple(dict.fromkeys(unknown for part in formula.parts for unknown in unknowns(part)))
    return (formula,)


def known_value(unknown: Formula) -> Formula | None:
    """The value of 0^v, 1^v, exp 0, log 1, exp log u, log exp u, and of sin, cos and atan at multiples of pi/12."""
    if unknown.op == "^":
        return ZERO if unknown.parts[0] is ZERO else ONE if equal(unknown.parts[0], ONE) else None
    if unknown.op in ("exp", "log"):
        (u,), other = unknown.parts, "log" if unknown.op == "exp" else "exp"
        pairs = [(ZERO, ONE) if unknown.op == "exp" else (ONE, ZERO)]
        pairs += [(inner, inner.parts[0]) for inner in unknowns(u) if inner.op == other]
        return next((value for argument, value in pairs if vanishes(u - argument)), None)
    if unknown.op in ("sin", "cos"):
        twelfths = unknown.parts[0] * number(12) / PI
        k = next(enclosures(twelfths + HALF)).scaled(0)[0]
        if vanishes(twelfths - number(k)):
            k, root = k + 6 * (unknown.op == "cos"), number(3) ** HALF
            square: Formula = [ZERO, TWO - root, ONE, TWO, number(3), TWO + root, number(4)][min(k % 12, -k % 12)]
            return square**HALF * (HALF if k % 24 < 12 else -HALF)
    if unknown.op == "atan":
        k = next(enclosures(unknown * number(12) / PI + HALF)).scaled(0)[0]
        angle = PI * number(mpq(k, 12))
        if abs(k) < 6 and equal(unknown.parts[0], make("sin", angle) / make("cos", angle)):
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
            terms[i + j] += p * q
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
    """True only if the formula is 0. Eliminates the most deeply nested unknown first."""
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


# C. Complex numbers, discs and Moebius maps: exactly for the system, and in intervals for the pieces.

Real = TypeVar("Real", Formula, Interval)


class Complex(Generic[Real]):
    def __init__(self, re: Real, im: Real) -> None:
        self.re: Real = re
        self.im: Real = im

    def __add__(self, other: Complex[Real]) -> Complex[Real]:
        return Complex(self.re + other.re, self.im + other.im)

    def __neg__(self) -> Complex[Real]:
        return Complex(-self.re, -self.im)

    def __sub__(self, other: Complex[Real]) -> Complex[Real]:
        return self + -other

    def __mul__(self, other: Complex[Real]) -> Complex[Real]:
        return Complex(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)

    def __truediv__(self, other: Complex[Real]) -> Complex[Real]:
        return (self * other.conj()).over(other.norm())

    def times(self, factor: Real) -> Complex[Real]:
        return Complex(self.re * factor, self.im * factor)

    def over(self, divisor: Real) -> Complex[Real]:
        return Complex(self.re / divisor, self.im / divisor)

    def conj(self) -> Complex[Real]:
        return Complex(self.re, -self.im)

    def norm(self) -> Real:
        """The square of the modulus."""
        return self.re * self.re + self.im * self.im


Constant = Complex[Formula]
Box = Complex[Interval]
NOUGHT, UNIT = Complex(ZERO, ZERO), Complex(ONE, ZERO)


def is_zero(z: Constant) -> bool:
    return sign(z.re) == sign(z.im) == 0


def box(z: Constant) -> Box:
    return Complex(enclose(z.re), enclose(z.im))


def root(square: Interval) -> Interval:
    return square ** enclose(HALF)


class Disc(Generic[Real]):
    def __init__(self, centre: Complex[Real], square: Real) -> None:
        self.centre: Complex[Real] = centre
        self.square: Real = square  # of the radius


def inside(small: Disc[Formula], large: Disc[Formula]) -> int:
    """1 if the first disc lies in the interior of the second, 0 if it touches from within, and otherwise -1."""
    excess = small.square + large.square - (small.centre - large.centre).norm()
    tests = large.square - small.square, excess, excess * excess - number(4) * small.square * large.square
    return min(map(sign, tests))


def apart(one: Disc[Formula], other: Disc[Formula]) -> int:
    """1 if the discs are disjoint, 0 if they only touch, and otherwise -1."""
    excess = (one.centre - other.centre).norm() - one.square - other.square
    return min(sign(excess), sign(excess * excess - number(4) * one.square * other.square))


class Map(Generic[Real]):
    """(a w + b)/(c w + d), where w is z, or its conjugate if the map is anticonformal."""

    def __init__(self, entries: Iterable[Complex[Real]], anti: bool = False) -> None:
        self.entries: list[Complex[Real]] = list(entries)
        self.anti = anti

    def star(self, z: Complex[Real]) -> Complex[Real]:
        return z.conj() if self.anti else z

    def determinant(self) -> Complex[Real]:
        a, b, c, d = self.entries
        return a * d - b * c

    def denominator(self, z: Complex[Real]) -> Complex[Real]:
        return self.entries[2] * self.star(z) + self.entries[3]

    def after(self, inner: Map[Real]) -> Map[Real]:
        (a, b, c, d), (p, q, r, s) = self.entries, map(self.star, inner.entries)
        return Map([a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s], self.anti != inner.anti)

    def inverse(self) -> Map[Real]:
        """Of a conformal map."""
        a, b, c, d = self.entries
        return Map([d, -b, -c, a])

    def clearance(self, disc: Disc[Real]) -> Real:
        """The Delta of section 1, which is positive just when the pole lies outside the disc."""
        return self.denominator(disc.centre).norm() - self.entries[2].norm() * disc.square

    def image(self, disc: Disc[Real]) -> Disc[Real]:
        """For a disc with positive clearance."""
        (a, b, c, _), delta = self.entries, self.clearance(disc)
        top = (a * self.star(disc.centre) + b) * self.denominator(disc.centre).conj()
        centre = (top - (a * c.conj()).times(disc.square)).over(delta)
        return Disc(centre, disc.square * self.determinant().norm() / (delta * delta))


IDENTITY = Map([UNIT, NOUGHT, NOUGHT, UNIT])


def boxed(exact: Map[Formula]) -> Map[Interval]:
    return Map(map(box, exact.entries), exact.anti)


# D. Reading the system (section 2).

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


Parsed = Formula | Complex[Formula] | Map[Formula]  # a real constant, a complex one, or a part with the variable


def as_complex(value: Parsed) -> Constant:
    if isinstance(value, Map):
        raise Stop("error", "z stands where a constant is needed")
    return Complex(value, ZERO) if isinstance(value, Formula) else value


def as_real(value: Parsed) -> Formula:
    if not isinstance(value, Formula):
        raise Stop("error", "i or z stands where a real constant is needed")
    return value


def linear_product(p: list[Constant], q: list[Constant]) -> list[Constant]:
    require(is_zero(p[0]) or is_zero(q[0]), "it is not written as a Moebius map")
    return [p[0] * q[1] + p[1] * q[0], p[1] * q[1]]


def combine(op: str, u: Parsed, v: Parsed) -> Parsed:
    """One of + - * /. With the variable, nothing is cancelled."""
    maps = [each for each in (u, v) if isinstance(each, Map)]
    if not maps:
        are_real = isinstance(u, Formula) and isinstance(v, Formula)
        result: Parsed = ARITHMETIC[op](u, v) if are_real else ARITHMETIC[op](as_complex(u), as_complex(v))
        return result
    require(maps[0].anti == maps[-1].anti, "it has both z and conj(z)")
    left, right = (w.entries if isinstance(w, Map) else [NOUGHT, as_complex(w), NOUGHT, UNIT] for w in (u, v))
    p, q, r, s = left[:2], left[2:], right[:2], right[2:]
    if op == "/":
        require(not all(map(is_zero, r)), "it divides by zero")
        r, s = s, r
    top = linear_product(p, r) if op in "*/" else map(ARITHMETIC[op], linear_product(p, s), linear_product(r, q))
    return Map([*top, *linear_product(q, s)], maps[0].anti)


def power(base: Parsed, exponent: Formula) -> Parsed:
    if exponent.op == "number":
        limit("size of an exponent", abs(exponent.rational))
    if isinstance(base, Formula):
        return base**exponent
    require(exponent.is_integer(), "a power of a number that is not real needs a whole exponent")
    limit("size of an exponent whose base is not real", abs(exponent.rational))
    result = reduce(Complex.__mul__, repeat(as_complex(base), abs(int(exponent.rational))), UNIT)
    return result if exponent.rational >= 0 else UNIT / result


class Parser:
    """The grammar of section 2, by recursive descent. `x` stands only in the meaning of an abbreviation."""

    def __init__(self, text: Any, x: Formula | None = None) -> None:
        limit("characters in a formula", len(read_text(text, "a formula")))
        self.tokens = deque([*re.findall(TOKEN, text), "end of formula"])
        self.names: dict[str, Parsed] = {"x": x} if x else {"i": Complex(ZERO, ONE), "z": IDENTITY}
        self.names["pi"] = PI

    def take(self, *choices: str) -> str | None:
        return self.tokens.popleft() if self.tokens[0] in choices else None

    def chain(self, depth: int, signs: str = "+-") -> Parsed:
        """A sum, or a product if the signs are "*/"."""
        operand = self.unary if signs == "*/" else lambda depth: self.chain(depth, "*/")
        result, length = operand(depth), 1
        while op := self.take(*signs):
            limit("depth of a formula", length := length + 1)
            result = combine(op, result, operand(depth))
        return result

    def unary(self, depth: int) -> Parsed:
        limit("depth of a formula", depth)
        if op := self.take("+", "-"):
            return combine(op, ZERO, self.unary(depth + 1))
        base = self.atom(depth)
        return power(base, as_real(self.unary(depth + 1))) if self.take("^") else base

    def atom(self, depth: int) -> Parsed:
        if name := self.take(*self.names):
            return self.names[name]
        if re.fullmatch(DECIMAL, self.tokens[0]):
            return number(read_rational(self.tokens.popleft()))
        if self.take("conj"):
            require(self.take("(") and self.take("z") and self.take(")"), "conj takes only z")
            return Map(IDENTITY.entries, anti=True)
        function = self.take("exp", "log", "sin", "cos", "atan", *ABBREVIATIONS)
        require(self.take("("), f"unexpected {quote(self.tokens[0])}")
        u = self.chain(depth + 1)
        require(self.take(")"), "a bracket is not closed")
        if function in ABBREVIATIONS:
            return Parser(ABBREVIATIONS[function], as_real(u)).chain(1)
        if function == "exp" and isinstance(u, Complex):
            return Complex(make("cos", u.im), make("sin", u.im)).times(make("exp", u.re))
        return make(function, as_real(u)) if function else u


Read = TypeVar("Read")


def read_formula(text: Any, kind: Callable[[Parsed], Read]) -> Read:
    with about(f"in {quote(text)}"):
        parser = Parser(text)
        value = parser.chain(1)
        require(len(parser.tokens) == 1, f"unexpected {quote(parser.tokens[0])}")
        return kind(value)


def as_map(value: Parsed) -> Map[Formula]:
    if not isinstance(value, Map) or is_zero(value.determinant()):
        raise Stop("error", "the map is constant")
    return value


def read_matrix(value: Any) -> Map[Formula]:
    rows = [read_list(row, "a row of a matrix", 2, 2) for row in read_list(value, "a matrix", 2, 2)]
    return as_map(Map(read_formula(entry, as_complex) for row in rows for entry in row))


def read_disc(value: Any) -> Disc[Formula]:
    keys = read_object(value, "a disc", "centre radius")
    radius = read_formula(keys["radius"], as_real)
    require(sign(radius) > 0, "the radius of a disc must be positive")
    return Disc(read_formula(keys["centre"], as_complex), radius * radius)


class Branch(NamedTuple):
    source: int
    target: int
    map: Map[Formula]


class System(NamedTuple):
    """The branch with the symbol j is branches[j - 1]. For a Julia set, `c` is set, and the branches have no maps."""

    kind: str
    names: list[str]
    domains: list[Disc[Formula]]
    branches: list[Branch]
    c: Disc[Formula] | None = None


def gaussian_system(keys: dict[str, Any], layout: dict[str, Any]) -> System:
    digits, branches = read_list(keys["gaussian"], "gaussian"), []
    for digit in digits:
        read_text(digit, "a Gaussian integer such as 2-3i", f"{NATURAL}([+-](?!1i)({NATURAL})?i)?")
        real, side, imaginary = re.split("([+-])", digit[:-1]) if digit[-1] == "i" else (digit, "", "")
        height = read_natural(imaginary or "1") * {"+": 1, "-": -1, "": 0}[side]
        branches.append(Branch(0, 0, Map([NOUGHT, UNIT, UNIT, Complex(number(read_natural(real)), number(height))])))
    require(len(set(digits)) == len(digits), "a digit is repeated")
    return System("gaussian", ["D"], [Disc(Complex(HALF, ZERO), HALF * HALF)], branches)


def disc_system(keys: dict[str, Any], layout: dict[str, Any]) -> System:
    branches = [Branch(0, 0, read_formula(text, as_map)) for text in read_list(keys["moebius"], "moebius")]
    return System("disc", ["D"], [read_disc(keys["disc"])], branches)


def group_system(kind: str, discs: list[Disc[Formula]], maps: Callable[[int, int], Map[Formula] | None]) -> System:
    indices = range(len(discs))
    branches = [Branch(i, j, found) for i in indices for j in indices if (found := maps(i, j))]
    return System(kind, [str(i + 1) for i in indices], discs, branches)


def require_disjoint(discs: list[Disc[Formula]]) -> None:
    require(all(apart(*pair) > 0 for pair in combinations(discs, 2)), "two of the discs meet")


def reflection_system(keys: dict[str, Any], layout: dict[str, Any]) -> System:
    discs = list(map(read_disc, read_list(keys["reflections"], "reflections", 2)))
    limit("branches", len(discs) * (len(discs) - 1))
    outer = next((big for big in discs if all(inside(disc, big) > 0 for disc in discs if disc is not big)), None)
    require_disjoint([disc for disc in discs if disc is not outer])
    reflections = [
        Map([disc.centre, Complex(disc.square - disc.centre.norm(), ZERO), UNIT, -disc.centre.conj()], anti=True)
        for disc in discs
    ]

    def branch(i: int, j: int) -> Map[Formula] | None:
        inner = reflections[i] if discs[i] is outer else IDENTITY
        return None if i == j else IDENTITY if discs[j] is outer else reflections[j].after(inner)

    return group_system("reflections", discs, branch)


def schottky_system(keys: dict[str, Any], layout: dict[str, Any]) -> System:
    basis = list(map(read_matrix, read_list(keys["schottky"], "schottky")))
    limit("branches", 2 * len(basis) * (2 * len(basis) - 1))
    discs = list(map(read_disc, read_list(layout.get("discs"), "layout.discs", 2 * len(basis), 2 * len(basis))))
    require_disjoint(discs)
    limit("moves", len(moves := read_list(layout.get("moves", []), "layout.moves", 0)))
    for move in map(read_word, moves):
        require(len(move) == len(set(move)) <= 2 and max(move) <= len(basis), "a move names one or two generators")
        first, last = basis[move[0] - 1], basis[move[-1] - 1]
        basis[move[0] - 1] = first.inverse() if len(move) == 1 else first.after(last)
    chart = read_matrix(layout["chart"]) if "chart" in layout else IDENTITY
    maps = [chart.after(h).after(chart.inverse()) for g in basis for h in (g, g.inverse())]
    return group_system("schottky", discs, lambda i, j: None if j == i ^ 1 else maps[j])


def julia_system(keys: dict[str, Any], layout: dict[str, Any]) -> System:
    value = keys["julia"]
    c = read_disc(value) if isinstance(value, dict) else Disc(read_formula(value, as_complex), ZERO)
    return System("julia", ["J"], [], [Branch(0, 0, IDENTITY)] * 2, c)


KINDS = {  # the reader, the required and the optional keys of the system, and the keys of the layout
    "gaussian": (gaussian_system, "gaussian", "forbid", ""),
    "disc": (disc_system, "disc moebius", "forbid matrix", ""),
    "reflections": (reflection_system, "reflections", "", ""),
    "schottky": (schottky_system, "schottky", "", "discs moves chart"),
    "julia": (julia_system, "julia", "", ""),
}


def read_system(value: Any, layout: Any) -> System:
    kinds = [kind for kind in KINDS if isinstance(value, dict) and kind in value]
    require(kinds, "this certificate is not about a set in the plane; referee.py checks those on the line")
    reader, required, optional, layout_keys = KINDS[kinds[0]]
    keys = read_object(value, "system", required, f"{optional} name")
    read_name(keys.get("name", "none"))
    system = reader(keys, read_object(layout, "layout", "", layout_keys))
    limit("branches", len(system.branches))
    return system


def read_forbidden(keys: dict[str, Any], size: int) -> set[Word]:
    words = set(map(read_word, read_list(keys.get("forbid", []), "forbid", 0)))
    require(all(max(word) <= size for word in words), "a forbidden word has a symbol that the system lacks")
    for j, row in enumerate(read_list(keys["matrix"], "matrix", size, size) if "matrix" in keys else [], 1):
        cells = read_list(read_text(row, "a row of 0s and 1s", "[01 ]+").split(" "), "a row of the matrix", size, size)
        words |= {(j, k) for k, cell in enumerate(cells, 1) if read_text(cell, "0 or 1", "0|1") == "0"}
    return words


# E. The shift (section 3).

Word = tuple[int, ...]


class Shift:
    """A state is a domain with a word. The empty word at domain i is the state i."""

    def __init__(self, system: System, keys: dict[str, Any]) -> None:
        self.system, size = system, len(system.branches)
        forbidden = read_forbidden(keys, size)
        limit("states times branches", sum(len(word) ** 2 for word in forbidden) // 100)
        remembered = {word[k:] for word in forbidden for k in range(1, len(word))} | {()}
        remembered |= {(j,) for j in range(1, size + 1) if "matrix" in keys}
        self.states: list[tuple[int, Word]] = [(domain, ()) for domain in range(len(system.names))]
        self.moves: list[dict[int, int]] = []
        numbers = {state: k for k, state in enumerate(self.states)}
        for domain, word in self.states:  # the list grows
            limit("states", len(self.states))
            limit("states times branches", len(self.states) * size)
            self.moves.append({})
            for j, branch in enumerate(system.branches, 1):
                prefixes = [(j, *word)[:k] for k in range(len(word) + 1, -1, -1)] if branch.source == domain else []
                if prefixes and forbidden.isdisjoint(prefixes):
                    state = branch.target, next(prefix for prefix in prefixes if prefix in remembered)
                    if state not in numbers:
                        numbers[state] = len(self.states)
                        self.states.append(state)
                    self.moves[-1][j] = numbers[state]

    def named(self, name: Any) -> int:
        if read_text(name, "a state name").startswith("@"):
            require(name[1:] in self.system.names, f"{quote(name)} names no state")
            return self.system.names.index(name[1:])
        word = read_word(name)
        require(word[-1] <= len(self.system.branches), f"{quote(name)} names no state")
        state = self.system.branches[word[-1] - 1].source
        for j in reversed(word):
            require(j in self.moves[state], f"{quote(name)} names no state")
            state = self.moves[state][j]
        return state

    def components(self) -> list[set[int]]:
        """A state is in a component with those that it both reaches and is reached from, in one step or more."""
        before = defaultdict(list)
        for state, moves in enumerate(self.moves):
            for target in moves.values():
                before[target].append(state)
        left, found = set(range(len(self.states))), []

        def reached(start: int, neighbours: Callable[[int], Iterable[int]]) -> set[int]:
            seen, front = set[int](), {start}
            while front := left.intersection(other for state in front for other in neighbours(state)) - seen:
                seen |= front
            return seen

        for state in range(len(self.states)):
            if state in left and (earlier := reached(state, before.__getitem__)):
                found.append(earlier & reached(state, lambda state: self.moves[state].values()))
                left -= found[-1]
            left.discard(state)
        return [component for component in found if component]


# F. Conditions 1 to 3. For the other kinds they hold by inspection (section 6).


def check_branches(shift: Shift) -> None:
    system, places = shift.system, []
    for j, (source, target, branch) in enumerate(system.branches if system.kind in ("disc", "schottky") else [], 1):
        domain = system.domains[source]
        require(sign(branch.clearance(domain)) > 0, f"condition 1: branch {j} has a pole in its source", "failed")
        places.append(inside(branch.image(domain), system.domains[target]))
        least = 1 if system.kind == "schottky" else 0
        require(places[-1] >= least, f"condition 2: branch {j} does not map its source into its target", "failed")
    if 0 in places:  # otherwise they contract, by the lemma of Schwarz and Pick
        with precision(512):
            check_contracting(shift)


def check_contracting(shift: Shift) -> None:
    """On the one domain, |T_w'| <= |det|/(|e| - |c| r)^2. Each long word must have an inner part where that is < 1."""
    domain, maps = shift.system.domains[0], [boxed(branch.map) for branch in shift.system.branches]
    centre, radius, words = box(domain.centre), root(enclose(domain.square)), [(0, 0, boxed(IDENTITY))]
    for state, length, inner in words:  # the list grows
        affordable = len(words) < WORDS + len(maps) and length < LONGEST_WORD
        require(affordable, "condition 3: cannot show that all long words contract", "undecided")
        for j, target in shift.moves[state].items():
            word = maps[j - 1].after(inner)
            least = root(word.denominator(centre).norm()) - root(word.entries[2].norm()) * radius
            if not (least.lo > 0 and root(word.determinant().norm()).hi < (least * least).lo):
                scale = Interval.of(1) / Interval(*[max(abs(entry.norm()).hi for entry in word.entries)] * 2)
                words.append((target, length + 1, Map((e.times(root(scale)) for e in word.entries), word.anti)))


# G. Power series, in fixed point. They are valid at one precision only.

GUARD, FEWEST_BITS, MOST_BITS = 64, 48, 2000
Vector = tuple[list[mpz], list[mpz]]  # real and imaginary parts
Sum = dict[tuple[int, int], list[mpz]]


def places() -> int:
    """The bits after the point: "bits" below."""
    return int(UP.precision - GUARD)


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


def modulus(re: mpz, im: mpz) -> int:
    """At least |re + i im|."""
    return isqrt(re * re + im * im) + 1


class Series:
    """A power series g. The moduli of the coefficients of 2^bits g(v) - sum of (re[k] + i im[k]) v^k sum to <= error.

    That sum of moduli is a norm, and the norm of a product is at most the product of the norms.
    """

    def __init__(self, re: list[mpz], im: list[mpz], error: mpz, shift: int = 0) -> None:
        """Divide by 2^shift, and move the roundings and the negligible last terms into the error."""
        if shift:
            re, im, error = [c >> shift for c in re], [c >> shift for c in im], (error >> shift) + 1 + 2 * len(re)
        while len(re) > 1 and abs(re[-1]) + abs(im[-1]) <= 64:
            error += abs(re.pop()) + abs(im.pop())
        self.re, self.im, self.error = re, im, error
        self.norm = sum(map(modulus, re, im)) + error  # at least that of 2^bits g, and of the polynomial

    @staticmethod
    def of(coefficients: list[Box], error: int = 0) -> Series:
        re, im = [c.re.scaled(places()) for c in coefficients], [c.im.scaled(places()) for c in coefficients]
        return Series([lo for lo, _ in re], [lo for lo, _ in im], error + sum(hi - lo for lo, hi in re + im))

    def __add__(self, other: Series) -> Series:
        re, im = zip_longest(self.re, other.re, fillvalue=0), zip_longest(self.im, other.im, fillvalue=0)
        return Series(list(map(sum, re)), list(map(sum, im)), self.error + other.error)

    def __mul__(self, other: Series) -> Series:
        re = map(operator.sub, convolve(self.re, other.re), convolve(self.im, other.im))
        im = map(operator.add, convolve(self.re, other.im), convolve(self.im, other.re))
        return Series(list(re), list(im), self.norm * other.error + other.norm * self.error, places())


def binomial_series(q: Box, exponent: Interval) -> Series:
    """(1 + qv)^exponent, for |q| < 1.

    With a whole P >= |exponent|, its coefficients are at most c_k = C(P + k - 1, k) |q|^k in modulus. As
    c_(n+k) <= c_n c_k, those from the n-th on sum to at most c_n (1 - |q|)^-P.
    """
    of, size, order = Interval.of, root(q.norm()), max(1, abs(exponent).scaled(0)[1])
    terms, rest = [Complex(of(1), of(0))], (of(1) - size) ** of(-order) * size * of(order)
    while UP.mul_2exp(rest.hi, places()) > 1:
        k = len(terms)
        require(k < LONGEST_SERIES, "a singularity is too near a piece", "undecided")
        terms.append((terms[-1] * q).times((exponent - of(k - 1)) / of(k)))
        rest *= size * of(mpq(order + k, k + 1))
    return Series.of(terms, 1)


def products(rows: list[Vector], columns: list[Vector]) -> list[Vector]:
    """The matrix of the sums of row[m] conj(column[m]), exactly. Entries past the end of a vector are 0."""

    def dot(a: list[mpz], b: list[mpz]) -> mpz:
        return sum(map(operator.mul, a, b))

    return [([dot(a, c) + dot(b, d) for c, d in columns], [dot(b, c) - dot(a, d) for c, d in columns]) for a, b in rows]


# H. Conditions 4 to 8.

Gaussian = tuple[mpq, mpq]


@dataclass(frozen=True, eq=False)
class Piece:
    place: str
    centre: Gaussian
    radius: mpq
    root: Gaussian
    targets: dict[int, int]
    matrix: dict[tuple[int, int], Gaussian]  # all the C_mn, on both sides of the diagonal

    def disc(self) -> Disc[Interval]:
        return Disc(gaussian_box(self.centre), Interval.of(self.radius**2))


def gaussian_box(z: Gaussian) -> Box:
    return Complex(Interval.of(z[0]), Interval.of(z[1]))


def read_gaussian(value: Any, spent: Counter[str]) -> Gaussian:
    parts = read_text(value, "a Gaussian rational", "[^ ]+( [^ ]+)?").split(" ")
    spent["digits"] += sum(map(count_digits, parts))
    limit("digits in all coefficients", spent["digits"])
    return read_rational(parts[0]), read_rational(parts[1] if parts[1:] else "0")


def read_piece(value: Any, place: str, system: System, spent: Counter[str]) -> Piece:
    keys = read_object(value, place, "centre radius targets coefficients" + " root" * bool(system.c))
    radius, root_hint = read_rational(keys["radius"]), read_gaussian(keys.get("root", "1"), spent)
    require(radius > 0 and any(root_hint), f"{place} needs a positive radius, and a root that is not 0")
    require(isinstance(keys["targets"], dict), f"the targets of {place} must be an object")
    targets = {read_natural(j): read_natural(k) for j, k in keys["targets"].items()}
    require(max(targets, default=1) <= len(system.branches), f"{place} has a target for a symbol that does not exist")
    matrix = {}
    for n, row in enumerate(read_list(keys["coefficients"], "coefficients")):
        limit("degree", n + len(read_list(row, "a list of coefficients")) - 1)
        for m, (re_part, im_part) in enumerate((read_gaussian(text, spent) for text in row), n):
            require(m > n or im_part == 0, f"a diagonal coefficient of {place} is not real")
            matrix[m, n], matrix[n, m] = (re_part, im_part), (re_part, -im_part)
    return Piece(place, read_gaussian(keys["centre"], spent), radius, root_hint, targets, matrix)


class Bound(NamedTuple):
    side: str
    t: Formula
    pressure: mpq
    functions: dict[int, tuple[Piece, ...]]  # by state


def read_functions(value: Any, shift: Shift, spent: Counter[str]) -> dict[int, tuple[Piece, ...]]:
    functions: dict[int, tuple[Piece, ...]] = {}
    for i, item in enumerate(read_list(value, "f"), 1):
        keys = read_object(item, f"function {i}", "states pieces")
        limit("pieces of one function", len(listed := read_list(keys["pieces"], "pieces")))
        pieces = tuple(
            read_piece(p, f"piece {k} of function {i}", shift.system, spent) for k, p in enumerate(listed, 1)
        )
        states = list(map(shift.named, read_list(keys["states"], "states")))
        require(len({shift.states[state][0] for state in states}) == 1, f"function {i} lies at different domains")
        for state in states:
            require(state not in functions, f"function {i} names a state that already has a function")
            functions[state] = pieces
    return functions


def read_bounds(keys: dict[str, Any], shift: Shift) -> list[Bound]:
    bounds: list[Bound] = []
    spent, is_pressure = Counter[str](), keys["claim"] == "pressure"
    for side in (side for side in ("lower", "upper") if side in keys):
        own = read_object(keys[side], side, "t f" + " pressure" * is_pressure)
        t = read_formula(own["t"], as_real)
        limit("size of t", LIMITS["size of t"] + (sign(t * t - number(LIMITS["size of t"] ** 2)) > 0))
        functions = bounds[0].functions if bounds and own["f"] == "lower" else read_functions(own["f"], shift, spent)
        bounds.append(Bound(side, t, read_rational(own.get("pressure", "0")), functions))
        require(not is_pressure or own["t"] == keys[bounds[0].side]["t"], "two bounds on a pressure need one t")
    return bounds


def require_positive(value: Interval, claim: str) -> None:
    require(value.hi > 0, f"it is false that {claim}", "failed")
    require(value.lo > 0, f"cannot tell whether {claim}", "undecided")


def distance(one: Disc[Interval], other: Disc[Interval]) -> Interval:
    return root((one.centre - other.centre).norm())


class Term(NamedTuple):
    """On a piece with the centre a, let v be u, or its conjugate if the branch T is anticonformal.

    Then T = value + scale v/(1 + qv) for a Moebius map, and T = value (1 + qv)^(1/2) if there is no scale.
    """

    anti: bool
    q: Box
    value: Box
    scale: Box | None
    slope: Interval  # |T'(a)|
    image: Disc[Interval]  # the disc E of condition 5


def term_of(system: System, j: int, piece: Piece) -> Term:
    """It checks condition 4, and what condition 5 says of poles."""
    of, disc, radius = Interval.of, piece.disc(), Interval.of(piece.radius)
    if system.c:
        spread = root(enclose(system.c.square)).plus_or_minus()
        offset, rho = disc.centre - box(system.c.centre) + Complex(spread, spread), gaussian_box(piece.root)
        require_positive(offset.norm() - disc.square, "c lies outside the disc (condition 4)")
        w, q = offset / (rho * rho), Complex(radius, of(0)) / offset
        require_positive(w.re, "(a - c)/root^2 has a positive real part (condition 4)")
        real = root((root(w.norm()) + w.re) / of(2))  # of the principal square root of w
        value = (rho * Complex(real, w.im / (real + real))).times(of(1 if j == 1 else -1))
        size = root(root(offset.norm()))
        reach = size * (of(1) - root(of(1) - root(q.norm())))
        return Term(False, q, value, None, of(1) / (size + size), Disc(value, reach * reach))
    domain, branch = system.domains[system.branches[j - 1].source], boxed(system.branches[j - 1].map)
    home = Disc(box(domain.centre), enclose(domain.square))
    require_positive(radius + root(home.square) - distance(disc, home), "it meets its domain (condition 4)")
    require_positive(branch.clearance(disc), f"the pole of branch {j} lies outside it (condition 5)")
    (a, b, c, _), e = branch.entries, branch.denominator(disc.centre)
    slope, value = branch.determinant() / (e * e), (a * branch.star(disc.centre) + b) / e
    return Term(branch.anti, (c / e).times(radius), value, slope.times(radius), root(slope.norm()), branch.image(disc))


def fixed_matrix(piece: Piece, factor: Interval) -> tuple[list[Vector], int]:
    """The rows of 2^bits factor C in integers, and a bound on the modulus of the error in any entry."""
    size, (low, high) = 1 + max(max(piece.matrix)), factor.scaled(places())
    rows: list[Vector] = [([], []) for _ in range(size)]
    for (m, n), entry in sorted(piece.matrix.items()):
        for vector, part in zip(rows[m], entry, strict=True):
            vector += [mpz(0)] * (n - len(vector)) + [part.numerator * low // part.denominator]
    largest = max(abs(re_part) + abs(im_part) for re_part, im_part in piece.matrix.values()) if high > low else 0
    return rows, int(largest * (high - low)) + 3


def term_matrix(term: Term, target: Piece, t: Interval) -> tuple[list[Vector], mpz]:
    """H = A C A* of section 5 times 2^(3 bits), where column m of A is w tau^m, and a bound on the norm of its error.

    If a_m has the error e_m and a norm of at most n_m, then a_m conj(a_n) has an error of at most e_m n_n + n_m e_n.
    The rounding of C, which is below 3/2 in each entry, adds at most twice that times (sum of the n_m)^2.
    """
    of, centre, radius = Interval.of, gaussian_box(target.centre), Interval.of(target.radius)
    nought = Complex(of(0), of(0))
    if term.scale is None:
        tau = Series.of([term.value.over(radius)]) * binomial_series(term.q, enclose(HALF))
        tau, p = tau + Series.of([-centre.over(radius)]), t / of(4)
    else:
        tau = Series.of([nought, term.scale.over(radius)]) * binomial_series(term.q, of(-1))
        tau, p = tau + Series.of([(term.value - centre).over(radius)]), t
    rows, rounding = fixed_matrix(target, of(1))
    columns = [Series.of([Complex(term.slope ** (t / of(2)), of(0))]) * binomial_series(term.q, -p)]
    while len(columns) < len(rows):
        columns.append(columns[-1] * tau)
    norms = [column.norm for column in columns]
    error = rounding * sum(norms) ** 2
    for column, row in zip(columns, rows, strict=True):
        error += 2 * column.error * sum(map(operator.mul, map(modulus, *row), norms))
    re, im = (zip_longest(*parts, fillvalue=0) for parts in ([c.re for c in columns], [c.im for c in columns]))
    a = [(list(x), list(y)) for x, y in zip(re, im, strict=True)]
    return products(products(a, rows), a), error  # C is Hermitian, so its conjugated rows are its columns


def margin(rows: Iterable[tuple[list[Vector], int, bool]], sign_wanted: int) -> tuple[mpz, Sum]:
    """Add the matrices, each times its factor and perhaps transposed. Return +-G_00 less the other |G_kl|, and G."""
    total: Sum = defaultdict(lambda: [mpz(0), mpz(0)])
    for matrix, factor, transposed in rows:
        for k, row in enumerate(matrix):
            for m, (x, y) in enumerate(zip(*row, strict=True)):
                entry = total[(m, k) if transposed else (k, m)]
                entry[0] += x * factor * sign_wanted
                entry[1] += y * factor * sign_wanted
    return total[0, 0][0] - sum(modulus(*entry) for place, entry in total.items() if place != (0, 0)), total


def refute(total: Sum, error: mpz, claim: str) -> None:
    """Fail if the polynomial is certainly not positive at one of some points u, with conj(u) for the other variable."""
    for size in range(5):
        for x, y in ((5, 0), (4, 3), (3, 4), (0, 5), (-3, 4), (-4, 3)) * bool(size) or [(0, 0)]:
            for side in (1, -1):
                u, powers = gaussian_box((mpq(side * size * x, 20), mpq(side * size * y, 20))), [box(UNIT)]
                while len(powers) <= max(map(max, total)):
                    powers.append(powers[-1] * u)
                value = Interval.of(error)
                for (k, m), entry in total.items():
                    value += (gaussian_box((entry[0], entry[1])) * powers[k] * powers[m].conj()).re
                require(value.hi > 0, f"it is false that {claim}", "failed")


def check_piece(system: System, bound: Bound, piece: Piece, targets: tuple[tuple[int, Piece], ...], bits: int) -> int:
    """Conditions 6 and 7, by the test on coefficients. Returns the number of bits that was enough."""
    claim, previous = f"L f {'>' if bound.side == 'lower' else '<'} lambda f (condition 7)", None
    while True:
        with precision(bits + GUARD):
            own, rounding = fixed_matrix(piece, Interval.of(1))
            least, total = margin([(own, 1, False)], 1)
            error, what = rounding * len(piece.matrix), "f > 0 (condition 6)"
            if least > error:
                own, rounding = fixed_matrix(piece, Interval.of(bound.pressure).exp())
                parts, error = [(own, -(1 << 2 * bits), False)], rounding * len(piece.matrix) << 2 * bits
                for j, target in targets:
                    term = term_of(system, j, piece)
                    matrix, own_error = term_matrix(term, target, enclose(bound.t))
                    parts, error = [*parts, (matrix, 1, term.anti)], error + own_error
                (least, total), what = margin(parts, 1 if bound.side == "lower" else -1), claim
                if least > error:
                    return bits
            # More bits help only while the error matters, and falls with them.
            relative = mpq(error, 1 << (3 * bits if what == claim else bits))
            if least < -error or bits > MOST_BITS or (previous and previous[0] == what and 2 * relative > previous[1]):
                refute(total, error, what)
                raise Stop("undecided", f"the coefficients do not show that {what}")
            bits, previous = bits * 3 // 2, (what, relative)


def check_open_set(system: System, images: dict[int, list[Disc[Interval]]]) -> None:
    """Condition 8."""
    whole = {j: system.branches[j - 1].map.image(system.domains[0]) for j in images}
    work = 0
    for j, k in combinations(images, 2):
        if apart(whole[j], whole[k]) < 0:
            require((work := work + len(images[j]) * len(images[k])) < PAIRS, "too many discs to compare", "undecided")
            for one in images[j]:
                for other in images[k]:
                    gap = distance(one, other) - root(one.square) - root(other.square)
                    require_positive(gap, f"the images under {j} and {k} are disjoint (condition 8)")


def check_component(shift: Shift, bound: Bound, component: set[int]) -> None:
    """Conditions 4 to 8, on the states of the component that have a function."""
    system, operators, images = shift.system, {}, defaultdict(list)
    members = component & bound.functions.keys()
    for state in sorted(members):
        moves = [(j, bound.functions[target]) for j, target in shift.moves[state].items() if target in members]
        for piece in bound.functions[state]:
            for j, pieces in moves:
                named = piece.targets.get(j, len(pieces) + 1) <= len(pieces)
                require(named, f"{piece.place} names no piece for the symbol {j} (condition 5)", "failed")
            operators[piece, tuple((j, pieces[piece.targets[j] - 1]) for j, pieces in moves)] = True
    for piece, targets in operators:
        with about(piece.place), precision(512):
            for j, target in targets:
                images[j].append(image := term_of(system, j, piece).image)
                room = Interval.of(target.radius) - root(image.square) - distance(image, target.disc())
                require_positive(room, f"branch {j} maps it into the interior of {target.place} (condition 5)")
    if bound.side == "lower" and system.kind == "disc":
        with precision(512):
            check_open_set(system, images)
    bits = FEWEST_BITS
    for piece, targets in operators:
        with about(piece.place):
            bits = check_piece(system, bound, piece, targets, bits)


def check_bound(shift: Shift, bound: Bound, claim: str, components: list[set[int]]) -> None:
    if bound.side == "upper":
        require(claim == "pressure" or sign(bound.t) > 0, "an upper bound on a dimension must be positive", "failed")
        require(all(part <= bound.functions.keys() for part in components), "a state has no function", "failed")
        for component in components:
            check_component(shift, bound, component)
        return None
    stops = []
    for component in (part for part in components if part & bound.functions.keys()):
        try:
            return check_component(shift, bound, component)
        except Stop as stop:
            stops.append(stop)
    stops.sort(key=lambda stop: stop.args[0] == "failed")
    raise stops[0] if stops else Stop("failed", "no state on a cycle has a function")


# I. The sentence of the theorem. It is made from keys that the readers have accepted, and holds no name.


def numeral(value: mpq) -> str:
    """A rational, as a decimal if it has one."""
    places = value.denominator.bit_length()
    scaled = abs(value) * mpz(10) ** places
    digits = str(scaled).zfill(places + 1)
    decimal = "-" * (value < 0) + f"{digits[:-places]}.{digits[-places:]}".rstrip("0").rstrip(".")
    return decimal if scaled.denominator == 1 else str(value)


def spell(value: Any) -> str:
    """A formula, a disc, or nested lists of formulas, from their tokens: the spaces of the file are not kept."""
    if isinstance(value, dict):
        return f"with centre {spell(value['centre'])} and radius {spell(value['radius'])}"
    if isinstance(value, list):
        return f"[{', '.join(map(spell, value))}]"
    tokens = [numeral(read_rational(token)) if token[0].isdigit() else token for token in re.findall(TOKEN, value)]
    pairs = pairwise(["(", *tokens])
    return "".join(f" {token} " if token in "+-" and before not in "(+-*/^" else token for before, token in pairs)


def spell_bound(text: str) -> str:
    """A rational bound is given by its value, so that 0.99000...0*0 + 5/6 cannot pass for 0.99."""
    value = read_formula(text, as_real).rational
    return spell(text) if value is None else str(value) if "/" in text else numeral(value)


def listing(items: Iterable[str], whole: bool, joint: str = ", ") -> str:
    """A long list is cut short, but its length and digest still tell it from any other."""
    text = joint.join(items := list(items))
    if whole or len(items) <= 50:
        return text
    digest = hashlib.sha256(text.encode()).hexdigest()
    return f"{joint.join(items[:10])} and so on ({len(items)} in all, SHA-256 {digest}; --whole prints them)"


def spell_set(keys: dict[str, Any], whole: bool) -> tuple[str, str]:
    """The set, and what its pressure belongs to."""
    symbols = keys.get("gaussian") or range(1, len(keys.get("moebius", ())) + 1)
    rows = enumerate(keys.get("matrix", []), 1)
    zeros = [(j, k) for j, row in rows for k, cell in enumerate(row.split(" "), 1) if cell == "0"]
    joint, forbidden = ", " if "gaussian" in keys else " ", [*map(read_word, keys.get("forbid", [])), *zeros]
    words = [f"({joint.join(str(symbols[j - 1]) for j in word)})" for word in forbidden]
    rules = f", with the forbidden words {listing(words, whole)} (outermost symbol first)" * bool(words)
    if "gaussian" in keys:
        text = f"complex continued fractions [0; b1, b2, ...] with all digits in {{{listing(keys['gaussian'], whole)}}}"
        return f"the set of {text}{rules}", "the maps 1/(z + b), for these digits b"
    if "disc" in keys:
        maps = listing((f"T{j}(z) = {spell(text)}" for j, text in enumerate(keys["moebius"], 1)), whole)
        text = f"the limit set of the Moebius maps {maps} on the disc {spell(keys['disc'])}{rules}"
        return text, "its maps, where equal maps count once"
    if "reflections" in keys:
        circles = listing(
            (f"({spell(disc['centre'])}, {spell(disc['radius'])})" for disc in keys["reflections"]), whole
        )
        text = f"the group generated by the reflections in the circles with (centre, radius) = {circles}"
        return f"the limit set of {text}", "the reduced words in these reflections"
    if "schottky" in keys:
        text = f"the limit set of the Kleinian group generated by {listing(map(spell, keys['schottky']), whole)}"
        return text, "the reduced words in these generators and their inverses"
    c = keys["julia"]
    where = f"is any point of the closed disc {spell(c)}" if isinstance(c, dict) else f"= {spell(c)}"
    return f"the Julia set of z^2 + c, where c {where}", "z^2 + c on X"


def outward(constant: Formula, side: str) -> str:
    """The constant if it is rational, and otherwise a rational of 50 places on the safe side of it."""
    if constant.op == "number":
        return str(constant.rational)
    box = next(box for box in enclosures(constant * number(10**50)) if UP.sub(box.hi, box.lo) < 1)
    return str(mpq(floor(mpq(box.lo)) if side == "lower" else ceil(mpq(box.hi)), 10**50))


def statement(keys: dict[str, Any], whole: bool) -> dict[str, str]:
    name, maps = spell_set(keys["system"], whole)
    opening, key, quantity = f"Let X be {name}.", "t", "dim X"
    if keys["claim"] == "countable":
        return {"theorem": f"{opening} Then X is finite or countable, so dim X = 0.", "lower": "0", "upper": "0"}
    if keys["claim"] == "pressure":
        key, quantity = "pressure", f"P({spell_bound((keys.get('lower') or keys['upper'])['t'])})"
        opening += f" Let P be the pressure function of {maps}."
        if keys["system"].get("forbid") or "matrix" in keys["system"]:
            opening += " Only the words admissible for X count in P."
    ends: dict[str, str] = {side: keys[side][key] for side in ("lower", "upper") if side in keys}
    chain = [spell_bound(ends[side]) if side else quantity for side in ("lower", "", "upper") if side in (*ends, "")]
    values = {side: outward(read_formula(text, as_real), side) for side, text in ends.items()}
    closing = " The map z^2 + c is hyperbolic." * ("julia" in keys["system"])
    return {"theorem": f"{opening} Then {' < '.join(chain)}.{closing}", **values}


# J. A test of gmpy2, against Python's own exact arithmetic. Some releases ignore a direction of rounding.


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


@cache
def check_library() -> None:
    try:
        fault = next(library_faults(), None)
    except Exception as error:
        fault = f"an operation that raises {error!r}"
    advice = f'Install another with: {sys.executable} -m pip install --upgrade "gmpy2>=2.3"'
    require(fault is None, f"gmpy2 {gmpy2.version()} cannot be trusted, for it gets {fault} wrong. {advice}")


# K. The command.


def check_certificate(value: Any, whole: bool) -> dict[str, str]:
    """The only way to the verdict `proved`."""
    check_library()
    require(isinstance(value, dict) and "threshold" not in value, "this is no certificate in the plane; see referee.py")
    keys = read_object(value, "the file", "format version claim system", "layout lower upper")
    read_text(keys["format"], '"hdsym-certificate"', "hdsym-certificate")
    system = read_system(keys["system"], keys.get("layout", {}))
    read_text(keys["version"], 'the version "2"', "2")
    claim = read_text(keys["claim"], "a claim: dimension, pressure or countable", "dimension|pressure|countable")
    require(claim != "pressure" or not keys.get("layout", {}).get("moves"), "a pressure does not go with moves")
    shift = Shift(system, keys["system"])
    bounds, components = read_bounds(keys, shift), shift.components()
    require(bool(bounds) != (claim == "countable"), "a countable set has no bound, and every other claim has one")
    require(bounds or not system.c, "a Julia set is not countable")
    check_branches(shift)
    for component in components if claim == "countable" else []:
        ways = [sum(target in component for target in shift.moves[state].values()) for state in component]
        require(max(ways) == 1, "two cycles pass through one state", "failed")
    for bound in bounds:
        with about(f"{bound.side} bound"):
            check_bound(shift, bound, claim, components)
    return statement(keys, whole)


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
    parser = argparse.ArgumentParser(prog="referee_plane", description="Check planar certificates with gmpy2 alone.")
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
