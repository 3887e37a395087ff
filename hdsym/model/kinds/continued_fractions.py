"""Continued fractions whose digits lie in a given set, or come in given blocks."""

from hdsym.model import json_values, limits
from hdsym.model.alphabet import Alphabet, Progression
from hdsym.model.description import Description
from hdsym.model.errors import InputError
from hdsym.model.families import end_of_members, tail
from hdsym.model.formula import ONE, ZERO, N, Sign, X, number
from hdsym.model.ifs import IFS, Branch
from hdsym.model.json_values import Word, list_of
from hdsym.model.layout import Layout, layout_keys
from hdsym.model.moebius import Moebius
from hdsym.model.notation import Notation

_MAPS = "The maps are $T_a(x) = 1/(a + x)$ on $I = [0, 1]$, one for each digit $a$."


class ContinuedFractions(Description):
    KEYS = {"alphabet": json_values.alphabet, "known_up_to": json_values.natural, "forbid": json_values.words}
    LAYOUT_KEYS = layout_keys("cutoff", "by_letter")
    PRESSURE = "the maps $1/(a + x)$, one for each digit $a$"
    DERIVATION = _MAPS

    alphabet: Alphabet

    @property
    def digits(self) -> Alphabet:
        return self.alphabet

    @property
    def index_sets(self) -> tuple[Alphabet, ...]:
        return (self.alphabet_for("upper"),)

    def alphabet_for(self, side: str) -> Alphabet:
        """The least set of digits that is permitted for a lower bound, and the greatest for an upper one."""
        if self.known_up_to is None:
            return self.alphabet
        largest = self.alphabet.largest()
        if largest is None or largest > self.known_up_to:
            raise InputError("with known_up_to, the alphabet must be finite and have no digit above it")
        if any(digit > self.known_up_to for word in self.forbid for digit in word):
            raise InputError("with known_up_to, a forbidden word can have no digit above it")
        beyond = () if side == "lower" else (Progression(self.known_up_to + 1),)
        return Alphabet((*self.alphabet.progressions, *beyond))

    def ifs(self, layout: Layout, side: str, sign: Sign) -> IFS:
        return gauss_branches(self.alphabet_for(side), layout.cutoff, sign).restricted(self.forbid, layout)

    def phrase(self, notation: Notation) -> str:
        text = f"the set of continued fractions {notation.math('[0; a1, a2, ...]')} with all digits in "
        if self.known_up_to:
            name, bound = notation.math("A"), notation.math(self.known_up_to)
            text += f"{name}, where {name} is any set of positive integers whose members up to {bound} are exactly "
        return text + notation.alphabet(self.alphabet) + notation.forbidding(self.forbid)

    def derivation(self, layout: Layout) -> str:
        return super().derivation(layout) + bool(self.known_up_to) * (
            " More digits make a larger set. So for a lower bound we may take $A$ to have no digit above "
            f"${self.known_up_to}$, and for an upper bound to have them all."
        )


def gauss_branches(alphabet: Alphabet, cutoff: int | None, sign: Sign) -> IFS:
    """The inverse branches 1/(a + x) of the Gauss map, with one family for the digits from the cutoff on."""
    end, has_tail = end_of_members(alphabet, cutoff, "an infinite alphabet")
    families = (tail(end, f"the digits from {end} on", ONE / (N + X), alphabet, end, sign),) if has_tail else ()
    branches = [
        Branch(a, f"the digit {a}", "I", "I", ONE / (number(a) + X), Moebius(ZERO, ONE, ONE, number(a)))
        for a in alphabet.below(end)
    ]
    return IFS({"I": (ZERO, ONE)}, tuple(branches), families, by_inspection=True)


class Blocks(Description):
    """A Gauss–Cantor set: its digits are a concatenation of given blocks.

    The branches are those of single digits, and a graph says which words occur in some concatenation. The limit set of
    that sofic shift contains the set K of the theorem. Each of its points is the image of a point of K under the rest
    of one block, so the two sets have one dimension.
    """

    KEYS = {"blocks": list_of(json_values.word, count=limits.BRANCHES.enforce), "forbid": json_values.words}
    LAYOUT_KEYS = layout_keys("by_letter")
    PRESSURE = "the maps $1/(a + x)$, one for each digit $a$ and not for each block"
    DERIVATION = _MAPS

    blocks: tuple[Word, ...]

    def __post_init__(self) -> None:
        limits.BRANCHES.enforce(sum(map(len, self.blocks)))

    @property
    def digits(self) -> Alphabet:
        return Alphabet(tuple(Progression(a, 1, a) for a in sorted({a for block in self.blocks for a in block})))

    def ifs(self, layout: Layout, side: str, sign: Sign) -> IFS:
        """A vertex is the number of a proper prefix of a block: what is still to be read of it. The empty one is 0."""
        longer: dict[tuple[int, int], int] = {}
        graph = set()
        for block in self.blocks:
            prefix = 0
            for digit in block[:-1]:
                prefix = longer.setdefault((prefix, digit), len(longer) + 1)
            graph.add((0, block[-1], prefix))
        graph |= {(vertex, digit, prefix) for (prefix, digit), vertex in longer.items()}
        ifs = gauss_branches(self.digits, None, sign).restricted(self.forbid, layout)
        return ifs._replace(graph=tuple(sorted(graph)))

    def phrase(self, notation: Notation) -> str:
        return (
            f"the set of continued fractions {notation.math('[0; a1, a2, ...]')} whose digits are a concatenation of "
            f"the block{'s' * (len(self.blocks) > 1)} {notation.words(self.blocks)}{notation.forbidding(self.forbid)}"
        )

    def derivation(self, layout: Layout) -> str:
        return super().derivation(layout) + (
            " A word is admissible if it occurs in a concatenation of blocks and holds no forbidden word. The limit "
            "set contains $X$ and lies in finitely many Möbius images of $X$, so the two have one dimension."
        )
