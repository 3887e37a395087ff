"""Conditions 1 to 3, 5 and 8 for every member of a tail (docs/plane-families-certificate.md, sections 3 and 4)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import combinations_with_replacement, product
from typing import NamedTuple, cast

from flint import acb, arb, ctx

from hdsym.checker.balls import greatest, upper
from hdsym.checker.constants import enclose, sign
from hdsym.checker.evaluation import Unbounded
from hdsym.checker.operator import LocalOperator, Overlap, Piece
from hdsym.checker.plane import maps
from hdsym.checker.plane.cones import BallCone, Translates
from hdsym.checker.plane.maps import enclose_complex
from hdsym.model.errors import Failed, Undecided
from hdsym.model.formula import ZERO, Formula, number
from hdsym.model.ifs import IFS, AnyBranch
from hdsym.model.plane.formulas import NOUGHT, Complex
from hdsym.model.plane.geometry import Disc, PlaneMoebius
from hdsym.model.plane_systems import Cone, Member, PlaneBranch, PlaneFamily, discs_of
from hdsym.model.shift import Shift

_MEMBERS, _BITS = 1024, 512  # How many are taken off a ray before giving up, and the precision of strict tests.


class Row(NamedTuple):
    """The images of a disc under the members of one ray of a tail."""

    tail: PlaneFamily
    ray: Cone
    source: Disc
    inner: Disc  # The image of the source under B.

    @property
    def centre(self) -> Complex:
        """Of the first translate."""
        return self.inner.centre + self.ray.first

    def rest(self, count: int) -> Row:
        return self._replace(ray=self.ray.rest(count))

    def first_image(self) -> Disc:
        image = self.tail.form.member(self.ray.first).image(self.source, sign)
        if image is None:
            raise Failed(f"a member of {self.tail.label} has its pole in the disc")
        return image

    def clearance(self) -> arb:
        """At most |B + b| on the source, for all the members. It may be negative."""
        ray = BallCone(enclose_complex(self.centre), (enclose_complex(self.ray.steps[0]),))
        return ray.distance(acb(0)) - enclose(self.inner.squared_radius).sqrt()

    def deciding_images(self, disc: Disc, side: int) -> list[Disc] | None:
        """If these lie in the disc (side 1) or avoid its interior (side −1), all do. None says that not all do.

        In the plane of w that region is a half-plane or the outside of a disc. The later translates only go deeper.
        """
        h, g = _seen_from(self.tail.form.limit, disc)
        if side * sign(g) < 0:
            return None
        images = []
        for row in map(self.rest, range(_MEMBERS)):
            images.append(row.first_image())
            if side * sign(((Complex(g) * row.centre - h.conjugate()) * row.ray.steps[0].conjugate()).re) >= 0:
                return images
            if sign(g) == 0:
                return None
        raise Undecided(f"more than {_MEMBERS} members of {self.tail.label} come before they begin to shrink")

    def avoids(self, disc: Disc) -> bool:
        images = self.deciding_images(disc, -1)
        return images is not None and all(image.avoids(disc, sign) for image in images)


def _seen_from(limit: Complex, disc: Disc) -> tuple[Complex, Formula]:
    """The h and g for which limit + 1/w lies in the disc just when g·|w|² − 2·Re(h·w) ≥ 1."""
    h = limit - disc.centre
    return h, disc.squared_radius - h.norm()


def rows_of(tail: PlaneFamily, source: Disc) -> list[Row]:
    inner = tail.form.inner.image(source, sign)
    if inner is None:
        raise Failed(f"the poles of {tail.label} come arbitrarily near the disc")
    if any(len(cone.steps) != 1 for cone in tail.cones):
        raise Undecided(f"{tail.label} is not made of rays")
    return [Row(tail, ray, source, inner) for ray in tail.cones]


def check_maps(ifs: IFS, shift: Shift, effort: int) -> None:
    """Conditions 1 to 3 on one disc, with or without families.

    By the lemma of Schwarz and Pick, maps of a disc into a compact part of its interior contract.
    """
    (disc,) = filter(None, discs_of(ifs).values())
    rows = [row for tail in ifs.families for row in rows_of(cast(PlaneFamily, tail), disc)]
    is_compact = maps.check_images(ifs, disc)
    for row in rows:
        images = row.deciding_images(disc, 1)
        if images is None or not all(image.lies_in(disc, sign) for image in images):
            raise Failed(f"some member of {row.tail.label} does not map the disc into itself")
        is_compact &= sign(_seen_from(row.tail.form.limit, disc)[1]) > 0
        is_compact &= all(image.lies_in(disc, sign, strictly=True) for image in images)
    if not is_compact and ifs.families:
        _check_contraction(ifs, disc, rows, effort)
    elif not is_compact:
        maps.check_contraction(ifs, shift, disc, effort)


def _check_contraction(ifs: IFS, disc: Disc, rows: Sequence[Row], effort: int) -> None:
    """Words in the first members are read one by one. A word is abandoned at any later member, as that is so small."""
    count, stretch = 0, arb(1)
    while count <= _MEMBERS * effort:
        with ctx.workprec(_BITS):
            far = greatest(_greatest_slope(row.rest(count)) for row in rows)
        if far * stretch < 1:
            branches, last = list(ifs.branches), len(ifs.branches) + len(ifs.families)
            for symbol, (row, k) in enumerate(product(rows, range(count)), last + 1):
                branches.append(Member(symbol, row.tail.label, "D", row.tail.form, row.ray.at(k)))
            finite = ifs._replace(branches=tuple(branches), families=())
            stretch = maps.check_contraction(finite, Shift(finite), disc, effort)
            if far * stretch < 1:
                return
        count = 2 * count or 1
    raise Undecided("cannot show that long words in the members of the families contract on the disc")


def _greatest_slope(row: Row) -> arb:
    """|T'| = |B'|/|B + b|². It is not finite if a pole may lie in the way."""
    inner, clearance = row.tail.form.inner, row.clearance()
    size, c, d, centre = map(enclose_complex, (inner.determinant(), inner.c, inner.d, inner.starred(row.source.centre)))
    slope = maps.greatest_slope(abs(size), c, d, centre, enclose(row.source.squared_radius).sqrt())
    return slope / (clearance * clearance) if clearance > 0 else arb.nan()


def are_apart(one: Row, other: Row) -> bool:
    """Whether any two different members, one of each row, have images with disjoint interiors."""
    gap, ratio = one.tail.form.limit - other.tail.form.limit, other.ray.steps[0] * one.ray.steps[0].reciprocal(sign)
    share_limit = gap.is_zero(sign)
    if share_limit and sign(ratio.im) == 0 and sign(ratio.re) > 0:
        return _parallel_are_apart(one, other, ratio.re)
    for count in range(_MEMBERS):
        first, second = one.rest(count), other.rest(count)
        with ctx.workprec(_BITS):
            if _have_parted(first, second) if share_limit else _are_near_their_limits(first, second, gap):
                return True
        if not (first.avoids(second.first_image()) and second.avoids(first.first_image())):
            return False
    raise Undecided(f"cannot tell whether the images under {one.tail.label} and {other.tail.label} overlap")


def _parallel_are_apart(one: Row, other: Row, ratio: Formula) -> bool:
    """The translates lie along parallel lines. If ratio = p/q, their centres differ by gap + k·step/q, for every k."""
    step, gap = one.ray.steps[0], one.centre - other.centre
    offset = gap * step.reciprocal(sign)

    def are_clear(difference: Complex) -> bool:
        return Disc(difference, one.inner.squared_radius).avoids(Disc(NOUGHT, other.inner.squared_radius), sign)

    if are_clear(Complex(ZERO, offset.im) * step):
        return True
    with ctx.workprec(_BITS):
        rational = ratio.value or upper(enclose(ratio)).limit_denominator(10**12)
        nearest = round(upper(enclose(offset.re)) * -rational.denominator)
    # Each half of this test is certain, whatever was guessed.
    if not (sign(ratio - rational) == 0 and _is_within_one(offset.re * rational.denominator + nearest)):
        raise Undecided(f"{one.tail.label} and {other.tail.label} interleave, and their steps have no rational ratio")
    is_one_ray = one.tail is other.tail and one.ray == other.ray  # Then k = 0 pairs each member with itself.
    shifts = [Fraction(k, rational.denominator) for k in range(nearest - 1, nearest + 2) if k or not is_one_ray]
    return all(are_clear(gap + Complex(number(shift)) * step) for shift in shifts)


def _is_within_one(value: Formula) -> bool:
    return sign(value * value - 1) < 0


def _have_parted(one: Row, other: Row) -> bool:
    """The first row advances in the direction ν = d/|d| − d'/|d'|, and the second retreats."""
    d, e = enclose_complex(one.ray.steps[0]), enclose_complex(other.ray.steps[0])
    direction, radii = d / abs(d) - e / abs(e), [enclose(row.inner.squared_radius).sqrt() for row in (one, other)]
    lead = (enclose_complex(one.centre - other.centre) * direction.conjugate()).real
    return bool(lead > (radii[0] + radii[1]) * abs(direction))


def _are_near_their_limits(one: Row, other: Row, gap: Complex) -> bool:
    first, second = one.clearance(), other.clearance()
    return bool(first > 0 and second > 0 and 1 / first + 1 / second < abs(enclose_complex(gap)))


def check_open_set_condition(local_operators: Sequence[LocalOperator], domain: Disc) -> None:
    """Condition 8, for each tail against itself and every other branch."""
    sources: dict[AnyBranch, list[Disc]] = defaultdict(list)
    for local in local_operators:
        for branch, _ in local.terms:
            sources[branch].append(_disc_of(local.piece))
    tails = [each for each in sources if isinstance(each, PlaneFamily)]
    others = [each for each in sources if each not in tails]
    for tail, other in (*combinations_with_replacement(tails, 2), *product(tails, others)):
        if not any(_separations(tail, other, [([domain], [domain]), (sources[tail], sources[other])])):
            both = f"two members of {tail.label}" if tail is other else f"{tail.label} and {other.label}"
            raise Overlap(
                f"the images of the disc under {both} overlap, and so do those of the pieces, so no lower bound "
                "follows; an upper bound still would"
            )


def check_mapped_inside(tail: PlaneFamily, piece: Piece, target: Piece) -> None:
    """Condition 5."""
    if tail.form.inner.image(_disc_of(piece), sign) is None:
        raise Failed(f"the poles of {tail.label} come arbitrarily near {piece}")
    for precision in (128, 1024, 8192):
        with ctx.workprec(precision), suppress(Unbounded):
            translates = Translates.of(tail.form, tail.cones, piece.data, target.data)
            if abs(translates.offset) >= 1:
                raise Failed(f"the limit point of {tail.label} does not lie in the interior of {target}")
            if translates.reach(arb(1)) > 1:
                return
    raise Undecided(f"cannot show that {tail.label} maps {piece} into the interior of {target}, for all real indices")


def _disc_of(piece: Piece) -> Disc:
    return Disc(Complex(*map(number, piece.centre)), number(piece.radius**2))


def _separations(tail: PlaneFamily, other: AnyBranch, ways: Sequence[tuple[list[Disc], list[Disc]]]) -> Iterator[bool]:
    """For each choice of discs for the two, whether their images are apart. A doubt is raised only at the end."""
    doubt = None
    for own, theirs in ways:
        try:
            rows = [row for disc in own for row in rows_of(tail, disc)]
            if isinstance(other, PlaneFamily):
                yield all(are_apart(row, each) for disc in theirs for each in rows_of(other, disc) for row in rows)
            else:
                images = [cast(PlaneMoebius, cast(PlaneBranch, other).map).image(disc, sign) for disc in theirs]
                yield all(image is not None and row.avoids(image) for image in images for row in rows)
        except Undecided as error:
            doubt = error
    if doubt:
        raise doubt
