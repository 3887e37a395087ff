"""The discs of the test functions on one component: each branch maps each of them into the interior of another.

The eigenfunction is analytic up to the poles of the words, or up to the postcritical set. A disc whose radius is a
fixed share of its distance from those points therefore has coefficients that fall at a known rate.
"""

from __future__ import annotations

import copy
import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import cast

import numpy as np

from hdsym.checker.proof import CheckedSystem
from hdsym.model import limits
from hdsym.model.errors import Undecided
from hdsym.model.plane.pieces import DiscPieceData, Rows
from hdsym.model.plane_systems import Member, PlaneBranch, discs_of
from hdsym.model.shift import strong_components
from hdsym.search.mesh import Functions, equivalent_states, functions_of
from hdsym.search.plane.families import FloatFamily, map_or_family
from hdsym.search.plane.floats import OUT_OF_RANGE, Circle, FloatMoebius, decimal, enclosing, to_circle

Moves = Sequence[Sequence[tuple[FloatMoebius, int]]]  # For each function, its branches and the functions they lead to.
_FIRST_SHARE, _LEAST_SHARE, _SHRINKING = 0.2, 0.004, 0.7
_MOST_TERMS, _WORDS_TRIED = 30_000, 4_000
_WIDE_ROUNDS, _WIDE_ROOM = 40, 1e-3
_LEAST_WIDE_RADIUS = 0.1  # Of the domain's.
_MOST_WIDE_SHARE = 0.42  # Of the distance to the poles. The coefficients fall by this ratio.
_FEWEST_DIGITS = 4  # For each function, on average, to make wide discs pay.


class Outgrown(Exception):
    """The discs grow from image to image, so they must start smaller. Its argument, if any, is the one at fault."""


class TooManyDiscs(Undecided):
    pass


@dataclass(eq=False)
class CoveringDisc:
    function: int
    centre: complex
    radius: float
    places: int  # The centre and the radius are decimals with so many places.
    images: list[Circle] = field(default_factory=list)
    targets: list[CoveringDisc] = field(default_factory=list)

    @classmethod
    def rounded(cls, function: int, centre: complex, radius: float, error: float) -> CoveringDisc:
        places = math.ceil(-math.log10(radius * error))
        centre = complex(round(centre.real, places), round(centre.imag, places))
        return cls(function, centre, round(radius, places), places)

    @property
    def circle(self) -> Circle:
        return self.centre, self.radius


class _Discs:
    """The discs of one function, in arrays that answer which of them hold an image."""

    def __init__(self) -> None:
        self.discs: list[CoveringDisc] = []
        self.centres, self.radii = np.zeros(0, complex), np.zeros(0)

    def add(self, disc: CoveringDisc, room: float) -> None:
        self.centres, self.radii = np.append(self.centres, disc.centre), np.append(self.radii, disc.radius * (1 - room))
        self.discs.append(disc)

    def holding(self, image: Circle) -> list[CoveringDisc]:
        found = np.flatnonzero(abs(self.centres - image[0]) + image[1] < self.radii)
        return [self.discs[index] for index in found]


