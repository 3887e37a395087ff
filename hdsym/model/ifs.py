"""Iterated function schemes: the domains and branches that every kind of system comes down to."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, cast

from hdsym.model.alphabet import Alphabet
from hdsym.model.errors import InputError, Undefined, excerpt
from hdsym.model.formula import ONE, Formula, Sign, number
from hdsym.model.geometric import Geometric
from hdsym.model.grammar import parse_constant
from hdsym.model.json_values import Pair, Word, word_text
from hdsym.model.layout import Layout
from hdsym.model.moebius import Moebius, as_moebius
from hdsym.model.polynomials import Polynomial, Quotient, with_n

if TYPE_CHECKING:
    from hdsym.model.plane.geometry import Disc

Interval = tuple[Formula, Formula]
Domain: TypeAlias = "Interval | Disc | None"  # None is the whole plane.


class Space(NamedTuple):
    """The line or the plane. A layer that treats them differently has a module for each, chosen in one place."""

    name: str
    dimension: int
    variable: str
    domain_noun: str
    domain_letter: str


LINE, PLANE = Space("line", 1, "x", "interval", "I"), Space("plane", 2, "z", "disc", "D")


def proper_interval(ends: Pair, what: str, sign: Sign) -> Interval:
    low, high = map(parse_constant, ends)
    if not sign(high - low) > 0:
        raise InputError(f"{what} must have its left end below its right end")
    return low, high


@dataclass(frozen=True, eq=False)
class Branch:
    """One map from the domain `source` to the domain `target`. `moebius`, if present, is the same map as a matrix."""

    symbol: int
    label: str
    source: str
    target: str
    formula: Formula
    moebius: Moebius | None
    # For a power of a parabolic word: the stated branches of that word, innermost first.
    cycle: tuple[Branch, ...] = field(default=(), kw_only=True)
    probability: Formula = field(default=ONE, kw_only=True)  # A constant factor of its weight, for a Bernoulli measure.


@dataclass(frozen=True, eq=False)
class BranchFamily:
    """The tail of a family: the maps T_n = `formula`, for the digits n ≥ cutoff of the alphabet.

    T_n is `quotient`, and T_n' is `slope` over the square of its denominator. As n grows, T_n tends to the constant
    `limit`, and |T_n'| falls like n^(−decay).
    """

    symbol: int
    label: str
    alphabet: Alphabet
    cutoff: int
    formula: Formula
    quotient: Quotient
    slope: Polynomial[Formula]
    decay: int
    limit: Formula
    source: str = "I"
    target: str = "I"
    cycle: tuple[Branch, ...] = ()  # As for a Branch.
    law: Geometric | None = None  # The probabilities of its members.

    def member(self, n: int) -> Branch:
        """T_n, whether or not n is a digit."""
        return member(self.symbol, self.label, self.source, self.target, self.formula, n)

    @cached_property
    def first(self) -> Branch:
        return replace(self.member(self.cutoff), cycle=self.cycle)

    @property
    def threshold(self) -> Fraction | None:
        """Σ |T_n'|^t converges for t above this. None stands for every t."""
        half_abscissa = None if self.law else self.alphabet.threshold()
        return None if half_abscissa is None else 2 * half_abscissa / self.decay


def member(symbol: int, label: str, source: str, target: str, family: Formula, n: int) -> Branch:
    try:
        return formula_branch(symbol, label, source, target, with_n(family, number(n)))
    except Undefined as error:
        raise InputError(f"{label} is undefined: {error}") from None


def formula_branch(symbol: int, label: str, source: str, target: str, formula: Formula) -> Branch:
    return Branch(symbol, label, source, target, formula, as_moebius(formula))


def moebius_branch(symbol: int, label: str, source: str, target: str, matrix: Moebius) -> Branch:
    return Branch(symbol, label, source, target, matrix.formula(), matrix)


AnyBranch = Branch | BranchFamily


class ForwardMap(NamedTuple):
    """The expanding map of which the branches are inverses. Each field pairs intervals with its formula there."""

    parts: tuple[tuple[Interval, Branch], ...]
    partition: tuple[tuple[Interval, Branch], ...]
    gaps: tuple[tuple[Interval, Branch], ...]  # What the partition leaves of the parts.


class IFS(NamedTuple):
    """What a description means, before its shift is built."""

    domains: Mapping[str, Domain]
    branches: tuple[Branch, ...]
    families: tuple[BranchFamily, ...] = ()
    forbidden: tuple[Word, ...] = ()
    # Edges (vertex, symbol, vertex). If there are any, an admissible word, read from its innermost symbol outward,
    # must also label a path in this graph.
    graph: tuple[tuple[Hashable, int, Hashable], ...] = ()
    by_letter: bool = False
    merge: tuple[Word, ...] = ()
    # The branches are known to be smooth, invariant and contracting, and to satisfy the open set condition.
    by_inspection: bool = False
    forward: ForwardMap | None = None
    space: Space = LINE

    @property
    def intervals(self) -> dict[str, Interval]:
        """The domains, for code that is only about the line."""
        return cast("dict[str, Interval]", self.domains)

    def restricted(self, forbidden: tuple[Word, ...], layout: Layout) -> IFS:
        """The scheme without these words, and with the states that the layout asks for."""
        symbols = {branch.symbol for branch in self.branches}
        where = "one of the alphabet's digits below the cutoff" if layout.cutoff else "one of the system's"
        for word in (*forbidden, *layout.merge):
            if not symbols.issuperset(word):
                stranger = min(set(word) - symbols)
                raise InputError(f"the word {excerpt(word_text(word))} has the symbol {stranger}, which is not {where}")
        merged = [symbol for group in layout.merge for symbol in group]
        if len(merged) != len(set(merged)) or any(len(group) < 2 for group in layout.merge):
            raise InputError("layout.merge must list disjoint groups of two or more branches")
        return self._replace(forbidden=forbidden, by_letter=layout.by_letter, merge=layout.merge)
