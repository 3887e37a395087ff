"""The maps of a system on the line, and why they are as the lemma asks."""

from collections import defaultdict
from collections.abc import Sequence

from hdsym.checker.evaluation import convex_hull
from hdsym.checker.line.operator import Operator, branch_image
from hdsym.checker.proof import CheckedSystem
from hdsym.model.alphabet import NATURALS
from hdsym.model.description import Description
from hdsym.model.formula import ONE, Formula, Inverse, N, X
from hdsym.model.grammar import current_parameter
from hdsym.model.ifs import AnyBranch, Branch, BranchFamily, Interval
from hdsym.model.layout import Cycle
from hdsym.model.moebius import IDENTITY
from hdsym.model.notation import listed
from hdsym.report.document import DASH, Block, Paragraph, Table, math, sentences, verbatim
from hdsym.report.figures import figure, interval, simplified, tidied
from hdsym.report.hand.digits import DigitMaps, hecke_width
from hdsym.report.system import (
    CENTRE_AND_RADIUS,
    REFLECTION,
    Proved,
    composition,
    domain_names,
    domain_number,
    is_reflection,
    runs,
    state_word,
)
from hdsym.report.tables import tails
from hdsym.report.tables.contents import Hypotheses, Style, TabulatedBound
from hdsym.report.tables.images import contraction, kept_apart, rounded, steepest
from hdsym.report.theorem import MarkedNotation

_LONGEST_ELEMENT = 36  # Characters. An element of a group with a longer formula goes by its name.
_MOST_SIMPLIFIED = 200  # Maps. sympy takes some milliseconds for each.
_LONGEST_BRIEF = 1200  # Characters of a paragraph.
INDUCED = Paragraph(
    "induced",
    "Where words have a parabolic fixed point, $L_t$ is the transfer operator of the induced system, in which all the "
    "full turns of such a word are one step. Its maps are the stated ones and the powers of these words, and its limit "
    "set differs from that of the stated maps by a countable set. Different paths from one state spell different "
    "words in the stated maps. A state #k.m is m steps into the kth word, short of a full turn.",
    "Parabolic points",
)
_STATED = (
    "The tables are about the stated maps, whose compositions do not contract uniformly. But they were proved to do so "
    "once all the full turns of such a word count as one step; so their distortion grows more slowly than "
    "exponentially, which is enough."
)
_HULLS = (
    "The maps need not send the whole of each interval into its target, so all that is said of them holds only on "
    "a smaller interval $H_s$ for each state $s$. These come from applying the maps a few times, and keeping what "
    "stays."
)
_SMOOTH = (
    "Where the maps have formulas, ball arithmetic on these shows that each is $C^(1+alpha)$ with $T_j' != 0$. So an "
    "image lies between the values at the ends, and these show that each map sends its interval into its target."
)
_APART = (
    "For a lower bound, $T_j(J)$ is the least interval that holds the images under $T_j$ of the domains of the test "
    "functions. Those in one target were proved to have disjoint interiors, unless the maps are equal and never both "
    "leave one state, when they count as one."
)
_TAILS_APART = (
    "A tail counts map by map: that its images follow one another, and any others among them, is the sign of a "
    "rational function of $n$, which was proved for all $n$."
)
_TURNS_APART = (
    "For the maps of a parabolic word, $T_j(J)$ also holds their images in one turn of the interval from the domain to "
    "the fixed point, and so in every turn."
)
_TWO_TAILS = "and the rest form two tails, of the maps $T_n$ and of the maps $T_(-n)$ for large $n$."
_MOVING = "The admissible compositions of some fixed length were proved to contract."
_INVERSES_APART = "Different inverse branches of one map $F$ have images with disjoint interiors."


