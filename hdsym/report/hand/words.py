"""The same set, up to countably many points, as the limit set of words in its maps: blocks, or parabolic runs.

That system is simpler by hand than the one on which the certificate is checked. It gets a certificate of its own.
"""

from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import pairwise

from hdsym.checker.evaluation import convex_hull, image
from hdsym.model.alphabet import NATURALS
from hdsym.model.certificate import CertificateData
from hdsym.model.families import Family
from hdsym.model.formula import ONE, ZERO, Formula, N, number
from hdsym.model.ifs import IFS, Branch
from hdsym.model.kinds.continued_fractions import Blocks
from hdsym.model.kinds.maps import Edge, GraphDirected
from hdsym.model.moebius import IDENTITY, Moebius
from hdsym.model.notation import listed
from hdsym.report.document import Prose
from hdsym.report.figures import simplified
from hdsym.report.hand.claim import NoHandProof
from hdsym.report.hand.expanding import partition_text
from hdsym.report.hand.families import factored
from hdsym.report.hand.intervals import apart_if_possible, named_intervals
from hdsym.report.system import Proved, composition

_MOST_WORDS = 30


@dataclass(frozen=True)
class Words:
    """The maps of `system` are called U_j. `are_apart` says that `definition` shows their images not to overlap."""

    system: GraphDirected
    definition: Prose = field(compare=False)
    are_apart: bool = False


def words_for(proved: Proved) -> Words | None:
    certificate, system, description = proved.certificate, proved.system, proved.certificate.description
    if system.stated:
        return _runs(certificate, system.stated.ifs)
    if not isinstance(description, Blocks) or description.forbid or len(description.blocks) > _MOST_WORDS:
        return None
    blocks = list(dict.fromkeys(description.blocks))
    matrices = [reduce(Moebius.after, (Moebius(ZERO, ONE, ONE, number(a)) for a in block)) for block in blocks]
    _, end = convex_hull((y, y) for matrix in matrices for y in map(matrix.formula().at, (ZERO, ONE)))
    edges = tuple(Edge("I", "I", str(matrix.formula())) for matrix in matrices)
    which = "different " * (len(blocks) < len(description.blocks))
    text = (
        f"Let $U_j$ put the $j$th {which}block in front of a continued fraction $x$, by composing the maps "
        "$1/(a + x)$ of its digits $a$. These send $[0, 1]$ into $I$, and $X$ is their limit set."
    )
    return Words(GraphDirected(intervals=(("I", ("0", str(end))),), edges=edges), [text])


def _product(steps: list[Branch]) -> Moebius:
    """The steps are innermost first."""
    return reduce(lambda inner, step: (step.moebius or IDENTITY).after(inner), steps, IDENTITY)


def _composed(steps: list[Branch]) -> str:
    return composition(step.symbol for step in reversed(steps))


def _runs(certificate: CertificateData, ifs: IFS) -> Words:
    """Each word is one step off the cycles, and then all the steps along a cycle that follow it."""
    if ifs.forbidden or ifs.families or not all(T.moebius for T in ifs.branches):
        raise NoHandProof("it has a parabolic point, and also forbidden words, a family or a map that is not Möbius")
    intervals, steps = ifs.intervals, list(ifs.branches)
    cycles = [[steps[j - 1] for j in reversed(cycle.word)] for cycle in certificate.layout.parabolic]
    visited = [step.source for cycle in cycles for step in cycle]
    if is_split := len(set(visited)) < len(visited):  # The image of each map becomes an interval of its own.
        intervals = {str(T.symbol): image(T, intervals[T.source]) for T in ifs.branches}
        pairs = {(S, T): replace(T, source=str(S.symbol), target=str(T.symbol)) for S in steps for T in steps}
        steps = [step for (S, T), step in pairs.items() if S.target == T.source]
        cycles = [[pairs[pair] for pair in pairwise([cycle[-1], *cycle])] for cycle in cycles]
    turns = {step.source: cycle[k:] + cycle[:k] for cycle in cycles for k, step in enumerate(cycle)}
    if len(turns) < sum(map(len, cycles)) or len(steps) > _MOST_WORDS:
        raise NoHandProof("it has too many maps, or two parabolic words that share a map")
    edges, names, labels = list[Edge](), [], {name: f"I_{k}" for k, name in enumerate(intervals, 1)}
    for step in (step for step in steps if not any(step in cycle for cycle in cycles)):
        turn = turns.get(step.target, [])
        for k in range(len(turn) or 1):
            matrix = _product(turn[:k]).after(_power(_product(turn), N - 1)).after(_product([step]))
            formula = factored(matrix.formula()) if turn else step.formula
            target, j = turn[k].source if turn else step.target, len(edges) + 1
            edges.append(Edge(step.source, target, Family(str(formula), NATURALS) if turn else str(formula)))
            repeated = f"({_composed(turn)})" if turn[1:] else _composed(turn)
            parts = [_composed(turn[:k]), f"{repeated}^(n-1)" * bool(turn), _composed([step])]
            where = f" from ${labels[step.source]}$ to ${labels[target]}$" * (len(labels) > 1)
            names.append(f"$U_{f'({j},n)' if turn else j} = {' o '.join(filter(None, parts))}${where}")
    ends = tuple((name, (str(simplified(low)), str(simplified(high)))) for name, (low, high) in intervals.items())
    table, are_apart = _stated_maps(certificate, ifs, is_split)
    parabolic = " or ".join(f"${_composed(cycle)}$" for cycle in cycles)
    reason = (
        f"An infinite word that ends by repeating the parabolic {parabolic} gives one of countably many points, and "
        "every other splits into these words. So the limit set of the $U$ has the dimension of $X$."
    )
    apart = " The $T_j$ have images with disjoint interiors, and hence so have the $U$ on their intervals."
    has_lower = are_apart and certificate.lower is not None
    definition = [*table, f"For $n >= 1$ put {listed(names)}.", reason + apart * has_lower]
    return Words(GraphDirected(intervals=ends, edges=tuple(edges)), definition, are_apart)


def _power(matrix: Moebius, n: Formula) -> Moebius:
    """Over half its trace, a parabolic matrix is 1 + E with E² = 0."""
    half = (matrix.a + matrix.d) / 2
    entries = zip(matrix, IDENTITY, strict=True)
    return Moebius(*(u if (v := simplified(entry / half - u)) == ZERO else u + v * n for entry, u in entries))


def _stated_maps(certificate: CertificateData, ifs: IFS, is_split: bool) -> tuple[Prose, bool]:
    """The maps T_j with their images, and whether these are seen to be apart."""
    named, branches = named_intervals(ifs, "P" if is_split else "I"), ifs.branches
    images, targets = [image(T, ifs.intervals[T.source]) for T in branches], [named[T.target] for T in branches]
    printed, are_apart = apart_if_possible(images, targets)
    if printed is None:
        raise NoHandProof("it has a parabolic point, and its intervals have no short description")
    description = certificate.description
    is_listed = description.kind in ("maps", "edges")
    facts = (
        f"$T_{T.symbol}{'' if is_listed else f'(x) = {simplified(T.formula)}'}$ sends ${named[T.source].name}$ into "
        f"${ends}{f' within {named[T.target].name}' * (len(named) > 1)}$"
        for T, ends in zip(branches, printed, strict=True)
    )
    return [
        f"Write {listed(f'${each.definition()}$' for each in named.values())}." * is_split,
        *(partition_text(ifs, ifs.forward) if ifs.forward else [description.derivation(certificate.layout)]),
        f"With no pole there, {listed(facts)}.",
        "Now $I_j$ is the exact image of $T_j$." * is_split,
    ], are_apart
