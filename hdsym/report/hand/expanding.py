"""Why the inverse branches of an expanding map give its whole set: the partition is Markov, and the gaps escape."""

from contextlib import suppress

from hdsym.checker.constants import compare
from hdsym.checker.evaluation import Unbounded, convex_hull
from hdsym.model.formula import Formula, number
from hdsym.model.ifs import IFS, ForwardMap, Interval
from hdsym.model.notation import listed
from hdsym.report.document import Prose
from hdsym.report.figures import above, below, figure, primed, simplified
from hdsym.report.hand.claim import NoHandProof
from hdsym.report.hand.intervals import range_on

_DEPTHS, _DIGITS = (0, 2, 4), (4, 6, 8, 12)
_LONGEST_VALUE = 12  # Characters.


def signed(formula: Formula, ends: Interval, name: str) -> tuple[int, str]:
    """The strict sign that interval arithmetic shows, or 0, and the words for it."""
    for depth in _DEPTHS:
        with suppress(Unbounded):
            low, high = range_on(formula, ends, depth)
            if low * high > 0:
                bound = f">= {figure(below(number(low)))}" if low > 0 else f"<= {figure(above(number(high)))}"
                where = f" (on each of ${2**depth}$ equal parts)" * (depth > 0)
                return 1 if low > 0 else -1, f"${name} {bound}${where}"
    return 0, ""


def _value(value: Formula, marks: list[Formula]) -> str:
    """Exactly, or between bounds that show on which side of each mark it lies."""
    for digits in _DIGITS if len(str(value)) > _LONGEST_VALUE else ():
        low, high = below(value, digits), above(value, digits)
        if not any(compare(number(low), mark) < 0 < compare(number(high), mark) for mark in marks):
            return f"in [{figure(low)}, {figure(high)}]"
    return f"= {value}"


def _values(F: Formula, ends: Interval, marks: list[Formula]) -> str:
    return listed(f"$F({end}) {_value(simplified(F.at(end)), marks)}$" for end in ends)


def _gap(F: Formula, gap: Interval, occupied: list[Interval], marks: list[Formula]) -> str:
    """Why all but finitely many of its points are sent off the occupied intervals."""
    values, (first, last) = [F.at(end) for end in gap], convex_hull(occupied)

    def lie(side: int, mark: Formula) -> bool:
        return all(side * compare(value, mark) >= 0 for value in values)

    # The signs of F' or F'' with which the values at the ends settle it.
    is_free = all(lie(-1, low) or lie(1, high) for low, high in occupied)
    wanted = {1: [-1, 1] * is_free, 2: [-1] * lie(1, last) + [1] * lie(-1, first)}
    formula = F
    for order, signs in wanted.items():
        found, fact = signed(formula := simplified(formula, 1), gap, primed("F", order))
        if found in signs:
            return f"On $[{gap[0]}, {gap[1]}]$ we have {fact}, with {_values(F, gap, marks)}."
    return ""


def partition_text(ifs: IFS, forward: ForwardMap) -> Prose:
    pieces = [f"$[{low}, {high}]$" for (low, high), _ in forward.partition]
    parts = [*ifs.intervals.values(), *(ends for ends, _ in (*forward.partition, *forward.gaps))]
    facts, marks = [], list(dict.fromkeys(end for ends in parts for end in ends))
    for piece, (ends, F) in zip(pieces, forward.partition, strict=True):
        direction, fact = signed(simplified(F.formula, 1), ends, "F'")
        if not direction:
            raise NoHandProof("no short argument shows that its expanding map is monotone on each interval")
        facts.append(f"On {piece} we have {fact}, with {_values(F.formula, ends, marks)}.")
    # A gap may lead into one that is already known to escape.
    pending, kept, escapes = list(forward.gaps), [ends for ends, _ in forward.partition], list[str]()
    while pending:
        occupied = kept + [ends for ends, _ in pending]
        reasons = {gap: _gap(gap[1].formula, gap[0], occupied, marks) for gap in pending}
        if not any(reasons.values()):
            raise NoHandProof("no short argument shows that the gaps between its inverse branches escape")
        escapes += filter(None, reasons.values())
        pending = [gap for gap in pending if not reasons[gap]]
    is_full = len(ifs.intervals) == 1 and len(ifs.branches) == len(pieces)
    covered = "$I$" if is_full else "each of them whose interior it meets"
    return [
        f"The maps are the inverse branches of $F$ on {listed(pieces)}.",
        *facts,
        f"So $F$ is monotone on each, and the image contains {covered}.",
        *escapes,
        "So, but for finitely many points, $F$ sends each of these gaps into an earlier one or off its domain."
        * bool(escapes),
        "Hence $X$ and the limit set of these maps differ in at most countably many points.",
    ]
