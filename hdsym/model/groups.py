"""The Markov systems of reflection, Schottky and Hecke groups (docs/certificate.md, section 2)."""

from collections.abc import Sequence
from functools import cmp_to_key
from itertools import pairwise

from hdsym.model import limits
from hdsym.model.alphabet import Alphabet, Progression
from hdsym.model.description import Layout
from hdsym.model.errors import InputError
from hdsym.model.formula import ONE, PI, ZERO, Formula, X, apply, number
from hdsym.model.grammar import parse_constant
from hdsym.model.ifs import IFS, Branch, BranchFamily, Interval, Sign
from hdsym.model.json_values import Matrix, Pair, Word
from hdsym.model.moebius import IDENTITY, Moebius


def proper_interval(ends: Pair, what: str, sign: Sign) -> Interval:
    low, high = map(parse_constant, ends)
    if not sign(high - low) > 0:
        raise InputError(f"{what} must have its left end below its right end")
    return low, high


def _require_disjoint(intervals: dict[int, Interval], problem: str, sign: Sign) -> None:
    def compare(i: int, j: int) -> int:
        return sign(intervals[i][0] - intervals[j][0])

    for i, j in pairwise(sorted(intervals, key=cmp_to_key(compare))):
        if not sign(intervals[j][0] - intervals[i][1]) > 0:
            raise InputError(problem.format(*sorted((i + 1, j + 1))))


def _markov_system(intervals: Sequence[Interval], entries: list[tuple[int, int, Moebius, str]]) -> IFS:
    branches = [
        Branch(index, f"{label} on interval {i + 1}", str(i + 1), str(j + 1), matrix.formula(), matrix)
        for index, (i, j, matrix, label) in enumerate(entries, 1)
    ]
    return IFS({str(i): ends for i, ends in enumerate(intervals, 1)}, tuple(branches))


def symmetric_circles(angle: Formula, sign: Sign) -> list[Interval]:
    """The point of the unit circle at angle φ goes to tan(φ/2)."""
    if not (sign(angle) > 0 and sign(PI * 2 / 3 - angle) > 0):
        raise InputError("the angle, in radians, must be above 0 and below 2*pi/3, where the circles touch and cross")
    first, second, third = (apply("tan", end) for end in (angle / 4, PI / 3 - angle / 4, PI / 3 + angle / 4))
    return [(-first, first), (second, third), (-third, -second)]


def reflection_system(circles: Sequence[Interval], sign: Sign) -> IFS:
    count = len(circles)
    limits.ENTRIES.enforce(count * (count - 1))

    def surrounds(i: int, j: int) -> bool:
        return sign(circles[j][0] - circles[i][0]) > 0 and sign(circles[i][1] - circles[j][1]) > 0

    outer = next((i for i in range(count) if all(surrounds(i, j) for j in range(count) if j != i)), None)
    _require_disjoint(
        {i: ends for i, ends in enumerate(circles) if i != outer},
        "circles {} and {} cross or touch, or one lies inside the other; they must be disjoint, "
        "and only a circle that surrounds all the others may surround any",
        sign,
    )
    # c + r²/(x − c) = ((p + q)x − 2pq)/(2x − (p + q))
    reflections = [Moebius(p + q, -(p * q * 2), number(2), -(p + q)) for p, q in circles]
    entries = []
    for i in range(count):
        for j in range(count):
            if i != j:
                matrix = IDENTITY if j == outer else reflections[j].after(reflections[i] if i == outer else IDENTITY)
                entries.append((i, j, matrix, f"the reflection in circle {j + 1}"))
    return _markov_system(circles, entries)


def invertible_matrix(rows: Matrix, what: str, sign: Sign) -> Moebius:
    matrix = Moebius(*(parse_constant(entry) for row in rows for entry in row))
    for entry in matrix:
        sign(entry)  # Raises if the entry is undefined, which a product with 0 would hide.
    if sign(matrix.determinant()) == 0:
        raise InputError(f"{what} has determinant 0")
    return matrix


def moved(generators: Sequence[Moebius], moves: Sequence[Word]) -> list[Moebius]:
    """Nielsen moves, which keep the group."""
    basis = list(generators)
    for move in moves:
        if not (len(move) == len(set(move)) <= 2 and max(move) <= len(basis)):
            raise InputError("a move must name one generator, or two different ones")
        i, j = move[0] - 1, move[-1] - 1
        basis[i] = basis[i].inverse() if len(move) == 1 else basis[i].after(basis[j])
    return basis


def schottky_system(generators: Sequence[Matrix], layout: Layout, sign: Sign) -> IFS:
    count = 2 * len(generators)
    limits.ENTRIES.enforce(count * (count - 1))
    if len(layout.intervals) != count:
        raise InputError(f"layout.intervals must give {count} ping-pong intervals, two for each generator")
    intervals = [proper_interval(ends, "a ping-pong interval", sign) for ends in layout.intervals]
    _require_disjoint(dict(enumerate(intervals)), "the ping-pong intervals {} and {} meet", sign)
    chart = invertible_matrix(layout.chart, "the chart", sign) if layout.chart else IDENTITY
    stated = [invertible_matrix(rows, f"generator {i}", sign) for i, rows in enumerate(generators, 1)]
    conjugates = [chart.after(g).after(chart.inverse()) for g in moved(stated, layout.moves)]
    maps = [h for g in conjugates for h in (g, g.inverse())]
    labels = [f"{side}generator {i}" for i in range(1, len(stated) + 1) for side in ("", "the inverse of ")]
    partners = [i + 1 - 2 * (i % 2) for i in range(count)]
    entries = [(i, j, maps[j], labels[j]) for i in range(count) for j in range(count) if j != partners[i]]
    return _markov_system(intervals, entries)


def hecke_system(width: Formula, cutoff: int | None, sign: Sign) -> IFS:
    if not sign(width - 2) > 0:
        raise InputError("a Hecke group needs the width w > 2; for w <= 2 the limit set is the whole line")
    if cutoff is None:
        raise InputError("a Hecke group needs layout.cutoff")
    limits.ENTRIES.enforce(2 * (cutoff - 1))
    branches = [
        Branch(n, f"the map n = {n}", "I", "I", -ONE / (X + width * n), Moebius(ZERO, -ONE, ONE, width * n))
        for size in range(1, cutoff)
        for n in (size, -size)
    ]
    naturals = Alphabet((Progression(1),))
    tails = (
        BranchFamily(cutoff, f"the maps n >= {cutoff}", naturals, cutoff, -1, 1, width),
        BranchFamily(-cutoff, f"the maps n <= -{cutoff}", naturals, cutoff, 1, -1, width),
    )
    return IFS({"I": (-ONE, ONE)}, tuple(branches), tails, by_inspection=True)
