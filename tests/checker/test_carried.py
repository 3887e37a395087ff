"""Carried polynomials: what sympy generates, and what both checkers and both methods make of it."""

import json
import random
import re
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest
import sympy

import hdsym
from hdsym.api import searching
from hdsym.checker import proof
from hdsym.checker.line import carried as confirming
from hdsym.model import limits
from hdsym.model.formula import ONE, number
from hdsym.model.grammar import parse_constant
from hdsym.symbolic.generator import generate
from tests.guards.verdicts import by_check, by_referee

PAGE = (Path(__file__).parents[2] / "docs" / "derivative-certificate.md").read_text(encoding="utf-8")
SYSTEMS = {
    "rounded": ({"alphabet": [1, 2]}, {"digits": 3}),
    "long": ({"alphabet": [1, 3, 7]}, {"digits": 12}),
    "exact": ({"alphabet": "2, 4, 6, 8, 10"}, {"above": "1/2", "elementary": True}),
    "states": ({"alphabet": [1, 2], "forbid": ["121"]}, {"digits": 6}),
    "irrational": ({"angle": "2*pi/9"}, {"digits": 8}),
    "tail": ({"hecke": "3"}, {"digits": 4}),
    "rational": ({"interval": [0, 1], "maps": ["x/3 + x^2/10", "1 - 1/(3 + x + x^2)"]}, {"digits": 6}),
    "rational, irrational": ({"interval": [0, 1], "maps": ["x/pi + x^3/20", "(x + 2)/3"]}, {"digits": 6}),
    "mixed": ({"interval": [0, 1], "maps": ["sin(x)/3", "1/(1 + x/2)"]}, {"digits": 6}),
}


def example():
    return json.loads(re.search(r"```json\n(.*?)```", PAGE, re.DOTALL)[1])


@cache
def generated(name):
    system, goal = SYSTEMS[name]
    return str(hdsym.prove(system, method="derivative", **goal).certificate)


def pieces(data):
    return [piece for function in data["lower"]["f"] for piece in function["pieces"]]


def polynomials(data):
    return [polynomial for piece in pieces(data) for polynomial in piece.get("derivatives", ())]


@pytest.fixture
def answers(tmp_path):
    """Of the method nodes, the method derivative and the referee."""

    def ask(data):
        path = tmp_path / "certificate.json"
        path.write_text(json.dumps(data), encoding="utf-8")
        return by_check(path), by_check(path, method="derivative"), by_referee(path)

    return ask


def verdicts(found):
    return [answer.verdict for answer in found]


def test_the_example_of_the_specification(answers):
    assert verdicts(answers(example())) == ["proved"] * 3


@pytest.mark.parametrize("name", SYSTEMS)
def test_what_prove_writes_convinces_everyone(name, answers):
    data = json.loads(generated(name))
    assert polynomials(data) and verdicts(answers(data)) == ["proved"] * 3


def test_short_polynomials_are_exact_and_both_bounds_share_the_long_ones():
    assert [polynomial.get("error") for polynomial in polynomials(json.loads(generated("exact")))] == [None] * 5
    data = json.loads(generated("long"))
    assert data["upper"]["f"] == "lower"
    assert [(each["branch"], "error" in each) for each in polynomials(data)] == [("1", True), ("3", True), ("7", True)]


def test_nodes_writes_no_polynomials():
    assert "derivatives" not in str(hdsym.prove([1, 2], digits=3, method="nodes").certificate)


@pytest.mark.parametrize("name", SYSTEMS)
def test_a_change_of_one_unit_in_any_coefficient_is_refused(name, answers):
    data, generator = json.loads(generated(name)), random.Random(5)
    places = [(each, pair, k) for each in polynomials(data) for pair in each["coefficients"] for k in (0, 1)]
    for polynomial, pair, k in places if name in ("rounded", "exact") else generator.sample(places, 6):
        old, unit = pair[k], 2 * Fraction(polynomial.get("error", "1e-300"))
        pair[k] = str(Fraction(old) + generator.choice([1, -1]) * unit)
        found = answers(data)
        assert verdicts(found) == ["failed"] * 3 and "off by more than the stated error" in found[0].text
        pair[k] = old


