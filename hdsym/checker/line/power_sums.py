"""Enclosures of Σ a^(−s) over the digits a ≥ cutoff of an alphabet, each digit counted once."""

import itertools
from collections import Counter
from collections.abc import Iterable
from operator import mul

from flint import arb, ctx, fmpq, fmpz

from hdsym.checker.balls import ball, binary_size, plus_or_minus, upper
from hdsym.model import limits
from hdsym.model.alphabet import Alphabet, Progression, primes_below
from hdsym.model.errors import Undecided
from hdsym.model.formula import integer_root
from hdsym.model.geometric import Geometric
from hdsym.model.ifs import BranchFamily

_MOST_TERMS = 200_000
_SHORT = 16  # A progression with at most this many members is summed term by term.


class PowerSums:
    """The digits are split into disjoint families, each leaving out what an earlier one holds."""

    def __init__(self, alphabet: Alphabet, cutoff: int) -> None:
        self.alphabet, self.cutoff = alphabet, cutoff
        self.long: list[Progression] = []
        singles: set[int] = set()
        for part in sorted({part.starting_at(cutoff) for part in alphabet.progressions}, key=str):
            size = part.size()
            if size is not None and (size <= _SHORT or alphabet.primes or alphabet.power):
                limits.BRANCHES.enforce(len(singles) + size)
                singles.update(part.below(part.first + size * part.step))
            else:
                self.long.append(part)
        self.signed = _inclusion_exclusion(self.long)
        self.roots = self._roots_of_powers(alphabet.power) if alphabet.power else Counter()
        # An endless progression beside the primes has gcd(first, step) > 1, so only its first member can be prime.
        self.counted_primes = sorted({part.first for part in self.long if alphabet.primes and _is_prime(part.first)})
        self.small_primes = primes_below(cutoff) if alphabet.primes else []
        self.singles = sorted(digit for digit in singles if not self._in_a_family(digit))

    def _in_a_family(self, digit: int, composite: bool = False) -> bool:
        """Whether a progression, n^k or the primes hold the digit."""
        power = self.alphabet.power
        return (
            any(part.holds(digit) for part in self.long)
            or (power is not None and root_at_least(digit, power) ** power == digit)
            or (self.alphabet.primes and not composite and _is_prime(digit))
        )

    def _roots_of_powers(self, power: int) -> Counter[Progression]:
        """The n with n^power ≥ cutoff and in no long progression. Those are endless here, so this is periodic in n."""
        start = root_at_least(self.cutoff, power)
        roots = Counter({Progression(start): 1})
        limits.CANDIDATES.enforce(sum(part.step for part in self.signed))
        for part, count in self.signed.items():
            first = root_at_least(part.first, power)
            for n in range(first, first + part.step):
                if pow(n, power, part.step) == part.first % part.step:
                    roots[Progression(n, part.step)] -= count
                    limits.PROGRESSIONS.enforce(len(roots))
        return roots

    def __call__(self, s: arb) -> arb:
        """The sum must converge at s. Where it does not, Arb's zeta function would return a finite lie."""
        threshold = self.alphabet.threshold()
        if threshold is not None and not s * threshold.denominator > 2 * threshold.numerator:
            raise Undecided("t is too close to the point where the sum over the digits diverges; raise --effort")
        total = _sum(arb(digit) ** -s for digit in self.singles)
        total += _sum(count * _progression_sum(part, s) for part, count in self.signed.items())
        power = self.alphabet.power or 0
        total += _sum(count * _progression_sum(part, power * s) for part, count in self.roots.items())
        if self.alphabet.primes:
            with ctx.workprec(ctx.prec + (self.cutoff.bit_length() << max(0, binary_size(s)))):
                total += _prime_zeta(s) - _sum(arb(p) ** -s for p in self.small_primes + self.counted_primes)
        for index, base in enumerate(self.alphabet.bases):
            total += self._geometric_sum(base, self.alphabet.bases[:index], s)
        return total

    def _geometric_sum(self, base: int, earlier: tuple[int, ...], s: arb) -> arb:
        """Term by term. From a power p of the base on, the rest is between 0 and p^(−s)/(1 − base^(−s))."""
        digit, ratio = base, arb(base) ** -s
        while digit < self.cutoff:
            digit *= base
        term = arb(digit) ** -s
        alphabet = self.alphabet
        shares = self.long or self.singles or earlier or alphabet.power or alphabet.primes
        if not shares:
            return term / (1 - ratio)
        total, negligible, singles = arb(0), term * arb((1, -ctx.prec)), set(self.singles)
        for _ in range(20 * ctx.prec):
            if term < negligible:
                break
            counted = digit in singles or any(_is_power(digit, other) for other in earlier)
            if not (counted or self._in_a_family(digit, composite=digit > base)):
                total += term
            digit, term = digit * base, term * ratio
        return total + plus_or_minus(term / (1 - ratio))


