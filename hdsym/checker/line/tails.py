"""The sum over a tail, as a weighted sum of a few members at real n (docs/families-certificate.md, A4).

With u = 1/n, the sum is Σ n^(−κt) g(u, x), where g = G^t Q(F). Replace g by its interpolant in u at the K Chebyshev
points of [0, h], h = 1/cutoff, which the power sums S add up exactly. If g is analytic with |g| ≤ B for |u| ≤ r, then
its K-th derivative on [0, h] is at most K! B/(r − h)^K, and so the error is at most 2 B S(κt) (h/(4(r − h)))^K.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from operator import truediv

from flint import arb, arb_mat, arb_poly, ctx, fmpq

from hdsym.checker import plans
from hdsym.checker.balls import greatest, least
from hdsym.checker.coefficients import translated
from hdsym.checker.constants import enclose
from hdsym.checker.evaluation import bits_lost_in, frame_of, halves_of, part_of
from hdsym.checker.line.families import member_in_u
from hdsym.checker.line.power_sums import PowerSums, geometric_moments
from hdsym.model.errors import Undecided
from hdsym.model.formula import Formula
from hdsym.model.ifs import BranchFamily, Interval
from hdsym.model.polynomials import Polynomial

_ROUGH = 128
_MOST_DISCS = 2000
Size = Callable[[arb], arb]  # From a distance to a bound on |Q| within that distance of the limit point.


def _in_balls(family: BranchFamily, top: Polynomial[Formula]) -> list[list[list[arb]]]:
    return [[list(map(enclose, row)) for row in part] for part in member_in_u(family, top)]


class Bidisc:
    """Bounds for |x − centre| ≤ radius and |u| ≤ r, in the complex plane.

    A polynomial differs from its value at (0, centre) by at most the sum of the sizes of its other terms.
    """

    def __init__(self, family: BranchFamily, centre: arb, radius: arb) -> None:
        top, bottom, _ = family.quotient
        self.radius, self.parts = radius, []
        for part in _in_balls(family, top - bottom.scaled(family.limit)):
            rows = [list(map(abs, translated(row, centre))) for row in part]
            value, rows[0][0] = rows[0][0], arb(0)
            self.parts.append((value, arb_poly([arb_poly(row)(radius) for row in rows])))

    def bound(self, r: arb, exponents: list[arb], size: Size) -> arb:
        """B, or something not finite unless g is analytic. The denominator and the slope then have no zero."""
        offset, bottom, slope = ((value - rest(r), value + rest(r)) for value, rest in self.parts)
        if not (bottom[0] > 0 and slope[0] > 0):
            return arb.nan()
        extremes = slope[0] / (bottom[1] * bottom[1]), slope[1] / (bottom[0] * bottom[0])
        return greatest(value**t for value in extremes for t in exponents) * size(offset[1] / bottom[0])


@lru_cache(maxsize=256)
def _cover(family: BranchFamily, domain: Interval) -> list[Bidisc]:
    """Discs that hold the domain, each of whose points has a fifth of a disc's radius to spare."""
    discs, pending = [], [(0, 0)]
    for _ in range(_MOST_DISCS):
        index, depth = pending.pop()
        with ctx.workprec(2 * _ROUGH + depth + bits_lost_in(domain)):
            centre, half = frame_of(part_of(domain, index, depth))
            disc = Bidisc(family, centre, half * 5 / 4)
        if all(8 * rest[0] < value for value, rest in disc.parts[1:]):
            discs.append(disc)
        else:
            pending += halves_of(index, depth)
        if not pending:
            return discs
    raise Undecided(f"{family.label} cannot be bounded on its domain")


def spare_distance(family: BranchFamily, domain: Interval) -> arb:
    """The error of `plan_sum` holds also at complex points this near to the domain."""
    return least(disc.radius for disc in _cover(family, domain)) / 5


def tail_bound(family: BranchFamily, domain: Interval, r: arb, exponents: list[arb], size: Size) -> arb:
    """B, on the whole domain."""
    return greatest(disc.bound(r, exponents, size) for disc in _cover(family, domain))


