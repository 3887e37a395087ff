"""Formulas in any usual spelling, to the strict grammar. Text that is already strict is kept as it was typed."""

import re
from typing import NamedTuple, NoReturn

from hdsym.inputs.spelling import THIN, plain_text
from hdsym.inputs.values import number_text
from hdsym.model import limits
from hdsym.model.errors import InputError, excerpt
from hdsym.model.formula import FUNCTIONS
from hdsym.model.grammar import ABBREVIATIONS, parse_constant, parse_family, parse_formula
from hdsym.model.numbers import DECIMAL

_CIRCULAR = ("sin", "cos", "tan", "sec", "csc", "cot")
_TRIGONOMETRIC = (*_CIRCULAR, *(f"{name}h" for name in _CIRCULAR))
# Strict text for each function, with {} for its argument. acot is left out, since books differ on its range.
_FUNCTIONS = {name: name + "({})" for name in (*FUNCTIONS, *ABBREVIATIONS, "sqrt")} | {
    "sec": "(1/cos({}))",
    "csc": "(1/sin({}))",
    "cot": "(cos({0})/sin({0}))",
    "sech": "(1/cosh({}))",
    "csch": "(1/sinh({}))",
    "coth": "(1/tanh({}))",
    "asec": "acos(1/({}))",
    "acsc": "asin(1/({}))",
    "asech": "acosh(1/({}))",
    "acsch": "asinh(1/({}))",
    "acoth": "atanh(1/({}))",
    "cbrt": "(({})^(1/3))",
}
_SYNONYMS = (
    {"**": "^", "·": "*", "×": "*", "π": "pi", "deg": "°", "degrees": "°", "ln": "log", "√": "sqrt", "∛": "cbrt"}
    | {"cosec": "csc", "cosech": "csch", "tg": "tan", "ctg": "cot", "arctg": "atan"}
    | {"sh": "sinh", "ch": "cosh", "th": "tanh", "cth": "coth"}
    | {f"arc{name}": f"a{name}" for name in _TRIGONOMETRIC}
    | {f"{prefix}{name}h": f"a{name}h" for name in _CIRCULAR for prefix in ("ar", "arg")}
)
_PHI = ("phi", "\\phi", "\\varphi", "φ", "ϕ", "GoldenRatio")  # With a capital, it may be the reciprocal.
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_CLOSING = {"(": ")", "{": "}", "[": "]"}
_VULGAR = dict(zip("½⅓⅔¼¾⅕⅙⅚⅛", "1/2 1/3 2/3 1/4 3/4 1/5 1/6 5/6 1/8".split(), strict=True))  # noqa: SIM905
_DIGITS = rf"[0-9]+(?:[ _{THIN}][0-9]+)*"
_TOKEN = (
    rf"(?P<space>\s*)(?:(?P<number>(?:{_DIGITS}(?:\.(?!\.)(?:{_DIGITS})?)?|\.{_DIGITS})(?:(?:[eEdD]|\*\^)[+-]?[0-9]+)?)"
    r"|(?P<logarithm>\\?[Ll]og(?:_\{ ?[0-9]+ ?\}|_(?:10|[0-9])(?![0-9.])|[₀-₉]+|(?:2|10)(?=[(\[]))"
    r"|log_[0-9]+(?![0-9.]))"
    r"|(?P<other>\\?[A-Za-z]+|\*\*|\.\.+|.))"
)
_ADVICE = {
    ",": "write a decimal with a point, such as 0.5, and a large number without commas",
    "±": "write the two signs as two formulas",
    "=": "give only the right-hand side",
    "|": "absolute values are not in the grammar",
    "[": "square brackets may mean the integer part; use round ones",
    **dict.fromkeys(
        ("mod", "min", "max", "abs", "floor", "piecewise"),
        'a formula has no cases; give an expanding map in parts, as in [{ on = [0, "1/3"], map = "3x" }, ...]',
    ),
    "%": "write a fraction or a decimal",
    "...": "numbers are exact, so give the digits that you mean, without dots",
}


def formula_text(value: object) -> str:
    text = strict_text(value)
    parse_formula(text)
    return text


def family_text(value: object) -> str:
    """A formula that may hold n."""
    text = strict_text(value, ("x", "n"))
    if isinstance(value, str) and len(set(re.findall("(?<![A-Za-z])[nN](?![A-Za-z])", value))) > 1:
        raise InputError(f"{excerpt(value)} has both N and n; put a number in place of the one that is not the index")
    parse_family(text)
    return text


