"""The values of section 2: how they are read, and how a list of them is spelt in the theorem."""

import json
import re
import sys
from collections.abc import Iterable
from typing import Any

from gmpy2 import mpq, mpz

from hdsym.referee.core.basics import Constant, Stop, Word, limit, need, require

NATURAL = "[1-9][0-9]*"
DECIMAL = r"[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?"
RATIONAL = f"-?(?:{DECIMAL}|[0-9]+/{NATURAL})"


def quote(value: object) -> str:
    shown = json.dumps(value)
    return shown if len(shown) <= 60 else shown[:57] + "..."


def read_object(value: Any, place: str, required: str, optional: str = "") -> dict[str, Any]:
    require(isinstance(value, dict), f"{place} must be an object")
    for key in value:
        require(key in f"{required} {optional}".split(), f"{place} cannot have the key {quote(key)} here")
    for key in required.split():
        require(key in value, f"{place} lacks the key {quote(key)}")
    return dict(value)


def read_list(value: Any, place: str, least: int = 1, most: int = sys.maxsize) -> list[Any]:
    size = f"{least} items" if least == most else f"{least} or more items"
    require(isinstance(value, list) and least <= len(value) <= most, f"{place} must be a list of {size}")
    return list(value)


def read_text(value: Any, kind: str, pattern: str = "(?s).*") -> str:
    if not (isinstance(value, str) and re.fullmatch(pattern, value)):
        raise Stop("error", f"{quote(value)} is not a string that holds {kind}")
    return value


def read_name(value: Any) -> str:
    require(read_text(value, "a name of 1 to 200 characters", ".{1,200}").isprintable(), "a name must be printable")
    return str(value)


def read_natural(value: Any) -> int:
    limit("size of a digit", natural := mpz(read_text(value, "a positive integer", NATURAL)))
    return int(natural)


def read_word(value: Any) -> Word:
    return tuple(map(read_natural, read_text(value, "a word", "[0-9 ]+").split(" ")))


def count_digits(value: Any) -> int:
    mantissa, _, exponent = read_text(value, "a rational", RATIONAL).lower().partition("e")
    digits = max(map(len, mantissa.lstrip("-").replace(".", "").split("/"))) + mpz(exponent.lstrip("+-") or "0", 10)
    limit("digits in one number", max(digits, len(exponent)))
    return int(digits)


def read_rational(value: Any) -> mpq:
    count_digits(value)
    mantissa, _, exponent = value.lower().partition("e")
    top, _, bottom = mantissa.partition("/")
    whole, _, places = top.partition(".")
    shift = mpz(exponent.lstrip("+") or "0", 10) - len(places)
    return mpq(mpz(whole + places, 10), mpz(bottom or "1", 10)) * mpq(10) ** shift


def read_constant(value: Any) -> Constant:
    return read_rational(value) if re.fullmatch(RATIONAL, read_text(value, "a formula")) else need("formulas")(value)


def listing(items: Iterable[str], whole: bool, joint: str = ", ") -> str:
    return joint.join(listed) if len(listed := list(items)) <= 50 else str(need("long lists")(listed, whole, joint))