def plan_sum(family: BranchFamily, domain: Interval, exponents: list[arb], size: Size, bits: int) -> tuple[int, arb]:
    """A number K of points that gives about so many bits, and the error over S(κt): 2B/R^K, with R = 4(r − h)/h."""
    with ctx.workprec(_ROUGH):
        h = 1 / arb(family.cutoff)
        scale = cache(lambda ratio: 2 * tail_bound(family, domain, h + h * ratio / 4, exponents, size))
        tolerance = scale(arb(0)) * arb((1, -bits - 1)) + arb((1, -64 * bits))
        choice = plans.fewest_terms(scale, plans.radii_for_tails(), tolerance, 4 * bits + 1000)
        if not (choice and choice[0] > 0 and choice[1] > 0):
            raise Undecided(f"the sum over {family.label} cannot be bounded; raise its cutoff in the layout")
        ratio, count = choice
        return count, (scale(ratio) / ratio**count).upper()


@lru_cache(maxsize=16)
def _cosines(count: int, precision: int) -> arb_mat:
    """Row i holds cos kθ_i for k < count, where θ_i = (2i + 1)π/(2·count)."""
    table = [arb.cos_pi_fmpq(fmpq(j, 2 * count)) for j in range(4 * count)]
    return arb_mat([[table[k * (2 * i + 1) % (4 * count)] for k in range(count)] for i in range(count)])


@lru_cache(maxsize=16)
def _shifted_chebyshev(count: int) -> arb_mat:
    """Row k holds T_k(2v − 1) in powers of v, doubled if k > 0."""
    rows = [[2] + [0] * count, [-2, 4] + [0] * (count - 1)]
    while len(rows) < count:
        rows.append([4 * a - 2 * b - c for a, b, c in zip([0, *rows[-1]], rows[-1], rows[-2], strict=False)])
    rows[0][0] = 1
    return arb_mat([row[:count] for row in rows[:count]])


def weights_from(moments: list[arb]) -> list[arb]:
    """From Σ m(v) v^k for k < K, the weights at the Chebyshev points of [0, 1] that give the same K sums."""
    count = len(moments)
    weights = _cosines(count, ctx.prec) * (_shifted_chebyshev(count) * arb_mat(count, 1, moments)) / count
    return list(weights.entries())


def tail_moments(family: BranchFamily, t: arb, count: int) -> list[arb]:
    """Σ n^(−κt) v^k, where v = cutoff/n. If the members have probabilities, each term has its own as a factor."""
    if family.law:
        return geometric_moments(family, family.law, family.decay * t, count)
    sums = PowerSums(family.alphabet, family.cutoff)
    return [sums(family.decay * t + k) * family.cutoff**k for k in range(count)]


@lru_cache(maxsize=64)
def tail_weights(family: BranchFamily, t: Formula, count: int, precision: int) -> list[arb]:
    """The w_i, which add up to S(κt)."""
    with ctx.workprec(precision + 3 * count):
        return weights_from(tail_moments(family, enclose(t), count))


def member_polynomials(family: BranchFamily, count: int) -> list[list[list[arb]]]:
    """For each u_i, three polynomials a, b and c in x, with F = a/b and G = |c|/b²."""
    nodes, found = [(1 + arb.cos_pi_fmpq(fmpq(2 * i + 1, 2 * count))) / 2 / family.cutoff for i in range(count)], []
    for part in _in_balls(family, family.quotient.numerator):
        columns = (arb_poly(list(column)).evaluate(nodes, "iter") for column in zip(*part, strict=True))
        found.append(zip(*columns, strict=True))
    return [list(map(list, three)) for three in zip(*found, strict=True)]


def member_at(polynomials: list[list[arb]], points: list[arb]) -> tuple[list[arb], list[arb]]:
    """F and G, at the points."""
    a, b, c = (arb_poly(coefficients).evaluate(points, "iter") for coefficients in polynomials)
    return list(map(truediv, a, b)), [abs(slope / (bottom * bottom)) for slope, bottom in zip(c, b, strict=True)]
