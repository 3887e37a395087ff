"""A check for every real value of the parameter. On each cell, the ordinary checker takes it for a constant."""

from collections import deque
from collections.abc import Callable
from typing import TypeVar

from hdsym.checker.balls import approximately
from hdsym.checker.constants import enclose, point_text, rational_bounds, sign
from hdsym.model.errors import NotProved, Undecided
from hdsym.model.formula import Formula, Parameter, number
from hdsym.model.grammar import parameter_as
from hdsym.model.ifs import Interval
from hdsym.model.numbers import simplest_between

T = TypeVar("T")
_CUTS, _DEPTH = 600, 80


def at_value(name: str, value: Formula, refusal: NotProved) -> NotProved:
    """The same refusal, which names the value and has it as its witness."""
    where = (
        f"near {name} = {rough_text(value)}" if isinstance(refusal, Undecided) else f"at {name} = {point_text(value)}"
    )
    named = type(refusal).__new__(type(refusal))
    NotProved.__init__(named, f"{where}, {refusal}", str(value))
    return named


def rough_text(value: Formula) -> str:
    """A long fraction says little, where only its neighbourhood is meant."""
    return approximately(enclose(value)) if value.value and value.value.denominator > 1000 else point_text(value)


def cut_of(ends: Interval) -> Formula:
    """A simple rational strictly between the ends, near their middle. Cuts so made soon reach any simple rational."""
    precision = 256 + 8 * sum(len(str(end)) for end in ends)
    first, last = (rational_bounds(end, precision) for end in ends)
    if not (first and last and first[1] < last[0]):
        raise Undecided(f"{point_text(ends[0])} and {point_text(ends[1])} are too close to be told apart")
    third = (last[0] - first[1]) / 3
    return number(simplest_between(first[1] + third, last[0] - third))


def at_point(name: str, value: Formula, check: Callable[[], T]) -> T:
    try:
        with parameter_as(Parameter(name, value, value)):
            return check()
    except NotProved as refusal:
        raise at_value(name, value, refusal) from None


def for_every_value(name: str, ends: Interval, check: Callable[[], T], effort: int) -> list[tuple[Parameter, T]]:
    """Cells that cover the closed interval, each with what `check` returned there.

    A segment that does not pass is cut, so only a point gives a failure. Going breadth first meets a stretch of
    failures before its boundary, where no segment would ever pass.
    """
    if not sign(ends[1] - ends[0]) > 0:
        raise Undecided(f"the range of {name} is empty")
    passed = [(Parameter(name, end, end), at_point(name, end, check)) for end in ends]
    pending, cuts = deque([(ends, 0)]), 0
    while pending:
        (low, high), depth = pending.popleft()
        try:
            with parameter_as(cell := Parameter(name, low, high)):
                passed.append((cell, check()))
        except NotProved as refusal:
            cut, cuts = cut_of((low, high)), cuts + 1
            passed.append((Parameter(name, cut, cut), at_point(name, cut, check)))
            pending += [((low, cut), depth + 1), ((cut, high), depth + 1)]
            if depth > _DEPTH * effort or cuts > _CUTS * effort:
                doubt = Undecided(f"the hypotheses are shown only at single values: {refusal}")
                raise at_value(name, cut, doubt) from None
    return passed
