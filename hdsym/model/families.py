"""Branch families T_n, each a rational function of n and x (docs/families-certificate.md, part A)."""

from typing import NamedTuple

from hdsym.model import json_values, limits
from hdsym.model.alphabet import Alphabet
from hdsym.model.errors import Failed, InputError
from hdsym.model.formula import ZERO, Formula, Sign
from hdsym.model.grammar import parse_family
from hdsym.model.ifs import BranchFamily
from hdsym.model.json_values import kept_as_text, record, such_that
from hdsym.model.polynomials import as_quotient, has_n, quotient_rule


class Family(NamedTuple):
    """As it is stated: the formula `map`, for each digit n of an alphabet."""

    map: str
    n: Alphabet


read_family = such_that(
    record(Family, map=kept_as_text(parse_family), n=json_values.alphabet),
    lambda family: (formula := parse_family(family.map)).has_x and has_n(formula),
    ".map must hold both n and x, as it is a family",
)


def end_of_members(alphabet: Alphabet, cutoff: int | None, what: str) -> tuple[int, bool]:
    """The digits below this number are single branches; and whether any others are left for a tail."""
    largest = alphabet.largest()
    if largest is not None and (cutoff is None or largest < cutoff):
        return largest + 1, False
    if cutoff is None:
        raise InputError(f"{what} needs layout.cutoff")
    return cutoff, True


def tail(symbol: int, label: str, formula: Formula, alphabet: Alphabet, cutoff: int, sign: Sign) -> BranchFamily:
    """The members from the cutoff on, as maps of the interval I. This checks (R2)."""
    quotient = as_quotient(formula, sign, limits.FAMILY_DEGREE)
    top, bottom, _ = quotient
    slope = quotient_rule(top, bottom, "x").trimmed(sign)
    if not (bottom and slope):
        raise Failed(f"{label} is {'constant in x' if bottom else 'a division by zero'} for every n")
    decay = 2 * bottom.degree("n") - slope.degree("n")
    if not (top.degree("n") <= bottom.degree("n") and decay >= 1):
        fault = "its images run off to infinity" if top.degree("n") > bottom.degree("n") else "|T'| does not tend to 0"
        raise Failed(f"{label} does not shrink to a point as n grows: {fault}")
    # As decay ≥ 1, the terms of the numerator with the denominator's degree in n are a constant multiple of its own.
    above, below = top.coefficients("n", "x"), bottom.coefficients("n", "x")
    limit = above[leading] / below[leading] if (leading := max(below)) in above else ZERO
    return BranchFamily(symbol, label, alphabet, cutoff, formula, quotient, slope, decay, limit)
