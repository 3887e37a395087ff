"""The data of an upper bound: pieces that follow every admissible word, from the whole intervals on.

The pieces of each component carry its eigenfunction, and are widened until the images lie strictly inside them, so that
Coq meets no equality. An image that fits none of them gets a transient piece, with a constant function. Last, the
functions are scaled, so that what leaves a component or a transient piece weighs too little to matter.
"""

import math
from collections import defaultdict
from fractions import Fraction
from functools import lru_cache
from graphlib import TopologicalSorter

from hdsym.checker.method import CheckOptions
from hdsym.exporters.coq import scope
from hdsym.exporters.coq.automaton import Automaton, SearchSystem
from hdsym.exporters.coq.estimates import SPARE_BITS, is_smooth, lost_bits, size_of, slope_range, taylor_effort
from hdsym.exporters.coq.exact import Point
from hdsym.exporters.coq.functions import Component, inner_constants, short_power_of_ten
from hdsym.exporters.coq.pieces import Effort, Piece, UpperBound
from hdsym.exporters.coq.scope import NotCovered
from hdsym.model.formula import Formula, number
from hdsym.model.ifs import Branch, Interval
from hdsym.search.numbers import bits_below

Span = tuple[Fraction, Fraction]
_Arrival = tuple[Piece | None, int, Span]  # From which piece, if any, by which map, and the image.

_WIDENING = Fraction(1, 10_000)  # Of the length of a piece.
_MOST_SWEEPS, _MOST_NARROWINGS = 2000, 80
_PLAIN_EXPONENT = 2


def _span(domain: Interval) -> Span:
    return Point(domain[0]).near(), Point(domain[1]).near()


@lru_cache(maxsize=65536)
def _image(branch: Branch, domain: Interval) -> Span:
    one, other = (Point(end, branch.formula).near() for end in domain)
    return min(one, other), max(one, other)


def _around(spans: list[Span], gap: Fraction) -> Interval:
    """Short decimals, between one and two gaps outside the spans."""
    step = short_power_of_ten(gap)
    low, high = min(span[0] for span in spans) - gap, max(span[1] for span in spans) + gap
    return number(math.floor(low / step) * step), number(math.ceil(high / step) * step)


def _fits(span: Span, domain: Interval, gap: Fraction) -> bool:
    low, high = _span(domain)
    return low + gap <= span[0] and span[1] <= high - gap


def _gap(span: Span) -> Fraction:
    return short_power_of_ten((span[1] - span[0]) * _WIDENING)


def upper_bound(automaton: Automaton, system: SearchSystem, t: Formula, options: CheckOptions) -> UpperBound:
    components = [Component(system, subsets, options) for subsets in system.checked.components]
    if Point(t).near() > _PLAIN_EXPONENT and all(part.margin(number(_PLAIN_EXPONENT)) < 0 for part in components):
        t = number(_PLAIN_EXPONENT)  # A stronger bound, with tamer weights.
    margins = [-component.margin(t) for component in components]
    margin = min(margins, default=Fraction(1, 4))
    if not margin > 0:
        raise NotCovered("the search found no test function for the upper bound")
    graph = _Graph(automaton)
    hulls = _narrowed_hulls(automaton)
    graph.build([part.pieces(t, own) for part, own in zip(components, margins, strict=True)], hulls[-1])

    maps = automaton.maps
    slopes = [slope_range(maps[n], piece.domain) for piece in graph.pieces for n, _ in piece.steps]
    inner_t, theta = inner_constants(Point(t).near(), -margin, slopes)
    graph.scale(inner_t, margin)
    for piece in graph.pieces:
        losses = (lost_bits(maps[n].formula, end) for n, _ in piece.steps for end in piece.domain)
        piece.effort = Effort(graph.bits + max(losses, default=0) + SPARE_BITS)
    for piece in graph.gaps:
        piece.effort = taylor_effort(piece, maps, inner_t, theta)
    ranks = tuple(len(graph.groups) - index for index, group in enumerate(graph.groups, 1) for _ in group)
    return UpperBound(inner_t, theta, graph.pieces, hulls[1:], ranks)


def require_analytic(automaton: Automaton) -> None:
    """Wherever a map is applied in the limit set, Coq's formula must have the value that hdsym's has.

    Coq gives every formula a value, such as 1 for a fractional power of 0. Its test of a lower bound looks only at a
    part of the set, and would accept a theorem about a set that has other points.
    """
    for subset, domain in _narrowed_hulls(automaton)[-1].items():
        for map_number in automaton.transitions[subset]:
            slope_range(automaton.maps[map_number], domain)


def _narrowed_hulls(automaton: Automaton) -> list[dict[int, Interval]]:
    """The steps of library/Hulls.v, from the whole intervals until all maps are smooth and stay within them."""
    hulls = [{subset: automaton.interval(subset) for subset in automaton.entrances.values()}]
    while automaton.subject.along_words:
        arrivals, settled = defaultdict(list), True
        for subset, domain in hulls[-1].items():
            for map_number, target in automaton.transitions[subset].items():
                branch, whole = automaton.maps[map_number], _span(automaton.interval(target))
                low, high = _image(branch, domain) if is_smooth(branch, domain) else (whole[0] - 1, whole[1] + 1)
                tolerance = 64 * _gap(whole)
                settled &= whole[0] - tolerance < low and high < whole[1] + tolerance
                arrivals[target].append((min(max(low, whole[0]), whole[1]), max(min(high, whole[1]), whole[0])))
        if settled or len(hulls) > _MOST_NARROWINGS:
            break
        hulls.append({s: _around(spans, _gap(_span(automaton.interval(s))) / 100) for s, spans in arrivals.items()})
    return hulls


