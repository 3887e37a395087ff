"""Conformal and anticonformal Möbius maps of one disc, among them those of the Apollonian gasket."""

from typing import ClassVar

from hdsym.model import json_values, limits
from hdsym.model.errors import InputError, excerpt
from hdsym.model.formula import Formula, Sign
from hdsym.model.ifs import IFS
from hdsym.model.json_values import DiscText, list_of
from hdsym.model.kinds.maps import RESTRICTIONS, Edge, NumberedMaps
from hdsym.model.layout import Layout
from hdsym.model.notation import Notation
from hdsym.model.plane.formulas import NOUGHT, UNITY, parse_complex, parse_complex_family
from hdsym.model.plane.geometry import IDENTITY, disc_of, moebius_of_formula
from hdsym.model.plane_systems import (
    DIGIT_DISC,
    DIGIT_FORM,
    Cone,
    Form,
    MapFamily,
    PlaneBranch,
    PlaneDescription,
    StatedFamily,
    complex_constant,
    complex_formula,
    disc_phrase,
    members_and_tails,
    read_disc,
    read_map_family,
    whole,
)


def _map_or_family(value: object, place: str) -> str | MapFamily:
    return read_map_family(value, place) if isinstance(value, dict) else complex_formula(value, place)


class DiscMaps(PlaneDescription, NumberedMaps):
    KEYS = {"disc": read_disc, "moebius": list_of(_map_or_family, count=limits.BRANCHES.enforce), **RESTRICTIONS}
    LAYOUT_KEYS: ClassVar[tuple[str, ...]] = ("polygon", "cutoff")  # type: ignore[assignment]
    LAYOUT_READERS = {"polygon": list_of(complex_constant, 3, limits.VERTICES.enforce)}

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
    LAYOUT_KEYS = ("cutoff",)
    FIRST_VERSION = "3"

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

    def derivation(self, layout: Layout) -> str:
        return (
            "All Apollonian gaskets are Moebius images of the one in the curvilinear triangle with the vertices $0$, "
            "$1$ and $(1 - i)/2$. But for countably many points, that is the limit set of the maps $1/(z + n + i)$ "
            "and $1/(conj(z) + n)$, for $n >= 1$, on the disc with centre and radius $1/2$."
        )

    def stated_maps(self, sign: Sign) -> list[Formula]:
        return [parse_complex_family(family.map) for family in _MAPS]
