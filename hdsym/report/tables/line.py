"""What the appendix says on the line: the maps, why they are as the lemma asks, and the polynomials."""

from collections import defaultdict

from hdsym.checker.evaluation import convex_hull
from hdsym.checker.line.operator import Operator, branch_image
from hdsym.checker.operator import Piece
from hdsym.model.alphabet import NATURALS
from hdsym.model.description import Description
from hdsym.model.formula import ONE, Formula, Inverse, N, X
from hdsym.model.grammar import current_parameter
from hdsym.model.ifs import AnyBranch, Branch, BranchFamily, Interval
from hdsym.model.moebius import IDENTITY
from hdsym.report.document import DASH, Paragraph, Table, by_columns, math, sentences, verbatim
from hdsym.report.figures import exact_numbers, figure, in_powers_of_x, interval, simplified, tidied
from hdsym.report.hand.digits import DigitMaps, hecke_width
from hdsym.report.system import (
    CENTRE_AND_RADIUS,
    REFLECTION,
    composition,
    domain_names,
    domain_number,
    is_reflection,
    runs,
    state_word,
)
from hdsym.report.tables.estimates import TAILS, contraction, kept_apart, rounded, steepest, tail_table
from hdsym.report.tables.functions import Polynomials
from hdsym.report.tables.section import INDUCED, Section
from hdsym.report.theorem import MarkedNotation

_LONGEST_ELEMENT = 36  # Characters. An element of a group with a longer formula goes by its name.
_MOST_SIMPLIFIED = 200  # Maps. sympy takes some milliseconds for each.
_LONGEST_BRIEF = 1200  # Characters of a paragraph.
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


