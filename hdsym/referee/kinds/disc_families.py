"""Families under `disc`: conditions 1 to 3 and 8 of plane-families-certificate.md, by the tests of its section 4.

In the coordinate w = 1/(z - limit), the images of a disc under the members of a ray are the translates of one disc.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations_with_replacement, islice, product
from typing import Any

from gmpy2 import mpq

from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.core.basics import Steps, Stop, about, limit, precision, provides, require
from hdsym.referee.core.bounds import Bound
from hdsym.referee.core.reading import NATURAL, read_natural, read_object, read_text
from hdsym.referee.formulas.expressions import Formula, number, sign
from hdsym.referee.formulas.parser import spell
from hdsym.referee.kinds.disc import DiscMaps
from hdsym.referee.plane.geometry import NOUGHT, UNIT, Complex, Disc, Exact, Map, apart, box, boxed, inside, is_zero
from hdsym.referee.plane.parser import Parsed, Quotient, as_map, as_quotient, read_complex, read_disc
from hdsym.referee.plane.system import Arrow
from hdsym.referee.translations.families import FamilyForm, FamilySystem, exact_disc, hull_distance
from hdsym.referee.translations.sums import Cone

MEMBERS = 1000  # a budget: how many are taken off a ray
FIRST_MEMBERS, MOST_PIECES = (1, 4, 16, 64, 256, 999), 300  # budgets, for conditions 3 and 8(b)


@dataclass(frozen=True)
class Chain:
    """The discs limit + 1/(disc + start + k step), for k >= 0."""

    limit: Exact
    disc: Disc[Formula]
    start: Exact
    step: Exact

    def centre(self) -> Exact:
        return self.disc.centre + self.start

    def rests(self) -> Iterator[Chain]:
        for k in range(MEMBERS):
            yield replace(self, start=self.start + self.step.times(number(k)))
        raise Stop("undecided", "too many members of a family would have to be tested one by one")

    def first(self) -> Disc[Formula]:
        outer = Map([self.limit, self.limit * self.start + UNIT, UNIT, self.start])
        require(sign(outer.clearance(self.disc)) > 0, "a member of a family has a pole in the disc", "failed")
        return outer.image(self.disc)

    def least_modulus(self) -> Interval:
        """At most |w| on all the translates."""
        return hull_distance(box(NOUGHT), box(self.centre()), [box(self.step)]) - self.disc.radius()

    def placed(self, other: Disc[Formula], side: int) -> int:
        """The least value of `inside` (side 1) or of `apart` (side -1), for its discs or its limit, and the other disc.

        limit + 1/w lies in that disc when g |w|^2 - 2 Re(hw) - 1 >= 0. Once the translates move away from this circle
        or line, later ones are no worse.
        """
        h = self.limit - other.centre
        g = other.square - h.norm()
        least = side * sign(g)
        for rest in self.rests():
            leaving = side * sign(((rest.centre().times(g) - h.conj()) * self.step.conj()).re) >= 0
            if least < 0 or not (leaving or sign(g)):
                return -1
            least = min(least, (inside if side > 0 else apart)(rest.first(), other))
            if leaving:
                break
        return least


def parallel_apart(one: Chain, other: Chain, same: bool) -> bool:
    """For one limit, and steps with a positive quotient p/q: the centres differ by the first gap plus any k step/q."""
    gap, ratio = (one.centre() - other.centre()) / one.step, (other.step / one.step).re
    across = Disc(one.step * Complex(number(0), gap.im), one.disc.square)
    if apart(across, Disc(NOUGHT, other.disc.square)) >= 0:
        return True
    guess = ratio.rational or mpq(
        Fraction(*map(int, Interval.of(ratio).lo.as_integer_ratio())).limit_denominator(10**30)
    )
    require(
        sign(ratio - number(guess)) == 0, "condition 8: the steps of two families have no common measure", "undecided"
    )
    unit = number(mpq(1, guess.denominator))
    low, high = Interval.of(-gap.re / unit).scaled(0)
    require(high - low <= 2, "condition 8: cannot tell which members of two families are nearest", "undecided")
    near = (one.centre() + one.step.times(number(k) * unit) for k in range(low - 1, high + 2) if k or not same)
    return all(apart(Disc(centre, one.disc.square), Disc(other.centre(), other.disc.square)) >= 0 for centre in near)


def rests_apart(one: Chain, other: Chain) -> bool:
    """A sufficient test: by discs about the two limits, or by a line from which both rays move away."""
    if not is_zero(one.limit - other.limit):
        a, b = one.least_modulus(), other.least_modulus()
        return bool(a.lo > 0 and b.lo > 0 and (a + b).hi < (a * b * abs(box(one.limit - other.limit))).lo)
    d, e = box(one.step), box(other.step)
    normal, radii = (
        d.over(abs(d)) - e.over(abs(e)),
        one.disc.radius() + other.disc.radius(),
    )
    return bool((box(one.centre() - other.centre()) * normal.conj()).re.lo > (radii * abs(normal)).hi)


def chains_apart(one: Chain, other: Chain, same: bool) -> bool:
    """Whether the discs of the two have disjoint interiors. If the ray is the same, only those with different k."""
    turn = other.step * one.step.conj()
    if is_zero(one.limit - other.limit) and sign(turn.im) == 0 and sign(turn.re) > 0:
        return parallel_apart(one, other, same)
    for a, b in zip(one.rests(), other.rests(), strict=True):
        if rests_apart(a, b):
            return True
        if a.placed(b.first(), -1) < 0 or b.placed(a.first(), -1) < 0:
            break
    return False


def as_family(value: Parsed) -> tuple[FamilyForm, Exact]:
    """The form, and the d for which the member n has the translation nd (section 1)."""
    fixed, moved = as_quotient(value).matrix(0), as_quotient(value).matrix(1)
    (a, b, c, d), (a1, b1, c1, d1) = fixed.entries, moved.entries
    constant = is_zero(a * d1 + a1 * d - b * c1 - b1 * c) and is_zero(moved.determinant())
    require(constant and not is_zero(a * d - b * c), "the determinant of a family must be a constant that is not 0")
    require(not (is_zero(c1) and is_zero(d1)), "the denominator of a family must have n")
    point = b1 / d1 if is_zero(c1) else a1 / c1
    inner = Map([c, d, a - point * c, b - point * d], fixed.anti)
    return FamilyForm(point, inner), d1 / inner.entries[3] if is_zero(c1) else c1 / inner.entries[2]


def read_range(value: Any) -> list[tuple[int, int]]:
    """The first member and the step of each of its progressions."""
    if value == "Z":
        return [(0, 1), (-1, -1)]
    read_text(value, 'a range such as "1..", "0.. step 2" or "Z"', rf"(0|-?{NATURAL})\.\.( step {NATURAL})?")
    first, step = re.split(r"\.\.(?: step )?", value)
    size = 0 if first == "0" else read_natural(first.removeprefix("-"))
    return [(-size if first[0] == "-" else size, read_natural(step or "1"))]


def read_map_family(value: Any) -> tuple[FamilyForm, list[Cone]]:
    keys = read_object(value, "a family", "map n")
    form, d = read_complex(keys["map"], as_family, n=Quotient({(0, 1): UNIT}))
    return form, [Cone(d.times(number(first)), (d.times(number(step)),)) for first, step in read_range(keys["n"])]


@provides("families of maps of a disc")
class DiscFamilies(FamilySystem, DiscMaps):
    layout_keys = "", "cutoff"

    def read(self) -> None:
        limit("branches", len(items := self.keys["moebius"]))
        self.domains = {"D": read_disc(self.keys["disc"])}
        self.lay_out(
            [read_map_family(i) if isinstance(i, dict) else Arrow("D", "D", read_complex(i, as_map)) for i in items]
        )
        self.tails: dict[Any, Any] = {j: branch for j, branch in self.branches.items() if branch.is_tail}
        self.checks.append(self.check_maps)

    def chains(self, j: int, disc: Disc[Formula]) -> Iterator[Chain]:
        """For a disc that does not hold the pole of B."""
        form, cones = self.tails[j].form, self.tails[j].cones
        return (Chain(form.limit, form.inner.image(disc), start, steps[0]) for start, steps, _ in cones)

    def check_maps(self) -> None:
        domain, least = self.domains["D"], self.check_invariant(0)
        for j, tail in self.tails.items():
            clearance = tail.form.inner.clearance(domain)
            require(sign(clearance) > 0, f"condition 1: poles of tail {j} gather in the disc", "failed")
            with about(f"conditions 1 and 2, tail {j}"):
                least = min(least, *(chain.placed(domain, 1) for chain in self.chains(j, domain)))
                require(least >= 0, "it does not map the disc into itself", "failed")
        if least == 0:  # otherwise all images lie in one smaller disc, and contract by the lemma of Schwarz and Pick
            with precision(512):
                self.check_rests_contracting()

    def check_rests_contracting(self) -> None:
        """A word may end at any member of a rest, if each has |T'| < 1/C, where C bounds the words that go on."""
        domain = self.domains["D"]
        for taken in FIRST_MEMBERS:
            maps, slopes = [branch.map for branch in self.branches.values() if not branch.is_tail], []
            for j, tail in self.tails.items():
                for chain in self.chains(j, domain):
                    *firsts, rest = islice(chain.rests(), taken + 1)
                    maps += [tail.form.member(first.start) for first in firsts]
                    slopes.append((self.largest_slope(boxed(tail.form.inner)), rest.least_modulus()))
            numbered: dict[Any, Any] = dict(enumerate(maps))
            words = self.check_contracting(numbered, [dict.fromkeys(numbered, 0)])
            bounds = [self.largest_slope(word) for word in words]
            if all(c and b and w.lo > 0 and (c * b).hi < (w * w).lo for c, (b, w) in product(bounds, slopes)):
                return
        raise Stop("undecided", "condition 3: cannot show that all long words contract")

    def check_component(self, bound: Bound, steps: Steps) -> None:
        self.pieces = bound.functions[0]  # there is one state, so each symbol occurs on each of these
        super().check_component(bound, steps)

    def members_apart(self, j: int, k: int, disc: Disc[Formula], other: Disc[Formula]) -> bool:
        """The images of one disc under the tail j, and of the other under the other members of the symbol k."""
        if k not in self.tails:
            return all(chain.placed(self.branches[k].map.image(other), -1) >= 0 for chain in self.chains(j, disc))
        pairs = product(enumerate(self.chains(j, disc)), enumerate(self.chains(k, other)))
        return all(chains_apart(a, b, (j, m) == (k, n)) for (m, a), (n, b) in pairs)

    def check_open_set(self, images: dict[int, list[Disc[Interval]]]) -> None:
        """Condition 8. Condition 5 has kept all poles out of the pieces."""
        super().check_open_set(single := {j: discs for j, discs in images.items() if j not in self.tails})
        domain, discs = self.domains["D"], list(map(exact_disc, self.pieces))
        for j, k in [*combinations_with_replacement(self.tails, 2), *product(self.tails, single)]:
            verdict = "undecided"
            with suppress(Stop):
                if self.members_apart(j, k, domain, domain):
                    continue
                verdict = "failed"
            require(len(discs) <= MOST_PIECES, "too many discs to compare", "undecided")
            holds = all(self.members_apart(j, k, *pair) for pair in product(discs, repeat=2))
            require(holds, f"images under {j} and {k} overlap (condition 8)", verdict)

    def spell_map(self, j: int, item: Any) -> str:
        if isinstance(item, str):
            return super().spell_map(j, item)
        first, step = read_range(item["n"])[0]
        scope = "Z" if item["n"] == "Z" else f"{{{first} + {step if step > 1 else ''}k : k >= 0}}"
        return f"T{j}[n](z) = {spell(item['map'])} for each n in {scope}"
