"""The open set condition for every member of a tail (docs/families-certificate.md, A5).

Both ends of E(n), the image under T_n, move monotonically to the limit point, for real n from the cutoff on. So each
question about all pairs of members comes down to neighbours, and to the sign of one rational function of n.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import combinations, islice, product, takewhile

from hdsym.checker.constants import compare, point_text, sign
from hdsym.checker.evaluation import convex_hull
from hdsym.checker.line.families import least_integer, sign_for_all, tail_hull
from hdsym.checker.line.power_sums import first_digit, root_at_least
from hdsym.checker.operator import Overlap
from hdsym.model import limits
from hdsym.model.errors import Failed, Undecided
from hdsym.model.formula import ONE, ZERO, Formula, N, apply, number
from hdsym.model.ifs import Branch, BranchFamily, Interval
from hdsym.model.polynomials import as_quotient, with_n

_MOST_CLASSES = 32
_MOST_MEMBERS = 5000
_LARGE = 10**24  # The n at which an order is guessed.


class UnknownOrder(Undecided):
    """Condition 9 is neither shown nor refuted."""


def overlap(one: str, other: str, point: Formula) -> Overlap:
    return Overlap(
        f"the images under {one} and {other} overlap, from x = {point_text(point)}, "
        "so no lower bound follows; an upper bound still would",
        point_text(point),
    )


def check_tails(domains: dict[BranchFamily, Interval], images: dict[Branch, Interval]) -> None:
    """The members of the tails, on these domains, overlap neither each other nor these images."""
    tails = [_Images(family, domain) for family, domain in domains.items()]
    for tail in tails:
        _check_neighbours(tail)
        for branch, interval in images.items():
            if branch.target == tail.family.target:
                tail.avoid(interval, branch.label)
    for one, other in combinations(tails, 2):
        if one.family.target == other.family.target and _meet(one.hull, other.hull):
            _check_pair(one, other)


def _meet(one: Interval, other: Interval) -> bool:
    return compare(one[0], other[1]) < 0 and compare(other[0], one[1]) < 0


class _Images:
    """`near` and `far` are the distances of the ends of E(n) from the limit point, as formulas in n."""

    def __init__(self, family: BranchFamily, domain: Interval) -> None:
        self.family, self.hull = family, tail_hull(family, domain)
        self.side = compare(family.first.formula.at(domain[0]), family.limit)
        self.near, self.far = (self.distance(family.formula.at(end)) for end in domain)
        if compare(_at(self.near, family.cutoff), _at(self.far, family.cutoff)) > 0:
            self.near, self.far = self.far, self.near

    def distance(self, point: Formula) -> Formula:
        return (point - self.family.limit) * self.side

    def at(self, n: int) -> Interval:
        near, far = (self.family.limit + _at(end, n) * self.side for end in (self.near, self.far))
        return (near, far) if self.side > 0 else (far, near)

    def hull_from(self, n: int) -> Interval:
        return convex_hull([self.at(n), (self.family.limit, self.family.limit)])

    def label(self, n: int) -> str:
        return f"member {n} of {self.family.label}"

    def digits(self, start: int) -> Iterator[int]:
        while (digit := first_digit(self.family.alphabet, start)) is not None:
            yield digit
            start = digit + 1

    def samples(self) -> list[int]:
        """Early digits and very late ones, at which to look for a witness."""
        starts = [(self.family.cutoff, 16), *((self.family.cutoff << shift, 2) for shift in range(4, 44, 4))]
        starts += [(part.starting_at(self.family.cutoff).first, 2) for part in self.family.alphabet.progressions[:32]]
        return [digit for start, count in starts for digit in islice(self.digits(start), count)]

    def avoid(self, interval: Interval, label: str) -> None:
        """Test 2. Only the first member that comes inside the interval's far end need be compared with it."""
        if not _meet(self.hull, interval):
            return
        far = self.distance(interval[self.side > 0])
        first = least_integer(lambda n: compare(_at(self.near, n), far) < 0, self.family.cutoff)
        if first is None:
            raise UnknownOrder(f"the image under {label} is too near to the limit point of {self.family.label}")
        for n in islice(self.digits(first), 1):
            if _meet(own := self.at(n), interval):
                raise overlap(label, self.label(n), (own if compare(own[0], interval[0]) > 0 else interval)[0])

    def classes(self) -> list[tuple[int, int]]:
        """Pairs (a, d) such that every digit lies in some a + dZ."""
        alphabet = self.family.alphabet
        parts = [part.starting_at(self.family.cutoff) for part in alphabet.progressions]
        found = {(part.first, 0 if part.size() == 1 else part.step) for part in parts if part.size() != 0}
        if alphabet.power or alphabet.bases or len(found) > _MOST_CLASSES:
            return [(0, 1)]
        return sorted(found) + [(1, 2)] * alphabet.primes


def _at(formula: Formula, n: int | Fraction) -> Formula:
    return with_n(formula, number(n))


