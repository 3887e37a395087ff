"""Candidate certificates for d(T), and for the two sides of t_1. Only a checker can say that one holds."""

import math
from collections.abc import Iterator
from fractions import Fraction

from hdsym.checker.spectrum import at_most_three, enclose_threshold
from hdsym.model.certificate import Bound
from hdsym.model.errors import Undecided
from hdsym.model.numbers import leading_place, rational_text, round_down, round_up
from hdsym.model.spectrum import SpectrumData
from hdsym.search.components import CAUTIONS, Components
from hdsym.search.numbers import bits_below
from hdsym.search.options import SearchOptions
from hdsym.search.solver import Solver
from hdsym.search.spectrum_floats import PRESSURE_ERROR, Subshift
from hdsym.search.spectrum_words import WordLists

HALF = Fraction(1, 2)
MOST_LIST_DIGITS = 40_000  # At effort 1.
_SPARE_BITS = 12
_ROOM = Fraction(7, 10)  # The share of the width that the two sets may take. The rest is for margins and rounding.
_FAR_BELOW_HALF = 0.47  # Even for the rough dimension.


class _Solved:
    """A set, with its dimension found well within some width."""

    def __init__(self, shift: Subshift, width: Fraction, options: SearchOptions) -> None:
        self.system = Components(shift.system, options)
        self.leader: Solver | None = None
        self.dimension = Fraction(0)
        if self.system.branching:
            self.leader, self.dimension = self.system.dimension(bits_below(width) + _SPARE_BITS)

    def bound(self, side: str, t: Fraction, caution: int) -> Bound:
        self.system.caution = caution
        return self.system.bound(side, self.leader, rational_text(t))


def _finer(lists: WordLists, goal: float, options: SearchOptions) -> WordLists | None:
    finer = lists.refined(goal)
    return finer if finer and finer.size <= MOST_LIST_DIGITS * options.check.effort else None


def _side_of_half(lists: WordLists, options: SearchOptions) -> int:
    """1 if the inner set seems to have dimension above 1/2, −1 if the outer one has less, and otherwise 0."""
    if lists.measure.dimension < _FAR_BELOW_HALF:
        return -1

    def excess(shift: Subshift) -> float:
        """Has the sign of dimension − 1/2 and about its size, or is 0."""
        if lists.doubt > 10 * PRESSURE_ERROR:
            pressure = shift.pressure_at_half()
            return pressure if abs(pressure) > PRESSURE_ERROR else 0
        width = Fraction(lists.doubt or 1e-40)
        difference = _Solved(shift, width, options).dimension - HALF
        return float(difference) if abs(difference) > width / 100 else 0

    outer = excess(lists.outer_shift)
    return -1 if outer < 0 else int(outer > lists.doubt / 2 and excess(lists.inner_shift) > 0)


def _one_sided(threshold: str, lists: WordLists, side: int, options: SearchOptions) -> Iterator[SpectrumData]:
    """d(T) = 1 for the side 1, and d(T) < 1 for the side −1."""
    width = Fraction(lists.doubt or 1e-40) / 100
    solved = _Solved(lists.inner_shift if side > 0 else lists.outer_shift, width, options)
    for caution in CAUTIONS:
        if side > 0:
            yield SpectrumData(threshold, inner=lists.inner, lower=solved.bound("lower", HALF, caution))
        else:
            yield SpectrumData(threshold, outer=lists.outer, upper=solved.bound("upper", HALF, caution))


def enclosures(threshold: str, digits: int, options: SearchOptions) -> Iterator[SpectrumData]:
    """Bounds on d(T) within 10^-digits, or the best ones that the budget allows."""
    if at_most_three(threshold):
        yield SpectrumData(threshold)
        return
    digits = max(digits, 1)
    width, lists = Fraction(1, 10**digits), WordLists(enclose_threshold(threshold))
    stages, goal, side = [lists], float(width) / 3, 0
    while True:
        # Whether d(T) = 1 is worth a few more rounds than the digits need, while floats can tell.
        telling = side == 0 and (lists.doubt > 100 * PRESSURE_ERROR or not lists.doubt)
        if telling and (side := _side_of_half(lists, options)) > 0:
            yield from _one_sided(threshold, lists, side, options)
            return
        reached = max(0, int(-math.log10(max(lists.doubt, 1e-300))))
        options.check.progress("growing words", min(digits, reached), digits)
        unsettled = telling and side == 0
        finer = _finer(lists, 0 if unsettled else goal, options) if unsettled or lists.doubt > goal else None
        if finer is None:
            pair = _finest_pair(stages, width, options)
            if pair.lists is lists and pair.gap > _ROOM * width and lists.doubt <= goal:
                goal = lists.doubt * float(width / pair.gap) / 3
                finer = _finer(lists, goal, options)
        if finer is None:
            break
        stages.append(lists := finer)
    places = digits if pair.gap <= _ROOM * width else min(digits, leading_place(pair.gap) + 1)
    yield from pair.candidates(threshold, places)


