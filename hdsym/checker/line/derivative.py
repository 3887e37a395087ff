"""The method `derivative` concludes on a segment by the argument of Pollicott and Vytnova.

Let r = L_t f / (exp(pressure)·f), so that dr/dv = N/f² for |v| ≤ 1. A term adds to N by its carried polynomial, if it
has one. The sum S of the others, less f, is enclosed as by `nodes`, and adds S'f − Sf'. Then r(v) is r(0) plus the
integral of N/f².
"""

from collections.abc import Sequence
from functools import cache, reduce

from flint import arb, arb_poly, ctx

from hdsym.checker import plans
from hdsym.checker.balls import ball, binary_size, greatest, integer_power, least, total_size, weight_of
from hdsym.checker.coefficients import add, substitute
from hdsym.checker.constants import enclose
from hdsym.checker.evaluation import Unbounded, evaluate, frame_of, map_and_derivative
from hdsym.checker.line.carried import LocalQuotient, local_quotient
from hdsym.checker.line.chebyshev import Chebyshev, from_powers, interpolant
from hdsym.checker.line.nodes import Segment
from hdsym.checker.line.series import restricted
from hdsym.checker.method import Enclosure, Inequality
from hdsym.checker.operator import LocalOperator, Piece
from hdsym.checker.products import ball_product, in_fixed_point
from hdsym.model.ifs import Branch, Interval
from hdsym.model.pieces import CarriedPolynomial

Carried = tuple[Branch, Piece, CarriedPolynomial]  # With its branch and its target.


class DerivativeSegment(Segment):
    def doubt(self, cause: str = "") -> str:
        is_rounded = any(carried.error for carried in self.local.piece.data.derivatives)
        return super().doubt(", or the stated errors of the carried polynomials too large" * is_rounded)

    def enclose(self, tolerance: arb) -> list[Enclosure] | None:
        if (found := self.f_and_numerators(tolerance)) is None:
            return self.conclude(self.as_one_ball())
        (f, *numerators), margins = found, self.margins()
        with ctx.workprec(2 * plans.ROUGH):
            least_f, weight = f.inverse_square()
            ratios = []
            for margin, numerator in zip(margins, numerators, strict=True):
                integral = numerator.times(weight).cut(tolerance * weight.size() * least_f / 16).integral()
                middle = plans.intervals_for(len(integral.halves), 32 if self.plan.is_sharp else 8) // 2
                values, widened = integral.at_nodes(2 * middle)
                at_centre = margin - values[middle]
                ratios.append([at_centre + value for value in widened])
            is_blunt = self.plan.wants_sharper(self.depth, ratios)
            return None if is_blunt else self.proving(least_f, ratios)

    def margins(self) -> list[arb]:
        """r − 1 at the centre."""
        f, residuals = self.probe()
        return [residual[1] / f[1] for residual in residuals]

    def f_and_numerators(self, tolerance: arb) -> list[Chebyshev] | None:
        """f, and N for each inequality. The shares nearly cancel, so they are added before anything is bounded."""
        local, least_f = self.local, least(value.abs_lower() for value in self.probe().f)
        carried, given, rest = {each.key: each for each in local.piece.data.derivatives}, [], []
        for branch, target in local.terms:
            polynomial = carried.get((branch.symbol, target.function, target.index))
            if polynomial and isinstance(branch, Branch):
                given.append((branch, target, polynomial))
            else:
                rest.append((branch, target))
        fine, coarse = (plans.tolerance_for_slopes(each, local.length) for each in (tolerance, least_f / 4))
        longest = max((max(2 * local.length, len(each.coefficients)) for *_, each in given), default=0)
        with ctx.workprec(plans.bits_for_slopes(longest)):
            shares = []
            if given:
                shares.append(
                    carried_shares(local.piece, given, self.ends, self.inequalities, tolerance * least_f / 16)
                )
            others = LocalOperator(local.piece, tuple(rest), local.state, local.place)
            series = self._series(others, fine if rest else coarse)
            if series is None:
                return None
            f, *sums = series
            if rest or not given:
                f_slope = f.derivative()
                shares.append([each.derivative().times(f).plus(each.times(f_slope), -1) for each in sums])
            numerators = [reduce(Chebyshev.plus, each) for each in zip(*shares, strict=True)]
            return [f.cut(coarse), *(each.cut(tolerance * least_f / 16) for each in numerators)]

    def _series(self, local: LocalOperator, tolerance: arb) -> list[Chebyshev] | None:
        """f and each residual of these terms."""
        if expansions := self.by_series(local, tolerance):
            return [each.in_chebyshev(each.in_units(tolerance)) for each in expansions]
        if found := self.interpolate(local, tolerance):
            values = (found.values.f, *found.values.residuals)
            return [Chebyshev(interpolant(each), found.error, found.slope_error) for each in values]
        return None


