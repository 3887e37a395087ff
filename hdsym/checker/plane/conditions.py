"""What `proof` needs of the plane: conditions 1 to 3, the operator, and its boxes."""

from hdsym.checker.constants import sign
from hdsym.checker.inequality import Box
from hdsym.checker.library_check import check_complex_matrices
from hdsym.checker.plane import maps
from hdsym.checker.plane.families import FamilyOperator, check_families
from hdsym.checker.plane.family_box import FamilyBox
from hdsym.checker.plane.polygons import check_polygon
from hdsym.checker.system import CheckedSystem
from hdsym.model.errors import InputError
from hdsym.model.inducing import InducedShift
from hdsym.model.layout import Layout
from hdsym.model.plane_systems import powers_of_cycle

Operator = FamilyOperator


def check_maps(system: CheckedSystem, layout: Layout, effort: int) -> CheckedSystem:
    check_complex_matrices()
    if system.ifs.families and not system.ifs.by_inspection:
        check_families(system.ifs, effort)
    else:
        maps.check_maps(system.ifs, system.shift, effort)
    if layout.parabolic:
        shift = InducedShift(system.shift, layout.parabolic, sign, powers_of_cycle)
        return CheckedSystem(shift.scheme(system.ifs), shift, shift.components(), stated=system)
    if layout.polygon:
        check_polygon(system.ifs, layout.polygon)
        return system._replace(ifs=system.ifs._replace(by_inspection=True))
    return system


def box_for(method: str) -> type[Box]:
    if method != "nodes":
        raise InputError("a set in the plane is checked only by the method nodes")
    return FamilyBox
