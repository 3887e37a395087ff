"""Hermitian matrices in fixed point: scaled on both sides, shifted, and correlated."""

from collections.abc import Callable, Iterable
from itertools import chain
from operator import add

from gmpy2 import mpz

from hdsym.referee.arithmetic.fast import packed_product
from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.core.basics import precision
from hdsym.referee.plane.forms import Grid, taylor_shift, transposed
from hdsym.referee.plane.geometry import Box

Half = list[list[tuple[mpz, mpz]]]  # [q][d] is the entry (q + d, q); a later list ends no later, in q + d


def bits_in(value: Interval) -> int:
    """An n >= 0 with |value| <= 2^n."""
    return int(max(abs(value).scaled(0)[1] - 1, 0).bit_length())


def largest_entry(half: Half) -> mpz:
    """At least the modulus of each entry."""
    return max(abs(x) + abs(y) for row in half for x, y in row)


def rescaled(half: Half, factors: Callable[[], Iterable[Box]], shift: int) -> tuple[Half, mpz]:
    """Each entry (m, k) times 2^shift f_m conj(f_k), and a bound on the error that this adds to any one."""
    largest = largest_entry(half)
    with precision(128 + len(half[0])):
        size = max(bits_in(abs(f.re) + abs(f.im)) for f in factors())
    bits = max(0, shift, largest.bit_length() + size + shift) + 8
    with precision(bits + size + len(half[0]) + 64):
        ends = [(*f.re.scaled(bits), *f.im.scaled(bits)) for f in factors()]
    lows, down = [(a, b) for a, _, b, _ in ends], 2 * bits - shift
    off, most = max(a1 - a + b1 - b for a, a1, b, b1 in ends), largest_entry([lows])
    result = []
    for q, row in enumerate(half):
        c, d = lows[q]
        pairs = [(a * c + b * d, b * c - a * d) for a, b in lows[q : q + len(row)]]
        result.append(
            [(x * a - y * b >> down, x * b + y * a >> down) for (x, y), (a, b) in zip(row, pairs, strict=True)]
        )
    return result, (largest * off * (2 * most + off) >> down) + 3


def unfolded(half: Half, real: int, imaginary: int) -> Grid:
    """The whole matrix, as so many times its real part plus so many times its imaginary part."""
    grid: Grid = [[] for _ in half[0]]
    for q, ((centre, _), *row) in enumerate(half):
        grid[q] += [real * centre] + [real * x - imaginary * y for x, y in row]
        for later, (x, y) in zip(grid[q + 1 :], row, strict=False):
            later.append(real * x + imaginary * y)
    return grid


def folded(grid: Grid) -> Half:
    """Twice the Hermitian matrix whose real and imaginary parts add up to the grid."""
    pairs = enumerate(zip(grid, transposed(grid), strict=True))
    return [[(x + y, y - x) for x, y in zip(row[q:], column[q:], strict=True)] for q, (row, column) in pairs if row[q:]]


def shifted_by_one(half: Half) -> Half:
    """Twice the coefficients of f(1 + y), exactly."""
    grid = unfolded(half, 1, 1)
    for _ in range(2):
        grid = transposed(list(map(taylor_shift, grid)))
    return folded(grid)


def correlated(small: Half, large: Half, degree: int) -> Half:
    """Twice the sums of small(m, k) large(m + j, k + l) over m and k, for j + l <= degree, exactly.

    With small = a + ib and large = c + id, the two parts of the result add up to (a + b) c + (a - b) d. Each of these
    is one product of polynomials: row follows row, at a stride that exceeds every k + l.
    """
    size = len(small[0])
    stride, grid = size + degree, [[mpz(0)] * (degree + 1 - j) for j in range(degree + 1)]

    def flat(rows: Grid) -> list[mpz]:
        return list(chain.from_iterable((row + [mpz(0)] * stride)[:stride] for row in rows[:stride]))

    first = (size - 1) * (stride + 1)
    for side in (1, -1):
        if any(kernel := flat(unfolded(large, side > 0, side < 0))):
            product = packed_product(flat(unfolded(small, 1, side))[first::-1], kernel)
            grid = [
                list(map(add, row, product[first + j * stride : first + (j + 1) * stride]))
                for j, row in enumerate(grid)
            ]
    return folded(grid)
