"""The sum over a tail, as a polynomial in x with a bound on the error.

Write the test function as Q(y) = Σ b_n y^n. The maps are σ/(εx + κa), so the sum is Σ_n b_n σ^n Σ_a (εx + κa)^(−s),
with s = 2t + n. Expanding in εx/(κa) gives Σ_k binomial(−s, k) (εx)^k Z(s + k), where Z(s) = Σ_a (κa)^(−s). For |x| ≤
1 and q = 1/cutoff, Lagrange's remainder after the terms k < K is at most |binomial(−s, K)| Z(s + K) (1 − q)^(−|s +
K|). That of the derivative, after K − 1 terms, is at most K times as much.
"""

from typing import NamedTuple

from flint import arb, arb_mat, arb_poly

from hdsym.checker.constants import enclose
from hdsym.checker.power_sums import PowerSums
from hdsym.model.ifs import BranchFamily


class TailSum(NamedTuple):
    """For |x| ≤ 1, the sum over the tail is within `error` of `polynomial`, and its derivative within
    `slope_error` of the polynomial's.
    """

    polynomial: arb_poly
    error: arb
    slope_error: arb


class TailExpansion:
    """The sums over a tail for the test functions y^n, n < count, with errors of about 2^-bits."""

    def __init__(self, tail: BranchFamily, t: arb, count: int, bits: int) -> None:
        terms = 2 + bits // (tail.cutoff.bit_length() - 2)
        power_sums, scale = PowerSums(tail.alphabet, tail.cutoff), enclose(tail.scale)
        sums = [scale ** -(2 * t + m) * power_sums(2 * t + m) for m in range(count + terms)]
        growth = arb(tail.cutoff) / (tail.cutoff - 1)
        columns, self._errors = [], []
        for n in range(count):
            s, factor, column = 2 * t + n, arb(tail.numerator**n), []
            for k in range(terms):
                column.append(factor * sums[n + k])
                factor *= (s + k) / (-tail.direction * (k + 1))
            columns.append(column)
            self._errors.append(abs(factor * sums[n + terms]) * growth ** abs(s + terms))
        self.matrix = arb_mat(columns).transpose()  # Column n holds the coefficients of the sum for y^n.

    def apply(self, powers: list[arb]) -> TailSum:
        """`powers` are the `count` coefficients b_n."""
        coefficients = self.matrix * arb_mat([[b] for b in powers])
        error = sum((abs(b) * error for b, error in zip(powers, self._errors, strict=True)), arb(0))
        return TailSum(arb_poly(coefficients.entries()), error, error * self.matrix.nrows())


def in_powers_of_x(coefficients: list[arb], centre: arb, radius: arb) -> list[arb]:
    """Expand Σ a_k ((x − centre)/radius)^k by Horner's rule, in scalars."""
    powers: list[arb] = []
    for coefficient in reversed(coefficients):
        scaled = [value / radius for value in powers]
        powers = [high - centre * low for high, low in zip([coefficient, *scaled], [*scaled, arb(0)], strict=True)]
    return powers