def constant_text(value: object) -> str:
    text = strict_text(value)
    parse_constant(text)
    return text


def strict_text(value: object, names: tuple[str, ...] = ("x",)) -> str:
    """Text in the syntax of the grammar. It is not evaluated, so it may still pass a limit or divide by zero.

    `names` are the letters that may stand in it.
    """
    if not isinstance(value, str):
        return number_text(value)
    try:
        limits.FORMULA_LENGTH.enforce(len(value))
        if re.fullmatch(rf"-?{DECIMAL}", value):
            return value
        return _Rewriter(plain_text(value), names).whole()
    except InputError as error:
        raise InputError(f"in the formula {excerpt(value)}: {error}") from None


class _Token(NamedTuple):
    kind: str  # "number", "" at the end, and otherwise the sign or the name in its usual spelling.
    text: str
    space: str


def _tokens(text: str) -> list[_Token]:
    if found := re.search(r"(?<![0-9.])[0-9]+·[0-9]+(?![0-9.^]|\*\*)", text):
        raise InputError(f"the dot in {excerpt(found[0])} may be a decimal point or a product; write . or *")
    if found := re.search(r"[·×]\s?10-[0-9]+|[0-9]\s10(?:\^|\*\*|-[0-9])", text):
        raise InputError(f"{excerpt(found[0])} looks like a power of ten that lost a sign; write 2*10^-3 or 2e-3")
    if found := re.search(r"\.[0-9]*\([0-9]+\)", text):
        raise InputError(f"{excerpt(found[0])} may be a period, an uncertainty or a product; write a fraction, or *")
    tokens = []
    for match in re.finditer(_TOKEN, text):
        space = " " if match["space"] else ""
        if match["number"]:
            alone = match["number"] == text.lstrip("+-")
            tokens.append(_Token("number", _decimal(match["number"], alone), space))
        elif match["logarithm"]:
            tokens.append(_Token("log", match["logarithm"], space))
        else:
            tokens.append(_Token(_kind_of(match["other"]), match["other"], space))
    return [*tokens, _Token("", "", "")]


def _kind_of(text: str) -> str:
    name = text.lower()
    if text in _PHI or name in ("number", "phi"):
        return "phi" if text in _PHI else "unknown"
    if name[0] == "\\" and _SYNONYMS.get(name[1:], name[1:]) in _FUNCTIONS:
        name = name[1:]
    return _SYNONYMS.get(name, name)


def _decimal(text: str, alone: bool) -> str:
    """A number without the gaps between its groups of digits. Irregular groups are probably two numbers."""
    mantissa, *exponent = re.split(r"[eEdD]|\*\^", text)
    whole, _, fraction = mantissa.partition(".")
    before, after = (re.split(f"[ _{THIN}]", part) for part in (whole, fraction))
    thousands = len(before[0]) <= 3 and all(len(group) == 3 for group in before[1:]) and (alone or " " not in whole)
    size = len(after[0])
    regular = size >= 3 and all(len(group) == size for group in after[:-1]) and len(after[-1]) <= size + 1
    if (len(before) > 1 and not thousands) or (len(after) > 1 and not regular):
        raise InputError(
            f"{excerpt(text)} may be one number or several; remove the spaces, or put an operator between the numbers"
        )
    marker = "E" if "E" in text else "e"
    return ("".join(before) or "0") + ("." + "".join(after) if fraction else "") + "".join(marker + e for e in exponent)


class _Part(NamedTuple):
    """Strict text, and what may be written straight after it."""

    text: str
    # "number", "atom", "fraction" (from \frac or ½), "power" (its exponent in braces), "open power", or
    # "open call" (a function without brackets).
    shape: str = "atom"

    def enclosed(self) -> str:
        return self.text if self.shape in ("number", "atom", "open call") else f"({self.text})"


def _grouped(text: str) -> _Part:
    return _Part(text if re.fullmatch(rf"{DECIMAL}|x|pi|[a-z]*\([^()]*\)", text) else f"({text})")


