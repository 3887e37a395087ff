"""The digits of continued fractions: how an alphabet is read and spelt, and the branch of one digit."""

import operator
import re
from collections.abc import Callable, Iterable
from functools import reduce
from itertools import accumulate
from math import isqrt
from typing import Any

from gmpy2 import mpfr, mpq, mpz

from hdsym.referee.core.basics import LIMITS, PROVIDED, STEPS, UP, Segment, TooWide, limit, precision, provides, require
from hdsym.referee.core.line import Argument, Branch, on_model, point
from hdsym.referee.core.models import Model
from hdsym.referee.core.reading import listing, read_natural, read_text

Range = tuple[int, int, int | None]  # the first member, the step, and the last member if there is one


def read_parts(value: Any) -> tuple[list[Range], list[str]]:
    """The progressions of an alphabet, and its other parts, which are still to be read."""
    ranges, others = list[Range](), []
    limit("branches", read_text(value, "an alphabet").count(", ") + 1)
    for part in value.split(", "):
        if match := re.fullmatch(r"([0-9]+)(\.\.([0-9]+)?(?: step ([0-9]+))?)?", part):
            first, step = read_natural(match[1]), read_natural(match[4] or "1")
            last = first if not match[2] else read_natural(match[3]) if match[3] else None
            require(last is None or first <= last, f"the range {part} runs backwards")
            ranges.append((first, step, last and last - (last - first) % step))
        else:
            others.append(part)
    return ranges, others


def digits_below(ranges: Iterable[Range], cutoff: int) -> set[int]:
    digits: set[int] = set()
    for first, step, last in ranges:
        digits.update(range(first, min(cutoff, (last or cutoff) + 1), step)[: LIMITS["branches"] + 1])
        limit("branches", len(digits))
    return digits


def spell_alphabet(text: str, whole: bool, n: str = "n") -> str:
    (ranges, others), few, sets = read_parts(text), set[int](), []
    for first, step, last in ranges:
        if last and last - first < 10 * step:
            few.update(range(first, last + 1, step))
        else:
            scope = f"0 <= {n} <= {(last - first) // step}" if last else f"{n} >= 0"
            sets.append(f"{{{first} + {step if step > 1 else ''}{n} : {scope}}}")
    sets += ["{p : p is prime}" if part == "primes" else f"{{{part.replace('n', n)} : {n} >= 1}}" for part in others]
    return listing([f"{{{listing(map(str, sorted(few)), whole)}}}"] * bool(few) + sets, whole, " union ")


def rational_power(g: Model, v: mpq) -> Model:
    """g^v = c^v (g/c)^v, for a centre c > 1/2. Square roots bring c near 1, and squares undo them."""

    def binomial(h: Model) -> Model:
        return h.series(lambda n: [*accumulate(((v - k) / (k + 1) for k in range(n)), operator.mul, initial=1)], order)

    order, roots, c, one = int(abs(v)) + 1, 0, g.terms[0], 1 << UP.precision
    if 2 * c <= one:
        raise TooWide
    while abs(c - one) * 16 * order > one:  # each root is off by at most 1 + 3/4 of the error before it, so by 4
        roots, c = roots + 1, mpz(isqrt(c * one))
    return reduce(lambda p, _: p * p, range(roots), binomial(Model([c - one], mpz(4)))) * binomial(g.ratio())


@provides("signs by models")
def prove_positive(claim: str, function: Callable[[Argument], Model], segment: Segment, bits: int, most: int) -> int:
    """Return only if the function is positive on the whole segment. The result is the precision that was enough."""
    queue = [(mpq(0), mpq(1))]
    for steps, (low, high) in enumerate(queue):
        require(steps < STEPS, f"cannot tell whether {claim} after too many halvings", "undecided")
        try:
            with precision(bits):
                if (doubt := function(on_model(segment, low, high, bits)).doubtful_point()) is None:
                    continue
                value = function(on_model(segment, place := low + (high - low) * (doubt + 1) / 2, place, bits))
        except TooWide:
            queue += [(low, (low + high) / 2), ((low + high) / 2, high)]
            continue
        where = f"{claim} near x = {mpfr(point(segment, place)):.12g}"
        require(value.terms[0] + value.offset().norm() > 0, f"it is false that {where}", "failed")
        require((bits := bits * 3 // 2) <= most, f"cannot tell whether {where}", "undecided")
        queue.append((low, high))
    return bits


class Digit(Branch):
    """The map 1/(a + x), where a + x > 0."""

    def __init__(self, a: int) -> None:
        self.a, self.matrix = a, (0, 1, 1, a)

    def image(self, domain: Segment) -> Segment:
        return 1 / (self.a + domain[1]), 1 / (self.a + domain[0])

    def value(self, at: Argument) -> Any:
        return self.weight(at, mpq(1, 2))

    def weight(self, at: Argument, t: Any) -> Any:
        return PROVIDED.get("powers", rational_power)(at.x + at.x.of(self.a), -2 * t)
