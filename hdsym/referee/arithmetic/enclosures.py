"""Intervals and Taylor models together: powers of either, and signs where a function has no model."""

import operator
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, repeat
from typing import Any

from gmpy2 import mpfr, mpq

from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.core.basics import STEPS, UP, Constant, Segment, Stop, TooWide, precision, provides, require
from hdsym.referee.core.line import Argument, on_model, point
from hdsym.referee.core.models import Model


def middle(g: Model) -> Interval:
    return Interval.of(mpq(g.terms[0], 1 << UP.precision))


def extent(g: Interval | Model) -> Interval:
    if isinstance(g, Interval):
        return g
    return middle(g) + Interval.of(mpq(g.offset().norm(), 1 << UP.precision)).plus_or_minus()


@lru_cache(maxsize=1024)
def binomials(lo: mpfr, hi: mpfr, length: int, bits: int) -> list[Interval]:
    """The first coefficients of (1 + h)^v, lo <= v <= hi. Those of (1 - h)^-order dominate them if order >= |v|."""
    factors = ((Interval(lo, hi) - Interval.of(k)) / Interval.of(k + 1) for k in range(length - 1))
    return list(accumulate(factors, Interval.__mul__, initial=Interval.of(1)))


@provides("powers")
def raised(g: Interval | Model, exponent: Constant, of_modulus: bool = False) -> Any:
    """g^v, or |g|^v. A model has one only if it keeps its sign."""
    v, base = Interval.of(exponent), g if isinstance(g, Interval) else middle(g)
    result = (abs(base) if of_modulus else base) ** v
    if isinstance(g, Interval):
        return result
    order = max(1, abs(v).scaled(0)[1])
    return g.ratio().series(lambda n: binomials(v.lo, v.hi, n, UP.precision), order) * Model.of(result)


def on_interval(segment: Segment, low: mpq, high: mpq) -> Argument:
    return Argument(Interval.of(point(segment, low)).hull(Interval.of(point(segment, high))))


@dataclass
class Inequality:
    """The claim that a function is positive on the whole of a segment."""

    claim: str
    function: Callable[[Argument], Any]
    segment: Segment
    bits: int = 40
    most_bits: int = 1024

    def prove(self) -> int:
        """Return only if the claim is true. The result is the precision that was enough."""
        queue = [(mpq(0), mpq(1))]
        for steps, (low, high) in enumerate(queue):
            if steps >= STEPS:
                self.give_up("after too many halvings")
            try:
                with precision(self.bits):
                    doubt = self.function(on_model(self.segment, low, high, self.bits)).doubtful_point()
            except TooWide:
                with precision(self.bits), suppress(TooWide):
                    if self.function(on_interval(self.segment, low, high)).lo > 0:
                        continue
                self.sample(low + (high - low) * mpq(499, 997), self.bits)  # the very middle is often singular
                queue.extend([(low, (low + high) / 2), ((low + high) / 2, high)])
                continue
            if doubt is not None:
                self.sample(low + (high - low) * (doubt + 1) / 2, self.bits * 5 // 4)
                queue.append((low, high))
        return self.bits

    def sample(self, place: mpq, least: int) -> None:
        """Fail if the function is not positive at this place; otherwise take enough bits to see that it is."""
        for bits in accumulate(repeat(2), operator.mul, initial=least):
            if bits > self.most_bits:
                self.give_up(self.where(place))
            with precision(bits):
                self.refute(place)
                try:
                    value = self.function(on_model(self.segment, place, place, bits))
                except TooWide:
                    least = 2 * bits
                else:
                    if (spare := value.terms[0] // (value.offset().norm() + 1)) > 1:
                        self.bits = max(least, bits - spare.bit_length() + 16)
                        return

    def refute(self, place: mpq) -> None:
        with suppress(TooWide):
            top = self.function(on_interval(self.segment, place, place)).hi
            require(top > 0, f"it is false that {self.claim} {self.where(place)} (margin {top:.3g})", "failed")

    def give_up(self, where: str) -> None:
        with precision(self.bits):
            for k in range(17):  # an exact zero stops the search, but the claim may be plainly false elsewhere
                self.refute(mpq(k, 16))
        raise Stop("undecided", f"cannot tell whether {self.claim} {where}")

    def where(self, place: mpq) -> str:
        return f"near x = {Interval.of(point(self.segment, place)).lo:.12g}"


provides("signs with intervals")(lambda *arguments: Inequality(*arguments).prove())
