"""L f − λf in balls, by the checker's sums, for a cover whose branches include families or digits."""

from collections.abc import Sequence

import numpy as np
from flint import acb, arb, ctx

from hdsym.checker.operator import LocalOperator, Piece
from hdsym.checker.plane.residual import HermitianPolynomial, Residual, polynomial_of
from hdsym.checker.plane.sums import Sum, grouped
from hdsym.checker.plane.terms import term_of
from hdsym.model.formula import number
from hdsym.model.plane_systems import Member, PlaneFamily
from hdsym.search.numbers import exact
from hdsym.search.plane.cover import Cover

_SPARE_BITS = 52  # Of the precision in force, which the result need not have.


def has_sums(cover: Cover) -> bool:
    return any(isinstance(branch, Member | PlaneFamily) for own in cover.terms for branch, _ in own)


class SummedResidual:
    def __init__(self, cover: Cover, f: Sequence[list[list[acb]]], t: arb, eigenvalue: arb) -> None:
        self.cover, self.t, self.eigenvalue, self.pieces = cover, t, eigenvalue, []
        for index, (piece, rows) in enumerate(zip(cover.pieces, f, strict=True)):
            coefficients = tuple(tuple((exact(c.real), exact(c.imag)) for c in row) for row in rows)
            self.pieces.append(Piece(piece._replace(coefficients=coefficients), 0, index))

    def coefficients(self, index: int, degree: int, unit: arb) -> np.ndarray:
        """On one piece, as multiples of the unit. Only those up to that total degree are right."""
        piece, exponent = self.pieces[index], number(exact(self.t))
        local = LocalOperator(piece, tuple((branch, self.pieces[to]) for branch, to in self.cover.terms[index]), "")
        own, (groups, ordinary) = polynomial_of(piece, 0, ctx.prec), grouped(local, exponent)
        terms = [(term_of(T, piece.data, to.data), polynomial_of(to, 0, ctx.prec)) for T, to in ordinary]
        tolerance, tables = own.constant * self.eigenvalue * arb((1, _SPARE_BITS - ctx.prec)), []
        for each in (Sum(group, exponent) for group in groups):
            term, rows, _ = each.polynomial(tolerance, degree if each.translates.inner.q.is_zero() else None)
            if term is None:
                tables.append(HermitianPolynomial(rows))
            else:
                terms.append((term, HermitianPolynomial(rows)))
        # On a wide disc the terms fall slowly, and fewer nodes would fold their high coefficients onto the low ones.
        count = degree + 2 + (degree // 2 if terms and self.cover.is_wide else 0)
        if terms:
            total = Residual(own, terms, self.t, self.eigenvalue).interpolant(count)
        else:
            total = own.matrix(count, arb(1)) * -self.eigenvalue
        total = sum((table.matrix(count, arb(1)) for table in tables), total) * (1 / unit)
        return np.array(list(map(complex, total.entries()))).reshape(count, count)[: degree + 1, : degree + 1]
