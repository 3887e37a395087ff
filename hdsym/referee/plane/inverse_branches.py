"""The inverse branches of G = A/B on a disc z = a + Rv, |v| <= 1: conditions 1 to 3 of julia-certificate.md.

No critical value is computed. Instead, d series T_j(v) are proved to be simple zeros of A - zB at every point of the
disc, to differ at its centre, and not to be constant. Simple zeros cannot meet, so they differ everywhere. The degree
of A - zB is at most d, so it is d and has no other zero. A common zero of A and B would be a constant T_j.
"""

from itertools import accumulate, zip_longest
from math import prod
from operator import mul
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr, mpq

from hdsym.referee.arithmetic.intervals import HUGE, Interval
from hdsym.referee.core.basics import UP, precision, require
from hdsym.referee.plane.forms import taylor_shift
from hdsym.referee.plane.geometry import UNIT, Box, Complex, box
from hdsym.referee.plane.series import GUARD, LONGEST_SERIES, Series, horner, places

IRREGULAR = "cannot show that the map is in lowest terms, and regular on it (conditions 1 and 2)"


class InverseBranch(NamedTuple):
    """T = start + scale h(v), and h' = exp(log_slope)."""

    start: Box
    scale: Box
    h: Series
    log_slope: Series
    doubt: Interval  # at least |T(a) - start|


def guess_zeros(p: list[Box], hints: list[Box]) -> list[Box]:
    """For each hint, a point near the zero of p that is nearest to it, by Weierstrass's iteration. Not trusted."""
    with gmpy2.context(precision=UP.precision):
        terms, wanted = ([c.re.lo + c.im.lo * 1j for c in boxes] for boxes in (p, hints))
        nudge = (max(map(abs, wanted)) or 1) / mpfr(2**40)  # against equal hints, and against symmetry
        points = [w + nudge * (0.6 + 0.79j) ** k for k, w in enumerate(wanted, 1)]
        for _ in range(1000):
            moved = mpfr(0)
            for k, z in enumerate(points):
                step = horner(terms, z) / prod((z - other for other in points[:k] + points[k + 1 :]), start=terms[-1])
                points[k], moved = z - step, moved + abs(step)
            if not moved > max(map(abs, points)) / 2 ** (UP.precision // 2):
                break
        require(all(abs(z) < HUGE for z in points), IRREGULAR, "undecided")
        nearest = [min((abs(z - w), k) for k, z in enumerate(points))[1] for w in wanted]
        return [Complex(Interval(*[points[k].real] * 2), Interval(*[points[k].imag] * 2)) for k in nearest]


def is_negligible(residual: Series, length: int, *guesses: Series) -> bool:
    """Whether Newton's method is done. It gives up on a series that is too long or diverges."""
    tame = length < 2 * LONGEST_SERIES and all(g.size >> places() < 2**24 for g in guesses)
    require(tame, IRREGULAR, "undecided")
    return bool(residual.size <= 16 * residual.error)


def solve_branch(alpha: list[Series], beta: list[Series]) -> tuple[Series, Series]:
    """A zero h of E(h) = alpha(h) - v beta(h) near v, at which E'(h) vanishes for no |v| <= 1, and h' = 1 + ...

    Let h0 and y be polynomials with |y E(h0)| <= e, and with |1 - y E'(h)| <= 1/2 for |h - h0| <= 2e, in the norm of
    series. Then h - y E(h) contracts that ball into itself, y and E'(h) are invertible, and |1/(y E'(h))| <= 2.
    As E'(h) h' = beta(h), any series g is within 2 |y (beta(h) - E'(h) g)| of h'.
    """
    one, zero = Series.real(1), Series.real(0)
    e = [a - b.shifted(1) for a, b in zip_longest(alpha, beta, fillvalue=zero)]
    slope = [c * Series.real(k) for k, c in enumerate(e) if k]
    h, y, length = one.shifted(1), one, 2
    while True:  # Newton's method, which is not trusted
        y = (y + y * (one - horner(slope, h) * y)).truncated(length)
        step = (y * horner(e, h)).measured()
        if is_negligible(step, length, h, y):
            break
        h, length = (h - step).truncated(2 * length), 2 * length
    two, g = Interval.of(2), one + h.derivative() - h.derivative().truncated(1)
    h = h.widened(two * step.norm())
    y_slope = y * horner(slope, h)
    require((one - y_slope).measured().norm().hi <= mpq(1, 2), IRREGULAR, "undecided")
    return h, g.widened(two * (y * horner(beta, h) - y_slope * g).measured().norm())


def series_log(g: Series) -> Series:
    """A logarithm of g = p + e, where the polynomial p has p(0) = 1. So g vanishes for no |v| <= 1.

    If |1 - p y| <= r <= 1/2, then 1/p is within 2 r |y| of y. Then log p is the integral of p'/p, which does not raise
    a norm, and |log(1 + e/p)| <= 2 |e/p| if that is at most 1.
    """
    one, p, length = Series.real(1), g.truncated(g.length()), 2
    y = one
    while not is_negligible(residual := (one - p * y).measured(), length, y):
        y, length = (y + y * residual).truncated(length), 2 * length
    y = y.widened(Interval.of(2) * residual.norm() * y.norm())
    rest = Interval.of(mpq(2 * g.error, 1 << places())) * y.norm()
    require(residual.norm().hi <= mpq(1, 2) and rest.hi <= 1, IRREGULAR, "undecided")
    return (p.derivative() * y).integral().widened(rest)


def series_exp(g: Series) -> Series:
    """For a norm r <= 1, the terms from the n-th on sum to at most 2 r^n/n!, if n >= 1."""
    if (r := g.norm()).hi > 1:
        half = series_exp(g * Series.real(Interval.of(mpq(1, 2))))
        return (half * half).measured()
    rest, length = UP.mul(r.hi, 2), 1
    while UP.mul_2exp(rest, places()) > 1:
        rest, length = UP.div(UP.mul(rest, r.hi), length + 1), length + 1
    factorials = accumulate(range(1, length), mul, initial=1)
    coefficients = [Series.real(Interval.of(mpq(1, n))) for n in factorials]
    return horner(coefficients, g).widened(Interval(rest, rest))


def inverse_branches(p: list[Box], q: list[Box], hints: list[Box], bits: int) -> list[InverseBranch]:
    """The zeros of p(T) - v q(T) that the hints name, with series that have so many bits."""
    branches = []
    for start in guess_zeros(p, hints):
        alpha, beta = taylor_shift(p, start), taylor_shift(q, start)
        scale = beta[0] / alpha[1]  # any point of this box will do, and the box is thin
        scale = Complex(Interval(scale.re.lo, scale.re.lo), Interval(scale.im.lo, scale.im.lo))
        first = box(UNIT) / (alpha[1] * scale)  # TooWide if the scale is 0
        factors = list(accumulate([scale] * len(hints), mul, initial=first))
        alpha, beta = (list(map(mul, terms, factors)) for terms in (alpha, beta))
        with precision(bits + GUARD):
            h, g = solve_branch(list(map(Series.of, alpha)), list(map(Series.of, beta)))
            doubt = abs(scale) * (h.truncated(1).norm() + Interval.of(mpq(h.error, 1 << bits)))
            branches.append(InverseBranch(start, scale, h, series_log(g), doubt))
    for j, hint in enumerate(hints):
        reach = [abs(each.start - hint) + each.doubt.plus_or_minus() for each in branches]
        named = all(reach[j].hi < other.lo for other in reach[:j] + reach[j + 1 :])
        require(named, f"cannot show that preimage {j + 1} names a branch of its own (condition 3)", "undecided")
    return branches
