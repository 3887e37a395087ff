"""The inequality between L_t f and f, by the simplest of three arguments: comparison, convexity, or a table."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from fractions import Fraction
from functools import cache, partial
from operator import mul
from typing import NamedTuple

from flint import arb

from hdsym.checker import balls
from hdsym.checker.constants import enclose
from hdsym.model.formula import Formula, number
from hdsym.model.ifs import Interval
from hdsym.model.notation import listed
from hdsym.model.numbers import fixed_text, leading_place, round_down, round_up
from hdsym.report.document import Prose, display, math_table, sentences
from hdsym.report.figures import above, below, combination, figure, near
from hdsym.report.hand.claim import Case, ExplainedBound, TooFine
from hdsym.report.hand.intervals import spaced

_MOST_PIECES = 3
_MOST_PLACES = 10  # Below the leading digit of f, that a calculator shows.
_SHORT_TABLE = 10
_MOST_SHOWN_TERMS = 8
_ROOM = Fraction(5, 4)  # The values must beat the error by this factor, so that few digits show it.


class Sums(ABC):
    """L_t f in each case, or a bound on it, as the page writes it. R is its distance from f, and is to be positive."""

    is_majorant_constant = False  # If not, it is convex.
    comparison_digits = 5  # The most with which `extreme` is compared with f.

    def __init__(self, bound: ExplainedBound) -> None:
        self.bound = bound
        self.estimated: set[Case] = set()  # Those with a tail, whose sum H only bounds L_t f.

    @abstractmethod
    def definition(self) -> Prose: ...

    @abstractmethod
    def terms(self, case: Case, x: Formula, order: int = 0) -> list[arb]:
        """The value of each term. Its derivative, with order 1, is needed only if there is `convexity`."""

    @abstractmethod
    def monotonicity(self) -> str | None:
        """The words that lead up to the bounds `extreme`, or None if they do not hold."""

    def extreme(self, case: Case, ends: Interval) -> tuple[str, arb]:
        """A bound on the sum between the ends, as a formula, which may be left out, and as a value.

        Unless a subclass says otherwise, `monotonicity` shows that the sum decreases.
        """
        point = ends[self.bound.is_lower]
        return f"{self.name(case)}({case.f.domain.point(point)})", sum(self.terms(case, point), arb(0))

    def convexity(self) -> str | None:
        """Why each sum is convex, if that can be shown."""
        return None

    def has_majorant(self, n: int) -> bool:
        return True

    @abstractmethod
    def majorant(self, case: Case, x: Formula, n: int) -> arb:
        """A bound on the size of the nth derivative of the sum."""

    @abstractmethod
    def majorant_text(self, n: int) -> Prose:
        """How `majorant` is found, and with it a bound on that derivative of R."""

    def name(self, case: Case) -> str:
        return case.name("H") if case in self.estimated else case.name()

    def formulas(self, sums: Mapping[Case, str]) -> str:
        middle = {case: f"{self.bound.relation} {self.name(case)}(x) " for case in self.estimated}
        return display(*(f"{case.name()}(x) {middle.get(case, '')}= {text or 0}" for case, text in sums.items()))

    def residual(self, case: Case, x: Formula) -> arb:
        return sum(self.terms(case, x), -enclose(case.f.at(x))) * (1 if self.bound.is_lower else -1)

    def sampled_margin(self, steps: int) -> Fraction:
        """A guide to the place where an infinite sum is cut, and no part of the proof."""
        samples = ((case, x) for case in self.bound.cases for x in spaced(case.f.domain.ends, steps))
        return min(balls.lower(self.residual(case, x) / enclose(case.f.at(x))) for case, x in samples)

    def difference(self, total: str, f: str) -> str:
        return f"{total} - {f}" if self.bound.is_lower else f"{f} - {total}"

    def residuals(self) -> str:
        cases = self.bound.cases
        if len(cases) > 2 and not self.estimated and all(case.index == case.f.index for case in cases):
            return f"the $R_i = {self.difference('(L_t f)_i', 'f_i')}$"
        names = {case: "L_t f" if self.name(case) == "(L_t f)" else self.name(case) for case in cases}
        return listed(f"${case.name('R')} = {self.difference(name, case.f.name)}$" for case, name in names.items())


def inequality(sums: Sums) -> Prose:
    if any(f.degree > 1 for f in sums.bound.functions):
        return _by_table(sums)
    argument = _by_comparison(sums, 1) or _by_convexity(sums) or _by_comparison(sums, _MOST_PIECES)
    return [argument] if argument else _by_table(sums)


def _by_comparison(sums: Sums, most: int) -> str | None:
    """On each of a few pieces, a number lies between the sum and f."""
    if (reason := sums.monotonicity()) is None:
        return None
    lines = []
    for case in sums.bound.cases:
        if not (pieces := case.f.domain.partition(partial(_comparison, sums, case), most)):
            return None
        lines += [_comparison(sums, case, ends) for ends in pieces]
    return sentences(reason, display(*lines))


def _comparison(sums: Sums, case: Case, ends: Interval) -> str:
    """A linear f has its extremes at the ends. The line is empty if they are too near the sum."""
    bound, f, (formula, value) = sums.bound, case.f, sums.extreme(case, ends)
    nearest = f.at(ends[(f.powers[-1] > 0) == bound.is_lower])
    for digits in range(3, sums.comparison_digits + 1):
        total = bound.weakened(value, digits)
        own = (above if bound.is_lower else below)(nearest, digits) if f.degree else f.powers[0]
        if total > own if bound.is_lower else total < own:
            chain = f" {bound.relation} ".join(filter(None, [f"{sums.name(case)}(x)", formula, figure(total)]))
            chain += f" {bound.strict} {figure(own)} {bound.relation if f.degree else '='} {f.name}(x)"
            return chain + f",  x in {f.domain.part(ends)}" * bool(f.degree or ends != f.domain.ends)
    return ""


def _by_convexity(sums: Sums) -> str | None:
    """With a linear f, R is concave for an upper bound and convex for a lower one."""
    if (reason := sums.convexity()) is None:
        return None
    bound = sums.bound
    facts = [(_above_a_tangent if bound.is_lower else _above_the_chord)(sums, case) for case in bound.cases]
    f = "linear" if any(f.degree for f in bound.functions) else "constant"
    shape = "convex, with a graph above its tangents" if bound.is_lower else "concave, and so least at an end"
    conclusion = f"As $f$ is {f}, {sums.residuals()} {'are' if len(facts) > 1 else 'is'} {shape}."
    if not bound.is_lower and all(facts):
        facts = [f"We have {', '.join(facts)}."]
    return sentences(reason, conclusion, *facts) if all(facts) else None


def _above_the_chord(sums: Sums, case: Case) -> str:
    domain, R = case.f.domain, case.name("R")
    values = {end: below(sums.residual(case, end)) for end in domain.ends}
    facts = ", ".join(f"${R}({domain.point(end)}) >= {figure(value)}$" for end, value in values.items())
    is_visible = min(values.values()) > case.f.bound(0) / 10**_MOST_PLACES
    return facts if is_visible else ""


def _above_a_tangent(sums: Sums, case: Case) -> str:
    """The tangent at an end where R is least, or at a round point near its minimum."""
    domain, R, floor = case.f.domain, case.name("R"), case.f.bound(0) / 10**_MOST_PLACES

    def slope(x: Formula) -> arb:
        return sum(sums.terms(case, x, 1), -balls.ball(sum(case.f.powers[1:], Fraction(0))))

    for end, inward, relation in zip(domain.ends, (1, -1), (">=", "<="), strict=True):
        rise, value, c = below(slope(end) * inward), below(sums.residual(case, end)), domain.point(end)
        if rise > 0 and value > floor:
            facts = f"${R}({c}) >= {figure(value)}$ and ${R}'({c}) {relation} {figure(rise * inward)}$"
            return f"We have {facts}, so ${R} > 0$ on ${domain.name}$."
    low, high = below(domain.ends[0], 6), above(domain.ends[1], 6)
    left, right, length = above(domain.ends[0], 12), below(domain.ends[1], 12), above(number(high - low), 2)
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (low, middle) if slope(number(middle)) > 0 else (middle, high)
    for point in (round(low, places) for places in range(_MOST_PLACES + 1)):
        if not left <= point <= right:
            continue
        value, tilt = below(sums.residual(case, number(point))), above(abs(slope(number(point))), 2)
        tilt = round_up(tilt, leading_place(value) + 2)
        if value - tilt * length > floor:
            c, v, d, size = map(figure, (point, value, tilt, length))
            return (
                f"We have ${R}({c}) >= {v}$ and $|{R}'({c})| <= {d}$. As ${domain.name}$ has length at most ${size}$, "
                f"it follows that ${R} >= {v} - {size}*{d} > 0$ there."
            )
    return ""


class Interpolation(NamedTuple):
    """Let Q interpolate R at n equally spaced points of K, the ends among them. Then |R − Q| ≤ sup |R^(n)| |K|^n
    sup |ω|/n!, where ω(s) = Π (s − k/(n − 1)) on [0, 1]. And Q is a weighted mean of its Bernstein coefficients, of
    which the first and last are the values at the ends.
    """

    points: int
    divisor: int  # At most n!/sup |ω|.
    inner: list[list[int]]  # The inner Bernstein coefficients, as weights of the values in a mean.
    argument: str
    most_rows: int = 30  # For one inequality, and twice as many for all.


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
    [[-1, 4, -1]],
    "On a piece $K$, let $z_0$, $z_1$ and $z_2$ be the values at the left end, the midpoint and the right end. By "
    "Lagrange's remainder, the graph is within $eta = |K|^3*M/120$ of the parabola through them. This parabola is a "
    "weighted mean of its Bernstein coefficients $z_0$, $z_2$ and $D = (-z_0 + 4*z_1 - z_2)/2$. So it is enough that "
    "these three exceed $eta$.",
)
_QUARTIC = Interpolation(
    5,
    30000,
    [[-13, 48, -36, 16, -3], [13, -64, 120, -64, 13], [-3, 16, -36, 48, -13]],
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


def _by_table(sums: Sums) -> Prose:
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
        inner = (sum(map(mul, weights, values), arb(0)) / sum(weights) for weights in rule.inner)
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
    if places - max(leading_place(row.case.f.bound(0)) for row in rows) > _MOST_PLACES:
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
        is_written = 1 < len(terms) <= _MOST_SHOWN_TERMS
        total = f"({' + '.join(map(shown, terms))})" if is_written else shown(sum(terms, arb(0)))
        lines.append(f"z_{k} ~= {sums.difference(total, shown(enclose(row.case.f.at(x))))} ~= {shown(value)}")
    if rule.inner:
        weights = min(rule.inner, key=lambda weights: sum(map(mul, weights, row.values)) / sum(weights))
        mean = [(Fraction(weight, sum(weights)), shown(z)) for weight, z in zip(weights, row.values, strict=True)]
        lines.append(f"D ~= {combination(mean)} ~= {shown(row.inner[0])}")
    (left, right), length = map(figure, row.majorants), figure(near(row.ends[1] - row.ends[0]))
    M = left if left == right else f"max({left}, {right})"
    return display(*lines, f"eta ~= {length}^{rule.points}*{M}/{rule.divisor} ~= {figure(near(row.error))}")
