"""Conditions 1 and 2: each map is C^(1+α) with a non-zero derivative, and maps its source into its target.

Sums, products and compositions of C^(1+α) functions on compact intervals are C^(1+α), for some α > 0. Each operation
of the grammar is analytic away from its singular arguments, and u^v with a constant v > 1 is C^(1+α) for u ≥ 0. So it
is enough to keep the argument of each operation, innermost first, where it belongs.
"""

from collections import deque
from collections.abc import Callable, Iterator

from flint import arb, ctx

from hdsym.checker import plans
from hdsym.checker.balls import approximately
from hdsym.checker.constants import compare, point_text, sign
from hdsym.checker.evaluation import (
    Unbounded,
    bits_lost_in,
    contains,
    evaluate,
    halves_of,
    hull,
    image,
    map_and_derivative,
    part_of,
    simple_point,
)
from hdsym.model.errors import Failed, InputError, Undecided, Undefined, excerpt
from hdsym.model.formula import ONE, ZERO, Formula, apply, derivative, number, require_defined
from hdsym.model.ifs import Branch, Interval
from hdsym.model.moebius import as_moebius

_SEGMENTS = 20_000
_DEPTH = 200


def check_branch(branch: Branch, intervals: dict[str, Interval], effort: int) -> None:
    check_smooth(branch, intervals[branch.source], effort)
    check_invariant(branch, intervals[branch.source], intervals[branch.target])


def _parts(node: Formula, seen: set[Formula]) -> Iterator[Formula]:
    """Those not yet seen, innermost first. A constant is not taken apart."""
    if node not in seen:
        seen.add(node)
        for argument in node.args if node.has_x else ():
            yield from _parts(argument, seen)
        yield node


def check_constants(branch: Branch) -> None:
    """Every constant in the formula is defined."""
    try:
        for node in _parts(branch.formula, set()):
            if not node.has_x:
                require_defined(node, sign)
    except Undefined as error:
        raise InputError(f"{branch.label} has a constant with no value: {error}") from None


def check_smooth(branch: Branch, domain: Interval, effort: int) -> None:
    """Condition 1 on the domain. So the branch is monotone there."""
    check_constants(branch)
    prover, matrix = _SignProver(branch.label, domain, effort), branch.moebius
    for node in _parts(branch.formula, set()):
        if node.has_x:
            _check_argument(node, prover)
    slope = matrix.determinant() if matrix else map_and_derivative(branch)[1]
    prover.one_sign(slope, "has a critical point (its derivative vanishes)")


def check_invariant(branch: Branch, domain: Interval, target: Interval) -> None:
    """Condition 2, for a branch that is monotone on the domain."""
    if not contains(target, image(branch, domain)):
        end, words = end_that_leaves(branch, domain, target)
        raise Failed(f"{branch.label} does not map its interval into [{target[0]}, {target[1]}]: {words}", end)


def end_that_leaves(branch: Branch, domain: Interval, target: Interval) -> tuple[str, str]:
    """For a message: the end, and what becomes of it."""
    end = next(x for x in domain if not contains(target, (branch.formula.at(x),) * 2))
    return point_text(end), f"it sends {point_text(end)} to {point_text(branch.formula.at(end))}"


def check_bases(branch: Branch, domain: Interval, effort: int) -> None:
    """No fractional power has a negative base. The caller must show that the formula has no pole on the domain."""
    for node in _parts(branch.formula, set()):
        if node.has_x and node.op == "^" and node.args[1].integer is None:
            _SignProver(branch.label, domain, effort).nonnegative(node.args[0])


def _check_argument(node: Formula, prover: "_SignProver") -> None:
    if node.op == "/":
        prover.one_sign(node.args[1], "has a pole")
    elif node.op == "tan":
        prover.one_sign(apply("cos", node.args[0]), "has a pole of tan")
    elif node.op == "log":
        prover.one_sign(node.args[0], "takes the logarithm of a number that is not positive", wanted=1)
    elif node.op == "^":
        base, exponent = node.args
        if exponent.integer is not None:
            if exponent.integer < 0:
                prover.one_sign(base, "has a pole")
        elif not exponent.has_x and compare(exponent, ONE) > 0:
            prover.nonnegative(base)
        else:
            fault = (
                f"is undefined or not smooth, as {excerpt(str(node))} needs a positive base "
                "(only a single power above 1, such as x^(3/2), may reach 0),"
            )
            prover.one_sign(base, fault, wanted=1)


