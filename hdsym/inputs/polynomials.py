"""A polynomial written as a formula, to its exact coefficients."""

import math
from fractions import Fraction

from hdsym.inputs.formulas import as_written, strict_text
from hdsym.model import limits
from hdsym.model.errors import InputError, excerpt
from hdsym.model.formula import ZERO, Formula, X, apply, derivative
from hdsym.model.grammar import Parser
from hdsym.model.numbers import bit_size
from hdsym.model.polynomials import Polynomial, Ring

Rational = Polynomial[Fraction]
_WORD_BITS = 512  # A product of two coefficients counts as one operation for each pair of such words in them.


def coefficients_of(value: object) -> tuple[Fraction, ...]:
    """From the constant term up."""
    text = strict_text(value)
    with as_written(value):
        if (formula := _LongParser.parse(text)).value is not None:
            return (formula.value,)
        terms = _Expander().expanded(formula).coefficients("x")
    return tuple(terms.get((degree,), Fraction(0)) for degree in range(max(terms, default=(0,))[0] + 1))


def rational_of(value: object) -> Fraction:
    constant, *others = coefficients_of(value)
    if others:
        raise InputError(f"{excerpt(value)} must be a number, without x")
    return constant


def degree_in(formula: Formula, *variables: Formula) -> float:
    """As it is written, with nothing cancelled. It is infinite unless the formula is a polynomial in the variables."""
    degrees = [degree_in(arg, *variables) for arg in formula.args]
    if not any(degrees):
        return int(formula in variables)
    if formula.op == "^" and (exponent := formula.args[1].integer or 0) > 0:
        return degrees[0] * exponent
    if formula.op == "*" or (formula.op == "/" and not degrees[1]):
        return sum(degrees)
    return max(degrees) if formula.op in ("+", "-") else math.inf


def quadratic_coefficients(formula: Formula) -> list[Formula] | None:
    """From the constant term up, if the formula is written as a polynomial of degree at most 2."""
    if degree_in(formula, X) > 2:
        return None
    slope = derivative(formula)
    return [formula.at(ZERO), slope.at(ZERO), derivative(slope).at(ZERO) / 2]


class _LongParser(Parser):
    """A polynomial may have more terms, and higher powers, than a formula."""

    def node(self, op: str, *args: Formula) -> Formula:
        return Formula(op, args) if op == "^" and args[0].has_x else apply(op, *args)


class _Expander:
    def __init__(self) -> None:
        self.ring, self.operations = Ring(Fraction(1), self.spend), 0

    def spend(self, *factors: Rational) -> None:
        left, right = ([bit_size(value) for value in factor.terms.values()] for factor in factors)
        limits.VALUE_BITS.enforce(max([0, *left, *right]))
        limits.DEGREE.enforce(sum(factor.degree("x") for factor in factors))
        self.operations += (len(left) + sum(left) // _WORD_BITS) * (len(right) + sum(right) // _WORD_BITS)
        limits.FORMULA_SIZE.enforce(self.operations)

    def total(self, terms: list[Rational]) -> Rational:
        """By halves, so that a long sum is quick."""
        if len(terms) == 1:
            return terms[0]
        result = self.total(terms[: len(terms) // 2]) + self.total(terms[len(terms) // 2 :])
        self.spend(result, self.ring.unit)
        return result

    def expanded(self, node: Formula) -> Rational:
        """A chain of operations leans to the left, and is walked without recursion."""
        chain = []
        while node.op in ("+", "-", "*") or (node.op == "/" and node.args[1].value):
            chain.append((node.op, node.args[1] if node.op != "/" else apply("^", node.args[1], ZERO - 1)))
            node = node.args[0]
        terms = [self.factor(node)]
        for op, operand in reversed(chain):
            if op in "+-":
                terms.append(self.expanded(operand).scaled(1 if op == "+" else -1))
            else:
                terms = [self.ring.times(self.total(terms), self.expanded(operand))]
        return self.total(terms)

    def factor(self, node: Formula) -> Rational:
        if node.value is not None:
            return self.ring.constant(node.value)
        if node.op == "x":
            return self.ring.variable("x")
        if node.op == "^" and (exponent := node.args[1].integer) is not None and exponent >= 0:
            limits.DEGREE.enforce(exponent)
            if node.args[0].op == "x" and exponent:
                return Polynomial([((("x", exponent),), Fraction(1))])
            return self.ring.power(self.expanded(node.args[0]), exponent)
        raise InputError(
            "it must be a polynomial in x with rational coefficients; round any other constant to a decimal"
        )
