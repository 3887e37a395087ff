"""The pressure in the plane to a few digits, for a picture."""

import math
from collections.abc import Sequence

from hdsym.checker.proof import CheckedSystem
from hdsym.search.options import SearchOptions
from hdsym.search.plane.cover import Cover
from hdsym.search.plane.newton import FloatSolution, FloatTerms
from hdsym.search.plane.solver import DiscSolver
from hdsym.search.solution import Diverged


def rough_pressures(system: CheckedSystem, exponents: Sequence[float]) -> list[float]:
    """NaN where the iteration fails. The system must have a cycle."""
    components = [FloatTerms(DiscSolver(Cover(system, part, 1), SearchOptions()).terms()) for part in system.components]

    def pressure(t: float) -> float:
        try:
            return max(FloatSolution(terms, t, 3).log_eigenvalue for terms in components)
        except (Diverged, RuntimeError, OverflowError):
            return math.nan

    return list(map(pressure, exponents))
