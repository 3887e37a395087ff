"""The terms of a family that share a target, added up to one polynomial (docs/plane-families-certificate.md, 5)."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from flint import acb, arb, ctx

from hdsym.checker.balls import ball, binary_size, upper
from hdsym.checker.constants import enclose, sign
from hdsym.checker.operator import LocalOperator, Piece
from hdsym.checker.plane import power_sums
from hdsym.checker.plane.cones import BallCone, Translates
from hdsym.checker.plane.correlation import substituted, total_degree, translated_sum
from hdsym.checker.plane.maps import complex_ball, enclose_complex
from hdsym.checker.plane.power_sums import Table
from hdsym.checker.plane.residual import polynomial_of
from hdsym.checker.plane.terms import DiscTerm
from hdsym.model.errors import Undecided
from hdsym.model.formula import Formula
from hdsym.model.ifs import AnyBranch
from hdsym.model.plane.formulas import Complex
from hdsym.model.plane_systems import Cone, Form, Member, PlaneFamily

_FEWEST_MEMBERS = 4  # Fewer are quicker as ordinary terms.
_HIGHEST_DEGREE = 1_000


class Group(NamedTuple):
    """Terms of one local operator. A single member is a cone with no step."""

    form: Form
    cones: tuple[Cone, ...]
    piece: Piece
    target: Piece


def grouped(local: LocalOperator, t: Formula) -> tuple[list[Group], list[tuple[AnyBranch, Piece]]]:
    """Each term goes into one group, or among the ordinary terms."""
    alike: dict[tuple[Form, Piece], list[Member | PlaneFamily]] = defaultdict(list)
    groups, ordinary = [], []
    for branch, target in local.terms:
        if isinstance(branch, Member | PlaneFamily):
            alike[branch.form, target].append(branch)
        else:
            ordinary.append((branch, target))
    for (form, target), terms in alike.items():
        cones = [c for T in terms for c in (T.cones if isinstance(T, PlaneFamily) else [Cone(T.translation, ())])]
        if any(cone.steps for cone in cones) or (len(cones) >= _FEWEST_MEMBERS and sign(t) > 0):
            groups.append(Group(form, tuple(cones), local.piece, target))
        else:
            ordinary += [(branch, target) for branch in terms]
    return groups, ordinary


def rows_of(piece: Piece) -> Sequence[Sequence[acb]]:
    return polynomial_of(piece, 0, ctx.prec).rows


@lru_cache(maxsize=256)
def _at_limit(target: Piece, limit: Complex, conjugated: bool, precision: int) -> Table:
    """The target as a polynomial in z − ℓ, or in the conjugate of that."""
    slope = acb(1 / ball(target.radius))
    offset = (enclose_complex(limit) - complex_ball(target.centre)) * slope
    rows = substituted(rows_of(target), offset, slope)
    return [[entry.conjugate() for entry in row] for row in rows] if conjugated else rows


class Sum:
    """A group at one t, and at the precision in force. Its terms add up to |B'(z)|^t·g(B(z)), where

    g(centre + y) = Σ |w + y|^(−2t)·Q(ℓ + 1/(w + y)), over the points w of the cones.
    """

    def __init__(self, group: Group, t: Formula) -> None:
        self.group, self.exponent, self.t = group, t, enclose(t)
        self.weight = arb(1)  # A guess at Z(0, 0), for choosing a degree.
        self.target = _at_limit(group.target, group.form.limit, group.form.inner.anticonformal, ctx.prec)

    def _translates(self) -> Translates:
        form, cones, piece, target = self.group
        return Translates.of(form, cones, piece.data, target.data)

    @cached_property
    def translates(self) -> Translates:
        return self._translates()

    def _table(self, order: int, at_middle: bool = False) -> Table:
        """Of the points w, or of those that belong to the middle of the piece."""
        with ctx.workprec(power_sums.input_bits(order)):
            t, translates = enclose(self.exponent), self._translates()
            shift = translates.inner.offset - translates.centre if at_middle else 0
            cones = [BallCone(first + shift, steps) for first, steps in translates.cones]
        points = [first for first, steps in cones if not steps]
        tables = [power_sums.of_points(points, t, order)] if points else []
        tables += [power_sums.of_row(first, steps[0], t, order) for first, steps in cones if len(steps) == 1]
        tables += [power_sums.of_quadrant(w, steps[0], steps[1], t, order) for w, steps in cones if len(steps) == 2]
        return power_sums.added(tables)

    def at_middle(self) -> arb:
        """The sum of the terms at u = 0."""
        total, table = arb(0), self._table(total_degree(self.target), at_middle=True)
        self.weight = table[0][0].real
        for left, right in zip(self.target, table, strict=True):
            products = [(x * z).real for x, z in zip(left, right, strict=True)]
            total += 2 * sum(products, arb(0)) - products[0]
        return total * self.translates.inner.stretch**self.t

    def polynomial(self, tolerance: arb, most_degree: int | None = None) -> tuple[DiscTerm | None, Table, arb]:
        """A term and its target, which stand for the sum, and how far they may be from it.

        If B is affine there is no term, and the polynomial is in the coordinate of the piece.
        """
        inner, centre, radius = self.translates[:3]
        weight = inner.stretch**self.t
        largest = weight * (1 - abs(inner.q)) ** (-2 * self.t)  # Of |B'|^t, as t > 0.
        degree, size, reach = self._cauchy(tolerance / largest)
        degree = degree if most_degree is None else min(degree, most_degree)  # The error below holds for any degree.
        table = self._table(total_degree(self.target) + degree)
        is_affine, bits = inner.q.is_zero(), 2 - binary_size(tolerance / largest)
        rows, error = translated_sum(
            self.target, table, self.t, inner.slope if is_affine else acb(radius), degree, bits
        )
        error = (error + _omitted(size * table[0][0].real, reach, degree)) * largest
        if is_affine:
            return None, rows if weight == 1 else [[weight * entry for entry in row] for row in rows], error
        term = inner._replace(offset=(inner.offset - centre) / radius, slope=inner.slope / radius, anticonformal=False)
        return term, rows, error

    def _cauchy(self, tolerance: arb) -> tuple[int, arb, arb]:
        """A degree, a K and an R > 1 such that |g| ≤ K·Z(0, 0) where y and its stand-in conjugate are R radii long.

        There both have coordinates of size at most σ in the target, and |w + y| ≥ |w|·(1 − R·radius/min |w|).
        """
        translates, majorant, best = self.translates, polynomial_of(self.group.target, 0, ctx.prec).majorant, None
        with ctx.workprec(64):
            nearest = translates.distance(acb(0))
            for sigma in (arb(2) ** (arb(step) / 3 if step < 12 else step - 8) for step in range(40)):
                reach = translates.reach(sigma.mid())
                slack = 1 - reach * translates.radius / nearest
                if not (reach > 1 and slack > 0):
                    continue
                size = (majorant(sigma.mid()) * slack ** (-2 * self.t)).upper()
                needed = (_omitted(size * self.weight, reach, 0) / tolerance + 1).log() / reach.log()
                needed += (needed + 2).log() / reach.log()
                if best and not needed < best[0]:
                    break
                best = needed.mid(), size, reach
        if not (best and best[0] < _HIGHEST_DEGREE):
            raise Undecided(f"the poles of a family lie too near {self.group.piece}; a smaller disc may do")
        return max(2, int(upper(best[0]))), best[1], best[2]


def _omitted(size: arb, reach: arb, degree: int) -> arb:
    """Cauchy's estimate, size/R^s, summed over the s + 1 coefficients of each total degree s > degree."""
    return size * (degree + 2) / reach ** (degree + 1) / (1 - 1 / reach) ** 2
