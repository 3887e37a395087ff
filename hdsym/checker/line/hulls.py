"""Conditions 1 to 3 along admissible words only, for branches that misbehave where they are never applied.

Take the states that can be reached from a cycle, and give each its stated interval. One step replaces the interval of
each state by the hull of what the transitions bring to it, without the part that falls outside; a branch that is not
known to be monotone may bring anything. By induction, an orbit that has stayed in the stated intervals for k steps lies
in the hulls of step k. So the hulls hold the whole limit set and cannot miss a second attractor, and it is enough that
the conditions hold on them at some step. Widening a hull does no harm to this argument.
"""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction

from flint import arb, ctx

from hdsym.checker.balls import lower, upper
from hdsym.checker.constants import compare, enclose
from hdsym.checker.evaluation import clipped, convex_hull, image
from hdsym.checker.line.contraction import check_contraction
from hdsym.checker.line.smoothness import check_invariant, check_smooth
from hdsym.checker.operator import Hulls
from hdsym.model.errors import Failed, Undecided
from hdsym.model.formula import Formula, number
from hdsym.model.ifs import IFS, Interval
from hdsym.model.numbers import bit_size
from hdsym.model.shift import Shift

_STEPS = 64
_EXACT_SIZE, _EXACT_BITS, _WIDENED_BITS = 400, 2048, 256


def invariant_hulls(ifs: IFS, shift: Shift, components: list[list[int]], effort: int) -> Hulls:
    """Hulls on which the branches are smooth, invariant and contracting. The symbols must be 1, 2, … in order."""
    hulls = {state: ifs.intervals[shift.interval[state]] for state in reached_from(components, shift)}
    smooth: set[int] = set()  # Hulls only shrink, so a branch stays smooth.
    tried_contraction = False
    for step in range(_STEPS + 1):
        following, faults = _step(ifs, shift, hulls, smooth, effort)
        is_last = step == _STEPS or following == hulls
        if not faults and (is_last or not tried_contraction):
            try:
                check_contraction(ifs, shift, hulls, effort)
                return hulls
            except (Failed, Undecided) as fault:
                faults, tried_contraction = [fault], True
        if is_last:
            break
        hulls = following
    raise faults[0]


def check_smooth_where_applied(ifs: IFS, symbol: int, domains: list[Interval], effort: int) -> None:
    """Condition 1 on the hull of all these domains, so that the branch cannot fold two of them together."""
    for member in next((group for group in ifs.merge if symbol in group), (symbol,)):
        check_smooth(ifs.branches[member - 1], convex_hull(domains), effort)


def reached_from(components: list[list[int]], shift: Shift) -> list[int]:
    states = [state for component in components for state in component]
    seen = set(states)
    for state in states:  # The list grows as the loop runs.
        fresh = set(shift.transitions[state].values()) - seen
        seen |= fresh
        states += sorted(fresh)
    return states


def _step(
    ifs: IFS, shift: Shift, hulls: Hulls, smooth: set[int], effort: int
) -> tuple[Hulls, list[Failed | Undecided]]:
    """The next hulls, and what is wrong with conditions 1 and 2 on these."""
    faults: list[Failed | Undecided] = []
    sources, arrivals = defaultdict(list), defaultdict(list)
    for state in hulls:
        for symbol in shift.transitions[state]:
            sources[symbol].append(state)
    for symbol, states in sources.items():
        try:
            if symbol not in smooth:
                check_smooth_where_applied(ifs, symbol, [hulls[state] for state in states], effort)
                smooth.add(symbol)
        except (Failed, Undecided) as fault:
            faults.append(fault)
        branch = ifs.branches[symbol - 1]
        for state in states:
            target = shift.transitions[state][symbol]
            arrival = hulls[target]
            if symbol in smooth:
                low, high = image(branch, hulls[state])
                arrival = clipped((_widened(low, lower), _widened(high, upper)), hulls[target])
                try:
                    check_invariant(branch, hulls[state], ifs.intervals[branch.target])
                except Failed as fault:
                    if not compare(*arrival) < 0:
                        raise  # A whole cylinder falls outside.
                    faults.append(fault)
            arrivals[target].append(arrival)
    return {state: convex_hull(arrivals[state]) for state in hulls}, faults


def _widened(end: Formula, outward: Callable[[arb], Fraction]) -> Formula:
    """An end stays exact while it is short, since an image may end exactly at an end of its target."""
    is_long = end.size > _EXACT_SIZE or (end.value is not None and bit_size(end.value) > _EXACT_BITS)
    if not is_long:
        return end
    with ctx.workprec(_WIDENED_BITS):
        return number(outward(enclose(end)))
