"""A polynomial test function: its formula, why it is positive, and bounds on its derivatives."""

from __future__ import annotations

import math
import operator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import arb

from hdsym.checker.balls import ball
from hdsym.checker.constants import enclose, sign
from hdsym.checker.derivative.coefficients import differentiate, evaluate, substitute
from hdsym.model.certificate import PieceData
from hdsym.model.formula import ONE, Formula, number
from hdsym.model.ifs import Interval
from hdsym.report.hand import figures
from hdsym.report.hand.figures import above, below, combination, figure, polynomial, power
from hdsym.report.hand.markup import Text, joined, listed, say, sentences, subscripted, table
from hdsym.report.hand.pieces import partition

_MOST_PIECES = 16


@dataclass(frozen=True, eq=False)
class Span:
    """An interval with a name, such as I or J_2."""

    name: Text
    ends: Interval

    def point(self, value: Formula) -> Text:
        """An end with a long formula goes by the interval's name."""
        if value in self.ends and not figures.is_short(value):
            return say(r"\min #J" if value == self.ends[0] else r"\max #J", J=self.name)
        return figures.formula(value) if value in self.ends or value.value is None else figure(value.value)

    def part(self, ends: Interval) -> Text:
        return figures.interval(*map(self.point, ends))

    def definition(self) -> Text:
        return say("#J = #ends", J=self.name, ends=figures.interval(*map(figures.formula, self.ends)))


@dataclass(frozen=True, eq=False)
class Polynomial:
    """`index` is empty if the proof has only this one."""

    index: str
    piece: PieceData
    domain: Span
    home: Span

    @property
    def name(self) -> Text:
        return subscripted("f", self.index)

    @cached_property
    def powers(self) -> list[Fraction]:
        """The coefficients of 1, x, x², …, up to the last that is not 0."""
        piece = self.piece
        powers = substitute(piece.coefficients, [-piece.centre / piece.radius, 1 / piece.radius], [1])
        while len(powers) > 1 and powers[-1] == 0:
            powers.pop()
        return powers

    @property
    def degree(self) -> int:
        return len(self.powers) - 1

    @property
    def is_scaled(self) -> bool:
        return self.degree > 0 and (self.piece.centre != 0 or self.piece.radius != 1)

    def __call__(self, x: arb) -> arb:
        value: arb = evaluate([ball(value) for value in self.powers], x)
        return value

    def at(self, x: Formula) -> Formula:
        value: Formula = evaluate([number(value) for value in self.powers], x)
        return value

    def definition(self) -> Text:
        if not self.is_scaled:
            return say("#f(x) = #p", f=self.name, p=polynomial(self.powers, "x"))
        shifted = combination([(Fraction(1), say("x")), (-self.piece.centre, Text())])
        if self.piece.radius != 1:
            radius = figure(self.piece.radius)
            radius = say("(#r)", r=radius) if "/" in radius.plain else radius
            shifted = say("(#y)/#r" if self.piece.centre else "#y/#r", y=shifted, r=radius)
        terms = polynomial(self.piece.coefficients, "y")
        return say(r"#f(x) = #p,\quad y = #y", f=self.name, p=terms, y=shifted)

    def _taylor_sizes(self, order: int, part: Interval) -> list[Formula]:
        """The terms of Taylor's formula for that derivative about the midpoint, at the right end."""
        middle, half = (part[0] + part[1]) / 2, (part[1] - part[0]) / 2
        powers, terms, scale = self.powers, [], ONE
        for k in range(self.degree + 1):
            if k >= order:
                terms.append(evaluate([number(value) for value in powers], middle) * scale / math.factorial(k - order))
                scale *= half
            powers = differentiate(powers)
        return terms

    def bound(self, order: int) -> Fraction:
        """At least |f^(order)| on the domain."""
        return above(_sum_of_sizes(self._taylor_sizes(order, self.domain.ends)))

    def positivity(self) -> Text:
        """Why f > 0 on the domain. For a constant there is nothing to say."""
        if self.degree == 0 and self.powers[0] > 0:
            return Text()
        reason = self._by_its_ends() or self._by_pairs() or self._by_taylor()
        if not reason:
            raise figures.too_fine("a test function comes too close to 0")
        return reason

    def _by_its_ends(self) -> Text | None:
        values = [below(self.at(end)) for end in self.domain.ends]
        if not (self.degree == 1 and min(values) > 0):
            return None
        facts = [
            say(f"$#f(#x) {relation} #v$", f=self.name, x=self.domain.point(end), v=figure(value))
            for end, value in zip(self.domain.ends, values, strict=True)
            for relation in ["=" if self.at(end).value == value else r"\ge"]
        ]
        return say("The linear function $#f$ is positive on $#J$, as #facts.", **self._names, facts=listed(facts))

    def _by_pairs(self) -> Text | None:
        """f = Σ x^(2k) (b_2k + b_(2k+1) x), and a linear function that is positive at the ends is so between them."""
        pairs = [self.powers[k : k + 2] for k in range(0, len(self.powers), 2)]
        signs = [[sign(evaluate(list(map(number, pair)), end)) for end in self.domain.ends] for pair in pairs]
        if self.is_scaled or not (min(signs[0]) > 0 and min(map(min, signs)) >= 0):
            return None
        terms = [
            power("x", 2 * k) + Text("*" * bool(k), "") + say("(#p)", p=polynomial(pair, "x"))
            if len(pair) > 1 and pair[1]
            else combination([(pair[0], power("x", 2 * k))])
            for k, pair in enumerate(pairs)
            if any(pair)
        ]
        return say(
            "Write $#f(x) = #terms$. The factors of the even powers are linear. At both ends of $#J$, and so "
            "throughout, the first is positive and none is negative. Hence $#f > 0$ on $#J$."
            if any(len(pair) > 1 and pair[1] for pair in pairs)
            else "As $#f$ has positive coefficients and only even powers, it is positive.",
            **self._names,
            terms=joined(" + ", terms),
        )

    def _by_taylor(self) -> Text | None:
        def sizes(part: Interval) -> tuple[Fraction, Fraction]:
            first, *others = self._taylor_sizes(0, part)
            return below(first), above(_sum_of_sizes(others))

        pieces = partition(self.domain.ends, lambda part: operator.gt(*sizes(part)), _MOST_PIECES)
        if pieces is None:
            return None
        rows = [[self.domain.part(part), *map(figure, sizes(part))] for part in pieces]
        if len(rows) == 1:
            return say(
                "Expand $#f$ about the midpoint of $#J$. The constant term is at least $#value$, and the other terms "
                "have total size at most $#rest$ there. Hence $#f > 0$ on $#J$.",
                **self._names,
                value=rows[0][1],
                rest=rows[0][2],
            )
        return sentences(
            say(
                "Expand $#f$ about the midpoint of each piece $K$ below. The constant term is at least $c$, and the "
                "other terms have total size at most $e < c$ there. Hence $#f > 0$ on $#J$.",
                **self._names,
            ),
            table([say(cell) for cell in "Kce"], rows),
        )

    @property
    def _names(self) -> dict[str, Text]:
        return {"f": self.name, "J": self.domain.name}


def _sum_of_sizes(terms: list[Formula]) -> Formula | arb:
    if all(term.value is not None for term in terms):
        return number(sum((abs(term.value) for term in terms if term.value), Fraction(0)))
    return sum((abs(enclose(term)) for term in terms), arb(0))
