"""Möbius maps with constant formulas as coefficients, and how to spot one in a formula."""

from __future__ import annotations

from typing import NamedTuple

from hdsym.model.formula import ONE, ZERO, Formula, X, times


class Moebius(NamedTuple):
    """x ↦ (ax + b)/(cx + d). Whether a coefficient is defined is checked on the formula that it came from."""

    a: Formula
    b: Formula
    c: Formula
    d: Formula

    def after(self, inner: Moebius) -> Moebius:
        a, b, c, d = self
        return Moebius(
            times(a, inner.a) + times(b, inner.c),
            times(a, inner.b) + times(b, inner.d),
            times(c, inner.a) + times(d, inner.c),
            times(c, inner.b) + times(d, inner.d),
        )

    def inverse(self) -> Moebius:
        return Moebius(self.d, -self.b, -self.c, self.a)

    def determinant(self) -> Formula:
        return times(self.a, self.d) - times(self.b, self.c)

    def denominator(self) -> Formula:
        return times(self.c, X) + self.d

    def formula(self) -> Formula:
        return (times(self.a, X) + self.b) / self.denominator()


IDENTITY = Moebius(ONE, ZERO, ZERO, ONE)
_RECIPROCAL = Moebius(ZERO, ONE, ONE, ZERO)


def as_moebius(formula: Formula) -> Moebius | None:
    """A matrix whose map equals the formula, and whose denominator is non-zero, wherever the formula is defined.

    None means only that the shape of the formula does not show one.
    """
    if not formula.has_x:
        return Moebius(ZERO, formula, ZERO, ONE)
    if formula.op == "x":
        return IDENTITY
    if formula.op == "^" and formula.args[1].value == -1:
        return as_moebius(ONE / formula.args[0])
    if formula.op not in ("+", "-", "*", "/"):
        return None
    left, right = map(as_moebius, formula.args)
    if left is None or right is None:
        return None
    if formula.op == "-":
        right = Moebius(-right.a, -right.b, right.c, right.d)
    if formula.op == "/":
        if left.c == right.c == ZERO:
            return Moebius(*(times(u, right.d) for u in left[:2]), *(times(u, left.d) for u in right[:2]))
        right = _RECIPROCAL.after(right)
    is_sum = formula.op in "+-"
    for constant, other in ((left, right), (right, left)):
        if constant.a == constant.c == ZERO:
            p, q = constant.b, constant.d
            return (Moebius(q, p, ZERO, q) if is_sum else Moebius(p, ZERO, ZERO, q)).after(other)
    for affine, (a, b, c, d) in ((left, right), (right, left)):
        if not is_sum and affine.c == a == ZERO:  # An affine map times b/(cx + d).
            return Moebius(times(affine.a, b), times(affine.b, b), times(affine.d, c), times(affine.d, d))
    if is_sum and left.c == right.c == ZERO:
        a, b = (times(u, right.d) + times(v, left.d) for u, v in zip(left[:2], right[:2], strict=True))
        return Moebius(a, b, ZERO, times(left.d, right.d))
    return None
