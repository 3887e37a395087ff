"""An eigenfunction in the plane in balls: its residual, by the checker's own code, and its rounding to integers."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import zip_longest

import numpy as np
from flint import acb, arb, ctx

from hdsym.checker.balls import binary_size
from hdsym.checker.operator import LocalOperator, Piece
from hdsym.checker.parallel import map_range
from hdsym.checker.plane.residual import HermitianPolynomial, Residual
from hdsym.checker.plane.sums import Sum, grouped
from hdsym.checker.plane.terms import term_of
from hdsym.checker.plans import quick_length
from hdsym.model.errors import Undecided
from hdsym.model.formula import number
from hdsym.model.plane import pieces
from hdsym.model.plane_systems import Member, PlaneFamily
from hdsym.search.numbers import exact, nearest_integer
from hdsym.search.plane.cover import Cover
from hdsym.search.plane.newton import Array, FloatSolution, padded
from hdsym.search.solution import Solution, terms_kept

Rows = list[list[acb]]  # rows[n][k] is C[n + k, n].
GAIN = 34  # The bits that one correction in doubles can be relied on to add.
_SPARE_BITS = 52  # Of the precision in force, which the sum over a family need not have.


def rows_of(f: Array, scale: arb) -> Rows:
    degree = len(f) - 1
    columns = [f[n : degree + 1 - n, n].tolist() for n in range(degree // 2 + 1)]
    return [[acb(first.real) * scale, *(acb(entry) * scale for entry in rest)] for first, *rest in columns]


@dataclass
class DiscSolution(Solution):
    """`f` has, for each piece, the sizes of its coefficients summed by total degree, and `rows` the coefficients."""

    rows: list[Rows] = field(default_factory=list)
    slopes: list[list[Rows]] = field(default_factory=list)  # For a disc of values of c.

    @classmethod
    def of(cls, floats: FloatSolution, t: arb | None, bits: int) -> DiscSolution:
        solution = cls(arb(floats.t) if t is None else t, arb(floats.log_eigenvalue), [], t is None, bits)
        solution.adopt(list(map(rows_of, floats.f, floats.scales())))
        return solution

    @property
    def degree(self) -> int:
        return len(self.rows[0][0]) - 1

    def adopt(self, rows: list[Rows]) -> None:
        self.rows = rows
        self.f = [[size.mid() for size in HermitianPolynomial(own).by_degree[: self.degree + 1]] for own in rows]

    def add(self, change: Array, move: float, unit: arb, scales: list[arb]) -> None:
        """A correction in doubles, whose degree may be higher or lower."""
        self.move(unit * move)
        sums = []
        for rows, own, scale in zip(self.rows, change, scales, strict=True):
            pairs = zip_longest(rows, rows_of(own, scale * unit), fillvalue=[acb(0)])
            sums.append([[(old + new).mid() for old, new in zip_longest(*pair, fillvalue=acb(0))] for pair in pairs])
        self.adopt(sums)

    def residual(self, cover: Cover, degree: int, units: list[arb], jobs: int) -> Array:
        """(L f − λf)/λ, for each piece in its unit. Only the coefficients up to that total degree are right."""
        # On a small disc the coefficients fall faster. Those below the error go, and fewer nodes will do.
        kept = [terms_kept(row, row[0] * arb((1, -self.bits - 2))) for row in self.f]
        for k, length in enumerate(kept):
            self.rows[k] = [row[: length - 2 * n] for n, row in enumerate(self.rows[k]) if length > 2 * n]
        eigenvalue, t = self.log_eigenvalue.exp(), number(exact(self.t))
        polynomials = list(map(HermitianPolynomial, self.rows))
        has_sums = any(isinstance(branch, Member | PlaneFamily) for own in cover.terms for branch, _ in own)
        parts = [  # Only the sums read the coefficients from here.
            Piece(piece._replace(coefficients=_exact(rows) if has_sums else ()), 0, k)
            for k, (piece, rows) in enumerate(zip(cover.pieces, self.rows, strict=True))
        ]

        def on_piece(index: int) -> Array:
            piece, own = parts[index], polynomials[index]
            local = LocalOperator(piece, tuple((branch, parts[to]) for branch, to in cover.terms[index]), "")
            (groups, ordinary), tables = grouped(local, t), []
            terms = [(term_of(branch, piece.data, to.data), polynomials[to.index]) for branch, to in ordinary]
            tolerance = own.constant * eigenvalue * arb((1, _SPARE_BITS - ctx.prec))
            for each in (Sum(group, t) for group in groups):
                term, rows, _ = each.polynomial(tolerance, degree if each.translates.inner.q.is_zero() else None)
                if term is None:
                    tables.append(HermitianPolynomial(rows))
                else:
                    terms.append((term, HermitianPolynomial(rows)))
            count = quick_length(max(min((kept[index] + 1) * (degree + 1) // max(kept) + 1, degree + 1), kept[index]))
            if has_sums:  # On a wide disc the terms fall slowly, and few nodes would fold high degrees onto low ones.
                count = degree + 2 + (degree // 2 if terms and cover.is_wide else 0)
            residual = Residual(own, terms, self.t, eigenvalue)
            residual.sharpen(self.bits + GAIN + 8)
            total = sum((table.matrix(count, arb(1)) for table in tables), residual.interpolant(count))
            entries = (total * (1 / (units[index] * eigenvalue))).entries()
            return padded(np.array(list(map(complex, entries))).reshape(1, count, count), degree)

        return np.concatenate(list(map_range(on_piece, len(parts), jobs)))

    def rounded(self, bits: int, degree: int | None) -> list[list[pieces.Rows]]:
        """For each piece, one multiple of f and of any slopes in Gaussian integers, which are short to write."""
        with ctx.workprec(bits + 96):
            allowances = [_least_value(sizes) * arb((1, 1 - bits)) for sizes in self.f]
            if not all(allowance > 0 for allowance in allowances):
                raise Undecided("the search found no positive eigenfunction")
            degrees, steps = [], []
            for sizes, allowance in zip(self.f, allowances, strict=True):
                degrees.append(terms_kept(sizes, allowance) - 1 if degree is None else degree)
                steps.append((4 * allowance / (degrees[-1] + 1) / (degrees[-1] + 2)).mid())
            largest, step = max(sizes[0] for sizes in self.f), min(steps)
            power = arb(10) ** max(0, binary_size(largest / step) * 30103 // 100000 - 1)
            factor = (largest / step / power).mid().ceil() * power / largest
            functions = zip(self.rows, *self.slopes, strict=True)
            return [[_integers(rows, d, factor) for rows in own] for own, d in zip(functions, degrees, strict=True)]


def _exact(rows: Rows) -> pieces.Rows:
    return tuple(tuple((exact(c.real), exact(c.imag)) for c in row) for row in rows)


def _least_value(sizes: list[arb]) -> arb:
    """Roughly. On a wide disc f falls about as far below its constant term, by ratio, as it rises above it."""
    rest = sum(sizes[1:], arb(0))
    return (sizes[0] - rest).max(sizes[0] * sizes[0] / (sizes[0] + rest) / 2)


def _integers(rows: Rows, degree: int, factor: arb) -> pieces.Rows:
    def nearest(value: arb) -> Fraction:
        return Fraction(int(nearest_integer(value * factor)))

    rounded: list[list[pieces.Gaussian]] = []
    for n, row in enumerate(rows[: degree // 2 + 1]):
        rounded.append([(nearest(entry.real), nearest(entry.imag)) for entry in row[: degree + 1 - 2 * n]])
        while len(rounded[-1]) > 1 and not any(rounded[-1][-1]):
            rounded[-1].pop()
    while len(rounded) > 1 and not any(map(any, rounded[-1])):
        rounded.pop()
    return tuple(map(tuple, rounded))
