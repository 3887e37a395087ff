"""Power sums over the digits of a tail."""

from collections import Counter
from collections.abc import Iterable
from functools import cache, lru_cache, reduce
from itertools import count
from math import comb, factorial

from gmpy2 import mpq, mpz

from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.arithmetic.monotone import interval_log
from hdsym.referee.core.basics import LIMITS, UP, Constant, limit
from hdsym.referee.tails.alphabets import Alphabet, Progression, is_prime

LIMITS["progressions in a tail"] = 10_000


@cache
def bernoulli(n: int) -> mpq:
    return -sum(comb(n + 1, k) * bernoulli(k) for k in range(n) if k < 2 or k % 2 == 0) / (n + 1) if n else mpq(1)


def total(terms: Iterable[Interval]) -> Interval:
    return sum(terms, Interval.of(0))


@lru_cache(maxsize=2**16)
def inverse_power(a: int, s: Constant, bits: int) -> Interval:
    """a^-s. Exponents that differ by integers share the costly part."""
    if isinstance(s, mpq) and s > 1 and a.bit_length() * s < 10**5:
        return inverse_power(a, s % 1, bits) / Interval.of(mpz(a) ** (s // 1))
    return Interval.of(a) ** -Interval.of(s)


def progression_sum(part: Progression, exponent: Constant) -> Interval:
    """The sum of a^-s over a progression, where s > 1 if it is endless.

    Euler-Maclaurin: with g(y) = (A + y step)^-s and B = A + n step, g(0) + ... + g(n - 1) is the integral of g, plus
    (g(0) - g(n))/2, plus the terms B_2j/(2j)! [g^(2j-1)]. As g^(2j) keeps one sign, the rest is at most the last term.
    """
    of, bits, s = Interval.of, UP.precision, Interval.of(exponent)
    start = max(part.first, part.step * int(bits // 3 + abs(s).scaled(0)[1] // 2))
    if s.lo > 16:  # the terms may be negligible sooner
        start = min(start, (of(part.first) * of(part.step << (bits + 32)) ** (of(1) / s)).scaled(0)[1])
    result = total(inverse_power(a, exponent, bits) for head in part.within(1, start - 1) for a in head.members())
    for first, step, last in part.within(start, None):
        ends = [of(first)] if last is None else [of(first), of(last + step)]
        values = [end**-s * of(side) for end, side in zip(ends, (1, -1), strict=False)]
        if last is not None and s.lo <= 1 <= s.hi:  # a^-s is 1/a times a^(1 - s), which is nearly 1
            result += interval_log(ends[1] / ends[0]) * ends[0].hull(ends[1]) ** (of(1) - s) / of(step)
        else:
            result += total(map(Interval.__mul__, values, ends)) / ((s - of(1)) * of(step))
        result += total(values) / of(2)
        ratios = [of(step) / end for end in ends]
        values = [value * ratio * s for value, ratio in zip(values, ratios, strict=True)]
        for j in range(2, 2 * bits, 2):
            term = total(values) * of(bernoulli(j) / factorial(j))
            result += term
            if UP.mul_2exp(abs(term).hi, bits) <= abs(result).hi:
                break
            rise = (s + of(j - 1)) * (s + of(j))
            values = [value * ratio * ratio * rise for value, ratio in zip(values, ratios, strict=True)]
        result += term.plus_or_minus()
    return result


@cache
def moebius(n: int) -> int:
    return 1 if n == 1 else -sum(moebius(d) for d in range(1, n) if n % d == 0)


def prime_sum(cutoff: int, s: Constant) -> Interval:
    """The sum of p^-s over the primes p >= M, for s > 1 and M >= 2.

    It is the sum over k of mu(k)/k log Z(ks), where Z is zeta without the Euler factors of the primes below M.
    As 0 <= log Z(z) <= sum of n^-z over n >= M, the terms from k on add up to at most 2 M^-ks (1 + M/(ks - 1)).
    """
    of, result, small = Interval.of, Interval.of(0), [p for p in range(cutoff) if is_prime(p)]
    for k in count(1):
        z = Interval.of(s * k)
        rest = of(2) * of(cutoff) ** -z * (of(1) + of(cutoff) / (z - of(1)))
        if UP.mul_2exp(abs(rest).hi, UP.precision) <= 1:
            break
        if moebius(k):
            factors = (of(1) - inverse_power(p, s * k, UP.precision) for p in small)
            zeta = reduce(Interval.__mul__, factors, progression_sum(Progression(1, 1, None), s * k))
            result += interval_log(zeta) * of(mpq(moebius(k), k))
    return result + rest.plus_or_minus()


@cache
def tail_parts(alphabet: Alphabet, cutoff: int) -> tuple[list[Progression], set[int], Counter[tuple[Progression, int]]]:
    """The tail's long progressions, its lone digits, and, by inclusion and exclusion, the multiplicity of each set
    {n^k: n in a progression} in the union of the long progressions, `n^k` and (once they are added whole) `primes`."""
    parts = [rest for part in alphabet.progressions for rest in part.within(cutoff, None)]
    long = [part for part in parts if part.first != part.last]
    union: Counter[Progression] = Counter()
    for part in long:
        for both, times in [(both, times) for other, times in union.items() if times for both in part.meet(other)]:
            union[both] -= times
        union[part] += 1
        limit("progressions in a tail", len(union))
    signed = Counter({(part, 1): times for part, times in union.items() if times})
    for part, times in [(Progression(cutoff, 1, None), -1), *union.items()] if alphabet.power else []:
        signed.subtract({(root, alphabet.power): times for root in part.roots(alphabet.power)})
    if alphabet.primes:  # an endless progression holds no prime after its first member
        limit("branches", sum((last - first) // step + 1 for first, step, last in long if last))
        shared = {a for part in long for a in (part.members() if part.last else [part.first]) if is_prime(a)}
        signed.subtract((Progression(p, 1, p), 1) for p in shared)
    return long, {part.first for part in parts if part.first == part.last}, signed


@cache
def power_sum(alphabet: Alphabet, cutoff: int, exponent: Constant, bits: int) -> Interval:
    """The sum of a^-s over the digits a >= cutoff. Condition 5 makes it converge."""
    of, s = Interval.of, Interval.of(exponent)
    long, lone, signed = tail_parts(alphabet, cutoff)
    result = total(progression_sum(part, exponent * k) * of(times) for (part, k), times in signed.items() if times)
    if alphabet.primes:
        result += prime_sum(cutoff, exponent)
    for base in alphabet.bases:  # list its first powers; the later ones add between 0 and a geometric series
        doublings = min(((of(bits) / s).scaled(0)[1] + cutoff.bit_length()), 50_000)
        stop = doublings // (base.bit_length() - 1) + 2
        lone = lone | {base**n for n in range(1, stop) if base**n >= cutoff}
        result += (of(base**stop) ** -s / (of(1) - of(base) ** -s)).hull(of(0))
    missing = (a for a in sorted(lone) if not any(p.holds(a) for p in long) and not alphabet.is_power_or_prime(a))
    return result + total(inverse_power(a, exponent, bits) for a in missing)
