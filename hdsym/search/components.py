"""The search on a whole system: the dimension and the pressure are the greatest over the components."""

import math
from collections.abc import Sequence
from fractions import Fraction

from hdsym.checker.proof import CheckedSystem
from hdsym.model.certificate import Bound
from hdsym.model.formula import Formula
from hdsym.model.grammar import parse_constant
from hdsym.model.ifs import PLANE
from hdsym.search.mesh import Functions, Mesh
from hdsym.search.numbers import bits_below, exact, near
from hdsym.search.options import SearchOptions
from hdsym.search.solution import Blur, Solution
from hdsym.search.solver import IntervalSolver, Solver

CAUTIONS = (0, 6, 20)  # For each attempt, the number of bits by which everything is done better than seems needed.
_ROUGH_BITS = 20
_SAFETY_BITS = 4  # Rounding may use up this share of a margin: 2^-4.


def _solvers(system: CheckedSystem, options: SearchOptions) -> list[Solver]:
    """One for each component. The rest of the search does not ask whether the set is planar."""
    if system.ifs.space is PLANE:
        from hdsym.search.plane.julia import JuliaSolver
        from hdsym.search.plane.solver import DiscSolver

        kind = DiscSolver if all(system.ifs.domains.values()) else JuliaSolver
        return [kind(system, component, options) for component in system.components]
    return [IntervalSolver(Mesh(system, component, options.domain), options) for component in system.components]


def rough_pressures(system: CheckedSystem, exponents: Sequence[float]) -> list[float]:
    """Those of the stated system, to a few digits, and NaN where the iteration fails. It must have a cycle."""
    curves = [solver.rough_pressures(exponents) for solver in _solvers(system.stated or system, SearchOptions())]
    curves += [[0.0] * len(exponents)] if system.stated else []  # That of a parabolic point.
    return [math.nan if any(map(math.isnan, values)) else max(values) for values in zip(*curves, strict=True)]


class Components:
    def __init__(self, system: CheckedSystem, options: SearchOptions) -> None:
        self.system, self.solvers = system, _solvers(system, options)
        self.branching = [solver for solver in self.solvers if not solver.mesh.is_cycle]
        self.caution = CAUTIONS[0]
        self._solutions: dict[Solver, Solution] = {}  # At the dimension, while the mesh is unchanged.
        self._dimensions = dict.fromkeys(self.solvers, Fraction(0))
        doubtful = [] if system.ifs.by_inspection else self.solvers
        self.overlaps = {solver: fault for solver in doubtful if (fault := solver.separate_images())}

    def blur(self, solver: Solver) -> Blur:
        """Of the dimension that has just been found."""
        first_order, total, fall = self._solutions[solver].blur if solver in self._solutions else Blur()
        return Blur(first_order / fall, total / fall)

    def dimension(self, bits: int) -> tuple[Solver, Fraction]:
        """The leading component and, to about that many bits, the zero of its pressure."""
        rivals, reached = self.branching, _ROUGH_BITS if len(self.branching) > 1 else bits
        while True:
            reached = min(reached, bits)
            for solver in rivals:
                if solver in self._solutions and self._solutions[solver].bits >= reached + self.caution:
                    continue
                self._solutions[solver] = solution = solver.at_dimension(reached + self.caution)
                flatness = -math.floor(math.log2(solution.steepness[1] if solution.steepness[1] > 0 else 1e-9))
                if flatness > 1:
                    self._solutions[solver] = solution = solver.at_dimension(reached + self.caution + flatness)
                self._dimensions[solver] = exact(solution.t)
            best = max(self._dimensions.values())
            rivals = [solver for solver in rivals if best - self._dimensions[solver] < Fraction(256, 2**reached)]
            if reached == bits:
                leader = min(rivals or self.solvers, key=lambda s: (s in self.overlaps, -self._dimensions[s]))
                return leader, best
            reached = bits if len(rivals) == 1 else 4 * reached

    def shared_functions(self, solver: Solver, distance: Fraction) -> Functions | None:
        """The eigenfunction at the dimension, if it serves every t that far from it on either side."""
        solution = self._solutions.get(solver)
        if solution is None or self.caution or not solution.steepness[0] > solution.steepness[1] / 4096:
            return None
        margin = distance * Fraction(solution.steepness[0])
        if solution.bits < bits_below(margin) + 2:
            self._solutions[solver] = solution = solver.at_dimension(bits_below(margin) + _SAFETY_BITS)
        return self.rounded(solver, solution, margin)

    def bound(self, side: str, leader: Solver | None, t: str) -> Bound:
        """A bound with its own test functions: on the leading component for a lower bound, and on all for an upper."""
        solvers = [solver for solver in self.solvers if side == "upper" or solver is leader]
        return Bound(t, tuple(f for solver in solvers for f in self.functions_at(solver, t)))

    def functions_at(self, solver: Solver, t: str) -> Functions:
        """The eigenfunction at t, fine enough to show on which side of 1 its eigenvalue is."""
        self._solutions.pop(solver, None)
        margin = abs(near(t) - self._dimensions[solver]) / 4
        for _ in range(3):
            expected, bits = margin, max(bits_below(margin), 0) + 2 * _SAFETY_BITS + self.caution
            solution = solver.at(parse_constant(t), bits)
            margin = abs(solution.pressure)
            if not 0 < margin < expected / 4:
                break
        return self.rounded(solver, solution, margin)

    def pressures(self, t: Formula, bits: int) -> tuple[Solver, dict[Solver, Solution]]:
        """The leading component, and the solution on each. One whose pressure is far lower needs few bits."""
        found: dict[Solver, Solution] = {}
        rivals = self.solvers
        for reached in (2 * _ROUGH_BITS, bits) if len(rivals) > 1 and bits > 2 * _ROUGH_BITS else (bits,):
            found |= {solver: solver.at(t, reached + self.caution) for solver in rivals}
            leader = max(rivals, key=lambda solver: found[solver].pressure)
            rivals = [each for each in rivals if found[leader].pressure - found[each].pressure < 2**-_ROUGH_BITS]
        return leader, found

    def rounded(self, solver: Solver, solution: Solution, margin: Fraction) -> Functions:
        bits = min(max(bits_below(margin), 1) + _SAFETY_BITS + self.caution, solution.bits + 32)
        return solver.rounded(solution, bits)
