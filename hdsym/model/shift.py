"""The automaton of allowed words, which reads each word from its innermost letter outward."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from hdsym.model import limits
from hdsym.model.errors import InputError, excerpt
from hdsym.model.ifs import IFS, AnyBranch, BranchFamily
from hdsym.model.json_values import parse_word, word_text


class Shift:
    """States are numbered from 0, the empty words first. Every state can be reached from an empty word."""

    def __init__(self, ifs: IFS) -> None:
        entries: list[AnyBranch] = [*ifs.branches, *ifs.families]
        self.branches = {entry.symbol: entry for entry in entries}
        self.starts = {name: state for state, name in enumerate(ifs.intervals)}
        self.interval: list[str] = list(ifs.intervals)
        self.transitions: list[dict[int, int]] = []  # For each state: entry number → next state.
        self._arrival: dict[int, tuple[int, int]] = {}  # The last entry of a word that reaches a state, and from where.
        self._avoid_forbidden_words(ifs)
        if ifs.merge:
            self._merge_entries({entry: group[0] for group in ifs.merge for entry in group})

    def _new_state(self, entry: int, previous: int) -> int:
        state = len(self.interval)
        limits.STATES.enforce(state + 1)
        self.interval.append(self.branches[entry].target)
        self._arrival[state] = (entry, previous)
        return state

    def _avoid_forbidden_words(self, ifs: IFS) -> None:
        """Aho–Corasick, breadth first. A state's `fallback` is that of the longest proper prefix of its word."""
        leaving = defaultdict(list)
        for entry in self.branches.values():
            leaving[entry.source].append(entry)
        # For each state, the tree of the ways in which its word extends to a forbidden one.
        trees: list[_Tree] = [_Tree() for _ in self.starts]
        nodes = 0
        for word in ifs.forbidden:
            if all(self.branches[outer].source == self.branches[inner].target for outer, inner in pairwise(word)):
                tree = trees[self.starts[self.branches[word[-1]].source]]
                for number in reversed(word):
                    nodes += number not in tree.children
                    limits.TRANSITIONS.enforce(nodes)
                    tree = tree.children[number]
                tree.forbidden = True
        fallback: list[int | None] = [None] * len(trees)
        for state, tree in enumerate(trees):  # The list grows as the loop runs.
            limits.TRANSITIONS.enforce(len(trees) * len(self.branches))
            shorter, row = fallback[state], {}
            for entry in leaving[self.interval[state]]:
                target = self.starts[entry.target] if shorter is None else self.transitions[shorter].get(entry.symbol)
                child = tree.children.get(entry.symbol, _Tree() if shorter is None and ifs.by_letter else None)
                if target is None or (child and child.forbidden):
                    continue
                if child:
                    trees.append(child)
                    fallback.append(target)
                    target = self._new_state(entry.symbol, state)
                row[entry.symbol] = target
            self.transitions.append(row)

    def _merge_entries(self, representative: dict[int, int]) -> None:
        """The subset construction. Merged entries must have the same source and target."""
        for number, first in representative.items():
            one, other = self.branches[number], self.branches[first]
            if (one.source, one.target) != (other.source, other.target):
                raise InputError(f"layout.merge joins the entries {first} and {number}, which join different intervals")
        nodes, self.transitions, self.interval, self._arrival = self.transitions, [], list(self.starts), {}
        subsets = [frozenset([state]) for state in self.starts.values()]
        numbers = {subset: state for state, subset in enumerate(subsets)}
        work = 0
        for state, subset in enumerate(subsets):  # The list grows as the loop runs.
            work += len(subset) * len(self.branches)
            limits.TRANSITIONS.enforce(work)
            reached = defaultdict(set)
            for node in subset:
                for number, target in nodes[node].items():
                    reached[representative.get(number, number)].add(target)
            row = {}
            for number in sorted(reached):
                targets = frozenset(reached[number])
                if targets not in numbers:
                    numbers[targets] = self._new_state(number, state)
                    subsets.append(targets)
                row[number] = numbers[targets]
            self.transitions.append(row)

    def name(self, state: int) -> str:
        """A shortest name of the state."""
        word = []
        while state in self._arrival:
            entry, state = self._arrival[state]
            word.append(entry)
        return word_text(tuple(word)) if word else f"@{self.interval[state]}"

    def state_named(self, name: str) -> int:
        state: int | None
        if name.startswith("@"):
            state = self.starts.get(name[1:])
        else:
            word = parse_word(name)
            state = self.starts[self.branches[word[-1]].source] if word[-1] in self.branches else None
            for number in reversed(word):
                is_tail = isinstance(self.branches.get(number), BranchFamily)
                state = None if state is None or is_tail else self.transitions[state].get(number)
        if state is None:
            raise InputError(f"{excerpt(name)} names no state: it is neither @ and an interval, nor an allowed word")
        return state

    def components(self) -> list[list[int]]:
        """The strongly connected components that contain a cycle."""
        found = strong_components([list(row.values()) for row in self.transitions])
        return sorted(sorted(part) for part in found if len(part) > 1 or part[0] in self.transitions[part[0]].values())


class _Tree:
    __slots__ = ("children", "forbidden")

    def __init__(self) -> None:
        self.children: defaultdict[int, _Tree] = defaultdict(_Tree)
        self.forbidden = False


def strong_components(successors: Sequence[Sequence[int]]) -> list[list[int]]:
    """Kosaraju's algorithm, without recursion. It is here so that a verdict rests on no graph library."""
    finished, seen = [], set()
    predecessors: list[list[int]] = [[] for _ in successors]
    stack = [(-1, iter(range(len(successors))))]
    while stack:
        vertex, rest = stack[-1]
        following = next((other for other in rest if other not in seen), None)
        if following is None:
            finished.append(stack.pop()[0])
        else:
            seen.add(following)
            stack.append((following, iter(successors[following])))
            for other in successors[following]:
                predecessors[other].append(following)
    components = []
    for root in reversed(finished):
        if root in seen:
            seen.remove(root)
            components.append([root])
            for vertex in components[-1]:  # The list grows as the loop runs.
                fresh = seen.intersection(predecessors[vertex])
                seen -= fresh
                components[-1] += sorted(fresh)
    return components
