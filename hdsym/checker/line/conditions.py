"""What `proof` needs of the line: conditions 1 to 3, the operator, and its boxes."""

from hdsym.checker.constants import same_function, sign
from hdsym.checker.inequality import Boxes
from hdsym.checker.line.contraction import check_contraction
from hdsym.checker.line.expanding import check_forward_map
from hdsym.checker.line.families import check_family
from hdsym.checker.line.hulls import invariant_hulls
from hdsym.checker.line.nodes import Segment
from hdsym.checker.line.operator import Operator as Operator
from hdsym.checker.line.smoothness import check_branch, check_constants
from hdsym.checker.operator import CheckedSystem
from hdsym.model.errors import Failed, InputError, Undecided
from hdsym.model.grammar import current_parameter
from hdsym.model.ifs import IFS
from hdsym.model.inducing import InducedShift
from hdsym.model.layout import Layout


def check_maps(system: CheckedSystem, layout: Layout, effort: int) -> CheckedSystem:
    """The system on which the conditions hold: this one, or this one on its hulls, or the induced one."""
    ifs, shift = system.ifs, system.shift
    if ifs.by_inspection:
        return system
    if not ifs.forward:
        _check_formulas(ifs)
    try:
        if ifs.forward:
            check_forward_map(ifs.forward, effort)  # The inverses are then smooth and invariant.
        else:
            for branch in ifs.branches:
                check_branch(branch, ifs.intervals, effort)
            for family in ifs.families:
                check_family(family, ifs.intervals, effort)
        if layout.parabolic:
            return _induced(system, layout, effort)
        check_contraction(ifs, shift, {shift.starts[name]: ends for name, ends in ifs.intervals.items()}, effort)
    except (Failed, Undecided):
        if layout.parabolic or not ifs.forbidden or current_parameter():
            raise
        return system._replace(hulls=invariant_hulls(ifs, shift, system.components, effort))
    return system


def _check_formulas(ifs: IFS) -> None:
    for branch in ifs.branches:
        check_constants(branch)
    single = {branch.symbol: branch for branch in ifs.branches}
    for first, *others in ([single[symbol] for symbol in group] for group in ifs.merge):
        for other in others:
            if not same_function(first.formula, other.formula):
                raise InputError(f"layout.merge joins {first.label} and {other.label} which are not the same map")


def _induced(stated: CheckedSystem, layout: Layout, effort: int) -> CheckedSystem:
    """Conditions 10 and 3′."""
    shift = InducedShift(stated.shift, layout.parabolic, sign)
    ifs = shift.scheme(stated.ifs)
    check_contraction(ifs, shift, {state: ifs.intervals[name] for state, name in enumerate(shift.interval)}, effort)
    return CheckedSystem(ifs, shift, shift.components(), stated=stated)


def box_for(method: str) -> Boxes:
    if method == "derivative":
        from hdsym.checker.line.derivative import DerivativeSegment

        return DerivativeSegment.whole
    return Segment.whole
