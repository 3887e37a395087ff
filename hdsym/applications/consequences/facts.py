"""What the proved certificates say about each set, and which set that is."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction

from hdsym.checker.constants import compare
from hdsym.checker.proof import _outward
from hdsym.model.alphabet import Alphabet, Progression
from hdsym.model.certificate import CertificateData
from hdsym.model.description import Description
from hdsym.model.errors import Undecided
from hdsym.model.formula import ZERO, Formula
from hdsym.model.grammar import parse_constant
from hdsym.model.json_values import Word
from hdsym.model.kinds.continued_fractions import ContinuedFractions

_MOST_LISTED = 10_000  # Longer alphabets are told apart by their spelling, which can only lose a corollary.


@dataclass
class Fact:
    """The proved bounds on the dimension δ of one set: lower < δ ≤ upper, and δ < upper unless both are 0."""

    description: Description  # As the first certificate spells it.
    normal: Description
    lower: Fraction | None = None
    upper: Fraction | None = None
    # The bounds as they were stated, since a rounded sqrt(5) no longer reaches a threshold of sqrt(5).
    stated_lower: list[Formula] = field(default_factory=list)
    stated_upper: list[Formula] = field(default_factory=list)
    files: list[str] = field(default_factory=list)

    @property
    def alphabet(self) -> Alphabet | None:
        """The digits, if the set is one of continued fractions that only forbidden words restrict."""
        return self.description.alphabet if isinstance(self.description, ContinuedFractions) else None

    def add(self, data: CertificateData, file: str) -> None:
        """Take in a proved certificate of a dimension, or of a countable set."""
        self.files.append(file)
        if data.claim == "countable":
            self.stated_upper.append(ZERO)
            self.upper = Fraction(0)
        if data.lower:
            self.stated_lower.append(parse_constant(data.lower.t))
            value = _outward(data.lower, "lower")
            self.lower = value if self.lower is None else max(self.lower, value)
        if data.upper:
            self.stated_upper.append(parse_constant(data.upper.t))
            value = _outward(data.upper, "upper")
            self.upper = value if self.upper is None else min(self.upper, value)

    def is_above(self, threshold: Formula) -> bool:
        """Whether certainly δ > threshold."""
        return any(at_most(threshold, bound) for bound in self.stated_lower)

    def is_below(self, threshold: Formula) -> bool:
        """Whether certainly δ < threshold, for a positive threshold."""
        return any(at_most(bound, threshold) for bound in self.stated_upper)


def at_most(left: Formula, right: Formula) -> bool:
    """Whether certainly left ≤ right."""
    with suppress(Undecided):
        return compare(left, right) <= 0
    return False


def gather(proved: Iterable[tuple[str, CertificateData]]) -> list[Fact]:
    """One fact for each set, from all the certificates about it."""
    facts: dict[Description, Fact] = {}
    for file, data in proved:
        normal = normal_form(data.description)
        facts.setdefault(normal, Fact(data.description, normal)).add(data, file)
    return list(facts.values())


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


def find(facts: Iterable[Fact], description: Description) -> Fact | None:
    """The fact about exactly this set."""
    wanted = normal_form(description)
    return next((fact for fact in facts if fact.normal == wanted), None)
