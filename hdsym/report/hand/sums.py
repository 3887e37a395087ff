"""What the arguments for the inequality need to know of L_t f. `digits` and `maps` each supply it."""

from abc import ABC, abstractmethod
from fractions import Fraction

from flint import arb

from hdsym.checker.balls import lower
from hdsym.checker.constants import enclose
from hdsym.model.formula import Formula
from hdsym.model.ifs import Interval
from hdsym.model.notation import listed
from hdsym.report.document import Prose
from hdsym.report.hand.claim import Case, ExplainedBound
from hdsym.report.hand.intervals import spaced


class Sums(ABC):
    """L_t f in each case, or a bound on it, as the page writes it. R is its distance from f, and is to be positive."""

    is_majorant_constant = False  # If not, it is convex.
    comparison_digits = 5  # The most with which `extreme` is compared with f.

    def __init__(self, bound: ExplainedBound) -> None:
        self.bound = bound

    @abstractmethod
    def definition(self) -> Prose: ...

    @abstractmethod
    def terms(self, case: Case, x: Formula, order: int = 0) -> list[arb]:
        """The value of each term. Its derivative, with order 1, is needed only if there is `convexity`."""

    @abstractmethod
    def monotonicity(self) -> str | None:
        """The words that lead up to the bounds `extreme`, or None if they do not hold."""

    @abstractmethod
    def extreme(self, case: Case, ends: Interval) -> tuple[str, arb]:
        """A bound on the sum between the ends, as a formula, which may be left out, and as a value."""

    def convexity(self) -> str | None:
        """Why each sum is convex, if that can be shown."""
        return None

    def has_majorant(self, n: int) -> bool:
        return True

    @abstractmethod
    def majorant(self, case: Case, x: Formula, n: int) -> arb:
        """A bound on the size of the nth derivative of the sum."""

    @abstractmethod
    def majorant_text(self, n: int) -> Prose:
        """How `majorant` is found, and with it a bound on that derivative of R."""

    def name(self, case: Case) -> str:
        return case.name()

    def residual(self, case: Case, x: Formula) -> arb:
        return sum(self.terms(case, x), -enclose(case.f.at(x))) * (1 if self.bound.is_lower else -1)

    def sampled_margin(self, steps: int) -> Fraction:
        """A guide to the place where an infinite sum is cut, and no part of the proof."""
        samples = ((case, x) for case in self.bound.cases for x in spaced(case.f.domain.ends, steps))
        return min(lower(self.residual(case, x) / enclose(case.f.at(x))) for case, x in samples)

    def difference(self, total: str, f: str) -> str:
        return f"{total} - {f}" if self.bound.is_lower else f"{f} - {total}"

    def residuals(self) -> str:
        if len(self.bound.cases) > 2 and all(
            self.name(c) == c.name() and c.index == c.f.index for c in self.bound.cases
        ):
            return f"the $R_i = {self.difference('(L_t f)_i', 'f_i')}$"
        names = {case: "L_t f" if self.name(case) == "(L_t f)" else self.name(case) for case in self.bound.cases}
        return listed(f"${case.name('R')} = {self.difference(name, case.f.name)}$" for case, name in names.items())
