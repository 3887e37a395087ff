"""The Markov partition that an expanding map leaves unsaid. It is a guess, which the checker confirms.

Each critical point must escape, and each end of a part must escape or fall on a cycle. The points of the cycles cut the
parts. Around each point of an escaping orbit goes a gap, whose own ends escape sooner and get gaps in their turn. Then
no end of an interval has its image inside another, which is the Markov property.
"""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cmp_to_key, lru_cache
from itertools import pairwise
from typing import NamedTuple, cast

from flint import arb, ctx

from hdsym.checker.balls import approximately, ball, lower, upper
from hdsym.checker.constants import at_point, compare, enclose, point_text, sign
from hdsym.checker.evaluation import Unbounded, evaluate
from hdsym.checker.line.expanding import ESCAPE_STEPS
from hdsym.checker.line.smoothness import check_constants
from hdsym.model.description import Description
from hdsym.model.errors import InputError, NotProved, Undefined
from hdsym.model.formula import Formula, derivative, number
from hdsym.model.ifs import Branch, Interval
from hdsym.model.json_values import Pair
from hdsym.model.kinds.expanding import ExpandingMap
from hdsym.model.limits import PARTITION
from hdsym.model.numbers import bit_size, simplest_between

_FINE = 4000  # Bits. A difference quotient of x + x^1.01 nears 1 that slowly.
_PRECISION, _SEGMENTS = 400, 4000
_FEW_GAPS, _SAMPLES = 8, 8 * PARTITION.most  # Past so many gaps, the branches are counted first.
_EXACT_SIZE, _EXACT_BITS = 2000, 4000


class _Window(NamedTuple):
    """The largest interval around a point whose orbits all follow its own, and leave after `steps` steps."""

    steps: int
    part: int
    low: Fraction
    high: Fraction


def find_partition(description: Description) -> tuple[Pair, ...]:
    parts = cast(ExpandingMap, description).parts(sign)
    for ends, forward in parts:
        check_constants(forward)
        if fault := parabolic_fault(forward, ends):
            raise InputError(f"this system is outside the theory: {fault}")
    with ctx.workprec(max(_PRECISION, 8 * max(_largest(forward.formula) for _, forward in parts))):
        return _Finder(parts).partition()


def parabolic_fault(branch: Branch, ends: Interval, on_circle: bool = False) -> str | None:
    """Of a fixed end where the derivative is 1 but its formula has no value, as for x(1 + sqrt(x)) at 0."""
    for end, inward in zip(ends, (1, -1), strict=True):
        with suppress(NotProved):
            if at_point(derivative(branch.formula), enclose(end)).is_finite():
                continue
            with ctx.workprec(_FINE):
                image, step = branch.formula.at(end), arb((inward, 200 - _FINE))
                is_tangent = abs((at_point(branch.formula, enclose(end) + step) - enclose(image)) / step - 1) < 1e-9
            if is_tangent and (on_circle or compare(image, end) == 0):
                return (
                    f"{branch.label} has a parabolic fixed point (derivative 1) at x = {point_text(end)}, and is "
                    "not a Möbius map (a*x + b)/(c*x + d); only such parabolic points are covered"
                )
    return None


def _largest(formula: Formula) -> int:
    """The bits in its largest number. That makes the branches as narrow."""
    return int(abs(formula.value or Fraction(0))).bit_length() + max(map(_largest, formula.args), default=0)


