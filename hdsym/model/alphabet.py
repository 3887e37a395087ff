"""Sets of continued-fraction digits."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from fractions import Fraction
from itertools import count, repeat, takewhile
from typing import NamedTuple

from hdsym.model import limits
from hdsym.model.errors import InputError, excerpt
from hdsym.model.numbers import NATURAL, parse_natural


class Progression(NamedTuple):
    """first, first + step, … up to `last`, or without end. A single digit has first == last."""

    first: int
    step: int = 1
    last: int | None = None

    def holds(self, digit: int) -> bool:
        in_range = self.first <= digit and (self.last is None or digit <= self.last)
        return in_range and (digit - self.first) % self.step == 0

    def size(self) -> int | None:
        return None if self.last is None else max(0, (self.last - self.first) // self.step + 1)

    def below(self, bound: int) -> range:
        return range(self.first, bound if self.last is None else min(bound, self.last + 1), self.step)

    def starting_at(self, bound: int) -> Progression:
        """The members that are at least `bound`."""
        return self._replace(first=max(self.first, bound + (self.first - bound) % self.step))

    def meet(self, other: Progression) -> Progression | None:
        """The intersection, by the Chinese remainder theorem, or None if it is empty."""
        divisor = math.gcd(self.step, other.step)
        if (other.first - self.first) % divisor:
            return None
        period = other.step // divisor
        steps = (other.first - self.first) // divisor * pow(self.step // divisor, -1, period) % period
        last = min((end for end in (self.last, other.last) if end is not None), default=None)
        both = Progression(self.first + steps * self.step, self.step * period, last).starting_at(other.first)
        return None if both.size() == 0 else both

    def __str__(self) -> str:
        if self.first == self.last:
            return str(self.first)
        return f"{self.first}..{self.last or ''}" + (f" step {self.step}" if self.step > 1 else "")


class Alphabet(NamedTuple):
    """A union of progressions, the perfect powers n^power, the powers of each base, and perhaps the primes."""

    progressions: tuple[Progression, ...] = ()
    power: int | None = None
    bases: tuple[int, ...] = ()
    primes: bool = False

    def threshold(self) -> Fraction | None:
        """Σ digit^(-2t) converges for t above this. None stands for a finite alphabet."""
        if self.primes or any(part.last is None for part in self.progressions):
            return Fraction(1, 2)
        if self.power:
            return Fraction(1, 2 * self.power)
        return Fraction(0) if self.bases else None

    def least(self) -> int:
        firsts = [part.first for part in self.progressions]
        return min(firsts + list(self.bases) + [1] * bool(self.power) + [2] * self.primes)

    def largest(self) -> int | None:
        """The largest digit, or None if there is none."""
        if self.threshold() is not None:
            return None
        return max(part.first + ((part.size() or 0) - 1) * part.step for part in self.progressions)

    def below(self, bound: int) -> list[int]:
        """The digits less than `bound`, in order. For n^k and the primes, `bound` must be modest."""
        ranges = [part.below(bound)[: limits.BRANCHES.most + 1] for part in set(self.progressions)]
        limits.CANDIDATES.enforce(sum(map(len, ranges)))
        parts: list[Iterable[int]] = [*ranges, primes_below(bound) if self.primes else ()]
        parts += [takewhile(lambda digit: digit < bound, map(pow, repeat(base), count(1))) for base in self.bases]
        if self.power:
            parts.append(takewhile(lambda digit: digit < bound, map(pow, count(1), repeat(self.power))))
        digits: set[int] = set()
        for part in parts:
            digits.update(part)
            limits.BRANCHES.enforce(len(digits))
        return sorted(digits)

    def __str__(self) -> str:
        parts = [str(part) for part in self.progressions] + [f"{base}^n" for base in self.bases]
        return ", ".join(parts + [f"n^{self.power}"] * bool(self.power) + ["primes"] * self.primes)


NATURALS = Alphabet((Progression(1),))


def primes_below(bound: int) -> list[int]:
    sieve = bytearray([1]) * bound
    for n in range(2, math.isqrt(bound - 1) + 1):
        sieve[n * n :: n] = bytes(len(range(n * n, bound, n)))
    return [n for n in range(2, bound) if sieve[n]]


_PART = re.compile(
    rf"(?P<first>{NATURAL})(?:(?P<dots>\.\.)(?P<last>{NATURAL})?(?: step (?P<step>{NATURAL}))?)?"
    rf"|n\^(?P<power>{NATURAL})|(?P<base>{NATURAL})\^n|primes"
)


def parse_alphabet(text: str) -> Alphabet:
    """Read the canonical spelling, such as `1, 3..9 step 2, n^2`."""
    progressions, powers, bases, primes = [], [], [], False
    limits.BRANCHES.enforce(text.count(",") + 1)
    for part in text.split(", "):
        match = _PART.fullmatch(part)
        if not match:
            raise InputError(f"{excerpt(part)} is not a part of an alphabet, such as 3, 1..5, 2.. step 2 or n^2")
        found = {key: parse_natural(value) for key, value in match.groupdict().items() if value and key != "dots"}
        if "first" in found:
            last = found.get("last") if match["dots"] else found["first"]
            progressions.append(Progression(found["first"], found.get("step", 1), last))
        powers += [found["power"]] if "power" in found else []
        bases += [found["base"]] if "base" in found else []
        primes = primes or part == "primes"
    if any(part.size() == 0 for part in progressions):
        raise InputError("a range in the alphabet ends before it starts")
    if 1 in powers + bases:
        raise InputError("the alphabet parts n^k and b^n need k and b of at least 2")
    if len(powers) > 1:
        raise InputError("an alphabet may have only one part n^k")
    limits.POWER_EXPONENT.enforce(sum(powers))
    if primes and any(part.last is None and math.gcd(part.first, part.step) == 1 for part in progressions):
        raise InputError("the primes cannot be joined with an endless progression that holds infinitely many of them")
    return Alphabet(tuple(progressions), powers[0] if powers else None, tuple(bases), primes)
