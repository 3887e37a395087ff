"""The kind `julia`. Its branches depend on the piece. Sections and conditions are those of julia-certificate.md."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import partial
from itertools import zip_longest
from typing import Any

from gmpy2 import mpq, mpz

from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.core.basics import LIMITS, Stop, TooWide, about, limit, need, precision, provides, require
from hdsym.referee.core.bounds import Bound
from hdsym.referee.core.reading import quote, read_list
from hdsym.referee.formulas.expressions import HALF, ZERO, Formula
from hdsym.referee.formulas.parser import spell
from hdsym.referee.plane.forms import Pairs, term_pairs
from hdsym.referee.plane.geometry import IDENTITY_MAP, NOUGHT, UNIT, Disc, Exact, Map, box, is_zero, root
from hdsym.referee.plane.inverse_branches import IRREGULAR, InverseBranch, inverse_branches, series_exp
from hdsym.referee.plane.parser import (
    ONE_TERM,
    ComplexParser,
    Parsed,
    Quotient,
    Terms,
    as_complex,
    read_complex_matrix,
    read_radius,
    spell_disc,
    sum_of_products,
)
from hdsym.referee.plane.pieces import DiscPiece, fixed_rows, gaussian_box, read_disc_piece, read_gaussian, read_rows
from hdsym.referee.plane.series import Series, places
from hdsym.referee.plane.system import Arrow, PlaneSystem, Targets

LIMITS["degree of a rational map"] = 64
SPARE_BITS = 24  # in the series of a branch, which lose some in a derivative and serve both bounds


class RationalParser(ComplexParser):
    is_linear = False

    def combine(self, op: str, u: Parsed, v: Parsed) -> Any:
        if isinstance(value := super().combine(op, u, v), Quotient):
            for p in (value.top, value.bottom):
                while p and is_zero(p[max(p)]):  # it does not count in the degree
                    del p[max(p)]
            limit("degree of a rational map", value.degree())
        return value


def read_rational_map(text: Any) -> Quotient | Exact:
    """A rational map, or else a complex constant (section 2)."""
    with about(f"in {quote(text)}"):
        require("conj" not in (parser := RationalParser(text, {})).tokens, "a rational map cannot have conj")
        if not isinstance(value := parser.parse(), Quotient):
            return as_complex(value)
        require(value.degree() >= 2, "the degree of the map is below 2")
        return value


def conjugated(f: Quotient, chart: Map[Formula]) -> Quotient:
    """C F C^-1. The polynomials act as forms of the degree of F, so their last coefficients may be 0."""
    (a, b, c, d), top, bottom, power = chart.entries, Terms(), Terms(), ONE_TERM
    for j in range(f.degree(), -1, -1):  # Horner's rule
        p, q, inner = f.top.get((j, 0), NOUGHT), f.bottom.get((j, 0), NOUGHT), {(0, 0): -b, (1, 0): d}
        top = sum_of_products((inner, top), ({(0, 0): a * p + b * q}, power))
        bottom = sum_of_products((inner, bottom), ({(0, 0): c * p + d * q}, power))
        power = sum_of_products(({(0, 0): a, (1, 0): -c}, power))
    return Quotient(top, bottom)


@dataclass(frozen=True, eq=False)
class JuliaPiece(DiscPiece):
    preimages: tuple[tuple[mpq, mpq], ...]
    slopes: list[DiscPiece]


@provides("the kind julia")
class Julia(PlaneSystem):
    system_keys, layout_keys = ("julia", ""), ("", "chart")
    inside = 4

    def read(self) -> None:
        require(self.certificate["claim"] != "countable", "a Julia set is not countable")
        text, self.spread = self.keys["julia"], ZERO
        if isinstance(text, dict):
            self.spread = read_radius(text)
            text, self.check_inequality = text["centre"], partial(need("a spread"), self)  # type: ignore[method-assign]
        value = read_rational_map(text)
        self.is_quadratic = not isinstance(value, Quotient)  # written as the constant in z^2 + c
        self.map = value if isinstance(value, Quotient) else Quotient({(0, 0): value, (2, 0): UNIT})
        require(self.is_quadratic or int(self.certificate["version"]) >= 3, "a rational map needs the version 3")
        if "chart" in self.layout:
            require(not self.is_quadratic and self.spread is ZERO, "only a rational map without a disc has a chart")
            self.map = conjugated(self.map, read_complex_matrix(self.layout["chart"]))
        self.domains = {"J": None}
        self.branches = dict.fromkeys(range(1, self.map.degree() + 1), Arrow("J", "J", IDENTITY_MAP))
        self.expansions: dict[object, tuple[int, list[InverseBranch]]] = {}  # each with its bits
        name = "z^2 + c" if self.is_quadratic else "F" if self.spread is ZERO else "F + c"
        self.closing = f" The map {name} is hyperbolic."
        metric = ", with the spherical derivative" if name == "F" else ""  # only then can X pass through infinity
        self.summands = f"inverse branches of the iterates of {name} on X{metric}"

    def read_piece(self, value: Any, place: str, spent: Counter[str]) -> JuliaPiece:
        may_slope = self.spread is not ZERO and int(self.certificate["version"]) >= 3
        degree, key = len(self.branches), "root" if self.is_quadratic else "preimages"
        piece = read_disc_piece(value, degree, spent, key, "slopes" * may_slope)
        if self.is_quadratic:
            x, y = read_gaussian(value[key], spent)
            require(x or y, "a root must not be 0")
            preimages = [(x, y), (-x, -y)]
        else:
            preimages = [read_gaussian(text, spent) for text in read_list(value[key], key, degree, degree)]
        slopes = [] if self.spread is ZERO else [[[(mpz(0), mpz(0))]]] * 2
        if "slopes" in value:
            slopes = [read_rows(rows, spent) for rows in read_list(value["slopes"], "slopes", 2, 2)]
        parts = [replace(piece, rows=rows) for rows in slopes]
        return JuliaPiece(piece.centre, piece.radius, piece.targets, piece.rows, tuple(preimages), parts)

    def expand(self, piece: Any, bound: Bound) -> tuple[int, list[InverseBranch]]:
        """Conditions 1 to 3. Pieces on one disc share their branches, until more bits are needed."""
        key, bits = (piece.centre, piece.radius, piece.preimages), places() + SPARE_BITS
        if key not in self.expansions or self.expansions[key][0] < bits - SPARE_BITS // 3:
            with precision(400 + bits + bound.bits):
                top, bottom = (
                    [box(p.get((j, 0), NOUGHT)) for j in range(max(p, default=(0,))[0] + 1)] for p in self.map[:2]
                )
                centre, radius = gaussian_box(piece.centre), Interval.of(piece.radius) + Interval.of(self.spread)
                p = [a - centre * b for a, b in zip_longest(top, bottom, fillvalue=box(NOUGHT))]
                q, hints = [b.times(radius) for b in bottom], list(map(gaussian_box, piece.preimages))
                try:
                    self.expansions[key] = bits, inverse_branches(p, q, hints, bits)
                except TooWide:
                    raise Stop("undecided", IRREGULAR) from None
        return self.expansions[key]

    def check_targets(self, piece: DiscPiece, targets: Targets) -> dict[int, Disc[Interval]]:
        """Conditions 1 to 4 come with the series, in `images`."""
        return {}

    def image_pairs(self, bound: Bound, piece: DiscPiece, targets: Targets) -> Pairs:
        return self.images(bound, piece, targets)[0]

    def images(self, bound: Bound, piece: Any, targets: Any) -> list[Pairs]:
        """L f, and with a spread L f^x and L f^y, on the wide disc and over the unit of the piece."""
        (bits, branches), of, images = self.expand(piece, bound), Interval.of, [Pairs() for _ in [piece, *piece.slopes]]
        for j, target in targets:
            start, scale, h, log_slope, _ = branches[j - 1]
            with precision(400 + bits + bound.bits):
                offset, motion = (z.over(of(target.radius)) for z in (start - gaussian_box(target.centre), scale))
            tau = (Series.of(offset) + Series.of(motion) * h.coarser(bits)).measured()
            inside = f"cannot show that branch {j} maps it into the interior of its target (condition 4)"
            require(tau.norm().hi < 1, inside, "undecided")
            slope = abs(scale) / (of(piece.radius) + of(self.spread))
            w = series_exp(log_slope.coarser(bits) * Series.real(of(bound.t) * of(HALF)))
            w *= Series.real(root(slope ** of(bound.t) * of(target.unit) / of(piece.unit)))
            for pairs, part in zip(images, [target, *target.slopes], strict=True):
                pairs += term_pairs(w, tau, fixed_rows(part, places(), target.unit))
        return images

    def phrase(self, whole: bool) -> str:
        value = self.keys["julia"]
        is_disc, anywhere = isinstance(value, dict), "c is any point of the closed disc"
        text = value["centre"] if is_disc else value
        if not isinstance(read_rational_map(text), Quotient):
            where = f"{anywhere} {spell_disc(value)}" if is_disc else f"c = {spell(text)}"
            return f"the Julia set of z^2 + c, where {where}"
        if is_disc:
            disc = spell_disc(value | {"centre": "0"})
            return f"the Julia set of F(z) + c, where F(z) = {spell(text)} and {anywhere} {disc}"
        return f"the Julia set of F(z) = {spell(text)}"
