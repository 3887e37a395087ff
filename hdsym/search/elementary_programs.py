"""Linear and integer programs for a test function of given degree, on sample points and in floating point."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np
from flint import ctx
from numpy.polynomial import Chebyshev, Polynomial
from numpy.typing import NDArray
from scipy.linalg import block_diag
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from hdsym.checker.constants import enclose
from hdsym.checker.evaluation import map_and_derivative
from hdsym.checker.line.tails import member_polynomials, plan_sum, tail_weights
from hdsym.checker.method import Inequality
from hdsym.checker.operator import LocalOperator
from hdsym.model.formula import Formula, number
from hdsym.model.ifs import AnyBranch, Branch
from hdsym.search.doubles import Array, constant, evaluate

LEAST_MARGIN = 1e-6  # Of L_t f / f from 1, so that a ten-digit calculator sees it.
_SAMPLES = 1025
_FIRST_STRIDE = 32  # The integer program starts with these samples, and is given the others only where it errs.
_LEAST_EXCESS = 1e-8
_LEAST_VALUE = 1e-3
_LARGEST_SCALE = 1e13
_SUBPROBLEMS = 400  # Of branch and bound.
_WIDE_SHARE = 0.7
_ROUNDS = 12


def _members(branch: AnyBranch, t: Formula, count: int, points: Array) -> Iterator[tuple[float, Array, Array]]:
    """A tail is a weighted sum of members. For each, its factor, and T and T' at the points."""
    if isinstance(branch, Branch):
        formula, derivative = map_and_derivative(branch)
        yield 1, evaluate(formula, points), evaluate(derivative, points)
        return
    with ctx.workprec(128):
        ends = number(Fraction(points[0])), number(Fraction(points[-1]))
        size, _ = plan_sum(branch, ends, [enclose(t)], lambda distance: (1 + distance) ** count, 64)
        factors, members = tail_weights(branch, t, size, 128), member_polynomials(branch, size)
    for factor, polynomials in zip(factors, members, strict=True):
        a, b, c = (np.polyval(list(map(float, each[::-1])), points) for each in polynomials)
        yield float(factor), a / b, c / b**2