class _Graph:
    def __init__(self, automaton: Automaton) -> None:
        self.automaton = automaton
        self.groups: list[list[Piece]] = []  # Components and single transient pieces; each leads only to later ones.
        self.pieces: list[Piece] = []
        self.gaps: dict[Piece, Fraction] = {}  # For the pieces of components.
        self._arrivals: dict[int, list[_Arrival]] = defaultdict(list)  # By subset: images that have no piece yet.
        self.bits = 0  # Enough to tell the ends of the images from those of the pieces.

    def build(self, components: list[list[Piece]], hulls: dict[int, Interval]) -> None:
        for subset, domain in hulls.items():
            self._arrivals[subset].append((None, 0, _span(domain)))
        leader = {subset: subset for subset in range(len(self.automaton.subsets))}
        leader |= {piece.subset: pieces[0].subset for pieces in components for piece in pieces}
        order: TopologicalSorter[int] = TopologicalSorter({subset: [] for subset in leader.values()})
        for subset, row in enumerate(self.automaton.transitions):
            for target in row.values():
                if leader[target] != leader[subset]:
                    order.add(leader[target], leader[subset])
        component_at = {pieces[0].subset: pieces for pieces in components}
        for subset in order.static_order():
            if subset in component_at:
                self._enter(component_at[subset])
            elif arrivals := self._arrivals.pop(subset, []):
                spans = [span for _, _, span in arrivals]
                self._leave(self._transient(subset, arrivals, _gap((min(spans)[0], max(s[1] for s in spans)))), set())

    def _add(self, group: list[Piece], gap: Fraction) -> None:
        self.groups.append(group)
        self.pieces += group
        scope.PIECES.enforce(len(self.pieces))
        size = max(abs(end) for piece in group for end in _span(piece.domain))
        self.bits = max(self.bits, max(bits_below(gap / (1 + size)), 0) + 12)

    def _image(self, map_number: int, piece: Piece) -> Span:
        slope_range(self.automaton.maps[map_number], piece.domain)
        return _image(self.automaton.maps[map_number], piece.domain)

    def _transient(self, subset: int, arrivals: list[_Arrival], gap: Fraction) -> Piece:
        piece = Piece(subset, _around([span for _, _, span in arrivals], gap))
        self._add([piece], gap)
        for source, map_number, _ in arrivals:
            if source:
                source.steps.append((map_number, piece))
        return piece

    def _leave(self, piece: Piece, inside: set[int]) -> None:
        for map_number, target in self.automaton.transitions[piece.subset].items():
            if target not in inside:
                self._arrivals[target].append((piece, map_number, self._image(map_number, piece)))

    def _widen(self, pieces: list[Piece]) -> None:
        for piece in pieces:
            self.gaps[piece] = _gap(_span(piece.domain))
            piece.domain = _around([_span(piece.domain)], self.gaps[piece])
        for _ in range(_MOST_SWEEPS):
            before = [piece.domain for piece in pieces]
            for piece in pieces:
                for map_number, target in piece.steps:
                    span, gap = self._image(map_number, piece), self.gaps[target]
                    if not _fits(span, target.domain, gap / 2):
                        (low, high), (old_low, old_high) = _span(_around([span], gap)), _span(target.domain)
                        target.domain = number(min(low, old_low)), number(max(high, old_high))
            if before == [piece.domain for piece in pieces]:
                return
        raise NotCovered("its maps contract too weakly for the search to find strictly invariant domains")

    def _enter(self, pieces: list[Piece]) -> None:
        """Follow the images that arrive, along the steps of the component, until they lie within its pieces."""
        self._widen(pieces)
        own: dict[int, list[Piece]] = defaultdict(list)
        for piece in pieces:
            own[piece.subset].append(piece)
        waiting: dict[Piece, list[_Arrival]] = defaultdict(list)  # By the piece whose steps they will follow.

        def arrive(model: Piece, arrival: _Arrival) -> None:
            source, map_number, span = arrival
            home = next((p for p in (model, *own[model.subset]) if _fits(span, p.domain, self.gaps[p] / 8)), None)
            if home is None:
                waiting[model].append(arrival)
            elif source:
                source.steps.append((map_number, home))

        for subset, candidates in own.items():
            for arrival in self._arrivals.pop(subset, []):
                arrive(min(candidates, key=lambda p: abs(_span(p.domain)[0] - arrival[2][0])), arrival)
        while waiting:
            level = {m: self._transient(m.subset, arrivals, self.gaps[m] / 16) for m, arrivals in waiting.items()}
            waiting.clear()
            for model, piece in level.items():
                for map_number, target in model.steps:
                    arrive(target, (piece, map_number, self._image(map_number, piece)))
                self._leave(piece, set(own))
        self._add(pieces, min(self.gaps[piece] for piece in pieces))
        for piece in pieces:
            self._leave(piece, set(own))

    def scale(self, t: Fraction, margin: Fraction) -> None:
        for group in reversed(self.groups):
            members, scale = set(group), 0
            for piece in group:
                leaving = [
                    float(t) * _log2(slope_range(self.automaton.maps[n], piece.domain)[1])
                    + _log2(size_of(to.polynomial))
                    + to.scale
                    for n, to in piece.steps
                    if to not in members
                ]
                room = piece.polynomial.coefficients[0] * margin / 256 if piece in self.gaps else Fraction(1, 2)
                if leaving:
                    scale = max(scale, math.ceil(max(leaving) + math.log2(len(leaving)) - _log2(room)))
            for piece in group:
                piece.scale = scale


def _log2(value: Fraction) -> float:
    return math.log2(value.numerator) - math.log2(value.denominator)
