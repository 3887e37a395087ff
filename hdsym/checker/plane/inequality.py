"""Conditions 6 and 7, from the coefficients of f and of L f − λf in u and conj(u).

With an independent v in place of conj(u), a term is holomorphic on a bidisc. It is replaced by the polynomial that
interpolates it where u and v are N-th roots of unity, and Cauchy's estimate bounds the error. On |u| ≤ 1 a polynomial
differs from its constant term by at most the sum of the sizes of its other coefficients.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache

from flint import acb, acb_mat, arb, arb_poly, ctx, fmpq

from hdsym.checker.balls import ball, binary_size, greatest, lower, upper
from hdsym.checker.constants import enclose
from hdsym.checker.method import CheckOptions, Enclosure, Inequality
from hdsym.checker.parallel import map_range
from hdsym.checker.plane.operator import DiscLocalOperator, DiscPiece, point_text
from hdsym.checker.plane.terms import DiscTerm, complex_ball, term_of
from hdsym.model.errors import Failed, Undecided
from hdsym.model.numbers import bit_size

_MOST_NODES = 500
_MOST_BITS = 4096  # Beyond what the bound itself takes to write.
_SPARE_BITS = 8  # The error of interpolation is kept this far below the margin at the centre.
# Points of the unit disc at which a witness is looked for.
_SAMPLES = [(Fraction(x, 5), Fraction(y, 5)) for x in range(-5, 6) for y in range(-5, 6) if x * x + y * y <= 25]


class HermitianPolynomial:
    """Σ C[m, n]·u^m·v^n, with C = half + conj(half)ᵀ. rows[n][k] is C[n + k, n]."""

    def __init__(self, rows: Sequence[Sequence[acb]]) -> None:
        self.size = max(n + len(row) for n, row in enumerate(rows))
        self.constant = rows[0][0].real
        self.half = acb_mat(self.size, len(rows))
        self.by_degree = by_degree = [arb(0)] * (2 * self.size)
        for n, row in enumerate(rows):
            for k, coefficient in enumerate(row):
                self.half[n + k, n] = coefficient if k else coefficient / 2
                by_degree[2 * n + k] += abs(coefficient) * (2 if k else 1)
        self.variation = sum(by_degree[1:], arb(0))  # At least |f − constant| on the disc.
        self.majorant = arb_poly(by_degree)  # At σ, at least |f| where |u|, |v| ≤ σ.

    def products(self, values: Iterable[tuple[acb, acb]], conjugated: bool = False) -> acb_mat:
        """For pairs (w_k, τ_k), a matrix Y such that (Y + Yᴴ)[k, l] = w_k·conj(w_l)·f(τ_k, conj(τ_l))."""
        rows = []
        for entry, factor in values:
            rows.append([entry] + [entry := entry * factor for _ in range(self.size - 1)])
        columns = acb_mat([row[: self.half.ncols()] for row in rows]).transpose().conjugate()
        return acb_mat(rows) * (self.half.conjugate() if conjugated else self.half) * columns


@lru_cache(maxsize=1024)
def _polynomial(piece: DiscPiece, precision: int) -> HermitianPolynomial:
    return HermitianPolynomial([list(map(complex_ball, row)) for row in piece.data.coefficients])


@lru_cache(maxsize=64)
def _fourier(count: int, precision: int) -> tuple[list[acb], acb_mat]:
    """The roots of unity, and the matrix that takes values at them to the coefficients of the interpolant."""
    roots = [acb(arb.cos_pi_fmpq(x), arb.sin_pi_fmpq(x)) for x in (fmpq(2 * k, count) for k in range(count))]
    inverses = [root.conjugate() / count for root in roots]
    return roots, acb_mat([[inverses[m * k % count] for k in range(count)] for m in range(count)])


class Residual:
    """L f − λf on one disc, at the precision in force."""

    def __init__(
        self, own: HermitianPolynomial, terms: Sequence[tuple[DiscTerm, HermitianPolynomial]], t: arb, eigenvalue: arb
    ) -> None:
        self.own, self.terms, self.t, self.eigenvalue = own, terms, t, eigenvalue

    def _products(self, points: Sequence[acb]) -> acb_mat:
        total = self.own.products((acb(1), u) for u in points) * -self.eigenvalue
        for term, target in self.terms:
            total += target.products((term.at(u, self.t) for u in points), term.anticonformal)
        return total

    def at(self, u: acb) -> arb:
        value: arb = 2 * self._products([u])[0, 0].real
        return value

    def interpolant(self, count: int) -> acb_mat:
        """The coefficients G[m, n]. With count ≥ own.size, the part −λf is interpolated without error."""
        roots, fourier = _fourier(count, ctx.prec)
        half = fourier * self._products(roots) * fourier.transpose().conjugate()
        return half + half.transpose().conjugate()

    def error_bounds(self, term: DiscTerm, target: HermitianPolynomial, bits: int) -> list[tuple[arb, arb]]:
        """Pairs (K, R) such that, for every N, the term's interpolant errs by at most K·R^−N on |u|, |v| ≤ 1.

        Let R > 1 and R·|q| < 1, and let the term be at most M where |u|, |v| ≤ R. Its coefficients are at most
        M·R^(−m−n), so those with m ≥ N or n ≥ N sum to at most 2M·R^−N/(1 − 1/R)². Interpolation drops each of them
        and adds it to a lower one, which doubles that.
        """
        size, pairs = abs(term.q).upper(), []
        limit = 1 / (size + arb((1, -bits - 32)))
        for radius in ((1 + (limit - 1) * share / 16).mid() for share in (1, 5, 9, 12, 14)):
            reach, exponent = radius * size, -2 * term.power(self.t)
            centre, spread = term.image(radius)
            weight = term.stretch**self.t * greatest([(1 - reach) ** exponent, (1 + reach) ** exponent])
            most = weight * target.majorant((abs(centre) + spread).upper())
            constant = (4 * most / ((1 - 1 / radius) * (1 - 1 / radius))).upper()
            if radius > 1 and reach < 1 and constant.is_finite():
                pairs.append((constant, radius))
        return pairs

    def enclosure(self, tolerance: arb, most_nodes: int) -> tuple[arb, arb]:
        """A constant, and a bound on how far L f − λf strays from it on the disc."""
        share = tolerance / max(len(self.terms), 1)
        bounds = [self.error_bounds(term, target, abs(binary_size(share))) for term, target in self.terms]
        if not all(bounds):
            raise Undecided("a singular point of a branch lies too near a piece")
        needs = [min(int(upper((k / share + 1).log() / r.log())) + 1 for k, r in pairs) for pairs in bounds]
        count = max([self.own.size, *(min(need, most_nodes) for need in needs)])
        stray = sum((ball(min(upper(k / r**count) for k, r in pairs)) for pairs in bounds), arb(0))
        constant, *others = self.interpolant(count).entries()
        return constant.real, sum(map(abs, others), stray)


def residual_of(local: DiscLocalOperator, inequality: Inequality) -> Residual:
    terms = [
        (term_of(branch, local.piece.data, target.data), _polynomial(target, ctx.prec))
        for branch, target in local.terms
    ]
    return Residual(_polynomial(local.piece, ctx.prec), terms, enclose(inequality.t), ball(inequality.pressure).exp())


def _enclose(local: DiscLocalOperator, inequality: Inequality, effort: int) -> Enclosure:
    with ctx.workprec(_precision(local, inequality, effort)):
        residual = residual_of(local, inequality)
        margin, own = residual.at(acb(0)) * inequality.sign, residual.own
        if margin > 0 and own.constant > own.variation:
            constant, stray = residual.enclosure(margin.lower() / 2**_SPARE_BITS, _MOST_NODES * effort)
            if found := _ratio(own, residual.eigenvalue, constant, stray, inequality):
                return found
        raise _refusal(local, residual, inequality)


def _precision(local: DiscLocalOperator, inequality: Inequality, effort: int) -> int:
    """Enough to show the margin at the centre sharply, unless more would not help. No verdict rests on this."""
    precision, blur = 128, arb.pos_inf()
    written = bit_size(inequality.t.value or Fraction(0)) + bit_size(inequality.pressure)
    while precision < _MOST_BITS * effort + written:
        with ctx.workprec(precision):
            margin = residual_of(local, inequality).at(acb(0))
        if margin.is_finite() and (margin.rel_accuracy_bits() > 40 or margin.rad() * 2 > blur):
            break
        precision, blur = precision + precision // 2, margin.rad()
    return precision


def _ratio(
    own: HermitianPolynomial, eigenvalue: arb, constant: arb, stray: arb, inequality: Inequality
) -> Enclosure | None:
    least, most = own.constant - own.variation, own.constant + own.variation
    if not (constant * inequality.sign > stray and least > 0):
        return None
    ratios = [end / (eigenvalue * size) for end in (constant - stray, constant + stray) for size in (least, most)]
    return Enclosure(lower(least), min(map(lower, ratios)), max(map(upper, ratios)))


def _refusal(local: DiscLocalOperator, residual: Residual, inequality: Inequality) -> Failed | Undecided:
    """A witness is a point of the disc, where v is the conjugate of u."""
    (x, y), radius = local.piece.data.centre, local.piece.data.radius
    for real, imaginary in sorted(_SAMPLES, key=any):
        u, point = complex_ball((real, imaginary)), point_text((x + radius * real, y + radius * imaginary))
        if residual.own.products([(acb(1), u)])[0, 0].real <= 0:
            return Failed(f"f is not positive at z = {point} in {local.piece}", point)
        if residual.at(u) * inequality.sign <= 0:
            return Failed(f"{inequality} is false at z = {point} in {local.piece}", point)
    return Undecided(f"the coefficients do not show f > 0 and {inequality} on {local.piece}; smaller discs may do")


def prove_on_discs(
    local_operators: Sequence[DiscLocalOperator], inequalities: Sequence[Inequality], options: CheckOptions
) -> list[list[Enclosure]]:
    def task(index: int) -> list[Enclosure]:
        return [_enclose(local_operators[index], inequality, options.effort) for inequality in inequalities]

    found: list[list[Enclosure]] = []
    for enclosures in map_range(task, len(local_operators), options.jobs):
        found.append(enclosures)
        options.progress("checking", len(found), len(local_operators))
    return found
