"""Complex numbers, discs and Moebius maps: exactly for the system, and in intervals for the pieces."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Generic, TypeVar

from gmpy2 import mpfr

from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.core.basics import DOWN, UP
from hdsym.referee.formulas.expressions import ONE, ZERO, Formula, number, sign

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

    def __abs__(self: Complex[Interval]) -> Interval:
        return root(self.norm())


Exact = Complex[Formula]
Box = Complex[Interval]
NOUGHT, UNIT = Complex(ZERO, ZERO), Complex(ONE, ZERO)


def is_zero(z: Exact) -> bool:
    return sign(z.re) == sign(z.im) == 0


def box(z: Exact) -> Box:
    return Complex(Interval.of(z.re), Interval.of(z.im))


def root(square: Interval) -> Interval:
    return Interval(DOWN.sqrt(max(square.lo, mpfr(0))), UP.sqrt(square.hi))


class Disc(Generic[Real]):
    def __init__(self, centre: Complex[Real], square: Real) -> None:
        self.centre: Complex[Real] = centre
        self.square: Real = square  # of the radius

    def radius(self) -> Interval:
        return root(Interval.of(self.square))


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


IDENTITY_MAP = Map([UNIT, NOUGHT, NOUGHT, UNIT])


def boxed(exact: Map[Formula]) -> Map[Interval]:
    return Map(map(box, exact.entries), exact.anti)