def _sum(terms: Iterable[arb]) -> arb:
    return sum(terms, arb(0))


def _inclusion_exclusion(parts: list[Progression]) -> Counter[Progression]:
    """Progressions with signed counts whose indicator functions add up to that of the union."""
    signed: Counter[Progression] = Counter()
    for part in parts:
        for old, count in list(signed.items()):
            if count and (both := old.meet(part)):
                signed[both] -= count
        signed[part] += 1
        limits.PROGRESSIONS.enforce(len(signed))
    return Counter({part: count for part, count in signed.items() if count})


def _progression_sum(part: Progression, s: arb) -> arb:
    """Σ (a + kd)^(−s) = d^(−s) (ζ(s, a/d) − ζ(s, a/d + size)).

    A finite sum is entire in s, with digammas at s = 1. If the ball s holds 1, then so that no pole is met, write each
    term as digit^(−1) digit^(1−s): the second factor lies in the ball last^(1−s).
    """
    start, size = arb(fmpq(part.first, part.step)), part.size()
    if size is None:
        total = s.zeta(start)
    elif s.contains(1):
        return ((start + size).digamma() - start.digamma()) / part.step * arb(part.last or 1) ** (1 - s)
    else:
        total = s.zeta(start) - s.zeta(start + size)
    return arb(part.step) ** -s * total


def _prime_zeta(s: arb) -> arb:
    """Σ p^(−s) = Σ μ(k)/k · log ζ(ks) for s > 1.

    For σ ≥ 3, 0 < log ζ(σ) < ζ(σ) − 1 < 2^(1−σ). So the terms from k ≥ 3 on add up to less than 2^(2−ks).
    """
    total, k = arb(0), 1
    while k < 3 or (k * s < ctx.prec and k < ctx.prec):
        if mu := int(fmpz(k).moebius_mu()):
            total += mu * (k * s).zeta().log() / k
        k += 1
    return total + plus_or_minus(arb(2) ** (2 - k * s))


def geometric_moments(family: BranchFamily, law: Geometric, s: arb, count: int) -> list[arb]:
    """Σ p_n n^(−s) v^k over the digits n ≥ cutoff, for k < count, where v = cutoff/n ≤ 1.

    The probabilities are p_n = c·b^(−n) (docs/measure-certificate.md, section 3). Let m ≥ max(0, −s). From n = K on,
    each p_n n^(−s) is at most θ = (1 + 1/K)^m/b times the last. So if θ < 1, those terms add at most the first over
    1 − θ to each sum. Any K is sound.
    """
    factor, base, m = ball(law.factor), ball(law.base), (-s).max(arb(0)).upper()
    length = (arb(ctx.prec) * 7 / 10 + 16 * m + 8) / base.log()
    if not length < _MOST_TERMS:
        raise Undecided(f"the probabilities of {family.label} fall too slowly to be summed; ask for fewer digits")
    end = max(family.cutoff, family.alphabet.least()) + int(upper(length)) + 1

    def term(n: int) -> arb:
        return factor / base**n * arb(n) ** -s

    theta = (1 + 1 / arb(end)) ** m / base
    if not theta < 1:
        raise Undecided(f"the sum over {family.label} cannot be bounded at this t")
    rest = plus_or_minus(term(end) / (1 - theta))
    starts = {part.starting_at(family.cutoff) for part in family.alphabet.progressions}
    digits = sorted({n for part in starts for n in part.below(end)})
    terms, ratios, moments = list(map(term, digits)), [arb(family.cutoff) / n for n in digits], []
    for _ in range(count):
        moments.append(sum(terms, rest))
        terms = list(map(mul, terms, ratios))
    return moments


def first_digit(alphabet: Alphabet, start: int) -> int | None:
    """The least digit that is at least `start`, if there is one."""
    found = [part.first for part in (each.starting_at(start) for each in alphabet.progressions) if part.size() != 0]
    found += [next(base**k for k in itertools.count(1) if base**k >= start) for base in alphabet.bases]
    found += [root_at_least(start, alphabet.power) ** alphabet.power] if alphabet.power else []
    found += [next(filter(_is_prime, itertools.count(start)))] if alphabet.primes else []
    return min(found, default=None)


def _is_prime(n: int) -> bool:
    """Fermat's test proves a number composite at any size, and FLINT's test is exact up to 2^64."""
    if n > 2 and pow(2, n - 1, n) != 1:
        return False
    limits.PRIME_BITS.enforce(n.bit_length())
    return bool(fmpz(n).is_prime())


def _is_power(digit: int, base: int) -> bool:
    while digit % base == 0:
        digit //= base
    return digit == 1


def root_at_least(value: int, order: int) -> int:
    """The least n with n^order ≥ value."""
    root = integer_root(value, order)
    return root + 1 if root**order < value else root
