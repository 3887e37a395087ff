"""What to try when a system is refused. Nothing here is proved, and no verdict rests on it."""

from contextlib import suppress
from fractions import Fraction

from hdsym.checker.constants import rational_bounds, sign
from hdsym.inputs.equal_maps import exact_overlaps
from hdsym.inputs.partition import parabolic_fault
from hdsym.model.description import Description
from hdsym.model.errors import Failed, NotProved, Undecided
from hdsym.model.formula import derivative
from hdsym.model.ifs import IFS, Branch, Interval
from hdsym.model.json_values import Word, word_text
from hdsym.model.layout import Layout
from hdsym.model.numbers import rational_text
from hdsym.search.claims import Overlapping
from hdsym.search.plane.polygons import find_polygon

_CUTOFF = 16
_SAMPLES = 20
_LISTED_WORDS = 12


def advice_on(description: Description, fault: Failed) -> str:
    """Clauses to follow the fault, each after a semicolon."""
    clauses: list[str] = []
    with suppress(NotProved):
        if "mod" in description.KEYS and (forward := description.ifs(Layout(), "upper", sign).forward):
            clauses += filter(None, [parabolic_fault(branch, ends, on_circle=True) for ends, branch in forward.parts])
        if "merge" in description.LAYOUT_KEYS:  # The maps are the user's own formulas.
            ifs = description.ifs(Layout(cutoff=_CUTOFF if description.index_sets else None), "upper", sign)
            if not isinstance(fault, Overlapping):
                loops = [branch for branch in ifs.branches[:_SAMPLES] if branch.source == branch.target]
                clauses += filter(None, [parabolic_fault(branch, ifs.intervals[branch.source]) for branch in loops])
                clauses += _on_expansion(loops, ifs)
            elif not description.index_sets:  # The words of `forbid` number single maps.
                clauses += _on_overlaps(ifs)
        if "polygon" in description.LAYOUT_KEYS and isinstance(fault, Overlapping):
            try:
                find_polygon(description.ifs(Layout(), "upper", sign))
            except (NotProved, ArithmeticError) as obstacle:
                why = obstacle if isinstance(obstacle, Failed | Undecided) else "no exact polygon was found"
                clauses.append(f"hdsym tries only convex open sets, and in its attempt at the convex hull, {why}")
    if isinstance(fault, Overlapping) and fault.bound < description.SPACE.dimension:  # A larger bound says nothing.
        clauses.append(f"for an upper bound, try --below {rational_text(fault.bound)}")
    elif isinstance(fault, Overlapping):
        clauses.append(f"as they stand, these maps seem to give no upper bound below {description.SPACE.dimension}")
    return "".join(f"; {clause}" for clause in clauses)


def _expands(branch: Branch, interval: Interval) -> bool:
    """At most of some sample points."""
    (low, high), slope, steep = interval, derivative(branch.formula), 0
    for index in range(_SAMPLES):
        with suppress(NotProved):
            around = rational_bounds(slope.at(low + (high - low) * Fraction(2 * index + 1, 2 * _SAMPLES)))
            steep += bool(around and min(map(abs, around)) > 1)
    return steep > _SAMPLES // 2


def _on_expansion(loops: list[Branch], ifs: IFS) -> list[str]:
    for branch in loops:
        if _expands(branch, ifs.intervals[branch.source]):
            return [
                f"{branch.label} looks like an expanding map, and these maps must contract: give its inverse branches, "
                "or, for the points whose orbits stay in the interval, give it under the key `expanding`"
            ]
    return []


def _on_overlaps(ifs: IFS) -> list[str]:
    def spelt(word: Word) -> str:
        return word_text(word).replace(" ", "" if len(ifs.branches) < 10 else " ")

    equal = exact_overlaps(ifs)
    new = [word for word in equal if word not in ifs.forbidden]
    # Under other restrictions, a word's partner may not be admissible where the word is.
    if not new or not set(ifs.forbidden) <= set(equal) or any(len(word) == 1 for word in equal):
        return []
    listed = ", ".join(f'"{spelt(word)}"' for word in [*ifs.forbidden, *new[:_LISTED_WORDS]])
    return [
        f"the words {spelt(new[0])} and {spelt(equal[new[0]])} are the same map, "
        f"so forbid = [{listed}] keeps the limit set, and may remove the overlap"
    ]
