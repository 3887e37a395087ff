"""Real functions of u and conj(u) on the unit disc, and the tests of their sign (plane-certificate.md, 5)."""

from collections.abc import Callable, Sequence
from itertools import accumulate, product, zip_longest
from math import comb
from operator import add, mul, sub
from typing import Any

from gmpy2 import mpq, mpz

from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.core.basics import Stop, precision, require
from hdsym.referee.core.bounds import Bound
from hdsym.referee.plane.series import GUARD, Series, moduli, places, unpacked, width_for

Pairs = list[tuple[Series, Series]]  # the function Re sum of b(u) conj(a(u)), over the pairs (b, a)
Row = tuple[list[mpz], list[mpz]]  # real and imaginary parts
LOW_DEGREE, RECTANGLES = 32, 4000  # budgets
Grid = list[list[mpz]]  # a real matrix, whose rows get no longer


def dot_row(row: Sequence[mpz], other: Sequence[mpz]) -> mpz:
    return sum(map(mul, row, other))


def term_pairs(w: Series, tau: Series, rows: list[tuple[Row, list[mpz]]]) -> Pairs:
    """|w|^2 f(tau), where f(u) = Re sum of c[n][k] u^(n+k) conj(u)^n.

    Row n holds each 2^bits c[n][k] to within 2, and bounds on the moduli of both the true and the held values.
    """
    powers = [w]
    for _ in range(max(n + len(bounds) for n, (_, bounds) in enumerate(rows)) - 1):
        power = powers[-1] * tau
        powers.append(power.measured() if power.size > 4 * w.size else power)
    sizes, errors, pairs = [a.size for a in powers], [a.error for a in powers], []
    totals = [dot_row(bounds, sizes[n:]) for n, (_, bounds) in enumerate(rows)]
    width = width_for(max(totals))
    re, im = zip(*[a.at_width(width) for a in powers], strict=True)
    for n, ((x, y), bounds) in enumerate(rows):
        b = dot_row(x, re[n:]) - dot_row(y, im[n:]), dot_row(x, im[n:]) + dot_row(y, re[n:])
        error = dot_row(bounds, errors[n:]) + 2 * sum(sizes[n : n + len(bounds)])
        pairs.append((Series.rounded(*b, width, totals[n], error), powers[n]))
    return pairs


