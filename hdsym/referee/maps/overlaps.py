"""Branches that may be equal: condition 9 where two images overlap, and the key `merge`."""

from collections import defaultdict
from contextlib import suppress
from functools import partial
from typing import Any

from gmpy2 import mpq

from hdsym.referee.core.basics import Segment, Stop, Symbol, Word, provides, require
from hdsym.referee.core.line import point
from hdsym.referee.core.reading import read_list
from hdsym.referee.core.systems import Automaton, suffix_steps
from hdsym.referee.formulas.expressions import X, equal, plainly_nonzero, substitute
from hdsym.referee.maps.branches import near, span
from hdsym.referee.maps.conditions import MapSystem


def same_map(system: MapSystem, j: Symbol, k: Symbol) -> bool:
    """True if two branches are certainly equal, and False if they are certainly not."""
    a, b = system.branches[j], system.branches[k]
    if (a.source, a.target) != (b.source, b.target):
        return False
    for n in range(8):
        with suppress(Stop):  # a map need not be defined on the whole interval
            if plainly_nonzero(substitute(a.map - b.map, X, point(system.domains[a.source], mpq(n, 7)))):
                return False
    require(equal(a.map, b.map), f"cannot tell whether branches {j} and {k} are the same map", "undecided")
    return True


@provides("overlaps")
def check_overlap(
    automaton: Automaton, pair: Word, domains: dict[Symbol, Segment], tails: dict[Symbol, Any], never_together: bool
) -> None:
    system, (j, k) = automaton.system, sorted(pair, key=lambda j: j not in tails)
    hull = system.branches[k].image(domains[k])
    if k in tails:
        tails[j].check_apart(tails[k])
    elif j in tails:
        tails[j].check_clear(hull, tails[j].tail.cutoff)
    else:
        reason = f"the images overlap near {near(hull[0])}"
        require(automaton is system.automaton, reason, "failed")  # no exception for an induced one
        require(never_together, f"{reason}, and both act on one piece", "failed")
        require(same_map(system, j, k), f"{reason}, and they are different maps", "failed")
        for either in pair if system.hulls else ():
            system.hulls.check_merged(either, span([*domains[j], *domains[k]]))


def check_group(system: MapSystem, group: Word) -> None:
    for k in group[1:]:
        require(same_map(system, group[0], k), f"merge: branches {group[0]} and {k} are not the same map")


@provides("the key merge")
def read_merge(system: MapSystem) -> None:
    system.groups = [system.read_symbols(word) for word in read_list(system.layout["merge"], "merge", 0)]
    merged = [j for group in system.groups for j in group]
    require(len(set(merged)) == len(merged), "merge lists a branch twice")
    require(all(len(group) > 1 for group in system.groups), "a word of merge must list two or more branches")
    system.checks += [partial(check_group, system, group) for group in system.groups]
    system.automaton = merged_automaton(system)


def merged_automaton(system: MapSystem) -> Automaton:
    """Its states are sets of suffix states."""
    suffixes = suffix_steps(system)
    representative: dict[Symbol, Symbol] = {j: group[0] for group in system.groups for j in group}

    def follow(nodes: frozenset[int]) -> dict[Symbol, frozenset[int]]:
        reached = defaultdict(set)
        for j, after in (step for node in nodes for step in suffixes[node].items()):
            reached[representative.get(j, j)].add(after)
        return {j: frozenset(after) for j, after in reached.items()}

    return Automaton(system, [frozenset([i]) for i in range(len(system.domains))], follow)
