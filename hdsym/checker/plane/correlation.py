"""The sum over a set of translations, from its table of power sums, by two exact products of long integers.

Let g(y) = Σ X[m, k]·y^m·conj(y)^k be real. Then Σ |w + h|^(−2t)·g(1/(w + h)) over the points w has, at h^j·conj(h)^l,

    (−1)^(j+l)/(j!·l!) · Σ X[m, k]/((t)_m·(t)_k) · (t)_(m+j)·(t)_(k+l)·Z(m + j, k + l),

where (t)_m is the rising factorial. That is a correlation of two Hermitian arrays. All are held as a `Table` is.
"""

from collections.abc import Sequence
from itertools import accumulate
from math import comb
from operator import mul

from flint import acb, acb_mat, arb, ctx

from hdsym.checker.balls import binary_size, greatest
from hdsym.checker.plane.power_sums import Table, powers, tabulated
from hdsym.checker.products import multiply
from hdsym.model.errors import Undecided

Integers = list[list[tuple[int, int]]]


def total_degree(rows: Sequence[Sequence[acb]]) -> int:
    return max(2 * n + len(row) - 1 for n, row in enumerate(rows))


def substituted(rows: Sequence[Sequence[acb]], offset: acb, slope: acb) -> Table:
    """The coefficients in y of f(offset + slope·y), from those of f."""
    degree = total_degree(rows)
    half = acb_mat(degree + 1, len(rows))  # The matrix of f is this plus its adjoint.
    for n, row in enumerate(rows):
        for k, coefficient in enumerate(row):
            half[n + k, n] = coefficient if k else coefficient / 2
    shifts, scales = powers(offset, degree + 1), powers(slope, degree + 1)
    shift = [[comb(m, k) * shifts[m - k] if k <= m else 0 for k in range(degree + 1)] for m in range(degree + 1)]
    right = acb_mat([row[: len(rows)] for row in shift[: len(rows)]]).conjugate()
    product = acb_mat(shift).transpose() * (half * right)

    def entry(m: int, k: int) -> acb:
        both = (product[m, k] if k < len(rows) else 0) + (product[k, m].conjugate() if m < len(rows) else 0)
        return both * scales[m] * scales[k].conjugate()

    return tabulated(entry, degree)


