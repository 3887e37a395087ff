"""Intervals as a page names them, cuts them into pieces, and bounds their images."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product

from hdsym.checker import balls
from hdsym.checker.constants import compare, enclose, rational_bounds
from hdsym.checker.evaluation import Unbounded, contains, evaluate, part_of
from hdsym.model.errors import Undecided
from hdsym.model.formula import FUNCTIONS, Formula, X, apply, derivative, number
from hdsym.model.ifs import IFS, Interval
from hdsym.model.notation import listed
from hdsym.model.numbers import leading_place, round_down, round_up
from hdsym.report.figures import figure, near, tidied
from hdsym.report.system import domain_names

LONGEST_END = 24  # Characters of a constant in the table of the maps,
_SHORT_END = 12  # and in any other.
_LENGTHS = (80, 60, 50, 40, 30, 25, 20, 15, 10)
Range = tuple[Fraction, Fraction]


@dataclass(frozen=True, eq=False)
class NamedInterval:
    """An interval with a name, such as I or J_2."""

    name: str
    ends: Interval

    def point(self, value: Formula) -> str:
        """An end with a long formula goes by the interval's name."""
        if value in self.ends and (len(str(value)) > _SHORT_END or "tan" in str(value)):
            return f"{'min' if value == self.ends[0] else 'max'} {self.name}"
        return str(value) if value in self.ends or value.value is None else figure(value.value)

    def part(self, ends: Interval) -> str:
        return f"[{self.point(ends[0])}, {self.point(ends[1])}]"

    def definition(self) -> str:
        return f"{self.name} = [{tidied(self.ends[0])}, {tidied(self.ends[1])}]"

    def example(self, name: str, formula: Formula) -> str:
        values = (f"${name}({self.point(end)}) ~= {figure(near(formula.at(end)))}$" for end in self.ends)
        return f"For example, {listed(values)}."

    def partition(self, passes: Callable[[Interval], object], most: int) -> list[Interval]:
        """Pieces with round ends that cover the interval and pass, each as long as can be; or none."""
        pieces: list[Interval] = []
        left, end = self.ends
        while len(pieces) < most and (right := next((b for b in _round_ends(left, end) if passes((left, b))), None)):
            pieces.append((left, right))
            if right == end:
                return pieces
            left = right
        return []


def named_intervals(ifs: IFS, letter: str = "I") -> dict[str, NamedInterval]:
    return {key: NamedInterval(letter + name[1:], ifs.intervals[key]) for key, name in domain_names(ifs).items()}


def spaced(ends: Interval, steps: int) -> list[Formula]:
    a, b = ends
    return [a, *(a + (b - a) * Fraction(k, steps) for k in range(1, steps)), b]


def _round_ends(left: Formula, end: Formula) -> Iterator[Formula]:
    yield end
    start = left.value if left.value is not None else balls.upper(enclose(left))
    first = leading_place(balls.upper(enclose(end - left)))
    for place in range(first, first + 4):
        for length in _LENGTHS:
            right = number(round_down(start + length / Fraction(10) ** (place + 1), place + bool(length % 10)))
            if compare(left, right) < 0 and compare(right, end) < 0:
                yield right


def enclosing(
    images: Sequence[Interval], targets: Sequence[NamedInterval], apart: Sequence[tuple[int, int]] = ()
) -> list[str] | None:
    """Short intervals that hold the images and lie in their targets, with disjoint interiors for the pairs `apart`."""
    marks = [list(target.ends) for target in targets]
    for i, j in apart:
        marks[i] += images[j]
        marks[j] += images[i]
    with suppress(Undecided):
        exact = [[_exact_end(end, marks[k]) for end in ends] for k, ends in enumerate(images)]
        for places in range(3, 13):
            rounded = zip(exact, (rounded_outward(ends, places) for ends in images), strict=True)
            printed = [(known[0] or low, known[1] or high) for known, (low, high) in rounded]
            placed = list(zip(targets, printed, strict=True))
            are_apart = (any(compare(printed[k][1], printed[i + j - k][0]) <= 0 for k in (i, j)) for i, j in apart)
            if all(contains(K.ends, ends) for K, ends in placed) and all(are_apart):
                texts = [K.part(ends) for K, ends in placed]
                return texts if max(map(len, texts)) <= 2 * LONGEST_END else None
    return None


def apart_if_possible(images: Sequence[Interval], targets: Sequence[NamedInterval]) -> tuple[list[str] | None, bool]:
    """Intervals as from `enclosing`, and whether those in one target have disjoint interiors."""
    pairs = [(i, j) for i, j in combinations(range(len(images)), 2) if targets[i] is targets[j]]
    apart = enclosing(images, targets, pairs)
    return apart or enclosing(images, targets), apart is not None


def rounded_outward(ends: Interval, places: int) -> Interval:
    low, high = (end.value or pick(enclose(end)) for end, pick in zip(ends, (balls.lower, balls.upper), strict=True))
    return number(round_down(low, places)), number(round_up(high, places))


def _exact_end(end: Formula, marks: list[Formula]) -> Formula | None:
    """An end that touches something cannot be rounded."""
    equal = [mark for mark in marks if compare(mark, end) == 0]
    if equal:
        return equal[0] if equal[0] in marks[:2] else min([end, *equal], key=lambda value: len(str(value)))
    return end if end.value is not None and len(str(end)) <= 5 else None


def range_on(formula: Formula, interval: Interval, depth: int) -> Range:
    """By interval arithmetic as it is done by hand, which is tighter than that of balls, on 2^depth equal parts.

    Raises Unbounded unless every part of the formula is certainly defined.
    """
    values = [end for k in range(2**depth) for end in _range(formula, _hull(part_of(interval, k, depth)))]
    return min(values), max(values)


def _hull(constants: Iterable[Formula]) -> Range:
    bounds = [rational_bounds(constant, 96) for constant in constants]
    if None in bounds:
        raise Unbounded
    ends = [end for pair in bounds for end in pair or ()]
    return min(ends), max(ends)


def _range(formula: Formula, x: Range) -> Range:
    """An operation has its extremes at the corners, unless it turns or is undefined in between."""
    if not formula.has_x or formula.op == "x":
        return x if formula.has_x else _hull([formula])
    op, ranges = formula.op, [_range(arg, x) for arg in formula.args]
    (low, high), corners = ranges[0], list(product(*ranges))
    if op in FUNCTIONS:
        around = balls.ball(low).union(balls.ball(high))
        value, slope = (evaluate(part, [around])[0] for part in (apply(op, X), derivative(apply(op, X))))
        if slope.contains(0) and op != "exp":
            return balls.lower(value), balls.upper(value)
    elif op == "/" and not ranges[1][0] * ranges[1][1] > 0:
        raise Unbounded
    elif op == "^" and low <= 0:
        is_whole = formula.args[1].integer is not None
        if (low < 0 and not is_whole) or (high >= 0 and not ranges[1][0] > 0):
            raise Unbounded
        corners += [(Fraction(0), ranges[1][0])] * (high > 0)
    return _hull(apply(op, *map(number, corner)) for corner in corners)
