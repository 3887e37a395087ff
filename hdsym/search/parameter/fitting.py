"""Polynomials in the parameter through the ordinary solver's results at Chebyshev points."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly, ctx, fmpq

from hdsym.checker.balls import ball, total_size
from hdsym.checker.coefficients import evaluate
from hdsym.checker.evaluation import frame_of
from hdsym.checker.parameter.rectangles import to_coefficients
from hdsym.model.formula import number
from hdsym.model.numbers import leading_place
from hdsym.model.parameter import Coefficients, Subrange
from hdsym.search import chebyshev
from hdsym.search.mesh import Mesh, frame
from hdsym.search.numbers import bits_below, exact
from hdsym.search.options import SearchOptions
from hdsym.search.parameter.meshes import MovingMesh
from hdsym.search.solution import Solution, terms_kept, terms_needed
from hdsym.search.solver import IntervalSolver

_STEP = 8  # The numbers of nodes are multiples of this, so that the first nodes serve again.
_MOST_NODES = 192
_ROUGH_BITS = 56
_SUSPICIOUS_COUNT = 40
Table = tuple[Coefficients, ...]
Check = Callable[[], object]  # It raises unless the hypotheses hold on the subrange.


class TooLong(Exception):
    """The subrange must be cut. The argument says why."""


class _Solver(IntervalSolver):
    """On a mesh that must stay as it is, and from the solution at a neighbouring node."""

    def __init__(self, mesh: Mesh, options: SearchOptions, start: Solution | None, check: Check) -> None:
        super().__init__(mesh, options)
        self.may_split, self._last, self._check = False, start and replace(start, powers=None), check

    def _next_count(self, solution: Solution, bits: int) -> int:
        if (count := super()._next_count(solution, bits)) > _SUSPICIOUS_COUNT:
            self._check()  # Where a hypothesis fails, the degree would go on rising.
        return count


class _Node(NamedTuple):
    solution: Solution
    bits: int
    f: list[arb_poly]  # For each subdomain, in its variable u. The first has the value 1 at u = 0.


@dataclass
class Curve:
    """The eigenfunctions of one component over a subrange: at the exponent t(v), or for None at the dimension."""

    mesh: MovingMesh
    subrange: Subrange
    options: SearchOptions
    check: Check
    t: Coefficients | None = None
    count: int = _STEP
    _nodes: dict[Fraction, _Node] = field(default_factory=dict)  # By the angle over π.

    def solutions(self, bits: int) -> list[Solution]:
        return [node.solution for node in self._at_nodes(bits)]

    def _at_nodes(self, bits: int) -> list[_Node]:
        angles = [Fraction(k, self.count) for k in range(self.count + 1)]
        for angle in sorted(angles, key=lambda angle: abs(2 * angle - 1)):
            if angle not in self._nodes or self._nodes[angle].bits < bits:
                self._nodes[angle] = self._solve(angle, bits)
        return [self._nodes[angle] for angle in angles]

    def _solve(self, angle: Fraction, bits: int) -> _Node:
        with ctx.workprec(bits + 32):
            v = exact(arb.cos_pi_fmpq(fmpq(angle.numerator, angle.denominator)))
        mesh = self.mesh.at(number(self.subrange.centre + self.subrange.radius * v))
        start = self._nodes[min(self._nodes, key=lambda other: abs(other - angle))].solution if self._nodes else None
        if start and self.t:
            start = replace(start, t=arb(float(evaluate(self.t, v))))
        solver = _Solver(mesh, self.options, start, self.check)
        solution = solver.at(number(evaluate(self.t, v)), bits) if self.t else solver.at_dimension(bits)
        if solver.is_cut_short:
            raise TooLong("the eigenfunction needs a high degree")
        with ctx.workprec(bits + 4 * len(solution.f[0]) + 256):
            f = []
            for part, powers in zip(mesh.subdomains, solution.powers or chebyshev.to_powers(solution.f), strict=True):
                (middle, half), (centre, radius) = frame_of(part.domain), map(ball, frame(part.domain))
                f.append(arb_poly(powers)(arb_poly([(middle - centre) / radius, half / radius])))
            return _Node(solution, bits, [each * (1 / f[0][0]) for each in f])

    def _resolved(self, bits: int, series: Callable[[list[_Node]], list[arb_mat]]) -> list[arb_mat]:
        """Tables with a row for each T_k(v), from so many nodes that the last rows are below 2^-bits."""
        most = min(_STEP * max(2, 1 + bits // 24), _MOST_NODES)
        while True:
            solved_to = bits + 4 if self.count > _STEP else min(bits + 4, _ROUGH_BITS)
            nodes = self._at_nodes(solved_to)
            with ctx.workprec(bits + 64):
                tables = [(to_coefficients(self.count, ctx.prec) * each).mid() for each in series(nodes)]
                sizes = [[total_size(row).mid() for row in table.tolist()] for table in tables]
                needed = max(terms_needed([arb(1), *each[1:]], bits) for each in sizes) - 1
                is_exact = all(each[-1] + each[-2] < arb((1, 6 - solved_to)) for each in sizes)
            if solved_to == bits + 4 and needed <= self.count:
                return tables
            if needed > most and not is_exact or self.count >= most:
                raise TooLong("the solution varies quickly with the parameter")
            needed = self.count + 1 if is_exact else max(needed, self.count + 1)
            self.count = needed + -needed % _STEP

    def dimension(self, allowance: Fraction) -> Coefficients:
        [table] = self._resolved(bits_below(allowance), lambda nodes: [arb_mat([[n.solution.t] for n in nodes])])
        return _rounded(table, allowance)[0]

    def tables(self, margin: Fraction) -> list[Table]:
        """For each subdomain, coefficients that change f by about that share of itself."""

        def series(nodes: list[_Node]) -> list[arb_mat]:
            count, found = max(each.length() for node in nodes for each in node.f), []
            floors.clear()
            with ctx.workprec(ctx.prec + 2 * count):
                points = chebyshev.nodes(count)
                for column in zip(*(node.f for node in nodes), strict=True):
                    values = arb_mat([each.evaluate(points, "iter") for each in column]).mid()
                    floors.append(min(values.entries()))
                    if not floors[-1] > 0:
                        raise TooLong("the eigenfunction is not positive")
                    found.append(values * chebyshev.values_to_chebyshev(count) / floors[-1])
            return found

        floors: list[arb] = []
        tables = self._resolved(bits_below(margin), series)
        with ctx.workprec(bits_below(margin) + 64):
            return [_rounded(table * floor, margin * exact(floor)) for table, floor in zip(tables, floors, strict=True)]


def _rounded(table: arb_mat, allowance: Fraction) -> Table:
    """From Σ table[k][j] T_j(u) T_k(v) to short decimals for the powers of u and v, within about the allowance."""
    with ctx.workprec(bits_below(allowance) + 2 * (table.nrows() + table.ncols()) + 64):
        rows = table.transpose().mid().tolist()
        rows = rows[: terms_kept(list(map(total_size, rows)), ball(allowance) / 4)]
        rows = [row[: terms_kept(row, ball(allowance) / (2 * len(rows)))] for row in rows]
        width = max(map(len, rows))
        kept = arb_mat([row + [arb(0)] * (width - len(row)) for row in rows])
        powers = chebyshev.chebyshev_to_powers(len(rows)).transpose() * kept * chebyshev.chebyshev_to_powers(width)
        places = max(0, leading_place(allowance / sum(map(len, rows))))
        found = [list(chebyshev.decimals(row, places)) for row in powers.tolist()]
    for row in found:
        while len(row) > 1 and not row[-1]:
            row.pop()
    return tuple(map(tuple, found))