def translated_sum(g: Table, table: Table, t: arb, radius: acb, degree: int, bits: int) -> tuple[Table, arb]:
    """The Taylor coefficients in u = h/radius, up to that total degree, and a bound on what their balls leave out.

    The bound is on the sum of the sizes of all the errors, those of the conjugate coefficients included. It is about
    2^−bits if g and the table are that accurate. The table must have the order of g plus `degree`, and t > 0.
    """
    order = total_degree(g) + degree
    if not (t > 0 and total_degree(table) >= order):
        raise Undecided("a table of power sums needs t > 0, and enough entries")
    table = [row[: order + 1 - 2 * q] for q, row in enumerate(table[: order // 2 + 1])]
    nearest = _nearest(table, radius)
    balance = (order / (nearest * 3) + 1).mid()  # Any positive number will do; this keeps the integers short.
    rising = list(accumulate(((t + p) / balance for p in range(order)), mul, initial=arb(1)))
    factors = [power * balance**j / arb.fac_ui(j) for j, power in enumerate(powers(-radius, degree + 1))]
    inverses = [1 / each for each in rising]
    left, right = _scaled(g, inverses), _scaled(table, rising)
    # From here on the midpoints of `left` and `right` stand in for them.
    (x, x_radii), (z, z_radii) = _by_degree(left, rising), _by_degree(right, inverses)
    inherited = _inherited_error(x, x_radii, z, z_radii, t, abs(radius), nearest)
    # Each is then cut to a multiple of its unit, which moves an entry by less than twice the unit.
    count, spread = (len(x) + 1) ** 2, sum(map(abs, factors), arb(0)) ** 2
    x_size, z_size = (greatest(abs(entry) for row in each for entry in row) for each in (left, right))
    x_place, z_place = (-bits - binary_size(count * spread * size) for size in (z_size, x_size))
    x_place = min(x_place, binary_size(x_size))  # A sum far below 2^−bits would make the product of the units large.
    x_unit, z_unit = arb((1, x_place)), arb((1, z_place))
    rounding = spread * count * 2 * (x_unit * z_size + z_unit * (x_size + 2 * x_unit))
    sums = _correlation(_integers(left, x_place), _integers(right, z_place), degree)
    conjugates = [factor.conjugate() * x_unit * z_unit / 2 for factor in factors]
    return tabulated(lambda j, k: acb(*sums[k][j - k]) * factors[j] * conjugates[k], degree), inherited + rounding


def _scaled(rows: Table, scales: Sequence[arb]) -> Table:
    return [[entry * (scales[q] * scales[p]) for p, entry in enumerate(row, q)] for q, row in enumerate(rows)]


def _by_degree(rows: Table, scales: Sequence[arb]) -> tuple[list[arb], list[arb]]:
    """For each total degree, bounds on the size of any entry and on its distance from its midpoint, both rescaled."""
    sizes = [arb(0)] * (total_degree(rows) + 1)
    radii = sizes.copy()
    with ctx.workprec(64):
        for q, row in enumerate(rows):
            for p, entry in enumerate(row, q):
                if not entry.is_finite():
                    raise Undecided("a sum over a family of maps could not be bounded")
                scale = scales[p] * scales[q]
                sizes[p + q] = sizes[p + q].max((entry.abs_upper() * scale).upper())
                radii[p + q] = radii[p + q].max(((entry.real.rad() + entry.imag.rad()) * scale).upper())
    return sizes, radii


def _inherited_error(
    x: list[arb], x_radii: list[arb], z: list[arb], z_radii: list[arb], t: arb, radius: arb, nearest: arb
) -> arb:
    """What it costs to take midpoints, for any κ = `nearest` above the radius ρ.

    If an array is at most μ·κ^(−p−q) in size, then since Σ (t + m)_j/j!·s^j = (1 − s)^(−t−m), a coefficient X[m, k]
    adds at most |X[m, k]|·μ·(1 − ρ/κ)^(−2t)·(κ − ρ)^(−m−k) to the sizes. There are n + 1 of them with m + k = n.
    """
    if not nearest > radius:
        raise Undecided("the pole of a map lies too near a piece")
    size, blur = (greatest(value * nearest**n for n, value in enumerate(each)) for each in (z, z_radii))
    parts = (
        (n + 1) * (a * blur + b * size) / (nearest - radius) ** n
        for n, (a, b) in enumerate(zip(x, x_radii, strict=True))
    )
    return sum(parts, arb(0)) * (1 - radius / nearest) ** (-2 * t)


def _nearest(table: Table, radius: acb) -> arb:
    """About the least |w|, from the last two entries of the diagonal."""
    return (table[-2][0].real / table[-1][0].real).sqrt().mid() if len(table) > 1 else (3 * abs(radius)).mid()


def _integers(rows: Table, place: int) -> Integers:
    """The midpoints in units of 2^place, rounded down. The true diagonal is real, so 0 is nearer to it in any case."""

    def cut(value: arb) -> int:
        mantissa, exponent = map(int, value.mid().man_exp())
        return mantissa << (exponent - place) if exponent >= place else mantissa >> (place - exponent)

    return [[(cut(entry.real), cut(entry.imag) if k else 0) for k, entry in enumerate(row)] for row in rows]


def _correlation(left: Integers, right: Integers, degree: int) -> Integers:
    """Twice Y[j, l] = Σ left[m, k]·right[m + j, k + l], for j + l ≤ degree.

    Write the arrays as a + ib and c + id. Then S = Re Y + Im Y is the correlation of a + b with c, plus that of a − b
    with d; and as Y is Hermitian, 2Y = (S + Sᵀ) + i(S − Sᵀ). An entry [p, q] becomes the coefficient of
    x^(p·stride + q). No wanted k + l reaches the stride, so nothing is carried from one row into the next.
    """
    stride = max(2 * q + len(row) for q, row in enumerate(right))

    def flat(rows: Integers, real: int, imaginary: int) -> list[int]:
        values = [0] * (stride * max(q + len(row) for q, row in enumerate(rows)))
        for q, row in enumerate(rows):
            for p, (a, b) in enumerate(row, q):
                values[p * stride + q], values[q * stride + p] = real * a + imaginary * b, real * a - imaginary * b
        return values

    total = [0] * (stride * (degree + 1))
    for sign, part in ((1, flat(right, 1, 0)), (-1, flat(right, 0, 1))):
        backwards = flat(left, 1, sign)[::-1]
        product = multiply(backwards, part, len(backwards) - 1 + len(total))[len(backwards) - 1 :]
        total = [a + b for a, b in zip(total, product, strict=True)]
    pairs = (
        [(total[j * stride + k], total[k * stride + j]) for j in range(k, degree + 1 - k)]
        for k in range(degree // 2 + 1)
    )
    return [[(a + b, a - b) for a, b in row] for row in pairs]