class Cover:
    """`pieces` have no coefficients yet. `terms` has each piece's branches, with the indices of their targets."""

    _ROOM = 1 / 4  # Between an image and its target's circle, in radii, over the square of the share.
    _FILL = 1.0  # An image that is below this part of its natural disc gets the whole of it.
    _MOST_GROWTH = 1.7  # A disc may outgrow its share by this factor, to hold an image.
    _MOST_CULPRITS = 0  # So many discs whose images outgrow are shrunk singly, before all are.
    diagnosis = "the system may be too near a parabolic one, or have too many maps"
    maps: list[object]  # In doubles.
    is_wide = is_cycle = False
    spread = 0.0  # Of the values of c. It keeps a chain of images from shrinking, so each gets a little more room.

    def __init__(self, system: CheckedSystem, component: list[int], effort: int) -> None:
        self.system, (self.states, moves) = system, equivalent_states(system, component)
        self._branches = cast(list[list[tuple[PlaneBranch, int]]], moves)
        self._most_terms = _MOST_TERMS * effort
        self.families: dict[PlaneBranch, FloatFamily] = {}
        self._share = _FIRST_SHARE / _SHRINKING
        self._start()
        self.threshold = max((family.threshold for family in self.families.values()), default=None)

    def _start(self) -> None:
        system, branches = self.system, dict.fromkeys(branch for own in self._branches for branch, _ in own)
        maps = {branch: map_or_family(branch) for branch in branches}
        self.maps = list(maps.values())
        self.families = {branch: each for branch, each in maps.items() if isinstance(each, FloatFamily)}
        self._moves = [[(maps[branch], target) for branch, target in moves] for moves in self._branches]
        self.is_cycle = not self.families and all(len(moves) == 1 for moves in self._moves)
        domains = {name: to_circle(disc) for name, disc in discs_of(system.ifs).items() if disc}
        self._farthest = 20 * max(abs(centre) + radius for centre, radius in domains.values())
        self._homes = [domains[system.shift.interval[states[0]]] for states in self.states]
        self._words = [  # With a few members in place of each family.
            [(member, target) for each, target in own for member in _typical(each, centre)]
            for own, (centre, _) in zip(self._moves, self._homes, strict=True)
        ]
        are_digits = all(isinstance(branch, Member) for branch in system.ifs.branches)
        is_long = are_digits and sum(map(len, self._moves)) >= _FEWEST_DIGITS * len(self._moves)
        # One wide disc for each function lets a single table of power sums serve many maps.
        if len(domains) == 1 and (system.ifs.families or is_long) and (discs := self._wide_discs()):
            for disc, moves in zip(discs, self._moves, strict=True):
                disc.targets = [discs[target] for _, target in moves]
            self._adopt(discs)
            self.is_wide = True
        else:
            self.refine()

    def _wide_discs(self) -> list[CoveringDisc] | None:
        """One for each function, barely larger than the least that the branches keep, if the poles are far enough."""
        circles, least = self._homes, _LEAST_WIDE_RADIUS * self._homes[0][1]
        for _ in range(_WIDE_ROUNDS):
            received: list[list[np.ndarray]] = [[] for _ in circles]
            for circle, own in zip(circles, self._moves, strict=True):
                for each, target in own:
                    if each.reach(*circle) > 0.9:
                        return None
                    images = each.images(*circle) if isinstance(each, FloatFamily) else each.image(*circle)
                    received[target].append(np.array(images).reshape(2, -1))
            hulls = [enclosing(centres, radii.real) for centres, radii in map(np.hstack, received)]
            gaps = [(1 - (abs(a - b) + r) / s, s) for (a, r), (b, s) in zip(hulls, circles, strict=True)]
            if all(gap > _WIDE_ROOM / 2 and (gap < 4 * _WIDE_ROOM or radius < 1.01 * least) for gap, radius in gaps):
                share = max(r / _distance_to_poles(self._words, k, a, 100 * r) for k, (a, r) in enumerate(circles))
                return [_wide_disc(k, *each) for k, each in enumerate(circles)] if share < _MOST_WIDE_SHARE else None
            circles = [_wide_disc(0, a, max(r * (1 + 2 * _WIDE_ROOM), least)).circle for a, r in hulls]
        return None

    def refine(self) -> None:
        """Start again with smaller discs."""
        self._build(self._share * _SHRINKING)

    def finer(self, most: int) -> Cover | None:
        """A copy whose largest discs are half as large, unless that takes more than `most` discs."""
        other = copy.copy(self)
        other._farthest = float(max(piece.radius for piece in self.pieces)) / self._share / 2
        try:
            other._build(self._share)
        except TooManyDiscs:
            return None
        return other if len(other.pieces) <= most else None

    def _build(self, share: float = _FIRST_SHARE) -> None:
        self.is_wide, self._share, culprits = False, share, list[Circle]()
        while self._share > _LEAST_SHARE:
            try:
                self._adopt(_pruned(self._grown(culprits)))
                return
            except Outgrown as outgrown:
                culprits += outgrown.args
                if not outgrown.args or len(culprits) > self._MOST_CULPRITS:
                    self._share, culprits = self._share * _SHRINKING, []
            except ArithmeticError:
                raise Undecided(OUT_OF_RANGE) from None
        raise TooManyDiscs(f"the search found no discs that the branches map into one another; {self.diagnosis}")

    def _distance(self, function: int, point: complex) -> float:
        return _distance_to_poles(self._words, function, point, self._farthest)

    def _seeds(self) -> list[tuple[int, complex]]:
        """Points of the limit set."""
        function, point = 0, self._homes[0][0]
        for _ in range(2000):
            branch, function = self._moves[function][0]
            point = branch(point)
        return [(function, point)]

    def _images(self, disc: CoveringDisc) -> list[Circle]:
        """A disc about each of its images."""
        branches = [branch for branch, _ in self._moves[disc.function]]
        if any(branch.reach(*disc.circle) > 0.5 for branch in branches):
            raise Outgrown
        return [branch.image(*disc.circle) for branch in branches]

    def _grown(self, culprits: list[Circle]) -> list[tuple[CoveringDisc, list[list[CoveringDisc]]]]:
        """Map each disc, and add one wherever an image fits in none. With each disc, all that hold each image."""
        room = self._share**2 * self._ROOM
        families = [_Discs() for _ in self.states]
        found: list[CoveringDisc] = []
        origins: list[Circle] = []  # For each, the last disc in its chain of images whose radius was freely chosen.

        def add(function: int, image: Circle, origin: Circle) -> None:
            natural = self._share * self._distance(function, image[0])
            if image[1] > self._MOST_GROWTH * natural:
                raise Outgrown(origin)
            natural = min([natural, *(0.6 * r + self._share * abs(a - image[0]) for a, r in culprits)])
            radius = image[1] * (1 + 3 * room)
            radius = natural if radius < self._FILL * natural else max(radius, min(radius + self.spread / 6, natural))
            if not radius > 1e-11 * abs(image[0]) or not math.isfinite(radius):
                raise TooManyDiscs(f"the discs of the search became too small; {self.diagnosis}")
            found.append(CoveringDisc.rounded(function, image[0], radius, room))
            origins.append(found[-1].circle if radius == natural else origin)
            families[function].add(found[-1], room)

        for function, point in self._seeds():
            add(function, (point, 0.0), (point, 0.0))
        terms = 0
        for disc, origin in zip(found, origins, strict=True):  # The lists grow as the loop runs.
            disc.images = self._images(disc)
            for image, (_, target) in zip(disc.images, self._branches[disc.function], strict=True):
                if not families[target].holding(image):
                    add(target, image, origin)
            terms += len(disc.images)
            if terms > self._most_terms or len(families[disc.function].discs) > limits.PIECES.most:
                advice = ". A higher --effort allows more" * (len(families[disc.function].discs) < limits.PIECES.most)
                raise TooManyDiscs(f"the search needs more than {len(found):,} discs; {self.diagnosis}{advice}")
        targets = [[families[target] for _, target in moves] for moves in self._branches]
        return [
            (disc, [family.holding(image) for family, image in zip(targets[disc.function], disc.images, strict=True)])
            for disc in found
        ]

    def _adopt(self, discs: list[CoveringDisc]) -> None:
        discs.sort(key=lambda disc: (disc.function, disc.centre.real, disc.centre.imag))
        index = {disc: k for k, disc in enumerate(discs)}
        first = {disc.function: index[disc] for disc in reversed(discs)}
        self.discs = discs
        self.terms: list[list[tuple[PlaneBranch, int]]] = []
        self.pieces: list[DiscPieceData] = []
        for disc in discs:
            pairs = list(zip((branch for branch, _ in self._branches[disc.function]), disc.targets, strict=True))
            self.terms.append([(branch, index[target]) for branch, target in pairs])
            targets = tuple((branch.symbol, index[target] - first[target.function] + 1) for branch, target in pairs)
            centre, radius = decimal(disc.centre, disc.places), decimal(disc.radius, disc.places)[0]
            self.pieces.append(DiscPieceData(centre, radius, (), targets))

    def functions(self, polynomials: Sequence[Sequence[Rows]] = ()) -> Functions:
        """For each piece its coefficients, and after them any slopes in c; or else the constant 1."""
        pieces = []
        for k, (disc, piece) in enumerate(zip(self.discs, self.pieces, strict=True)):
            rows, *slopes = polynomials[k] if polynomials else [(((Fraction(1), Fraction(0)),),)]
            moves = any(any(entry) for part in slopes for row in part for entry in row)
            pieces.append((disc.function, piece._replace(coefficients=rows, slopes=tuple(slopes) if moves else ())))
        return functions_of(self.system, self.states, pieces)


