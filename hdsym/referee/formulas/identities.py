"""Exact equalities beyond rational arithmetic (section 8)."""

from contextlib import suppress
from functools import cache, partial, reduce
from itertools import repeat, zip_longest
from math import ceil, lcm, prod
from typing import Any

from hdsym.referee.core.basics import PROVIDED, Stop, TooWide, precision, provides, require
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

Complexity = tuple[Any, int, frozenset[tuple[Formula, int]]]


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


@cache
def complexity(c: Formula) -> Complexity | None:
    """(h, N, roots) for a constant that is plainly algebraic. Its Weil height H is at most 2^h, and it lies in the
    field that cos(pi/2N) generates with u^(1/q), for each (u, q) in roots.

    H(p/q) = max(|p|, q), H(u + v) <= 2 H(u) H(v), H(uv) <= H(u) H(v) and H(u^r) = H(u)^|r|. A sine or cosine of k pi/N
    is a polynomial in cos(pi/2N). It is half an algebraic integer, and its conjugates lie in [-1, 1], so H <= 2.
    """
    if c.op == "number":
        return (max(abs(c.rational.numerator), c.rational.denominator) - 1).bit_length(), 1, frozenset()
    if c.op in ("+", "*") and (a := complexity(c.parts[0])) and (b := complexity(c.parts[1])):
        return a[0] + b[0] + (c.op == "+"), lcm(a[1], b[1]), a[2] | b[2]
    if (root := root_form(c)) and (a := complexity(root[0])):
        return a[0] * abs(c.parts[1].rational), a[1], a[2] | {(root[0], root[2])}
    angle = PROVIDED.get("rational angles", lambda _: None)(c)
    return None if angle is None else (1, angle.denominator, frozenset())


def separation(size: Complexity) -> int:
    """Liouville: a number of degree at most D is 0, or has a modulus of at least H^-D. That is at least 2^-result.

    The degree of cos(pi/2N) is phi(4N)/2 <= N, and each root multiplies the degree by at most its order.
    """
    return int(ceil(size[0] * size[1] * prod(order for _, order in size[2])))


def algebraic_zero(c: Formula) -> bool | None:
    """Whether c is 0, if it is plainly algebraic and the precision that this takes is affordable."""
    if size := complexity(c):
        needed = separation(size) + 1
        for bits in (2**k for k in range(8, 18) if 2**k > needed):
            with precision(bits), suppress(TooWide):
                if (modulus := abs(c.enclosure())).lo > 0 or modulus.scaled(needed)[1] <= 1:
                    return not modulus.lo > 0
    return None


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
    """As `vanishes`. It eliminates the most deeply nested unknown first, but leaves the algebraic ones to the last."""
    if (answer := algebraic_zero(formula)) is not None:
        return answer
    parts = [part for part in unknowns(formula) if not complexity(part)] or list(unknowns(formula))
    for unknown in (parts := sorted(parts, key=lambda part: -part.height)):
        if value := known_value(unknown):
            return vanishes(substitute(formula, unknown, value))
    root = root_form(unknown := parts[0]) or PROVIDED.get("waves as roots", lambda *_: None)(unknown, parts)
    terms = as_fraction(formula, unknown, root)[0]
    if root and root[2] == len(terms) == 2:
        (a, b), u = terms, root[0]
        if plainly_nonzero(a - b * (u**HALF if unknown.op == "^" else unknown)):
            return vanishes(a * a - b * b * u)
    return all(map(vanishes, terms))
