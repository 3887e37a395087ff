"""The kind `blocks`."""

from collections import defaultdict
from functools import cached_property
from itertools import count

from gmpy2 import mpq

from hdsym.referee.core.basics import Symbol, limit, provides
from hdsym.referee.core.digits import Digit
from hdsym.referee.core.line import LineSystem
from hdsym.referee.core.reading import listing, read_list, read_text, read_word
from hdsym.referee.core.systems import Automaton, suffix_steps


def remainder_steps(blocks: list[tuple[int, ...]]) -> list[dict[Symbol, set[int]]]:
    """For each proper prefix of a block, where each digit leads. The empty prefix is 0."""
    steps: list[dict[Symbol, set[int]]] = [{}]
    longer: dict[tuple[int, int], int] = {}
    for *start, last in blocks:
        prefix = 0
        for a in start:
            if longer.setdefault((prefix, a), len(steps)) == len(steps):
                steps.append({a: {prefix}})
            prefix = longer[prefix, a]
        steps[0].setdefault(last, set()).add(prefix)
    return steps


@provides("the kind blocks")
class Blocks(LineSystem):
    system_keys, layout_keys = ("blocks", "forbid"), ("", "by_letter")
    summands = "admissible words in the maps 1/(a + x), for the digits a"

    def read(self) -> None:
        blocks = [read_text(block, "a word") for block in read_list(self.keys["blocks"], "blocks")]
        limit("branches", sum(block.count(" ") + 1 for block in blocks))
        self.blocks, self.domains = list(map(read_word, blocks)), {"I": (mpq(0), mpq(1))}
        self.branches = {a: Digit(a) for a in sorted({a for block in self.blocks for a in block})}

    @cached_property
    def automaton(self) -> Automaton:
        """A state is a suffix state with a set of remainders."""
        suffixes, remainders, states = suffix_steps(self), remainder_steps(self.blocks), count(1)

        def follow(state: tuple[int, frozenset[int]]) -> dict[Symbol, tuple[int, frozenset[int]]]:
            limit("states times branches", next(states) * len(self.branches))
            left = defaultdict[Symbol, set[int]](set)
            for a, shorter in (step for prefix in state[1] for step in remainders[prefix].items()):
                left[a] |= shorter
            return {a: (node, frozenset(left[a])) for a, node in suffixes[state[0]].items() if a in left}

        return Automaton(self, [(0, frozenset(range(len(remainders))))], follow)

    def phrase(self, whole: bool) -> str:
        blocks = listing((f"({block})" for block in self.keys["blocks"]), whole)
        digits = f"digits are a concatenation of the blocks {blocks}"
        return f"the set of continued fractions [0; a1, a2, ...] whose {digits}"
