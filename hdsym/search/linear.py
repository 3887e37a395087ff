"""The operator at low degree as a matrix, for first guesses and Newton's corrections."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from flint import arb

from hdsym.search.collocation import Coefficients, Collocation
from hdsym.search.mesh import Mesh

_MOST_DENSE_SUBDOMAINS = 10
MOST_FACTORED_SUBDOMAINS = 400


class Patience(NamedTuple):
    """When the power method stops: after so many steps, or when the ratios agree this well."""

    steps: int
    tolerance: float


BRISK, THOROUGH = Patience(600, 1e-4), Patience(30_000, 1e-7)  # Automata made of long cycles mix slowly.


class Jacobian(NamedTuple):
    """`solve` takes the low coefficients of L_t f / λ − f, and gives the corrections to them and to t or log λ."""

    solve: Callable[[Coefficients], tuple[Coefficients, arb]]
    # For each cell, the low coefficients of the derivative of L_t f / λ in that unknown, relative to the size of f.
    slopes: list[list[float]]


class LinearModel(Protocol):
    count: int

    def log_eigenvalue(self, t: arb, patience: Patience) -> float:
        """The power method, from the last eigenfunction."""

    def eigenfunction(self) -> Coefficients: ...

    def jacobian(self, t: arb, log_eigenvalue: arb, f: Coefficients, vary_t: bool) -> Jacobian: ...


def useful_count(mesh: Mesh, bits: int) -> int:
    """The number of low coefficients at which a larger Jacobian stops paying for itself."""
    subdomains = len(mesh.subdomains)
    if subdomains <= _MOST_DENSE_SUBDOMAINS:
        return min(bits // 4, 100 // subdomains)
    return 64 if subdomains <= MOST_FACTORED_SUBDOMAINS else 12


def linear_model(mesh: Mesh, count: int) -> LinearModel:
    """Small problems stay in FLINT: they are solved before numpy would have loaded, and to any precision."""
    if len(mesh.subdomains) <= _MOST_DENSE_SUBDOMAINS:
        from hdsym.search.dense import DenseModel

        return DenseModel(Collocation(mesh, count, 64))
    from hdsym.search.sparse import SparseModel

    return SparseModel(Collocation(mesh, count, 64))
