"""Solve one component to a given accuracy."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import compress
from typing import Any

from flint import arb, ctx

from hdsym.checker.line.family_order import UnknownOrder
from hdsym.checker.operator import Overlap
from hdsym.checker.proof import operator_for
from hdsym.model.errors import Undecided
from hdsym.model.formula import Formula
from hdsym.search.chebyshev import rounded_polynomials
from hdsym.search.collocation import Collocation
from hdsym.search.iterations import Newton, bisect, first_guess, linear_model
from hdsym.search.log import log
from hdsym.search.mesh import Functions, Mesh
from hdsym.search.numbers import accurate, closeness
from hdsym.search.options import SearchOptions
from hdsym.search.solution import BRISK, THOROUGH, Diverged, Solution, rough_ends, tail_bits, terms_needed

Obstacle = Overlap | UnknownOrder  # To the open set condition.
_FIRST_COUNT = 12
_REFINEMENTS = 40
_TAYLOR_BITS = 250  # From here on, convolutions beat evaluation at nodes.


class Solver(ABC):
    """What the line and the plane share. A solution is valid until the next is asked for, which may refine the mesh."""

    mesh: Any
    options: SearchOptions
    threshold: Fraction | None = None  # The sums over the tails converge above it.
    plain_range = 4  # A bound that is asked for this far from the dimension gives way to a nearer, stronger one.
    is_cut_short = False  # Whether more effort would have given a better solution.

    def at_dimension(self, bits: int) -> Solution:
        """The t at which the leading eigenvalue is 1."""
        return self._solve(None, min(bits, self.options.precision or bits))

    def at(self, t: Formula, bits: int) -> Solution:
        """The leading eigenvalue at t."""
        with ctx.workprec(2 * bits + 256):
            return self._solve(accurate(t, 2 * bits).mid(), min(bits, self.options.precision or bits))

    def _reporter(self, bits: int) -> Callable[[int], None]:
        return lambda reached: self.options.check.progress("searching", max(0, min(reached, bits)), bits)

    @abstractmethod
    def _solve(self, t: arb | None, bits: int) -> Solution: ...

    @abstractmethod
    def separate_images(self) -> Obstacle | None:
        """Adjust the mesh until the open set condition holds on it, or return what stands in the way."""

    @abstractmethod
    def rounded(self, solution: Any, bits: int) -> Functions:
        """Short exact coefficients, which change f by about 2^-bits of itself."""

    @abstractmethod
    def rough_pressures(self, exponents: Sequence[float]) -> list[float]:
        """By the power method at a low degree."""


def overlap_in(mesh: Any) -> Obstacle | None:
    operator = operator_for(mesh.system, mesh.functions())
    try:
        operator.check_open_set_condition(operator.local_operators(list(operator.owner)))
    except (Overlap, UnknownOrder) as overlap:
        return overlap
    return None


class _NeedsSplitting(Exception):
    """Its argument has the coefficients of each subdomain that is to be split."""


def _splits_at_ends(row: list[arb], bits: int, most: int) -> tuple[int, int]:
    """A singularity at an end needs many splits there, each of which gains a few bits."""
    repeats, (left, right) = min(most, 1 + (bits - tail_bits(row)) // 4), rough_ends(row)
    return repeats * left, repeats * right


class IntervalSolver(Solver):
    """It raises the degree where f is smooth, and splits the domains where it is not."""

    mesh: Mesh

    def __init__(self, mesh: Mesh, options: SearchOptions) -> None:
        self.mesh, self.options = mesh, options
        self.threshold = max((tail.threshold for tail in mesh.tails if tail.threshold is not None), default=None)
        self.may_split = options.degree is None and options.domain is None and not mesh.is_cycle
        self._last: Solution | None = None  # On the present mesh.
        self._patience = BRISK
        self._guess = arb(1 if self.threshold else 0.625)

    def separate_images(self) -> Obstacle | None:
        if (fault := overlap_in(self.mesh)) is None or self.options.domain:
            return fault
        self.mesh.snap_to_simple_ends()
        return overlap_in(self.mesh)

    def rounded(self, solution: Solution, bits: int) -> Functions:
        return self.mesh.functions(rounded_polynomials(solution, bits, keep_degree=self.options.degree is not None))

    def rough_pressures(self, exponents: Sequence[float]) -> list[float]:
        with suppress(Undecided):  # It is only to split the domains where that is needed.
            self._solve(arb(max(exponents[0], 0.25)), 10)
        model, values = linear_model(self.mesh, _FIRST_COUNT), []
        for t in exponents:
            values.append(model.log_eigenvalue(arb(t), BRISK))
            if math.isnan(values[-1]):
                model = linear_model(self.mesh, _FIRST_COUNT)
        return values

    def _solve(self, t: arb | None, bits: int) -> Solution:
        is_long = bits > _TAYLOR_BITS and self.options.strategy == "newton" and self.options.degree is None
        solution = (is_long and self._solve_by_series(t, bits)) or self._solve_at_nodes(t, bits)
        if t is None:
            self._guess = arb(float(solution.t))
        return solution

    def _solve_by_series(self, t: arb | None, bits: int) -> Solution | None:
        from hdsym.search import taylor

        if not taylor.suits(self.mesh):
            return None
        solution = replace(self._solve_at_nodes(t, taylor.START_BITS))
        if not taylor.suits(self.mesh):  # It may have been refined.
            return None
        log("refining Taylor series to %d bits", bits)
        try:
            taylor.TaylorNewton(self.mesh, solution, bits, self.options.check.jobs, self._reporter(bits)).converge()
        except (Diverged, ZeroDivisionError):
            return None
        return solution

    def _solve_at_nodes(self, t: arb | None, bits: int) -> Solution:
        for refinement in range(_REFINEMENTS * self.options.check.effort):
            try:
                self._last = self._solve_on_mesh(t, bits)
                return self._last
            except _NeedsSplitting as need:
                plan = {part: _splits_at_ends(row, bits, 2 * refinement) for part, row in need.args[0].items()}
                log("splitting %d piece(s), on which the coefficients fall slowly", len(plan))
                self.may_split = self.mesh.refine(plan)
            except Diverged:
                log("the iteration diverged")
                if not self._prepare_retry(refinement):
                    break
            self._last = None
        raise Undecided("the search found no positive eigenfunction; try another --degree, or --strategy bisection")

    def _prepare_retry(self, refinement: int) -> bool:
        """After Newton's method has diverged: start afresh, then from a better guess, then on a finer mesh."""
        if self._last:
            return True
        if self._patience is BRISK:
            self._patience = THOROUGH
            return True
        return self.may_split and refinement < 6 and self.mesh.refine(dict.fromkeys(self.mesh.subdomains, (0, 0)))

    def _solve_on_mesh(self, t: arb | None, bits: int) -> Solution:
        degree, mesh = self.options.degree, self.mesh
        count = _FIRST_COUNT if degree is None else min(degree + 1, _FIRST_COUNT)
        model, least_t = linear_model(mesh, count), self.threshold or Fraction(0)
        last = self._last
        if last and last.is_start_for(t):
            solution = replace(last, t=last.t if t is None else t, vary_t=t is None, bits=min(last.bits, 10))
            count = len(last.f[0])
        else:
            guess, above = (self._guess, least_t) if t is None else (t, None)
            solution = first_guess(model, guess, above, self._patience)
            self._split_if(solution, [tail_bits(row) < 9 for row in solution.f])

        if (close := closeness(solution.t, self.threshold)) != mesh.closeness:
            mesh.closeness = close
            model = linear_model(mesh, model.count)
        report = self._reporter(bits)
        newton = Newton(model, report)
        while True:
            grid = Collocation(mesh, count, (self.options.precision or min(bits, 200 * count)) + 16)
            solution.f = [row + [arb(0)] * (count - len(row)) for row in solution.f]
            if self.options.strategy == "bisection":
                bisect(grid, solution, bits, float(least_t), report)
            else:
                newton.converge(grid, solution, bits)
            state = len(solution.f), count - 1, float(solution.t), solution.bits
            log("%d piece(s) of degree %d: t = %.15g, solved to %d bits (not rigorous)", *state)
            following = self._next_count(solution, bits)
            if following == count:
                return solution
            count = following

    def _next_count(self, solution: Solution, bits: int) -> int:
        count = len(solution.f[0])
        if self.options.degree is not None:
            return self.options.degree + 1
        # A tail below the error of the iteration says nothing yet.
        needs = [terms_needed(row, bits) if tail_bits(row) < solution.bits else count for row in solution.f]
        reasonable = max(36, bits * 2 // 3) + min(len(solution.f) // 4, 40)
        self._split_if(solution, [need > reasonable and need > count for need in needs])
        self.is_cut_short = max(needs) > count > 8 * reasonable * self.options.check.effort
        if max(needs) == count or self.is_cut_short:
            return count
        return min(max(needs) * 33 // 32 + 1, 4 * count)

    def _split_if(self, solution: Solution, flags: list[bool]) -> None:
        if self.may_split and any(flags):
            raise _NeedsSplitting(dict(compress(zip(self.mesh.subdomains, solution.f, strict=True), flags)))
