"""A convex polygon for similarities whose images of the disc overlap: the convex hull of their limit set.

If any convex open set serves, so does the interior of that hull. Each vertex is the image of a vertex under one map.
Doubles show which, and the equations are then solved exactly. Failing that, a wider polygon serves if no parts touch.
"""

from contextlib import suppress
from fractions import Fraction
from functools import cache, lru_cache
from itertools import combinations

import numpy as np
from flint import ctx, fmpz_mat

from hdsym.checker.balls import lower
from hdsym.checker.constants import enclose, rational_bounds, sign
from hdsym.checker.identities import multiple_of_pi
from hdsym.checker.plane.maps import moebius_and_domain
from hdsym.checker.plane.polygons import check_polygon
from hdsym.inputs.complex_functions import joined
from hdsym.model import limits
from hdsym.model.errors import NotProved, Undecided
from hdsym.model.formula import ARITHMETIC, HALF, ONE, PI, ZERO, Formula, apply, number, times
from hdsym.model.ifs import IFS
from hdsym.model.plane.formulas import Complex
from hdsym.model.plane.geometry import PlaneMoebius
from hdsym.search.log import log
from hdsym.search.plane.floats import FloatMoebius, to_circle

_ROUNDS, _TOLERANCE, _RELATION_BITS = 2000, 1e-9, 1024
_MARGINS = (1e-2, 1e-3, 1e-4, 1e-5)  # In units of the radius of the disc.


def find_polygon(ifs: IFS) -> tuple[str, ...]:
    """No vertices, unless the maps are similarities whose discs overlap. It raises if the hull does not serve."""
    if ifs.families:
        return ()
    maps, discs = zip(*(moebius_and_domain(ifs, branch) for branch in ifs.branches), strict=True)
    if not all(each.c.is_zero(sign) for each in maps):
        return ()
    centre, radius = to_circle(discs[0])
    floats = list(map(FloatMoebius.of, maps))
    images = [(each(centre), abs(each.a / each.d) * radius * (1 - _TOLERANCE)) for each in floats]
    if all(abs(a - b) > r + s for (a, r), (b, s) in combinations(images, 2)):
        return ()
    try:
        return _checked(ifs, _exact_vertices([(maps[j], source) for j, source in _sources(floats, centre, radius)]))
    except NotProved:
        for margin in _MARGINS:
            with suppress(NotProved):
                return _checked(ifs, _wider_vertices(floats, centre, margin * radius))
        raise


def _checked(ifs: IFS, vertices: list[Complex]) -> tuple[str, ...]:
    if not 2 <= len(vertices) <= limits.VERTICES.most:
        raise Undecided(f"no polygon of up to {limits.VERTICES.most} vertices was found")
    if len(vertices) == 2:  # A segment has no interior, but the square with that diagonal has.
        (a, b), turn = vertices, Complex(HALF, HALF)
        vertices = [a, _shortened(b + (a - b) * turn), b, _shortened(a + (b - a) * turn)]
    texts = tuple(joined(vertex.re, vertex.im) for vertex in vertices)
    log("trying a polygon with %d vertices", len(texts))
    check_polygon(ifs, texts)
    return texts


def _hull(points: list[complex], tolerance: float) -> list[complex]:
    """Anticlockwise, by Andrew's monotone chain, without the vertices that stand out by less than the tolerance."""
    points, hull = sorted(set(points), key=lambda z: (z.real, z.imag)), []
    for sweep in (points, points[::-1]):
        chain: list[complex] = []
        for z in sweep:
            while len(chain) > 1 and ((chain[-1] - chain[-2]).conjugate() * (z - chain[-1])).imag <= 0:
                chain.pop()
            chain.append(z)
        hull += chain[:-1]
    for k in reversed(range(len(hull))):
        offset, chord = hull[k] - hull[k - 1], hull[(k + 1) % len(hull)] - hull[k - 1]
        if abs(offset - chord * min(max((offset / (chord or 1)).real, 0), 1)) < tolerance:
            del hull[k]
    return hull


def _hull_of_the_set(maps: list[FloatMoebius], hull: list[complex], tolerance: float) -> list[complex]:
    """By iteration from any hull. It is empty if there are too many vertices."""
    if not (ratio := _ratio(maps)) ** _ROUNDS < 1e-15:
        return []
    for _ in range(int(np.log(1e-15) / np.log(ratio)) + 1):
        hull = _hull([each(z) for each in maps for z in hull], tolerance)
        if not 2 <= len(hull) <= limits.VERTICES.most:
            return []
    return hull


def _ratio(maps: list[FloatMoebius]) -> float:
    return max(abs(each.a / each.d) for each in maps)


