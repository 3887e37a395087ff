"""A checked certificate, written out as a theorem, a lemma and a proof."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, count
from typing import cast

from flint import ctx

from hdsym.checker.evaluation import Unbounded, convex_hull
from hdsym.checker.line.operator import branch_image
from hdsym.model.certificate import CertificateData, bound_texts
from hdsym.model.errors import InputError, Undecided
from hdsym.model.formula import number
from hdsym.model.ifs import AnyBranch, Branch, BranchFamily
from hdsym.model.notation import listed
from hdsym.report.document import (
    Block,
    Paragraph,
    Prose,
    converted,
    display,
    math,
    math_table,
    plain,
    section,
    verbatim,
)
from hdsym.report.figures import below, figure
from hdsym.report.hand.claim import ExplainedBound, NamedFunction, NoHandProof
from hdsym.report.hand.digits import DigitMaps, hecke_width
from hdsym.report.hand.inequality import inequality
from hdsym.report.hand.intervals import enclosing
from hdsym.report.hand.map_sums import sums_for
from hdsym.report.hand.maps import ListedMaps
from hdsym.report.hand.words import Words
from hdsym.report.lemma import lemma_blocks
from hdsym.report.symbols import called
from hdsym.report.system import Entry, Proved, has_memory, has_states, state_table
from hdsym.report.theorem import theorem_blocks

_PRECISION = 192
_LONGEST_INLINE, _SHORT_TABLE = 96, 12  # In characters, and in rows.
_MOST_STATES = 24
_LONGEST_ROW = 100  # Characters of the transitions of one state.
_CHOICE = ", with the first function of its target whose domain holds the image of the whole domain"
_ONE_STATE_EACH = "Each interval is one state, and each map one transition."


def require_dimension(certificate: CertificateData) -> None:
    if certificate.claim != "dimension":
        subject = "a pressure" if certificate.claim == "pressure" else "a set that is at most countable"
        raise NoHandProof(f"it is about {subject}, and hand proofs are of bounds on a dimension")
    if certificate.layout.merge:
        raise NoHandProof("it merges maps that are listed twice")


def document(
    sets: Sequence[Entry], arguments: Sequence[tuple[Proved, list[Block]]], is_brief: bool, are_named: bool
) -> list[Block]:
    """The lemma follows a single theorem, and precedes several. A default symbol gives way if its letter is in use."""
    lemma = (
        [] if is_brief else lemma_blocks([used for used, _ in arguments], [each.symbol for each in sets], by_hand=True)
    )
    blocks, symbols = lemma * (len(sets) > 1), {each.symbol for each in sets}
    for (symbol, proved, _), (_, steps) in zip(sets, arguments, strict=True):
        letter = re.compile(rf"(?<![A-Za-z]){symbol.partition('_')[0]}(?![a-z])")
        if symbol[:2] not in ("X", "X_") and letter.search(_formulas(lemma + steps)):
            if are_named:
                raise InputError(f"the letter of the symbol {symbol} has another meaning in its proof; choose another")
            symbols.add(symbol := next(f"X_{k}" for k in count(1) if f"X_{k}" not in symbols) if sets[1:] else "X")
        start = theorem_blocks(proved, symbol=symbol)
        if is_brief:
            subject, remark = cast(Paragraph, start[-1]).text.rpartition(" Then ")[0], cast(Paragraph, steps[0])
            blocks += called(symbol, section("Remark", subject, remark.text))
        else:
            blocks += called(symbol, start) + lemma * (len(sets) == 1) + called(symbol, steps)
    return blocks


def inlined(blocks: list[Block]) -> list[Block]:
    """For a typeset page: short formulas and tables stand in the text."""

    def shown(lines: str) -> str:
        parts = re.split(r"\n|(?<=,)  (?=[TU]_)", lines)
        if max(map(len, parts)) > _LONGEST_INLINE or len(lines) > 5 * _LONGEST_INLINE or lines.startswith("z_0"):
            return f"$${lines}$$"
        return " ".join(math(part[:-1]) + part[-1] for part in parts)

    def tightened(block: Block) -> Block:
        if not isinstance(block, Paragraph):
            return block._replace(caption="") if len(block.rows) <= _SHORT_TABLE else block
        return block._replace(text=converted(block.text, verbatim=verbatim, math=math, display=shown))

    return list(map(tightened, blocks))


def _formulas(blocks: list[Block]) -> str:
    texts = (block.text if isinstance(block, Paragraph) else " ".join(block.header) for block in blocks)
    return " ".join(converted(text, prose=lambda _: " ") for text in texts)


def argument(proved: Proved, words: Words | None, is_brief: bool) -> list[Block]:
    """What follows the theorem and the lemma, for a set on the line. With `words`, what is proved is about those."""
    description, ifs = proved.certificate.description, proved.system.ifs
    if not all(bound.operators for bound in proved.bounds):
        raise NoHandProof("no word of its maps can be repeated, so there is no inequality to show")
    has_digits = description.digits is not None or hecke_width(ifs) is not None
    try:
        with ctx.workprec(_PRECISION):
            maps = DigitMaps(ifs) if has_digits else ListedMaps(description, proved.system, words)
            bounds = [ExplainedBound(each, maps.families) for each in proved.bounds]
            return (_remark if is_brief else _proof)(proved, maps, bounds)
    except (Unbounded, Undecided):
        raise NoHandProof("one of its steps could not be settled with short numbers") from None


def _remark(proved: Proved, maps: DigitMaps | ListedMaps, bounds: list[ExplainedBound]) -> list[Block]:
    """The functions and the checker's margin. Nothing is derived."""
    certificate = proved.certificate
    derivation = certificate.description.derivation(certificate.layout)
    parts = maps.introduction(derivation, True) if isinstance(maps, ListedMaps) else [derivation]
    for bound in bounds:
        t, margin = bound_texts(certificate)[bound.side], below(number(bound.margin), 2)
        if not has_memory(bound.system):
            T = "U" if isinstance(maps, ListedMaps) and maps.words else "T"
            operator = (
                f"Let $L_t f$ be the sum of $|{T}'|^t*f({T})$ over the maps ${T}$ that act at a point"
                f"{_CHOICE * (len(bound.functions) > 1)}."
            )
        else:
            beyond = "" if maps.are_listed else " and beyond"
            rows = (
                f"${case.name()}$, on ${case.f.domain.name}$, over "
                + listed(f"$({maps.name(T)}, {f.name})$" + beyond * isinstance(T, BranchFamily) for T, f in case.terms)
                for case in bound.cases
            )
            operator = f"Along the admissible words, sum $|T'|^t*f(T)$ over pairs $(T, f)$: {'; '.join(rows)}."
        ratio = f"L_t f/f {bound.relation} {figure(1 + margin if bound.is_lower else 1 - margin)}"
        lemma = f"the min-max lemma of Pollicott and Vytnova gives $dim_H X {bound.strict} {t}$"
        conclusion = f"One computes that ${ratio}$ there, so {lemma}."
        parts += [*_functions(bound, t)[:2], _omissions(bound), operator, conclusion]
    return section("", *parts)


