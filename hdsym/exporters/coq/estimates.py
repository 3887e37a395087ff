"""Forecasts of Coq's interval tests: whether a map will pass as smooth, and what a Taylor model will need."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from typing import Any

from flint import acb, arb, arb_series, ctx

from hdsym.checker import balls
from hdsym.checker.balls import OPERATIONS
from hdsym.checker.constants import enclose
from hdsym.checker.evaluation import Unbounded, evaluate, hull, map_and_derivative, part_of
from hdsym.exporters.coq.pieces import Effort, Piece
from hdsym.exporters.coq.scope import NotCovered
from hdsym.model.formula import Formula, derivative
from hdsym.model.ifs import Branch, Interval
from hdsym.model.numbers import rational_text
from hdsym.search.numbers import bits_below

_PRECISION = 640
_DEEPEST, _MOST_PARTS = 30, 200_000  # Coq itself halves up to 40 times.
_MOST_HALVINGS = 14
_OVERESTIMATE = 16  # How far the remainder of a Taylor model may exceed the tail of a majorant series.
SPARE_BITS = 24


@lru_cache(maxsize=65536)
def slope_range(branch: Branch, domain: Interval, spread: float = 2.0) -> tuple[Fraction, Fraction]:
    """Bounds on |T'|, from parts on which it varies by less than the factor `spread`.

    Refuses a formula that is not analytic on the closed domain, or whose derivative vanishes there.
    """
    slope = map_and_derivative(branch)[1] if branch.moebius else derivative(branch.formula)
    parts, found = [(0, 0)], []
    with ctx.workprec(_PRECISION):
        for index, depth in parts:  # The list grows as the loop runs.
            points = [acb(hull(part_of(domain, index, depth)))]
            try:
                evaluate(branch.formula, points)
                size = abs(evaluate(slope, points)[0].real)
                if size.upper() < size.lower() * spread:
                    found.append(size)
                    continue
            except Unbounded:
                pass
            if depth == _DEEPEST or len(parts) > _MOST_PARTS:
                place = rational_text(round(balls.lower(points[0].real), 3))
                raise NotCovered(
                    f"{branch.label} is not analytic with a non-zero derivative near x = {place}, "
                    "as Coq's Taylor models need; a fractional power of 0 is the usual cause"
                )
            parts += [(2 * index, depth + 1), (2 * index + 1, depth + 1)]
        return min(map(balls.lower, found)), max(map(balls.upper, found))


@lru_cache(maxsize=4096)
def lost_bits(formula: Formula, at: Formula) -> int:
    """How many bits of absolute precision the formula and its derivative lose to rounding."""
    with ctx.workprec(_PRECISION):
        x = enclose(at) * arb(1, arb((1, -_PRECISION)))
        value, slope = (evaluate(part, [x])[0] for part in (formula, derivative(formula)))
        error = value.rad() / (1 + abs(value)) + slope.rad() / abs(slope)
        return max(0, _PRECISION + balls.binary_size(error)) if error > 0 else 0


@contextmanager
def _series_of_length(length: int, bits: int) -> Iterator[None]:
    old, ctx.cap = ctx.cap, length
    try:
        with ctx.workprec(bits):
            yield
    finally:
        ctx.cap = old


class _Expansion:
    """Taylor series on one part of a piece, in a variable that runs over [−1, 1]."""

    def __init__(self, part: Interval) -> None:
        low, high = (enclose(end).mid() for end in part)
        self.x = arb_series([(low + high) / 2, (high - low) / 2])
        self.ratio = arb(0)  # The slowest rate at which the series of a reciprocal, root or logarithm converges.

    def _argument(self, series: Any) -> Any:
        ratio = sum(map(abs, series.coeffs()[1:]), arb(0)) / abs(series[0])
        if not ratio < 1:
            raise Unbounded
        self.ratio = self.ratio.max(ratio)
        return series

    def of(self, formula: Formula) -> Any:
        if not formula.has_x or formula.op == "x":
            return self.x if formula.has_x else arb_series([enclose(formula)])
        op, values = formula.op, [self.of(argument) for argument in formula.args]
        if op == "^" and (exponent := formula.args[1].integer) is not None:
            power = values[0] ** abs(exponent)
            return power if exponent >= 0 else 1 / self._argument(power)
        if op == "^":
            return (self._argument(values[0]).log() * values[1]).exp()
        if op in ("/", "log"):
            self._argument(values[-1])
        return OPERATIONS[op](*values)

    def log_size(self, formula: Formula) -> Any:
        if formula.op in ("*", "/"):
            one, other = map(self.log_size, formula.args)
            return one + other if formula.op == "*" else one - other
        if formula.op == "^" and formula.args[1].integer == 2:
            return 2 * self.log_size(formula.args[0])
        series = self._argument(self.of(formula))
        return (series if series[0] > 0 else -series).log()


def _majorant(series: Any) -> Any:
    return arb_series([abs(coefficient.mid()) for coefficient in series.coeffs()])


def _composed(piece: Piece, inner: Any, scale: int) -> tuple[Any, Any]:
    """The test function of a piece at a series, over 2^scale, and a majorant of the steps of Horner's rule."""
    polynomial = piece.polynomial
    u = (inner - balls.ball(polynomial.centre)) / balls.ball(polynomial.radius)
    value, bound, size = arb_series([]), arb_series([]), _majorant(u)
    for coefficient in map(balls.ball, reversed(polynomial.coefficients)):
        value, bound = value * u + coefficient, bound * size + abs(coefficient)
    factor = arb((1, piece.scale - scale))
    return value * factor, bound * factor


