"""Certificates about the Markov spectrum as data, and their statement (docs/spectrum-certificate.md)."""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from hdsym.model import json_values
from hdsym.model.alphabet import parse_alphabet
from hdsym.model.certificate import FORMAT, VERSION, Bound, BoundReader, json_text
from hdsym.model.description import Description
from hdsym.model.errors import InputError, excerpt
from hdsym.model.json_values import list_of, positive, string_as, written
from hdsym.model.kinds.continued_fractions import ContinuedFractions
from hdsym.model.limits import Limit
from hdsym.model.notation import constant_text
from hdsym.model.numbers import parse_rational, rational_text

CLAIM = "spectrum"
WORD_LENGTH = Limit("the number of digits in a word", 500)
WORDS = Limit("the number of words in a list", 100_000)
SUBJECT = (
    "Let d(t) be the Hausdorff dimension of the part of the Markov spectrum below t, "
    "or equally of the Lagrange spectrum (Moreira's theorem)."
)


class MarkedWord(NamedTuple):
    """Both sides are read outward from the marked digit: 1 1 2 2* 1 is ("211", "2", "1")."""

    left: str
    mark: str
    right: str

    @property
    def digits(self) -> str:
        return self.left[::-1] + self.mark + self.right

    def __str__(self) -> str:
        return " ".join([*self.left[::-1], f"{self.mark}*", *self.right])


class SpectrumData(NamedTuple):
    """`lower` bounds the dimension of the set that avoids `inner`, and `upper` that of the set that avoids `outer`."""

    threshold: str
    inner: tuple[str, ...] = ()
    lower: Bound | None = None
    outer: tuple[MarkedWord, ...] = ()
    upper: Bound | None = None

    def to_text(self) -> str:
        data: dict[str, Any] = {"format": FORMAT, "version": VERSION, "claim": CLAIM, "threshold": self.threshold}
        if self.lower:
            data["inner"] = [" ".join(word) for word in self.inner]
        if self.upper:
            data["outer"] = list(map(str, self.outer))
        return json_text(data | written(lower=self.lower, upper=self.upper)) + "\n"


def with_reversals(words: Iterable[str]) -> set[str]:
    return {either for word in words for either in (word, word[::-1])}


def avoiding(words: Iterable[str]) -> Description:
    """The continued fractions with digits 1 and 2 in which no word occurs, forward or backward."""
    forbid = tuple(tuple(map(int, word)) for word in sorted(with_reversals(words)))
    return ContinuedFractions(alphabet=parse_alphabet("1, 2"), forbid=forbid)


def _word(text: str) -> str:
    WORD_LENGTH.enforce(text.count(" ") + 1)
    if not re.fullmatch("[12]( [12])*", text):
        raise InputError(f"{excerpt(text)} is not a word of 1s and 2s joined by single spaces")
    return text.replace(" ", "")


def _marked_word(text: str) -> MarkedWord:
    if not re.fullmatch(r"[^*]*[12]\*[^*]*", text):
        raise InputError(f"{excerpt(text)} must have * directly after exactly one digit")
    digits, mark = _word(text.replace("*", "")), text.index("*") // 2
    return MarkedWord(digits[:mark][::-1], digits[mark], digits[mark + 1 :])


def read_spectrum(value: object) -> SpectrumData:
    """Read parsed JSON whose header has been read. This checks its shape and proves nothing."""
    required = ("format", "version", "claim", "threshold")
    data = json_values.table(value, "the certificate", required, ("inner", "lower", "outer", "upper"))
    reader = BoundReader()
    bounds: dict[str, Bound] = {}
    for side, words in (("lower", "inner"), ("upper", "outer")):
        if (side in data) != (words in data):
            raise InputError(f"the certificate must have both of the keys {words!r} and {side!r}, or neither")
        if side in data:
            bounds[side] = reader.bound(data[side], side, "dimension", bounds.get("lower"))
            positive(json_values.rational)(bounds[side].t, f"{side}.t")
    return SpectrumData(
        json_values.constant(data["threshold"], "threshold"),
        list_of(string_as(_word), 0, WORDS.enforce)(data.get("inner", []), "inner"),
        bounds.get("lower"),
        list_of(string_as(_marked_word), 0, WORDS.enforce)(data.get("outer", []), "outer"),
        bounds.get("upper"),
    )


def state_spectrum(certificate: SpectrumData) -> tuple[str, Fraction, Fraction]:
    """The theorem, and its bounds on d = min(1, 2D). Doubling a rational is exact, so nothing is rounded."""
    quantity = f"d({constant_text(certificate.threshold)})"
    low, high = (2 * parse_rational(bound.t) if bound else None for bound in (certificate.lower, certificate.upper))
    if low is None and high is None:
        return f"{SUBJECT} Then {quantity} = 0.", Fraction(0), Fraction(0)
    if low is not None and low >= 1:
        return f"{SUBJECT} Then {quantity} = 1.", Fraction(1), Fraction(1)
    left, low = ("0 <=", Fraction(0)) if low is None else (f"{rational_text(low)} <", low)
    right, high = ("<= 1", Fraction(1)) if high is None or high > 1 else (f"< {rational_text(high)}", high)
    return f"{SUBJECT} Then {left} {quantity} {right}.", low, high
