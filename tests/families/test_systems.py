"""Families in n, parabolic points and cusps, from what a user writes to the theorem."""

from fractions import Fraction

import mpmath
import pytest
import sympy

import hdsym
from hdsym.cli.main import main
from hdsym.symbolic import t, transfer, x
from hdsym.symbolic.conversion import n


def line(*maps, interval=(0, 1), **keys):
    return {"interval": list(interval), "maps": list(maps), **keys}


def group(*generators):
    return {"generators": list(generators)}


MINUS = line("1/(2 - x)", "1/(3 - x)")
TOUCHING = {"circles": [[-1, 1], ["-2/3", 0], [0, "2/3"]]}
HALF_TURN = [[0, -1], [1, 0]]
# The decimals are truncated, and come from collocation that is not rigorous. The others are exact.
KNOWN = {
    "nearest integer": (line("1/(x + n)", "1/(x - n)", interval=("-1/2", "1/2"), n="3.."), "0.94245791211779"),
    "not Moebius": (line("1/(n + x)^2", interval=(0, "1/4"), n="2.."), "0.65607668210764"),
    "quadratic digits": (line({"map": "1/(n^2 + n + x)", "n": "1.."}, interval=(0, "1/2")), "0.48594420621248"),
    "minus": (MINUS, "0.79885836696642"),
    "touching circles": (TOUCHING, "0.75194008038202"),
    "order 2": (group([[1, 4], [0, 1]], HALF_TURN), "0.68367105376320"),
    "golden": (line("(1 + x/2)/n", n="2^n"), "0.69424191363061"),  # log φ/log 2
    "finite": (line("(x + n - 1)/10", n="1, 3, 5"), "0.47712125471966"),  # log 3/log 10
    "Farey": (line("x/(1 + x)", "1/(1 + x)"), "1"),
    "two parabolic points": (line("x/(1 + x)", "1/(2 - x)"), "1"),
    "Renyi": (line("1/(n - x)", n="2.."), "1"),
    "Lueroth": (line("(x + n - 1)/(n(n - 1))", n="2.."), "1"),
    "beside a nonlinear map": (line("x/(1 + x)", "1/2 + (x + x^2)/4"), "1"),
}
LATTICES = {
    "ideal triangle": {"angle": "2*pi/3"},
    "ideal quadrilateral": {"circles": [[0, 4], [0, 1], [1, 2], [2, 4]]},
    "three cusps": group([[1, 2], [0, 1]], [[1, 0], [2, 1]]),
    "punctured torus": group([[1, 1], [1, 2]], [[1, -1], [-1, 2]]),
}
SAME_DIMENSION = {
    "Hecke": [{"hecke": 3}, group([[1, 3], [0, 1]], HALF_TURN), TOUCHING],
    "minus": [MINUS, line("1/(n - x)", n="3..")],
}
OTHER_SPELLINGS = {
    "interleaved": [
        {"alphabet": "2.. step 2, 3.. step 4"},
        line({"map": "1/(2n + x)", "n": "1.."}, {"map": "1/(n + x)", "n": "3.. step 4"}),
    ],
    "squares": [{"alphabet": "n^2"}, line("1/(n^2 + x)", n="1..")],
    "two limit points": [line("x/(1 + 2x)", "1/(2 - x)"), line("(x + n - 1)/(x + n)", n="odd")],
    "another basis": [{"hecke": "sqrt(5)"}, group([[1, "sqrt(5)"], [0, 1]], [["sqrt(5)", -1], [1, 0]])],
    "a graph": [
        line("1/(n + x)", n="3.."),
        {
            "intervals": {"A": [0, 1], "B": [0, 2]},
            "edges": [{"from": "A", "to": "B", "map": "2/(n + x)"}, {"from": "B", "to": "A", "map": "2/(2n + x)"}],
            "n": "3..",
        },
    ],
}


def assert_agree(systems, digits):
    results = [hdsym.prove(system, digits=digits) for system in systems]
    assert all(results) and max(each.lower for each in results) < min(each.upper for each in results)


@pytest.mark.parametrize("name", KNOWN)
def test_a_known_dimension(name):
    system, value = KNOWN[name]
    result = hdsym.prove(system, digits=10)
    assert result.lower < Fraction(value) < result.upper


@pytest.mark.slow
@pytest.mark.parametrize("name", LATTICES)
def test_a_lattice_has_dimension_1(name):
    result = hdsym.prove(LATTICES[name], digits=6)
    assert result.lower < 1 < result.upper


@pytest.mark.slow
@pytest.mark.parametrize("name", SAME_DIMENSION)
def test_two_ways_to_one_dimension_agree_to_30_digits(name):
    assert_agree(SAME_DIMENSION[name], 30)


@pytest.mark.parametrize("name", OTHER_SPELLINGS)
def test_two_spellings_agree(name):
    assert_agree(OTHER_SPELLINGS[name], 8)


