"""Taylor series of the term |T'|^t g(T) of a Möbius branch, in time nearly linear in the size of g.

Let x = centre + radius·u on a segment, and let v be the variable of the polynomial g. Then T is
v = b + γu/(1 + cu), and |T'| = slope·(1 + cu)^(−2). With g(b + γy) = Σ h_k y^k and s = 2t, the term is

    slope^t Σ_k h_k u^k (1 + cu)^(−s−k)  =  slope^t Σ_m u^m (s)_m Σ_k h_k/(s)_k · (−c)^(m−k)/(m − k)!,

where (s)_k is the rising factorial. That is one product of polynomials, and the h_k are another.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import accumulate
from operator import mul
from typing import NamedTuple

from flint import arb, arb_poly, ctx

from hdsym.checker import plans
from hdsym.checker.balls import ball, upper, weight_of
from hdsym.checker.constants import enclose
from hdsym.checker.evaluation import Unbounded, between_frames, frame_of
from hdsym.checker.operator import Piece
from hdsym.checker.products import ball_product
from hdsym.model.formula import number
from hdsym.model.ifs import Interval
from hdsym.model.moebius import Moebius

Frame = tuple[arb, arb]  # The centre and the radius of a variable.


class Series(NamedTuple):
    """The balls hold a function's first Taylor coefficients. For |u| ≤ 1, the sum of the other terms and its
    derivative are both at most `error` in size.
    """

    coefficients: list[arb]
    error: arb


class LocalMap(NamedTuple):
    """v = b + γu/(1 + cu), with |T'| = slope at u = 0."""

    b: arb
    gamma: arb
    c: arb
    slope: arb


def local_map(matrix: Moebius, source: Frame, target: Frame) -> LocalMap:
    a, b, c, d = map(enclose, matrix)
    offset, gamma, k, slope = between_frames((a, b, c, d), a * d - b * c, source, target)
    return LocalMap(offset, gamma, k, abs(slope))


def _exponential(z: arb, count: int) -> list[arb]:
    """z^k/k! for k < count."""
    return list(accumulate(range(1, count), lambda value, k: value * z / k, initial=arb(1)))


def shifted(g: Sequence[arb], b: arb, gamma: arb) -> list[arb]:
    """g(b + γy). For any ρ > 0, its coefficient of y^i is (γρ)^i/i! · Σ_j g_(i+j) (i+j)!/ρ^(i+j) · (bρ)^j/j!."""
    rho = plans.balancing_scale(g)
    factorials = accumulate(range(1, len(g)), lambda value, k: value * k / rho, initial=arb(1))
    sums = ball_product(list(map(mul, g, factorials))[::-1], _exponential(b * rho, len(g)), len(g))
    return list(map(mul, sums[::-1], _exponential(gamma * rho, len(g))))


def restricted(coefficients: Sequence[Fraction], piece: Piece, segment: Interval) -> list[arb]:
    """A polynomial in the coordinate of a piece, written in that of a segment."""
    balls = list(map(ball, coefficients))
    if segment == (number(piece.centre - piece.radius), number(piece.centre + piece.radius)):
        return balls
    (centre, radius), scale = frame_of(segment), ball(piece.radius)
    return shifted(balls, (centre - ball(piece.centre)) / scale, radius / scale)


def term_series(local: LocalMap, h: Sequence[arb], t: arb, tolerance: arb, most_terms: int) -> Series:
    """The term's series, with an error of about the tolerance. `h` is `shifted(g, local.b, local.gamma)`.

    The radii come to about 2^(n/4 − precision) for n terms of an eigenfunction, and more where g does not decay.
    Raises Unbounded unless t > 0, the segment is clear of the pole, and `most_terms` are enough.
    """
    if not t > 0:
        raise Unbounded
    weight = weight_of(local.slope, t)
    with ctx.workprec(plans.ROUGH):
        count, error = _length_and_error(local.c, h, t, weight, tolerance, most_terms)
        sigma = int(upper((2 * t).rising(count).root(count))) + 1  # Any σ > 0 will do; this one loses least.
    rising = list(accumulate(range(count - 1), lambda value, k: value * (2 * t + k) / sigma, initial=arb(1)))
    left = [weight * value / divisor for value, divisor in zip(h, rising, strict=False)]
    sums = ball_product(left, _exponential(-local.c * sigma, count), count)
    return Series(list(map(mul, sums, rising)), error)


def _length_and_error(c: arb, h: Sequence[arb], t: arb, weight: arb, tolerance: arb, most: int) -> tuple[int, arb]:
    """Let R > 1 and |c|R < 1. For |u| ≤ R the term is at most M = slope^t (1 − |c|R)^(−2t) Σ |h_k| (R/(1 − |c|R))^k.

    By Cauchy's estimate its coefficient a_m is at most M/R^m. So Σ_(m≥N) m|a_m| ≤ N·M·R^(−N)/(1 − 1/R)².
    """
    sizes = arb_poly([abs(value) for value in h])

    @cache
    def scale(radius: arb) -> arb:
        gap = 1 - abs(c) * radius
        if not (radius > 1 and gap > 0):
            raise Unbounded
        bound: arb = weight * gap ** (-2 * t) * sizes(radius / gap) / (1 - 1 / radius) ** 2
        return bound.upper()

    choice = plans.fewest_terms(scale, plans.radii_for_series(abs(c)), tolerance / most, most)
    if not (choice and choice[1] > 0):
        raise Unbounded
    radius, count = choice
    return count, (count * scale(radius) / radius**count).upper()
