"""The Julia set of a rational map F, or of F + c for all c in a disc (docs/julia-certificate.md)."""

from fractions import Fraction

from hdsym.model import json_values
from hdsym.model.errors import InputError
from hdsym.model.formula import ZERO, Formula, Sign, apply, number, times
from hdsym.model.grammar import parse_constant
from hdsym.model.ifs import IFS
from hdsym.model.json_values import DiscText, Reader, kept_as_text, record
from hdsym.model.layout import Layout, layout_keys
from hdsym.model.notation import Notation
from hdsym.model.plane.formulas import Z, variables
from hdsym.model.plane.geometry import IDENTITY, moebius_of_matrix
from hdsym.model.plane.pieces import DiscPieceData, disc_piece_reader
from hdsym.model.plane.rational import InverseBranch, RationalMap, parse_rational_map
from hdsym.model.plane_systems import PlaneBranch, PlaneDescription, complex_matrix, disc_phrase

_map = kept_as_text(parse_rational_map)


class JuliaSet(PlaneDescription):
    KEYS = {"julia": json_values.object_or(record(DiscText, centre=_map, radius=json_values.constant), _map)}
    LAYOUT_KEYS = layout_keys(chart=complex_matrix)
    IS_NEVER_COUNTABLE = "a Julia set"

    julia: str | DiscText

    @property
    def written(self) -> Formula:
        """The map, or the constant k that stands for z² + k."""
        return parse_rational_map(self.julia if isinstance(self.julia, str) else self.julia.centre)

    @property
    def takes_chart(self) -> bool:
        return isinstance(self.julia, str) and bool(variables(self.written))

    def piece_reader(self, rational: Reader[Fraction]) -> Reader[DiscPieceData]:
        guide = "preimages" if variables(self.written) else "root"
        return disc_piece_reader(rational, guide, has_slopes=not isinstance(self.julia, str))

    def rational_map(self, layout: Layout, sign: Sign) -> RationalMap:
        spread = ZERO if isinstance(self.julia, str) else parse_constant(self.julia.radius)
        if not (isinstance(self.julia, str) or sign(spread) > 0):
            raise InputError("the disc of values of c must have a positive radius")
        if layout.chart and not self.takes_chart:
            raise InputError("layout.chart goes with a rational map, and not with a constant or a disc of values")
        chart = moebius_of_matrix(layout.chart, "the chart", sign) if layout.chart else IDENTITY
        return RationalMap.of(self.stated_maps(sign)[0], chart, spread, not variables(self.written), sign)

    def ifs(self, layout: Layout, side: str, sign: Sign) -> IFS:
        """The conditions on the pieces give all that is needed of these branches."""
        found = self.rational_map(layout, sign)
        branches = tuple(
            PlaneBranch(symbol, f"inverse branch {symbol}", "J", "J", InverseBranch(found, symbol))
            for symbol in range(1, found.degree + 1)
        )
        return IFS({"J": None}, branches, by_inspection=True, space=self.SPACE)

    def _name(self, notation: Notation) -> str:
        return notation.math("F" if self.takes_chart else "F + c" if variables(self.written) else "z^2 + c")

    def phrase(self, notation: Notation) -> str:
        is_map, c = bool(variables(self.written)), notation.math("c")
        given = notation.math("F(z) = " if is_map else "c = ", self.written)
        if isinstance(self.julia, str):
            return f"the Julia set of {given}" if is_map else f"the Julia set of {self._name(notation)}, where {given}"
        disc = disc_phrase(self.julia._replace(centre="0") if is_map else self.julia, notation)
        subject = f"{notation.math('F(z) + c')}, where {given} and" if is_map else f"{self._name(notation)}, where"
        return f"the Julia set of {subject} {c} is any point of the closed {disc}"

    def pressure_phrase(self, notation: Notation) -> str:
        """Where X may hold ∞, the Euclidean derivative would give another pressure."""
        return f"{self._name(notation)} on {notation.math('X')}" + ", with the spherical derivative" * self.takes_chart

    def further_conclusion(self, notation: Notation) -> str:
        return f" The map {self._name(notation)} is hyperbolic."

    def derivation(self, layout: Layout) -> str:
        subject = "$G$" if layout.chart else "the map"
        given = "the disc's list of preimages" if variables(self.written) else "the pair (root, minus root) of the disc"
        text = (
            f"The maps $T_j$ are the inverse branches of {subject}. On each disc, $T_j$ is the one that takes the "
            f"centre to the preimage nearest to the $j$-th number in {given}. No disc holds a critical "
            "value, and every branch maps each disc into the interior of another. So the discs cover the Julia set, by "
            "Montel's theorem, and the critical orbits stay away from it, so that the map is hyperbolic."
        )
        if not layout.chart:
            return text
        (a, b), (c, d) = (map(parse_rational_map, row) for row in layout.chart)
        chart = f"$C(z) = {(times(a, Z) + b) / (times(c, Z) + d)}$"
        return f"The discs lie in the plane of $G(z) = C(F(C^(-1)(z)))$, which has the same dimension; {chart}. {text}"

    def stated_maps(self, sign: Sign) -> list[Formula]:
        """With a disc of values, the map at its centre."""
        return [self.written if variables(self.written) else apply("^", Z, number(2)) + self.written]
