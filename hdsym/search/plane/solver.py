"""Solve one component in the plane to a given accuracy.

Newton's method in doubles gives about 14 digits. Beyond that, the residual is computed in balls by the checker's own
code, and each correction in doubles adds about 11 digits.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, ctx

from hdsym.checker.balls import binary_size
from hdsym.checker.evaluation import Unbounded
from hdsym.checker.proof import CheckedSystem
from hdsym.model import limits
from hdsym.model.errors import InputError, Undecided
from hdsym.search.log import log
from hdsym.search.mesh import Functions
from hdsym.search.options import SearchOptions
from hdsym.search.plane.cover import Cover, TooManyDiscs
from hdsym.search.plane.floats import OUT_OF_RANGE
from hdsym.search.plane.newton import MANY_PIECES, FloatSolution, FloatTerms, MoebiusTerms, least_values, padded, sizes
from hdsym.search.plane.saved import SavedSearch
from hdsym.search.plane.solution import GAIN, DiscSolution
from hdsym.search.solution import Diverged, tail_bits, terms_needed
from hdsym.search.solver import Obstacle, Solver, overlap_in

_FAILURES = (Diverged, RuntimeError, OverflowError)  # The second is a singular matrix.
_MOST_SEPARATING_DISCS = 400
_MODERATE_T, _TOO_STEEP = 8, "at a t so far from 0, the eigenfunction varies too fast for any discs in reach"
_FIRST_DEGREE = 6
_FLOAT_BITS = 46  # What doubles can be relied on to reach.
_SPARE_BITS = 8  # So many of those asked for at a bound are not worth another residual in balls.
_MOST_VARIATION = 0.7  # Of the constant term. The checker's test of f > 0 needs less than 1.
_MOST_WIDE_VARIATION = 12  # Its finer test on a wide disc needs the coefficients past degree 12 to be small.
_MOST_ENTRIES = 30_000_000  # In the matrices of all the terms.


class DiscSolver(Solver):
    mesh: Cover
    COVER: type[Cover] = Cover
    TERMS: Callable[[Any, int], FloatTerms] = MoebiusTerms

    def __init__(self, system: CheckedSystem, component: list[int], options: SearchOptions) -> None:
        if options.domain or options.strategy != "newton":
            raise InputError("--domain and --strategy are for the line; in the plane the search chooses its own discs")
        self.mesh, self.options = self.COVER(system, component, options.check.effort), options
        if self.mesh.threshold:  # A large t would need smaller discs, and so a cutoff.
            self.threshold, self.plain_range = Fraction(self.mesh.threshold), 1
        self._floats: FloatSolution | None = None
        self._last: DiscSolution | None = None  # Both on the present cover.

    def separate_images(self) -> Obstacle | None:
        """Where the images of the stated disc overlap, those of small enough pieces may not."""
        cover: Cover | None = self.mesh
        while cover:
            if (fault := overlap_in(cover)) is None:
                self.mesh = cover
                break
            cover = cover.finer(_MOST_SEPARATING_DISCS * self.options.check.effort)
        return fault

    def rounded(self, solution: DiscSolution, bits: int) -> Functions:
        return self.mesh.functions(solution.rounded(bits, self.options.degree))

    def rough_pressures(self, exponents: Sequence[float]) -> list[float]:
        terms = self.TERMS(self.mesh, _FIRST_DEGREE)

        def pressure(t: float) -> float:
            try:
                return FloatSolution(terms, t, 3).log_eigenvalue
            except _FAILURES:
                return math.nan

        return list(map(pressure, exponents))

    def _solve(self, t: arb | None, bits: int) -> DiscSolution:
        while True:  # The cover refuses to be refined for ever.
            try:
                with ctx.workprec(bits + 64), np.errstate(all="ignore"):
                    self._last = self._solve_on_cover(t, bits)
                return self._last
            except _FAILURES:
                self._floats = self._last = None
            except Unbounded:
                raise Undecided(OUT_OF_RANGE) from None
            try:
                self.mesh.refine()
            except TooManyDiscs:
                if t is not None and abs(t) >= _MODERATE_T:
                    raise Undecided(_TOO_STEEP) from None
                raise

    def _solve_on_cover(self, t: arb | None, bits: int) -> DiscSolution:
        floats, last, fixed = self._floats, self._last, self.options.degree
        if floats is None or last is None or not last.is_start_for(t):
            log("solving on %d disc(s)", len(self.mesh.pieces))
            terms = self.TERMS(self.mesh, _FIRST_DEGREE)
            degree = _FIRST_DEGREE * (2 if self.mesh.is_wide else 1)
            degree = degree if fixed is None else min(fixed, degree)
            self._floats = floats = FloatSolution(terms, None if t is None else float(t), degree)
            if terms.count > MANY_PIECES:  # The power method already shows about which degree will be needed.
                self._next_degree(floats, DiscSolution.of(floats, t, _FLOAT_BITS), bits * 7 // 8)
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
        saved = SavedSearch(self.options.resume, self.mesh) if self.options.resume and t is None else None
        if saved:
            saved.restore(solution)
        self._next_degree(floats, solution, bits)  # Refuses at once what is out of reach.
        while True:  # Each step has only the degree and the precision that it can use.
            goal = min(bits, solution.bits + GAIN)
            degree = self._next_degree(floats, solution, goal)
            if solution.bits >= bits and degree == solution.degree:
                return solution
            with ctx.workprec(max(goal, solution.bits) + 64):
                self._correct(floats, solution, degree, goal)
            log("degree %d: solved to %d of %d bits (not rigorous)", degree, solution.bits, bits)
            if saved:
                saved.save(solution)
            self._reporter(bits)(solution.bits)

    def _next_degree(self, floats: FloatSolution, solution: DiscSolution, bits: int) -> int:
        if self.options.degree is not None:
            degree = self.options.degree
        else:
            # The last two degrees are well above what is dropped.
            rows = [row for row in solution.f if not _is_noise(row, solution.bits)]
            degree = max((terms_needed(row, bits - 3) - 1 for row in rows), default=solution.degree)
        entries = len(floats.terms.source) * degree**2
        if degree > limits.PLANE_DEGREE.most or entries > _MOST_ENTRIES * self.options.check.effort:
            advice = ", or raise --effort" if degree <= limits.PLANE_DEGREE.most else ""
            where = f" on each of {len(self.mesh.pieces):,} discs" * (len(self.mesh.pieces) > 1)
            raise Undecided(
                f"so many digits need a degree of about {degree}{where}, "
                f"which is more than the search can hold; ask for fewer digits{advice}"
            )
        return degree

    def _in_floats(self, floats: FloatSolution, t: arb | None, bits: int) -> DiscSolution:
        degree = floats.degree
        while True:
            error = floats.converge(degree, 2.0 ** -(bits + 2), self._reporter(bits))
            reached = min(int(-math.log2(error + 1e-17)), _FLOAT_BITS)
            solution = DiscSolution.of(floats, t, reached)
            self._reporter(bits)(reached)
            if (following := self._next_degree(floats, solution, bits)) == degree:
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
        gain = max(min(min(bits, solution.bits) + binary_size(step) + 8, GAIN), 8)
        operator = floats.operator(min((floats.degree + 1) * gain // _FLOAT_BITS + 3, floats.degree))
        f = padded(floats.f, operator.degree) * operator.mask
        solution.add(*operator.correction(operator.derivative(f), -f, 2.0**-gain), step, floats.scales())
        solution.bits = min(solution.bits, gain - 4 - binary_size(step))

    def _correct(self, floats: FloatSolution, solution: DiscSolution, degree: int, goal: int) -> None:
        """One step of Newton's method, with the residual in balls and the derivative in doubles."""
        operator = floats.operator(degree, self.TERMS(self.mesh, degree) if self.mesh.families else None)
        f, unit, scales = padded(floats.f, degree), arb((1, -solution.bits)), floats.scales()
        units = [scale * unit for scale in scales]
        residual = solution.residual(self.mesh, degree, units, self.options.check.jobs) * operator.mask
        error = float((sizes(residual) / f[:, 0, 0].real).max())
        if not error < 2.0 ** (GAIN - 4):
            raise Diverged
        reached = solution.bits - math.ceil(math.log2(error + 1e-30))
        gain = min(max(goal - reached, 0), GAIN)
        direction = operator.direction(f, solution.vary_t)
        solution.add(*operator.correction(residual, direction, 2.0 ** -(gain + 6)), unit, scales)
        solution.bits = min(reached + gain, goal)


def _is_noise(sizes: list[arb], bits: int) -> bool:
    """Whether the tail says nothing: it is well below the error, or it is near the error and does not fall."""
    tail = tail_bits(sizes)
    return tail >= bits + 8 or (tail >= bits - 8 and tail - tail_bits(sizes[: len(sizes) // 2 + 1]) < 6)
