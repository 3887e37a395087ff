"""An approximate eigenfunction, and measures of how good it is. Accuracies are counted in bits."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from hdsym.checker.balls import binary_size
from hdsym.search.numbers import exact

Coefficients = list[list[arb]]  # For each subdomain, the Chebyshev coefficients of its polynomial.
Corrector = Callable[[Coefficients], tuple[Coefficients, arb]]  # From L_t f / λ − f to changes in f, and in t or log λ.
EXACT = 10**6
_SECANT_STEPS = 60


class Diverged(Exception):
    """The iteration left the positive eigenfunction."""


class Patience(NamedTuple):
    """When the power method stops: after so many steps, or when the ratios agree this well."""

    steps: int
    tolerance: float


BRISK, THOROUGH = Patience(600, 1e-4), Patience(30_000, 1e-7)  # Automata made of long cycles mix slowly.


class Blur(NamedTuple):
    """Over a disc of values of c: how far the pressure moves to first order, how far a bound on it must stay from its
    value at the centre, and how fast it falls with t."""

    first_order: float = 0.0
    total: float = 0.0
    fall: float = 1.0


@dataclass
class Solution:
    """L_t f ≈ exp(log_eigenvalue)·f. One of t and the eigenvalue is given, and `vary_t` says that t is sought."""

    t: arb
    log_eigenvalue: arb
    f: Coefficients
    vary_t: bool
    bits: int = 0
    # The least and the greatest of −∂(L_t f)/∂t / f, roughly.
    steepness: tuple[float, float] = (0.0, 1.0)
    powers: Coefficients | None = None  # A more accurate f, in powers of each subdomain's variable.
    blur: Blur = Blur()

    @property
    def pressure(self) -> Fraction:
        return exact(self.log_eigenvalue)

    def is_start_for(self, t: arb | None) -> bool:
        """Whether Newton's method can go from here to that t, or for None to the dimension."""
        return self.vary_t if t is None else abs(t - self.t) < 1e-3

    def measure_steepness(self, slopes: list[list[float]]) -> None:
        """From the Chebyshev coefficients of ∂(L_t f)/∂t on each subdomain, over the size of f there."""
        spreads = [(-row[0], sum(map(abs, row[1:]))) for row in slopes]
        self.steepness = min(a - b for a, b in spreads), max(a + b for a, b in spreads)

    def move(self, change: arb) -> None:
        """Correct the unknown number."""
        if self.vary_t:
            self.t = (self.t + change).mid()
        else:
            self.log_eigenvalue = (self.log_eigenvalue + change).mid()


def pressure_zero(pressure: Callable[[float], float], t: float, low: float, tolerance: float) -> float:
    """Guarded secants, from t and above `low`. The last call of `pressure` is at the result."""
    high, slope, value = 1000.0, -2.0, pressure(t)
    for _ in range(_SECANT_STEPS):
        if not abs(value) > tolerance:
            break
        low, high = (t, high) if value > 0 else (low, t)
        following = t - value / slope
        if not low < following < high:
            following = min((low + high) / 2, 2 * t)
        if abs(following - t) < 1e-8:
            break
        previous, value = value, pressure(following)
        slope, t = min((value - previous) / (following - t), -1e-3), following
    return t


def smallness(values: list[arb], size: arb) -> int:
    """How many bits the sum of the values' sizes lies below `size`."""
    total = sum(map(abs, values), arb(0))
    if not (total.is_finite() and size > 0):
        raise Diverged
    return EXACT if total.is_zero() else binary_size(size) - binary_size(total)


def tail_bits(row: list[arb]) -> int:
    """About how well a Chebyshev series of this length can approximate. Two terms, as a function may be even."""
    return smallness(row[max(1, len(row) - 2) :], row[0]) if len(row) > 1 else 0


def terms_needed(row: list[arb], bits: int) -> int:
    """The length at which the series would reach that accuracy, if it went on decaying as its second half does."""
    count, reached = len(row), tail_bits(row)
    if reached >= bits:
        return count
    gain = reached - tail_bits(row[: count // 2 + 1])
    return count + 1 + (bits - reached) * (count - count // 2 - 1) // gain if gain > 0 else EXACT


def terms_kept(terms: list[arb], allowance: arb) -> int:
    """What is left when the highest are dropped, for as long as their sizes add up to less than the allowance."""
    length = len(terms)
    while length > 1 and (allowance := allowance - abs(terms[length - 1])) > 0:
        length -= 1
    return length


def rough_ends(row: list[arb]) -> tuple[bool, bool]:
    """Whether the high terms all pull one way at the left end, and at the right, as they do near a singularity."""
    even, odd = (sum(row[len(row) // 2 + k :: 2], arb(0)) for k in (0, 1))
    size = sum(map(abs, row[len(row) // 2 :]), arb(0))
    left, right = abs(even - odd), abs(even + odd)
    return bool(2 * left > size and 2 * left > right), bool(2 * right > size and 2 * right > left)
