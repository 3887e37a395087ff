"""Newton's method on Taylor coefficients, for Möbius maps at many digits.

In the variables of two cells a letter is v = b + γu/(1 + cu), with the weight w^t (1 + cu)^(−2t). If f(b + γy) = Σ
g_k y^k, then coefficient m of its share of L_t f is

    w^t (2t)_m Σ_k g_k/(2t)_k · (−c)^(m−k)/(m − k)!,

where (s)_k is the rising factorial. That is one convolution, and the shift to b is another.
"""

from collections.abc import Callable
from itertools import accumulate
from operator import mul
from typing import NamedTuple

from flint import arb, arb_mat, arb_series, ctx, fmpz

from hdsym.checker.balls import ball, binary_size
from hdsym.checker.constants import enclose
from hdsym.checker.parallel import map_range
from hdsym.model.ifs import Branch
from hdsym.model.moebius import Moebius
from hdsym.search.collocation import Coefficients, guard_bits
from hdsym.search.dense import BorderedSolver
from hdsym.search.mesh import Mesh, Subdomain, frame
from hdsym.search.solution import Diverged, Solution, smallness

_STALLS = 8
_MOST_TERMS = 200
_LONG_STEP = 10**7  # Terms × bits, from which the letters of a step are shared among processes.


class _Term(NamedTuple):
    subdomain: int
    target: int
    b: arb
    gamma: arb
    c: arb
    log_slope: arb


def suits(mesh: Mesh) -> bool:
    moebius = all(isinstance(entry, Branch) and entry.moebius for entry in mesh.branches)
    return (
        moebius
        and len(mesh.subdomains) <= 10
        and sum(len(subdomain.terms) for subdomain in mesh.subdomains) <= _MOST_TERMS
    )


def model_size(mesh: Mesh, bits: int) -> int:
    """A step gains at least a third of a bit for each row of the Jacobian, whose cost grows as their cube."""
    return int(5 * bits**0.5 / len(mesh.subdomains) ** 0.6)


def _term(subdomain: int, target: int, matrix: Moebius, subdomains: list[Subdomain]) -> _Term:
    a, b, c, d = map(enclose, matrix)
    (centre, radius), (far_centre, far_radius) = (map(ball, frame(subdomains[i].domain)) for i in (subdomain, target))
    denominator = c * centre + d
    slope = (a * d - b * c) / (denominator * denominator)
    offset = ((a * centre + b) / denominator - far_centre) / far_radius
    return _Term(subdomain, target, offset, slope * radius / far_radius, c * radius / denominator, abs(slope).log())


def _running_products(factors: list[arb]) -> list[arb]:
    return list(accumulate(factors, mul, initial=arb(1)))


def _product(left: list[arb], right: list[arb]) -> list[arb]:
    """Truncated to the length of the first."""
    count, ctx_cap = len(left), ctx.cap
    ctx.cap = count
    try:
        product: list[arb] = (arb_series([x.mid() for x in left]) * arb_series([x.mid() for x in right])).coeffs()
    finally:
        ctx.cap = ctx_cap
    return product + [arb(0)] * (count - len(product))


def _share(term: _Term, t: arb, f: list[arb], count: int) -> list[arb]:
    """The first `count` Taylor coefficients of one letter's part of L_t f."""
    factorials = _running_products([arb(k) for k in range(1, len(f))])
    shift = list(accumulate(range(1, len(f)), lambda value, k: value * term.b / k, initial=arb(1)))
    shifted = _product(list(map(mul, f, factorials))[::-1], shift)[::-1]
    rising = _running_products([2 * t + k for k in range(count - 1)])
    scales = accumulate(range(1, len(f)), lambda value, k: value * term.gamma / k, initial=(t * term.log_slope).exp())
    g = [value * scale / divisor for value, scale, divisor in zip(shifted, scales, rising, strict=False)]
    binomial = list(accumulate(range(1, count), lambda value, k: value * term.c / -k, initial=arb(1)))
    return list(map(mul, _product(g + [arb(0)] * (count - len(g)), binomial), rising))


