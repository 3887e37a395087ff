"""Find ping-pong discs for a Schottky group in the plane.

The search tries the isometric circles, and otherwise starts from discs around samples of the limit set and moves them
to widen the least gap. Failing that it turns to other charts.
"""

from __future__ import annotations

import cmath
import itertools
import math
import random
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from hdsym.checker.constants import sign
from hdsym.model.errors import InputError
from hdsym.model.json_values import DiscText, Matrix
from hdsym.model.kinds.kleinian import KleinianSchottky
from hdsym.model.layout import Layout
from hdsym.search.ping_pong import Basis, first_valid, nielsen_bases, short_words
from hdsym.search.plane.floats import Circle, FloatMoebius, decimal_text

_BASES_SEEN, _BASES_TRIED, _POLES_TRIED, _CHARTS_OPTIMISED = 600, 24, 40, 2  # The first two over the rank squared.
_SAMPLES = 150
_GENERIC_POINT = 0.3821 + 0.7193j
_FAILURE = (
    "found no disjoint ping-pong discs for these generators: the group may not be discrete, or not free, or it "
    "may have a parabolic element (circles that touch), or need domains that are not round"
)
_ON_CUSPS = (
    ". In the plane, cusps are covered only for groups of reflections: if your group has finite index in one, "
    "give the circles, which may touch, under `circles`"
)


def find_discs(group: KleinianSchottky) -> Layout:
    stated = list(map(FloatMoebius.of, group.generators_as_maps(sign)))
    for name, g in short_words(stated):
        _require_loxodromic(name, g.a + g.d)
    candidates = (
        Layout(moves=moves, chart=chart, discs=tuple(_disc_text(disc, gap) for disc in discs))
        for moves, basis in _bases(stated)
        for chart, discs, gap in _arrangements([h for g in basis for h in (g, g.inverse())])
    )
    return first_valid(group, candidates, _FAILURE)