def carried_shares(
    piece: Piece, terms: Sequence[Carried], segment: Interval, inequalities: Sequence[Inequality], tolerance: arb
) -> list[Chebyshev]:
    """For each inequality, what these terms add to N, over exp(pressure). Raises Unbounded if the segment is too long.

    In the piece's variable u = u0 + kv, a share is k·|T'|^t p̂/(n Q^(m+1)), where |T'| is a multiple of |n|/Q². With
    n and Q divided by their values n0 and Q0 at v = 0, it is k·|T'(x0)|^t p̂/(n0 Q0^(m+1)) · n^(t−1) Q^(−2t−m−1).
    The stated error ε adds at most ε (1 + |t|) Σ |u|^j to p̂.
    """
    (centre, half), tolerance = frame_of(segment), (tolerance / len(terms)).mid()
    start, step = (centre - ball(piece.centre)) / ball(piece.radius), half / ball(piece.radius)
    quotients = [local_quotient(branch, piece.data, target.data) for branch, target, _ in terms]
    factors = [_factors(quotient, start, step) for quotient in quotients]
    sums, errors = [[arb(0)] for _ in inequalities], [arb(0) for _ in inequalities]
    for quotient, ((n0, n), (q0, q)), (branch, target, carried) in zip(quotients, factors, terms, strict=True):
        m, length = len(target.coefficients) - 1, quotient.length_of_p_hat(piece.data, target.data)
        constant, linear = (restricted(column, piece, segment) for column in zip(*carried.coefficients, strict=True))
        stated = ball(carried.error) * length * integer_power((abs(start) + step).max(1), length - 1)
        [slope] = evaluate(map_and_derivative(branch)[1], [centre])
        for k, inequality in enumerate(inequalities):
            t = enclose(inequality.t)
            weight = step * weight_of(slope, t, ball(inequality.pressure)) / (n0 * integer_power(q0, m + 1))
            share = [weight * (a + t * b) for a, b in zip(constant, linear, strict=True)]
            error = stated * (1 + abs(t)) * abs(weight)
            for base, exponent in [(n, t - 1)] * (len(n) > 1) + [(q, -2 * t - m - 1)]:
                size = total_size(share)
                power, rest = power_series(base, exponent, (tolerance / (size + tolerance) / 8).mid())
                share, error = ball_product(share, power), size * rest + error * (total_size(power) + rest)
            sums[k], errors[k] = add(sums[k], share), errors[k] + error
    return [_in_chebyshev(total, error, tolerance) for total, error in zip(sums, errors, strict=True)]


def _factors(quotient: LocalQuotient, start: arb, step: arb) -> list[tuple[arb, list[arb]]]:
    """n and Q in the variable v, each as its value at 0 and the polynomial divided by that."""
    top, bottom = (list(map(enclose, each)) for each in quotient[:2])
    found = []
    for polynomial in (quotient.slope(top, bottom), bottom):
        first, *others = (arb(0) + value for value in substitute(polynomial, [start, step], [1]))
        found.append((first, [arb(1), *(value / first for value in others)]))
        if not total_size(found[-1][1][1:]) <= plans.STEEPEST:
            raise Unbounded
    return found


def power_series(base: list[arb], s: arb, tolerance: arb) -> tuple[list[arb], arb]:
    """The first b_k in q(v)^s = Σ b_k v^k, where q(0) = 1, and a bound on the sum of the sizes of the others.

    From q·b' = s·q'·b we get k b_k = Σ_(j≥1) ((s + 1) j − k) q_j b_(k−j). Let R > 1 and κ = Σ_(j≥1) |q_j| R^j < 1. For
    |v| ≤ R the power is then analytic and at most M, the greater of (1 ± κ)^s. By Cauchy's estimate the terms from K on
    add up to at most M/R^K/(1 − 1/R).
    """
    sizes = arb_poly([0, *map(abs, base[1:])])

    @cache
    def scale(radius: arb) -> arb:
        if not (radius > 1 and (kappa := sizes(radius).upper()) < 1):
            raise Unbounded
        return greatest([(1 - kappa) ** s, (1 + kappa) ** s]) / (1 - 1 / radius)

    with ctx.workprec(plans.ROUGH):
        choice = plans.fewest_terms(scale, plans.radii_for_powers(base), tolerance, 10**6)
        if choice is None:
            raise Unbounded
        radius, count = choice
        rest = scale(radius) / radius**count
    terms, factors = [arb(1)], [(j, (s + 1) * j, value) for j, value in enumerate(base) if j and not value.is_zero()]
    for k in range(1, count):
        terms.append(sum([(first - k) * value * terms[k - j] for j, first, value in factors if j <= k], arb(0)) / k)
    return terms, rest


def _in_chebyshev(powers: list[arb], error: arb, tolerance: arb) -> Chebyshev:
    """Terms that round to 0 at the end are left out. Their share is in the error of rounding."""
    unit = binary_size(tolerance) - len(powers).bit_length()
    integers, each = in_fixed_point(powers, unit)
    kept = max((k for k, value in enumerate(integers) if value), default=0) + 1
    return Chebyshev(from_powers(integers[:kept], unit), error + each * len(integers), arb.nan())
