"""Systems on the line whose conditions have to be proved, and condition 3: long words contract."""

from contextlib import suppress
from typing import Any

from gmpy2 import mpq

from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.core.basics import DOWN, STEPS, Segment, Steps, Stop, Symbol, TooWide, Word, need, precision, require
from hdsym.referee.core.bounds import Bound
from hdsym.referee.core.line import LineSystem, check_operators, local_operators, point
from hdsym.referee.core.reading import quote
from hdsym.referee.core.systems import Automaton
from hdsym.referee.formulas.calculus import value_on
from hdsym.referee.formulas.expressions import ONE, enclosures


def check_contracting(automaton: Automaton, segments: dict[int, Segment]) -> None:
    """Condition 3, from these states. Find finitely many pairs of a segment and a word with |T_w'| < 1 there, such that
    each long path, at each point, begins with one of them. It then splits into short blocks that all contract."""
    stack = [(first, mpq(0), mpq(1), tuple[Any, ...](), first) for first in reversed(segments)]
    budget = 10 * (STEPS + len(automaton.branches) + len(segments))
    free = not (automaton.system.forbidden or automaton.system.cycles)
    while stack:
        first, low, high, word, state = stack.pop()
        budget -= len(word)
        affordable = budget > 0 and len(word) <= 100 and high - low > mpq(1, 2**40)
        require(affordable, "condition 3: cannot show that long words contract", "undecided")
        with suppress(TooWide):
            starts = [point(segments[first], place) for place in (low, high)]
            ends, slope, tails = [*map(Interval.of, starts)], Interval.of(1), any(branch.is_tail for branch in word)
            for branch in word:  # innermost first; the maps are monotone, and T_M is the steepest of its tail
                steepest = branch.first if branch.is_tail else branch
                slope *= abs(value_on(ends[0].hull(ends[1]), steepest.slope))
                ends = [value_on(end, steepest.map) for end in ends]
                ends = [ends[0].hull(ends[1]), Interval.of(branch.limit)] if branch.is_tail else ends
            if slope.hi < 1:
                continue
            if word and not tails and (state == first or (free and word[0].source == word[-1].target)):
                moves = [end - Interval.of(start) for start, end in zip(starts, ends, strict=True)]
                if slope.lo > 1 or any(abs(move).lo == 0 for move in moves):
                    need("fixed points")(word, slope, starts, moves)
            if slope.hi <= DOWN.mul(slope.lo, 2) or (tails and (high - low) * 2 ** len(word) <= 1):
                steps = automaton.steps[state].items()  # halving would gain little, so look at longer words
                stack += [(first, low, high, (*word, automaton.branches[j]), after) for j, after in steps]
                continue
        stack += [(first, low, (low + high) / 2, word, state), (first, (low + high) / 2, high, word, state)]


class MapSystem(LineSystem):
    summands = "admissible words in these maps"

    def __init__(self, certificate: dict[str, Any]) -> None:
        self.groups: list[Word] = []  # of merged branches
        self.cycles: dict[Symbol, Any] = {}  # for each power of a parabolic word
        self.hulls: Any = None  # if conditions 1 to 3 are proved only along admissible words
        super().__init__(certificate)
        for name, (left, right) in self.domains.items():
            require(left < right, f"the interval {quote(name)} must have positive length")
        self.along_words = need("hulls") if self.forbidden and not self.cycles else None
        self.checks.append(self.check_maps)

    def check_branches(self) -> None:
        """Conditions 1 and 2 hold by construction, unless a subclass proves them here."""

    def check_maps(self) -> None:
        automaton = self.substitutes["upper"] if self.cycles else self.automaton
        try:
            self.check_branches()
            states = range(len(automaton.steps if self.cycles else self.domains))
            scales = (next(enclosures(ONE / (b - a))).scaled(0)[1].bit_length() for a, b in self.domains.values())
            with precision(4 * min(max([16, *scales]), 4096)):  # enough to tell the points of a short interval apart
                check_contracting(automaton, {state: self.domains[automaton.places[state]] for state in states})
        except Stop:
            if not self.along_words:
                raise
            self.hulls = self.along_words(self)

    def check_component(self, bound: Bound, steps: Steps) -> None:
        if self.hulls:
            self.hulls.check_domains(bound, steps)
        operators = local_operators(bound, steps)
        if bound.side == "lower" and self.check_open_set:
            self.check_open_set(bound.automaton, operators)
        check_operators(bound, operators)
