"""The key `derivatives`: carried polynomials (derivative-certificate.md)."""

from collections import Counter
from contextlib import suppress
from functools import cache, lru_cache, partial
from itertools import zip_longest
from math import floor, lcm
from typing import Any, NamedTuple

from gmpy2 import mpq, mpz

from hdsym.referee.core.basics import LIMITS, Constant, Stop, TooWide, about, limit, need, precision, provides, require
from hdsym.referee.core.line import Piece
from hdsym.referee.core.models import Model
from hdsym.referee.core.reading import (
    NATURAL,
    count_digits,
    read_list,
    read_natural,
    read_object,
    read_rational,
    read_text,
)
from hdsym.referee.core.systems import System

LIMITS["terms of the carried polynomials"] = 10**7


class Carried(NamedTuple):
    f: tuple[mpq, ...]
    g: tuple[mpq, ...]
    top: tuple[Constant, ...]  # v = top/bottom, two polynomials in u of one length
    bottom: tuple[Constant, ...]
    error: mpq
    coefficients: tuple[tuple[mpq, ...], ...]
    rational: bool = False


def read_carried(value: Any, piece: Piece, f: list[tuple[Piece, ...]], system: System, spent: Counter[str]) -> Carried:
    keys = read_object(value, "a carried polynomial", "branch function piece coefficients", "error rational")
    branch: Any = system.branches.get(mpz(read_text(keys["branch"], "a symbol", f"-?{NATURAL}")))
    if "rational" in keys:
        top, bottom = need("the key rational")(keys["rational"], system, branch, piece)
    else:
        require(branch and not branch.is_tail and branch.matrix, f"{keys['branch']:.60} is no single Moebius branch")
        top, bottom = ((a * piece.centre + b, a * piece.radius) for a, b in (branch.matrix[:2], branch.matrix[2:]))
    i, j = read_natural(keys["function"]), read_natural(keys["piece"])
    require(i <= len(f) and j <= len(f[i - 1]), "the target piece does not exist")
    require((error := read_rational(keys.get("error", "0"))) >= 0, "an error cannot be negative")
    g, items = f[i - 1][j - 1], read_list(keys["coefficients"], "coefficients")
    size = (len(g.coefficients) + 2) * (len(top) - 1) + len(piece.coefficients) - 3
    require(len(items) <= size, f"there are more than {size} pairs of coefficients")
    pairs = [read_list(pair, "a pair of coefficients", 2, 2) for pair in items]
    spent.update(digits=sum(count_digits(a) for pair in pairs for a in pair), carried=size)
    limit("digits in all coefficients", spent["digits"])
    limit("terms of the carried polynomials", spent["carried"])
    require((d := bottom[0]) > 0 or d < 0, "the branch has its pole at the centre of the piece")
    top = tuple((p - g.centre * q) / (d * g.radius) for p, q in zip(top, bottom, strict=True))
    bottom, given = (mpq(1), *(q / d for q in bottom[1:])), tuple(tuple(map(read_rational, pair)) for pair in pairs)
    return Carried(piece.coefficients, g.coefficients, top, bottom, error, given, "rational" in keys)


@provides("the key derivatives")
def read_derivatives(system: System, value: Any, f: list[tuple[Piece, ...]], spent: Counter[str]) -> None:
    carried = dict[str, Carried]()
    for i, function in enumerate(value):
        for j, keys in enumerate(function["pieces"]):
            for item in read_list(keys["derivatives"], "derivatives") if "derivatives" in keys else []:
                with about(place := f"function {i + 1}, piece {j + 1}, derivatives"):
                    polynomial = read_carried(item, f[i][j], f, system, spent)
                place += f", branch {item['branch']} to function {item['function']}, piece {item['piece']}"
                require(carried.setdefault(place, polynomial) is polynomial, f"{place}: it is given twice")
                system.checks.append(partial(about(place)(check_carried), polynomial))


def slope_of(p: Model, degree: int) -> Model:
    return Model([k * c for k, c in enumerate(p.terms)][1:] or [mpz(0)], degree * p.error)


def derivative_polynomial(carried: Carried) -> tuple[Model, Model]:
    """A and B of derivative-certificate.md. Sums and products of models keep more than a model promises: the error
    bounds the sum of the errors of the coefficients."""

    @cache
    def power(base: Model, k: int) -> Model:
        return base if k == 1 else power(base, k // 2) * power(base, k - k // 2)

    def substituted(g: tuple[mpq, ...]) -> Model:
        """The sum of g_k top^k bottom^(degree - k), by halves."""
        if (k := len(g) // 2) == 0:
            return Model.of(g[0])
        return substituted(g[:k]) * power(bottom, len(g) - k) + substituted(g[k:]) * power(top, k)

    parts = ([*map(Model.of, numbers)] for numbers in (carried.f, carried.top, carried.bottom))
    f, top, bottom = (Model([a.terms[0] for a in part], sum(a.error for a in part)) for part in parts)
    m, n, d, p = len(carried.g) - 1, len(carried.f) - 1, len(carried.top) - 1, substituted(carried.g)
    both = slope_of(bottom, d) * p * f
    a, b = bottom * (f * slope_of(p, m * d) + -slope_of(f, n) * p) + Model.of(-m) * both, Model.of(-2) * both
    return need("the factor N")(a, b, top, bottom, p * f, d) if carried.rational else (a, b)


@lru_cache(maxsize=2**16)
def check_carried(carried: Carried) -> None:
    """Exact numbers with a common denominator q are equal if they are within 1/2q, so enclosures decide those too."""
    error, exact = carried.error, list[Any](getattr(a, "rational", a) for a in carried.top + carried.bottom)
    wrong, d = "a coefficient is further from the exact one than the stated error", len(carried.top) - 1
    if error == 0 and None not in exact:
        q, f, g = (lcm(*[a.denominator for a in numbers]) for numbers in (exact, carried.f, carried.g))
        require(q.bit_length() * len(carried.g) ** 2 < 2**32, "the common denominator is too large", "undecided")
        error = mpq(1, 2 * (common := f * g * mpz(q) ** (len(carried.g) + 2 * carried.rational)))
        require(all(common % a.denominator == 0 for pair in carried.coefficients for a in pair), wrong, "failed")
    bits = error.denominator.bit_length() - min(error.numerator.bit_length(), error.denominator.bit_length()) + 100
    for _ in range(4):
        require(bits * (len(carried.f) + d * len(carried.g)) < 2**31, "the polynomial is too large", "undecided")
        with precision(bits), suppress(TooWide):
            models, room = derivative_polynomial(carried), floor(error * 2**bits)
            distance = max(
                abs(a * 2**bits - c)
                for model, given in zip(models, zip(*carried.coefficients, strict=True), strict=True)
                for a, c in zip_longest(given, model.terms, fillvalue=0)
            )
            doubt = max(model.error for model in models)
            require(distance - doubt <= room + 1, wrong, "failed")
            if distance + doubt <= room:
                return
            bits += doubt.bit_length()
        bits += 64
    raise Stop("undecided", "cannot tell whether each coefficient is within the stated error")