def hypotheses(proved: Proved, bounds: Sequence[TabulatedBound], style: Style) -> Hypotheses:
    (_, description, layout, *_), system = proved.certificate, proved.system
    ifs, shared, tables = system.ifs, [], list[Block]()
    texts = [description.derivation(layout)]
    if ifs.by_inspection and description.digits:  # Every set of continued fractions has the same maps.
        maps = Description.derivation(description, layout)
        common = DigitMaps(ifs._replace(families=())).hypotheses(maps, has_lower=True)
        shared, texts[0] = (
            [Paragraph("maps", sentences(*map(str, common)), "Continued fractions")],
            texts[0][len(maps) :],
        )
    elif ifs.by_inspection:
        texts = list(map(str, DigitMaps(ifs).hypotheses(texts[0], has_lower=True)))
    else:
        apart = [_APART, _TAILS_APART * any(not T.cycle for T in ifs.families), _TURNS_APART * bool(system.stated)]
        general = [
            _SMOOTH * (system.hulls != {}),
            *([_INVERSES_APART] if ifs.forward else apart) * bool(proved.certificate.lower),
        ]
        shared = [Paragraph("maps", text, "The maps") for text in general if text]
        shared += [INDUCED] * bool(system.stated)
        texts += [f"The maps {runs(group)} are equal, and count once." for group in ifs.merge]
        if layout.parabolic:
            texts += [parabolic_words(proved), _STATED * (not system.stated)]
        said, tables = _listed_maps(proved, bounds, style)
        texts += [_HULLS * bool(system.hulls), said]
    if (cutoff := layout.cutoff) and any(not T.cycle for T in ifs.families):
        index, rest = ("|n|", _TWO_TAILS) if hecke_width(ifs) else ("n", "and the rest of a family is a tail.")
        texts.append(f"The maps with ${index} < {cutoff}$ are taken one by one, {rest}")
        if description.digits:
            p = "p_n*" * bool(description.probabilities)
            texts.append(f"Its term is $sum[n >= {cutoff}] {p}(n + x)^(-2*t)*f(1/(n + x))$, over the digits $n$.")
    text = sentences(*(each.strip() for each in texts if len(each) < _LONGEST_BRIEF or not style.brief))
    has_values = not (style.brief or current_parameter())  # With a parameter, an image is no one interval.
    found = tails.tail_table(bounds) if bounds and has_values else []
    images, domains = defaultdict(set), {}
    for each in bounds if has_values else ():
        for domain, T, target in ((local.piece.domain, *term) for local in each.operators for term in local.terms):
            images[each.name_of(target)].add(branch_image(T, domain))
            domains[each.name_of(target)] = target.domain
    return Hypotheses(
        shared + [tails.FORMULA] * any(local.has_tail for each in bounds for local in each.operators),
        [*[Paragraph("maps", text)] * bool(text), *tables, *found],
        {name: math(interval(rounded(images[name], domain))) for name, domain in domains.items()},
    )


def parabolic_words(proved: Proved) -> str:
    cycles = listed(_cycle(cycle, proved.system) for cycle in proved.certificate.layout.parabolic)
    return f"The parabolic words are, in order, {cycles}."


def _cycle(cycle: Cycle, system: CheckedSystem) -> str:
    start = domain_names(system.ifs)[cycle.state[1:]] if cycle.state[0] == "@" else f"({cycle.state})"
    return f"${composition(cycle.word)}$ from ${start}$ (with a tail from the power ${cycle.cutoff}$ on)"


def _listed_maps(proved: Proved, bounds: Sequence[TabulatedBound], style: Style) -> tuple[str, list[Block]]:
    """Why they contract, and their tables. On a page, the first powers of a word share a row."""
    system, shift, ifs, names = proved.system, proved.system.shift, proved.system.ifs, domain_names(proved.system.ifs)
    maps: list[AnyBranch] = sorted([*ifs.branches, *ifs.families], key=lambda T: T.symbol)
    if system.hulls == {}:  # No state follows a cycle, so nothing is known of the maps, or needed.
        return "", []
    sources = {T: ifs.intervals[T.source] for T in maps if not current_parameter()}
    if hulls := system.hulls:
        applied = {T: [ends for state, ends in hulls.items() if T.symbol in shift.transitions[state]] for T in maps}
        sources = {T: convex_hull(found) for T, found in applied.items() if found}
    slopes = {T: steepest(T, source) for T, source in sources.items()}
    is_parabolic = bool(proved.certificate.layout.parabolic) and not system.stated
    said = (
        "" if is_parabolic or not maps else _MOVING if current_parameter() else contraction(system, [*slopes.values()])
    )
    if style.brief:
        return said, []
    spans = (
        _spans(bounds[0]) if bounds and bounds[0].side == "lower" and not (ifs.forward or current_parameter()) else {}
    )
    rows, checks = [], []
    for T in maps:
        label, formula, members = math(T.symbol), _formula(T, proved, style), [T]
        if T.cycle and isinstance(T, Branch) and style.fits:
            members = [each for each in maps if each.cycle == T.cycle and isinstance(each, Branch)]
            if T is not members[0]:
                continue
            label, formula = runs([each.symbol for each in members]), f"${_power(T)}$ for $n = j - {T.symbol - 1}$"
        rows.append([label, math(names[T.source]), math(names[T.target]), formula])
        images = [branch_image(each, sources[each]) for each in members if each in sources]
        slope = slopes.get(T)  # No power is steeper than the first.
        checks.append([
            math(interval(rounded(images, ifs.intervals[T.target]))) if images else DASH,
            math(figure(slope)) if slope else DASH,
            *[math(interval(spans[T.symbol])) if T.symbol in spans else DASH] * bool(spans),
        ])  # fmt: skip
    caption = sentences("The maps.", CENTRE_AND_RADIUS * any(row[-1].startswith("$c_") for row in rows))
    whole = "the $H_s$ to which it applies" if hulls else "its interval"
    note = f"For each map, the image of {whole} and a bound on its derivative there. All is rounded outward."
    columns = dict(zip(["image", "$|T_j'| <=$", "$T_j(J)$"], zip(*checks, strict=True), strict=False))
    table = Table("maps", caption, ["$j$", "from", "to", "$T_j(x)$"], rows)
    tables = [table.joined(columns)._replace(caption=f"{caption} {note}")]
    if current_parameter():
        tables = [table]
    elif not (style.fits and style.fits(tables[0])):
        tables = [table, Table("images", note, ["$j$"], [row[:1] for row in rows]).joined(columns)]
    if style.fits and list(ifs.intervals) == ["I"] and not hulls and not proved.certificate.layout.full_branches:
        return sentences(f"Write $I = {interval(ifs.intervals['I'])}$.", said), [*tables]
    return said, [each for each in (*_intervals(proved), *tables) if each.rows]


