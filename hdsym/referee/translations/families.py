"""Families in the plane, their tails and their terms (plane-families-certificate.md)."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from typing import Any

from gmpy2 import mpq, mpz

from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.core.basics import LIMITS, Constant, Steps, limit, require
from hdsym.referee.core.bounds import Bound
from hdsym.referee.core.reading import read_natural
from hdsym.referee.formulas.expressions import number
from hdsym.referee.plane.forms import Pairs, term_pairs
from hdsym.referee.plane.geometry import UNIT, Box, Complex, Disc, Exact, Map, box, boxed, is_zero
from hdsym.referee.plane.pieces import DiscPiece, gaussian_box
from hdsym.referee.plane.series import Series, places
from hdsym.referee.plane.system import FEWEST_SUMMED, Arrow, MoebiusTerm, PlaneSystem, Targets, require_positive
from hdsym.referee.translations.sums import Cone, TranslatedSum, Translations

LIMITS["families in the plane"] = 200


@dataclass(frozen=True, eq=False)
class FamilyForm:
    """The maps limit + 1/(inner(z) + b)."""

    limit: Exact
    inner: Map[Any]

    def member(self, b: Exact) -> Map[Any]:
        return Map([self.limit, self.limit * b + UNIT, UNIT, b]).after(self.inner)


class Members(Arrow):
    """One member of a family, or a tail, whose `map` is that of its first member."""

    form: FamilyForm
    cones: list[Cone]
    states: set[int]  # a tail counts if these lie in one component

    @staticmethod
    def of(place: str, form: FamilyForm, cones: list[Cone], states: Iterable[int] = ()) -> "Members":
        start, steps, listed = cones[0]
        branch = Members(place, place, form.member(start + steps[0].times(number(sum(listed)))), not listed)
        branch.form, branch.cones, branch.states = form, cones, set(states)
        return branch

    def check_convergent(self, t: Constant, components: list[set[int]]) -> None:
        if any(self.states <= component for component in components):
            least = mpq(max(len(cone.steps) for cone in self.cones), 2)
            require(t > least, f"condition 10: the sum diverges unless t > {least}", "failed")
            require(t > least + mpq(1, 2**1024), "t is too close to the point where the sum diverges", "undecided")


def exact_disc(piece: DiscPiece) -> Disc[Any]:
    return Disc(Complex(*map(number, map(mpq, piece.centre))), number(piece.radius**2))


def hull_distance(x: Box, start: Box, steps: list[Box]) -> Interval:
    """From x to start + kd + le, for real k, l >= 0."""
    nought, ends = Interval.of(0), []
    for step in steps:
        y = (x - start) / step
        ends.append(abs(step) * abs(Complex((abs(y.re) - y.re) / Interval.of(2), y.im)))
    distance = Interval(min(end.lo for end in ends), min(end.hi for end in ends))
    if len(steps) == 2:
        coordinates = [((x - start) / d).im / (e / d).im for d, e in (steps, steps[::-1])]
        if not any(k.hi < 0 for k in coordinates):
            return nought if all(k.lo >= 0 for k in coordinates) else distance.hull(nought)
    return distance


def check_tail_inside(j: int, tail: Members, piece: DiscPiece, target: DiscPiece) -> None:
    """Condition 5. If g > 0, limit + 1/w lies in the target's interior just when |w - conj(h)/g| > s/g."""
    inner, s = boxed(tail.form.inner), Interval.of(target.radius)
    require_positive(inner.clearance(piece.disc()), f"the poles of tail {j} do not gather in it (condition 5)")
    image, h = inner.image(piece.disc()), box(tail.form.limit) - gaussian_box(target.centre)
    g = s * s - h.norm()
    require_positive(g, f"the limit point of tail {j} lies in the interior of its target (condition 5)")
    for start, steps, _ in tail.cones:
        room = hull_distance(h.conj().over(g) - image.centre, box(start), list(map(box, steps)))
        require_positive(
            room - image.radius() - s / g, f"tail {j} maps it into the interior of its target (condition 5)"
        )


