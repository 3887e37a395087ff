"""Complex power series in fixed point, valid at one precision only.

A list of integers is held as one: the value of their polynomial at 2^width. Sums and products of these values are those
of the polynomials, and can be read back while every coefficient is below 2^(width - 2) in size.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, reduce
from itertools import accumulate, repeat
from operator import mul, sub
from typing import Any

import gmpy2
from gmpy2 import mpq, mpz

from hdsym.referee.arithmetic.intervals import TRIALS, Interval
from hdsym.referee.core.basics import UP, Item, require
from hdsym.referee.plane.geometry import Box

GUARD, LONGEST_SERIES = 64, 2000


def places() -> int:
    """The bits after the point: "bits" below."""
    return int(UP.precision - GUARD)


def moduli(re: Iterable[mpz], im: Iterable[mpz]) -> mpz:
    """At least the sum of the |re[k] + i im[k]|."""
    roots = [gmpy2.isqrt(square) for x, y in zip(re, im, strict=True) if (square := x * x + y * y)]
    return sum(roots) + mpz(len(roots))


def width_for(size: mpz) -> int:
    """A width that holds coefficients up to this size. It seldom changes, since a change costs time."""
    return int(max(size.bit_length(), 2 * (UP.precision - GUARD) + 6) + 17) // 16 * 16


@lru_cache(maxsize=256)
def offsets(length: int, width: int) -> mpz:
    """Adding this makes each coefficient a positive digit."""
    return gmpy2.pack([mpz(1) << (width - 1)] * length, width)


def packed(terms: Sequence[mpz], width: int) -> mpz:
    half = offsets(1, width)
    return gmpy2.pack([c + half for c in terms], width) - offsets(len(terms), width)


def unpacked(value: mpz, length: int, width: int) -> list[mpz]:
    half, own = offsets(1, width), value.bit_length() // width + 1
    return [*map(sub, gmpy2.unpack(value + offsets(own, width), width), repeat(half)), *repeat(mpz(0), length - own)]


@TRIALS.append
def unpacking_faults() -> Iterator[str]:
    terms = [mpz(-3) ** k for k in range(0, 77, 7)]
    if packed(terms, 144) != sum(c << 144 * k for k, c in enumerate(terms)):
        yield "pack"
    if unpacked(-packed(terms, 144), 12, 144) != [-c for c in terms] + [0]:
        yield "unpack"
    if [gmpy2.isqrt(terms[-1] ** 2 + k) for k in (-1, 0, 1)] != [terms[-1] - 1, terms[-1], terms[-1]]:
        yield "isqrt"


@lru_cache(maxsize=256)
def rounding_masks(length: int, width: int, bits: int) -> tuple[mpz, mpz, mpz]:
    """What to add before a shift by `bits`, what then belongs to each digit, and what is left of the offsets."""
    ones = offsets(length, width) >> (width - 1)
    high = ones << (width - bits)
    return (ones << (width - 1)) + (ones << (bits - 1)), high - ones, high >> 1


def horner(coefficients: list[Item], z: Any) -> Item:
    return reduce(lambda total, c: total * z + c, reversed(coefficients))


class Series:
    """A power series g, with 2^bits g = p + e for a polynomial p = re + i im with whole coefficients.

    The norm of a series is the sum of the moduli of its coefficients. That of a product is at most the product of the
    norms. The norm of p is at most `size`, and that of e at most `error`.
    """

    __slots__ = "error", "im", "re", "size", "width"

    def __init__(self, re: mpz, im: mpz, width: int, size: mpz, error: mpz) -> None:
        self.re, self.im, self.width, self.size, self.error = re, im, width, size, error

    @staticmethod
    def listed(re: Sequence[mpz], im: Sequence[mpz], error: mpz = 0) -> Series:
        width = width_for(size := moduli(re, im))
        return Series(packed(re, width), packed(im, width), width, size, error)

    @staticmethod
    def of(*coefficients: Box) -> Series:
        re, im = [c.re.scaled(places()) for c in coefficients], [c.im.scaled(places()) for c in coefficients]
        error = moduli(*([hi - lo + 1 >> 1 for lo, hi in part] for part in (re, im)))
        return Series.listed([lo + hi >> 1 for lo, hi in re], [lo + hi >> 1 for lo, hi in im], error)

    @staticmethod
    def real(value: Interval | int) -> Series:
        lo, hi = value.scaled(places()) if isinstance(value, Interval) else [mpz(value) << places()] * 2
        return Series(lo, mpz(0), width_for(lo), abs(lo), hi - lo)

    @staticmethod
    def rounded(re: mpz, im: mpz, width: int, size: mpz, error: mpz) -> Series:
        """From twice the bits. Each coefficient moves by less than 1, and the negligible last ones vanish."""
        bits, length = places(), max(re.bit_length(), im.bit_length()) // width + 1
        before, mask, after = rounding_masks(length, width, bits)
        re, im = (re + before >> bits & mask) - after, (im + before >> bits & mask) - after
        return Series(re, im, width, (size >> bits) + length + 1, (error >> bits) + length + 1)

    def length(self) -> int:
        return int(max(self.re.bit_length(), self.im.bit_length()) // self.width + 1)

    def coefficients(self) -> tuple[list[mpz], list[mpz]]:
        return unpacked(self.re, self.length(), self.width), unpacked(self.im, self.length(), self.width)

    def at_width(self, width: int) -> tuple[mpz, mpz]:
        """The value of p at 2^width, whether or not it could be read back."""
        if width == self.width:
            return self.re, self.im
        re, im = (sum(c << k * width for k, c in enumerate(part)) for part in self.coefficients())
        return re, im

    def measured(self) -> Series:
        """With the least size, where terms may have cancelled."""
        return Series(self.re, self.im, self.width, min(self.size, moduli(*self.coefficients())), self.error)

    def norm(self) -> Interval:
        """Its upper end bounds the norm of g."""
        return Interval.of(mpq(self.size + self.error, 1 << places()))

    def widened(self, norm: Interval) -> Series:
        return Series(self.re, self.im, self.width, self.size, self.error + norm.scaled(places())[1])

    def shifted(self, n: int) -> Series:
        """Times the n-th power of the variable."""
        return Series(self.re << n * self.width, self.im << n * self.width, self.width, self.size, self.error)

    def truncated(self, length: int) -> Series:
        """The first terms of p, as an exact polynomial."""
        offset = offsets(length := min(length, self.length()), self.width)
        re, im = ((part + offset) % (1 << length * self.width) - offset for part in (self.re, self.im))
        return Series(re, im, self.width, self.size, mpz(0)).measured()

    def derivative(self) -> Series:
        """Of p alone."""
        re, im = ([k * c for k, c in enumerate(part)][1:] or [mpz(0)] for part in self.coefficients())
        return Series.listed(re, im)

    def integral(self) -> Series:
        re, im = ([mpz(0), *((2 * c + k) // (2 * k) for k, c in enumerate(part, 1))] for part in self.coefficients())
        return Series.listed(re, im, self.error + len(re))

    def coarser(self, bits: int) -> Series:
        """From so many bits, which are more than are in force."""
        shift = bits - places()
        re, im = ([(c >> shift - 1) + 1 >> 1 for c in part] for part in self.coefficients())
        return Series.listed(re, im, (self.error >> shift) + 1 + len(re))

    def conj(self) -> Series:
        """With conjugated coefficients."""
        return Series(self.re, -self.im, self.width, self.size, self.error)

    def __neg__(self) -> Series:
        return Series(-self.re, -self.im, self.width, self.size, self.error)

    def __add__(self, other: Series) -> Series:
        width = width_for(size := self.size + other.size)
        (a, b), (c, d) = self.at_width(width), other.at_width(width)
        return Series(a + c, b + d, width, size, self.error + other.error)

    def __sub__(self, other: Series) -> Series:
        return self + -other

    def product_error(self, other: Series) -> mpz:
        return self.size * other.error + self.error * (other.size + other.error)

    def __mul__(self, other: Series) -> Series:
        width = width_for(size := self.size * other.size)
        (a, b), (c, d) = self.at_width(width), other.at_width(width)
        ac, bd = a * c, b * d
        return Series.rounded(ac - bd, (a + b) * (c + d) - ac - bd, width, size, self.product_error(other))

    def binomial(self, exponent: Interval) -> Series:
        """(1 + g)^exponent, if the norm r of g is below 1.

        With a whole P >= |exponent|, term k has a norm of at most c_k = C(P + k - 1, k) r^k. As c_(n+k) <= c_n c_k,
        those from the n-th on sum to at most c_n (1 - r)^-P.
        """
        r, order, length = self.norm(), max(1, abs(exponent).scaled(0)[1]), 1
        require(r.hi < 1, "a singularity is too near a piece", "undecided")
        rest = ((Interval.of(1) - r) ** Interval.of(-order) * r * Interval.of(order)).hi
        while UP.mul_2exp(rest, places()) > 1:
            require(length < LONGEST_SERIES, "a singularity is too near a piece", "undecided")
            rest, length = UP.div(UP.mul(UP.mul(rest, r.hi), order + length), length + 1), length + 1
        coefficients = binomial_coefficients(exponent.lo, exponent.hi, 1 << length.bit_length(), places())
        return horner(coefficients[:length], self).widened(Interval(rest, rest))


@lru_cache(maxsize=256)
def binomial_coefficients(lo: object, hi: object, length: int, bits: int) -> list[Series]:
    ratios = ((Interval(lo, hi) - Interval.of(k - 1)) / Interval.of(k) for k in range(1, length))
    return list(map(Series.real, accumulate(ratios, mul, initial=Interval.of(1))))
