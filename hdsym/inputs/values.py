"""Numbers and lists, from TOML, JSON or Python, without regard to which library made them."""

import operator
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from contextlib import contextmanager
from decimal import Decimal
from itertools import accumulate, islice
from typing import Any, TypeVar

from hdsym.inputs.spelling import plain_text
from hdsym.model import limits
from hdsym.model.errors import InputError, excerpt
from hdsym.model.limits import Limit
from hdsym.model.numbers import integer_text, parse_natural

T = TypeVar("T")
LIST_ITEMS = Limit("the number of items in a list", 1_000_000)
_CONSTRUCTOR = (
    r"^(?:[\w.]*(?:[Mm]atrix|array)|Mat|Interval)[(\[](?:\w+, ?)*([\[{].*[\]}])[)\]]$"
    r"|^(?:@SMatrix ?|ComplexF64|Float64|BigFloat)(\[.*\])$"
)
_GAP = r"(?<![-+*/^·×]) (?![*/^·×]|[-+] )"  # As in Julia and MATLAB, [1 -2] has two entries and [1 - 2] has one.
_ROW_END = r"(?<=[^\s,;(\[{])[ \t]*\n\s*(?=[^\s,;)\]}])|(?<=\])\s*(?=\[)"
_EXACT_FLOATS = 2**53


class Remark(UserWarning):
    """Input that has one reading, but may not be what was meant. The command prints it as a note."""


def remark(text: str) -> None:
    warnings.warn(Remark(text), stacklevel=3)


