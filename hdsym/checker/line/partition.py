"""The proof by the derivative, in a form that a table can print. No verdict of `check` rests on it.

With dr/dv = N/f² and f ≥ φ > 0, the mean value theorem gives |r(v) − r(c)| ≤ h·sup |N|/φ² for |v − c| ≤ h.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, Self

from flint import arb, ctx

from hdsym.checker import plans
from hdsym.checker.balls import ball, greatest, least, lower, upper
from hdsym.checker.inequality import cover
from hdsym.checker.line.derivative import DerivativeSegment
from hdsym.checker.method import CheckOptions, Enclosure, Inequality
from hdsym.checker.operator import LocalOperator

_BALL_DEPTH = 4  # No longer segment is taken as one ball, since its row would lack the derivative.


class Step(NamedTuple):
    """One segment of a partition; `centre` and `half` are fractions of the domain's length.

    For each inequality, r − 1 at the centre lies in the ball of `margins`, and its slope times the half-length is at
    most the `drifts`. Beside a point where a branch is not analytic there are no drifts, and the balls hold r − 1 on
    the whole segment.
    """

    centre: Fraction
    half: Fraction
    margins: list[arb]
    drifts: list[arb] | None


class Graphs(NamedTuple):
    """On the segment of that depth, f and each N. Between two nodes, each lies in the hull of their balls."""

    depth: int
    f: list[arb]
    numerators: list[list[arb]]


class PrintedSegment(DerivativeSegment):
    """A half inherits the graphs of the whole, for as long as it holds a few of their points."""

    graphs: Graphs | None = None
    step: Step

    def halves(self) -> list[Self]:
        halves = super().halves()
        for half in halves:
            if self.graphs and len(self.graphs.f) >> (half.depth - self.graphs.depth) >= 4:
                half.graphs = self.graphs
        return halves

    def enclose(self, tolerance: arb) -> list[Enclosure] | None:
        if self.graphs is None and (series := self.f_and_numerators(tolerance)):
            n = plans.intervals_for(4 * max(len(each.halves) for each in series))
            f, *numerators = (each.at_nodes(n)[1] for each in series)
            self.graphs = Graphs(self.depth, f, numerators)
        if self.graphs:
            margins, (least_f, bounds) = self.margins(), self.drifts(self.graphs)
            ratios = [[margin - drift, margin + drift] for margin, drift in zip(margins, bounds, strict=True)]
        elif self.depth >= _BALL_DEPTH:
            (least_f,), residuals = self.as_one_ball()
            margins = [residual / least_f for (residual,) in residuals]
            ratios = [[margin] for margin in margins]
        else:
            return None
        half = Fraction(1, 2 << self.depth)
        self.step = Step((2 * self.index + 1) * half, half, margins, bounds if self.graphs else None)
        return self.proving(least_f, ratios) if least_f > 0 else None

    def drifts(self, graphs: Graphs) -> tuple[arb, list[arb]]:
        """φ, and each h·sup |N|/φ²."""
        parts, n = 1 << (self.depth - graphs.depth), len(graphs.f) - 1
        with ctx.workprec(plans.ROUGH):
            place = self.index % parts
            left, right = (ball(Fraction(2 * k, parts) - 1).acos() * n / arb.pi() for k in (place, place + 1))
            here = slice(max(0, int(lower(right))), int(upper(left)) + 2)
            floor = least(graphs.f[here])
            sizes = [greatest(map(abs, numerator[here])) for numerator in graphs.numerators]
            return floor, [(size / (parts * floor * floor)).upper() for size in sizes]


def partition(local: LocalOperator, inequalities: Sequence[Inequality], effort: int) -> list[Step]:
    """From left to right."""
    [whole] = PrintedSegment.whole([local], inequalities, plans.Plan(CheckOptions(effort), 1))
    return sorted((box.step for box, _ in cover(whole)), key=lambda step: step.centre)
