"""The layout of a proof in the plane: its discs, chart, polygon or parabolic cycles, or the cutoff of its families."""

import math
from contextlib import suppress

from hdsym.checker.constants import sign
from hdsym.checker.proof import establish
from hdsym.model import limits
from hdsym.model.description import Description
from hdsym.model.errors import InputError, NotProved
from hdsym.model.kinds.disc import ApollonianGasket
from hdsym.model.kinds.julia import JuliaSet
from hdsym.model.kinds.kleinian import KleinianSchottky, PlaneReflections
from hdsym.model.layout import Cycle, Layout
from hdsym.search.options import SearchOptions
from hdsym.search.plane.cover import Cover, TooManyDiscs
from hdsym.search.plane.discs import find_discs
from hdsym.search.plane.dynamics import chart_for
from hdsym.search.plane.floats import to_circle
from hdsym.search.plane.polygons import find_polygon

_CUTOFFS = (None, 8, 16, 32, 128, 512)
_STEEP, _SPARE_REFINEMENTS = 3, 4  # Past this t the discs must be small, and may have to shrink so often.
_CLEARANCE = 6  # The tail of a cycle keeps so many times nearer to its cusp than any other circle is.


def plane_layout(description: Description, options: SearchOptions) -> Layout:
    if isinstance(description, KleinianSchottky):
        return find_discs(description)
    if isinstance(description, JuliaSet):
        return Layout(chart=chart_for(description) if description.takes_chart else None)
    if isinstance(description, PlaneReflections):
        cusps = description.cusps(sign)
        limits.FAMILIES.enforce(len(cusps))
        return Layout(parabolic=tuple(_cycle(description, i, j) for i, j in cusps))
    if not (isinstance(description, ApollonianGasket) or getattr(description, "families", None)):
        if description.kind == "disc":
            with suppress(NotProved, ArithmeticError):  # Small discs may still separate the images.
                return Layout(polygon=find_polygon(description.ifs(Layout(), "lower", sign)))
        return Layout()
    is_steep, effort = (options.exponent or 0) > _STEEP, options.check.effort
    if not is_steep and description.kind != "disc":  # One wide disc serves digits and the gasket.
        return Layout()
    for cutoff in _CUTOFFS[:-1]:  # Take the first at which the tails fit into the discs of the search.
        system = establish(description, Layout(cutoff=cutoff), "upper", effort)
        try:
            cover = Cover(system, system.components[0], effort)
            for _ in range(_SPARE_REFINEMENTS if is_steep else 0 if cover.is_wide else 1):
                cover.refine()
        except TooManyDiscs:
            continue
        return Layout(cutoff=cutoff)
    return Layout(cutoff=_CUTOFFS[-1])


def _cycle(group: PlaneReflections, i: int, j: int) -> Cycle:
    """In the coordinate w = 1/(z − cusp), the two circles are parallel lines, and the word is a translation."""
    circles = list(map(to_circle, group.discs(sign)))
    (a, r), (b, s) = sorted((circles[i], circles[j]), key=lambda circle: -circle[1])
    cusp = a + r * (b - a) / abs(b - a)
    step = 1 / s + (-1 if group.outer(sign) in (i, j) else 1) / r
    gaps = (abs(abs(centre - cusp) - radius) for k, (centre, radius) in enumerate(circles) if k not in (i, j))
    cutoff = math.ceil(_CLEARANCE * (1 + 1 / max(step * min(gaps, default=math.inf), 1e-16)))
    if cutoff > limits.POWERS.most:
        raise InputError(
            f"another circle lies too near the point where circles {i + 1} and {j + 1} touch: about {cutoff:,} powers "
            f"of their parabolic word would have to be taken one by one, and the limit is {limits.POWERS.most:,}"
        )
    # The branches are numbered by source and then by target, and none leads from a circle to itself.
    there, back = (source * (len(circles) - 1) + target + (target < source) for source, target in ((i, j), (j, i)))
    return Cycle(f"{back} {there}", (back, there), cutoff)
