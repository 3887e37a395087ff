"""What dense.py is for a few subdomains, for many: a block-sparse matrix of doubles."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from flint import arb, ctx
from numpy.polynomial.chebyshev import chebvander
from scipy import sparse
from scipy.sparse import linalg

from hdsym.checker.balls import binary_size
from hdsym.search.collocation import Collocation
from hdsym.search.doubles import Array
from hdsym.search.solution import Coefficients, Corrector, Diverged, Patience, Solution

_T_STEP = 1e-6


def _doubles(rows: Coefficients) -> Array:
    return np.array([list(map(float, row)) for row in rows])


def _balls(array: Array) -> Coefficients:
    return [list(map(arb, row)) for row in array.tolist()]


class SparseModel:
    def __init__(self, grid: Collocation, may_factor: bool) -> None:
        self.grid, self.count, self.may_factor = grid, grid.count, may_factor
        number = {block: i for i, block in enumerate([*grid.branches, *grid.tails])}
        edges = [
            (subdomain, target, number[block]) for subdomain, terms in enumerate(grid.terms) for block, target in terms
        ]
        self.sources, self.targets, self.block_of_edge = np.array(edges).T
        self.row_starts = np.cumsum([0, *map(len, grid.terms)])
        shape = len(grid.branches), self.count
        self.bases = chebvander(_doubles([block.arguments for block in grid.branches]).reshape(shape), self.count - 1)
        self.log_slopes = _doubles([block.log_slopes for block in grid.branches]).reshape(shape)
        self.log_probabilities = np.array([float(block.log_probability) for block in grid.branches])[:, None]
        self.to_chebyshev = _doubles(grid.to_chebyshev.tolist()).T
        self.vector = np.zeros((len(grid.terms), self.count))
        self.vector[:, 0] = 1

    def _matrix(self, t: arb, sizes: Array) -> Any:
        """L_t, with each subdomain's coefficients measured in its own size."""
        weights = np.exp(float(t) * self.log_slopes + self.log_probabilities)
        blocks = [self.to_chebyshev @ (weights[:, :, None] * self.bases)]
        with ctx.workprec(self.grid.precision):
            blocks += [_doubles(tail.matrix(t).tolist()).T[None] for tail in self.grid.tails]
        data = np.concatenate(blocks)[self.block_of_edge]
        data *= (sizes[self.targets] / sizes[self.sources])[:, None, None]
        return sparse.bsr_matrix((data, self.targets, self.row_starts), shape=(self.vector.size,) * 2)

    def log_eigenvalue(self, t: arb, patience: Patience) -> float:
        matrix, mean = self._matrix(t, np.ones(len(self.vector))), 0.0
        with np.errstate(all="ignore"):
            for step in range(patience.steps):
                image = (matrix @ self.vector.ravel()).reshape(self.vector.shape)
                logs = np.log(np.abs(image[:, 0] / self.vector[:, 0]))
                previous, mean = mean, float(logs.mean())
                # Averaging with the old vector damps the other eigenvalues of a periodic automaton.
                self.vector = (3 * np.exp(-mean) * image + self.vector) / 4
                if step > 1 and not np.abs(logs - previous).max() > patience.tolerance:
                    break
        return mean

    def eigenfunction(self) -> Coefficients:
        return _balls(self.vector)

    def corrector(self, solution: Solution) -> Corrector:
        low = _doubles([row[: self.count] for row in solution.f])
        t, sizes, scale = solution.t, low[:, 0], np.exp(-float(solution.log_eigenvalue))
        vector = (low / sizes[:, None]).ravel()
        slope = -vector
        if solution.vary_t:
            step = _T_STEP * 0.5**self.grid.mesh.closeness
            with ctx.workprec(self.grid.precision):
                above, below = (self._matrix((t + change).mid(), sizes) @ vector for change in (step, -step))
            slope = (above - below) * scale / (2 * step)
        solution.measure_steepness([list(map(float, row)) for row in slope.reshape(low.shape)])
        matrix = self._matrix(t, sizes)
        matrix *= scale
        solve = self._bordered(matrix, slope)

        def correct(residual: Coefficients) -> tuple[Coefficients, arb]:
            # The residual may be far below the range of doubles.
            unit = arb((1, binary_size(sum((abs(c) for row in residual for c in row), arb(0)))))
            scaled = _doubles([[c / unit for c in row] for row in residual]) / sizes[:, None]
            found = solve(np.append(scaled.ravel(), 0))
            correction = _balls(found[:-1].reshape(scaled.shape) * sizes[:, None])
            return [[c * unit for c in row] for row in correction], arb(float(found[-1])) * unit

        return correct

    def _bordered(self, matrix: Any, slope: Array) -> Callable[[Array], Array]:
        """Solves (1 − matrix) δ − slope·ε = residual, keeping the mean of the subdomains' sizes."""
        mean = np.zeros(slope.size)
        mean[:: self.count] = self.count / slope.size

        @cache
        def factors() -> Any:
            corner = sparse.identity(slope.size) - matrix.tocsr()
            try:
                return linalg.splu(sparse.bmat([[corner, -slope[:, None]], [mean[None], None]], format="csc"))
            except RuntimeError:  # The matrix is singular.
                raise Diverged from None

        def apply(vector: Array) -> Array:
            change = vector[:-1]
            return np.append(change - matrix @ change - slope * vector[-1], mean @ change)

        def solve(residual: Array) -> Array:
            if not self.may_factor:
                operator = linalg.LinearOperator((residual.size,) * 2, apply, dtype=float)
                found, unfinished = linalg.gmres(operator, residual, rtol=1e-8, restart=40, maxiter=15)
                self.may_factor = bool(unfinished)  # Long cycles defeat GMRES, and leave the factors sparse.
            return np.asarray(factors().solve(residual) if self.may_factor else found)

        return solve
