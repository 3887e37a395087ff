"""Polynomials on [−1, 1]: changes of basis, and economisation. A matrix of polynomials has one in each row."""

from fractions import Fraction
from functools import lru_cache

from flint import arb, arb_mat, arb_poly, ctx, fmpq, fmpz_mat, fmpz_poly

from hdsym.checker.balls import binary_size, total_size
from hdsym.model.numbers import decimal
from hdsym.search.numbers import nearest_integer
from hdsym.search.solution import Solution, terms_kept

# Economising saves a fifth of the degree but only a twentieth of the file, and costs the cube of the length.
_MOST_ECONOMISED = 1100
_chebyshev = lru_cache(maxsize=64)(fmpz_poly.chebyshev_t)


def nodes(count: int) -> list[arb]:
    """The zeros of T_count, which avoid the ends of the interval."""
    return [arb.cos_pi_fmpq(fmpq(2 * i + 1, 2 * count)) for i in range(count)]


def values_to_chebyshev(count: int) -> arb_mat:
    return _values_to_chebyshev(count, ctx.prec)


@lru_cache(maxsize=16)
def _values_to_chebyshev(count: int, precision: int) -> arb_mat:
    period = 4 * count
    cosines = [arb.cos_pi_fmpq(fmpq(j, 2 * count)) * 2 / count for j in range(period)]
    first = arb(1) / count
    return arb_mat([[first] + [cosines[(2 * i + 1) * k % period] for k in range(1, count)] for i in range(count)])


@lru_cache(maxsize=16)
def chebyshev_to_powers(count: int) -> arb_mat:
    rows = [fmpz_poly.chebyshev_t(k).coeffs() + [0] * (count - 1 - k) for k in range(count)]
    return arb_mat(fmpz_mat(rows))


def to_powers(rows: list[list[arb]]) -> list[list[arb]]:
    powers: list[list[arb]] = (arb_mat(rows) * chebyshev_to_powers(len(rows[0]))).mid().tolist()
    return powers


def basis_values(points: list[arb], count: int) -> arb_mat:
    """Row k holds T_k at the points."""
    rows, doubled = [[arb(1)] * len(points), points], [2 * x for x in points]
    while len(rows) < count:
        rows.append([x * last - before for x, last, before in zip(doubled, rows[-1], rows[-2], strict=True)])
    return arb_mat(rows[:count]).mid()


def rounded_polynomials(solution: Solution, bits: int, keep_degree: bool) -> list[tuple[Fraction, ...]]:
    """Drop terms and digits, changing f by about 2^-bits of itself."""
    polynomials = []
    with ctx.workprec(bits + 2 * len(solution.f[0]) + 64):
        unit = max(row[0] for row in solution.f)
        for row, powers in zip(solution.f, solution.powers or to_powers(solution.f), strict=True):
            allowance = max((row[0] - total_size(row[1:])).mid(), (row[0] / 16).mid()) * arb((1, -bits - 1))
            if not keep_degree:
                is_long = len(powers) > _MOST_ECONOMISED
                powers = powers[: terms_kept(powers, allowance)] if is_long else _economised(powers, allowance)
            # The fewest decimal places whose rounding errors fit the allowance.
            places = max(0, (1 - binary_size(2 * allowance / unit / len(powers))) * 30103 // 100000 + 1)
            polynomials.append(decimals(powers, places, unit))
    return polynomials


def decimals(values: list[arb], places: int, unit: arb | int = 1) -> tuple[Fraction, ...]:
    factor = arb(10**places) / unit
    return tuple(decimal(int(nearest_integer(value * factor)), places) for value in values)


def _economised(powers: list[arb], allowance: arb) -> list[arb]:
    """Subtract the highest Chebyshev terms for as long as their sizes add up to less than the allowance."""
    polynomial, length = arb_poly(powers), len(powers)
    while length > 1:
        term = (polynomial[length - 1] * arb((1, 2 - length))).mid()
        allowance -= abs(term)
        if not allowance > 0:
            break
        length -= 1
        with ctx.workprec(max(64, min(ctx.prec, binary_size(term) - binary_size(allowance) + 2 * length + 64))):
            dropped = arb_poly(_chebyshev(length)) * arb_poly([term])
        polynomial -= dropped
    return [polynomial[k] for k in range(length)]
