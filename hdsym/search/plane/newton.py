"""The operator on the coefficients of all the pieces, in double precision, and Newton's method for its eigenfunction.

Each piece's function is held as a multiple of its own scale, so that all the unknowns are of one size.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import Any, cast

import numpy as np
from flint import arb, ctx
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, gmres, splu

from hdsym.checker.plane.terms import DiscTerm, term_of
from hdsym.search.plane.cover import Cover
from hdsym.search.plane.families import FloatTerm
from hdsym.search.plane.quadrature import Rule
from hdsym.search.solution import Diverged, pressure_zero

Array = np.ndarray
_NEWTON_STEPS, _LEAST_FAMILY_DEGREE = 12, 24
_BLOCK = 2**16  # Entries that are worked on at once, so that they stay in the cache.
MANY_PIECES = 1000  # They come in long chains, through which GMRES would pass one piece a step.


class FloatTerms(ABC):
    """The terms of all the pieces, in order of their pieces."""

    anticonformal: Array
    log_stretch: Array  # At the centre.

    def __init__(self, cover: Cover, source: Array, target: Array) -> None:
        self.count, self.source, self.target, self.threshold = len(cover.pieces), source, target, cover.threshold
        self.starts = np.searchsorted(source, np.arange(self.count))
        self.is_wide = cover.is_wide and bool(cover.families)  # Then the powers of τ need more nodes than the degree.

    @abstractmethod
    def at(self, u: Array) -> tuple[Array, Array]:
        """For each term and each point, τ and the logarithm of w at t = 1."""

    def multiples(self, t: float) -> Array:
        """How many times each term counts."""
        return np.ones(len(self.source))

    def clearance(self, t: float) -> float:
        """From the threshold, up to 1. The multiples are about its reciprocal times as sensitive as t."""
        return min(1, t - (self.threshold or -np.inf))

    def log_slopes(self, t: float) -> Array:
        """Of the multiples, in t."""
        step = 2.0 ** round(math.log2(1e-5 * self.clearance(t)))  # So that t ± step is exact.
        return np.asarray((self.multiples(t + step) - self.multiples(t - step)) / (2 * step * self.multiples(t)))

    def factored(self, weights: Array, shift: float) -> Any:
        """The factors of shift − L, for the L that has these constant weights."""
        identity = sparse.identity(self.count, format="csc")
        return splu(identity * shift - sparse.csc_matrix((weights, (self.source, self.target)), identity.shape))

    def at_centres(self, t: float) -> tuple[float, Array]:
        """The logarithms of the Perron root and vector when each weight is taken as constant, by Noda's iteration."""
        logs, multiples = np.zeros(self.count), self.multiples(t)
        for _ in range(100):
            exponents = t * self.log_stretch + logs[self.target] - logs[self.source]
            weights = np.exp(exponents - exponents.max()) * multiples
            sums = np.add.reduceat(weights, self.starts)
            if sums.min() > sums.max() * (1 - 1e-4):
                break
            logs += np.log(abs(self.factored(weights / sums.max(), 1 + 1e-7).solve(np.ones(self.count))))
        return math.log(sums.max()) + exponents.max(), logs - logs.max()


class MoebiusTerms(FloatTerms):
    def __init__(self, cover: Cover, degree: int) -> None:
        """A family becomes enough weighted members for polynomials of that degree."""
        rows: list[tuple[int, int, *FloatTerm]] = []
        self._rules: list[tuple[int, Rule]] = []  # Each with the index of its first term.
        for source, own in enumerate(cover.terms):
            for branch, target in own:
                if family := cover.families.get(branch):
                    circles = cover.discs[source].circle, cover.discs[target].circle
                    for members, rule in family.terms(*circles, max(degree, _LEAST_FAMILY_DEGREE)):
                        self._rules.append((len(rows), rule))
                        rows += [(source, target, *member) for member in members]
                else:
                    with ctx.workprec(256):
                        term = cast(DiscTerm, term_of(branch, cover.pieces[source], cover.pieces[target]))
                        q, offset, slope = map(complex, (term.q, term.offset, term.slope))
                        rows.append((source, target, q, offset, slope, float(term.stretch.log()), term.anticonformal))
        sources, targets, *columns = map(np.array, zip(*rows, strict=True))
        super().__init__(cover, sources, targets)
        self.q, self.offset, self.slope, self.log_stretch, self.anticonformal = columns

    def at(self, u: Array) -> tuple[Array, Array]:
        base = 1 + self.q[:, None] * u
        return self.offset[:, None] + self.slope[:, None] * u / base, self.log_stretch[:, None] / 2 - np.log(base)

    def multiples(self, t: float) -> Array:
        if self.threshold is not None and not t > self.threshold:
            raise Diverged
        found = super().multiples(t)
        for first, rule in self._rules:
            found[first : first + len(rule.points)] = rule.weights(t)
        return found


