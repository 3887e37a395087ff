"""Points of a limit set in the plane, and the images of its domains, in double precision."""

from typing import Any

import numpy as np

from hdsym.checker.proof import CheckedSystem
from hdsym.model.plane.rational import InverseBranch
from hdsym.model.plane_systems import discs_of
from hdsym.search.plane.dynamics import FloatInverse, float_rational
from hdsym.search.plane.families import FloatCone, FloatFamily, map_or_family
from hdsym.search.plane.floats import Circle, FloatMoebius, to_circle

Array = Any  # Of complex numbers, which the maps take as they take one.
_MOST_POINTS, _MOST_ROUNDS, _MOST_CIRCLES = 1_500_000, 3000, 4000
_MOST_INDICES = 1500


def float_maps(system: CheckedSystem) -> dict[int, Any]:
    def of(branch: Any) -> FloatMoebius | FloatFamily | FloatInverse:
        is_inverse = isinstance(getattr(branch, "map", None), InverseBranch)
        return FloatInverse(float_rational(branch.map.map), branch.symbol) if is_inverse else map_or_family(branch)

    return {symbol: of(branch) for symbol, branch in system.shift.branches.items()}


def domains(system: CheckedSystem) -> dict[str, Circle]:
    return {name: to_circle(disc) for name, disc in discs_of(system.ifs).items() if disc}


def _seeds(system: CheckedSystem, maps: dict[int, FloatMoebius | FloatFamily]) -> list[tuple[int, complex]]:
    """A state of each component, with a point of the limit set in it."""
    seeds, discs = [], domains(system)
    for component in system.components:
        state, members = component[0], set(component)
        point = discs.get(system.shift.interval[state], (3 + 1j, 0))[0]
        for _ in range(1000):
            symbol, state = next(move for move in system.shift.transitions[state].items() if move[1] in members)
            point = maps[symbol](point)
        seeds.append((state, point))
    return seeds


def _squares(z: Array, cell: float) -> Any:
    """The numbers of the squares of that side which hold a point, and the index of one point in each."""
    numbers = np.floor(z.real / cell).astype(np.int64) * 2_000_003 + np.floor(z.imag / cell).astype(np.int64)
    return np.unique(numbers, return_index=True)


def _under_members(family: FloatFamily, z: Array, cell: float) -> Array:
    """Enough of the images to meet each square. A member that shrinks by 1/|w|² needs points only cell·|w|² apart."""
    w: Array = family.inner(z)
    found = []
    shifts = np.concatenate([_spread(cone, complex(w[0]), cell) for cone in family.cones])
    levels = np.log2(cell * abs(shifts + w[0]) ** 2 / 2).astype(int) - 1
    for level in np.unique(levels):
        w = w[_squares(w, 2.0**level)[1]]
        found.append(family.limit + 1 / np.add.outer(w, shifts[levels == level]).ravel())
    return np.concatenate(found)


def _spread(cone: FloatCone, w: complex, cell: float) -> Array:
    """The translations b, but far out only so many that the points 1/(w + b) are a cell apart."""
    shifts = np.array([cone.first])
    for step in cone.steps:
        indices = [0]
        while (size := abs(w + cone.first + indices[-1] * step)) * cell < 2 and len(indices) < _MOST_INDICES:
            indices.append(indices[-1] + max(1, int(cell * size * size / abs(step) / 2)))
        shifts = np.add.outer(shifts, step * np.array(indices)).ravel()
    return shifts


def limit_points(system: CheckedSystem, cell: float) -> tuple[Array, Array, Array]:
    """For each state, a point in each square of that side which its part of the set meets.

    With the points come their states and their outermost symbols. Only a point in a new square is mapped again, so the
    parts of the set that few words reach are filled as well as the rest.
    """
    maps, transitions = float_maps(system), system.shift.transitions
    fresh: dict[int, Array] = {state: np.array([point]) for state, point in _seeds(system, maps)}
    seen: dict[int, Array] = {}
    found: list[tuple[Array, Array, Array]] = []
    for _ in range(_MOST_ROUNDS):
        arrivals: dict[int, list[tuple[Array, Array]]] = {}
        for state, z in fresh.items():
            for symbol, target in transitions[state].items():
                each = maps[symbol]
                images: Array = _under_members(each, z, cell) if isinstance(each, FloatFamily) else each(z)
                arrivals.setdefault(target, []).append((images, np.full(len(images), symbol)))
        fresh = {}
        for state, parts in arrivals.items():
            z, symbols = map(np.concatenate, zip(*parts, strict=True))
            squares, firsts = _squares(z, cell)
            old = seen.get(state, squares[:0])
            places = np.searchsorted(old, squares)
            is_new = np.append(old, squares[-1] + 1)[places] != squares
            if is_new.any():
                seen[state] = np.insert(old, places[is_new], squares[is_new])
                fresh[state] = z[firsts[is_new]]
                found.append((fresh[state], np.full(len(fresh[state]), state), symbols[firsts[is_new]]))
        if not fresh:
            break
        if sum(map(len, seen.values())) > _MOST_POINTS:
            return limit_points(system, 2 * cell)
    z, states, symbols = map(np.concatenate, zip(*found, strict=True))
    return z, states, symbols


def cylinders(system: CheckedSystem, least: float) -> list[tuple[str, Circle]]:
    """The images of the domains under admissible words, down to that radius, each with the name of its domain."""
    maps, shift = float_maps(system), system.shift
    found = [(shift.starts[name], disc) for name, disc in domains(system).items()]
    first = len(found)
    for state, disc in found:  # The list grows as the loop runs.
        for symbol, target in shift.transitions[state].items():
            if len(found) < _MOST_CIRCLES and (image := maps[symbol].image(*disc))[1] > least:
                found.append((target, image))
    return [(shift.interval[state], disc) for state, disc in found[first:]]


def packing(least: float) -> list[Circle]:
    """The circles of the packing of the unit disc that starts from three equal ones, down to that radius.

    By Descartes' theorem, the two circles that touch three others sum to twice the sum of those three.
    """
    bend = 1 + 2 / 3**0.5
    outer, three = (-1.0, 0j), [(bend, (bend - 1) * np.exp(1j * np.pi * (1 + 4 * k / 3) / 2)) for k in range(3)]
    found = list(three)  # Each circle is its curvature, and that times its centre.
    gaps = [(*three, outer)] + [(outer, three[k - 1], three[k - 2], three[k]) for k in range(3)]
    while gaps:
        a, b, c, old = gaps.pop()
        new = 2 * (a[0] + b[0] + c[0]) - old[0], 2 * (a[1] + b[1] + c[1]) - old[1]
        if new[0] * least < 1:
            found.append(new)
            gaps += [(a, b, new, c), (a, c, new, b), (b, c, new, a)]
    return [(moment / curvature, 1 / curvature) for curvature, moment in sorted(found, key=lambda each: each[0])]
