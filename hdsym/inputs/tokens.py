"""The words of a formula, as papers and programs spell them."""

import re
import unicodedata
from typing import NamedTuple

from hdsym.inputs.spelling import THIN
from hdsym.inputs.values import remark
from hdsym.model.errors import InputError, excerpt
from hdsym.model.formula import FUNCTIONS
from hdsym.model.grammar import ABBREVIATIONS, current_parameter

_CIRCULAR = ("sin", "cos", "tan", "sec", "csc", "cot")
TRIGONOMETRIC = (*_CIRCULAR, *(f"{name}h" for name in _CIRCULAR))
# Strict text for each function, with {} for its argument. acot is left out, since books differ on its range.
TEMPLATES = {name: name + "({})" for name in (*FUNCTIONS, *ABBREVIATIONS, "sqrt")} | {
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
    "cis": "exp(i*({}))",
    "conj": "{}",
}
OF_TWO = {"pow": "({0})^({1})", "root": "({0})^(1/({1}))", "rational": "({0})/({1})", "complex": "{0} + ({1})*i"}
_SYNONYMS = (
    {"**": "^", "·": "*", "×": "*", "π": "pi", "deg": "°", "degrees": "°", "ln": "log", "√": "sqrt", "∛": "cbrt"}
    | {".*": "*", "./": "/", ".^": "^", "degree": "°", "cuberoot": "cbrt", "power": "pow", "fraction": "rational"}
    | dict.fromkeys(("nthroot", "sqrtn", "surd"), "root")
    | dict.fromkeys(("conjugate", "bar", "overline"), "conj")
    | {"cosec": "csc", "cosech": "csch", "tg": "tan", "ctg": "cot", "arctg": "atan"}
    | {"sh": "sinh", "ch": "cosh", "th": "tanh", "cth": "coth"}
    | {f"arc{name}": f"a{name}" for name in TRIGONOMETRIC}
    | {f"{prefix}{name}h": f"a{name}h" for name in _CIRCULAR for prefix in ("ar", "arg")}
)
_PHI = ("phi", "\\phi", "\\varphi", "φ", "ϕ", "GoldenRatio")  # With a capital, it may be the reciprocal.
_DIGITS = rf"[0-9]+(?:[ _{THIN}][0-9]+)*"
_TOKEN = (
    rf"(?P<space>\s*)(?:(?P<number>(?:{_DIGITS}(?:\.(?!\.)(?:{_DIGITS})?)?|\.{_DIGITS})(?:(?:[eEdD]|\*\^)[+-]?[0-9]+)?)"
    r"|(?P<logarithm>\\?[Ll]og(?:_\{ ?[0-9]+ ?\}|_(?:10|[0-9])(?![0-9.])|[₀-₉]+|(?:2|10)(?=[(\[]))"
    r"|log_[0-9]+(?![0-9.]))"
    r"|(?P<other>\\?[A-Za-z]+|\*\*|\.[*/^]|(?<=[0-9])//(?=[0-9])|\.\.+|.))"
)
_LIBRARY = r"\b(?:np|numpy|c?math|mp|mpmath|sp|sympy|Base)\.(?=[A-Za-z])|%(?=(?:pi|phi|e|i)\b)"
_NAME = r"(?<![A-Za-z\\]){}(?![A-Za-z])"
_IN_THE_PLANE = {
    r"\^ ?(?:\{ ?(?:\*|\\ast|\\star) ?\}|\*|\\ast\b|\\star\b)": "⋆",
    r"\\(?:bar|overline) z|z[\u0304\u0305]|z_?bar": " z⋆",
    _NAME.format(r"(?:I|j|\\imath|im(?! ?[(\[]))"): "i",
    r"(?<![A-Za-z\\])i(z|pi|sqrt|conj)": r"i \1",
    _NAME.format("(z|pi)i"): r"\1 i",
}
_LETTER = r"([a-cf-hk-zX-Zθ]|\\theta)"  # d, e, i and j may be parts of a number.
_VARIABLE = rf"(?:n_?, ?)?{_LETTER}_?(?:, ?n_?)?"
_ARROW = r"(?:\|?-+>|=>|[→↦⟼]|\\(?:mapsto|longmapsto|to|rightarrow)(?![a-z]))"
_HEAD = r"(?:[A-Za-z]|[α-ω]|\\[a-z]+)(?:_?[0-9n]+|_\{ ?[0-9n]+ ?\}|[₀-₉]+)?"
# A function with its variable and its body.
_DEFINITIONS = (
    rf"(?:{_HEAD} ?:?[:=] ?)?\(?{_VARIABLE}\)? ?{_ARROW}(.*)",
    rf"{_HEAD} ?[(\[] ?{_VARIABLE} ?[)\]] ?:?=(?!=)(.*)",
    rf"@ ?\({_VARIABLE}\)(.*)",
    rf"lambda {_VARIABLE} ?:(.*)",
    rf"Function\[\{{?{_LETTER}\}}?,(.*)\]",
    r"(?=.*?(#1?))(.*)&",
)


class Token(NamedTuple):
    kind: str  # "number", "" at the end, and otherwise the sign or the name in its usual spelling.
    text: str
    space: str


