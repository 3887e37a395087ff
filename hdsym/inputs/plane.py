"""Systems in the plane, in any usual spelling. A system whose constants are all real stays on the line."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from hdsym.checker.constants import sign
from hdsym.inputs.formulas import constant_text, strict_text
from hdsym.inputs.spelling import plain_text
from hdsym.inputs.tables import Table, known_keys
from hdsym.inputs.values import each, is_list, items_of, located, number_text
from hdsym.model import limits
from hdsym.model.description import Description
from hdsym.model.errors import InputError, excerpt
from hdsym.model.formula import Formula
from hdsym.model.grammar import parse_constant
from hdsym.model.json_values import Word
from hdsym.model.kinds.gaussian import Digit, digit_text
from hdsym.model.plane.formulas import IMAGINARY_UNIT, parse_complex, parse_complex_constant, read_complex
from hdsym.model.plane.geometry import moebius_of_formula

_CONJUGATION = r"(?:\\?(?:conjugate|conj|Conjugate|overline|bar))\s*([({\[])"
_SPELLINGS = {
    r"\\(?:bar|overline) z|z[\u0304\u0305]|z_?bar|z\^\*|z\^\{\*\}": " zbar",
    r"(?<![A-Za-z\\])(?:I|j|ⅈ)(?![A-Za-z])": "i",
    r"(?<![A-Za-z\\])i(z|pi|sqrt)": r"i \1",
    r"(?<![A-Za-z\\])(z|pi)i(?![A-Za-z])": r"\1 i",
}
_NAME = r"(?<![A-Za-z\\])(?:zbar|z|i)(?![A-Za-z])"


def _conjugated(text: str) -> str:
    """Carry each conjugation inward. Every function that takes a complex argument commutes with it."""
    while opening := list(re.finditer(_CONJUGATION, text))[-1:]:
        start, depth = opening[0].end(), 1
        for end in range(start, len(text)):
            depth += (text[end] in "({[") - (text[end] in ")}]")
            if not depth:
                break
        if depth:
            raise InputError("a bracket is not closed")
        inner = re.sub(_NAME, lambda name: {"z": "zbar", "zbar": "z", "i": "(-i)"}[name[0]], text[start:end]).strip()
        text = f"{text[: opening[0].start()]}{f' {inner} ' if inner.isalpha() else f'({inner})'}{text[end + 1 :]}"
        limits.FORMULA_LENGTH.enforce(len(text))
    return text


def complex_text(value: Any) -> str:
    """Text in the syntax of complex formulas."""
    value = value.item() if hasattr(value, "dtype") and not is_list(value) else value
    if isinstance(value, complex):
        return _joined(parse_constant(number_text(value.real)), parse_constant(number_text(value.imag)))
    if isinstance(value, str):
        limits.FORMULA_LENGTH.enforce(len(value))
        value = plain_text(value)
        for pattern, spelling in _SPELLINGS.items():
            value = re.sub(pattern, spelling, value)
        value = _conjugated(value).strip()
    return strict_text(value, names=("i", "z", "zbar")).replace("zbar", "conj(z)")


def _joined(real: Formula, imaginary: Formula) -> str:
    if imaginary.value == 0:
        return str(real)
    is_negative = imaginary.value is not None and imaginary.value < 0
    part = (-imaginary if is_negative else imaginary) * IMAGINARY_UNIT
    return str(real - part if is_negative else real + part)


def _constant(value: object) -> str:
    """A complex constant, or a point [x, y]."""
    if is_list(value):
        if len(parts := list(items_of(value))) != 2:
            raise InputError("a point is a complex number, or a pair [x, y]")
        return _joined(*(parse_constant(constant_text(part)) for part in parts))
    parse_complex_constant(text := complex_text(value))
    return text


def _disc(value: object) -> Table:
    """As {centre, radius}, as [x, y, r], or by the two ends of a diameter on the real line."""
    if isinstance(value, Mapping):
        keys = known_keys(value, "it", ("centre", "radius"), ("centre", "radius"))
        return {"centre": _constant(keys["centre"]), "radius": constant_text(keys["radius"])}
    if len(parts := list(items_of(value, "{ centre = 0, radius = 1 } or [x, y, r]"))) != 3:
        raise InputError("in the plane, write a circle as [x, y, r] or as { centre = 0, radius = 1 }")
    return {"centre": _constant(parts[:2]), "radius": constant_text(parts[2])}


def _map(value: object) -> str:
    text = complex_text(value)
    moebius_of_formula(parse_complex(text), excerpt(text), sign)
    return text


def _maps(value: object) -> list[str]:
    if isinstance(value, str):
        value = re.split(r"[;\n]|(?<![0-9\\]),|(?<!\\),(?![0-9])", value.strip())
    maps = list(items_of(value, "a list of formulas"))
    limits.BRANCHES.enforce(len(maps))
    return each(_map, maps, "map")


def _matrix(value: object) -> list[list[str]]:
    rows = [list(items_of(row, "a row of a matrix")) for row in items_of(value, "a matrix [[a, b], [c, d]]")]
    if [len(row) for row in rows] != [2, 2]:
        raise InputError("expected a matrix [[a, b], [c, d]], with two rows of two")
    return [[_constant(entry) for entry in row] for row in rows]


def _digit(value: object) -> Digit:
    if isinstance(value, str) and re.search(r"\.\.|…|∞|dots|inf|\b[mnk]i?\b|all|integers", value):
        raise InputError(
            f"{excerpt(value)} is not one digit; in the plane an alphabet must be finite, with each digit listed"
        )
    number = read_complex(_constant(value), sign)
    if number.re.integer is None or number.im.integer is None or number.re.integer < 1:
        raise InputError(
            f"{excerpt(_constant(value))} is not a Gaussian integer with a real part of at least 1; "
            "other maps 1/(z + b) can be given under `maps`, with a `disc`"
        )
    return number.re.integer, number.im.integer


def _digits(value: Any) -> list[str]:
    if isinstance(value, str):
        value = re.split("[,;]", re.sub(r"^[{\[](.*)[}\]]$", r"\1", plain_text(value)))
    digits = each(_digit, list(value) if isinstance(value, set | frozenset) else value, "digit", "a list of digits")
    return list(map(digit_text, sorted(set(digits))))


def gaussian_words(description: Description, value: object) -> list[Word]:
    """Words of digits, such as [["1", "1+i"]] or "1 1+i; 2 2", as words of their places in the alphabet."""
    places = {digit: place for place, digit in enumerate(map(_digit, description.to_json()["gaussian"]), 1)}

    def place(item: object) -> int:
        if (digit := _digit(item)) not in places:
            raise InputError(f"{digit_text(digit)} is not a digit of the alphabet")
        return places[digit]

    def word(item: object) -> Word:
        if not is_list(item):
            text = plain_text(item) if isinstance(item, str) else complex_text(item)
            item = re.split(" ?, ?| ", re.sub(" ?([+*-]) ?", r"\1", text.strip("() ")))
        if not (symbols := tuple(each(place, item, "digit"))):
            raise InputError("it is empty")
        return symbols

    if isinstance(value, str):
        value = [part for part in value.split(";" if ";" in value else ",") if part.strip()]
    items = list(items_of(value, "a list of words"))
    words = each(word, items, "word")
    if len(words) > 1 and all(len(each) == 1 for each in words) and not any(map(is_list, items)):
        raise InputError('this may be one word or several; write each as "1 1+i", or as a list in its own brackets')
    return words


def _parameter(value: object) -> object:
    """c, from z^2 + c or by itself; or a disc of its values."""
    if isinstance(value, Mapping):
        return _disc(value)
    if isinstance(value, str) and re.search(r"(?<![A-Za-z\\])c(?![A-Za-z])", value):
        raise InputError('give the value of c, as in "z^2 - 1"; the key `within` widens it to a disc')
    if is_list(value) or "z" not in (text := complex_text(value)):
        return _constant(value)
    square = r"z ?(?:\^ ?(?:2(?![0-9.eE])|\(2\))|\* ?z)(?! ?\^)"
    linear, count = re.subn(square, "z", text)
    if count == text.count("z") - len(re.findall(r"z ?\* ?z", text)) == 1 and not re.search(r"/ ?z ?\*", text):
        parse_complex_constant(re.sub(square, "pi", text))  # A fault in c has its own message.
        with suppress(InputError):  # With z in place of its square, the formula must be z + c.
            matrix = moebius_of_formula(parse_complex(linear), "", sign)
            if not matrix.anticonformal and matrix.c.is_zero(sign) and (matrix.a - matrix.d).is_zero(sign):
                return str(parse_complex_constant(re.sub(square, "0", text)))
    raise InputError(
        f"{excerpt(text)} is not of the form z^2 + c, and other maps cannot be treated; "
        "the Julia set of az^2 + bz + d has the same dimension as that with c = ad + b/2 - b^2/4"
    )


# For each key that defines a kind: its name in a certificate, its reader, and the other keys that it takes.
_KINDS: dict[str, tuple[str, Callable[[Any], object], tuple[str, ...]]] = {
    "alphabet": ("gaussian", _digits, ("forbid",)),
    "disc": ("disc", _disc, ("maps", "forbid", "matrix")),
    "circles": ("reflections", lambda value: each(_disc, value, "circle"), ()),
    "generators": ("schottky", lambda value: each(_matrix, value, "generator"), ()),
    "julia": ("julia", _parameter, ("within",)),
}
_SYNONYMS = {own: key for key, (own, _, _) in _KINDS.items()} | {"moebius": "maps"}


def planar_keys(stated: Table, shared: Mapping[str, Callable[[Any], object]]) -> Table:
    """The `system` of a certificate, but for `forbid`; or the keys of a system on the line, if all is real after all.

    `shared` has the readers of the keys that mean the same as on the line.
    """
    keys = {_SYNONYMS.get(key, key): value for key, value in stated.items()}
    if len(keys) < len(stated):
        raise InputError("the system has one key twice, under different names")
    kind = next((key for key in _KINDS if key in keys), None)
    if kind is None:
        raise InputError("maps in z need a `disc`, such as { centre = 0, radius = 1 }, and `within` needs `julia`")
    own, read, others = _KINDS[kind]
    for key in keys:
        if key not in (kind, *others, "name"):
            taken = ", ".join((*others, "name"))
            raise InputError(f"the key {key!r} does not go with {kind!r} in the plane, which takes {taken}")
    if kind == "disc" and "maps" not in keys:
        raise InputError("a system with 'disc' lacks the key 'maps'")
    data: Table = {}
    for key, value in keys.items():
        with located(key):
            if key == kind:
                data[own] = read(value)
            elif key != "forbid":
                reader = {"maps": _maps, "within": constant_text}.get(key) or shared[key]
                data["moebius" if key == "maps" else key] = reader(value)
    if "within" in data:
        if isinstance(data["julia"], dict):
            raise InputError("the disc of values of c has a radius already, so `within` does not go with it")
        data["julia"] = {"centre": data["julia"], "radius": data.pop("within")}
    return _on_the_line(data) or data


def _on_the_line(data: Table) -> Table | None:
    def real(text: str) -> str | None:
        number = read_complex(text, sign)
        return str(number.re) if sign(number.im) == 0 else None

    rest = {key: value for key, value in data.items() if key == "name"}
    if "gaussian" in data and not any("i" in digit for digit in data["gaussian"]):
        return rest | {"alphabet": data["gaussian"]}
    if "reflections" in data and all(centres := [real(disc["centre"]) for disc in data["reflections"]]):
        return rest | {
            "circles": [[x, 0, disc["radius"]] for x, disc in zip(centres, data["reflections"], strict=True)]
        }
    matrices = [[list(map(real, row)) for row in matrix] for matrix in data.get("schottky", ())]
    return rest | {"generators": matrices} if matrices and all(all(row) for rows in matrices for row in rows) else None