class SampledOperator:
    """f and L_t f at the sample points, as linear maps of the coefficients. Operator i is that of function i."""

    def __init__(self, operators: Sequence[LocalOperator], inequality: Inequality, degree: int) -> None:
        count, self.sign, self.t = degree + 1, inequality.sign, constant(inequality.t)
        self.domains = [[constant(end) for end in local.piece.domain] for local in operators]
        self.least_symbol = min(abs(branch.symbol) for local in operators for branch, _ in local.terms)
        self.f = np.zeros((len(operators), _SAMPLES, len(operators), count))
        self.image = np.zeros_like(self.f)
        for i, (local, (low, high)) in enumerate(zip(operators, self.domains, strict=True)):
            points = low + (high - low) * np.sin(np.linspace(0, np.pi / 2, _SAMPLES)) ** 2
            self.f[i, :, i] = np.vander(points, count, increasing=True)
            for branch, piece in local.terms:
                for factor, images, slopes in _members(branch, inequality.t, count, points):
                    weights = factor * np.abs(slopes) ** self.t
                    self.image[i, :, piece.function] += weights[:, None] * np.vander(images, count, increasing=True)

    def simplest(self, degree: int, preference: str, effort: int) -> list[list[int]] | None:
        """Integer coefficients, by function, with the least sum of absolute values that the budget finds.

        The preference "wide" asks instead for most of the margin that the degree allows, which shortens a table of
        values. And "convex" also asks that each term u^(−2t) (b + c/u) of continued fractions be convex, which spares
        the table.
        """
        size = len(self.domains) * (degree + 1)
        f, applied = (array[..., : degree + 1].reshape(-1, size) for array in (self.f, self.image))
        excess = self.sign * (applied - f) - LEAST_MARGIN * f
        if not np.isfinite(excess).all():
            return None
        if preference == "convex":
            convexity = np.kron(np.eye(len(self.domains)), [0.99 * self.least_symbol * self.t / (self.t + 1), 1])
            f, excess = np.vstack([f, f]), np.vstack([excess, np.repeat(convexity, _SAMPLES, axis=0)])
        first = np.flatnonzero(np.arange(len(f)) % _SAMPLES % _FIRST_STRIDE == 0)
        basis = block_diag(*(_chebyshev_basis(domain, degree) for domain in self.domains))
        widest = _widest(f @ basis, excess @ basis, first)
        if widest is None:
            return None
        if preference == "wide":
            excess = excess - _WIDE_SHARE * ((excess @ basis @ widest) / (f @ basis @ widest)).min() * f
        if (rounded := _rounded(basis @ widest, f, excess)) is None:
            return None
        smallest = rounded if preference == "wide" else _smallest(rounded, f, excess, first, _SUBPROBLEMS * effort)
        divisor = math.gcd(*map(int, smallest))
        return [[int(value) // divisor for value in line] for line in smallest.reshape(-1, degree + 1)]


def _chebyshev_basis(domain: list[float], degree: int) -> Array:
    """Column k holds the powers of x in the kth Chebyshev polynomial of the domain, which keeps the program tame."""
    basis = np.zeros((degree + 1, degree + 1))
    for k in range(degree + 1):
        column = Chebyshev.basis(k, np.array(domain)).convert(kind=Polynomial).coef
        basis[: len(column), k] = column
    return basis


def _worst(values: Array, bound: float) -> NDArray[np.intp]:
    """The samples at which the values have a local minimum below the bound."""
    padded = np.pad(values.reshape(-1, _SAMPLES), ((0, 0), (1, 1)), constant_values=np.inf)
    middle = padded[:, 1:-1]
    return np.flatnonzero((middle < bound) & (middle < padded[:, :-2]) & (middle <= padded[:, 2:]))


def _widest(f: Array, excess: Array, used: NDArray[np.intp]) -> Array | None:
    """Maximise s subject to excess ≥ s and s ≤ f ≤ 1."""
    size = f.shape[1]
    for _ in range(_ROUNDS):
        ones = np.ones((len(used), 1))
        matrix = np.block([[-excess[used], ones], [-f[used], ones], [f[used], 0 * ones]])
        limits = np.repeat([0, 0, 1], len(used))
        options = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
        found = linprog(-np.eye(size + 1)[-1], matrix, limits, bounds=(None, None), options=options)
        if found.x is None or found.x[-1] < _LEAST_EXCESS:
            return None
        best: Array = found.x[:-1]
        missed = _worst(np.minimum(excess @ best, f @ best), found.x[-1] / 2)
        if not missed.size:
            return best
        used = np.union1d(used, missed)
    return None


def _rounded(coefficients: Array, f: Array, excess: Array) -> Array | None:
    """The first of ever larger multiples that still works when it is rounded to integers."""
    scale, unit = 1.0, coefficients / np.abs(coefficients).max()
    while scale < _LARGEST_SCALE:
        candidate: Array = np.round(scale * unit)
        if (excess @ candidate).min() >= 0 and (f @ candidate).min() >= _LEAST_VALUE:
            return candidate
        scale = max(scale + 1, scale * 1.02)
    return None


def _smallest(known: Array, f: Array, excess: Array, used: NDArray[np.intp], subproblems: int) -> Array:
    """Minimise Σ m_k over integers c with −m ≤ c ≤ m. The budget is a count, so no result depends on a clock."""
    size, total = len(known), np.abs(known).sum()
    identity, cost = np.eye(size), np.repeat([0.0, 1.0], size)
    sizes = LinearConstraint(np.block([[identity, identity], [-identity, identity]]), 0)
    scale = 1 / max(np.abs(excess @ known).mean(), LEAST_MARGIN)  # Lifts the excess above the solver's tolerance.
    used = np.union1d(used, _worst(excess @ known, np.inf))
    for _ in range(_ROUNDS):
        matrix = np.pad(np.vstack([scale * excess[used], f[used]]), ((0, 0), (0, size)))
        found = milp(
            cost,
            integrality=1 - cost,
            bounds=Bounds(-total, total),
            constraints=[
                sizes,
                LinearConstraint(cost, ub=total),
                LinearConstraint(matrix, np.repeat([0, _LEAST_VALUE], len(used))),
            ],
            options={"node_limit": subproblems, "mip_rel_gap": 0},
        )
        if found.x is None:
            break
        candidate: Array = np.round(found.x[:size])
        missed = np.union1d(_worst(excess @ candidate, 0), _worst(f @ candidate, _LEAST_VALUE / 2))
        if not missed.size:
            return candidate
        if np.isin(missed, used).all():
            break
        used = np.union1d(used, missed)
    return known
