"""What `proof` needs of the plane: conditions 1 to 3, the operator, and its boxes."""

from hdsym.checker.constants import sign
from hdsym.checker.inequality import Boxes
from hdsym.checker.library_check import check_complex_matrices
from hdsym.checker.operator import CheckedSystem
from hdsym.checker.plane import families
from hdsym.checker.plane.inequality import whole_discs
from hdsym.checker.plane.operator import DiscOperator
from hdsym.checker.plane.polygons import check_polygon
from hdsym.model.errors import InputError
from hdsym.model.inducing import InducedShift
from hdsym.model.layout import Layout
from hdsym.model.plane_systems import powers_of_cycle

Operator = DiscOperator


def check_maps(system: CheckedSystem, layout: Layout, effort: int) -> CheckedSystem:
    check_complex_matrices()
    if not system.ifs.by_inspection:
        families.check_maps(system.ifs, system.shift, effort)
    if layout.parabolic:
        shift = InducedShift(system.shift, layout.parabolic, sign, powers_of_cycle)
        return CheckedSystem(shift.scheme(system.ifs), shift, shift.components(), stated=system)
    if layout.polygon:
        check_polygon(system.ifs, layout.polygon)
        return system._replace(ifs=system.ifs._replace(by_inspection=True))
    return system


def box_for(method: str) -> Boxes:
    if method != "nodes":
        raise InputError("a set in the plane is checked only by the method nodes")
    return whole_discs
