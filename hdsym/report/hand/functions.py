"""A polynomial test function: its formula, why it is positive, and bounds on its derivatives."""

import math
import operator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import arb

from hdsym.checker.constants import enclose, sign
from hdsym.model.certificate import PieceData
from hdsym.model.formula import ONE, Formula, number
from hdsym.model.ifs import Interval
from hdsym.model.notation import listed
from hdsym.report.document import Prose, math_table
from hdsym.report.figures import above, below, combination, figure, in_powers_of_x, near, polynomial, power, subscripted
from hdsym.report.hand.intervals import NamedInterval
from hdsym.report.hand.refusals import TooFine

LONGEST_NUMBER = 16  # Characters.
_MOST_PIECES = 16


def _horner(coefficients: list[Fraction], x: Formula) -> Formula:
    return _horner(coefficients[1:], x) * x + coefficients[0] if coefficients[1:] else number(coefficients[0])


@dataclass(frozen=True, eq=False)
class NamedFunction:
    """`index` is empty if the proof has only this one."""

    index: str
    piece: PieceData
    domain: NamedInterval
    home: NamedInterval

    @property
    def name(self) -> str:
        return subscripted("f", self.index)

    @cached_property
    def powers(self) -> list[Fraction]:
        """The coefficients of 1, x, x², …, up to the last that is not 0."""
        powers = in_powers_of_x(self.piece).coefficients
        return list(powers[: max(k for k, value in enumerate(powers) if value) + 1])

    @property
    def degree(self) -> int:
        return len(self.powers) - 1

    @property
    def is_scaled(self) -> bool:
        return self.degree > 0 and (self.piece.centre != 0 or self.piece.radius != 1)

    def at(self, x: Formula) -> Formula:
        return _horner(self.powers, x)

    def range_on(self, low: Fraction, high: Fraction) -> tuple[Formula, Formula]:
        """By Taylor's formula about the midpoint, for a part with rational ends."""
        middle, *others = (term.value or Fraction(0) for term in self._taylor_terms(0, (number(low), number(high))))
        return number(middle - sum(map(abs, others))), number(middle + sum(map(abs, others)))

    def definition(self) -> str:
        if not self.is_scaled:
            return f"{self.name}(x) = {polynomial(self.powers, 'x')}"
        y = combination([(Fraction(1), "x"), (-self.piece.centre, "")])
        if self.piece.radius != 1:
            radius = figure(self.piece.radius)
            y = (f"({y})/" if self.piece.centre else "x/") + (f"({radius})" if "/" in radius else radius)
        return f"{self.name}(x) = {polynomial(self.piece.coefficients, 'y')},  y = {y}"

    def _taylor_terms(self, order: int, part: Interval) -> list[Formula]:
        """The terms of Taylor's formula for that derivative about the midpoint, at the right end."""
        middle, half = (part[0] + part[1]) / 2, (part[1] - part[0]) / 2
        terms, scale = [], ONE
        for k in range(order, self.degree + 1):
            derived = [value * math.perm(n, k) for n, value in enumerate(self.powers)][k:]
            terms.append(_horner(derived, middle) * scale / math.factorial(k - order))
            scale *= half
        return terms

    def expansion(self, part: Interval) -> str:
        """Taylor's formula about the midpoint, as a worked example."""
        middle, half = (figure(near(value / 2)) for value in (part[0] + part[1], part[1] - part[0]))
        terms = polynomial([near(term) for term in self._taylor_terms(0, part)], "h")
        return f"${self.name}({middle} + {half}*h) ~= {terms}$ with $|h| <= 1$"

    def bound(self, order: int) -> Fraction:
        """At least |f^(order)| on the domain."""
        return self._bounds[order] if order <= self.degree else Fraction(0)

    @cached_property
    def _bounds(self) -> list[Fraction]:
        return [above(_sum_of_sizes(self._taylor_terms(k, self.domain.ends))) for k in range(self.degree + 1)]

    def positivity(self) -> Prose:
        """Why f > 0 on the domain. The checker has seen that at the ends, which is enough for a linear function."""
        if self.degree <= 1:
            return []
        return [reason] if (reason := self._by_pairs()) else self._by_taylor()

    def _by_pairs(self) -> str | None:
        """f = Σ x^(2k) (b_2k + b_(2k+1) x), and a linear function that is positive at the ends is so between them."""
        pairs = [[*self.powers, Fraction(0)][k : k + 2] for k in range(0, len(self.powers), 2)]
        signs = [[sign(_horner(pair, end)) for end in self.domain.ends] for pair in pairs]
        if self.is_scaled or not (min(signs[0]) > 0 and min(map(min, signs)) >= 0):
            return None
        f, J = self.name, self.domain.name
        if not any(self.powers[1::2]):
            return f"As ${f}$ has positive coefficients and only even powers, it is positive."
        terms = [
            f"{power('x', 2 * k)}*({polynomial(pair, 'x')})".removeprefix("*")
            if pair[1]
            else combination([(pair[0], power("x", 2 * k))])
            for k, pair in enumerate(pairs)
            if any(pair)
        ]
        return (
            f"Write ${f}(x) = {' + '.join(terms)}$. The factors of the even powers are linear. At both ends of ${J}$, "
            f"and so throughout, the first is positive and none is negative. Hence ${f} > 0$ on ${J}$."
        )

    def _by_taylor(self) -> Prose:
        def sizes(part: Interval) -> tuple[Fraction, Fraction]:
            first, *others = self._taylor_terms(0, part)
            return below(first), above(_sum_of_sizes(others))

        if not (pieces := self.domain.partition(lambda part: operator.gt(*sizes(part)), _MOST_PIECES)):
            raise TooFine("a test function comes too close to 0")
        rows = [[self.domain.part(part), *map(figure, sizes(part))] for part in pieces]
        f, J = self.name, self.domain.name
        where, c, e = (f"${J}$", *rows[0][1:]) if len(rows) == 1 else ("each piece $K$ below", "sigma", "tau < sigma")
        text = (
            f"Expand ${f}$ about the midpoint of {where}. The constant term is at least ${c}$, and the other terms "
            f"have total size at most ${e}$ there. Hence ${f} > 0$ on ${J}$."
        )
        if len(rows) == 1:
            return [text]
        example = f"For example, the first row comes from {self.expansion(pieces[0])}."
        return [text, example, math_table("positivity", f"Why ${f}$ is positive.", ["K", "sigma", "tau"], rows)]


