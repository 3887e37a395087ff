"""One bound of a checked certificate, with the names by which its proof calls things."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from itertools import count
from string import ascii_lowercase

from flint import arb

from hdsym.checker.constants import compare, enclose, sign
from hdsym.checker.operator import LocalOperator, Operator, Piece
from hdsym.checker.proof import CheckedSystem
from hdsym.model.certificate import Bound
from hdsym.model.formula import Formula
from hdsym.model.grammar import parse_constant
from hdsym.model.ifs import IFS, AnyBranch
from hdsym.model.numbers import rational_text
from hdsym.report.hand.figures import too_fine, wrong_kind
from hdsym.report.hand.functions import Polynomial, Span
from hdsym.report.hand.markup import Text, say, subscripted
from hdsym.report.latex import stated_latex

MOST_CASES = 12
LARGEST_DEGREE = 12
LONGEST_NUMBER = 16


@dataclass(frozen=True, eq=False)
class Case:
    """One inequality: between f and the sum over `terms`, on the domain of f."""

    index: str
    f: Polynomial
    terms: tuple[tuple[AnyBranch, Polynomial], ...]

    @property
    def image(self) -> Text:
        return subscripted(r"(\mathcal{L}_t f)", self.index)

    @property
    def residual(self) -> Text:
        return subscripted("R", self.index)

    @property
    def majorant(self) -> Text:
        return subscripted("B", self.index)


def spans_of(ifs: IFS) -> dict[str, Span]:
    """The stated intervals, as I, or as I_1, I_2, … in their order."""
    indices = [str(k) for k in range(1, len(ifs.intervals) + 1)] if len(ifs.intervals) > 1 else [""]
    named = zip(indices, ifs.intervals.items(), strict=True)
    return {name: Span(subscripted("I", index), ends) for index, (name, ends) in named}


class Claim:
    """`rows` are those on which the checker proved the bound."""

    def __init__(self, side: str, bound: Bound, system: CheckedSystem, rows: list[LocalOperator]) -> None:
        self.side, self.system, self.is_lower = side, system, side == "lower"
        self.t: Formula = parse_constant(bound.t)
        self.t_text = Text(bound.t, stated_latex(bound.t))
        _refuse_the_unwieldy(self.t, rows)
        rows = sorted(rows, key=lambda row: (row.piece.function, row.piece.index))
        spans, shift = spans_of(system.ifs), system.shift
        homes = {row.piece: spans[shift.interval[shift.state_named(row.state)]] for row in rows}
        functions = {
            piece: _polynomial(piece, str(k) if len(homes) > 1 else "", home)
            for k, (piece, home) in enumerate(homes.items(), 1)
        }
        self.functions = list(functions.values())
        sharing, suffixes = Counter(row.piece for row in rows), {piece: count() for piece in homes}
        self.cases = [
            Case(
                functions[row.piece].index + ascii_lowercase[next(suffixes[row.piece])] * (sharing[row.piece] > 1),
                functions[row.piece],
                tuple((entry, functions[piece]) for entry, piece in row.terms),
            )
            for row in rows
        ]
        self.cases_of = _cases_by_state(Operator(system.ifs, shift, bound.functions), system, rows, self.cases)

    @property
    def exponent(self) -> arb:
        return enclose(self.t)

    @property
    def relation(self) -> Text:
        """Of L_t f to a bound on it that is of use."""
        return say(r"\ge" if self.is_lower else r"\le")

    def excess(self, image: arb, f: arb) -> arb:
        """R, which is to be positive."""
        return image - f if self.is_lower else f - image

    def excess_text(self, case: Case, image: Text) -> Text:
        template = "#R = #L - #f" if self.is_lower else "#R = #f - #L"
        bare = say(r"\mathcal{L}_t f") if image == case.image and not case.index else image
        return say(template, R=case.residual, L=bare, f=case.f.name)


def _polynomial(piece: Piece, index: str, home: Span) -> Polynomial:
    is_whole = all(compare(*ends) == 0 for ends in zip(piece.domain, home.ends, strict=True))
    return Polynomial(index, piece.data, home if is_whole else Span(subscripted("J", index), piece.domain), home)


def _cases_by_state(
    operator: Operator, system: CheckedSystem, rows: list[LocalOperator], cases: list[Case]
) -> dict[int, list[Case]]:
    """The states that the proof uses. Those with one function and the same terms share their cases."""
    shift, owner = system.shift, operator.owner
    named = [shift.state_named(row.state) for row in rows]
    found = {}
    for component in system.components:
        members = {state for state in component if state in owner}
        keys = {
            state: (owner[state], [(j, owner[to]) for j, to in shift.transitions[state].items() if to in members])
            for state in members
        }
        for state, key in keys.items():
            if own := [case for case, first in zip(cases, named, strict=True) if keys.get(first) == key]:
                found[state] = own
    return found


def _refuse_the_unwieldy(t: Formula, rows: list[LocalOperator]) -> None:
    if sign(t) < 0:
        raise wrong_kind("its lower bound is negative, and every dimension is at least 0")
    if not rows:
        raise wrong_kind("its limit set is empty")
    if len(rows) > MOST_CASES:
        raise too_fine(f"it has {len(rows):,} inequalities, and a hand proof at most {MOST_CASES}")
    pieces = [row.piece for row in rows]
    degree = max(len(piece.coefficients) for piece in pieces) - 1
    if degree > LARGEST_DEGREE:
        raise too_fine(f"it has degree {degree:,}, and a hand proof at most {LARGEST_DEGREE}")
    numbers = (value for piece in pieces for value in (*piece.coefficients, piece.centre, piece.radius))
    length = max(len(rational_text(abs(value))) for value in numbers)
    if length > LONGEST_NUMBER:
        raise too_fine(f"it has a number of {length:,} characters, and a hand proof at most {LONGEST_NUMBER}")
