"""The sum of |T'|^t f(T) over the maps T(v) = limit + scale/(w + radius v), for the w in a set, on the unit disc.

Divide by a number below every |w|, so that the w have moduli above 1, and the radius is r < 1. If f(T) is the sum of
D(m, k) y^m conj(y)^k with y = 1/(w + rv), the coefficient of v^j conj(v)^l in the sum is a constant times

    (-r)^(j + l)/(j! l!) * sum over m, k of D(m, k) (t + m)_j (t + k)_l Z(m + j, k + l),

where (x)_j = x (x + 1) ... (x + j - 1). That is a correlation, as (t + m)_j = (t)_(m + j)/(t)_m. Here t > 0.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import accumulate, repeat
from operator import mul
from typing import NamedTuple

from gmpy2 import mpq, mpz

from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.arithmetic.monotone import interval_exp
from hdsym.referee.core.basics import Constant, precision, require
from hdsym.referee.formulas.expressions import Formula, sign
from hdsym.referee.plane.geometry import UNIT, Box, Complex, Exact, box, root
from hdsym.referee.plane.pieces import DiscPiece, gaussian_box
from hdsym.referee.translations.hermitian import Half, bits_in, correlated, largest_entry, rescaled, shifted_by_one
from hdsym.referee.translations.tables import Table, bisector, rough_log

HIGHEST_DEGREE, MOST_POINTS = 1000, 120_000  # budgets


class Cone(NamedTuple):
    """The points start + n e, or start + m e + n f, for whole m, n >= 0; or only for the n that are listed."""

    start: Exact
    steps: tuple[Exact, ...]
    listed: tuple[int, ...] = ()


class Translations(NamedTuple):
    limit: Exact
    scale: Exact
    square: Formula  # of the radius
    cones: list[Cone]


def not_obtuse(cones: list[Cone]) -> list[Cone]:
    """Cut each obtuse cone along the sum of its steps."""
    queue, kept = list(cones), []
    for cone in queue:  # the list grows
        require(len(queue) < len(cones) + 200, "the steps of a family are too nearly opposite", "undecided")
        e, f = cone.steps[0], cone.steps[-1]
        if sign((e * f.conj()).re) >= 0:
            kept.append(cone)
        else:
            queue += [Cone(cone.start, (e + f, f)), Cone(cone.start + e, (e, e + f))]
    return kept


def peeled(start: Box, steps: list[Box], far: Interval) -> Iterator[tuple[Box, Interval | None]]:
    """Cover a cone by its first points (w, None) and by half-planes (u, h) of the w with Re(w u) >= h >= far."""
    while steps:
        height = (start * (towards := bisector(steps))).re
        if height.lo >= far.hi and (height + height).lo >= abs(start).hi:
            yield towards, height
            return
        yield from peeled(start, steps[:-1], far)
        start += steps[-1]
    yield start, None


def power_of_two(n: int) -> Interval:
    return Interval.of(mpq(2) ** n)


def rising(first: Box, step: Box, ratio: Callable[[int], Interval], length: int) -> Iterator[Box]:
    """Term n + 1 is term n times step ratio(n)."""
    return accumulate((step.times(ratio(n)) for n in range(length - 1)), mul, initial=first)


class TranslatedSum:
    """For f the target's function over its unit. Every bound on an error is for the whole unit disc."""

    def __init__(self, maps: Translations, target: DiscPiece, t: Constant) -> None:
        maps = maps._replace(cones=not_obtuse(maps.cones))
        self.maps, self.target, self.t, self.cover = maps, target, t, list[tuple[Box, Interval | None]]()
        of, radius = Interval.of, root(Interval.of(maps.square))
        for start, steps, listed in maps.cones:
            far = (radius + min((abs(box(step)) for step in steps), key=lambda size: size.lo)) * of(4)
            points = ((box(start) + box(steps[0]).times(of(n)), None) for n in listed)
            for part in points if listed else peeled(box(start), list(map(box, steps)), far):
                self.cover.append(part)
                require(len(self.cover) <= MOST_POINTS, "a tail has too many members near its pole", "undecided")
        self.nearest = mpq(min((height or abs(w)).lo for w, height in self.cover)) * mpq(4095, 4096)
        require(radius.hi < self.nearest * mpq(4095, 4096), "a pole is too near a piece", "undecided")
        self.size = max(n + len(row) for n, row in enumerate(target.rows))
        sizes = [mpq(0)] * max(2 * n + len(row) for n, row in enumerate(target.rows))
        for n, row in enumerate(target.rows):
            for k, (x, y) in enumerate(row):
                sizes[2 * n + k] += (abs(x) + abs(y)) * (2 if k else 1)
        self.majorant = [of(size / target.unit) for size in sizes]  # |f| <= sum of these times |u|^degree

    def radius(self) -> Interval:
        return root(Interval.of(self.maps.square)) / Interval.of(self.nearest)

    def affine(self) -> tuple[Box, Box]:
        """The target's coordinate is a + by."""
        radius, centre = Interval.of(self.target.radius), gaussian_box(self.target.centre)
        a = (box(self.maps.limit) - centre).over(radius)
        return a, box(self.maps.scale).over(radius * Interval.of(self.nearest))

    def remainder(self, ratio: Interval) -> Callable[[int], Interval]:
        """For each degree, a bound on the terms above it, over Z(0, 0).

        Let v and conj(v) be independent, of moduli up to the ratio R. If |a + by| <= s there, a term is at most
        |w|^-2t (1 - Rr)^-2t times the majorant at s, and its coefficients at most R^-(j + l) times that.
        """
        of, (a, b), nearest = Interval.of, self.affine(), Interval.of(self.nearest)
        reach, largest, gain = self.radius() * ratio, of(0), abs(b)
        for w, height in self.cover:  # y lies in the disc with the centre z/d and the radius q/d
            if height:
                z, q, d = w, of(1), (height / nearest - reach) * of(2)
            else:
                z, q, d = w.conj().over(nearest), reach, w.over(nearest).norm() - reach * reach
            largest = largest.hull(abs(a + (b * z).over(d)) + gain * q / d)
        most = largest.polynomial(self.majorant) * (of(1) - reach) ** -(of(self.t) * of(2))
        most /= (of(1) - of(1) / ratio) ** of(2)
        return lambda degree: most * of(degree + 2) * ratio ** of(-degree - 1)

    def truncation(self, bits: int) -> tuple[int, Interval]:
        """A low degree whose remainder is below 2^-bits, and that remainder."""
        plans = []
        for k in range(15, 0, -1):
            ratio = Interval(*[(self.radius() ** Interval.of(mpq(-k, 16))).lo] * 2)  # so 1 < R < 1/r
            bound, degree = self.remainder(ratio), 0
            while degree <= HIGHEST_DEGREE and (excess := bits_in(bound(degree) * power_of_two(bits))):
                degree += int(excess / rough_log(ratio.hi)) + 1
            plans.append((degree, bound(degree)))
            if min(degree, HIGHEST_DEGREE) > min(degree for degree, _ in plans):
                break
        best = min(plans, key=lambda plan: plan[0])
        require(best[0] <= HIGHEST_DEGREE, "the sum over a family needs too high a degree", "undecided")
        return best

    def table(self, degree: int, bits: int) -> Table:
        dimension = max(len(cone.steps) * (not cone.listed) for cone in self.maps.cones)
        with precision(2048):  # near the point where the sum diverges, t must be told from it
            bits += dimension and bits_in(Interval.of(1) / Interval.of(self.t - mpq(dimension, 2)))
        with precision(2 * bits + 3 * degree + 128):
            table, nearest = Table(Interval.of(self.t), degree, bits), Interval.of(self.nearest)
            for start, steps, listed in self.maps.cones:
                first, *others = (box(z).over(nearest) for z in (start, *steps))
                if listed:
                    table.add_line(first, others[0], dict.fromkeys(listed, Interval.of(1)))
                else:
                    table.add_cone(first, others)
        return table

    def expansion(self, bits: int, most: Interval) -> tuple[Half, int, Callable[[], Box], Interval]:
        """The coefficients of f in a variable cy, with their bits, c, and their error for |y| <= most.

        Write a + by = a (1 + cy): scale by a, and shift by 1. If a is small, shift by 1 and then by a - 1.
        """
        of, (a, b), degree = Interval.of, self.affine(), len(self.majorant) - 1
        one: Callable[[], Box] = partial(box, UNIT)
        shifts: list[Callable[[], Box]]
        shifts = [lambda: self.affine()[0]] if a.norm().lo > mpq(1, 100) else [one, lambda: self.affine()[0] - one()]
        whole = sum((abs(shift()) for shift in shifts), abs(b) * most)
        # An error of 1 in each coefficient of a polynomial in u/shift() moves it by at most this.
        weights = [(whole / abs(shift())).hull(of(1)) ** of(degree) * of(self.size**2) for shift in [one, *shifts]]
        held = bits + bits_in(weights[0]) + 2
        half: Half = [
            [(mpz(0), mpz(0))] * min(self.size - q, degree + 1 - 2 * q) for q in range(min(self.size, degree // 2 + 1))
        ]
        for row, given in zip(half, self.target.rows, strict=False):
            row[: len(given)] = [(x * 2**held // self.target.unit, y * 2**held // self.target.unit) for x, y in given]
        error = weights[0] * power_of_two(1 - held)
        for before, shift, weight in zip([one, *shifts], shifts, weights[1:], strict=False):
            wanted = bits + bits_in(weight) + 2
            powers = lambda: accumulate(repeat(shift() / before(), self.size - 1), mul, initial=one())  # noqa: B023, E731
            half, rounding = rescaled(half, powers, wanted - held)
            half, held, error = shifted_by_one(half), wanted + 1, error + weight * of(rounding) * power_of_two(-wanted)
        return half, held, lambda: self.affine()[1] / shifts[-1](), error

    def coefficients(self, factor: Callable[[], Interval], bits: int) -> tuple[Half, Interval]:
        """2^bits times those of the sum times a positive factor, and the error of this polynomial in v.

        With g_p = (t)_p/B^p and s_j = (-Br)^j/j!, it is s_j s_l times the correlation of X = D/(g_m g_k) with
        W = g_p g_q Z. The balance B only keeps the integers short. With Y = 1/(1 - r), the sum of |s_j| g_(m + j)
        over j is at most g_m Y^(t + m), and that of |s_j| at most exp(Br). That weighs the errors in X, Z and W.
        """
        of, t, (a, b) = Interval.of, partial(Interval.of, self.t), self.affine()
        most = of(1) / (of(1) - self.radius())  # Y

        def constant() -> Interval:
            return factor() * (abs(box(self.maps.scale)) / of(self.nearest**2)) ** t()

        spread = constant() * most ** (t() + t())
        goal = bits - 8 + bits_in(constant())
        degree, remainder = self.truncation(goal)
        half, held, stretch, error = self.expansion(goal + 4, most)
        largest = (abs(a) + abs(b) * most).polynomial(self.majorant) + error
        table = self.table(degree + len(self.majorant) - 1, bits + 8 + bits_in(largest * spread))
        off = of(table.error) * power_of_two(-table.bits)
        mass = of(abs(table.half[0][0][0])) * power_of_two(-table.bits) + off
        error = constant() * remainder * mass + spread * (error * mass + largest * off)

        balance = table.degree * 3 // 8 + 1

        def growth(p: int) -> Interval:
            return (t() + of(p)) / of(balance)

        weight = sum(accumulate((growth(m) * most for m in range(self.size - 1)), mul, initial=of(1)), of(0))
        weight *= weight * spread * (mass + off)
        x_bits = bits + bits_in(weight)
        x, rounding = rescaled(
            half, lambda: rising(box(UNIT), stretch(), lambda m: of(1) / growth(m), self.size), x_bits - held
        )
        error += weight * of(rounding) * power_of_two(-x_bits)

        outer = interval_exp(self.radius() * of(2 * balance))
        weight = constant() * outer * of(largest_entry(x) * self.size**2) * power_of_two(-x_bits)
        w_bits = bits + bits_in(weight)
        w, rounding = rescaled(
            table.half, lambda: rising(box(UNIT), box(UNIT), growth, table.degree + 1), w_bits - table.bits
        )
        error += weight * of(rounding) * power_of_two(-w_bits)

        def last_factors() -> Iterator[Box]:
            step = Complex(self.radius() * of(-balance), of(0))
            return rising(Complex(root(constant()), of(0)), step, lambda j: of(mpq(1, j + 1)), degree + 1)

        half, rounding = rescaled(correlated(x, w, degree), last_factors, bits - x_bits - w_bits - 1)
        return half, error + of(rounding * (degree + 1) ** 2) * power_of_two(-bits)
