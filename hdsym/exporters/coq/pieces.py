"""The data of a bound, as library/Pieces.v, CheckLower.v and CheckUpper.v define them."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from hdsym.exporters.coq.exact import Arithmetic
from hdsym.model.certificate import PieceData
from hdsym.model.ifs import Interval

CONSTANT = PieceData((Fraction(1),))


class Effort(NamedTuple):
    """Degree 0 stands for plain interval arithmetic."""

    bits: int
    degree: int = 0
    halvings: int = 0


@dataclass(eq=False)
class Piece:
    """The test function is 2^scale times the polynomial. A step is the number of a map, and where it leads."""

    subset: int
    domain: Interval
    polynomial: PieceData = CONSTANT
    steps: list[tuple[int, Piece]] = field(default_factory=list)
    scale: int = 0
    effort: Effort = Effort(64)


class MapDomain(NamedTuple):
    number: int
    domain: Interval
    increasing: bool


class LowerBound(NamedTuple):
    """L_t f > theta·f. The maps contract by rho in a metric, which is 1 or else the square root of `metric`."""

    t: Fraction
    theta: Fraction
    pieces: list[Piece]
    domains: list[MapDomain]  # In the order of their images.
    rho: Fraction
    metric: list[PieceData]
    arithmetic: Arithmetic = Arithmetic()  # For the ends that coincide.


class UpperBound(NamedTuple):
    """L_t f < theta·f. Each item of `hulls` gives an interval for each subset."""

    t: Fraction
    theta: Fraction
    pieces: list[Piece]
    hulls: list[dict[int, Interval]]
    ranks: tuple[int, ...] = ()  # For each piece, how many components and transient pieces come after its own.
