"""The functions g(u) = u^(−2t) f(±1/u), of which L_t f is a sum for continued fractions and Hecke groups."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import arb

from hdsym.checker.balls import ball
from hdsym.checker.constants import enclose
from hdsym.checker.derivative.coefficients import evaluate
from hdsym.model.formula import Formula, number
from hdsym.model.numbers import decimal_places, leading_place, rational_text, round_down, round_up
from hdsym.report.hand.claim import LONGEST_NUMBER
from hdsym.report.hand.figures import above, below, combination, figure, formula, primed
from hdsym.report.hand.functions import Polynomial
from hdsym.report.hand.markup import Text, display, listed, say, sentences, subscripted, summation

INTEGRAL = -1  # The order that stands for G(u), the integral of g from u to ∞.


@dataclass(frozen=True, eq=False)
class Powers:
    """Σ coefficients[n] u^(−first − n), for u > 0."""

    first: arb
    coefficients: list[arb]

    def __call__(self, u: arb) -> arb:
        value: arb = u**-self.first * evaluate(self.coefficients, 1 / u)
        return value


@dataclass(frozen=True, eq=False)
class Kernel:
    """g(u) = u^(−2t) f(sign/u) = Σ b_n u^(−2t−n)."""

    index: str
    f: Polynomial
    sign: int
    t: Formula

    def name(self, symbol: str = "g") -> Text:
        return subscripted(symbol, self.index)

    @cached_property
    def coefficients(self) -> list[Fraction]:
        return [value * self.sign**n for n, value in enumerate(self.f.powers)]

    def _derived(self, order: int) -> list[Formula]:
        """The coefficients of (−d/du)^order g, whose powers are u^(−2t−order−n)."""
        derived = []
        for n, value in enumerate(self.coefficients):
            coefficient, s = number(value), self.t * 2 + n
            for k in range(order if value else 0):
                coefficient *= s + k
            derived.append(coefficient / (s - 1) if order == INTEGRAL else coefficient)
        return derived

    def derivative(self, order: int) -> Powers:
        """(−d/du)^order g. The integral needs t > 1/2."""
        return Powers(enclose(self.t * 2 + order), [enclose(value) for value in self._derived(order)])

    def _sizes(self, order: int) -> list[Fraction]:
        pairs = zip(self.coefficients, self._derived(order), strict=True)
        return [above(derived if value > 0 else -derived) for value, derived in pairs]

    def majorant(self, order: int) -> Powers:
        """At least |g^(order)|, for t ≥ 0."""
        return Powers(enclose(self.t * 2 + order), list(map(ball, self._sizes(order))))

    def majorant_text(self, order: int, symbol: str) -> Text:
        terms = self._series(self._sizes(order), order)
        return say(r"|#g(u)| \le #m(u) = #terms", g=primed(self.name(), order), m=self.name(symbol), terms=terms)

    def _power(self, shift: int) -> Text:
        exponent = self.t * 2 + shift
        if exponent.value and len(str(exponent)) <= 6:
            return say("u^{-#e}", e=formula(exponent))
        return say(r"u^{-2\*t#k}", k=say(f"{-shift:+}" if shift else ""))

    def _series(self, coefficients: Sequence[Fraction], shift: int) -> Text:
        return combination([(value, self._power(shift + n)) for n, value in enumerate(coefficients)])

    @property
    def is_listed(self) -> bool:
        """Whether the coefficients are short enough to print; if not, they go by the names b_n."""
        return not self.f.is_scaled or max(len(rational_text(b)) for b in self.coefficients) <= LONGEST_NUMBER // 2

    def definition(self) -> Text:
        start = say(r"#g(u) = u^{-2\*t}\*#f(#y)", g=self.name(), f=self.f.name, y=say(f"{self.sign}/u"))
        return start + say(" = ") + self._series(self.coefficients, 0) if self.is_listed else start

    def _divisor(self, n: int) -> Text:
        exponent = self.t * 2 + (n - 1)
        if exponent.value is not None and decimal_places(exponent.value) in range(6):
            return figure(exponent.value)
        return say(r"(2\*t#k)", k=say(f" {'+' if n else '-'} {abs(n - 1)}" * (n != 1)))

    def integral_text(self) -> Text:
        exact = [value.value for value in self._derived(INTEGRAL) if value.value is not None and len(str(value)) <= 5]
        if len(exact) == len(self.coefficients):
            terms = self._series(exact, INTEGRAL)
        elif self.is_listed:
            terms = combination(
                [(b, self._power(n - 1) + say("/") + self._divisor(n)) for n, b in enumerate(self.coefficients)]
            )
        else:
            terms = say(r"#sum b_n\*u^{1-2\*t-n}/(2\*t + n - 1)", sum=self._sum)
        return say("#G(u) = #terms", G=self.name("G"), terms=terms)

    @property
    def _sum(self) -> Text:
        return summation("n", say("0"), say(str(self.f.degree)))

    def shape(self, order: int, start: Fraction) -> Text | None:
        """The line that shows g decreasing (order 1) or convex (order 2) for u ≥ start > 0, if one is needed.

        None means that its first term does not show it.
        """
        if min(self.coefficients) >= 0:
            return Text()
        derived = self._derived(order)
        printed = [below(value) for value in derived]
        if not printed[0] + sum(value / start**n for n, value in enumerate(printed) if n and value < 0) > 0:
            return None
        relation = "=" if [value.value for value in derived] == printed else r"\ge"
        left = say("-" * (order % 2)) + primed(self.name(), order)
        terms = self._series(printed, order)
        return say(rf"#left(u) {relation} #terms,\quad u \ge #u", left=left, terms=terms, u=figure(start))

    def range_near_zero(self, start: int) -> tuple[Fraction, Fraction]:
        """Bounds on f(sign/u) for u ≥ start: the constant term with all the negative, or all the positive, ones."""
        terms = [value / start**n for n, value in enumerate(self.coefficients)]
        low = terms[0] + sum(term for term in terms[1:] if term < 0)
        high = terms[0] + sum(term for term in terms[1:] if term > 0)
        return round_down(low, leading_place(low) + 4), round_up(high, leading_place(high) + 4)


def shapes_text(starts: dict[Kernel, Fraction], order: int) -> Text | None:
    """Why each kernel is decreasing (order 1) or convex (order 2) from its start on."""
    lines = {kernel: kernel.shape(order, start) for kernel, start in starts.items()}
    if None in lines.values():
        return None

    def conclusion(template: str, kernels: list[Kernel]) -> Text:
        if not kernels:
            return Text()
        names = listed([say("$#g$", g=kernel.name()) for kernel in kernels])
        verb = "are" if len(kernels) > 1 else "is"
        return say(template, fact=names + say(f" {verb} {'decreasing' if order == 1 else 'convex'}"))

    shown = [line for line in lines.values() if line]
    return sentences(
        conclusion("Having no negative term, #fact.", [kernel for kernel in lines if not lines[kernel]]),
        sentences(say("We have"), display(*shown)) if shown else Text(),
        conclusion(
            "For such $u$ the first term outweighs the negative ones, so #fact there.",
            [kernel for kernel in lines if lines[kernel]],
        ),
    )
