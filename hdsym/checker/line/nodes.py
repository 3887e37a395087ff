"""A segment as a box. The method `nodes` concludes from the values at its Chebyshev points.

f and each residual are near a polynomial, and between neighbouring points that is near its chord. So each pair (f, R)
lies in the convex hull of the values at the points, once these are widened by both errors.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property, partial
from typing import NamedTuple, Self

from flint import arb, ctx

from hdsym.checker import plans
from hdsym.checker.balls import approximately, ball, lower, plus_or_minus, upper
from hdsym.checker.coefficients import evaluate
from hdsym.checker.constants import point_text
from hdsym.checker.evaluation import Unbounded, bits_lost_in, contains, frame_of, halves_of, hull, part_of, simple_point
from hdsym.checker.inequality import Box, aliasing
from hdsym.checker.line.chebyshev import chebyshev_points, chord_error, interpolant
from hdsym.checker.line.series import Expansion, expand
from hdsym.checker.line.terms import Residuals
from hdsym.checker.method import Enclosure, Inequality, Values
from hdsym.checker.operator import LocalOperator
from hdsym.checker.parallel import map_range
from hdsym.checker.plans import Plan
from hdsym.model.formula import number
from hdsym.model.ifs import LINE, Interval


class Interpolation(NamedTuple):
    """f and each residual are within `error` of the polynomial through some values in these balls.

    Their derivatives in the segment's own variable differ by at most `slope_error`.
    """

    values: Values
    error: arb
    slope_error: arb


class Segment(Box):
    """The part of that index when the domain is cut into 2^depth equal parts."""

    SPACE = LINE

    def __init__(self, local: LocalOperator, residuals: Residuals, plan: Plan, index: int = 0, depth: int = 0) -> None:
        super().__init__(local, residuals.inequalities, plan, depth)
        self.residuals, self.index = residuals, index

    @classmethod
    def whole(
        cls, local_operators: Sequence[LocalOperator], inequalities: Sequence[Inequality], plan: Plan
    ) -> Iterator[Self]:
        residuals = Residuals(inequalities)
        return (cls(local, residuals, plan) for local in local_operators)

    @cached_property
    def ends(self) -> Interval:
        return part_of(self.local.piece.domain, self.index, self.depth)

    def halves(self) -> list[Self]:
        if self.depth == plans.SUSPICIOUS_DEPTH:
            self._look_for_zero()
        return [type(self)(self.local, self.residuals, self.plan, *half) for half in halves_of(self.index, self.depth)]

    def doubt(self, cause: str = "") -> str:
        ends = [point_text(end) for end in self.ends if end in self.local.piece.domain]
        where = ends[0] if ends else approximately(hull(self.ends))
        return f"near x = {where}{self.local.place}: the two sides may be equal there{cause}; raise --effort"

    def sample(self) -> Values:
        """At the right end, the middle and the left end."""
        return self._examined(self._values(self.local, 2))

    def enclose(self, tolerance: arb) -> list[Enclosure] | None:
        if (expansions := self.by_series(self.local, tolerance)) and (found := self._conclude_from(expansions)):
            return found
        interpolation = self.interpolate(self.local, tolerance)
        if interpolation is None:
            return self.conclude(self.as_one_ball())
        f, residuals = self._examined(interpolation.values)
        with ctx.workprec(plans.ROUGH):
            widened = []
            for values in (f, *residuals):
                error = plus_or_minus(interpolation.error + chord_error(interpolant(values), len(values) - 1))
                widened.append([value + error for value in values])
        hull_of_all = Values(widened[0], widened[1:])
        return None if self.plan.wants_sharper(self.depth, hull_of_all.residuals) else self.conclude(hull_of_all)

    def as_one_ball(self) -> Values:
        """Beside a point that is not analytic there is no ellipse, but a short enough segment is enclosed whole."""
        return self.residuals.at(self.local, [hull(self.ends)], (self.ends, "whole"))

    def by_series(self, local: LocalOperator, tolerance: arb) -> list[Expansion] | None:
        """f and the residuals, if the polynomials are long and every term has a series."""
        try:
            is_long = plans.suits_series(local.length)
            return expand(local, self.ends, self.inequalities, tolerance, self.plan) if is_long else None
        except Unbounded:
            return None

    def _conclude_from(self, expansions: list[Expansion]) -> list[Enclosure] | None:
        """First try with the last terms bounded by their sizes alone, which mostly leaves few."""
        f, *residuals = expansions
        for bits in (3, 10):
            series = [f.in_chebyshev(f.first >> 16), *(each.in_chebyshev(each.first >> bits) for each in residuals)]
            n = plans.intervals_for(max(len(each.halves) for each in series))
            values, widened = zip(*(each.at_nodes(n) for each in series), strict=True)
            self._examined(Values(values[0], list(values[1:])))
            if found := self.conclude(Values(widened[0], list(widened[1:]))):
                return found
        return None

    def interpolate(self, local: LocalOperator, tolerance: arb) -> Interpolation | None:
        """None if no ellipse will do. The lemma `aliasing` applies to the weighted sums that stand for the terms.

        Each coefficient that it drops has the degree k ≥ N, and the derivative of T_k is at most k². As
        Σ k²/ρ^k ≤ 2N²/(1 − 1/ρ)² · Σ 1/ρ^k, the error of the derivative is at most that many times the error.
        """
        terms, precision, half = self.residuals.terms(local), ctx.prec, frame_of(self.ends)[1]
        scale = cache(lambda rho: aliasing(self.residuals.size(local.piece, terms, self.ends, rho), rho, LINE))
        with ctx.workprec(plans.ROUGH + bits_lost_in(self.ends)):
            choice = self.plan.ellipse(scale, tolerance, local.length, precision)
            if choice is None:
                return None
            rho, count = choice
            error = scale(rho) / rho**count
            slope_error = error * 2 * (count / (1 - 1 / rho)) ** 2
            for term in (term for term, _ in terms if term.errors):
                error, slope_error = sum(term.errors, error), slope_error + term.slope_error * half
        return Interpolation(self._values(local, count - 1), error, slope_error)

    def _values(self, local: LocalOperator, n: int) -> Values:
        """At the n + 1 Chebyshev points, from right to left."""

        def at(indices: range) -> Values:
            return self.residuals.at(local, chebyshev_points(self.ends, n, indices), (self.ends, n, indices))

        if not plans.shares_nodes(n, local.length):
            return at(range(n + 1))
        tasks = [range(n + 1)[start : start + plans.POINTS_A_TASK] for start in range(0, n + 1, plans.POINTS_A_TASK)]

        def run(index: int) -> list[list[tuple[Fraction, Fraction]]]:
            f, residuals = at(tasks[index])
            return [[(lower(value), upper(value)) for value in series] for series in (f, *residuals)]

        series: list[list[arb]] = [[] for _ in range(1 + len(self.inequalities))]
        for done in map_range(run, len(tasks), self.plan.options.jobs):
            for whole, part in zip(series, done, strict=True):
                whole += [ball(low).union(ball(high)) for low, high in part]
            self.plan.options.progress("checking", len(series[0]), n + 1)
        return Values(series[0], series[1:])

    def _examined(self, values: Values) -> Values:
        """Values at all the Chebyshev points, unless one of them is a witness."""
        self.refute(values, partial(self._point_text, len(values.f) - 1))
        return values

    def _point_text(self, n: int, i: int) -> str:
        low, high = self.ends
        if 2 * i % n == 0:
            return point_text((high, (low + high) / 2, low)[2 * i // n])
        return f"about {approximately(chebyshev_points(self.ends, n, range(i, i + 1))[0], 20)}"

    def _look_for_zero(self) -> None:
        """No ball shows that f is exactly 0, as a short hand-written one may be at a simple point."""
        point, piece = simple_point(self.ends), self.local.piece
        if len(piece.coefficients) <= 64 and contains(piece.domain, (number(point), number(point))):
            value = ball(evaluate(piece.coefficients, (point - piece.centre) / piece.radius))
            self.refute(Values([value], [[]] * len(self.inequalities)), lambda _: str(number(point)))