def derivative_bounds(functions: list[NamedFunction], order: int) -> Prose:
    first, orders = functions[0], range(min(order, max(f.degree for f in functions)) + 1)
    rest = " Higher derivatives vanish." * (len(orders) <= order)
    if len(functions) == 1:
        sizes = listed(f"$N_{k} = {figure(first.bound(k))}$" for k in orders)
        start = "Expanding $f$ about the midpoint and adding absolute values bounds its $k$th derivative by $N_k$"
        return [f"{start}, where {sizes}.{rest}"]
    if all(f.degree == 0 and f.bound(0) == first.bound(0) for f in functions):
        return [f"Each function is the constant $N_0 = {figure(first.bound(0))}$, so each further $N_k$ is 0."]
    rows = [[f.name, *(figure(f.bound(k)) for k in orders)] for f in functions]
    return [
        "Expanding each function about the midpoint of its interval and adding absolute values gives the following "
        f"bounds $N_k$ on its $k$th derivative.{rest}",
        math_table("function bounds", "Bounds on the test functions.", ["f", *(f"N_{k}" for k in orders)], rows),
        f"For example, the first row comes from {first.expansion(first.domain.ends)}.",
    ]


def _sum_of_sizes(terms: list[Formula]) -> Formula | arb:
    if all(term.value is not None for term in terms):
        return number(sum((abs(term.value) for term in terms if term.value), Fraction(0)))
    return sum((abs(enclose(term)) for term in terms), arb(0))
