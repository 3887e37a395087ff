"""The checker from end to end. `verify` returns only if every condition of docs/certificate.md certainly holds."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from importlib import import_module
from typing import NamedTuple, Protocol, cast

from flint import ctx

from hdsym.checker import balls
from hdsym.checker.constants import compare, enclose, rational_bounds, sign
from hdsym.checker.inequality import Boxes, prove_inequalities
from hdsym.checker.inequality import Margins as Margins
from hdsym.checker.library_check import check_library
from hdsym.checker.line.hulls import check_smooth_where_applied
from hdsym.checker.method import CheckOptions, Inequality
from hdsym.checker.operator import CheckedSystem as CheckedSystem
from hdsym.checker.operator import LocalOperator, TransferOperator
from hdsym.model import limits
from hdsym.model.certificate import SIDES, Bound, CertificateData, Function, state_theorem
from hdsym.model.description import Description
from hdsym.model.errors import Failed, InputError, Undecided, excerpt
from hdsym.model.formula import Formula, number
from hdsym.model.grammar import parse_constant
from hdsym.model.ifs import IFS, LINE, Space
from hdsym.model.layout import Layout
from hdsym.model.numbers import round_down, round_up
from hdsym.model.shift import Shift

_IRRATIONAL_PLACES = 40


class Conditions(Protocol):
    """The module `conditions` of a space."""

    Operator: Callable[[IFS, Shift, Sequence[Function]], TransferOperator]
    check_maps: Callable[[CheckedSystem, Layout, int], CheckedSystem]
    box_for: Callable[[str], Boxes]


def conditions_in(space: Space) -> Conditions:
    """No theorem on the line loads the code of the plane."""
    return cast(Conditions, import_module(f"hdsym.checker.{space.name}.conditions"))


class Proof(NamedTuple):
    """`lower` and `upper` bound the claimed quantity; an irrational bound is rounded outward."""

    statement: str
    lower: Fraction | None
    upper: Fraction | None
    margins: dict[str, Margins]  # By side: what was proved of each local operator.
    abridged_statement: str | None = None  # With digests for its long lists.


def establish(description: Description, layout: Layout, side: str, effort: int = 1) -> CheckedSystem:
    """Derive the branches and the shift from the description, and prove the hypotheses on them."""
    check_library()
    ifs = description.ifs(layout, side, sign)
    if description.probabilities:
        from hdsym.model.probabilities import with_probabilities

        ifs = with_probabilities(description, layout, ifs, sign)
    shift = Shift(ifs, [cycle.state for cycle in layout.parabolic])
    return conditions_in(ifs.space).check_maps(CheckedSystem(ifs, shift, shift.components()), layout, effort)


def operator_for(system: CheckedSystem, functions: Sequence[Function]) -> TransferOperator:
    return conditions_in(system.ifs.space).Operator(system.ifs, system.shift, functions)


def system_for(certificate: CertificateData, side: str, effort: int = 1) -> CheckedSystem:
    """The system on which a bound is checked. The pressure of an induced system is not that of the stated one."""
    system = establish(certificate.description, certificate.layout, side, effort)
    is_induced = certificate.claim == "dimension" or certificate.says_pressure_is_zero()
    return system if is_induced else system.stated or system


def systems_of(certificate: CertificateData, effort: int = 1) -> dict[str, CheckedSystem]:
    """By side. Without a bound, the side is "upper"."""
    sides = list(certificate.bounds()) or ["upper"]
    if certificate.description.known_up_to:
        return {side: system_for(certificate, side, effort) for side in sides}
    return dict.fromkeys(sides, system_for(certificate, "upper", effort))


def verify(certificate: CertificateData, options: CheckOptions, method: str = "nodes") -> Proof:
    bounds, systems = certificate.bounds(), systems_of(certificate, options.effort)
    if certificate.claim == "countable":
        _check_only_cycles(systems["upper"])
        whole, short = (state_theorem(certificate, systems["upper"].is_empty, abridged) for abridged in (False, True))
        return Proof(whole, Fraction(0), Fraction(0), {}, short)
    margins = prove_bounds(systems, bounds, options, method)
    ends = {side: _outward(bounds[side], side) for side in margins}
    lower = ends.get("upper" if certificate.says_pressure_is_zero() else "lower")
    whole, short = (state_theorem(certificate, False, abridged) for abridged in (False, True))
    return Proof(whole, lower, ends.get("upper"), margins, short)


def prove_bounds(
    systems: dict[str, CheckedSystem], bounds: dict[str, Bound], options: CheckOptions, method: str
) -> dict[str, Margins]:
    """Conditions 5 to 9, by side. Bounds with the same local operators go together, so f is evaluated only once."""
    inequalities = {side: _inequality(side, bound, systems[side]) for side, bound in bounds.items()}
    lower, upper = map(bounds.get, SIDES)
    are_alike = lower and upper and lower.functions == upper.functions and systems["lower"] is systems["upper"]
    for side in ["lower"] if are_alike else bounds:
        _confirm_any_carried(systems[side].ifs, bounds[side], side, options.effort)
    boxes = conditions_in(next(iter(systems.values())).ifs.space).box_for(method)
    owners = ["upper"] if are_alike and len(systems["upper"].components) == 1 else bounds
    operators = {side: operator_for(systems[side], bounds[side].functions) for side in owners}
    margins: dict[str, Margins] = {}
    if "lower" in operators:
        margins |= _prove_lower(operators["lower"], systems["lower"], inequalities.pop("lower"), boxes, options)
    if "upper" in operators:
        local_operators = on_every_component(operators["upper"], systems["upper"], options.effort)
        if "lower" in inequalities:
            operators["upper"].check_open_set_condition(local_operators)
        margins |= prove_inequalities(boxes, local_operators, list(inequalities.values()), options)
    return margins


def _confirm_any_carried(ifs: IFS, bound: Bound, side: str, effort: int) -> None:
    if any(piece.derivatives for function in bound.functions for piece in function.pieces):
        from hdsym.checker.line.carried import confirm_carried

        confirm_carried(ifs, bound.functions, side, effort)


def _check_only_cycles(system: CheckedSystem) -> None:
    if system.ifs.families:
        raise Failed("an infinite family of maps is not a single cycle")
    for component in system.components:
        members = set(component)
        for state in component:
            if sum(target in members for target in system.shift.transitions[state].values()) != 1:
                raise Failed(f"two cycles pass through the state {excerpt(system.shift.name(state))}")


def _inequality(side: str, bound: Bound, system: CheckedSystem) -> Inequality:
    """Condition 5, and the sign of t."""
    t, largest = parse_constant(bound.t), limits.T_SIZE.most
    if not (compare(t, number(-largest)) >= 0 and compare(t, number(largest)) <= 0):
        raise InputError(f"{limits.T_SIZE.what} passes the limit of {largest:,}")
    for threshold, what in thresholds(system).items():
        if not compare(t, number(threshold)) > 0:
            raise Failed(f"the sum over {what} diverges at t = {excerpt(bound.t)}: it needs t > {threshold}")
    if side == "upper" and (bound.pressure is None or system.stated) and not sign(t) > 0:
        raise Failed("an upper bound on a dimension must be positive")
    return Inequality.of(side, bound)


def thresholds(system: CheckedSystem) -> dict[Fraction, str]:
    """The numbers that t must exceed, each with a tail whose sum diverges there."""
    found: dict[Fraction, str] = {}
    moves, has_digits = system.shift.transitions, system.ifs.by_inspection and system.ifs.space == LINE
    for tail in system.ifs.families:
        leads_within = (moves[state].get(tail.symbol) in part for part in map(set, system.components) for state in part)
        if tail.threshold is not None and (not tail.cycle or any(leads_within)):
            found.setdefault(tail.threshold, "the digits" if has_digits else tail.label)
    return found


def _on_component(
    operator: TransferOperator, system: CheckedSystem, component: list[int], effort: int
) -> list[LocalOperator]:
    """Condition 6. A piece may reach beyond its state's hull, where nothing is yet known of the branches."""
    local_operators = operator.local_operators(component)
    if system.hulls is not None:
        domains = defaultdict(list)
        for local in local_operators:
            for branch, _ in local.terms:
                domains[branch.symbol].append(local.piece.domain)
        for symbol, applied_on in domains.items():
            check_smooth_where_applied(system.ifs, symbol, applied_on, effort)
    return local_operators


