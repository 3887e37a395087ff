"""The mathematics in a theorem, as plain text. It is printed from parsed values, never from the text of a file."""

import re
from collections.abc import Callable, Iterable, Sequence

from hdsym.model.alphabet import Alphabet, Progression
from hdsym.model.formula import Formula
from hdsym.model.grammar import current_parameter, parse_formula
from hdsym.model.json_values import Matrix, Pair, word_text
from hdsym.model.numbers import NATURAL

# A str is our own fixed text, such as "T1(x) = ". A tuple is a word.
Spelling = tuple[int | str, ...]
Part = str | int | Formula | Spelling

_LISTED_MEMBERS = 10
_LONG_LIST, _SHOWN_ITEMS = 4000, 5


class Notation:
    """With `abridged`, a list of more than 4,000 characters gives way to its start, its length and its digest."""

    def __init__(self, abridged: bool = False) -> None:
        self.abridged = abridged

    def math(self, *parts: Part) -> str:
        return "".join(word_text(part) if isinstance(part, tuple) else str(part) for part in parts)

    def prose(self, text: str) -> str:
        """Our own words, with mathematics between dollar signs."""
        return re.sub(r"\$(.*?)\$", lambda match: self.math(match[1]), text)

    def matrix(self, rows: Matrix, parse: Callable[[str], Formula] = parse_formula) -> str:
        a, b, c, d = map(parse, (*rows[0], *rows[1]))
        return self.math("[[", a, ", ", b, "], [", c, ", ", d, "]]")

    def finite_set(self, members: Sequence[int | str]) -> str:
        items = list(map(str, members))
        return "{" + (self._abridgement(items) or ", ".join(items)) + "}"

    def listed(self, items: Sequence[str]) -> str:
        return self._abridgement(items) or listed(items)

    def _abridgement(self, items: Sequence[str]) -> str | None:
        if not (self.abridged and len(items) > _SHOWN_ITEMS and len(whole := ", ".join(items)) > _LONG_LIST):
            return None
        from hashlib import sha256

        digest = sha256(whole.encode()).hexdigest()
        return f"{', '.join(items[:_SHOWN_ITEMS])} and more ({len(items)} in all, with SHA-256 {digest})"

    def words(self, words: Sequence[Spelling]) -> str:
        return self.listed([self.math("(", word, ")") for word in words])

    def forbidding(self, words: Sequence[Spelling]) -> str:
        """A clause to follow the noun phrase."""
        return f", with the word{'s' * (len(words) > 1)} {self.words(words)} forbidden" if words else ""

    def alphabet(self, alphabet: Alphabet, n: str = "n") -> str:
        """Never with dots, which would leave the reader to guess the rule. `n` is the bound variable."""
        n = bound_variable(n)
        members: list[int] = []
        sets = []
        for part in alphabet.progressions:
            size = part.size()
            if size is not None and size <= _LISTED_MEMBERS:
                members += part.below(part.first + size * part.step)
            else:
                sets.append(self.math("{", *_rule(part, n), "}"))
        sets = ([self.finite_set(members)] if members else []) + sets
        sets += [self.math("{", base, f"^{n} : {n} >= 1}}") for base in alphabet.bases]
        sets += [self.math(f"{{{n}^{alphabet.power} : {n} >= 1}}")] if alphabet.power else []
        sets += ["the primes"] * alphabet.primes
        return sets[0] if len(sets) == 1 else f"the union of {self.listed(sets)}"


def bound_variable(letter: str) -> str:
    """That letter, unless the parameter has it."""
    return "m" if (parameter := current_parameter()) and parameter.name == letter else letter


def listed(items: Iterable[str]) -> str:
    *others, last = items
    return " and ".join(filter(None, [", ".join(others), last]))


def constant_text(text: str) -> str:
    """A bare decimal or fraction can hide nothing, and stays as it is. Anything else is printed as it was parsed."""
    return text if re.fullmatch(rf"-?(0|{NATURAL})(\.[0-9]+|/{NATURAL})?", text) else str(parse_formula(text))


def interval(ends: Pair) -> list[Part]:
    return ["[", parse_formula(ends[0]), ", ", parse_formula(ends[1]), "]"]


def _rule(part: Progression, n: str) -> list[Part]:
    size = part.size()
    if part.step == 1 and size is None:
        return [f"{n} : {n} >= ", part.first]
    if part.step == 1 and size is not None:
        return [f"{n} : ", part.first, f" <= {n} <= ", part.first + size - 1]
    term: list[Part] = [part.first, " + ", part.step, f"{n} : "]
    return [*term, f"{n} >= 0"] if size is None else [*term, f"0 <= {n} <= ", size - 1]
