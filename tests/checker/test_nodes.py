"""The two lemmas of the method `nodes`, and what it proves about whole rows."""

import json
import random
from fractions import Fraction

import pytest
from flint import arb, ctx

import hdsym
from hdsym.checker import plans
from hdsym.checker.balls import ball, lower, upper
from hdsym.checker.evaluation import Unbounded
from hdsym.checker.inequality import aliasing
from hdsym.checker.line import nodes, tails, terms
from hdsym.checker.line.chebyshev import chord_error, interpolant
from hdsym.checker.line.operator import Operator
from hdsym.checker.method import CheckOptions, Inequality
from hdsym.checker.proof import establish, verify
from hdsym.model.certificate import read_certificate
from hdsym.model.grammar import parse_constant
from hdsym.model.ifs import LINE
from tests.builders import bound, certificate, function, maps, piece
from tests.checker.oracles import ends, holds, mp, real

# A system with its layout, and for each map T on the interval a function that gives (T(x), |T'(x)|).
SYSTEMS = {
    "digits": ({"alphabet": "1, 3"}, {}, [lambda x, a=a: (1 / (a + x), (a + x) ** -2) for a in (1, 3)]),
    "tail": (
        {"alphabet": "2..24"},
        {"cutoff": "4"},
        [lambda x, a=a: (1 / (a + x), (a + x) ** -2) for a in range(2, 25)],
    ),
    "curved": (
        maps("sin(x)/3", "1 - log(1 + x)/2"),
        {},
        [lambda x: (mp.sin(x) / 3, mp.cos(x) / 3), lambda x: (1 - mp.log(1 + x) / 2, 1 / (2 + 2 * x))],
    ),
    "rough": (
        maps("(x + x^(3/2)/2)/4", "(x + 2)/3"),
        {},
        [lambda x: ((x + x**1.5 / 2) / 4, (1 + 0.75 * mp.sqrt(x)) / 4), lambda x: ((x + 2) / 3, real("1/3"))],
    ),
}


def ratio_of(branches, coefficients, t):
    def f(x):
        return mp.polyval([real(a) for a in reversed(coefficients)], 2 * x - 1)

    return f, lambda x: mp.fsum(slope ** real(t) * f(y) for y, slope in (each(x) for each in branches)) / f(x)


def random_function(generator):
    return ["3", *(f"{generator.randint(-30, 30)}/100" for _ in range(generator.randint(0, 8)))]


def pressure_claim(name, coefficients, t, **values):
    system, layout, _ = SYSTEMS[name]
    f = function(piece(*coefficients, centre="1/2", radius="1/2"))
    bounds = {side: bound(t, f, pressure=value) for side, value in values.items()}
    return certificate(system, "pressure", layout=layout, **bounds)


def segment_of(claim):
    data = read_certificate(claim)
    system = establish(data.description, data.layout, "upper")
    [row] = Operator(system.ifs, system.shift, data.upper.functions).local_operators(system.components[0])
    inequality = Inequality("upper", parse_constant(data.upper.t), data.upper.pressure)
    return next(nodes.Segment.whole([row], [inequality], plans.Plan(CheckOptions(), 1000)))


@pytest.mark.parametrize("name", SYSTEMS)
def test_margins_hold_every_sampled_ratio_and_little_more(name):
    generator = random.Random(name)
    for _ in range(4):
        coefficients, t = random_function(generator), f"{generator.randint(-10, 20)}/10"
        f, ratio = ratio_of(SYSTEMS[name][2], coefficients, t)
        with mp.workprec(80):
            points = [real(k) / 100 for k in range(101)]
            ratios, least_f = list(map(ratio, points)), min(map(f, points))
        below, above = int(mp.floor(100 * mp.log(min(ratios)))) - 2, int(mp.ceil(100 * mp.log(max(ratios)))) + 2
        claim = pressure_claim(name, coefficients, t, lower=f"{below}/100", upper=f"{above}/100")
        margins = verify(read_certificate(claim), CheckOptions()).margins
        for side, pressure in (("lower", below), ("upper", above)):
            [(_, enclosure)] = margins[side]
            sampled = [value / mp.exp(real(pressure) / 100) - 1 for value in ratios]
            low, high, size = real(enclosure.low), real(enclosure.high), max(map(abs, sampled))
            assert low <= min(sampled) and max(sampled) <= high and 0.5 * least_f < real(enclosure.least_f) <= least_f
            assert high - low < max(sampled) - min(sampled) + size * (2 if name == "rough" else 0.25)


