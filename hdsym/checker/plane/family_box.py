"""The inequality on a disc whose terms include members of families (docs/plane-families-certificate.md, 4 and 5)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from itertools import product
from typing import Any, NamedTuple

from flint import acb, arb, ctx

from hdsym.checker import plans
from hdsym.checker.balls import ball, plus_or_minus
from hdsym.checker.method import Enclosure, Inequality, Values
from hdsym.checker.operator import LocalOperator
from hdsym.checker.plane.correlation import substituted
from hdsym.checker.plane.inequality import _SAMPLES, DiscBox
from hdsym.checker.plane.operator import point_text
from hdsym.checker.plane.power_sums import Table, added
from hdsym.checker.plane.residual import HermitianPolynomial, Residual, residual_of
from hdsym.checker.plane.sums import Sum, grouped, rows_of
from hdsym.checker.plane.terms import complex_ball
from hdsym.checker.plans import Plan
from hdsym.model.plane.pieces import Gaussian
from hdsym.model.plane_systems import Member, PlaneFamily

_LOW_DEGREE, _CLEAR_BITS = 12, 28
_SMALLEST = Fraction(1, 64)  # Half the side of a square.


def _size(coefficients: Iterable[acb]) -> arb:
    return sum(map(acb.abs_upper, coefficients), arb(0))


class Approximation(NamedTuple):
    """A function on the unit disc lies within `error` of the polynomial `rows`, which has a low degree."""

    rows: Table
    error: arb

    @classmethod
    def of(cls, rows: Sequence[Sequence[acb]], error: arb) -> Approximation:
        kept = [max(0, _LOW_DEGREE + 1 - 2 * n) for n in range(len(rows))]
        with ctx.workprec(plans.ROUGH):
            for row, count in zip(rows, kept, strict=True):
                error += 2 * _size(row[count:])
        return cls([list(row[:count]) for row, count in zip(rows, kept, strict=True) if count], error)

    def ends(self, centre: Gaussian, radius: Fraction) -> tuple[arb, arb]:
        """Bounds for it where the unit disc meets that disc."""
        is_whole = radius == 1 and not any(centre)
        rows = self.rows if is_whole else substituted(self.rows, complex_ball(centre), acb(ball(radius)))
        stray = self.error + _size(row[0] for row in rows[1:]) + 2 * _size(x for row in rows for x in row[1:])
        return rows[0][0].real - stray, rows[0][0].real + stray

    def at(self, point: Gaussian) -> arb:
        return substituted(self.rows, complex_ball(point), acb(0))[0][0].real + plus_or_minus(self.error)


class FamilyBox(DiscBox):
    bits: int  # These two are those of the last sample.
    parts: list[tuple[list[Sum], Residual]]

    @classmethod
    def whole(
        cls, local_operators: Sequence[LocalOperator], inequalities: Sequence[Inequality], plan: Plan
    ) -> Iterator[Any]:
        """Any other disc is a `DiscBox`."""
        for local in local_operators:
            has_members = any(isinstance(branch, Member | PlaneFamily) for branch, _ in local.terms)
            yield (cls if has_members else DiscBox)(local, inequalities, plan)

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
            self.refute(values, lambda _: point_text(self.local.piece.centre))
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
            rest = Residual(rest.own, terms, rest.t, rest.eigenvalue)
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
            (x, y), radius = self.local.piece.centre, self.local.piece.radius
            values = Values(list(map(f.at, _SAMPLES)), [list(map(each.at, _SAMPLES)) for each in residuals])
            self.refute(values, lambda i: point_text((x + radius * _SAMPLES[i][0], y + radius * _SAMPLES[i][1])))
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
                parts.append(self._on_square(f, residuals, (x, y), half))
                if parts[-1] is None:
                    return None
        return [reduce(Enclosure.join, column) for column in zip(*filter(None, parts), strict=True)]

    def _has_spread(self) -> bool:
        return False

    def halves(self) -> list[Any]:
        raise self.undecided()
