"""The key `parabolic`: inducing on parabolic words (families-certificate.md, part B)."""

from collections.abc import Iterator
from typing import Any

from hdsym.referee.core.basics import Constant, Segment, Symbol, Word, about, need, provides, require
from hdsym.referee.core.line import contains
from hdsym.referee.formulas.expressions import ONE, TWO, N, X, number, sign, substitute
from hdsym.referee.maps.branches import MapBranch, span
from hdsym.referee.maps.conditions import MapSystem
from hdsym.referee.maps.moebius import compose
from hdsym.referee.maps.written import member
from hdsym.referee.options.induced import Induced, read_cycles
from hdsym.referee.tails.alphabets import read_alphabet
from hdsym.referee.tails.quadrature import Tail


class Cycle(Tail):
    """The tail of the powers of a word, which are p + (x - p)/(1 + n gamma (x - p)). Making it checks condition 10."""

    def __init__(self, word: list[tuple[int, MapBranch]], cutoff: int, states: set[int]) -> None:
        self.word, self.states = word, states
        matrices = [branch.matrix for _, branch in self.word]
        require(all(matrices), "a branch is not a Moebius map", "failed")
        a, b, c, d = compose(*filter(None, matrices))
        exactly = sign((a - d) * (a - d) + number(4) * b * c) == 0 and sign(c) and sign(a + d)
        require(exactly, "the word is not parabolic with a finite fixed point", "failed")
        p, gamma, place = (a - d) / (TWO * c), TWO * c / (a + d), self.word[0][1].target
        self.formula = p + (X - p) / (bottom := ONE + N * gamma * (X - p))
        self.powers = [member(place, place, self.formula, n) for n in range(1, cutoff + 1)]
        for n, power in enumerate(self.powers, 1):  # in the cx + d of its matrix, large terms would cancel
            power.slope = substitute(bottom, N, n) ** -TWO
        hats: Any = [[-p, 1]], [[-gamma * p, gamma], [1, 0]], [[1]]
        super().__init__(self.powers[-1], read_alphabet("1.."), cutoff, p, hats)

    def check_convergent(self, t: Constant, components: list[set[int]]) -> None:
        if any(self.states <= component for component in components):
            super().check_convergent(t, components)

    def image(self, domain: Segment) -> Segment:
        holds = contains(domain, (self.limit, self.limit))
        require(not holds, "condition 6: a domain holds a parabolic point", "failed")
        return super().image(domain)

    def sources(self, domain: Segment) -> Iterator[tuple[Symbol, Segment]]:
        """The symbols of the word from the inside, each with the Y of B4 that it is applied to."""
        reach = span([self.limit, *domain])
        for j, branch in reversed(self.word):
            yield j, reach
            reach = branch.image(reach)


@provides("the key parabolic")
def induce(system: MapSystem) -> None:
    def powers(i: int, word: Word, cutoff: int, states: set[int]) -> dict[Symbol, Any]:
        with about(f"condition 10, cycle {i}"):
            cycle = Cycle([(j, system.automaton.branches[j]) for j in word], cutoff, states)
        branches: dict[Symbol, Any] = {f"(cycle {i})^{n}": b for n, b in enumerate([*cycle.powers[:-1], cycle], 1)}
        system.cycles.update(dict.fromkeys(branches, cycle))
        return branches

    cycles = read_cycles(system)
    if "merge" in system.layout:  # its automaton lacks the new suffix states
        need("the key merge")(system)
    system.substitutes = dict.fromkeys(("lower", "upper"), Induced(system.automaton, cycles, powers))