@pytest.mark.parametrize("system", [line("x/(1 + x)"), {"circles": [[-1, 0], [0, 1]]}, group([[1, 1], [0, 1]])])
def test_one_parabolic_point_is_not_called_empty(system):
    assert hdsym.prove(system).theorem.endswith("Then X is finite or countable, and dim_H X = 0.")


def test_a_parabolic_map_that_may_not_repeat_needs_no_cycle():
    result = hdsym.prove(MINUS, forbid=["111"], digits=3)
    assert result.upper < Fraction(1, 2) and "parabolic" not in str(result.certificate)


def test_the_pressure_of_a_family():
    result = hdsym.pressure(line("x/n^2 + 1/n", n="2.."), "3/4", digits=10)
    assert float(result.lower) < mpmath.log(mpmath.zeta(1.5) - 1) < float(result.upper)


def test_the_pressure_beside_a_parabolic_point_is_that_of_the_stated_maps():
    at_zero = hdsym.pressure(MINUS, 0, digits=8)
    assert float(at_zero.lower) < mpmath.log(2) < float(at_zero.upper)
    beyond = hdsym.pressure(MINUS, "0.8")
    assert beyond.theorem.endswith("Then P(0.8) = 0.") and beyond.lower == beyond.upper == 0


def test_overlapping_members_get_only_an_upper_bound():
    system = line("1/(n + 2x)", n="1..")
    assert hdsym.prove(system, below="1.5")
    with pytest.raises(hdsym.InputError, match="overlap"):
        hdsym.prove(system, digits=3)


def test_an_order_that_cannot_be_shown_is_undecided():
    result = hdsym.prove(line("1/(2n^2 + x)", "1/(2n + 1 + x)", n="1.."), digits=3)
    assert result.verdict == "undecided" and "interleave" in result.reason


@pytest.mark.parametrize(
    ("system", "words"),
    [
        (line("1/(n + x)"), "say which values it takes"),
        (line("x/2", n="2.."), "'n' is not used"),
        (line("N/(n + x)", n="2.."), "both N and n"),
        (line({"map": "x/2", "n": "2.."}), "both n and x"),
        (line("x/2^n", n="1.."), "alphabet 2\\^n"),
        (line("(x + n - 1)/(n(n - 1))", n="1.."), "n = 1, is undefined"),
        (line("1/(n + x) - 10^(-9)", n="2.."), "n = 1000000000"),
        (line("x/(1 + n x)", n="1.."), "distortion"),
        (line("x/sqrt(1 + x^2)", "(x + 3)/4"), "parabolic fixed point"),
        (line("x/(1 + x)", "x/2"), "reaches the parabolic point 0"),
        (line("x/(1 + x/10^5)", "(x + 10^6 - 1)/10^6"), "too weakly"),
        (group([[1, 1], [0, 1]], HALF_TURN), "elliptic"),
    ],
)
def test_a_refusal_names_its_cause(system, words):
    with pytest.raises(hdsym.InputError, match=words):
        hdsym.prove(system, digits=3)


def test_a_family_in_sympy():
    y, k = sympy.symbols("y n")
    system = hdsym.System(interval=[0, 1], maps=[2 / (k + y)], n="3..")
    assert system.maps == [2 / (n + x)] and "one map for each n in {k : k >= 3}" in str(system)


@pytest.mark.parametrize("formula", ["2/(n + x)", "1 - 1/(n - x)", "(x + n - 1)/(n(n - 1))", "1/(n + x)^2"])
def test_the_operator_of_a_family_is_its_sum(formula):
    system = hdsym.System(**line(formula, n="3.."))
    [member], f, place = system.maps, 1 + x**2, {x: sympy.Rational(1, 3), t: 4}
    term = (abs(member.diff(x)) ** t * f.subs(x, member)).subs(place)
    image = transfer(system, f).subs(place).replace(sympy.Sum, lambda each, ends: sum_to_400(each, *ends[:2]))
    assert abs(float(image) / sum_to_400(term, n, 3) - 1) < 1e-12


def sum_to_400(term, index, first):
    return sum(map(sympy.lambdify(index, term, "math"), range(first, 400)))


def test_the_operator_of_a_parabolic_system_and_of_its_certificate():
    assert transfer(MINUS, 1, 1) == (2 - x) ** -2 + (3 - x) ** -2
    induced = transfer(hdsym.prove(MINUS, digits=3).certificate, 1)
    assert set(induced) == {"@I", "#1.0"} and induced["@I"].has(sympy.zeta)


def test_audit_and_batch(tmp_path, capsys):
    assert hdsym.audit(MINUS, "0.7988 +- 0.0001").verdict == "proved"
    manifest = tmp_path / "jobs.toml"
    manifest.write_text('digits = 4\n[[job]]\nname = "a"\ninterval = [0, 1]\nmaps = ["2/(n + x)"]\nn = "3.."\n')
    assert main(["batch", str(manifest), "-o", str(tmp_path / "out"), "--jobs", "1"]) == 0
    assert hdsym.check(tmp_path / "out" / "a.json").lower == Fraction("0.9039")
