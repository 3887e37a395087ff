"""Complex continued fractions. If the digits are all real after all, the set stays on the line."""

import math
import re
from collections.abc import Iterator, Mapping, Set
from contextlib import suppress
from itertools import product
from typing import cast

from hdsym.checker.constants import sign
from hdsym.inputs.alphabets import alphabet_text
from hdsym.inputs.formulas import as_written, point_text, strict_text
from hdsym.inputs.indices import Run, runs
from hdsym.inputs.polynomials import degree_in
from hdsym.inputs.spelling import plain_text
from hdsym.inputs.tables import Table, known_keys, read_keys
from hdsym.inputs.tokens import has_name, with_unit_apart
from hdsym.inputs.values import each, is_list, located, natural, parts_of, remark, split_at, without_brackets
from hdsym.inputs.words import WordReader
from hdsym.model import limits
from hdsym.model.description import Description
from hdsym.model.errors import InputError, excerpt
from hdsym.model.json_values import Word
from hdsym.model.kinds.gaussian import Digit, GaussianDigits, digit_text
from hdsym.model.plane.formulas import Z_BAR, Z, parse_complex, read_complex

_INDICES = ("m", "n")
Cone = tuple[Digit, list[str]]  # The first digit, and the steps as a certificate spells them. A single digit has none.


def gaussian(keys: Table) -> Table:
    indices = read_keys(keys, m=runs, n=runs)
    with located(key := "gaussian" if "gaussian" in keys else "alphabet"):
        cones, used = _cones(keys[key], indices)
    for name in (name for name in indices if name not in used):
        raise InputError(f"the key {name!r} is not used: no digit has {name}")
    digits, families = [first for first, steps in cones if not steps], [cone for cone in cones if cone[1]]
    if key == "gaussian" and not families and keys[key] == list(map(digit_text, digits)):  # As in a certificate.
        _require_no_places(keys.get("forbid"), digits)
    digits = sorted(set(digits))
    if all(first[1] == 0 and len(steps) <= 1 and all(map(str.isdigit, steps)) for first, steps in cones):
        parts = [real for real, _ in digits] + [f"{first[0]}.. step {step}" for first, (step,) in families]
        return read_keys(keys, known_up_to=lambda value: str(natural(value))) | {"alphabet": alphabet_text(parts)}
    if "known_up_to" in keys:
        raise InputError("the key 'known_up_to' does not go with digits that are not real")
    if families and "forbid" in keys:
        raise InputError("the key 'forbid' does not go with infinitely many digits that are not all real")
    tables = [{"first": digit_text(first), "steps": steps} for first, steps in families]
    return {"gaussian": [*map(digit_text, digits), *tables]}


def _cones(value: object, indices: Mapping[str, list[Run]]) -> tuple[list[Cone], set[str]]:
    """With the names of the indices that occur."""
    used: set[str] = set()

    def read(item: object) -> list[Cone]:
        if isinstance(item, Mapping) and "first" in item:  # As a certificate spells a family.
            own = known_keys(item, "it", ("first", "steps"), ("first", "steps"))
            first = _digit(own["first"])
            return [(first, each(_step, parts_of(own["steps"], "one or two steps", sizes=(1, 2)), "step"))]
        if isinstance(item, str) and ":" not in item:
            rule = with_unit_apart(plain_text(item), "m" in indices)
            if names := [name for name in _INDICES if has_name(rule, name)]:
                used.update(names)
                return list(_cones_of_rule(rule, names, indices))
        return [(_digit(item), [])]

    if isinstance(value, str):
        value = split_at(without_brackets(plain_text(value)).rstrip(",;"), "[,;]")
    items = each(read, list(value) if isinstance(value, Set) else value, "digit", "a list of digits", limits.BRANCHES)
    limits.BRANCHES.enforce(sum(map(len, items)))
    return [cone for own in items for cone in own], used


def _cones_of_rule(rule: str, names: list[str], indices: Mapping[str, list[Run]]) -> Iterator[Cone]:
    """Of a rule such as m + n*i: one for each choice of a run for each of its indices."""
    for name in (name for name in names if name not in indices):
        raise InputError(f'{excerpt(rule)} has {name}, so say which values it takes, such as {name} = "1.." or "Z"')
    constant, *slopes = _coefficients(rule)
    slope = dict(zip(_INDICES, slopes, strict=True))
    for name in (name for name in names if slope[name] == (0, 0)):
        raise InputError(f"{excerpt(rule)} does not change with {name}")
    limits.BRANCHES.enforce(math.prod(len(indices[name]) for name in names))
    for chosen in product(*(indices[name] for name in names)):
        pairs = [(slope[name], run) for name, run in zip(names, chosen, strict=True)]
        real, imaginary = (constant[k] + sum(d[k] * run.first for d, run in pairs) for k in (0, 1))
        steps = [(x * run.step, y * run.step, run.two_way) for (x, y), run in pairs if run.step]
        if real < 1 or any(x < 0 or (x and two_way) for x, _, two_way in steps):
            raise InputError(
                f"{excerpt(rule)} takes values with a real part below 1; other maps 1/(z + b) can be given under `maps`"
            )
        one_way = [digit_text((x, y)) for x, y, two_way in steps if not two_way]
        yield (real, imaginary), one_way + ["+-" + digit_text((0, abs(y))) for _, y, two_way in steps if two_way]