def _distance_to_poles(moves: Moves, function: int, point: complex, most: float) -> float:
    """About the distance to the nearest pole of a word, or `most` if that is less.

    A word is T(point + v) = z + slope·v/(1 + curvature·v), up to conjugation, with its pole 1/|curvature| away. Longer
    words change the curvature by |slope| times the curvature at z, so the most promising are extended first.
    """
    greatest, queue, tried = 1 / most, [(0.0, 0, function, point, 1 + 0j, 0j)], 0
    while queue and tried < _WORDS_TRIED:
        _, _, function, z, slope, curvature = heapq.heappop(queue)
        if tried and abs(curvature) + 2 * greatest * abs(slope) < 1.05 * greatest:
            continue
        for branch, target in moves[function]:
            e, tried = branch.c * branch.starred(z) + branch.d, tried + 1
            bent = branch.starred(curvature) + branch.c / e * branch.starred(slope)
            shrunk, greatest = branch.starred(slope) / (e * e), max(greatest, abs(bent))
            promise = abs(bent) + 2 * greatest * abs(shrunk)
            heapq.heappush(queue, (-promise, tried, target, branch(z), shrunk, bent))
    return 1 / greatest


def _typical(each: FloatMoebius | FloatFamily, z: complex) -> list[FloatMoebius]:
    """Of a family, the largest few members at this point, and one far out."""
    if isinstance(each, FloatMoebius):
        return [each]
    points = sorted(each.points(z, 0)[0].tolist(), key=abs)
    return [each.member(w - each.inner(z)) for w in dict.fromkeys(points[:6] + points[-1:])]


