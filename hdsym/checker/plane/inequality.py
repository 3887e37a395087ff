"""A disc as a box."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Self

from flint import acb, arb, ctx

from hdsym.checker import plans
from hdsym.checker.inequality import Box
from hdsym.checker.method import Enclosure, Inequality, Values
from hdsym.checker.operator import LocalOperator
from hdsym.checker.plane import spread
from hdsym.checker.plane.maps import complex_ball
from hdsym.checker.plane.operator import point_text
from hdsym.checker.plane.plans import SLACKS, bits_for_products
from hdsym.checker.plane.residual import range_of, residual_of
from hdsym.checker.plane.terms import has_spread
from hdsym.checker.plans import Plan
from hdsym.model.ifs import PLANE
from hdsym.model.plane.pieces import Gaussian

# Points of the unit disc at which a witness is looked for, the centre first.
_SAMPLES = sorted(
    ((Fraction(x, 5), Fraction(y, 5)) for x in range(-5, 6) for y in range(-5, 6) if x * x + y * y <= 25), key=any
)


class DiscBox(Box):
    """The whole disc of a piece. It is never halved, since the search has made it small enough."""

    SPACE = PLANE
    PIECES_A_TASK = 1

    @classmethod
    def whole(
        cls, local_operators: Sequence[LocalOperator], inequalities: Sequence[Inequality], plan: Plan
    ) -> Iterator[Self]:
        return (cls(local, inequalities, plan) for local in local_operators)

    def sample(self) -> Values:
        return self._examine(_SAMPLES[:1])

    def _examine(self, points: Sequence[Gaussian]) -> Values:
        """A witness is a point of the disc. With a disc of values of c, it is for the centre."""
        (x, y), radius, balls = self.local.piece.centre, self.local.piece.radius, list(map(complex_ball, points))
        residuals = [residual_of(self.local, inequality) for inequality in self.inequalities]
        for each in residuals if points[1:] else ():
            each.sharpen(ctx.prec)
        f = [2 * residuals[0].own.products([(acb(1), u)])[0, 0].real for u in balls]
        values = Values(f, [[each.at(u) / each.eigenvalue for u in balls] for each in residuals])
        self.refute(values, lambda i: point_text((x + radius * points[i][0], y + radius * points[i][1])))
        return values

    def enclose(self, tolerance: arb) -> list[Enclosure] | None:
        slacks = SLACKS[-1:] if self._has_spread() else SLACKS
        return next(filter(None, (self._enclose(tolerance * slack) for slack in slacks)), None)

    def _enclose(self, tolerance: arb) -> list[Enclosure] | None:
        moves, most_nodes, ranges = self._has_spread(), plans.MOST_PLANE_NODES * self.plan.options.effort, []
        for inequality in self.inequalities:
            parts = [residual_of(self.local, inequality, part) for part in range(3 if moves else 1)]
            own, width, eigenvalue = parts[0].own, parts[0].width, parts[0].eigenvalue
            variation = spread.variation([part.own for part in parts], width) if moves else own.variation
            if not (own.constant > variation and tolerance > 0):
                return None
            if moves:
                low, high = spread.moving_range(parts, tolerance * eigenvalue, most_nodes)
            else:
                count, error = parts[0].nodes_and_error(tolerance * eigenvalue, most_nodes)
                with ctx.workprec(bits_for_products(own.constant, tolerance)):
                    low, high = range_of(parts[0].interpolant(count), error)
            if not (low > 0 or high < 0):
                return None
            ranges.append([end / eigenvalue for end in (low, low, high, high)])
        return self.conclude(Values([own.constant + side * variation for side in (-1, 1, -1, 1)], ranges))

    def _has_spread(self) -> bool:
        return any(has_spread(branch) for branch, _ in self.local.terms)

    def halves(self) -> list[Self]:
        self._examine(_SAMPLES)
        raise self.undecided()

    def doubt(self) -> str:
        return f"from the coefficients on {self.local.piece}; smaller discs may do" + (
            ", or a smaller disc of values of c" * self._has_spread()
        )
