from decimal import Decimal
from fractions import Fraction

import gmpy2
import numpy as np
import pytest
from flint import fmpq

from hdsym import InputError
from hdsym.inputs.formulas import constant_text, formula_text
from hdsym.inputs.polynomials import coefficients_of

STRICT = ["1/(2 + x)", "(sqrt(19)-2)/3", "1/2*x", "-x^2", "2^3^2", "10^(-60)/( x - 0.337 )", "1.50E-3", "x^2/3", "2^-x"]

SPELLINGS = {
    "2x": "2*x",
    "2 x + 1": "2*x + 1",
    "x**2": "x^2",
    "x²": "x^2",
    "2²": "2^2",
    "3x²(1−x)": "3*x^2*(1-x)",
    "x^2(1-x)": "x^2*(1-x)",
    "x⁻¹": "x^(-1)",
    "√5": "sqrt(5)",
    "(√19 − 2)/3": "(sqrt(19) - 2)/3",
    "√2/2": "sqrt(2)/2",
    "2√(x+1)": "2*sqrt(x+1)",
    "2·x": "2*x",
    "4.8·10⁻³": "4.8*10^(-3)",
    "2 × 10^{-3}": "2 * 10^(-3)",
    "2·10^3": "2*10^3",
    "2π/9": "2*pi/9",
    "40°": "40*pi/180",
    "0.53128 05062": "0.5312805062",
    "0.53128 05062 77": "0.531280506277",
    r"0.531\,280\,5": "0.5312805",
    "0.531\u202f280": "0.531280",
    "1 000": "1000",
    r"1/10\,000": "1/10000",
    "1_000": "1000",
    ".5": "0.5",
    "5.": "5",
    "1.5D-3": "1.5e-3",
    "1.5*^-3": "1.5e-3",
    "1.5e−3": "1.5e-3",
    "Sqrt[5] Pi": "sqrt(5)*pi",
    "ln(X)": "log(x)",
    "log 2/log 3": "log(2)/log(3)",
    r"\log2 / \log3": "log(2) / log(3)",
    "e^x": "exp(x)",
    "2e^{-x}": "2*exp(-x)",
    "1 - e^(-x)/2": "1 - exp(-x)/2",
    "e^(x)^2": "exp((x)^2)",
    "1/e": "1/exp(1)",
    r"$\frac{\sqrt{19}-2}{3}$": "(sqrt(19)-2)/3",
    r"\frac12 x": "1/2*x",
    r"\frac{x}{2x+1}": "x/(2*x+1)",
    r"1/\frac{2}{3}": "1/(2/3)",
    r"\frac{2}{3}^2": "(2/3)^2",
    r"x^\frac{7}{2}": "x^(7/2)",
    r"x^{7/2}": "x^(7/2)",
    r"\sqrt[3]{x}^2": "(x^(1/3))^2",
    r"2\left(x+1\right)\cdot\pi": "2*(x+1)*pi",
    "½x": "1/2*x",
    "x^½": "x^(1/2)",
    "１/（２＋𝑥）": "1/(2+x)",
    "\u00a0x\u200b/3\n": "x/3",
}

REFUSED = {
    "1/2x": "denominator",
    "1/2 x": "denominator",
    "1/2(x+1)": "denominator",
    "1/2π": "denominator",
    "1/(1+x)(2+x)": "denominator",
    "0,5": "decimal with a point",
    "0{,}5": "decimal with a point",
    "1,000": "without commas",
    "1 2 3": "one number or several",
    "1 1/2": "one number or several",
    "0.5 25": "one number or several",
    "x^2 100": "one number or several",
    "2½": "sum or a product",
    r"2\frac{1}{2}": "sum or a product",
    "0.1(6)": "period",
    "0.(3)": "period",
    "x2": "operator before it",
    "2 x 10^3": "operator before it",
    "0·5": "decimal point or a product",
    "4.8·10−3": "power of ten",
    "1.523 10⁻³": "power of ten",
    "x²^3": "second exponent",
    "1.5 e-3": "exponent or Euler",
    "e^2x": "belong to the exponent",
    "√2x": "argument",
    "√x²": "inside or outside",
    "sin x/3": "argument",
    "sin 2x": "argument",
    "log10 x": r"'\(' after log",
    "log2": r"'\(' after log",
    "2₁": "an operator",
    "[x]": "integer part",
    "0.5312...": "without dots",
    "(x ± 1)/3": "two formulas",
    "y/3": "only names",
    "number": "only names",
    "__import__('os')": "expected a number",
    "": "found the end",
    "(x": "found the end",
    "1/0": "division by zero",
    "\x0crac{1}{2}": "raw string",
    "9^9^9^9": "limit",
    "(" * 200 + "x" + ")" * 200: "depth",
    "\\frac{" * 200: "depth",
}


@pytest.mark.parametrize("text", STRICT)
def test_strict_text_is_kept_as_typed(text):
    assert formula_text(text) == text


@pytest.mark.parametrize(("typed", "strict"), SPELLINGS.items())
def test_spellings(typed, strict):
    assert formula_text(typed) == strict


@pytest.mark.parametrize(("typed", "cause"), REFUSED.items(), ids=[ascii(text[:20]) for text in REFUSED])
def test_doubtful_text_is_refused_with_its_cause(typed, cause):
    with pytest.raises(InputError, match=cause):
        formula_text(typed)


def test_numbers_of_any_library_are_exact():
    values = [3, np.int8(-3), Fraction(-5, 6), Decimal("0.10"), Decimal("1E-30"), 2.0, gmpy2.mpq(1, 3), fmpq(2, 3)]
    assert list(map(constant_text, values)) == ["3", "-3", "-5/6", "0.10", "1E-30", "2", "1/3", "2/3"]
    assert constant_text(10**5000) == "1" + "0" * 5000


@pytest.mark.parametrize("value", [0.1, np.float32(0.5), 1e30, float("nan"), Decimal("NaN"), True, None, [1], 1j, "x"])
def test_what_is_not_an_exact_constant_is_refused(value):
    with pytest.raises(InputError):
        constant_text(value)


def test_a_float_gets_advice():
    with pytest.raises(InputError, match='"0.53", or as a Fraction'):
        constant_text(0.53)


@pytest.mark.parametrize(
    ("text", "coefficients"),
    [
        ("2/3 - 11/20*x + x^2/3", ["2/3", "-11/20", "1/3"]),
        ("-(1 - 2x)²/4", ["-1/4", "1", "-1"]),
        ("-x^2 + 2^-1 + sqrt(9/4) x", ["1/2", "3/2", "-1"]),
        ("x^3 - x^3", ["0"]),
        ("x^0", ["1"]),
    ],
)
def test_polynomials(text, coefficients):
    assert coefficients_of(text) == tuple(map(Fraction, coefficients))


def test_a_long_sum_does_not_meet_the_depth_limit():
    text = "(" + " + ".join(f"{k + 1}x^{k}" for k in range(1500)) + ")/7"
    assert coefficients_of(text) == tuple(Fraction(k + 1, 7) for k in range(1500))


@pytest.mark.parametrize("text", ["1/x", "x/x", "x^(1/2)", "2^x", "sqrt(2)*x", "pi", "0*log(x)"])
def test_other_functions_are_not_polynomials(text):
    with pytest.raises(InputError, match="polynomial in x with rational coefficients"):
        coefficients_of(text)
