"""The enclosures that only a parameter needs, against values from mpmath and exact arithmetic."""

import random
from fractions import Fraction
from itertools import islice

import mpmath
import pytest
import sympy
from flint import acb, arb, ctx

from hdsym.checker.coefficients import evaluate
from hdsym.checker.constants import enclose, sign, without_cancellation
from hdsym.checker.evaluation import Unbounded
from hdsym.checker.parameter.polynomials import least_values
from hdsym.checker.parameter.rectangles import _chord_errors
from hdsym.checker.parameter.terms import _logarithms
from hdsym.checker.taylor_models import TaylorModels
from hdsym.model.errors import Undecided
from hdsym.model.formula import Parameter, number
from hdsym.model.grammar import parameter_as, parse_constant

CONSTANTS = [
    "cosh(a)^2 - sinh(a)^2 - 1",
    "(a^2 - 1)/(a + 1) - a + 1",
    "a^(-3) - 1/(a*a*a)",
    "sqrt(a^2 + a) - a - 1/2",
    "sqrt(a)*sqrt(1 + a)/(1 + exp(a)) - 0.3",
    "a^a - exp(a*log(a))",
    "tan(a/2) - sin(a)/(1 + cos(a))",
    "atan(a) + atan(1/a) - pi/2",
    "sin(9*a)^8 - a^7/9",
    "log(a) - a + 1",
]


def on_cell(text, low, high):
    with parameter_as(Parameter("a", number(Fraction(low)), number(Fraction(high)))):
        return parse_constant(text)


@pytest.mark.parametrize("text", CONSTANTS)
def test_a_taylor_model_holds_the_values_on_its_box(text):
    function, generator = sympy.lambdify("a", sympy.sympify(text, rational=True), "mpmath"), random.Random(text)
    with ctx.workprec(128), mpmath.workprec(200):
        for radius in (1 / 4, 1 / 16, 1 / 256):
            x, y = 1 + generator.random() / 2, generator.random() / 4
            value = TaylorModels(acb(arb(x, radius), arb(y, radius)), enclose).value(on_cell(text, 1, 2))
            assert value.is_finite() or radius == 1 / 4
            for j, k in [(-1, -1), (-1, 1), (1, -1), (1, 1), (0, 0), (generator.random(), -generator.random())]:
                true = function(mpmath.mpc(x, y) + radius * mpmath.mpc(j, k))
                assert value.overlaps(acb(*(arb(str(part), "1e-55") for part in (true.real, true.imag))))


@pytest.mark.parametrize(
    "text", ["sqrt(a)", "log(a)", "1/a", "a^(1/3)", "atan(1/(a + 1/4))", "tan(a + pi/2)", "0*log(a)", "log(a)^0"]
)
def test_a_box_that_meets_a_cut_or_a_pole_has_no_value(text):
    assert not TaylorModels(acb(arb(0, 0.5), arb(0, 0.5)), enclose).value(on_cell(text, 1, 2)).is_finite()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a", 1),
        ("a - 1", -1),
        ("a^2", 1),
        ("sinh(9*a)^2 - cosh(9*a)^2", -1),
        ("(a + 1)^2 - a^2 - 2*a - 1", 0),
        ("a*(1 - a)*(2*a - 1)", None),
        ("a*(a - 1/10^30)", None),
        ("a*(2*a - 1)^2", None),
        ("sin(2*pi*a)", None),
        ("sqrt((a - 1/2)^2) - (1/2 - a)", None),
    ],
)
def test_a_sign_holds_on_the_whole_open_cell(text, expected):
    if expected is None:
        with pytest.raises(Undecided):
            sign(on_cell(text, 0, 1))
    else:
        assert sign(on_cell(text, 0, 1)) == expected


@pytest.mark.parametrize("text", ["1/(2*a - 1)", "1/a"])
def test_a_pole_in_the_cell_or_at_its_end_is_no_change_of_sign(text):
    with pytest.raises(Undecided, match="is defined"):
        sign(on_cell(text, 0, 1))


def test_a_weight_has_no_bound_across_the_cut():
    with pytest.raises(Unbounded):
        _logarithms([acb(2), acb(-1, arb(0, 1))])


def test_only_an_identity_removes_the_parameter():
    assert without_cancellation(on_cell("cosh(a)^2 - sinh(a)^2", 0, 1)).value == 1
    assert without_cancellation(on_cell("1 + a*(1 - a)/10^99", 0, 1)).value is None


def test_the_least_value_of_a_polynomial_is_bracketed():
    generator = random.Random(1)
    for degree in range(9):
        coefficients = [Fraction(generator.randint(-9, 9)) for _ in range(degree + 1)]
        least = min(evaluate(coefficients, Fraction(k, 40)) for k in range(-40, 61))
        answers = list(islice(least_values(coefficients, Fraction(-1), Fraction(3, 2)), 40))
        assert all(each.bound <= least and each.value == evaluate(coefficients, each.point) for each in answers)
        assert answers[-1].value - answers[-1].bound < Fraction(1, 10**6)


def test_the_chord_errors_bound_a_dip_between_the_nodes():
    """cos 3θ cos 2φ, at 5 by 9 nodes, against its bilinear interpolant in the middle of each cell."""

    def g(i, k):
        return (arb.pi() * 3 * i / 4).cos() * (arb.pi() * 2 * k / 8).cos()

    errors = _chord_errors([g(i, k) for k in range(9) for i in range(5)], 4, 8)
    assert abs(errors[0] / errors[1] - 9) < 1e-9
    corners = [(0, 0), (0, 1), (1, 0), (1, 1)]
    dips = [abs(g(i + 0.5, k + 0.5) - sum(g(i + s, k + t) for s, t in corners) / 4) for i in range(4) for k in range(8)]
    assert all(dip < sum(errors) for dip in dips) and any(2 * dip > sum(errors) for dip in dips)
