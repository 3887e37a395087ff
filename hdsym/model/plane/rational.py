"""Rational maps: their grammar, and their exact coefficients (docs/julia-certificate.md, section 2)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from itertools import zip_longest
from typing import NamedTuple

from hdsym.model import limits
from hdsym.model.errors import InputError, Undefined
from hdsym.model.formula import Formula, Sign, number
from hdsym.model.grammar import Parser
from hdsym.model.plane.formulas import NOUGHT, UNITY, Z_BAR, Complex, _ComplexParser, value_of, variables
from hdsym.model.plane.geometry import PlaneMoebius

Coefficients = tuple[Complex, ...]  # From the constant term up. The last is not 0, so the zero polynomial has none.
Pair = tuple[Coefficients, Coefficients]

_DEGREE = limits.Limit("the degree of a rational map, or of a part of it,", 64)
_ONE: Coefficients = (UNITY,)


class _RationalParser(_ComplexParser):
    def node(self, op: str, *args: Formula) -> Formula:
        if Z_BAR in variables(args[0]) | variables(args[-1]):
            raise InputError("a rational map cannot have conj(z)")
        if op in ("+", "-", "*", "/") or not variables(args[0]):
            return super().node(op, *args)
        if op != "^" or args[1].integer is None:
            raise InputError("z may occur only in sums, products, quotients and whole powers, as the map is rational")
        limits.COMPLEX_EXPONENT.enforce(abs(args[1].integer))
        return Parser.node(self, op, *args)


def parse_rational_map(text: str) -> Formula:
    """It may also be a complex constant."""
    if (formula := _RationalParser.parse(text)) == Z_BAR:
        raise InputError("a rational map cannot have conj(z)")
    return formula


def trimmed(coefficients: list[Complex], sign: Sign) -> Coefficients:
    while coefficients and coefficients[-1].is_zero(sign):
        coefficients.pop()
    return tuple(coefficients)


def combination(p: Coefficients, q: Coefficients, op: str, sign: Sign) -> Coefficients:
    """p + q or p − q."""
    return trimmed([a + b if op == "+" else a - b for a, b in zip_longest(p, q, fillvalue=NOUGHT)], sign)


def product(p: Coefficients, q: Coefficients) -> Coefficients:
    result = [NOUGHT] * (len(p) + len(q) - 1 if p and q else 0)
    for i, a in enumerate(p):
        for k, b in enumerate(q, i):
            result[k] += a * b
    return tuple(result)


def quotient_of(part: Formula, sign: Sign) -> Pair:
    """The numerator and the denominator, by the school rules. Nothing is cancelled."""

    def times(p: Coefficients, q: Coefficients) -> Coefficients:
        _DEGREE.enforce(len(p) + len(q) - 2)
        return product(p, q)

    if not (variables(part) and part.args):
        return (NOUGHT, UNITY) if variables(part) else trimmed([value_of(part, sign)], sign), (UNITY,)
    p, q = quotient_of(part.args[0], sign)
    if part.op == "^":
        n = part.args[1].integer or 0
        top, bottom = (reduce(times, [_ONE, *[each] * abs(n)]) for each in ((p, q) if n >= 0 else (q, p)))
    else:
        r, s = quotient_of(part.args[1], sign)[:: -1 if part.op == "/" else 1]
        top = times(p, r) if part.op in "*/" else combination(times(p, s), times(r, q), part.op, sign)
        bottom = times(q, s)
    if not bottom:
        raise Undefined("the map has a division by zero")
    return top, bottom


@dataclass(frozen=True, eq=False)
class RationalMap:
    """G + c for every |c| ≤ spread, where G = chart∘F∘chart⁻¹ and F = top/bottom."""

    top: Coefficients
    bottom: Coefficients
    wronskian: Coefficients  # top'·bottom − top·bottom', whose zeros are the finite critical points of F.
    chart: PlaneMoebius
    spread: Formula
    has_root: bool  # Whether its pieces have `root` in place of `preimages`.

    @classmethod
    def of(cls, formula: Formula, chart: PlaneMoebius, spread: Formula, has_root: bool, sign: Sign) -> RationalMap:
        top, bottom = quotient_of(formula, sign)
        if max(len(top), len(bottom)) < 3:
            raise InputError("the map of a Julia set must have a degree of at least 2")
        terms = [NOUGHT] * (len(top) + len(bottom))
        for i, a in enumerate(top):
            for k, b in enumerate(bottom):
                if i != k:
                    terms[i + k - 1] += a * b * Complex(number(i - k))
        if not (wronskian := trimmed(terms, sign)):
            raise InputError("the map of a Julia set must not be constant")
        return cls(top, bottom, wronskian, chart, spread, has_root)

    @property
    def degree(self) -> int:
        return max(len(self.top), len(self.bottom)) - 1


class InverseBranch(NamedTuple):
    """Each piece says, by its preimages, which branch has this number."""

    map: RationalMap
    symbol: int