def _enclosure(formula: Formula, segment: Interval) -> arb:
    try:
        return evaluate(formula, [hull(segment)])[0]
    except Unbounded:
        return arb.nan()


class _SignProver:
    """Signs of formulas on an interval where all their parts are already known to be defined and smooth."""

    def __init__(self, label: str, interval: Interval, effort: int) -> None:
        self.label, self.interval, self.effort = label, interval, effort

    def one_sign(self, formula: Formula, fault: str, wanted: int = 0) -> None:
        """The formula is non-zero on the interval, with the wanted sign if one is given."""
        wanted = wanted or sign(formula.at(self.interval[0]))
        is_linear = (matrix := as_moebius(formula)) is not None and matrix.c == ZERO

        def holds(segment: Interval) -> bool:
            if is_linear:  # Then the ends decide, however near the zero is.
                return all(wanted * sign(formula.at(end)) > 0 for end in segment)
            return wanted * _enclosure(formula, segment) > 0

        self._cover(holds, lambda x: not wanted * sign(formula.at(x)) > 0, fault)

    def nonnegative(self, formula: Formula) -> None:
        fault = "takes a fractional power of a negative number"
        self._cover(lambda segment: _nonnegative(formula, segment), lambda x: sign(formula.at(x)) < 0, fault)

    def _cover(self, holds: Callable[[Interval], bool], is_bad: Callable[[Formula], bool], fault: str) -> None:
        """Halve until `holds` covers the interval. `is_bad` serves only to turn a refusal into a certain failure."""
        start = self.interval[0]
        if is_bad(start):
            raise Failed(f"{self.label} {fault} at x = {point_text(start)}", point_text(start))
        pending = deque([(0, 0)])
        for _ in range(plans.budget(_SEGMENTS * self.effort)):
            index, depth = pending.popleft()
            segment = part_of(self.interval, index, depth)
            with ctx.workprec(128 * self.effort + 2 * depth + bits_lost_in(self.interval)):
                if not holds(segment):
                    for point in (segment[1], number(simple_point(segment))):
                        if contains(self.interval, (point, point)) and is_bad(point):
                            where = _first_bad_point(start, point, is_bad)
                            raise Failed(f"{self.label} {fault} at x = {where}", where)
                    if depth > _DEPTH * self.effort or (plans.is_blurred() and not holds((segment[1], segment[1]))):
                        break
                    pending += halves_of(index, depth)
            if not pending:
                return
        raise Undecided(
            f"cannot rule out that {self.label} {fault} near x = {approximately(hull(segment))}; raise --effort"
        )


def _first_bad_point(good: Formula, bad: Formula, is_bad: Callable[[Formula], bool]) -> str:
    """Where good turns to bad, for a message."""
    whole, index = (good, bad), 0
    for depth in range(1, 71):
        index = 2 * index + (not is_bad(part_of(whole, 2 * index, depth)[1]))
    with ctx.workprec(256):
        last = part_of(whole, index, 70)
        simple = simple_point(last)
        return str(number(simple)) if simple.denominator < 10**7 else f"about {approximately(hull(last))}"


def _nonnegative(formula: Formula, segment: Interval) -> bool:
    """Whether the formula is certainly ≥ 0 on the segment, though it may reach 0."""
    if not formula.has_x:
        return sign(formula) >= 0
    if _enclosure(formula, segment) >= 0:
        return True
    if formula.op == "^":
        exponent = formula.args[1].integer
        if exponent is None or exponent % 2 == 0 or _nonnegative(formula.args[0], segment):
            return True
    if formula.op in ("+", "*", "/") and all(_nonnegative(part, segment) for part in formula.args):
        return True
    slope = _enclosure(derivative(formula), segment)
    return (slope > 0 or slope < 0) and all(sign(formula.at(end)) >= 0 for end in segment)
