"""Positivity from a short table of values and a bound on one derivative.

Let Q interpolate R at n equally spaced points of K, the ends among them. Then |R − Q| ≤ sup |R^(n)| |K|^n
sup |ω|/n!, where ω(s) = Π (s − k/(n − 1)) on [0, 1]. And Q is a weighted mean of its Bernstein coefficients, of which
the first and last are the values at the ends.
"""

from fractions import Fraction
from functools import cache, partial
from operator import mul
from typing import NamedTuple

from flint import arb

from hdsym.checker import balls
from hdsym.checker.constants import enclose
from hdsym.model.ifs import Interval
from hdsym.model.numbers import fixed_text, leading_place, round_down, round_up
from hdsym.report.document import Prose, display, math_table
from hdsym.report.figures import above, combination, figure, near
from hdsym.report.hand.claim import Case
from hdsym.report.hand.intervals import spaced
from hdsym.report.hand.refusals import TooFine
from hdsym.report.hand.sums import Sums

MOST_PLACES = 10  # Below the leading digit of f, that a calculator shows.
_SHORT_TABLE = 10
_MOST_SHOWN_TERMS = 8
_ROOM = Fraction(5, 4)  # The values must beat the error by this factor, so that few digits show it.


class Interpolation(NamedTuple):
    points: int
    divisor: int  # At most n!/sup |ω|.
    inner: list[list[Fraction]]  # The inner Bernstein coefficients, in terms of the values.
    argument: str
    most_rows: int = 30  # For one inequality, and twice as many for all.


def _over(denominator: int, *numerators: int) -> list[Fraction]:
    return [Fraction(value, denominator) for value in numerators]


_CHORD = Interpolation(
    2,
    8,
    [],
    "On a piece $K$, let $z_0$ and $z_1$ be the values at the ends. The graph is within $eta = |K|^2*M/8$ of its "
    "chord, so it is enough that $z_0$ and $z_1$ exceed $eta$.",
    most_rows=60,
)
_PARABOLA = Interpolation(
    3,
    120,
    [_over(2, -1, 4, -1)],
    "On a piece $K$, let $z_0$, $z_1$ and $z_2$ be the values at the left end, the midpoint and the right end. By "
    "Lagrange's remainder, the graph is within $eta = |K|^3*M/120$ of the parabola through them. This parabola is a "
    "weighted mean of its Bernstein coefficients $z_0$, $z_2$ and $D = (-z_0 + 4*z_1 - z_2)/2$. So it is enough that "
    "these three exceed $eta$.",
)
_QUARTIC = Interpolation(
    5,
    30000,
    [_over(12, -13, 48, -36, 16, -3), _over(18, 13, -64, 120, -64, 13), _over(12, -3, 16, -36, 48, -13)],
    "On a piece $K$, let $z_0, ..., z_4$ be the values at five equally spaced points from end to end. By Lagrange's "
    "remainder, the graph is within $eta = |K|^5*M/30000$ of the quartic through them. "
    "This quartic is a weighted mean of its Bernstein coefficients, which are $z_0$, $z_4$ and the three numbers "
    "$(-13*z_0 + 48*z_1 - 36*z_2 + 16*z_3 - 3*z_4)/12$, $(13*z_0 - 64*z_1 + 120*z_2 - 64*z_3 + 13*z_4)/18$ "
    "and $(-3*z_0 + 16*z_1 - 36*z_2 + 48*z_3 - 13*z_4)/12$. Call the least of these three $D$. "
    "It is enough that $z_0$, $D$ and $z_4$ exceed $eta$.",
)


class ValueRow(NamedTuple):
    """`values` and `inner` are lower bounds, and `majorants` and `error` upper bounds."""

    case: Case
    ends: Interval
    values: list[Fraction]
    inner: list[Fraction]  # The least inner coefficient, if there are any.
    majorants: list[Fraction]  # At the two ends.
    error: Fraction

    @property
    def least(self) -> Fraction:
        return min(self.values[0], *self.inner, self.values[-1])


def by_table(sums: Sums) -> Prose:
    """A lower order is simpler, so a higher one must save many rows."""
    rule, higher = (_CHORD, _PARABOLA) if sums.is_majorant_constant else (_PARABOLA, _QUARTIC)
    rows = _tabulate(sums, rule)
    if not 0 < len(rows) <= _SHORT_TABLE + 2 * (len(sums.bound.cases) - 1):
        fewer = _tabulate(sums, higher)
        if fewer and (not rows or 3 * len(fewer) <= 2 * len(rows)):
            rule, rows = higher, fewer
    if not rows:
        raise TooFine("its margin is so thin that the table of values would be too long")
    convex = "This bound is convex in $x$, so on any piece it is at most the larger of its values at the ends, $M$."
    return [
        f"Consider {sums.residuals()}.",
        *sums.majorant_text(rule.points),
        "" if sums.is_majorant_constant else convex,
        rule.argument,
        *_written(sums, rows, rule),
    ]


