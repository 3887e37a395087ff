"""The grammar of formulas. Text becomes a tree here and is never run."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from typing import ClassVar

from hdsym.model import limits
from hdsym.model.errors import InputError, excerpt
from hdsym.model.formula import FUNCTIONS, HALF, PI, Formula, N, Parameter, X, apply, number
from hdsym.model.numbers import DECIMAL, parse_rational

# Functions that the grammar spells out, so that a checker need not know them.
ABBREVIATIONS = {
    "sinh": "(exp(x) - 1/exp(x))/2",
    "cosh": "(exp(x) + 1/exp(x))/2",
    "tanh": "1 - 2/(exp(x)^2 + 1)",
    "asin": "2*atan(x/(1 + sqrt(1 - x^2)))",
    "acos": "pi/2 - 2*atan(x/(1 + sqrt(1 - x^2)))",
    "asinh": "log(x + sqrt(x^2 + 1))",
    "acosh": "log(x + sqrt(x^2 - 1))",
    "atanh": "log((1 + x)/(1 - x))/2",
}
_TOKEN = re.compile(rf"{DECIMAL}|[A-Za-z_]+|[^ ]")
_PARAMETER: ContextVar[Parameter | None] = ContextVar("parameter", default=None)


@contextmanager
def parameter_as(parameter: Parameter | None) -> Iterator[None]:
    """Meanwhile its name is one more atom of the grammar. At any other time, a text that holds the name is refused."""
    token = _PARAMETER.set(parameter)
    try:
        yield
    finally:
        _PARAMETER.reset(token)


def current_parameter() -> Parameter | None:
    return _PARAMETER.get()


def parse_formula(text: str) -> Formula:
    return Parser.parse(text, current_parameter())


def parse_family(text: str) -> Formula:
    return _FamilyParser.parse(text, current_parameter())


def parse_constant(text: str) -> Formula:
    formula = parse_formula(text)
    if formula.has_x:
        raise InputError(f"{excerpt(text)} must be a constant, without x")
    return formula


class Parser:
    """Recursive descent, with a method for each rule in docs/certificate.md."""

    atoms: ClassVar[dict[str, Formula]] = {"x": X, "pi": PI}

    def __init__(self, text: str, parameter: Parameter | None = None) -> None:
        self.tokens, self.parameter = _TOKEN.finditer(text), parameter
        self.nesting = 0
        self.next, self.column = "", 0
        self.take()

    @classmethod
    @lru_cache(maxsize=4096)
    def parse(cls, text: str, parameter: Parameter | None = None) -> Formula:
        """The result is remembered, so the rules of a subclass must depend on nothing else."""
        try:
            limits.FORMULA_LENGTH.enforce(len(text))
            parser = cls(text, parameter)
            formula = parser.sum()
            parser.expect("", "an operator")
        except InputError as error:
            raise InputError(f"in the formula {excerpt(text)}: {error}") from None
        return formula

    def take(self) -> str:
        taken, match = self.next, next(self.tokens, None)
        self.next, self.column = (match.group(), match.start() + 1) if match else ("", 0)
        return taken

    def expect(self, token: str, wanted: str) -> None:
        if self.next != token:
            found = f"{excerpt(self.next, 20)} at character {self.column}" if self.next else "the end"
            raise InputError(f"expected {wanted}, found {found}")
        self.take()

    def node(self, op: str, *args: Formula) -> Formula:
        formula = apply(op, *args)
        limits.FORMULA_DEPTH.enforce(formula.depth)
        return formula

    def sum(self) -> Formula:
        formula = self.product()
        while self.next in ("+", "-"):
            formula = self.node(self.take(), formula, self.product())
        return formula

    def product(self) -> Formula:
        formula = self.unary()
        while self.next in ("*", "/"):
            formula = self.node(self.take(), formula, self.unary())
        return formula

    def unary(self) -> Formula:
        limits.FORMULA_DEPTH.enforce(self.nesting)
        self.nesting += 1
        if self.next in ("+", "-"):
            formula = self.node(self.take(), number(0), self.unary())
        else:
            formula = self.atom()
            if self.next == "^":
                formula = self.node(self.take(), formula, self.unary())
        self.nesting -= 1
        return formula

    def atom(self) -> Formula:
        if re.fullmatch(DECIMAL, self.next):
            return number(parse_rational(self.take()))
        if self.next in self.atoms:
            return self.atoms[self.take()]
        if self.parameter and self.next == self.parameter.name:
            self.take()
            return Formula(self.parameter)
        name = self.take() if self.next in (*FUNCTIONS, *ABBREVIATIONS, "sqrt") else ""
        self.expect("(", "'('" if name else "a number, x, pi, '(' or a function such as sqrt, exp, log or sin")
        inner = self.sum()
        self.expect(")", "an operator or ')'")
        if name == "sqrt":
            return self.node("^", inner, HALF)
        if name in ABBREVIATIONS:
            spelt = parse_formula(ABBREVIATIONS[name]).at(inner)
            limits.FORMULA_DEPTH.enforce(spelt.depth)
            return Formula(spelt.op, spelt.args, abbreviation=(name, inner))
        return self.node(name, inner) if name else inner


class _FamilyParser(Parser):
    atoms: ClassVar[dict[str, Formula]] = Parser.atoms | {"n": N}
