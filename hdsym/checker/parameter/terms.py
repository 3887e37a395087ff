"""A local operator whose maps, domains and coefficients move with the parameter.

At one real value it has the ordinary terms. Where u or the parameter is complex, only its size is needed.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial, reduce
from operator import truediv
from typing import Any

from flint import acb, arb, arb_poly, ctx

from hdsym.checker.balls import ball, greatest, least
from hdsym.checker.coefficients import evaluate as horner
from hdsym.checker.constants import enclose, sign, without_cancellation
from hdsym.checker.evaluation import Unbounded, between_frames, evaluate, map_and_derivative
from hdsym.checker.line.families import member_in_u
from hdsym.checker.line.power_sums import PowerSums
from hdsym.checker.line.terms import BallPolynomial, Residuals
from hdsym.checker.method import Inequality, Values
from hdsym.checker.operator import LocalOperator, Piece
from hdsym.checker.taylor_models import TaylorModels
from hdsym.model.errors import NotProved, Undecided
from hdsym.model.families import tail
from hdsym.model.formula import Formula, with_parameter
from hdsym.model.ifs import AnyBranch, Branch, BranchFamily
from hdsym.model.moebius import Moebius
from hdsym.model.parameter import Subrange


def branch_at(branch: AnyBranch, a: Formula) -> AnyBranch:
    """With `a` in place of the parameter."""
    formula = with_parameter(branch.formula, a)
    if isinstance(branch, Branch):
        matrix = branch.moebius and Moebius(*(with_parameter(entry, a) for entry in branch.moebius))
        return replace(branch, formula=formula, moebius=matrix)
    family = tail(branch.symbol, branch.label, formula, branch.alphabet, branch.cutoff, sign)
    return replace(family, source=branch.source, target=branch.target, cycle=branch.cycle)


class Instance(Residuals):
    """The residuals of a subrange where the parameter is the constant `a`, which may stand for a whole cell."""

    def __init__(self, subrange: Subrange, inequalities: Sequence[Inequality], a: Formula) -> None:
        super().__init__([each._replace(t=with_parameter(each.t, a)) for each in inequalities])
        self.a, self.v = a, subrange.variable(a)
        self.stated: dict[Piece, Piece] = {}  # From each piece at this value to the one that it came from.
        self._branch, self._piece = cache(lambda branch: branch_at(branch, a)), cache(self._piece_here)
        self.local = cache(self._local)

    def _piece_here(self, piece: Piece) -> Piece:
        here = replace(piece, domain=tuple(with_parameter(end, self.a) for end in piece.domain))
        self.stated[here] = piece
        return here

    def _local(self, local: LocalOperator) -> LocalOperator:
        try:
            terms = tuple((self._branch(branch), self._piece(piece)) for branch, piece in local.terms)
        except NotProved:  # The cell is too long to show the degrees of a tail.
            raise Unbounded from None
        return replace(local, piece=self._piece(local.piece), terms=terms)

    def polynomial(self, piece: Piece) -> BallPolynomial:
        def compute() -> BallPolynomial:
            v = enclose(self.v)
            return BallPolynomial([row(v) for row in _rows(self.stated[piece], ctx.prec)], *map(enclose, _frame(piece)))

        return self.remember(piece, compute)

    def values(self, local: LocalOperator, us: list[arb]) -> Values:
        """At those points of [−1, 1] that lie in the balls."""
        own = self.polynomial(self.local(local).piece)
        key = self.local(local).piece.domain, *((u.lower(), u.upper()) for u in us)
        return self.at(self.local(local), [own.centre + own.radius * u for u in us], key)

    def size_on(self, local: LocalOperator, us: list[acb], parameters: Sequence[TaylorModels]) -> arb:
        """A bound on f and on each residual, where (u, a) lies in one of these pairs of boxes, of which one meets the
        real rectangle. It raises Unbounded, or is not finite, unless they are analytic there.
        """
        local, boxes = self.local(local), _Boxes(self, parameters)
        sizes = (boxes.term(branch, local.piece, target, us) for branch, target in local.terms)
        return sum(sizes, boxes.polynomial(local.piece, us))


@lru_cache(maxsize=64)
def _rows(piece: Piece, precision: int) -> list[arb_poly]:
    return [arb_poly(list(map(ball, row))) for row in piece.coefficients]


def _frame(piece: Piece) -> tuple[Formula, Formula]:
    low, high = piece.domain
    return (low + high) / 2, (high - low) / 2


def _between_pieces(matrix: Moebius, source: Piece, target: Piece) -> Any:
    """Constants of moderate size, however the entries of the matrix cancel."""
    return between_frames(matrix, without_cancellation(matrix.determinant()), _frame(source), _frame(target))


class _Boxes:
    def __init__(self, instance: Instance, parameters: Sequence[TaylorModels]) -> None:
        self.instance, self.parameters = instance, parameters
        self.reach = greatest(map(abs, self.constant(instance.v)))
        exponents = zip(*(self.constant(each.t) for each in instance.inequalities), strict=True)
        self.t = [reduce(acb.union, each) for each in exponents]

    def constant(self, constant: Formula) -> list[acb]:
        return evaluate(constant, [acb(0)] * len(self.parameters), self.parameters)

    def polynomial(self, piece: Piece, us: list[acb]) -> arb:
        def sizes() -> list[arb_poly]:
            return [arb_poly(list(map(abs, row.coeffs()))) for row in _rows(self.instance.stated[piece], ctx.prec)]

        rows = self.instance.remember((piece, "sizes"), sizes)
        size: arb = arb_poly([row(self.reach) for row in rows])(_greatest(us))
        return size

    def term(self, branch: AnyBranch, source: Piece, target: Piece, us: list[acb]) -> arb:
        """A tail is Σ n^(−κt) G^t Q(F), and |n^(−κt)| is at most n^(−κ inf Re t)."""
        if isinstance(branch, Branch) and branch.moebius:
            local_map = partial(_between_pieces, branch.moebius, source, target)
            b, gamma, c, w = map(self.constant, self.instance.remember((branch, source, target), local_map))
            bottoms = [1 + each * u for each, u in zip(c, us, strict=True)]
            images = [p + q * u / bottom for p, q, u, bottom in zip(b, gamma, us, bottoms, strict=True)]
            return self.weight(w, bottoms) * self.polynomial(target, images)
        centres, radii = map(self.constant, _frame(source))
        xs, factor = [centre + radius * u for centre, radius, u in zip(centres, radii, us, strict=True)], arb(1)
        if isinstance(branch, Branch):
            ys, slopes = (evaluate(formula, xs, self.parameters) for formula in map_and_derivative(branch))
            bottoms = [acb(1)] * len(xs)
        else:
            inverses, parts = arb(0).union(1 / arb(branch.cutoff)), member_in_u(branch, branch.quotient.numerator)
            tops, bottoms, slopes = (self.in_powers_of(acb(inverses), part, xs) for part in parts)
            ys, factor = list(map(truediv, tops, bottoms)), self.power_sum(branch)
        centres, radii = map(self.constant, _frame(target))
        images = [(y - centre) / radius for y, centre, radius in zip(ys, centres, radii, strict=True)]
        return factor * self.weight(slopes, bottoms) * self.polynomial(target, images)

    def in_powers_of(self, w: acb, part: list[list[Formula]], xs: list[acb]) -> list[acb]:
        """Σ part[k][j]·w^k·x^j, on each pair of boxes."""
        rows = [zip(*map(self.constant, row), strict=True) for row in part]
        return [horner([horner(row, x) for row in own], w) for x, *own in zip(xs, *rows, strict=True)]

    def power_sum(self, family: BranchFamily) -> arb:
        try:
            return PowerSums(family.alphabet, family.cutoff)(family.decay * least(t.real for t in self.t))
        except Undecided:
            raise Unbounded from None

    def weight(self, tops: list[acb], bottoms: list[acb]) -> arb:
        """A bound on the continuation of |top/bottom²|^t."""
        triples = zip(self.t, _logarithms(tops), _logarithms(bottoms), strict=True)
        return greatest((t * (top - 2 * bottom)).real for t, top, bottom in triples).exp()


def _logarithms(values: list[acb]) -> list[acb]:
    """Of ± the values. The sign is a guess: with the wrong one, they would meet the cut at a real point."""
    direction = 1 if sum(values, acb(0)).real.mid() > 0 else -1
    logarithms = [(direction * value).log(analytic=True) for value in values]
    _greatest(logarithms)
    return logarithms


def _greatest(values: list[acb]) -> arb:
    if not all(map(acb.is_finite, values)):  # A constant polynomial would hide it.
        raise Unbounded
    return greatest(map(abs, values))
