"""The search on a whole system in the plane. Only the solver, the test for overlaps and the rounding are its own."""

import math
from fractions import Fraction
from typing import Any

from flint import acb, arb, ctx

from hdsym.checker.balls import binary_size
from hdsym.checker.operator import Overlap
from hdsym.checker.plane.operator import DiscOperator
from hdsym.checker.proof import CheckedSystem
from hdsym.model.errors import InputError, Undecided
from hdsym.model.formula import Formula
from hdsym.model.plane.pieces import Gaussian
from hdsym.search.components import Components, Functions
from hdsym.search.options import SearchOptions
from hdsym.search.plane.cover import Cover, Rows
from hdsym.search.plane.solver import DiscSolver

_CONSTANT: Rows = (((Fraction(1), Fraction(0)),),)
_MOST_SEPARATING_DISCS = 400
_DIGITS_LOST = 3  # To the checker's enclosures, over a disc of values of c.


class DiscComponents(Components):
    def __init__(self, system: CheckedSystem, options: SearchOptions) -> None:
        if options.domain or options.strategy != "newton":
            raise InputError("--domain and --strategy are for the line; in the plane the search chooses its own discs")
        super().__init__(system, options)
        cover = self.solvers[0].mesh if self.solvers else None
        if isinstance(cover, Cover) and cover.root and cover.root.spread:
            smallest = float(min(piece.radius for piece in cover.pieces))
            self.most_digits = max(0, math.floor(math.log10(smallest / cover.root.spread)) - _DIGITS_LOST)

    def dimension(self, bits: int) -> tuple[Any, Fraction]:
        self._require_narrow_disc(bits)
        return super().dimension(bits)

    def pressures(self, t: Formula, bits: int) -> dict[Any, Any]:
        self._require_narrow_disc(bits)
        return super().pressures(t, bits)

    def _require_narrow_disc(self, bits: int) -> None:
        if self.most_digits is not None and bits > max(30, (self.most_digits + 1) * 10 // 3 + 11):
            raise Undecided(
                f"over this disc of values of c, the checker's enclosures allow only about {self.most_digits} digits; "
                "make the disc smaller, or ask for fewer"
            )

    def _solver(self, component: list[int]) -> Any:
        return DiscSolver(Cover(self.system, component, self.options.check.effort), self.options)

    def _overlap(self, solver: Any) -> Overlap | None:
        """Where the images of the stated disc overlap, those of small enough pieces may not."""
        if self.system.ifs.by_inspection:
            return None
        cover = solver.mesh
        while True:
            operator = DiscOperator(
                self.system.ifs, self.system.shift, cover.functions([_CONSTANT] * len(cover.pieces))
            )
            try:
                operator.check_open_set_condition(operator.local_operators(list(operator.owner)))
                solver.mesh = cover
                return None
            except Overlap as overlap:
                if (cover := cover.finer(_MOST_SEPARATING_DISCS * self.options.check.effort)) is None:
                    return overlap

    def _rounded(self, solver: Any, solution: Any, bits: int) -> Functions:
        """f is scaled so that its coefficients are Gaussian integers, which are short to write."""
        with ctx.workprec(bits + 96):
            allowances = [(sizes[0] - sum(sizes[1:], arb(0))) * arb((1, 1 - bits)) for sizes in solution.f]
            if not all(allowance > 0 for allowance in allowances):
                raise Undecided("the search found no positive eigenfunction")
            pairs = list(zip(solution.f, allowances, strict=True))
            degrees = [_degree(*pair) if self.options.degree is None else solution.degree for pair in pairs]
            largest = max(sizes[0] for sizes in solution.f)
            step = min(
                (4 * allowance / (d + 1) / (d + 2)).mid() for allowance, d in zip(allowances, degrees, strict=True)
            )
            power = arb(10) ** max(0, binary_size(largest / step) * 30103 // 100000 - 1)
            factor = (largest / step / power).mid().ceil() * power / largest
            polynomials = [_integers(rows, d, factor) for rows, d in zip(solution.rows, degrees, strict=True)]
        functions: Functions = solver.mesh.functions(polynomials)
        return functions


def _degree(sizes: list[arb], allowance: arb) -> int:
    """What is left when the highest terms are dropped, for as long as their sizes add up to less than the allowance."""
    degree, dropped = len(sizes) - 1, arb(0)
    while degree and (dropped := dropped + sizes[degree]) < allowance:
        degree -= 1
    return degree


def _integers(rows: list[list[acb]], degree: int, factor: arb) -> Rows:
    def nearest(value: arb) -> Fraction:
        return Fraction(int((value * factor + 0.5).mid().floor().fmpz()))

    rounded: list[list[Gaussian]] = []
    for n, row in enumerate(rows[: degree // 2 + 1]):
        rounded.append([(nearest(entry.real), nearest(entry.imag)) for entry in row[: degree + 1 - 2 * n]])
        while len(rounded[-1]) > 1 and not any(rounded[-1][-1]):
            rounded[-1].pop()
    while len(rounded) > 1 and not any(map(any, rounded[-1])):
        rounded.pop()
    return tuple(map(tuple, rounded))
