"""The appendix for one or more proved certificates, which defines all that it uses, and each thing once."""

from collections.abc import Sequence
from itertools import groupby
from typing import cast

from hdsym.model.ifs import LINE, PLANE
from hdsym.model.measure import inequalities
from hdsym.model.notation import listed
from hdsym.report.document import Block, Paragraph, Table, math, sentences
from hdsym.report.lemma import lemma_blocks
from hdsym.report.symbols import called
from hdsym.report.system import Entry, Proved, has_eigenvalue, has_states, state_table
from hdsym.report.tables import line, parameter, plane
from hdsym.report.tables.contents import Style, TabulatedBound, tabulated_bounds
from hdsym.report.tables.functions import function_tables, margin_tables
from hdsym.report.tables.measure import ProvedMeasure, chord_lemma
from hdsym.report.tables.parameter import ProvedFamily, ProvedSubrange, spared
from hdsym.report.theorem import conclusion, theorem_blocks

_SUMMARY_PLACES = 15
_ORDER = ("Continued fractions", "The maps", "Parabolic points", "Tails", "The tables")
_REPEATED = ("intervals", "maps", "states")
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


def appendix(entries: Sequence[Entry], style: Style, effort: int, further: Sequence[Block] = ()) -> list[Block]:
    """`further` are more statements, which the caller has proved. They follow the summary, or the only theorem."""
    parts = [
        (_by_subranges if isinstance(each.proved, ProvedFamily) else _proof)(each, style, effort) for each in entries
    ]
    shared = dict.fromkeys(each for found, _ in parts for each in found)
    of_sets = [each.proved for each in entries if not isinstance(each.proved, ProvedMeasure)]
    of_sets = [part for each in of_sets for part in (each.parts if isinstance(each, ProvedFamily) else [each])]
    method = lemma_blocks(of_sets, [each.symbol for each in entries]) + chord_lemma([each.proved for each in entries])
    for (key, title), run in groupby(
        sorted(shared, key=lambda each: _ORDER.index(each.title)), lambda each: (each.key, each.title)
    ):
        method.append(Paragraph(key, sentences(*(each.text for each in run)), title))
    theorems = [_theorem(each, style) for each in entries]
    if len(entries) == 1:
        if isinstance(family := entries[0].proved, ProvedFamily):
            method = [spared(family.letter, each) for each in method]
        return [*called(entries[0].symbol, theorems[0]), *further, *method, *called(entries[0].symbol, parts[0][1])]
    rows = [[math(each.symbol), _summary(each), each.digest] for each in entries]
    caption = f"The results, rounded outward past {_SUMMARY_PLACES} places, with the start of each SHA-256."
    blocks: list[Block] = [Paragraph("heading", "", "The method")] * bool(method)
    blocks += [*method, Table("summary", caption, ["set", "statement", "certificate"], rows), *further]
    for (symbol, _, _), theorem, (_, proof) in zip(entries, theorems, parts, strict=True):
        for block in called(symbol, [Paragraph("heading", "", "The set $X$"), *theorem, *proof]):
            blocks.append(block._replace(key=f"{symbol} {block.key}"))
    return blocks


def _theorem(entry: Entry, style: Style) -> list[Block]:
    if isinstance(entry.proved, ProvedFamily):
        return entry.proved.theorem(style, entry.symbol)
    if isinstance(entry.proved, ProvedMeasure):
        return entry.proved.theorem(style.brief, entry.symbol)
    return theorem_blocks(entry.proved, style.brief, entry.symbol)


def _summary(entry: Entry) -> str:
    if isinstance(entry.proved, ProvedMeasure):  # The exponent alone, as a row has no room for more.
        return math(inequalities(entry.proved.quantities(_SUMMARY_PLACES))[0])
    if isinstance(entry.proved, ProvedFamily):
        return entry.proved.summary(entry.symbol, _SUMMARY_PLACES)
    text = "dim_H X = 0" if entry.proved.certificate.claim == "countable" else conclusion(entry.proved, _SUMMARY_PLACES)
    return math(text.replace("X", entry.symbol))


def _digest(entry: Entry) -> Paragraph:
    return Paragraph("certificate", f"The SHA-256 of the certificate begins {entry.digest}.", "Proof")


