"""Unicode and LaTeX as they come from a paper, to the few signs that the readers know."""

import re
import unicodedata

from hdsym.model.errors import InputError, excerpt

THIN = "\u2009"  # A space that may group digits. It is kept apart from one that separates numbers.

_SIGNS = str.maketrans(
    dict.fromkeys("−‐‑‒–—﹣", "-")
    | dict.fromkeys("·⋅∙•", "·")
    | dict.fromkeys("∗⁢", "*")
    | dict.fromkeys("÷∕⁄", "/")
    | dict.fromkeys("\u2006\u2009\u200a\u202f", THIN)
    | dict.fromkeys("\u200b\u200e\u200f\u2060\u2061\ufeff", "")
    | {"…": "...", "⋯": "...", "ˆ": "^", "≥": ">=", "⩾": ">=", "º": "°"}
)
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᵏˣ"
_LOWERED = str.maketrans(_SUPERSCRIPTS, "0123456789+-()nkx")
_COMMANDS = (
    dict.fromkeys(("ldots", "dots", "cdots", "dotsc"), "...")
    | dict.fromkeys(("left", "right", "big", "bigl", "bigr", "Big", "Bigl", "Bigr", "displaystyle", "!"), "")
    | dict.fromkeys(("quad", "qquad", " ", ";", ":"), " ")
    | dict.fromkeys(("mod", "bmod", "pmod"), " mod ")
    | dict.fromkeys(("dfrac", "tfrac"), "\\frac")
    | dict.fromkeys(("ge", "geq"), ">=")
    | {",": THIN, "{": "{", "}": "}", "cdot": "·", "times": "×", "pi": "π", "cup": "∪", "infty": "∞", "pm": "±"}
)


def plain_text(text: str) -> str:
    """One line with single spaces. Nothing that could change a value is dropped: an unknown sign stays as it is."""
    if not text.isascii():
        text = "".join(map(_plain_character, text)).translate(_SIGNS)
        text = re.sub(f"[{_SUPERSCRIPTS}]+", lambda run: "^{" + run[0].translate(_LOWERED) + "}", text)
    if not text.isprintable() and re.search(r"\frac|\t(?:frac|imes|an)|\right|\x08mod", text):
        raise InputError(f"{excerpt(text)} has lost a backslash; in Python, write LaTeX in a raw string")
    if "\\" in text:
        text = re.sub(r"\\(?:mathrm|text|operatorname|mathbb)\s*\{\s*([A-Za-z]+)\s*\}", r" \1", text)
        text = re.sub(r"\\([A-Za-z]+|.)", lambda command: _COMMANDS.get(command[1], command[0]), text)
    text = re.sub(r"\s+", lambda space: THIN if space[0].strip(" ") == THIN else " ", text).strip()
    return text.strip("$").strip() if text.startswith("$") and text.endswith("$") else text


def one_line(text: str) -> str:
    """A name or a note, with single spaces, and without invisible marks such as joiners and soft hyphens."""
    return " ".join("".join(character for character in text if unicodedata.category(character) != "Cf").split())


def _plain_character(character: str) -> str:
    """Wide and mathematical letters. NFKC on the whole text would also turn 2² into 22."""
    if unicodedata.decomposition(character).startswith(("<wide>", "<font>")):
        return unicodedata.normalize("NFKC", character)
    return character
