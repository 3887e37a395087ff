"""Conformal and anticonformal Möbius maps of one disc, among them those of the Apollonian gasket."""

import re
from typing import NamedTuple

from hdsym.model import json_values, limits
from hdsym.model.errors import InputError, excerpt
from hdsym.model.formula import Formula, Sign
from hdsym.model.ifs import IFS
from hdsym.model.json_values import DiscText, kept_as_text, list_of, object_or, record, such_that
from hdsym.model.kinds.maps import RESTRICTIONS, Edge, NumberedMaps
from hdsym.model.layout import Layout, layout_keys
from hdsym.model.notation import Notation
from hdsym.model.numbers import NATURAL, parse_natural
from hdsym.model.plane.formulas import NOUGHT, UNITY, Complex, parse_complex, parse_complex_family
from hdsym.model.plane.geometry import IDENTITY, PlaneMoebius, disc_of, moebius_of_formula, pencil_of_formula
from hdsym.model.plane_systems import (
    DIGIT_DISC,
    DIGIT_FORM,
    Cone,
    Form,
    PlaneBranch,
    PlaneDescription,
    StatedFamily,
    complex_constant,
    disc_phrase,
    members_and_tails,
    read_disc,
    whole,
)
from hdsym.model.polynomials import has_n


def parse_range(text: str) -> tuple[int, int] | None:
    """The first index and the step. None stands for all integers."""
    if text == "Z":
        return None
    match = re.fullmatch(rf"(?:0|(-?)({NATURAL}))\.\.(?: step ({NATURAL}))?", text)
    if not match:
        raise InputError(f"{excerpt(text)} is not the range of a family in the plane, such as 1.., 0.. step 2 or Z")
    minus, first, step = match.groups("")
    return (-1 if minus else 1) * parse_natural(first) if first else 0, parse_natural(step or "1")


class MapFamily(NamedTuple):
    """As it is stated: the formula `map`, for each n of a range."""

    map: str
    n: str

    def stated(self, position: int, sign: Sign) -> StatedFamily:
        label = f"map {position}, {excerpt(self.map)},"
        form, step = form_of(parse_complex_family(self.map), label, sign)
        if indices := parse_range(self.n):
            return StatedFamily(position, label, form, [Cone(whole(indices[0]) * step, (whole(indices[1]) * step,))])
        return StatedFamily(position, label, form, [Cone(NOUGHT, (step,)), Cone(-step, (-step,))])

    def phrase(self, position: int, notation: Notation) -> str:
        indices = parse_range(self.n)
        if indices is None:
            each = f"integer {notation.math('n')}"
        elif indices[1] == 1:
            each = f"integer {notation.math('n >= ', indices[0])}"
        else:
            each = f"{notation.math('n')} in {notation.math('{', indices[0], ' + ', indices[1], 'k : k >= 0}')}"
        return f"{notation.math(f'T{position}(z) = ', parse_complex_family(self.map))} (one map for each {each})"


def form_of(formula: Formula, what: str, sign: Sign) -> tuple[Form, Complex]:
    """The form and the step d for which the formula is the member with the translation n·d."""
    fixed, moving = pencil_of_formula(formula, what, sign)
    mixed = fixed.a * moving.d + moving.a * fixed.d - fixed.b * moving.c - moving.b * fixed.c
    if not (mixed.is_zero(sign) and moving.determinant().is_zero(sign)):
        raise InputError(
            f"{what} has a determinant that changes with n; a family in the plane must be A(B(z) + n) for two "
            "Moebius maps A and B, as 1/(z + n + i) is"
        )
    if fixed.determinant().is_zero(sign):
        raise InputError(f"{what} has determinant 0")
    column = int(moving.c.is_zero(sign))
    above, below = ((moving.a, moving.c), (moving.b, moving.d))[column]
    if below.is_zero(sign):
        raise InputError(f"{what} does not shrink to a point as n grows")
    limit = above * below.reciprocal(sign)
    lower_row = fixed.a - limit * fixed.c, fixed.b - limit * fixed.d
    inner = PlaneMoebius(fixed.c, fixed.d, *lower_row, fixed.anticonformal)
    return Form(limit, inner), below * lower_row[column].reciprocal(sign)


_family = such_that(
    record(MapFamily, map=kept_as_text(parse_complex_family), n=kept_as_text(parse_range)),
    lambda family: has_n(parse_complex_family(family.map)),
    ".map must hold n, as it is a family",
)
_map_or_family = object_or(_family, kept_as_text(parse_complex))


