"""Formulas in n and x as quotients of polynomials, whose coefficients are constant formulas."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from hdsym.model.errors import InputError, excerpt
from hdsym.model.formula import ONE, ZERO, Formula, N, apply, number
from hdsym.model.limits import Limit

Polynomial = dict[tuple[int, int], Formula]  # (i, j) → the coefficient of n^i x^j
_ON_POWERS = (
    "; for powers of 2, write n and let it run over the alphabet 2^n, which is 2, 4, 8, ...; for 4, 8, ..., write 2n"
)
_UNIT: Polynomial = {(0, 0): ONE}


class Quotient(NamedTuple):
    """A formula is defined just where no divisor vanishes. The denominator is a product of divisors."""

    numerator: Polynomial
    denominator: Polynomial
    divisors: list[Polynomial]


def has_n(formula: Formula) -> bool:
    return formula == N or any(map(has_n, formula.args))


def with_n(formula: Formula, value: Formula) -> Formula:
    """The formula with `value` in place of n."""
    if not has_n(formula):
        return formula
    return value if formula == N else apply(formula.op, *[with_n(arg, value) for arg in formula.args])


def add(p: Polynomial, q: Polynomial, factor: Formula = ONE) -> Polynomial:
    """p + factor·q."""
    total = p | {powers: p.get(powers, ZERO) + factor * value for powers, value in q.items()}
    return {powers: value for powers, value in total.items() if value != ZERO}


def times(p: Polynomial, q: Polynomial) -> Polynomial:
    product: Polynomial = {}
    for (i, j), a in p.items():
        for (k, m), b in q.items():
            product[i + k, j + m] = product.get((i + k, j + m), ZERO) + a * b
    return add(product, {})


def quotient_rule(p: Polynomial, q: Polynomial, variable: str, power: int = 1) -> Polynomial:
    """The derivative of p/q^power in "n" or "x", times q^(power + 1)."""

    def derivative(r: Polynomial) -> Polynomial:
        if variable == "n":
            return {(i - 1, j): value * i for (i, j), value in r.items() if i}
        return {(i, j - 1): value * j for (i, j), value in r.items() if j}

    return add(times(derivative(p), q), times(p, derivative(q)), number(-power))


def trimmed(p: Polynomial, sign: Callable[[Formula], int]) -> Polynomial:
    """Without the coefficients that are exactly 0."""
    return {powers: value for powers, value in p.items() if sign(value)}


def degree(p: Polynomial) -> int:
    """In n, of a trimmed polynomial. It is −1 for 0."""
    return max((i for i, _ in p), default=-1)


def as_quotient(formula: Formula, sign: Callable[[Formula], int], limit: Limit) -> Quotient:
    """By the school rules, with no cancelling. The polynomials are trimmed, and `limit` bounds their degrees."""
    divisors: list[Polynomial] = []

    def product(p: Polynomial, q: Polynomial) -> Polynomial:
        result = times(p, q)
        limit.enforce(max(map(max, result), default=0))
        return result

    def visit(node: Formula) -> tuple[Polynomial, Polynomial]:
        if node.op in ("n", "x"):
            return {(1, 0) if node == N else (0, 1): ONE}, _UNIT
        if not (node.has_x or has_n(node)):
            return {(0, 0): node} if sign(node) else {}, _UNIT  # `sign` raises if the constant is undefined.
        if node.op == "^" and (exponent := node.args[1].integer) is not None:
            p, q = visit(node.args[0])
            if exponent < 0:
                divisors.append(p)
                p, q = q, p
            limit.enforce(abs(exponent))
            top = bottom = _UNIT
            for _ in range(abs(exponent)):
                top, bottom = product(top, p), product(bottom, q)
            return top, bottom
        if node.op not in ("+", "-", "*", "/"):
            hint = _ON_POWERS * (node.op == "^")
            raise InputError(f"a family must be a rational function of n and x, and {excerpt(str(node))} is not{hint}")
        (p, q), (r, s) = map(visit, node.args)
        if node.op == "/":
            divisors.append(r)
            r, s = s, r
        if node.op in "*/":
            return product(p, r), product(q, s)
        return add(product(p, s), product(r, q), ONE if node.op == "+" else -ONE), product(q, s)

    top, bottom = visit(formula)
    return Quotient(trimmed(top, sign), trimmed(bottom, sign), [trimmed(divisor, sign) for divisor in divisors])
