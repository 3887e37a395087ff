"""A tail, and the sum over it by interpolation (families-certificate.md, A2 and A4)."""

from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any

from gmpy2 import mpq

from hdsym.referee.arithmetic.enclosures import extent, raised
from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.arithmetic.waves import interval_cos, interval_pi
from hdsym.referee.core.basics import STEPS, UP, Constant, Segment, Symbol, TooWide, limit, precision, provides, require
from hdsym.referee.core.digits import Digit
from hdsym.referee.core.line import Argument, Branch, Piece
from hdsym.referee.tails.alphabets import Alphabet, read_alphabet, read_cutoff
from hdsym.referee.tails.power_sums import power_sum, total

Hat = list[list[Constant]]  # the coefficients of u^i x^j in the hat of a polynomial, whose degree is the last i


def in_u(hat: Hat, x: Interval) -> list[Interval]:
    return [x.polynomial(row) for row in hat]


class Tail(Branch):
    """The maps limit + offset/bottom, of derivative slope/bottom^2, for the digits from the cutoff on."""

    is_tail = True

    def __init__(self, first: Branch, alphabet: Alphabet, cutoff: int, limit: Constant, hats: Sequence[Hat]) -> None:
        self.first, self.source, self.target = first, first.source, first.target  # the map T_M
        self.alphabet, self.cutoff, self.limit, self.hats = alphabet, cutoff, limit, hats
        self.power_sum = partial(power_sum, alphabet, cutoff)  # S(s) at a precision
        offset, bottom, slope = (len(hat) - 1 for hat in hats)
        self.order, self.kappa = bottom - offset, 2 * bottom - slope  # the powers of u in T - limit and in T'

    def check_convergent(self, t: Constant, components: list[set[int]]) -> None:
        if (abscissa := self.alphabet.abscissa()) is not None:
            require(t > (least := abscissa / self.kappa), f"condition 5: the sum diverges unless t > {least}", "failed")
            require(t > least + mpq(1, 2**1024), "t is too close to the point where the sum diverges", "undecided")

    def image(self, domain: Segment) -> Segment:
        """The hull."""
        left, right = self.first.image(domain)
        return min(left, self.limit), max(right, self.limit)

    def term(self, at: Argument, piece: Piece, t: Constant) -> Any:
        """The sum of |T_n'|^t Q(T_n x) = n^(-kappa t) G^t Q(F)."""
        size, bits = points_needed(self, piece, t, extent(at.x)), UP.precision
        result = at.x.of(Interval.of(mpq(1, 2**bits)).plus_or_minus())
        for node, weight in zip(nodes(self, size, bits), quadrature(self, self.kappa * t, size, bits), strict=True):
            result += at.x.of(weight) * node.term(at, piece, t)
        return result


class Node(Branch):
    """F and G^t at one value of u."""

    def __init__(self, tail: Tail, u: Interval) -> None:
        self.limit, self.scale = Interval.of(tail.limit), u ** Interval.of(tail.order)
        columns = [zip(*hat, strict=True) for hat in tail.hats]
        self.offset, self.bottom, self.slope = ([u.polynomial(c) for c in cs] for cs in columns)

    def value(self, at: Argument) -> Any:
        offset = at.x.polynomial([a * self.scale for a in self.offset])
        return at.x.of(self.limit) + offset * raised(at.x.polynomial(self.bottom), -1)

    def weight(self, at: Argument, t: Constant) -> Any:
        rest = raised(at.x.polynomial(self.bottom), -2 * t, of_modulus=True)
        if len(self.slope) == 1:
            return at.x.of(abs(self.slope[0]) ** Interval.of(t)) * rest
        return raised(at.x.polynomial(self.slope), t, of_modulus=True) * rest


@lru_cache(maxsize=256)
def cosines(size: int, bits: int) -> list[Interval]:
    return [interval_cos(interval_pi() * Interval.of(mpq(k, 2 * size))) for k in range(4 * size)]


@lru_cache(maxsize=256)
def nodes(tail: Tail, size: int, bits: int) -> list[Node]:
    """At the Chebyshev points of [0, 1/M]."""
    of = Interval.of
    return [Node(tail, (of(1) + c) / of(2 * tail.cutoff)) for c in cosines(size, bits)[1 : 2 * size : 2]]


@lru_cache(maxsize=256)
def quadrature(tail: Tail, s: Constant, size: int, bits: int) -> list[Interval]:
    """Weights w such that the sum of w g(u) over the nodes is the sum of n^-s g(1/n) over the digits n >= M, for each
    polynomial g of degree below the size."""
    of = Interval.of
    bits += size * (3 + tail.alphabet.primes * tail.cutoff.bit_length())
    with precision(bits := bits - bits % 32 + 32):
        # After k steps, sums[j] is the sum of n^-s (M/n)^j T_k(2M/n - 1), by the recurrence of Chebyshev's T_k.
        sums = [tail.power_sum(s + j, bits) * of(tail.cutoff**j) for j in range(size)]
        moments, before = [sums[0] / of(2)], None
        while after := [b + b - a for a, b in pairwise(sums)]:
            before, sums = sums, [a + a - b for a, b in zip(after, before, strict=False)] if before else after
            moments.append(sums[0])
        waves = cosines(size, bits)
        return [
            total(moment * waves[i * k % (4 * size)] for k, moment in enumerate(moments)) * of(mpq(2, size))
            for i in range(1, 2 * size, 2)
        ]


def points_needed(tail: Tail, piece: Piece, t: Constant, x: Interval) -> int:
    """A size at which the quadrature is within 2^-bits of the tail's term. By A4 it is within 2 B S 2^(-jK), if
    g(u) = G^t Q(F) is analytic and at most B for complex |u| <= r = (1 + 2^(j - 2))/M."""
    of, sizes = Interval.of, list[int]()
    mass = tail.power_sum(tail.kappa * t, UP.precision)
    hats = [[abs(a) for a in in_u(hat, x)] for hat in tail.hats]
    q, distance = [of(abs(a)) for a in piece.coefficients], abs(Interval.of(tail.limit) - of(piece.centre))
    for j in range(1, 100):
        r = of((1 + mpq(2**j, 4)) / tail.cutoff)
        offset, bottom, slope = (first + (r * r.polynomial([*rest, of(0)])).plus_or_minus() for first, *rest in hats)
        if not (bottom.lo > 0 and slope.lo > 0):
            break
        reach = distance + r ** of(tail.order) * abs(offset) / bottom
        most = (slope / (bottom * bottom)) ** Interval.of(t) * (reach / of(piece.radius)).polynomial(q)
        sizes.append(abs(of(2) * most * mass).scaled(UP.precision)[1].bit_length() // j + 1)
        if sizes[-1] > min(sizes) or sizes[-1] == 1:
            break
    if not sizes:
        raise TooWide
    require(min(sizes) < STEPS, "the sum over a tail needs too many terms", "undecided")
    return min(sizes) + min(sizes) % 2  # fewer different sizes mean more shared work


@provides("infinite alphabets")
def digits_and_tail(value: Any, layout: dict[str, Any]) -> dict[Symbol, Branch]:
    cutoff = read_cutoff(layout, alphabet := read_alphabet(value))
    limit("branches", len(digits := alphabet.below(cutoff)))
    branches: dict[Symbol, Branch] = {a: Digit(a) for a in digits}
    if alphabet.following(cutoff):
        branches[cutoff] = Tail(Digit(cutoff), alphabet, cutoff, mpq(0), ([[1]], [[1, 0], [0, 1]], [[-1]]))
    return branches
