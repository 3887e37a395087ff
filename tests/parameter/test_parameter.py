"""Theorems for a whole family, against separate proofs and closed forms."""

import json
import random
from fractions import Fraction

import mpmath
import pytest
import sympy

import hdsym
from hdsym.cli.main import main
from tests.builders import maps
from tests.forgeries import parameter as forged

SLOW = pytest.mark.slow
ON_UNIT = {"interval": [0, 1]}
EDGES = [("A", "A", "x/@"), ("B", "A", "1 - x/3"), ("A", "B", "1/(@ + x)")]
# The keys with @ for the parameter, and its range.
FAMILIES = {
    "maps": (ON_UNIT | {"maps": ["1/(1 + x)", "1/(@ + x)"]}, (2, 10)),
    "forbid": (ON_UNIT | {"maps": ["1/(1 + x)", "1/(@ + x)"], "forbid": ["121"]}, (2, 3)),
    "exponent": (ON_UNIT | {"maps": ["((1 + x)^@ - 1)/8", "(x + 2)/3"]}, ("1/2", 2)),
    "long-interval": ({"interval": [0, 4], "maps": ["x/@", "4 - atan(x)/3"]}, (3, "7/2")),
    "graph": (
        {"intervals": {"A": [0, 1], "B": [0, 1]}, "edges": [{"from": s, "to": t, "map": m} for s, t, m in EDGES]},
        (2, 3),
    ),
    "family": (ON_UNIT | {"maps": ["1/(2*n + @ + x)"], "n": "1.."}, (0, 1)),
    "parabolic": (ON_UNIT | {"maps": ["x/(1 + x)", "(x + @ - 1)/@"]}, (3, 4)),
    "expanding": (ON_UNIT | {"expanding": "@*x*(1 - x)"}, (7, 8)),
    "angle": ({"angle": "@"}, ("1/2", 1)),
    "hecke": ({"hecke": "@"}, (4, 5)),
    "circles": ({"circles": [[-3, -2], [0, 0, "@"], [2, 3]]}, ("1/2", "3/2")),
    "generators": ({"generators": [[[3, 8], [1, 3]], [["@", "@^2 - 1"], [1, "@"]]]}, (7, 9)),
    "funnels": ({"funnels": ["@", "@", "@"]}, (6, 8)),
    "cusp": ({"generators": [[[1, "@"], [0, 1]], [[0, -1], [1, 0]]]}, ("7/2", 4)),
}
LONGER = ("long-interval", "funnels", "cusp", "parabolic", "generators", "exponent", "forbid")


def with_text(keys, text):
    return json.loads(json.dumps(keys).replace("@", text))


def family(name):
    keys, ends = FAMILIES[name]
    return with_text(keys, "a") | {"parameter": {"a": ends}}


def affine(*maps, ends):
    return ON_UNIT | {"maps": list(maps), "parameter": {"a": ends}}


@pytest.mark.parametrize("name", [pytest.param(name, marks=[SLOW] * (name in LONGER)) for name in FAMILIES])
def test_the_band_holds_separate_proofs_at_random_values(name):
    (keys, ends), digits = FAMILIES[name], 8 if name == "maps" else 5
    band, (low, high), generator = hdsym.prove(family(name), digits=digits), map(Fraction, ends), random.Random(name)
    assert band
    for a in (low + (high - low) * Fraction(generator.randint(0, 997), 997) for _ in range(6 if name == "maps" else 2)):
        here, alone = band.at(a), hdsym.prove(with_text(keys, f"({a})"), digits=digits + 3, method="nodes")
        assert band.lower <= here.lower < alone.lower < alone.upper < here.upper <= band.upper
        assert here.upper - here.lower <= Fraction(1, 10**digits)


def test_p_and_q_are_exact_expressions_in_the_callers_symbol():
    x, a = sympy.Symbol("x"), sympy.Symbol("lambda", positive=True)
    result = hdsym.prove(hdsym.System(interval=[0, 1], maps=[x / a, 1 - x / a], parameter={a: (2, 5)}), digits=12)
    assert result.p.free_symbols == result.q.free_symbols == {a} and not result.p.atoms(sympy.Float)
    for value in map(sympy.Rational, ("2", "3", "22/7", "5")):
        p, q = (bound.subs(a, value) for bound in (result.p, result.q))
        assert p < (sympy.log(2) / sympy.log(value)).evalf(30) < q <= p + sympy.Rational(1, 10**12)
    assert result.p.subs(a, 6) is sympy.nan
    assert (single := hdsym.prove([1, 2], digits=2)).p is None
    with pytest.raises(hdsym.InputError, match="with a parameter, and this system has none"):
        single.at(3)
    with pytest.raises(hdsym.InputError, match="needs a proof"):
        hdsym.prove([1, 2], above="0.9").at(3)


