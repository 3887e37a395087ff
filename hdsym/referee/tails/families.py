"""Branch families (families-certificate.md, part A), with the open set condition for all members of a tail (A5)."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import repeat
from math import gcd
from typing import Any

from gmpy2 import mpq

from hdsym.referee.arithmetic.enclosures import on_interval
from hdsym.referee.arithmetic.intervals import Interval, integer_root
from hdsym.referee.core.basics import LIMITS, STEPS, Segment, Stop, Symbol, about, limit, precision, provides, require
from hdsym.referee.core.digits import spell_alphabet
from hdsym.referee.core.line import Branch
from hdsym.referee.core.systems import System
from hdsym.referee.formulas.expressions import ONE, TWO, ZERO, Formula, N, X, compare, number, sign, substitute
from hdsym.referee.formulas.parser import TOKEN, read_formula, spell
from hdsym.referee.formulas.quotients import Polynomial, quotient
from hdsym.referee.maps.branches import span
from hdsym.referee.maps.moebius import overlap
from hdsym.referee.maps.written import member
from hdsym.referee.tails.alphabets import Alphabet, read_alphabet, read_cutoff
from hdsym.referee.tails.quadrature import Tail, in_u

LIMITS["tails"] = 200


def hat_sign(polynomial: Polynomial, least: mpq, segment: Segment = (ZERO, ZERO)) -> int:
    """The one sign of the hat for 0 <= u <= 1/least and x in the segment. It is an end of the check if none."""
    sides = {sign(polynomial.hat(u, x)) for u in (ZERO, number(1 / mpq(least))) for x in segment}
    require(sides in ({1}, {-1}), "it has a zero", "failed")
    side, of, rows = sides.pop(), Interval.of, polynomial.rows()

    def value(u: tuple[mpq, mpq], places: tuple[mpq, mpq]) -> Interval:
        return of(u[0]).hull(of(u[1])).polynomial(in_u(rows, on_interval(segment, *places).x)) * of(side)

    with precision(512):
        boxes, budget = [((mpq(0), 1 / mpq(least)), (mpq(0), mpq(1)))], STEPS
        for steps, ((a, b), (c, d)) in enumerate(boxes):
            if value((a, b), (c, d)).lo <= 0:
                u, s = (a + b) / 2, (c + d) / 2
                require(value((u, u), (s, s)).hi > 0, "it has a zero", "failed")
                if any(value((v, v), (x, x)).lo <= 0 for v in (a, b) for x in (c, d)):
                    budget = min(budget, steps + 100)  # no proof is left to find, only a zero
                require(steps < budget, "cannot tell whether it has a zero", "undecided")
                if value((u, u), (c, d)).lo > value((a, b), (s, s)).lo:  # halve the side that matters more
                    boxes += [((a, u), (c, d)), ((u, b), (c, d))]
                else:
                    boxes += [((a, b), (c, s)), ((a, b), (s, d))]
    return side


class Images:
    """The intervals E(n) = T_n(H) of a tail, measured by their distance from its limit point. Both ends fall with n."""

    def __init__(self, tail: Any, domain: Segment) -> None:
        self.tail, self.following = tail, tail.alphabet.following
        ends = [substitute(tail.formula, X, end) - tail.limit for end in domain]
        values = [substitute(end, N, number(tail.cutoff)) for end in ends]
        self.side = number(sign(values[0]))
        self.ends = [self.side * end for end in ends[:: compare(self.side * values[1], self.side * values[0])]]

    def distances(self, n: Formula | mpq | int) -> Segment:
        near, far = (substitute(end, N, n if isinstance(n, Formula) else number(n)) for end in self.ends)
        return near, far

    def on_line(self, distances: Segment) -> Segment:
        return span(self.tail.limit + self.side * distance for distance in distances)

    def first_within(self, distance: Formula, start: mpq | int, step: mpq | int = 1) -> Any:
        """The least n = start + k step for which E(n) comes nearer than this positive distance."""
        low, high = -1, 0
        while compare(self.distances(start + high * step)[0], distance) >= 0:
            require(high < 2**2000, "cannot tell which members of a tail are near an image", "undecided")
            low, high = high, 2 * high + 1
        while high - low > 1:
            k = (low + high) // 2
            low, high = (low, k) if compare(self.distances(start + k * step)[0], distance) < 0 else (k, high)
        return start + high * step

    def check_clear(self, other: Segment, start: int) -> None:
        """Test 2: no member from the start on overlaps the other interval."""
        near, far = span(self.side * (end - self.tail.limit) for end in other)
        if sign(far) > 0 and (n := self.following(self.first_within(far, start))):
            require(compare(self.distances(n)[1], near) <= 0, f"the member n = {n} overlaps another image", "failed")

    def check_ordered(self) -> None:
        """Test 1: the members do not overlap one another."""
        alphabet, cutoff = self.tail.alphabet, self.tail.cutoff
        classes = alphabet.classes(cutoff)
        gaps = [(a - b) % g or g if (g := gcd(d, e)) else abs(a - b) for a, d in classes for b, e in classes]
        this, then, least = N, N + number(min(filter(None, gaps), default=0)), cutoff
        if not replace(alphabet, bases=()).following(cutoff) and len(set(alphabet.bases)) == 1:
            then = N * number(alphabet.bases[0])
        elif alphabet.power and not replace(alphabet, power=0).following(cutoff):
            this, then = N ** number(alphabet.power), (N + ONE) ** number(alphabet.power)
            least = integer_root(cutoff - 1, alphabet.power)[0] + 1
        if any(gaps) and not before(self.distances(this), self.distances(then), least):
            for n in filter(None, (self.following(cutoff << k) for k in range(100))):
                self.check_clear(self.on_line(self.distances(n)), n + 1)
            raise Stop("undecided", "cannot tell whether its members overlap")

    def check_apart(self, other: Images) -> None:
        """Take the first member off the longer hull, by test 2, until the hulls part or the rest passes test 3."""
        a, b = self, other
        together = a.side is b.side and compare(a.tail.limit, b.tail.limit) == 0
        m, n = a.following(a.tail.cutoff), b.following(b.tail.cutoff)
        for steps in range(STEPS // 100 if together else STEPS):
            if not (m and n):
                return
            mine, theirs = a.distances(m), b.distances(n)
            if not overlap(a.on_line((ZERO, mine[1])), b.on_line((ZERO, theirs[1]))):
                return
            if together and steps.bit_count() <= 1 and interleaved(a, b, m):
                return
            if compare(mine[1], theirs[1]) >= 0:
                b.check_clear(a.on_line(mine), n)
                m = a.following(m + 1)
            else:
                a.check_clear(b.on_line(theirs), m)
                n = b.following(n + 1)
        raise Stop("undecided", "cannot tell whether their members overlap")


def before(a: Segment, b: Segment, least: mpq | int) -> bool:
    """True only if the first interval is the farther, with disjoint interiors, for all real n from the least on."""
    top, bottom = quotient(a[0] - b[1], [], limited=False)
    with suppress(Stop):  # coefficients of one sign need no enclosure, which fails where they tend to 0 on a cell
        if {sign(c) for part in (top, bottom) for c in part.terms.values()} in ({1}, {-1}) and bottom.terms:
            return True
    with suppress(Stop):
        return not top.terms or hat_sign(top, least) == hat_sign(bottom, least)
    return False


def interleaved(a: Images, b: Images, start: int) -> bool:
    """Test 3, for two tails that near one point from one side: true only if no member of the first from the start on
    overlaps one of the second. One large n gives the guesses of the ratio and of c."""
    large, least = start * 10**30, b.tail.cutoff
    far = a.distances(large)[1]
    ratio = mpq(Fraction(b.first_within(far, least), large).limit_denominator(10**9))
    for first, d in a.tail.alphabet.classes(start):
        for second, e in b.tail.alphabet.classes(least):
            g = mpq(gcd(e * ratio.denominator, d * ratio.numerator), ratio.denominator) or mpq(1)
            lowest = least + (ratio * (large - first) + second - least) % g
            c = b.first_within(far, lowest, g) - g - ratio * large
            farther, nearer = (b.distances(number(ratio) * N + number(c + k * g)) for k in (0, 1))
            own = a.distances(N)
            if not (ratio * start + c >= least and before(farther, own, start) and before(own, nearer, start)):
                return False
    return True


class FamilyTail(Tail):
    """Making it checks condition 1, which is (R1) and (R2)."""

    def __init__(
        self, edge: dict[str, Any], formula: Formula, alphabet: Alphabet, cutoff: int, segment: Segment
    ) -> None:
        divisors: list[Polynomial] = []
        top, bottom = quotient(formula, divisors)
        slope = top.by_x() * bottom - top * bottom.by_x()
        others = {
            "dT/dx": slope,
            "dT/dn": top.by_n() * bottom - top * bottom.by_n(),
            "d2T/dndx": slope.by_n() * bottom - Polynomial.of(TWO) * slope * bottom.by_n(),
        }
        for name, polynomial in [*zip(repeat("a divisor"), divisors), *others.items()]:
            with about(f"condition 1, {name} for real n >= {cutoff} or in the limit"):
                hat_sign(polynomial, cutoff, segment)
        shrinks = top.degree <= bottom.degree and slope.degree < 2 * bottom.degree
        require(shrinks, "condition 1: the images do not shrink to a point as n grows", "failed")
        end = top.hat(ZERO, segment[0]) / bottom.hat(ZERO, segment[0]) if top.degree == bottom.degree else ZERO
        offset = top - Polynomial.of(end) * bottom  # its terms of the highest degree cancel, as kappa >= 1
        offset = Polynomial(term for term in offset.terms.items() if term[0][0] < bottom.degree)
        first = member(edge["from"], edge["to"], formula, cutoff)
        super().__init__(first, alphabet, cutoff, end, (offset.rows(), bottom.rows(), slope.rows()))
        self.formula = formula

    def images(self, domain: Segment) -> Images:
        return Images(self, domain)


@provides("families")
def read_families(system: System, families: dict[int, dict[str, Any]], size: int) -> dict[Symbol, Branch]:
    """The members that are in no tail get their symbols after those of the list, which has this size."""
    tails, members = dict[Symbol, Branch](), list[Branch]()
    for j, edge in families.items():
        source, target, formula = edge["from"], edge["to"], read_formula(edge["map"], "xn")
        with about(f"family {j}"):
            restricted = system.keys.get("forbid") or "matrix" in system.keys
            require(not restricted, "a family goes with neither forbid nor matrix")
            require({"n", "x"} <= set(re.findall(TOKEN, edge["map"])), "both n and x must occur")
            quotient(formula, [])  # refuses what is not rational
            alphabet = read_alphabet(edge["n"])
            cutoff = read_cutoff(system.layout, alphabet)
            limit("branches", size - len(families) + len(tails) + len(members) + len(digits := alphabet.below(cutoff)))
            members += [member(source, target, formula, n) for n in digits]
            if alphabet.following(cutoff):
                limit("tails", len(tails) + 1)
                cutoff = max(cutoff, alphabet.following(1) or 0)
                tails[j] = FamilyTail(edge, formula, alphabet, cutoff, system.domains[source])
    return tails | dict(enumerate(members, size + 1))


@provides("the phrase of a family")
def spell_family(j: int, edge: dict[str, Any], whole: bool) -> str:
    return f"T{j},n(x) = {spell(edge['map'])} for n in {spell_alphabet(edge['n'], whole, 'k')}"
