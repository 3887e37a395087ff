"""Test functions in pieces, as library/Pieces.v defines them. They are found afresh, and finer than a certificate's.

A Taylor model bounds a polynomial by the sum of its coefficients. For a residual of degree n that oscillates as a
Chebyshev polynomial does, that loses a factor of up to (1 + √2)^n, so the residual must be smaller by as much.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

from hdsym.checker.line.hulls import invariant_hulls
from hdsym.checker.method import CheckOptions
from hdsym.checker.operator import CheckedSystem
from hdsym.exporters.coq import scope
from hdsym.exporters.coq.automaton import Automaton
from hdsym.model.certificate import PieceData
from hdsym.model.formula import Formula
from hdsym.model.ifs import IFS, Branch, Interval
from hdsym.model.numbers import leading_place, round_down, round_up
from hdsym.model.shift import Shift
from hdsym.search.mesh import Mesh
from hdsym.search.numbers import bits_below, exact
from hdsym.search.options import SearchOptions
from hdsym.search.solver import IntervalSolver

_FIRST_BITS, _CERTAIN_BITS = 24, 10
_LARGEST_MARGIN = Fraction(1, 4)
_BITS_PER_DEGREE = math.log2(1 + math.sqrt(2))


class Effort(NamedTuple):
    """Degree 0 stands for plain interval arithmetic."""

    bits: int
    degree: int = 0
    halvings: int = 0


@dataclass(eq=False)
class Piece:
    """The test function is 2^scale times the polynomial. A step is a map, and where it leads."""

    subset: int
    domain: Interval
    polynomial: PieceData = PieceData((Fraction(1),))
    steps: list[tuple[Branch, Piece]] = field(default_factory=list)
    scale: int = 0
    effort: Effort = Effort(64)


class SearchSystem:
    """The subsets as the intervals of a graph-directed system, which is the form that the search takes."""

    def __init__(self, automaton: Automaton, options: CheckOptions) -> None:
        self.automaton, self.options = automaton, SearchOptions(options)
        moves = [(source, T, target) for source, row in enumerate(automaton.transitions) for T, target in row.items()]
        scope.PIECES.enforce(len(moves) // 20)
        self.maps = [T for _, T, _ in moves]  # By symbol, less 1.
        branches = tuple(
            replace(T, symbol=symbol, source=str(source), target=str(target))
            for symbol, (source, T, target) in enumerate(moves, 1)
        )
        ifs = IFS({str(subset): automaton.interval(subset) for subset in range(len(automaton.subsets))}, branches)
        shift = Shift(ifs)
        components = shift.components()
        hulls = invariant_hulls(ifs, shift, components, options.effort) if automaton.subject.along_words else None
        self.checked = CheckedSystem(ifs, shift, components, hulls)


class Component:
    def __init__(self, system: SearchSystem, subsets: list[int]) -> None:
        self.maps, self.mesh = system.maps, Mesh(system.checked, subsets, None)
        self.solver = IntervalSolver(self.mesh, system.options)

    def margin(self, t: Formula) -> Fraction:
        """About the logarithm of the leading eigenvalue of L_t, cut off at ±1/4."""
        bits = _FIRST_BITS
        while True:
            value = exact(self.solver.at(t, bits).log_eigenvalue)
            if bits_below(value) + _CERTAIN_BITS < bits:
                return max(-_LARGEST_MARGIN, min(value, _LARGEST_MARGIN))
            scope.DIGITS.enforce((bits - _CERTAIN_BITS) * 3 // 10)
            bits = bits * 3 // 2

    def polynomials(self, t: Formula, bits: int) -> list[PieceData]:
        """The eigenfunction on each subdomain of the mesh, which this may refine."""
        functions = self.solver.rounded(self.solver.at(t, bits + 4), bits)
        own = [iter(function.pieces) for function in functions]
        return [next(own[subdomain.function]) for subdomain in self.mesh.subdomains]

    def pieces(self, t: Formula, margin: Fraction) -> list[Piece]:
        bits = bits_below(margin) + 5
        degree = max(len(polynomial.coefficients) for polynomial in self.polynomials(t, bits)) - 1
        polynomials = self.polynomials(t, bits + min(int(1.4 * _BITS_PER_DEGREE * degree), bits * 2 // 3))
        scope.PIECES.enforce(len(polynomials))
        pieces = self.bare_pieces()
        for piece, polynomial in zip(pieces, polynomials, strict=True):
            piece.polynomial = polynomial
        return pieces

    def bare_pieces(self) -> list[Piece]:
        """The subdomains of the mesh, with the function 1."""
        pieces = {part: Piece(self.mesh.states[part.function][0], part.domain) for part in self.mesh.subdomains}
        for part, piece in pieces.items():
            piece.steps = [(self.maps[branch.symbol - 1], pieces[target]) for branch, target in part.terms]
        return list(pieces.values())


def short_power_of_ten(size: Fraction) -> Fraction:
    """A power of ten that is at most the size, and more than a tenth of it."""
    return Fraction(10) ** -leading_place(size)


def inner_constants(
    t: Fraction, margin: Fraction, slopes: Iterable[tuple[Fraction, Fraction]]
) -> tuple[Fraction, Fraction]:
    """An exponent a little nearer the dimension than t, and a theta a little beyond 1, on the side of the margin.

    Both use up little of the margin, given bounds on each |T'|. The exponent of an upper bound stays positive.
    """
    steepest = max((abs(bits_below(size)) + 1 for pair in slopes for size in pair), default=1)
    shift, excess = short_power_of_ten(abs(margin) / (32 * steepest)), short_power_of_ten(abs(margin) / 16)
    if margin > 0:
        return round_up(t + shift, leading_place(shift) + 1), 1 + excess
    shift = min(shift, short_power_of_ten(t / 4))
    return round_down(t - shift, leading_place(shift) + 1), 1 - excess
