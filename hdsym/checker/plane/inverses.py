"""The inverse branches of a rational map on one piece (docs/julia-certificate.md, section 5).

Nothing here returns unless conditions 1 to 3 are seen to hold at the precision in force.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import zip_longest
from operator import mul
from typing import Any, Generic, NamedTuple, TypeVar

from flint import acb, arb, arb_poly, ctx

from hdsym.checker import plans
from hdsym.checker.balls import ball, greatest, least, plus_or_minus
from hdsym.checker.coefficients import substitute, translated
from hdsym.checker.constants import enclose
from hdsym.checker.evaluation import Unbounded
from hdsym.checker.plane.maps import complex_ball, enclose_complex
from hdsym.checker.plane.zeros import are_apart, evaluator, guess_zeros, zeros_near
from hdsym.model.plane.formulas import NOUGHT
from hdsym.model.plane.pieces import Gaussian
from hdsym.model.plane.rational import RationalMap

Number = TypeVar("Number", bound=Any)  # A ball. The search also uses doubles, and arrays of them.
Point = tuple[acb, acb]  # (p : q) is the point p/q of the sphere.


class Unseen(Unbounded):
    """Its argument is a claim about "the piece" that was not seen to hold, and the second says that it is false."""


class Forms(NamedTuple):
    """G = top/bottom, each with d + 1 coefficients. `singular` holds every critical value of G, and G(∞) last."""

    top: list[acb]
    bottom: list[acb]
    singular: list[Point]
    critical: list[Point]  # For messages: the critical points of F, in the same order.


@lru_cache(maxsize=16)
def forms_of(given: RationalMap, precision: int) -> Forms:
    """A common zero of F's numerator and denominator is a zero of the Wronskian, and gives the pair (0 : 0)."""
    with ctx.workprec(plans.bits_for_critical_points(len(given.wronskian))):
        a, b, c, d = map(enclose_complex, given.chart[:4])
        pairs = [map(enclose_complex, pair) for pair in zip_longest(given.top, given.bottom, fillvalue=NOUGHT)]
        top, bottom = map(list, zip(*((a * p + b * q, c * p + d * q) for p, q in pairs), strict=True))  # chart∘F
        order = next(k for k, each in enumerate(given.wronskian) if each != NOUGHT)
        rest = list(map(enclose_complex, given.wronskian[order:]))
        points = guess_zeros(rest, min(precision // 2, 256)) if rest[1:] else []
        zeros = [acb(0)] * bool(order) + zeros_near(rest, points)
        singular = [(evaluator(top)(z), evaluator(bottom)(z)) for z in zeros]
        critical = [(z, acb(1)) for z in zeros]
        if len(given.wronskian) < 2 * given.degree - 1:
            singular.append((top[-1], bottom[-1]))
            critical.append((acb(1), acb(0)))
        top, bottom = (substitute(form, [-b, d], [a, -c]) for form in (top, bottom))
        if not all(map(acb.is_finite, [*zeros, *top, *bottom])):
            raise Unseen("the piece holds no critical value", False)
        return Forms(top, bottom, [*singular, (top[-1], bottom[-1])], critical)


def _free_radius(forms: Forms, centre: acb, wide: arb) -> arb:
    """Conditions 1 and 2: an exact S > wide such that |p − centre·q| > S·|q| for each singular value (p : q)."""
    gaps = [(abs(p - centre * q), abs(q)) for p, q in forms.singular]
    limits = [gap.lower() / size.upper() for gap, size in gaps if not size.is_zero()]
    free = (least([*limits, wide * arb((1, ctx.prec))]) * (1 - arb((1, -24)))).mid()
    if not (free > wide and all(gap > free * size for gap, size in gaps)):
        if all(gap > wide * size for gap, size in gaps[:-1]) and gaps[-1][0] <= wide * gaps[-1][1]:
            raise Unseen("every preimage of a point of the piece is finite", True)
        claim = "the piece holds no critical value, and the map is in lowest terms"
        raise Unseen(claim, any(gap <= wide * size for gap, size in gaps[:-1]))
    return free


def _named(equation: list[acb], guides: list[acb]) -> list[acb]:
    """Condition 3: for each guide, a ball that holds the zero nearest to it, and no other zero."""
    zeros = zeros_near(equation, guess_zeros(equation, ctx.prec * 2 // 3, guides))
    if not (are_apart(zeros) and all(z.rel_accuracy_bits() > ctx.prec // 2 for z in zeros)):
        zeros = zeros_near(equation, guess_zeros(equation, ctx.prec * 2 // 3))
    nearest = []
    for guide in guides if are_apart(zeros) else ():
        distances = [abs(guide - z) for z in zeros]
        lows = [distance.lower() for distance in distances]
        best = min(range(len(zeros)), key=lows.__getitem__)
        nearest += [best] * all(distances[best] < other for k, other in enumerate(distances) if k != best)
    if len(set(nearest)) != len(zeros):
        claim = "the preimages given with the piece are nearest to different preimages of its centre"
        raise Unseen(claim, len(nearest) == len(zeros))
    return [zeros[k] for k in nearest]


class InverseSeries(Generic[Number]):
    """The T(v) = Σ b[k]·v^k with equation(T) = v·bottom(T) and T(0) = first, which must be a simple zero of `equation`.

    Also log(T'/T'(0)) = Σ logarithm[k]·v^k, which has one coefficient fewer.
    """

    def __init__(self, equation: Sequence[Number], bottom: Sequence[Number], first: Number) -> None:
        self._alpha, self._beta = translated(equation, first), translated(bottom, first)
        self.b, self.logarithm = [first, self._beta[0] / self._alpha[1]], [first * 0]
        zero = self.logarithm[0]
        # The coefficients of (T − first)^i for i = 1, 2, …, and those of T'/T'(0) and of v times its log derivative.
        self._powers = [[zero, self.b[1]], *([zero, zero] for _ in equation[2:])]
        self._g, self._growth = [zero + 1], [zero]

    def extend(self, length: int) -> None:
        """Compare the coefficients of v^k in Σ α_i·h^i = v·Σ β_i·h^i, where h = T − first; then in g' = g·(log g)'."""
        powers, h = self._powers, self._powers[0]
        for k in range(len(self.b), length):
            total: Any = sum(beta * power[k - 1] for beta, power in zip(self._beta[1:], powers, strict=False))
            for lower, power, alpha in zip(powers, powers[1:], self._alpha[2:], strict=False):
                power.append(sum(map(mul, h[1:], lower[k - 1 : 0 : -1])))
                total = total - alpha * power[k]
            h.append(total / self._alpha[1])
            self.b.append(h[k])
            self._g.append(h[k] * k / h[1])
            self._growth.append(self._g[-1] * (k - 1) - sum(map(mul, self._growth[1:], self._g[-2:0:-1])))
            self.logarithm.append(self._growth[-1] / (k - 1))


class Branch:
    """One inverse branch T(centre + radius·v), which is holomorphic and injective for |q·v| < 1."""

    def __init__(self, series: InverseSeries[acb], q: arb) -> None:
        self.series, self.q, self._length = series, q, 0
        self.lengthen(2)

    def lengthen(self, length: int) -> None:
        """Every bound below holds at any length."""
        if length > self._length:
            self.series.extend(length)
            self._length, parts = length, ([acb(0), *self.series.b[1:]], self.series.logarithm)
            self.change, self.logarithm = map(evaluator, parts)
            self._sizes = [arb_poly([abs(each) for each in part]) for part in parts]

    def tails(self, radius: arb) -> tuple[arb, arb]:
        """What the series of T and of the logarithm leave out for |v| ≤ radius.

        By de Branges's theorem |b_k| ≤ k·|b_1|·q^(k−1). Where |q·v| ≤ s < 1, the logarithm is at most
        log((1 + s)/(1 − s)³) in size, by integrating Bieberbach's |T''/T'| ≤ (4 + 2s)·q/(1 − s²).
        Cauchy's estimate then bounds its coefficients.
        """
        n, x = self._length, (radius * self.q).abs_upper()
        if not x < 1:
            raise Unbounded
        s = (x + 15) / 16
        first = abs(self.series.b[1]) * radius * x ** (n - 1) * (n - (n - 1) * x) / (1 - x) ** 2
        return first, ((1 + s) / (1 - s) ** 3).log() * (x / s) ** (n - 1) / (1 - x / s)

    def bounds(self, radius: arb) -> tuple[arb, arb]:
        """On |T − T(0)| and on the size of the logarithm, for |v| ≤ radius."""
        tails = self.tails(radius)
        return self._sizes[0](radius) + tails[0], self._sizes[1](radius) + tails[1]


@lru_cache(maxsize=4096)
def branches_on(
    given: RationalMap, centre: Gaussian, radius: Fraction, guides: tuple[Gaussian, ...], precision: int
) -> list[Branch]:
    """No singular value lies within S of the centre. So G covers that disc, by d injective finite branches."""
    forms, a, r = forms_of(given, precision), complex_ball(centre), ball(radius)
    free = _free_radius(forms, a, r + enclose(given.spread))
    equation = [p - a * q for p, q in zip(forms.top, forms.bottom, strict=True)]
    bottom = [r * q for q in forms.bottom]
    firsts = _named(equation, list(map(complex_ball, guides)))
    return [Branch(InverseSeries(equation, bottom, first), (r / free).upper()) for first in firsts]


class InverseTerm:
    """A branch with its target. |T'|^t = |w(u)|², and τ(u) is the coordinate of the image in the target."""

    anticonformal = False

    def __init__(self, branch: Branch, radius: arb, centre: acb, scale: arb) -> None:
        self.branch, self.q, self.scale = branch, branch.q, scale
        self.offset, self.log_stretch = (branch.series.b[0] - centre) / scale, (abs(branch.series.b[1]) / radius).log()

    def sharpen(self, bits: int, width: arb) -> None:
        self.branch.lengthen(plans.series_length(self.q * width, bits))

    def values(self, points: Sequence[acb], t: arb) -> list[tuple[acb, acb]]:
        branch, half, shrink = self.branch, t / 2, 1 / self.scale
        first, second = (acb(each, each) for each in map(plus_or_minus, branch.tails(greatest(map(abs, points)))))
        offset, level = self.offset + first * shrink, self.log_stretch + second
        return [(((branch.logarithm(u) + level) * half).exp(), offset + branch.change(u) * shrink) for u in points]

    def image(self, radius: arb) -> tuple[acb, arb]:
        return self.offset, self.branch.bounds(radius)[0] / self.scale

    def size(self, radius: arb, t: arb, majorant: Callable[[arb], arb]) -> arb:
        change, logarithm = self.branch.bounds(radius)
        weight = (t * self.log_stretch + abs(t) * logarithm).exp()
        return weight * majorant((abs(self.offset) + change / self.scale).upper())
