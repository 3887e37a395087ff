"""Coq projects made from a certificate's own test function, with no check and no search."""

from fractions import Fraction
from pathlib import Path

from hdsym.api.certificate import certificate_of
from hdsym.checker.constants import sign
from hdsym.exporters.coq.automaton import Automaton
from hdsym.exporters.coq.exact import Point
from hdsym.exporters.coq.lower import LowerBound, MapDomain
from hdsym.exporters.coq.pieces import Effort, Piece
from hdsym.exporters.coq.project import project_files
from hdsym.exporters.coq.scope import Subject
from hdsym.exporters.coq.upper import UpperBound
from hdsym.model.certificate import PieceData
from hdsym.model.grammar import parse_constant

FORGED = Path(__file__).parents[1] / "forgeries" / "files"
# The other files there are infinite, or cannot be read, or are true.
FINITE = [
    "between-grid-points",
    "equality",
    "hairline",
    "hidden-pole",
    "missing-component",
    "negative-function",
    "not-invariant",
    "overlap",
    "same-map-twice",
    "two-sources-one-image",
    "words-counted-twice",
    "zero-function",
]
TINY = Fraction(1, 10**9)


def unchecked_project(source):
    """Each subset gets one piece, on its whole interval, with the first polynomial of the certificate."""
    data = certificate_of(source)._data
    ifs = data.description.ifs(data.layout, "upper", sign)
    digits = tuple(branch.symbol for branch in ifs.branches) if data.description.digits else ()
    automaton = Automaton(Subject(ifs, alphabet=digits))
    [(side, bound)] = data.bounds().items()
    polynomial, t = bound.functions[0].pieces[0], Point(parse_constant(bound.t)).near()
    subsets = range(len(automaton.subsets))
    pieces = [Piece(subset, automaton.interval(subset), polynomial, effort=Effort(64, 4)) for subset in subsets]
    for piece in pieces:
        piece.steps = [(T, pieces[to]) for T, to in automaton.transitions[piece.subset].items()]
    if side == "upper":
        return project_files(data, automaton, None, UpperBound(t - TINY, 1 - TINY, pieces, []))

    def ends(branch):
        return [Point(end, branch.formula).near() for end in ifs.intervals[branch.source]]

    branches = sorted(dict.fromkeys(automaton.maps.values()), key=lambda b: (automaton.places[b.target], min(ends(b))))
    domains = [MapDomain(b, ifs.intervals[b.source], ends(b)[0] < ends(b)[1]) for b in branches]
    gauss = any(abs(ends(b)[0] - 1) < TINY and b.formula.op == "/" for b in branches)  # 1/(1 + x) has slope 1 at 0.
    metric = [PieceData((Fraction(1), Fraction(-1, 2)))] * len(pieces) * gauss
    lower = LowerBound(t + TINY, 1 + TINY, pieces, domains, Fraction(99, 100), metric)
    return project_files(data, automaton, lower, None)
