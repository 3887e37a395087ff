"""The referee's test for an algebraic constant to be 0 (section 8)."""

import pytest
from gmpy2 import mpq

from hdsym.exporters.referee import modules_for
from tests.builders import encoded, tie
from tests.referee.names import referee

ORIGIN = referee.Interval.of(0)
SEVEN = "(cos(pi/7) - cos(2*pi/7) + cos(3*pi/7) - 1/2)"
ZEROS = [
    SEVEN,
    "tan(pi/7)*tan(2*pi/7)*tan(3*pi/7) - sqrt(7)",
    "tan(3*pi/11) + 4*sin(2*pi/11) - sqrt(11)",
    "8*cos(pi/9)*cos(-2*pi/9)*cos(22*pi/9) - 1",
    "2*sin(atan(1)/7)*cos(pi/28) - sin(pi/14)",
    "sin(10^20*pi + pi/7) - sin(pi/7)",
    "2^(1/3)*4^(1/3) - 2",
    "(2^(1/3) - 1)^(1/3) - (1/9)^(1/3) + (2/9)^(1/3) - (4/9)^(1/3)",
    f"sqrt({SEVEN})",
    f"pi*{SEVEN} + exp(1)*(2^(1/3)*4^(1/3) - 2)",
    "(2*cos(pi/3))^9999*(2*sin(pi/6))^9999 - 1",  # too high for Liouville's bound
]


@pytest.mark.parametrize("zero", ZEROS)
def test_a_zero_is_seen_and_a_near_miss_is_not(zero, examine):
    assert examine(tie(f"1 + {zero}"))["verdict"] == "proved"
    assert examine(tie(f"1 + {zero} - 1e-200"))["verdict"] == "failed"


def test_a_coefficient_may_be_an_algebraic_zero():
    assert referee.vanishes(referee.read_formula(f"(x + 1)*({SEVEN} + 1) - x - 1", "x"))
    assert not referee.vanishes(referee.read_formula(f"x*({SEVEN} + 1e-200)", "x"))


@pytest.mark.parametrize(
    "small",
    [
        "1/257",
        "sqrt(2^80 + 1) - 2^40",
        "1/(sqrt(2^80 + 1) + 2^40)",
        "(1 + sin(pi) + 1)^-40",
        "(cos(pi)/256)*(cos(pi)/256)",
        "(cos(pi)/256)^9",
        "(-256*cos(pi))^-9",
        "(cos(pi)*(-2)^-41)^2",
        "2^(-81/2)",
        "cos(pi/3)^40",
    ],
)
def test_a_small_number_is_above_the_bound(small):
    c = referee.read_formula(small)
    with referee.precision(1024):
        assert abs(c.enclosure()).lo >= mpq(1, 2) ** referee.separation(referee.complexity(c))


@pytest.mark.parametrize(
    ("text", "degree"),
    [
        ("sqrt(2) + sqrt(3) + sqrt(5)", 8),
        ("sqrt(2)*sqrt(3 + sqrt(5))", 8),
        ("2^(2/7) + 2^(1/5)", 35),
        ("sin(pi/8) + cos(pi/7)*cos(pi/11)", 60),
        ("sqrt(3 + sin(pi/17))", 32),
    ],
)
def test_the_degree_is_not_underrated(text, degree):
    _, *field = referee.complexity(referee.read_formula(text))
    assert referee.separation((1, *field)) >= degree


@pytest.mark.parametrize(
    ("text", "height"),
    [("257", 257), ("-257/2", 257), ("2/257", 257), ("cos(0) + cos(0) + 256*cos(0)", 258), ("2^(81/2)", 2**40.5)],
)
def test_the_height_is_not_underrated(text, height):
    assert 2 ** float(referee.complexity(referee.read_formula(text))[0]) >= height


@pytest.mark.parametrize(
    "tiny",
    [
        "sin(2^40*pi) + 2^-230",  # the first enclosure holds 0, and is not narrow enough
        "(sqrt(2) + 1)^900 + (sqrt(2) - 1)^900 - (3 + 2*sqrt(2))^450",
        "(2^900 + 1)^(1/3) - 2^300 - 1/(3*2^600)",
        f"{SEVEN} + (2*cos(3*pi/7))^900",
        f"{SEVEN} + (2*cos(3*pi/7))^9999*1e-9000",  # past the precision that is afforded
        "sin(pi/7 + 1e-900) - sin(pi/7)",
        "sin(pi*(1/7 + 1e-900)) - sin(pi/7)",
        "2^(1/2 + pi*1e-900) - sqrt(2)",
        f"{SEVEN} + exp(-9000)",
    ],
)
def test_a_tiny_number_is_not_zero(tiny):
    assert not referee.algebraic_zero(referee.read_formula(tiny))


def test_an_angle_near_one_of_the_table_has_no_value_there():
    assert referee.simpler_wave(referee.read_formula("sin(pi/6 + pi/1000)")) is None


def test_the_bound_is_rounded_up():
    assert referee.separation((mpq(1, 3), 1, frozenset())) == 1


def test_a_sum_may_double_the_height():
    one = referee.Formula("^", (referee.ONE, referee.ONE))  # no parser leaves this
    assert referee.complexity(one)[0] == 0 and referee.complexity(one + one)[0] >= 1


@pytest.mark.parametrize("text", ["pi", "sin(1)", "exp(pi/7)", "atan(pi/7)", "cos(pi*x)", "2^sqrt(2)", "sqrt(pi)", "x"])
def test_nothing_else_is_taken_for_algebraic(text):
    c = referee.read_formula(text, "x")
    assert [referee.complexity(other) for other in (c, c + 1, referee.TWO + c)] == [None] * 3


@pytest.mark.parametrize("sign", "+-")
def test_an_enclosure_must_lie_strictly_within_the_bound(sign, monkeypatch):
    """1/2 attains the bound. Here no enclosure of it is parted from 0."""
    half = referee.read_formula(f"{sign}1/2")
    monkeypatch.setattr(referee.Formula, "enclosure", lambda c: referee.Interval.of(half.rational).hull(ORIGIN))
    assert referee.algebraic_zero(half) is None


def test_the_module_for_angles_travels_with_a_certificate_that_needs_it():
    assert "formulas.angles" in modules_for(encoded(tie(f"1 + {SEVEN}")))
    assert "formulas.angles" not in modules_for(encoded(tie("2^(1/3)*4^(1/3)/2")))
