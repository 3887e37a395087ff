"""Sizes, roundings and approximations of single numbers."""

from collections.abc import Iterator
from fractions import Fraction

from flint import arb, ctx, fmpz

from hdsym.checker.constants import enclose
from hdsym.model.formula import Formula
from hdsym.model.grammar import parse_constant

_MOST_CANCELLED_BITS = 40_000


def bits_below(size: Fraction) -> int:
    """About −log2 |size|."""
    return size.denominator.bit_length() - abs(size.numerator).bit_length() + 1 if size else 10**6


def exact(value: arb) -> Fraction:
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def closeness(t: arb, threshold: Fraction | None) -> int:
    """The extra bits that t needs if it lies very near the threshold of a tail."""
    return max(0, bits_below(exact(t) - threshold) - 12) if threshold else 0


def nearest_integer(value: arb) -> fmpz:
    return (value + 0.5).mid().floor().fmpz()


def precisions(first: int) -> Iterator[int]:
    """Those to try in turn, since a formula may lose any number of bits to cancellation."""
    return (first << k for k in range(max(2, (_MOST_CANCELLED_BITS // first).bit_length())))


def accurate(constant: Formula, bits: int = 256) -> arb:
    """The constant to that many bits, unless it is far too small for a double."""
    for precision in precisions(bits + 256):
        with ctx.workprec(precision):
            value = enclose(constant)
        if value.rel_accuracy_bits() >= bits or value.rad() < arb((1, -bits - 1100)):
            break
    return value


def near(given: Formula | str) -> Fraction:
    """The constant, to more bits than any comparison with a dimension will look at."""
    constant = parse_constant(given) if isinstance(given, str) else given
    return exact(accurate(constant, 4096 + 16 * len(str(given)))) if constant.value is None else constant.value
