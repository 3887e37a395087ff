"""A family in the coordinate w = 1/(z − ℓ), where the images of a disc are the translates of one disc."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, cast

from flint import acb, arb

from hdsym.checker.balls import ball, least
from hdsym.checker.plane.maps import complex_ball, enclose_complex
from hdsym.checker.plane.terms import DiscTerm, term_of
from hdsym.model.plane.formulas import Complex
from hdsym.model.plane.pieces import DiscPieceData
from hdsym.model.plane_systems import Cone, Form, PlaneBranch

_UNIT_DISC = DiscPieceData((Fraction(0), Fraction(0)), Fraction(1), (), ())


class BallCone(NamedTuple):
    """A cone in balls. With no step it is one point."""

    first: acb
    steps: tuple[acb, ...]

    def distance(self, point: acb) -> arb:
        """At most the distance from the point to the hull, in which the indices are real."""
        gap = point - self.first
        if not self.steps:
            return gap.abs_lower()
        if len(self.steps) == 2:
            d, e = self.steps
            if not ((gap / e).imag / (d / e).imag < 0 or (gap / d).imag / (e / d).imag < 0):
                return arb(0)
        along = [(step, gap / step) for step in self.steps]
        return least(abs(step) * acb(y.real.min(arb(0)), y.imag).abs_lower() for step, y in along)


class Translates(NamedTuple):
    """Members of one family, from one piece to another, at the precision in force.

    The piece's images are the discs of this radius about the points of the cones, and w has the coordinate
    offset + slope/w in the target. If B is anticonformal, all of this is conjugated, as in a `DiscTerm`.
    """

    inner: DiscTerm  # The map B, into the plane of w.
    centre: acb  # Of the image under B.
    radius: arb
    cones: list[BallCone]
    offset: acb
    slope: arb

    @classmethod
    def of(cls, form: Form, cones: Sequence[Cone], piece: DiscPieceData, target: DiscPieceData) -> Translates:
        """It raises Unbounded unless the pole of B is seen to lie outside the piece."""
        inner = cast(DiscTerm, term_of(PlaneBranch(0, "", "", "", form.inner), piece, _UNIT_DISC))
        (centre, radius), slope = inner.image(arb(1)), 1 / ball(target.radius)

        def starred(value: Complex) -> acb:
            return enclose_complex(form.inner.starred(value))

        moved = [BallCone(centre + starred(cone.first), tuple(map(starred, cone.steps))) for cone in cones]
        offset = (enclose_complex(form.limit) - complex_ball(target.centre)) * slope
        return cls(inner, centre, radius, moved, offset.conjugate() if inner.anticonformal else offset, slope)

    def distance(self, point: acb) -> arb:
        return least(cone.distance(point) for cone in self.cones)

    def reach(self, size: arb) -> arb:
        """An R such that each w within less than R radii of a hull has a coordinate below `size` in the target.

        If g = size² − |offset|² is positive, the w that have not fill a disc about slope·conj(offset)/g, with the
        radius slope·size/g. That disc holds 0. If g may not be positive, R is 0.
        """
        g = size * size - (self.offset * self.offset.conjugate()).real
        if not g > 0:
            return arb(0)
        return ((self.distance(self.slope * self.offset.conjugate() / g) - self.slope * size / g) / self.radius).lower()
