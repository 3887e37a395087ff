"""Probabilities as they are stated, and the exact sums of a geometric law (docs/measure-certificate.md)."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

from hdsym.model import json_values
from hdsym.model.alphabet import Alphabet
from hdsym.model.errors import InputError
from hdsym.model.json_values import Reader, list_of, object_or
from hdsym.model.limits import Limit

ITEMS = Limit("the number of probabilities", 10_000)
INDEX = Limit("the cutoff of a geometric law, or the end of the first period of its alphabet,", 2_000)
BASE = Limit("the numerator or denominator of the base of a geometric law", 10**30)


class Geometric(NamedTuple):
    """The digit n has the probability factor·base^(−n)."""

    factor: Fraction
    base: Fraction

    def at(self, n: int) -> Fraction:
        return self.factor / self.base**n

    def mass_and_mean(self, alphabet: Alphabet) -> tuple[Fraction, Fraction]:
        """Σ p_n and Σ n·p_n over the digits. From `start` on they have the period d, so the series are geometric."""
        parts = set(alphabet.progressions)
        if alphabet.power or alphabet.bases or alphabet.primes:
            raise InputError("geometric probabilities cannot add up to exactly 1 over n^k, b^n or the primes")
        start, d = 1 + max(part.last or part.first for part in parts), 1
        for step in (1, *(part.step for part in parts if part.last is None)):
            INDEX.enforce(start + (d := math.lcm(d, step)))
        digits = set(alphabet.below(start + d))

        def sums(indices: range) -> tuple[Fraction, Fraction]:
            mass = mean = Fraction(0)
            for n in reversed(indices):
                mass, mean = mass / self.base + (n in digits), mean / self.base + n * (n in digits)
            return mass * self.at(indices.start), mean * self.at(indices.start)

        (first_mass, first_mean), (mass, mean) = sums(range(1, start)), sums(range(start, start + d))
        rho = self.base**-d
        return first_mass + mass / (1 - rho), first_mean + mean / (1 - rho) + mass * d * rho / (1 - rho) ** 2


Probabilities = Geometric | tuple[str | Geometric, ...]  # A str is a constant.


def _read_law(value: object, place: str) -> Geometric:
    law = json_values.record(Geometric, factor=json_values.rational, base=json_values.rational)(value, place)
    if not (law.factor > 0 and law.base > 1):
        raise InputError(f"{place} must be c*b^(-n) with c > 0 and b > 1")
    BASE.enforce(law.base.numerator)
    return law


_read_items = list_of(object_or(_read_law, json_values.constant), count=ITEMS.enforce)
read_probabilities: Reader[Probabilities] = object_or(_read_law, _read_items)
