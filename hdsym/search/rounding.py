"""From a numerical eigenfunction to test functions with short exact coefficients."""

from fractions import Fraction
from functools import lru_cache

from flint import arb, arb_poly, ctx, fmpz_poly

from hdsym.checker.balls import binary_size
from hdsym.model.numbers import decimal
from hdsym.search.chebyshev import to_powers
from hdsym.search.mesh import Functions, Mesh
from hdsym.search.numbers import nearest_integer
from hdsym.search.solution import Solution, terms_kept

# Economising saves a fifth of the degree but only a twentieth of the file, and costs the cube of the length.
_MOST_ECONOMISED = 1100


def rounded_functions(mesh: Mesh, solution: Solution, bits: int, keep_degree: bool) -> Functions:
    """Drop terms and digits, changing f by about 2^-bits of itself."""
    polynomials = []
    with ctx.workprec(bits + 2 * len(solution.f[0]) + 64):
        largest = max(row[0] for row in solution.f)
        for row, powers in zip(solution.f, solution.powers or to_powers(solution.f), strict=True):
            least = max((row[0] - sum(map(abs, row[1:]), arb(0))).mid(), (row[0] / 16).mid())
            allowance = least * arb((1, -bits - 1))
            if not keep_degree:
                is_long = len(powers) > _MOST_ECONOMISED
                powers = powers[: terms_kept(powers, allowance)] if is_long else _economised(powers, allowance)
            polynomials.append(_decimals(powers, largest, allowance))
    return mesh.functions(polynomials)


@lru_cache(maxsize=64)
def _chebyshev(degree: int) -> fmpz_poly:
    return fmpz_poly.chebyshev_t(degree)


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


def _decimals(powers: list[arb], unit: arb, allowance: arb) -> tuple[Fraction, ...]:
    """The coefficients over `unit`, with the fewest decimal places whose rounding errors fit the allowance."""
    places = max(0, (1 - binary_size(2 * allowance / unit / len(powers))) * 30103 // 100000 + 1)
    factor = arb(10**places) / unit
    return tuple(decimal(int(nearest_integer(c * factor)), places) for c in powers)