def test_a_coefficient_that_is_left_out_counts_as_zero(answers):
    data = example()
    polynomials(data)[0]["coefficients"].pop()
    assert verdicts(answers(data)) == ["failed"] * 3


def test_a_polynomial_that_no_proof_uses_is_confirmed_too(answers):
    data = example()
    (used,) = pieces(data)
    data["system"]["forbid"] = ["10 10"]  # The state "10" is then left out of the lower bound.
    data["lower"] |= {"t": "0.1"}
    used["derivatives"].append({"branch": "10", "function": "1", "piece": "1", "coefficients": [["1", "1"]]})
    assert verdicts(answers(data)) == ["failed"] * 3
    used["derivatives"].pop()
    assert verdicts(answers(data)) == ["proved"] * 3


def test_the_polynomials_of_an_upper_bound_with_its_own_function_are_confirmed(answers):
    data = example()
    data["upper"] = example()["lower"] | {"t": "0.7"}
    assert verdicts(answers(data)) == ["proved"] * 3
    data["upper"]["f"][0]["pieces"][0]["derivatives"][0]["coefficients"][0][0] = "19"
    assert verdicts(answers(data)) == ["failed"] * 3


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"branch": "3"}, "no single branch with the symbol 3"),
        ({"branch": "-2"}, "no single branch with the symbol -2"),
        ({"branch": "--2"}, "not a positive whole number"),
        ({"branch": "6"}, "two polynomials for one branch"),
        ({"function": "2"}, "no piece 1 of function 2"),
        ({"piece": "2"}, "no piece 2 of function 1"),
        ({"piece": "0"}, "not a positive whole number"),
        ({"error": "-1"}, "must not be negative"),
        ({"coefficients": []}, "list of at least 1"),
        ({"coefficients": [["18"]]}, "list of two"),
        ({"coefficients": [["18", "-56"], ["14", "-18"], ["4", "8"], ["0", "0"]]}, "more than 3 coefficients"),
        ({"p": []}, "has the key 'p'"),
    ],
    ids=str,
)
def test_a_malformed_polynomial_is_an_error(change, cause, answers):
    data = example()
    polynomials(data)[0].update(change)
    found = answers(data)
    assert verdicts(found) == ["error"] * 3 and cause in found[0].text


def with_maps(*maps, **polynomial):
    """f = 1 at t = 1/10, carrying p̂ = −2γt for the first map."""
    data = example() | {"system": {"interval": ["0", "1"], "maps": list(maps)}}
    carried = {"branch": "1", "function": "1", "piece": "1", "coefficients": [["0", "0"]]} | polynomial
    data["lower"] = {
        "t": "0.1",
        "f": [{"states": ["@I"], "pieces": [{"coefficients": ["1"], "derivatives": [carried]}]}],
    }
    return data


def test_only_a_single_moebius_branch_with_no_pole_at_the_centre_is_carried(answers):
    in_tail, pole = example() | {"layout": {"cutoff": "5"}}, example()
    pieces(pole)[0]["centre"] = "-2"
    for data, cause in [
        (with_maps("sin(x)/3", "(x + 2)/3"), "not written as a Möbius map"),
        (in_tail, "no single branch with the symbol 6"),
        (pole, "pole at the centre"),
    ]:
        found = answers(data)
        assert verdicts(found) == ["error"] * 3 and cause in found[0].text


def test_the_count_of_coefficients_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "CARRIED_COEFFICIENTS", limits.CARRIED_COEFFICIENTS._replace(most=5))
    with pytest.raises(hdsym.InputError, match="carried polynomials of a bound passes the limit"):
        hdsym.check(hdsym.Certificate(json.dumps(example())))


@pytest.mark.parametrize(("excess", "verdict"), [(0, "proved"), (Fraction(1, 10**4000), "failed")])
def test_exact_arithmetic_decides_what_balls_cannot(excess, verdict):
    value = Fraction(-2, 3) + Fraction(1, 700) + excess
    data = with_maps("1/(3 + x)", "(x + 2)/3", error="1/700", coefficients=[["0", str(value)]])
    assert hdsym.check(hdsym.Certificate(json.dumps(data))).verdict == verdict


