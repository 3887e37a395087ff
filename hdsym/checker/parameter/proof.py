"""`verify_parameter` returns only if every condition of docs/parameter-certificate.md certainly holds."""

from collections.abc import Hashable, Iterator
from fractions import Fraction
from functools import lru_cache, partial
from itertools import islice, pairwise
from typing import NamedTuple

from hdsym.checker.constants import compare, rational_bounds, sign
from hdsym.checker.evaluation import clipped, contains, gaps_between
from hdsym.checker.inequality import prove_inequalities
from hdsym.checker.method import CheckOptions, Inequality
from hdsym.checker.operator import LocalOperator, Piece
from hdsym.checker.parameter.cells import at_value, for_every_value
from hdsym.checker.parameter.polynomials import Least, least_values
from hdsym.checker.parameter.rectangles import Rectangle
from hdsym.checker.proof import Margins, Proof, establish, on_every_component, operator_for, outward, thresholds
from hdsym.model import limits
from hdsym.model.certificate import SIDES
from hdsym.model.errors import Failed, InputError, Undecided
from hdsym.model.formula import ZERO, Formula, Parameter, number, with_parameter
from hdsym.model.grammar import parameter_as, parse_constant
from hdsym.model.ifs import BranchFamily, Interval, proper_interval
from hdsym.model.measure import Bounds
from hdsym.model.numbers import bit_size, leading_place, round_down
from hdsym.model.parameter import (
    ParameterData,
    ParametricSystem,
    Subrange,
    fixed,
    polynomial_in,
    state_parameter_theorem,
    state_theorem_at,
)

_HALVINGS = 2000


class Operators(NamedTuple):
    by_side: dict[str, list[LocalOperator]]
    thresholds: dict[Fraction, str]


def verify_parameter(certificate: ParameterData, options: CheckOptions) -> Proof:
    system, subranges = certificate.description, certificate.subranges
    _check_cover(certificate)
    if certificate.level:
        _check_level(certificate, options.effort)
    margins: dict[str, Margins] = {side: [] for side in subranges[0].bounds()}
    for done, subrange in enumerate(subranges):
        options.progress("checking", done, len(subranges))
        operators = check_hypotheses(system, subrange, options.effort)
        for side, found in _prove_subrange(system, subrange, operators, options).items():
            margins[side] += found
    lower, upper = (_constant(certificate, side) if side in margins else None for side in SIDES)
    whole, short = (state_parameter_theorem(certificate, abridged) for abridged in (False, True))
    return Proof(whole, lower, upper, margins, short)


def _constant(certificate: ParameterData, side: str) -> Fraction:
    """A bound for all values. If one side of the level is the whole range, the level is one too."""
    weakest, strongest = (min, max) if side == "lower" else (max, min)
    found = weakest(_extreme(each, side, fixed(each.range)) for each in certificate.subranges)
    if (level := certificate.level) and crossings(certificate) == () and level.sides[0].bound == side:
        return strongest(found, outward(parse_constant(level.t), side))
    return found


def crossings(certificate: ParameterData) -> tuple[Bounds, ...] | None:
    """What the sides leave of the range, with any irrational end rounded outward."""
    if certificate.level is None:
        return None
    gaps = gaps_between((fixed(side.range) for side in certificate.level.sides), certificate.description.ends)
    return tuple(Bounds(*(outward(end, side) for end, side in zip(ends, SIDES, strict=True))) for ends in gaps)


def _check_cover(certificate: ParameterData) -> None:
    low, high = proper_interval(certificate.description.range, "the range of the parameter", sign)
    ranges = [proper_interval(each.range, f"subrange {k}", sign) for k, each in enumerate(certificate.subranges, 1)]
    for (_, end), (start, _) in pairwise([(low, low), *ranges, (high, high)]):
        if compare(end, start) != 0:
            raise InputError(
                f"the subranges must cover the range of {certificate.description.letter} exactly, from left to right, "
                f"but one ends or begins at {end} where the next begins or ends at {start}"
            )


