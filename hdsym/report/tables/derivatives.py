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
from hdsym.report.tables.contents import Side
from hdsym.report.tables.document import (
    BLANK,
    Block,
    Paragraph,
    Table,
    Text,
    exact_numbers,
    formula,
    indexed,
    integer,
    say,
)
from hdsym.symbolic.conversion import to_formula, to_sympy, x
from hdsym.symbolic.moebius_terms import term_polynomials

_MOST_COEFFICIENTS, _HIGHEST_TRANSCENDENTAL_DEGREE = 10_000, 4
_FORMULA = (
    r"Write $T_j(x) = (ax + b)/(cx + d)$ with $cx + d > 0$. Let $f$ be the function at $x$, let $h$ be the one at "
    r"$T_j(x)$, of degree~$m$, and put $p = (cx + d)^m h(T_j(x))$ and "
    r"\[\hat p = (cx + d)(f p' - f' p) - (m + 2t)\,c\,p\,f.\] "
    r"Then the term of $T_j$ in $(L_t f/f)'$ is $|ad - bc|^t\,\hat p/((cx + d)^{2t + m + 1} f^2)$."
)


class _Term(NamedTuple):
    side: Side
    own: Piece
    entry: AnyBranch
    target: Piece


def _distinct_terms(sides: Sequence[Side]) -> list[_Term]:
    terms = {
        (side.name, side.name_of(row.piece), entry, side.name_of(target)): _Term(side, row.piece, entry, target)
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


def derivative_tables(sides: Sequence[Side], fractions: bool) -> list[Block]:
    distinct = _distinct_terms(sides)
    _require_printable(distinct)
    terms, polynomials = [], []
    for index, (side, own, entry, target) in enumerate(distinct, 1):
        term = term_polynomials(entry, target, own, parse_constant(side.bound.t))
        place = [say(side.name), side.name_of(own), integer(entry.symbol), side.name_of(target)]
        factors = [formula(to_formula(value)) for value in (term.c * x + term.d, term.determinant)]
        terms.append([indexed(r"\hat p", index), *place, integer(term.m), *factors])
        polynomials.append(_cells(term.p_hat, fractions))
    header = [r"$\hat p$", "bound", "$f$", "$j$", "$h$", "$m$", "$cx + d$", "$|ad - bc|$"]
    rows = [[integer(k), *row] for k, row in enumerate(zip_longest(*polynomials, fillvalue=BLANK))]
    return [
        Paragraph("derivative", say(_FORMULA)),
        Table(
            "terms",
            say(r"The terms of the derivative, each with its polynomial $\hat p$."),
            list(map(say, header)),
            terms,
        ),
        Table(
            "derivative coefficients",
            say(r"The exact coefficients of $x^k$ in the polynomials $\hat p$."),
            [say("$k$"), *(term[0] for term in terms)],
            rows,
            divisible=True,
        ),
    ]


def _cells(coefficients: Sequence[sympy.Expr], fractions: bool) -> list[Text]:
    if all(value.is_Rational for value in coefficients):
        return exact_numbers([Fraction(int(value.p), int(value.q)) for value in coefficients], fractions)
    return [formula(to_formula(value)) for value in coefficients]
