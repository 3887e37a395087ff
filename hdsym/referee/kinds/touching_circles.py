"""Circles that touch (plane-families-certificate.md, section 2)."""

from functools import reduce
from typing import Any

from hdsym.referee.core.basics import Symbol, Word, about, provides, require
from hdsym.referee.formulas.expressions import TWO, number
from hdsym.referee.kinds.reflections import Reflections
from hdsym.referee.options.induced import Induced, read_cycles
from hdsym.referee.plane.geometry import NOUGHT, UNIT, Map, is_zero
from hdsym.referee.translations.families import FamilyForm, FamilySystem, Members
from hdsym.referee.translations.sums import Cone


@provides("circles that touch")
class TouchingCircles(FamilySystem, Reflections):
    layout_keys, options, least_gap = ("parabolic", ""), (), 0

    def __init__(self, certificate: dict[str, Any]) -> None:
        super().__init__(certificate)
        self.require_version()
        require(certificate["claim"] != "pressure", "the pressure is not defined here for circles that touch")
        cycles, self.symbols = read_cycles(self), len(self.branches)
        induced = Induced(self.automaton, cycles, self.powers)
        self.substitutes, self.branches = dict.fromkeys(("lower", "upper"), induced), induced.branches

    def powers(self, i: int, word: Word, cutoff: int, states: set[int]) -> dict[Symbol, Members]:
        """The n-th is p + 1/(1/(z - p) + n gamma), and has the n-th symbol after that of the tail."""
        parabolic, place = reduce(Map.after, (self.branches[j].map for j in word)), self.branches[word[0]].target
        a, b, c, d = parabolic.entries
        with about(f"condition 9, cycle {i}"):
            require(not parabolic.anti, "the word is anticonformal", "failed")
            exactly = is_zero((a - d) * (a - d) + (b * c).times(number(4))) and not is_zero(c)
            require(exactly, "the word is not parabolic with a finite fixed point", "failed")
        p, gamma, first = (a - d) / c.times(TWO), c.times(TWO) / (a + d), self.symbols + 1
        form, self.symbols = FamilyForm(p, Map([NOUGHT, UNIT, UNIT, -p])), self.symbols + cutoff
        cones = [Cone(gamma.times(number(cutoff)), (gamma,)), *(Cone(NOUGHT, (gamma,), (n,)) for n in range(1, cutoff))]
        return {j: Members.of(place, form, [cone], states) for j, cone in enumerate(cones, first)}
