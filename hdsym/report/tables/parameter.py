"""What the appendix says of a system with a parameter. Each subrange is an ordinary proof, with the parameter as a
constant."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import cast

from hdsym.checker.evaluation import gaps_between
from hdsym.checker.parameter.cells import cut_of
from hdsym.checker.proof import Proof
from hdsym.inputs.parameter import substituted, system_at
from hdsym.model.certificate import Bound, CertificateData, chain_text
from hdsym.model.formula import Formula, Parameter, with_parameter
from hdsym.model.grammar import parameter_as
from hdsym.model.json_values import Pair
from hdsym.model.layout import read_layout
from hdsym.model.notation import constant_text, listed
from hdsym.model.numbers import rational_text
from hdsym.model.parameter import ParameterData, Subrange, fixed
from hdsym.report.document import Block, Paragraph, Table, by_columns, display, math, respelled, sentences
from hdsym.report.figures import exact_numbers, interval
from hdsym.report.tables.functions import Polynomials, Style
from hdsym.report.tables.line import LineSection
from hdsym.report.theorem import MarkedNotation, rounded_bounds, stated_theorem, surface_phrase

# A subrange is written with this letter for the parameter, as no text of ours has it. `spared` then puts the name back.
_STAND_IN = "y"
# For each letter of our own text, the one that takes its place if the parameter has that name. For any other it is xi.
_SPARE = {"f": "varphi", "g": "varphi", "j": "l", "k": "l", "m": "l", "p": "r", "q": "r", "t": "tau", "u": "y"}
_SPARE |= {"v": "y", "w": "W", "theta": "phi", "o": "o", "H": "H"}  # The last two are the signs in T o S and dim_H.
_REPEATED = ("intervals", "maps", "states")


def spared(letter: str, block: Block) -> Block:
    """For a block in which the parameter is the stand-in, so that its own name can only be a letter of ours."""
    letters = {letter: _SPARE.get(letter, "xi"), _STAND_IN: letter}
    if letter == "w" and isinstance(block, Paragraph) and f"$w = {_STAND_IN} > 2$" in block.text:
        letters["w"] = "w"  # It is the width of a Hecke group itself.
        block = block._replace(text=block.text.replace(f"$w = {_STAND_IN} >", "$w >"))
    return respelled(block, "[A-Za-z]+", lambda word: letters.get(word[0], word[0]))


def _ends(ends: Sequence[Formula]) -> str:
    return math(interval(ends))


class SubrangeSection(LineSection):
    """Its formulas are those of one open cell. The checker has shown that all cells have the same."""

    def __init__(self, data: ParameterData, subrange: Subrange, proof: Proof, effort: int, style: Style) -> None:
        self.subrange, letter = subrange, data.description.letter
        own = {id(piece) for bound in subrange.bounds().values() for f in bound.functions for piece in f.pieces}
        margins = {
            side: [each for each in found if id(each[0].piece.data) in own] for side, found in proof.margins.items()
        }
        operators = [local for found in margins.values() for local, _ in found]
        formulas = (each for local in operators for each in (*local.piece.domain, *(T.formula for T, _ in local.terms)))
        middle = cut_of(fixed(subrange.range))
        ends = next((each.parameter.ends for each in formulas if each.parameter), (middle, middle))
        self.cell = Parameter(_STAND_IN, *ends)
        bounds = {side: Bound("", bound.functions) for side, bound in subrange.bounds().items()}
        with parameter_as(self.cell):
            system = system_at(data.description, Formula(self.cell))
            layout = read_layout(substituted(subrange.layout.to_json(), letter, _STAND_IN), system.LAYOUT_KEYS)
            instance = CertificateData("dimension", system, layout, **bounds)
            super().__init__(instance, proof._replace(margins=margins), effort, style)
        if subrange.lower:  # One component is enough.
            first = self.bounds[0]
            states = set(map(self.system.shift.name, first.states))
            self.bounds[0] = replace(first, margins=[each for each in first.margins if each[0].state in states])

    def deduction(self) -> str:
        a, names = _STAND_IN, {"lower": "p", "upper": "q"}
        inequalities = " and ".join(
            f"$L_({names[each.side]}({a})) {each.letter} {each.sign} {each.letter}$" for each in self.tabulated
        )
        return f"By the tables each is positive, with {inequalities}, for every such ${a}$. Apply the lemma."

    def polynomials(self) -> Polynomials:
        pieces, a = self.pieces.items(), Formula(self.cell)
        lists = {f"{name},  {m}": [list(row)] for name, piece in pieces for m, row in enumerate(piece.coefficients)}
        rows = [
            [math(f"{name},  {k}"), math(value)]
            for name, (row,) in lists.items()
            for k, value in enumerate(exact_numbers(row, self.style.fractions))
        ]
        return Polynomials(
            "$sum[m, k] b_(m, k)*u^m*v^k$, where $u = (2*x - x_0 - x_1)/(x_1 - x_0)$ on its domain $[x_0, x_1]$",
            {"domain": [_ends([with_parameter(end, a) for end in piece.domain]) for _, piece in pieces]},
            Table("coefficients", "The exact coefficients $b_(m, k)$.", ["function, $m$, $k$", "value"], rows),
            lists,
            "the row $f, m$ has $b_(m, 0), b_(m, 1), ...$ of that function",
        )


def _letters(letter: str, letters: str = "pqv") -> list[str]:
    return [_SPARE[each] if each == letter else each for each in letters]


class FamilySection(LineSection):
    """Its `certificate` states the constants that hold on the whole range, and its `parts` carry the proof."""

    parts: list[SubrangeSection]

    def __init__(self, data: ParameterData, proof: Proof, effort: int, style: Style) -> None:
        self.data, self.proof, self.style, self.letter = data, proof, style, data.description.letter
        constants = (None if end is None else Bound(rational_text(end), ()) for end in (proof.lower, proof.upper))
        self.certificate = CertificateData("dimension", data.description, data.subranges[0].layout, *constants)
        self.parts = [SubrangeSection(data, subrange, proof, effort, style) for subrange in data.subranges]
        self.is_parallel = all(s.lower and s.upper and s.lower.t[1:] == s.upper.t[1:] for s in data.subranges)

    def name(self, symbol: str) -> str:
        """X_a for the symbol X, and E_(2, a) for E_2."""
        base, *index = symbol.split("_")
        indices = ", ".join([*index, self.letter])
        return f"{base}_{indices}" if len(indices) == 1 else f"{base}_({indices})"

    def within(self, ends: Pair) -> str:
        return self.data.description.within(ends, MarkedNotation())

    def summary(self, symbol: str, places: int) -> str:
        ends = {side: rational_text(Fraction(text)) for side, text in rounded_bounds(self, places).items()}
        chain = chain_text(ends.get("lower"), f"dim_H {self.name(symbol)}", ends.get("upper"))
        return f"{math(chain)} for {self.within(self.data.description.range)}"

    def _band(self, symbol: str) -> str:
        (p, q, v, k), a, first = _letters(self.letter, "pqvk"), self.letter, self.data.subranges[0]
        chain = chain_text(first.lower and f"{p}({a})", f"dim_H {self.name(symbol)}", first.upper and f"{q}({a})")
        names = [p] * bool(first.lower) + [q] * bool(first.upper)
        sums = " and ".join(f"${name}({a}) = sum[{k}] {name}_{k}*{v}^{k}$" for name in names)
        if self.is_parallel:
            sums = f"${p}({a}) = sum[{k}] {p}_{k}*{v}^{k}$ and ${q} - {p}$ is constant"
        where = "On each subrange of the table of bounds" if len(self.parts) > 1 else "With the table of bounds"
        whole = self.within(self.data.description.range)
        return f"for every {whole}, {display(chain)} {where}, {sums}, where ${v} = ({a} - centre)/radius$."

    def theorem(self, symbol: str) -> list[Block]:
        system, notation, a = self.data.description, MarkedNotation(self.style.brief), self.letter
        phrase = system.instance_phrase(notation)
        with parameter_as(system.cell(*self.parts[0].cell.ends)):  # These letters could be the parameter's.
            phrase = (a not in ("c", "r", "s", "theta") and surface_phrase(system.instance, notation)) or phrase
        subject = f"For {self.within(system.range)}, let ${self.name(symbol)}$ be {phrase}."
        claim = f"Then, {self._band(symbol)}"
        if level := self.data.level:
            t, dimension = constant_text(level.t), f"dim_H {self.name(symbol)}"
            claims = [
                f"${dimension} {'>' if side == 'above' else '<'} {t}$ for every {self.within(ends)}"
                for ends, side in level.sides
            ]
            gaps = list(map(_ends, gaps_between((fixed(side.range) for side in level.sides), system.ends)))
            claim = f"Then {listed(claims)}."
            claim += f" So the dimension can equal ${t}$ only for ${a}$ in {listed(gaps)}." if gaps else ""
        return [*stated_theorem(system, symbol, f"{subject} {claim}"), *([] if level else [self._bounds()])]

    def steps(self, symbol: str, opening: Paragraph) -> tuple[list[Paragraph], list[Block]]:
        """What is the same as for the subrange before is not repeated."""
        shared, blocks, before = [], self._opening(symbol, opening), list[Block]()
        for number, part in enumerate(self.parts, 1):
            start = f"Subrange {number}:" if len(self.parts) > 1 else "For"
            title = f"{start} ${_STAND_IN}$ in {_ends(fixed(part.subrange.range))}"
            with parameter_as(part.cell):
                found, own = part.steps(symbol, Paragraph("subrange", ""))
            shared += found
            same = [each for each in own if isinstance(each, Table) and each in before and each.key in _REPEATED]
            is_as_before = own[:1] == before[:1] and self.style.fits
            text = "The argument is as before." if is_as_before else cast(Paragraph, own[0]).text
            said = sentences(text, f"The {listed(each.key for each in same)} are the same." if same else "")
            new, before = [Paragraph("subrange", said, title), *(each for each in own[1:] if each not in same)], own
            blocks += [spared(self.letter, each)._replace(key=f"{number} {each.key}") for each in new]
        return shared, blocks

    def _opening(self, symbol: str, digest: Paragraph) -> list[Block]:
        """With a level, the theorem leaves p and q to the proof."""
        (p, q, _), a, level = _letters(self.letter), self.letter, self.data.level
        text = f"Fix ${a}$, and write $X$ for ${self.name(symbol)}$."
        if level:
            t, sides = constant_text(level.t), {side.side for side in level.sides}
            facts = [f"${p}({a}) >= {t}$"] * ("above" in sides) + [f"${q}({a}) <= {t}$"] * ("below" in sides)
            text = (
                f"We show that, {self._band(symbol)} That is enough: their Bernstein coefficients on short segments "
                f"show exactly that {' and '.join(facts)} where the theorem needs it. {text}"
            )
        text += (
            f" Whatever is said below of a subrange was proved for every real ${a}$ in it, with ${a}$ as an interval, "
            "and not at sample points."
        )
        return [digest._replace(text=sentences(digest.text, text)), *([self._bounds()] if level else [])]

    def _bounds(self) -> Table:
        """A column for each polynomial. If q − p is constant on each subrange, a row gives it."""
        (p, q, v), subranges, is_parallel = _letters(self.letter), self.data.subranges, self.is_parallel
        columns = {}
        for number, each in enumerate(subranges, 1):
            start = interval(fixed(each.range))[1:-1].split(", ")
            start += exact_numbers([each.centre, each.radius], self.style.fractions)
            if is_parallel and each.lower and each.upper:
                start += exact_numbers([each.upper.t[0] - each.lower.t[0]], self.style.fractions)
            for side, bound in list(each.bounds().items())[: 2 - is_parallel]:
                heading = math(p if side == "lower" else q) + f", subrange {number}" * (len(subranges) > 1)
                columns[heading] = list(map(math, start + exact_numbers(bound.t, self.style.fractions)))
        names = ["from", "to", "centre", "radius", *[f"${q} - {p}$"] * is_parallel]
        names += [math(f"{v}^{k}") for k in range(max(map(len, columns.values())) - len(names))]
        caption = f"The bounds, with the exact coefficient of each power of ${v}$."
        return by_columns("bounds", caption, {"": names} | columns, divisible=True)