class _Pair:
    """The inner and the outer set of one stage, solved."""

    def __init__(self, lists: WordLists, width: Fraction, options: SearchOptions) -> None:
        if lists.measure.dimension > _FAR_BELOW_HALF:
            width = min(width, Fraction(1, 10**12))  # d(T) < 1 may hold by a finer margin than was asked for.
        self.lists, self.width = lists, max(width, Fraction(lists.doubt) / 10)
        self.outer = _Solved(lists.outer_shift, self.width, options)
        self.inner = _Solved(lists.inner_shift, self.width, options)
        self.gap = 2 * (min(self.outer.dimension, HALF) - self.inner.dimension)

    def candidates(self, threshold: str, places: int) -> Iterator[SpectrumData]:
        low, high = _bracket(2 * self.inner.dimension, 2 * self.outer.dimension, places)
        if self.outer.dimension < HALF - self.width / 1000:
            high = min(high, Fraction(1))
        for caution in CAUTIONS:
            lower = self.inner.bound("lower", low / 2, caution) if low > 0 else None
            upper = self.outer.bound("upper", high / 2, caution) if high <= 1 or not lower else None
            inner, outer = self.lists.inner if lower else (), self.lists.outer if upper else ()
            yield SpectrumData(threshold, inner, lower, outer, upper)


def _finest_pair(stages: list[WordLists], width: Fraction, options: SearchOptions) -> _Pair:
    """The last stage that can be solved. Just above 3 the automata are long cycles, on which iteration is slow."""
    try:
        return _Pair(stages[-1], width, options)
    except Undecided:
        if coarser := [lists for lists in stages if 2 * lists.size < stages[-1].size]:
            return _finest_pair(coarser, width, options)
        raise


def _bracket(least: Fraction, most: Fraction, places: int) -> tuple[Fraction, Fraction]:
    """Short bounds, not close to either value. They are 10^-places apart at most, if the values leave room."""
    width = Fraction(1, 10**places)
    for shown in (places, places + 1):
        low, high = round_down(least - width / 50, shown), round_up(most + width / 50, shown)
        if high - low <= width:
            break
    return min(low, Fraction(1)), high


def transition_bracket(digits: int, options: SearchOptions) -> tuple[Iterator[SpectrumData], Iterator[SpectrumData]]:
    """Candidates for d(T) < 1 and for d(T + 10^-digits) = 1, by bisection over the decimals between 3 and 4."""
    scale = 10**digits
    ends: dict[int, int] = {-1: 3 * scale, 1: 4 * scale}
    settled: dict[int, WordLists] = {}
    steps = scale.bit_length()
    while ends[1] - ends[-1] > 1:
        options.check.progress("bisecting", steps - (ends[1] - ends[-1]).bit_length(), steps)
        middle = (ends[-1] + ends[1]) // 2
        side, lists = _settle(Fraction(middle, scale), (middle - ends[-1]) / scale, options)
        ends[side], settled[side] = middle, lists
    below, above = (
        _one_sided(rational_text(Fraction(ends[side], scale)), settled[side], side, options) for side in (-1, 1)
    )
    return below, above


def _settle(threshold: Fraction, distance: float, options: SearchOptions) -> tuple[int, WordLists]:
    """The side of t_1 on which the threshold seems to lie, at most that far away, and lists that show it."""
    lists: WordLists | None = WordLists((threshold, threshold))
    while lists:
        if lists.doubt < distance and (side := _side_of_half(lists, options)):
            return side, lists
        last, lists = lists, _finer(lists, 0, options)
    advice = ", or raise --effort" if last.refined(0) else ""  # Otherwise a limit of the checker was met.
    raise Undecided(
        f"the word lists grew too long to tell whether d({rational_text(threshold)}) = 1; t_1 seems to lie within "
        f"{2 * distance:.0e} of that point (not rigorous). Ask for fewer digits{advice}"
    )