class Form:
    """2^(2 bits) times a real function, which is within `error` of Re sum of (re[l][k] + i im[l][k]) u^k conj(u)^l."""

    def __init__(self, pairs: Pairs) -> None:
        width = width_for(sum(b.size * a.size for b, a in pairs))
        length = max(g.length() for pair in pairs for g in pair)
        re, im = [mpz(0)] * length, [mpz(0)] * length
        for b, a in pairs:
            p, q = b.at_width(width)
            for k, (x, y) in enumerate(zip(*a.coefficients(), strict=True)):
                if x or y:
                    re[k] += x * p + y * q
                    im[k] += x * q - y * p
        self.re, self.im = ([unpacked(row, length, width) for row in part] for part in (re, im))
        self.error = sum(b.product_error(a) for b, a in pairs)

    def margin(self) -> mpz:
        """At most the constant term less the moduli of the others, once each term is joined to its conjugate."""
        others = sum(abs(row[k]) for k, row in enumerate(self.re) if k)
        columns = zip(zip(*self.re, strict=True), zip(*self.im, strict=True), strict=True)
        for k, (x, y) in enumerate(columns):
            others += moduli(map(add, self.re[k][:k], x), map(sub, self.im[k][:k], y))
        return self.re[0][0] - others

    def norm(self) -> Interval:
        """Its upper end bounds the size of the function."""
        return Interval.of(mpq(abs(self.re[0][0]) + self.re[0][0] - self.margin() + self.error, 1 << 2 * places()))

    def is_refuted(self) -> bool:
        """Whether the function is certainly not positive at one of some points u = (x + iy)/20."""
        directions, degree = ((5, 0), (4, 3), (3, 4), (0, 5), (-3, 4), (-4, 3)), len(self.re) - 1
        for x, y in {(size * x, size * y) for size in range(-4, 5) for x, y in directions}:
            p, q = [mpz(20) ** degree], [mpz(0)]  # 20^degree u^k
            for k in range(degree):
                p, q = [*p, (p[k] * x - q[k] * y) // 20], [*q, (p[k] * y + q[k] * x) // 20]
            value = self.error * p[0] ** 2
            for re, im, c, d in zip(self.re, self.im, p, q, strict=True):
                value += (dot_row(re, p) - dot_row(im, q)) * c + (dot_row(re, q) + dot_row(im, p)) * d
            if value <= 0:
                return True
        return False


def transposed(grid: Grid) -> Grid:
    return [[x for x in column if x is not None] for column in zip_longest(*grid)]


def taylor_shift(polynomial: list[Any], point: Any = None) -> list[Any]:
    """The coefficients of p(point + y), by default of p(1 + y). Each pass of Horner's rule leaves the next one."""
    rest, shifted = polynomial[::-1], []
    while rest:
        *rest, remainder = accumulate(rest, point and (lambda total, c: total * point + c))
        shifted.append(remainder)
    return shifted


def low_part(form: Form) -> tuple[Grid, mpz]:
    """The terms of low degree, as the coefficients [j][k] of x^j y^k for u = x + iy, and a bound on the others."""
    length, terms = len(form.re), {}
    sizes = [mpz(0)] * (2 * length - 1)
    for n in range(length):
        for m in range(n, length):  # each term is joined to its conjugate
            x, y = terms[n, m - n] = form.re[n][m] + form.re[m][n] * (m > n), form.im[n][m] - form.im[m][n]
            sizes[m + n] += moduli([x], [y])
    degree = next((d for d in range(LOW_DEGREE) if 1024 * sum(sizes[d + 1 :]) < form.re[0][0]), LOW_DEGREE)
    grid = [[mpz(0)] * (degree + 1 - j) for j in range(degree + 1)]
    for (n, k), (x, y) in terms.items():  # Re (x + iy) u^k |u|^2n
        for a, b in product(range(n + 1), range(k + 1)) if 2 * n + k <= degree else ():
            grid[2 * (n - a) + k - b][2 * a + b] += comb(n, a) * comb(k, b) * (x, -y, -x, y)[b % 4]
    return grid, sum(sizes[degree + 1 :])


def least_on_disc(form: Form) -> mpz | None:
    """A positive number that is at most the form's polynomial, if one is found.

    Halve a square about the disc, in y and x by turns. Each rectangle has the low part, exactly, in coordinates from
    -1 to 1, times 2^bits. There it is at least its constant term less the sizes of the others.
    """
    grid, rest = low_part(form)
    degree, lows = len(grid) - 1, []
    queue = [(grid, 0, (mpq(0), mpq(1)), (mpq(0), mpq(1)))]  # a side is a + b times its coordinate
    for grid, bits, (x, width), (y, height) in queue:  # the list grows
        if max(abs(x) - abs(width), 0) ** 2 + max(abs(y) - abs(height), 0) ** 2 > 1:
            continue
        room = grid[0][0] - (rest << bits)
        low = room + abs(grid[0][0]) - sum(sum(map(abs, row)) for row in grid)
        if 8 * low > room > 0:
            lows.append(low >> bits)
        elif (room <= 0 and x * x + y * y <= 1) or len(queue) > RECTANGLES:
            return None
        else:
            for side in (1, -1):  # the coordinate y becomes side (1 + y)/2, and then changes places with x
                half = [taylor_shift([c * side**k << degree - k for k, c in enumerate(row)]) for row in grid]
                queue.append((transposed(half), bits + degree, (y + side * height / 2, side * height / 2), (x, width)))
    return min(lows)


def prove_form_positive(pairs: Callable[[], Pairs], claim: str, bound: Bound, bits: int, exact: bool = True) -> int:
    """Returns the bits to try next time. Unless the form is exactly what the claim is about, it refutes nothing."""
    previous, most_bits = None, 2000 + 4 * bound.bits
    while True:
        with precision(bits + GUARD):
            form = Form(pairs())
        if (least := form.margin()) <= form.error and (constant := form.re[0][0]) > 0:
            least = max(least, least_on_disc(form) or (0 if 64 * form.error > constant else least))
        if least > form.error:
            spare = least.bit_length() - form.error.bit_length()
            return bits - (spare - 8) // 8 * 8 if spare >= 16 and bits - spare >= 40 else bits
        # More bits help only while the error matters, and falls with them.
        relative = mpq(form.error, 1 << 2 * bits)
        if least < -form.error or bits > most_bits or (previous is not None and 2 * relative > previous):
            require(not (exact and form.is_refuted()), f"it is false that {claim}", "failed")
            raise Stop("undecided", f"the coefficients do not show that {claim}")
        bits, previous = bits + (8 if 0 < form.error < 16 * least else bits // 16 * 8), relative
