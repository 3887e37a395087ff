"""Complex formulas: their grammar, and the real and imaginary parts of a complex constant."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar

from hdsym.model import limits
from hdsym.model.errors import InputError, Undefined, excerpt
from hdsym.model.formula import ONE, ZERO, Formula, N, Sign, apply, times
from hdsym.model.grammar import Parser
from hdsym.model.polynomials import has_n

IMAGINARY_UNIT, Z, Z_BAR = Formula("i"), Formula("z"), Formula("conj(z)")


@lru_cache(maxsize=4096)
def atoms(formula: Formula) -> frozenset[Formula]:
    """Those of i, z and conj(z) that occur. A formula with none of them is real."""
    if formula in (IMAGINARY_UNIT, Z, Z_BAR):
        return frozenset([formula])
    return frozenset().union(*map(atoms, formula.args))


def variables(formula: Formula) -> frozenset[Formula]:
    return atoms(formula) - {IMAGINARY_UNIT}


class _ComplexParser(Parser):
    def node(self, op: str, *args: Formula) -> Formula:
        if op == "^" and (atoms(args[1]) or (atoms(args[0]) and args[1].integer is None)):
            raise InputError(
                "an exponent must be real, and whole if its base is not real; write i*sqrt(3) for sqrt(-3)"
            )
        if op in ("^", "exp") and variables(args[0]):
            raise InputError("z may occur only in sums, products and quotients, since the maps must be Moebius maps")
        if op == "^" and atoms(args[0]):
            limits.COMPLEX_EXPONENT.enforce(abs(args[1].integer or 0))
        return super().node(op, *args)

    def atom(self) -> Formula:
        first = self.next
        if first in ("i", "z"):
            return Formula(self.take())
        if first == "conj":
            for token in ("conj", "(", "z", ")"):
                self.expect(token, "conj(z)")
            return Z_BAR
        formula = super().atom()
        if first not in ("(", "exp") and atoms(formula):
            raise InputError(f"the argument of {first} must be real")
        if formula.has_x:
            raise InputError("the variable in the plane is z, not x")
        return formula


def parse_complex(text: str) -> Formula:
    return _ComplexParser.parse(text)


class _FamilyParser(_ComplexParser):
    atoms: ClassVar[dict[str, Formula]] = Parser.atoms | {"n": N}

    def node(self, op: str, *args: Formula) -> Formula:
        if op not in ("+", "-", "*", "/") and any(map(has_n, args)):
            raise InputError("in the plane, n may occur only in sums, products and quotients")
        return super().node(op, *args)

    def atom(self) -> Formula:
        first, formula = self.next, super().atom()
        if first not in ("(", "n") and has_n(formula):
            raise InputError(f"in the plane, n may not occur in the argument of {first}")
        return formula


def parse_complex_family(text: str) -> Formula:
    return _FamilyParser.parse(text)


def parse_complex_constant(text: str) -> Formula:
    if variables(formula := parse_complex(text)):
        raise InputError(f"{excerpt(text)} must be a constant, without z")
    return formula


@dataclass(frozen=True)
class Complex:
    """re + i·im, for real constants that are known to be defined."""

    re: Formula
    im: Formula = ZERO

    def __add__(self, other: Complex) -> Complex:
        return Complex(self.re + other.re, self.im + other.im)

    def __sub__(self, other: Complex) -> Complex:
        return Complex(self.re - other.re, self.im - other.im)

    def __neg__(self) -> Complex:
        return Complex(-self.re, -self.im)

    def __mul__(self, other: Complex) -> Complex:
        return Complex(
            times(self.re, other.re) - times(self.im, other.im), times(self.re, other.im) + times(self.im, other.re)
        )

    def conjugate(self) -> Complex:
        return Complex(self.re, -self.im)

    def norm(self) -> Formula:
        """The square of the modulus."""
        return times(self.re, self.re) + times(self.im, self.im)

    def is_zero(self, sign: Sign) -> bool:
        return sign(self.norm()) == 0

    def reciprocal(self, sign: Sign) -> Complex:
        if self.is_zero(sign):
            raise Undefined("division by zero")
        return Complex(ONE / self.re) if self.im == ZERO else self.conjugate() * Complex(ONE / self.norm())


NOUGHT, UNITY = Complex(ZERO), Complex(ONE)


def value_of(constant: Formula, sign: Sign) -> Complex:
    """The parts of a formula without z. It raises if any part of the formula is undefined."""
    if not atoms(constant):
        sign(constant)
        return Complex(constant)
    if constant == IMAGINARY_UNIT:
        return Complex(ZERO, ONE)
    op, first = constant.op, value_of(constant.args[0], sign)
    if op == "exp":
        size = UNITY if first.re == ZERO else Complex(apply("exp", first.re))
        value = size * Complex(apply("cos", first.im), apply("sin", first.im))
        sign(size.re)  # Raises if it is too large.
        return value
    if op == "^":
        exponent = constant.args[1].integer or 0
        base, value = first.reciprocal(sign) if exponent < 0 else first, UNITY
        for bit in bin(abs(exponent))[2:]:
            value = value * value * (base if bit == "1" else UNITY)
        return value
    second = value_of(constant.args[1], sign)
    if op in "+-":
        return first + second if op == "+" else first - second
    return first * (second if op == "*" else second.reciprocal(sign))


def read_complex(text: str, sign: Sign) -> Complex:
    return value_of(parse_complex_constant(text), sign)
