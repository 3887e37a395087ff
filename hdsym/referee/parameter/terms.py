"""The terms of a local operator, as functions of x and of the parameter."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, reduce
from itertools import accumulate, repeat
from typing import Any, NamedTuple, cast

from gmpy2 import mpq

from hdsym.referee.arithmetic.enclosures import extent
from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.arithmetic.monotone import interval_log
from hdsym.referee.core.basics import UP, Segment, TooWide, need
from hdsym.referee.core.line import Argument
from hdsym.referee.core.models import Model
from hdsym.referee.formulas.calculus import evaluate
from hdsym.referee.formulas.exponential import model_exp, model_log
from hdsym.referee.formulas.expressions import ZERO, Formula, Function, X, make
from hdsym.referee.parameter.cells import CELLS, inverse_of

# On the rectangle at hand: the "model" of the parameter, its "middle" value, and whether some model is "rough".
PRESENT: dict[str, Any] = {}


class RoughArgument(Argument):
    """A power that has no Taylor model, such as x^(5/2) near 0, gets a constant one from the ranges of its parts."""

    def once(self, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return super().once(function, *arguments)
        except TooWide:
            if function is not evaluate or arguments[0].op != "^" or arguments[0].parts[1].is_integer():
                raise
        base, exponent = (extent(self.once(evaluate, part)) for part in arguments[0].parts)
        PRESENT["rough"] = True
        return self.known.setdefault((function, arguments), Model.of(base**exponent))


def no_interval(*_: Interval) -> Interval:
    raise TooWide


# To `evaluate` and `derivative`, the parameter is a function of x that ignores x.
PARAMETER = make(Function(no_interval, lambda _: PRESENT["model"], lambda _: ZERO, lambda _: None), X)


@cache
def moving(formula: Formula) -> Formula:
    """A formula of one cell, with PARAMETER for the cell's constant. Cells that derive the same get the same object."""
    if not formula.parts:
        return PARAMETER if formula in CELLS else formula
    op = need("moving inverses")(inverse) if (inverse := inverse_of(formula)) else formula.op
    return make(op, *map(moving, formula.parts))


@dataclass(frozen=True, eq=False)
class MovingPolynomial:
    """The sum of rows[j][k] u^j v^k, where v = (parameter - centre)/radius."""

    rows: tuple[tuple[mpq, ...], ...]
    centre: mpq
    radius: mpq


class MovingPiece(NamedTuple):
    domain: Segment
    table: MovingPolynomial


def table_rows(at: Argument, table: MovingPolynomial) -> list[Model]:
    v = (PRESENT["model"] + Model.of(-table.centre)) * Model.of(1 / table.radius)
    powers = list(accumulate(repeat(v, max(map(len, table.rows)) - 1), Model.__mul__, initial=Model.of(1)))
    return [reduce(Model.__add__, map(Model.__mul__, map(Model.of, row), powers)) for row in table.rows]


def table_value(at: Argument, table: MovingPolynomial, u: Model) -> Model:
    rows: list[Model] = at.once(table_rows, table)
    return reduce(lambda total, c: total * u + c, reversed(rows))


def moving_value(at: Argument, piece: MovingPiece, image: Formula) -> Model:
    """The piece at the image."""
    left, right = piece.domain
    return table_value(at, piece.table, at.once(evaluate, (2 * image - (left + right)) / (right - left)))


def log_modulus(at: Argument, formula: Formula) -> Any:
    """log |formula|, factor by factor."""
    if formula.constant:
        return Model.of(interval_log(abs(formula.enclosure())))
    if formula.op == "*":
        return at.once(log_modulus, formula.parts[0]) + at.once(log_modulus, formula.parts[1])
    if formula.op == "^":
        return at.once(log_modulus, formula.parts[0]) * at.once(evaluate, formula.parts[1])
    g = at.once(evaluate, formula)
    return model_log(g if g.terms[0] > 0 else -g)


def wide_exp(g: Model) -> Model:
    """exp g = exp(g/2^k)^(2^k), with k so large that the series is short."""
    k = (8 * g.offset().norm() >> UP.precision).bit_length()
    if k > 5:
        raise TooWide
    return reduce(lambda p, _: p * p, range(k), model_exp(Model(g.terms, g.error, k) if k else g))


class MovingTerm(NamedTuple):
    """|T'|^t Q(T)."""

    image: Formula
    slope: Formula
    piece: MovingPiece

    def value(self, at: Argument, t: MovingPolynomial) -> Model:
        weight = wide_exp(at.once(table_rows, t)[0] * at.once(log_modulus, self.slope))
        return cast(Model, weight * at.once(moving_value, self.piece, self.image))
