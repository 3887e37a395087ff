"""`prove` with the user's own f, and the domains and rounded copies of a certificate."""

import json
from fractions import Fraction

import pytest
import sympy
from sympy import Piecewise, Rational

import hdsym
from hdsym import InputError
from hdsym.cli.main import main
from hdsym.symbolic import t, x

E2 = Fraction("0.5312805062772")
EVEN = [2, 4, 6, 8, 10]


def width(result):
    assert result.lower < E2 < result.upper
    return result.upper - result.lower


def test_the_certificate_holds_the_function_that_was_given():
    result = hdsym.prove(EVEN, f=3 - x, above="1/2")
    assert result and result.lower == Fraction(1, 2) and result.certificate.test_functions() == {"@I": 3 - x}


def test_the_bounds_are_the_best_that_the_function_proves():
    best = hdsym.prove(EVEN, f="3 - x")
    step = (best.upper - best.lower) / 20
    assert hdsym.prove(EVEN, f="3 - x", above=best.lower + step).verdict == "undecided"
    assert hdsym.prove(EVEN, f="3 - x", below=best.upper - step).verdict == "undecided"


def test_a_function_that_fails_refutes_nothing():
    result = hdsym.prove([1, 2], f=1, above="0.53")
    assert result.verdict == "undecided" and not result.theorem
    assert "may still be true" in result.reason and "fails at x =" in result.reason


def test_the_reason_is_about_the_claim_and_not_its_opposite():
    result = hdsym.prove({"interval": [0, 1], "maps": ["x/4", "x/4 + 1/20", "x/4 + 3/4"]}, f=1, below="0.7")
    assert result.verdict == "undecided" and "fails at x =" in result.reason and "overlap" not in result.reason


def test_a_function_may_prove_the_opposite():
    result = hdsym.prove([1, 2], f="3 - x", above="0.7")
    assert result.verdict == "failed" and E2 < result.upper <= Fraction("0.7")


def test_a_bound_at_which_the_sum_diverges_follows_from_a_better_one():
    assert hdsym.prove("even", f=1, above="0.4").lower > Fraction(1, 2)


def test_each_component_has_its_own_exponent():
    maps = ["x/9", "(x + 2)/9", "(x + 2)/5", "(x + 4)/5"]
    system = {"interval": [0, 1], "maps": maps, "forbid": ["31", "32", "41", "42"]}
    assert hdsym.prove(system, f=1).digits.startswith("0.43067655807339305")  # log 2 / log 5
    assert hdsym.prove(system, f=1, above="0.43").lower == Fraction("0.43")


def test_a_function_that_is_not_positive():
    result = hdsym.prove([1, 2], f="x - 1/2")
    assert result.verdict == "undecided" and "not positive near x =" in result.reason


def test_the_domain_can_be_imposed():
    result = hdsym.prove([1, 2], f="2 - x", domain=(0, 1))
    assert result.certificate.domains() == {"@I": [sympy.Interval(0, 1)]}
    assert width(result) > width(hdsym.prove([1, 2], f="2 - x"))


@pytest.mark.parametrize(
    "f", [{1: "3 - x", 2: "3.01 - x"}, {"11": "3 - x", (1, 2): "3.01 - x", "2 1": "3.02 - x", 22: "3.03 - x"}]
)
def test_each_digit_or_word_has_its_function_on_its_cylinder(f):
    result = hdsym.prove([1, 2], f=f)
    assert width(result) < Fraction(1, 10) and "continued fractions" in result.theorem
    pieces = [piece for function in result.certificate._data.lower.functions for piece in function.pieces]
    points = ["0.64", "0.4"] if len(f) == 2 else ["0.6", "0.72", "0.38", "0.42"]
    for point, piece, formula in zip(points, pieces, f.values(), strict=True):
        assert piece.coefficients == (Fraction(formula.split()[0]), -1)
        assert Fraction(piece.domain[0]) < Fraction(point) < Fraction(piece.domain[1])


@pytest.mark.parametrize("f", [3 - x, {"1": 3 - x, "22": "3.01 - x"}])
def test_functions_for_blocks_are_for_the_blocks_as_maps(f):
    result = hdsym.prove({"blocks": ["1", "22"]}, f=f)
    assert Fraction("0.33") < result.lower < Fraction("0.3554") < result.upper < Fraction("0.37")
    assert [sympy.cancel(T) for T in result.certificate.system.maps] == [1 / (x + 1), (x + 2) / (2 * x + 5)]


@pytest.mark.parametrize("first", [x < Rational(1, 2), x > Rational(1, 2)])
def test_a_piecewise_function_with_open_conditions(first):
    result = hdsym.prove([1, 2], f=Piecewise((3 - x, first), (3 - x + x**2 / 100, True)))
    one, other = result.certificate.domains()["@I"]
    assert width(result) < Fraction(1, 10) and one & other == sympy.FiniteSet(Rational(1, 2))


@pytest.mark.parametrize(
    ("keywords", "says"),
    [
        ({"f": "exp(x)"}, "must be a polynomial"),
        ({"f": sympy.sqrt(x + 1)}, "must be a polynomial"),
        ({"f": (x + 1) ** 2 + sympy.pi}, "must be a polynomial"),
        ({"f": 1 - t}, "stands for the exponent"),
        ({"f": 0.5}, "not exact"),
        ({"f": {7: 1}}, "names no digit"),
        ({"f": {"": 1}}, "names no digit"),
        ({"f": {"#1.0": 1}}, "names no state"),
        ({"f": {"12": 1, "1 2": 2}}, "two keys"),
        ({"f": {"2 1": 1}, "forbid": "121,212"}, "has no function"),
        ({"f": Piecewise((1, x**2 < 2), (2, True))}, "must compare x"),
        ({"f": "missing.tex"}, "no such file"),
        ({"f": 1, "digits": 3}, "goes with none"),
        ({"f": 1, "above": 0, "elementary": True}, "goes with none"),
    ],
)
def test_refusals(keywords, says):
    with pytest.raises(InputError, match=says):
        hdsym.prove([1, 2], **keywords)


def test_a_rounded_copy_carries_new_polynomials():
    first = hdsym.prove([1, 2], digits=3, method="derivative").certificate
    copy = first.rounded(7**6)
    old, new = (each._data.lower.functions[0].pieces[0] for each in (first, copy))
    assert all(
        abs(a - b) <= Fraction(1, 2 * 7**6) and 7**6 % b.denominator == 0
        for a, b in zip(old.coefficients, new.coefficients, strict=True)
    )
    assert len(new.derivatives) == 2 and new.derivatives != old.derivatives and hdsym.check(copy, referee=True)
    with pytest.raises(InputError, match="no longer a proof"):
        first.rounded(10)


def test_the_flag_takes_a_formula_or_a_file(tmp_path, capsys):
    (tmp_path / "column.txt").write_text("3\n-1\n")
    (tmp_path / "f.toml").write_text("printed = '''\ng h\n3 1\n-1 1'''\nf = 'g'")
    answers = []
    for f in ("3 - x", tmp_path / "column.txt", tmp_path / "f.toml"):
        assert main(["prove", "2,4,6,8,10", "--f", str(f), "--json"]) == 0
        answers.append(json.loads(capsys.readouterr().out))
    assert answers[0] == answers[1] == answers[2]