def summed_pairs(form: FamilyForm, cones: list[Cone], piece: DiscPiece, target: DiscPiece, t: Constant) -> Pairs:
    """The terms of these members over the unit of the piece, as in section 5."""
    of, disc, (a, _, c, d) = Interval.of, exact_disc(piece), form.inner.entries
    if affine := is_zero(c):  # then inner(z) + b = (radius v + (inner(centre) + b) scale)/scale, for v = u or conj(u)
        scale, centre, square = d / a, form.inner.image(disc).centre, disc.square
    else:  # sum on a rational disc that holds the image of the piece, and take that sum as the target of `inner`
        image = boxed(form.inner).image(piece.disc())
        middle = mpq(image.centre.re.lo), mpq(image.centre.im.lo)
        radius = mpq((image.radius() + abs(image.centre - gaussian_box(middle))).hi)
        between = DiscPiece(middle, radius, {}, [])
        scale, centre, square = UNIT, exact_disc(between).centre, number(radius**2)

    def factor() -> Interval:
        slope = of(1) if affine else MoebiusTerm(boxed(form.inner), piece).slope
        return slope ** of(t) * of(target.unit) / of(piece.unit)

    moved = [Cone((centre + start) * scale, tuple(e * scale for e in steps), listed) for start, steps, listed in cones]
    half, error = TranslatedSum(Translations(form.limit, scale, square, moved), target, t).coefficients(
        factor, places()
    )
    rows = [([row[0][0], *(2 * x for x, _ in row[1:])], [mpz(0), *(2 * y for _, y in row[1:])]) for row in half]
    if affine:
        pairs = [(Series.listed(*row).shifted(n), Series.real(1).shifted(n)) for n, row in enumerate(rows)]
    else:
        w, tau = MoebiusTerm(boxed(form.inner), piece).series(between, of(t))
        pairs = term_pairs(w, tau, [((x, y), [abs(p) + abs(q) for p, q in zip(x, y, strict=True)]) for x, y in rows])
        error *= w.norm() * w.norm()
    pairs.append((Series.real(0).widened(error), Series.real(1)))
    return [(p.conj(), q.conj()) for p, q in pairs] if form.inner.anti else pairs


class FamilySystem(PlaneSystem):
    """A system some of whose branches are `Members`."""

    def require_version(self) -> None:
        require(int(self.certificate["version"]) >= 3, "an infinite system in the plane needs the version 3")

    def lay_out(self, items: list[Arrow | tuple[FamilyForm, list[Cone]]]) -> None:
        """Number the single branches, the tails and the ordinary members of a system on the domain D (section 1)."""
        self.require_version()
        families = {j: item for j, item in enumerate(items, 1) if not isinstance(item, Arrow)}
        limit("families in the plane", len(families))
        unrestricted = "matrix" not in self.keys and self.keys.get("forbid", []) == []
        require(unrestricted, "a family cannot go with forbidden words")
        cutoff = read_natural(self.layout["cutoff"]) if "cutoff" in self.layout else 0
        require(cutoff not in (1, 2, 3), "the cutoff must be at least 4")
        members = sum(cutoff ** len(cone.steps) for _, cones in families.values() for cone in cones)
        limit("branches", len(items) + members)
        self.branches = dict(enumerate(items, 1))
        for j, (form, cones) in families.items():
            rest = []
            for start, steps, _ in cones:
                rest.append(Cone(start + steps[0].times(number(cutoff)), steps))
                rows = [start + steps[0].times(number(k)) for k in range(cutoff)] if steps[1:] else [start]
                rest += [Cone(row + e.times(number(cutoff)), (e,)) for row, e in product(rows, steps[1:])]
                for row, k in product(rows, range(cutoff)):
                    self.branches[len(self.branches) + 1] = Members.of("D", form, [Cone(row, steps[-1:], (k,))])
            self.branches[j] = Members.of("D", form, rest)

    def check_targets(self, piece: DiscPiece, targets: Targets) -> dict[int, Disc[Interval]]:
        for j, target in targets:
            if self.branches[j].is_tail:
                check_tail_inside(j, self.branches[j], piece, target)
        return super().check_targets(piece, targets)

    def check_component(self, bound: Bound, steps: Steps) -> None:
        """A sum is too costly to try with ever more bits. A bound with many digits needs a high degree."""
        degree = max(len(piece.rows[0]) for state in steps for piece in bound.functions[state])
        self.bits = max(self.bits, min(bound.bits, 4 * degree) + 16 + 2 * degree.bit_length())
        super().check_component(bound, steps)

    def image_pairs(self, bound: Bound, piece: DiscPiece, targets: Targets) -> Pairs:
        groups, single, pairs = defaultdict[tuple[Any, DiscPiece], list[int]](list), list[tuple[int, DiscPiece]](), []
        for j, target in targets:
            groups[getattr(self.branches[j], "form", None), target].append(j)
        for (form, target), symbols in groups.items():
            branches = [self.branches[j] for j in symbols]
            many = form and len(symbols) >= FEWEST_SUMMED and bound.t > 0
            if any(b.is_tail for b in branches) or (many and boxed(form.inner).clearance(piece.disc()).lo > 0):
                pairs += summed_pairs(form, joined([c for b in branches for c in b.cones]), piece, target, bound.t)
            else:
                single += [(j, target) for j in symbols]
        return pairs + super().image_pairs(bound, piece, tuple(single))


def joined(cones: list[Cone]) -> list[Cone]:
    """Points that are listed on one line share their work. Equal formulas are one object."""
    lines = defaultdict[tuple[Any, ...], list[int]](list)
    for start, (step, *_), listed in (cone for cone in cones if cone.listed):
        lines[start.re, start.im, step.re, step.im] += listed
    rows = [Cone(Complex(x, y), (Complex(p, q),), tuple(listed)) for (x, y, p, q), listed in lines.items()]
    return rows + [cone for cone in cones if not cone.listed]
