"""What all kinds of system share, and their automaton (section 3)."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import pairwise
from typing import Any, cast

from hdsym.referee.core.basics import PROVIDED, Symbol, Word, limit, need, require
from hdsym.referee.core.reading import listing, quote, read_list, read_name, read_object, read_text, read_word


def suffix_steps(system: Any) -> list[dict[Symbol, int]]:
    """Where each branch leads from each suffix state, or node. The first are the empty words at the intervals."""
    branches, roots = system.branches, {name: i for i, name in enumerate(system.domains)}
    children: dict[tuple[int, Symbol], int] = {}

    def insert(word: tuple[int, ...]) -> int:
        node = roots[branches[word[-1]].source]
        for j in reversed(word):
            node = children.setdefault((node, j), len(roots) + len(children))
        return node

    # A word that does not compose is discarded, so that its suffixes are not nodes.
    words = [w for w in system.forbidden if all(branches[j].source == branches[k].target for j, k in pairwise(w))]
    dead = {insert(word) for word in words}
    for word in system.remembered:
        insert(word)
    first_steps: list[dict[Symbol, int]] = [{} for _ in roots]
    for j, branch in branches.items():
        first_steps[roots[branch.source]][j] = roots[branch.target]
    steps: list[dict[Symbol, int]] = [{} for _ in range(len(roots) + len(children))]
    queue = list(enumerate(first_steps))  # a node, and the steps of its longest proper prefix that is a node
    for node, fallback in queue:
        limit("states times branches", len(queue) * len(branches))
        for j, shorter in fallback.items():
            if (child := children.get((node, j))) not in dead:
                steps[node][j] = shorter if child is None else child
                if child is not None:
                    queue.append((child, steps[shorter]))
    return steps


class Automaton:
    """The states that `follow` reaches from the starts, numbered from 0. Branch j leads from s to steps[s][j]."""

    def __init__(self, system: Any, starts: Iterable[Any], follow: Callable[[Any], dict[Symbol, Any]]) -> None:
        self.system, self.branches, self.places = system, system.branches, list(system.domains)
        self.starts = {name: i for i, name in enumerate(self.places)}
        self.parents: dict[int, tuple[Symbol, int]] = {}
        self.steps: list[dict[Symbol, int]] = []
        numbers = {state: i for i, state in enumerate(starts)}
        states = list(numbers)
        for state in states:
            limit("states", len(states))
            for j, after in (steps := follow(state)).items():
                if numbers.setdefault(after, len(states)) == len(states):
                    self.parents[len(states)] = j, len(self.steps)
                    self.places.append(self.branches[j].target)
                    states.append(after)
            self.steps.append({j: numbers[after] for j, after in steps.items()})

    def name(self, state: int) -> str:
        word = []
        while state in self.parents:
            j, state = self.parents[state]
            word.append(str(j))
        return quote(" ".join(word) or f"@{self.places[state]}")

    def find(self, name: Any) -> int:
        word = () if read_text(name, "a state name").startswith("@") else read_word(name)
        state = self.starts.get(self.branches[word[-1]].source if word and word[-1] in self.branches else name[1:], -1)
        for j in reversed(word):
            state = self.steps[state].get(j, -1) if state >= 0 and self.system.has_symbol(j) else -1
        require(state >= 0, f"the name {quote(name)} reaches no state")
        return state

    def components(self) -> list[set[int]]:
        """Kosaraju's algorithm: search forwards, and then backwards from the states that finished last."""
        finished, seen, before, components = [], set(), defaultdict(set), []
        stack = [(-1, iter(range(len(self.steps))))]
        while stack:
            if (state := next((s for s in stack[-1][1] if s not in seen), None)) is None:
                finished.append(stack.pop()[0])
            else:
                seen.add(state)
                stack.append((state, iter(list(self.steps[state].values()))))
                for after in self.steps[state].values():
                    before[after].add(state)
        for start in reversed(finished):
            found = [start] if start in seen else []
            seen.discard(start)
            for state in found:
                found.extend(new := before[state] & seen)
                seen -= new
            if len(found) > 1 or (found and start in before[start]):
                components.append(set(found))
        return components


class System:
    """A kind is a subclass. It gives `read_piece`, `check_component`, and the attributes that have no value here."""

    system_keys: tuple[str, str]  # the required, and the optional
    layout_keys, closing = ("", ""), ""  # the last is what follows from any bound, as a sentence
    options: tuple[str, ...] = "matrix", "by_letter", "merge", "parabolic", "known_up_to"  # keys with modules, in order
    domains: dict[str, Any]
    branches: dict[Symbol, Any]  # each has a source, a target and `is_tail`
    read: Callable[..., None]  # sets the domains and the branches
    check_open_set: Callable[..., None] | None = None  # unless that condition holds by construction
    phrase: Callable[..., str]  # names the set, with long lists whole or not

    def __init__(self, certificate: dict[str, Any]) -> None:
        self.certificate = certificate
        self.keys = read_object(certificate["system"], "system", self.system_keys[0], f"{self.system_keys[1]} name")
        self.layout = read_object(certificate.get("layout", {}), "layout", *self.layout_keys)
        read_name(self.keys.get("name", "no name"))
        self.checks: list[Callable[[], object]] = []  # what is to be proved besides the bounds
        self.remembered: list[Word] = []  # more words whose suffixes are states
        self.substitutes: dict[str, Automaton] = {}  # by side, for a bound on the dimension that has another automaton
        self.read()
        self.forbidden = [self.read_symbols(word) for word in read_list(self.keys.get("forbid", []), "forbid", 0)]
        for key in (key for key in self.options if key in self.keys or key in self.layout):
            need(f"the key {key}")(self)

    def has_symbol(self, j: int) -> bool:
        return j in self.branches and not self.branches[j].is_tail

    def read_symbols(self, value: Any) -> Word:
        require(all(map(self.has_symbol, word := read_word(value))), f"{quote(value)} has a symbol of no single branch")
        return word

    @cached_property
    def automaton(self) -> Automaton:
        return Automaton(self, range(len(self.domains)), suffix_steps(self).__getitem__)

    def opening(self, whole: bool) -> str:
        words = listing((f"({' '.join(map(str, word))})" for word in self.forbidden), whole)
        rules = words and f", with the forbidden words {words} (outermost symbol first)"
        return f"Let X be {self.phrase(whole)}{rules}."


def read_system(value: Any) -> System:
    certificate = read_object(value, "the certificate", "format version claim system", "layout lower upper")
    require(isinstance(keys := certificate["system"], dict), "system must be an object")
    kinds = PROVIDED.keys() & {f"the kind {key}" for key in keys}
    kind = max(kinds, default=f"a system with the keys {quote(list(keys))}")  # `mod` outranks `expanding`
    return cast(System, need(kind)(certificate))
