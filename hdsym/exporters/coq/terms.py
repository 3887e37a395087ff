"""Numbers, lists and formulas as Coq terms. Only parsed values come here, so no text of the user's becomes code."""

from collections.abc import Iterable
from fractions import Fraction

from hdsym.checker.constants import sign
from hdsym.exporters.coq.exact import Arithmetic
from hdsym.exporters.coq.scope import NotCovered
from hdsym.exporters.scripts import filled
from hdsym.model.errors import excerpt
from hdsym.model.formula import HALF, ONE, ZERO, Formula
from hdsym.model.limits import Limit
from hdsym.model.numbers import decimal_places, fixed_text, integer_text

_FUNCTIONS = {"exp": "exp", "log": "ln", "sin": "sin", "cos": "cos", "tan": "tan", "atan": "atan"}
_SUM, _PRODUCT, _POWER, _CALL, _ATOM = range(5)
_WIDTH = 116
_EXPONENT = Limit("for Coq, the size of an integer exponent", 5_000)
_SIZE = Limit("for Coq, the number of operations in a formula", 2_000)


def listed(items: Iterable[object]) -> str:
    return f"[{'; '.join(map(str, items))}]"


def column(items: Iterable[str]) -> str:
    """A list with a line for each item."""
    lines = ";\n".join(wrapped(item, "  ") for item in items)
    return f"[\n{lines}\n]" if lines else "[]"


def wrapped(text: str, indent: str = "") -> str:
    return "\n".join(filled(line, _WIDTH, indent, indent + "    ") for line in text.split("\n"))


def comment(text: str) -> str:
    """Coq reads nested comments and strings even within a comment, so neither may open or close in it."""
    safe = " ".join(text.replace('"', "'").replace("(*", "( *").replace("*)", "* )").split())
    return wrapped(f"(** {safe} *)")


def rational(value: Fraction) -> str:
    """In the scope of Q."""
    places = decimal_places(value)
    if places is None:
        return f"({integer_text(value.numerator)} # {integer_text(value.denominator)})"
    return f"({fixed_text(value, places)})" if value < 0 else fixed_text(value, places)


def irrational(arithmetic: Arithmetic) -> str:
    function, argument = arithmetic
    if function in _FUNCTIONS:
        return f"ValueOf {_FUNCTIONS[function].capitalize()} {rational(argument)}"
    return "ThePi" if function == "pi" else f"RootOf {rational(argument)}"


def real(formula: Formula, places: int | None = None) -> str:
    """As a mathematician writes it in Coq, in the variable x. A rational is a decimal if `places` is given."""
    return _Printer(False, places).text(formula, _SUM)


def data(formula: Formula, places: int | None = None) -> str:
    """As an argument of the type `formula`, whose value is, by computation, the term that `real` gives."""
    return _Printer(True, places).text(formula, _ATOM)


class _Printer:
    def __init__(self, as_data: bool, places: int | None) -> None:
        self.as_data, self.places = as_data, places

    def text(self, formula: Formula, binding: int) -> str:
        _SIZE.enforce(formula.size)
        text, own = self._node(formula)
        return text if own >= binding else f"({text})"

    def _literal(self, constructor: str, digits: str) -> tuple[str, int]:
        if self.as_data:
            return f"{constructor} {f'({digits})' if digits[0] == '-' else digits}", _CALL
        return digits, _SUM if digits[0] == "-" else _ATOM

    def _number(self, value: Fraction) -> tuple[str, int]:
        top, bottom = (self._literal("Int", integer_text(part)) for part in value.as_integer_ratio())
        if value.denominator == 1:
            return top
        places = self.places or decimal_places(value)
        if places and (self.places or value.denominator > 8):
            return self._literal("Rat", fixed_text(value, places))
        return f"{top[0]} / {bottom[0]}", _SUM if value < 0 else _PRODUCT

    def _call(self, name: str, argument: Formula) -> tuple[str, int]:
        return f"{'Call ' + name.capitalize() if self.as_data else name} {self.text(argument, _ATOM)}", _CALL

    def _node(self, formula: Formula) -> tuple[str, int]:
        op = formula.op
        if formula.value is not None:
            return self._number(formula.value)
        if not formula.args:
            return {"x": ("x", "X"), "pi": ("PI", "Pi")}[op][self.as_data], _ATOM
        left, right = formula.args[0], formula.args[-1]
        if op in _FUNCTIONS:
            return self._call(_FUNCTIONS[op], left)
        if op == "^":
            return self._power(left, right)
        if op == "-" and left == ZERO:
            return f"- {self.text(right, _POWER)}", _SUM
        if op in ("+", "-"):
            return f"{self.text(left, _SUM)} {op} {self.text(right, _PRODUCT)}", _SUM
        if op in ("*", "/"):
            return f"{self.text(left, _PRODUCT)} {op} {self.text(right, _POWER)}", _PRODUCT
        raise NotCovered(f"Coq's Interval library does not know the function in {excerpt(str(formula))}")

    def _power(self, base: Formula, exponent: Formula) -> tuple[str, int]:
        if (count := exponent.integer) is not None:
            _EXPONENT.enforce(abs(count))
            power = f"{self.text(base, _CALL if self.as_data else _ATOM)} ^ {abs(count)}"
            return (power, _POWER) if count >= 0 else (f"{self.text(ONE, _CALL)} / {power}", _PRODUCT)
        if not base.has_x and sign(base) <= 0:
            raise NotCovered(f"{excerpt(str(base))} is 0 and has a fractional power, which Coq defines otherwise")
        if exponent == HALF:
            return self._call("sqrt", base)
        return f"{'Power' if self.as_data else 'Rpower'} {self.text(base, _ATOM)} {self.text(exponent, _ATOM)}", _CALL
