"""The automaton of library/Presentation.v, and the deterministic one that reads the same words from the inside."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from hdsym.exporters.coq import scope
from hdsym.exporters.coq.scope import Subject
from hdsym.model.ifs import Branch, Interval
from hdsym.model.json_values import Word


class State(NamedTuple):
    """A row of the table. Coq recomputes these lists, and compares them item by item."""

    vertex: Word
    pending: tuple[Word, ...]


class Automaton:
    """A *subset* is the set of states from which a word can be read; its transitions put one more map outside."""

    def __init__(self, subject: Subject) -> None:
        self.subject, ifs = subject, subject.ifs
        scope.WORDS.enforce(len(ifs.forbidden))
        self.places = subject.places
        self.blocks = subject.blocks or tuple((digit,) for digit in subject.alphabet)
        first: dict[object, Branch] = {}
        # By symbol. Branches with one formula between the same intervals are one map, which is the first of them.
        self.maps = {T.symbol: first.setdefault((T.source, T.target, T.formula), T) for T in ifs.branches}
        self.starts: list[Word] = [()] if self.blocks else sorted({(self.places[b.target],) for b in ifs.branches})
        self.table = [State(vertex, ()) for vertex in self.starts]
        self.subsets: list[frozenset[int]] = []
        self.interval_names: list[str] = []
        self.transitions: list[dict[Branch, int]] = []
        self.entrances: dict[str, int] = {}  # For each interval, the subset of the empty word.
        self._determinise(self._explore())

    def _arcs(self, vertex: Word) -> Iterator[tuple[int, Word]]:
        if self.blocks:
            return ((word[0], word[1:]) for word in ([vertex] if vertex else self.blocks))
        branches = self.subject.ifs.branches
        return ((b.symbol, (self.places[b.source],)) for b in branches if (self.places[b.target],) == vertex)

    def _explore(self) -> dict[int, list[tuple[int, int]]]:
        """Fill the table. For each state, the maps that lead to it and the states that they come from."""
        begun = defaultdict(list)
        for word in self.subject.ifs.forbidden:
            begun[word[0]].append(word[1:])
        numbers = {state: index for index, state in enumerate(self.table)}
        outward = defaultdict(list)
        for index, state in enumerate(self.table):  # The list grows as the loop runs.
            scope.STATES.enforce(len(self.table))
            for symbol, inner in self._arcs(state.vertex):
                following = State(inner, (*(w[1:] for w in state.pending if w[0] == symbol), *begun[symbol]))
                if () not in following.pending:
                    if numbers.setdefault(following, len(numbers)) == len(self.table):
                        self.table.append(following)
                    outward[numbers[following]].append((self.maps[symbol].symbol, index))
        return outward

    def _determinise(self, outward: dict[int, list[tuple[int, int]]]) -> None:
        numbers: dict[frozenset[int], int] = {}

        def number_of(subset: frozenset[int], interval: str) -> int:
            if subset not in numbers:
                scope.STATES.enforce(len(numbers) + 1)
                numbers[subset] = len(numbers)
                self.subsets.append(subset)
                self.interval_names.append(interval)
            return numbers[subset]

        for name, place in self.places.items():
            if here := frozenset(i for i, state in enumerate(self.table) if self.blocks or state.vertex == (place,)):
                self.entrances[name] = number_of(here, name)
        for subset in self.subsets:  # The list grows as the loop runs.
            reached = defaultdict(set)
            for inner in subset:
                for number, outer in outward[inner]:
                    reached[number].add(outer)
            maps = (self.maps[number] for number in sorted(reached))
            self.transitions.append({T: number_of(frozenset(reached[T.symbol]), T.target) for T in maps})

    def interval(self, subset: int) -> Interval:
        return self.subject.ifs.intervals[self.interval_names[subset]]

    def may_begin(self, subset: int) -> bool:
        """Whether the words of the subset can stand at the very front, as a whole block can."""
        return any(self.table[state].vertex in self.starts for state in self.subsets[subset])
