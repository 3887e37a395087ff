"""Branches that are given by formulas."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from hdsym.referee.core.basics import Constant, Segment
from hdsym.referee.core.line import Argument, Branch
from hdsym.referee.formulas.calculus import derivative, evaluate, modulus_power
from hdsym.referee.formulas.expressions import TWO, Formula, X, dot, enclosures, lift, substitute

Matrix = tuple[Formula, Formula, Formula, Formula]


def span(points: Iterable[Constant]) -> Segment:
    points = list(points)
    return min(points), max(points)


def near(constant: Constant, digits: int = 15) -> str:
    return f"{next(enclosures(lift(constant))).lo:.{digits}g}"


class MapBranch(Branch):
    def __init__(self, source: str, target: str, formula: Formula, matrix: Matrix | None) -> None:
        self.source, self.target, self.map, self.matrix = source, target, formula, matrix

    @cached_property
    def slope(self) -> Formula:
        if self.matrix is None:
            return derivative(self.map)
        a, b, c, d = self.matrix
        return dot(a, d, -b, c) * (dot(c, X) + d) ** -TWO

    def image(self, domain: Segment) -> Segment:
        return span(substitute(self.map, X, end) for end in domain)

    def value(self, at: Argument) -> Any:
        return at.once(evaluate, self.map)

    def weight(self, at: Argument, t: Constant) -> Any:
        return modulus_power(at, self.slope, lift(t))