class TaylorNewton:
    def __init__(self, mesh: Mesh, bits: int, jobs: int, report: Callable[[int], None]) -> None:
        self.bits, self.jobs, self.report = bits, jobs, report
        self.size, self.guard = model_size(mesh, bits), guard_bits(mesh, 16)
        index = {subdomain: i for i, subdomain in enumerate(mesh.subdomains)}
        with ctx.workprec(bits + 2 * self.guard):
            self.terms = [
                _term(index[subdomain], index[target], entry.moebius, mesh.subdomains)
                for subdomain in mesh.subdomains
                for entry, target in subdomain.terms
                if isinstance(entry, Branch) and entry.moebius
            ]

    def _apply(self, t: arb, log_eigenvalue: arb, f: Coefficients, count: int) -> Coefficients:
        def share(index: int) -> list[tuple[fmpz, fmpz]]:
            term = self.terms[index]
            return [value.mid().man_exp() for value in _share(term, t, f[term.target], count)]

        jobs = self.jobs if count * ctx.prec > _LONG_STEP else 1
        image = [[arb(0)] * count for _ in f]
        for term, part in zip(self.terms, map_range(share, len(self.terms), jobs), strict=True):
            image[term.subdomain] = [old + arb(new) for old, new in zip(image[term.subdomain], part, strict=True)]
        scale = (-log_eigenvalue).exp()
        return [[(value * scale).mid() for value in row] for row in image]

    def _jacobian(self, solution: Solution, f: Coefficients) -> BorderedSolver:
        size, t = self.size, solution.t
        matrix = [[arb(0)] * (size * len(f)) for _ in range(size * len(f))]  # Transposed.
        for term in self.terms:
            factor = (t * term.log_slope - solution.log_eigenvalue).exp()
            column = [
                factor * value
                for value in _running_products([-term.c * (2 * t + k) / (k + 1) for k in range(size - 1)])
            ]
            argument = [+term.b, *(term.gamma * value for value in _running_products([-term.c] * (size - 2)))]
            for k in range(size):
                row, start = matrix[term.target * size + k], term.subdomain * size
                row[start : start + size] = [old + new for old, new in zip(row[start:], column, strict=False)]
                column = _product(column, argument)
        low = [(row + [arb(0)] * size)[:size] for row in f]
        slope = [-value for row in low for value in row]
        if solution.vary_t:
            step = arb((1, -ctx.prec))
            with ctx.workprec(2 * ctx.prec):
                here, there = (self._apply(at, solution.log_eigenvalue, low, size) for at in (t, t + step))
                slope = [(b - a) / step for pair in zip(here, there, strict=True) for a, b in zip(*pair, strict=True)]
        # Entries of like size multiply much faster, so adding and taking away 1 chops the negligible ones.
        ones = arb_mat(len(matrix), len(matrix), [1] * len(matrix) ** 2)
        chopped = ((arb_mat(matrix) + ones).mid() - ones).transpose()
        return BorderedSolver(chopped, slope, size, [row[0] for row in f], lasting=True)

    def converge(self, solution: Solution, f: Coefficients) -> None:
        """From the powers `f` of a solution that is good to as many bits as the model has rows."""
        with ctx.workprec(self.size // 2 + self.guard):
            solver = self._jacobian(solution, f)
        reached, best, stalls = solution.bits, 0, 0
        while True:
            aim = min(self.bits, reached + self.size) + 8
            count = max(self.size, len(f[0]), *(_terms_for(row, reached, aim) for row in f))
            with ctx.workprec(aim + self.guard):
                image = self._apply(solution.t, solution.log_eigenvalue, f, count)
                f = [row + [arb(0)] * (count - len(row)) for row in f]
                residual = [[a - b for a, b in zip(*pair, strict=True)] for pair in zip(image, f, strict=True)]
                reached = min(
                    aim, *(smallness(row + new[-2:], own[0]) for row, new, own in zip(residual, image, f, strict=True))
                )
                self.report(reached)

                if reached >= self.bits:
                    solution.powers, solution.bits = f, self.bits
                    return
                best, stalls = (reached, 0) if reached > best else (best, stalls + 1)
                if stalls > _STALLS:
                    raise Diverged
                corrections, change = solver.solve([row[: self.size] for row in residual])
                f = [
                    [(old + step).mid() for old, step in zip(own, correction, strict=False)] + new[self.size :]
                    for own, correction, new in zip(f, corrections, image, strict=True)
                ]
                solution.move(change)


def _terms_for(row: list[arb], known_bits: int, bits: int) -> int:
    """The length at which the series reaches 2^-bits, from the decay of the terms that stand clear of its error."""
    depths = [binary_size(row[0]) - binary_size(value) for value in row]
    clear = [(k, depth) for k, depth in enumerate(depths) if 0 < depth < known_bits // 2 and not row[k].is_zero()]
    return max((k * (bits + 8) // depth + 4 for k, depth in clear[-2:]), default=0)
