"""Discs, and conformal and anticonformal Möbius maps, with exact constants."""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

from hdsym.model.errors import InputError, Undefined
from hdsym.model.formula import Formula, N, Sign, apply, number
from hdsym.model.grammar import parse_constant
from hdsym.model.json_values import DiscText, Matrix
from hdsym.model.plane.formulas import NOUGHT, UNITY, Z_BAR, Complex, read_complex, value_of, variables
from hdsym.model.polynomials import has_n


class Disc(NamedTuple):
    """A closed disc. Its radius is kept as a square, so that no image of it needs a square root."""

    centre: Complex
    squared_radius: Formula

    def lies_in(self, other: Disc, sign: Sign, strictly: bool = False) -> bool:
        """With d between the centres: d ≤ r' − r exactly when r ≤ r' and r² + r'² − d² ≥ 2rr'."""
        excess = self.squared_radius + other.squared_radius - (self.centre - other.centre).norm()
        return sign(other.squared_radius - self.squared_radius) >= 0 and self._reaches(excess, other, sign, strictly)

    def avoids(self, other: Disc, sign: Sign, strictly: bool = False) -> bool:
        """Whether the interiors are disjoint, or `strictly` the discs: d ≥ r + r' when d² − r² − r'² ≥ 2rr'."""
        excess = (self.centre - other.centre).norm() - self.squared_radius - other.squared_radius
        return self._reaches(excess, other, sign, strictly)

    def _reaches(self, excess: Formula, other: Disc, sign: Sign, strictly: bool) -> bool:
        """Whether excess ≥ 2rr', or `strictly` >."""
        gap = apply("^", excess, number(2)) - self.squared_radius * other.squared_radius * 4
        return sign(excess) > 0 and sign(gap) >= (1 if strictly else 0)


def disc_of(text: DiscText, what: str, sign: Sign) -> Disc:
    radius = parse_constant(text.radius)
    if not sign(radius) > 0:
        raise InputError(f"{what} must have a positive radius")
    return Disc(read_complex(text.centre, sign), radius * radius)


class PlaneMoebius(NamedTuple):
    """z ↦ (az* + b)/(cz* + d), where z* is z, or its conjugate if the map is anticonformal."""

    a: Complex
    b: Complex
    c: Complex
    d: Complex
    anticonformal: bool = False

    def starred(self, value: Complex) -> Complex:
        return value.conjugate() if self.anticonformal else value

    def after(self, inner: PlaneMoebius) -> PlaneMoebius:
        a, b, c, d = self[:4]
        p, q, r, s = map(self.starred, inner[:4])
        flips = self.anticonformal != inner.anticonformal
        return PlaneMoebius(a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s, flips)

    def inverse(self) -> PlaneMoebius:
        a, b, c, d = map(self.starred, self[:4])
        return PlaneMoebius(d, -b, -c, a, self.anticonformal)

    def determinant(self) -> Complex:
        return self.a * self.d - self.b * self.c

    def image(self, disc: Disc, sign: Sign) -> Disc | None:
        """None if the disc holds the pole."""
        centre, squared_radius = self.starred(disc.centre), disc.squared_radius
        denominator = self.c * centre + self.d
        clearance = denominator.norm() - (Complex(self.c.norm()) * Complex(squared_radius)).re
        if not sign(clearance) > 0:
            return None
        shift = self.a * self.c.conjugate() * Complex(squared_radius)
        top = (self.a * centre + self.b) * denominator.conjugate() - shift
        scale = number(1) / clearance
        return Disc(top * Complex(scale), squared_radius * self.determinant().norm() * scale * scale)


IDENTITY = PlaneMoebius(UNITY, NOUGHT, NOUGHT, UNITY)


def _invertible(matrix: PlaneMoebius, what: str, sign: Sign) -> PlaneMoebius:
    if matrix.determinant().is_zero(sign):
        raise InputError(f"{what} has determinant 0")
    return matrix


def moebius_of_matrix(rows: Matrix, what: str, sign: Sign) -> PlaneMoebius:
    a, b, c, d = (read_complex(entry, sign) for row in rows for entry in row)
    return _invertible(PlaneMoebius(a, b, c, d), what, sign)


_Bilinear = dict[tuple[int, int], Complex]  # By the exponents, 0 or 1, of the variable and of n.


def moebius_of_formula(formula: Formula, what: str, sign: Sign) -> PlaneMoebius:
    return _invertible(pencil_of_formula(formula, what, sign)[0], what, sign)


def pencil_of_formula(formula: Formula, what: str, sign: Sign) -> tuple[PlaneMoebius, PlaneMoebius]:
    """The matrices M and M' for which the formula is the map M + n·M'. Either may be singular."""
    if len(variables(formula)) != 1:
        raise InputError(f"{what} must have z or conj(z), and not both")

    def sum_of_products(*pairs: tuple[_Bilinear, _Bilinear]) -> _Bilinear:
        total: _Bilinear = {}
        for ((i, j), left), ((k, m), right) in (each for p, q in pairs for each in product(p.items(), q.items())):
            if i + k <= 1 and j + m <= 1:
                total[i + k, j + m] = total.get((i + k, j + m), NOUGHT) + left * right
            elif not (left.is_zero(sign) or right.is_zero(sign)):
                entries = "" if i + k > 1 else ", with entries that are linear in n"
                raise InputError(f"{what} is not written as a Moebius map; write it as (a*z + b)/(c*z + d){entries}")
        return total

    def fraction(part: Formula) -> tuple[_Bilinear, _Bilinear]:
        if not (variables(part) or has_n(part)):
            return {(0, 0): value_of(part, sign)}, {(0, 0): UNITY}
        if not part.args:
            return {(0, 1) if part == N else (1, 0): UNITY}, {(0, 0): UNITY}
        (p, q), (r, s) = map(fraction, part.args)  # The parser has left only + − · / above a variable.
        if part.op == "/":
            if all(value.is_zero(sign) for value in r.values()):
                raise Undefined(f"{what} has a division by zero")
            r, s = s, r
        if part.op in "*/":
            return sum_of_products((p, r)), sum_of_products((q, s))
        r = r if part.op == "+" else {exponents: -value for exponents, value in r.items()}
        return sum_of_products((p, s), (r, q)), sum_of_products((q, s))

    rows = fraction(formula)

    def matrix(degree: int) -> PlaneMoebius:
        a, b, c, d = (row.get((i, degree), NOUGHT) for row in rows for i in (1, 0))
        return PlaneMoebius(a, b, c, d, Z_BAR in variables(formula))

    return matrix(0), matrix(1)
