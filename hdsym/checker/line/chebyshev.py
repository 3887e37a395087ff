"""Functions on −1 ≤ v ≤ 1, each held as a Chebyshev series with an error.

With v = cos θ, a polynomial of degree m is Σ h_|k| exp(ikθ), summed over |k| ≤ m. The nodes are θ = πi/n, 0 ≤ i ≤ n.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from flint import arb, ctx, fmpq

from hdsym.checker import plans
from hdsym.checker.balls import least, plus_or_minus, total_size
from hdsym.checker.coefficients import add
from hdsym.checker.evaluation import Unbounded, frame_of
from hdsym.checker.library_check import dft
from hdsym.checker.products import ball_product, on_circle
from hdsym.model.ifs import Interval


class Chebyshev(NamedTuple):
    """For some h_k in the balls `halves`, the function is within `error` of the polynomial.

    Their derivatives in v differ by at most `slope_error`, which is not finite if nothing is known of them.
    """

    halves: list[arb]
    error: arb
    slope_error: arb

    def size(self) -> arb:
        """At least the absolute value of the polynomial."""
        return abs(self.halves[0]) + 2 * total_size(self.halves[1:])

    def plus(self, other: Chebyshev, sign: int = 1) -> Chebyshev:
        halves = add(self.halves, [sign * value for value in other.halves])
        return Chebyshev(halves, self.error + other.error, self.slope_error + other.slope_error)

    def times(self, other: Chebyshev) -> Chebyshev:
        """With the polynomials P and Q, |gh − PQ| ≤ |g − P||h| + |P||h − Q|."""
        left, right = (each.halves[:0:-1] + each.halves for each in (self, other))
        degree = len(self.halves) + len(other.halves) - 2
        error = self.error * (other.size() + other.error) + self.size() * other.error
        return Chebyshev(ball_product(left, right, degree + 1)[::-1], error, arb.nan())

    def cut(self, tolerance: arb) -> Chebyshev:
        """Move the highest terms into the error, as far as the tolerance allows."""
        kept, dropped = len(self.halves), arb(0)
        while kept > 1 and (more := dropped + 2 * self.halves[kept - 1].abs_upper()) <= tolerance:
            kept, dropped = kept - 1, more
        return Chebyshev(self.halves[:kept], self.error + dropped, arb.nan())

    def inverse_square(self) -> tuple[arb, Chebyshev]:
        """A lower bound φ > 0 on the function g, and 1/g². For any polynomial w, |1/g² − w| ≤ |1 − w g²|/φ²."""
        values, widened = self.at_nodes(plans.intervals_for(len(self.halves), 16))
        if not (floor := least(widened)) > 0:
            raise Unbounded
        guess = Chebyshev(interpolant([(1 / (value * value)).mid() for value in values]), arb(0), arb(0))
        w = Chebyshev([value.mid() for value in guess.cut(self.error / floor**3).halves], arb(0), arb(0))
        miss = w.times(self.times(self)).plus(Chebyshev([arb(1)], arb(0), arb(0)), -1)
        return floor, Chebyshev(w.halves, (miss.size() + miss.error) / (floor * floor), arb.nan())

    def derivative(self) -> Chebyshev:
        """Its h' satisfy h'_(k−1) = h'_(k+1) + 2k·h_k."""
        slopes = [arb(0), arb(0)]
        for k in range(len(self.halves) - 1, 0, -1):
            slopes.append(slopes[-2] + 2 * k * self.halves[k])
        return Chebyshev(slopes[:1:-1] or [arb(0)], self.slope_error, arb.nan())

    def integral(self) -> Chebyshev:
        """Some antiderivative: the one that agrees at v = 0 with that of the polynomial."""
        h = [*self.halves, arb(0), arb(0)]
        halves = [arb(0), *((h[k - 1] - h[k + 1]) / (2 * k) for k in range(1, len(h) - 1))]
        return Chebyshev(halves, self.error, self.error)

    def at_nodes(self, n: int) -> tuple[list[arb], list[arb]]:
        """Balls around the function at the nodes; and wider ones, such that it lies on chords in θ between them."""
        if not len(self.halves) <= n:
            raise Unbounded  # The nodes would not tell the frequencies apart.
        with ctx.workprec(plans.ROUGH):
            halves = [+value for value in self.halves]
            transform = dft(halves + [arb(0)] * (2 * (n - len(halves)) + 1) + halves[:0:-1])
            error, between = plus_or_minus(self.error), plus_or_minus(chord_error(halves, n))
            values = [value.real + error for value in transform[: n + 1]]
            return values, [value + between for value in values]


def chebyshev_points(segment: Interval, n: int, indices: range) -> list[arb]:
    """The nodes with these indices, in the variable x."""
    centre, half = frame_of(segment)
    return [centre + half * cosine for cosine in _cosines(n, indices, ctx.prec)]


@lru_cache(maxsize=256)
def _cosines(n: int, indices: range, precision: int) -> list[arb]:
    return [arb.cos_pi_fmpq(fmpq(i, n)) for i in indices]


def interpolant(values: list[arb]) -> list[arb]:
    """The h_k of the polynomial with these values at the nodes. The frequency n is shared between k = n and k = −n."""
    n = len(values) - 1
    transform = dft(values + values[-2:0:-1])
    return [*(value.real / (2 * n) for value in transform[:n]), transform[n].real / (4 * n)]


def from_powers(integers: Sequence[int], unit: int) -> list[arb]:
    """The h_k of Σ integers[k]·2^unit·v^k, whose coefficients may be far larger than its values."""
    degree = len(integers) - 1
    return [arb((value, unit - degree)) for value in on_circle(integers)[degree:]]


def chord_error(halves: list[arb], n: int) -> arb:
    """Between neighbouring nodes, how far the polynomial is from the straight line in θ through its two values.

    Its second derivative in θ is at most 2 Σ k²|h_k|, and the distance at most (π/n)²/8 times that.
    """
    return sum([abs(value) * (k * k) for k, value in enumerate(halves)], arb(0)) * arb.pi() ** 2 / (4 * n * n)
