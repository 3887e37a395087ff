"""Solve one component in the plane to a given accuracy.

Newton's method in doubles gives about 14 digits. Beyond that, the residual is computed in balls by the checker's own
code, and each correction in doubles adds about 11 digits.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import zip_longest
from typing import cast

import numpy as np
from flint import acb, arb, ctx

from hdsym.checker.balls import binary_size
from hdsym.checker.parallel import map_range
from hdsym.checker.plane.residual import HermitianPolynomial, Residual
from hdsym.checker.plane.terms import AnyTerm, DiscTerm, term_of
from hdsym.checker.plans import quick_length
from hdsym.checker.proof import CheckedSystem
from hdsym.model import limits
from hdsym.model.errors import InputError, Undecided
from hdsym.search.log import log
from hdsym.search.options import SearchOptions
from hdsym.search.plane.cover import Cover, TooManyDiscs
from hdsym.search.plane.newton import (
    MANY_PIECES,
    Array,
    FloatOperator,
    FloatSolution,
    FloatTerms,
    least_values,
    padded,
    sizes,
)
from hdsym.search.plane.rounding import rounded_rows
from hdsym.search.plane.saved import SavedSearch
from hdsym.search.plane.summed import SummedResidual, has_sums
from hdsym.search.plane.weighted import with_families
from hdsym.search.solution import Diverged, Solution, tail_bits, terms_kept, terms_needed
from hdsym.search.solver import Functions, Obstacle, Solver, overlap_in

Rows = list[list[acb]]  # rows[n][k] is C[n + k, n].
_FAILURES = (Diverged, RuntimeError, OverflowError)  # The second is a singular matrix.
_MOST_SEPARATING_DISCS = 400
_MODERATE_T = 8
_FIRST_DEGREE, _LEAST_FAMILY_DEGREE = 6, 24
_FLOAT_BITS = 46  # What doubles can be relied on to reach.
_GAIN = 34  # The bits that one correction can be relied on to add.
_SPARE_BITS = 8  # So many of those asked for at a bound are not worth another residual in balls.
_MOST_VARIATION = 0.7  # Of the constant term. The checker's test of f > 0 needs less than 1.
_MOST_WIDE_VARIATION = 12  # Its finer test on a wide disc needs the coefficients past degree 12 to be small.
_MOST_ENTRIES = 30_000_000  # In the matrices of all the terms.


@dataclass
class DiscSolution(Solution):
    """`f` has, for each piece, the sizes of its coefficients summed by total degree, and `rows` the coefficients."""

    rows: list[Rows] = field(default_factory=list)
    slopes: list[list[Rows]] = field(default_factory=list)  # For a disc of values of c.

    @property
    def degree(self) -> int:
        return len(self.rows[0][0]) - 1

    def measure(self) -> None:
        self.f = [[size.mid() for size in HermitianPolynomial(rows).by_degree[: self.degree + 1]] for rows in self.rows]

    def add(self, change: Array, move: float, unit: arb, log_scales: Array) -> None:
        """A correction in doubles, whose degree may be higher or lower."""
        self.move(unit * move)
        for k, (own, scale) in enumerate(zip(change, log_scales, strict=True)):
            more = rows_of(own, arb(float(scale)).exp().mid() * unit)
            pairs = zip_longest(self.rows[k], more, fillvalue=[acb(0)])
            self.rows[k] = [[(old + new).mid() for old, new in zip_longest(*pair, fillvalue=acb(0))] for pair in pairs]
        self.measure()


class DiscSolver(Solver):
    mesh: Cover
    COVER = Cover

    def __init__(self, system: CheckedSystem, component: list[int], options: SearchOptions) -> None:
        if options.domain or options.strategy != "newton":
            raise InputError("--domain and --strategy are for the line; in the plane the search chooses its own discs")
        self.mesh, self.options = self.COVER(system, component, options.check.effort), options
        if self.mesh.families:  # A large t would need smaller discs, and so a cutoff.
            self.threshold, self.plain_range = Fraction(max(each.threshold for each in self.mesh.families.values())), 1
        self._floats: FloatSolution | None = None
        self._last: DiscSolution | None = None  # Both on the present cover.

    def separate_images(self) -> Obstacle | None:
        """Where the images of the stated disc overlap, those of small enough pieces may not."""
        cover: Cover | None = self.mesh
        while cover:
            constants = cover.functions([(((Fraction(1), Fraction(0)),),)] * len(cover.pieces))
            if (fault := overlap_in(cover.system, constants)) is None:
                self.mesh = cover
                break
            cover = cover.finer(_MOST_SEPARATING_DISCS * self.options.check.effort)
        return fault

    def rounded(self, solution: DiscSolution, bits: int) -> Functions:
        return self.mesh.functions(rounded_rows([solution.rows], solution.f, bits, self.options.degree)[0])

    def rough_pressures(self, exponents: Sequence[float]) -> list[float]:
        terms = self._float_terms(_FIRST_DEGREE)

        def pressure(t: float) -> float:
            try:
                return FloatSolution(terms, t, 3).log_eigenvalue
            except _FAILURES:
                return math.nan

        return list(map(pressure, exponents))

    def terms(self) -> list[list[tuple[AnyTerm, int]]]:
        pieces = self.mesh.pieces
        return [
            [(term_of(branch, piece, pieces[target]), target) for branch, target in terms]
            for piece, terms in zip(pieces, self.mesh.terms, strict=True)
        ]

    def _float_terms(self, degree: int) -> FloatTerms:
        """A family becomes enough weighted terms for polynomials of that degree."""
        if not self.mesh.families:
            with ctx.workprec(256):
                return FloatTerms(cast("list[list[tuple[DiscTerm, int]]]", self.terms()))
        return with_families(self.mesh, max(degree, _LEAST_FAMILY_DEGREE))

    def _solve(self, t: arb | None, bits: int) -> DiscSolution:
        while True:  # The cover refuses to be refined for ever.
            try:
                with ctx.workprec(bits + 64), np.errstate(all="ignore"):
                    self._last = self._solve_on_cover(t, bits)
                return self._last
            except _FAILURES:
                self._floats = self._last = None
                self._shrink_discs(t)

    def _shrink_discs(self, t: arb | None) -> None:
        try:
            self.mesh.refine()
        except TooManyDiscs:
            if t is None or abs(t) < _MODERATE_T:
                raise
            raise Undecided("at a t so far from 0, the eigenfunction varies too fast for any discs in reach") from None

    def _solve_on_cover(self, t: arb | None, bits: int) -> DiscSolution:
        floats, last, fixed = self._floats, self._last, self.options.degree
        if floats is None or last is None or not last.is_start_for(t):
            log("solving on %d disc(s)", len(self.mesh.pieces))
            terms = self._float_terms(_FIRST_DEGREE)
            degree = _FIRST_DEGREE * (2 if self.mesh.is_wide else 1)
            degree = degree if fixed is None else min(fixed, degree)
            self._floats = floats = FloatSolution(terms, None if t is None else float(t), degree)
            if terms.count > MANY_PIECES:  # The power method already shows about which degree will be needed.
                self._next_degree(_in_balls(floats, t, _FLOAT_BITS), bits * 7 // 8)
            floats.converge(degree, 1e-7, self._reporter(bits))
            variation = (sizes(floats.f) / floats.f[:, 0, 0].real).max() - 1
            if variation > (_MOST_WIDE_VARIATION if self.mesh.is_wide else _MOST_VARIATION):
                raise Diverged
            last = None
        floats.vary_t = t is None
        floats.t = floats.t if t is None else float(t)
        if last and min(last.bits, bits) > _FLOAT_BITS and (t is None or abs(t - last.t) < 1e-11):
            solution = replace(last, t=last.t if t is None else t, vary_t=t is None, rows=last.rows[:])
            if t is not None and not (t - last.t).is_zero():
                self._follow(floats, solution, t - last.t, bits)
                if solution.bits >= bits - _SPARE_BITS:
                    return solution
        else:
            solution = self._in_floats(floats, t, min(bits, _FLOAT_BITS))
            if bits <= _FLOAT_BITS:
                return solution
        saved = SavedSearch(self.options.resume) if self.options.resume and t is None else None
        if saved and (step := saved.load(self.mesh)) and solution.bits < step[0]:
            log("going on from the %d bits in %s", step[0], saved.path)
            solution.bits, solution.t, solution.rows = step
            solution.measure()
        self._next_degree(solution, bits)  # Refuses at once what is out of reach.
        while True:  # Each step has only the degree and the precision that it can use.
            goal = min(bits, solution.bits + _GAIN)
            degree = self._next_degree(solution, goal)
            if solution.bits >= bits and degree == solution.degree:
                return solution
            with ctx.workprec(max(goal, solution.bits) + 64):
                self._correct(floats, solution, degree, goal)
            log("degree %d: solved to %d of %d bits (not rigorous)", degree, solution.bits, bits)
            if saved:
                saved.save(self.mesh, solution.bits, solution.t, solution.rows)
            self._reporter(bits)(solution.bits)

    def _next_degree(self, solution: DiscSolution, bits: int) -> int:
        if self.options.degree is not None:
            degree = self.options.degree
        else:
            # The last two degrees are well above what is dropped.
            rows = [row for row in solution.f if not _is_noise(row, solution.bits)]
            degree = max((terms_needed(row, bits - 3) - 1 for row in rows), default=solution.degree)
        if degree > limits.PLANE_DEGREE.most or (
            self._term_count() * degree**2 > _MOST_ENTRIES * self.options.check.effort
        ):
            advice = ", or raise --effort" if degree <= limits.PLANE_DEGREE.most else ""
            where = f" on each of {len(self.mesh.pieces):,} discs" * (len(self.mesh.pieces) > 1)
            raise Undecided(
                f"so many digits need a degree of about {degree}{where}, "
                f"which is more than the search can hold; ask for fewer digits{advice}"
            )
        return degree

    def _term_count(self) -> int:
        return len(self._floats.terms.source) if self._floats else sum(map(len, self.mesh.terms))

    def _in_floats(self, floats: FloatSolution, t: arb | None, bits: int) -> DiscSolution:
        degree = floats.f.shape[1] - 1
        while True:
            error = floats.converge(degree, 2.0 ** -(bits + 2), self._reporter(bits))
            reached = min(int(-math.log2(error + 1e-17)), _FLOAT_BITS)
            solution = _in_balls(floats, t, reached)
            self._reporter(bits)(reached)
            if (following := self._next_degree(solution, bits)) == degree:
                break
            degree = following
        slopes, constants = -floats.operator().derivative(floats.f), floats.f[:, 0, 0].real
        firsts = slopes[:, 0, 0].real
        # What the checker's test on coefficients will see of the slope, with a tenth to spare.
        seen = 0.8 * least_values(slopes) if self.mesh.is_wide else 0.9 * firsts - (sizes(slopes) - abs(firsts))
        solution.steepness = float((seen / constants).min()), float((firsts / constants).max())
        return solution

    def _follow(self, floats: FloatSolution, solution: DiscSolution, step: arb, bits: int) -> None:
        """After a tiny step in t, the new part of the residual is the step times a derivative, which doubles give."""
        gain = max(min(min(bits, solution.bits) + binary_size(step) + 8, _GAIN), 8)
        degree = min(floats.f.shape[1] * gain // _FLOAT_BITS + 3, floats.f.shape[1] - 1)
        operator = FloatOperator(floats.terms, floats.log_scales, degree, floats.t, floats.log_eigenvalue)
        f = floats.f[:, : degree + 1, : degree + 1] * operator.mask
        solution.add(*operator.correction(operator.derivative(f), -f, 2.0**-gain), step, floats.log_scales)
        solution.bits = min(solution.bits, gain - 4 - binary_size(step))

    def _correct(self, floats: FloatSolution, solution: DiscSolution, degree: int, goal: int) -> None:
        """One step of Newton's method, with the residual in balls and the derivative in doubles."""
        terms = self._float_terms(degree) if self.mesh.families else floats.terms
        operator = FloatOperator(terms, floats.log_scales, degree, floats.t, floats.log_eigenvalue)
        f, unit = padded(floats.f, degree), arb((1, -solution.bits))
        units = [arb(float(scale)).exp().mid() * unit for scale in floats.log_scales]
        residual = self._residual(solution, degree, units) * operator.mask
        error = float((sizes(residual) / f[:, 0, 0].real).max())
        if not error < 2.0 ** (_GAIN - 4):
            raise Diverged
        reached = solution.bits - math.ceil(math.log2(error + 1e-30))
        gain = min(max(goal - reached, 0), _GAIN)
        direction = operator.derivative(f) if solution.vary_t else -f
        solution.add(*operator.correction(residual, direction, 2.0 ** -(gain + 6)), unit, floats.log_scales)
        solution.bits = min(reached + gain, goal)

    def _residual(self, solution: DiscSolution, degree: int, units: list[arb]) -> Array:
        """(L f − λf)/λ, for each piece in its unit."""
        eigenvalue = solution.log_eigenvalue.exp()
        if has_sums(self.mesh):
            summed = SummedResidual(self.mesh, solution.rows, solution.t, eigenvalue)
            found = map_range(
                lambda k: summed.coefficients(k, degree, units[k] * eigenvalue),
                len(units),
                self.options.check.jobs,
            )
            return np.array(list(found))
        # On a small disc the coefficients fall faster. Those below the error go, and fewer nodes will do.
        kept = [terms_kept(row, row[0] * arb((1, -solution.bits - 2))) for row in solution.f]
        for k, length in enumerate(kept):
            solution.rows[k] = [row[: length - 2 * n] for n, row in enumerate(solution.rows[k]) if length > 2 * n]
        polynomials, terms = list(map(HermitianPolynomial, solution.rows)), self.terms()

        def task(index: int) -> Array:
            own = [(term, polynomials[target]) for term, target in terms[index]]
            residual = Residual(polynomials[index], own, solution.t, eigenvalue)
            residual.sharpen(solution.bits + _GAIN + 8)
            count = quick_length(max(min((kept[index] + 1) * (degree + 1) // max(kept) + 1, degree + 1), kept[index]))
            entries = (residual.interpolant(count) * (1 / (units[index] * eigenvalue))).entries()
            found = np.array(list(map(complex, entries))).reshape(1, count, count)[:, : degree + 1, : degree + 1]
            return np.asarray(padded(found, degree)[0])

        return np.array(list(map_range(task, len(terms), self.options.check.jobs)))


def _in_balls(floats: FloatSolution, t: arb | None, bits: int) -> DiscSolution:
    solution = DiscSolution(arb(floats.t) if t is None else t, arb(floats.log_eigenvalue), [], t is None, bits)
    solution.rows = [rows_of(f, arb(float(scale)).exp()) for f, scale in zip(floats.f, floats.log_scales, strict=True)]
    solution.measure()
    return solution


def _is_noise(sizes: list[arb], bits: int) -> bool:
    """Whether the tail says nothing: it is well below the error, or it is near the error and does not fall."""
    tail = tail_bits(sizes)
    return tail >= bits + 8 or (tail >= bits - 8 and tail - tail_bits(sizes[: len(sizes) // 2 + 1]) < 6)


def rows_of(f: Array, scale: arb) -> Rows:
    degree = len(f) - 1
    columns = [f[n : degree + 1 - n, n].tolist() for n in range(degree // 2 + 1)]
    return [[acb(first.real) * scale, *(acb(entry) * scale for entry in rest)] for first, *rest in columns]