def test_the_printed_polynomials_are_those_of_the_certificate():
    result = hdsym.prove(affine("x/a", "1 - x/a", ends=(3, 4)), digits=4)
    printed = result.theorem.partition("p(a) = ")[2].partition(" and ")[0]
    assert "v = (a - 3.5)/0.5" in result.theorem
    polynomial = sympy.sympify(printed, rational=True).subs("v", sympy.Rational(2, 7))
    assert polynomial == result.p.subs("a", sympy.Rational(51, 14))


@pytest.mark.parametrize("referee", [False, True])
def test_an_index_in_the_sentence_gives_way_to_the_parameter(referee):
    system = maps({"map": "1/(n + k + x)", "n": "5.. step 2"})
    certificate = hdsym.Certificate(json.dumps(forged.family(system, q="1", name="k", layout={"cutoff": "4"})))
    assert "{5 + 2m : m >= 0}" in hdsym.check(certificate, referee=referee).theorem


def test_each_crossing_is_enclosed():
    result = hdsym.prove(affine("x/(3 + a^2)", "1 - x/(3 + a^2)", ends=(-2, 2)), crossing="1/2", digits=12)
    (first, last), (start, end) = result.crossings
    assert first < -1 < last <= first + Fraction(1, 10**12) and start < 1 < end <= start + Fraction(1, 10**12)
    assert [result.theorem.count(f"dim_H X_a {sign} 1/2") for sign in "<>"] == [2, 1]


def test_a_level_that_is_only_touched_or_never_met():
    system = affine("x/(4 + a^2)", "1 - x/4", ends=(-1, 2))
    [(low, high)] = hdsym.prove(system, crossing="1/2", digits=4).crossings
    assert low < 0 < high <= low + Fraction(1, 10**4)
    assert hdsym.prove(system, crossing="0.51").crossings == ()


def test_a_claim_for_all_values_is_proved_or_refuted_at_one():
    system = affine("x/(3 + (a - 1)^2)", "1 - x/3", ends=(0, 3))  # The greatest dimension is 0.63092975..., at a = 1.
    assert hdsym.prove(system, below="0.6309298").upper <= Fraction("0.6309298")
    refuted = hdsym.prove(system, below="0.6309297")
    assert refuted.verdict == "failed" and abs(Fraction(refuted.witness) - 1) < Fraction(1, 500)
    assert hdsym.check(refuted.certificate).lower >= Fraction("0.6309297")
    assert hdsym.prove(system, above="0.45") and hdsym.prove(system, above="0.47").witness == "3"


def test_an_upper_bound_needs_no_separation():
    assert hdsym.prove(affine("a*x", "1 - a*x", ends=("0.3", "0.6")), below="1.4")


@pytest.mark.parametrize("goal", [{"below": "1/2"}, {"crossing": 1}], ids=["at an end", "throughout"])
def test_equality_with_the_level_is_undecided(goal):
    maps = ("x/(4*a)", "1 - x/4") if "below" in goal else ("x/(1 + a)", "(1 + a*x)/(1 + a)")
    result = hdsym.prove(affine(*maps, ends=(1, 2)), **goal)
    assert result.verdict == "undecided" and "seems to agree with the threshold" in result.reason


