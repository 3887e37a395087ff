"""The strategy of Pollicott and Vytnova: bisection in t, with the power method at each step."""

from collections.abc import Callable

from flint import arb, ctx

from hdsym.checker.balls import binary_size
from hdsym.search.collocation import Collocation
from hdsym.search.solution import Solution, smallness, tail_bits


def converge_by_bisection(
    grid: Collocation, solution: Solution, bits: int, least_t: float, report: Callable[[int], None]
) -> None:
    """Stop at that many bits, or a little past what the degree can resolve."""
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
        pairs = list(zip(grid.apply(solution.t, solution.f), solution.f, strict=True))
        logarithm = (sum((abs(new[0] / old[0]).log() for new, old in pairs), arb(0)) / len(pairs)).mid()
        scale = (-logarithm).exp()
        changes = [[(a * scale - b).mid() for a, b in zip(*pair, strict=True)] for pair in pairs]
        reached = min(smallness(change, old[0]) for change, old in zip(changes, solution.f, strict=True))
        # A damped step, for periodic automata.
        solution.f = [
            [(b + step * 7 / 8).mid() for b, step in zip(old, change, strict=True)]
            for old, change in zip(solution.f, changes, strict=True)
        ]
        solution.log_eigenvalue = logarithm
        if reached >= bits or (until_sign and not logarithm.is_zero() and reached > 3 - binary_size(logarithm)):
            break
    return min(reached, bits)
