"""One disc for each function, barely larger than the least that the branches keep, where that is quick to use."""

import math
from collections.abc import Sequence

import numpy as np

from hdsym.checker.proof import CheckedSystem
from hdsym.model.plane_systems import Member, discs_of
from hdsym.search.plane.enclosing import enclosing
from hdsym.search.plane.families import FamilyMoves, FloatFamily
from hdsym.search.plane.floats import Circle, FloatMap, Moves, distance_to_poles, to_circle

_ROUNDS, _ROOM = 40, 1e-3
_LEAST_RADIUS = 0.1  # Of the domain's.
_MOST_SHARE = 0.42  # Of the distance to the poles. The coefficients fall by this ratio.
_FEWEST_DIGITS = 4  # For each function, on average.


def wide_discs(system: CheckedSystem, moves: FamilyMoves, words: Moves) -> list[Circle] | None:
    """`words` has single maps in place of the families."""
    domains = [to_circle(disc) for disc in discs_of(system.ifs).values() if disc]
    if len(domains) != 1 or not (system.ifs.families or _has_many_digits(system, moves)):
        return None
    discs, least = domains * len(moves), _LEAST_RADIUS * domains[0][1]
    for _ in range(_ROUNDS):
        if any(each.reach(*disc) > 0.9 for disc, own in zip(discs, moves, strict=True) for each, _ in own):
            return None
        hulls = _hulls(moves, discs)
        gaps = [(1 - (abs(a - b) + r) / s, s) for (a, r), (b, s) in zip(hulls, discs, strict=True)]
        if all(gap > _ROOM / 2 and (gap < 4 * _ROOM or radius < 1.01 * least) for gap, radius in gaps):
            shares = (r / distance_to_poles(words, k, a, 100 * r) for k, (a, r) in enumerate(discs))
            return discs if max(shares) < _MOST_SHARE else None
        discs = [_rounded(a, max(r * (1 + 2 * _ROOM), least)) for a, r in hulls]
    return None


def decimal_places(radius: float) -> int:
    return math.ceil(-math.log10(radius * _ROOM / 20))


def _has_many_digits(system: CheckedSystem, moves: FamilyMoves) -> bool:
    are_digits = all(isinstance(branch, Member) for branch in system.ifs.branches)
    return are_digits and sum(map(len, moves)) >= _FEWEST_DIGITS * len(moves)


def _hulls(moves: FamilyMoves, discs: Sequence[Circle]) -> list[Circle]:
    """For each function, the smallest disc about the images that it receives."""
    received: list[list[np.ndarray]] = [[] for _ in discs]
    for disc, own in zip(discs, moves, strict=True):
        for each, target in own:
            received[target].append(np.array(_images(each, disc)).reshape(2, -1))
    return [enclosing(centres, radii.real) for centres, radii in map(np.hstack, received)]


def _images(each: FloatMap | FloatFamily, disc: Circle) -> object:
    return each.images(*disc) if isinstance(each, FloatFamily) else each.image(*disc)


def _rounded(centre: complex, radius: float) -> Circle:
    """A real centre makes the tables of real digits real."""
    centre = centre if abs(centre.imag) > radius * _ROOM / 8 else centre.real
    places = decimal_places(radius)
    return complex(round(centre.real, places), round(centre.imag, places)), round(radius, places)
