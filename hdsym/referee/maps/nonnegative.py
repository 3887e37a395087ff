"""The bases of fractional powers, which may reach 0 (section 8)."""

from contextlib import suppress

from gmpy2 import mpq

from hdsym.referee.arithmetic.enclosures import on_interval
from hdsym.referee.core.basics import STEPS, Segment, TooWide, provides, require
from hdsym.referee.core.line import point
from hdsym.referee.formulas.calculus import derivative, evaluate
from hdsym.referee.formulas.expressions import Formula, X, sign, substitute
from hdsym.referee.maps.branches import near


def nonnegative(u: Formula, segment: Segment) -> bool:
    """Whether a rule of section 8 shows that u >= 0 on the segment, where u is known to be smooth."""
    at = on_interval(segment, mpq(0), mpq(1))
    with suppress(TooWide):
        if evaluate(at, u).lo >= 0:
            return True
    if u.op in ("+", "*", "^") and all(nonnegative(part, segment) for part in u.parts[: 1 if u.op == "^" else 2]):
        return True
    with suppress(TooWide):
        slope = evaluate(at, derivative(u))
        return (slope.lo >= 0 or slope.hi <= 0) and all(sign(substitute(u, X, end)) >= 0 for end in segment)
    return False


@provides("bases that may vanish")
def check_nonnegative(u: Formula, segment: Segment) -> None:
    queue = [(mpq(0), mpq(1))]
    for steps, (low, high) in enumerate(queue):
        require(steps < STEPS and high - low > mpq(1, 2**60), "cannot tell whether a base is negative", "undecided")
        ends = point(segment, low), point(segment, high)
        if not nonnegative(u, ends):
            for x in ends:
                require(sign(substitute(u, X, x)) >= 0, f"a power has a negative base near x = {near(x)}", "failed")
            queue.extend([(low, (low + high) / 2), ((low + high) / 2, high)])
