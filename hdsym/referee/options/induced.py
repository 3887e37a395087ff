"""Cycles, and the automaton that they induce (families-certificate.md, B1 and B3)."""

from collections.abc import Callable, Mapping
from typing import Any

from hdsym.referee.core.basics import LIMITS, Symbol, Word, limit, require
from hdsym.referee.core.reading import quote, read_list, read_natural, read_object, read_text
from hdsym.referee.core.systems import Automaton, System

LIMITS.update({"cycles": 200, "symbols in a word of a cycle": 200, "cutoff of a cycle": 10_000})
Cycles = list[tuple[str, Word, int]]  # the state, the word and the cutoff of each


class Induced(Automaton):
    """The automaton of B3, which makes all full turns of a cycle at once.

    `powers` takes a cycle's number, word and cutoff, and the states c0 and c0', and gives its branches by symbol.
    """

    def __init__(self, stated: Automaton, cycles: Cycles, powers: Callable[..., Mapping[Symbol, Any]]) -> None:
        self.stated, self.system, self.copies, used = stated, stated.system, dict[str, int](), set[int]()
        self.steps, self.places, self.branches = list(stated.steps), list(stated.places), dict(stated.branches)
        for i, (name, word, cutoff) in enumerate(cycles, 1):
            start = state = stated.find(name)
            first = len(self.steps)
            for m, j in enumerate(reversed(word)):
                require(j in stated.steps[state], f"cycle {i}: the word cannot be read from its state")
                require(state not in used, f"cycle {i}: the state {stated.name(state)} is passed twice")
                used.add(state)
                own = {j: first + m + 1} if m + 1 < len(word) else {}
                self.steps.append({k: after for k, after in stated.steps[state].items() if k != j} | own)
                self.places.append(stated.places[state])
                self.copies[f"#{i}.{m}"], state = first + m, stated.steps[state][j]
            require(state == start, f"cycle {i}: the word does not lead back to its state")
            limit("branches", len(self.branches) + cutoff - i)
            branches = powers(i, word, cutoff, {start, first})
            self.branches.update(branches)
            self.steps[start] = self.steps[first] | dict.fromkeys(branches, first)

    def name(self, state: int) -> str:
        return next((quote(name) for name, copy in self.copies.items() if copy == state), "") or self.stated.name(state)

    def find(self, name: Any) -> int:
        if not read_text(name, "a state name").startswith("#"):
            return self.stated.find(name)
        require(name in self.copies, f"the name {quote(name)} reaches no state")
        return self.copies[name]


def read_cycles(system: System) -> Cycles:
    """It adds their suffix states to the system."""
    limit("cycles", len(items := read_list(system.layout["parabolic"], "parabolic")))
    cycles = []
    for keys in (read_object(item, "a cycle", "state word cutoff") for item in items):
        state, word = read_text(keys["state"], "a state name"), system.read_symbols(keys["word"])
        named = () if state.startswith("@") else system.read_symbols(state)
        limit("symbols in a word of a cycle", max(len(word), len(named)))
        require((cutoff := read_natural(keys["cutoff"])) >= 4, "the cutoff must be at least 4")
        limit("cutoff of a cycle", cutoff)
        system.remembered += [named] if named else []
        cycles.append((state, word, cutoff))
    return cycles
