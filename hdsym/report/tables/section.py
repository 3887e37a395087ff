"""What the appendix says of one certificate. The line and the plane each have a subclass."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property

from hdsym.checker.operator import Piece
from hdsym.checker.proof import Proof
from hdsym.model.certificate import CertificateData, bound_texts
from hdsym.model.layout import Cycle
from hdsym.model.notation import listed
from hdsym.report.document import Block, Paragraph, Table, math, sentences
from hdsym.report.system import Proved, composition, domain_names, has_eigenvalue, has_states, state_table
from hdsym.report.tables.derivatives import derivative_tables
from hdsym.report.tables.functions import (
    Polynomials,
    Style,
    TabulatedBound,
    function_tables,
    in_order,
    margin_tables,
    named,
)
from hdsym.report.theorem import conclusion, rounded_bounds, theorem_blocks

INDUCED = Paragraph(
    "induced",
    "Where words have a parabolic fixed point, $L_t$ is the transfer operator of the induced system, in which all the "
    "full turns of such a word are one step. Its maps are the stated ones and the powers of these words, and its limit "
    "set differs from that of the stated maps by a countable set. Different paths from one state spell different "
    "words in the stated maps. A state #k.m is m steps into the kth word, short of a full turn.",
    "Parabolic points",
)
_EXACT = (
    "Coefficients and domains are exact. The bounds on $f$ and $L_t f/f - 1$ are proved on whole domains in ball "
    "arithmetic, and rounded outward."
)
_IMAGES = (
    "On the line, by monotonicity, the domains' ends give the images on which a function is used. Rounded outward, "
    "these lie in its domain."
)
_STATES = (
    "The table of states, if there are several, omits what lies on no cycle; $j -> s'$ says that $T_j$ leads to state "
    "$s'$. A state's word is a shortest composition that leads to it, outermost map first."
)
_PARTIAL = "The lower bound uses only the states that have a function for it, and the terms that lead there."
_ZERO = (
    "So the sum of $|T'|^t$ over the words $T$ of all lengths in a component of the induced system is finite, which "
    "gives $P(t) <= 0$ for the stated maps. A parabolic point gives $P(t) >= 0$."
)


class Section(Proved, ABC):
    def __init__(self, certificate: CertificateData, proof: Proof, effort: int, style: Style) -> None:
        super().__init__(certificate, proof, effort)
        self.effort, self.style = effort, style
        self.parts: Sequence[Proved] = [self]  # The proofs in it that apply the min-max lemma.

    @abstractmethod
    def hypotheses(self) -> tuple[list[Paragraph], str, list[Table]]:
        """Why the lemma applies: what other sets may say in the same words, its own text, and the tables for that."""

    @abstractmethod
    def degree(self, piece: Piece) -> int: ...

    @abstractmethod
    def choice_of_pieces(self) -> str: ...

    @abstractmethod
    def polynomials(self) -> Polynomials: ...

    def images(self) -> dict[str, str]:
        """By piece, an interval in its domain that holds all the images on which it is evaluated, if that is shown."""
        return {}

    @cached_property
    def tabulated(self) -> list[TabulatedBound]:
        return named(self, self.style) if self.system.components else []

    @cached_property
    def pieces(self) -> dict[str, Piece]:
        """By their names, in order."""
        found = {each.name_of(local.piece): local.piece for each in self.tabulated for local in each.operators}
        return {name: found[name] for name in sorted(found, key=in_order)}

    def theorem(self, symbol: str) -> list[Block]:
        return theorem_blocks(self, self.style.brief, symbol)

    def summary(self, symbol: str, places: int) -> str:
        text = "dim_H X = 0" if self.certificate.claim == "countable" else conclusion(self, places)
        return math(text.replace("X", symbol))

    def macro_values(self, symbol: str, places: int | None) -> dict[str, str]:
        """By side and symbol. Without `places` they are exact."""
        exact = dict.fromkeys(rounded_bounds(self, 1), "0") | bound_texts(self.certificate)
        return {f"{side} {symbol}": text for side, text in (rounded_bounds(self, places) if places else exact).items()}

    def steps(self, symbol: str, opening: Paragraph) -> tuple[list[Paragraph], list[Block]]:
        """The proof: what it shares with others, and what is its own."""
        shared, hypotheses, tables = self.hypotheses()
        notes, argument, results = self._inequality()
        shared += [Paragraph("operator", note, "The tables") for note in notes if note]
        tables = [table for table in tables if table.rows and not self.style.brief]
        if self.style.fits:  # On a page the text is one paragraph, and the tables follow it.
            return shared, [opening._replace(text=sentences(opening.text, hypotheses, argument)), *tables, *results]
        maps = [Paragraph("maps", hypotheses)] * bool(hypotheses)
        return shared, [opening, *maps, *tables, Paragraph("argument", argument), *results]

    def _inequality(self) -> tuple[list[str], str, list[Block]]:
        """How to read the tables, the argument, and the tables."""
        system, bounds, style = self.system, self.tabulated, self.style
        if not system.components:
            return [], "The admissible words have bounded length, so none is infinite.", []
        shows_states = not style.brief and (not bounds or any(has_states(each.system) for each in bounds))
        notes = [_STATES * shows_states]
        remembers = "A state also remembers the last map." * (self.certificate.layout.by_letter and shows_states)
        if not bounds:
            argument = "No two cycles share a state, so there are only countably many infinite admissible words."
            return notes, sentences(remembers, argument), [state_table(system, system.components, {})] * shows_states
        notes.append(_EXACT)
        if style.brief:
            degree, count = max(map(self.degree, self.pieces.values())), len(self.pieces)
            which = f"${count}$ polynomials of degree at most" if count > 1 else "one polynomial of degree"
            functions = f"The certificate holds the maps, and as test functions {which} ${degree}$."
            tables = margin_tables(self, bounds, style)
        else:
            found, images = self.polynomials(), self.images()
            notes += [_IMAGES * bool(images), self.choice_of_pieces()]
            functions = f"Each test function is a polynomial {found.formula}."
            tables = function_tables(self, bounds, found, images, style)
        is_partial = any(len(each.states) < sum(map(len, each.system.components)) for each in bounds)
        argument = sentences(remembers, _PARTIAL * is_partial, functions, self.deduction())
        return (
            notes,
            argument,
            [*tables, *(derivative_tables(self, bounds, style, self.effort) if style.derivatives else [])],
        )

    def deduction(self) -> str:
        """From the tables to the theorem."""
        if self.certificate.says_pressure_is_zero():
            return f"The tables show that $f > 0$ and $L_t f < f$ at the $t$ of the theorem. {_ZERO}"
        factor, variable = ("lambda*", "log lambda") if has_eigenvalue(self.certificate) else ("", "t")
        inequalities = " and ".join(
            f"$L_t {each.letter} {each.sign} {factor}{each.letter}$ when ${variable}$ is the {each.side} bound"
            for each in self.tabulated
        )
        return f"By the tables each is positive, with {inequalities}. The lemma gives the theorem."

    def parabolic_words(self) -> str:
        def word(cycle: Cycle) -> str:
            start = domain_names(self.system.ifs)[cycle.state[1:]] if cycle.state[0] == "@" else f"({cycle.state})"
            return f"${composition(cycle.word)}$ from ${start}$ (with a tail from the power ${cycle.cutoff}$ on)"

        return f"The parabolic words are, in order, {listed(map(word, self.certificate.layout.parabolic))}."
