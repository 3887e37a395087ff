"""One bound of a checked certificate as a page names it: its test functions and its inequalities, or a refusal."""

import math
import operator
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import count
from string import ascii_lowercase

from flint import arb

from hdsym.checker.constants import compare, enclose, sign
from hdsym.checker.operator import LocalOperator, Piece
from hdsym.model.certificate import PieceData
from hdsym.model.errors import InputError
from hdsym.model.formula import ONE, Formula, number
from hdsym.model.ifs import AnyBranch, Interval
from hdsym.model.notation import listed
from hdsym.model.numbers import rational_text
from hdsym.report.document import Prose, math_table
from hdsym.report.figures import above, below, combination, figure, in_powers_of_x, near, polynomial, power, subscripted
from hdsym.report.hand.intervals import NamedInterval, named_intervals
from hdsym.report.system import ProvedBound

_MOST_CASES = 12
_LARGEST_DEGREE = 12
LONGEST_NUMBER = 16  # Characters.
_MOST_PIECES = 16


class NoHandProof(InputError):
    """No short argument was found for this kind of system. Its argument is the reason."""

    fault, advice = "has no hand proof", ", and `hdsym referee` checks it a second time"

    def __str__(self) -> str:
        appendix = "`hdsym table` prints it as an appendix"
        return f"this certificate is valid, but {self.fault}: {self.args[0]}. {appendix}{self.advice}"


class TooFine(NoHandProof):
    """A weaker bound, or another test function, might have a hand proof."""

    fault = "too fine for a hand proof"
    advice = (
        "; for a proof by hand, choose a bound farther from the dimension "
        "and run `hdsym prove SYSTEM --above T --elementary` (or --below)"
    )


def _horner(coefficients: list[Fraction], x: Formula) -> Formula:
    return _horner(coefficients[1:], x) * x + coefficients[0] if coefficients[1:] else number(coefficients[0])


@dataclass(frozen=True, eq=False)
class NamedFunction:
    """A polynomial test function. `index` is empty if the proof has only this one."""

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


@dataclass(frozen=True, eq=False)
class Case:
    """One inequality: between f and the sum over `terms`, on the domain of f."""

    index: str
    f: NamedFunction
    terms: tuple[tuple[AnyBranch, NamedFunction], ...]

    def name(self, symbol: str = "(L_t f)") -> str:
        return subscripted(symbol, self.index)


class ExplainedBound:
    """`relation` is that of L_t f to a bound on it that is of use, and `strict` that of L_t f to f.

    `families` gives, by symbol, the whole family that stands for a tail or a member in the terms.
    """

    def __init__(self, proved: ProvedBound, families: Mapping[int, AnyBranch]) -> None:
        self.side, self.system, self.t = proved.side, proved.system, proved.inequality.t
        self.is_lower, self.omits_states = self.side == "lower", proved.omits_states
        self.relation, self.strict = (">=", ">") if self.is_lower else ("<=", "<")
        self.margin = min(each.low if self.is_lower else -each.high for _, each in proved.margins)  # Of L_t f / f.
        if sign(self.t) < 0:
            raise NoHandProof("its lower bound is negative, and every dimension is at least 0")
        self.exponent = enclose(self.t)
        operators = sorted(proved.operators, key=lambda local: (local.piece.function, local.piece.index))
        _refuse_the_unwieldy(operators)
        intervals, shift = named_intervals(self.system.ifs), self.system.shift
        states = [shift.state_named(local.state) for local in operators]
        homes = {local.piece: intervals[shift.interval[state]] for local, state in zip(operators, states, strict=True)}
        named = {
            piece: _function(piece, str(k) * (len(homes) > 1), home) for k, (piece, home) in enumerate(homes.items(), 1)
        }
        self.functions = list(named.values())
        sharing, suffixes = Counter(local.piece for local in operators), {piece: count() for piece in homes}
        branches = shift.branches | dict(families)
        self.cases = [
            Case(
                named[local.piece].index + ascii_lowercase[next(suffixes[local.piece])] * (sharing[local.piece] > 1),
                named[local.piece],
                tuple(dict.fromkeys((branches[branch.symbol], named[piece]) for branch, piece in local.terms)),
            )
            for local in operators
        ]
        # States with one function and the same terms share their cases.
        used = proved.states
        keys = {
            state: (used[state], [(j, used[to]) for j, to in shift.transitions[state].items() if to in members])
            for members in (used.keys() & component for component in self.system.components)
            for state in members
        }
        self.cases_of = {
            state: [case for case, first in zip(self.cases, states, strict=True) if keys[first] == key]
            for state, key in keys.items()
        }

    def weakened(self, value: arb | Formula, digits: int) -> Fraction:
        """A short number to which the value has that `relation`."""
        return (below if self.is_lower else above)(value, digits)


def _function(piece: Piece, index: str, home: NamedInterval) -> NamedFunction:
    is_whole = all(compare(*ends) == 0 for ends in zip(piece.domain, home.ends, strict=True))
    domain = home if is_whole else NamedInterval(subscripted("J", index), piece.domain)
    return NamedFunction(index, piece.data, domain, home)


def _refuse_the_unwieldy(operators: list[LocalOperator]) -> None:
    if len(operators) > _MOST_CASES:
        raise TooFine(f"it has {len(operators):,} inequalities, and a hand proof at most {_MOST_CASES}")
    pieces = [local.piece.data for local in operators]
    degree = max(len(piece.coefficients) for piece in pieces) - 1
    if degree > _LARGEST_DEGREE:
        raise TooFine(f"it has degree {degree:,}, and a hand proof at most {_LARGEST_DEGREE}")
    numbers = (value for piece in pieces for value in (*piece.coefficients, piece.centre, piece.radius))
    length = max(len(rational_text(abs(value))) for value in numbers)
    if length > LONGEST_NUMBER:
        raise TooFine(f"it has a number of {length:,} characters, and a hand proof at most {LONGEST_NUMBER}")
