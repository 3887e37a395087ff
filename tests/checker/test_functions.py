"""atan and the abbreviations of the grammar, against mpmath."""

from fractions import Fraction

import mpmath
import pytest
from flint import acb, arb, ctx

from hdsym.checker.balls import ball, lower, upper
from hdsym.checker.constants import sign
from hdsym.checker.evaluation import Unbounded, evaluate
from hdsym.model.errors import InputError
from hdsym.model.formula import derivative
from hdsym.model.grammar import ABBREVIATIONS, parse_constant, parse_formula


@pytest.mark.parametrize("name", ["atan", *ABBREVIATIONS])
def test_value_derivative_and_text(name):
    formula, point = parse_formula(f"{name}( x/2 )"), Fraction(7, 3) if name == "acosh" else Fraction(-5, 7)
    assert str(formula) == f"{name}(x/2)"
    with ctx.workprec(100), mpmath.workdps(60):
        x, function = mpmath.mpf(point.numerator) / point.denominator, getattr(mpmath, name)
        for ours, theirs in ((formula, function(x / 2)), (derivative(formula), mpmath.diff(function, x / 2) / 2)):
            [value] = evaluate(ours, [ball(point)])
            assert lower(value) < Fraction(str(theirs)) < upper(value) < lower(value) + Fraction(1, 10**25)


@pytest.mark.parametrize("text", ["asin(2)", "acos(-pi)", "acosh(1/2)", "acosh(-2)", "atanh(1)", "atanh(-1)"])
def test_outside_its_domain(text):
    with pytest.raises(InputError):
        sign(parse_constant(text))


@pytest.mark.parametrize(
    "text",
    ["atan(1) - pi/4", "asin(1/2) - pi/6", "acos(-1) - pi", "sinh(0)", "cosh(3)^2 - sinh(3)^2 - 1", "acosh(1)"],
)
def test_exact_values(text):
    assert sign(parse_constant(text)) == 0


@pytest.mark.parametrize("height", [2, -2])
def test_atan_is_not_analytic_on_its_cuts(height):
    with pytest.raises(Unbounded):
        evaluate(parse_formula("atan(x)"), [acb(arb(0, 0.01), height)])
