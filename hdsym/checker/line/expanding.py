"""The conditions on an expanding map: it is monotone on each interval of the partition, and every gap escapes.

A gap that held a point of the set would hide an inverse branch, and an upper bound could then be false.
"""

from flint import arb, ctx

from hdsym.checker import plans
from hdsym.checker.balls import approximately
from hdsym.checker.constants import at_point, enclose
from hdsym.checker.evaluation import Unbounded, bits_lost_in, evaluate, halves_of, hull, part_of
from hdsym.checker.line.smoothness import check_bases, check_constants, check_smooth
from hdsym.model.errors import Failed, Undecided
from hdsym.model.ifs import Branch, ForwardMap, Interval

ESCAPE_STEPS = 32
_SEGMENTS = 4000
_MOST_ORBITS = 16


def check_forward_map(forward: ForwardMap, effort: int) -> None:
    for _, formula in forward.parts:
        check_constants(formula)
    for interval, formula in forward.partition:
        check_smooth(formula, interval, effort)
    for gap, formula in forward.gaps:
        check_bases(formula, gap, effort)  # An enclosure passes over the points where a root has no value.
        _check_gap(forward, gap, formula, effort)


def _check_gap(forward: ForwardMap, gap: Interval, first: Branch, effort: int) -> None:
    """Halve until every segment escapes. Going depth first leads quickly to a point that does not."""
    pending = [(0, 0)]
    for _ in range(plans.budget(_SEGMENTS * effort)):
        index, depth = pending.pop()
        with ctx.workprec(192 + 2 * depth + bits_lost_in(gap)):
            segment = part_of(gap, index, depth)
            if not _escapes(forward, first, hull(segment)):
                for point in map(enclose, (*segment, (segment[0] + segment[1]) / 2)):
                    if _stays(forward, first, point):
                        where = f"about {approximately(point)}"
                        raise Failed(
                            f"the partition misses a part of the set: the orbit of x = {where} under {first.label} "
                            f"starts in no interval of it, and stays for {ESCAPE_STEPS} steps",
                            where,
                        )
                pending += halves_of(index, depth)
            if not pending:
                return
            where = approximately(hull(segment))
        if depth > 400 * effort:
            break
    raise Undecided(f"cannot show that the points near x = {where} leave under {first.label}; raise --effort")


def _escapes(forward: ForwardMap, first: Branch, segment: arb) -> bool:
    """Whether every orbit from the ball certainly comes to lie in no part."""
    orbits = [(segment, first)]
    for _ in range(ESCAPE_STEPS):
        try:
            images = [evaluate(branch.formula, [ball])[0] for ball, branch in orbits]
        except Unbounded:
            return False
        orbits = [
            (image, branch)
            for image in images
            for (low, high), branch in forward.parts
            if not (image < enclose(low) or image > enclose(high))
        ]
        if not orbits or len(orbits) > _MOST_ORBITS:
            break
    return not orbits


def _stays(forward: ForwardMap, first: Branch, point: arb) -> bool:
    """Whether the orbit certainly stays in the parts. This only turns a refusal into a failure."""
    branch: Branch | None = first
    for _ in range(ESCAPE_STEPS):
        if branch is not None:
            point = at_point(branch.formula, point)
            branch = next((each for (low, high), each in forward.parts if enclose(low) <= point <= enclose(high)), None)
    return branch is not None
