"""atan, asin and acos."""

from gmpy2 import mpq

from hdsym.referee.arithmetic.enclosures import middle, raised
from hdsym.referee.arithmetic.monotone import interval_atan
from hdsym.referee.core.basics import provides
from hdsym.referee.core.models import Model
from hdsym.referee.formulas.expressions import HALF, Formula, Function, enclosures, equal, make, number
from hdsym.referee.formulas.trigonometry import PI, tan


def model_atan(g: Model) -> Model:
    """atan g = atan c + atan((g - c)/(1 + cg)), since `ratio` shows that 1 + cg keeps the sign of 1 + c^2."""
    h: Model = g.offset() * raised(Model.of(1) + Model.of(middle(g)) * g, -1)
    rest = h.series(lambda n: [k % 2 and mpq((-1) ** (k // 2), k) for k in range(n)])
    return Model.of(interval_atan(middle(g))) + rest


def known_angle(unknown: Formula) -> Formula | None:
    """The values that are multiples of pi/12."""
    if unknown.constant:
        k = next(enclosures(unknown * number(12) / PI + HALF)).scaled(0)[0]
        if abs(k) < 6 and equal(unknown.parts[0], tan(angle := PI * number(mpq(k, 12)))):
            return angle
    return None


ATAN = Function(interval_atan, model_atan, lambda u: 1 / (1 + u**2), known_angle)


@provides("the function asin")
def asin(u: Formula) -> Formula:
    return 2 * make(ATAN, u / (1 + (1 - u**2) ** HALF))


provides("the function atan")(lambda u: make(ATAN, u))
provides("the function acos")(lambda u: PI / 2 - asin(u))