def _bases(stated: list[FloatMoebius]) -> Iterator[Basis[FloatMoebius]]:
    """The stated generators, and then those that, with their products in pairs, translate their axes the least."""

    def displacement(g: FloatMoebius) -> Fraction:
        return round(Fraction(math.log(min(sum(abs(entry) * abs(entry) for entry in g[:4]), 1e300))), 9)

    def lengths(basis: list[FloatMoebius]) -> float:
        pairs = [g.after(k) for g, h in itertools.combinations(basis, 2) for k in (h, h.inverse())]
        return round(sum(cmath.acosh((g.a + g.d) / 2).real for g in basis + pairs), 6)

    bases, rank = nielsen_bases(stated, displacement), len(stated)
    yield next(bases)
    others = {
        lengths(basis): (moves, basis)
        for moves, basis in reversed(list(itertools.islice(bases, _BASES_SEEN // rank**2)))
    }
    yield from (others[length] for length in sorted(others)[: max(1, _BASES_TRIED // rank**2 + 2)])


def _require_loxodromic(name: str, trace: complex) -> None:
    if not cmath.isfinite(trace):
        raise InputError("the entries of the generators pass the range of the search's floating point")
    if abs(trace.imag) < 1e-10 and abs(trace.real) < 2 + 1e-10:
        kind = "elliptic" if abs(trace.real) < 2 - 1e-10 else "parabolic or the identity"
        advice = _ON_CUSPS * (kind != "elliptic")
        raise InputError(f"{name} seems to be {kind}, so these are not free generators of a Schottky group{advice}")


def _arrangements(maps: list[FloatMoebius]) -> Iterator[tuple[Matrix | None, list[Circle], float]]:
    """Charts with discs that seem to serve, each with its least gap."""
    if all(h.c for h in maps):
        isometric = [(h.a / h.c, 1 / abs(h.c)) for h in maps]
        if (gap := _least_gap(maps, isometric)) > 0.01:
            yield None, isometric, gap
    blocks = _samples(maps)
    starts = []
    for pole in (None, *_poles([z for block in blocks for z in block])):
        chart = FloatMoebius(1, 0, 0, 1) if pole is None else FloatMoebius(0, 1j, 1j, -1j * pole[0])
        conjugates = [chart.after(h).after(chart.inverse()) for h in maps]
        try:
            discs = _around([[chart(z) for z in block] for block in blocks])
        except ArithmeticError:
            continue
        matrix = None if pole is None else (("0", "1"), ("1", decimal_text(-pole[0], pole[1])))
        starts.append((_least_gap(conjugates, discs), matrix, conjugates, discs))
    plain = [start for start in starts if start[1] is None and start[0] > -1]
    charted = sorted((start for start in starts if start[1]), key=lambda start: -start[0])
    for _, matrix, conjugates, discs in plain + charted[:_CHARTS_OPTIMISED]:
        discs = _widened(conjugates, discs)
        if (gap := _least_gap(conjugates, discs)) > 1e-7:
            yield matrix, discs, gap


def _samples(maps: list[FloatMoebius]) -> list[list[complex]]:
    """For each map, limit points whose words start with it."""
    chance = random.Random(1)
    blocks: list[list[complex]] = [[] for _ in maps]
    for first in itertools.islice(itertools.cycle(range(len(maps))), _SAMPLES * len(maps)):
        z, j = _GENERIC_POINT, first
        for step in range(40):
            if chance.random() < 0.6:  # Runs of one map reach the ends of a block.
                j = chance.choice([k for k in range(len(maps)) if k != j ^ 1])
            try:
                z = maps[j](z)
            except ArithmeticError:
                break
            if step == 39 and cmath.isfinite(z):
                blocks[j].append(z)
    return blocks


def _poles(points: list[complex]) -> Iterator[tuple[complex, int]]:
    """Short decimals, with their number of places, that may lie well away from the limit set."""
    chance = random.Random(1)
    for _ in range(_POLES_TRIED if points else 0):
        a, b = chance.choice(points), chance.choice(points)
        near = min(a, b, key=abs)
        step = b - a if 1e-9 < abs(b - a) < 1e6 * (1 + abs(near)) else 1 + abs(near)
        pole = (a if step == b - a else near) + step * complex(chance.uniform(0.2, 0.8), chance.uniform(-1, 1))
        places = 1 - math.floor(math.log10(abs(step)))
        yield complex(round(pole.real, places), round(pole.imag, places)), places


def _around(blocks: list[list[complex]]) -> list[Circle]:
    if not all(blocks):
        raise ArithmeticError
    arrays = list(map(np.array, blocks))
    discs = []
    for j, z in enumerate(arrays):
        centre = complex(z.real.min() + z.real.max(), z.imag.min() + z.imag.max()) / 2
        nearest = min(abs(other - centre).min() for k, other in enumerate(arrays) if k != j)
        discs.append((centre, float(max(1.05 * abs(z - centre).max(), nearest / 4))))
    return discs


def _gaps(maps: list[FloatMoebius], discs: list[Circle]) -> list[float]:
    """Relative gaps, which are all positive when the discs are disjoint and are mapped inside one another."""
    gaps = [(abs(a - b) - r - s) / (abs(a - b) + r + s) for (a, r), (b, s) in itertools.combinations(discs, 2)]
    for (i, disc), (j, h) in itertools.product(enumerate(discs), enumerate(maps)):
        if j != i ^ 1:
            (centre, radius), (a, r) = h.image(*disc), discs[j]
            reach = abs(centre - a) + radius
            gaps.append((r - reach) / (r + reach) if radius >= 0 else -h.reach(*disc))
    return gaps


def _least_gap(maps: list[FloatMoebius], discs: list[Circle]) -> float:
    try:
        gaps = _gaps(maps, discs)
    except ArithmeticError:
        return -math.inf
    return min(gaps) if all(map(math.isfinite, gaps)) else -math.inf


def _widened(maps: list[FloatMoebius], start: list[Circle]) -> list[Circle]:
    """Move the discs so as to maximise the least gap, which is the last unknown."""
    if (gap := _least_gap(maps, start)) > 0.02 or gap == -math.inf:
        return start
    from scipy.optimize import minimize

    def discs(x: np.ndarray) -> list[Circle]:
        moves = x[:-1].reshape(-1, 3).tolist()
        return [(a + r * complex(dx, dy), r * math.exp(ds)) for (a, r), (dx, dy, ds) in zip(start, moves, strict=True)]

    try:
        found = minimize(
            lambda x: -x[-1],
            np.append(np.zeros(3 * len(start)), gap),
            method="SLSQP",
            bounds=[(-3, 3)] * (3 * len(start)) + [(None, 0.05)],
            constraints={"type": "ineq", "fun": lambda x: np.array(_gaps(maps, discs(x))) - x[-1]},
            options={"maxiter": 60},
        )
    except ArithmeticError:
        return start
    return discs(found.x)


def _disc_text(disc: Circle, gap: float) -> DiscText:
    places = math.ceil(-math.log10(disc[1] * min(gap, 0.1) / 100))
    return DiscText(decimal_text(disc[0], places), decimal_text(disc[1], places))
