"""On a disc, f and L f − λf as polynomials in u and conj(u), up to an error.

With an independent v in place of conj(u), a term is holomorphic on a bidisc. It is interpolated where u and v are N-th
roots of unity.
"""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache, partial
from itertools import accumulate, repeat
from operator import mul
from typing import NamedTuple

from flint import acb, acb_mat, arb, arb_poly, ctx, fmpq

from hdsym.checker import plans
from hdsym.checker.balls import ball, total_size
from hdsym.checker.constants import enclose
from hdsym.checker.inequality import aliasing
from hdsym.checker.library_check import dft
from hdsym.checker.method import Inequality
from hdsym.checker.operator import LocalOperator, Piece
from hdsym.checker.plane.maps import complex_ball
from hdsym.checker.plane.terms import AnyTerm, term_of, width_of
from hdsym.model.errors import Undecided
from hdsym.model.ifs import PLANE

_ONE = arb(1)


class HermitianPolynomial:
    """Σ C[m, n]·u^m·v^n, with C = half + conj(half)ᵀ. rows[n][k] is C[n + k, n]."""

    def __init__(self, rows: Sequence[Sequence[acb]]) -> None:
        self.size = max(n + len(row) for n, row in enumerate(rows))
        self.rows, self.constant = rows, rows[0][0].real
        zeros = [acb(0)] * self.size
        columns = [[*zeros[:n], row[0] / 2, *row[1:], *zeros[n + len(row) :]] for n, row in enumerate(rows)]
        self.half = acb_mat(columns).transpose()
        self.by_degree = by_degree = [arb(0)] * (2 * self.size)
        for n, row in enumerate(rows):
            by_degree[2 * n] += row[0].abs_upper()
            for k, size in enumerate(map(acb.abs_upper, row[1:]), 2 * n + 1):
                by_degree[k] += size + size
        self.variation = sum(by_degree[1:], arb(0))  # At least |f − constant| on the disc.
        self.majorant = arb_poly(by_degree)  # At σ, at least |f| where |u|, |v| ≤ σ.

    def products(self, values: Iterable[tuple[acb, acb]], conjugated: bool = False) -> acb_mat:
        """For pairs (w_k, τ_k), a matrix Y such that (Y + Yᴴ)[k, l] = w_k·conj(w_l)·f(τ_k, conj(τ_l))."""
        rows = []
        for entry, factor in values:
            rows.append(list(accumulate(repeat(factor, self.size - 1), mul, initial=entry)))
        columns = acb_mat([row[: self.half.ncols()] for row in rows]).transpose().conjugate()
        return acb_mat(rows) * (self.half.conjugate() if conjugated else self.half) * columns

    def matrix(self, count: int, width: arb) -> acb_mat:
        """C for the coordinate u/width, filled up with zeros. It needs count ≥ size."""
        columns = [column + [acb(0)] * (count - self.size) for column in self.half.transpose().tolist()]
        if not (width - 1).is_zero():
            powers = [width**k for k in range(2 * count)]
            columns = [list(map(mul, column, powers[n:])) for n, column in enumerate(columns)]
        half = acb_mat(columns + [[acb(0)] * count] * (count - len(columns)))  # Transposed.
        return half.transpose() + half.conjugate()


@lru_cache(maxsize=1024)
def polynomial_of(piece: Piece, part: int, precision: int) -> HermitianPolynomial:
    """Part 0 is the piece, and parts 1 and 2 are its slopes."""
    if part and not piece.data.slopes:
        return HermitianPolynomial([[acb(0)]])
    rows = piece.data.slopes[part - 1] if part else piece.data.coefficients
    return HermitianPolynomial([list(map(complex_ball, row)) for row in rows])


@lru_cache(maxsize=64)
def _roots_of_unity(count: int, precision: int) -> list[acb]:
    return [acb(arb.cos_pi_fmpq(x), arb.sin_pi_fmpq(x)) for x in (fmpq(2 * k, count) for k in range(count))]


class Residual(NamedTuple):
    """L f − λf on the disc |u| ≤ width, at the precision in force."""

    own: HermitianPolynomial
    terms: Sequence[tuple[AnyTerm, HermitianPolynomial]]
    t: arb
    eigenvalue: arb
    width: arb = _ONE

    def sharpen(self, bits: int) -> None:
        """Make the terms about that accurate."""
        for term, _ in self.terms:
            term.sharpen(bits, self.width)

    def _products(self, points: Sequence[acb]) -> acb_mat:
        parts = (target.products(term.values(points, self.t), term.anticonformal) for term, target in self.terms)
        return sum(parts, acb_mat(len(points), len(points)))

    def at(self, u: acb) -> arb:
        value: arb = 2 * (self._products([u]) - self.own.products([(acb(1), u)]) * self.eigenvalue)[0, 0].real
        return value

    def interpolant(self, count: int) -> acb_mat:
        """The coefficients G[m, n] for the coordinate u/width. The part −λf is exact, and needs count ≥ own.size."""
        values = self._products([root * self.width for root in _roots_of_unity(count, ctx.prec)])
        across = acb_mat(list(map(dft, values.conjugate().tolist()))).transpose().conjugate()
        half = acb_mat(list(map(dft, across.tolist()))) * (_ONE / count**2)  # Transposed.
        return half.transpose() + half.conjugate() - self.own.matrix(count, self.width) * self.eigenvalue

    def nodes_and_error(self, tolerance: arb, most_nodes: int) -> tuple[int, arb]:
        """An N, and how far the interpolant is from L f − λf with N or more nodes.

        Each term takes its own radius for `aliasing`.
        """
        self.sharpen(plans.bits_for_series(self.own.majorant(_ONE), tolerance))
        share, choices = tolerance / max(len(self.terms), 1), []
        for term, target in self.terms:
            scale = cache(partial(self._scale, term, target))
            choice = plans.fewest_terms(scale, plans.radii_for_discs(abs(term.q) * self.width, share), share, 10**9)
            if choice is None:
                raise Undecided("a singular point of a branch lies too near a piece")
            choices.append((scale(choice[0]), *choice))
        count = plans.quick_length(max([self.own.size, *(min(needed, most_nodes) for _, _, needed in choices)]))
        return count, sum((size / radius**count for size, radius, _ in choices), arb(0))

    def _scale(self, term: AnyTerm, target: HermitianPolynomial, radius: arb) -> arb:
        return aliasing(term.size(radius * self.width, self.t, target.majorant), radius, PLANE).upper()


def residual_of(local: LocalOperator, inequality: Inequality, part: int = 0) -> Residual:
    piece = local.piece
    terms = [(term_of(T, piece.data, to.data), polynomial_of(to, part, ctx.prec)) for T, to in local.terms]
    t, width = enclose(inequality.t), width_of(local.terms[0][0], piece.data) if terms else _ONE
    return Residual(polynomial_of(piece, part, ctx.prec), terms, t, ball(inequality.pressure).exp(), width)


def range_of(coefficients: acb_mat, error: arb) -> tuple[arb, arb]:
    """On the unit disc a polynomial differs from its constant term by at most the sum of the sizes of its others."""
    constant, *others = coefficients.entries()
    stray = error + total_size(others)
    return constant.real - stray, constant.real + stray