def _further_bits(piece: Piece) -> int:
    """What Taylor models lose besides: to a domain far from 0, and to a map that is nearly, but not quite, affine.

    Interval bounds a polynomial by completing the square, which cancels if the quadratic term is tiny.
    """
    loss = Fraction(1)
    for polynomial in (piece.polynomial, *(target.polynomial for _, target in piece.steps)):
        slope = sum(k * abs(a) for k, a in enumerate(polynomial.coefficients)) / polynomial.radius
        loss = max(loss, abs(polynomial.centre * slope / polynomial.coefficients[0]))
    with _series_of_length(3, _PRECISION):
        expansion = _Expansion(part_of(piece.domain, 2, 6))
        for T, _ in piece.steps:
            series = expansion.of(map_and_derivative(T)[0])
            if abs(series[2]) > 0:
                loss = max(loss, balls.upper(abs(series[1] / series[2])) / 2**10)
    return max(0, -bits_below(loss))


def _degree_needed(piece: Piece, part: Interval, t: arb, theta: arb) -> int | None:
    """The least degree at which a Taylor model should show the sign of L_t f − theta·f that theta − 1 has."""
    expansion = _Expansion(part)
    own, bound = _composed(piece, expansion.x, piece.scale)
    excess = own * -theta
    try:
        for T, target in piece.steps:
            formula, slope = map_and_derivative(T)
            weight = (expansion.log_size(slope) * t).exp()
            value, majorant = _composed(target, expansion.of(formula), piece.scale)
            excess, bound = excess + weight * value, bound + _majorant(weight) * majorant
    except Unbounded:
        return None
    room = excess[0] if theta > 1 else -excess[0]
    if not (room > 0 and own[0] > 0):
        raise NotCovered("the search found no test function that is fine enough for Coq's Taylor models")
    tails = list(accumulate(bound[k] for k in reversed(range(ctx.cap))))[::-1]
    for degree in range(1, ctx.cap - 3):
        room -= abs(excess[degree])
        if room > _OVERESTIMATE * (tails[degree + 1] + bound[0] * expansion.ratio ** (degree + 1)):
            return degree
    return None


def taylor_effort(piece: Piece, t: Fraction, theta: Fraction, least_bits: int) -> Effort:
    """The cheapest degree and number of halvings that should do. If they do not, Coq halves again."""
    margin_bits = bits_below(theta - 1)
    length = max(len(target.polynomial.coefficients) for _, target in piece.steps)
    middle = part_of(piece.domain, 1, 1)[0]
    loss = max(lost_bits(T.formula, middle) for T, _ in piece.steps)
    with suppress(Unbounded):
        loss += _further_bits(piece)
    bits = max(least_bits, margin_bits + loss + len(piece.steps).bit_length() + SPARE_BITS)
    best: tuple[int, Effort] | None = None
    with _series_of_length(max(length, margin_bits // 2) + 12, 2 * bits + 64):
        for halvings in range(_MOST_HALVINGS + 1):
            degree = 0
            for index in range(1 << halvings):
                needed = _degree_needed(piece, part_of(piece.domain, index, halvings), balls.ball(t), balls.ball(theta))
                if needed is None:
                    break
                degree = max(degree, needed)
            else:
                cost = ((degree + 4) ** 2 * (length + 3 * degree + 30)) << halvings
                if best and 5 * cost > 4 * best[0]:
                    break
                best = cost, Effort(bits, degree, halvings)
    if best is None:
        raise NotCovered("its maps vary too quickly for Coq's Taylor models")
    return best[1]
