"""The table Z(p, q) = Σ F(p, q) of a set of points w, where F(p, q) = |w|^(−2t)·w^(−p)·conj(w)^(−q).

The set is a union of finite sets, rows and quadrants, and no point may be 0; if one is, some ball is not finite.
All results are enclosures. They have about the precision in force if t and the points are given to `input_bits`,
since the recurrence of a row magnifies their radii. The lengths of heads and series need no trust.
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import accumulate
from operator import add, mul

from flint import acb, acb_mat, arb, ctx

from hdsym.checker.balls import least, plus_or_minus, upper
from hdsym.checker.plane.cones import BallCone
from hdsym.model.errors import Undecided

Table = list[list[acb]]  # table[q][k] is Z(q + k, q), for 2q + k ≤ the order. Z(q, p) is the conjugate of Z(p, q).
Entries = Callable[[int, int], acb]
_LONGEST_HEAD = 100_000


def powers(base: acb, count: int) -> list[acb]:
    """The first `count`, from 1 on. Squaring keeps the balls narrow, where a running product would widen them."""
    found = [acb(1), base]
    for n in range(2, count):
        found.append(found[n // 2] * found[n - n // 2])
    return found[:count]


def tabulated(entry: Entries, order: int) -> Table:
    return [[entry(p, q) for p in range(q, order + 1 - q)] for q in range(order // 2 + 1)]


def added(tables: Sequence[Table]) -> Table:
    """The table of a union, in which a point counts once for each part that has it. A missing entry counts as 0."""
    total: Table = [[] for _ in range(max(map(len, tables)))]
    for table in tables:
        for sums, row in zip(total, table, strict=False):
            sums[: len(row)] = [*map(add, sums, row), *row[len(sums) :]]
    return total


def of_points(points: Sequence[acb], t: arb, order: int) -> Table:
    rows = [powers(1 / w, order + 1) for w in points]
    weights = [abs(w) ** (-2 * t) for w in points]
    right = acb_mat([[weight * y for y in row[: order // 2 + 1]] for weight, row in zip(weights, rows, strict=True)])
    product = acb_mat(rows).transpose() * right.conjugate()
    return tabulated(lambda p, q: product[p, q], order)


def of_row(first: acb, step: acb, t: arb, order: int) -> Table:
    """For w = first + n·step, n ≥ 0."""
    return tabulated(_row(first, step, t, order, 0), order)


def _row(first: acb, step: acb, t: arb, order: int, lowest: int) -> Entries:
    """Z(p, q) for lowest ≤ p, q ≤ order, where `lowest` is 0 or −1, and p + q ≥ lowest.

    With w = step·(x + iy), first take step = 1. Then w − conj(w) = 2iy is the same along the row, so that
    Z(p + 1, q) = Z(p, q + 1) − 2iy·Z(p + 1, q + 1). That leads outward from Z(n, n) and Z(n + 1, n).
    """
    if not 2 * t + lowest > 1:
        raise Undecided("a sum over a family of maps is not seen to converge")
    with ctx.workprec(input_bits(order)):
        x, y = (first / step).real, (first / step).imag
    with ctx.workprec(ctx.prec + _bits_lost(x, y, order)):
        diagonal, moments = _central_sums(x, y, t, order + 1, lowest)
        # gaps[k][n] is Z(n − 1 + k, n − 1).
        gaps = [list(map(acb, diagonal)), [acb(a, -y * b) for a, b in zip(moments[1:], diagonal[1:], strict=True)]]
        factor = acb(0, -2 * y)
        for _ in range(order):
            gaps.append([a + factor * b for a, b in zip(gaps[-2][1:], gaps[-1][1:], strict=False)])
    left = [step, *powers(1 / step, order + 1)]
    right = [power.conjugate() * abs(step) ** (-2 * t) for power in left]

    def entry(p: int, q: int) -> acb:
        return (gaps[p - q][q + 1] if p >= q else gaps[q - p][p + 1].conjugate()) * left[p + 1] * right[q + 1]

    return entry


def _central_sums(x: arb, y: arb, t: arb, last: int, lowest: int) -> tuple[list[arb], list[arb]]:
    """Σ (x² + y²)^(−t−n) and Σ x·(x² + y²)^(−t−n) over x, x + 1, ..., for −1 ≤ n ≤ last.

    Those that would diverge, or that `lowest` does not call for, are NaN. Past a head, x > 0, and (1 + y²/x²)^(−s) is
    expanded. For s > 0 Lagrange's remainder is at most the first term that is left out.
    """
    head = _head(x, y)
    if not (head <= _LONGEST_HEAD and x + head > 0):
        raise Undecided("a family of maps starts too far from where its members become small")
    zeta = cache(lambda k: (2 * t + k).zeta(x + head))
    points, square, tolerance = [x + j for j in range(head)], y * y, arb((1, -ctx.prec))
    inverses = [1 / (point * point + square) for point in points]
    terms = [inverse**t for inverse in inverses]

    def with_tail(total: arb, n: int, shift: int) -> arb:
        factor, term, k = arb(1), zeta(2 * n - shift), 0
        small = (abs(total) + term) * tolerance
        while k == 0 or (k < ctx.prec + n and abs(term) > small):
            total, factor, k = total + term, -factor * square * (t + n + k) / (k + 1), k + 1
            term = factor * zeta(2 * (n + k) - shift)
        return total + plus_or_minus(term)

    diagonal, moments = [arb.nan()], [arb.nan()]
    for n in range(last + 1):
        diagonal.append(with_tail(sum(terms, arb(0)), n, 0))
        moments.append(with_tail(sum(map(mul, terms, points), arb(0)), n, 1) if n > lowest else arb.nan())
        terms = list(map(mul, terms, inverses))
    return diagonal, moments


def of_quadrant(first: acb, across: acb, along: acb, t: arb, order: int) -> Table:
    """For w = first + m·across + n·along, m, n ≥ 0. The first rows are summed one by one.

    Write d and e for the two steps, D_d and D_e for the derivatives along them, and G = F(p, q − 1). Then
    e·D_d G − d·D_e G = −(t + q − 1)·(e·conj(d) − d·conj(e))·F(p, q), and `_telescoped` sums each derivative.
    """
    count, terms = _quadrant_plan(first, across, along)
    with ctx.workprec(input_bits(order)):
        *starts, corner = (first + m * across for m in range(count + 1))
    cones = [*(BallCone(start, (along,)) for start in starts), BallCone(corner, (across, along))]
    distances = [cone.distance(acb(0)) for cone in cones]
    *orders, last = (_order_within_reach(each / least(distances), order) for each in distances)
    of_across = _telescoped(corner, across, along, t, last, terms)
    of_along = _telescoped(corner, along, across, t, last, terms)
    area = along * across.conjugate() - across * along.conjugate()
    far = tabulated(lambda p, q: (along * of_across(p, q) - across * of_along(p, q)) / ((t + q - 1) * area), last)
    tables = [*(of_row(start, along, t, own) for start, own in zip(starts, orders, strict=True)), far]
    # Beyond its own order, a part has |Z(p, q)| ≤ Z(0, 0)/distance^(p + q).
    parts = list(zip(tables, distances, [*orders, last], strict=True))
    rests = [sum((Z[0][0].real / r**n for Z, r, own in parts if own < n), arb(0)) for n in range(order + 1)]
    errors = [acb(error, error) for error in map(plus_or_minus, rests)]
    return added([*tables, tabulated(lambda p, q: errors[p + q], order)])


def _telescoped(corner: acb, d: acb, e: acb, t: arb, order: int, terms: int) -> Entries:
    """−Σ D_d F(p, q − 1) over the quadrant at this corner, for q ≤ p and p + q ≤ order. It needs t > 1.

    By Euler and Maclaurin, −Σ g'(m) over m ≥ 0 is Σ B_k/k!·g^(k)(0) over k ≤ K, with B_1 = −1/2, and for even K the
    error is at most |B_K|/K!·∫|g^(K+1)|. Here |g^(K+1)| ≤ |d|^(K+1)·(σ)_(K+1)·|w|^(−s), with σ = 2t + p + q − 1 and
    s = σ + K + 1. And |w| ≥ c + m·a + n·b, where c, a and b are the parts of the corner, d and e in one direction.
    """
    direction = _bisector(d, e)
    c, a, b = ((each * direction.conjugate()).real / abs(direction) for each in (corner, d, e))
    if not (c > 0 and a > 0 and b > 0 and terms % 2 == 0):
        raise Undecided("a lattice of digits is not seen to stay away from the pole")
    size, edge = order + terms, _row(corner, e, t, order + terms, -1)
    # Both start[p][q] and total[p][q] belong to F(p, q − 1).
    start = [[edge(p, q - 1) for q in range(min(size - p, order // 2 + terms) + 1)] for p in range(size + 1)]
    left = [-(t + p) * d for p in range(size + 1)]
    right = [-(t + q - 1) * d.conjugate() for q in range(size + 1)]
    bernoulli = [arb.bernoulli(k) / arb.fac_ui(k) for k in range(terms + 1)]
    total = [[bernoulli[terms] * value for value in row] for row in start]
    for weight in bernoulli[-2::-1]:  # Horner's rule in D_d, which takes F(p, q) to F(p + 1, q) and F(p, q + 1).
        total = [
            [weight * own + f * x + g * y for own, x, y, g in zip(first, below, row[1:], right, strict=False)]
            for first, row, below, f in zip(start, total, total[1:], left, strict=False)
        ]
    errors = []
    for sigma in (2 * t + n - 1 for n in range(order + 1)):
        s, growth = sigma + terms + 1, list(accumulate((abs(d) * (sigma + k) for k in range(terms + 1)), mul))[-1]
        error = plus_or_minus(bernoulli[terms] * growth * c ** (1 - s) * (1 + c / (b * (s - 2))) / (a * (s - 1)))
        errors.append(acb(error, error))
    return lambda p, q: total[p][q] + errors[p + q]


# What follows only chooses; no verdict rests on it.


def input_bits(order: int) -> int:
    return int(2 * ctx.prec + 2 * order)


def _order_within_reach(ratio: arb, order: int) -> int:
    """Past it, points that are so many times as far as the nearest add less than the last bit."""
    needed = (ctx.prec + 8) * arb(2).log() / ratio.log()
    return int(upper(needed)) + 2 if 0 < needed < order - 3 else order


def _bisector(d: acb, e: acb) -> acb:
    return (d / abs(d) + e / abs(e)).mid()


def _head(x: arb, y: arb) -> int:
    """So many terms that x is then well above |y|."""
    return max(0, int(upper(abs(y) * (4 + ctx.prec // 64) - x)) + 2)


def _bits_lost(x: arb, y: arb, order: int) -> int:
    """By the recurrence, measured against the term of the nearest point."""
    sine = abs(y) / (x.max(arb(0)) * x + y * y + arb((1, -20))).sqrt().lower()
    return 16 + int(upper(order * (sine + (1 + sine * sine).sqrt()).log() * 3 / 2)) if sine.is_finite() else 2 * order


def _quadrant_plan(first: acb, across: acb, along: acb) -> tuple[int, int]:
    """The number of rows, and the even K. The error is then about K!/(2π·distance)^K, with the distance in steps."""
    direction, terms = _bisector(across, along), 2 * (ctx.prec // 10 + 2)
    start, pace = ((each * direction.conjugate()).real / abs(direction) for each in (first, across))
    distance = (arb.fac_ui(terms) * arb((1, ctx.prec))).root(terms) / 6 * abs(across).max(abs(along))
    count = max(0, int(upper((distance - start) / pace)) + 1)
    if count > _LONGEST_HEAD // 100:
        raise Undecided("the two steps of a lattice of digits differ too much in length, or are too nearly opposite")
    return count, terms