def _spans(lower: TabulatedBound) -> dict[int, Interval]:
    """By symbol, the intervals of the open set condition."""
    system, terms = lower.system, [(T, local.piece.domain) for local in lower.operators for T, _ in local.terms]
    spans: dict[AnyBranch, Interval] = {}
    for tail in {T for T, _ in terms if isinstance(T, BranchFamily) and not T.cycle}:
        spans[tail] = branch_image(tail, convex_hull(domain for T, domain in terms if T is tail))
    spans.update(Operator(system.ifs, system.shift, lower.bound.functions).spans(lower.operators).items())
    return {T.symbol: ends for T, ends in kept_apart(spans, system.ifs.intervals).items()}


def _intervals(proved: Proved) -> list[Table]:
    ifs, shift, names = proved.system.ifs, proved.system.shift, domain_names(proved.system.ifs)
    is_named = any(name not in ("I", f"I_{key}") for key, name in names.items())
    rows = [
        [math(names[key]), math(interval(ends)), *[verbatim(key)] * is_named] for key, ends in ifs.intervals.items()
    ]
    if ifs.forward and proved.certificate.layout.full_branches:
        rows += [[f"$I_{k}$", math(interval(ends))] for k, (ends, _) in enumerate(ifs.forward.partition, 1)]
    hulls = [
        [state_word(shift.name(state)), math(names[shift.interval[state]]), math(interval(ends))]
        for state, ends in (proved.system.hulls or {}).items()
    ]
    return [
        Table("intervals", "The intervals.", ["interval", "ends", *["name"] * is_named], rows),
        Table("hulls", "The intervals $H_s$, by the words of their states.", ["word", "in", "$H_s$"], hulls),
    ]


def _power(T: AnyBranch) -> str:
    word = composition([each.symbol for each in reversed(T.cycle)])
    return f"({word})^n(x)" if len(T.cycle) > 1 else f"{word}^n(x)"


def _formula(T: AnyBranch, proved: Proved, style: Style) -> str:
    (_, description, layout, *_), ifs = proved.certificate, proved.system.ifs
    if isinstance(T, BranchFamily):
        formula = f"{_power(T)} = {_turns(T)}" if T.cycle else tidied(T.formula)
        among = "" if T.alphabet == NATURALS else f" in {MarkedNotation().alphabet(T.alphabet, 'k')}"
        return f"${formula}$ for " + (f"$n >= {T.cutoff}$" if style.fits else f"each $n >= {T.cutoff}${among}")
    if ifs.forward and isinstance(inverse := T.formula.op, Inverse):
        part = [ends for ends, _ in ifs.forward.partition].index(inverse.domain) + 1
        name = f"(F|_(I_{part}))" if len(ifs.forward.partition) > 1 else "F"
        return f"${name}^(-1)({tidied(T.formula.args[0])})$"
    if description.IS_GROUP and is_reflection(T, ifs):
        return math(REFLECTION.format(domain_number(ifs, T.target)))
    is_derived = description.IS_GROUP or ifs.forward or T.cycle or ifs.families
    text = str(tidied(simplified(T.formula) if is_derived and len(ifs.branches) <= _MOST_SIMPLIFIED else T.formula))
    if description.IS_GROUP and len(text) > _LONGEST_ELEMENT and not T.cycle:
        element = description.element_into(layout, domain_number(ifs, T.target))
        return math(f"{element}(x)" if element else text)
    return math(text)


def _turns(T: BranchFamily) -> Formula:
    """The nth power of a parabolic map that fixes p is p + (x − p)/(1 + nγ(x − p))."""
    a, _, c, d = T.first.moebius or IDENTITY
    p, gamma = simplified(T.limit), simplified(c * 2 / ((a + d) * T.cutoff))
    return tidied(p + (X - p) / (ONE + gamma * N * (X - p)))
