"""Decimals long enough for the quick ways of reading and writing them."""

import random
from fractions import Fraction

import pytest

from hdsym.model.numbers import decimal, fixed_text, parse_rational, rational_text


@pytest.mark.parametrize("places", [0, 600, 601, 3000])
@pytest.mark.parametrize("factor", [0, 1, -2, 5**11, 5**12, -(10**7), 2**4000, 5**4000], ids=range(8))
def test_a_decimal_is_in_lowest_terms_and_survives_its_text(places, factor):
    digits = factor * (10 * random.Random(places).getrandbits(3 * places) + 1)
    value, expected = decimal(digits, places), Fraction(digits, 10**places)
    assert (type(value), value.numerator, value.denominator) == (Fraction, expected.numerator, expected.denominator)
    for text in (rational_text(value), rational_text(value, scientific=True), fixed_text(value, places + 3)):
        assert parse_rational(text) == expected


def test_a_very_long_decimal_has_the_right_digits():
    value = Fraction(10**3000 // 7, 10**3000)
    assert rational_text(value) == "0." + "142857" * 500 and parse_rational("0." + "142857" * 500) == value
