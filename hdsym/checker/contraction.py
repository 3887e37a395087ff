"""Condition 3: all long allowed words contract on the stated intervals.

Lemma. Suppose that each interval is covered by finitely many segments, and that for each segment there is a length
such that every allowed word of that length has an inner part w with |T_w'| < 1 on the segment. Then every long
allowed word splits, from the inside and for each x, into such parts and a bounded rest, so its derivative tends to 0
uniformly. Each part is allowed by itself, so it is enough to read words from the empty states. The letters must
already be known to be smooth, monotone and invariant.
"""

from collections import deque
from typing import NamedTuple

from flint import arb, ctx

from hdsym.checker.balls import approximately, greatest, lower, upper
from hdsym.checker.constants import compare, enclose, point_text, same_function
from hdsym.checker.evaluation import Unbounded, contains, evaluate, hull, map_and_derivative, part_of
from hdsym.model.errors import Failed, Undecided
from hdsym.model.formula import ONE, Formula, number
from hdsym.model.ifs import IFS, Branch, Interval
from hdsym.model.json_values import Word, word_text
from hdsym.model.numbers import simplest_between
from hdsym.model.shift import Shift

_STEPS = 50_000
_LONGEST_PERIOD = 4


class _Path(NamedTuple):
    """A word that is not yet known to contract on the segment."""

    state: int
    ends: list[arb]  # The images of the segment's ends.
    slope: arb  # At least |T_w'| on the segment.
    start: Word = ()  # The first letters read.


def check_contraction(ifs: IFS, shift: Shift, effort: int) -> None:
    explorer = _Explorer(ifs, shift, (_STEPS + 20 * len(ifs.branches)) * effort)
    for name, interval in ifs.intervals.items():
        pending = deque([(0, 0)])
        while pending:
            index, depth = pending.popleft()
            segment, longest = part_of(interval, index, depth), 4 << min(depth, 10)
            with ctx.workprec(96 * effort + 2 * longest + depth):
                stubborn = explorer.stubborn_words(shift.starts[name], segment, longest)
                if not stubborn:
                    continue
                for word in stubborn[:8]:
                    explorer.look_for_periodic_point(name, word, segment, interval)
                if not explorer.budget > 0:
                    raise Undecided(
                        f"cannot show that the maps contract near x = {approximately(hull(segment), 6)}, starting with "
                        f"{explorer.branches[stubborn[0][0]].label} where there may be a parabolic or repelling "
                        "periodic point; shrink the interval, or raise --effort"
                    )
            pending += [(2 * index, depth + 1), (2 * index + 1, depth + 1)]


class _Explorer:
    def __init__(self, ifs: IFS, shift: Shift, budget: int) -> None:
        self.branches = {branch.symbol: branch for branch in ifs.branches}
        self.shift, self.budget = shift, budget

    def stubborn_words(self, state: int, segment: Interval, longest: int) -> list[Word]:
        """The first letters of words that were not shown to contract. None at all is the hypothesis of the lemma."""
        paths = [_Path(state, [enclose(end) for end in segment], arb(1))]
        for _ in range(longest):
            longer = []
            for path in paths:
                if self.budget <= 0 and path.start:
                    return [path.start]
                for entry, target in self.shift.transitions[path.state].items():
                    self.budget -= 1
                    start = (*path.start, entry)[:_LONGEST_PERIOD]
                    try:
                        ends, slope = _step(self.branches[entry], path.ends)
                    except Unbounded:
                        return [start]
                    slope = (slope * path.slope).upper()
                    if not slope < 1:
                        longer.append(_Path(target, ends, slope, start))
            paths = longer
            if not paths or len(paths) > 64 + longest:
                break
        return [path.start for path in paths]

    def look_for_periodic_point(self, name: str, start: Word, segment: Interval, interval: Interval) -> None:
        """Fail if the segment certainly holds a periodic point that does not attract. This never helps a proof."""
        span = hull(segment)
        simple = number(simplest_between(lower(span), upper(span)))
        points = [*segment, simple] if contains(interval, (simple, simple)) else [*segment]
        balls = values = [enclose(point) for point in points]
        for period, entry in enumerate(start, 1):
            self.budget -= len(points)
            try:
                values = evaluate(map_and_derivative(self.branches[entry])[0], values)
            except Unbounded:
                return
            if not self._repeats_for_ever(name, start[:period]):
                continue
            for point, before, after in zip(points, balls, values, strict=True):
                if after.overlaps(before):  # Exact images are costly, and most points plainly move.
                    self._examine_point(start[:period], point)
            if values[0] < balls[0] and values[1] > balls[1]:
                # The word maps the interval into itself, so it has another fixed point on each side as well.
                where = f"between x = {point_text(segment[0])} and x = {point_text(segment[1])}"
                raise Failed(self._diagnosis(start[:period], f"repelling fixed point {where}"))

    def _examine_point(self, branches: Word, point: Formula) -> None:
        value, slope = point, ONE
        for entry in branches:
            formula, derivative = map_and_derivative(self.branches[entry])
            value, slope = formula.at(value), slope * derivative.at(value)
        if same_function(value, point) and (growth := compare(slope * slope, ONE)) >= 0:
            kind = "repelling fixed point (|T'| > 1)" if growth else "parabolic fixed point (|T'| = 1)"
            raise Failed(self._diagnosis(branches, f"{kind} at x = {point_text(point)}"), point_text(point))

    def _repeats_for_ever(self, name: str, branches: Word) -> bool:
        state, seen = self.shift.starts[name], set()
        while state not in seen:
            seen.add(state)
            for entry in branches:
                if entry not in self.shift.transitions[state]:
                    return False
                state = self.shift.transitions[state][entry]
        return True

    def _diagnosis(self, branches: Word, fault: str) -> str:
        who = self.branches[branches[0]].label if len(branches) == 1 else f"the word {word_text(branches[::-1])}"
        return f"the maps do not contract: {who} has a {fault}"


def _step(branch: Branch, ends: list[arb]) -> tuple[list[arb], arb]:
    """The images of the ends, and a bound on |T'| between them. A Möbius map has monotone |T'| away from its pole."""
    formula, derivative = map_and_derivative(branch)
    slopes = evaluate(derivative, ends if branch.moebius else [ends[0].union(ends[1])])
    return evaluate(formula, ends), greatest(abs(slope) for slope in slopes)
