"""Families of maps ℓ + 1/(B(z) + b) in double precision: their images, and the few terms that stand for their sums."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import repeat
from typing import NamedTuple, cast

import numpy as np

from hdsym.model.plane.geometry import PlaneMoebius
from hdsym.model.plane_systems import PlaneBranch, PlaneFamily
from hdsym.search.plane.floats import Circle, FloatMoebius, enclosing, to_complex
from hdsym.search.plane.quadrature import Array, Rule, Scales, rules

FloatTerm = tuple[complex, complex, complex, float, bool]  # A DiscTerm's q, offset, slope, log stretch, anticonformal.
_NEAR = 12  # So many indices in a row are sampled at each end, and beside the pole.


class FloatCone(NamedTuple):
    """A cone in doubles: a ray, or with two steps a quadrant."""

    first: complex
    steps: tuple[complex, ...]

    def samples(self, shift: complex) -> Array:
        """Some of them plus the shift, thickly where they are near 0."""
        points = np.array([self.first + shift])
        for step in self.steps:
            nearest = max(0, round((-(self.first + shift) / step).real))
            ladder = np.append(np.arange(_NEAR), np.geomspace(_NEAR, 1e4 * (1 + abs(points[0] / step)), 40).round())
            indices = np.concatenate([ladder, nearest + ladder, nearest - ladder])
            points = np.add.outer(points, step * np.unique(indices.clip(0))).ravel()
        return points


class FloatFamily(NamedTuple):
    """The maps limit + 1/(inner(z) + b). It serves as one map whose image holds those of all its members."""

    limit: complex
    inner: FloatMoebius
    cones: tuple[FloatCone, ...]

    @property
    def threshold(self) -> float:
        """The sum converges for t above it."""
        return max(len(cone.steps) for cone in self.cones) / 2

    def member(self, b: complex) -> FloatMoebius:
        return FloatMoebius(self.limit * 1j, (self.limit * b + 1) * 1j, 1j, b * 1j).after(self.inner)

    def points(self, centre: complex, radius: float) -> tuple[Array, float]:
        """The centres of discs inner(disc) + b for a sample of the b, and their radius."""
        middle, size = self.inner.image(centre, radius)
        return np.concatenate([cone.samples(middle) for cone in self.cones]), size

    def __call__(self, z: complex) -> complex:
        return self.member(self.cones[0].first)(z)

    def reach(self, centre: complex, radius: float) -> float:
        """The greatest of its members', and of their limit's."""
        w = self.points(centre, 0)[0]
        e = self.inner.c * self.inner.starred(centre) + self.inner.d
        return max(self.inner.reach(centre, radius), float(np.abs(self.inner.c / e + 1 / (e * e * w)).max()) * radius)

    def images(self, centre: complex, radius: float) -> tuple[Array, Array]:
        w, size = self.points(centre, radius)
        clearance = abs(w) ** 2 - size * size
        return self.limit + w.conjugate() / clearance, np.abs(size / clearance)

    def image(self, centre: complex, radius: float) -> Circle:
        return enclosing(*self.images(centre, radius))

    def terms(self, piece: Circle, target: Circle, degree: int) -> Iterator[tuple[Iterable[FloatTerm], Rule]]:
        """Members with real indices, and the rule that has their weights. They serve polynomials of that degree."""
        inner, flips = self.inner, self.inner.anticonformal
        e = inner.c * inner.starred(piece[0]) + inner.d
        scales = Scales(inner.image(*piece)[1], degree / target[1])
        for cone in self.cones:
            for rule in rules(cone.first + inner(piece[0]), cone.steps, scales):
                w = rule.points
                derivative = -1 / (e * w) ** 2
                q = (inner.c / e + 1 / (e * e * w)) * piece[1]
                offset = (self.limit + 1 / w - target[0]) / target[1]
                columns = np.array([q, offset, derivative * piece[1] / target[1]])
                yield zip(*(columns.conj() if flips else columns), np.log(abs(derivative)), repeat(flips)), rule


def map_or_family(branch: PlaneBranch | PlaneFamily) -> FloatMoebius | FloatFamily:
    if not isinstance(branch, PlaneFamily):
        return FloatMoebius.of(cast(PlaneMoebius, branch.map))
    cones = (FloatCone(to_complex(cone.first), tuple(map(to_complex, cone.steps))) for cone in branch.cones)
    return FloatFamily(to_complex(branch.form.limit), FloatMoebius.of(branch.form.inner), tuple(cones))
