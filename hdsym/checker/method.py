"""What a method of checking the inequality is given, and what it must return."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from hdsym.checker.operator import LocalOperator
from hdsym.model.formula import Formula

Progress = Callable[[str, int, int], None]  # The stage, the work done, and all its work.


class CheckOptions(NamedTuple):
    """These change the speed of a check and when it gives up, never what is true."""

    effort: int = 1
    jobs: int = 1
    progress: Progress = lambda stage, done, total: None


class Inequality(NamedTuple):
    """L_t f > exp(pressure)·f for the side "lower", and < for "upper"."""

    side: str
    t: Formula
    pressure: Fraction = Fraction(0)

    @property
    def sign(self) -> int:
        return 1 if self.side == "lower" else -1

    def __str__(self) -> str:
        return f"L_t f {'>' if self.side == 'lower' else '<'} {'exp(pressure) ' if self.pressure else ''}f"


class Enclosure(NamedTuple):
    """Proved on the whole domain of a piece: f ≥ least_f, and low ≤ L_t f / (exp(pressure)·f) − 1 ≤ high."""

    least_f: Fraction
    low: Fraction
    high: Fraction

    def join(self, other: "Enclosure") -> "Enclosure":
        return Enclosure(min(self.least_f, other.least_f), min(self.low, other.low), max(self.high, other.high))

    def proves(self, inequality: Inequality) -> bool:
        return self.least_f > 0 and (self.low > 0 if inequality.side == "lower" else self.high < 0)


# For each local operator, an enclosure for each inequality.
# A method raises Failed at a witness, and Undecided when it gives up.
Method = Callable[[Sequence[LocalOperator], Sequence[Inequality], CheckOptions], list[list[Enclosure]]]