def _wide_disc(function: int, centre: complex, radius: float) -> CoveringDisc:
    """A real centre makes the tables of real digits real."""
    centre = centre if abs(centre.imag) > radius * _WIDE_ROOM / 8 else centre.real
    return CoveringDisc.rounded(function, centre, radius, _WIDE_ROOM / 20)


def _pruned(grown: list[tuple[CoveringDisc, list[list[CoveringDisc]]]]) -> list[CoveringDisc]:
    """Drop each disc that no image needs, the smallest first; then keep a class that the branches do not leave."""
    holders = {disc: [set(options) for options in choices] for disc, choices in grown}
    served: dict[CoveringDisc, list[tuple[CoveringDisc, set[CoveringDisc]]]] = {disc: [] for disc in holders}
    for disc, choices in holders.items():
        for options in choices:
            for option in options:
                served[option].append((disc, options))
    order, count = {disc: k for k, disc in enumerate(holders)}, None
    while count != len(holders):
        count = len(holders)
        for disc in sorted(holders, key=lambda disc: len(served[disc])):
            if all(len(options) > 1 or source not in holders for source, options in served[disc]):
                del holders[disc]
                for _, options in served[disc]:
                    options.discard(disc)
    for disc, choices in holders.items():
        disc.targets = [
            min(options, key=lambda to: ((abs(to.centre - centre) + radius) / to.radius, order[to]))
            for options, (centre, radius) in zip(choices, disc.images, strict=True)
        ]
    discs = list(holders)
    index = {disc: k for k, disc in enumerate(discs)}
    last = strong_components([[index[target] for target in disc.targets] for disc in discs])[-1]
    return [discs[k] for k in last]