@pytest.mark.parametrize("name", ["digits", "tail", "curved"])
def test_a_bound_is_decided_at_a_hair_from_an_inner_extreme(name):
    """The ratio is least near the peak of f, where no node lies."""
    coefficients, t = ["1", "1/7", "-3/4"], "3/5"
    _, ratio = ratio_of(SYSTEMS[name][2], coefficients, t)
    with mp.workprec(100):
        lowest = ratio(mp.findroot(lambda x: mp.diff(ratio, x), (0.2, 0.9), solver="anderson"))
    scaled = int(mp.floor(mp.log(lowest) * 10**12))
    for numerator, verdict in ((scaled, "proved"), (scaled + 1, "failed")):
        claim = pressure_claim(name, coefficients, t, lower=f"{numerator}e-12")
        assert hdsym.check(hdsym.Certificate(json.dumps(claim))).verdict == verdict


@pytest.mark.parametrize("name", ["digits", "tail", "curved"])
@pytest.mark.parametrize("tolerance", [10, 1e-3, 1e-20])
def test_the_planned_error_bounds_the_distance_to_the_interpolant(name, tolerance):
    coefficients = ["3", *["0"] * 23, "1/9"]
    segment = segment_of(pressure_claim(name, coefficients, "3/5", upper="0"))
    with ctx.workprec(128):
        values, error, slope_error = segment.interpolate(segment.local, arb(tolerance))
    n = len(values.f) - 1
    f, ratio = ratio_of(SYSTEMS[name][2], coefficients, "3/5")
    with mp.workprec(128):
        points = [(1 + mp.cospi(real(i) / n)) / 2 for i in range(n + 1)]
        for g in (f, lambda x: (ratio(x) - 1) * f(x)):
            values = list(map(g, points))

            def miss(x, g=g, values=values):
                weights = [(-1) ** i / (x - node) / (1 if 0 < i < n else 2) for i, node in enumerate(points)]
                return mp.fdot(weights, values) / mp.fsum(weights) - g(x)

            for x in map(real, ("0.013", "0.47", "0.991")):
                assert abs(miss(x)) <= ends(error)[1] <= tolerance
                assert abs(mp.diff(miss, x, h=1e-12)) / 2 <= ends(slope_error)[1] + 1e-22


def test_the_widened_values_allow_for_a_polynomial_that_the_nodes_cannot_see():
    """T_24 is 1 at all 13 nodes, so only the error of lemma 1 stands for it."""
    previous, chebyshev = [1], [0, 1]
    for _ in range(23):
        previous, chebyshev = chebyshev, [2 * a - b for a, b in zip([0, *chebyshev], [*previous, 0, 0], strict=True)]
    claim = pressure_claim("digits", [str(a) for a in chebyshev], "3/5", upper="9")
    assert hdsym.check(hdsym.Certificate(json.dumps(claim))).verdict == "failed"
    segment = segment_of(claim)
    segment.plan.ellipse = lambda *arguments: (arb(2), 13)
    with ctx.workprec(128):
        assert all(value.overlaps(arb(1)) for value in segment.interpolate(segment.local, arb(1)).values.f)
        assert segment.enclose(arb(1)) is None


def test_the_error_of_a_tail_counts_at_the_nodes_and_again_between_them(monkeypatch):
    monkeypatch.setattr(plans, "_TAIL_SPARE_BITS", ctx.prec - 1)
    segment = segment_of(pressure_claim("tail", ["1"], "3/5", upper="1"))
    [[error]] = (term.errors for term, _ in segment.residuals.terms(segment.local) if term.errors)
    [[value]] = segment.residuals.at(segment.local, [arb(1)], "one").residuals
    assert error > 1e-3 and holds(value, ratio_of(SYSTEMS["tail"][2], ["1"], "3/5")[1](real(1)) / mp.e - 1)
    found = segment.interpolate(segment.local, arb(1e-9))
    assert found.error > 0.99 * error and all(value.rad() > 0.99 * error for value in found.values.residuals[0])
    assert found.slope_error > error


