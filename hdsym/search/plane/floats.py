"""Points, discs and Möbius maps in double precision."""

from __future__ import annotations

import math
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import numpy as np
from flint import acb, ctx

from hdsym.model.numbers import rational_text
from hdsym.model.plane.formulas import Complex
from hdsym.model.plane.geometry import Disc, PlaneMoebius
from hdsym.model.plane.pieces import Gaussian
from hdsym.search.numbers import accurate

Circle = tuple[complex, float]
OUT_OF_RANGE = "the constants of this system pass the range of the search's floating point"
_SUPPORTS_TRIED = 200


def _ball(value: Complex) -> acb:
    return acb(accurate(value.re), accurate(value.im))


def to_complex(value: Complex) -> complex:
    return complex(_ball(value))


def to_circle(disc: Disc) -> Circle:
    with ctx.workprec(512):
        return to_complex(disc.centre), float(accurate(disc.squared_radius).sqrt())


def decimal(value: complex, places: int) -> Gaussian:
    return round(Fraction(value.real), places), round(Fraction(value.imag), places)


def decimal_text(value: complex, places: int) -> str:
    real, imaginary = map(rational_text, decimal(value, places))
    return real if imaginary == "0" else f"{real} + {imaginary}*i".replace("+ -", "- ")


class FloatMoebius(NamedTuple):
    """As PlaneMoebius, with determinant 1."""

    a: complex
    b: complex
    c: complex
    d: complex
    anticonformal: bool = False

    @classmethod
    def of(cls, matrix: PlaneMoebius) -> FloatMoebius:
        with ctx.workprec(1024):
            scale = _ball(matrix.determinant()).mid().sqrt()
            a, b, c, d = (complex(_ball(entry) / scale) for entry in matrix[:4])
        return cls(a, b, c, d, matrix.anticonformal)

    def starred(self, z: complex) -> complex:
        return z.conjugate() if self.anticonformal else z

    def __call__(self, z: complex) -> complex:
        z = self.starred(z)
        return (self.a * z + self.b) / (self.c * z + self.d)

    def after(self, inner: FloatMoebius) -> FloatMoebius:
        a, b, c, d = self[:4]
        p, q, r, s = map(self.starred, inner[:4])
        flips = self.anticonformal != inner.anticonformal
        return FloatMoebius(a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s, flips)

    def inverse(self) -> FloatMoebius:
        a, b, c, d = map(self.starred, self[:4])
        return FloatMoebius(d, -b, -c, a, self.anticonformal)

    def reach(self, centre: complex, radius: float) -> float:
        """|q|: the radius over the distance to the pole."""
        return abs(self.c * radius / (self.c * self.starred(centre) + self.d))

    def image(self, centre: complex, radius: float) -> Circle:
        """The radius is negative if the disc holds the pole."""
        e = self.c * self.starred(centre) + self.d
        q = self.c * radius / e
        slope = radius / (e * e) / (1 - abs(q) ** 2)
        return self(centre) - slope * q.conjugate(), math.copysign(abs(slope), 1 - abs(q))


def enclosing(centres: np.ndarray, radii: np.ndarray) -> Circle:
    """The smallest disc around these: add the farthest point to the two or three that fix it, until none is outside."""
    support, centre, radius = [complex(centres[0])], complex(centres[0]), 0.0
    for _ in range(_SUPPORTS_TRIED):
        reaches = abs(centres - centre) + radii
        k = int(reaches.argmax())
        if reaches[k] <= radius * (1 + 1e-7):
            break
        away = complex(centres[k]) - centre or 1
        points = [*support, complex(centres[k] + radii[k] * away / abs(away))]
        choices = [(_centre(*some, points[-1]), some) for count in (1, 2) for some in combinations(support, count)]
        centre, kept = min(choices, key=lambda choice: max(abs(point - choice[0]) for point in points))
        support, radius = [*kept, points[-1]], abs(points[-1] - centre)
    return centre, float((abs(centres - centre) + radii).max())


def _centre(*points: complex) -> complex:
    """Of the smallest circle through two or three points."""
    u, v = points[1] - points[0], points[-1] - points[0]
    area = (u.conjugate() * v).imag
    return points[0] + ((abs(u) ** 2 * v - abs(v) ** 2 * u) / (2j * area) if area else v / 2)