def _wider_vertices(maps: list[FloatMoebius], centre: complex, margin: float) -> list[Complex]:
    """Decimals. What lies within the margin of the hull is mapped well inside itself, which leaves room for errors."""
    room = 1 - _ratio(maps)
    error = margin * room / 8
    hull = _hull_of_the_set(maps, [centre, centre + 100 * margin], error * room)
    wider = _hull([z + margin * 1j ** (k / 8) for z in hull for k in range(32)], error)
    places = 2 - int(np.log10(error))
    return [Complex(*(number(round(Fraction(part), places)) for part in (z.real, z.imag))) for z in wider]


def _sources(maps: list[FloatMoebius], centre: complex, radius: float) -> list[tuple[int, int]]:
    """For each vertex of the hull, the indices of a map and of the vertex that it sends there."""
    if not (hull := _hull_of_the_set(maps, [centre, centre + radius], _TOLERANCE * radius)):
        return []
    first = min(range(len(hull)), key=lambda k: (round(hull[k].imag / radius, 6), hull[k].real))
    hull = hull[first:] + hull[:first]
    images = np.array([[each(z) for z in hull] for each in maps])
    if max(abs(images - z).min() for z in hull) > 1e-12 * radius:
        return []
    return [divmod(int(abs(images - z).argmin()), len(hull)) for z in hull]


def _exact_vertices(sources: list[tuple[PlaneMoebius, int]]) -> list[Complex]:
    """The solution of v_k = T_k(v_{s(k)}), where `sources` has the pairs (T_k, s(k))."""

    @cache
    def vertex(k: int) -> Complex:
        orbit, (word, source) = [k], sources[k]
        while (last := sources[orbit[-1]][1]) not in orbit:
            orbit.append(last)
        if last != k or k != min(orbit):
            return _shortened((word.a * word.starred(vertex(source)) + word.b) * word.d.reciprocal(sign))
        for j in orbit[1:]:  # The first vertex of a cycle is the fixed point of its word.
            a, b, c, d, flips = word.after(sources[j][0])
            word = PlaneMoebius(_shortened(a), _shortened(b), c, _shortened(d), flips)
        a, b, _, d, _ = word.after(word) if word.anticonformal else word
        return _shortened(b * (d - a).reciprocal(sign))

    return list(map(vertex, range(len(sources))))


def _shortened(point: Complex) -> Complex:
    return Complex(*(_short_form(part) if part.args else part for part in (point.re, point.im)))


def _short_form(value: Formula) -> Formula:
    """If that is shorter: a rational, a linear form in the value's irrational parts, or a quotient of two.

    Lattice reduction finds the integer relations. They need no proof, as the polygon is checked as it is written.
    """
    parts = [ONE, *sorted(_irrational_parts(value), key=str)]
    with ctx.workprec(4 * _RELATION_BITS):
        for dividends, divisors in (([ONE], [ONE]), (parts, [ONE]), (parts, parts)):
            terms, split = [*dividends, *(-value * each for each in divisors)], len(dividends)
            column = [int(lower(enclose(term) * 2**_RELATION_BITS)) for term in terms]
            lattice = fmpz_mat([[int(j == k) for j in range(len(terms))] + [entry] for k, entry in enumerate(column)])
            for row in lattice.lll().tolist():
                weights = [int(k) if sum(row[split:-1]) > 0 else -int(k) for k in row]
                above, below = _combination(weights, dividends), _combination(weights[split:], divisors)
                if abs(enclose(above) / enclose(below) - enclose(value)) * 4**_RELATION_BITS < 1:
                    return min(above / below, value, key=lambda form: form.size)
    return value


@lru_cache(maxsize=4096)
def _irrational_parts(value: Formula) -> frozenset[Formula]:
    """Up to their signs, with acute angles. By Niven's theorem, the rational sines and cosines are halves."""
    if value.op in ARITHMETIC or (value.op == "^" and value.args[1].integer is not None):
        return frozenset().union(*map(_irrational_parts, value.args))
    if value.op in ("sin", "cos") and (r := multiple_of_pi(value.args[0], rational_bounds)) is not None:
        value = apply(value.op, number((acute := min(r % 1, -r % 1)).numerator) * PI / acute.denominator)
    return frozenset() if value.value is not None or enclose(value * 2).contains_integer() else frozenset([value])


def _combination(weights: list[int], terms: list[Formula]) -> Formula:
    total = ZERO
    for weight, term in zip(weights, terms, strict=False):
        total = apply("+" if weight > 0 else "-", total, times(number(abs(weight)), term))
    return total
