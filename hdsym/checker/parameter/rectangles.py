"""A rectangle in (u, a) as a box (docs/parameter-certificate.md, section 4).

f and each residual are near their interpolant at the Chebyshev points of both sides, and between the points that is
near a bilinear function of the angles. So each pair (f, R) lies in the convex hull of the widened values.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from copy import copy
from fractions import Fraction
from functools import cache, cached_property, lru_cache, partial
from typing import Self

from flint import acb, arb, arb_mat, ctx, fmpq

from hdsym.checker import plans
from hdsym.checker.balls import approximately, ball, greatest, plus_or_minus, total_size
from hdsym.checker.constants import enclose, point_text
from hdsym.checker.evaluation import Unbounded, bits_lost_in, halves_of, hull, part_of
from hdsym.checker.inequality import Box, aliasing
from hdsym.checker.line.chebyshev import chebyshev_points, chord_error
from hdsym.checker.line.terms import Ellipse
from hdsym.checker.method import Enclosure, Inequality, Values
from hdsym.checker.operator import LocalOperator
from hdsym.checker.parameter.cells import at_value
from hdsym.checker.parameter.terms import Instance
from hdsym.checker.plans import Plan
from hdsym.checker.taylor_models import TaylorModels
from hdsym.model.errors import Failed, Undecided
from hdsym.model.formula import ONE, PI, Formula, Parameter, apply, with_parameter
from hdsym.model.ifs import LINE, Interval
from hdsym.model.parameter import Subrange, fixed

_SEGMENTS = 1  # The real side is cut into 2^this parts, to bound the residual on an ellipse.
_TAIL_SEGMENTS = 4  # The same for a second try. The bound on a tail is crude where the parameter is a wide ball.
_ROOMY = 5  # A side is short enough if the residual is analytic in the ellipse with this ρ.


class Instances:
    """The residuals of one subrange, by the cell of the parameter. Local operators share them."""

    def __init__(self, name: str, subrange: Subrange, inequalities: Sequence[Inequality]) -> None:
        self.name, self.ends, self.inequalities = name, fixed(subrange.range), inequalities
        self.on: Callable[[Formula, Formula], Instance] = lru_cache(256)(
            lambda low, high: Instance(subrange, inequalities, Formula(Parameter(name, low, high)))
        )


class Rectangle(Box):
    SPACE = LINE

    def __init__(
        self, local: LocalOperator, instances: Instances, plan: Plan, parts: Sequence[tuple[int, int]]
    ) -> None:
        """Each side is given by an index and a depth, as for `part_of`."""
        super().__init__(local, instances.inequalities, plan, max(depth for _, depth in parts))
        self.instances, self.parts = instances, parts
        self.longer = int(parts[1][1] <= parts[0][1])  # The side to halve, which is only a guess.

    @classmethod
    def whole(
        cls, name: str, subrange: Subrange, operators: Sequence[LocalOperator], sides: Sequence[Inequality], plan: Plan
    ) -> Iterator[Self]:
        instances = Instances(name, subrange, sides)
        return (cls(local, instances, plan, [(0, 0), (0, 0)]) for local in operators)

    @cached_property
    def sides(self) -> tuple[Interval, Interval]:
        """In u, and in a."""
        return part_of((-ONE, ONE), *self.parts[0]), part_of(self.instances.ends, *self.parts[1])

    def halves(self) -> list[Self]:
        u, a = self.parts
        pairs = [(u, half) for half in halves_of(*a)] if self.longer else [(half, a) for half in halves_of(*u)]
        return [type(self)(self.local, self.instances, self.plan, pair) for pair in pairs]

    def doubt(self) -> str:
        a, x = approximately(hull(self.sides[1])), self._point_text(self._node(1, 2), hull(self.sides[0]))
        return (
            f"near {self.instances.name} = {a} and x = {x}{self.local.place}: the two sides may be equal there, or a "
            "map may not be analytic; raise --effort"
        )

    def sample(self) -> Values:
        return self._values(2, 2)

    def enclose(self, tolerance: arb) -> list[Enclosure] | None:
        across = self._interpolation(0, tolerance / 2)
        if not across and self.local.has_tail and self._serves_for_one_value():
            across = self._interpolation(0, tolerance / 2, _TAIL_SEGMENTS)
        along = across and self._interpolation(1, tolerance / (4 * across[0]))
        if not (across and along):
            self.longer = int(bool(across) or self._serves_for_one_value())
            return self._as_one_ball(self.sides[1])
        (n, first), (m, second) = across, along
        f, residuals = self._values(n, m)
        widened, needs = [], [arb(0), arb(0)]
        for values in (f, *residuals):
            with ctx.workprec(plans.ROUGH):
                chords = _chord_errors([+value for value in values], n, m)
            widened.append([value + plus_or_minus(first + 2 * n * second + chords[0] + chords[1]) for value in values])
            needs = [need + chord / greatest(map(abs, values)) for need, chord in zip(needs, chords, strict=True)]
        self.longer = int(needs[1] > needs[0])
        return self.conclude(Values(widened[0], widened[1:]))

    def _as_one_ball(self, values: Interval) -> list[Enclosure] | None:
        """Beside a point that is not analytic there is no ellipse, but a small enough rectangle is enclosed whole."""
        if not self.local.has_tail:
            with suppress(Undecided, Unbounded):
                return self.conclude(self.instances.on(*values).values(self.local, [hull(self.sides[0])]))
        return None

    def _serves_for_one_value(self) -> bool:
        """Whether the side in u is short enough, so that the other must be too long."""
        line, a = copy(self), self._node(1, 2)
        line.sides = self.sides[0], (a, a)
        with suppress(Unbounded):
            if line._size(0, arb(_ROOMY), _SEGMENTS).is_finite():
                return True
        found = self._as_one_ball((a, a)) or ()  # It must leave most of the margin to the parameter.
        return any(8 * (each.high - each.low) < abs(each.high + each.low) for each in found)

    def _interpolation(self, side: int, tolerance: arb, depth: int = _SEGMENTS) -> tuple[int, arb] | None:
        """A number n, and the error of interpolation at n + 1 points of that side, for each real value on the other."""
        precision = ctx.prec
        scale = cache(lambda rho: aliasing(self._size(side, rho, depth), rho, LINE))
        with ctx.workprec(2 * plans.ROUGH + self.depth + bits_lost_in(self.instances.ends)):
            choice = plans.points_on_a_side(scale, tolerance, precision)
            return choice and (choice[1] - 1, scale(choice[0]) / choice[0] ** choice[1])

    def _size(self, side: int, rho: arb, depth: int) -> arb:
        """All is real for real arguments, so the lower half of the ellipse mirrors the upper half."""
        boxes, instance = Ellipse.around(self.sides[side], rho).upper_half(), self.instances.on(*self.sides[1])
        real = [acb(hull(part_of(self.sides[1 - side], k, depth))) for k in range(1 << depth)]
        models = instance.remember(
            ("models", side and rho, depth), lambda: [TaylorModels(box, enclose) for box in (boxes if side else real)]
        )
        if side:
            return greatest(instance.size_on(self.local, [u] * len(boxes), models) for u in real)
        return greatest(instance.size_on(self.local, boxes, [a] * len(boxes)) for a in models)

    def _node(self, k: int, m: int) -> Formula:
        low, high = self.sides[1]
        if 2 * k % m == 0:
            return (high, (low + high) / 2, low)[2 * k // m]
        return (low + high) / 2 + (high - low) / 2 * apply("cos", PI * Fraction(k, m))

    def _values(self, n: int, m: int) -> Values:
        """For each of the m + 1 Chebyshev points in a, at the n + 1 in u. None of them is a witness."""
        us = chebyshev_points(self.sides[0], n, range(n + 1))
        whole = Values([], [[] for _ in self.inequalities])
        for a in (self._node(k, m) for k in range(m + 1)):
            values = self.instances.on(a, a).values(self.local, us)
            try:
                self.refute(values, partial(lambda a, i: self._point_text(a, us[i]), a))
            except Failed as failure:
                raise at_value(self.instances.name, a, failure) from None
            for series, more in zip((whole.f, *whole.residuals), (values.f, *values.residuals), strict=True):
                series += more
        return whole

    def _point_text(self, a: Formula, u: arb) -> str:
        low, high = (with_parameter(end, a) for end in self.local.piece.domain)
        if u == 1 or u == -1:
            return point_text(high if u == 1 else low)
        return f"about {approximately(enclose((low + high) / 2) + enclose((high - low) / 2) * u)}"


@lru_cache(maxsize=32)
def to_coefficients(n: int, precision: int) -> arb_mat:
    """It takes the values at the n + 1 Chebyshev points to the coefficients of their interpolant in the T_k."""
    cosines = [arb.cos_pi_fmpq(fmpq(i, n)) for i in range(2 * n)]
    weights = [ball(Fraction(1, 1 if 0 < i < n else 2)) for i in range(n + 1)]
    rows = ([cosines[k * i % (2 * n)] * weights[i] for i in range(n + 1)] for k in range(n + 1))
    return arb_mat([[value * weight * 2 / n for value in row] for row, weight in zip(rows, weights, strict=True)])


def _chord_errors(values: list[arb], n: int, m: int) -> list[arb]:
    """What each angle adds to the distance of Σ c_jk cos jθ cos kφ from the bilinear function through four values.

    For each φ, its coefficient of cos jθ is at most Σ_k |c_jk| in size, and likewise for each θ.
    """
    table = to_coefficients(m, ctx.prec) * arb_mat(m + 1, n + 1, values) * to_coefficients(n, ctx.prec).transpose()
    sides = (table.transpose(), n), (table, m)
    return [chord_error([total_size(row) / 2 for row in rows.tolist()], count) for rows, count in sides]
