"""Condition 3: all long admissible words contract.

Lemma. Suppose that each domain is covered by finitely many segments, and that for each segment there is a length such
that every word of that length that can be read from the domain's state has an inner part w with |T_w'| < 1 on the
segment. Then every long word splits, from the inside and for each x, into such parts and a bounded rest, so its
derivative tends to 0 uniformly. The branches must already be known to be smooth, monotone and invariant.

The domains are the hulls of checker.hulls, or else the stated intervals at the empty words: an admissible word can be
read from there. In an induced system they are the stated intervals at all the states.
"""

from collections import deque
from typing import NamedTuple

from flint import arb, ctx

from hdsym.checker import plans
from hdsym.checker.balls import approximately, greatest
from hdsym.checker.constants import compare, enclose, point_text, same_function
from hdsym.checker.evaluation import (
    Unbounded,
    bits_lost_in,
    contains,
    evaluate,
    halves_of,
    hull,
    map_and_derivative,
    part_of,
    simple_point,
)
from hdsym.checker.line.power_sums import first_digit
from hdsym.model.errors import Failed, Undecided
from hdsym.model.formula import ONE, Formula, number
from hdsym.model.ifs import IFS, AnyBranch, Branch, Interval
from hdsym.model.inducing import word_label
from hdsym.model.json_values import Word, word_text
from hdsym.model.shift import Shift

_STEPS = 50_000
_LONGEST_PERIOD = 4


class _Path(NamedTuple):
    """A word that is not yet known to contract on the segment."""

    state: int
    ends: list[arb]  # The images of the segment's ends.
    slope: arb  # At least |T_w'| on the segment.
    start: Word = ()  # The first symbols read.


def check_contraction(ifs: IFS, shift: Shift, domains: dict[int, Interval], effort: int) -> None:
    """`domains` go by state."""
    explorer = _Explorer(ifs, shift, (plans.budget(_STEPS) + 20 * len(ifs.branches)) * effort)
    for state, interval in domains.items():
        pending = deque([(0, 0)])
        while pending:
            index, depth = pending.popleft()
            segment, longest = part_of(interval, index, depth), 4 << min(depth, 10)
            with ctx.workprec(96 * effort + 2 * longest + depth + 2 * bits_lost_in(interval)):
                uncontracted = explorer.uncontracted_words(state, segment, longest)
                if not uncontracted:
                    continue
                for word in uncontracted[: plans.budget(8)]:
                    explorer.look_for_periodic_point(state, word, segment, interval)
                if not explorer.budget > 0 or (plans.is_blurred() and depth > 4 + effort):
                    raise Undecided(
                        f"cannot show that the maps contract near x = {approximately(hull(segment), 6)}, starting with "
                        f"{explorer.branches[uncontracted[0][0]].label} where there may be a parabolic or repelling "
                        "periodic point; shrink the interval, or raise --effort"
                    )
            pending += halves_of(index, depth)


class _Explorer:
    def __init__(self, ifs: IFS, shift: Shift, budget: int) -> None:
        self.branches, self.shift = shift.branches, shift
        # The powers of a parabolic word all have the derivative 1 at its fixed point, however short the segment is.
        self.powers = sum(bool(branch.cycle) for branch in ifs.branches)
        self.budget = budget + 2000 * self.powers

    def uncontracted_words(self, state: int, segment: Interval, longest: int) -> list[Word]:
        """The first symbols of words that were not shown to contract. None at all is the hypothesis of the lemma."""
        paths = [_Path(state, [enclose(end) for end in segment], arb(1))]
        for _ in range(longest):
            longer = []
            for path in paths:
                if self.budget <= 0 and path.start:
                    return [path.start]
                for symbol, target in self.shift.transitions[path.state].items():
                    self.budget -= 1
                    start = (*path.start, symbol)[:_LONGEST_PERIOD]
                    try:
                        ends, slope = step_of(self.branches[symbol], path.ends)
                    except Unbounded:
                        return [start]
                    slope = (slope * path.slope).upper()
                    if not slope < 1:
                        longer.append(_Path(target, ends, slope, start))
            paths = longer
            if not paths or len(paths) > 64 + longest + 4 * self.powers:
                break
        return [path.start for path in paths]

    def look_for_periodic_point(self, state: int, start: Word, segment: Interval, interval: Interval) -> None:
        """Fail if the segment certainly holds a periodic point that does not attract. This never helps a proof."""
        simple = number(simple_point(segment))
        points = [*segment, simple] if contains(interval, (simple, simple)) else [*segment]
        balls = values = [enclose(point) for point in points]
        word: list[Branch] = []
        for period, symbol in enumerate(start, 1):
            self.budget -= len(points)
            branch = self.branches[symbol]
            if not isinstance(branch, Branch):
                branch = branch.member(first_digit(branch.alphabet, branch.cutoff) or branch.cutoff)
            word.append(branch)
            try:
                values = evaluate(map_and_derivative(branch)[0], values)
            except Unbounded:
                return
            if not self.shift.repeats_for_ever(state, start[:period]):
                continue
            for point, before, after in zip(points, balls, values, strict=True):
                if after.overlaps(before):  # Exact images are costly, and most points plainly move.
                    self._examine_point(word, point)
            if values[0] < balls[0] and values[1] > balls[1]:
                # The word maps the interval into itself, so it has another fixed point on each side as well.
                where = f"between x = {point_text(segment[0])} and x = {point_text(segment[1])}"
                raise Failed(self._diagnosis(word, f"repelling fixed point {where}"))

    def _examine_point(self, word: list[Branch], point: Formula) -> None:
        value, slope = point, ONE
        for branch in word:
            formula, derivative = map_and_derivative(branch)
            value, slope = formula.at(value), slope * derivative.at(value)
        if same_function(value, point) and (growth := compare(slope * slope, ONE)) >= 0:
            kind = "repelling fixed point (|T'| > 1)" if growth else "parabolic fixed point (|T'| = 1)"
            raise Failed(self._diagnosis(word, f"{kind} at x = {point_text(point)}"), point_text(point))

    def _diagnosis(self, word: list[Branch], fault: str) -> str:
        by_symbols = len(word) > 1 and all(isinstance(branch, Branch) for branch in self.branches.values())
        who = f"the word {word_text(tuple(b.symbol for b in word[::-1]))}" if by_symbols else word_label(tuple(word))
        return f"the maps do not contract: {who} has a {fault}"


def step_of(branch: AnyBranch, ends: list[arb]) -> tuple[list[arb], arb]:
    """The images of the ends, and a bound on |T'| between them. A Möbius map has monotone |T'| away from its pole."""
    if not isinstance(branch, Branch):  # No member of a regular tail is steeper than its first, or leaves its hull.
        (one, other), slope = step_of(branch.first, ends)
        limit = enclose(branch.limit)
        return [limit.min(one).min(other), limit.max(one).max(other)], slope
    formula, derivative = map_and_derivative(branch)
    slopes = evaluate(derivative, ends if branch.moebius else [ends[0].union(ends[1])])
    return evaluate(formula, ends), greatest(abs(slope) for slope in slopes)
