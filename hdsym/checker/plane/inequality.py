"""A disc as a box. Members of families are added up first (docs/plane-families-certificate.md, 4 and 5)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import NamedTuple, Self

from flint import acb, arb, ctx

from hdsym.checker import plans
from hdsym.checker.balls import ball, plus_or_minus, total_size
from hdsym.checker.evaluation import Unbounded
from hdsym.checker.inequality import Box, joined
from hdsym.checker.method import Enclosure, Inequality, Values
from hdsym.checker.operator import LocalOperator
from hdsym.checker.plane import spread
from hdsym.checker.plane.correlation import substituted
from hdsym.checker.plane.maps import complex_ball
from hdsym.checker.plane.operator import point_text
from hdsym.checker.plane.power_sums import Table, added
from hdsym.checker.plane.residual import HermitianPolynomial, Residual, range_of, residual_of
from hdsym.checker.plane.sums import Sum, grouped, rows_of
from hdsym.checker.plane.terms import spread_of
from hdsym.checker.plans import Plan
from hdsym.model.formula import ZERO
from hdsym.model.ifs import PLANE
from hdsym.model.plane.pieces import Gaussian
from hdsym.model.plane_systems import Member, PlaneFamily

_LOW_DEGREE, _CLEAR_BITS = 12, 28
_SMALLEST = Fraction(1, 64)  # Half the side of a square.
# Points of the unit disc at which a witness is looked for, the centre first.
_SAMPLES = sorted(
    ((Fraction(x, 5), Fraction(y, 5)) for x in range(-5, 6) for y in range(-5, 6) if x * x + y * y <= 25), key=any
)


class DiscBox(Box):
    """The whole disc of a piece. It is never halved, since the search has made it small enough."""

    SPACE = PLANE

    def sample(self) -> Values:
        return self._examine(1)

    def _examine(self, count: int) -> Values:
        """Look for a witness among the first samples. With a disc of values of c, it is for the centre."""
        residuals = [residual_of(self.local, inequality) for inequality in self.inequalities]
        balls = list(map(complex_ball, _SAMPLES[:count]))
        for each in residuals if count > 1 else ():
            each.sharpen(ctx.prec)
        f = [2 * residuals[0].own.products([(acb(1), u)])[0, 0].real for u in balls]
        values = Values(f, [[each.at(u) / each.eigenvalue for u in balls] for each in residuals])
        self.refute(values, self._sample_text)
        return values

    def _sample_text(self, index: int) -> str:
        (x, y), radius, (a, b) = self.local.piece.centre, self.local.piece.radius, _SAMPLES[index]
        return point_text((x + radius * a, y + radius * b))

    def enclose(self, tolerance: arb) -> list[Enclosure] | None:
        slacks = plans.SLACKS[-1:] if self._has_spread() else plans.SLACKS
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
                with ctx.workprec(plans.bits_for_products(own.constant, tolerance)):
                    low, high = range_of(parts[0].interpolant(count), error)
            if not (low > 0 or high < 0):
                return None
            ranges.append([end / eigenvalue for end in (low, low, high, high)])
        return self.conclude(Values([own.constant + side * variation for side in (-1, 1, -1, 1)], ranges))

    def _has_spread(self) -> bool:
        return any(spread_of(branch) != ZERO for branch, _ in self.local.terms)

    def halves(self) -> list[Self]:
        with suppress(Unbounded):
            self._examine(len(_SAMPLES))
        raise self.undecided()

    def doubt(self) -> str:
        return f"from the coefficients on {self.local.piece}; smaller discs may do" + (
            ", or a smaller disc of values of c" * self._has_spread()
        )


class Approximation(NamedTuple):
    """A function on the unit disc lies within `error` of the polynomial `rows`, which has a low degree."""

    rows: Table
    error: arb

    @classmethod
    def of(cls, rows: Sequence[Sequence[acb]], error: arb) -> Approximation:
        kept = [max(0, _LOW_DEGREE + 1 - 2 * n) for n in range(len(rows))]
        with ctx.workprec(plans.ROUGH):
            for row, count in zip(rows, kept, strict=True):
                error += 2 * total_size(row[count:])
        return cls([list(row[:count]) for row, count in zip(rows, kept, strict=True) if count], error)

    def ends(self, centre: Gaussian, radius: Fraction) -> tuple[arb, arb]:
        """Bounds for it where the unit disc meets that disc."""
        is_whole = radius == 1 and not any(centre)
        rows = self.rows if is_whole else substituted(self.rows, complex_ball(centre), acb(ball(radius)))
        stray = self.error + HermitianPolynomial(rows).variation
        return rows[0][0].real - stray, rows[0][0].real + stray

    def at(self, point: Gaussian) -> arb:
        return substituted(self.rows, complex_ball(point), acb(0))[0][0].real + plus_or_minus(self.error)


class FamilyBox(DiscBox):
    """A disc whose terms include members of families."""

    bits: int  # These two are those of the last sample.
    parts: list[tuple[list[Sum], Residual]]

    def _parts(self, inequality: Inequality) -> tuple[list[Sum], Residual]:
        """The sums, and the other terms less λf, at the precision in force."""
        groups, ordinary = grouped(self.local, inequality.t)
        rest = residual_of(replace(self.local, terms=tuple(ordinary)), inequality)
        return [Sum(group, inequality.t) for group in groups], rest

    def sample(self) -> Values:
        """Tables are dear, so the precision of the certificate's numbers is tried first, and kept if it will do."""
        written = plans.bits_in((self.local.piece.coefficients[0], *self.inequalities))
        for bits in sorted({min(ctx.prec, 32 * (written // 32 + 2)), ctx.prec}):
            with ctx.workprec(bits):
                self.bits, self.parts = bits, list(map(self._parts, self.inequalities))
                at_middle = [
                    sum((each.at_middle() for each in sums), rest.at(acb(0))) / rest.eigenvalue
                    for sums, rest in self.parts
                ]
            values = Values([ball(self.local.piece.coefficients[0][0][0])], [[value] for value in at_middle])
            self.refute(values, self._sample_text)
            if all(abs(value) > value.rad() * 2**_CLEAR_BITS for value in at_middle):
                return Values(values.f, [[value.mid()] for value in at_middle])  # These only set the tolerance.
        return values

    def _residual(self, sums: list[Sum], rest: Residual, tolerance: arb) -> Approximation:
        """L f/λ − f."""
        share = tolerance * rest.eigenvalue / (len(sums) + 1)
        tables, terms, error = [], list(rest.terms), arb(0)
        for term, rows, own_error in (each.polynomial(share) for each in sums):
            error += own_error
            if term is None:
                tables.append(rows)
            else:
                terms.append((term, HermitianPolynomial(rows)))
        if terms:
            rest = rest._replace(terms=terms)
            count, own_error = rest.nodes_and_error(share, plans.MOST_PLANE_NODES * self.plan.options.effort)
            matrix, error = rest.interpolant(count), error + own_error
            tables.append([[matrix[p, q] for p in range(q, count)] for q in range(count)])
        else:
            tables.append([[-rest.eigenvalue * x for x in row] for row in rows_of(self.local.piece)])
        total = Approximation.of(added(tables), error)
        return Approximation([[x / rest.eigenvalue for x in row] for row in total.rows], total.error / rest.eigenvalue)

    def enclose(self, tolerance: arb) -> list[Enclosure] | None:
        if not tolerance > 0:
            return None
        with ctx.workprec(self.bits):
            f = Approximation.of(rows_of(self.local.piece), arb(0))
            residuals = [self._residual(sums, rest, tolerance) for sums, rest in self.parts]
        with ctx.workprec(plans.ROUGH):
            if found := self._on_square(f, residuals, (Fraction(0), Fraction(0)), Fraction(1)):
                return found
            values = Values(list(map(f.at, _SAMPLES)), [list(map(each.at, _SAMPLES)) for each in residuals])
            self.refute(values, self._sample_text)
        return None

    def _on_square(
        self, f: Approximation, residuals: Sequence[Approximation], centre: Gaussian, half: Fraction
    ) -> list[Enclosure] | None:
        """On the part of the unit disc in the square with this centre and half side, which must not be empty."""
        radius = half if half == 1 else half * 17 / 12  # The first square's part is the unit disc, and 17/12 > √2.
        f_ends, ends = f.ends(centre, radius), [each.ends(centre, radius) for each in residuals]
        if found := self.conclude(Values([*f_ends, *f_ends], [[low, low, high, high] for low, high in ends])):
            return found
        if half <= _SMALLEST:
            return None
        parts, half = [], half / 2
        for x, y in product((centre[0] - half, centre[0] + half), (centre[1] - half, centre[1] + half)):
            if (abs(x) - half) ** 2 + (abs(y) - half) ** 2 <= 1:  # No such square has an axis through its interior.
                if not (found := self._on_square(f, residuals, (x, y), half)):
                    return None
                parts.append(found)
        return joined(parts)

    def halves(self) -> list[Self]:
        raise self.undecided()


def whole_discs(operators: Sequence[LocalOperator], inequalities: Sequence[Inequality], plan: Plan) -> Iterator[Box]:
    for local in operators:
        has_members = any(isinstance(branch, Member | PlaneFamily) for branch, _ in local.terms)
        yield (FamilyBox if has_members else DiscBox)(local, inequalities, plan)
