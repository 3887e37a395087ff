"""Chebyshev series hold their functions even at tolerances so coarse that only the error term saves them."""

import random
from fractions import Fraction

import pytest
from flint import arb, ctx, fmpq

from hdsym.checker.coefficients import evaluate, multiply, substitute
from hdsym.checker.evaluation import Unbounded
from hdsym.checker.line.chebyshev import Chebyshev, from_powers, interpolant
from hdsym.checker.line.derivative import power_series

POINTS = [arb(fmpq(k, 8)) for k in range(-8, 9)]


@pytest.fixture(autouse=True)
def precision():
    with ctx.workprec(384):  # Rounding is negligible even beside 0.1^−40.
        yield


def value(series, v):
    return sum(h * v.chebyshev_t(k) * (2 if k else 1) for k, h in enumerate(series.halves))


def misses(series, function):
    """The greatest distance from the polynomial to the function, as a fraction of the error."""
    return max(float(abs(value(series, v) - function(v)) / series.error) for v in POINTS)


def exact(*powers, error=0, slope_error=0):
    return Chebyshev(from_powers(powers, 0), arb(error), arb(slope_error))


def power_miss(base, s, tolerance):
    base = [arb(1), *map(arb, base)]
    terms, rest = power_series(base, arb(s), arb(tolerance))
    assert rest < tolerance
    return max(float(abs(evaluate(terms, v) - evaluate(base, v) ** s) / rest) for v in POINTS)


@pytest.mark.parametrize("base", [[-0.375], [0.01], [0.9], [0, 0.25], [0.125, -0.125, 0.125]])
@pytest.mark.parametrize("s", [7.5, -0.25, -1.5, -40.25])
@pytest.mark.parametrize("tolerance", [1e30, 0.1, 1e-9])
def test_the_rest_of_a_power_holds(base, s, tolerance):
    assert power_miss(base, s, tolerance) <= 1


def test_the_rest_of_a_power_is_not_wild():
    assert power_miss([0.375], -3.5, 1e-6) > 1e-3


@pytest.mark.parametrize("gamma", [arb(1), arb(-2), arb(0.5, 0.6), arb.nan()])
def test_a_series_that_may_diverge_is_refused(gamma):
    with pytest.raises(Unbounded):
        power_series([arb(1), gamma], arb(-2), arb(1000))


@pytest.mark.parametrize("error", [0, 1e-6, 0.125])
def test_an_inverse_square_holds_its_function(error):
    floor, weight = exact(3, -1, 1, error=error).inverse_square()
    assert 2.6 - error < floor <= 2.75 - error and weight.error < error + 1e-9
    assert all(misses(weight, lambda v, off=off: (3 - v + v * v + off) ** -2) <= 1 for off in (-error, error))


def test_a_function_that_may_vanish_has_no_inverse_square():
    with pytest.raises(Unbounded):
        exact(1, 1).inverse_square()


def test_each_operation_keeps_its_function():
    """Each function is off by all of its error at v = 1."""
    g, h = exact(3, 2, 1, error=0.5, slope_error=1), exact(1, 0, 0, 1, error=0.25)

    def exact_g(v):
        return 3 + 2 * v + 1.5 * v * v

    def exact_h(v):
        return 1.25 + v * v * v

    assert 0.99 < misses(g.plus(h), lambda v: exact_g(v) + exact_h(v)) <= 1
    assert misses(g.plus(h, -1), lambda v: exact_g(v) - exact_h(v)) <= 1
    assert 0.99 < misses(g.times(h), lambda v: exact_g(v) * exact_h(v)) <= 1
    assert 0.99 < misses(g.derivative(), lambda v: 2 + 3 * v) <= 1
    assert len(g.cut(arb(0.6)).halves) == 2 and 0.99 < misses(g.cut(arb(0.6)), exact_g) <= 1
    start = value(h.integral(), arb(0))
    assert 0.99 < misses(h.integral(), lambda v: start + 1.25 * v + v * v * v * v / 4) <= 1
    assert not g.times(h).derivative().error.is_finite() and not g.cut(arb(0.6)).derivative().error.is_finite()


@pytest.mark.parametrize("seed", range(20))
def test_the_calculus_agrees_with_that_of_powers(seed):
    generator = random.Random(seed)
    p, q = ([generator.randint(-9, 9) for _ in range(generator.randint(1, 9))] for _ in range(2))
    nodes = [arb.cos_pi_fmpq(fmpq(i, 8)) for i in range(9)]
    through = Chebyshev(interpolant([evaluate(p, v) + arb(0) for v in nodes]), arb(0), arb(0))
    for v in POINTS:
        pairs = [
            (value(through, v), evaluate(p, v)),
            (value(exact(*p).times(exact(*q)), v), evaluate(p, v) * evaluate(q, v)),
            (value(exact(*p).derivative(), v), evaluate([k * c for k, c in enumerate(p)][1:] or [0], v)),
            (value(exact(*p).integral().derivative(), v), evaluate(p, v)),
        ]
        assert all(abs(found - truth) < 1e-90 for found, truth in pairs)


def test_the_wider_balls_hold_the_function_between_the_nodes():
    series = Chebyshev([arb(0)] * 7 + [arb(0.5)], arb(0.01), arb(0))  # T_7
    narrow, wide = series.at_nodes(16)
    for i in range(16):
        middle = arb.cos_pi_fmpq(fmpq(7 * (2 * i + 1), 32)) + arb(0, 0.0099)
        assert ((wide[i] + wide[i + 1]) / 2).contains(middle)
    assert not all(((narrow[i] + narrow[i + 1]) / 2).contains(arb.cos_pi_fmpq(fmpq(14 * i + 7, 32))) for i in range(16))
    with pytest.raises(Unbounded):
        series.at_nodes(7)


def test_the_product_that_flint_gets_wrong():
    a = 2**318 - 1
    assert multiply([a] * 8, [-a] * 8) == [-a * a * min(k + 1, 15 - k) for k in range(15)]


def test_products_and_substitution_agree_with_values():
    generator = random.Random(1)
    for _ in range(30):
        g, h = ([generator.randint(-9, 9) for _ in range(generator.randint(1, 7))] for _ in range(2))
        x = Fraction(generator.randint(1, 99), 7)
        assert evaluate(multiply(g, h), x) == evaluate(g, x) * evaluate(h, x)
        assert evaluate(substitute(g, [1, -2], [3, 5]), x) == (3 + 5 * x) ** (len(g) - 1) * evaluate(
            g, (1 - 2 * x) / (3 + 5 * x)
        )
