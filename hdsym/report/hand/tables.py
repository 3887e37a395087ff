"""Positivity from a short table of values and a bound on one derivative.

Let P interpolate R at n equally spaced points of [a, b], the ends among them. Then |R − P| ≤ sup |R^(n)| (b − a)^n
sup |ω|/n!, where ω(s) = Π (s − k/(n − 1)) on [0, 1]. And P is a weighted mean of its Bernstein coefficients, of which
the first and last are R(a) and R(b).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

from flint import arb

from hdsym.checker import balls
from hdsym.checker.constants import enclose
from hdsym.model.formula import Formula
from hdsym.model.ifs import Interval
from hdsym.model.numbers import fixed_text, leading_place, round_down, round_up
from hdsym.report.hand.claim import Case
from hdsym.report.hand.figures import above, figure
from hdsym.report.hand.markup import Text, say, sentences, table
from hdsym.report.hand.pieces import partition

MOST_LINES = 30  # For one inequality, and twice as many for all.
SHORT_TABLE = 10
_MOST_PLACES = 10  # Below the leading digit of f.
_ROOM = Fraction(5, 4)  # The values must beat the error by this factor, so that few digits show it.
Evaluator = Callable[[Case, arb], arb]


class Rule(NamedTuple):
    order: int
    divisor: int  # At most n!/sup |ω|.
    inner: tuple[tuple[Fraction, ...], ...]  # The inner Bernstein coefficients, in terms of the values.
    argument: str
    abreast: int = 1  # How many pieces fit in one line of the table.


def _over(denominator: int, *numerators: int) -> tuple[Fraction, ...]:
    return tuple(Fraction(value, denominator) for value in numerators)


CHORD = Rule(
    2,
    8,
    (),
    r"On a piece $[a, b]$, let $R_a$ and $R_b$ be the values at the ends. The graph is within "
    r"$E = (b - a)^2\*M/8$ of its chord, so it is enough that $R_a$ and $R_b$ exceed $E$.",
    abreast=2,
)
PARABOLA = Rule(
    3,
    120,
    (_over(2, -1, 4, -1),),
    r"On a piece $[a, b]$, let $R_a$, $R_m$ and $R_b$ be the values at the left end, the midpoint and the right end. "
    r"By Lagrange's remainder, the graph is within $E = (b - a)^3\*M/120$ of the parabola through them. With "
    r"$x = a + s\*(b - a)$ and $D = 2\*R_m - (R_a + R_b)/2$, this parabola is "
    r"$(1 - s)^2\*R_a + 2\*s\*(1 - s)\*D + s^2\*R_b$, a weighted mean of $R_a$, $D$ and $R_b$. "
    r"So it is enough that these three exceed $E$.",
)
QUARTIC = Rule(
    5,
    30000,
    (_over(12, -13, 48, -36, 16, -3), _over(18, 13, -64, 120, -64, 13), _over(12, -3, 16, -36, 48, -13)),
    r"On a piece $[a, b]$, let $R_a$, $R_l$, $R_m$, $R_r$ and $R_b$ be the values at five equally spaced points from "
    r"$a$ to $b$. By Lagrange's remainder, the graph is within $E = (b - a)^5\*M/30000$ of the quartic through them. "
    r"This quartic is a weighted mean of its Bernstein coefficients, which are $R_a$, $R_b$ and the three numbers "
    r"$(-13\*R_a + 48\*R_l - 36\*R_m + 16\*R_r - 3\*R_b)/12$, $(13\*R_a - 64\*R_l + 120\*R_m - 64\*R_r + 13\*R_b)/18$ "
    r"and $(-3\*R_a + 16\*R_l - 36\*R_m + 48\*R_r - 13\*R_b)/12$. Call the least of these three $D$. "
    r"It is enough that $R_a$, $D$ and $R_b$ exceed $E$.",
)
CONVEX_MAJORANT = (
    "This bound is convex in $x$, so on any piece it is at most the larger of its values at the ends, $M$."
)
_POINTS = {2: "ab", 3: "amb", 5: "almrb"}


class Line(NamedTuple):
    """`values` and `inner` are lower bounds, and `slope` and `error` upper bounds."""

    case: Case
    ends: Interval
    values: list[Fraction]
    inner: list[Fraction]  # The least inner coefficient, if there are any.
    slope: Fraction
    error: Fraction

    @property
    def least(self) -> Fraction:
        return min(self.values[0], *self.inner, self.values[-1])


def tabulate(cases: Sequence[Case], rule: Rule, residual: Evaluator, majorant: Evaluator) -> list[Line] | None:
    """`majorant` must be convex, and at least |R^(order)|."""

    @cache
    def value(case: Case, x: Formula) -> arb:
        return residual(case, enclose(x))

    @cache
    def slope(case: Case, x: Formula) -> Fraction:
        return above(majorant(case, enclose(x)), 2)

    @cache
    def line(case: Case, ends: Interval) -> Line:
        a, b = ends
        points = [a, *(a + (b - a) * Fraction(k, rule.order - 1) for k in range(1, rule.order - 1)), b]
        values = [value(case, x) for x in points]
        inner = [
            balls.lower(sum((balls.ball(w) * v for w, v in zip(weights, values, strict=True)), arb(0)))
            for weights in rule.inner
        ]
        bound = max(slope(case, a), slope(case, b))
        length = (b - a).value or balls.upper(enclose(b - a))
        error = bound * length**rule.order / rule.divisor
        return Line(case, ends, list(map(balls.lower, values)), sorted(inner)[:1], bound, error)

    def lines_of(case: Case) -> list[Line] | None:
        def passes(ends: Interval) -> bool:
            return line(case, ends).least > _ROOM * line(case, ends).error

        pieces = partition(case.f.domain.ends, passes, MOST_LINES * rule.abreast)
        return None if pieces is None else [line(case, ends) for ends in pieces]

    lines = []
    for case in cases:
        found = lines_of(case)
        if found is None:
            return None
        lines += found
    return lines if len(lines) <= 2 * MOST_LINES * rule.abreast else None


def written(lines: list[Line], rule: Rule) -> Text | None:
    """None if the table would need more digits than a calculator has."""
    # With ten units to spare, the conclusion also follows from the rounded values alone.
    places = max(leading_place(min(line.least - line.error for line in lines)) + 1, 0)
    if places - max(leading_place(line.case.f.bound(0)) for line in lines) > _MOST_PLACES:
        return None
    is_scaled = places > 4

    def entry(value: Fraction) -> Text:
        return say(fixed_text(value * 10**places, 0) if is_scaled else fixed_text(value, places))

    several = any(line.case.index for line in lines)
    rows = []
    for line in lines:
        error = round_up(line.error, places)
        if not round_down(line.least, places) > error:
            return None
        rows.append(
            [say(line.case.index)] * several
            + [line.case.f.domain.part(line.ends), figure(line.slope)]
            + [entry(round_down(value, places)) for value in line.values + line.inner]
            + [entry(error)]
        )
    header = ["i"] * several + ["[a, b]", "M", *(f"R_{k}" for k in _POINTS[rule.order]), *["D"] * bool(rule.inner), "E"]
    if rule.abreast > 1 and len(rows) > SHORT_TABLE and max(len("  ".join(c.plain for c in row)) for row in rows) < 45:
        half = (len(rows) + 1) // 2
        pairs = zip_longest(rows[:half], rows[half:], fillvalue=[Text()] * len(header))
        header, rows = [*header, r"\quad", *header], [[*left, Text(), *right] for left, right in pairs]
    units = say(", and the columns after $M$ are in units of $10^{-#n}$", n=places) if is_scaled else Text()
    return sentences(
        say(rule.argument),
        say("The table shows that they do. In it $M$ and $E$ are rounded up, the rest down#units.", units=units),
        table([say(cell) for cell in header], rows),
    )


def shortest(
    attempt: Callable[[Rule], list[Line] | None], cases: int, rules: tuple[Rule, Rule] = (PARABOLA, QUARTIC)
) -> tuple[Rule, Text] | None:
    """The first rule is simpler, so the second must save many lines."""
    rule, lines = rules[0], attempt(rules[0])
    if lines is None or len(lines) > SHORT_TABLE + 2 * (cases - 1):
        fewer = attempt(rules[1])
        if fewer is not None and (lines is None or 3 * len(fewer) <= 2 * len(lines)):
            rule, lines = rules[1], fewer
    text = None if lines is None else written(lines, rule)
    return None if text is None else (rule, text)