def _by_subranges(entry: Entry, style: Style, effort: int) -> tuple[list[Paragraph], list[Block]]:
    """What is the same as for the subrange before is not repeated."""
    family, shared, before = cast(ProvedFamily, entry.proved), [], list[Block]()
    blocks = family.opening(entry.symbol, _digest(entry), style)
    for number, part in enumerate(family.parts, 1):
        with part.on_cell():
            found, own = _proof(entry._replace(proved=part), style, effort)
        shared += found
        same = [each.key for each in own if isinstance(each, Table) and each in before and each.key in _REPEATED]
        new = [each for each in own if each.key not in same or isinstance(each, Paragraph)]
        text = "The argument is as before." if own[:1] == before[:1] and style.fits else cast(Paragraph, own[0]).text
        said = sentences(text, f"The {listed(same)} are the same." if same else "")
        new[0], before = Paragraph("subrange", said, part.title(number * (len(family.parts) > 1))), own
        blocks += [spared(family.letter, each)._replace(key=f"{number} {each.key}") for each in new]
    return shared, blocks


def _proof(entry: Entry, style: Style, effort: int) -> tuple[list[Paragraph], list[Block]]:
    """What the set shares with others, and what is its own."""
    proved, certificate, system = entry.proved, entry.proved.certificate, entry.proved.system
    space, bounds = (
        {LINE: parameter if isinstance(proved, ProvedSubrange) else line, PLANE: plane}[system.ifs.space],
        [],
    )
    if system.components:
        bounds = proved.tabulated() if isinstance(proved, ProvedMeasure) else tabulated_bounds(proved, style)
    shared, own, images = space.hypotheses(proved, bounds, style)
    digest = Paragraph("subrange", "") if isinstance(proved, ProvedSubrange) else _digest(entry)
    uses_states = not style.brief and (
        any(has_states(each.system) for each in bounds) or bool(system.components and not bounds)
    )
    notes = [_STATES] * uses_states
    remembers = "A state also remembers the last map." * (certificate.layout.by_letter and uses_states)
    if not system.components:
        argument, tables = "The admissible words have bounded length, so none is infinite.", []
    elif not bounds:
        argument = "No two cycles share a state, so there are only countably many infinite admissible words."
        tables = [state_table(system, system.components, {})]
    else:
        notes += [_EXACT, _IMAGES * bool(images), space.choice_of_pieces(bounds) * (not style.brief)]
        is_partial = any(len(each.states) < sum(map(len, each.system.components)) for each in bounds)
        functions, tables = function_tables(space, proved, bounds, images, style)
        argument = sentences(_PARTIAL * is_partial, functions, _argument(proved, bounds))
    blocks: list[Block] = [digest, *own, Paragraph("argument", sentences(remembers, argument)), *tables]
    if style.fits:  # On a page the text is one paragraph, and the tables follow it.
        text = sentences(*(each.text for each in blocks if isinstance(each, Paragraph)))
        blocks = [digest._replace(text=text), *(each for each in blocks if isinstance(each, Table) and not style.brief)]
    elif style.brief:
        blocks = [each for each in blocks if isinstance(each, Paragraph)]
    blocks += margin_tables(proved, bounds, style) if style.brief else []
    blocks += [proved.chords()] if isinstance(proved, ProvedMeasure) else []
    if style.derivatives and bounds:
        from hdsym.report.tables.derivatives import derivative_tables

        blocks += derivative_tables(proved, style, effort)
    return [*shared, *(Paragraph("operator", note, "The tables") for note in notes if note)], blocks


def _argument(proved: Proved, bounds: Sequence[TabulatedBound]) -> str:
    if isinstance(proved, ProvedMeasure):
        return proved.argument()
    if isinstance(proved, ProvedSubrange):
        return proved.argument(bounds)
    if proved.certificate.says_pressure_is_zero():
        return f"The tables show that $f > 0$ and $L_t f < f$ at the $t$ of the theorem. {_ZERO}"
    factor, variable = ("lambda*", "log lambda") if has_eigenvalue(proved.certificate) else ("", "t")
    inequalities = " and ".join(
        f"$L_t {each.letter} {'>' if each.side == 'lower' else '<'} {factor}{each.letter}$ "
        f"when ${variable}$ is the {each.side} bound"
        for each in bounds
    )
    return f"By the tables each is positive, with {inequalities}. The lemma gives the theorem."
