"""What the proved certificates say about each set, and which set that is."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from hdsym.checker.constants import compare
from hdsym.checker.proof import _outward
from hdsym.model.alphabet import Alphabet, Progression, parse_alphabet
from hdsym.model.certificate import Bound, CertificateData
from hdsym.model.description import Description
from hdsym.model.errors import Undecided
from hdsym.model.formula import Formula
from hdsym.model.grammar import parse_constant
from hdsym.model.json_values import Word
from hdsym.model.kinds.continued_fractions import ContinuedFractions

_MOST_LISTED = 10_000  # Longer alphabets are told apart by their spelling, which can only lose a corollary.


class Fact:
    """The proved bounds on the dimension δ of one set: lower < δ ≤ upper, and δ < upper unless both are 0."""

    def __init__(self, proved: Sequence[tuple[str, CertificateData]]) -> None:
        """From certificates of its dimension, or that it is countable, each after its file."""
        self.files = tuple(file for file, _ in proved)
        self.description = proved[0][1].description  # As the first certificate spells it.
        # The digits, if the set is one of continued fractions that only forbidden words restrict.
        self.alphabet = self.description.alphabet if isinstance(self.description, ContinuedFractions) else None
        below = [data.lower for _, data in proved if data.lower]
        above = [data.upper for _, data in proved if data.upper]
        above += [Bound("0", ()) for _, data in proved if data.claim == "countable"]
        self.lower = max((_outward(bound, "lower") for bound in below), default=None)
        self.upper = min((_outward(bound, "upper") for bound in above), default=None)
        # The bounds as they were stated, since a rounded sqrt(5) no longer reaches a threshold of sqrt(5).
        self.stated_lower = [parse_constant(bound.t) for bound in below]
        self.stated_upper = [parse_constant(bound.t) for bound in above]

    def is_above(self, threshold: Formula) -> bool:
        """Whether certainly δ > threshold."""
        return any(at_most(threshold, bound) for bound in self.stated_lower)

    def is_below(self, threshold: Formula) -> bool:
        """Whether certainly δ < threshold, for a positive threshold."""
        return any(at_most(bound, threshold) for bound in self.stated_upper)


Facts = Mapping[Description, Fact]  # By the normal form of the set.


def at_most(left: Formula, right: Formula) -> bool:
    """Whether certainly left ≤ right."""
    with suppress(Undecided):
        return compare(left, right) <= 0
    return False


def continued_fractions(digits: str, forbid: tuple[Word, ...] = ()) -> Description:
    """The key of that set among the facts."""
    return normal_form(ContinuedFractions(alphabet=parse_alphabet(digits), forbid=forbid))


def normal_form(description: Description) -> Description:
    """A description of the same set, without its name, in which many spellings of an alphabet and its words agree."""
    description = replace(description, name=None)
    if not isinstance(description, ContinuedFractions):
        return description
    return replace(description, alphabet=_simplest(description.alphabet), forbid=_needed(description.forbid))


def _needed(words: tuple[Word, ...]) -> tuple[Word, ...]:
    """A word that contains another forbidden word forbids nothing new."""
    present, lengths = set(words), set(map(len, words))

    def contains_another(word: Word) -> bool:
        return any(word[i : i + n] in present for n in lengths if n < len(word) for i in range(len(word) - n + 1))

    return tuple(sorted(word for word in present if not contains_another(word)))


def _simplest(alphabet: Alphabet) -> Alphabet:
    parts = alphabet.progressions
    if alphabet != Alphabet(parts):
        return alphabet
    if (largest := alphabet.largest()) is not None:
        if sum(part.size() or 0 for part in parts) > _MOST_LISTED:
            return alphabet
        digits = sorted({digit for part in parts for digit in part.below(largest + 1)})
        return Alphabet(tuple(Progression(digit, 1, digit) for digit in digits))
    first = min(part.first for part in parts)
    hull = Progression(first, common_difference(alphabet))
    # The hull holds every part. Past the last start, the endless parts repeat with the lcm of their steps.
    endless = [part for part in parts if part.last is None]
    end = max(part.last or part.first for part in parts) + math.lcm(*(part.step for part in endless)) + 1
    if (end - first) // hull.step * len(parts) > _MOST_LISTED:
        return alphabet
    fills = all(any(part.holds(digit) for part in parts) for digit in hull.below(end))
    return Alphabet((hull,)) if fills else alphabet


def some_digits(alphabet: Alphabet) -> list[int]:
    """A few digits of each part. Without n^k, their differences have the same gcd as those of all the digits."""
    digits = [part.first for part in alphabet.progressions]
    digits += [part.first + part.step for part in alphabet.progressions if part.size() != 1]
    digits += [power for base in alphabet.bases for power in (base, base * base)]
    return digits + [2, 3] * alphabet.primes + [1] * bool(alphabet.power)


def common_difference(alphabet: Alphabet) -> int:
    """The greatest d for which all digits agree modulo d, or 0 if there is one digit."""
    if alphabet.power:
        return 1  # No prime p divides p^k − 1.
    first, *others = some_digits(alphabet)
    return math.gcd(*(digit - first for digit in others))
