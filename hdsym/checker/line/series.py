"""f and the residuals of a local operator with Möbius branches, as Taylor series, in time nearly linear in their size.

A good test function cancels nearly all of L_t f. Subtracting series makes that cancellation once, where values at
nodes make it again at each node. What is left needs few bits.

Let x = centre + radius·u on a segment, and let v be the variable of the polynomial g. Then T is
v = b + γu/(1 + cu), and |T'| = slope·(1 + cu)^(−2). With g(b + γy) = Σ h_k y^k and s = 2t, |T'|^t g(T) is

    slope^t Σ_k h_k u^k (1 + cu)^(−s−k)  =  slope^t Σ_m u^m (s)_m Σ_k h_k/(s)_k · (−c)^(m−k)/(m − k)!,

where (s)_k is the rising factorial. That is one product of polynomials, and the h_k are another.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import accumulate, zip_longest
from operator import mul
from typing import NamedTuple

from flint import arb, arb_poly, ctx

from hdsym.checker import plans
from hdsym.checker.balls import ball, binary_size, lower, total_size, upper, weight_of
from hdsym.checker.constants import enclose
from hdsym.checker.evaluation import Unbounded, between_frames, frame_of
from hdsym.checker.line.chebyshev import Chebyshev, from_powers
from hdsym.checker.method import Inequality
from hdsym.checker.operator import LocalOperator, Piece
from hdsym.checker.parallel import map_range
from hdsym.checker.plans import Plan
from hdsym.checker.products import ball_product, in_fixed_point
from hdsym.model.formula import Formula, number
from hdsym.model.ifs import Branch, Interval
from hdsym.model.moebius import Moebius

Frame = tuple[arb, arb]  # The centre and the radius of a variable.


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


def term_series(local: LocalMap, h: Sequence[arb], t: arb, tolerance: arb, most_terms: int) -> tuple[list[arb], arb]:
    """The term's first Taylor coefficients, and a bound for |u| ≤ 1 on the sum of the others and on its derivative.

    `h` is `shifted(g, local.b, local.gamma)`, and the bound is about the tolerance. The radii come to about
    2^(n/4 − precision) for n terms of an eigenfunction, and more where g does not decay. Raises Unbounded unless t > 0,
    the segment is clear of the pole, and `most_terms` are enough.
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
    return list(map(mul, sums, rising)), error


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


class Expansion(NamedTuple):
    """On a segment, as u runs from −1 to 1, the function is within `error` of Σ integers[k]·2^unit·u^k.

    Distances are in the norm ‖g‖ = sup |g| + sup |g'|, for which ‖gh‖ ≤ ‖g‖‖h‖ and ‖u^k‖ = k + 1.
    """

    integers: list[int]
    unit: int
    error: Fraction

    @property
    def first(self) -> int:
        return abs(self.integers[0])

    def in_units(self, size: arb) -> int:
        return int(lower(size * arb((1, -self.unit))))

    def plus(self, other: "Expansion", sign: int = 1) -> "Expansion":
        """Both must have the same unit."""
        integers = [a + sign * b for a, b in zip_longest(self.integers, other.integers, fillvalue=0)]
        return Expansion(integers, self.unit, self.error + other.error)

    def in_chebyshev(self, allowed: int) -> Chebyshev:
        """The last terms move into the error, as far as they add up to so many units."""
        kept, dropped = len(self.integers), 0
        while kept > 1 and dropped + abs(self.integers[kept - 1]) <= allowed:
            kept, dropped = kept - 1, dropped + abs(self.integers[kept - 1])
        error, rest = ball(self.error), arb((dropped, self.unit))
        return Chebyshev(from_powers(self.integers[:kept], self.unit), error + rest, error + rest * len(self.integers))


