"""The sum over a tail that moves with the parameter. It is the quadrature of A4, whose weights now move too."""

from functools import cache, partial, reduce
from itertools import accumulate, count, pairwise
from math import factorial
from typing import NamedTuple

from gmpy2 import mpq, mpz

from hdsym.referee.arithmetic.enclosures import extent
from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.core.basics import UP, TooWide, precision, provides
from hdsym.referee.core.line import Argument, Branch, Piece
from hdsym.referee.core.models import Model
from hdsym.referee.formulas.calculus import evaluate
from hdsym.referee.formulas.expressions import ZERO, Formula, X, dot, lift, make
from hdsym.referee.formulas.trigonometry import COS, PI
from hdsym.referee.parameter.cells import enclosed
from hdsym.referee.parameter.terms import MovingPiece, MovingPolynomial, MovingTerm, moving, table_rows
from hdsym.referee.tails.alphabets import Alphabet
from hdsym.referee.tails.quadrature import Tail, points_needed, quadrature

MovingHat = tuple[tuple[Formula, ...], ...]
same_alphabet = cache(Alphabet)  # so that the tails of two cells can be equal


def hat_formula(hat: MovingHat, u: Formula) -> Formula:
    def horner(coefficients: list[Formula], z: Formula) -> Formula:
        return reduce(lambda total, c: dot(total, z) + c, reversed(coefficients), ZERO)

    return horner([horner(list(column), u) for column in zip(*hat, strict=True)], X)


def moving_weights(tail: Tail, s: Model, size: int) -> list[Model]:
    """The weights of `quadrature` as functions of s, by Newton's interpolation at m + 1 points that are d apart.

    A weight is the sum of n^-s l(1/n), where the Lagrange polynomial l is at most 2. As (r log n)^k/k! <= n^r, its k-th
    derivative is at most 2 S(s - r) k!/r^k. So between the points the error is at most 2 S(s - r) m! (d/r)^(m + 1).
    """
    of, bits, abscissa = Interval.of, UP.precision, tail.alphabet.abscissa()
    low, high = (mpq(end, 2**bits) for end in extent(s).scaled(bits))
    r = mpq(1) if abscissa is None else (low - abscissa) * 7 / 8
    if not 0 < high - low <= r:
        raise TooWide
    most = mpq((of(2) * tail.power_sum(low - r, bits)).hi)
    m = next(m for m in count(1) if most * factorial(m) * ((high - low) / m / r) ** (m + 1) * 2**bits <= 1)
    points, step = [low + (high - low) * k / m for k in range(m + 1)], (high - low) / m / r
    factors = ((s + Model.of(-point)) * Model.of(1 / r) for point in points[:-1])
    basis, weights = list(accumulate(factors, Model.__mul__, initial=Model.of(1))), [Model([mpz(0)], mpz(1))] * size
    with precision(more := bits + m * (3 + int(1 / (m * step)).bit_length())):  # differences lose so many bits
        rows, differences = [quadrature(tail, point, size, more) for point in points], []
        for k in range(1, m + 2):
            differences.append(rows[0])
            rows = [[(b - a) / of(k * step) for a, b in zip(*pair, strict=True)] for pair in pairwise(rows)]
    for row, product in zip(differences, basis, strict=True):
        weights = [weight + Model.of(c) * product for weight, c in zip(weights, row, strict=True)]
    return weights


class MovingTail(NamedTuple):
    alphabet: Alphabet
    cutoff: int
    limit: Formula
    hats: tuple[MovingHat, ...]
    piece: MovingPiece

    def value(self, at: Argument, t: MovingPolynomial) -> Model:
        def box(formula: Formula) -> Interval:
            return extent(at.once(evaluate, formula))

        hats = [[list(map(box, row)) for row in hat] for hat in self.hats]
        tail, (left, right) = Tail(Branch(), self.alphabet, self.cutoff, box(self.limit), hats), self.piece.domain
        rows, exponent = at.once(table_rows, self.piece.table), at.once(table_rows, t)[0]
        piece = Piece((left, right), box((left + right) / 2), box((right - left) / 2), tuple(map(extent, rows)))
        size = points_needed(tail, piece, enclosed(partial(Interval.of, extent(exponent))), extent(at.x))
        result = Model([mpz(0)], mpz(1))
        for i, weight in enumerate(moving_weights(tail, Model.of(tail.kappa) * exponent, size)):
            u = (1 + make(COS, PI * mpq(2 * i + 1, 2 * size))) / (2 * self.cutoff)
            offset, bottom, slope = (hat_formula(hat, u) for hat in self.hats)
            node = MovingTerm(self.limit + u**tail.order * offset / bottom, slope * bottom**-2, self.piece)
            result += weight * node.value(at, t)
        return result


@provides("moving tails")
def moving_tail(tail: Tail, piece: MovingPiece) -> MovingTail:
    hats = tuple(tuple(tuple(moving(lift(c)) for c in row) for row in hat) for hat in tail.hats)
    return MovingTail(same_alphabet(*vars(tail.alphabet).values()), tail.cutoff, moving(lift(tail.limit)), hats, piece)
