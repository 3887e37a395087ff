"""Pieces in the plane: how they are read, and held in fixed point."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from gmpy2 import mpq, mpz

from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.core.basics import LIMITS, limit, require
from hdsym.referee.core.reading import count_digits, read_list, read_natural, read_object, read_rational, read_text
from hdsym.referee.plane.forms import Pairs, Row
from hdsym.referee.plane.geometry import Box, Complex, Disc
from hdsym.referee.plane.series import Series, places

LIMITS["degree in the plane"] = 400
SHORT_INTEGERS = re.compile("(-?[0-9]{1,999})(?: (-?[0-9]{1,999}))?")
Gaussian = tuple[mpq, mpq]


@dataclass(frozen=True, eq=False)
class DiscPiece:
    centre: Gaussian
    radius: mpq
    targets: dict[int, int]
    rows: list[list[Gaussian]]  # C_nn, C_(n+1)n, ... for each n

    def disc(self) -> Disc[Interval]:
        return Disc(gaussian_box(self.centre), Interval.of(self.radius**2))

    @cached_property
    def unit(self) -> mpq:
        """A positive number, by which the function is divided to suit fixed point."""
        return abs(self.rows[0][0][0]) or mpz(1)


def gaussian_box(z: Gaussian) -> Box:
    return Complex(Interval.of(z[0]), Interval.of(z[1]))


def read_gaussian(value: Any, spent: Counter[str]) -> Gaussian:
    if isinstance(value, str) and (match := SHORT_INTEGERS.fullmatch(value)):  # the usual case, quickly
        spent["digits"] += len(value) - value.count("-") - value.count(" ")
        z = mpz(match[1], 10), mpz(match[2] or "0", 10)
    else:
        x, _, y = read_text(value, "a Gaussian rational", "[^ ]+( [^ ]+)?").partition(" ")
        spent["digits"] += sum(map(count_digits, filter(None, (x, y))))
        z = read_rational(x), read_rational(y or "0")
    limit("digits in all coefficients", spent["digits"])
    return z


def read_rows(value: Any, spent: Counter[str]) -> list[list[Gaussian]]:
    rows = []
    for n, row in enumerate(read_list(value, "coefficients")):
        limit("degree in the plane", n + len(read_list(row, "a list of coefficients")) - 1)
        rows.append([read_gaussian(text, spent) for text in row])
        require(rows[n][0][1] == 0, "a diagonal coefficient is not real")
    return rows


def read_disc_piece(value: Any, symbols: int, spent: Counter[str], more: str = "", optional: str = "") -> DiscPiece:
    keys = read_object(value, "a piece", f"centre radius targets coefficients {more}", optional)
    require((radius := read_rational(keys["radius"])) > 0, "a piece needs a positive radius")
    require(isinstance(keys["targets"], dict), "the targets of a piece must be an object")
    targets = {read_natural(j): read_natural(k) for j, k in keys["targets"].items()}
    require(max(targets, default=1) <= symbols, "a piece has a target for a symbol that does not exist")
    return DiscPiece(read_gaussian(keys["centre"], spent), radius, targets, read_rows(keys["coefficients"], spent))


@lru_cache(maxsize=1024)
def fixed_rows(piece: DiscPiece, bits: int, unit: mpq = None) -> list[tuple[Row, list[mpz]]]:
    """The function over this unit or its own, for `term_pairs`. A term off the diagonal includes its conjugate."""
    rows, one, two = [], mpz(1) << bits, mpz(2) << bits
    for row in piece.rows:
        x, y = ([z[part] * (two if k else one) // (unit or piece.unit) for k, z in enumerate(row)] for part in (0, 1))
        rows.append(((x, y), [abs(a) + abs(b) + 2 for a, b in zip(x, y, strict=True)]))
    return rows


def own_pairs(piece: DiscPiece, factor: Series) -> Pairs:
    """The function over its unit, times a real factor."""
    pairs = []
    for n, ((x, y), _) in enumerate(fixed_rows(piece, places())):
        pairs.append((Series.listed(x, y, 2 * len(x)).shifted(n), factor.shifted(n)))
    return pairs