class _Finder:
    def __init__(self, parts: tuple[tuple[Interval, Branch], ...]) -> None:
        self.domains, self.maps = [ends for ends, _ in parts], [forward for _, forward in parts]
        self.spans = [(lower(enclose(low)), upper(enclose(high))) for low, high in self.domains]
        self.cuts: list[Formula] = []
        self.regular: set[tuple[Fraction, Fraction]] = set()  # Stretches known to hold no critical point.
        self.escaping: dict[_Window, list[Fraction]] = defaultdict(list)  # The points that need a gap.

    def partition(self) -> tuple[Pair, ...]:
        for part, ends in enumerate(self.domains):
            while (point := self._critical_point(part)) is not None:
                self._require_escape(part, point)
                if sum(map(len, self.escaping.values())) == _FEW_GAPS:
                    self._count_branches(part)
            for end in ends:
                self._follow_end(part, end)
        return tuple((str(low), str(high)) for part in range(len(self.domains)) for low, high in self._intervals(part))

    def _count_branches(self, part: int) -> None:
        """Between samples whose images lie on opposite sides of all the parts, the map needs an interval of its own."""
        (start, end), low, high = self.spans[part], self.spans[0][0], self.spans[-1][1]
        shares = (Fraction(k * k, _SAMPLES**2) for k in range(1, _SAMPLES))  # Equal steps could match a period.
        values = (self._image(part, start + (end - start) * share) for share in shares)
        count = sum(a != b for a, b in pairwise(value > high for value in values if not low <= value <= high))
        if count > PARTITION.most:
            raise InputError(
                f"{self.maps[part].label} has at least {count:,} monotone branches, and each needs an interval of the "
                f"Markov partition, which passes the limit of {PARTITION.most:,}"
            )

    def _intervals(self, part: int) -> list[Interval]:
        found, (start, end) = [], self.domains[part]
        gaps = [(number(low), number(high)) for low, high in self._gaps()[part]]
        for low, high in [*gaps, (end, end)]:
            inner = [cut for cut in self.cuts if compare(start, cut) < 0 < compare(low, cut)]
            points = [start, *sorted(inner, key=cmp_to_key(compare)), low]
            found += [(left, right) for left, right in pairwise(points) if compare(left, right) < 0]
            start = high
        return found

    def _part_of(self, point: Fraction) -> int | None:
        return next((part for part, (low, high) in enumerate(self.spans) if low <= point <= high), None)

    def _image(self, part: int, point: Fraction) -> Fraction:
        value = at_point(self.maps[part].formula, ball(point))
        if not value.is_finite():
            raise self._unbounded(part, point)
        return upper(value.mid())

    def _unbounded(self, part: int, point: Fraction) -> InputError:
        return InputError(
            f"{self.maps[part].label} has a pole or no value near x = {_near(point)}; give `expanding` as a list of "
            'parts that leave this point out, such as [{ on = [0, "1/3"], map = "3x" }, ...]'
        )

    def _window(self, part: int, point: Fraction, steps: int = ESCAPE_STEPS - 1) -> _Window | None:
        """None if the point has not left after so many steps."""
        known = (w for w in self.escaping if w.part == part and w.low <= point <= w.high)
        if window := next(known, None):
            return window
        value = self._image(part, point)
        following = self._part_of(value)
        if following is None:
            taken = 1
            low = max((high for _, high in self.spans if high < value), default=None)
            high = min((low for low, _ in self.spans if low > value), default=None)
        elif steps > 1 and (target := self._window(following, value, steps - 1)):
            taken, low, high = target.steps + 1, target.low, target.high
            self.escaping.setdefault(target, [])
            if low == self.spans[following][0]:  # What passes the end of the part escapes too, up to the next part.
                low = self.spans[following - 1][1] if following else None
            if high == self.spans[following][1]:
                high = self.spans[following + 1][0] if self.spans[following + 1 :] else None
        else:
            return None

        def lands(segment: arb) -> bool:
            image = evaluate(self.maps[part].formula, [segment])[0]
            return (low is None or image > ball(low)) and (high is None or image < ball(high))

        left, right = (_reach(lands, point, end) for end in self.spans[part])
        return _Window(taken, part, left, right)

    def _require_escape(self, part: int, point: Fraction) -> None:
        formula, near = self.maps[part].formula, ball(point) + arb(0, 2.0**-80)
        try:
            evaluate(formula, [near])
        except Unbounded:
            raise self._unbounded(part, point) from None
        window = self._window(part, point)
        if window is None or not window.low < window.high or point in self.escaping[window]:
            kind = "critical" if at_point(derivative(formula), near).is_finite() else "singular"
            raise InputError(
                f"this system is outside the theory: {self.maps[part].label} is not expanding on its set, since the "
                f"{kind} point x = {_near(point)} is still in the interval after {ESCAPE_STEPS - 1} steps",
                _near(point),
            )
        self.escaping[window].append(point)
        PARTITION.enforce(sum(map(len, self.escaping.values())) // 2)

    def _critical_point(self, part: int) -> Fraction | None:
        """A point outside the gaps near which the derivative may vanish."""
        slope = derivative(self.maps[part].formula)

        def is_regular(segment: arb) -> bool:
            value = evaluate(slope, [segment])[0]
            return evaluate(self.maps[part].formula, [segment])[0].is_finite() and bool(value > 0 or value < 0)

        start, end = self.spans[part]
        for low, high in [*self._gaps()[part], (end, end)]:
            if start < low and (start, low) not in self.regular:
                if (reached := _reach(is_regular, start, low)) < low:
                    return reached
                self.regular.add((start, low))
            start = high
        return None

    def _follow_end(self, part: int, end: Formula) -> None:
        """Exactly while that is possible, since a cycle must close exactly."""
        if any(low <= lower(enclose(end)) <= high for low, high in self._gaps()[part]):
            return
        orbit: list[Formula] = []
        known, point, here = [*(each for ends in self.domains for each in ends), *self.cuts], end, part
        for _ in range(ESCAPE_STEPS):
            try:
                point = self.maps[here].formula.at(point)
                sign(point)
            except Undefined:
                raise self._unbounded(here, lower(enclose(point))) from None
            if point.size > _EXACT_SIZE or (point.value is not None and bit_size(point.value) > _EXACT_BITS):
                break
            if any(compare(point, other) == 0 for other in known + orbit):
                self.cuts += orbit
                return
            inside = self._part_of(lower(enclose(point)))
            if inside is None:
                break
            orbit.append(point)
            here = inside
        if orbit:
            first = lower(enclose(orbit[0]))
            window = self._window(self._part_of(first) or 0, first)
            if window is None:
                raise InputError(f"this system is outside the theory: {self._diagnosis(end, first)}", point_text(end))
            self.escaping[window].append(first)

    def _diagnosis(self, end: Formula, point: Fraction) -> str:
        """Why the orbit of an end, which goes on from the point, stays without closing."""
        growth = arb(1)
        for _ in range(ESCAPE_STEPS - 1):
            part = self._part_of(point) or 0
            growth *= abs(at_point(derivative(self.maps[part].formula), ball(point)))
            point = self._image(part, point)
        if growth < 1:
            return (
                f"the map is not expanding along the orbit of x = {point_text(end)}, which stays in the interval; "
                "if these are the contractions of an iterated function system, give them as `maps`"
            )
        return (
            f"hdsym needs a Markov partition, and the orbit of the end x = {point_text(end)} neither leaves nor "
            f"repeats within {ESCAPE_STEPS - 1} steps"
        )

    def _gaps(self) -> dict[int, list[tuple[Fraction, Fraction]]]:
        """By part, from left to right. The slowest windows come first, as their gaps put points into quicker ones."""
        needs = defaultdict(list, {window: list(points) for window, points in self.escaping.items() if points})
        gaps = defaultdict(list)
        while needs:
            window = max(needs)
            points, (first, last) = needs.pop(window), self.spans[window.part]
            margin = (window.high - window.low) / 8
            low = _between(window.low, min(*points, window.low + margin)) if window.low > first else first - 1
            high = _between(max(*points, window.high - margin), window.high) if window.high < last else last + 1
            gaps[window.part].append((low, high))
            for point in (low, high) if window.steps > 1 else ():
                value = self._image(window.part, min(max(point, first), last))
                if (part := self._part_of(value)) is not None and (target := self._window(part, value)):
                    needs[target].append(value)
        return defaultdict(list, {part: sorted(found) for part, found in gaps.items()})


@lru_cache(maxsize=4096)
def _between(low: Fraction, high: Fraction) -> Fraction:
    return simplest_between(low + (high - low) / 4, high - (high - low) / 4)


def _near(point: Fraction) -> str:
    simple = simplest_between(point - Fraction(1, 10**20), point + Fraction(1, 10**20))
    return str(number(simple)) if simple.denominator < 10**6 else f"about {approximately(ball(point), 8)}"


def _reach(holds: Callable[[arb], bool], start: Fraction, end: Fraction) -> Fraction:
    """How far from `start` toward `end` the segments can be shown to have the property."""
    step, finest = end - start, abs(end - start) / 2 ** (ctx.prec // 4)
    for _ in range(_SEGMENTS):
        if start == end or abs(step) < finest:
            break
        following = start + step if abs(step) < abs(end - start) else end
        try:
            is_good = holds(ball(start).union(ball(following)))
        except Unbounded:
            is_good = False
        start, step = (following, 2 * step) if is_good else (start, step / 4)
    return start
