"""One Möbius term of the operator on Taylor coefficients in fixed point, by the two products of checker/line/series.py.

The search proves nothing, so it needs no error bounds, and may use FLINT's product, which is the faster.
"""

from collections.abc import Iterable
from itertools import accumulate
from operator import mul, rshift

from flint import arb, ctx, fmpz, fmpz_poly

from hdsym.checker.balls import binary_size, weight_of
from hdsym.search.numbers import nearest_integer
from hdsym.search.solution import Diverged
from hdsym.search.variables import LocalBranch

Integers = list[fmpz]  # Multiples of a power of 2 that the caller knows.
_BITS_IN_E = 1.443


def rescaled(values: Iterable[fmpz], shift: int) -> Integers:
    """The values times 2^shift."""
    return [value << shift for value in values] if shift >= 0 else [value >> -shift for value in values]


def _in_fixed_point(values: Iterable[arb], bits: int) -> fmpz_poly:
    unit = arb((1, bits))
    return fmpz_poly([nearest_integer(value.mid() * unit) for value in values])


def _product(left: Integers, right: fmpz_poly, count: int) -> Integers:
    product: Integers = fmpz_poly(left).mul_low(right, count).coeffs()
    return product + [fmpz(0)] * (count - len(product))


class _Factors:
    """Multiplies each integer by its own factor, and all by 2^shift."""

    def __init__(self, factors: Iterable[arb], shift: int) -> None:
        pairs = [(mantissa, int(exponent) + shift) for mantissa, exponent in (x.mid().man_exp() for x in factors)]
        self.mantissas = [mantissa << max(exponent, 0) for mantissa, exponent in pairs]
        self.shifts = [max(-exponent, 0) for _, exponent in pairs]

    def __call__(self, values: Iterable[fmpz]) -> Integers:
        return list(map(rshift, map(mul, values, self.mantissas), self.shifts))


def _exponential(z: arb, count: int, bits: int) -> fmpz_poly:
    """exp(zx), as far as its terms count."""
    terms = [arb(1)]
    for k in range(1, count):
        terms.append((terms[-1] * z / k).mid())
        if k > 2 * abs(z) and not abs(terms[-1]) > arb((1, -bits - 2)):
            break
    return _in_fixed_point(terms, bits)


class TermOperator:
    """Takes `length` coefficients of F to `count` of the term, in units of 2^-bits.

    The coefficients of F must be at most about 2^(−decay·k). The products then cancel to a known depth, which is the
    number of extra bits that their factors carry.
    """

    def __init__(
        self, term: LocalBranch, t: arb, log_eigenvalue: arb, shape: tuple[int, int], bits: int, decay: float
    ) -> None:
        (self.length, self.count), self.term, self.bits = shape, term, bits
        b, gamma, c, slope = term.map
        rough_b, rough_gamma, rough_c = (abs(float(value)) for value in (b, gamma, c))
        rho, sigma = int(self.length / 2.718 / 2**decay) + 1, int(self.count / 2.718) + 1
        spare = 16 + 2 * self.count.bit_length() + _bits_lost_to(t, self.count)
        first = spare + int(_BITS_IN_E * rho * (rough_b + rough_gamma))
        second = spare + int(_BITS_IN_E * sigma * (rough_c + rough_gamma / max(2**decay - rough_b, rough_gamma)))

        with ctx.workprec(bits + first + second):
            self.shift = _exponential(b * rho, self.length, bits + first)
            self.binomial = _exponential(-c * sigma, self.count, bits + second)
        with ctx.workprec(bits + spare):
            weight = term.factor * weight_of(slope, t, log_eigenvalue)
            step, doubled = gamma * rho * sigma, 2 * t
            factorials = accumulate(range(1, self.length), lambda x, k: x * k / rho, initial=arb(1))
            scales = accumulate(
                range(1, self.length), lambda x, k: x * step / (k * (doubled + (k - 1))), initial=weight
            )
            rising = accumulate(range(self.count - 1), lambda x, k: x * (doubled + k) / sigma, initial=arb(1))
            self.before = _Factors(factorials, first)
            self.between = _Factors(scales, second - bits - 2 * first)
            self.after = _Factors(rising, -bits - 2 * second)

    def __call__(self, f: Integers) -> Integers:
        padded = self.before(f) + [fmpz(0)] * (self.length - len(f))
        shifted = self.between(reversed(_product(padded[::-1], self.shift, self.length)))
        return self.after(_product(shifted, self.binomial, self.count))


def derivative_in_t(term: LocalBranch, values: Integers, bits: int) -> Integers:
    """That of a term with these coefficients: the term times log |T'| = log slope − 2 log(1 + cz)."""
    with ctx.workprec(bits + 32):
        c = -term.map.c
        powers = accumulate([c] * (len(values) - 1), mul)
        logarithm = _in_fixed_point([term.map.slope.log(), *(2 * x / k for k, x in enumerate(powers, 1))], bits)
    return rescaled(_product(values, logarithm, len(values)), -bits)


def _bits_lost_to(t: arb, count: int) -> int:
    """The rising factorial of 2t grows faster than k! by a power, and is small near a negative integer."""
    s = 2 * float(t)
    distance = abs(s - min(round(s), 0))
    if not distance > 1e-12:
        raise Diverged
    return int(abs(s) * count.bit_length()) + max(0, -binary_size(arb(distance)))
