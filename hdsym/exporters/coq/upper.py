"""The data of library/CheckUpper.v: pieces that follow every admissible word, from the whole intervals on.

The pieces of each component carry its eigenfunction, and are widened until the images lie strictly inside them, so that
Coq meets no equality. An image that fits none of them gets a transient piece, with a constant function. Last, the
functions are scaled, so that what leaves a component or a transient piece weighs too little to matter.
"""

import math
from collections import defaultdict
from collections.abc import Container
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from hdsym.checker.evaluation import convex_hull
from hdsym.exporters.coq import scope
from hdsym.exporters.coq.automaton import Automaton
from hdsym.exporters.coq.estimates import SPARE_BITS, lost_bits, slope_range, taylor_effort
from hdsym.exporters.coq.exact import Point
from hdsym.exporters.coq.pieces import Component, Effort, Piece, SearchSystem, inner_constants, short_power_of_ten
from hdsym.exporters.coq.scope import NotCovered
from hdsym.model.formula import Formula, number
from hdsym.model.ifs import Branch, Interval
from hdsym.model.shift import strong_components
from hdsym.search.numbers import bits_below

Span = tuple[Fraction, Fraction]
_Arrival = tuple[tuple[Piece, Branch] | None, Span]  # From which piece by which map, if any, and the image.

_WIDENING = Fraction(1, 10_000)  # Of the length of a piece.
_MOST_SWEEPS, _MOST_NARROWINGS = 2000, 80
_PLAIN_EXPONENT = 2


class UpperBound(NamedTuple):
    """L_t f < theta·f. Each item of `hulls` gives an interval for each subset."""

    t: Fraction
    theta: Fraction
    pieces: list[Piece]
    hulls: list[dict[int, Interval]]
    ranks: tuple[int, ...] = ()  # For each piece, how many components and transient pieces come after its own.


def _span(domain: Interval) -> Span:
    return Point(domain[0]).near(), Point(domain[1]).near()


@lru_cache(maxsize=65536)
def _image(branch: Branch, domain: Interval) -> Span:
    """Refuses a map that Coq would not find smooth there."""
    slope_range(branch, domain)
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


def upper_bound(system: SearchSystem, hulls: list[dict[int, Interval]], t: Formula) -> UpperBound:
    components = [Component(system, subsets) for subsets in system.checked.components]
    if Point(t).near() > _PLAIN_EXPONENT and all(part.margin(number(_PLAIN_EXPONENT)) < 0 for part in components):
        t = number(_PLAIN_EXPONENT)  # A stronger bound, with tamer weights.
    margins = [-component.margin(t) for component in components]
    margin = min(margins, default=Fraction(1, 4))
    if not margin > 0:
        raise NotCovered("the search found no test function for the upper bound")
    found = [part.pieces(t, own) for part, own in zip(components, margins, strict=True)]
    graph = _Graph(system.automaton.transitions, found, hulls[-1])
    slopes = [slope_range(T, piece.domain) for piece in graph.pieces for T, _ in piece.steps]
    inner_t, theta = inner_constants(Point(t).near(), -margin, slopes)
    graph.scale(inner_t, margin)
    for piece in graph.pieces:
        losses = (lost_bits(T.formula, end) for T, _ in piece.steps for end in piece.domain)
        bits = graph.bits + max(losses, default=0) + SPARE_BITS
        piece.effort = taylor_effort(piece, inner_t, theta, bits) if piece in graph.gaps else Effort(bits)
    ranks = tuple(len(graph.groups) - index for index, group in enumerate(graph.groups, 1) for _ in group)
    return UpperBound(inner_t, theta, graph.pieces, hulls[1:], ranks)


def analytic_hulls(automaton: Automaton) -> list[dict[int, Interval]]:
    """The steps of library/Hulls.v, from the whole intervals until all maps are smooth and stay within them.

    A lower bound needs this too. Coq gives every formula a value, such as 1 for a fractional power of 0, and its test
    of a lower bound looks only at a part of the set. So it would accept a theorem about a set that has other points,
    unless its formulas have hdsym's values wherever a map is applied.
    """
    hulls = [{subset: automaton.interval(subset) for subset in automaton.entrances.values()}]
    while automaton.subject.along_words:
        arrivals, settled = defaultdict(list), True
        for subset, domain in hulls[-1].items():
            for T, target in automaton.transitions[subset].items():
                whole = _span(automaton.interval(target))
                try:
                    low, high = _image(T, domain)
                except NotCovered:
                    low, high = whole[0] - 1, whole[1] + 1
                tolerance = 64 * _gap(whole)
                settled &= whole[0] - tolerance < low and high < whole[1] + tolerance
                arrivals[target].append((min(max(low, whole[0]), whole[1]), max(min(high, whole[1]), whole[0])))
        if settled or len(hulls) > _MOST_NARROWINGS:
            break
        hulls.append({s: _around(spans, _gap(_span(automaton.interval(s))) / 100) for s, spans in arrivals.items()})
    for subset, domain in hulls[-1].items():
        for T in automaton.transitions[subset]:
            slope_range(T, domain)
    return hulls


