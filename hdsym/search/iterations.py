"""Two iterations for (t, f), or (λ, f), on the collocation equations: Newton's method, and bisection.

Each stops at the bits that are asked for, or a little past what the degree can resolve.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING

from flint import arb, ctx

from hdsym.checker.balls import ball, binary_size
from hdsym.checker.coefficients import subtract
from hdsym.search.collocation import Collocation
from hdsym.search.dense import DenseModel
from hdsym.search.mesh import Mesh
from hdsym.search.solution import (
    Coefficients,
    Corrector,
    Diverged,
    Patience,
    Solution,
    pressure_zero,
    smallness,
    tail_bits,
)

if TYPE_CHECKING:
    from hdsym.search.sparse import SparseModel

_MOST_DENSE_SUBDOMAINS, _MOST_FACTORED_SUBDOMAINS = 10, 400
_STALLS = 6
_NEAR = 1e-6  # Within this distance of the threshold of a tail, the pressure is about −log(t − threshold).


def linear_model(mesh: Mesh, count: int) -> DenseModel | SparseModel:
    """Small problems stay in FLINT: they are solved before numpy would have loaded, and to any precision."""
    if len(mesh.subdomains) <= _MOST_DENSE_SUBDOMAINS:
        return DenseModel(Collocation(mesh, count, 64))
    from hdsym.search.sparse import SparseModel

    return SparseModel(Collocation(mesh, count, 64), len(mesh.subdomains) <= _MOST_FACTORED_SUBDOMAINS)


def first_guess(model: DenseModel | SparseModel, t: arb, least_t: Fraction | None, patience: Patience) -> Solution:
    """The power method at t; or, if `least_t` is given, at the zero of the pressure above it."""
    if least_t is None:
        return Solution(t, arb(model.log_eigenvalue(t, patience)), model.eigenfunction(), vary_t=False)

    def zero(place: Callable[[float], arb], start: float, low: float) -> arb:
        tolerance = 10 * patience.tolerance
        return place(pressure_zero(lambda x: model.log_eigenvalue(place(x), patience), start, low, tolerance))

    low = float(least_t) + _NEAR if least_t else 0
    t = zero(arb, max(float(t), low), low)
    if least_t and t < low + _NEAR:
        with ctx.workprec(2000):
            t = zero(lambda x: (ball(least_t) + arb(x - 1000).exp()).mid(), 980, 0)
    return Solution(t, arb(0), model.eigenfunction(), vary_t=True)


def _residual(image: Coefficients, solution: Solution) -> tuple[Coefficients, Coefficients, int]:
    """From L_t f: L_t f / λ, its difference from f, and how many bits that lies below f."""
    scale = (-solution.log_eigenvalue).exp()
    image = [[(c * scale).mid() for c in row] for row in image]
    residual = list(map(subtract, image, solution.f))
    return image, residual, min(smallness(row, own[0]) for row, own in zip(residual, solution.f, strict=True))


class Newton:
    """The Jacobian is exact only for the low coefficients, and the identity for the rest, where the operator is tiny.

    It is factored at low precision and used for many steps, against residuals of rising precision.
    """

    def __init__(self, model: DenseModel | SparseModel, report: Callable[[int], None]) -> None:
        self.mesh, self.model, self.report = model.grid.mesh, model, report
        self.corrector: Corrector | None = None
        self.factored_at = 0

    def _useful_count(self, bits: int) -> int:
        """The number of low coefficients at which a larger Jacobian stops paying for itself."""
        subdomains = len(self.mesh.subdomains)
        if subdomains <= _MOST_DENSE_SUBDOMAINS:
            # With probabilities the coefficients fall slowly, and a step with a short Jacobian gains only a few bits.
            return min(bits // 4, (400 if any(tail.law for tail in self.mesh.tails) else 100) // subdomains)
        return 64 if subdomains <= _MOST_FACTORED_SUBDOMAINS else 12

    def _enlarge_model(self, count: int) -> None:
        if count > self.model.count:
            self.model, self.corrector = linear_model(self.mesh, count), None

    def converge(self, grid: Collocation, solution: Solution, bits: int) -> None:
        self._enlarge_model(min(grid.count, self._useful_count(bits)))
        best, stalls, reached = -1000, 0, solution.bits
        while True:
            with ctx.workprec(min(grid.precision, max(reached, 0) + self.model.count + 64 + grid.guard)):
                image, residual, reached = _residual(grid.apply(solution.t, solution.f), solution)
                solution.bits = min(reached, bits)
                self.report(solution.bits)
                if self.corrector and reached >= min(bits, max(20, min(map(tail_bits, image)) + 12)):
                    return
                best, stalls = (reached, 0) if reached > best + 1 else (best, stalls + 1)
                if stalls > _STALLS:
                    if self.model.count == grid.count:
                        if best < 12:
                            raise Diverged
                        return
                    self._enlarge_model(min(grid.count, 2 * self.model.count))
                    stalls = 0
                self._correct(solution, image, residual, reached)

    def _correct(self, solution: Solution, image: Coefficients, residual: Coefficients, reached: int) -> None:
        count = self.model.count
        is_stale = self.factored_at < count + 8 and (reached < 10 or reached > 1.5 * self.factored_at)
        if self.corrector is None or is_stale:
            self.corrector, self.factored_at = self.model.corrector(solution), reached
        corrections, change = self.corrector([row[:count] for row in residual])
        solution.f = [
            [(old + step).mid() for old, step in zip(own, correction, strict=False)] + new[count:]
            for own, correction, new in zip(solution.f, corrections, image, strict=True)
        ]
        solution.move(change)


def bisect(grid: Collocation, solution: Solution, bits: int, least_t: float, report: Callable[[int], None]) -> None:
    """The strategy of Pollicott and Vytnova: bisection in t, with the power method at each step."""
    with ctx.workprec(grid.precision):
        if solution.vary_t:
            low, high = arb(least_t), 2 * solution.t
            while (known := -binary_size(high - low)) < bits + 4:
                solution.t = ((low + high) / 2).mid()
                _power_method(grid, solution, bits + 4, until_sign=True)
                low, high = (solution.t, high) if solution.log_eigenvalue > 0 else (low, solution.t)
                report(known)
                if known > max(20, min(map(tail_bits, solution.f))) + 12:
                    bits = known - 4
        solution.bits = _power_method(grid, solution, bits, until_sign=False)
        if solution.vary_t:
            solution.log_eigenvalue = arb(0)


def _power_method(grid: Collocation, solution: Solution, bits: int, until_sign: bool) -> int:
    """Iterate until L_t f / f is constant to that many bits, or plainly on one side of 1."""
    for _ in range(100 * (bits + 10)):
        image = grid.apply(solution.t, solution.f)
        logs = [abs(new[0] / old[0]).log() for new, old in zip(image, solution.f, strict=True)]
        solution.log_eigenvalue = logarithm = (sum(logs, arb(0)) / len(logs)).mid()
        _, residual, reached = _residual(image, solution)
        # A damped step, for periodic automata.
        pairs = zip(solution.f, residual, strict=True)
        solution.f = [[(old + step * 7 / 8).mid() for old, step in zip(*pair, strict=True)] for pair in pairs]
        if reached >= bits or (until_sign and not logarithm.is_zero() and reached > 3 - binary_size(logarithm)):
            break
    return min(reached, bits)