class _Rewriter:
    """Recursive descent over a wider grammar. Wherever two readings are usual, it stops and shows how to write each."""

    def __init__(self, text: str, names: tuple[str, ...]) -> None:
        self.tokens, self.names = _tokens(text)[::-1], names
        self.nesting = 0

    @property
    def next(self) -> _Token:
        return self.tokens[-1]

    def take(self) -> _Token:
        return self.tokens.pop()

    def refuse(self, wanted: str) -> NoReturn:
        kind, text, _ = self.next
        advice = _ADVICE.get(kind, "")
        if any(token.kind == "=" for token in self.tokens):
            advice = _ADVICE["="]
        elif not advice and kind.lstrip("\\").isalpha() and not (kind == "number" or self.at_operand()):
            advice = f"the only names are {', '.join(self.names)}, pi, e, phi, log_2, log_10, {', '.join(_FUNCTIONS)}"
        found = excerpt(text, 20) if kind else "the end"
        raise InputError(f"expected {wanted}, found {found}" + (f"; {advice}" if advice else ""))

    def whole(self) -> str:
        text = self.sum()
        if self.next.kind:
            self.refuse("an operator")
        return text

    def at_operand(self) -> bool:
        kind = self.next.kind
        return (
            kind in ("number", *self.names, "pi", "e", "phi", "(", "{", "\\frac")
            or kind in _FUNCTIONS
            or kind in _VULGAR
        )

    def operator(self) -> str:
        sign = self.take()
        return sign.space + sign.kind + self.next.space

    def sum(self) -> str:
        parts = [self.product()]
        while self.next.kind in ("+", "-"):
            parts += [self.operator(), self.product()]
        return "".join(parts)

    def product(self) -> str:
        last, divided = self.unary(), False
        parts = [last.text]
        while self.next.kind in ("*", "/", "°") or self.at_operand():
            kind = self.next.kind
            if kind == "°":
                if divided or not (
                    last.shape == "number" or re.fullmatch(rf"-?(?:{DECIMAL}|\([-0-9./]+\))", last.text)
                ):
                    self.refuse("a plain number before the degree sign")
                self.take()
                parts.append("*pi/180")
                last, divided = _Part(""), True
                continue
            if kind in ("*", "/"):
                parts.append(self.operator())
                if last.shape == "open call" and not last.text.lstrip("+- ").startswith("sqrt"):
                    self.require_closed(last)
            else:
                self.require_plain_product(last, divided)
                parts.append("*")
            last, divided = self.unary(), kind == "/"
            parts.append(f"({last.text})" if divided and last.shape == "fraction" else last.text)
        return "".join(parts)

    def require_closed(self, call: _Part) -> None:
        """`log 2/log 3` is clear, but `sin x/3` and `√2x` are not."""
        if self.next.kind not in _FUNCTIONS:
            raise InputError(f"it is not clear where the argument of {excerpt(call.text)} ends; put it in brackets")

    def require_plain_product(self, last: _Part, divided: bool) -> None:
        kind, text, space = self.next
        if divided:
            raise InputError(
                f"{excerpt(text, 20)} may or may not belong to the denominator before it; "
                "write 1/(2*x) or (1/2)*x, for example, and not 1/2x"
            )
        if kind == "number":
            raise InputError(
                f"the number {excerpt(text, 20)} needs an operator before it: ^ for a power, * for a product"
            )
        if last.shape == "number" and (kind in _VULGAR or (kind == "\\frac" and self.at_numeric_fraction())):
            raise InputError("a number before a fraction may be a sum or a product; write + or *")
        if last.shape == "number" and kind == "e" and self.tokens[-2].kind != "^":
            raise InputError("e after a number may be an exponent or Euler's number; write 2e-3 or 2*exp(1)")
        if last.shape == "open power" and not space and kind != "(":
            raise InputError(f"{excerpt(text, 20)} may or may not belong to the exponent before it; use brackets or *")
        if last.shape == "open call":
            self.require_closed(last)

    def at_numeric_fraction(self) -> bool:
        ahead = [token.kind for token in self.tokens[-2:-8:-1]]
        return ahead[0] == "number" or ahead == ["{", "number", "}"] * 2

    def unary(self) -> _Part:
        limits.FORMULA_DEPTH.enforce(self.nesting)
        self.nesting += 1
        if self.next.kind in ("+", "-"):
            sign = self.take().kind + self.next.space
            operand = self.unary()
            part = operand._replace(text=sign + operand.text)
        else:
            part = self.power()
        self.nesting -= 1
        return part

    def power(self) -> _Part:
        euler = self.next.kind == "e"
        base = self.atom()
        if self.next.kind != "^":
            return base
        if base.shape == "open call":
            raise InputError(f"the power may be inside or outside {excerpt(base.text)}; put the argument in brackets")
        sign, opening = self.operator(), self.next.kind
        closed, exponent = opening in ("{", "("), self.unary()
        if opening == "{" and exponent.shape.endswith("power"):
            raise InputError("a second exponent may apply to the first or to the whole power; use brackets")
        text = exponent.enclosed() if exponent.shape == "fraction" else exponent.text
        if euler:
            text = f"exp{text}" if closed and exponent.shape == "atom" and text[0] == "(" else f"exp({text})"
        else:
            text = base.enclosed() + sign + text
        if exponent.shape == "open call":
            return _Part(text, "open call")
        return _Part(text, "power" if closed else "open power")

    def bracketed(self) -> str:
        opening = self.take().kind
        inner = self.next.space + self.sum() + self.next.space
        if self.next.kind != _CLOSING[opening]:
            self.refuse(f"an operator or {_CLOSING[opening]!r}")
        self.take()
        return inner if opening == "(" else inner.strip()

    def atom(self) -> _Part:
        kind = self.next.kind
        if not self.at_operand():
            self.refuse(f"a number, {', '.join(self.names)}, pi, a function or '('")
        if kind in ("(", "{"):
            return _Part(f"({self.bracketed()})") if kind == "(" else _grouped(self.bracketed())
        token = self.take()
        if kind in _FUNCTIONS:
            return self.call(token)
        if kind == "\\frac":
            return _Part(f"{self.latex_argument()}/{self.latex_argument()}", "fraction")
        if kind == "phi":
            if self.next.kind == "(":
                raise InputError("phi is the golden ratio, and no function; for a product, write *")
            return _Part("((1 + sqrt(5))/2)")
        if kind in _VULGAR:
            return _Part(_VULGAR[kind], "fraction")
        return _Part(token.text, "number") if kind == "number" else _Part("exp(1)" if kind == "e" else kind)

    def latex_argument(self) -> str:
        """A group in braces, or one character, as in \\frac12."""
        kind, text, _ = self.next
        if kind == "{":
            return _grouped(self.bracketed()).text
        if not (kind in (*self.names, "pi") or (kind == "number" and text.isdigit() and len(text) <= 2)):
            self.refuse("'{'")
        self.take()
        if kind == "number" and text[1:]:
            self.tokens.append(_Token("number", text[1:], ""))
        return text[0] if kind == "number" else kind

    def call(self, function: _Token) -> _Part:
        name, template = function.kind, self.template(function)
        if function.text == "\\sqrt" and self.next.kind == "[":
            order = _grouped(self.bracketed()).text
            return _Part(f"{self.latex_argument()}^(1/{order})", "power")
        if self.next.kind in _CLOSING:
            return _Part(template.format(self.bracketed()))
        # Without a space, log2 and log10 name other functions.
        if self.next.kind not in ("number", *self.names, "pi", "phi") or (
            function.text.lower() == "log" and self.next.kind == "number" and not self.next.space
        ):
            self.refuse(f"'(' after {name}")
        return _Part(template.format(self.atom().text), "open call")

    def template(self, function: _Token) -> str:
        """With the base of log_2, the inverse of sin^-1, or the power of sin^2."""
        template = _FUNCTIONS[function.kind]
        if base := re.sub("[^0-9]", "", function.text.translate(_SUBSCRIPTS)):
            return f"({template}/log({base}))"
        if self.next.kind != "^" or function.kind not in _TRIGONOMETRIC:
            return template
        self.take()
        if self.next.kind in ("{", "("):
            power = self.bracketed().strip()
        else:
            power = (self.take().kind if self.next.kind == "-" else "") + self.take().text if self.tokens[2:] else ""
        if power == "-1" and f"a{function.kind}" in _FUNCTIONS:
            return _FUNCTIONS[f"a{function.kind}"]
        if not re.fullmatch("[1-9]", power):
            raise InputError(f"write the power of {function.kind} after its argument, as in {function.kind}(x)^2")
        return f"({template}^{power})"