class FloatOperator:
    """L_t over the eigenvalue, on Hermitian matrices C[piece, m, n] that vanish for m + n > degree."""

    def __init__(self, terms: FloatTerms, log_scales: Array, degree: int, t: float, log_eigenvalue: float) -> None:
        self.terms, self.degree, self._t, self._multiples = terms, degree, t, terms.multiples(t)
        indices = np.arange(degree + 1)
        self.mask = indices[:, None] + indices <= degree
        count = degree * (2 if terms.is_wide else 1) + 2
        u = np.exp(2j * np.pi * np.arange(count) / count)
        self._tau, self._log_weights = terms.at(u)
        scaling = (log_scales[terms.source] - log_scales[terms.target] + log_eigenvalue) / 2
        self._weights, length = np.exp(t * self._log_weights - scaling[:, None]), 1 + _BLOCK // (count * (degree + 1))
        self._blocks = [slice(start, start + length) for start in range(0, len(terms.source), length)]
        self._sources = [np.unique(terms.source[block], return_index=True) for block in self._blocks]
        self._matrices = [self._coefficients(self._weights, block) for block in self._blocks]

    def _coefficients(self, weights: Array, block: slice) -> Array:
        """For each term of the block, the Taylor coefficients of its weight times each power of τ."""
        values = np.repeat(self._tau[block, :, None], self.degree + 1, axis=2)
        values[:, :, 0] = weights[block]
        np.cumprod(values, axis=2, out=values)
        return np.fft.fft(values, axis=1, norm="forward")[:, : self.degree + 1].copy()

    def _sum(self, lefts: Iterable[Array], f: Array) -> Array:
        """Σ left·f·Mᴴ, found as the conjugate of its conjugate, which needs no second copy of the matrices M."""
        total, both = np.zeros_like(f), np.concatenate([f, f.conj()])
        targets = self.terms.target + len(f) * self.terms.anticonformal
        for block, left, right, (sources, starts) in zip(
            self._blocks, lefts, self._matrices, self._sources, strict=True
        ):
            half = left @ both[targets[block]]
            np.conjugate(half, out=half)
            if self.terms.threshold is not None:
                half *= self._multiples[block, None, None]
            total[sources] += np.add.reduceat(half @ right.transpose(0, 2, 1), starts)
        return np.asarray(total.conj() * self.mask)

    def __call__(self, f: Array) -> Array:
        return self._sum(self._matrices, f)

    def derivative(self, f: Array) -> Array:
        """In t."""
        slopes = self._weights * (self._log_weights + self.terms.log_slopes(self._t)[:, None] / 2)
        half = self._sum((self._coefficients(slopes, block) for block in self._blocks), f)
        return np.asarray(half + half.conj().transpose(0, 2, 1))

    def direction(self, f: Array, vary_t: bool) -> Array:
        """How the residual changes with the unknown number."""
        return self.derivative(f) if vary_t else -f

    def correction(self, residual: Array, direction: Array, tolerance: float) -> tuple[Array, float]:
        """y and s with (L − 1)y + s·direction = −residual. s is the mean constant term of y, which fixes its scale."""
        constants = abs(self._weights.mean(axis=1)) ** 2 * self._multiples
        factors = self.terms.factored(constants, 1.01) if len(residual) > MANY_PIECES else None

        def packed(f: Array) -> Array:
            return np.ravel((f.real + f.imag)[:, self.mask])

        def unpacked(vector: Array) -> Array:
            real = np.zeros(residual.shape)
            real[:, self.mask] = vector.reshape(len(real), -1)
            if factors:  # The preconditioner solves for the constant terms alone.
                real[:, 0, 0] = factors.solve(real[:, 0, 0])
            hermitian: Array = real * (0.5 + 0.5j) + real.transpose(0, 2, 1) * (0.5 - 0.5j)
            return hermitian

        def apply(vector: Array) -> Array:
            y = unpacked(vector)
            return packed(self(y) - y + direction * y[:, 0, 0].real.mean())

        right = packed(-residual)
        if not np.isfinite(right).all():
            raise Diverged
        operator = LinearOperator((len(right), len(right)), apply, dtype=float)
        y = unpacked(gmres(operator, right, rtol=tolerance, restart=150, maxiter=3)[0])
        return y, float(y[:, 0, 0].real.mean())