class _Graph:
    def __init__(
        self, moves: list[dict[Branch, int]], components: list[list[Piece]], hulls: dict[int, Interval]
    ) -> None:
        self.groups: list[list[Piece]] = []  # Components and single transient pieces; each leads only to later ones.
        self.pieces: list[Piece] = []
        self.gaps: dict[Piece, Fraction] = {}  # For the pieces of components.
        self.bits = 0  # Enough to tell the ends of the images from those of the pieces.
        self._moves = moves
        self._arrivals: dict[int, list[_Arrival]] = defaultdict(list)  # By subset: images that have no piece yet.
        for subset, domain in hulls.items():
            self._arrivals[subset].append((None, _span(domain)))
        component_at = {piece.subset: pieces for pieces in components for piece in pieces}
        for subset, *_ in strong_components([list(row.values()) for row in moves]):  # Each leads only to later ones.
            if subset in component_at:
                self._enter(component_at[subset])
            elif arrivals := self._arrivals.pop(subset, []):
                lows, highs = zip(*(span for _, span in arrivals), strict=True)
                self._leave(self._transient(subset, arrivals, _gap((min(lows), max(highs)))), ())

    def _add(self, group: list[Piece], gap: Fraction) -> None:
        self.groups.append(group)
        self.pieces += group
        scope.PIECES.enforce(len(self.pieces))
        size = max(abs(end) for piece in group for end in _span(piece.domain))
        self.bits = max(self.bits, max(bits_below(gap / (1 + size)), 0) + 12)

    def _transient(self, subset: int, arrivals: list[_Arrival], gap: Fraction) -> Piece:
        piece = Piece(subset, _around([span for _, span in arrivals], gap))
        self._add([piece], gap)
        for source, T in (origin for origin, _ in arrivals if origin):
            source.steps.append((T, piece))
        return piece

    def _leave(self, piece: Piece, inside: Container[int]) -> None:
        for T, target in self._moves[piece.subset].items():
            if target not in inside:
                self._arrivals[target].append(((piece, T), _image(T, piece.domain)))

    def _widen(self, pieces: list[Piece]) -> None:
        for piece in pieces:
            self.gaps[piece] = _gap(_span(piece.domain))
            piece.domain = _around([_span(piece.domain)], self.gaps[piece])
        for _ in range(_MOST_SWEEPS):
            before = [piece.domain for piece in pieces]
            for piece in pieces:
                for T, target in piece.steps:
                    span, gap = _image(T, piece.domain), self.gaps[target]
                    if not _fits(span, target.domain, gap / 2):
                        target.domain = convex_hull([_around([span], gap), target.domain])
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

        def arrive(model: Piece, origin: tuple[Piece, Branch] | None, span: Span) -> None:
            home = next((p for p in (model, *own[model.subset]) if _fits(span, p.domain, self.gaps[p] / 8)), None)
            if home is None:
                waiting[model].append((origin, span))
            elif origin:
                origin[0].steps.append((origin[1], home))

        for subset, candidates in own.items():
            for origin, span in self._arrivals.pop(subset, []):
                arrive(min(candidates, key=lambda p: abs(_span(p.domain)[0] - span[0])), origin, span)
        while waiting:
            level = {m: self._transient(m.subset, arrivals, self.gaps[m] / 16) for m, arrivals in waiting.items()}
            waiting.clear()
            for model, piece in level.items():
                for T, target in model.steps:
                    arrive(target, (piece, T), _image(T, piece.domain))
                self._leave(piece, own)
        self._add(pieces, min(self.gaps[piece] for piece in pieces))
        for piece in pieces:
            self._leave(piece, own)

    def scale(self, t: Fraction, margin: Fraction) -> None:
        """On its domain and a little beyond, a polynomial is at most twice the sum of its coefficients' sizes."""
        for group in reversed(self.groups):
            members, scale = set(group), 0
            for piece in group:
                leaving = [
                    float(t) * _log2(slope_range(T, piece.domain)[1])
                    + _log2(2 * sum(map(abs, to.polynomial.coefficients), Fraction(0)))
                    + to.scale
                    for T, to in piece.steps
                    if to not in members
                ]
                room = piece.polynomial.coefficients[0] * margin / 256 if piece in self.gaps else Fraction(1, 2)
                if leaving:
                    scale = max(scale, math.ceil(max(leaving) + math.log2(len(leaving)) - _log2(room)))
            for piece in group:
                piece.scale = scale


def _log2(value: Fraction) -> float:
    return math.log2(value.numerator) - math.log2(value.denominator)
