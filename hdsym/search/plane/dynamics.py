"""A rational map in double precision: its preimages, and the fate of its critical orbits. Nothing here is rigorous."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from flint import acb, ctx

from hdsym.checker.coefficients import differentiate, evaluate
from hdsym.checker.constants import sign
from hdsym.checker.evaluation import Unbounded
from hdsym.checker.plane.inverses import InverseSeries, forms_of
from hdsym.model.errors import InputError, Undecided
from hdsym.model.kinds.julia import JuliaSet
from hdsym.model.layout import Layout
from hdsym.model.plane.rational import RationalMap
from hdsym.search.plane.floats import OUT_OF_RANGE, decimal_text

INFINITY = complex(math.inf)
_STEPS, _EARLY_STEPS = 50_000, 60
_SAME, _NEARLY_SAME = 1e-12, 1e-9  # On the sphere.
_PRECISION = 256


class Orbit(NamedTuple):
    """`points` end with a cycle of that period, or the period is 0."""

    points: list[complex]
    period: int
    multiplier: float

    @property
    def settles(self) -> bool:
        return self.multiplier < 0.9999

    def fate(self) -> str:
        if self.period and self.multiplier > 1.0001:
            return "lands on a repelling " + (f"cycle of period {self.period}" if self.period > 1 else "fixed point")
        return "does not settle on an attracting cycle"


def _point(p: acb, q: acb) -> complex:
    if p.contains(0) and q.contains(0):
        raise InputError("the numerator and the denominator of the map seem to have a common factor; cancel it")
    return INFINITY if q.contains(0) else 0j if p.contains(0) else complex(p / q)


def point_text(z: complex) -> str:
    if z == INFINITY:
        return "infinity"
    real, imaginary = (f"{part if abs(part) > 1e-7 * abs(z) else 0:.6g}" for part in (z.real, z.imag))
    return (
        real if imaginary == "0" else f"{imaginary}i" if real == "0" else f"{real} + {imaginary}i".replace("+ -", "- ")
    )


class FloatRational:
    """top/bottom, in the plane of the chart. `critical` pairs each critical point of the stated map with its value."""

    def __init__(self, top: Sequence[complex], bottom: Sequence[complex], critical: list[tuple[complex, complex]]):
        self.top, self.bottom, self.critical, self.degree = list(top), list(bottom), critical, len(top) - 1
        self._last: tuple[Any, Any] = None, None

    def plus(self, c: complex) -> FloatRational:
        top = [p + c * q for p, q in zip(self.top, self.bottom, strict=True)]
        return FloatRational(top, self.bottom, [(z, v if v == INFINITY else v + c) for z, v in self.critical])

    @cached_property
    def fixed_points(self) -> list[complex]:
        """The finite ones."""
        found = np.roots((np.array([*self.top, 0]) - np.array([0, *self.bottom]))[::-1]).astype(complex).tolist()
        return sorted(found, key=lambda z: (-z.real, -z.imag))

    @cached_property
    def scale(self) -> float:
        """The radius of the sphere on which points are compared."""
        return float(np.median([abs(z) for z in self.fixed_points if z] or [1]))

    def _on_sphere(self, z: complex) -> tuple[complex, complex]:
        if abs(z) > self.scale:
            return 1, 0j if z == INFINITY else self.scale / z
        return z / self.scale, 1

    def distance(self, z: complex, w: complex) -> float:
        (p, q), (r, s) = self._on_sphere(z), self._on_sphere(w)
        return abs(p * s - q * r)

    @cached_property
    def _forms(self) -> list[list[complex]]:
        """Of the map z ↦ G(scale·z)/scale."""
        return [
            [c * self.scale ** (k - drop) for k, c in enumerate(p)] for p, drop in ((self.top, 1), (self.bottom, 0))
        ]

    def _near(self, z: complex) -> tuple[complex, list[list[complex]]]:
        """A coordinate of size at most 1 for the point, and the two forms as polynomials in it."""
        p, q = self._on_sphere(z)
        return (p, self._forms) if q == 1 else (q, [form[::-1] for form in self._forms])

    def __call__(self, z: complex) -> complex:
        u, (top, bottom) = self._near(z)
        a, b = evaluate(top, u), evaluate(bottom, u)
        return self.scale * a / b if abs(b) > 1e-100 * abs(a) else INFINITY

    def stretch(self, z: complex) -> float:
        """The spherical derivative."""
        u, forms = self._near(z)
        a, b, da, db = (evaluate(form, u) for form in (*forms, *map(differentiate, forms)))
        return float(abs(da * b - a * db) * (1 + abs(u) ** 2) / (abs(a) ** 2 + abs(b) ** 2))

    def orbit(self, start: complex) -> Orbit:
        """By Brent's method. Rounding soon throws an orbit off a repelling cycle, so its start is searched closely."""
        points, anchor = [start], 0
        for n in range(1, _STEPS):
            points.append(z := self(points[-1]))
            for k in reversed(range(n)) if n < _EARLY_STEPS else [anchor]:
                if (gap := self.distance(z, points[k])) < (_NEARLY_SAME if n < _EARLY_STEPS else _SAME):
                    multiplier = math.exp(min(sum(math.log(self.stretch(w) + 1e-300) for w in points[k:n]), 700))
                    if gap < _SAME or multiplier > 1.0001:
                        return Orbit(points, n - k, multiplier)
            anchor = n if n > 2 * anchor or n - anchor > 4096 else anchor
        return Orbit(points, 0, 1.0)

    @cached_property
    def _orbits(self) -> list[tuple[complex, Orbit]]:
        """For each critical value, a critical point and the orbit; up to the first orbit that does not settle."""
        found: list[tuple[complex, Orbit]] = []
        for point, value in self.critical:
            if not any(self.distance(value, orbit.points[0]) < _SAME for _, orbit in found):
                found.append((point, self.orbit(value)))
                if not found[-1][1].settles:
                    break
        return found

    def obstacle(self) -> str | None:
        """Words about a critical orbit that shows the map not to be hyperbolic."""
        point, orbit = self._orbits[-1]
        return None if orbit.settles else f"the orbit of the critical point {point_text(point)} {orbit.fate()}"

    def slowest_orbit(self) -> str:
        point, orbit = max(self._orbits, key=lambda each: len(each[1].points))
        return (
            "the map seems hyperbolic, but may be near one that is not (not rigorous): the orbit of the critical point "
            f"{point_text(point)} takes about {len(orbit.points):,} steps to settle"
        )

    def critical_orbits(self) -> list[Orbit]:
        if obstacle := self.obstacle():
            raise Undecided(
                f"{obstacle} (not rigorous), so the map seems not to be hyperbolic, or to be very near one that is "
                "not; only hyperbolic Julia sets can be treated"
            )
        return [orbit for _, orbit in self._orbits]

    def singular_points(self) -> np.ndarray:
        """The finite points of the orbits of the critical values and of ∞, where the eigenfunction is singular."""
        orbits = [*self.critical_orbits(), self.orbit(INFINITY)]
        if not orbits[-1].settles:
            raise InputError(
                "infinity seems to lie in the Julia set; for `within`, take a conjugate whose set misses it"
            )
        points = np.array([z for orbit in orbits for z in orbit.points if z != INFINITY])
        return points[np.sort(np.unique((points / self.scale).round(6), return_index=True)[1])]

    def inverse(self, centre: Any, radius: Any, first: Any) -> InverseSeries[Any]:
        """On a disc, the branch that takes the centre to `first`. Each may be an array."""
        equation = [p - centre * q for p, q in zip(self.top, self.bottom, strict=True)]
        return InverseSeries(equation, [radius * q for q in self.bottom], first)

    def preimages(self, z: Any) -> Any:
        """Along a new last axis. The last answer is kept, since each branch asks for it in turn."""
        if z is not self._last[0]:
            equation = np.array(self.top) - np.asarray(z)[..., None] * np.array(self.bottom)
            monic = -equation[..., :-1] / equation[..., -1:]
            if self.degree == 2:
                half = monic[..., 1:] / 2
                found = half + np.sqrt(half * half + monic[..., :1]) * [1, -1]
            else:
                companion = np.zeros((*monic.shape, self.degree), complex) + np.eye(self.degree, k=-1)
                companion[..., -1] = monic
                found = np.linalg.eigvals(companion)
            self._last = z, found
        return self._last[1]


