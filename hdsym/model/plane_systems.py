"""What the planar kinds share: their branches, their families ℓ + 1/(B(z) + b), and the readers of their keys."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import product
from typing import NamedTuple, cast

from hdsym.model import json_values, limits
from hdsym.model.description import Description
from hdsym.model.errors import Failed, InputError
from hdsym.model.formula import HALF, Sign, number
from hdsym.model.grammar import parse_constant
from hdsym.model.ifs import IFS, PLANE, AnyBranch, Branch, BranchFamily
from hdsym.model.inducing import word_label
from hdsym.model.json_values import DiscText, kept_as_text, pair_of, record
from hdsym.model.layout import Layout
from hdsym.model.notation import Notation
from hdsym.model.plane.formulas import NOUGHT, UNITY, Complex, Z, parse_complex, parse_complex_constant
from hdsym.model.plane.geometry import IDENTITY, Disc, PlaneMoebius
from hdsym.model.plane.pieces import DiscPieceData, disc_piece_reader
from hdsym.model.plane.rational import InverseBranch


class PlaneDescription(Description):
    """A kind to which docs/plane-certificate.md applies. Its formulas are in z."""

    SPACE = PLANE
    FIRST_VERSION = "2"

    def piece_reader(self, rational: json_values.Reader[Fraction]) -> json_values.Reader[DiscPieceData]:
        return disc_piece_reader(rational)


def discs_of(ifs: IFS) -> Mapping[str, Disc | None]:
    """The domains, for code that is only about the plane."""
    return cast("Mapping[str, Disc | None]", ifs.domains)


@dataclass(frozen=True, eq=False, init=False)
class PlaneBranch(Branch):
    """A branch in the plane. It has no formula in x."""

    map: PlaneMoebius | InverseBranch

    def __init__(self, symbol: int, label: str, source: str, target: str, map: PlaneMoebius | InverseBranch) -> None:
        super().__init__(symbol, label, source, target, Z, None)
        object.__setattr__(self, "map", map)


complex_constant = kept_as_text(parse_complex_constant)
complex_matrix = pair_of(pair_of(complex_constant))
read_disc = record(DiscText, centre=complex_constant, radius=json_values.constant)


def disc_phrase(disc: DiscText, notation: Notation) -> str:
    centre, radius = notation.math(parse_complex(disc.centre)), notation.math(parse_constant(disc.radius))
    return f"disc with centre {centre} and radius {radius}"


def whole(real: int, imaginary: int = 0) -> Complex:
    return Complex(number(real), number(imaginary))


class Form(NamedTuple):
    """What the members of a family share: the limit point ℓ and the map B."""

    limit: Complex
    inner: PlaneMoebius

    def member(self, translation: Complex) -> PlaneMoebius:
        """ℓ + 1/(B + b)."""
        return PlaneMoebius(self.limit, self.limit * translation + UNITY, UNITY, translation).after(self.inner)


DIGIT_DISC, DIGIT_FORM = Disc(Complex(HALF), HALF * HALF), Form(NOUGHT, IDENTITY)


class Cone(NamedTuple):
    """The numbers first + k·d, or first + k·d + l·e, for the integers k, l ≥ 0."""

    first: Complex
    steps: tuple[Complex, ...]

    def at(self, *indices: int) -> Complex:
        return sum((whole(k) * step for k, step in zip(indices, self.steps, strict=False)), self.first)

    def rest(self, count: int) -> Cone:
        """The part with k ≥ count."""
        return Cone(self.at(count), self.steps)

    def beyond(self, cutoff: int) -> list[Cone]:
        """Disjoint cones that hold the points with an index of at least the cutoff."""
        rays = [Cone(self.at(k, cutoff), (step,)) for step in self.steps[1:] for k in range(cutoff)]
        return [self.rest(cutoff), *rays]


@dataclass(frozen=True, eq=False, init=False)
class Member(PlaneBranch):
    """One map of a family, or one Gaussian digit."""

    form: Form
    translation: Complex

    def __init__(self, symbol: int, label: str, home: str, form: Form, translation: Complex) -> None:
        super().__init__(symbol, label, home, home, form.member(translation))
        vars(self).update(form=form, translation=translation)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class PlaneFamily(BranchFamily):
    """A tail in the plane. It has none of the fields that describe a tail on the line."""

    form: Form = cast(Form, None)
    cones: tuple[Cone, ...] = ()

    def __init__(self, symbol: int, label: str, home: str, form: Form, cones: Sequence[Cone]) -> None:
        vars(self).update(symbol=symbol, label=label, source=home, target=home, form=form, cones=tuple(cones))

    def __repr__(self) -> str:
        return f"PlaneFamily({self.label!r})"

    @property
    def threshold(self) -> Fraction:
        return Fraction(max(len(cone.steps) for cone in self.cones), 2)


class StatedFamily(NamedTuple):
    position: int
    label: str
    form: Form
    cones: Sequence[Cone]


def members_and_tails(
    families: Sequence[StatedFamily], items: int, layout: Layout
) -> tuple[list[Member], tuple[PlaneFamily, ...]]:
    """The ordinary members are numbered on from the last of the `items` in the list."""
    if layout.cutoff and not families:
        raise InputError("layout.cutoff needs a family")
    cutoff = layout.cutoff or 0
    limits.FAMILIES.enforce(len(families))
    limits.BRANCHES.enforce(items + sum(cutoff ** len(cone.steps) for each in families for cone in each.cones))
    members: list[Member] = []
    tails = []
    for position, label, form, cones in families:
        below = (cone.at(*indices) for cone in cones for indices in product(range(cutoff), repeat=len(cone.steps)))
        for count, translation in enumerate(below, 1):
            members.append(Member(items + len(members) + 1, f"member {count} of {label}", "D", form, translation))
        rests = [rest for cone in cones for rest in cone.beyond(cutoff)]
        tails.append(PlaneFamily(position, f"the tail of {label}" if cutoff else label, "D", form, rests))
    return members, tuple(tails)


def powers_of_cycle(word: tuple[Branch, ...], cutoff: int, symbol: int, sign: Sign) -> list[AnyBranch]:
    """Condition 9. In the coordinate 1/(z − ℓ), with ℓ its fixed point, the word is a translation."""
    name, home = word_label(word), word[0].source
    maps = [cast(PlaneMoebius, cast(PlaneBranch, branch).map) for branch in word]
    matrix = reduce(lambda inner, outer: outer.after(inner), maps)
    trace, twice_c = matrix.a + matrix.d, whole(2) * matrix.c
    is_parabolic = (trace * trace - whole(4) * matrix.determinant()).is_zero(sign)
    if not (is_parabolic and not matrix.anticonformal and not twice_c.is_zero(sign)):
        raise Failed(f"{name} is named as parabolic, but is not exactly so")
    limit, step = (matrix.a - matrix.d) * twice_c.reciprocal(sign), twice_c * trace.reciprocal(sign)
    form, ray = Form(limit, PlaneMoebius(NOUGHT, UNITY, UNITY, -limit)), Cone(NOUGHT, (step,))
    powers: list[AnyBranch] = [
        PlaneFamily(symbol, f"the powers from {cutoff} on of {name}", home, form, [ray.rest(cutoff)]),
        *(Member(symbol + n, f"power {n} of {name}", home, form, ray.at(n)) for n in range(1, cutoff)),
    ]
    for power in powers:
        vars(power)["cycle"] = word
    return powers