class LineSection(Section):
    @property
    def has_tail(self) -> bool:
        return any(local.has_tail for each in self.tabulated for local in each.operators)

    @property
    def has_values(self) -> bool:
        """With a parameter, an image is no one interval."""
        return not (self.style.brief or current_parameter())

    def hypotheses(self) -> tuple[list[Paragraph], str, list[Table]]:
        (_, description, layout, *_), ifs = self.certificate, self.system.ifs
        shared, texts, tables = [], [description.derivation(layout)], list[Table]()
        if ifs.by_inspection and description.digits:  # Every set of continued fractions has the same maps.
            maps = Description.derivation(description, layout)
            common = DigitMaps(ifs._replace(families=())).hypotheses(maps, has_lower=True)
            shared = [Paragraph("maps", sentences(*map(str, common)), "Continued fractions")]
            texts = [texts[0].removeprefix(maps)]
        elif ifs.by_inspection:
            texts = list(map(str, DigitMaps(ifs).hypotheses(texts[0], has_lower=True)))
        else:
            is_induced = bool(self.system.stated)
            apart = [_APART, _TAILS_APART * any(not T.cycle for T in ifs.families), _TURNS_APART * is_induced]
            general = [_SMOOTH * (self.system.hulls != {})]
            general += ([_INVERSES_APART] if ifs.forward else apart) * bool(self.certificate.lower)
            shared = [Paragraph("maps", text, "The maps") for text in general if text] + [INDUCED] * is_induced
            texts += [f"The maps {runs(group)} are equal, and count once." for group in ifs.merge]
            if layout.parabolic:
                texts += [self.parabolic_words(), _STATED * (not is_induced)]
            said, tables = self._listed_maps()
            texts += [_HULLS * bool(self.system.hulls), said]
        if (cutoff := layout.cutoff) and any(not T.cycle for T in ifs.families):
            index, rest = ("|n|", _TWO_TAILS) if hecke_width(ifs) else ("n", "and the rest of a family is a tail.")
            texts.append(f"The maps with ${index} < {cutoff}$ are taken one by one, {rest}")
            if description.digits:
                p = "p_n*" * bool(description.probabilities)
                texts.append(f"Its term is $sum[n >= {cutoff}] {p}(n + x)^(-2*t)*f(1/(n + x))$, over the digits $n$.")
        text = sentences(*(each.strip() for each in texts if len(each) < _LONGEST_BRIEF or not self.style.brief))
        if self.has_tail and self.has_values:
            tables.append(tail_table(self.tabulated))
        return shared + [TAILS] * self.has_tail, text, tables

    def images(self) -> dict[str, str]:
        images = defaultdict(set)
        for each in self.tabulated if self.has_values else ():
            for local in each.operators:
                for T, target in local.terms:
                    images[each.name_of(target)].add(branch_image(T, local.piece.domain))
        return {name: math(interval(rounded(found, self.pieces[name].domain))) for name, found in images.items()}

    def _listed_maps(self) -> tuple[str, list[Table]]:
        """Why they contract, and their tables."""
        system, layout, ifs = self.system, self.certificate.layout, self.system.ifs
        if system.hulls == {}:  # No state follows a cycle, so nothing is known of the maps, or needed.
            return "", []
        maps: list[AnyBranch] = sorted([*ifs.branches, *ifs.families], key=lambda T: T.symbol)
        sources = {T: ifs.intervals[T.source] for T in maps if not current_parameter()}
        if hulls := system.hulls:
            applied = {T: [ends for s, ends in hulls.items() if T.symbol in system.shift.transitions[s]] for T in maps}
            sources = {T: convex_hull(found) for T, found in applied.items() if found}
        slopes = {T: steepest(T, source) for T, source in sources.items()}
        said = ""
        if maps and (system.stated or not layout.parabolic):
            said = _MOVING if current_parameter() else contraction(system, list(slopes.values()))
        if self.style.brief:
            return said, []
        rows: dict[object, list[AnyBranch]] = defaultdict(list)
        for T in maps:
            rows[T.cycle if self._shares_a_row(T) else T].append(T)
        firsts, names = [row[0] for row in rows.values()], domain_names(ifs)
        symbols = {"$j$": [runs([T.symbol for T in row]) for row in rows.values()]}
        columns = symbols | {
            "from": [math(names[T.source]) for T in firsts],
            "to": [math(names[T.target]) for T in firsts],
            "$T_j(x)$": list(map(self._formula, firsts)),
        }
        caption = sentences("The maps.", CENTRE_AND_RADIUS * any(cell[:3] == "$c_" for cell in columns["$T_j(x)$"]))
        tables = [by_columns("maps", caption, columns)]
        if self.has_values and maps:
            spans, images = self._spans(), []
            for row in rows.values():
                found = [branch_image(T, sources[T]) for T in row if T in sources]
                images.append(math(interval(rounded(found, ifs.intervals[row[0].target]))) if found else DASH)
            checks = {
                "image": images,
                # No power of a word is steeper than the first.
                "$|T_j'| <=$": [math(figure(slope)) if slope else DASH for slope in map(slopes.get, firsts)],
                "$T_j(J)$": [math(interval(spans[T.symbol])) if T.symbol in spans else DASH for T in firsts if spans],
            }
            whole = "the $H_s$ to which it applies" if hulls else "its interval"
            note = f"For each map, the image of {whole} and a bound on its derivative there. All is rounded outward."
            both = by_columns("maps", f"{caption} {note}", columns | checks)
            is_joined = self.style.fits and self.style.fits(both)
            tables = [both] if is_joined else [*tables, by_columns("images", note, symbols | checks)]
        if self.style.fits and list(ifs.intervals) == ["I"] and not hulls and not layout.full_branches:
            return sentences(f"Write $I = {interval(ifs.intervals['I'])}$.", said), tables
        return said, self._intervals() + tables

    def _shares_a_row(self, T: AnyBranch) -> bool:
        """On a page, the first powers of a word do."""
        return bool(T.cycle and isinstance(T, Branch) and self.style.fits)

    def _spans(self) -> dict[int, Interval]:
        """By symbol, the intervals of the open set condition, if it was checked."""
        if not (self.tabulated and (lower := self.tabulated[0]).side == "lower") or self.system.ifs.forward:
            return {}
        system, terms = lower.system, [(T, local.piece.domain) for local in lower.operators for T, _ in local.terms]
        spans: dict[AnyBranch, Interval] = {}
        for tail in {T for T, _ in terms if isinstance(T, BranchFamily) and not T.cycle}:
            spans[tail] = branch_image(tail, convex_hull(domain for T, domain in terms if T is tail))
        spans.update(Operator(system.ifs, system.shift, lower.bound.functions).spans(lower.operators).items())
        return {T.symbol: ends for T, ends in kept_apart(spans, system.ifs.intervals).items()}

    def _intervals(self) -> list[Table]:
        ifs, shift, names = self.system.ifs, self.system.shift, domain_names(self.system.ifs)
        is_named = any(name not in ("I", f"I_{key}") for key, name in names.items())
        rows = [
            [math(names[key]), math(interval(ends)), *[verbatim(key)] * is_named] for key, ends in ifs.intervals.items()
        ]
        if ifs.forward and self.certificate.layout.full_branches:
            rows += [[f"$I_{k}$", math(interval(ends))] for k, (ends, _) in enumerate(ifs.forward.partition, 1)]
        hulls = [
            [state_word(shift.name(state)), math(names[shift.interval[state]]), math(interval(ends))]
            for state, ends in (self.system.hulls or {}).items()
        ]
        return [
            Table("intervals", "The intervals.", ["interval", "ends", *["name"] * is_named], rows),
            Table("hulls", "The intervals $H_s$, by the words of their states.", ["word", "in", "$H_s$"], hulls),
        ]

    def _formula(self, T: AnyBranch) -> str:
        (_, description, layout, *_), ifs = self.certificate, self.system.ifs
        if isinstance(T, BranchFamily):
            formula = f"{_power(T)} = {_turns(T)}" if T.cycle else tidied(T.formula)
            among = "" if T.alphabet == NATURALS else f" in {MarkedNotation().alphabet(T.alphabet, 'k')}"
            return f"${formula}$ for {'each ' * (not self.style.fits)}$n >= {T.cutoff}${among}"
        if self._shares_a_row(T):
            return f"${_power(T)}$ for $n = j - {T.symbol - 1}$"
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

    def degree(self, piece: Piece) -> int:
        return len(piece.coefficients) - 1

    def choice_of_pieces(self) -> str:
        if not any(piece.index for piece in self.pieces.values()):
            return ""
        return sentences(
            "A function may have several pieces, numbered by a second index. For $x$ in the domain $J$ of a piece, "
            "the term of $T_j$ uses the first piece whose domain contains $T_j(J)$.",
            "The maps of a tail all use one piece: the first whose domain contains the image of $J$ under the map with "
            "$n = n_0$, and the limit of the images." * self.has_tail,
        )

    def polynomials(self) -> Polynomials:
        placed, style = self.pieces, self.style
        pieces = {name: in_powers_of_x(piece.data) if style.powers else piece.data for name, piece in placed.items()}
        columns = {"domain": [math(interval(piece.domain)) for piece in placed.values()]}
        u = "u" if any(piece.centre != 0 or piece.radius != 1 for piece in pieces.values()) else "x"
        ends = {name: [end.value for end in piece.domain] for name, piece in placed.items()}
        is_centred = all(ends[name] == [p.centre - p.radius, p.centre + p.radius] for name, p in pieces.items())
        scaling = " in $u = (x - centre)/radius$" * (u == "u")
        if u == "u" and is_centred and style.fits:
            scaling = " in $u = (2*x - p - q)/(q - p)$ on its domain $[p, q]$"
        elif u == "u":
            scales = [exact_numbers([piece.centre, piece.radius], style.fractions) for piece in pieces.values()]
            columns |= {heading: [math(pair[k]) for pair in scales] for k, heading in enumerate(("centre", "radius"))}
        sharing = defaultdict(list)
        for name, piece in pieces.items():
            sharing[piece.coefficients].append(name)
        cells = iter(exact_numbers([value for coefficients in sharing for value in coefficients], style.fractions))
        table = {"$k$": list(map(math, range(max(map(len, sharing)))))}
        table |= {math(", ".join(names)): [math(next(cells)) for _ in own] for own, names in sharing.items()}
        return Polynomials(
            f"$b_0 + b_1*{u} + b_2*{u}^2 + ...${scaling}",
            columns,
            by_columns("coefficients", f"The exact coefficients $b_k$ of ${u}^k$.", table, divisible=True),
            {name: [list(piece.coefficients)] for name, piece in pieces.items()},
            "",
        )


def _power(T: AnyBranch) -> str:
    word = composition([each.symbol for each in reversed(T.cycle)])
    return f"({word})^n(x)" if len(T.cycle) > 1 else f"{word}^n(x)"


def _turns(T: BranchFamily) -> Formula:
    """The nth power of a parabolic map that fixes p is p + (x − p)/(1 + nγ(x − p))."""
    a, _, c, d = T.first.moebius or IDENTITY
    p, gamma = simplified(T.limit), simplified(c * 2 / ((a + d) * T.cutoff))
    return tidied(p + (X - p) / (ONE + gamma * N * (X - p)))
