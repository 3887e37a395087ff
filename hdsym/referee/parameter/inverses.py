"""The inverse branches of an expanding map that moves with the parameter."""

from functools import cache

from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.core.basics import Segment, provides
from hdsym.referee.formulas.expressions import Formula, Function, substitute
from hdsym.referee.maps.inverses import Inverse
from hdsym.referee.parameter.terms import PARAMETER, PRESENT, RoughArgument, moving, no_interval


class ProvedInverse(Inverse):
    """One whose formula has been proved monotone on its segment for each value of the parameter."""

    def __init__(self, forward: Formula, segment: Segment, side: int) -> None:
        self.forward, self.segment, self.side = forward, segment, side


class MovingInverse(ProvedInverse):
    """It has models alone. `of_model` finds a root of F = u near a polynomial, and sees that it is T(u) at the middle
    of the rectangle. Both are continuous, and simple roots, so they agree on all of it.

    A rough model reads a negative base as 0. Where F' has a model too, that extends F smoothly beyond J."""

    argument = RoughArgument

    def of_interval(self, u: Interval) -> Interval:
        """At the middle value of the parameter, which is all that `of_model` asks."""
        forward, left, right = (substitute(g, PARAMETER, PRESENT["middle"]) for g in (self.forward, *self.segment))
        return ProvedInverse(forward, (left, right), self.side).of_interval(u)


@cache
def moving_function(forward: Formula, segment: Segment, side: int) -> Function:
    inverse = MovingInverse(forward, segment, side)
    return Function(no_interval, inverse.of_model, inverse.slope, lambda _: None)


@provides("moving inverses")
def moving_inverse(inverse: Inverse) -> Function:
    return moving_function(moving(inverse.forward), tuple(map(moving, inverse.segment)), inverse.side)
