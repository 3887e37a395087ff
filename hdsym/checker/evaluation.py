"""Formulas and branches on real and complex balls."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cmp_to_key, lru_cache
from typing import Any

from flint import acb, arb, ctx

from hdsym.checker.balls import OPERATIONS, Ball, binary_size, integer_power, lower, upper
from hdsym.checker.constants import at_point, compare, enclose, without_cancellation
from hdsym.checker.taylor_models import TaylorModels
from hdsym.model.formula import Formula, Inverse, X, apply, derivative, number
from hdsym.model.ifs import Branch, Interval
from hdsym.model.numbers import simplest_between


class Unbounded(Exception):
    """Some part of a formula has no finite enclosure on a ball. A smaller ball may do."""


def evaluate(formula: Formula, points: list[Ball], parameters: Sequence[TaylorModels] = ()) -> list[Ball]:
    """Enclose the formula on each ball.

    On complex balls, success shows that the formula is analytic on each, with principal branches.
    On real balls, the result holds at those points where each part of the formula is already known to be defined.
    With `parameters`, one for each complex ball, the parameter runs over that box, and it is analytic in both.
    """
    kind = type(points[0])
    done: dict[Formula, list[Ball]] = {}

    def visit(node: Formula) -> list[Ball]:
        if node in done:
            return done[node]
        values: list[Any]
        if node.parameter and parameters and not node.has_x:
            values = [box.value(node) for box in parameters]
        elif not node.has_x:
            values = [kind(enclose(node))] * len(points)
        elif node.op == "x":
            values = points
        elif node.op == "^" and (exponent := node.args[1].integer) is not None:
            values = [integer_power(base, exponent) for base in visit(node.args[0])]
        elif isinstance(node.op, Inverse):
            values = _inverse(node.op, visit(node.args[0]), parameters)
        else:
            operation = _defined_power if node.op == "^" and issubclass(kind, arb) else OPERATIONS[node.op]
            values = list(map(operation, *map(visit, node.args)))
        if not all(map(kind.is_finite, values)):
            raise Unbounded
        done[node] = values
        return values

    return visit(formula)


def _inverse(op: Inverse, values: list[Ball], parameters: Sequence[TaylorModels]) -> list[Ball]:
    if isinstance(values[0], acb):
        from hdsym.checker.inverses import complex_inverse

        whole = [TaylorModels.around(parameters)] if parameters else []

        def on(formula: Formula, boxes: list[acb]) -> list[acb]:
            return evaluate(formula, boxes, whole * len(boxes))

        return complex_inverse(op, list(map(enclose, op.domain)), values, at_point, on)
    return [_real_inverse(op, value.lower(), value.upper(), ctx.prec) for value in values]


@lru_cache(maxsize=4096)
def _real_inverse(op: Inverse, low: arb, high: arb, precision: int) -> arb:
    """Remembered, since T' needs the values of T again."""
    from hdsym.checker.inverses import real_inverse

    return real_inverse(op, list(map(enclose, op.domain)), low.union(high), at_point)


def _defined_power(base: arb, exponent: arb) -> arb:
    """As the power is defined, the true base lies in [0, base.upper()], where it increases for a positive exponent."""
    if base > 0:
        return base**exponent
    return arb(0).union(base.upper() ** exponent) if exponent > 0 and base.upper() >= 0 else arb.nan()


def hull(interval: Interval) -> arb:
    return enclose(interval[0]).union(enclose(interval[1]))


def simple_point(interval: Interval) -> Fraction:
    """A short rational in it, or else very near it."""
    span = hull(interval)
    return simplest_between(lower(span), upper(span))


def frame_of(interval: Interval) -> tuple[arb, arb]:
    """Its centre, and half its length."""
    low, high = map(enclose, interval)
    return (low + high) / 2, (high - low) / 2


def between_frames(matrix: Iterable[Any], determinant: Any, source: Iterable[Any], target: Iterable[Any]) -> Any:
    """The b, γ, k and w for which a Möbius map is b + γu/(1 + ku) between two variables, and T' = w/(1 + ku)².

    Each variable is given by its centre and radius. The numbers may be real or complex balls, or formulas.
    """
    (a, b, c, d), (centre, radius), (far_centre, far_radius) = matrix, source, target
    denominator = c * centre + d
    slope = determinant / (denominator * denominator)
    offset = ((a * centre + b) / denominator - far_centre) / far_radius
    return offset, slope * radius / far_radius, c * radius / denominator, slope


@lru_cache(maxsize=4096)
def bits_lost_in(interval: Interval) -> int:
    """About how many more bits it takes to tell points of a short interval apart. It only steers a precision."""
    for precision in (256, 4096, 65536):
        with ctx.workprec(precision):
            low, high = map(enclose, interval)
            if high - low > 0:
                return 64 * (max(0, binary_size(abs(low) + abs(high)) - binary_size(high - low) + 40) // 64)
    return 0


def part_of(interval: Interval, index: int, depth: int) -> Interval:
    """The part of that index when the interval is cut into 2^depth equal parts."""
    low, high = interval

    def point(k: int) -> Formula:
        return low if k == 0 else high if k == 1 << depth else low + (high - low) * (number(k) / (1 << depth))

    return point(index), point(index + 1)


def halves_of(index: int, depth: int) -> list[tuple[int, int]]:
    return [(2 * index, depth + 1), (2 * index + 1, depth + 1)]


@lru_cache(maxsize=4096)
def map_and_derivative(branch: Branch) -> tuple[Formula, Formula]:
    """T and T', as formulas. For a Möbius map the forms are those that enclose most tightly."""
    matrix = branch.moebius
    if matrix is None:
        return branch.formula, derivative(branch.formula)
    if branch.cycle and branch.formula.parameter:  # Parabolic: about its fixed point p, no wide entries cancel.
        p = without_cancellation((matrix.a - matrix.d) / (matrix.c * 2))
        bottom = (X - p) * (matrix.c * 2 / (matrix.a + matrix.d)) + 1
        return p + (X - p) / bottom, apply("^", bottom, number(-2))
    return matrix.formula(), without_cancellation(matrix.determinant()) / apply("^", matrix.denominator(), number(2))


def image(branch: Branch, interval: Interval) -> Interval:
    """The exact image of a part of the source interval. The branch must be known to be monotone."""
    one, other = (branch.formula.at(end) for end in interval)
    return (one, other) if compare(one, other) <= 0 else (other, one)


def convex_hull(intervals: Iterable[Interval]) -> Interval:
    lows, highs = zip(*intervals, strict=True)
    return min(lows, key=cmp_to_key(compare)), max(highs, key=cmp_to_key(compare))


def clipped(ends: Interval, within: Interval) -> Interval:
    """The common part. If there is none, its ends are in the wrong order."""
    return (
        ends[0] if compare(ends[0], within[0]) > 0 else within[0],
        ends[1] if compare(ends[1], within[1]) < 0 else within[1],
    )


def gaps_between(parts: Iterable[Interval], whole: Interval) -> list[Interval]:
    """The intervals of positive length that the parts leave of the whole. The parts go from left to right."""
    points = [whole[0], *(end for part in parts for end in part), whole[1]]
    return [ends for ends in zip(points[::2], points[1::2], strict=True) if compare(*ends) < 0]


def contains(outer: Interval, inner: Interval) -> bool:
    return compare(outer[0], inner[0]) <= 0 and compare(inner[1], outer[1]) <= 0