def _proof(proved: Proved, maps: DigitMaps | ListedMaps, bounds: list[ExplainedBound]) -> list[Block]:
    certificate, system = proved.certificate, proved.system
    has_pieces = any(len(f.pieces) > 1 for each in proved.bounds for f in each.bound.functions)
    *text, last = maps.hypotheses(certificate.description.derivation(certificate.layout), bounds[0].is_lower)
    states = _ONE_STATE_EACH * ((has_pieces or has_states(system)) and not has_memory(system))
    blocks = section("Proof of the theorem", *text, *([states, last] if maps.are_listed else [last, states]))
    for bound in bounds:
        t, start = bound_texts(certificate)[bound.side], f"The {bound.side} bound. " * (len(bounds) > 1)
        if has_memory(bound.system):
            blocks, start = blocks + section(f"{start}The states", *_states_section(bound)), ""
        title = f"{start}The test function{'s' * (len(bound.functions) > 1)}"
        sums = maps.sums(bound) if isinstance(maps, DigitMaps) else sums_for(bound, maps)
        end = " QED" * (bound is bounds[-1])
        conclusion = f"Thus $L_t f {bound.strict} f$, and the lemma gives $dim_H X {bound.strict} {t}$.{end}"
        domains = [_omissions(bound), *_domains_text(bound, maps)]
        blocks += section(title, *_functions(bound, t), *domains, *sums.definition())
        blocks += section("The inequality", *inequality(sums), conclusion)
    return blocks


