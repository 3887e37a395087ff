"""f > 0 and the inequality, on the line and in the plane (docs/checking.md).

The domain of each piece is covered by boxes. On a box, f and the residuals R = L_t f / exp(pressure) − f are
interpolated at roots of unity, and Cauchy's estimate bounds the error. A box that does not decide is halved.
"""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from typing import ClassVar, Self, TypeVar

from flint import arb, ctx

from hdsym.checker import plans
from hdsym.checker.balls import approximately, greatest, least, lower, upper
from hdsym.checker.evaluation import Unbounded
from hdsym.checker.method import CheckOptions, Enclosure, Inequality, Values
from hdsym.checker.operator import LocalOperator
from hdsym.checker.parallel import map_range
from hdsym.checker.plans import Plan
from hdsym.model.errors import Failed, Undecided
from hdsym.model.ifs import Space


def aliasing(size: arb, radius: arb, space: Space) -> arb:
    """K such that the interpolant of g at N nodes in each variable is within K/R^N of g. It may not be finite.

    On a segment, g(x) with x = (u + 1/u)/2 must be analytic for 1/R ≤ |u| ≤ R, and the nodes are u = exp(iπk/(N − 1)).
    On a disc, g(u, ū) must be analytic for |u|, |ū| ≤ R, and each runs over the N-th roots of unity. Let |g| ≤ M, the
    `size`, there. By Cauchy's estimate a coefficient of degree k is at most M/R^k, so those with an exponent of size N
    or more add up to at most 2M/R^N/(1 − 1/R)^dimension. Interpolation adds each to a lower one, which doubles that.
    """
    if not radius > 1:
        raise Unbounded
    return 4 * size / (1 - 1 / radius) ** space.dimension


class Box(ABC):
    """A part of the domain of one piece, at the precision in force."""

    SPACE: ClassVar[Space]

    def __init__(self, local: LocalOperator, inequalities: Sequence[Inequality], plan: Plan, depth: int = 0) -> None:
        self.local, self.inequalities, self.plan, self.depth = local, inequalities, plan, depth
        self._probes: dict[int, Values] = {}

    @abstractmethod
    def sample(self) -> Values:
        """The values at a few points of the box, which have been tried as witnesses. It may raise Unbounded."""

    @abstractmethod
    def enclose(self, tolerance: arb) -> list[Enclosure] | None:
        """For each inequality, what holds on the whole box. None, or Unbounded, says that the box is too large."""

    @abstractmethod
    def halves(self) -> list[Self]:
        """Boxes that cover this one. It raises if there are none."""

    @abstractmethod
    def doubt(self) -> str:
        """Where this box is, and why it may not decide."""

    def probe(self) -> Values:
        if ctx.prec not in self._probes:
            self._probes[ctx.prec] = self.sample()
        return self._probes[ctx.prec]

    def refute(self, values: Values, point: Callable[[int], str]) -> None:
        """Fail if one of these points, which must lie in the domain, certainly breaks a condition."""
        at, place = f"at {self.SPACE.variable} =", self.local.place
        for i, value in enumerate(values.f):
            if value <= 0:
                raise Failed(f"the test function is not positive {at} {point(i)}{place}", point(i))
        for inequality, residual in zip(self.inequalities, values.residuals, strict=True):
            is_lower = inequality.sign > 0
            for i, value in enumerate(residual):
                if (value <= 0 if is_lower else value >= 0) and values.f[i] > 0:
                    raise Failed(
                        f"the {inequality.side} bound needs {inequality}, which fails {at} {point(i)}{place}: "
                        f"there the ratio of the two sides, less 1, is about {approximately(value / values.f[i], 3)}",
                        point(i),
                    )

    def conclude(self, values: Values) -> list[Enclosure] | None:
        """Enclosures, if they prove the inequalities.

        At each point of the box, the pair (f, R) must lie in the convex hull of the pairs of balls. Where f > 0, the
        extremes of R/f on a convex hull are at its corners.
        """
        if not all(value > 0 for value in values.f):
            return None
        with ctx.workprec(plans.ROUGH):
            ratios = [[top / bottom for top, bottom in zip(each, values.f, strict=True)] for each in values.residuals]
            return self.proving(least(values.f), ratios)

    def proving(self, least_f: arb, ratios: list[list[arb]]) -> list[Enclosure] | None:
        """The same, from balls whose hull holds R/f."""
        if not all(value.is_finite() for each in ratios for value in each):
            return None
        found = [Enclosure(lower(least_f), lower(least(each)), upper(greatest(each))) for each in ratios]
        return found if all(map(Enclosure.proves, found, self.inequalities)) else None

    def undecided(self) -> Undecided:
        return Undecided(f"cannot decide f > 0 and {' and '.join(map(str, self.inequalities))} {self.doubt()}")


AnyBox = TypeVar("AnyBox", bound=Box)
# For each local operator, the whole domain of its piece as a box.
Boxes = Callable[[Sequence[LocalOperator], Sequence[Inequality], Plan], Iterator[Box]]
Margins = list[tuple[LocalOperator, Enclosure]]


def cover(whole: AnyBox) -> list[tuple[AnyBox, list[Enclosure]]]:
    """Boxes that cover the whole, each with its proof. Breadth first, so a wide failure precedes a narrow doubt."""
    plan = whole.plan
    plan.choose_precision(whole.local, whole.inequalities, whole.probe)
    proved, pending, doubtful = [], deque([whole]), whole
    for _ in range(plan.most_boxes(whole.local)):
        box = pending.popleft()
        with ctx.workprec(plan.bits_at(box.depth)):
            try:
                found = box.enclose(plans.tolerance_for(box.probe()))
            except Unbounded:
                found = None
            if found:
                proved.append((box, found))
            else:
                pending += box.halves()
                doubtful = box
        if not pending:
            return proved
    raise doubtful.undecided()


def joined(parts: Iterable[list[Enclosure]]) -> list[Enclosure]:
    """For each inequality, what holds on the union of these parts."""
    return [reduce(Enclosure.join, column) for column in zip(*parts, strict=True)]


def prove_inequalities(
    boxes: Boxes, local_operators: Sequence[LocalOperator], inequalities: Sequence[Inequality], options: CheckOptions
) -> dict[str, Margins]:
    """Conditions 7 and 8, by side. The verdict is read from the enclosures, whatever the boxes made of them."""
    count, step = len(local_operators), plans.pieces_a_task(local_operators)
    tasks = [local_operators[start : start + step] for start in range(0, count, step)]

    def run(index: int) -> list[list[Enclosure]]:
        plan = Plan(options if len(tasks) == 1 else CheckOptions(options.effort), count)
        return [joined(found for _, found in cover(whole)) for whole in boxes(tasks[index], inequalities, plan)]

    enclosures: list[list[Enclosure]] = []
    for done in map_range(run, len(tasks), options.jobs):
        enclosures += done
        options.progress("checking", len(enclosures), count)
    margins = {}
    for index, inequality in enumerate(inequalities):
        margins[inequality.side] = [(local, own[index]) for local, own in zip(local_operators, enclosures, strict=True)]
        if not all(enclosure.proves(inequality) for _, enclosure in margins[inequality.side]):
            raise Undecided(f"the enclosures do not show f > 0 and {inequality}")
    return margins
