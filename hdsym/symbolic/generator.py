"""The one formula for p and p̂, and the numbers that a certificate carries: exact if short, and otherwise rounded.

sympy generates them, and never concludes. The elements of a `sympy.ring` multiply term by term, so FLINT's faulty
product of polynomials is not used.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple

from flint import arb, ctx
from sympy import ZZ, RealField, Symbol, ring
from sympy.polys.rings import PolyElement

from hdsym.checker.balls import binary_size, lower
from hdsym.checker.constants import enclose
from hdsym.checker.line.carried import LocalQuotient
from hdsym.model.numbers import decimal, rational_text

_PRINTABLE = 30  # An exact polynomial is carried if none of its numbers has more characters than this, or than rounded.
_NEAR_TIE_BITS = 30

Pairs = tuple[tuple[Fraction, Fraction], ...]


class Generated(NamedTuple):
    """With T = P/Q, the term of T in L_t f is |T'|^t p/Q^m, and in (L_t f / f)' it is |T'|^t p̂/(N Q^(m+1) f²).

    Here p̂ = constant + t·linear. If N is constant, as for a Möbius map, it is cancelled from p̂ and from that term.
    """

    p: PolyElement
    n: PolyElement
    constant: PolyElement
    linear: PolyElement


def p_and_p_hat(top: PolyElement, bottom: PolyElement, g: Sequence[Any], f: PolyElement, x: PolyElement) -> Generated:
    """T is top/bottom, and `g` has the coefficients of 1, x, …, x^m of the function at its target.

    p = Q^m g(T), N = P'Q − PQ', and p̂ = N [Q (f p' − f' p) − (m + 2t) Q' p f] + t N' Q p f.
    """
    m, p, power = len(g) - 1, x.ring.one * g[-1], x.ring.one
    for coefficient in reversed(g[:-1]):
        power *= bottom
        p = p * top + power * coefficient
    slope = bottom.diff(x)
    n = top.diff(x) * bottom - top * slope
    factor = n if n.diff(x) else x.ring.one
    product = p * f
    wronskian = product.diff(x) - p * (2 * f.diff(x))  # f p' − f' p, with one long product fewer.
    constant = factor * (bottom * wronskian - (m * slope) * product)
    return Generated(p, n, constant, (factor.diff(x) * bottom - 2 * factor * slope) * product)


class _Scaled(NamedTuple):
    """p̂ = Σ (a_k + b_k t) u^k / denominator."""

    numerators: list[tuple[int, int]]
    denominator: int


def generate(
    quotient: LocalQuotient, f: Sequence[Fraction], g: Sequence[Fraction], places: int
) -> tuple[Pairs, Fraction] | None:
    """The coefficients of p̂ and their error. None stands for a Möbius map that is written as something longer."""
    entries = [entry.value for entry in quotient.top + quotient.bottom if entry.value is not None]
    is_exact = len(entries) == 2 * len(quotient.top)
    found = _exactly(quotient, entries, f, g) if is_exact else _approximately(quotient, f, g, places)
    if found is None:
        return None
    longest = max(_PRINTABLE, places + 2)
    if is_exact and found.denominator.bit_length() <= 1000 + 4 * longest:
        pairs = []
        for pair in found.numerators:
            pairs.append((Fraction(pair[0], found.denominator), Fraction(pair[1], found.denominator)))
            if any(len(rational_text(value, scientific=True)) > longest for value in pairs[-1]):
                break
        else:
            return _trimmed(pairs), Fraction(0)
    return _rounded(found, places)


def _p_hat(quotient: LocalQuotient, lists: Sequence[Sequence[Any]], domain: Any) -> list[tuple[Any, Any]] | None:
    """The pairs (A_k, B_k) from k = 0. `lists` are the entries of P and then Q, f, and g."""
    (polynomials, u), (entries, f, g), half = ring([Symbol("u")], domain), lists, len(quotient.top)
    top, bottom, own = (polynomials.from_list(list(each)[::-1]) for each in (entries[:half], entries[half:], f))
    _, n, constant, linear = p_and_p_hat(top, bottom, g, own, u)
    if n.is_ground != quotient.is_moebius:
        return None
    length = max(constant.degree(), linear.degree(), 0) + 1
    return [(constant.get((k,), 0), linear.get((k,), 0)) for k in range(length)]


def _exactly(
    quotient: LocalQuotient, entries: Sequence[Fraction], f: Sequence[Fraction], g: Sequence[Fraction]
) -> _Scaled | None:
    """Over the integers, which spares a gcd at every step. With P and Q times q, p gains q^m, and N gains q²."""
    q, *scales = (lcm(*(value.denominator for value in values)) for values in (entries, f, g))
    scaled = zip((entries, f, g), (q, *scales), strict=True)
    pairs = _p_hat(
        quotient, [[ZZ(v.numerator * (scale // v.denominator)) for v in values] for values, scale in scaled], ZZ
    )
    denominator = q ** (len(g) + (0 if quotient.is_moebius else 2)) * scales[0] * scales[1]
    return _Scaled([(int(a), int(b)) for a, b in pairs], denominator) if pairs else None


def _approximately(
    quotient: LocalQuotient, f: Sequence[Fraction], g: Sequence[Fraction], places: int
) -> _Scaled | None:
    """In floating point, with far more digits than are kept."""
    constants = quotient.top + quotient.bottom
    with ctx.workprec(1024):
        growth = binary_size(sum((abs(enclose(entry)) for entry in constants), arb(0)))
    sizes = [int(max(map(abs, values))).bit_length() for values in (f, g)]
    bits = 192 + 4 * places + growth * (len(g) + 2) + sum(sizes)
    field = RealField(prec=bits)
    with ctx.workprec(2 * bits + 1024):
        entries = [lower(enclose(entry).mid()) for entry in constants]
    lists = [[field(value.numerator) / value.denominator for value in values] for values in (entries, f, g)]
    pairs = _p_hat(quotient, lists, field)
    return _Scaled([(int(a * 2**bits), int(b * 2**bits)) for a, b in pairs], 2**bits) if pairs else None


def _rounded(exact: _Scaled, places: int) -> tuple[Pairs, Fraction]:
    """To the nearest decimal, so that any changed digit is an error. A tie, which no enclosure decides, takes more."""
    unit, twice = 10**places, 2 * exact.denominator
    pairs = []
    for pair in exact.numerators:
        (a, a_rest), (b, b_rest) = (divmod(2 * value * unit + exact.denominator, twice) for value in pair)
        if min(a_rest, b_rest, twice - a_rest, twice - b_rest) <= twice >> _NEAR_TIE_BITS:
            return _rounded(exact, places + 1)
        pairs.append((decimal(a, places), decimal(b, places)))
    return _trimmed(pairs), Fraction(1, 2 * unit)


def _trimmed(pairs: Sequence[tuple[Fraction, Fraction]]) -> Pairs:
    return tuple(pairs[: max((k for k, pair in enumerate(pairs) if any(pair)), default=0) + 1])