class FloatInverse(NamedTuple):
    """One preimage of each point. It is no continuous map."""

    map: FloatRational
    symbol: int

    def __call__(self, z: Any) -> Any:
        return self.map.preimages(z)[..., self.symbol - 1]


@lru_cache(maxsize=4)
def float_rational(given: RationalMap) -> FloatRational:
    with ctx.workprec(_PRECISION):
        try:
            forms = forms_of(given, _PRECISION)
        except Unbounded:
            raise Undecided("the search cannot find the critical points of the map") from None
        critical = [(_point(*z), _point(*value)) for z, value in zip(forms.critical, forms.singular, strict=False)]
        top, bottom = ([0j if c.contains(0) else complex(c) for c in form] for form in (forms.top, forms.bottom))
    if not all(c == 0 or 1e-150 < abs(c) < 1e150 for c in top + bottom) or not (any(top) and any(bottom)):
        raise Undecided(OUT_OF_RANGE)
    return FloatRational(top, bottom, critical)


def chart_for(julia: JuliaSet) -> tuple[tuple[str, str], tuple[str, str]] | None:
    """Unless ∞ lies on an attracting cycle, 1/(z − p), for a short p near a point of one.

    A set that is small beside its distance from 0 is first moved there, since doubles would lose its shape.
    """
    try:
        found, chart, shift = float_rational(julia.rational_map(Layout(), sign)), None, 0j
        middle, *others = (z for z, _ in found.critical if z != INFINITY)
        if all(20 * abs(z - middle) < abs(middle) for z in (*others, *found.fixed_points)):
            chart, shift = (("1", decimal_text(-middle, 13 - round(math.log10(abs(middle))))), ("0", "1")), middle
            found = float_rational(julia.rational_map(Layout(chart=chart), sign))
        cycles = [z for orbit in found.critical_orbits() for z in orbit.points[-orbit.period :]]
        if any(found.distance(z, INFINITY) < 1e-6 for z in cycles):
            return chart
        p = min(cycles, key=lambda z: (round(found.stretch(z), 3), abs(z)))
        # The basin is far wider than the rounding.
        gaps = [abs(z - p) for z in (*found.fixed_points, *cycles) if found.distance(z, p) > 1e-6]
        places = 4 - math.floor(math.log10(min(gaps, default=found.scale)))
    except ArithmeticError:
        raise Undecided(OUT_OF_RANGE) from None
    return ("0", "1"), ("1", decimal_text(-p - shift, places))
