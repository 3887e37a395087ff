"""The data of a lower bound: one component, with the open set condition and a metric in which it contracts."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from hdsym.checker.evaluation import contains, convex_hull, image
from hdsym.checker.method import CheckOptions
from hdsym.exporters.coq.automaton import Automaton, SearchSystem
from hdsym.exporters.coq.estimates import SPARE_BITS, lost_bits, slope_range, taylor_effort
from hdsym.exporters.coq.exact import Comparisons, Point
from hdsym.exporters.coq.functions import Component, inner_constants, short_power_of_ten
from hdsym.exporters.coq.pieces import Effort, LowerBound, MapDomain, Piece
from hdsym.exporters.coq.scope import NotCovered
from hdsym.model.certificate import Bound, PieceData
from hdsym.model.formula import Formula, number
from hdsym.model.grammar import parse_constant
from hdsym.model.ifs import Interval
from hdsym.model.json_values import parse_word
from hdsym.model.numbers import round_up
from hdsym.search.numbers import bits_below

_PLAIN_CONTRACTION = Fraction(19, 20)


def lower_bound(automaton: Automaton, system: SearchSystem, bound: Bound, options: CheckOptions) -> LowerBound | None:
    """None stands for a negative bound, which needs no data."""
    t = parse_constant(bound.t)
    if Point(t).near() < 0:
        return None
    refusals = []
    for subsets in system.checked.components:
        for component in _with_each_choice_of_domains(automaton, system, subsets, bound, options):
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


def _with_each_choice_of_domains(
    automaton: Automaton, system: SearchSystem, subsets: list[int], bound: Bound, options: CheckOptions
) -> Iterator[Component]:
    """Close around the limit set; then with exact ends, for images that touch: simple ones, and the certificate's."""
    yield Component(system, subsets, options)
    snapped = Component(system, subsets, options)
    snapped.mesh.snap_to_simple_ends()
    yield snapped
    for domains in (_stated_domains(automaton, bound), {}):
        component = Component(system, subsets, options)
        mesh = component.mesh
        for subdomain in mesh.subdomains:
            subset = mesh.states[subdomain.function][0]
            subdomain.domain = domains.get(subset) or system.checked.domain(subset)
        pieces = component.bare_pieces()
        if all(contains(to.domain, image(automaton.maps[n], p.domain)) for p in pieces for n, to in p.steps):
            yield component


def _stated_domains(automaton: Automaton, bound: Bound) -> dict[int, Interval]:
    stated: dict[int, list[Interval]] = defaultdict(list)
    for function in bound.functions:
        domains = [(parse_constant(p.domain[0]), parse_constant(p.domain[1])) for p in function.pieces if p.domain]
        for name in function.states if domains else ():
            word = () if name.startswith("@") else [automaton.map_number[symbol] for symbol in parse_word(name)]
            subset = automaton.entrances.get(automaton.maps[word[-1]].source if word else name[1:])
            for map_number in reversed(word):
                subset = None if subset is None else automaton.transitions[subset].get(map_number)
            if subset is not None:
                stated[subset] += domains
    return {subset: convex_hull(domains) for subset, domains in stated.items()}


def _on_component(automaton: Automaton, component: Component, t: Formula, margin: Fraction) -> LowerBound:
    pieces, maps, comparisons = component.pieces(t, margin), automaton.maps, Comparisons()
    domains = _separate(automaton, pieces, comparisons)
    _compare_ends(automaton, pieces, domains, comparisons)
    slopes = [slope_range(maps[n], piece.domain, 1.05) for piece in pieces for n, _ in piece.steps]
    for entry in domains:
        slope_range(maps[entry.number], entry.domain)
    arithmetic = comparisons.arithmetic()
    rho, metric = _contraction(component, pieces, max(high for _, high in slopes))
    inner_t, theta = inner_constants(Point(t).near(), margin, slopes)
    loss = max(lost_bits(maps[entry.number].formula, end) for entry in domains for end in entry.domain)
    for piece in pieces:
        piece.effort = Effort(comparisons.bits + loss + SPARE_BITS)
        piece.effort = taylor_effort(piece, maps, inner_t, theta)
    ordered = _leading_to_starts(automaton, pieces)
    return LowerBound(inner_t, theta, ordered, domains, rho, [metric[p] for p in ordered if metric], arithmetic)


def _separate(automaton: Automaton, pieces: list[Piece], comparisons: Comparisons) -> list[MapDomain]:
    """Where each map is used, in the order of the images, which must not overlap."""
    used = defaultdict(list)
    for piece in pieces:
        for map_number, _ in piece.steps:
            used[map_number].append(piece.domain)
    rows = []
    for map_number, domains in used.items():
        branch, domain = automaton.maps[map_number], convex_hull(domains)
        one, other = (Point(end, branch.formula) for end in domain)
        increasing = comparisons.at_most(one, other)
        bottom, top = (one, other) if increasing else (other, one)
        rows.append((automaton.places[branch.target], bottom, top, MapDomain(map_number, domain, increasing)))
    rows.sort(key=lambda row: (row[0], row[1].near()))
    for (place, _, top, one_map), (next_place, bottom, _, other_map) in pairwise(rows):
        if place == next_place and not comparisons.at_most(top, bottom):
            raise NotCovered(
                f"the images under {automaton.maps[one_map.number].label} and {automaton.maps[other_map.number].label} "
                "overlap on all the domains that the search tried"
            )
    return [row[3] for row in rows]


def _compare_ends(automaton: Automaton, pieces: list[Piece], domains: list[MapDomain], log: Comparisons) -> None:
    def require_within(outer: Interval, low: Point, high: Point) -> None:
        if not (log.at_most(Point(outer[0]), low) and log.at_most(high, Point(outer[1]))):
            raise NotCovered("the search found no invariant domains")

    domain_of = {entry.number: entry.domain for entry in domains}
    for piece in pieces:
        low, high = map(Point, piece.domain)
        log.at_most(low, high)
        require_within(automaton.interval(piece.subset), low, high)
        for map_number, target in piece.steps:
            require_within(domain_of[map_number], low, high)
            for end in piece.domain:
                point = Point(end, automaton.maps[map_number].formula)
                require_within(target.domain, point, point)


def _contraction(
    component: Component, pieces: list[Piece], steepest: Fraction
) -> tuple[Fraction, dict[Piece, PieceData]]:
    """If L_2 g < λ g, then each map contracts the metric √g by √λ. Here λ < 1, since the dimension is at most 1."""
    if steepest < _PLAIN_CONTRACTION:
        return round_up((steepest + 1) / 2, 2), {}
    two = number(2)
    component.keep_mesh()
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