def expand(
    operator: LocalOperator, segment: Interval, inequalities: Sequence[Inequality], tolerance: arb, plan: Plan
) -> list[Expansion]:
    """f, and then L_t f / exp(pressure) − f for each inequality, with errors below the tolerance if all goes well.

    Raises Unbounded if some term has no series of a reasonable length.
    """
    tolerance = (tolerance / (len(operator.terms) + 1)).lower()
    most_terms, unit, first_precision = plans.series_format(operator.length, tolerance)

    def rounded(coefficients: list[arb], error: arb) -> Expansion:
        integers, each = in_fixed_point(coefficients, unit)
        return Expansion(integers, unit, upper(error + each * len(integers) ** 2))

    def of_term(matrix: Moebius, probability: Formula, piece: Piece) -> list[Expansion]:
        local = local_map(matrix, frame_of(segment), (ball(piece.centre), ball(piece.radius)))
        h = shifted(list(map(ball, piece.coefficients)), local.b, local.gamma)

        def afresh(inequality: Inequality) -> Expansion:
            scale = enclose(probability) * ball(-inequality.pressure).exp()
            coefficients, error = term_series(local, h, enclose(inequality.t), tolerance / scale / 8, most_terms)
            return rounded([scale * value for value in coefficients], 2 * scale * error)

        first, *others = inequalities
        found = [afresh(first)]
        for each in others:
            steps = enclose(each.t) - enclose(first.t), ball(each.pressure - first.pressure)
            change = _small_change(found[0], local, *steps, tolerance / 4)
            found.append(found[0].plus(rounded(*change)) if change else afresh(each))
        return found

    def run(index: int) -> list[Expansion]:
        """The products lose a number of bits that does not depend on the precision, so a second try makes them up."""
        precision = first_precision
        for _ in range(2):
            with ctx.workprec(precision):
                if index < len(terms):
                    found = of_term(*terms[index])
                else:
                    found = [rounded(restricted(operator.piece.coefficients, operator.piece, segment), arb(0))]
            lacking = binary_size(ball(max(each.error for each in found)) / tolerance)
            if not 0 < lacking < most_terms:
                break
            precision += lacking + 16
        return found

    terms = [(T.moebius, T.probability, piece) for T, piece in operator.terms if isinstance(T, Branch) and T.moebius]
    if len(terms) != len(operator.terms):
        raise Unbounded
    sums = [Expansion([0], unit, Fraction(0))] * len(inequalities)
    parts = map_range(run, len(terms) + 1, plan.jobs_for_series(operator.length))
    for done in range(len(terms)):
        sums = [total.plus(part) for total, part in zip(sums, next(parts), strict=True)]
        plan.options.progress("checking", done + 1, len(terms))
    [[f]] = parts
    return [f, *(total.plus(f, -1) for total in sums)]


def _small_change(
    term: Expansion, local: LocalMap, t_step: arb, pressure_step: arb, tolerance: arb
) -> tuple[list[arb], arb] | None:
    """What a term gains when t and the pressure take a tiny step, with an error. It needs few bits, and is quick.

    That is the term times W = a(1 + cu)^(−s) − 1, where s = 2·t_step and a = slope^t_step/exp(pressure_step). If
    |s| ≤ 1, coefficient k ≥ 1 of W is at most a|s||c|^k, so those from K on have a norm of at most
    (K + 1)·a|s||c|^K/(1 − |c|)².
    """
    s, c, a = 2 * t_step, local.c, weight_of(local.slope, t_step, pressure_step)
    size = arb((sum(k * abs(value) for k, value in enumerate(term.integers, 1)), term.unit))
    if not (abs(s) <= 1 and abs(c) < 1 and (abs(s) + abs(a - 1)) * size < tolerance * 2**plans.SMALL_CHANGE):
        return None
    weight, following = [a - 1], -a * s * c
    with ctx.workprec(2 * plans.SMALL_CHANGE):
        rest = a * abs(s * c) / (1 - abs(c)) ** 2
        while not (len(weight) + 1) * rest * size < tolerance:
            if len(weight) > plans.SMALL_CHANGE:
                return None
            weight.append(following)
            following, rest = following * -c * (s + (len(weight) - 1)) / len(weight), rest * abs(c)
        coefficients = [+arb((value, term.unit)) for value in term.integers]
        rest *= len(weight) + 1
        error = size * rest + ball(term.error) * (len(weight) * total_size(weight) + rest)
        return ball_product(coefficients, weight, len(coefficients) + len(weight) - 1), error
