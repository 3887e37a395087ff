"""The operator at low degree on a few subdomains, as a matrix of balls, for first guesses and Newton's corrections."""

import math

from flint import arb, arb_mat, ctx

from hdsym.search.collocation import Collocation
from hdsym.search.solution import Coefficients, Corrector, Diverged, Patience, Solution


def _in_rows(entries: list[arb], count: int) -> Coefficients:
    return [entries[start : start + count] for start in range(0, len(entries), count)]


class DenseModel:
    def __init__(self, grid: Collocation) -> None:
        self.grid, self.count = grid, grid.count
        self.vector = arb_mat([[int(k == 0) for _ in grid.terms for k in range(grid.count)]])

    def _matrix(self, t: arb) -> arb_mat:
        """It acts on row vectors from the right."""
        blocks = {block: block.matrix(t) for block in self.grid.branches + self.grid.tails}
        subdomains = range(len(self.grid.terms))
        sums = [[arb_mat(self.count, self.count) for _ in subdomains] for _ in subdomains]
        for subdomain, terms in enumerate(self.grid.terms):
            for block, target in terms:
                sums[target][subdomain] += blocks[block]
        if len(subdomains) == 1:
            return sums[0][0]
        lists = [[block.tolist() for block in row] for row in sums]
        return arb_mat([[x for block in row for x in block[k]] for row in lists for k in range(self.count)])

    def log_eigenvalue(self, t: arb, patience: Patience) -> float:
        """The power method, from the last eigenfunction."""
        with ctx.workprec(self.grid.precision):
            matrix, means = self._matrix(t), range(0, self.vector.ncols(), self.count)
            mean = 0.0
            for step in range(patience.steps):
                image = (self.vector * matrix).mid()
                logs = [float(abs(image[0, i] / self.vector[0, i]).log()) for i in means]
                previous, mean = mean, math.fsum(logs) / len(logs)
                # Averaging with the old vector damps the other eigenvalues of a periodic automaton.
                self.vector = ((image * arb(-mean).exp() * 3 + self.vector) / 4).mid()
                if step > 1 and not max(abs(value - previous) for value in logs) > patience.tolerance:
                    break
        return mean

    def eigenfunction(self) -> Coefficients:
        return _in_rows(self.vector.entries(), self.count)

    def corrector(self, solution: Solution) -> Corrector:
        """It inverts the Jacobian at this solution, whose steepness is measured on the way."""
        t, f = solution.t, solution.f
        with ctx.workprec(self.grid.precision):
            scale, vector = (-solution.log_eigenvalue).exp(), arb_mat([[c for row in f for c in row[: self.count]]])
            matrix = self._matrix(t) * scale
            slope = -vector
            if solution.vary_t:
                step = arb((1, -self.grid.precision // 2))
                slope = vector * (self._matrix((t + step).mid()) * scale - matrix) / step
            pairs = zip(_in_rows(slope.entries(), self.count), f, strict=True)
            solution.measure_steepness([[float(c / own[0]) for c in row] for row, own in pairs])
            return BorderedSolver(matrix.transpose(), slope.entries(), [row[0] for row in f])


class BorderedSolver:
    """Solves (1 − matrix) δ − slope·ε = residual, keeping the sum of the subdomains' relative sizes."""

    def __init__(self, matrix: arb_mat, slope: list[arb], sizes: list[arb], lasting: bool = False) -> None:
        self.count, self.precision = len(slope) // len(sizes), ctx.prec
        rows = [[*row, -value] for row, value in zip((1 - matrix).tolist(), slope, strict=True)]
        rows.append([1 / size if k == 0 else arb(0) for size in sizes for k in range(self.count)] + [arb(0)])
        self.matrix, self.uses = arb_mat(rows).mid(), int(lasting)

    def __call__(self, residual: Coefficients) -> tuple[Coefficients, arb]:
        with ctx.workprec(self.precision):
            column = arb_mat([[+c] for row in residual for c in row] + [[0]]).mid()
            self.uses += 1
            if self.uses == 2:  # Inverting costs about three solutions.
                self.inverse = self._solve(self.matrix * 0 + 1)
            *entries, unknown = (self._solve(column) if self.uses == 1 else self.inverse * column).mid().entries()
        return _in_rows(entries, self.count), unknown

    def _solve(self, right: arb_mat) -> arb_mat:
        try:
            return self.matrix.solve(right, algorithm="approx")
        except ZeroDivisionError:
            raise Diverged from None
