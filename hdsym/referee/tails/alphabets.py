"""Alphabets that may be infinite, their cutoffs, and the key `known_up_to`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from math import gcd, lcm
from typing import Any, NamedTuple

import gmpy2
from gmpy2 import mpq

from hdsym.referee.arithmetic.intervals import TRIALS, integer_root
from hdsym.referee.core.basics import LIMITS, limit, provides, require
from hdsym.referee.core.digits import digits_below, read_parts
from hdsym.referee.core.reading import quote, read_natural

LIMITS.update({"cutoff": 10**6, "k in n^k": 100})


class Progression(NamedTuple):
    first: int
    step: int
    last: int | None  # None if it is endless

    def holds(self, digit: int) -> bool:
        return self.first <= digit and (digit - self.first) % self.step == 0 and digit <= (self.last or digit)

    def within(self, low: int, high: int | None) -> list[Progression]:
        """The members from low to high, as a list of one progression or none."""
        first = max(self.first, low + (self.first - low) % self.step)
        last = min((end for end in (self.last, high) if end is not None), default=None)
        if last is None:
            return [Progression(first, self.step, None)]
        return [Progression(first, self.step, last - (last - first) % self.step)] if first <= last else []

    def meet(self, other: Progression) -> list[Progression]:
        """The common members, by the Chinese remainder theorem."""
        common = gcd(self.step, other.step)
        gap, remainder = divmod(other.first - self.first, common)
        steps = gap * pow(self.step // common, -1, other.step // common) % (other.step // common)
        both = Progression(self.first + steps * self.step, lcm(self.step, other.step), self.last)
        return [] if remainder else both.within(other.first, other.last)

    def members(self, budget: int = 10**6) -> range:
        last = self.last or self.first + budget * self.step
        require((last - self.first) // self.step < budget, "the parts of the alphabet overlap too widely", "undecided")
        return range(self.first, last + 1, self.step)

    def roots(self, k: int) -> list[Progression]:
        """The n whose k-th power is a member. That depends on n modulo the step."""
        low = integer_root(self.first - 1, k)[0] + 1
        high = self.last and integer_root(self.last, k)[0]
        period = [n for part in Progression(low, 1, high).within(low, low + self.step - 1) for n in part.members()]
        return [Progression(n, self.step, high).within(n, high)[0] for n in period if self.holds(n**k)]


def is_prime(n: int) -> bool:
    """GMP's test is known to be exact below 2^64, and never rejects a prime."""
    likely = bool(gmpy2.is_prime(n))
    require(n < 2**64 or not likely, f"past the limit of 2^64 on a digit beside primes that may be prime: {n}")
    return likely


@TRIALS.append
def primality_faults() -> Iterator[str]:
    if [n for n in (1, 2, 561, 2047, 2**61 - 1, 3825123056546413051) if gmpy2.is_prime(n)] != [2, 2**61 - 1]:
        yield "is_prime"


@dataclass(frozen=True, eq=False)
class Alphabet:
    progressions: tuple[Progression, ...]
    bases: tuple[int, ...] = ()  # the b of each part b^n
    power: int = 0  # the k of n^k, or 0
    primes: bool = False

    def abscissa(self) -> mpq | None:
        """The sum of a^-s converges just for s above this; None for a finite alphabet."""
        if self.primes or any(part.last is None for part in self.progressions):
            return mpq(1)
        return mpq(1, self.power) if self.power else mpq(0) if self.bases else None

    def following(self, n: int) -> int | None:
        """The least digit from n on, if there is one."""
        found = [rest.first for part in self.progressions for rest in part.within(n, None)]
        found += [next(b**k for k in count(1) if b**k >= n) for b in self.bases]
        found += [(integer_root(n - 1, self.power)[0] + 1) ** self.power] if self.power else []
        found += [next(filter(gmpy2.is_prime, count(n)))] if self.primes else []
        return min(found, default=None)

    def classes(self, cutoff: int) -> set[tuple[int, int]]:
        """Pairs (a, d) such that the sets a + dZ cover the digits from the cutoff on."""
        parts = [part for part in self.progressions if part.within(cutoff, None)]
        pairs = {(a, 0) if a == last else (a % d, d) for a, d, last in parts}
        return pairs | set([(1, 2)] * self.primes + [(0, 1)] * bool(self.bases or self.power))

    def below(self, cutoff: int) -> list[int]:
        digits = digits_below(self.progressions, cutoff)
        digits.update(b**n for b in self.bases for n in range(1, cutoff.bit_length()) if b**n < cutoff)
        if self.power or self.primes:
            digits.update(filter(self.is_power_or_prime, range(1, cutoff)))
        return sorted(digits)

    def is_power_or_prime(self, digit: int) -> bool:
        return bool(self.power and integer_root(digit, self.power)[1]) or (self.primes and is_prime(digit))


def read_alphabet(value: Any) -> Alphabet:
    (ranges, others), bases, powers = read_parts(value), list[int](), list[int]()
    for part in others:
        if match := re.fullmatch(r"n\^([0-9]+)|([0-9]+)\^n", part):
            size = read_natural(match[1] or match[2])
            require(size >= 2, f"{part} needs a number that is at least 2")
            (powers if match[1] else bases).append(size)
        else:
            require(part == "primes", f"{quote(part)} is not a part of an alphabet")
    require(len(powers) <= 1, "an alphabet has at most one part n^k")
    limit("k in n^k", power := max(powers, default=0))
    coprime = any(last is None and gcd(first, step) == 1 for first, step, last in ranges)
    require(not (coprime and "primes" in others), "with primes, an endless progression needs gcd(a, d) > 1")
    return Alphabet(tuple(map(Progression._make, ranges)), tuple(bases), power, "primes" in others)


def read_cutoff(layout: dict[str, Any], alphabet: Alphabet) -> int:
    """The cutoff; without one, a number above all digits."""
    if "cutoff" not in layout:
        require(alphabet.abscissa() is None, "infinitely many branches need a cutoff")
        return LIMITS["size of a digit"] + 1
    limit("cutoff", cutoff := read_natural(layout["cutoff"]))
    require(cutoff >= 4, "the cutoff must be at least 4")
    require("by_letter" not in layout, "by_letter cannot go with a cutoff")
    return cutoff


@provides("the key known_up_to")
def read_known_up_to(system: Any) -> None:
    """The upper bound is about the alphabet with all greater digits added."""
    keys = dict(system.keys)
    known, (ranges, others) = read_natural(keys.pop("known_up_to")), read_parts(keys["alphabet"])
    below = not others and all(last and last <= known for _, _, last in ranges)
    require(below, "the alphabet has a digit above known_up_to")
    require(system.certificate["claim"] == "dimension", "known_up_to needs the claim dimension")
    system.more_digits = f" or in A, where A is any set of integers above {known}"
    if "upper" in system.certificate:
        wider = type(system)(system.certificate | {"system": keys | {"alphabet": f"{keys['alphabet']}, {known + 1}.."}})
        wider.checks, system.substitutes["upper"] = system.checks, wider.automaton
