"""The domains of the test functions on one component: few, invariant, and close around the limit set."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, lru_cache
from itertools import accumulate

from hdsym.checker.constants import compare, rational_bounds
from hdsym.checker.evaluation import clipped, contains, convex_hull
from hdsym.checker.line.operator import branch_image
from hdsym.checker.proof import CheckedSystem
from hdsym.inputs.states import follower_classes
from hdsym.model.certificate import Function, PieceData
from hdsym.model.errors import InputError, Undecided
from hdsym.model.formula import number
from hdsym.model.grammar import parse_constant
from hdsym.model.ifs import AnyBranch, BranchFamily, Interval
from hdsym.model.json_values import Pair
from hdsym.model.numbers import leading_place, rational_text, round_down, round_up, simplest_between
from hdsym.search.numbers import precisions

Functions = tuple[Function, ...]
Span = tuple[Fraction, Fraction]
Moves = list[tuple[AnyBranch, int]]  # The branches that leave a class of states, each with the class it leads to.

_SWEEPS = 60
_COARSE, _FINE = 2, 5  # Digits in an end of a domain, beyond those of its length.
_FINEST_PLACE = 120  # Domains stop shrinking here, as the limit set may be one point.
_MANY_STATES = 100  # From here on, continued fractions use one domain for all states, and share all work on it.
_MOST_SUBDOMAINS = 3000
_LONGEST_CHAIN = 200


@dataclass(eq=False)
class Subdomain:
    """The domain of one piece of one function, with the subdomain into which each branch maps it."""

    function: int
    domain: Interval
    terms: list[tuple[AnyBranch, Subdomain]] = field(default_factory=list)


def _ends(interval: Interval) -> tuple[Span, Span]:
    """Bounds on each end, far closer than the ends are to each other."""
    for precision in precisions(512):
        low, high = (rational_bounds(end, precision) for end in interval)
        if low and high and (low[1] - low[0] + high[1] - high[0]) * 2**64 <= high[0] - low[1]:
            return low, high
    raise Undecided("the ends of an interval cannot be told apart")


@lru_cache(maxsize=8192)
def _image_span(branch: AnyBranch, domain: Interval) -> Span:
    (low, _), (_, high) = _ends(branch_image(branch, domain))
    return low, high


@lru_cache(maxsize=8192)
def frame(domain: Interval) -> Span:
    """A short centre and radius whose interval fills the domain, or all but a sliver of it."""
    (_, low), (high, _) = _ends(domain)
    places = leading_place(high - low) + _FINE + 2
    low, high = round_up(low, places), round_down(high, places)
    return (low + high) / 2, (high - low) / 2


def _around(spans: list[Span], within: Interval, digits: int, finest: int = 10**9) -> Interval:
    """Short decimals around the spans. Staying within an invariant domain keeps all domains invariant."""
    low, high = min(span[0] for span in spans), max(span[1] for span in spans)
    places = min(leading_place(high - low) + digits, finest)
    return clipped((number(round_down(low, places)), number(round_up(high, places))), within)


def texts_of(interval: Interval) -> Pair:
    low, high = (str(end) if end.value is None else rational_text(end.value) for end in interval)
    return low, high


def functions_of(system: CheckedSystem, states: list[list[int]], pieces: Iterable[tuple[int, object]]) -> Functions:
    """One for each class of states. Each piece comes with the index of its class."""
    own = defaultdict(list)
    for index, piece in pieces:
        own[index].append(piece)
    return tuple(Function(tuple(map(system.shift.name, each)), tuple(own[k])) for k, each in enumerate(states))


def equivalent_states(
    system: CheckedSystem, component: list[int], marks: Mapping[int, int] | None = None
) -> tuple[list[list[int]], list[Moves]]:
    """The classes of states after which the same words can follow, and the moves of each."""
    shift, members = system.shift, set(component)
    classes = follower_classes(shift, component, marks or {})
    states: list[list[int]] = [[] for _ in set(classes.values())]
    for state, index in classes.items():
        states[index].append(state)
    firsts = (shift.transitions[first].items() for first, *_ in states)
    return states, [[(shift.branches[e], classes[s]) for e, s in moves if s in members] for moves in firsts]


class Mesh:
    def __init__(
        self, system: CheckedSystem, component: list[int], domain: Pair | None, marks: Mapping[int, int] | None = None
    ) -> None:
        """States with different marks get different functions."""
        self.system, (self.states, moves) = system, equivalent_states(system, component, marks)
        homes = [convex_hull(map(system.domain, states)) for states in self.states]
        self.subdomains = [Subdomain(index, home) for index, home in enumerate(homes)]
        for subdomain, own in zip(self.subdomains, moves, strict=True):
            subdomain.terms = [(branch, self.subdomains[target]) for branch, target in own]
        self.branches = list(dict.fromkeys(branch for subdomain in self.subdomains for branch, _ in subdomain.terms))
        self.tails = [branch for branch in self.branches if isinstance(branch, BranchFamily)]
        self.closeness = 0  # Of the present t to the threshold of the tails.
        self.is_cycle = not self.tails and all(len(own) == 1 for own in moves)
        if domain:
            self._impose((parse_constant(domain[0]), parse_constant(domain[1])))
        elif len(self.subdomains) > _MANY_STATES and system.ifs.by_inspection:
            common = Subdomain(0, homes[0])
            common.terms = [(branch, common) for branch in self.branches]
            _shrink([common], _SWEEPS)
            self._impose(common.domain)
        else:
            _shrink(self.subdomains, 3 if self.is_cycle else _SWEEPS)

    def home(self, subdomain: Subdomain) -> str:
        """The name of the system's interval in which it lies."""
        return self.system.shift.interval[self.states[subdomain.function][0]]

    def functions(self, polynomials: Sequence[tuple[Fraction, ...]] = ()) -> Functions:
        """With these coefficients on the subdomains, or else the constant 1."""
        pieces, texts = [], cache(texts_of)
        for part, own in zip(self.subdomains, polynomials or [(Fraction(1),)] * len(self.subdomains), strict=True):
            domain = None if part.domain == self.system.ifs.intervals[self.home(part)] else texts(part.domain)
            pieces.append((part.function, PieceData(own, domain, *(frame(part.domain) if len(own) > 1 else ()))))
        return functions_of(self.system, self.states, pieces)

    def _impose(self, domain: Interval) -> None:
        text = f"the domain [{domain[0]}, {domain[1]}]"
        for home in {subdomain.domain for subdomain in self.subdomains}:
            if not (compare(*domain) < 0 and contains(home, domain)):
                raise InputError(f"{text} is not an interval inside [{home[0]}, {home[1]}]")
        for branch in self.branches:
            if not contains(domain, branch_image(branch, domain)):
                raise InputError(f"{text} is not invariant: {branch.label} leads out of it")
        for subdomain in self.subdomains:
            subdomain.domain = domain

    def tighten(self, has_pieces: bool) -> None:
        """For functions that are given: as far as `refine` does, or so far that the images fit into their pieces."""
        if not self.is_cycle and (has_pieces or len(self.subdomains) <= _MANY_STATES):
            _shrink(self.subdomains, 50 * _SWEEPS, _FINE * (1 + has_pieces))

    def snap_to_simple_ends(self) -> None:
        """Move the ends inward to simple fractions if that is invariant. Images that touch need exact ends."""
        snapped = {}
        for subdomain in self.subdomains:
            centre, radius = frame(subdomain.domain)
            low, high = centre - radius, centre + radius
            ends = simplest_between(low, low + radius / 16), simplest_between(high - radius / 16, high)
            snapped[subdomain] = number(ends[0]), number(ends[1])
        if all(
            contains(snapped[to], branch_image(e, snapped[subdomain]))
            for subdomain in self.subdomains
            for e, to in subdomain.terms
        ):
            for subdomain in self.subdomains:
                subdomain.domain = snapped[subdomain]

    def refine(self, rough: dict[Subdomain, tuple[int, int]]) -> bool:
        """Split each subdomain, and then its left and right ends that many times more. False if none splits."""
        before = len(self.subdomains)
        _shrink(self.subdomains, 50 * _SWEEPS, _FINE)
        for subdomain, repeats in rough.items():
            parts, radius = [subdomain], frame(subdomain.domain)[1]
            if twin := self._split(subdomain, _LONGEST_CHAIN):
                parts.append(twin)
            for side in (0, -1):
                # Near a parabolic point each split peels off only a sliver, so go on until the end has halved.
                for count in range(repeats[side] and repeats[side] + before // len(rough)):
                    if count >= repeats[side] and 2 * frame(parts[side].domain)[1] < radius:
                        break
                    if twin := self._split(parts[side], _LONGEST_CHAIN):
                        parts.insert(len(parts) if side else 1, twin)
        self.subdomains.sort(key=lambda subdomain: (subdomain.function, frame(subdomain.domain)))
        return len(self.subdomains) > before

    def _split(self, subdomain: Subdomain, patience: int) -> Subdomain | None:
        """Give the right-hand images in the subdomain to a new one. One image alone is first split at its source."""
        while patience > 0 and len(self.subdomains) < _MOST_SUBDOMAINS:
            arrivals = [
                (_image_span(branch, source.domain), source, position)
                for source in self.subdomains
                for position, (branch, target) in enumerate(source.terms)
                if target is subdomain
            ]
            arrivals.sort(key=lambda arrival: sum(arrival[0]))
            spans = [span for span, _, _ in arrivals]
            tails = [span for span, source, position in arrivals if source.terms[position][0] in self.tails]
            if any(4 * (high - low) > 7 * frame(subdomain.domain)[1] for low, high in tails):
                break  # The hull of a tail cannot be cut, so only a higher degree helps here.
            cut = _best_cut(spans)
            if cut:
                twin = Subdomain(subdomain.function, _around(spans[cut:], subdomain.domain, _FINE))
                subdomain.domain = _around(spans[:cut], subdomain.domain, _FINE)
                for _, source, position in arrivals[cut:]:
                    source.terms[position] = source.terms[position][0], twin
                twin.terms = list(subdomain.terms)
                self.subdomains.append(twin)
                return twin
            _, widest, _ = max(arrivals, key=lambda arrival: arrival[0][1] - arrival[0][0])
            patience -= 1
            if widest is subdomain or not self._split(widest, patience):
                break
        return None


def _best_cut(spans: list[Span]) -> int:
    """Where to cut the list so that the longer half is shortest, or 0 if no cut shortens it."""

    def lengths(ordered: list[Span]) -> list[Fraction]:
        return [high - low for low, high in accumulate(ordered, lambda a, b: (min(a[0], b[0]), max(a[1], b[1])))]

    heads, tails = lengths(spans), lengths(spans[::-1])[::-1]
    return min(range(len(spans)), key=lambda cut: max(heads[cut - 1], tails[cut]))


def _shrink(subdomains: list[Subdomain], sweeps: int, digits: int = _COARSE) -> None:
    """Replace each domain by the hull of the images that land in it, until little changes."""
    arrivals = defaultdict(list)
    for source in subdomains:
        for branch, target in source.terms:
            arrivals[target].append((branch, source))
    stale = set(subdomains)
    for _ in range(sweeps):
        for subdomain in subdomains:
            if subdomain in stale:
                stale.remove(subdomain)
                spans = [_image_span(branch, source.domain) for branch, source in arrivals[subdomain]]
                old, subdomain.domain = subdomain.domain, _around(spans, subdomain.domain, digits, _FINEST_PLACE)
                if frame(subdomain.domain)[1] < frame(old)[1] * (1 - Fraction(1, 2 * 10**digits)):
                    stale.update(target for _, target in subdomain.terms)