def _coefficients(rule: str) -> list[Digit]:
    """The constant term, and the coefficients of m and n. The grammar of maps reads them as z and conj(z)."""
    text = strict_text(rule, ("n", "m", "i"))

    def at(m: str, n: str) -> str:
        return re.sub(r"\bm\b", m, re.sub(r"\bn\b", n, text))

    with as_written(rule):
        has_power = re.search(r"\b[mn]\b\)? ?\^|\^ ?\(?[mn]\b", text)
        if has_power or degree_in(parse_complex(at("z", "conj(z)")), Z, Z_BAR) > 1:
            raise InputError("it is not linear in m and n; in the plane, digits fill rows or lattices")
        constant, *at_units = (read_complex(at(m, n), sign) for m, n in (("0", "0"), ("1", "0"), ("0", "1")))
    parts = [(value.re.integer, value.im.integer) for value in (constant, *(unit - constant for unit in at_units))]
    whole = [(real, imaginary) for real, imaginary in parts if real is not None and imaginary is not None]
    if len(whole) < len(parts):
        raise InputError(f"the coefficients of {excerpt(rule)} must be Gaussian integers")
    return whole


def _step(value: object) -> str:
    if isinstance(value, str) and re.fullmatch(r"(-|\+-)?([1-9][0-9]*)?i", value):
        return re.sub(r"\b1i", "i", value)
    return digit_text(_digit(value))


def _digit(value: object) -> Digit:
    if isinstance(value, str) and re.search(r"\.\.|…|∞|dots|inf|\b[mnkNZℕℤ]i?\b|all|integers", value):
        raise InputError(
            f"{excerpt(value)} is not one digit; in the plane, list each digit, or give a rule and the values of its "
            'indices, as in alphabet = ["m + n*i"], m = "1..", n = "Z"'
        )
    number = read_complex(text := point_text(value), sign)
    if number.re.integer is None or number.im.integer is None or number.re.integer < 1:
        raise InputError(
            f"{excerpt(value if isinstance(value, str) else text)} is not a Gaussian integer with a real part of at "
            "least 1; other maps 1/(z + b) can be given under `maps`"
        )
    natural(max(number.re.integer, abs(number.im.integer)))  # Enforces the limit on a digit.
    return number.re.integer, number.im.integer


def _require_no_places(words: object, digits: list[Digit]) -> None:
    """Beside `gaussian`, the words of a certificate are made of places in the list, and those of a file of digits."""
    if not (isinstance(words, list) and all(isinstance(w, str) and re.fullmatch("[0-9 ]+", w) for w in words)):
        return
    listed = {str(place): digit_text(digit) for place, digit in enumerate(digits, 1)}
    symbols = {symbol for word in words for symbol in word.split()}
    if symbols <= listed.keys() and (moved := sorted(s for s in symbols if listed[s] != s)):
        raise InputError(
            f"forbid: beside the key 'gaussian', {moved[0]} may be that digit, or as in a certificate the digit in "
            f"that place, {listed[moved[0]]}; call the key 'alphabet' and write each word in digits, "
            "or give the whole certificate as the system"
        )


class GaussianWords(WordReader):
    """Words of digits, such as [["1", "1+i"]] or "1 1+i; 2 2", as words of their places in the alphabet."""

    def __init__(self, description: Description) -> None:
        super().__init__(description)
        self.places = {digit: place for place, digit in enumerate(cast(GaussianDigits, description).gaussian, 1)}

    def text_of(self, value: object) -> str:
        text = value if isinstance(value, str) else point_text(value)
        return re.sub(r"\s*([+*−-])\s*", r"\1", re.sub(r"[ \t]+", " ", text))

    def words_in_text(self, written: str) -> list[Word]:
        """Items may be blank. A line end separates words only where no comma or semicolon does."""
        items = written.split(";") if ";" in written else split_at(written, ",")
        if any("\n" in item.strip() for item in items):
            remark(f"a line end in these forbidden words is read as {'a space' if items[1:] else 'the end of one'}")
        if items[1:] or not written.strip():
            with suppress(InputError):
                return self.words([item for item in items if item.strip()])
        return super().words_in_text(written)

    def spells_symbol(self, text: str) -> bool:
        with suppress(InputError):
            return " " not in text and _digit(text) in self.places
        return False

    def word(self, value: object) -> Word:
        if not is_list(value):
            text = plain_text(self.text_of(value))
            is_balanced = text.count("(") == text.count(")")
            value = re.findall("[^, ]+", without_brackets(text) if is_balanced else text.strip("() "))
        return self.checked(tuple(each(self.symbol, value, "digit")))

    def symbol(self, value: object) -> int:
        if (digit := _digit(value)) not in self.places:
            raise InputError(f"{digit_text(digit)} is not a digit of the alphabet")
        return self.places[digit]
