"""Conditions 1 and 2 for all the members of a tail at once (docs/families-certificate.md, A2).

With u = 1/n, each is the strict sign of a polynomial on a closed rectangle, which includes n = ∞.
"""

from collections import deque
from collections.abc import Callable
from fractions import Fraction

from flint import arb, arb_poly, ctx

from hdsym.checker import plans
from hdsym.checker.balls import approximately, ball
from hdsym.checker.constants import enclose, point_text, sign
from hdsym.checker.evaluation import bits_lost_in, contains, convex_hull, halves_of, hull, image, part_of
from hdsym.checker.line.power_sums import first_digit
from hdsym.checker.line.smoothness import end_that_leaves
from hdsym.model.errors import Failed, Undecided
from hdsym.model.formula import ZERO, Formula, apply, number
from hdsym.model.ifs import BranchFamily, Interval
from hdsym.model.polynomials import Polynomial, quotient_rule

_BOXES = 4000
_DOUBLINGS = 400


def check_family(family: BranchFamily, intervals: dict[str, Interval], effort: int) -> None:
    source, target = intervals[family.source], intervals[family.target]
    top, bottom, divisors = family.quotient
    faults = [(divisor, "has a pole") for divisor in divisors] + [
        (family.slope, "has a critical point (its derivative vanishes)"),
        (quotient_rule(top, bottom, "n"), "does not move steadily towards its limit point"),
        (quotient_rule(family.slope, bottom, "n", 2), "has a derivative that does not fall steadily with n"),
    ]
    for polynomial, fault in faults:
        sign_for_all(polynomial.trimmed(sign), family.cutoff, source, f"{family.label} {fault}", effort)
    if not contains(target, tail_hull(family, source)):
        raise Failed(
            f"{family.label} does not map its interval into [{target[0]}, {target[1]}]: "
            + _where_it_leaves(family, source, target)
        )


def tail_hull(family: BranchFamily, domain: Interval) -> Interval:
    """An interval that holds the image of the domain under every member of a regular tail."""
    return convex_hull([image(family.first, domain), (family.limit, family.limit)])


def in_powers_of_u(polynomial: Polynomial[Formula], top: int) -> list[list[Formula]]:
    """u^top·A(1/u, x), for top ≥ deg A. Row k holds the coefficient of u^k, in powers of x."""
    columns, coefficients = range(1 + max(polynomial.degree("x"), 0)), polynomial.coefficients("n", "x")
    return [[coefficients.get((top - k, j), ZERO) for j in columns] for k in range(top + 1)]


def member_in_u(family: BranchFamily, top: Polynomial[Formula]) -> list[list[list[Formula]]]:
    """Polynomials a, b and c in u and x, such that a/b is `top` over the denominator of T_n, and G = |c|/b²."""
    bottom, slope = family.quotient.denominator, family.slope
    return [in_powers_of_u(part, by.degree("n")) for part, by in ((top, bottom), (bottom, bottom), (slope, slope))]


def sign_for_all(polynomial: Polynomial[Formula], start: int, interval: Interval, fault: str, effort: int) -> int:
    """The one strict sign of u^deg·A(1/u, x) for 0 ≤ u ≤ 1/start and x in the interval. A must be trimmed."""
    rows = in_powers_of_u(polynomial, polynomial.degree("n"))

    def sign_at(u: Fraction, x: Formula) -> int:
        powers = ((value, k, j) for k, row in enumerate(rows) for j, value in enumerate(row) if value != ZERO)
        return sign(sum((value * u**k * apply("^", x, number(j)) for value, k, j in powers), ZERO))

    def enclosure(u: arb, x: arb) -> arb:
        value: arb = arb_poly([arb_poly(list(map(enclose, row)))(x) for row in rows])(u)
        return value

    def failure(bad: Fraction, x: Formula) -> Failed:
        good = Fraction(0)
        if not wanted * sign_at(good, x) > 0:
            place = f"at x = {point_text(x)}" if not sign_at(good, x) else "inside its interval"
            return Failed(f"{fault} {place} in the limit of large n, so its distortion is not bounded", point_text(x))
        while (bad - good) * 10**13 > bad:
            middle = (good + bad) / 2
            good, bad = (middle, bad) if wanted * sign_at(middle, x) > 0 else (good, middle)
        return Failed(f"{fault} at x = {point_text(x)} and n = {_rounded(1 / bad)}", point_text(x))

    wanted = sign_at(Fraction(0), interval[0])
    pending = deque([(Fraction(0), Fraction(1, start), 0, 0)])
    for _ in range(plans.budget(_BOXES * effort)):
        low, high, index, depth = pending.popleft()
        segment = part_of(interval, index, depth)
        with ctx.workprec(128 * effort + 2 * (depth + (high - low).denominator.bit_length()) + bits_lost_in(interval)):
            u, x = ball(low).union(ball(high)), hull(segment)
            if not wanted * enclosure(u, x) > 0:
                for corner in ((edge, end) for edge in (low, high) for end in segment):
                    if not wanted * sign_at(*corner) > 0:
                        raise failure(*corner)
                if enclosure(u.mid(), x).rad() > enclosure(u, x.mid()).rad():
                    pending += [(low, high, *half) for half in halves_of(index, depth)]
                else:
                    pending += [(low, (low + high) / 2, index, depth), ((low + high) / 2, high, index, depth)]
        if not pending:
            return wanted
    raise Undecided(
        f"cannot rule out that {fault} near x = {approximately(x)} and n = {_rounded(1 / high)}; raise --effort"
    )


def _rounded(n: Fraction) -> str:
    return str(round(n)) if abs(n - round(n)) < n / 10**12 else f"about {approximately(ball(n), 10)}"


def _where_it_leaves(family: BranchFamily, source: Interval, target: Interval) -> str:
    """For a message."""

    def leaves(n: int) -> bool:
        return not contains(target, image(family.member(n), source))

    first = least_integer(leaves, family.cutoff)
    n = None if first is None else first_digit(family.alphabet, first)
    if n is None or not leaves(n):
        low, high = map(point_text, tail_hull(family, source))
        return f"for real n the images reach over [{low}, {high}]; a larger cutoff may help"
    return f"for n = {n} {end_that_leaves(family.member(n), source, target)[1]}"


def least_integer(holds: Callable[[int], bool], start: int) -> int | None:
    """The least n ≥ start at which a condition holds that stays true from then on. None if it is not found."""
    low, high = start - 1, start
    while not holds(high):
        if (high - start).bit_length() > _DOUBLINGS:
            return None
        low, high = high, start + 2 * (high - start) + 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high