def sizes(f: Array) -> Array:
    """For each piece, the sum of the sizes of its coefficients."""
    return np.asarray(abs(f).sum(axis=(1, 2)))


def least_values(f: Array) -> Array:
    """For each piece, about the least value on its disc."""
    u = np.outer([0.4, 0.8, 1], np.exp(2j * np.pi * np.arange(24) / 24)).ravel()
    powers = u[:, None] ** np.arange(f.shape[1])
    return np.asarray(((powers @ f) * powers.conj()).sum(axis=2).real.min(axis=1))


def padded(f: Array, degree: int) -> Array:
    """Or cut down, if the degree is lower."""
    more = max(0, degree + 1 - f.shape[1])
    return np.pad(f[:, : degree + 1, : degree + 1], ((0, 0), (0, more), (0, more)))


class FloatSolution:
    """L_t f ≈ exp(log_eigenvalue)·f, where piece k has the function exp(log_scales[k])·f[k]."""

    def __init__(self, terms: FloatTerms, t: float | None, degree: int) -> None:
        self.terms, self.vary_t = terms, t is None
        low = terms.threshold or 0
        self.t = pressure_zero(lambda t: terms.at_centres(t)[0], 1 + low / 2, low, 1e-3) if t is None else t
        self.log_eigenvalue, self.log_scales = terms.at_centres(self.t)
        self.f = padded(np.ones((terms.count, 1, 1), complex), degree)
        operator = self.operator()
        for _ in range(30):  # The mean with f damps the other eigenvalues of the same size.
            image = operator(self.f)
            growth = image[:, 0, 0].real.mean() / self.f[:, 0, 0].real.mean()
            self.f = (self.f + image / growth) / 2
        if not growth > 0:
            raise Diverged
        self.log_eigenvalue = 0.0 if self.vary_t else self.log_eigenvalue + math.log(growth)

    @property
    def degree(self) -> int:
        return len(self.f[0]) - 1

    def operator(self, degree: int | None = None, terms: FloatTerms | None = None) -> FloatOperator:
        degree = self.degree if degree is None else degree
        return FloatOperator(terms or self.terms, self.log_scales, degree, self.t, self.log_eigenvalue)

    def scales(self) -> list[arb]:
        return [arb(scale).exp().mid() for scale in self.log_scales.tolist()]

    def converge(self, degree: int, goal: float, report: Callable[[int], None]) -> float:
        """Returns the size of the residual, which is below the goal unless rounding prevents that."""
        self.f, previous = padded(self.f, degree), math.inf
        for step in range(_NEWTON_STEPS + 1):
            operator = self.operator()
            residual = operator(self.f) - self.f
            error = float((sizes(residual) / abs(self.f[:, 0, 0])).max())
            if error < goal or max(1e-12, 1e-15 / self.terms.clearance(self.t)) > error > previous / 4:
                break
            if step == _NEWTON_STEPS:
                raise Diverged
            report(-math.frexp(error)[1])
            tolerance = min(1e-3, max(error / 10, goal / error / 100, 1e-16 / error))
            change, move = operator.correction(residual, operator.direction(self.f, self.vary_t), tolerance)
            self.f, previous = self.f + change, error
            self.f /= self.f[:, 0, 0].real.mean()
            self.t += move * self.vary_t
            self.log_eigenvalue += move * (not self.vary_t)
        if not self.f[:, 0, 0].real.min() > 0:
            raise Diverged
        return error
