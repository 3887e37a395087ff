"""Products of ball polynomials and the series of a Möbius term, against exact values and direct evaluation."""

import random
from fractions import Fraction
from math import comb

import pytest
from flint import arb, arb_poly, ctx

from hdsym.checker.balls import ball, lower, upper
from hdsym.checker.evaluation import Unbounded
from hdsym.checker.line.series import local_map, shifted, term_series
from hdsym.checker.products import ball_product
from hdsym.model.grammar import parse_constant
from hdsym.model.moebius import Moebius


def holds(enclosure, value):
    return lower(enclosure) <= value <= upper(enclosure)


def test_the_product_that_flint_gets_wrong():
    with ctx.workprec(128):
        u = 1 - arb(2) ** -128
        left = [u, arb(2) ** -441] + [u] * 128
        assert abs(ball_product(left, [-u] * 64, 100)[66] + 64) < arb(2) ** -100


@pytest.mark.parametrize("seed", range(20))
def test_a_product_holds_the_products_of_the_corners(seed):
    generator = random.Random(seed)

    def factor():
        radius, sign = generator.choice([0, 2**-40, 1]), generator.choice([1, -1])
        middles = [generator.choice([0, sign, sign * 2**-90, sign * generator.random()]) for _ in range(70)]
        return [arb(middle, radius) for middle in middles], [Fraction(m) + sign * Fraction(radius) for m in middles]

    (left, p), (right, q) = factor(), factor()
    with ctx.workprec(30):
        product = ball_product(left, right, 139)
    with ctx.workprec(500):
        for k, value in enumerate(product):
            assert holds(value, sum(p[i] * q[k - i] for i in range(70) if 0 <= k - i < 70))


def test_a_product_with_zero_is_exact():
    assert ball_product([arb(0)] * 2, [arb(1, 1)] * 3) == [0] * 4


@pytest.mark.parametrize("bad", [arb.nan(), arb(0, arb.pos_inf()), arb((1, 10**9))])
def test_a_product_refuses_what_it_cannot_bound(bad):
    with pytest.raises(Unbounded):
        ball_product([arb(1), bad], [arb(0), arb(0), arb(bad.is_finite())], 3)


@pytest.mark.parametrize("decay", [1, 10])
def test_a_shift_holds_the_exact_one_closely(decay):
    g, b, gamma = [Fraction((-1) ** k * (k % 7), decay**k) for k in range(90)], Fraction(-5, 9), Fraction(2, 5)
    with ctx.workprec(400):
        for i, value in enumerate(shifted(list(map(ball, g)), ball(b), ball(gamma))):
            assert holds(value, gamma**i * sum(g[k] * comb(k, i) * b ** (k - i) for k in range(i, 90)))
            assert value.rad() < arb(2) ** -330


MATRICES = [("0", "1", "1", "1"), ("1", "sqrt(2)", "-1", "-3"), ("1", "1", "0", "3"), ("0", "-1", "-5", "9")]


@pytest.mark.parametrize("entries", MATRICES)
@pytest.mark.parametrize("t", ["1/1000", "0.53", "7"])
@pytest.mark.parametrize("bits", [10, 300])
def test_a_series_holds_the_term_and_its_derivative(entries, t, bits):
    with ctx.workprec(600):
        matrix, t, tolerance = Moebius(*map(parse_constant, entries)), arb(t), arb(2) ** -bits
        centre, radius, target = arb("0.55"), arb("0.2"), (arb("0.25"), arb("0.75"))
        g = [arb(k % 5 - 2) / 3**k for k in range(60)]
        local = local_map(matrix, (centre, radius), target)
        coefficients, error = term_series(local, shifted(g, local.b, local.gamma), t, tolerance, 2000)
        assert error < 2 * tolerance and all(value.rad() < tolerance for value in coefficients)
        a, b, c, d = (arb(2).sqrt() if "sqrt" in text else arb(text) for text in entries)
        for u in map(arb, (-1, "0.3", 1)):
            x = centre + radius * u
            slope, v = (a * d - b * c) / (c * x + d) ** 2, ((a * x + b) / (c * x + d) - target[0]) / target[1]
            value = abs(slope) ** t * arb_poly(g)(v)
            derivative = abs(slope) ** t * arb_poly(g).derivative()(v) * slope / target[1]
            derivative = radius * (derivative - 2 * t * c / (c * x + d) * value)
            for truth, series in ((value, arb_poly(coefficients)), (derivative, arb_poly(coefficients).derivative())):
                assert abs(series(u) - truth) < error + arb(2) ** -450


@pytest.mark.parametrize(("radius", "t", "most"), [(2, 1, 999), (0.2, 0, 999), (0.2, -1, 999), (0.2, 1, 5)])
def test_no_series_across_a_pole_or_without_positive_t_or_enough_terms(radius, t, most):
    local = local_map(Moebius(*map(parse_constant, MATRICES[0])), (arb(0.5), arb(radius)), (arb(0), arb(1)))
    with pytest.raises(Unbounded):
        term_series(local, [arb(1), arb(1)], arb(t), arb(2) ** -40, most)
