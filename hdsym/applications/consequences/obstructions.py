"""Whether the denominators of an alphabet meet every residue class of every modulus.

Let a be a digit and d the gcd of the differences of the digits. By the lemma in docs/corollaries.md:

- if gcd(a, d) > 1, a class is missed modulo 4 or modulo that gcd;
- otherwise a class is missed if and only if 0, 1, a, a² + 1, … (each a times the last, plus the one before)
  misses a class modulo a divisor of d.
"""

import math
from typing import NamedTuple

from flint import fmpz

from hdsym.applications.consequences.facts import common_difference, some_digits
from hdsym.model.alphabet import Alphabet
from hdsym.model.errors import Undecided

LARGEST_MODULUS = 10**6
_RESIDUES_TRIED = 200


class Obstruction(NamedTuple):
    """No denominator is congruent to `residue`."""

    residue: int
    modulus: int


def local_obstruction(alphabet: Alphabet) -> Obstruction | None:
    """A class that is missed, or None if there is none. It can be Undecided only for d > LARGEST_MODULUS."""
    digit, difference = some_digits(alphabet)[0], common_difference(alphabet)
    factor = math.gcd(digit, difference)
    if factor > 1:
        # Modulo the factor the denominators are 0, 1, 0, 1, …; with even digits every other one is 1 modulo 4.
        return Obstruction(3, 4) if factor % 2 == 0 else Obstruction(2, factor)
    # Every modulus divides d = 0, which here means the alphabet {1}.
    for modulus in range(2, min(difference or LARGEST_MODULUS, LARGEST_MODULUS) + 1):
        if difference % modulus == 0 and (residue := _missed(digit % modulus, modulus)) is not None:
            return Obstruction(residue, modulus)
    if 0 < difference <= LARGEST_MODULUS:
        return None
    if obstruction := _by_squares(digit, difference):
        return obstruction
    raise Undecided(f"the digits agree modulo a number above {LARGEST_MODULUS:,}")


def _missed(digit: int, modulus: int) -> int | None:
    """The least class that the sequence misses. Its step is invertible, so it returns to its start."""
    seen = bytearray(modulus)
    previous, current = 0, 1
    while True:
        seen[previous] = 1
        previous, current = current, (digit * current + previous) % modulus
        if (previous, current) == (0, 1):
            return seen.index(0) if 0 in seen else None


def _by_squares(digit: int, difference: int) -> Obstruction | None:
    """For each term q, one of (a² + 4)q² ± 4 is a square, so its Jacobi symbol is not −1. No factoring is needed."""
    modulus, discriminant = difference // (difference & -difference), digit * digit + 4
    while (shared := math.gcd(modulus, discriminant)) > 1:
        modulus //= shared
    while modulus > 1 and math.isqrt(modulus) ** 2 == modulus:
        modulus = math.isqrt(modulus)
    for residue in range(min(modulus, _RESIDUES_TRIED)):
        values = (discriminant * residue * residue + shift for shift in (4, -4))
        if all(fmpz(value % modulus).jacobi(modulus) == -1 for value in values):
            return Obstruction(residue, modulus)
    return None
