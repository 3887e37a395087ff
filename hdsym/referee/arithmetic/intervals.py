"""Intervals. As in IEEE 1788, a result holds the values at all points where the operation is defined."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, reduce
from itertools import count
from math import ceil, floor, isqrt
from typing import Any, cast

import gmpy2
from gmpy2 import mpfr, mpq, mpz

from hdsym.referee.core.basics import DOWN, LIMITS, UP, Constant, TooWide, precision, provides, require

HUGE = UP.exp2(LIMITS["bits in a value"])
MINUS_HUGE = UP.minus(HUGE)


class Interval:
    """The reals from lo to hi. Only MPFR numbers reach DOWN and UP, which would round other operands first."""

    def __init__(self, lo: mpfr, hi: mpfr) -> None:
        if not MINUS_HUGE <= lo <= hi <= HUGE:
            require(not (lo > HUGE or hi < MINUS_HUGE), "a value is past the limit of 2^400,000")
            raise TooWide
        self.lo, self.hi = lo, hi

    @staticmethod
    def of(value: Constant) -> Interval:
        if isinstance(value, (int, mpz, mpq)):
            return Interval(mpfr(value, 0, DOWN), mpfr(value, 0, UP))
        return cast(Interval, value.enclosure())

    def enclosure(self) -> Interval:
        return self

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
        is_integer = exponent.lo == exponent.hi and exponent.lo.is_integer()
        base = self if is_integer else Interval(max(self.lo, mpfr(0)), self.hi)
        if not base.lo <= 0 <= base.hi or exponent.lo == exponent.hi == 0:
            return base.corners(exponent, DOWN.pow, UP.pow)
        if exponent.lo <= 0:
            raise TooWide
        return base.corners(exponent, DOWN.pow, UP.pow).hull(Interval.of(0))

    def polynomial(self, coefficients: Sequence[Constant]) -> Interval:
        return reduce(lambda total, a: total * self + a, map(Interval.of, reversed(coefficients)))


# Some releases of gmpy2 ignore a direction of rounding, so each operation is tried against Python's exact arithmetic.
Cases = Iterator[tuple[str, tuple[Fraction | int, ...], Fraction]]  # operations, with their arguments and values


def arithmetic_cases(x: Fraction, y: Fraction) -> Cases:
    for a, b in list[Any](((x, y), (y, -x), (y, 77), (1, y))):
        yield from (("add", (a, b), a + b), ("sub", (a, b), a - b), ("mul", (a, b), a * b), ("div", (a, b), a / b))
    yield from (("minus", (y,), -y), ("mul_2exp", (y, 300), y * 2**300), ("pow", (y, Fraction(-3)), y**-3))
    z = Fraction(y.numerator, 2)
    yield from (("floor", (-z,), Fraction(floor(-z))), ("ceil", (z,), Fraction(ceil(z))))
    square_root = Fraction(isqrt(floor(x * 4**220)), 2**220)
    yield from (("pow", (x, Fraction(1, 2)), square_root), ("sqrt", (x,), square_root))


def wrong_roundings(cases: Callable[[Fraction, Fraction], Cases] = arithmetic_cases) -> Iterator[str]:
    """A rounded result must be the neighbour of the true value on the proper side. The cases get 0 < x <= 1/4."""

    def encloses(value: Any, *ends: mpfr) -> bool:
        lo, exact, hi = (Fraction(*map(int, a.as_integer_ratio())) for a in (ends[0], value, ends[1]))
        return bool(lo <= exact <= hi <= lo + abs(exact) / 2 ** (UP.precision - 2))

    for k, bits in zip(range(3, 32, 2), count(40, 8)):
        with precision(bits):
            for value in (mpq(k, 19), mpq(-k, 23), k**99, mpz(-k) ** 99):
                if not encloses(value, mpfr(value, 0, DOWN), mpfr(value, 0, UP)):
                    yield "mpfr"
            for name, arguments, value in cases(Fraction(k, 128), Fraction(2**bits // k | 1, 2**bits)):
                operands = [a if isinstance(a, int) else mpfr(mpq(a), bits) for a in arguments]
                if not encloses(value, getattr(DOWN, name)(*operands), getattr(UP, name)(*operands)):
                    yield name


TRIALS: list[Callable[[], Iterable[str]]] = [wrong_roundings]  # a module adds one for what it brings; each names faults


@provides("the trial of gmpy2")
@cache
def check_library() -> None:
    try:
        fault = next((name for trial in TRIALS for name in trial()), None)
    except Exception as error:
        fault = f"an operation that raises {error!r}"
    advice = f'Install another with: {sys.executable} -m pip install --upgrade "gmpy2>=2.3"'
    require(fault is None, f"gmpy2 {gmpy2.version()} cannot be trusted, for it gets {fault} wrong. {advice}")


def integer_root(n: int, k: int) -> tuple[int, bool]:
    """The k-th root of n, rounded down, and whether it is exact."""
    root, exact = gmpy2.iroot(n, k)
    return int(root), exact


@TRIALS.append
def root_faults() -> Iterator[str]:
    big = 2**318 - 1
    if [integer_root(big**5 + k, 5) for k in (-1, 0, 1)] != [(big - 1, False), (big, True), (big, False)]:
        yield "iroot"
