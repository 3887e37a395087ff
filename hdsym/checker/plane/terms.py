"""One branch on one piece, as holomorphic functions of the piece's coordinate u (docs/plane-certificate.md, section 5).

An anticonformal branch T is replaced by the conformal map conj∘T. That has the same weight, and it turns the target's
coordinate into its conjugate, so the target's matrix is conjugated too. All else is then holomorphic in u.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, cast

from flint import acb, arb, ctx

from hdsym.checker.balls import ball, greatest
from hdsym.checker.constants import enclose
from hdsym.checker.evaluation import Unbounded, between_frames
from hdsym.checker.plane.inverses import InverseTerm, branches_on
from hdsym.checker.plane.maps import complex_ball, enclose_complex
from hdsym.model.formula import ZERO, Formula
from hdsym.model.ifs import AnyBranch
from hdsym.model.plane.pieces import DiscPieceData
from hdsym.model.plane.rational import InverseBranch
from hdsym.model.plane_systems import PlaneBranch


class DiscTerm(NamedTuple):
    """Of a Möbius map. |T'|^t = |w(u)|², and the image of u has the coordinate τ(u) in the target, or its conjugate.

    For |qu| < 1, w(u) = stretch^(t/2)·(1 + qu)^(−t) and τ(u) = offset + slope·u/(1 + qu).
    """

    q: acb
    stretch: arb
    offset: acb
    slope: acb
    anticonformal: bool

    def sharpen(self, bits: int, width: arb) -> None:
        """A closed form is as sharp as the precision."""

    def values(self, points: Sequence[acb], t: arb) -> list[tuple[acb, acb]]:
        """w(u) and τ(u)."""
        level, bases = self.stretch.log() * t / 2, [1 + self.q * u for u in points]
        return [
            ((level - base.log(analytic=True) * t).exp(), self.offset + self.slope * u / base)
            for u, base in zip(points, bases, strict=True)
        ]

    def image(self, radius: arb) -> tuple[acb, arb]:
        """The centre and radius of a disc that holds τ(u) for all |u| ≤ radius."""
        reach = radius * abs(self.q)
        if not reach < 1:
            raise Unbounded
        scale = radius / (1 - reach * reach)
        return self.offset - self.slope * self.q.conjugate() * radius * scale, abs(self.slope) * scale

    def size(self, radius: arb, t: arb, majorant: Callable[[arb], arb]) -> arb:
        """A bound on the term for |u|, |v| ≤ radius, where `majorant` bounds its target by the size of τ."""
        reach, exponent = radius * abs(self.q).upper(), -2 * t
        centre, spread = self.image(radius)
        weight = self.stretch**t * greatest([(1 - reach) ** exponent, (1 + reach) ** exponent])
        return weight * majorant((abs(centre) + spread).upper())


AnyTerm = DiscTerm | InverseTerm


def term_of(branch: AnyBranch, piece: DiscPieceData, target: DiscPieceData) -> AnyTerm:
    """At the precision in force. If the branch is singular at the centre, it raises or some ball is not finite."""
    given, r, b, s = cast(PlaneBranch, branch).map, ball(piece.radius), complex_ball(target.centre), ball(target.radius)
    if isinstance(given, InverseBranch):
        branches = branches_on(given.map, piece.centre, piece.radius, piece.guides, ctx.prec)
        return InverseTerm(branches[given.symbol - 1], r, b, s)
    alpha, beta, gamma, delta = matrix = [enclose_complex(given.starred(entry)) for entry in given[:4]]
    frames = (complex_ball(piece.centre), r), (b.conjugate() if given.anticonformal else b, s)
    offset, slope, q, derivative = between_frames(matrix, alpha * delta - beta * gamma, *frames)
    return DiscTerm(q, abs(derivative), offset, slope, given.anticonformal)


def spread_of(branch: AnyBranch) -> Formula:
    """The radius of the disc of values of c, or 0 if there is none."""
    return branch.map.map.spread if isinstance(branch, PlaneBranch) and isinstance(branch.map, InverseBranch) else ZERO


def width_of(branch: AnyBranch, piece: DiscPieceData) -> arb:
    """κ, the radius of the wide disc in the piece's coordinate. It is exactly 1 without a disc of values of c."""
    return 1 + enclose(spread_of(branch)) / ball(piece.radius)
