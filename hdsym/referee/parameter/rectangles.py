"""Conditions 7 and 8 for all x and all values of the parameter, by Taylor models in u and v on the square [-1, 1]^2.

They are ordinary models whose terms are those of 1; u, v; u^2, uv, v^2; and so on. A model's bounds use only that each
monomial is at most 1, so all that changes is the product, and the halving that finds a sign.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain, zip_longest
from math import isqrt
from typing import Any, NamedTuple

from gmpy2 import mpq, mpz

from hdsym.referee.arithmetic.fast import packed_product
from hdsym.referee.core.basics import PROVIDED, STEPS, Segment, Stop, TooWide, about, precision, require
from hdsym.referee.core.line import Argument, on_model, point
from hdsym.referee.core.models import Model
from hdsym.referee.formulas.calculus import evaluate
from hdsym.referee.formulas.expressions import substitute
from hdsym.referee.maps.branches import near
from hdsym.referee.parameter.cells import spell_value
from hdsym.referee.parameter.terms import PARAMETER, PRESENT, MovingPiece, MovingPolynomial, RoughArgument, table_value

TermRows = list[list[mpz]]
Rectangle = tuple[Segment, ...]  # the places from 0 to 1 in the domain, and those in the range of the parameter
ROUNDING_BITS = 22  # beyond those of the margin: a guess at what the roundings cost
MOST_BITS = 1500


def by_degree(terms: list[mpz]) -> TermRows:
    """Row d has the coefficients of u^(d - j) v^j, without the zeros at its end."""
    rows = [terms[d * (d + 1) // 2 : (d + 1) * (d + 2) // 2] for d in range((isqrt(8 * len(terms) - 7) + 1) // 2)]
    for row in rows:
        while len(row) > 1 and not row[-1]:
            row.pop()
    return rows


def surface_product(a: list[mpz], b: list[mpz]) -> list[mpz]:
    """Both d and j add, so the product is one in z, for u^(d - j) v^j = z^(d stride + j)."""
    if len(a) == 1 or len(b) == 1:
        return packed_product(a, b)
    factors = by_degree(a), by_degree(b)
    stride, zeros = sum(max(map(len, rows)) for rows in factors) - 1, [mpz(0)] * sum(map(len, factors))
    flat = packed_product(*(list(chain(*[row + zeros[: stride - len(row)] for row in rows])) for rows in factors))
    degrees = range(len(zeros) - 1)
    return list(chain(*[(flat[d * stride : (d + 1) * stride] + zeros)[: d + 1] for d in degrees]))


@contextmanager
def two_variables(bits: int) -> Iterator[None]:
    """Within this, every model is one in u and v. None that is not a constant may be taken in or out."""
    PROVIDED["fast products"] = surface_product
    try:
        with precision(bits):
            yield
    finally:
        PROVIDED["fast products"] = packed_product


def flipped(grid: TermRows) -> TermRows:
    return list(map(list, zip_longest(*grid, fillvalue=mpz(0))))


def doubtful_place(g: Model) -> tuple[mpq, mpq] | None:
    """None if g > 0 on the whole square; otherwise a point where g may be zero or negative."""
    columns = flipped(by_degree(g.terms))
    queue: list[Any] = [([column[j:] for j, column in enumerate(columns)], g.error, (mpq(0), mpq(1)), (mpq(0), mpq(1)))]
    for _ in range(STEPS):
        if not queue:
            return None
        grid, error, *spans = queue.pop(0)  # grid[j][i] belongs to u^i v^j; a span is a middle and a signed radius
        if grid[0][0] <= 2 * error:
            return spans[0][0], spans[1][0]
        sizes = [sum(map(abs, row)) for row in grid]
        if 2 * grid[0][0] > sum(sizes) + error:
            continue
        axis = int(sum(sizes) - sum(abs(row[0]) for row in grid) < sum(sizes[1:]))  # that whose terms weigh more
        middle, radius = spans[axis]
        for side in (1, -1):
            halves = [Model(list(row), mpz(0)).half(side) for row in (flipped(grid) if axis else grid)]
            rows, spans[axis] = [half.terms for half in halves], (middle + side * radius / 2, side * radius / 2)
            queue.append((flipped(rows) if axis else rows, error + sum(half.error for half in halves), *spans))
    require(not queue, "cannot tell the sign after too many halvings", "undecided")
    return None


class Positive(NamedTuple):
    """The claim that P > 0, if there is no t; or else that L f > P for a lower bound, and L f < P for an upper."""

    label: str
    piece: MovingPiece
    is_lower: bool = False
    t: MovingPolynomial | None = None
    terms: tuple[Any, ...] = ()

    def margin(self, at: Argument, u: Model) -> Model:
        result = table_value(at, self.piece.table, u)
        for term in self.terms:
            result += -term.value(at, self.t)
        return -result if self.is_lower else result


class Rectangles:
    """Claims about pieces with one domain, for the parameter in a segment. They share their models."""

    def __init__(self, name: str, values: Segment, domain: Segment) -> None:
        self.name, self.values, self.domain, self.bits, self.most_bits = name, values, domain, 40, MOST_BITS

    @contextmanager
    def on(self, rectangle: Rectangle, bits: int) -> Iterator[tuple[Argument, Model]]:
        """x and the piece's own variable, on this rectangle."""
        with two_variables(bits):
            (a, b), (c, d), (left, right) = *rectangle, self.domain
            u, line = on_model((mpq(-1), mpq(1)), a, b, bits).x, on_model(self.values, c, d, bits).x
            in_v = Model([line.terms[0], mpz(0), *line.terms[1:]], line.error)
            PRESENT.update(model=in_v, middle=point(self.values, (c + d) / 2), rough=False)
            centre, radius = (RoughArgument(u).once(evaluate, g / 2) for g in (left + right, right - left))
            yield RoughArgument(centre + radius * u), u

    def prove(self, claims: list[Positive]) -> None:
        """Return only if each claim is true on the whole rectangle."""
        queue: list[tuple[Rectangle, list[Positive]]] = [(((mpq(0), mpq(1)),) * 2, list(claims))]
        for claim in claims:
            self.sample(claim, (mpq(499, 997), mpq(1, 2)), self.bits)
        self.most_bits = self.bits + 64  # a margin that is far less than in the middle is likely to be 0 somewhere
        for steps, (rectangle, left) in enumerate(queue):
            require(steps < STEPS // 10, f"{left[0].label}: too many halvings of the rectangle", "undecided")
            doubt: Any
            try:
                with self.on(rectangle, self.bits) as (at, u):
                    while left and not (doubt := about(left[-1].label)(doubtful_place)(left[-1].margin(at, u))):
                        left.pop()
                too_wide = PRESENT["rough"]
            except TooWide:
                too_wide, doubt = True, (mpq(0), mpq(0))
            if left:
                places = (low + (high - low) * (z + 1) / 2 for (low, high), z in zip(rectangle, doubt, strict=True))
                self.sample(left[-1], tuple(places), self.bits + 8 * (not too_wide))
                parts = self.halves(rectangle, left[-1]) if too_wide else [rectangle]
                queue += [(part, list(left)) for part in parts]

    def halves(self, rectangle: Rectangle, claim: Positive) -> list[Rectangle]:
        """Halve a side that is too long even by itself, or else the longer."""
        (a, b), (c, d) = rectangle
        x, y = (a + b) / 2, (c + d) / 2
        self.bits = max(self.bits, bits := 32 + max(x.denominator, y.denominator).bit_length())  # to resolve the sides
        fits_x, fits_y = (self.has_model(claim, line, bits) for line in (((a, b), (y, y)), ((x, x), (c, d))))
        in_x = b - a >= d - c if fits_x == fits_y else fits_y
        if (b - a) * (d - c) * 2**80 <= 1:
            raise self.stop("undecided", claim, (x, y))
        return [((a, x), (c, d)), ((x, b), (c, d))] if in_x else [((a, b), (c, y)), ((a, b), (y, d))]

    def has_model(self, claim: Positive, rectangle: Rectangle, bits: int) -> bool:
        with suppress(TooWide), self.on(rectangle, bits) as (at, u):
            return bool(claim.margin(at, u)) and not PRESENT["rough"]
        return False

    def sample(self, claim: Positive, places: tuple[mpq, ...], least: int) -> None:
        """Fail if the claim is false at this point; otherwise take enough bits to see that it is true."""
        bits = least
        while least <= self.most_bits and bits <= MOST_BITS:
            with suppress(TooWide), self.on(tuple((place, place) for place in places), bits) as (at, u):
                value = claim.margin(at, u)
                centre, error = value.terms[0], value.offset().norm()
                if centre + error <= 0:
                    raise self.stop("failed", claim, places)
                if centre > 2 * error:
                    self.bits = max(least, bits - centre.bit_length() + max(ROUNDING_BITS, error.bit_length() + 8))
                    return
            bits *= 2
        raise self.stop("undecided", claim, places)

    def stop(self, verdict: str, claim: Positive, places: tuple[mpq, ...]) -> Stop:
        value = point(self.values, places[1])
        x = substitute(point(self.domain, places[0]), PARAMETER, value)
        inequality = "L f > f" if claim.is_lower else "L f < f" if claim.t else "f > 0"
        reason = f"{'it is false that' if verdict == 'failed' else 'cannot tell whether'} {inequality}"
        return Stop(verdict, f"{claim.label}: {reason} at {spell_value(self.name, value)}, near x = {near(x)}")