def _check_level(certificate: ParameterData, effort: int) -> None:
    """Condition 12."""
    system, (text, sides) = certificate.description, certificate.level or ("", ())
    level, ranges = parse_constant(text), [proper_interval(side.range, "a side", sign) for side in sides]
    if not all(contains(system.ends, ends) for ends in ranges) or any(
        compare(left[1], right[0]) >= 0 for left, right in pairwise(ranges)
    ):
        raise InputError("the sides must lie in the range, and go from left to right without meeting")
    for side, within in zip(sides, ranges, strict=True):
        for subrange in certificate.subranges:
            ends = clipped(fixed(subrange.range), within)
            if compare(*ends) < 0:
                fault = f"the {side.bound} bound is not {side.side} the level {level}"
                _require(system, subrange, side.bound, ends, 1 if side.side == "above" else -1, level, fault, effort)


def _least(subrange: Subrange, side: str, ends: Interval, direction: int, precision: int) -> Iterator[Least]:
    """Of that bound's polynomial times the direction, on a rational segment that holds the values of v."""
    first, last = (rational_bounds(subrange.variable(end), precision) for end in ends)
    if not (first and last):
        raise Undecided("an end of a range cannot be evaluated")
    return least_values([direction * value for value in subrange.bounds()[side].t], first[0], last[1])


def _require(
    system: ParametricSystem,
    subrange: Subrange,
    side: str,
    ends: Interval,
    direction: int,
    level: Formula,
    fault: str,
    effort: int,
    is_strict: bool = False,
) -> None:
    """Between the ends, the bound is at least the level, or for the direction −1 at most."""
    t = subrange.bounds()[side].t
    precision, target = 256 + 2 * max(map(bit_size, t)), level * direction
    around = rational_bounds(target, precision)

    def is_bad(a: Formula) -> bool:
        return direction * compare(polynomial_in(subrange.variable(a), t), level) < is_strict

    for end in filter(is_bad, ends):
        raise at_value(system.letter, end, Failed(fault))
    for found in islice(_least(subrange, side, ends, direction, precision), _HALVINGS * effort):
        if around and (found.bound > around[1] or (found.bound == around[1] and not is_strict)):
            return
        a = number(subrange.centre + subrange.radius * found.point)
        if around and found.value <= around[0] and contains(ends, (a, a)) and is_bad(a):
            raise at_value(system.letter, a, Failed(fault))
    raise at_value(system.letter, a, Undecided(f"cannot rule out that {fault}"))


def _extreme(subrange: Subrange, side: str, ends: Interval) -> Fraction:
    """A short constant that is at most p, or at least q, between the ends. It is about as exact as they are."""
    width = subrange.upper.t[0] - subrange.lower.t[0] if subrange.lower and subrange.upper else Fraction(0)
    places = max(leading_place(width) + 1, 2) if width > 0 else 6
    direction = 1 if side == "lower" else -1
    for found in islice(_least(subrange, side, ends, direction, 256 + 4 * places), _HALVINGS):
        if found.value - found.bound < Fraction(1, 10 ** (places + 2)):
            break
    return direction * round_down(found.bound, places)


def value_in(certificate: object, text: str) -> tuple[ParameterData, Formula]:
    """`certificate` is false for a result that is not proved."""
    if not certificate:
        raise InputError("`at` needs a proof, and this result holds none")
    if not isinstance(certificate, ParameterData):
        raise InputError("`at` is for a system with a parameter, and this system has none")
    a, (low, high) = parse_constant(text), certificate.description.ends
    if not contains((low, high), (a, a)):
        raise InputError(f"{certificate.description.letter} = {a} lies outside the range [{low}, {high}]")
    return certificate, a


def proof_at(certificate: ParameterData, a: Formula) -> Proof:
    """What a proved certificate says of one value in its range: p(a) and q(a), rounded outward."""
    subrange = next(each for each in certificate.subranges if contains(fixed(each.range), (a, a)))
    lower, upper = (_extreme(subrange, side, (a, a)) if side in subrange.bounds() else None for side in SIDES)
    whole, short = (state_theorem_at(certificate.description, a, lower, upper, abridged) for abridged in (False, True))
    return Proof(whole, lower, upper, {}, short)


