"""Fast products and polynomials of Taylor models, for long certificates."""

import operator
from collections.abc import Iterator, Sequence
from itertools import accumulate, repeat, zip_longest
from math import isqrt

import gmpy2
from gmpy2 import mpz

from hdsym.referee.arithmetic.intervals import TRIALS
from hdsym.referee.core.basics import UP, Constant, provides
from hdsym.referee.core.models import Model


@provides("fast products")
def packed_product(a: list[mpz], b: list[mpz]) -> list[mpz]:
    """The exact product of two polynomials, read off the product of their values at a large power of 2."""
    if len(a) == 1 or len(b) == 1:
        return [p * q for p in a for q in b]
    width = ((sum(map(abs, a)) + 1) * (sum(map(abs, b)) + 1)).bit_length() + 1
    half = mpz(1) << (width - 1)  # exceeds every coefficient, so adding it makes each a positive digit

    def value(terms: list[mpz]) -> mpz:
        return gmpy2.pack([c + half for c in terms], width) - gmpy2.pack([half] * len(terms), width)

    digits = gmpy2.unpack(value(a) * value(b) + gmpy2.pack([half] * (len(a) + len(b) - 1), width), width)
    return [digit - half for digit in digits]


@provides("fast polynomials")
def blocked_polynomial(g: Model, coefficients: Sequence[Constant]) -> Model:
    """Horner's rule in g^m, over blocks of m terms. That takes only 2 sqrt(degree) products of models."""
    m, result = isqrt(len(coefficients)), Model([mpz(0)], mpz(0))
    *powers, stride = Model.of(1), *accumulate(repeat(g, m), Model.__mul__)
    columns = list(zip_longest(*[power.terms for power in powers], fillvalue=0))
    sizes = [(power.norm(), power.error) for power in powers]
    for start in reversed(range(0, len(coefficients), m)):
        block = [(a.terms[0], a.error) for a in map(Model.of, coefficients[start : start + m])]
        error = sum(width * norm + abs(lo) * off for (lo, width), (norm, off) in zip(block, sizes, strict=False))
        lows = [lo for lo, _ in block]
        terms = [sum(map(operator.mul, lows, column)) for column in columns]
        result = result * stride + Model(terms, error, UP.precision)
    return result


@TRIALS.append
def packing_faults() -> Iterator[str]:
    big = 2**318 - 1
    if packed_product([mpz(big)] * 8, [mpz(-big)] * 8) != [-big * big * min(k, 16 - k) for k in range(1, 16)]:
        yield "pack or unpack"