def has_name(text: str, names: str) -> bool:
    """Whether a match of the pattern stands by itself, and not inside a longer name."""
    return re.search(_NAME.format(f"(?:{names})"), text) is not None


def is_complex(text: str) -> bool:
    return has_name(_respelt_for_the_plane(text), "[iⅈz𝑧]")


def with_unit_apart(text: str, has_m: bool = False) -> str:
    """With a space in ni and in. Unless m is an index, im is Julia's name for i."""
    text = re.sub(_NAME.format("(?:([mn])[iIj]|i(n))"), lambda found: f"{found[1] or found[2]} i", text)
    return re.sub(_NAME.format("im"), "m i", text) if has_m else text


def _respelt_for_the_plane(text: str) -> str:
    for pattern, spelling in _IN_THE_PLANE.items():
        text = re.sub(pattern, spelling, text)
    return text


def body_of(text: str, variable: str) -> str:
    """What follows the head of a function, such as `t ->` or `f(t) =`, with the usual variable in place of t."""
    for pattern in _DEFINITIONS if re.search(r"[=>:@&,→↦⟼\\]", text) else ():
        if found := re.fullmatch(pattern, text):
            letter, body = found.groups()
            if (cell := current_parameter()) and letter_of(letter) == cell.name:
                raise InputError(f"its variable is {letter}, which is also the parameter")
            if letter != variable and has_name(body, variable):
                raise InputError(f"its variable is {letter}, so it cannot also hold {variable}")
            return re.sub(_NAME.format(re.escape(letter)), variable, body).strip()
    return text


def _require_clear_conjugates(text: str) -> None:
    """A star after a real number, or before z or a number, can only be a product."""
    stars = re.sub(r"(?<![\w^.])[0-9.]+ ?\* ?(?=[-+])", "", text)
    if re.search(r"(?<!\*)\* ?(?:[-+/)\]}]|$)|z\* (?![0-9.z])|['†]|\.conj", stars):
        raise InputError(
            "a star or a prime here may mean the complex conjugate; write conj(z) for that, "
            "and for a product put the second factor in brackets, as in z*(-0.4)"
        )
    if found := re.search(r"[0-9.]i ?(?:\^|\*\*)", text):
        remark(f"the power after {excerpt(found[0])} is of i alone; for that of a whole number, write (2i)^2")


def tokens_of(text: str, in_plane: bool) -> list[Token]:
    text = re.sub(_LIBRARY, "", text)
    if in_plane and is_complex(text):
        _require_clear_conjugates(text := _respelt_for_the_plane(text).strip())
    if found := re.search(r"(?<![0-9.])[0-9]+·[0-9]+(?![0-9.^]|\*\*)", text):
        raise InputError(f"the dot in {excerpt(found[0])} may be a decimal point or a product; write . or *")
    if found := re.search(r"[·×]\s?10-[0-9]+|[0-9]\s10(?:\^|\*\*|-[0-9])", text):
        raise InputError(f"{excerpt(found[0])} looks like a power of ten that lost a sign; write 2*10^-3 or 2e-3")
    if found := re.search(r"\.[0-9]*\([0-9]+\)", text):
        raise InputError(f"{excerpt(found[0])} may be a period, an uncertainty or a product; write a fraction, or *")
    tokens, parameter = [], cell.name if (cell := current_parameter()) else None
    for match in re.finditer(_TOKEN, text):
        space = " " if match["space"] else ""
        if match["number"]:
            if parameter in ("d", "D") and parameter in match["number"]:
                raise InputError(f"{excerpt(match['number'])} may be one number or a product; write e or *")
            alone = match["number"] == text.lstrip("+-")
            tokens.append(Token("number", _decimal(match["number"], alone), space))
        elif match["logarithm"]:
            tokens.append(Token("log", match["logarithm"], space))
        elif parameter and letter_of(match["other"]) in (parameter, f"{parameter}x"):
            rest = letter_of(match["other"]).removeprefix(parameter)  # As in ax(1 - x).
            tokens += [Token("parameter", parameter, space), *(Token(letter, letter, "") for letter in rest)]
        else:
            tokens.append(Token(_kind_of(match["other"]), match["other"], space))
    return [*tokens, Token("", "", "")]


def letter_of(name: object) -> str:
    """θ and \\theta are called theta. The name may be a sympy symbol."""
    text = str(getattr(name, "name", name)).strip().removeprefix("\\")
    if len(text) == 1 and (spelt := unicodedata.name(text, "")).startswith("GREEK SMALL LETTER "):
        text = spelt.split()[-1].lower()
    return "lambda" if text == "lamda" else text


def _kind_of(text: str) -> str:
    name = text.lower()
    if text in _PHI or name in ("number", "parameter", "phi"):
        return "phi" if text in _PHI else "unknown"
    if name[0] == "\\" and _SYNONYMS.get(name[1:], name[1:]) in TEMPLATES:
        name = name[1:]
    return _SYNONYMS.get(name, name)


def _decimal(text: str, alone: bool) -> str:
    """A number without the gaps between its groups of digits. Irregular groups are probably two numbers."""
    if text.isdigit():
        return text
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