def _is_before(one: _Images, index: Formula, other: _Images, other_index: Formula, start: int) -> bool:
    """Whether, for all real n ≥ start, the first image is certainly the farther one, and at most touches the second."""
    gap = with_n(one.near, index) - with_n(other.far, other_index)
    top, bottom, _ = as_quotient(gap, sign, limits.DERIVED_DEGREE)
    with suppress(Undecided):  # Coefficients of one sign decide for all n > 0, even if they tend to 0 with a parameter.
        if bottom and len({sign(c) for part in (top, bottom) for c in part.coefficients("n", "x").values()}) == 1:
            return True
    try:
        return not top or len({sign_for_all(part, start, (ZERO, ONE), "", 1) for part in (top, bottom)}) == 1
    except (Failed, Undecided):
        return False


def _check_neighbours(tail: _Images) -> None:
    """Test 1."""
    alphabet, start = tail.family.alphabet, tail.family.cutoff
    differences = [
        (a - b) % step or step if (step := math.gcd(d, e)) else abs(a - b)
        for (a, d), (b, e) in product(tail.classes(), repeat=2)
    ]
    gap = min(filter(None, differences), default=None)
    if gap is None or _is_before(tail, N, tail, N + gap, start):
        return
    if not (alphabet.primes or any(part.starting_at(start).size() != 0 for part in alphabet.progressions)):
        if len(alphabet.bases) == 1 and not alphabet.power and _is_before(tail, N, tail, N * alphabet.bases[0], start):
            return
        if alphabet.power and not alphabet.bases:
            this, following = (apply("^", root, number(alphabet.power)) for root in (N, N + 1))
            if _is_before(tail, this, tail, following, root_at_least(start, alphabet.power)):
                return
    for n in tail.samples():
        for following_digit in islice(tail.digits(n + 1), 1):
            if _meet(tail.at(n), tail.at(following_digit)):
                raise overlap(
                    f"member {following_digit}", tail.label(n), tail.at(n if tail.side > 0 else following_digit)[0]
                )
    raise UnknownOrder(f"cannot show that the images under {tail.family.label} never overlap, as a lower bound needs")


def _check_pair(one: _Images, other: _Images) -> None:
    """Test 3. From some n on the members are dealt with at once, and before that one by one."""
    if one.side == other.side and compare(one.family.limit, other.family.limit) == 0:
        for tail, rival in ((one, other), (other, one)):
            stop = _interleaves_from(tail, rival)
            early = list(islice(takewhile((stop or 0).__gt__, tail.digits(tail.family.cutoff)), _MOST_MEMBERS))
            if stop is not None and len(early) < _MOST_MEMBERS:
                return _avoid_all(tail, early, rival)
    else:
        starts = {one: one.family.cutoff, other: other.family.cutoff}
        for _ in range(_MOST_MEMBERS):  # Take the first member off the longer hull, until the hulls part.
            lengths = [_at(tail.far, start) for tail, start in starts.items()]
            tail, rival = (one, other) if compare(*lengths) > 0 else (other, one)
            n = first_digit(tail.family.alphabet, starts[tail])
            if n is None or not _meet(one.hull_from(starts[one]), other.hull_from(starts[other])):
                return None
            _avoid_all(tail, [n], rival)
            starts[tail] = n + 1
    _avoid_all(one, one.samples(), other)
    _avoid_all(other, other.samples(), one)
    raise UnknownOrder(
        f"the images under {one.family.label} and {other.family.label} interleave, and they cannot be shown never "
        "to overlap, as a lower bound needs"
    )


def _avoid_all(tail: _Images, digits: Sequence[int], rival: _Images) -> None:
    for n in digits:
        rival.avoid(tail.at(n), tail.label(n))


def _interleaves_from(tail: _Images, rival: _Images) -> int | None:
    """An n from which each member of the tail lies between two neighbours in each class of the rival.

    The ratio and the offset are guesses. Any values are sound, if the offset is in the set where n' − ratio·n lies.
    """
    reference, least = _at(tail.near, _LARGE), rival.family.cutoff
    following = least_integer(lambda n: compare(_at(rival.far, n), reference) <= 0, least)
    ratio = Fraction(following or 0, _LARGE).limit_denominator(10**6)
    if not ratio:
        return None
    stop = tail.family.cutoff
    for (a, d), (b, e) in product(tail.classes(), rival.classes()):
        step = Fraction(math.gcd(d * ratio.numerator, e * ratio.denominator), ratio.denominator) or Fraction(1)
        base = least + (b + ratio * (_LARGE - a) - least) % step
        count = least_integer(lambda k: compare(_at(rival.far, base + k * step), reference) <= 0, 0)  # noqa: B023
        offset = base + ((count or 0) - 1) * step - ratio * _LARGE
        stop, index = max(stop, math.ceil((least - offset) / ratio)), N * ratio + offset
        if not (_is_before(rival, index, tail, N, stop) and _is_before(tail, N, rival, index + step, stop)):
            return None
    return stop
