"""The terms of L_t f on the line: their values on real balls, and their sizes on ellipses.

A term is Σ w·|T'|^t·Q(T) over a few maps T, up to an error. A single branch has one map and no error.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, TypeVar

from flint import acb, arb, arb_poly, ctx

from hdsym.checker import plans
from hdsym.checker.balls import ball, binary_size, greatest, integer_power, least, plus_or_minus, total_size
from hdsym.checker.constants import enclose
from hdsym.checker.evaluation import Unbounded, evaluate, frame_of, map_and_derivative
from hdsym.checker.line import tails
from hdsym.checker.method import Inequality, Values
from hdsym.checker.operator import LocalOperator, Piece
from hdsym.model.ifs import Branch, BranchFamily, Interval

T = TypeVar("T")
_REMEMBERED = 400_000  # Roughly, the points at which values are kept.
_LONG_POLYNOMIAL = 200_000  # Terms × bits.
_COLUMNS, _LAYERS = 4, 3


@dataclass(frozen=True, eq=False)
class Ellipse:
    """The filled image of |u| = ρ under x = centre + h(u + 1/u)/2. Its foci are the ends of a segment."""

    centre: arb
    width: arb  # The semi-axes.
    height: arb

    @classmethod
    def around(cls, segment: Interval, rho: arb) -> Ellipse:
        centre, half = frame_of(segment)
        return cls(centre, half * (rho + 1 / rho) / 2, half * (rho - 1 / rho) / 2)

    def vertices(self) -> list[arb]:
        return [self.centre - self.width, self.centre + self.width]

    def upper_half(self) -> list[acb]:
        """Closed boxes that cover it, the inside as well as the rim."""
        boxes = []
        for column in range(_COLUMNS):
            inner, outer = (self.width * k / _COLUMNS for k in (column, column + 1))
            top = self.height * arb(_COLUMNS**2 - column**2).sqrt() / _COLUMNS
            for layer in range(_LAYERS):
                heights = (top * layer / _LAYERS).union(top * (layer + 1) / _LAYERS)
                for side in (1, -1):
                    boxes.append(acb((self.centre + side * inner).union(self.centre + side * outer), heights))
        return boxes


class BallPolynomial(NamedTuple):
    """A polynomial in (x − centre)/radius. FLINT evaluates it point by point, with no product of polynomials."""

    coefficients: list[arb]
    centre: arb
    radius: arb

    def at(self, points: list[arb]) -> list[arb]:
        return _horner(self.coefficients, [(x - self.centre) / self.radius for x in points])

    def size_within(self, points: Sequence[Any], further: arb | int = 0) -> arb:
        """A bound on the disc about the centre that reaches so much further than all the points."""
        extent = (greatest(abs(z - self.centre) for z in points) + further) / self.radius
        size: arb = arb_poly(list(map(abs, self.coefficients)))(extent)
        return size


def _horner(coefficients: list[arb], points: list[arb]) -> list[arb]:
    """The high terms of a long polynomial are mostly tiny, so fewer bits will do for them. Any precision is sound."""
    half = len(coefficients) // 2
    if half * ctx.prec < _LONG_POLYNOMIAL:
        values: list[arb] = arb_poly(coefficients).evaluate(points, "iter")
        return values
    low, high = coefficients[:half], coefficients[half:]
    spare = binary_size(greatest(map(abs, low))) - binary_size(greatest(map(abs, high)))
    with ctx.workprec(max(plans.ROUGH, ctx.prec - max(0, spare))):
        short = [+x for x in points]
        rest = [integer_power(x, half) * value for x, value in zip(short, _horner(high, short), strict=True)]
    return [first + second for first, second in zip(_horner(low, points), rest, strict=True)]


class Term(ABC):
    """All is divided by exp(pressure), and there is one of each for each inequality."""

    exponents: list[arb]
    factors: list[list[arb]]  # For each map, its w.
    errors: list[arb] = []  # How far the sum may be from the true term, on the whole domain; or none.
    slope_error: arb | int = 0  # The same for all their derivatives in x.

    @abstractmethod
    def maps_at(self, points: list[arb]) -> Iterator[tuple[list[arb], list[arb]]]:
        """For each map, T and |T'| at real points."""

    @abstractmethod
    def size(self, target: BallPolynomial, ellipse: Ellipse) -> arb:
        """A bound on each sum on the ellipse. It raises Unbounded, or is not finite, unless they are analytic there."""

    def weighted(self, points: list[arb]) -> list[tuple[list[arb], list[list[arb]]]]:
        """For each map, T and each w·|T'|^t."""
        found = []
        for (images, slopes), factors in zip(self.maps_at(points), self.factors, strict=True):
            logarithms = [slope.log() for slope in slopes]
            pairs = zip(self.exponents, factors, strict=True)
            found.append((images, [[w * (t * each).exp() for each in logarithms] for t, w in pairs]))
        return found


