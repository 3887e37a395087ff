"""The periodic-point estimate, as an oracle for `prove`."""

import math
from fractions import Fraction

import mpmath
import pytest

import hdsym
from hdsym.applications.periodic_points import estimate

UNIT = {"interval": [0, 1]}
SYSTEMS = {
    "digits": {"alphabet": [1, 4, 9]},
    "forbidden words": {"alphabet": [1, 2], "forbid": ["121", "212"]},
    "reducible": {"alphabet": "1..4", "forbid": ["13", "14", "23", "24"]},
    "periodic": {"alphabet": [1, 3, 4], "forbid": ["11", "33", "34", "43", "44"]},
    "long cycles": {"alphabet": [1, 2], "forbid": ["22", "212", "2112", "21112"]},
    "julia": {"interval": [-3, 3], "maps": ["-sqrt(x + 5)", "sqrt(x + 5)"]},
    "sin and exp": {**UNIT, "maps": ["sin(x)/3", "1 - exp(-x)/2"]},
    "one way round": {**UNIT, "maps": ["x/9", "1/3 + (x + x^2)/30", "1 - 1/(5 + 2*x)"], "forbid": [[1, 2]]},
    "repeated map": {**UNIT, "maps": ["1/(2 + x)", "1/(5 + x)", "2/(4 + 2*x)"], "forbid": [[1, 2]]},
    "overlap off the limit set": {"interval": [-2, 3], "maps": ["x/3", "(x + 2)/3"]},
    "graph": {
        "intervals": {"A": [0, 1], "B": [0, "pi"]},
        "edges": [
            {"from": "A", "to": "A", "map": "x/4"},
            {"from": "B", "to": "A", "map": "1 - 1/(x + 3)"},
            {"from": "A", "to": "B", "map": "exp(x/5)"},
        ],
    },
    "angle": {"angle": "pi/4"},
    "outer circle": {"circles": [[-10, 10], [-3, -2], [1, "sqrt(3)"]]},
    "generators": {"generators": [[[20, 0], [0, "1/20"]], [["41/9", "40/9"], ["40/9", "41/9"]]]},
}


@pytest.mark.parametrize("name", SYSTEMS)
def test_prove_agrees_with_periodic_points(name):
    guess, proved = estimate(SYSTEMS[name], digits=8), hdsym.prove(SYSTEMS[name], digits=13)
    assert guess.error < 1e-8
    assert proved.lower - guess.error < guess.value < proved.upper + guess.error


def test_finite_smoothness():
    system = {**UNIT, "maps": ["(x + x^(7/2)/2)/4", "(x + x^(7/2)/2)/4 + 5/8"]}
    guess, proved = estimate(system, digits=5), hdsym.prove(system, digits=8)
    assert guess.error < 1e-5 and proved.lower - guess.error < guess.value < proved.upper + guess.error


def test_many_digits_leave_the_callers_precision_alone():
    before = mpmath.mp.prec
    guess, proved = estimate([1, 2], digits=25), hdsym.prove([1, 2], digits=35)
    assert abs(guess.value - proved.lower) < guess.error < 1e-25 and mpmath.mp.prec == before


def test_the_error_admits_that_few_periods_were_in_reach():
    guess = estimate("1..40")
    assert guess.period == 2 and abs(guess.value - hdsym.prove("1..40", digits=6).lower) < guess.error


def test_the_result_is_a_float_and_says_that_it_is_no_proof():
    guess = estimate({**UNIT, "maps": ["x/3", "(x + 2)/3"]})
    assert float(guess) == pytest.approx(math.log(2) / math.log(3), abs=1e-14)
    assert str(guess).startswith("dim ≈ 0.630929753571")
    assert "not rigorous" in repr(guess) and "heuristic error" in repr(guess)


@pytest.mark.parametrize("forbid", [["12"], ["11", "22"], [[1], [2]]])
def test_only_cycles_or_none(forbid):
    guess = estimate({"alphabet": [1, 2], "forbid": forbid})
    assert guess.value == Fraction(0) and "not rigorous" in str(guess)


@pytest.mark.parametrize(
    ("system", "keys", "cause"),
    [
        ("1..", {}, "finitely many"),
        ({"hecke": 3}, {}, "finitely many"),
        ({"alphabet": [1, 2], "known_up_to": 5}, {}, "finitely many"),
        ("1..200", {}, "raise effort"),
        ({**UNIT, "maps": ["0.6*x", "0.6*x + 0.4"]}, {}, "overlap"),
        ({**UNIT, "maps": ["x/(1 + x)", "1/(1 + x)"]}, {}, "parabolic point"),
        ({**UNIT, "maps": ["x/3", "x/3 + 0.9"]}, {}, "outside the theory"),
        ([1, 2], {"digits": 0}, "digits must be"),
        ([1, 2], {"effort": 1.5}, "effort must be"),
    ],
)
def test_what_it_refuses(system, keys, cause):
    with pytest.raises(hdsym.InputError, match=cause):
        estimate(system, **keys)


@pytest.mark.parametrize(
    "system",
    [
        {"interval": [0, 3], "maps": ["2 + sin(x/4)", "1/x"], "forbid": ["22"]},
        {
            "interval": ["-1/2", "1/2"],
            "maps": ["1/(x+2)", "1/(x+3)", "1/(x-3)", "1/(x-2)"],
            "forbid": ["13", "14", "41", "42"],
        },
        {"blocks": ["1", "22"]},
    ],
)
def test_branches_need_behave_only_along_admissible_words(system):
    assert abs(hdsym.estimate(system, digits=7).value - hdsym.prove(system, digits=7).lower) < 1e-5
