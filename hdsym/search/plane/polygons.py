"""A convex polygon for similarities whose images of the disc overlap: the convex hull of their limit set.

Each vertex of that hull is the image of a vertex under one map. Doubles show which, and the equations are then solved
exactly.
"""

from contextlib import suppress
from functools import cache
from itertools import combinations

import numpy as np

from hdsym.checker.constants import sign
from hdsym.checker.plane.maps import moebius_and_domain
from hdsym.checker.plane.polygons import check_polygon
from hdsym.inputs.complex_functions import joined
from hdsym.model import limits
from hdsym.model.description import Description
from hdsym.model.errors import NotProved
from hdsym.model.formula import Formula
from hdsym.model.layout import Layout
from hdsym.model.plane.formulas import Complex
from hdsym.model.plane.geometry import PlaneMoebius
from hdsym.search.log import log
from hdsym.search.plane.floats import FloatMoebius, to_circle

_ROUNDS, _TOLERANCE = 2000, 1e-9


def find_polygon(description: Description) -> tuple[str, ...]:
    """The vertices, or none if no polygon is needed or the hull does not serve."""
    with suppress(NotProved, ArithmeticError):
        ifs = description.ifs(Layout(), "lower", sign)
        maps, discs = zip(*(moebius_and_domain(ifs, branch) for branch in ifs.branches), strict=True)
        if not all(each.c.is_zero(sign) for each in maps):
            return ()
        centre, radius = to_circle(discs[0])
        floats = list(map(FloatMoebius.of, maps))
        images = [(each(centre), abs(each.a / each.d) * radius * (1 - _TOLERANCE)) for each in floats]
        if all(abs(a - b) > r + s for (a, r), (b, s) in combinations(images, 2)):
            return ()
        if sources := _sources(floats, centre, radius):
            vertices = _exact_vertices([(maps[symbol], source) for symbol, source in sources])
            texts = tuple(joined(vertex.re, vertex.im) for vertex in vertices)
            log("trying a polygon with %d vertices", len(texts))
            check_polygon(ifs, texts)
            return texts
    return ()


def _hull(points: list[complex], size: float) -> list[complex]:
    """Anticlockwise, without the vertices that stand out by less than the tolerance."""
    from scipy.spatial import ConvexHull, QhullError

    try:
        hull = [points[k] for k in ConvexHull([(z.real, z.imag) for z in points]).vertices]
    except QhullError:  # The points lie on one line.
        return []
    for vertex in list(hull):
        k = hull.index(vertex)
        chord = hull[(k + 1) % len(hull)] - hull[k - 1]
        if len(hull) > 2 and abs((chord.conjugate() * (vertex - hull[k - 1])).imag) < _TOLERANCE * size * abs(chord):
            hull.remove(vertex)
    return hull


def _sources(maps: list[FloatMoebius], centre: complex, radius: float) -> list[tuple[int, int]]:
    """For each vertex of the hull, the indices of a map and of the vertex that it sends there."""
    hull, ratio = [centre + radius * 1j**k for k in range(4)], max(abs(each.a / each.d) for each in maps)
    if not ratio**_ROUNDS < 1e-15:
        return []
    for _ in range(int(np.log(1e-15) / np.log(ratio)) + 1):
        hull = _hull([each(z) for each in maps for z in hull], radius)
        if not 3 <= len(hull) <= limits.VERTICES.most:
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
        word, source = sources[k]
        for _ in sources:
            if source != k:
                word, source = word.after(sources[source][0]), sources[source][1]
        if source == k:  # The vertex is the fixed point of the word.
            word = word.after(word) if word.anticonformal else word
            point = word.b * (word.d - word.a).reciprocal(sign)
        else:
            step, source = sources[k]
            point = (step.a * step.starred(vertex(source)) + step.b) * step.d.reciprocal(sign)
        return Complex(_short_form(point.re), _short_form(point.im))

    return list(map(vertex, range(len(sources))))


def _short_form(value: Formula) -> Formula:
    if value.value is not None:
        return value
    import sympy

    from hdsym.symbolic.conversion import to_formula, to_sympy

    proposed = to_sympy(value)
    forms = [to_formula(form) for form in (proposed, sympy.expand(sympy.radsimp(proposed)))]
    return min([*forms, value], key=lambda form: len(str(form)))
