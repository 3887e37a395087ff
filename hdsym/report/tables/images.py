"""Images of intervals, rounded outward but within what was proved to hold them, and a rate of contraction."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cmp_to_key, lru_cache
from math import floor

from flint import arb, ctx

from hdsym.checker.balls import greatest, least, lower, upper
from hdsym.checker.constants import compare, enclose
from hdsym.checker.evaluation import Unbounded, bits_lost_in
from hdsym.checker.line.contraction import step_of
from hdsym.checker.proof import CheckedSystem
from hdsym.model.errors import Undecided
from hdsym.model.formula import number
from hdsym.model.ifs import AnyBranch, Branch, Interval
from hdsym.model.numbers import leading_place, round_down, round_up
from hdsym.report.figures import above, figure, simplified

_PRECISION = 192
_MOST_STEPS, _LONGEST_WORD = 400_000, 32


def rounded(images: Iterable[Interval], room: Interval) -> Interval:
    """An interval that holds the images. They must lie in `room`, and so does it."""
    ends = list(images)
    with ctx.workprec(_PRECISION + bits_lost_in(ends[0])):
        low, high = lower(least(enclose(a) for a, _ in ends)), upper(greatest(enclose(b) for _, b in ends))
        if len(ends) == 1:  # A ball around 1/2 may begin below it.
            low, high = (
                end.value if end.value is not None else near for end, near in zip(ends[0], (low, high), strict=True)
            )
        places = range(first := leading_place(high - low) + 1, first + 5)
        starts, stops = ([number(cut(end, k)) for k in places] for cut, end in ((round_down, low), (round_up, high)))
        return (
            next((end for end in starts if enclose(end) > enclose(room[0])), room[0]),
            next((end for end in stops if enclose(end) < enclose(room[1])), room[1]),
        )


def kept_apart(spans: Mapping[AnyBranch, Interval], targets: Mapping[str, Interval]) -> dict[AnyBranch, Interval]:
    """Rounded so that neighbours whose interiors are disjoint stay so. Where they touch, the end is exact."""
    by_target = defaultdict(list)
    for T in sorted(spans, key=lambda T: cmp_to_key(compare)(spans[T][0])):
        by_target[T.target].append(T)
    printed = {}
    for name, maps in by_target.items():
        start, end = targets[name]
        for T, following in zip(maps, [*(spans[T][0] for T in maps[1:]), end], strict=True):
            is_apart = compare(spans[T][1], following) <= 0
            low, high = rounded([spans[T]], (start, following if is_apart else end))
            printed[T], start = (simplified(low), simplified(high)), high if is_apart else targets[name][0]
    return printed


@lru_cache(maxsize=1024)
def _cells(T: AnyBranch, source: Interval, count: int) -> list[tuple[list[arb], arb]]:
    """For each of so many equal parts of the source: the images of its ends, and a bound on |T'|."""
    low, high = map(enclose, source)
    points = [low, *(low + (high - low) * k / count for k in range(1, count)), high]
    return [step_of(T, points[k : k + 2]) for k in range(count)]


def steepest(T: AnyBranch, source: Interval) -> Fraction | None:
    """A bound on |T'|. That of a Möbius map is monotone."""
    for count in (1,) if isinstance(T, Branch) and T.moebius else (16, 256):
        with suppress(Unbounded), ctx.workprec(_PRECISION + bits_lost_in(source)):
            return _short(greatest(slope for _, slope in _cells(T, source, count)))
    return None


def _short(bound: arb) -> Fraction:
    """With enough digits to show that it is below 1, if it is."""
    return next((short for digits in (3, 6, 12, 24) if (short := above(bound, digits)) < 1), above(bound))


def contraction(system: CheckedSystem, slopes: Sequence[Fraction | None]) -> str:
    """`slopes` are the bounds on all the maps."""
    if None not in slopes and (most := max(filter(None, slopes))) < 1:
        return f"Every map has $|T_j'| <= {figure(most)}$, and so contracts."
    for count in (1, 4, 16, 64, 256):
        with suppress(Unbounded, Undecided):
            if found := _contracting_length(system, count):
                where = f"those of ${count}$ equal parts of its interval that the orbit can meet"
                return (
                    f"Bound each factor of the chain rule on {where if count > 1 else 'its interval'}. Then each "
                    f"composition $T$ along a path of length ${found[0]}$ has $|T'| <= {figure(found[1])}$, and so "
                    "contracts."
                )
    return "That all long compositions contract was proved on a subdivision that is too fine to print."


def _contracting_length(system: CheckedSystem, count: int) -> tuple[int, Fraction] | None:
    """A bound for the paths of length n from a cell is one on the first map, times the worst for n − 1 in its image."""
    shift = system.shift
    domains = {state: system.domain(state) for state in system.hulls or range(len(shift.interval))}
    moves = [(state, shift.branches[j], to) for state in domains for j, to in shift.transitions[state].items()]
    longest = min(_LONGEST_WORD, _MOST_STEPS // (4 * count * len(moves) + 1))
    with ctx.workprec(_PRECISION + max(map(bits_lost_in, domains.values()))):
        steps = []
        for state, T, to in moves if longest else ():
            low, high = map(enclose, domains[to])
            for cell, (ends, slope) in enumerate(_cells(T, domains[state], count)):
                places = [(end - low) / (high - low) * count for end in ends]
                first, last = (
                    min(max(floor(k), 0), count - 1) for k in (lower(least(places)), upper(greatest(places)))
                )
                steps.append((state, cell, slope, to, slice(first, last + 1)))
        bounds = {state: [arb(1)] * count for state in domains}
        for length in range(1, longest + 1):
            shorter, bounds = bounds, {state: [arb(0)] * count for state in domains}
            for state, cell, slope, to, met in steps:
                bounds[state][cell] = bounds[state][cell].max(slope * greatest(shorter[to][met])).upper()
            if (bound := _short(greatest(map(greatest, bounds.values())))) < 1:
                return length, bound
    return None