def test_an_irrational_matrix_needs_an_error():
    data = with_maps("x/pi", "(x + 2)/3", coefficients=[["1e-60", "0"]], error="1e-50")
    assert hdsym.check(hdsym.Certificate(json.dumps(data)))
    data = with_maps("1/(sqrt(2)^2*2 + x)", "(x + 2)/3", coefficients=[["0", "-1/2"]])
    result = hdsym.check(hdsym.Certificate(json.dumps(data)))
    assert result.verdict == "undecided" and "needs a positive error" in result.reason


@pytest.mark.parametrize("budget", ["_MOST_BITS", "_MOST_EXACT_WORK"])
def test_a_polynomial_too_large_to_confirm_is_undecided(budget, monkeypatch):
    exact = hdsym.Certificate(json.dumps(with_maps("1/(3 + x)", "(x + 2)/3", coefficients=[["0", "-2/3"]])))
    assert hdsym.check(exact).verdict == "proved"
    monkeypatch.setattr(confirming, budget, 2)
    assert hdsym.check(exact).verdict == "undecided"


def test_the_method_bounds_from_the_carried_numbers(monkeypatch):
    """With the confirmation switched off, a wrong coefficient still spoils the bound on the derivative."""
    monkeypatch.setattr(proof, "_confirm_any_carried", lambda *arguments: None)
    data = json.loads(generated("exact"))
    before = hdsym.check(hdsym.Certificate(json.dumps(data)), method="derivative").margins
    polynomials(data)[0]["coefficients"][0][0] = "200"
    after = hdsym.check(hdsym.Certificate(json.dumps(data)), method="derivative").margins
    assert after["lower"][1] - after["lower"][0] > 1.5 * (before["lower"][1] - before["lower"][0])


def test_the_stated_error_enters_the_bound(answers, monkeypatch):
    monkeypatch.setattr("hdsym.checker.plans.Plan.most_boxes", lambda *arguments: 50)
    data = example()
    polynomials(data)[0]["error"] = "1e9"
    found = answers(data)
    assert verdicts(found) == ["proved", "undecided", "proved"] and "stated errors" in found[1].text


def moebius(*entries):
    alpha, beta, gamma = map(parse_constant, entries)
    return confirming.LocalQuotient((beta, alpha), (ONE, gamma), True)


def test_what_is_generated_for_a_rational_map_is_the_derivative():
    u, t = sympy.symbols("u t")
    top, bottom, f, g = [1, 2, 0, -1], [1, 1, 3, 0], [3, -1, 2], [1, 2, -1]
    P, Q, F, G = (sum(a * u**k for k, a in enumerate(each)) for each in (top, bottom, f, g))
    quotient = confirming.LocalQuotient(tuple(map(number, top)), tuple(map(number, bottom)), False)
    pairs, error = generate(quotient, *([*map(Fraction, each)] for each in (f, g)), 20)
    slope, ratio = (P / Q).diff(u), G.subs(u, P / Q) / F
    truth = (ratio.diff(u) + t * slope.diff(u) / slope * ratio) * slope * Q**5 * F**2
    assert error == 0 and sympy.cancel(truth - sum((a + b * t) * u**k for k, (a, b) in enumerate(pairs))) == 0


def test_prove_carries_by_default_and_says_so():
    result = hdsym.prove("1..70", digits=8)
    assert result.carried == tuple(range(1, 16)) and result.to_json()["carried"][-1] == "15"
    assert "every term but for the digits from 16 on" in str(result)
    assert hdsym.prove([1, 2], digits=8, method="nodes").carried == ()
    assert hdsym.prove({"interval": [0, 1], "maps": ["sin(x)/3", "x/4 + x^2/9 + 1/2"]}, digits=8).carried == (2,)


def test_one_proof_is_checked_once(monkeypatch):
    calls = []
    monkeypatch.setattr("hdsym.api.verifying.verify", lambda *given: calls.append(given[2]) or proof.verify(*given))
    assert hdsym.prove([1, 2]).carried == (1, 2) and calls == ["derivative"]