def _functions(bound: ExplainedBound, t: str) -> Prose:
    several = len(bound.system.ifs.intervals) > 1
    places = {
        f: f"${f.home.name}$"
        if f.domain is f.home
        else f"${f.domain.definition()}{f' within {f.home.name}' * several}$"
        for f in bound.functions
    }
    distinct = set(places.values())
    if len(distinct) == 1:
        where = f"on {min(distinct)}"
    elif all(f.domain.name == f"I_{f.index}" for f in places):
        where = "with each $f_i$ on $I_i$"
    else:
        where = "with " + listed(f"${f.name}$ on {places[f]}" for f in places)
    length = f" which {'has' if len(distinct) == 1 else 'have'} positive length," * bound.is_lower
    return [
        f"Take $t = {t}$ and, {where},{length}",
        display(*(f.definition() for f in places)),
        "A linear $f$ is positive, as its ends show." * any(f.degree == 1 for f in places),
        *(part for f in places for part in f.positivity()),
    ]


def _states_section(bound: ExplainedBound) -> Prose:
    """All the states and transitions, so that the reader can check them, and the inequality that each state has."""
    shift, ifs = bound.system.shift, bound.system.ifs
    cases = {state: math(", ".join(case.index or "1" for case in own)) for state, own in bound.cases_of.items()}
    table = state_table(bound.system, [range(min(len(shift.transitions), _MOST_STATES + 1))], {"$i$": cases})
    if len(table.rows) > _MOST_STATES or max(len(plain(row[-1])) for row in table.rows) > _LONGEST_ROW:
        raise NoHandProof("the table of its states and transitions would not fit on a page")
    return [
        "The admissible words are those that the table builds from the empty word, where $j -> s'$ says that $j$ in "
        "front leads to state $s'$.",
        "No row of the table has a symbol twice." * bound.is_lower,
        "The state of a word is its longest beginning that is "
        f"{'a single symbol or ' * ifs.by_letter}a proper ending of a forbidden word." * (not ifs.graph),
        "Column $i$ numbers its function and its sum $(L_t f)_i$."
        if len(bound.cases) > 1
        else "Column $i$ marks the states that we use, all with the same function.",
        table,
    ]


def _omissions(bound: ExplainedBound) -> str:
    if not bound.omits_states:
        return ""
    if bound.is_lower:
        return "We leave out the states that have no function, and the transitions to them."
    return "We leave out the states and transitions on no cycle."


def _domains_text(bound: ExplainedBound, maps: DigitMaps | ListedMaps) -> Prose:
    """Why each term stays in the domain of its function, and why the images are apart if that is still to be shown."""
    is_apart = maps.are_separated or not bound.is_lower
    if maps.families and not is_apart:
        raise NoHandProof("no short argument shows that the images in its families do not overlap")
    if is_apart and bound.system.hulls is None and all(f.domain is f.home for f in bound.functions):
        return []
    # Digits with the same source and target share a row.
    grouped: dict[tuple[NamedFunction, AnyBranch | None, NamedFunction], dict[AnyBranch, None]] = defaultdict(dict)
    for case in bound.cases:
        for T, target in case.terms:
            grouped[case.f, T if maps.are_listed else None, target][T] = None
    keys = list(grouped)
    images = [convex_hull([branch_image(T, key[0].domain.ends) for T in grouped[key]]) for key in keys]
    pairs = [
        (i, j)
        for i, j in combinations(range(len(keys)), 2)
        if not is_apart and keys[i][1] is not keys[j][1] and keys[i][2].home is keys[j][2].home
    ]
    printed = enclosing(images, [target.domain for _, _, target in keys], pairs)
    if printed is None:
        raise NoHandProof("no short argument shows that the images of its domains lie where they must")
    rows = []
    for (source, _, target), branches, ends in zip(keys, grouped.values(), printed, strict=True):
        shown = [T for T in branches if maps.are_listed or isinstance(T, Branch)][:3]
        names = ", ".join([*map(maps.name, shown), *["..."] * (len(branches) > len(shown))])
        rows.append([names, source.domain.name, ends, target.domain.name])
    if len(rows) == 1 and not maps.are_listed:
        J = rows[0][1]
        return [f"The values at the ends show that every map sends ${J}$ into ${printed[0]} within {J}$."]
    if is_apart:
        facts = listed(
            [f"${T}({K}) within {J}$" if ", " not in T else f"${T}$ send ${K}$ into ${J}$" for T, K, _, J in rows]
        )
        return [f"The values at the ends show that {facts}."]
    examples = [(T, key[0].domain) for key in keys for T in grouped[key] if isinstance(T, Branch)]
    return [
        "The values at the ends show, with outward rounding, that each term keeps to the domain of its function:",
        math_table("domains", "The images of the domains.", ["T", "K", "T(K)", "within"], rows),
        *(domain.example(maps.name(T), T.formula) for T, domain in examples[:1]),
        "So the images of different maps in one interval have disjoint interiors.",
    ]