class BranchTerm(Term):
    def __init__(self, branch: Branch, residuals: Residuals) -> None:
        self.branch, self.remember = branch, residuals.remember
        self.exponents, scales = residuals.exponents()
        self.factors = [[enclose(branch.probability) * scale for scale in scales]]

    def maps_at(self, points: list[arb]) -> Iterator[tuple[list[arb], list[arb]]]:
        formula, derivative = map_and_derivative(self.branch)
        yield evaluate(formula, points), list(map(abs, evaluate(derivative, points)))

    def size(self, target: BallPolynomial, ellipse: Ellipse) -> arb:
        images, weight = self.remember((self, ellipse), partial(self._reach, ellipse))
        return weight * target.size_within(images)

    def _reach(self, ellipse: Ellipse) -> tuple[Sequence[Any], arb]:
        """Points such that every real c is as far from one of them as from any image, and a bound on the weights."""
        formula, derivative = map_and_derivative(self.branch)
        points: list[Any]
        if self.branch.moebius:
            # The ellipse lies in the disc on its major axis. If cz + d has one sign at both vertices, its real part has
            # that sign on the disc, and the weight |det|^t (±(cz + d))^(−2t) is analytic. |cz + d| is extreme at the
            # vertices, and T maps the disc to the disc on their images.
            points = ellipse.vertices()
            _require_one_sign(evaluate(self.branch.moebius.denominator(), points))
            slopes = list(map(abs, evaluate(derivative, points)))
        else:  # The formula is real on the real axis, so the lower half of the ellipse mirrors the upper half.
            points = ellipse.upper_half()
            values = evaluate(derivative, points)
            _require_one_sign([value.real for value in values])
            slopes = [bound for value in values for bound in (abs(value.real), abs(value))]
        extremes = least(slopes), greatest(slopes)
        if not extremes[0] > 0:
            raise Unbounded
        pairs = zip(self.exponents, self.factors[0], strict=True)
        return evaluate(formula, points), greatest(w * slope**t for t, w in pairs for slope in extremes)


def _require_one_sign(values: list[arb]) -> None:
    if not (all(value > 0 for value in values) or all(value < 0 for value in values)):
        raise Unbounded


