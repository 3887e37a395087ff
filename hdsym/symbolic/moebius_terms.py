"""The exact polynomials p_j and p̂_j of one term of the operator (see `coefficients` for the formula)."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import sympy

from hdsym.checker.constants import sign
from hdsym.checker.derivative.coefficients import Polynomial, Scalar, derivative_parts, substitute
from hdsym.checker.operator import Piece
from hdsym.model.certificate import PieceData
from hdsym.model.errors import InputError
from hdsym.model.formula import Formula
from hdsym.model.ifs import AnyBranch, Branch, Interval
from hdsym.model.moebius import Moebius
from hdsym.symbolic import conversion
from hdsym.symbolic.conversion import expanded, rational, to_sympy, x

Coefficients = tuple[sympy.Expr, ...]  # Of 1, x, x², …


class MoebiusTerm(NamedTuple):
    """The map is (ax + b)/(cx + d), with cx + d > 0 on the domain and `determinant` = |ad − bc|.

    Its term in L_t f is determinant^t · p/(cx + d)^(2t+m), and its term in (L_t f / f)' is
    determinant^t · p_hat/((cx + d)^(2t+m+1) f²). Here m is the degree of the test function at the map's target, and f
    is the one at its source.
    """

    a: sympy.Expr
    b: sympy.Expr
    c: sympy.Expr
    d: sympy.Expr
    determinant: sympy.Expr
    m: int
    f: Coefficients
    p: Coefficients
    p_hat: Coefficients


def term_polynomials(entry: AnyBranch, target: Piece, own: Piece, t: object = conversion.t) -> MoebiusTerm:
    """For `(entry, target)` in `row.terms` and `own = row.patch`. t is a sympy expression, Formula or rational."""
    if not isinstance(entry, Branch) or entry.moebius is None:
        raise InputError(f"p_j is defined for a single Möbius map, and {entry.label} is not one")
    g, f = in_powers_of_x(target.data), in_powers_of_x(own.data)
    return moebius_term(entry.moebius, own.domain, g, f, _exact(t))


def moebius_term(matrix: Moebius, domain: Interval, g: Polynomial, f: Polynomial, t: sympy.Expr) -> MoebiusTerm:
    """g and f are the exact coefficients of the test functions at the target and at the source."""
    matrix = with_positive_denominator(matrix, domain)
    determinant = sign(matrix.determinant()) * expanded(to_sympy(matrix.determinant()))
    entries = list(map(to_sympy, matrix))
    lists = [[_exact(value) for value in values] for values in (entries, _trimmed(g), _trimmed(f))]
    if all(value.is_Rational for values in lists for value in values):  # Fractions are much the quicker.
        lists = [[Fraction(int(value.p), int(value.q)) for value in values] for values in lists]
    (a, b, c, d), g, f = lists
    p = substitute(g, [b, a], [d, c], _expanded)
    p_hat = [_exact(u) + t * _exact(v) for u, v in zip(*derivative_parts(p, len(g) - 1, f, c, d), strict=True)]
    polynomials = (tuple(map(_exact, _trimmed(_expanded(values)))) for values in (f, p, p_hat))
    return MoebiusTerm(entries[0], entries[1], entries[2], entries[3], determinant, len(g) - 1, *polynomials)


def with_positive_denominator(matrix: Moebius, domain: Interval) -> Moebius:
    """The same map, with cx + d > 0 on the domain."""
    left, right = (sign(matrix.denominator().at(end)) for end in domain)
    if left * right != 1:
        raise InputError(f"the map {matrix.formula()} has a pole in its interval")
    return matrix if left > 0 else Moebius(*(-entry for entry in matrix))


def in_powers_of_x(piece: PieceData) -> list[Fraction]:
    return substitute(piece.coefficients, [-piece.centre / piece.radius, 1 / piece.radius], [1])


def expression(coefficients: Sequence[Scalar]) -> sympy.Expr:
    """The polynomial in x that has these exact coefficients."""
    return sympy.Add(*(_exact(value) * x**k for k, value in enumerate(coefficients)))


def _exact(value: object) -> sympy.Expr:
    if isinstance(value, Formula):
        return to_sympy(value)
    if isinstance(value, int | Fraction):
        return rational(Fraction(value))
    if not isinstance(value, sympy.Expr):
        raise InputError(f"expected an exact number or a sympy expression, not a {type(value).__name__}")
    return value


def _expanded(values: Polynomial) -> list[Scalar]:
    return [expanded(value) if isinstance(value, sympy.Expr) and value.args else value for value in values]


def _trimmed(values: Polynomial) -> Polynomial:
    """Without the leading coefficients that are plainly zero."""
    return values[: max((k for k, value in enumerate(values) if value != 0), default=0) + 1]
