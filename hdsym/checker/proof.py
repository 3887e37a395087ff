"""The checker from end to end. `verify` returns only if every condition of docs/certificate.md certainly holds."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import ctx

from hdsym.checker import balls
from hdsym.checker.constants import compare, enclose, rational_bounds, same_function, sign
from hdsym.checker.contraction import check_contraction
from hdsym.checker.method import CheckOptions, Enclosure, Inequality, Method
from hdsym.checker.nodes import prove_by_nodes
from hdsym.checker.operator import LocalOperator, Operator
from hdsym.checker.smoothness import check_branch
from hdsym.model import limits
from hdsym.model.certificate import Bound, CertificateData
from hdsym.model.description import Description, Layout
from hdsym.model.errors import Failed, InputError, Undecided, excerpt
from hdsym.model.formula import number
from hdsym.model.grammar import parse_constant
from hdsym.model.ifs import IFS
from hdsym.model.meaning import derive_ifs
from hdsym.model.numbers import round_down, round_up
from hdsym.model.shift import Shift
from hdsym.model.statement import state_theorem

Margins = list[tuple[LocalOperator, Enclosure]]
_IRRATIONAL_PLACES = 40


class CheckedSystem(NamedTuple):
    """A system that meets conditions 1 to 4."""

    ifs: IFS
    shift: Shift
    components: list[list[int]]


class Proof(NamedTuple):
    """`lower` and `upper` bound the claimed quantity; an irrational bound is rounded outward."""

    statement: str
    lower: Fraction | None
    upper: Fraction | None
    margins: dict[str, Margins]  # By side: the rows that carry the bound, each with what was proved on it.


def establish(description: Description, layout: Layout, side: str, effort: int = 1) -> CheckedSystem:
    """Derive the system and its automaton from the description, and prove the hypotheses on the maps."""
    ifs = derive_ifs(description, layout, side, sign)
    shift = Shift(ifs)
    if not ifs.by_inspection:
        for branch in ifs.branches:
            check_branch(branch, ifs.intervals, effort)
        for first, *others in ([ifs.branches[entry - 1] for entry in group] for group in ifs.merge):
            for other in others:
                if not same_function(first.formula, other.formula):
                    raise InputError(f"layout.merge joins {first.label} and {other.label} which are not the same map")
        check_contraction(ifs, shift, effort)
    return CheckedSystem(ifs, shift, shift.components())


def verify(certificate: CertificateData, options: CheckOptions, method: Method = prove_by_nodes) -> Proof:
    description, layout, bounds = certificate.description, certificate.layout, certificate.bounds()
    if description.known_up_to:
        settings = {side: establish(description, layout, side, options.effort) for side in bounds}
    else:
        settings = dict.fromkeys(("lower", "upper"), establish(description, layout, "upper", options.effort))
    if certificate.claim == "countable":
        system = settings["upper"]
        _check_only_cycles(system)
        return Proof(state_theorem(certificate, empty=not system.components), Fraction(0), Fraction(0), {})

    inequalities = {side: _inequality(side, bound, settings[side].ifs) for side, bound in bounds.items()}
    operators = {
        side: Operator(settings[side].ifs, settings[side].shift, bound.functions)
        for side, bound in bounds.items()
        if side == "upper" or not _one_operator(certificate, settings)
    }
    margins: dict[str, Margins] = {}
    if "lower" in operators:
        margins |= _prove_lower(
            operators["lower"], settings["lower"].components, inequalities["lower"], options, method
        )
    if "upper" in operators:
        rows = _all_rows(operators["upper"], settings["upper"].components)
        together = [inequality for side, inequality in inequalities.items() if side not in margins]
        if len(together) > 1:
            operators["upper"].check_separation(rows)
        margins |= _prove(rows, together, options, method)
    lower, upper = (_outward(bounds[side], side) if side in margins else None for side in ("lower", "upper"))
    return Proof(state_theorem(certificate), lower, upper, margins)


def _one_operator(certificate: CertificateData, settings: dict[str, CheckedSystem]) -> bool:
    """Whether both bounds have the same rows, so that f need be evaluated only once."""
    return (
        certificate.shares_functions()
        and settings["lower"] is settings["upper"]
        and len(settings["upper"].components) == 1
    )


def _check_only_cycles(system: CheckedSystem) -> None:
    if system.ifs.families:
        raise Failed("a tail of digits is not a single cycle")
    for component in system.components:
        members = set(component)
        for state in component:
            if sum(target in members for target in system.shift.transitions[state].values()) != 1:
                raise Failed(f"two cycles pass through the state {excerpt(system.shift.name(state))}")


def _inequality(side: str, bound: Bound, ifs: IFS) -> Inequality:
    """Condition 5, and the sign of t."""
    t, largest = parse_constant(bound.t), limits.T_SIZE.most
    if not (compare(t, number(-largest)) >= 0 and compare(t, number(largest)) <= 0):
        raise InputError(f"{limits.T_SIZE.what} passes the limit of {largest:,}")
    for tail in ifs.families:
        threshold = tail.alphabet.threshold()
        if threshold is not None and not compare(t, number(threshold)) > 0:
            raise Failed(f"the sum over the digits diverges at t = {excerpt(bound.t)}: it needs t > {threshold}")
    if side == "upper" and bound.pressure is None and not sign(t) > 0:
        raise Failed("an upper bound on a dimension must be positive")
    return Inequality(side, t, bound.pressure or Fraction(0))


def _all_rows(operator: Operator, components: list[list[int]]) -> list[LocalOperator]:
    for state in (state for component in components for state in component):
        if state not in operator.owner:
            raise Failed(
                f"the state {excerpt(operator.shift.name(state))} lies on a cycle and has no test function; "
                "an upper bound needs one on every component"
            )
    return [row for component in components for row in operator.rows(component)]


def _prove_lower(
    operator: Operator, components: list[list[int]], inequality: Inequality, options: CheckOptions, method: Method
) -> dict[str, Margins]:
    """One component is enough."""
    refusals: list[Failed | Undecided] = []
    for component in components:
        try:
            if rows := operator.rows(component):
                operator.check_separation(rows)
                return _prove(rows, [inequality], options, method)
        except (Failed, Undecided) as refusal:
            refusals.append(refusal)
    refusals.sort(key=lambda refusal: isinstance(refusal, Failed))
    raise refusals[0] if refusals else Failed("the lower bound has no test function on any cycle of allowed words")


def _prove(
    rows: list[LocalOperator], inequalities: Sequence[Inequality], options: CheckOptions, method: Method
) -> dict[str, Margins]:
    """Conditions 7 and 8. The verdict is read from the enclosures, whatever the method made of them."""
    enclosures = method(rows, inequalities, options)
    margins = {}
    for index, inequality in enumerate(inequalities):
        margins[inequality.side] = [(row, found[index]) for row, found in zip(rows, enclosures, strict=True)]
        if not all(enclosure.proves(inequality) for _, enclosure in margins[inequality.side]):
            raise Undecided(f"the enclosures do not show f > 0 and {inequality}")
    return margins


def _outward(bound: Bound, side: str) -> Fraction:
    t = parse_constant(bound.t)
    exact = t.value if bound.pressure is None else bound.pressure
    if exact is not None:
        return exact
    with ctx.workprec(256 if rational_bounds(t) else 32768):
        low, high = balls.lower(enclose(t)), balls.upper(enclose(t))
    return round_down(low, _IRRATIONAL_PLACES) if side == "lower" else round_up(high, _IRRATIONAL_PLACES)
