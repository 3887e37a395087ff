"""The functions g(u) = u^(−2t) f(±1/u), of which L_t f is a sum for continued fractions and Hecke groups."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import arb, arb_poly

from hdsym.checker.constants import enclose
from hdsym.model.formula import Formula, number
from hdsym.model.notation import listed
from hdsym.model.numbers import decimal_places, rational_text
from hdsym.report.document import display, sentences
from hdsym.report.figures import above, below, combination, figure, primed, subscripted
from hdsym.report.hand.claim import LONGEST_NUMBER, NamedFunction

INTEGRAL = -1  # The order that stands for G(u), the integral of g from u to ∞.
SHAPES = {1: "decreasing", 2: "convex"}  # By the order of the derivative that shows it.


@dataclass(frozen=True, eq=False)
class Kernel:
    """g(u) = u^(−2t) f(sign/u) = Σ b_n u^(−2t−n)."""

    index: str
    f: NamedFunction
    sign: int
    t: Formula

    def name(self, symbol: str = "g") -> str:
        return subscripted(symbol, self.index)

    @cached_property
    def coefficients(self) -> list[Fraction]:
        return [value * self.sign**n for n, value in enumerate(self.f.powers)]

    def _derived(self, order: int) -> list[Formula]:
        """The coefficients of (−d/du)^order g, whose powers are u^(−2t−order−n). The integral needs t > 1/2."""
        derived = []
        for n, value in enumerate(self.coefficients):
            coefficient, s = number(value), self.t * 2 + n
            for k in range(order if value else 0):
                coefficient *= s + k
            derived.append(coefficient / (s - 1) if order == INTEGRAL else coefficient)
        return derived

    def _sizes(self, order: int) -> list[Fraction]:
        pairs = zip(self.coefficients, self._derived(order), strict=True)
        return [above(derived if value > 0 else -derived) for value, derived in pairs]

    def function(self, order: int, is_majorant: bool) -> Callable[[arb], arb]:
        """(−d/du)^order g, or the printed bound on its size, which holds for t ≥ 0."""
        coefficients = map(number, self._sizes(order)) if is_majorant else self._derived(order)
        first, series = enclose(self.t * 2 + order), arb_poly(list(map(enclose, coefficients)))
        return lambda u: u**-first * series(1 / u)

    def majorant_text(self, order: int, symbol: str) -> str:
        return (
            f"|{primed(self.name(), order)}(u)| <= {self.name(symbol)}(u) = {self._series(self._sizes(order), order)}"
        )

    def _power(self, shift: int) -> str:
        exponent = self.t * 2 + shift
        if exponent.value and len(str(exponent)) <= 6:
            return f"u^(-{exponent})"
        return f"u^(-2*t{-shift:+})" if shift else "u^(-2*t)"

    def _series(self, coefficients: Sequence[Fraction], shift: int) -> str:
        return combination([(value, self._power(shift + n)) for n, value in enumerate(coefficients)])

    @property
    def is_listed(self) -> bool:
        """Whether the coefficients are short enough to print; if not, they go by the names b_n."""
        return not self.f.is_scaled or max(len(rational_text(b)) for b in self.coefficients) <= LONGEST_NUMBER // 2

    def definition(self, is_short: bool) -> str:
        forms = [f"u^(-2*t)*{self.f.name}({self.sign}/u)"] * (not (is_short and self.is_listed))
        return " = ".join([f"{self.name()}(u)", *forms, *[self._series(self.coefficients, 0)] * self.is_listed])

    def _divisor(self, n: int) -> str:
        exponent = self.t * 2 + (n - 1)
        if exponent.value is not None and decimal_places(exponent.value) in range(6):
            return figure(exponent.value)
        return f"({combination([(Fraction(2), 't'), (Fraction(n - 1), '')])})"

    def integral_text(self) -> str:
        exact = [value.value for value in self._derived(INTEGRAL) if value.value is not None and len(str(value)) <= 5]
        if len(exact) == len(self.coefficients):
            terms = self._series(exact, INTEGRAL)
        elif self.is_listed:
            terms = combination(
                [(b, f"{self._power(n - 1)}/{self._divisor(n)}") for n, b in enumerate(self.coefficients)]
            )
        else:
            terms = f"sum[n = 0..{self.f.degree}] b_n*u^(1-2*t-n)/(2*t + n - 1)"
        return f"{self.name('G')}(u) = {terms}"

    def shape(self, order: int, start: Fraction) -> str | None:
        """The line that shows g decreasing (order 1) or convex (order 2) for u ≥ start > 0, if one is needed.

        None means that its first term does not show it.
        """
        if min(self.coefficients) >= 0:
            return ""
        derived = self._derived(order)
        printed = [below(value) for value in derived]
        if printed[0] + sum(value / start**n for n, value in enumerate(printed) if n and value < 0) < 0:
            return None
        relation = "=" if [value.value for value in derived] == printed else ">="
        left = "-" * (order % 2) + primed(self.name(), order)
        return f"{left}(u) {relation} {self._series(printed, order)},  u >= {figure(start)}"

    def range_near_zero(self, start: int) -> tuple[Fraction, Fraction]:
        """Bounds on f(sign/u) for u ≥ start: the constant term with all the negative, or all the positive, ones."""
        first, *terms = (value / start**n for n, value in enumerate(self.coefficients))
        low, high = (number(first + sum(pick(term, 0) for term in terms)) for pick in (min, max))
        return below(low, 5), above(high, 5)


def shapes_text(starts: dict[Kernel, Fraction], order: int) -> str | None:
    """Why each kernel is decreasing (order 1) or convex (order 2) from its start on."""
    lines = {kernel: kernel.shape(order, start) for kernel, start in starts.items()}
    if None in lines.values():
        return None

    def fact(kernels: list[Kernel]) -> str:
        return f"{listed(f'${g.name()}$' for g in kernels)} {'are' if len(kernels) > 1 else 'is'} {SHAPES[order]}"

    evident, shown = ([kernel for kernel, line in lines.items() if bool(line) == wanted] for wanted in (False, True))
    texts = [f"Having no negative term, {fact(evident)}."] if evident else []
    if shown:
        texts += ["We have", display(*filter(None, lines.values()))]
        texts.append(f"For such $u$ the negative terms do not outweigh the first, so {fact(shown)} there.")
    return sentences(*texts)
