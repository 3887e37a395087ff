"""The admissible words, as a deterministic automaton that reads each word from its innermost symbol outward."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import pairwise

from hdsym.model import limits
from hdsym.model.errors import InputError, excerpt
from hdsym.model.ifs import IFS, AnyBranch, Branch, BranchFamily
from hdsym.model.json_values import Word, parse_word, word_text


class Shift:
    """States are numbered from 0, the empty words first. Every state can be reached from an empty word."""

    def __init__(self, ifs: IFS, remembered: Sequence[str] = ()) -> None:
        """The words among these names of states are remembered as they are read, as forbidden words are."""
        branches: list[AnyBranch] = [*ifs.branches, *ifs.families]
        self.branches = {branch.symbol: branch for branch in branches}
        self.starts = {name: state for state, name in enumerate(ifs.domains)}
        self.interval: list[str] = list(self.starts)
        self.transitions: list[dict[int, int]] = []  # For each state: symbol → next state.
        self._arrival: dict[int, tuple[int, int]] = {}  # The symbol by which a state is first reached, and from where.
        self._avoid_forbidden_words(ifs, [parse_word(name) for name in remembered if not name.startswith("@")])
        if ifs.merge or ifs.graph:
            self._determinise(ifs)

    def _new_state(self, symbol: int, previous: int) -> int:
        state = len(self.interval)
        limits.STATES.enforce(state + 1)
        self.interval.append(self.branches[symbol].target)
        self._arrival[state] = (symbol, previous)
        return state

    def _avoid_forbidden_words(self, ifs: IFS, remembered: list[Word]) -> None:
        """Aho–Corasick, breadth first. A state's `fallback` is that of the longest proper prefix of its word."""
        leaving = defaultdict(list)
        for branch in self.branches.values():
            leaving[branch.source].append(branch)
        # For each state, the tree of the ways in which its word extends to a forbidden one.
        trees: list[_Tree] = [_Tree() for _ in self.starts]
        size = 0
        for index, word in enumerate((*ifs.forbidden, *remembered)):
            if not all(isinstance(self.branches.get(symbol), Branch) for symbol in word):
                raise InputError(f"the word {excerpt(word_text(word))} has a symbol that is no single branch")
            if all(self.branches[outer].source == self.branches[inner].target for outer, inner in pairwise(word)):
                tree = trees[self.starts[self.branches[word[-1]].source]]
                for symbol in reversed(word):
                    size += symbol not in tree.children
                    limits.TRANSITIONS.enforce(size)
                    tree = tree.children[symbol]
                tree.forbidden |= index < len(ifs.forbidden)
        fallback: list[int | None] = [None] * len(trees)
        for state, tree in enumerate(trees):  # The list grows as the loop runs.
            limits.TRANSITIONS.enforce(len(trees) * len(self.branches))
            shorter, moves = fallback[state], {}
            for branch in leaving[self.interval[state]]:
                symbol = branch.symbol
                target = self.starts[branch.target] if shorter is None else self.transitions[shorter].get(symbol)
                child = tree.children.get(symbol, _Tree() if shorter is None and ifs.by_letter else None)
                if target is None or (child and child.forbidden):
                    continue
                if child:
                    trees.append(child)
                    fallback.append(target)
                    target = self._new_state(symbol, state)
                moves[symbol] = target
            self.transitions.append(moves)

    def _determinise(self, ifs: IFS) -> None:
        """The subset construction, on pairs of a state so far and a vertex of the graph. Merged symbols become one."""
        representative = {symbol: group[0] for group in ifs.merge for symbol in group}
        for symbol, first in representative.items():
            one, other = self.branches[symbol], self.branches[first]
            if (one.source, one.target) != (other.source, other.target):
                raise InputError(f"layout.merge joins the maps {first} and {symbol}, which join different intervals")
        leaving: dict[Hashable, list[tuple[int, Hashable]]] = defaultdict(list)
        for vertex, symbol, following in ifs.graph or [(0, symbol, 0) for symbol in self.branches]:
            leaving[vertex].append((symbol, following))
        old, self.transitions, self.interval, self._arrival = self.transitions, [], list(self.starts), {}
        subsets = [frozenset((state, vertex) for vertex in leaving) for state in self.starts.values()]
        numbers = {subset: state for state, subset in enumerate(subsets)}
        work = 0
        for state, subset in enumerate(subsets):  # The list grows as the loop runs.
            work += sum(len(leaving[vertex]) for _, vertex in subset)
            limits.TRANSITIONS.enforce(work)
            reached = defaultdict(set)
            for old_state, vertex in subset:
                for symbol, following in leaving[vertex]:
                    if symbol in old[old_state]:
                        reached[representative.get(symbol, symbol)].add((old[old_state][symbol], following))
            moves = {}
            for symbol in sorted(reached):
                targets = frozenset(reached[symbol])
                if targets not in numbers:
                    numbers[targets] = self._new_state(symbol, state)
                    subsets.append(targets)
                moves[symbol] = numbers[targets]
            self.transitions.append(moves)

    def name(self, state: int) -> str:
        """A shortest name of the state."""
        word = []
        while state in self._arrival:
            symbol, state = self._arrival[state]
            word.append(symbol)
        return word_text(tuple(word)) if word else f"@{self.interval[state]}"

    def state_named(self, name: str) -> int:
        state: int | None
        if name.startswith(("@", "#")):  # Only an induced shift has states whose names start with #.
            state = self.starts.get(name[1:]) if name[0] == "@" else None
        else:
            word = parse_word(name)
            state = self.starts[self.branches[word[-1]].source] if word[-1] in self.branches else None
            for symbol in reversed(word):
                is_family = isinstance(self.branches.get(symbol), BranchFamily)
                state = None if state is None or is_family else self.transitions[state].get(symbol)
        if state is None:
            raise InputError(f"{excerpt(name)} names no state: it is neither @ and an interval, nor an admissible word")
        return state

    def repeats_for_ever(self, state: int, symbols: Word) -> bool:
        """Whether the symbols, innermost first, can be read again and again from the state."""
        seen = set()
        while state not in seen:
            seen.add(state)
            for symbol in symbols:
                if symbol not in self.transitions[state]:
                    return False
                state = self.transitions[state][symbol]
        return True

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
    """Each leads only to later ones. Kosaraju's algorithm is here so that a verdict rests on no graph library."""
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