def test_a_radius_must_exceed_one():
    with pytest.raises(Unbounded):
        aliasing(arb(1), arb(0.5), LINE)


@pytest.mark.parametrize("n", [12, 16, 28])
def test_bend_bounds_the_distance_to_the_chord(n):
    generator = random.Random(n)
    for waves in ({1: 1}, {n: 1}, {n // 2: -3}, {k: generator.randint(-9, 9) for k in range(n + 1)}):
        with mp.workprec(64):
            halves = [mp.fsum(c * mp.cospi(real(k * i) / (2 * n)) for k, c in waves.items()) for i in range(2 * n + 1)]
        bend = ends(chord_error(interpolant([arb(float(value), 1e-12) for value in halves[::2]]), n))[1]
        gap = max(abs(halves[i] - (halves[i - 1] + halves[i + 1]) / 2) for i in range(1, 2 * n, 2))
        assert gap <= bend
        assert len(waves) > 1 or n in waves or bend < 1.6 * gap


A = 2**318 - 1
U = 1 - Fraction(1, 2**128)


@pytest.mark.parametrize(
    ("coefficients", "others"),
    [([A] * 8, [-A] * 8), ([U, Fraction(1, 2**441), *[U] * 128], [-U] * 64)],
    ids=["integers", "balls"],
)
@pytest.mark.parametrize("precision", [64, 128, 256, 700])
def test_polynomials_whose_product_flint_gets_wrong(coefficients, others, precision, monkeypatch):
    """FLINT 3.6.0 gives a coefficient of these products the wrong sign. The checker takes no such product."""
    with ctx.workprec(precision):
        for factor, point in ((coefficients, others[0]), (others, coefficients[0]), (coefficients, U), (others, -U)):
            exact, balls = sum(a * point**k for k, a in enumerate(factor)), [ball(Fraction(a)) for a in factor]
            x = ball(Fraction(point))
            found = [terms._horner(balls, [x] * 70)[-1], tails.translated(balls, x)[0]]
            with monkeypatch.context() as patch:
                patch.setattr(terms, "_LONG_POLYNOMIAL", 2 * precision)
                found += terms._horner(balls, [x])
            scale = sum(abs(a * point**k) for k, a in enumerate(factor))
            for value in found:
                assert lower(value) <= exact <= upper(value) < lower(value) + Fraction(scale) / 2 ** (precision - 20)


def test_a_test_function_with_such_coefficients_is_judged_rightly():
    f = function(piece(*[str(A)] * 8, centre=str(-A), radius=str(A)))  # A·Σ (1 + x/A)^k, which is nearly constant.
    for t, verdict in (("0.6309", "proved"), ("0.6310", "failed")):
        claim = certificate(maps("x/3", "(x + 2)/3"), lower=bound(t, f))
        assert hdsym.check(hdsym.Certificate(json.dumps(claim))).verdict == verdict


def test_sharing_out_the_work_changes_no_verdict(monkeypatch):
    monkeypatch.setattr(plans, "_LONG_SHARED_NODES", 0)
    monkeypatch.setattr(plans, "POINTS_A_TASK", 5)
    monkeypatch.setattr(terms, "_REMEMBERED", 30)
    for t, verdict in (("0.49", "proved"), ("0.532", "failed")):
        claim = certificate({"alphabet": "1, 2"}, lower=bound(t, function(piece("1", "-0.55", "0.17"))))
        assert hdsym.check(hdsym.Certificate(json.dumps(claim)), jobs=2).verdict == verdict


def test_the_oracle_can_refuse():
    assert holds(arb(1, 0.5), 1.25) and not holds(arb(1, 0.5), 1.75)
