"""The inequality between L_t f and f, by the simplest of three arguments."""

from fractions import Fraction
from functools import partial

from flint import arb

from hdsym.checker import balls
from hdsym.model.formula import Formula, number
from hdsym.model.ifs import Interval
from hdsym.model.numbers import leading_place, round_up
from hdsym.report.document import Prose, display, sentences
from hdsym.report.figures import above, below, figure
from hdsym.report.hand.claim import Case
from hdsym.report.hand.sums import Sums
from hdsym.report.hand.tables import MOST_PLACES, by_table

_MOST_PIECES = 3


def inequality(sums: Sums) -> Prose:
    if any(f.degree > 1 for f in sums.bound.functions):
        return by_table(sums)
    argument = _by_comparison(sums, 1) or _by_convexity(sums) or _by_comparison(sums, _MOST_PIECES)
    return [argument] if argument else by_table(sums)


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
    is_visible = min(values.values()) > case.f.bound(0) / 10**MOST_PLACES
    return facts if is_visible else ""


def _above_a_tangent(sums: Sums, case: Case) -> str:
    """The tangent at an end where R is least, or at a round point near its minimum."""
    domain, R, floor = case.f.domain, case.name("R"), case.f.bound(0) / 10**MOST_PLACES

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
    for point in (round(low, places) for places in range(MOST_PLACES + 1)):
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