class TailTerm(Term):
    """A few members at real n stand for a tail that is regular on the domain: see `tails`."""

    def __init__(self, family: BranchFamily, domain: Interval, target: BallPolynomial, residuals: Residuals) -> None:
        self.family, (self.exponents, scales) = family, residuals.exponents()
        count, error = tails.plan_sum(family, domain, self.exponents, self._near_limit(target), plans.bits_for_tails())
        self.members = tails.member_polynomials(family, count)
        pairs = zip(residuals.inequalities, scales, strict=True)
        weights = [[w * scale for w in tails.tail_weights(family, each.t, count, ctx.prec)] for each, scale in pairs]
        self.factors = list(map(list, zip(*weights, strict=True)))
        self.errors = [error * abs(sum(each, arb(0))) for each in weights]
        self.slope_error = greatest(self.errors) / tails.spare_distance(family, domain)  # By Cauchy's estimate.
        self._total = greatest(map(total_size, weights))

    def _near_limit(self, target: BallPolynomial) -> tails.Size:
        return partial(target.size_within, [enclose(self.family.limit)])

    def maps_at(self, points: list[arb]) -> Iterator[tuple[list[arb], list[arb]]]:
        return (tails.member_at(polynomials, points) for polynomials in self.members)

    def size(self, target: BallPolynomial, ellipse: Ellipse) -> arb:
        bidisc = tails.Bidisc(self.family, ellipse.centre, ellipse.width)
        return self._total * bidisc.bound(1 / arb(self.family.cutoff), self.exponents, self._near_limit(target))


class Residuals:
    """f and the residuals. Local operators often share branches, domains and pieces, so much is remembered."""

    def __init__(self, inequalities: Sequence[Inequality]) -> None:
        self.inequalities = inequalities
        self._memory: dict[Hashable, Any] = {}
        self._load = 0

    def remember(self, key: Hashable, compute: Callable[[], T], size: int = 20) -> T:
        """The value for that key at the precision now in force."""
        key = key, ctx.prec
        value: T | None = self._memory.get(key)
        if value is None:
            value = compute()
            self._load += size
            if self._load > _REMEMBERED:
                self._memory, self._load = {}, size
            self._memory[key] = value
        return value

    def exponents(self) -> tuple[list[arb], list[arb]]:
        """Each t, and each exp(−pressure)."""
        every = self.inequalities
        return self.remember("t", lambda: ([enclose(e.t) for e in every], [ball(-e.pressure).exp() for e in every]))

    def polynomial(self, piece: Piece) -> BallPolynomial:
        return self.remember(
            piece, lambda: BallPolynomial(list(map(ball, piece.coefficients)), ball(piece.centre), ball(piece.radius))
        )

    def terms(self, local: LocalOperator) -> list[tuple[Term, Piece]]:
        def term(branch: Branch | BranchFamily, piece: Piece) -> Term:
            if isinstance(branch, Branch):
                return self.remember(branch, partial(BranchTerm, branch, self))
            tail = partial(TailTerm, branch, local.piece.domain, self.polynomial(piece), self)
            return self.remember((branch, piece, local.piece.domain), tail)

        return self.remember(local, lambda: [(term(branch, piece), piece) for branch, piece in local.terms])

    def at(self, local: LocalOperator, points: list[arb], key: Hashable) -> Values:
        """Enclosures at the points of the piece's domain that lie in these balls. `key` must determine the balls."""
        f = self.polynomial(local.piece).at(points)
        totals = [[-value for value in f]] * len(self.inequalities)
        for term, piece in self.terms(local):
            maps = self.remember((term, key), partial(term.weighted, points), len(points) * len(term.factors))
            target = self.polynomial(piece)
            for images, weights in maps:
                values = target.at(images)
                totals = [
                    [sum_ + weight * value for sum_, weight, value in zip(total, own, values, strict=True)]
                    for total, own in zip(totals, weights, strict=True)
                ]
            if term.errors:
                errors = map(plus_or_minus, term.errors)
                totals = [[sum_ + error for sum_ in total] for total, error in zip(totals, errors, strict=True)]
        if not all(all(map(arb.is_finite, values)) for values in (f, *totals)):
            raise Unbounded
        return Values(f, totals)

    def size(self, piece: Piece, terms: list[tuple[Term, Piece]], segment: Interval, rho: arb) -> arb:
        """M such that the piece, and each sum of these terms less the piece, are analytic and at most M on E_ρ."""
        ellipse = self.remember((segment, rho), lambda: Ellipse.around(segment, rho))
        sizes = (term.size(self.polynomial(target), ellipse) for term, target in terms)
        return sum(sizes, self.polynomial(piece).size_within(ellipse.vertices()))
