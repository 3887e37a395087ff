"""Exact rationals to and from text, at any length."""

import math
import numbers
import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, cast

from hdsym.model import limits
from hdsym.model.errors import InputError, excerpt

NATURAL = r"[1-9][0-9]*"
DECIMAL = r"[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?"
_RATIONAL = re.compile(rf"(-?)([0-9]+)(?:/({NATURAL})|(?:\.([0-9]+))?(?:[eE]([+-]?[0-9]+))?)")
_CHUNK = 600  # Python may refuse to convert more than 640 digits at once.
_SHORT_INTEGER = re.compile(rf"-?[0-9]{{1,{_CHUNK}}}")


class _LowestTerms(NamedTuple):
    """`Fraction` takes another rational number as it stands, which spares a long greatest common divisor."""

    numerator: int
    denominator: int


numbers.Rational.register(_LowestTerms)


@lru_cache(maxsize=4096)
def _ten_to(exponent: int) -> int:
    return int(10**exponent)


@lru_cache(maxsize=4096)
def _five_to(exponent: int) -> int:
    return int(5**exponent)


def decimal(digits: int, places: int) -> Fraction:
    """digits/10^places, for places ≥ 0."""
    if places <= _CHUNK or digits % 5**12 == 0:
        return Fraction(digits, _ten_to(places))
    twos, fives = min((digits & -digits).bit_length() - 1, places), 0
    while digits % 5 == 0:
        digits, fives = digits // 5, fives + 1
    return Fraction(cast(numbers.Rational, _LowestTerms(digits >> twos, _five_to(places - fives) << places - twos)))


def _integer(digits: str) -> int:
    if len(digits) <= _CHUNK:
        return int(digits)
    from flint import fmpz

    return int(fmpz(digits))  # Its reading is lax, but the callers have matched the text as digits.


def integer_text(value: int) -> str:
    if value.bit_length() <= 3 * _CHUNK:
        return str(value)
    from flint import fmpz

    return str(fmpz(value))


def parse_natural(text: str) -> int:
    if not re.fullmatch(NATURAL, text):
        raise InputError(f"{excerpt(text)} is not a positive whole number")
    limits.DIGIT_EXPONENT.enforce(len(text) - (text.rstrip("0") == "1"))  # The logarithm, rounded up.
    return int(text)


def parse_rational(text: str) -> Fraction:
    """Read `-12`, `3/7`, `0.25` or `1.5e-30`, exactly."""
    if _SHORT_INTEGER.fullmatch(text):  # A certificate in the plane has very many.
        return Fraction(int(text))
    match = _RATIONAL.fullmatch(text)
    if not match:
        raise InputError(f"{excerpt(text)} is not a rational number such as 3, -1/7 or 2.5e-10")
    minus, whole, denominator, fraction, exponent = match.groups("")
    limits.NUMBER_DIGITS.enforce(max(len(whole) + len(fraction), len(denominator), len(exponent)))
    shift = _integer(exponent.lstrip("+-") or "0")
    limits.NUMBER_DIGITS.enforce(len(whole) + len(fraction) + shift)
    shift = (-shift if exponent.startswith("-") else shift) - len(fraction)
    numerator = _integer(whole + fraction) * _ten_to(max(shift, 0))
    numerator = -numerator if minus else numerator
    return Fraction(numerator, _integer(denominator)) if denominator else decimal(numerator, max(-shift, 0))


def bit_size(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _twos_and_fives(denominator: int) -> tuple[int, int] | None:
    """The exponents in 2^a·5^b, if it is such a number."""
    twos = (denominator & -denominator).bit_length() - 1
    odd = denominator >> twos
    fives = odd.bit_length() * 43067656 // 10**8  # 5^n has n·log2(5) + θ bits, with 0 < θ ≤ 1.
    return (twos, fives) if _five_to(fives) == odd else None


def decimal_places(value: Fraction) -> int | None:
    """The length of the value's decimal expansion after the point, or None if that never ends."""
    exponents = _twos_and_fives(value.denominator)
    return None if exponents is None else max(exponents)


def fixed_text(value: Fraction, places: int) -> str:
    """The value with that many decimal places; it must have no more."""
    exponents = _twos_and_fives(value.denominator)
    if exponents is not None and max(exponents) <= places:
        scaled = abs(value.numerator) * _five_to(places - exponents[1]) << places - exponents[0]
    else:
        scaled = abs(value.numerator) * _ten_to(places) // value.denominator
    digits = integer_text(scaled).zfill(places + 1)
    return ("-" if value < 0 else "") + (f"{digits[:-places]}.{digits[-places:]}" if places else digits)


def rational_text(value: Fraction, *, scientific: bool = False) -> str:
    """Exact text: a decimal where there is one, and otherwise p/q."""
    if value.denominator == 1:
        return integer_text(value.numerator)
    places = decimal_places(value)
    if places is None:
        return f"{integer_text(value.numerator)}/{integer_text(value.denominator)}"
    text = fixed_text(value, places)
    if not (scientific and text.lstrip("-").startswith("0.000")):
        return text
    digits = text.lstrip("-0.")
    mantissa = f"{digits[0]}.{digits[1:]}".rstrip(".")
    return f"{'-' if value < 0 else ''}{mantissa}e-{places - len(digits) + 1}"


def round_down(value: Fraction, places: int) -> Fraction:
    scale = Fraction(10) ** places
    return math.floor(value * scale) / scale


def round_up(value: Fraction, places: int) -> Fraction:
    return -round_down(-value, places)


def leading_place(value: Fraction) -> int:
    """The p with 10^-p ≤ |value| < 10^(1-p), or 0 for zero."""
    if value == 0:
        return 0
    place = (value.denominator.bit_length() - value.numerator.bit_length() - 1) * 30103 // 100000 - 1
    while abs(value) < Fraction(10) ** -place:
        place += 1
    return place


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The rational of least denominator in [low, high], by continued fractions."""
    if low <= 0 <= high:
        return Fraction(0)
    p, q, previous_p, previous_q = 1, 0, 0, 1
    while math.ceil(low) > high:
        digit = math.floor(low)
        p, q, previous_p, previous_q = digit * p + previous_p, digit * q + previous_q, p, q
        low, high = 1 / (high - digit), 1 / (low - digit)
    digit = math.ceil(low)
    return Fraction(digit * p + previous_p, digit * q + previous_q)
