"""Products of Moebius maps, and the systems of groups."""

from collections.abc import Callable

from hdsym.referee.core.basics import Segment
from hdsym.referee.formulas.expressions import ONE, ZERO, X, dot
from hdsym.referee.maps.branches import MapBranch, Matrix
from hdsym.referee.maps.conditions import MapSystem

IDENTITY = ONE, ZERO, ZERO, ONE


def compose(*matrices: Matrix) -> Matrix:
    a, b, c, d = IDENTITY
    for p, q, r, s in matrices:
        a, b, c, d = dot(a, p, b, r), dot(a, q, b, s), dot(c, p, d, r), dot(c, q, d, s)
    return a, b, c, d


def inverse(matrix: Matrix) -> Matrix:
    return matrix[3], -matrix[1], -matrix[2], matrix[0]


def moebius_branch(source: str, target: str, matrix: Matrix) -> MapBranch:
    a, b, c, d = matrix
    return MapBranch(source, target, (a * X + b) / (c * X + d), matrix)


class Group(MapSystem):
    summands = "reduced words in these generators"

    def connect(self, segments: list[Segment], matrix: Callable[[int, int], Matrix | None]) -> None:
        """Take the map matrix(i, j), where there is one, from interval i to interval j (counted from 0)."""
        pairs = [(i, j) for i in range(len(segments)) for j in range(len(segments))]
        branches = [moebius_branch(str(i + 1), str(j + 1), m) for i, j in pairs if (m := matrix(i, j))]
        self.domains = {str(i): segment for i, segment in enumerate(segments, 1)}
        self.branches = dict(enumerate(branches, 1))


def overlap(a: Segment, b: Segment) -> bool:
    """Whether the interiors meet."""
    return bool(a[0] < b[1] and b[0] < a[1])
