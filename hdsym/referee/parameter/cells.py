"""A check for every value of the parameter, by running it on cells of the range (section 4).

On a cell the parameter is one more constant, like pi, whose enclosure is the whole cell. Each comparison holds for
every value in the cell, or else ends the run. So a run that returns is also the run at each of those values.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from math import floor
from typing import Any, cast

from gmpy2 import mpq

from hdsym.referee.arithmetic.enclosures import extent
from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.core.basics import Item, Segment, Stop, TooWide, about, precision, provides, require
from hdsym.referee.core.line import on_model
from hdsym.referee.core.models import Model
from hdsym.referee.formulas.calculus import derivative, evaluate
from hdsym.referee.formulas.expressions import Formula, Function, X, number, plainly_nonzero, sign, substitute, vanishes
from hdsym.referee.formulas.parser import NAMES
from hdsym.referee.maps.branches import near

MOST_CELLS = 2000  # the budget of one range
CELL_BITS = 64  # of the Taylor models on a cell
CELLS: dict[Formula, Any] = {}  # by the constant that stands for the parameter


def enclosed(enclosure: Callable[[], Interval]) -> Formula:
    """A new constant, of which nothing else is known."""
    unused: Any = None
    return Formula(Function(enclosure, unused, unused, lambda _: None))


def simplest(low: mpq, high: mpq) -> mpq:
    """A rational of the least denominator from low to high."""
    whole = floor(high)
    return mpq(whole) if whole >= low else whole + 1 / simplest(1 / (high - whole), 1 / (low - whole))


def inverse_of(formula: Formula) -> Any:
    """The Inverse that the formula applies last, if any."""
    return isinstance(formula.op, Function) and getattr(formula.op.order, "__self__", None)


@cache
def has_inverse(formula: Formula) -> bool:
    """No substitution reaches the parameter in it."""
    return bool(inverse_of(formula)) or any(map(has_inverse, formula.parts))


class Cell:
    """A closed segment, less its `ties`: the ends at which a constant with a sign on the rest is 0."""

    def __init__(self, low: Formula, high: Formula) -> None:
        self.ends, self.ties = (low, high), set[Formula]()
        self.value = enclosed(lambda: low.enclosure().hull(high.enclosure()))
        with precision(1024):
            left, right = low.rational or mpq(low.enclosure().hi), high.rational or mpq(high.enclosure().lo)
        require(left < right, "a range is too short to be cut", "undecided")
        self.length = right - left
        self.cut = number(simplest(left + self.length / 4, right - self.length / 4))
        with precision(CELL_BITS):
            self.at = on_model(self.ends, mpq(0), mpq(1), CELL_BITS)
        CELLS[self.value] = self

    def sign(self, g: Formula, derivatives: int = 2) -> int:
        """The one sign of g on the cell. If its derivative has one, g is constant or strictly between its ends."""
        with precision(2 * CELL_BITS), suppress(TooWide):
            if (box := g.enclosure()).lo > 0 or box.hi < 0:
                return 1 if box.lo > 0 else -1
        if model := cell_model(g):
            side = 1 if model.terms[0] > 0 else -1
            if (model if side > 0 else -model).doubtful_point() is None:
                return side
        with suppress(Stop, TooWide):
            if not plainly_nonzero(substitute(g, self.value, self.cut)) and vanishes(g):
                return 0
        with suppress(Stop, TooWide):
            if derivatives and not has_inverse(g):
                left, right = signs = [sign(substitute(g, self.value, end)) for end in self.ends]
                if left * right >= 0:
                    self.sign(substitute(derivative(substitute(g, self.value, X)), X, self.value), derivatives - 1)
                    self.ties.update(end for end, side in zip(self.ends, signs, strict=True) if not side)
                    return left or right
        raise Stop("undecided", "cannot tell whether a comparison comes out the same for all values nearby")


@cache
def cell_of(formula: Formula) -> Cell | None:
    """An inverse may depend on the parameter, though its argument does not."""
    hidden = (inverse.forward, *inverse.segment) if (inverse := inverse_of(formula)) else ()
    return CELLS.get(formula) or next(filter(None, map(cell_of, formula.parts + hidden)), None)


@cache
def cell_model(g: Formula) -> Model | None:
    """g as a function on its cell, if it has a Taylor model. That keeps the cancellation between its parts."""
    if (cell := cell_of(g)) and not inverse_of(g) and all(map(cell_model, filter(cell_of, g.parts))):
        with precision(CELL_BITS), suppress(Stop, TooWide):
            return cast(Model, cell.at.once(evaluate, substitute(g, cell.value, X)))
    return None


@provides("enclosures on a cell")
def narrowed(constant: Formula, box: Interval) -> Interval:
    if not (CELLS and constant.parts and (model := cell_model(constant))):
        return box
    other = precision(CELL_BITS)(extent)(model)
    return Interval(max(box.lo, other.lo), min(box.hi, other.hi))


@provides("signs on a cell")
def uniform_sign(constant: Formula) -> int | None:
    return cell.sign(constant) if CELLS and (cell := cell_of(constant)) else None


def spell_value(name: str, value: Formula) -> str:
    is_short = value.op == "number" and len(str(value.rational)) < 16
    return f"{name} = {value.rational}" if is_short else f"{name} = about {near(value, 17)}"


@contextmanager
def standing_for(name: str, value: Formula) -> Iterator[None]:
    NAMES[name] = value
    try:
        yield
    finally:
        NAMES.clear()


def on_cells(name: str, segment: Segment, check: Callable[[Formula], Item]) -> list[tuple[Segment, Item]]:
    """Return only if the check does at every value. Its results are given for cells and points that cover the segment.

    The cells are taken breadth first, so that a failure is met before its boundary is.
    """

    @cache
    def at_point(value: Formula) -> Item:
        with standing_for(name, value), about(f"at {spell_value(name, value)}"):
            return check(value)

    at_point(segment[0]), at_point(segment[1])  # a fault is soonest seen, and best told, at a point
    queue, results = [whole := Cell(*segment)], list[tuple[Segment, Item]]()
    for cell in queue:
        try:
            with standing_for(name, cell.value):
                results.append((cell.ends, check(cell.value)))
        except (Stop, TooWide) as stop:
            at_point(cell.cut)
            verdict, reason = stop.args
            affordable = len(queue) < MOST_CELLS and cell.length * 2**80 > whole.length
            require(verdict == "undecided" and affordable, f"near {spell_value(name, cell.cut)}: {reason}", verdict)
            queue += [Cell(cell.ends[0], cell.cut), Cell(cell.cut, cell.ends[1])]
        else:
            results += [((end, end), at_point(end)) for end in cell.ends if end in cell.ties]
    return results
