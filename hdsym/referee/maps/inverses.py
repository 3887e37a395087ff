"""The inverse of a monotone formula, as a function."""

from contextlib import suppress
from functools import lru_cache
from itertools import count
from typing import cast

from gmpy2 import mpfr, mpz

from hdsym.referee.arithmetic.enclosures import extent, middle, raised
from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.core.basics import DOWN, UP, Segment, Stop, TooWide
from hdsym.referee.core.line import Argument, contains
from hdsym.referee.core.models import Model
from hdsym.referee.formulas.calculus import derivative, evaluate, value_on
from hdsym.referee.formulas.expressions import ONE, ZERO, Formula, Function, X, compare, equal, make, sign, substitute
from hdsym.referee.maps.branches import MapBranch
from hdsym.referee.maps.moebius import compose, inverse, moebius_branch
from hdsym.referee.maps.recognition import matrix_of
from hdsym.referee.maps.smoothness import check_sign, check_smooth


class Inverse:
    """The inverse T of a formula F that is proved monotone on the segment J. It is applied within F(J)."""

    argument = Argument

    def __init__(self, forward: Formula, segment: Segment) -> None:
        check_smooth(forward, segment)
        check_sign(derivative(forward), segment, "the derivative")
        self.forward, self.segment, self.side = forward, segment, sign(substitute(derivative(forward), X, segment[0]))
        self.function = Function(self.of_interval, self.of_model, self.slope, self.known_value, self.order)

    def branch(self, source: str, target: str, shift: Formula = ZERO) -> MapBranch:
        """x -> T(x + shift)."""
        if matrix := matrix_of(self.forward):
            return moebius_branch(source, target, compose(inverse(matrix), (ONE, shift, ZERO, ONE)))
        return MapBranch(source, target, make(self.function, X + shift), None)

    def slope(self, u: Formula) -> Formula:
        return 1 / substitute(derivative(self.forward), X, make(self.function, u))

    def known_value(self, unknown: Formula) -> Formula | None:
        return next((end for end in self.segment if equal(unknown.parts[0], substitute(self.forward, X, end))), None)

    def order(self, u: Formula, c: Formula) -> int | None:
        """For c in J, T(u) compares with c as u does with F(c), or the other way round if F falls."""
        if isinstance(c.op, Function) and c.op.order is not Function.order:  # c is the value of an inverse too
            return self.side * compare(u, c.parts[0]) if c.op is self.function else None
        with suppress(Stop):  # with a parameter, c may pass an end of J
            if contains(self.segment, (c, c)):
                return self.side * compare(u, substitute(self.forward, X, c))
        return None

    def of_interval(self, u: Interval) -> Interval:
        return preimage(self, u.lo, UP.precision).hull(preimage(self, u.hi, UP.precision))

    def of_model(self, u: Model) -> Model:
        """Newton's method guesses a polynomial y. If F has models with |F'| >= m within e of y, and |F(y) - u| <= me,
        then F = u within e of y. That point is T(u), as F is monotone on J and on the range of y +- e, which meet."""
        slope, centre = derivative(self.forward), self.of_interval(extent(Model(u.terms[:1], u.error)))
        y = Model(Model.of(centre).terms, mpz(0))
        for steps in count():
            at = self.argument(y)
            residual = evaluate(at, self.forward) + -u
            if steps == 20 or residual.norm() <= 4 * residual.error + 4 * len(residual.terms):
                break
            y += -residual * raised(evaluate(at, slope), -1)
            y.error = mpz(0)  # the guess is the polynomial itself
        least = abs(extent(evaluate(at, slope))) / Interval.of(2)
        e = (Interval.of(residual.norm()) / least).scaled(0)[1] + abs(middle(y) - centre).scaled(UP.precision)[1]
        at = self.argument(Model(list(y.terms), e))
        evaluate(at, self.forward)
        if not abs(extent(evaluate(at, slope))).lo >= least.lo:
            raise TooWide
        return cast(Model, at.x)


@lru_cache(maxsize=2**12)
def preimage(function: Inverse, u: mpfr, bits: int) -> Interval:
    """Holds T(u), or else the end of J whose value is nearest to u. Each end is one of J, or has F on its side of u."""
    left, right = map(Interval.of, function.segment)

    def excess(y: mpfr) -> Interval:
        return (value_on(Interval(y, y), function.forward) - Interval(u, u)) * Interval.of(function.side)

    low, high = Interval(left.hi, right.lo).lo, right.lo
    y = UP.div(UP.add(low, high), 2)
    for _ in range(bits):  # a guess, by Newton's method and bisection
        if (value := excess(y)).lo <= 0 <= value.hi:
            break
        low, high = (low, y) if value.lo > 0 else (y, high)
        new = (Interval(y, y) - value / abs(value_on(Interval(y, y), derivative(function.forward)))).lo
        if new == y:
            break
        y = new if low < new < high else UP.div(UP.add(low, high), 2)
    for k in range(bits, 0, -2):
        step = UP.div((abs(left) + abs(right)).hi, 1 << k)
        a, b = DOWN.sub(y, step), UP.add(y, step)
        if (a < left.hi or excess(a).hi <= 0) and (b > right.lo or excess(b).lo >= 0):
            return Interval(left.lo if a < left.hi else a, right.hi if b > right.lo else b)
    raise TooWide