class DiscMaps(PlaneDescription, NumberedMaps):
    KEYS = {"disc": read_disc, "moebius": list_of(_map_or_family, count=limits.BRANCHES.enforce), **RESTRICTIONS}
    LAYOUT_KEYS = layout_keys("cutoff", polygon=list_of(complex_constant, 3, limits.VERTICES.enforce))

    disc: DiscText
    moebius: tuple[str | MapFamily, ...]

    @property
    def families(self) -> dict[int, MapFamily]:
        """By place in the list."""
        return {j: item for j, item in enumerate(self.moebius, 1) if isinstance(item, MapFamily)}

    def first_version(self, layout: Layout) -> str:
        return "3" if self.families else self.FIRST_VERSION

    @property
    def as_edges(self) -> tuple[Edge, ...]:
        return tuple(Edge("D", "D", item if isinstance(item, str) else item.map) for item in self.moebius)

    def ifs(self, layout: Layout, side: str, sign: Sign) -> IFS:
        if self.families and (self.forbid or self.matrix or layout.polygon):
            raise InputError("a system with a family in n takes neither forbid, nor matrix, nor layout.polygon")
        branches = []
        for symbol, text in enumerate(self.moebius, 1):
            if isinstance(text, str):
                label = f"map {symbol}, {excerpt(text)},"
                matrix = moebius_of_formula(parse_complex(text), label, sign)
                branches.append(PlaneBranch(symbol, label, "D", "D", matrix))
        stated = [family.stated(j, sign) for j, family in self.families.items()]
        members, tails = members_and_tails(stated, len(self.moebius), layout)
        domains = {"D": disc_of(self.disc, "the disc", sign)}
        return self.restrict(IFS(domains, (*branches, *members), tails, space=self.SPACE), layout)

    def phrase(self, notation: Notation) -> str:
        maps = [
            notation.math(f"T{j}(z) = ", parse_complex(item)) if isinstance(item, str) else item.phrase(j, notation)
            for j, item in enumerate(self.moebius, 1)
        ]
        return (
            f"the limit set of the Moebius map{'s' * (len(maps) + len(self.families) > 1)} {notation.listed(maps)} "
            f"on the {disc_phrase(self.disc, notation)}{self.restrictions(notation)}"
        )

    def stated_maps(self, sign: Sign) -> list[Formula]:
        return [
            parse_complex(item) if isinstance(item, str) else parse_complex_family(item.map) for item in self.moebius
        ]


_MAPS = MapFamily("1/(z + n + i)", "1.."), MapFamily("1/(conj(z) + n)", "1..")


class ApollonianGasket(PlaneDescription):
    """But for countably many points, it is the limit set of two families of maps."""

    KEYS = {"apollonian": json_values.true}
    LAYOUT_KEYS = layout_keys("cutoff")
    FIRST_VERSION = "3"
    DERIVATION = (
        "All Apollonian gaskets are Moebius images of the one in the curvilinear triangle with the vertices $0$, "
        "$1$ and $(1 - i)/2$. But for countably many points, that is the limit set of the maps $1/(z + n + i)$ "
        "and $1/(conj(z) + n)$, for $n >= 1$, on the disc with centre and radius $1/2$."
    )

    apollonian: bool

    def ifs(self, layout: Layout, side: str, sign: Sign) -> IFS:
        """As for Gaussian digits: D is its own conjugate, and n + i and n are different digits."""
        mirrored = Form(NOUGHT, IDENTITY._replace(anticonformal=True))
        families = [
            StatedFamily(1, f"the family {_MAPS[0].map}", DIGIT_FORM, [Cone(whole(1, 1), (UNITY,))]),
            StatedFamily(2, f"the family {_MAPS[1].map}", mirrored, [Cone(UNITY, (UNITY,))]),
        ]
        members, tails = members_and_tails(families, 2, layout)
        return IFS({"D": DIGIT_DISC}, tuple(members), tails, by_inspection=True, space=self.SPACE)

    def phrase(self, notation: Notation) -> str:
        return "the Apollonian gasket"

    def pressure_phrase(self, notation: Notation) -> str:
        maps = [family.phrase(j, notation) for j, family in enumerate(_MAPS, 1)]
        return f"the maps {notation.listed(maps)} on the {disc_phrase(DiscText('1/2', '1/2'), notation)}"

    def stated_maps(self, sign: Sign) -> list[Formula]:
        return [parse_complex_family(family.map) for family in _MAPS]