@pytest.mark.parametrize(
    ("system", "value", "cause"),
    [
        (affine("a*x", "1 - a*x", ends=("0.1", "0.6")), "0.6", "overlap"),
        (affine("a*x/3 + 1/3", "(x + 9)/10", ends=("-1/2", "2/3")), "0", "critical point"),
        (affine("(2*a^2 - 1)*x/9 + 1/3", "(x + 9)/10", ends=(0, 1)), "sqrt(1/2)", "critical point"),
        (affine("cos(a)*x/9 + 1/3", "(x + 9)/10", ends=(1, 2)), "pi*(1/2)", "critical point"),
        (affine("x/3 + 1/(2 + 10^14*(a - 0.3737)^2)", "x/3 + 1/2", ends=(0, 1)), "0.3737", "overlap"),
        ({"hecke": "a", "parameter": {"a": [2, 3]}}, "2", "w > 2"),
        (ON_UNIT | {"expanding": "a*x*(1 - x)", "parameter": {"a": [4, 5]}}, "4", "not expanding"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_hypothesis_that_fails_is_an_error_with_its_value(system, value, cause):
    with pytest.raises(hdsym.InputError, match=cause) as error:
        hdsym.prove(system, digits=2)
    assert error.value.witness == value and f"at a = {value}," in str(error.value)


def test_a_failure_at_a_value_with_no_simple_form_is_located():
    result = hdsym.prove(affine("(exp(a) - 2)*x/9 + 1/3", "(x + 9)/10", ends=(0, 1)), digits=2)
    assert result.verdict == "undecided" and f"degenerates near a = {mpmath.nstr(mpmath.log(2), 11)}" in result.reason


@SLOW
def test_towards_a_cusp_the_message_says_how_far_it_got():
    result = hdsym.prove({"angle": "theta", "parameter": {"theta": [1, "2*pi/3"]}}, digits=2)
    assert result.verdict == "undecided" and result.witness == "2*pi/3"
    assert "degenerates near theta = 2*pi/3: a word becomes parabolic" in result.reason
    assert "as far as [1, 2]" in result.reason


def test_the_leading_component_may_change():
    loops = [("A", "x/a^2"), ("A", "1 - x/a^2"), ("B", "x/3"), ("B", "1 - x/3")]
    system = {"intervals": {"A": [0, 1], "B": [0, 1]}, "edges": [{"from": k, "to": k, "map": m} for k, m in loops]}
    result = hdsym.prove(system | {"parameter": {"a": ["3/2", 2]}}, digits=2)
    for a, dimension in (("3/2", 0.85476), ("sqrt(3)", 0.63093), ("2", 0.63093)):
        assert result.at(a).lower < dimension < result.at(a).upper


def test_a_map_that_is_not_analytic_allows_a_few_digits():
    assert hdsym.prove(affine("x/a + x^(7/2)/20", "(x + 2)/3", ends=(3, 4)), digits=2)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"parameter": {"a": [3, 2]}}, "left end below"),
        ({"parameter": {"a": [2]}}, "two ends"),
        ({"parameter": {"a": [2, "a"]}}, "parameter"),
        ({"parameter": {"a": [2, 3], "b": [2, 3]}}, "found 2 names"),
        ({"parameter": "a"}, "one name with its range"),
        ({"parameter": {"x": [2, 3]}}, "cannot be called 'x'"),
        ({"parameter": {"b": [2, 3]}}, "the only names are b, n, x"),
        ({"probabilities": ["1/2", "1/2"]}, "without a parameter"),
        ({"maps": ["x/3"]}, "occurs in no formula"),
        ({"maps": None, "expanding": "a*x mod 1"}, "changes its form"),
        ({"maps": None, "interval": None, "alphabet": [1, 2]}, "goes only with"),
        ({"maps": None, "interval": None, "julia": "z^2 + a"}, "goes only with"),
        ({"interval": None, "maps": ["z/a", "(z + i)/3"]}, "on the line"),
        ({"maps": None, "interval": None, "circles": [[0, 0, 1], [5, 1, "a"]]}, "on the line"),
    ],
    ids=str,
)
def test_bad_input_names_its_cause(keys, cause):
    system = affine("x/a", "1 - x/3", ends=(2, 3)) | keys
    with pytest.raises(hdsym.InputError, match=cause):
        hdsym.System(**{key: value for key, value in system.items() if value is not None})


def test_the_commands(tmp_path, capsys):
    def run(*words, code=0):
        assert main(list(map(str, words))) == code
        return capsys.readouterr()

    system, proof = tmp_path / "family.toml", tmp_path / "proof.json"
    system.write_text('interval = [0, 1]\nmaps = ["x/θ", "1 - x/θ"]\nparameter = { "θ" = [3, 5] }\n', encoding="utf-8")
    assert "on the whole range" in run("prove", system, "--digits", 6, "-o", proof).out
    here = json.loads(run("check", proof, "--at", 4, "--json").out)
    assert Fraction("0.499999") < Fraction(here["lower"]) < 0.5 < Fraction(here["upper"]) < Fraction("0.500001")
    assert here["theorem"].startswith("Let theta = 4,")
    assert "outside the range [3, 5]" in run("check", proof, "--at", 6, code=2).err
    [crossing] = json.loads(run("prove", system, "--crossing", "1/2", "--json").out)["crossings"]
    assert Fraction(crossing["lower"]) < 4 < Fraction(crossing["upper"])
    assert json.loads(run("prove", system, "--above", "0.44", "--json", code=1).out)["witness"] == "5"
    assert "only one of" in run("prove", system, "--above", "0.4", "--crossing", "0.4", code=2).err
    assert "needs a system with a parameter" in run("prove", "1,2", "--crossing", "1/2", code=2).err