class ClosedInterval(list[object]):
    """The two ends of an interval of real numbers, which must not be taken for two members of a set."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put the place before the message of any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def is_list(value: object) -> bool:
    scalar = isinstance(value, str | bytes | bytearray | Mapping) or getattr(value, "ndim", None) == 0
    return isinstance(value, Iterable) and not scalar


def scalar(value: Any) -> Any:
    """A number of numpy as one of Python."""
    return value.item() if hasattr(value, "dtype") and not is_list(value) else value


def kind_of(value: object) -> str:
    """A value that is out of place, for a message."""
    if isinstance(value, str):
        return excerpt(value)
    if value is None or isinstance(value, bool):
        return "nothing" if value is None else str(value).lower()
    if isinstance(value, Mapping) or is_list(value):
        return "a table" if isinstance(value, Mapping) else "a list"
    return "a number" if isinstance(value, int | float) else excerpt(value)


def items_of(value: Any, wanted: str = "a list") -> Iterator[Any]:
    """The items of an ordered collection. An endless generator meets a limit."""
    if not is_list(value):
        raise InputError(f"expected {wanted}, not {kind_of(value)}")
    if isinstance(value, Set):
        raise InputError(f"expected {wanted}, not a set, which has no order")
    items = iter(value.tolist() if hasattr(value, "tolist") else value)
    yield from islice(items, LIST_ITEMS.most)
    for _ in items:
        LIST_ITEMS.enforce(LIST_ITEMS.most + 1)


def split_at(text: str, separator: str) -> list[str]:
    """At the matches of a pattern that lie outside all brackets."""
    parts, start, depth = [], 0, 0
    for found in re.finditer(rf"([(\[{{])|([)\]}}])|{separator}", text):
        depth += bool(found[1]) - bool(found[2])
        if not (depth or found[1] or found[2]):
            parts.append(text[start : found.start()].strip())
            start = found.end()
    return [*parts, text[start:].strip()]


def without_brackets(text: str) -> str:
    """If one pair encloses all of it."""
    text = text.strip()
    if not (text.startswith(("(", "[", "{")) and text[-1] in ")]}"):
        return text
    steps = (1 if bracket in "([{" else -1 for bracket in re.findall(r"[][(){}]", text[:-1]))
    return text[1:-1].strip() if all(accumulate(steps)) else text


def parts_of(value: object, wanted: str = "a list", *, sizes: tuple[int, ...] = ()) -> list[Any]:
    """The items of a list, which may be text as a program or LaTeX has it. `sizes` are the lengths that it may have.

    Semicolons or line ends separate the items if there are any, failing those commas, and then spaces.
    """
    if isinstance(value, str):
        text = re.sub(_ROW_END, ";", _without_latex(value))
        text = without_brackets(re.sub(_CONSTRUCTOR, r"\1\2", plain_text(text))).rstrip(",;")
        splits = (split_at(text, separator) for separator in (";", ",", _GAP if sizes else ","))
        value = next((parts for parts in splits if len(parts) > 1), [text])
    parts = list(items_of(value, wanted))
    if sizes and len(parts) not in sizes:
        advice = "; a decimal has a point, not a comma" * (len(parts) > max(sizes))
        raise InputError(f"expected {wanted}, and found {len(parts)} item{'s' * (len(parts) != 1)}{advice}")
    return parts


def _without_latex(text: str) -> str:
    """A matrix environment in brackets. Between double quotes, TOML leaves one of the two backslashes after a row."""

    def rows(found: re.Match[str]) -> str:
        return "[" + re.sub(r"\\\\|\\(?![A-Za-z,!{}])", ";", " ".join(found[1].split())).replace("&", ",") + "]"

    return re.sub(r"(?s)\\begin\{\w*matrix\}((?:(?!\\begin).)*?)\\end\{\w*matrix\}", rows, text)


def each(
    read: Callable[[Any], T], value: object, noun: str, wanted: str = "a list", limit: Limit = LIST_ITEMS
) -> list[T]:
    """Count the items, then read each, and name the one at fault."""
    items, results = list(items_of(value, wanted)), []
    limit.enforce(len(items))
    for index, item in enumerate(items, 1):
        try:
            results.append(read(item))
        except InputError as error:
            raise InputError(f"{noun} {index}: {error}") from None
    return results


def _integer_text(value: int) -> str:
    limits.NUMBER_DIGITS.enforce(value.bit_length() * 3 // 10)
    return integer_text(value)


def number_text(value: Any) -> str:
    """Exact text for a number of any library."""
    if isinstance(value, Decimal):
        if not value.is_finite():
            raise InputError(f"{value} is not a finite number")
        return str(value)
    if isinstance(value := scalar(value), float):
        if value.is_integer() and abs(value) <= _EXACT_FLOATS:
            return str(int(value))
        raise InputError(f'the float {value!r} is not exact; give it as text, such as "{value!r}", or as a Fraction')
    if not (isinstance(value, bool) or is_list(value)):
        if hasattr(value, "__index__"):
            return _integer_text(operator.index(value))
        if hasattr(getattr(value, "denominator", None), "__index__"):
            numerator, denominator = (_integer_text(int(part)) for part in (value.numerator, value.denominator))
            return numerator if denominator == "1" else f"{numerator}/{denominator}"
    raise InputError(f"expected an exact number or text, not {kind_of(value)}")


def text_of(value: object) -> str:
    return value if isinstance(value, str) else number_text(value)


def without_underscores(figures: str) -> str:
    """A whole number with thousands marks. In papers on the Markov spectrum, 2_2 is the block 2, 2."""
    if not re.fullmatch("[1-9][0-9]{0,2}(?:_[0-9]{3})+", figures):
        raise InputError(
            f"the underscore in {excerpt(figures)} is no thousands mark; remove it, or, if 2_2 stands for the digits "
            "2, 2, write them out, as in blocks = [[1], [2, 2]]"
        )
    return figures.replace("_", "")


def natural(value: object) -> int:
    """A positive whole number. Spreadsheets write 2 as 2.0, but 1.000 may be a thousand."""
    if type(value) is int and 0 < value < _EXACT_FLOATS:
        return value
    return parse_natural(plain_text(text_of(value)).removesuffix(".0"))