def check_hypotheses(system: ParametricSystem, subrange: Subrange, effort: int) -> Operators:
    """All of condition 11 but 5, 7 and 8, which alone involve the polynomials."""
    with parameter_as(_check_cells(system, subrange.outline(), effort)):
        return _local_operators(system, subrange, effort)


@lru_cache(maxsize=limits.SUBRANGES.most)  # A search asks for the hypotheses before it has any polynomials.
def _check_cells(system: ParametricSystem, outline: Subrange, effort: int) -> Parameter:
    """All cells must have the same local operators, so any one of them will do as the result."""
    ends, shapes = fixed(outline.range), set()

    def check() -> None:
        shapes.add(tuple(_shape(_local_operators(system, outline, effort), Formula(system.cell(*ends)))))
        if len(shapes) > 1:
            raise Undecided("the branches, or the pieces into which they lead, change; cut the subrange there")

    return for_every_value(system.letter, ends, check, effort)[-1][0]


def _local_operators(system: ParametricSystem, subrange: Subrange, effort: int) -> Operators:
    """Conditions 1 to 4, 6, 9 and 10, on the present cell."""
    checked, found = establish(system.instance, subrange.layout, "upper", effort), {}
    for side, bound in subrange.bounds().items():
        operator = operator_for(checked, bound.functions)
        if side == "upper":
            found[side] = on_every_component(operator, checked, effort)
            continue
        components = list(map(operator.local_operators, checked.components))
        if not any(components):
            raise Failed("the lower bound has no test function on any cycle of admissible words")
        for local_operators in components:
            operator.check_open_set_condition(local_operators)
        found[side] = [local for local_operators in components for local in local_operators]
    return Operators(found, thresholds(checked))


def _shape(operators: Operators, whole: Formula) -> Iterator[Hashable]:
    """All that the residuals depend on."""

    def place(piece: Piece) -> Hashable:
        return piece.function, piece.index, *(with_parameter(end, whole) for end in piece.domain)

    yield frozenset(operators.thresholds)
    for side, local_operators in operators.by_side.items():
        for local in local_operators:
            yield side, place(local.piece)
            for branch, target in local.terms:
                digits = (branch.alphabet, branch.cutoff, branch.decay) if isinstance(branch, BranchFamily) else None
                yield with_parameter(branch.formula, whole), digits, place(target)


def _prove_subrange(
    system: ParametricSystem, subrange: Subrange, operators: Operators, options: CheckOptions
) -> dict[str, Margins]:
    """Conditions 5, 7 and 8."""
    v, bounds = subrange.variable(Formula(system.cell(*fixed(subrange.range)))), subrange.bounds()
    margins: dict[str, Margins] = {}
    for side in bounds:
        _check_exponent(system, subrange, side, operators.thresholds, options.effort)
    boxes = partial(Rectangle.whole, system.letter, subrange)
    # With one list of functions, the upper bound has given each state of each component one, and so has the lower.
    for sides in [list(bounds)] if subrange.shares_functions() else [[side] for side in bounds]:
        inequalities = [Inequality(side, polynomial_in(v, bounds[side].t)) for side in sides]
        margins |= prove_inequalities(boxes, operators.by_side[sides[-1]], inequalities, CheckOptions(options.effort))
    return margins


def _check_exponent(
    system: ParametricSystem, subrange: Subrange, side: str, abscissas: dict[Fraction, str], effort: int
) -> None:
    """Condition 5, and the sign of q."""
    ends, largest = fixed(subrange.range), limits.T_SIZE.most
    require = partial(_require, system, subrange, side, ends, effort=effort)
    try:
        for direction in (1, -1):
            require(direction, number(-direction * largest), f"{limits.T_SIZE.what} passes the limit of {largest:,}")
    except Failed as fault:
        raise InputError(str(fault), fault.witness) from None
    if side == "upper":
        require(1, ZERO, "the upper bound, which must be positive, is not", is_strict=True)
    for threshold, label in abscissas.items():
        require(1, number(threshold), f"the sum over {label} diverges: it needs t > {threshold}", is_strict=True)
