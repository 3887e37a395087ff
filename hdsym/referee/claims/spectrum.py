"""The claim `spectrum`. Sections and conditions are those of spectrum-certificate.md."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

from gmpy2 import mpq, mpz

from hdsym.referee.core.basics import LIMITS, STEPS, Claim, Constant, limit, need, provides, require
from hdsym.referee.core.bounds import read_bounds, spell_bound
from hdsym.referee.core.reading import quote, read_constant, read_list, read_object, read_rational, read_text

LIMITS.update({"digits in a word": 500, "words in a list": 100_000})


def read_words(value: Any, marks: int) -> list[str]:
    """The words of a list, without their spaces."""
    limit("words in a list", len(read_list(value, "inner or outer", 0)))
    for word in value:
        limit("digits in a word", read_text(word, "a word of digits 1 and 2", "[12* ]+").count(" ") + 1)
        read_text(word, "a word of digits 1 and 2", r"[12]\*?(?: [12]\*?)*")
        require(word.count("*") == marks, f"the word {quote(word)} must have {'one' if marks else 'no'} mark")
    return [word.replace(" ", "") for word in value]


def both_ways(words: list[str]) -> set[str]:
    return {word.replace("*", "")[::way] for word in words for way in (1, -1)}


@lru_cache(maxsize=2**16)
def cylinder(digits: str) -> tuple[mpq, mpq]:
    """J(digits) of section 3, which holds each continued fraction of 1s and 2s that begins with these digits."""
    low, high = mpq(4, 11), mpq(11, 15)
    for digit in map(int, reversed(digits)):
        low, high = 1 / (digit + high), 1 / (digit + low)
    return low, high


def measure(word: str) -> tuple[mpq, mpq, mpq]:
    """The range of a marked word, and how much longer its left interval is than its right."""
    before, after = word.split("*")
    digit, (a, b), (c, d) = int(before[-1]), cylinder(before[:-1][::-1]), cylinder(after)
    return digit + a + c, digit + b + d, (b - a) - (d - c)


def check_outer(words: list[str], threshold: Constant) -> None:
    for word in words:
        require(measure(word)[0] > threshold, f"U1: the outer word {word} is not too high", "failed")


def check_growth(inner: set[str], threshold: Constant) -> None:
    """L1: in a two-sided sequence of 1s and 2s that avoids `inner`, every value is at most the threshold."""
    queue, lengths = ["1*", "2*"], set(map(len, inner))
    for steps, word in enumerate(queue):
        digits = word.replace("*", "")
        if any(digits[:n] in inner or digits[-n:] in inner for n in lengths):  # its parent holds no inner word
            continue
        least, greatest, excess = measure(word)
        if greatest <= threshold:
            continue
        require(least <= threshold, f"L1: the word {word} is too high, yet avoids inner", "failed")
        affordable = steps < 10 * STEPS and len(digits) <= LIMITS["digits in a word"]
        require(affordable, "L1: the growth of marked words does not end within the budget", "undecided")
        lefts, rights = "12" if excess >= 0 else [""], "12" if excess <= 0 else [""]
        queue.extend(left + word + right for left in lefts for right in rights)


def numeral(value: mpq) -> str:
    """A rational, as a decimal if it has one."""
    places = value.denominator.bit_length()
    scaled = abs(value) * mpz(10) ** places
    digits = str(scaled).zfill(places + 1)
    decimal = "-" * (value < 0) + f"{digits[:-places]}.{digits[-places:]}".rstrip("0").rstrip(".")
    return decimal if scaled.denominator == 1 else str(value)


@provides("the claim spectrum")
def read_spectrum(value: Any, whole: bool) -> Claim:
    """Section 4, and the statement of section 5."""
    keys = read_object(value, "the certificate", "format version claim threshold", "inner lower outer upper")
    threshold, words, systems = read_constant(keys["threshold"]), {}, {}
    for side, name, marks in (("lower", "inner", 0), ("upper", "outer", 1)):
        require((side in keys) == (name in keys), f"{side} and {name} go together")
        words[name] = read_words(keys.get(name, []), marks)
        forbid = [" ".join(word) for word in sorted(both_ways(words[name]))]
        systems[side] = need("the kind alphabet")(keys | {"system": {"alphabet": "1, 2", "forbid": forbid}})
    bounds = read_bounds(keys, lambda side: systems[side].automaton) if "lower" in keys or "upper" in keys else []
    twice = {bound.side: 2 * read_rational(keys[bound.side]["t"]) for bound in bounds}
    require(all(end > 0 for end in twice.values()), "t must be positive")
    require(bounds or threshold <= 3, "Z: a threshold above 3 needs a bound", "failed")
    checks: list[Callable[[], object]] = [partial(check_outer, words["outer"], threshold)]
    checks += [partial(check_growth, both_ways(words["inner"]), threshold)] if "inner" in keys else []
    checks += systems["lower"].checks + systems["upper"].checks + [bound.check for bound in bounds]

    d, low, high = f"d({spell_bound(keys['threshold'])[0]})", twice.get("lower", 0), twice.get("upper", 2)
    if not bounds or low >= 1:
        low = high = 1 if bounds else 0
        chain = f"{d} = {low}"
    else:
        chain = (f"{numeral(low)} < " if low else "0 <= ") + d + (f" < {numeral(high)}" if high <= 1 else " <= 1")
    spectra = "the Markov spectrum below t, or equally of the Lagrange spectrum (Moreira's theorem)"
    theorem = f"Let d(t) be the Hausdorff dimension of the part of {spectra}. Then {chain}."
    return checks, {"theorem": theorem, "lower": str(low), "upper": str(min(high, 1))}
