"""Branches that a certificate writes out as formulas."""

from functools import cache

from hdsym.referee.core.basics import need
from hdsym.referee.formulas.expressions import Formula, N, substitute
from hdsym.referee.maps.branches import MapBranch


@cache
def is_rational(formula: Formula) -> bool:
    plain = formula.op in ("+", "*", "x") or (formula.op == "^" and formula.parts[1].is_integer())
    return formula.constant or (plain and all(map(is_rational, formula.parts)))


def member(source: str, target: str, formula: Formula, n: int = 0) -> MapBranch:
    """The branch with this formula, in which n may occur."""
    formula = substitute(formula, N, n)
    return MapBranch(source, target, formula, need("Moebius maps")(formula) if is_rational(formula) else None)
