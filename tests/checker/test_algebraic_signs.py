"""Zeros by Liouville's inequality, and the small numbers that must not pass for them."""

import pytest

from hdsym.checker.constants import sign
from hdsym.model.grammar import parse_constant

ZEROS = [
    "cos(pi/7) - cos(2*pi/7) + cos(3*pi/7) - 1/2",
    "tan(3*pi/11) + 4*sin(2*pi/11) - sqrt(11)",
    "8*cos(pi/9)^3 - 6*cos(-17*pi/9) - 1",
    "(2^(1/3) - 1)^(1/3) - (1/9)^(1/3) + (2/9)^(1/3) - (4/9)^(1/3)",
]
SMALL = [
    "1e-200",
    "2^(-600)",
    "(sqrt(2) - 1)^600",
    "(2^(1/60) - 1)^120",
    "(1 - cos(pi/999))^120",
    "sin(pi/999)^120",
    "tan(499*pi/999)^(-120)",
    "(cos(pi/7) - cos(pi/7 + 1e-200))",
    "exp(-600)",
]


@pytest.mark.parametrize("zero", ZEROS)
def test_an_algebraic_zero_is_found(zero):
    assert sign(parse_constant(zero)) == 0


@pytest.mark.parametrize("small", SMALL)
def test_a_small_number_keeps_its_sign(small):
    assert sign(parse_constant(f"(1 + {small}) - 1")) == 1
    assert sign(parse_constant(f"{ZEROS[0]} - {small}")) == -1