def test_the_pipeline_steps_aside_past_its_size_unless_it_is_asked_for(monkeypatch):
    monkeypatch.setattr(searching, "MOST_CARRIED_BYTES", 500)
    result = hdsym.prove([1, 2])
    assert result and result.carried == () and "--method derivative adds them" in str(result)
    assert hdsym.prove([1, 2], method="derivative").carried == (1, 2)


def test_the_pipeline_steps_aside_where_it_cannot_decide(monkeypatch):
    monkeypatch.setattr(confirming, "_MOST_BITS", 2)
    result = hdsym.prove([1, 2])
    assert result and result.carried == () and not hdsym.prove([1, 2], method="derivative")


def by_differentiation(matrix, f, g):
    """The pairs of p̂, from sympy's derivative of the term itself."""
    u, t, w = sympy.symbols("u t w")
    alpha, beta, gamma = matrix
    f, p = sum(a * u**k for k, a in enumerate(f)), sum(a * (alpha * u + beta) ** k / w**k for k, a in enumerate(g))
    term = p / f  # Without its factor w^(−2t), where w = 1 + γu.
    slope = term.diff(u) + gamma * (term.diff(w) - 2 * t * term / w)
    cleared = sympy.expand(sympy.cancel(slope * f**2 * w ** len(g)).subs(w, 1 + gamma * u))
    return [tuple(cleared.coeff(u, k).coeff(t, i) for i in (0, 1)) for k in range(12)]


@pytest.mark.parametrize(
    ("matrix", "f", "g"),
    [
        (("1/2", "-1/3", "1/5"), [3, -1, 2], [1, 2, 0, -1]),
        (("1/3", "1", "0"), [2, 1], [5, 0, 0]),
        (("0", "1/7", "-1/2"), [4], [1, 1]),
        (("1/2", "0", "0"), [1], [1]),
        (("1234567/7654321", "1/1000003", "1/999983"), [3, -1, 2], [1, 2, 3, -1]),
        (("sqrt(2)/3", "1/4", "sqrt(2)/10"), [3, -1], [1, 2, 1]),
    ],
    ids=str,
)
def test_what_is_generated_is_the_derivative(matrix, f, g):
    pairs, error = generate(moebius(*matrix), *([*map(Fraction, v)] for v in (f, g)), 20)
    exact = by_differentiation([sympy.sympify(entry) for entry in matrix], f, g)
    assert error == (Fraction(5, 10**21) if len(matrix[0]) > 3 else 0)
    for k, pair in enumerate(exact):
        for ours, theirs in zip(pairs[k] if k < len(pairs) else (0, 0), pair, strict=True):
            assert abs(sympy.N(theirs - ours, 50)) <= error


def test_a_tie_gets_another_place():
    f = [Fraction(1, 3**100), Fraction(1, 8)]  # Too long to be exact. With this matrix and g = 1, p̂ = −f'.
    pairs, error = generate(moebius("1", "0", "0"), [f[0], f[1], f[0]], [Fraction(1)], 2)
    assert (pairs, error) == (((Fraction(-1, 8), 0),), Fraction(1, 2000))


def test_the_product_that_flint_gets_wrong_is_not_used():
    a = Fraction(2**318 - 1)
    pairs, error = generate(moebius("1", "0", "0"), [a] * 8, [-a] * 8, 300)
    assert (pairs, error) == (((0, 0),), 0)  # p = −f, so f p' − f' p = 0.


@pytest.mark.parametrize(
    "formula", ["x^1/3", "x*(x + 2)^-1", "(1/(x + 3))*(x + 1)", "x*(x + 2)^-2*(x + 2)", "x^2/9 + x^1/4"]
)
def test_both_checkers_take_the_same_maps_for_moebius_maps(formula, answers):
    result = hdsym.prove({"interval": [0, 1], "maps": [formula, "(x + 3)/4"]}, digits=2, method="derivative")
    data = json.loads(str(result.certificate))
    assert any(each["branch"] == "1" for each in polynomials(data))
    assert verdicts(answers(data)) == ["proved"] * 3
