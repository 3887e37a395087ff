"""A checked certificate, and the domains, branches and states of its system, as every report names them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from hdsym.checker.constants import enclose, same_function
from hdsym.checker.method import Inequality
from hdsym.checker.operator import LocalOperator
from hdsym.checker.proof import CheckedSystem, Margins, Proof, systems_of
from hdsym.model.certificate import Bound, CertificateData
from hdsym.model.formula import ZERO, X
from hdsym.model.ifs import IFS, LINE, Branch, BranchFamily
from hdsym.report.document import DASH, Table, by_columns, math

REFLECTION = "c_{0} + r_{0}^2/(x - c_{0})"
CENTRE_AND_RADIUS = "Here $c_j$ is the midpoint of the $j$th interval and $r_j$ half its length."


@dataclass(frozen=True, eq=False)
class ProvedBound:
    """One bound of a certificate, with the system on which the checker proved it."""

    side: str
    bound: Bound
    system: CheckedSystem
    margins: Margins

    @property
    def inequality(self) -> Inequality:
        return Inequality.of(self.side, self.bound)

    @property
    def operators(self) -> list[LocalOperator]:
        return [local for local, _ in self.margins]

    @cached_property
    def states(self) -> dict[int, int]:
        """Those that the proof uses, each with the index of its function. A lower bound rests on one component."""
        named, components = self.system.shift.state_named, self.system.components
        owner = {named(name): index for index, each in enumerate(self.bound.functions) for name in each.states}
        used = (part for part in components if self.side != "lower" or named(self.margins[0][0].state) in part)
        return {state: owner[state] for state in sorted(s for part in used for s in part) if state in owner}

    @property
    def omits_states(self) -> bool:
        """Whether it leaves out any state or transition."""
        return len(self.system.components) != 1 or len(self.states) < len(self.system.shift.transitions)


class Proved:
    """A certificate that has passed the check. `system` is that of its upper bound, if the two differ."""

    def __init__(self, certificate: CertificateData, proof: Proof, effort: int) -> None:
        systems = systems_of(certificate, effort)
        self.certificate, self.proof, self.system = certificate, proof, list(systems.values())[-1]
        self.bounds = [
            ProvedBound(side, bound, systems[side], proof.margins[side]) for side, bound in certificate.bounds().items()
        ]


class Entry(NamedTuple):
    """One set of a document. `digest` is the start of the SHA-256 of its certificate."""

    symbol: str
    proved: Proved
    digest: str


def has_eigenvalue(certificate: CertificateData) -> bool:
    """Whether L_t f is compared with a multiple of f, and not with f."""
    return certificate.claim == "pressure" and not certificate.says_pressure_is_zero()


def domain_names(ifs: IFS) -> dict[str, str]:
    """The domains are numbered in order, as in the theorem, unless there is only one."""
    letter = ifs.space.domain_letter
    return {name: letter + f"_{k}" * (len(ifs.domains) > 1) for k, name in enumerate(ifs.domains, 1)}


def domain_number(ifs: IFS, name: str) -> int:
    return list(ifs.domains).index(name) + 1


def is_reflection(branch: Branch, ifs: IFS) -> bool:
    """Whether the branch is the reflection in the half-circle over its target."""
    if branch.moebius is None or branch.source == branch.target or branch.moebius.c == ZERO:
        return False
    if not enclose(branch.moebius.a + branch.moebius.d).contains(0):  # The exact test can take seconds.
        return False
    p, q = ifs.intervals[branch.target]
    return same_function(branch.formula, ((p + q) * X - p * q * 2) / (X * 2 - (p + q)))


def has_memory(system: CheckedSystem) -> bool:
    """Whether a state is more than an interval, or some branch is not admissible where it composes."""
    shift = system.shift
    return len(shift.interval) > len(shift.starts) or sum(map(len, shift.transitions)) < len(shift.branches)


def has_states(system: CheckedSystem) -> bool:
    """False if any branch may follow any other."""
    return len(system.shift.starts) > 1 or has_memory(system)


def state_table(
    system: CheckedSystem, groups: Sequence[Collection[int]], labels: Mapping[str, Mapping[int, str]]
) -> Table:
    """The states of the groups, and the transitions within each group. `labels` gives more columns, by heading."""
    shift, domains = system.shift, domain_names(system.ifs)
    group_of = {state: index for index, group in enumerate(groups) for state in group}
    numbers = {state: number for number, state in enumerate(sorted(group_of), 1)}
    columns = {"state": list(map(math, numbers.values()))}
    if len(shift.interval) > len(domains):
        columns["word"] = [state_word(shift.name(state)) for state in numbers]
    if len(domains) > 1:
        columns[system.ifs.space.domain_noun] = [math(domains[shift.interval[state]]) for state in numbers]
    columns |= {heading: [label.get(state, DASH) for state in numbers] for heading, label in labels.items()}
    columns["transitions"] = []
    for state in numbers:
        by_target = defaultdict(list)
        for symbol, target in shift.transitions[state].items():
            if group_of.get(target) == group_of[state]:
                by_target[numbers[target]].append(symbol)
        moves = (f"{_symbols(system, symbols)} $-> {target}$" for target, symbols in by_target.items())
        columns["transitions"].append("; ".join(moves) or DASH)
    return by_columns("states", "The states, with their transitions $j -> s'$.", columns)


def state_word(name: str) -> str:
    """An induced system has copies of states, whose names are not words."""
    return "empty" if name[0] == "@" else name if name[0] == "#" else math(name)


def _symbols(system: CheckedSystem, symbols: list[int]) -> str:
    families = [j for j in symbols if isinstance(system.shift.branches[j], BranchFamily)]
    singles = [j for j in symbols if j not in families]
    are_digits = system.ifs.by_inspection and system.ifs.space == LINE
    names = [f"digits $>= {j}$" if are_digits else math(j) for j in families]
    return ", ".join([runs(singles)] * bool(singles) + names)


def composition(symbols: Iterable[int]) -> str:
    """Outermost first."""
    return " o ".join(f"T_{symbol}" for symbol in symbols)


def runs(numbers: Sequence[int]) -> str:
    """Four or more in a row are written as a range."""
    parts = []
    for _, pairs in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        run = [number for _, number in pairs]
        parts += [f"{run[0]}..{run[-1]}"] if len(run) > 3 else list(map(str, run))
    return math(", ".join(parts))
