"""The method `nodes` on series: its margins against direct evaluation, and its verdicts at a hair."""

import json
import random
from fractions import Fraction
from pathlib import Path

import pytest
from flint import arb, arb_poly, ctx

import hdsym
from hdsym.checker import plans
from hdsym.checker.balls import ball
from hdsym.checker.line import series
from hdsym.checker.line.nodes import Segment
from hdsym.checker.line.series import Expansion, LocalMap
from hdsym.checker.method import CheckOptions
from hdsym.checker.proof import verify
from hdsym.model.certificate import read_certificate
from tests.builders import bound, certificate, function, piece
from tests.checker.oracles import mp, real

LONG = Path(__file__).parents[2] / "certs" / "examples" / "E2-1000-digits.json"


@pytest.fixture
def only_series(monkeypatch):
    monkeypatch.setattr(plans, "_LONG_SERIES", 0)
    monkeypatch.setattr(Segment, "interpolate", lambda *arguments: pytest.fail("the series did not decide"))


def claim(coefficients, t, frame=("1/2", "1/2"), **pressures):
    f = function(piece(*coefficients, centre=frame[0], radius=frame[1]))
    bounds = {side: bound(t, f, pressure=value) for side, value in pressures.items()}
    return certificate({"alphabet": "1, 3"}, "pressure", **bounds)


def ratio_of(coefficients, t, frame=("1/2", "1/2")):
    def f(x):
        return mp.polyval([real(a) for a in reversed(coefficients)], (x - real(frame[0])) / real(frame[1]))

    return lambda x: mp.fsum((a + x) ** (-2 * real(t)) * f(1 / (a + x)) for a in (1, 3)) / f(x)


@pytest.mark.parametrize("frame", [("1/2", "1/2"), ("1/3", "2")])
@pytest.mark.parametrize("seed", range(4))
def test_margins_hold_every_sampled_ratio(only_series, frame, seed):
    generator = random.Random(seed)
    coefficients, t = ["3", *(f"{generator.randint(-30, 30)}/100" for _ in range(8))], f"{generator.randint(1, 20)}/10"
    ratios = [ratio_of(coefficients, t, frame)(real(k) / 100) for k in range(101)]
    below, above = int(mp.floor(100 * mp.log(min(ratios)))) - 9, int(mp.ceil(100 * mp.log(max(ratios)))) + 9
    data = read_certificate(claim(coefficients, t, frame, lower=f"{below}/100", upper=f"{above}/100"))
    for side, pressure in (("lower", below), ("upper", above)):
        [(_, enclosure)] = verify(data, CheckOptions()).margins[side]
        sampled = [value / mp.exp(real(pressure) / 100) - 1 for value in ratios]
        assert real(enclosure.low) <= min(sampled) and max(sampled) <= real(enclosure.high)


def test_a_bound_is_decided_at_a_hair_from_an_inner_extreme(monkeypatch):
    monkeypatch.setattr(plans, "_LONG_SERIES", 0)
    coefficients, t = ["1", "1/7", "-3/4"], "3/5"
    ratio = ratio_of(coefficients, t)
    with mp.workprec(100):
        lowest = ratio(mp.findroot(lambda x: mp.diff(ratio, x), (0.2, 0.9), solver="anderson"))
        scaled = int(mp.floor(mp.log(lowest) * 10**9))
    for numerator, verdict in ((scaled, "proved"), (scaled + 1, "failed")):
        text = json.dumps(claim(coefficients, t, lower=f"{numerator}e-9"))
        assert hdsym.check(hdsym.Certificate(text)).verdict == verdict


@pytest.mark.parametrize("steps", [("1/4", "0"), ("-1/3", "1/5"), ("0", "-1"), ("1e-9", "0")])
@pytest.mark.parametrize("bits", [3, 60])
def test_a_step_in_t_changes_a_term_by_what_is_enclosed(steps, bits):
    with ctx.workprec(300):
        local, (t_step, pressure_step) = LocalMap(arb(0), arb(0), arb(0.375), arb(0.25)), map(arb, steps)
        term = Expansion([64, -20, 9], -6, Fraction(1, 2**bits))
        coefficients, error = series._small_change(term, local, t_step, pressure_step, arb(2) ** -bits)
        assert error < arb(2) ** (8 - bits)  # In the norm with the derivative, which counts u^k k + 1 times.
        for u, side in ((-1, 1), (-1, -1), (0.25, 1), (1, -1)):
            weight = (local.slope / (1 + local.c * u) ** 2) ** t_step / pressure_step.exp()
            truth = (arb_poly(term.integers)(u) / 64 + side * ball(term.error)) * (weight - 1)
            assert abs(arb_poly(coefficients)(u) - truth) < error + arb(2) ** -200
            slope = arb_poly(term.integers).derivative()(u) / 64 * (weight - 1)
            slope -= truth / (weight - 1) * weight * 2 * t_step * local.c / (1 + local.c * u)
            assert abs(arb_poly(coefficients).derivative()(u) - slope) < error + arb(2) ** -200


def test_what_is_cut_off_enters_the_error():
    halves, error, slope_error = Expansion([1000, 500, -7, 20], -3, Fraction(1)).in_chebyshev(31)
    assert (halves, error) == ([125, 31.25], 1 + 27 / 8) and slope_error >= 1 + (2 * 7 + 3 * 20) / 8


def test_values_at_nodes(monkeypatch):
    monkeypatch.setattr(plans, "ROUGH", 80)
    integers = [3, -1, 4, 1, -5, 9, 2]
    with ctx.workprec(80):
        for i, value in enumerate(Expansion(integers, -2, Fraction(0)).in_chebyshev(0).at_nodes(8)[0]):
            u = ball(Fraction(i, 8)).cos_pi()
            assert (
                abs(value - sum(a * u**k if k else a for k, a in enumerate(integers) if i != 4 or not k) / arb(4))
                < 1e-18
            )


def test_a_thousand_digits_are_proved_and_one_changed_digit_is_not(only_series):
    assert hdsym.check(LONG, jobs=2).verdict == "proved"
    data = json.loads(LONG.read_text())
    coefficients = data["lower"]["f"][0]["pieces"][0]["coefficients"]
    coefficients[400] = str(Fraction(coefficients[400]) + Fraction(1, 10**998))
    assert hdsym.check(hdsym.Certificate(json.dumps(data))).verdict == "failed"
