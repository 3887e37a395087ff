"""Products of long polynomials with integers or balls as coefficients, held as lists from the constant up.

FLINT's polynomial product is sometimes wrong, so a product here is one product of integers in GMP (Kronecker
substitution). Loading gmpy2 takes longer than a short proof, so short products are loops over Python's integers.
"""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate
from typing import Any

from flint import arb, ctx

from hdsym.checker import coefficients, plans
from hdsym.checker.balls import binary_size
from hdsym.checker.evaluation import Unbounded
from hdsym.model.errors import InputError

_SHORT_PRODUCT = 2000  # Pairs of terms, weighted by their lengths, below which a loop beats packing.


def multiply(left: Sequence[int], right: Sequence[int], count: int | None = None) -> list[int]:
    """The product, or its first `count` coefficients. Neither factor may be empty, nor `count` 0."""
    count = len(left) + len(right) - 1 if count is None else count
    left, right = _without_last_zeros(left[:count]), _without_last_zeros(right[:count])
    left_bits, right_bits = _bits(left), _bits(right)
    work = len(left) * len(right) * (256 + left_bits) * (256 + right_bits) >> 16
    if min(len(left), len(right)) <= 2 or work < _SHORT_PRODUCT:
        product = coefficients.multiply(left, right)
    else:
        _check_packing()
        product = _by_packing(left, right, left_bits + right_bits, count)
    return product[:count] + [0] * (count - len(product))


def _without_last_zeros(polynomial: Sequence[int]) -> Sequence[int]:
    length = len(polynomial)
    while length > 1 and not polynomial[length - 1]:
        length -= 1
    return polynomial[:length]


def _bits(polynomial: Sequence[int]) -> int:
    return max(map(abs, polynomial)).bit_length()


@cache
def _check_packing() -> None:
    """A trial of gmpy2 before it is relied on, with the numbers that FLINT 3.6.0 gets wrong."""
    left, right = [2**318 - 1] * 8, [1 - 2**318] * 8 + [0, 5]
    if _by_packing(left, right, 636, 17) != coefficients.multiply(left, right):
        raise InputError("gmpy2 multiplies wrongly on this machine; install another version of it")


def _by_packing(left: Sequence[int], right: Sequence[int], bits: int, count: int) -> list[int]:
    """Evaluate both at 2^w, multiply, and read the digits in base 2^w.

    A coefficient of the product is a sum of at most len(left) terms, each below 2^bits in size. So its size is below
    2^(w−1), and with 2^(w−1) added it is a digit. The first `count` digits depend only on the value modulo 2^(w·count).
    """
    import gmpy2

    width = bits + len(left).bit_length() + 1
    half = 1 << (width - 1)

    def packed(polynomial: Sequence[int]) -> Any:
        positive = [value if value > 0 else 0 for value in polynomial]
        negative = [-value if value < 0 else 0 for value in polynomial]
        return gmpy2.pack(positive, width) - gmpy2.pack(negative, width)

    count = min(count, len(left) + len(right) - 1)
    digits = gmpy2.f_mod_2exp(packed(left) * packed(right) + gmpy2.pack([half] * count, width), width * count)
    return [int(digit - half) for digit in gmpy2.unpack(digits, width)]


def on_circle(polynomial: Sequence[int]) -> list[int]:
    """(2z)^m p((z + 1/z)/2), where m = len(p) − 1.

    If p = Σ c_k T_k, then the coefficient of z^m is 2^m c_0, and that of z^(m±k) is 2^m c_k/2.
    """
    if len(polynomial) == 1:
        return list(polynomial)
    half = len(polynomial) // 2
    rest = len(polynomial) - half
    power = [0] * (2 * half + 1)
    power[::2] = accumulate(range(half), lambda binomial, k: binomial * (half - k) // (k + 1), initial=1)
    result = multiply(power, on_circle(polynomial[half:]))
    for k, value in enumerate(on_circle(polynomial[:half]), rest):
        result[k] += value << rest
    return result


def ball_product(left: Sequence[arb], right: Sequence[arb], count: int | None = None) -> list[arb]:
    """A product, or its first `count` coefficients. Each factor keeps the working precision below its largest term.

    If the factors are within ε and δ of P and Q in each coefficient, then their product is within
    ε‖Q‖ + δ‖P‖ + εδ·len(P) of PQ in each, where ‖·‖ adds up the sizes of the coefficients.
    """
    factors = left[:count], right[:count]
    sizes = list(map(_size, factors))
    if any(map(arb.is_zero, sizes)):  # Zero has no largest term to round below.
        return [arb(0)] * (len(left) + len(right) - 1 if count is None else count)
    p_unit, q_unit = units = [binary_size(size) - ctx.prec for size in sizes]
    (p, epsilon), (q, delta) = map(in_fixed_point, factors, units, sizes)
    error = epsilon * arb((sum(map(abs, q)), q_unit)) + delta * arb((sum(map(abs, p)), p_unit))
    radius = (error + epsilon * delta * len(p)).upper()
    return [arb((value, p_unit + q_unit), radius) for value in multiply(p, q, count)]


def _size(values: Sequence[arb]) -> arb:
    """The largest absolute value in the balls. The built-in `max` is right on numbers that are exact and finite."""
    if not all(map(arb.is_finite, values)):
        raise Unbounded
    with ctx.workprec(plans.ROUGH):
        return max(map(arb.abs_upper, values))


def in_fixed_point(values: Sequence[arb], unit: int, size: arb | None = None) -> tuple[list[int], arb]:
    """Integers n_k and a bound ε such that each ball lies within ε of n_k·2^unit. `size` is `_size(values)`."""
    longest = 2 * ctx.prec + 1024  # Longer integers would hold only noise, and might not fit in memory.
    if not (_size(values) if size is None else size) < arb((1, unit + longest)):
        raise Unbounded
    error = max(map(arb.rad, values)) + arb((1, unit))
    integers = []
    for value in values:
        mantissa, exponent = map(int, value.mid().man_exp())
        shift = exponent - unit if mantissa else 0
        magnitude = abs(mantissa) << shift if shift >= 0 else abs(mantissa) >> min(-shift, mantissa.bit_length())
        integers.append(magnitude if mantissa > 0 else -magnitude)
    return integers, error
