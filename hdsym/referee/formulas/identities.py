"""Exact equalities beyond rational arithmetic (section 8)."""

from functools import cache, partial, reduce
from itertools import repeat, zip_longest
from typing import Any

from hdsym.referee.core.basics import PROVIDED, Stop, provides, require
from hdsym.referee.formulas.expressions import (
    HALF,
    ONE,
    ZERO,
    Formula,
    Function,
    dot,
    equal,
    plainly_nonzero,
    substitute,
    vanishes,
)


@cache
def unknowns(formula: Formula) -> tuple[Formula, ...]:
    """The parts of which the formula is a rational function."""
    if formula.op in ("number", "+", "*") or (formula.op == "^" and formula.parts[1].is_integer()):
        return tuple(dict.fromkeys(unknown for part in formula.parts for unknown in unknowns(part)))
    return (formula,)


def known_value(unknown: Formula) -> Formula | None:
    if unknown.op == "^" and unknown.constant:
        return ZERO if unknown.parts[0] is ZERO else ONE if equal(unknown.parts[0], ONE) else None
    return unknown.op.known_value(unknown) if isinstance(unknown.op, Function) else None


def root_form(unknown: Formula) -> tuple[Formula, int, int] | None:
    """(u, p, q) for u^(p/q)."""
    if unknown.op == "^" and (v := unknown.parts[1]).op == "number":
        return unknown.parts[0], v.rational.numerator, v.rational.denominator
    return None


def convolution(root: tuple[Formula, int, int] | None, a: list[Formula], b: list[Formula]) -> list[Formula]:
    """A product of polynomials in y. For a root (u, p, q), y^q = u keeps the degree below q."""
    require(len(a) + len(b) < 200, "an exact equality needs a polynomial of too high a degree", "undecided")
    terms = [ZERO] * (len(a) + len(b) - 1)
    for i, p in enumerate(a):
        for j, q in enumerate(b):
            terms[i + j] += dot(p, q)
    while root and len(terms) > root[2]:
        top = terms.pop()
        terms[-root[2]] += top * root[0]
    return terms


@cache
def as_fraction(formula: Formula, unknown: Formula, root: Any) -> tuple[list[Formula], list[Formula]]:
    """The formula as a quotient of two polynomials in the unknown (or its root). The second is not zero there."""
    mine, theirs, times = root_form(formula), root_form(unknown), partial(convolution, root)
    if formula.op in ("+", "*"):
        (a, b), (c, d) = (as_fraction(part, unknown, root) for part in formula.parts)
        if formula.op == "*":
            return times(a, c), times(b, d)
        return [p + q for p, q in zip_longest(times(a, d), times(c, b), fillvalue=ZERO)], times(b, d)
    inner = as_fraction(mine[0], unknown, root) if mine and mine[2] == 1 else None
    if mine and inner and (unknown in unknowns(formula) or max(map(len, inner)) > 1):
        base, power = inner, mine[1]
    elif mine and theirs and mine[2] == theirs[2] and vanishes(mine[0] - theirs[0]):
        base, power = ([ZERO, ONE], [ONE]), mine[1]
    elif not theirs and formula.op == unknown.op and all(map(equal, formula.parts, unknown.parts)):
        return [ZERO, ONE], [ONE]
    else:
        return [formula], [ONE]
    top, bottom = (reduce(times, repeat(side, abs(power)), [ONE]) for side in base)
    return (top, bottom) if power >= 0 else (bottom, top)


@provides("identities")
def is_identity(formula: Formula) -> bool:
    """As `vanishes`. A value that is only tiny is told by more bits, which cost less than algebra that fails."""
    try:
        return not plainly_nonzero(formula, 1024) and eliminate(formula)
    except Stop:
        if plainly_nonzero(formula, 16384):
            return False
        raise


def eliminate(formula: Formula) -> bool:
    """As `vanishes`. It eliminates the most deeply nested unknown first."""
    for unknown in (parts := sorted(unknowns(formula), key=lambda part: -part.height)):
        if value := known_value(unknown):
            return vanishes(substitute(formula, unknown, value))
    root = root_form(unknown := parts[0]) or PROVIDED.get("waves as roots", lambda *_: None)(unknown, parts)
    terms = as_fraction(formula, unknown, root)[0]
    if root and root[2] == len(terms) == 2:
        (a, b), u = terms, root[0]
        if plainly_nonzero(a - b * (u**HALF if unknown.op == "^" else unknown)):
            return vanishes(a * a - b * b * u)
    return all(map(vanishes, terms))
