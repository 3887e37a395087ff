"""The data of library/CheckLower.v: one component, with the open set condition and a metric in which it contracts."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from hdsym.checker.evaluation import contains, convex_hull, image
from hdsym.exporters.coq.automaton import Automaton
from hdsym.exporters.coq.estimates import SPARE_BITS, lost_bits, slope_range, taylor_effort
from hdsym.exporters.coq.exact import Arithmetic, Comparisons, Point
from hdsym.exporters.coq.pieces import Component, Piece, SearchSystem, inner_constants, short_power_of_ten
from hdsym.exporters.coq.scope import NotCovered
from hdsym.exporters.scripts import word_of
from hdsym.model.certificate import Bound, PieceData
from hdsym.model.formula import Formula, number
from hdsym.model.grammar import parse_constant
from hdsym.model.ifs import Branch, Interval
from hdsym.model.numbers import round_up
from hdsym.search.numbers import bits_below

_PLAIN_CONTRACTION = Fraction(19, 20)


class MapDomain(NamedTuple):
    map: Branch
    domain: Interval
    increasing: bool


class LowerBound(NamedTuple):
    """L_t f > theta·f. The maps contract by rho in a metric, which is 1 or else the square root of `metric`."""

    t: Fraction
    theta: Fraction
    pieces: list[Piece]
    domains: list[MapDomain]  # In the order of their images.
    rho: Fraction
    metric: list[PieceData]
    arithmetic: Arithmetic = Arithmetic()  # For the ends that coincide.


def lower_bound(system: SearchSystem, bound: Bound) -> LowerBound | None:
    """None stands for a negative bound, which needs no data."""
    automaton, t = system.automaton, parse_constant(bound.t)
    if Point(t).near() < 0:
        return None
    refusals = []
    for subsets in system.checked.components:
        for component in _with_each_choice_of_domains(system, subsets, bound):
            if component.mesh.is_cycle:
                break
            try:
                _separate(automaton, component.bare_pieces(), Comparisons())
                if (margin := component.margin(t)) < 0:
                    break
                return _on_component(automaton, component, t, margin)
            except NotCovered as refusal:
                refusals.append(refusal)
    raise refusals[0] if refusals else NotCovered("the search found no component that carries the lower bound")


def _with_each_choice_of_domains(system: SearchSystem, subsets: list[int], bound: Bound) -> Iterator[Component]:
    """Close around the limit set; then with exact ends, for images that touch: simple ones, and the certificate's."""
    yield Component(system, subsets)
    snapped = Component(system, subsets)
    snapped.mesh.snap_to_simple_ends()
    yield snapped
    for domains in (_stated_domains(system.automaton, bound), {}):
        component = Component(system, subsets)
        mesh = component.mesh
        for subdomain in mesh.subdomains:
            subset = mesh.states[subdomain.function][0]
            subdomain.domain = domains.get(subset) or system.checked.domain(subset)
        if all(contains(to.domain, image(T, p.domain)) for p in component.bare_pieces() for T, to in p.steps):
            yield component


def _stated_domains(automaton: Automaton, bound: Bound) -> dict[int, Interval]:
    stated: dict[int, list[Interval]] = defaultdict(list)
    for function in bound.functions:
        domains = [(parse_constant(p.domain[0]), parse_constant(p.domain[1])) for p in function.pieces if p.domain]
        for name in function.states if domains else ():
            word = [automaton.maps[symbol] for symbol in word_of(name)]
            subset = automaton.entrances.get(word[-1].source if word else name[1:])
            for T in reversed(word):
                subset = None if subset is None else automaton.transitions[subset].get(T)
            if subset is not None:
                stated[subset] += domains
    return {subset: convex_hull(domains) for subset, domains in stated.items()}


def _on_component(automaton: Automaton, component: Component, t: Formula, margin: Fraction) -> LowerBound:
    pieces, comparisons = component.pieces(t, margin), Comparisons()
    domains = _separate(automaton, pieces, comparisons)
    _compare_ends(automaton, pieces, domains, comparisons)
    slopes = [slope_range(T, piece.domain, 1.05) for piece in pieces for T, _ in piece.steps]
    for T, domain, _ in domains:
        slope_range(T, domain)
    arithmetic = comparisons.arithmetic()
    rho, metric = _contraction(component, pieces, max(high for _, high in slopes))
    inner_t, theta = inner_constants(Point(t).near(), margin, slopes)
    loss = max(lost_bits(T.formula, end) for T, domain, _ in domains for end in domain)
    for piece in pieces:
        piece.effort = taylor_effort(piece, inner_t, theta, comparisons.bits + loss + SPARE_BITS)
    ordered = _leading_to_starts(automaton, pieces)
    return LowerBound(inner_t, theta, ordered, domains, rho, [metric[p] for p in ordered if metric], arithmetic)


def _separate(automaton: Automaton, pieces: list[Piece], comparisons: Comparisons) -> list[MapDomain]:
    """Where each map is used, in the order of the images, which must not overlap."""
    used = defaultdict(list)
    for piece in pieces:
        for T, _ in piece.steps:
            used[T].append(piece.domain)
    entries, images = {}, {}
    for T, domains in used.items():
        domain = convex_hull(domains)
        ends = [Point(end, T.formula) for end in domain]
        entries[T] = MapDomain(T, domain, comparisons.at_most(*ends))
        images[T] = ends if entries[T].increasing else ends[::-1]
    order = sorted(used, key=lambda T: (automaton.places[T.target], images[T][0].near()))
    for S, T in pairwise(order):
        if S.target == T.target and not comparisons.at_most(images[S][1], images[T][0]):
            raise NotCovered(
                f"the images under {S.label} and {T.label} overlap on all the domains that the search tried"
            )
    return [entries[T] for T in order]


def _compare_ends(automaton: Automaton, pieces: list[Piece], domains: list[MapDomain], log: Comparisons) -> None:
    def require_within(outer: Interval, low: Point, high: Point) -> None:
        if not (log.at_most(Point(outer[0]), low) and log.at_most(high, Point(outer[1]))):
            raise NotCovered("the search found no invariant domains")

    domain_of = {entry.map: entry.domain for entry in domains}
    for piece in pieces:
        low, high = map(Point, piece.domain)
        log.at_most(low, high)
        require_within(automaton.interval(piece.subset), low, high)
        for T, target in piece.steps:
            require_within(domain_of[T], low, high)
            for point in (Point(end, T.formula) for end in piece.domain):
                require_within(target.domain, point, point)


def _contraction(
    component: Component, pieces: list[Piece], steepest: Fraction
) -> tuple[Fraction, dict[Piece, PieceData]]:
    """If L_2 g < λ g, then each map contracts the metric √g by √λ. Here λ < 1, since the dimension is at most 1."""
    if steepest < _PLAIN_CONTRACTION:
        return round_up((steepest + 1) / 2, 2), {}
    two = number(2)
    component.solver.may_split = False
    margin = -component.margin(two)
    polynomials = component.polynomials(two, bits_below(margin) + 8)
    return 1 - short_power_of_ten(margin / 8), dict(zip(pieces, polynomials, strict=True))


def _leading_to_starts(automaton: Automaton, pieces: list[Piece]) -> list[Piece]:
    """An order in which a word may begin at each piece, or else the piece has a step to an earlier one."""
    ordered = [piece for piece in pieces if automaton.may_begin(piece.subset)]
    while len(ordered) < len(pieces):
        known = set(ordered)
        fresh = [piece for piece in pieces if piece not in known and any(to in known for _, to in piece.steps)]
        if not fresh:
            raise NotCovered("the search found no component in which a block begins")
        ordered += fresh
    return ordered