def _tabulate(sums: Sums, rule: Interpolation) -> list[ValueRow]:
    """No rows, if too many are needed."""
    if not sums.has_majorant(order := rule.points):
        return []
    value, own = cache(sums.residual), {case: balls.ball(case.f.bound(order)) for case in sums.bound.cases}
    size = cache(lambda case, x: above(sums.majorant(case, x, order) + own[case], 2))

    @cache
    def row(case: Case, ends: Interval) -> ValueRow:
        values, sizes = [value(case, x) for x in spaced(ends, order - 1)], [size(case, end) for end in ends]
        inner = (sum(map(mul, map(balls.ball, weights), values), arb(0)) for weights in rule.inner)
        length = (ends[1] - ends[0]).value or balls.upper(enclose(ends[1] - ends[0]))
        error = max(sizes) * length ** len(values) / rule.divisor
        return ValueRow(case, ends, list(map(balls.lower, values)), sorted(map(balls.lower, inner))[:1], sizes, error)

    def passes(case: Case, ends: Interval) -> bool:
        return row(case, ends).least > _ROOM * row(case, ends).error

    rows = []
    for case in sums.bound.cases:
        if not (pieces := case.f.domain.partition(partial(passes, case), rule.most_rows)):
            return []
        rows += [row(case, ends) for ends in pieces]
    return rows if len(rows) <= 2 * rule.most_rows else []


def _written(sums: Sums, rows: list[ValueRow], rule: Interpolation) -> Prose:
    # With ten units to spare, the conclusion also follows from the rounded values alone.
    places = max(leading_place(min(row.least - row.error for row in rows)) + 1, 0)
    if places - max(leading_place(row.case.f.bound(0)) for row in rows) > MOST_PLACES:
        raise TooFine("its margin is so thin that the table would need more digits than a calculator has")
    unit, several = places * (places > 4), any(row.case.index for row in rows)
    lines = []
    for row in rows:
        numbers = [*(round_down(value, places) for value in row.values + row.inner), round_up(row.error, places)]
        start = [*[row.case.index] * several, row.case.f.domain.part(row.ends), figure(max(row.majorants))]
        lines.append(start + [fixed_text(value * 10**unit, places - unit) for value in numbers])
    header = [*["i"] * several, "K", "M", *(f"z_{k}" for k in range(rule.points)), *["D"] * bool(rule.inner), "eta"]
    units = f", and the columns after $M$ are in units of $10^(-{unit})$" * bool(unit)
    return [
        f"The table shows that they do. In it $M$ and $eta$ are rounded up, the rest down{units}.",
        math_table("values", "Values of $R$, and the error $eta$ that they must exceed.", header, lines),
        "For example, the first row comes from the following, where each number is rounded to the nearest:",
        _worked(sums, rows[0], rule, places + 2),
    ]


def _worked(sums: Sums, row: ValueRow, rule: Interpolation, places: int) -> str:
    def shown(value: arb | Fraction) -> str:
        return figure(round(value if isinstance(value, Fraction) else balls.lower(value), places))

    lines = []
    for k, (x, value) in enumerate(zip(spaced(row.ends, rule.points - 1), row.values, strict=True)):
        terms = sums.terms(row.case, x)
        total = (
            f"({' + '.join(map(shown, terms))})" if 1 < len(terms) <= _MOST_SHOWN_TERMS else shown(sum(terms, arb(0)))
        )
        lines.append(f"z_{k} ~= {sums.difference(total, shown(enclose(row.case.f.at(x))))} ~= {shown(value)}")
    if rule.inner:
        weights = min(rule.inner, key=lambda weights: sum(map(mul, weights, row.values)))
        lines.append(
            f"D ~= {combination(list(zip(weights, map(shown, row.values), strict=True)))} ~= {shown(row.inner[0])}"
        )
    (left, right), length = map(figure, row.majorants), figure(near(row.ends[1] - row.ends[0]))
    M = left if left == right else f"max({left}, {right})"
    return display(*lines, f"eta ~= {length}^{rule.points}*{M}/{rule.divisor} ~= {figure(near(row.error))}")