def on_every_component(operator: TransferOperator, system: CheckedSystem, effort: int) -> list[LocalOperator]:
    for state in (state for component in system.components for state in component):
        if state not in operator.owner:
            raise Failed(
                f"the state {excerpt(operator.shift.name(state))} lies on a cycle and has no test function; "
                "an upper bound needs one on every component"
            )
    return [local for component in system.components for local in _on_component(operator, system, component, effort)]


def _prove_lower(
    operator: TransferOperator, system: CheckedSystem, inequality: Inequality, boxes: Boxes, options: CheckOptions
) -> dict[str, Margins]:
    """One component is enough."""
    refusals: list[Failed | Undecided] = []
    for component in system.components:
        try:
            if local_operators := _on_component(operator, system, component, options.effort):
                operator.check_open_set_condition(local_operators)
                return prove_inequalities(boxes, local_operators, [inequality], options)
        except (Failed, Undecided) as refusal:
            refusals.append(refusal)
    refusals.sort(key=lambda refusal: isinstance(refusal, Failed))
    raise refusals[0] if refusals else Failed("the lower bound has no test function on any cycle of admissible words")


def _outward(bound: Bound, side: str) -> Fraction:
    return outward(parse_constant(bound.t), side) if bound.pressure is None else bound.pressure


def outward(t: Formula, side: str) -> Fraction:
    """The constant itself if it is rational, and otherwise a decimal on that side of it."""
    if t.value is not None:
        return t.value
    with ctx.workprec(256 if rational_bounds(t) else 32768):
        low, high = balls.lower(enclose(t)), balls.upper(enclose(t))
    return round_down(low, _IRRATIONAL_PLACES) if side == "lower" else round_up(high, _IRRATIONAL_PLACES)
