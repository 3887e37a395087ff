"""The kind `expanding`: the inverse branches of expanding-certificate.md, and its four conditions."""

from contextlib import suppress
from functools import cache, reduce
from heapq import heappop, heappush
from itertools import pairwise
from typing import Any

from gmpy2 import mpq

from hdsym.referee.arithmetic.enclosures import on_interval
from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.core.basics import LIMITS, STEPS, Segment, Stop, TooWide, about, limit, precision, provides, require
from hdsym.referee.core.line import Argument, contains, point
from hdsym.referee.core.reading import listing, read_list, read_object
from hdsym.referee.formulas.calculus import derivative, evaluate, value_on
from hdsym.referee.formulas.expressions import Formula, X, compare, substitute
from hdsym.referee.formulas.parser import read_formula, read_segment, spell
from hdsym.referee.maps.branches import near, span
from hdsym.referee.maps.conditions import MapSystem
from hdsym.referee.maps.inverses import Inverse
from hdsym.referee.maps.moebius import overlap
from hdsym.referee.maps.nonnegative import check_nonnegative
from hdsym.referee.maps.smoothness import check_smooth

LIMITS.update({"parts of an expanding map": 1000, "intervals of a partition": 300})


def check_escapes(parts: list[tuple[Segment, Formula]], first: int, gap: Segment) -> None:
    """Each point of a gap of the first part comes to lie in no part within 32 steps."""
    ends = [(Interval.of(left), Interval.of(right)) for (left, right), _ in parts]

    @cache
    def is_smooth(k: int) -> bool:
        with suppress(Stop):
            check_smooth(parts[k][1], parts[k][0])
            return True
        return False

    def values_on(k: int, box: Interval) -> Interval:
        """Where a map is monotone, its ends give a far tighter enclosure."""
        formula, at = parts[k][1], Argument(box)
        with suppress(TooWide):
            if (
                ends[k][0].hi <= box.lo < box.hi <= ends[k][1].lo
                and is_smooth(k)
                and abs(evaluate(at, derivative(formula))).lo > 0
            ):
                return reduce(Interval.hull, [value_on(Interval(x, x), formula) for x in box.ends()])
        return value_on(box, formula)

    def follow(low: mpq, high: mpq) -> tuple[int, bool]:
        """A bound on the steps that end in a part, and whether each certainly does."""
        boxes, certain = {first: on_interval(gap, low, high).x}, True
        with suppress(TooWide):
            for steps in range(32):
                values, boxes = [values_on(k, box) for k, box in boxes.items()], {}
                certain = certain and any(a.hi <= v.lo and v.hi <= b.lo for v in values for a, b in ends)
                for value, (k, (a, b)) in ((value, part) for value in values for part in enumerate(ends)):
                    if value.lo <= b.hi and a.lo <= value.hi:
                        box = Interval(max(value.lo, a.lo), min(value.hi, b.hi))
                        boxes[k] = box.hull(boxes.get(k, box))
                if not boxes:
                    return steps, False
            return 32, certain
        return 32, False

    heap, budget = [(0, mpq(0), mpq(1))], STEPS
    while heap:
        _, low, high = heappop(heap)
        require(budget := budget - 1, "cannot tell whether the partition misses points that stay", "undecided")
        if follow(low, high)[0] == 32:
            steps, stays = follow(middle := (low + high) / 2, middle)  # search first where points stay longest
            require(not stays, f"the partition misses points that stay, near {near(point(gap, middle))}", "failed")
            budget = budget if steps < 32 else min(budget, 16)  # no proof is left to find, only a point that stays
            heappush(heap, (-steps, low, middle))
            heappush(heap, (-steps, middle, high))


@cache
def check_real(formula: Formula, gap: Segment) -> None:
    """No fractional power has a negative base, which an enclosure would pass over. `check_escapes` rules out poles."""
    if not formula.constant:
        for part in formula.parts:
            check_real(part, gap)
        if formula.op == "^" and not formula.parts[1].is_integer():
            check_nonnegative(formula.parts[0], gap)


def check_in_order(segments: list[Segment], name: str) -> None:
    ordered = all(a[1] <= b[0] for a, b in pairwise(segments)) and all(a[0] < a[1] for a in segments)
    require(ordered, f"the {name} must have positive length, and be listed from left to right without overlap")


@provides("the kind expanding")
class Expanding(MapSystem):
    system_keys, layout_keys = ("interval expanding", ""), ("", "partition full_branches parabolic")
    summands = "inverse branches of the iterates of F, but for those whose cylinder is a single point"

    def stated_parts(self) -> list[dict[str, Any]]:
        value = self.keys["expanding"]
        items = [{"on": self.keys["interval"], "map": value}] if isinstance(value, str) else value
        limit("parts of an expanding map", len(read_list(items, "expanding")))
        return [read_object(item, "a part", "on map") for item in items]

    def read(self) -> None:
        interval, layout = read_segment(self.keys["interval"]), self.layout
        parts = [(read_segment(item["on"]), read_formula(item["map"], "x")) for item in self.stated_parts()]
        limit("intervals of a partition", len(pairs := read_list(layout.get("partition", []), "partition", 0)))
        partition = {str(i): read_segment(pair) for i, pair in enumerate(pairs, 1)}
        check_in_order([on for on, _ in parts], "parts")
        check_in_order(list(partition.values()), "intervals of the partition")
        require(all(contains(interval, on) for on, _ in parts), "each part must lie in the interval")
        inverses = {}
        for name, segment in partition.items():
            forward = next((formula for on, formula in parts if contains(on, segment)), None)
            if forward is None:
                raise Stop("error", f"interval {name} of the partition must lie in one part")
            with about(f"the map on interval {name}"):
                inverses[name] = Inverse(forward, segment)
        branches, self.domains = [], self.full_domain(partition) if "full_branches" in layout else partition
        for source, segment in self.domains.items():
            for target, backward in inverses.items():
                reach = span(substitute(backward.forward, X, end) for end in backward.segment)
                if source == "I" or overlap(reach, segment):
                    reason = f"the partition is not Markov: interval {target} covers only a part of interval {source}"
                    require(contains(reach, segment), reason, "failed")
                    branches.append(backward.branch(source, "I" if source == "I" else target))
        for k, (on, formula) in enumerate(parts):
            cuts = [on[0], *(end for segment in partition.values() if contains(on, segment) for end in segment), on[1]]
            for gap in zip(cuts[::2], cuts[1::2], strict=True):
                if compare(*gap) < 0:
                    with precision(512):
                        check_real(formula, gap)
                        check_escapes(parts, k, gap)
        self.branches = dict(enumerate(branches, 1))

    def full_domain(self, partition: dict[str, Segment]) -> dict[str, Segment]:
        require(self.layout["full_branches"] is True and partition, "full_branches must be true, with a partition")
        require(self.certificate["version"] not in ("1", "2"), "the key full_branches needs the version 3")
        return {"I": span(end for segment in partition.values() for end in segment)}

    def phrase(self, whole: bool) -> str:
        parts = listing((f"{spell(part['map'])} on {spell(part['on'])}" for part in self.stated_parts()), whole)
        interval = spell(self.keys["interval"])
        return f"the set of points of {interval} whose orbits stay where F is given, for F(x) = {parts}"
