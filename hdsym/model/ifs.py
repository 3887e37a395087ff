"""The intervals and maps of a system, as the checker sees them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from hdsym.model.alphabet import Alphabet
from hdsym.model.formula import Formula
from hdsym.model.json_values import Word
from hdsym.model.moebius import Moebius

Interval = tuple[Formula, Formula]
Sign = Callable[[Formula], int]  # The certain sign of a constant; raises where there is none.


@dataclass(frozen=True, eq=False)
class Branch:
    """One entry of a system. `moebius`, if present, is the same map as a matrix."""

    symbol: int
    label: str
    source: str
    target: str
    formula: Formula
    moebius: Moebius | None


@dataclass(frozen=True, eq=False)
class BranchFamily:
    """The maps numerator/(direction·x + scale·a), for all digits a ≥ cutoff, on an interval within [−1, 1].

    The numerator and the direction are ±1, scale ≥ 1 and cutoff ≥ 4. `symbol` is ±cutoff.
    """

    symbol: int
    label: str
    alphabet: Alphabet
    cutoff: int
    numerator: int
    direction: int
    scale: Formula
    source: str = "I"
    target: str = "I"


AnyBranch = Branch | BranchFamily


class IFS(NamedTuple):
    """What a description means, before its automaton is built."""

    intervals: dict[str, Interval]
    branches: tuple[Branch, ...]
    families: tuple[BranchFamily, ...] = ()
    forbidden: tuple[Word, ...] = ()
    by_letter: bool = False
    merge: tuple[Word, ...] = ()
    # Continued fractions and Hecke groups are smooth, invariant, contracting and separated by inspection.
    by_inspection: bool = False
