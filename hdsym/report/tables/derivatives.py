"""The polynomials p̂_j in the derivative of L_t f / f."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import zip_longest
from typing import NamedTuple

import sympy

from hdsym.checker.operator import Piece
from hdsym.model.errors import InputError
from hdsym.model.grammar import parse_constant
from hdsym.model.ifs import AnyBranch, Branch
from hdsym.report.document import Block, Paragraph, Table, display, math, sentences
from hdsym.report.figures import exact_numbers
from hdsym.report.tables.contents import TabulatedBound
from hdsym.symbolic.conversion import to_formula, to_sympy, x
from hdsym.symbolic.moebius_terms import term_polynomials

_MOST_COEFFICIENTS, _HIGHEST_TRANSCENDENTAL_DEGREE = 10_000, 4
_FORMULA = sentences(
    "Write $T_j(x) = (a*x + b)/(c*x + d)$ with $c*x + d > 0$. Let $f$ be the function at $x$, let $h$ be the one at "
    "$T_j(x)$, of degree $m$, and put $p = (c*x + d)^m*h(T_j(x))$ and",
    display("phat = (c*x + d)*(f*p' - f'*p) - (m + 2*t)*c*p*f"),
    "Then the term of $T_j$ in $(L_t f/f)'$ is $|a*d - b*c|^t*phat/((c*x + d)^(2*t + m + 1)*f^2)$.",
)


class _Term(NamedTuple):
    side: TabulatedBound
    own: Piece
    entry: AnyBranch
    target: Piece


def _distinct_terms(sides: Sequence[TabulatedBound]) -> list[_Term]:
    terms = {
        (side.side, side.name_of(row.piece), entry, side.name_of(target)): _Term(side, row.piece, entry, target)
        for side in sides
        for row, _ in side.margins
        for entry, target in row.terms
    }
    return list(terms.values())


def _require_printable(terms: list[_Term]) -> None:
    """Refuse at once what would take minutes to expand and thousands of pages to print."""
    count = sum(len(term.own.coefficients) + len(term.target.coefficients) for term in terms)
    for _, _, entry, target in terms:
        if not (isinstance(entry, Branch) and entry.moebius):
            raise InputError(f"the derivative polynomials are for single Möbius maps, not {entry.label.rstrip(',')}")
        is_high = len(target.coefficients) - 1 > _HIGHEST_TRANSCENDENTAL_DEGREE
        if is_high and any(to_sympy(value).has(sympy.Function, sympy.pi) for value in entry.moebius):
            raise InputError(
                "the maps hold pi or values of functions, so the exact derivative polynomials are too long to print "
                f"when f has degree above {_HIGHEST_TRANSCENDENTAL_DEGREE}; prove fewer digits"
            )
    if count > _MOST_COEFFICIENTS:
        raise InputError(
            f"the derivative polynomials have about {count:,} coefficients, and a table may have "
            f"{_MOST_COEFFICIENTS:,}; prove fewer digits"
        )


def derivative_tables(sides: Sequence[TabulatedBound], fractions: bool) -> list[Block]:
    distinct = _distinct_terms(sides)
    _require_printable(distinct)
    terms, polynomials = [], []
    for index, (side, own, entry, target) in enumerate(distinct, 1):
        term = term_polynomials(entry, target, own, parse_constant(side.bound.t))
        place = [side.name_of(own), entry.symbol, side.name_of(target), term.m]
        factors = [to_formula(value) for value in (term.c * x + term.d, term.determinant)]
        terms.append([f"$phat{index}$", side.side, *map(math, [*place, *factors])])
        polynomials.append(_cells(term.p_hat, fractions))
    header = ["$phat$", "bound", "$f$", "$j$", "$h$", "$m$", "$c x + d$", "$|a d - b c|$"]
    rows = [[math(k), *row] for k, row in enumerate(zip_longest(*polynomials, fillvalue=""))]
    caption = "The exact coefficients of $x^k$ in the polynomials $phat$."
    return [
        Paragraph("derivative", _FORMULA),
        Table("terms", "The terms of the derivative, each with its polynomial $phat$.", header, terms),
        Table("derivative coefficients", caption, ["$k$", *(term[0] for term in terms)], rows, divisible=True),
    ]


def _cells(coefficients: Sequence[sympy.Expr], fractions: bool) -> list[str]:
    if all(value.is_Rational for value in coefficients):
        return list(
            map(math, exact_numbers([Fraction(int(value.p), int(value.q)) for value in coefficients], fractions))
        )
    return [math(to_formula(value)) for value in coefficients]
