"""Text, numbers and formulas as LaTeX.

The output is ASCII, needs only amsmath, and suits any font encoding. Mathematics comes without dollar signs, and what
is long can break across lines when set inline in a `sloppypar` or a ragged paragraph.
"""

import re
import unicodedata
from fractions import Fraction

from hdsym.model.formula import FUNCTIONS, HALF, ONE, ZERO, Formula
from hdsym.model.grammar import parse_formula
from hdsym.model.numbers import integer_text, rational_text

_PREAMBLE = r"""\documentclass[a4paper]{article}
\IfFileExists{lmodern.sty}{\usepackage[T1]{fontenc}\usepackage{lmodern}}{}
\usepackage[margin=25mm]{geometry}
\usepackage{amsmath,amssymb,amsthm,array,booktabs,longtable}
\begin{document}
"""


def standalone(body: str) -> str:
    """A whole document."""
    return f"{_PREAMBLE}{body.strip()}\n\\end{{document}}\n"


_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma sigma tau upsilon "
    "varphi chi psi omega"
)
_SIGNS = (
    "ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega ≤le ≥ge ≠ne ≈approx ∞infty ∈in ∉notin ⊂subset ∪cup "
    "∩cap ∖setminus ×times ±pm ·cdot √surd →to ∅emptyset"
)
_WORDS = (
    r"\textbackslash ^textasciicircum ~textasciitilde <textless >textgreater |textbar 'textquoteright `textquoteleft "
    "‘textquoteleft ’textquoteright “textquotedblleft ”textquotedblright –textendash —textemdash …dots §S ßss æae ÆAE "
    "œoe ŒOE øo ØO łl ŁL ıi"
)
_CHARACTERS = {
    **{char: f"\\{char}" for char in "#%&_{}"},
    **{char: f"{{{char}}}" for char in "[]*"},  # These could be read as an argument of the command before them.
    **{word[0]: f"\\{word[1:]}{{}}" for word in _WORDS.split()},
    **{sign[0]: f"$\\{sign[1:]}$" for sign in _SIGNS.split()},
    **{chr(ord("α") + k): f"$\\{name}$" for k, name in enumerate(_GREEK.split()) if name != "-"},
    **{char: f"$_{k}$" for k, char in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{char: f"$^{k}$" for k, char in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    "$": r"$\$$",
    '"': r"\texttt{\char34}",
    "−": "$-$",
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)
_UNBROKEN = 12  # A longer word may break anywhere.


def _character(char: str) -> str:
    if char in _CHARACTERS:
        return _CHARACTERS[char]
    if " " <= char <= "~":
        return char
    base, *marks = list(unicodedata.normalize("NFD", char))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"\\texttt{{<U+{ord(char):04X}>}}"


def escape(text: str) -> str:
    """A user's text, for text mode. A character that the basic fonts lack is shown by its code point."""
    words = []
    for word in unicodedata.normalize("NFC", text).split(" "):
        pieces = list(map(_character, word))
        is_long = len(word) + 8 * sum("<U+" in piece for piece in pieces) > _UNBROKEN
        words.append((r"\allowbreak{}" if is_long else "").join(pieces))
    return re.sub(r"([-,])(?=\1)", r"\1{}", " ".join(words))  # Two hyphens or commas would make a ligature.


_UNGROUPED = 20
_GAP = r"\,\allowbreak "


def _grouped(digits: str, first: int = 5) -> str:
    """In groups of five, with breaks in the source too: TeX reads only so long a line."""
    groups = [digits[:first], *(digits[k : k + 5] for k in range(first, len(digits), 5))]
    return (_GAP[:-1] + "\n").join(_GAP.join(groups[k : k + 10]) for k in range(0, len(groups), 10))


def digits_latex(text: str, *, group: bool = False) -> str:
    """A number written as in a certificate, such as `-0.25`, `1.5e-30` or `3/7`. Long ones are always grouped."""
    if "/" in text:
        slash = "/" if len(text) <= _UNBROKEN else r"/\allowbreak "
        return slash.join(digits_latex(part, group=group) for part in text.split("/"))
    mantissa, _, exponent = text.lower().partition("e")
    whole, point, fraction = mantissa.lstrip("-").partition(".")
    if group or len(whole + fraction) > _UNGROUPED:
        whole, fraction = _grouped(whole, len(whole) % 5 or 5), _grouped(fraction)
    power = rf"\cdot 10^{{{int(exponent)}}}" if exponent else ""
    return "-" * text.startswith("-") + whole + point + fraction + power


def number_latex(value: Fraction, *, fraction: bool = False) -> str:
    """Exactly: a decimal where there is one, unless `fraction` is set."""
    if fraction and value.denominator > 1:
        return digits_latex(f"{integer_text(value.numerator)}/{integer_text(value.denominator)}")
    return digits_latex(rational_text(value, scientific=True))


def stated_latex(text: str) -> str:
    """A formula or constant of a certificate. A bare decimal or fraction stays as it is."""
    if re.fullmatch(r"-?(0|[1-9][0-9]*)[./][0-9]+", text):
        return digits_latex(text)
    return formula_latex(parse_formula(text))


def interval_latex(ends: tuple[str, str]) -> str:
    return rf"[{stated_latex(ends[0])},\allowbreak {stated_latex(ends[1])}]"


_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_BOXED = 40  # The longest text of a part that may go under a root, in an exponent or in a built-up fraction.


def formula_latex(formula: Formula, *, display: bool = False) -> str:
    """`display` builds short quotients up with \\frac; otherwise they have a slash."""
    return _formula(with_plain_signs(formula), display)[0]


def _negated(formula: Formula) -> Formula | None:
    """The formula without its minus sign, if it begins with one that governs it all."""
    if formula.value is not None:
        return -formula if formula.value < 0 else None
    return formula.args[1] if formula.op == "-" and formula.args[0] == ZERO else None


def with_plain_signs(formula: Formula) -> Formula:
    """The same value, with `3 - x` for `(-1)*x + 3` and `x - 8` for `x + (-8)`."""
    if not formula.args or formula.abbreviation:
        return formula
    op, args = formula.op, tuple(map(with_plain_signs, formula.args))
    left, right = _negated(args[0]), _negated(args[-1])
    if op in ("*", "/") and left is not None:
        return Formula("-", (ZERO, args[1] if op == "*" and left == ONE else Formula(op, (left, args[1]))))
    if op in ("+", "-") and right is not None:
        return right if args[0] == ZERO else Formula("-" if op == "+" else "+", (args[0], right))
    if op == "+" and left is not None:
        return Formula("-", (args[1], left))
    return Formula(op, args)


def _is_short(formula: Formula) -> bool:
    return formula.size <= _BOXED and len(str(formula)) <= _BOXED


def _formula(formula: Formula, display: bool) -> tuple[str, int]:
    """The LaTeX of a formula, and how tightly it binds."""

    def part(index: int, binding: int, built_up: bool = display) -> str:
        text, own = _formula(formula.args[index], built_up)
        if own >= binding:
            return text
        if r"\frac" in text and _is_short(formula.args[index]):
            return rf"\left({text}\right)"
        return f"({text})" if len(text) <= 2 * _BOXED else f"(\\allowbreak\n{text})\\allowbreak "

    op, args, value = formula.op, formula.args, formula.value
    if value is not None:
        text = str(formula)
        if display and "/" in text and _is_short(formula):
            text = rf"{'-' * (value < 0)}\frac{{{abs(value.numerator)}}}{{{value.denominator}}}"
            return text, _SUM if value < 0 else _POWER
        return digits_latex(text), _SUM if value < 0 else _PRODUCT if "/" in text else _ATOM
    if not args:
        return "x" if op == "x" else r"\pi ", _ATOM
    if formula.abbreviation or op in FUNCTIONS:
        name, argument = formula.abbreviation or (op, args[0])
        name = re.sub("^a(?=.*h$)", "ar", name) if name.endswith("h") else re.sub("^a", "arc", name)
        command = rf"\operatorname{{{name}}}" if name.startswith("ar") and name.endswith("h") else f"\\{name}"
        return command + _formula(Formula("()", (with_plain_signs(argument),)), display)[0], _POWER
    if op == "()":
        return part(0, _ATOM + 1), _ATOM
    if op == "^":
        if args[1] == HALF and _is_short(args[0]):
            return rf"\sqrt{{{part(0, _SUM)}}}", _POWER
        if _is_short(args[1]):
            return f"{part(0, _ATOM)}^{{{part(1, _SUM, False)}}}", _POWER
        return rf"{part(0, _ATOM)}\mathbin{{\mbox{{\textasciicircum}}}}{part(1, _ATOM + 1)}", _PRODUCT
    if op == "/":
        if display and all(map(_is_short, args)):
            return rf"\frac{{{part(0, _SUM, False)}}}{{{part(1, _SUM, False)}}}", _POWER
        return f"{part(0, _POWER if _is_quotient(args[0]) else _PRODUCT)}/{part(1, _POWER)}", _PRODUCT
    if op == "*":
        # 1/2*x must not be read as 1/(2x), nor 2*3^x as 23^x.
        left, right = part(0, _POWER if _is_quotient(args[0]) else _PRODUCT), part(1, _POWER)
        needs_dot = right[0].isdigit() or right.startswith(r"\frac") or not _is_short(formula)
        return left + (r"\cdot " if needs_dot else "") + right, _PRODUCT
    if op == "-" and args[0] == ZERO:
        return f"-{part(1, _PRODUCT)}", _SUM
    return f"{part(0, _SUM)} {op} {part(1, _PRODUCT)}", _SUM


def _is_quotient(formula: Formula) -> bool:
    return formula.op == "/" or (formula.value is not None and formula.value.denominator > 1)
