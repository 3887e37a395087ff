"""The graph of allowed words, and the domains on which a bound uses it."""

from __future__ import annotations

from collections import defaultdict
from functools import cmp_to_key
from itertools import combinations

from hdsym.checker.constants import compare
from hdsym.checker.operator import branch_image
from hdsym.model.ifs import AnyBranch, Branch, BranchFamily, Interval
from hdsym.model.json_values import parse_word
from hdsym.report.hand.claim import Case, Claim, spans_of
from hdsym.report.hand.figures import wrong_kind
from hdsym.report.hand.functions import Polynomial
from hdsym.report.hand.maps import Image, MapFacts, enclosing
from hdsym.report.hand.markup import Text, joined, say, sentences, subscripted, table
from hdsym.report.hand.theorem import word_latex

MOST_STATES = 24
MOST_COLUMNS = 10
_WIDEST_TABLE = 110


def has_memory(claim: Claim) -> bool:
    """Whether a state is more than an interval."""
    ifs = claim.system.ifs
    return bool(ifs.forbidden) or ifs.by_letter


def _state_text(claim: Claim, state: int) -> Text:
    shift = claim.system.shift
    if state not in shift.starts.values():
        word = shift.name(state)
        return Text(f"({word})", f"({word_latex(parse_word(word))})")
    spans = spans_of(claim.system.ifs)
    return spans[shift.interval[state]].name if len(spans) > 1 else Text("()", r"\varnothing ")


def states_text(claim: Claim) -> Text:
    """The transitions, and the inequality that each state has."""
    shift, ifs = claim.system.shift, claim.system.ifs
    states = range(len(shift.transitions))
    is_alphabet = ifs.by_inspection
    columns = [
        branch.symbol
        for branch in ifs.branches
        if not (is_alphabet and all(row.get(branch.symbol) == 0 for row in shift.transitions))
    ]
    rows = [
        [
            _state_text(claim, state),
            *(_state_text(claim, row[j]) if j in row else Text("-", r"\text{--}") for j in columns),
            joined(", ", (say(case.index or "1") for case in claim.cases_of.get(state, []))) or Text("-", r"\text{--}"),
        ]
        for state, row in zip(states[: MOST_STATES + 1], shift.transitions, strict=False)
    ]
    width = sum(max(len(cell.plain) for cell in column) + 2 for column in zip(*rows, strict=True))
    if len(rows) > MOST_STATES or len(columns) > MOST_COLUMNS or width > _WIDEST_TABLE:
        raise wrong_kind("the table of its states and transitions would not fit on a page")
    empty = "The empty word is written as its interval" if len(ifs.intervals) > 1 else "The empty word is $#empty$"
    return sentences(
        say(
            "Read a word from right to left, that is, from the innermost map outward. Its state is its longest "
            f"beginning that is {'a single branch or ' * ifs.by_letter}a proper ending of a forbidden word; this "
            f"decides which letters may be put in front of it. {empty}. The table gives the state after "
            "each letter $j$, with a dash where $j$ is forbidden.",
            empty=_state_text(claim, 0),
        ),
        say("Every other digit leads to $#empty$.", empty=_state_text(claim, 0))
        if ifs.families or len(columns) < len(ifs.branches)
        else Text(),
        say(
            r"The last column says which of the sums $(\mathcal{L}_t f)_i$ below belongs to the state; the number in "
            "$i$ is that of its function."
            if len(claim.cases) > 1
            else "The last column marks the states that we use, all with the same function."
        ),
        table([say("s"), *(say(f"j = {j}") for j in columns), say("i")], rows),
    )


def omissions(claim: Claim) -> Text:
    shift = claim.system.shift
    is_whole = len(claim.system.components) == 1 and len(claim.cases_of) == len(shift.transitions)
    if is_whole:
        return Text()
    if claim.is_lower:
        return say("We leave out the states that have no function, and the transitions to them.")
    return say("We leave out the states and transitions that lie on no cycle.")


def _hull(intervals: list[Interval]) -> Interval:
    key = cmp_to_key(compare)
    return min((low for low, _ in intervals), key=key), max((high for _, high in intervals), key=key)


def domains_text(claim: Claim, facts: MapFacts | None) -> Text:
    """Why each term stays in the domain of its function, and why the images are apart if that is still to be shown."""
    is_apart = facts is None or facts.are_separated or not claim.is_lower
    if is_apart and all(f.domain is f.home for f in claim.functions):
        return Text()
    entries: dict[tuple[Polynomial, Branch | None, Polynomial], list[AnyBranch]] = defaultdict(list)
    for case in claim.cases:
        for entry, target in case.terms:
            branch = entry if facts and isinstance(entry, Branch) else None
            entries[case.f, branch, target] += [entry] * (entry not in entries[case.f, branch, target])
    keys = list(entries)
    images = [
        Image(_hull([branch_image(entry, source.domain.ends) for entry in found]), target.domain)
        for (source, _, target), found in entries.items()
    ]
    pairs = [
        (i, j)
        for i, j in combinations(range(len(keys)), 2)
        if not is_apart and keys[i][1] is not keys[j][1] and keys[i][2].home is keys[j][2].home
    ]
    printed = enclosing(images, pairs)
    if printed is None or not (is_apart or _are_hulls_apart(claim.cases)):
        raise wrong_kind("no short argument shows that the images of its domains lie where they must")
    rows = [
        [facts.name(branch) if facts and branch else _digits_text(found), source.domain.name, ends, target.domain.name]
        for ((source, branch, target), found), ends in zip(entries.items(), printed, strict=True)
    ]
    if len(rows) == 1 and facts is None:
        text = say(
            r"The values at the ends show that every map sends $#J$ into $#image \subset #J$.",
            J=rows[0][1],
            image=printed[0],
        )
    else:
        text = sentences(
            say(
                "The values at the ends show, with outward rounding, that each term keeps to the domain of its "
                "function:"
            ),
            table([say(cell) for cell in ("T", "K", "T(K)", r"\subset")], rows),
        )
    return sentences(text, Text() if is_apart else say("So the images under different maps have disjoint interiors."))


def _digits_text(entries: list[AnyBranch]) -> Text:
    names = [subscripted("T", str(entry.symbol)) for entry in entries if isinstance(entry, Branch)]
    return joined(", ", names[:3] + [say(r"\dots")] * (len(entries) > len(names[:3])))


def _are_hulls_apart(cases: list[Case]) -> bool:
    """The lemma asks this of the least interval that holds all the images under one map."""
    images: dict[AnyBranch, list[Interval]] = defaultdict(list)
    for case in cases:
        for entry, _ in case.terms:
            images[entry].append(branch_image(entry, case.f.domain.ends))
    hulls = [(entry.target, _hull(found)) for entry, found in images.items() if not isinstance(entry, BranchFamily)]
    return all(
        compare(one[1], other[0]) <= 0 or compare(other[1], one[0]) <= 0
        for (first, one), (second, other) in combinations(hulls, 2)
        if first == second
    )
