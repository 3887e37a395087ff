"""Maps that were given twice, and words that are the same map. A checker confirms what a proof uses of this."""

from collections import defaultdict
from collections.abc import Hashable
from fractions import Fraction

from flint import ctx

from hdsym.checker.balls import approximately
from hdsym.checker.constants import enclose, same_function, sign
from hdsym.model.description import Description
from hdsym.model.errors import NotProved
from hdsym.model.formula import Formula
from hdsym.model.ifs import IFS
from hdsym.model.json_values import Word
from hdsym.model.layout import Layout

_GENERIC_POINT = Fraction(3821, 10007)
_LONGEST_WORD, _MOST_WORDS = 6, 1500


class _Maps:
    """Maps by their values at one point, which say which pairs are worth an exact test."""

    def __init__(self, ifs: IFS) -> None:
        self.intervals = ifs.intervals
        self.alike: dict[Hashable, list[tuple[Word, Formula]]] = defaultdict(list)

    def first_equal(self, word: Word, formula: Formula, source: str, target: str) -> Word:
        """The first word that was shown with this map, which may be this one."""
        low, high = self.intervals[source]
        try:
            with ctx.workprec(256):
                value = approximately(enclose(formula.at(low + (high - low) * _GENERIC_POINT)), 30)
        except NotProved:
            return word  # The checker will say what is wrong with this map.
        earlier = self.alike[source, target, value]
        for other, other_formula in earlier:
            if same_function(other_formula, formula):
                return other
        earlier.append((word, formula))
        return word


def repeated_maps(description: Description, cutoff: int | None = None) -> tuple[Word, ...]:
    """The groups of symbols that name one map, for `Layout.merge`."""
    if "merge" not in description.LAYOUT_KEYS:
        return ()
    ifs = description.ifs(Layout(cutoff=cutoff), "upper", sign)
    maps, groups = _Maps(ifs), defaultdict(list)
    for branch in ifs.branches:
        groups[maps.first_equal((branch.symbol,), branch.formula, branch.source, branch.target)].append(branch.symbol)
    return tuple(sorted(tuple(group) for group in groups.values() if len(group) > 1))


def exact_overlaps(ifs: IFS) -> dict[Word, Word]:
    """Short words, each with a word for the same map that is shorter, or as long and later in the dictionary.

    Replacing such a word by its partner, again and again, comes to an end. So, if all words were admissible,
    forbidding these keeps the limit set. No word in the result holds another.
    """
    maps = _Maps(ifs)
    branches = sorted(ifs.branches, key=lambda branch: -branch.symbol)
    words: list[tuple[Word, Formula, str, str]] = [((b.symbol,), b.formula, b.source, b.target) for b in branches]
    found: dict[Word, Word] = {}
    for _ in range(_LONGEST_WORD):
        for word, formula, source, target in words:
            if (first := maps.first_equal(word, formula, source, target)) != word:
                found[word] = first
        kept = {word for word, *_ in words if word not in found}
        if len(kept) * len(branches) > _MOST_WORDS:
            break
        words = [
            ((*word, inner.symbol), formula.at(inner.formula), inner.source, target)
            for word, formula, source, target in words
            for inner in branches
            if inner.target == source and word in kept and (*word[1:], inner.symbol) in kept
        ]
    return found
