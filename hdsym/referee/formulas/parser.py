"""The grammar of section 2, and how a formula is spelt."""

import operator
import re
import sys
from collections import deque
from itertools import pairwise
from typing import Any, cast

from hdsym.referee.core.basics import LIMITS, Constant, Segment, about, limit, need, provides, require
from hdsym.referee.core.reading import DECIMAL, quote, read_list, read_rational, read_text
from hdsym.referee.formulas.expressions import HALF, ZERO, Formula, N, X, number

LIMITS.update({"characters in a formula": 100_000, "depth of a formula": 100, "size of an exponent": 10_000})
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
NAMES: dict[str, Formula] = {}  # what the name of a parameter stands for at present
TOKEN = f"{DECIMAL}|[a-z]+|[^ ]"


class Parser:
    """Recursive descent. The plane overrides the operations."""

    def __init__(self, text: Any, names: dict[str, Any]) -> None:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 4000))  # for the deepest formula and its derivatives
        limit("characters in a formula", len(read_text(text, "a formula")))
        self.tokens, self.names = deque([*re.findall(TOKEN, text), "end of formula"]), names

    def parse(self) -> Any:
        value = self.chain(1)
        require(len(self.tokens) == 1, f"unexpected {quote(self.tokens[0])}")
        return value

    def take(self, *choices: str) -> str | None:
        return self.tokens.popleft() if self.tokens[0] in choices else None

    def chain(self, depth: int, signs: str = "+-") -> Any:
        """A sum, or a product if the signs are "*/"."""
        operand = self.unary if signs == "*/" else lambda depth: self.chain(depth, "*/")
        result, length = operand(depth), 1
        while op := self.take(*signs):
            limit("depth of a formula", length := length + 1)
            result = self.combine(op, result, operand(depth))
        return result

    def unary(self, depth: int) -> Any:
        limit("depth of a formula", depth)
        if op := self.take("+", "-"):
            return self.combine(op, ZERO, self.unary(depth + 1))
        base = self.atom(depth)
        return self.power(base, self.unary(depth + 1)) if self.take("^") else base

    def atom(self, depth: int) -> Any:
        if name := self.take(*self.names, "pi"):
            return self.names[name] if name != "pi" else need("pi")()
        if re.fullmatch(DECIMAL, self.tokens[0]):
            return number(read_rational(self.tokens.popleft()))
        function = self.tokens.popleft() if re.fullmatch("[a-z]{3,5}", self.tokens[0]) else None
        require(self.take("("), f"unexpected {quote(self.tokens[0])}")
        u = self.chain(depth + 1)
        require(self.take(")"), "a bracket is not closed")
        return self.call(function, u) if function else u

    def combine(self, op: str, u: Any, v: Any) -> Any:
        return ARITHMETIC[op](u, v)

    def power(self, base: Any, exponent: Any) -> Any:
        limit("size of an exponent", abs(exponent.rational or 0))
        if not exponent.constant:
            need("the function log")  # for its values and its derivative
        return base**exponent

    def call(self, function: str, u: Any) -> Any:
        return u**HALF if function == "sqrt" else need(f"the function {function}")(u)


def read_formula(text: Any, variables: str = "") -> Formula:
    with about(f"in {quote(text)}"):
        return cast(Formula, Parser(text, NAMES | {name: X if name == "x" else N for name in variables}).parse())


@provides("formulas")
def read_real(text: Any) -> Constant:
    if (formula := read_formula(text)).op != "number":
        need("powers")  # and the signs with intervals that come with them
    return formula if formula.rational is None else formula.rational


def read_segment(value: Any) -> Segment:
    left, right = map(read_formula, read_list(value, "an interval", 2, 2))
    return left, right


def spell(value: Any) -> str:
    """A formula, or nested lists of them, from its tokens: the spaces of the file are not kept."""
    if isinstance(value, list):
        return f"[{', '.join(map(spell, value))}]"
    pairs = pairwise(["(", *re.findall(TOKEN, value)])
    return "".join(f" {token} " if token in "+-" and before not in "(+-*/^" else token for before, token in pairs)
